"""Watch a power change the shape of the residuals, and more rows tighten the envelope."""

from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from scipy.linalg import orth

from regkit.diagnostics.normality import qq_envelope, shapiro, studentised
from regkit.diagnostics.result import evidence
from regkit.display import p_equals
from regkit.errors import RegkitError
from regkit.explore.frame import Explorer, slider, stops
from regkit.models.fit import Fit, require_no_offset
from regkit.models.least_squares import lm
from regkit.plot import marks
from regkit.plot.theme import GREY, INK, ORANGE
from regkit.seeds import generator

POWERS = {"-1": -1, "-1/2": -0.5, "0 (log)": 0, "1/6": 1 / 6, "1/3": 1 / 3, "1/2": 0.5}
POWERS |= {"3/4": 0.75, "1": 1, "3/2": 1.5, "2": 2}
SIZES = (25, 50, 100, 250, 500, 1_000, 2_000)
MOST_ROWS = 5_000  # past this, Shapiro-Wilk's p is only approximate
FEWEST_DF = 10  # a sample with fewer residual degrees of freedom has no shape to judge


def refit_rows(fit: Fit, rows: np.ndarray, power: float) -> Fit:
    """Fit a power of the response on some rows, with the same terms and weights.

    Residuals depend only on the space that the columns span. So we fit a basis of that space,
    which still works when these rows lack a level of some factor.
    """
    y = fit.design.y
    # Dividing by the median keeps the numbers modest, and by the power keeps them in their order.
    powered = np.log(y) if power == 0 else (y / np.median(y)) ** power / power
    table = pd.DataFrame(orth(fit.working.Q[rows], rcond=1e-10)).add_prefix("q")
    return lm("y ~ 0 + " + " + ".join(table), table.assign(y=fit.working.transform(powered)[rows]))


def _panel(ax: Axes, x: np.ndarray, heights: np.ndarray, outside: np.ndarray, reach: float) -> None:
    """Draw the residuals and the envelope's two edges. What is off the scale is an arrowhead."""
    y, lower, upper = heights
    # The middle of a large sample is one solid line, so a few of its points can stand for all.
    drawn = marks.spaced(x)
    x, y, lower, upper, outside = (v[drawn] for v in (x, y, lower, upper, outside))
    ax.fill_between(x, lower, upper, color=ORANGE, alpha=0.25, linewidth=0)
    seen = abs(y) <= reach
    marks.points(ax, x[seen & ~outside], y[seen & ~outside], markersize=3.5, alpha=0.8)
    ax.plot(x[seen & outside], y[seen & outside], "x", color=INK, markersize=3.5)
    for side, marker in ((1, "^"), (-1, "v")):
        beyond = x[side * y > reach]
        ax.plot(beyond, np.full(len(beyond), side * reach), marker, color=INK, markersize=4)
    ax.set(xlim=(-4.2, 4.2), ylim=(-1.06 * reach, 1.06 * reach))


def _powered_name(name: str, power: float) -> str:
    if power == 0:
        return f"the log of {name}"
    if power == 1:
        return name
    fraction = next(text for text, value in POWERS.items() if value == power)
    return f"{name} to the power {fraction}"


def normality(fit: Fit, seed: int = 0) -> Explorer:
    """A Q-Q plot and its 99% envelope, for a power of the response and a random sample of rows.

    A good power straightens the points. More rows tighten the envelope, until even a harmless
    departure from normality falls outside it.

    Parameters
    ----------
    fit : Fit
        From `rk.lm`, with a positive response.
    seed : int
        The same seed gives the same samples and envelopes.

    Controls
    --------
    power
        -1, -1/2, 0 (the log), 1/6, 1/3, 1/2, 3/4, 1, 3/2 or 2.
    rows
        How many to use: 25, 50, 100, 250, 500, 1000, 2000, or all of them up to 5000.
    sample
        Which random sample of rows, from 1 to 10. A short table has neither this nor `rows`.

    Returns
    -------
    Explorer
        A live figure. Its `sentence` reads the picture, and `set` moves the controls from code.

    Examples
    --------
    >>> fit = rk.lm("dist ~ speed", rk.load("cars"))
    >>> explorer = rk.explore.normality(fit).set(rows=50)
    >>> for power in (1, 1 / 2):
    ...     print(explorer.set(power=power).sentence.split(". ")[-1])
    Clear evidence that the errors are not normal.
    No clear evidence that the errors are not normal.

    Lesson
    ------
    09-normality-wages
    """
    studentised(fit)  # if the fit will not do, this says why
    require_no_offset(fit)
    name = fit.design.formula.response.label
    if fit.correlated:
        raise RegkitError("Sampling rows would break this fit's correlations. Use rk.plot.qq(fit).")
    if fit.design.y.min() <= 0:
        raise RegkitError(
            f"Powers need {name} > 0, and it goes down to {fit.design.y.min():.3g}. Fit the "
            "untransformed response, shifted if need be, or use rk.plot.qq(fit)."
        )
    most = min(fit.n, MOST_ROWS)
    sizes = [size for size in SIZES if fit.p + FEWEST_DF <= size < most] + [most]
    orders = [rng.permutation(fit.n)[:most] for rng in generator(seed).spawn(10)]

    @cache
    def envelope(rows: int, sample: int) -> np.ndarray:
        """It depends on the rows and not on the power, so each is simulated once."""
        band = qq_envelope(refit_rows(fit, orders[sample - 1][:rows], 1), 1_000, 0.99, seed)
        return band[["expected", "lower", "upper"]].to_numpy().T

    def draw(axes: list, power: float, rows: int = most, sample: int = 1) -> str:
        sample = 1 if rows == fit.n else sample
        trial = refit_rows(fit, orders[sample - 1][:rows], power)
        t = np.sort(studentised(trial))
        expected, lower, upper = envelope(rows, sample)
        heights = np.array([t, lower, upper])
        outside = (t < lower) | (t > upper)
        close_up = np.clip(15 / rows**0.5, 0.5, 2.5)  # the envelope narrows as 1/√rows
        axes[0].plot([-4, 4], [-4, 4], color=GREY, linewidth=0.9)
        marks.zero_line(axes[1])
        _panel(axes[0], expected, heights, outside, 6)
        _panel(axes[1], expected, heights - expected, outside, close_up)
        marks.titles(
            axes[0], "expected t quantile", "studentised residual", "Q-Q plot (×: outside)"
        )
        marks.titles(axes[1], "expected t quantile", "gap from the line", "Close up")

        test = shapiro(trial)
        skewness = np.mean((t - t.mean()) ** 3) / t.std() ** 3
        response = _powered_name(name, power)
        which = f"all {rows:,}" if rows == fit.n else f"{rows:,} of the {fit.n:,}"
        return (
            f"With {response} on {which} rows, {outside.mean():.0%} of the residuals lie outside "
            f"the 99% envelope, and their skewness is {skewness:z.2f} (0 if "
            f"symmetric). Shapiro-Wilk W = {test.statistic:.3f}, {p_equals(test.p)}. "
            + evidence(test.p, "that the errors are not normal")
        )

    envelope(most, 1)  # the slowest, so it is made before anything moves
    controls: dict[str, Any] = {"power": stops("power", POWERS.items(), 1)}
    if len(sizes) > 1:
        start = sizes[min(2, len(sizes) - 2)]
        controls["rows"] = stops("rows", [(f"{size:,}", size) for size in sizes], start)
        controls["sample"] = slider("which sample", 1, len(orders), 1)
    about = "A Q-Q plot with its envelope, beside a close-up of each point's gap from the line."
    return Explorer(draw, about, **controls)
