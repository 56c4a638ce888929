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
from regkit.diagnostics.values import is_numeric, values_of
from regkit.display import Block, Shown, number
from regkit.errors import RegkitError, counted, listing
from regkit.formula.design import complete_rows, evaluate, evaluate_numbers
from regkit.formula.parsing import parse_formula
from regkit.formula.tokens import quote
from regkit.models.fit import Fit, require_fit
from regkit.models.least_squares import read_model
from regkit.models.refit import redesign
from regkit.ties import tied


@dataclass(frozen=True, repr=False)
class SpreadLevel(Shown):
    intercept: float
    slope: float
    left_out: int

    @property
    def power(self) -> float:
        """If the spread grows like μ^slope, then y^(1 - slope) has even spread."""
        return 1 - self.slope

    def _blocks(self) -> Sequence[Block]:
        line = f"Spread-level line: intercept {self.intercept:.3f}, slope {self.slope:.3f}"
        note = f" Left out: {counted(self.left_out, 'row')} with no logarithm (a fitted value "
        note += "that is not positive, or a residual of zero)."
        return [line, f"Suggested power: {self.power:.2f}." + note * bool(self.left_out)]


def spread_ratio(residuals: np.ndarray, along: np.ndarray) -> float:
    """The size of the residuals in the upper half of `along`, over their size in the lower half."""
    lower, upper = np.array_split(residuals[np.argsort(along, kind="stable")], 2)
    return float(np.sqrt(np.nanmean(upper**2) / np.nanmean(lower**2)))


def spread_and_level(fit: Fit) -> tuple[np.ndarray, np.ndarray]:
    """The fitted values and absolute studentised residuals, where both have a logarithm."""
    studentised(fit)
    level, spread = fit.fitted.to_numpy(), abs(fit.rstudent.to_numpy())
    usable = (level > 0) & (spread > 1e-10)
    if usable.sum() < max(3, fit.n / 2) or np.ptp(level[usable]) <= 1e-10 * level.max():
        raise RegkitError(
            "A spread-level plot needs fitted values that vary and are mostly positive. "
            "Shift the response, or use rk.ncv_test."
        )
    return level[usable], spread[usable]


def spread_level(fit: Fit) -> SpreadLevel:
    """The least squares line of log |studentised residual| on log fitted value."""
    level, spread = spread_and_level(fit)
    slope, intercept = np.polyfit(np.log(level), np.log(spread), 1)
    return SpreadLevel(float(intercept), float(slope), fit.n - len(level))


def ncv_test(fit: Fit, on: Any = None) -> HypothesisTest:
    """The Cook-Weisberg (Breusch-Pagan) score test that the variance changes with `on`.

    `on`: terms such as "education + age", a list of them, or values. By default: the fitted values.
    """
    require_fit(fit)
    Z, name = _variance_columns(fit, on)
    Z = Z[:, np.ptp(Z, axis=0) > 1e-12 * abs(Z).max(axis=0)]
    if not Z.size:
        raise RegkitError(
            f"There is no variation in {name} to test along. Choose another with on=."
        )
    basis = orth((Z - Z.mean(axis=0)) / Z.std(axis=0), rcond=1e-10)
    scaled_squares = fit.working.residuals**2 / (fit.rss / fit.n)
    statistic, df = float(np.sum((basis.T @ scaled_squares) ** 2) / 2), basis.shape[1]
    p = float(chdtrc(df, statistic))
    sentence = evidence(p, f"that the variance changes with {name}")
    return HypothesisTest("Score test χ²", statistic, df, p, sentence)


def _variance_columns(fit: Fit, on: Any) -> tuple[np.ndarray, str]:
    columns = fit.design.table.columns
    names = [on] if isinstance(on, str) else on
    if on is None or (isinstance(on, str) and on == "fitted" and on not in columns):
        return fit.fitted.to_numpy()[:, None], "the fitted values"
    if isinstance(names, list | tuple) and names and all(isinstance(name, str) for name in names):
        terms = " + ".join(quote(n) if n in columns else n.strip().lstrip("~") for n in names)
        formula = parse_formula(f"{fit.design.formula.response.label} ~ {terms}", columns)
        return redesign(fit, formula).X, formula.right_side
    values = values_of(fit, on)
    Z = values.to_frame() if is_numeric(values) else pd.get_dummies(values)
    return Z.to_numpy(dtype=float), str(values.name)


def brown_forsythe(fit: Fit, on: Any = None, split: float | None = None) -> HypothesisTest:
    """Compare the residuals' mean distance from their median in two groups, by a t test.

    The groups are `on` <= `split` and the rest; by default the fitted values, split at their
    median. If `on` is a factor its levels are the groups, and more than two give an F test.
    """
    require_fit(fit)
    values, e = values_of(fit, on), fit.working.residuals
    name = "the fitted values" if on is None else str(values.name)
    if is_numeric(values):
        if split is None:
            # When most rows tie at the top, the median would leave nothing above it.
            below_top = values[values < values.max() - 1e-9 * np.ptp(values)]
            split = float(np.fmin(values.median(), below_top.max()))
        if not isinstance(split, int | float | np.number):
            raise RegkitError(f"split is {split!r}. Give a value of {name} to divide the rows at.")
        above = (values > split + 1e-12 * np.ptp(values)).to_numpy()  # ties stay together
        groups, where = [e[~above], e[above]], f"below and above {number(split)} in {name}"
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
    t = float(np.sign(spreads[0] - spreads[1]) * np.sqrt(F))
    return HypothesisTest("Brown-Forsythe t", t, df[1], float(2 * stdtr(df[1], -abs(t))), sentence)


def _levene(groups: list[np.ndarray]) -> tuple[float, tuple[int, int], list[float]]:
    from scipy import stats

    distances = [abs(group - np.median(group)) for group in groups]
    if max(map(np.ptp, distances)) <= 1e-12 * max(map(np.max, distances)):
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
    grouped = y.groupby(
        [pd.Series(tied(key) if key.dtype == float else key) for key in keys], observed=True
    )
    if not 2 <= grouped.ngroups <= 1_000:
        raise RegkitError(
            f"{parsed.right_side} makes {counted(grouped.ngroups, 'group')}, and 2 to 1,000 are "
            "needed. For a continuous predictor, use rk.ncv_test on the fit."
        )
    return {key if len(key) > 1 else key[0]: values.to_numpy() for key, values in grouped}


def bartlett(formula: str, data: pd.DataFrame) -> HypothesisTest:
    """Bartlett's test of equal variance in groups, as in "y ~ group". It needs normal errors."""
    from scipy import stats

    groups = groups_of(formula, data)
    if flat := [name for name, values in groups.items() if np.ptp(values) == 0]:
        raise RegkitError(
            "Bartlett's test takes the log of each group's variance, and these groups have one "
            f"row or no variation: {listing(flat)}. Merge or drop them, or use rk.levene."
        )
    statistic, p = map(float, stats.bartlett(*groups.values()))
    sentence = evidence(p, "that the groups' variances differ") + " This assumes normal errors."
    return HypothesisTest("Bartlett's K²", statistic, len(groups) - 1, p, sentence)


def levene(formula: str, data: pd.DataFrame) -> HypothesisTest:
    """Levene's test of equal spread in groups, on distances from each group's median."""
    F, df, _ = _levene(list(groups_of(formula, data).values()))
    p = float(fdtrc(*df, F))
    return HypothesisTest("Levene's F", F, df, p, evidence(p, "that the groups' spreads differ"))
