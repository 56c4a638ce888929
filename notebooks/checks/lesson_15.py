"""What the exercises of lesson 15 expect. The worked solutions are in the notebook."""

import numpy as np

import regkit as rk
from regkit.teaching.questions import Choice, Function, Numbers, Slip


def from_a_report() -> Numbers:
    p, sigma, e, h = 4, 5, 6, 0.64
    deleted, r = e / (1 - h), e / (sigma * np.sqrt(1 - h))
    cook = r**2 / p * h / (1 - h)
    return Numbers(
        [deleted, cook],
        hint="The deleted residual is e / (1 - h). For Cook's distance, first standardise: "
        "divide e by sigma times the square root of 1 - h.",
        why="High leverage pulled the fit towards the row, and so kept its residual small.",
        slips=[
            Slip(
                [deleted, (e / sigma) ** 2 / p * h / (1 - h)],
                "Cook's distance lacks a 1 - h. The standardised residual has √(1 - h) beneath "
                "it, and the leverage factor is h / (1 - h).",
            ),
            Slip([deleted, cook * p], "The first is right. Cook's distance is also divided by p."),
            Slip([deleted, cook / r], "The first is right. Square the standardised residual."),
            Slip(
                [e / np.sqrt(1 - h), cook],
                "The deleted residual divides by 1 - h itself, and not by its root.",
            ),
            Slip([e, cook], "That is the ordinary residual. Divide it by 1 - h."),
            Slip(
                [e * (1 - h), cook],
                "You multiplied by 1 - h. A deleted residual is larger, so divide.",
            ),
            Slip([e / h, cook], "You divided by h. Divide by 1 - h."),
            Slip([r, cook], "That is the standardised residual. The deleted one is e / (1 - h)."),
            Slip(
                [deleted, cook * p / (p + 1)],
                "The 4 coefficients include the intercept. Divide by 4.",
            ),
            Slip([deleted, cook * p / (p - 1)], "p counts the intercept too. Divide by 4."),
            Slip(
                [deleted, cook / (1 - h)],
                "With the standardised residual, the factor is h / (1 - h), with no square.",
            ),
            Slip(
                [deleted, r**2 / p * (1 - h) / h],
                "The leverage factor is upside down. Use h / (1 - h).",
            ),
            Slip([deleted, r**2 / p], "The leverage factor is missing. Multiply by h / (1 - h)."),
            Slip([deleted, cook * sigma], "You divided by σ̂. The squared residual needs σ̂²."),
            Slip(
                [deleted, cook * sigma**2],
                "You did not standardise the residual. Divide by σ̂² too.",
            ),
        ],
        names=["deleted", "distance"],
    )


def read_the_plot() -> Choice:
    return Choice(
        "R",
        hint="Influence is a product. Look for a row that is far out along x and far off the line.",
        why="It is first in neither leverage nor residual, but it has a lot of each.",
        slips=[
            Slip(
                "P",
                "P has the largest residual, but it sits at the middle of x. It lifts the line a "
                "little and cannot turn it.",
            ),
            Slip(
                "Q",
                "Q has the most leverage, but it is close to the trend of the other rows, so it "
                "makes little use of it.",
            ),
            Slip("S", "S has a large residual, but an ordinary x and so little leverage."),
        ],
    )


def write_vif() -> Function:
    def ratio(predictors: np.ndarray, j: int, ones: bool = True, centre: bool = True) -> float:
        target, rest = predictors[:, j], np.delete(predictors, j, axis=1)
        rest = np.column_stack([np.ones(len(target)), rest]) if ones else rest
        own = target - rest @ np.linalg.lstsq(rest, target, rcond=None)[0]
        return float(np.sum((target - centre * target.mean()) ** 2) / (own @ own))

    rng = np.random.default_rng(15)
    return Function(
        ratio,
        cases=[
            (3 + rng.normal(size=(n, k)) + rng.normal(size=(n, 1)), j)
            for n, k, j in [(20, 3, 0), (30, 4, 2)]
        ],
        hint="Regress predictors[:, j] on a column of ones and the other columns with "
        "np.linalg.lstsq. Work out R² from the residuals, and return 1 / (1 - R²).",
        why="A VIF compares all of a predictor's variation with the part that is its own.",
        slips=[
            Slip(lambda X, j: 1 - 1 / ratio(X, j), "That is R². The VIF is 1 / (1 - R²)."),
            Slip(lambda X, j: 1 / ratio(X, j), "That is 1 - R². Take one over it."),
            Slip(
                lambda X, j: ratio(X, j, ones=False),
                "The side regression needs an intercept. Add a column of ones to the others.",
            ),
            Slip(
                lambda X, j: ratio(X, j, centre=False),
                "Measure the total sum of squares about the column's mean, not about zero.",
            ),
            Slip(
                lambda X, j: 1 / (1 - np.sqrt(1 - 1 / ratio(X, j))), "You used R. The VIF needs R²."
            ),
            Slip(
                lambda X, j: 1 / (1 - (1 - 1 / ratio(X, j)) ** 2),
                "You squared R² again. Use 1 / (1 - R²).",
            ),
            Slip(
                lambda X, j: 1 / (1 - 1 / ratio(X, j)),
                "That is 1 / R². RSS / TSS is 1 - R² already, so take one over that.",
            ),
            Slip(
                lambda X, j: ratio(X, j, ones=False, centre=False),
                "Add a column of ones to the others, and measure TSS about the column's mean.",
            ),
            Slip(
                lambda X, j: ratio(X, j) * (len(X) - X.shape[1]) / (len(X) - 1),
                "That uses adjusted R². Use the plain one.",
            ),
            Slip(lambda X, j: ratio(X, j - 1), "That is column j - 1. j counts from 0 already."),
            Slip(lambda X, j: ratio(X, 0), "That is always the first column. Use j."),
            Slip(
                lambda X, j: np.sqrt(ratio(X, j)),
                "That is the factor for the standard error. The VIF is its square.",
            ),
        ],
    )


def one_country() -> Numbers:
    savings, formula = rk.load("savings"), "sr ~ pop15 + pop75 + dpi + ddpi"
    fit = rk.lm(formula, savings)

    def without(row: object) -> float:
        return float(rk.lm(formula, savings.drop(index=[row])).coef["ddpi"])

    slope = without(fit.cooks_distance.idxmax())
    worst = fit.cooks_distance.idxmax()
    trimmed = rk.lm(formula, savings.drop(index=[worst]))
    return Numbers(
        slope,
        hint="saving.cooks_distance.idxmax() names the country, and savings.drop(...) removes it.",
        why="One country in 50 was holding that slope down by a third.",
        slips=[
            Slip(fit.coef["ddpi"], "That is the slope with all 50. Fit to the shortened table."),
            Slip(
                without(fit.rstudent.abs().idxmax()),
                "You left out the country with the largest residual. Use Cook's distance.",
            ),
            Slip(slope - fit.coef["ddpi"], "That is the change. Give the new coefficient itself."),
            Slip(trimmed.coef["dpi"], "That is the coefficient of dpi. Read ddpi."),
            Slip(trimmed.se["ddpi"], "That is the standard error. Give the coefficient."),
            Slip(
                fit.cooks_distance.max(),
                "That is the Cook's distance. Refit without that country, and read the "
                "coefficient.",
            ),
            Slip(
                without(fit.cooks_distance.nlargest(2).index[1]),
                "You left out the country with the second largest Cook's distance. Use .idxmax().",
            ),
            Slip(
                without(savings.index[savings.index.get_loc(worst) - 1]),
                "You dropped the row before the right one. Drop the label that .idxmax() gives.",
            ),
            Slip(
                rk.lm("sr ~ ddpi", savings.drop(index=[worst])).coef["ddpi"],
                "That model has ddpi alone. Keep all four predictors.",
            ),
        ],
        held_in="coef.ddpi",
    )


def islands() -> Numbers:
    def fitted(formula: str) -> rk.Fit:
        return rk.lm(formula, rk.load("gala"))

    raw, logged = fitted("Species ~ Area"), fitted("log(Species) ~ log(Area)")
    before = raw.cooks_distance.max()
    return Numbers(
        [before, logged.cooks_distance.max()],
        hint='Fit "Species ~ Area", then put log() round each side. Use .cooks_distance.max().',
        why="A better scale cured the influence, and every island stayed in.",
        slips=[
            Slip(
                [before, fitted("log(Species) ~ Area").cooks_distance.max()],
                "You logged only the response. The leverage comes from Area, so log that too.",
            ),
            Slip(
                [before, fitted("Species ~ log(Area)").cooks_distance.max()],
                "You logged only the area. Log the number of species as well.",
            ),
            Slip(
                [raw.leverage.max(), logged.leverage.max()],
                "Those are the largest leverages. The question asks for Cook's distances.",
            ),
            Slip(
                [
                    fitted(f).cooks_distance.max()
                    for f in ("Area ~ Species", "log(Area) ~ log(Species)")
                ],
                "The formulas are the wrong way round. Species is the response.",
            ),
            Slip(
                [raw.rstudent.abs().max(), logged.rstudent.abs().max()],
                "Those are the largest studentised residuals. Use .cooks_distance.",
            ),
            Slip(
                [raw.cooks_distance.argmax(), logged.cooks_distance.argmax()],
                "Those are the positions of the rows. Use .max() for the distances.",
            ),
            Slip(
                [before, logged.cooks_distance[raw.cooks_distance.idxmax()]],
                "The second follows the same island. Find the largest in the new fit.",
            ),
            Slip([before, before], "Both come from the first fit. Refit with the logs."),
        ],
        names=["before", "after"],
    )
