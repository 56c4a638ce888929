"""Do the errors have equal variance? In a weighted fit: have the weights made it equal?"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.linalg import orth
from scipy.special import chdtrc, fdtrc, stdtr

from regkit.diagnostics.normality import studentised
from regkit.diagnostics.result import HypothesisTest, evidence
from regkit.diagnostics.values import is_numeric, means_fitted, values_of
from regkit.display import Block, Shown, number
from regkit.errors import RegkitError, counted, listing
from regkit.formula.design import complete_rows, evaluate, evaluate_numbers
from regkit.formula.parsing import parse_formula
from regkit.formula.tokens import quote
from regkit.models.fit import Fit, require_fit
from regkit.models.least_squares import read_model
from regkit.models.refit import redesign
from regkit.ties import tied

# Rounding sets equal numbers a little apart. Each of these is a share of the numbers' own size.
SAME = 1e-12  # values closer than this are equal
SAME_AFTER_SOLVING = 1e-10  # likewise for what a solve has worked out, which rounds more
NEAR_THE_TOP = 1e-9  # well above SAME, so that a split below the top leaves the top above it
MOST_GROUPS = 1_000  # more than this suggests a continuous predictor or an ID


@dataclass(frozen=True, repr=False)
class SpreadLevel(Shown):
    """The line of log spread on log level, and the power it suggests. See `rk.spread_level`."""

    intercept: float
    slope: float
    left_out: int

    @property
    def power(self) -> float:
        """If the spread grows like μ^slope, then y^(1 - slope) has even spread."""
        return 1 - self.slope

    def _blocks(self) -> Sequence[Block]:
        line = f"Spread-level line: intercept {self.intercept:.3f}, slope {self.slope:.3f}"
        advice = f"Suggested power: {self.power:.2f}."
        if self.left_out:
            advice += (
                f" Left out: {counted(self.left_out, 'row')} with no logarithm (a fitted value "
                "that is not positive, or a residual of zero)."
            )
        return [line, advice]


def spread_ratio(residuals: np.ndarray, along: np.ndarray) -> float:
    """The size of the residuals in the upper half of `along`, over their size in the lower half."""
    lower, upper = np.array_split(residuals[np.argsort(along, kind="stable")], 2)
    return float(np.sqrt(np.nanmean(upper**2) / np.nanmean(lower**2)))


def spread_and_level(fit: Fit) -> tuple[np.ndarray, np.ndarray]:
    """The fitted values and absolute studentised residuals, where both have a logarithm."""
    studentised(fit)
    level = fit.fitted.to_numpy()
    spread = abs(fit.rstudent.to_numpy())
    usable = (level > 0) & (spread > SAME_AFTER_SOLVING)
    too_few = np.count_nonzero(usable) < max(3, fit.n / 2)
    if too_few or np.ptp(level[usable]) <= SAME_AFTER_SOLVING * level.max():
        raise RegkitError(
            "A spread-level plot needs fitted values that vary and are mostly positive. "
            "Shift the response, or use rk.ncv_test."
        )
    return level[usable], spread[usable]


def spread_level(fit: Fit) -> SpreadLevel:
    """Find the power of the response that would even out the spread.

    This fits a least squares line of log |studentised residual| on log fitted value. A slope of 0
    means even spread. `rk.plot.spread_level` draws it.

    Parameters
    ----------
    fit : Fit
        A model whose fitted values are mostly positive.

    Returns
    -------
    SpreadLevel
        The line's `intercept` and `slope`. `power` is 1 - slope: round it to 1 for no change, 0.5
        for the square root or 0 for the log. `left_out` counts the rows that have no logarithm.

    Examples
    --------
    >>> rk.spread_level(rk.lm("Y ~ X", rk.load("supervisor")))
    Spread-level line: intercept -6.260, slope 1.264
    Suggested power: -0.26.

    Lesson
    ------
    10-unequal-variance-wages
    """
    level, spread = spread_and_level(fit)
    slope, intercept = np.polyfit(np.log(level), np.log(spread), 1)
    return SpreadLevel(float(intercept), float(slope), fit.n - len(level))


def ncv_test(fit: Fit, on: Any = None) -> HypothesisTest:
    """The score test for non-constant variance, of Cook and Weisberg or Breusch and Pagan.

    It asks whether the squared residuals have a trend. It assumes normal errors, so with long tails
    prefer `rk.brown_forsythe`. On a weighted fit it asks whether the weights have done their job.

    Parameters
    ----------
    fit : Fit
        The model to check.
    on : str, list or values
        What the variance may change with: terms such as "education + age", a list of them, or a
        value for each row. By default, the fitted values.

    Returns
    -------
    HypothesisTest
        `statistic` is χ², with its `df` and `p`. A small p says that the variance changes.

    Examples
    --------
    >>> plants = rk.load("supervisor")
    >>> rk.ncv_test(rk.lm("Y ~ X", plants)).sentence
    'Strong evidence that the variance changes with the fitted values.'
    >>> rk.ncv_test(rk.lm("Y ~ X", plants, weights="1/X^2")).sentence
    'No clear evidence that the variance changes with the fitted values.'

    Lesson
    ------
    10-unequal-variance-wages
    """
    require_fit(fit)
    Z, name = _variance_columns(fit, on)
    Z = Z[:, np.ptp(Z, axis=0) > SAME * abs(Z).max(axis=0)]
    if not Z.size:
        raise RegkitError(
            f"There is no variation in {name} to test along. Choose another with on=."
        )
    # The statistic is half the sum of squares that Z explains in the scaled squared residuals.
    basis = orth((Z - Z.mean(axis=0)) / Z.std(axis=0), rcond=SAME_AFTER_SOLVING)
    scaled_squares = fit.working.residuals**2 / (fit.rss / fit.n)
    statistic = float(np.sum((basis.T @ scaled_squares) ** 2) / 2)
    df = basis.shape[1]
    p = float(chdtrc(df, statistic))
    sentence = evidence(p, f"that the variance changes with {name}")
    return HypothesisTest("Score test χ²", statistic, df, p, sentence)


def _variance_columns(fit: Fit, on: Any) -> tuple[np.ndarray, str]:
    columns = fit.design.table.columns
    names = [on] if isinstance(on, str) else on
    if means_fitted(fit, on):
        return fit.fitted.to_numpy()[:, None], "the fitted values"
    if isinstance(names, list | tuple) and names and all(isinstance(name, str) for name in names):
        terms = " + ".join(quote(n) if n in columns else n.strip().lstrip("~") for n in names)
        formula = parse_formula(f"{fit.design.formula.response.label} ~ {terms}", columns)
        return redesign(fit, formula).X, formula.right_side
    values = values_of(fit, on)
    Z = values.to_frame() if is_numeric(values) else pd.get_dummies(values)
    return Z.to_numpy(dtype=float), str(values.name)


def brown_forsythe(fit: Fit, on: Any = None, split: float | None = None) -> HypothesisTest:
    """Test for equal variance by comparing the spread of the residuals in two groups.

    The spread is the mean distance from the group's median, so the test does not need normal
    errors.

    Parameters
    ----------
    fit : Fit
        The model to check.
    on : str or values
        What divides the rows: a column, a term, or a value for each row. By default, the fitted
        values. If it is a factor, its levels are the groups.
    split : float
        Rows with `on` up to this value make the first group. By default, the median.

    Returns
    -------
    HypothesisTest
        `statistic` is t, which is negative if the second group is more spread out. With more than
        two levels it is F. There are also `df` and `p`, and the `sentence` gives each spread.

    Examples
    --------
    >>> test = rk.brown_forsythe(rk.lm("Y ~ X", rk.load("supervisor")), on="X", split=700)
    >>> print(round(test.statistic, 2), round(test.p, 4))
    -2.92 0.0074

    Lesson
    ------
    10-unequal-variance-wages
    """
    require_fit(fit)
    values = values_of(fit, on)
    e = fit.working.residuals
    name = "the fitted values" if on is None else str(values.name)
    if is_numeric(values):
        if split is None:
            # When most rows tie at the top, the median would leave nothing above it.
            below_top = values[values < values.max() - NEAR_THE_TOP * np.ptp(values)]
            split = float(np.fmin(values.median(), below_top.max()))
        if not isinstance(split, int | float | np.number):
            raise RegkitError(f"split is {split!r}. Give a value of {name} to divide the rows at.")
        above = (values > split + SAME * np.ptp(values)).to_numpy()  # ties stay together
        groups = [e[~above], e[above]]
        where = f"below and above {number(split)} in {name}"
    else:
        groups = [e[(values == level).to_numpy()] for level in sorted(values.unique())]
        where = f"between the levels of {name}"
    if len(groups) < 2 or min(map(len, groups)) < 3:
        raise RegkitError(
            f"The groups have {listing(map(len, groups))} rows, and each needs three or more. "
            "Choose another split= or on=."
        )
    F, df, spreads = _levene(groups)
    p = float(fdtrc(*df, F))
    sentence = evidence(p, f"that the spread differs {where}")
    sentence += f" Mean distances from the median: {listing(number(s, 3) for s in spreads)}."
    if len(groups) > 2:
        return HypothesisTest("Brown-Forsythe F", F, df, p, sentence)
    t = float(np.sign(spreads[0] - spreads[1]) * np.sqrt(F))  # with two groups, F is t²
    return HypothesisTest("Brown-Forsythe t", t, df[1], float(2 * stdtr(df[1], -abs(t))), sentence)


def _levene(groups: list[np.ndarray]) -> tuple[float, tuple[int, int], list[float]]:
    """F for the distances from each group's median, its df, and each group's mean distance."""
    from scipy import stats

    distances = [abs(group - np.median(group)) for group in groups]
    if max(map(np.ptp, distances)) <= SAME * max(map(np.max, distances)):
        raise RegkitError(
            "In each group every value is equally far from the median, so there is no error to "
            "test against. Use larger groups."
        )
    df = len(groups) - 1, sum(map(len, groups)) - len(groups)
    F = float(stats.levene(*groups, center="median").statistic)
    return F, df, [float(d.mean()) for d in distances]


def groups_of(formula: str, data: pd.DataFrame) -> dict[Any, np.ndarray]:
    """The response, split by each distinct value (or combination) of the right side."""
    parsed, evaluator = read_model(formula, data)
    rows = complete_rows(evaluator, [parsed.response, *parsed.variables])
    keys = [evaluate(evaluator, variable, rows) for variable in parsed.variables]
    if not keys or any(key.ndim > 1 for key in keys):
        raise RegkitError('Name the grouping column on the right side, as in "y ~ group".')
    y = pd.Series(evaluate_numbers(evaluator, parsed.response, rows))
    by = [pd.Series(tied(key) if key.dtype == float else key) for key in keys]
    grouped = y.groupby(by, observed=True)
    if not 2 <= grouped.ngroups <= MOST_GROUPS:
        raise RegkitError(
            f"{parsed.right_side} makes {counted(grouped.ngroups, 'group')}, and 2 to "
            f"{MOST_GROUPS:,} are needed. For a continuous predictor, use rk.ncv_test on the fit."
        )
    return {key if len(key) > 1 else key[0]: values.to_numpy() for key, values in grouped}


def bartlett(formula: str, data: pd.DataFrame) -> HypothesisTest:
    """Bartlett's test that several groups have the same variance.

    It needs normal errors: long tails alone can make p small. `rk.levene` does not.

    Parameters
    ----------
    formula : str
        The response and what groups it, as in "y ~ group". Each distinct value on the right, or
        each combination in "y ~ a + b", is a group.
    data : DataFrame
        The table that holds those columns. Rows with a missing value are left out.

    Returns
    -------
    HypothesisTest
        `statistic` is K², which is compared with χ² on `df` to give `p`.

    Examples
    --------
    >>> test = rk.bartlett("income ~ type", rk.load("prestige"))
    >>> print(round(test.statistic, 1), test.df, test.p < 0.001)
    44.7 2 True

    Lesson
    ------
    12-lack-of-fit-vocabulary
    """
    from scipy import stats

    groups = groups_of(formula, data)
    flat = [name for name, values in groups.items() if np.ptp(values) == 0]
    if flat:
        raise RegkitError(
            "Bartlett's test takes the log of each group's variance, and these groups have one "
            f"row or no variation: {listing(flat)}. Merge or drop them, or use rk.levene."
        )
    statistic, p = map(float, stats.bartlett(*groups.values()))
    sentence = evidence(p, "that the groups' variances differ") + " This assumes normal errors."
    return HypothesisTest("Bartlett's K²", statistic, len(groups) - 1, p, sentence)


def levene(formula: str, data: pd.DataFrame) -> HypothesisTest:
    """Levene's test that several groups have the same spread.

    It is an analysis of variance of the distances from each group's median, so it does not need
    normal errors. `rk.plot.groups` shows the groups.

    Parameters
    ----------
    formula, data
        The response and its groups, such as "y ~ group", and their table, as in `rk.bartlett`.

    Returns
    -------
    HypothesisTest
        `statistic` is F, with its `df` and `p`. A small p says that the spreads differ.

    Examples
    --------
    >>> test = rk.levene("income ~ type", rk.load("prestige"))
    >>> print(round(test.statistic, 2), test.df, round(test.p, 3))
    7.92 (2, 95) 0.001

    Lesson
    ------
    12-lack-of-fit-vocabulary
    """
    F, df, _ = _levene(list(groups_of(formula, data).values()))
    p = float(fdtrc(*df, F))
    return HypothesisTest("Levene's F", F, df, p, evidence(p, "that the groups' spreads differ"))
