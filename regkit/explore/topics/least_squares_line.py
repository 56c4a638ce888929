"""Find the least squares line by hand: move a line and watch the squares."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from regkit.diagnostics.values import numeric_terms
from regkit.display import number
from regkit.errors import RegkitError, require_choice
from regkit.explore.frame import Explorer, slider, switch
from regkit.models.fit import Fit, require_fit, require_no_offset
from regkit.plot import marks
from regkit.plot.theme import INK, ORANGE

MOST_SQUARES = 60  # more would hide the points
NEAR = 0.51  # steps: some stop of a slider is always this close to the best value


def squares(fit: Fit, x: str | None = None) -> Explorer:
    """Raise and tilt a line, with a square on each residual, and try to shrink their total area.

    The line with the least area is the least squares line. In a weighted fit, each area is
    multiplied by its weight.

    Parameters
    ----------
    fit : Fit
        From `rk.lm`, with an intercept.
    x : str
        The term whose slope you move. The default is the first numeric one. Any other terms stay at
        their fitted coefficients, and their share is taken off the response.

    Controls
    --------
    level
        The line's height at the mean of x.
    slope
        Its slope.
    reveal
        True draws the least squares line too.

    Returns
    -------
    Explorer
        A live figure. Its `sentence` reads the picture, and `set` moves the controls from code.

    Examples
    --------
    >>> fit = rk.lm("dist ~ speed", rk.load("cars"))
    >>> print(rk.explore.squares(fit).set(level=43, slope=3.9).sentence.split(". ")[-1])
    You have found the least squares line, as nearly as the sliders allow.

    Lesson
    ------
    01-least-squares
    """
    x = _choose_term(fit, x)
    column = fit.design.slices[x].start
    values = fit.design.X[:, column]
    best_slope = fit.coef.to_numpy()[column]
    w = np.ones(fit.n) if fit.weights is None else fit.weights.to_numpy()
    centre = np.average(values, weights=w)
    best_height = np.average(fit.design.y, weights=w)
    y = best_height + best_slope * (values - centre) + fit.residuals.to_numpy()
    spread = w @ (values - centre) ** 2

    def total(level: float, slope: Any) -> Any:
        """The sum of squares. The line pivots on the mean of x, so each slider adds a part."""
        return fit.rss + w.sum() * (level - best_height) ** 2 + spread * (slope - best_slope) ** 2

    sd = np.sqrt(total(best_height, 0) / w.sum())
    tilt = 1.25 * np.sqrt(total(best_height, 0) / spread)  # more than the best slope can be
    heights = _round_slider("height", best_height - sd, best_height + sd, best_height - sd / 2)
    middle = 0.7 * best_slope  # off centre, so that the slider does not give the answer away
    slopes = _round_slider("slope", middle - tilt, middle + tilt, 0)
    grid = np.linspace(slopes.min, slopes.max, 101)
    ends = np.array([values.min(), values.max()]) + np.ptp(values) * np.array([-0.15, 0.15])
    drawn = np.random.default_rng(0).permutation(fit.n)[:MOST_SQUARES]
    scale = np.sqrt(w / w.mean())[drawn]
    x_title, y_title = (marks.in_words(fit.design.table, name) for name in (x, fit.y.name))
    if fit.p > 2:
        y_title = f"{fit.y.name}, adjusted for the other terms"
    area = "total area" if fit.weights is None else "weighted total area"
    note = ""
    if fit.n > len(drawn):
        note = f" Squares are drawn for {len(drawn)} of the {fit.n:,} rows."

    def draw(axes: list, level: float, slope: float, reveal: bool) -> str:
        left, right = axes
        left.set(xlim=ends, ylim=marks.around(y, 0.15))
        on_line = level + slope * (values[drawn] - centre)
        _draw_squares(left, values[drawn], on_line, (y[drawn] - on_line) * scale)
        marks.points(left, values, y)
        left.plot(ends, level + slope * (ends - centre), color=ORANGE, linewidth=2)
        left.plot(centre, level, "D", color=ORANGE, markeredgecolor=INK)
        if reveal:
            best = best_height + best_slope * (ends - centre)
            left.plot(ends, best, "--", color=INK, linewidth=1.3, label="least squares")
            marks.legend(left, "upper left" if best_slope > 0 else "upper right")
        marks.titles(left, x_title, y_title, "Your line and its squares")

        ratio = total(level, slope) / fit.rss
        right.plot(grid, total(level, grid) / fit.rss, color=ORANGE, linewidth=1.3)
        right.plot(slope, ratio, "D", color=ORANGE, markeredgecolor=INK, clip_on=False)
        right.axhline(1, color=INK, linestyle="--", linewidth=1)
        right.set(xlim=grid[[0, -1]], ylim=(0, 1.03 * total(heights.min, grid).max() / fit.rss))
        marks.titles(right, "slope", "area ÷ least possible", "Every slope, at your height")

        if abs(slope - best_slope) > NEAR * slopes.step:
            advice = f"Try a {'larger' if slope < best_slope else 'smaller'} slope."
        elif abs(level - best_height) > NEAR * heights.step:
            advice = f"Good slope. Now {'raise' if level < best_height else 'lower'} the line."
        else:
            advice = "You have found the least squares line, as nearly as the sliders allow."
        return (
            f"Your line has height {level:.10g} at the mean of {x}, and slope {slope:.10g}. Its "
            f"squares have a {area} of {number(total(level, slope))}, which is {ratio:,.2f} times "
            f"the least possible. {advice}{note}"
        )

    about = "A line with a square on each residual, beside their total area at each slope."
    return Explorer(draw, about, level=heights, slope=slopes, reveal=switch("show the best line"))


def _choose_term(fit: Fit, x: str | None) -> str:
    require_fit(fit)
    require_no_offset(fit)
    if fit.correlated:
        raise RegkitError(
            "With correlated errors, the rows do not each have a square of their own. "
            "Give a fit from rk.lm."
        )
    if not fit.design.formula.intercept:
        raise RegkitError("The line can be raised only if it has an intercept. Fit it with one.")
    terms = numeric_terms(fit)
    if not terms:
        raise RegkitError(
            f"{fit.formula} has no term with a single slope to move. "
            'Fit a model with a plain numeric predictor, as in "y ~ x".'
        )
    x = terms[0] if x is None else x
    require_choice("x", x, terms)
    return x


def _round_slider(label: str, low: float, high: float, start: float) -> Any:
    """A slider that covers low to high in 30 to 300 round steps, whatever the units."""
    decimals = -int(np.floor(np.log10((high - low) / 30)))
    low, high, start = (round(float(value), decimals) for value in (low, high, start))
    control = slider(label, low, high, start, step=10.0**-decimals)
    control.readout_format = f".{max(decimals, 0)}f"
    return control


def _draw_squares(ax: Axes, x: np.ndarray, y: np.ndarray, sides: np.ndarray) -> None:
    """Stand a square on each (x, y). The axes differ in units, so widths are matched on screen."""
    x_per_pixel, y_per_pixel = np.divide(ax.viewLim.size, ax.bbox.size)
    far_x, far_y = x - sides * x_per_pixel / y_per_pixel, y + sides
    corners = [
        [(x0, y0), (x0, y1), (x1, y1), (x1, y0)]
        for x0, y0, x1, y1 in zip(x, y, far_x, far_y, strict=True)
    ]
    look: dict[str, Any] = {"facecolor": (ORANGE, 0.08), "edgecolor": (ORANGE, 0.45), "lw": 0.6}
    ax.add_collection(PolyCollection(corners, **look), autolim=False)
