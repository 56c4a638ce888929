"""Likelihood profiles of a transformation."""

import numpy as np
from matplotlib.axes import Axes

from regkit.errors import require_choice
from regkit.models.fit import Fit
from regkit.plot import marks
from regkit.plot.figures import closing_on_error
from regkit.plot.picture import Picture
from regkit.plot.theme import BLUE, GREY, ORANGE, canvas
from regkit.remedies import power


@closing_on_error()
def boxcox(source: Fit | power.BoxCox, view: str = "likelihood", ax: Axes | None = None) -> Picture:
    """The Box-Cox "likelihood" profile, or the scaled "rss", with the interval shaded."""
    require_choice("view", view, ["likelihood", "rss"])
    result = source if isinstance(source, power.BoxCox) else power.boxcox(source)
    figure, ax = canvas(ax)
    if view == "likelihood":
        low, high = result.interval
        ends = result.profile["power"].iloc[[0, -1]]
        reach = max(2 * (high - low), 0.15)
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
    """The likelihood profile of log(y + a), with the interval shaded."""
    result = source if isinstance(source, power.Profile) else power.log_shift(source)
    figure, ax = canvas(ax)
    (low, high), shifts = result.interval, result.profile["shift"].to_numpy()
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
