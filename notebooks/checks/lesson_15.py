"""What the exercises of lesson 15 expect. The worked solutions are in the notebook."""

import numpy as np

import regkit as rk
from regkit.teaching.questions import Choice, Function, Numbers, Slip


def from_a_report() -> Numbers:
    p, sigma, e, h = 4, 5, 6, 0.64
    miss, r = e / (1 - h), e / (sigma * np.sqrt(1 - h))
    cook = r**2 / p * h / (1 - h)
    return Numbers(
        [miss, cook],
        hint="The miss is e / (1 - h). For Cook's distance, first standardise the residual: "
        "divide it by sigma times the square root of 1 - h.",
        why="High leverage let the row hide most of its miss.",
        slips=[
            Slip(
                [miss, (e / sigma) ** 2 / p * h / (1 - h)],
                "The miss is right. The standardised residual also has √(1 - h) beneath it.",
            ),
            Slip([miss, cook * p], "The miss is right. Cook's distance is also divided by p."),
            Slip([miss, cook / r], "The miss is right. Square the standardised residual."),
            Slip(
                [e / np.sqrt(1 - h), cook],
                "Cook's distance is right. The miss divides by 1 - h itself, not by its root.",
            ),
        ],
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
            Slip("S", "S misses by a lot, but its x is ordinary, so it has little leverage."),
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
        ],
    )


def one_country() -> Numbers:
    savings, formula = rk.load("savings"), "sr ~ pop15 + pop75 + dpi + ddpi"
    fit = rk.lm(formula, savings)

    def without(row: object) -> float:
        return float(rk.lm(formula, savings.drop(index=[row])).coef["ddpi"])

    slope = without(fit.cooks_distance.idxmax())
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
        ],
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
        ],
    )
