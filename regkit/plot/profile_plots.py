"""Likelihood profiles of a transformation."""

import numpy as np
from matplotlib.axes import Axes

from regkit.errors import RegkitError, require_choice
from regkit.models.fit import Fit
from regkit.plot import marks
from regkit.plot.figures import closing_on_error
from regkit.plot.picture import Picture
from regkit.plot.theme import BLUE, GREY, ORANGE, canvas
from regkit.remedies import power


@closing_on_error()
def boxcox(source: Fit | power.BoxCox, view: str = "likelihood", ax: Axes | None = None) -> Picture:
    """How well each power of the response fits, with the best marked and its interval shaded.

    The interval holds the powers whose curve is on the better side of the dashed line.

    Parameters
    ----------
    source : Fit or BoxCox
        A fit, or what `rk.boxcox` returned if you want your own powers or level.
    view : str
        "likelihood", where higher is better, or "rss" for the scaled RSS, where lower is better.
    ax : Axes
        A panel to draw on, from `rk.plot.panels`. By default, a new figure.

    Returns
    -------
    Picture
        The figure. `rk.plot.Picture?` says how to caption and save it.

    Examples
    --------
    >>> picture = rk.plot.boxcox(rk.lm("demand ~ usage", rk.load("electric")))
    >>> picture.axes[0].get_title("left")
    'best 0.552; shaded: 95% interval'

    Lesson
    ------
    06-box-cox-savings
    """
    require_choice("view", view, ["likelihood", "rss"])
    if type(source) is power.Profile:
        raise RegkitError("This is the result of rk.log_shift. Draw it with rk.plot.log_shift.")
    result = source if isinstance(source, power.BoxCox) else power.boxcox(source)
    figure, ax = canvas(ax)
    if view == "likelihood":
        low, high = result.interval
        ends = result.profile["power"].iloc[[0, -1]]
        reach = max(2 * (high - low), 0.15)  # show the peak, with some of the slope on each side
        grid = np.linspace(max(low - reach, ends.min()), min(high + reach, ends.max()), 80)
        _profile(ax, result, grid)
    else:
        rss = result.rss_view
        ax.plot(result.profile["power"], result.profile["rss"], color=BLUE, linewidth=2)
        _mark(ax, (rss.power, rss.least), rss.cutoff, rss.interval, "powers under the cut-off")
        marks.titles(ax, y="scaled residual sum of squares")
    marks.titles(ax, "power λ")
    return figure


@closing_on_error()
def log_shift(source: Fit | power.Profile, ax: Axes | None = None) -> Picture:
    """The likelihood of each shift a in log(y + a), with the best marked and its interval shaded.

    The interval holds the shifts whose curve is above the dashed line.

    Parameters
    ----------
    source : Fit or Profile
        A fit, or what `rk.log_shift` returned if you want your own shifts or level.
    ax : Axes
        A panel to draw on, from `rk.plot.panels`. By default, a new figure.

    Returns
    -------
    Picture
        The figure. `rk.plot.Picture?` says how to caption and save it.

    Examples
    --------
    >>> picture = rk.plot.log_shift(rk.lm("dist ~ speed", rk.load("cars")))
    >>> picture.axes[0].get_title("left")
    'best 17.7; shaded: 95% interval'

    Lesson
    ------
    06-box-cox-savings
    """
    if isinstance(source, power.BoxCox):
        raise RegkitError("This is the result of rk.boxcox. Draw it with rk.plot.boxcox.")
    result = source if isinstance(source, power.Profile) else power.log_shift(source)
    figure, ax = canvas(ax)
    low, high = result.interval
    shifts = result.profile["shift"].to_numpy()
    # Stop one width of the interval beyond it: the long flat tail would squeeze the peak.
    _profile(ax, result, np.union1d(shifts[shifts <= 2 * high - low], [result.estimate, high]))
    marks.titles(ax, "shift a in log(y + a)")
    return figure


def _profile(ax: Axes, result: power.Profile, grid: np.ndarray) -> None:
    ax.plot(grid, [result.loglik(value) for value in grid], color=BLUE, linewidth=2)
    best = result.estimate, result.loglik(result.estimate)
    _mark(ax, best, result.cutoff, result.interval, f"{100 * result.level:g}% interval")
    marks.titles(ax, y="log-likelihood")


def _mark(
    ax: Axes, best: tuple[float, float], cutoff: float, interval: tuple[float, float], label: str
) -> None:
    ax.axhline(cutoff, color=GREY, linestyle="--", linewidth=1)
    ax.axvspan(*interval, color=ORANGE, alpha=0.13, linewidth=0)
    ax.plot(*best, "o", color=ORANGE)
    marks.titles(ax, title=f"best {best[0]:.3g}; shaded: {label}")
