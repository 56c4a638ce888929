"""What the exercises of lesson 10 expect. The worked solutions are in the notebook."""

from collections.abc import Callable

import numpy as np

import regkit as rk
from regkit.teaching.questions import Choice, Function, Numbers, Slip


def slope_to_power() -> Numbers:
    slope = np.log(3.2 / 0.4) / np.log(40 / 10)
    return Numbers(
        1 - slope,
        hint="Take logs of all four numbers, find the slope b between the points, and use 1 - b.",
        why="The spread grows faster than the level, so it takes more than the log.",
        slips=[
            Slip(slope, "That is the slope. The power is one minus the slope."),
            Slip(slope - 1, "That is the slope minus one. The power is one minus the slope."),
            Slip(1 - (3.2 - 0.4) / (40 - 10), "That slope is on plain axes. Take logs first."),
            Slip(1 - slope / 2, "Halve a slope only for variances. This spread is like an sd."),
            Slip(1 - (3.2 / 0.4) / (40 / 10), "Take the log of each ratio before you divide."),
        ],
    )


def bow_tie() -> Choice:
    return Choice(
        "too narrow",
        hint="Which rows have most say in a slope? Are they noisier or quieter than average?",
        why="The rows that set the slope are the noisy ones, whatever the test says.",
        slips=[
            Slip(
                "about right",
                "The test did not reject, but it looked only for a steady rise or fall. "
                "The plot shows a spread that is far from equal.",
            ),
            Slip("too wide", "That happens when the noise is in the middle. Here it is not."),
            Slip("off centre", "Unequal variance does not bias the slope. Think about the width."),
        ],
    )


def write_sandwich() -> Function:
    def using(variances: Callable[..., np.ndarray], root: float = 0.5) -> Callable[..., np.ndarray]:
        def standard_errors(X: np.ndarray, y: np.ndarray) -> np.ndarray:
            A = np.linalg.pinv(X)
            e, h = y - X @ A @ y, np.diag(X @ A)
            return (A**2 @ variances(e, h, y)) ** root

        return standard_errors

    rng = np.random.default_rng(10)
    return Function(
        using(lambda e, h, y: e**2),
        cases=[(rng.normal(size=(n, p)), rng.normal(size=n)) for n, p in [(15, 2), (25, 3)]],
        hint="With bread = np.linalg.inv(X.T @ X), the residuals are y - X @ bread @ X.T @ y. "
        "The filling is (X.T * e**2) @ X.",
        why="Bread, filling, bread, and no model of the variance anywhere.",
        slips=[
            Slip(
                using(lambda e, h, y: e**2, root=1),
                "Those are the variances. Take their square roots.",
            ),
            Slip(
                using(lambda e, h, y: np.full(len(e), e @ e / np.sum(1 - h))),
                "Those are the classical errors. Give each row its own squared residual.",
            ),
            Slip(
                using(lambda e, h, y: (e / (1 - h)) ** 2),
                "That is HC3. HC0 uses the squared residuals as they are.",
            ),
            Slip(using(lambda e, h, y: y**2), "You squared y. The filling needs the residuals."),
        ],
    )


def supervisors() -> Numbers:
    fit = rk.lm("Y ~ X", rk.load("supervisor"))
    hc0, hc3 = (fit.table(cov=kind)["se"] / fit.se for kind in ("HC0", "HC3"))
    return Numbers(
        hc3["X"],
        hint='plants.table(cov="HC3").loc["X", "se"] goes on top, and plants.se["X"] below.',
        why="The largest plants are both the noisiest and the furthest from the mean.",
        slips=[
            Slip(hc0["X"], "That is HC0, which runs small on 27 rows. Ask for HC3."),
            Slip(1 / hc3["X"], "That is upside down. Divide HC3 by the classical error."),
            Slip(hc3["X"] ** 2, "That is the ratio of the variances. Take its square root."),
            Slip(hc3.iloc[0], 'That is for the intercept. The slope is in the row "X".'),
            Slip(hc3["X"] * fit.se["X"], "That is the HC3 error. Divide it by the classical one."),
        ],
    )


def occupations() -> Numbers:
    fits = [rk.lm(f"{y} ~ education", rk.load("prestige")) for y in ("income", "log(income)")]
    return Numbers(
        [rk.ncv_test(fit).statistic for fit in fits],
        hint='For the first, use rk.ncv_test(rk.lm("income ~ education", jobs)).statistic.',
        why="Incomes of occupations, like wages of people, vary by percentages.",
        slips=[
            Slip([rk.ncv_test(fit).p for fit in fits], "Those are p-values. Ask for .statistic."),
            Slip(
                [2 * rk.ncv_test(fit).statistic for fit in fits],
                "Those are the explained sums of squares. The statistic is half of that.",
            ),
            Slip(
                [rk.brown_forsythe(fit).statistic for fit in fits],
                "Those are Brown-Forsythe's t. The score test is rk.ncv_test.",
            ),
        ],
    )
