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
            Slip(
                1 - slope / 2,
                "Halve a slope only for variances. This spread is like an sd. Use 1 - b.",
            ),
            Slip(1 - (3.2 / 0.4) / (40 / 10), "Take the log of each ratio before you divide."),
            Slip(1 - 1 / slope, "That slope is upside down. Put the change in log spread on top."),
            Slip(1 - 2 * slope, "You squared the spreads. Use them as they are."),
            Slip(
                (3.2 - 0.4) / (40 - 10),
                "That is the slope on plain axes. Take logs first, and then use 1 - b.",
            ),
            Slip(
                2, "That is the ratio of the ratios. Divide their logs, and take the slope from 1."
            ),
            Slip(
                0,
                "The log suits a slope of 1. Work out this slope from the logs of the four "
                "numbers.",
            ),
            Slip(1 + slope, "You added the slope. Subtract it from 1."),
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
        wordings={
            "too narrow": "too small; too short; too tight; not wide enough; overconfident; "
            "interval narrow",
            "too wide": "too large; too big; too long; too broad; conservative; interval wide",
            "off centre": "off center; offcentre; offcenter; biased; shifted",
        },
    )


def write_sandwich() -> Function:
    def using(variances: Callable[..., np.ndarray], root: float = 0.5) -> Callable[..., np.ndarray]:
        def standard_errors(X: np.ndarray, y: np.ndarray) -> np.ndarray:
            A = np.linalg.pinv(X)
            e, h = y - X @ A @ y, np.diag(X @ A)
            return (A**2 @ variances(e, h, y)) ** root

        return standard_errors

    def covariance(X: np.ndarray, y: np.ndarray) -> np.ndarray:
        A = np.linalg.pinv(X)
        return (A * (y - X @ A @ y) ** 2) @ A.T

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
            Slip(
                using(lambda e, h, y: e**2 / (1 - h)),
                "That is HC2. HC0 makes no correction for leverage.",
            ),
            Slip(
                using(lambda e, h, y: e**2 * len(e) / np.sum(1 - h)),
                "That is HC1. HC0 has no factor n / (n - p).",
            ),
            Slip(
                using(lambda e, h, y: abs(e)), "You used the sizes of the residuals. Square them."
            ),
            Slip(
                using(lambda e, h, y: e**4),
                "The residuals were squared twice. The filling holds e² once.",
            ),
            Slip(
                using(lambda e, h, y: np.full(len(e), np.mean(e**2))),
                "You averaged the squared residuals. Give each row its own.",
            ),
            Slip(
                covariance,
                "That is the whole covariance matrix. Take the square roots of its np.diag.",
            ),
            Slip(
                lambda X, y: np.sqrt(np.diag(covariance(X, y) @ X.T @ X)),
                "The second slice of bread is missing. Multiply by it on both sides.",
            ),
            Slip(
                lambda X, y: np.sqrt(np.diag(X.T @ X @ covariance(X, y) @ X.T @ X)),
                "That is the filling alone. Put the bread on both sides of it.",
            ),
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
            Slip(hc0["X"] * np.sqrt(fit.n / fit.df_resid), "That is HC1. Ask for HC3."),
            Slip(fit.table(cov="HC2")["se"]["X"] / fit.se["X"], "That is HC2. Ask for HC3."),
            Slip(
                hc3["X"] / hc0["X"],
                'You divided by HC0. Divide by the classical error, plants.se["X"].',
            ),
            Slip(
                (hc3["X"] - 1) * fit.se["X"],
                "That is the difference between the errors. Divide one by the other.",
            ),
            Slip(fit.se["X"], "That is the classical error. Divide the HC3 one by it."),
            Slip(100 * (hc3["X"] - 1), "That is the percentage rise. Give the ratio itself."),
        ],
        held_in="X",
        also=[round(hc3["X"] * fit.se["X"], 4) / round(fit.se["X"], 4)],
    )


def occupations() -> Numbers:
    fits = [rk.lm(f"{y} ~ education", rk.load("prestige")) for y in ("income", "log(income)")]

    def score(formula: str) -> float:
        return rk.ncv_test(rk.lm(formula, rk.load("prestige"))).statistic

    before = score("income ~ education")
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
            Slip(
                [before, score("log(income) ~ log(education)")],
                "The second logs education too. Log only income.",
            ),
            Slip(
                [before, score("income ~ log(education)")],
                "The second logs education. Log income instead.",
            ),
            Slip(
                [before, score("sqrt(income) ~ education")],
                "The second is for the square root. Use log(income).",
            ),
            Slip(
                [score("education ~ income"), score("education ~ log(income)")],
                "The formulas are the wrong way round. Income is the response.",
            ),
            Slip([before, before], "Both come from the first fit. Test the logged fit too."),
            Slip(
                [fit.n * np.corrcoef(fit.fitted, fit.residuals**2)[0, 1] ** 2 for fit in fits],
                "Those are nR², the studentised form of the test. Use rk.ncv_test.",
            ),
        ],
        names=["before", "after"],
        held_in="statistic",
    )
