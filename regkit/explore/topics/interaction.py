"""An interaction: how the slope along one predictor changes with another."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from scipy.special import stdtrit

from regkit.diagnostics.values import numeric_predictors, values_of
from regkit.display import number
from regkit.errors import RegkitError, require_choice, row_name
from regkit.explore.frame import Explorer, menu, slider, switch
from regkit.formula.design import level_name
from regkit.formula.parsing import term_columns, term_label
from regkit.models.fit import Fit, require_fit, require_no_offset
from regkit.models.refit import update, with_terms
from regkit.plot import marks
from regkit.plot.fit_plots import choose_predictor, typical_rows
from regkit.plot.theme import BLUE, GREY, INK, ORANGE

MOST_LEVELS = 12  # whose names fit along the axis
FEW_VALUES = 3  # a number with no more values than this is offered as levels
NEAREST = 0.25  # the share of rows that are drawn large, as nearest to the chosen value
NUDGE = 1e-5  # a slope is the rise over this share of x's range, to either side of the median
LEAST_BEND = 1e-8  # as a share of y's range: any less is rounding error in a straight line


class _Estimates(NamedTuple):
    coef: np.ndarray
    cov: np.ndarray
    df: int


class _Scale(NamedTuple):
    """The predictor `by`, laid along an axis."""

    numeric: bool
    levels: list[Any]  # the values at which the slope is worked out
    spots: np.ndarray  # where those stand on the axis
    position: np.ndarray  # and where each row of the data does
    control: Any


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
    predictors = fit.design.formula.predictors
    if len(predictors) < 2:
        raise RegkitError('An interaction needs two predictors, as in rk.lm("y ~ x*z", data).')
    crossed = [names for names in map(term_columns, fit.design.formula.terms) if len(names) > 1]

    def are_crossed(*wanted: str) -> bool:
        return any(set(wanted) <= names for names in crossed)

    if x is None:
        taken = by if isinstance(by, str) else None  # anything else is refused below
        numeric = [name for name in numeric_predictors(fit) if name != taken]
        x = next(filter(are_crossed, numeric), numeric[0]) if numeric else None
    x = choose_predictor(fit, x)
    rest = [name for name in predictors if name != x]
    if by is None:
        by = next((name for name in rest if are_crossed(x, name)), rest[0])
    require_choice("by", by, rest)
    return x, by


def _with_and_without(fit: Fit, x: str, by: str) -> dict[bool, Fit]:
    """The model with the product of x and by, and the model without it."""
    formula = fit.design.formula
    of_x = [term for term in formula.terms if term_columns(term) == {x}]
    of_by = [term for term in formula.terms if term_columns(term) == {by}]
    if not of_x or not of_by:
        raise RegkitError(f"{x} and {by} each need a term of their own. Write {x}*{by}.")
    apart = [term for term in formula.terms if not {x, by} <= term_columns(term)]
    if len(apart) == len(formula.terms):
        try:
            return {True: update(fit, f". ~ . + {term_label(of_x[0] + of_by[0])}"), False: fit}
        except RegkitError as error:
            raise RegkitError(
                f"These data cannot tell how the slope of {x} changes with {by}. Choose another "
                f"pair with x= and by=. (With their product added: {error})"
            ) from None
    return {True: fit, False: with_terms(fit, apart)}


def _scale_of(fit: Fit, by: str) -> _Scale:
    column = fit.data[by]
    if by in numeric_predictors(fit) and column.nunique() > FEW_VALUES:
        position = values_of(fit, by).to_numpy(dtype=float)
        step = float(10 ** np.floor(np.log10(np.ptp(position) / 20)))  # 20 to 200 round steps
        low = float(step * np.ceil(position.min() / step))
        high = float(step * np.floor(position.max() / step))
        middle = step * round(np.median(position) / step)
        spots = np.linspace(low, high, 60)
        return _Scale(True, list(spots), spots, position, slider(by, low, high, middle, step))
    levels = sorted(column.unique())
    if len(levels) > MOST_LEVELS:
        raise RegkitError(
            f"{by} has {len(levels)} levels, and {MOST_LEVELS} fit on the plot. "
            "Merge some, or choose another predictor with by=."
        )
    position = pd.Index(levels).get_indexer(column)
    control = menu(by, [(level_name(level), level) for level in levels])
    return _Scale(False, levels, np.arange(len(levels)), position, control)


def _draw_slopes(ax: Axes, scale: _Scale, band: np.ndarray) -> None:
    slope, lower, upper = band
    marks.zero_line(ax)
    if scale.numeric:
        ax.plot(scale.spots, slope, color=BLUE)
        ax.fill_between(scale.spots, lower, upper, color=BLUE, alpha=0.15, linewidth=0)
    else:
        ax.vlines(scale.spots, lower, upper, color=BLUE)
        ax.plot(scale.spots, slope, "o", color=BLUE)
        letters = 36 // len(scale.levels)  # the names share the width of the axis
        names = [marks.plain(level_name(level)[:letters]) for level in scale.levels]
        ax.set_xticks(scale.spots, names)
    ax.set_xlim(marks.around(scale.spots, 0.05 if scale.numeric else 0.25))


def _verdict(lower: float, upper: float) -> str:
    if lower <= 0 <= upper:
        return "There is no clear evidence of a slope here."
    return "It is clearly positive." if lower > 0 else "It is clearly negative."


def interaction(fit: Fit, x: str | None = None, by: str | None = None) -> Explorer:
    """See how the slope along x changes with another predictor.

    Their product is added to the model if need be. A flat run of slopes in the right panel means no
    interaction. Other predictors are held at typical values. Where x enters as a curve, the slope
    is the one at its median.

    Parameters
    ----------
    fit : Fit
        A fit in which x and `by` each have a term of their own.
    x : str
        The numeric predictor whose slope is shown. The default is the first that the model already
        crosses with another, or else the first of all.
    by : str
        A numeric predictor, or a factor of up to 12 levels. The default is the first that is
        crossed with x, or else the first other predictor.

    Controls
    --------
    at
        The value or level of `by` at which to read the slope.
    product
        False takes the product out of the model.
    leave_out
        True leaves out the most influential row. It is not offered with correlated errors.

    Returns
    -------
    Explorer
        A live figure. Its `sentence` reads the picture, and `set` moves the controls from code.

    Examples
    --------
    >>> fit = rk.lm("prestige ~ income*type", rk.load("duncan"))
    >>> explorer = rk.explore.interaction(fit, x="income", by="type")
    >>> print(explorer.set(at="prof").sentence.split(" (")[0])
    Where type is prof, the slope of prestige along income is 0.554

    Lesson
    ------
    13-polynomials-splines-savings
    """
    require_fit(fit)
    require_no_offset(fit)
    x, by = _choose_pair(fit, x, by)
    data = fit.data
    response = str(fit.y.name)
    along = values_of(fit, x).to_numpy(dtype=float)
    scale = _scale_of(fit, by)
    fits = _with_and_without(fit, x, by)
    controls = {"at": scale.control, "product": switch("include the product", True)}
    row = int(marks.largest(fits[True].cooks_distance, 1)[0])
    name = row_name(fit.rows.names[row])
    if not fit.correlated and fits[True].df_resid > 1:
        controls["leave_out"] = switch(f"leave out {name}")

    # The template's first two rows straddle the median of x, and the rest trace the curve.
    grid = np.linspace(along.min(), along.max(), 41)
    nudge = NUDGE * np.ptp(along)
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

    pairs = template.iloc[[0, 1] * len(scale.levels)]
    twice = [level for level in scale.levels for _ in range(2)]
    states = {}
    for product in fits:
        X = matrix(product, pairs, twice)
        for leave_out in [False, True] if "leave_out" in controls else [False]:
            model = _estimates(fits[product], row if leave_out else None)
            states[product, leave_out] = model, slopes(X, model)
    reach = marks.around(np.append([band for _, band in states.values()], 0), 0.08)
    y = fit.design.y

    def draw(axes: list, at: Any, product: bool, leave_out: bool = False) -> str:
        left, right = axes
        model, band = states[product, leave_out]
        X = matrix(product, template, at)
        curve = X[2:] @ model.coef
        slope, lower, upper = slopes(X[:2], model)[:, 0]
        spot = at if scale.numeric else scale.levels.index(at)
        gap = abs(scale.position - spot)
        near = gap <= (np.quantile(gap, NEAREST) if scale.numeric else 0)
        far = ~near
        if leave_out:
            near[row] = far[row] = False
        marks.points(left, along[far], y[far], color=GREY, marker=".", alpha=0.4)
        marks.points(left, along[near], y[near])
        if leave_out:
            left.plot(along[row], y[row], "x", color=INK)
        left.plot(grid, curve, color=ORANGE, linewidth=2)
        left.set(xlim=marks.around(along, 0.05), ylim=marks.around(y, 0.15))
        heading = "large dots: the nearest rows" if scale.numeric else "large dots: this level"
        marks.titles(left, marks.in_words(data, x), marks.in_words(data, response), heading)
        _draw_slopes(right, scale, band)
        right.plot(spot, slope, "D", color=ORANGE, markersize=8)
        right.set_ylim(reach)
        marks.titles(right, marks.in_words(data, by), f"slope along {x}", "with 95% intervals")

        where = f"{by} is {number(at, 6) if scale.numeric else level_name(at)}"
        if abs(np.diff(curve, 2)).max() > LEAST_BEND * np.ptp(y):
            where += f" and {x} is {number(np.median(along))}"
        start = f"Without {name}, where" if leave_out else "Where"
        note = "" if product else f" With no product, {by} cannot change it."
        return (
            f"{start} {where}, the slope of {response} along {x} is {number(slope, 3)} (95% "
            f"interval {number(lower, 3)} to {number(upper, 3)}). {_verdict(lower, upper)}{note}"
        )

    about = f"The fitted response along {x}, beside its slope and 95% interval across {by}."
    return Explorer(draw, about, **controls)
