"""Let a slope depend on another predictor."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from regkit.diagnostics.values import numeric_predictors, values_of
from regkit.display import number
from regkit.errors import RegkitError, require_choice, row_name
from regkit.explore.frame import Explorer, menu, slider, switch
from regkit.formula.design import level_name
from regkit.formula.parsing import term_columns, term_label
from regkit.models.fit import Fit, require_fit
from regkit.models.refit import update, with_terms
from regkit.plot import marks
from regkit.plot.fit_plots import choose_predictor, typical_rows
from regkit.plot.theme import BLUE, GREY, INK, ORANGE

MOST_LEVELS = 12


class _Estimates(NamedTuple):
    coef: np.ndarray
    cov: np.ndarray
    df: int


def _estimates(fit: Fit, without: int | None) -> _Estimates:
    """From every row, or from all but one by the deletion formulas of lesson 15."""
    coef = fit.coef.to_numpy()
    if without is None:
        return _Estimates(coef, fit.cov().to_numpy(), fit.df_resid)
    working = fit.working
    e = working.residuals[without]
    room = working.room[without]
    pull = working.R_inverse @ working.Q[without]
    inverse = working.R_inverse @ working.R_inverse.T + np.outer(pull, pull) / room
    df = fit.df_resid - 1
    variance = max(fit.rss - e**2 / room, 0) / df
    return _Estimates(coef - pull * e / room, variance * inverse, df)


def _choose_pair(fit: Fit, x: str | None, by: str | None) -> tuple[str, str]:
    """What the user named; failing that, predictors that the model already crosses."""
    predictors, terms = fit.design.formula.predictors, fit.design.formula.terms
    if len(predictors) < 2:
        raise RegkitError('An interaction needs two predictors, as in rk.lm("y ~ x*z", data).')
    crossed = [term_columns(term) for term in terms if len(term_columns(term)) > 1]
    if x is None:
        numeric = [name for name in numeric_predictors(fit) if name != by]
        x = max(numeric, key=lambda name: any(name in names for names in crossed), default=None)
    x = choose_predictor(fit, x)
    rest = [name for name in predictors if name != x]
    if by is None:
        by = max(rest, key=lambda name: any({x, name} <= names for names in crossed))
    require_choice("by", by, rest)
    return x, by


def _with_and_without(fit: Fit, x: str, by: str) -> dict[bool, Fit]:
    """The model with the product of x and by, and the model without it."""
    formula = fit.design.formula
    alone = [
        next((t for t in formula.terms if term_columns(t) == {name}), None) for name in (x, by)
    ]
    if alone[0] is None or alone[1] is None:
        raise RegkitError(f"{x} and {by} each need a term of their own. Write {x}*{by}.")
    apart = [term for term in formula.terms if not {x, by} <= term_columns(term)]
    if len(apart) == len(formula.terms):
        try:
            return {True: update(fit, f". ~ . + {term_label(alone[0] + alone[1])}"), False: fit}
        except RegkitError as error:
            raise RegkitError(
                f"These data cannot tell how the slope of {x} changes with {by}. Choose another "
                f"pair with x= and by=. (With their product added: {error})"
            ) from None
    return {True: fit, False: with_terms(fit, apart)}


def interaction(fit: Fit, x: str | None = None, by: str | None = None) -> Explorer:
    """The slope along x as `by`, a number or a factor, moves. Their product is added if need be.

    Other predictors are held at typical values. Where x enters as a curve, the slope is the one
    at its median.
    """
    require_fit(fit)
    x, by = _choose_pair(fit, x, by)
    data, response = fit.data, str(fit.y.name)
    along = values_of(fit, x).to_numpy(dtype=float)
    numeric = by in numeric_predictors(fit) and data[by].nunique() > 3
    if numeric:
        position = values_of(fit, by).to_numpy(dtype=float)
        step = float(10 ** np.floor(np.log10(np.ptp(position) / 20)))
        ends = np.array([np.ceil(position.min() / step), np.floor(position.max() / step)]) * step
        spots, middle = np.linspace(ends[0], ends[1], 60), step * round(np.median(position) / step)
        levels, control = list(spots), slider(by, float(ends[0]), float(ends[1]), middle, step)
    else:
        levels = sorted(data[by].unique())
        if len(levels) > MOST_LEVELS:
            raise RegkitError(
                f"{by} has {len(levels)} levels, and {MOST_LEVELS} fit on the plot. "
                "Merge some, or choose another predictor with by=."
            )
        spots, position = np.arange(len(levels)), pd.Index(levels).get_indexer(data[by])
        control = menu(by, [(level_name(level), level) for level in levels])
    fits = _with_and_without(fit, x, by)
    controls = {"at": control, "product": switch("include the product", True)}
    row, name = int(marks.largest(fits[True].cooks_distance, 1)[0]), ""
    if not fit.correlated and fits[True].df_resid > 1:
        name = row_name(fit.rows.names[row])
        controls["leave_out"] = switch(f"leave out {name}")

    grid, nudge = np.linspace(along.min(), along.max(), 41), 1e-5 * np.ptp(along)
    pair = np.clip(np.median(along) + np.array([-nudge, nudge]), along.min(), along.max())
    template = typical_rows(fit, x, np.r_[pair, grid])

    def matrix(product: bool, rows: pd.DataFrame, at: Any) -> np.ndarray:
        rows = rows.copy()
        rows[by] = at
        return fits[product].design.matrix_for(rows)[0]

    def slopes(X: np.ndarray, model: _Estimates) -> np.ndarray:
        """Slope, lower end and upper end, from each pair of neighbouring rows of X."""
        contrast = (X[1::2] - X[::2]) / np.ptp(pair)
        reach = stdtrit(model.df, 0.975) * np.sqrt(np.sum(contrast @ model.cov * contrast, axis=1))
        return contrast @ model.coef + np.outer([0, -1, 1], reach)

    pairs, twice = template.iloc[[0, 1] * len(levels)], [v for v in levels for _ in pair]
    states = {}
    for product in fits:
        X = matrix(product, pairs, twice)
        for leave_out in [False, True] if name else [False]:
            model = _estimates(fits[product], row if leave_out else None)
            states[product, leave_out] = model, slopes(X, model)
    reach = marks.around(np.append([band for _, band in states.values()], 0), 0.08)
    y = fit.design.y

    def draw(axes: list, at: Any, product: bool, leave_out: bool = False) -> str:
        (left, right), (model, band) = axes, states[product, leave_out]
        X, spot = matrix(product, template, at), at if numeric else levels.index(at)
        curve, (slope, lower, upper) = X[2:] @ model.coef, slopes(X[:2], model)[:, 0]
        gap = abs(position - spot)
        near = gap <= (np.quantile(gap, 0.25) if numeric else 0)
        shown = (np.arange(fit.n) != row) | (not leave_out)
        for rows, look in [(~near, {"color": GREY, "marker": ".", "alpha": 0.4}), (near, {})]:
            marks.points(left, along[rows & shown], y[rows & shown], **look)
        if leave_out:
            left.plot(along[row], y[row], "x", color=INK)
        left.plot(grid, curve, color=ORANGE, linewidth=2)
        left.set(xlim=marks.around(along, 0.05), ylim=marks.around(y, 0.15))
        heading = "large dots: the nearest rows" if numeric else "large dots: this level"
        marks.titles(left, marks.in_words(data, x), marks.in_words(data, response), heading)
        marks.zero_line(right)
        if numeric:
            right.plot(spots, band[0], color=BLUE)
            right.fill_between(spots, band[1], band[2], color=BLUE, alpha=0.15, linewidth=0)
        else:
            right.vlines(spots, band[1], band[2], color=BLUE)
            right.plot(spots, band[0], "o", color=BLUE)
            names = [marks.plain(level_name(level)[: 36 // len(levels)]) for level in levels]
            right.set_xticks(spots, names)
        right.plot(spot, slope, "D", color=ORANGE, markersize=8)
        right.set(xlim=marks.around(spots, 0.05 if numeric else 0.25), ylim=reach)
        marks.titles(right, marks.in_words(data, by), f"slope along {x}", "with 95% intervals")

        where = f"{by} is {number(at, 6) if numeric else level_name(at)}"
        if abs(np.diff(curve, 2)).max() > 1e-8 * np.ptp(y):
            where += f" and {x} is {number(np.median(along))}"
        verdict = "It is clearly " + ("positive." if slope > 0 else "negative.")
        if lower <= 0 <= upper:
            verdict = "There is no clear evidence of a slope here."
        return (
            f"{f'Without {name}, where' if leave_out else 'Where'} {where}, the slope of "
            f"{response} along {x} is {number(slope, 3)} (95% interval {number(lower, 3)} to "
            f"{number(upper, 3)}). {verdict}"
        ) + ("" if product else f" With no product, {by} cannot change it.")

    about = f"The fitted response along {x}, beside its slope and 95% interval across {by}."
    return Explorer(draw, about, **controls)
