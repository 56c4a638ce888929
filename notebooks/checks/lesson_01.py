"""What the exercises of lesson 01 expect. The worked solutions are in the notebook."""

import numpy as np
from scipy import stats

import regkit as rk
from regkit.teaching.questions import Choice, Function, Numbers, Slip


def three_residuals() -> Numbers:
    e, h, sigmas = 20, 0.36, np.array([10, 8])
    both = e / (sigmas * np.sqrt(1 - h))
    return Numbers(
        both,
        hint="Both divide the residual by a σ times np.sqrt(1 - h). They differ only in which σ.",
        why="The row inflates σ̂, so it looks more surprising once it is left out of it.",
        slips=[
            Slip(e / sigmas, "You left out the leverage. Divide by the root of 1 - h as well."),
            Slip(e / (sigmas * (1 - h)), "1 - h scales the variance, so take its square root."),
            Slip(
                e / (sigmas * np.sqrt(h)),
                "You used h where the formula has 1 - h. Take h from 1 first.",
            ),
            Slip(
                e / sigmas * np.sqrt(1 - h),
                "You multiplied by the root of 1 - h. Put brackets round the whole denominator.",
            ),
            Slip(both[::-1], "They are swapped. The studentised one uses σ̂ without the row."),
            Slip(
                [2, both[1]],
                "The standardised residual also divides by the root of 1 - h. Bring in the "
                "leverage.",
            ),
            Slip(
                [both[0], both[0]],
                "You used σ̂ = 10 for both. The studentised one uses 8, from the fit without the "
                "row.",
            ),
            Slip(
                [both[1], both[1]],
                "You used σ̂ = 8 for both. The standardised one uses 10, from the fit with the row.",
            ),
            Slip(e / (sigmas * np.sqrt(1 + h)), "1 + h is for a new row. A residual has 1 - h."),
            Slip(e / (sigmas * np.sqrt(1 - h**2)), "You squared the leverage. Use 1 - h as it is."),
            Slip(
                e / (sigmas**2 * np.sqrt(1 - h)), "You divided by the variance. Divide by σ̂ itself."
            ),
            Slip(
                e / np.sqrt(sigmas * (1 - h)),
                "σ̂ is already a standard deviation. Only 1 - h goes under the root.",
            ),
        ],
        names=["standardised", "studentised"],
    )


def most_leverage() -> Choice:
    return Choice(
        "B",
        hint="The hat matrix is made from X alone. Imagine every point dropped onto the x axis.",
        why="It is furthest from the mean of x. Lying on the line has nothing to do with it.",
        slips=[
            Slip(
                "A",
                "A has the largest residual, but leverage takes no notice of y, and the x of A is "
                "in the thick of the others.",
            ),
            Slip(
                "C",
                "C has the largest x, but what counts is the distance from the mean of x, in "
                "either direction.",
            ),
        ],
    )


def write_adjusted() -> Function:
    def unexplained(X: np.ndarray, y: np.ndarray, centred: bool = True) -> float:
        e = y - X @ np.linalg.lstsq(X, y, rcond=None)[0]
        return float(e @ e / np.sum((y - centred * y.mean()) ** 2))

    rng = np.random.default_rng(1)
    return Function(
        lambda X, y: 1 - unexplained(X, y) * (len(y) - 1) / (len(y) - X.shape[1]),
        cases=[
            (np.column_stack([np.ones(n), rng.normal(size=(n, p - 1))]), rng.normal(5, 1, n))
            for n, p in [(12, 2), (20, 5)]
        ],
        hint="Solve for beta as we did for the cars, then find e, RSS and TSS. Use the function's "
        "own X and y at every step, and none of the names from the lesson.",
        why="It compares two variances: around the model, and around the mean.",
        slips=[
            Slip(
                lambda X, y: 1 - unexplained(X, y),
                "That is plain R². Divide RSS by n - p, and TSS by n - 1.",
            ),
            Slip(
                lambda X, y: 1 - unexplained(X, y) * (len(y) - 1) / (len(y) - X.shape[1] - 1),
                "You counted the intercept twice. It is already a column of X, so use n - p.",
            ),
            Slip(
                lambda X, y: 1 - unexplained(X, y) * len(y) / (len(y) - X.shape[1]),
                "TSS has n - 1 degrees of freedom, not n: the mean used one up. Divide it by n - "
                "1.",
            ),
            Slip(
                lambda X, y: 1 - unexplained(X, y, False) * (len(y) - 1) / (len(y) - X.shape[1]),
                "Your TSS measures y from zero. Subtract the mean of y before you square.",
            ),
            Slip(
                lambda X, y: unexplained(X, y) * (len(y) - 1) / (len(y) - X.shape[1]),
                "That is the share left unexplained. Take it from 1.",
            ),
            Slip(
                lambda X, y: 1 - unexplained(X, y) * (len(y) - X.shape[1]) / (len(y) - 1),
                "The degrees of freedom are swapped. Divide RSS by n - p, and TSS by n - 1.",
            ),
            Slip(
                lambda X, y: 1 - unexplained(X, y) * (len(y) - 1) / (len(y) - X.shape[1] + 1),
                "You left the intercept out of p. Count every column of X.",
            ),
            Slip(
                lambda X, y: 1 - unexplained(X, y) * (len(y) - 1) / (len(y) - 2),
                "n - 2 suits only a straight line. Use n - p.",
            ),
            Slip(
                lambda X, y: (1 - unexplained(X, y)) * (len(y) - 1) / (len(y) - X.shape[1]),
                "You scaled R² itself. Scale 1 - R², and then take that from 1.",
            ),
        ],
    )


def metric() -> Numbers:
    slope, t = rk.lm("dist ~ speed", rk.load("cars")).table().loc["speed", ["estimate", "t"]]
    metres, kilometres = 0.3048, 1.609344
    return Numbers(
        [slope * metres / kilometres, t],
        hint="The slope is in feet per mph, so convert its top and its bottom. What units does its "
        "standard error have?",
        why="Units change a coefficient and its standard error alike, and so leave t alone.",
        slips=[
            Slip(
                np.array([slope, t]) * metres / kilometres,
                "The slope is right. But its standard error shrinks by the same factor, and t is "
                "their ratio. Leave t as it was.",
            ),
            Slip(
                [slope * metres * kilometres, t],
                "Speed is on the bottom of the slope. One km/h is a smaller step than one mph, so "
                "divide by 1.609344.",
            ),
            Slip([slope * metres, t], "That slope is in metres per mph. Convert the speed too."),
            Slip([slope, t], "That slope is still in feet per mph. Convert both units."),
            Slip(
                [slope / metres * kilometres, t],
                "Both conversions are upside down. Multiply by 0.3048, and divide by 1.609344.",
            ),
            Slip(
                [slope / metres / kilometres, t],
                "A foot is less than a metre, so multiply by 0.3048 in place of dividing.",
            ),
            Slip(
                [slope / kilometres, t], "That slope is in feet per km/h. Convert the distance too."
            ),
            Slip(
                [slope * metres / kilometres, t / metres * kilometres],
                "You converted the standard error alone. The slope changes with it, so t stays "
                "as it was.",
            ),
            Slip(
                [slope * metres / kilometres, t**2],
                "The second number is F. Take its square root for t.",
            ),
            Slip(
                [
                    slope * metres / kilometres,
                    rk.lm("dist ~ speed", rk.load("cars")).table()["t"].iloc[0],
                ],
                "That t belongs to the intercept. Read the row for speed.",
            ),
        ],
        names=["slope", "t"],
    )


def taller_trees() -> Numbers:
    trees, ends = rk.load("trees"), ["lower", "upper"]
    table = rk.lm("Volume ~ Girth + Height", trees).table()
    estimate, se = table.loc["Height", ["estimate", "se"]]
    sides = np.array([-1, 1])
    return Numbers(
        table.loc["Height", ends].to_numpy(),
        hint='Fit "Volume ~ Girth + Height", and read lower and upper in the row for Height.',
        why="That is the worth of a foot of height among trees of the same diameter.",
        slips=[
            Slip(
                rk.lm("Volume ~ Height", trees).table().loc["Height", ends].to_numpy(),
                "That model has Height alone, so height gets the credit for thickness too. Put "
                "Girth in the formula to compare trees of equal diameter.",
            ),
            Slip(
                table.loc["Girth", ends].to_numpy(),
                "That is the row for Girth, not Height. Read the row for Height.",
            ),
            Slip(estimate + sides * se, "That is one standard error each way. Multiply it by t."),
            Slip(
                estimate + sides * 1.96 * se,
                "1.96 is for a known σ. Ours is estimated, so use t on n - p degrees of freedom.",
            ),
            Slip(
                estimate + sides * 2 * se,
                "2 is only a rule of thumb. Use the t point, or read lower and upper from the "
                "table.",
            ),
            Slip(
                estimate + sides * stats.t.ppf(0.95, 28) * se,
                "That is the 90% interval. For 95%, ask for the 0.975 point of t.",
            ),
            Slip(
                estimate + sides * stats.t.ppf(0.975, 29) * se,
                "That uses n - 2 degrees of freedom. Three coefficients leave n - 3.",
            ),
            Slip(
                estimate + sides * stats.t.ppf(0.975, 30) * se,
                "That uses n - 1 degrees of freedom. Three coefficients leave n - 3.",
            ),
            Slip(
                rk.lm("Volume ~ I(Girth^2) + Height", trees).table().loc["Height", ends].to_numpy(),
                "That model squares Girth. Use Girth as it is.",
            ),
            Slip(
                table[ends].iloc[0].to_numpy(),
                "That is the row for the intercept. Read the row for Height.",
            ),
            Slip(
                [estimate, se],
                "Those are the estimate and its standard error. Give lower and upper.",
            ),
        ],
        names=ends,
    )
