"""Add a cluster of stray rows, move it about, and see which of three lines it carries off."""

from typing import cast

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from regkit.diagnostics.values import numeric_terms
from regkit.display import number
from regkit.errors import RegkitError
from regkit.explore.frame import Explorer, stops
from regkit.models import high_breakdown as bisquare
from regkit.models.fit import Fit, require_fit, require_no_offset
from regkit.models.least_squares import lm
from regkit.models.robust import BISQUARE_K, RobustFit, huber_weights, rlm
from regkit.plot import marks
from regkit.plot.theme import GREEN, INK, ORANGE, PURPLE

PERCENTS = [0, 2, 10, 20, 30, 40, 60]
ACROSS = [-6, -3, 0, 3, 6]
ABOVE = [-16, -8, -4, 0, 4, 8, 16]
FEWEST_ROWS = 10  # with fewer, one added row is already a large share
MOST_ROWS = 200  # MM searches afresh at every move, so a larger table is sampled
CLOSE = 0.3  # scales: two lines that are typically nearer than this are hard to tell apart
WIDEST_RESIDUAL = 18  # scales: the axis of the weights has room for the furthest stop
LOOKS = {"least squares": (INK, ":"), "Huber": (PURPLE, "--"), "MM": (GREEN, "-")}


def robust_lines(fit: Fit) -> Explorer:
    """Add a cluster of stray rows to a scatter, move it, and watch least squares, Huber and MM.

    The left panel shows the three lines. The right shows the weight that each method gives to a
    residual, with a diamond where it finds the cluster. Each measures from its own line, so a line
    that has gone over to the cluster sees nothing wrong with it.

    Parameters
    ----------
    fit : Fit
        An unweighted straight line in one numeric term, from `rk.lm` or `rk.rlm`. Of more than 200
        rows, 200 are drawn at random.

    Controls
    --------
    percent
        The cluster's share of all the rows: 0, 2, 10, 20, 30, 40 or 60, as nearly as whole rows
        allow.
    across
        How far right of the predictor's mean it lies, in standard deviations: -6, -3, 0, 3 or 6.
    above
        How far above the MM line of the real rows it lies, in that fit's scales: 0, or 4, 8 or 16
        of either sign.

    Returns
    -------
    Explorer
        A live figure. Its `sentence` reads the picture, and `set` moves the controls from code.

    Examples
    --------
    >>> explorer = rk.explore.robust_lines(rk.lm("dist ~ speed", rk.load("cars")))
    >>> print(explorer.set(percent=10, across=-6, above=16).sentence.split(". ")[-1])
    Only MM is close to that line.

    Lesson
    ------
    19-robust-regression
    """
    term = _only_term(fit)
    x, y = _real_rows(fit)
    alone = cast(RobustFit, _three_fits(x, y)["MM"])
    intercept, slope = alone.coef
    scale = alone.scale
    ends = x.mean() + x.std() * np.array([ACROSS[0] - 1, ACROSS[-1] + 1])
    ends = np.array([min(ends[0], x.min()), max(ends[1], x.max())])
    x_title = marks.in_words(fit.design.table, term)
    y_title = marks.in_words(fit.design.table, fit.y.name)

    def draw(axes: list, percent: int, across: int, above: int) -> str:
        left, right = axes
        count = _cluster_size(len(x), percent)
        # The same scatter at every move, so that the cluster travels as one piece.
        scatter = np.random.default_rng(19).normal(size=(count, 2))
        new_x = x.mean() + x.std() * (across + 0.2 * scatter[:, 0])
        new_y = intercept + slope * new_x + scale * (above + 0.7 * scatter[:, 1])
        fits = _three_fits(np.r_[x, new_x], np.r_[y, new_y])

        marks.points(left, x, y)
        left.plot(new_x, new_y, "D", color=ORANGE, markersize=4, alpha=0.8)
        for name, (colour, dashes) in LOOKS.items():
            heights = fits[name].coef.iloc[0] + fits[name].coef.iloc[1] * ends
            left.plot(ends, heights, dashes, color=colour, linewidth=2)
        # The frame stays still until the cluster goes to its furthest stop.
        room = scale * max(abs(above), ABOVE[-2])
        line = intercept + slope * ends
        left.set(xlim=ends, ylim=marks.around(np.r_[y, line - room, line + room], 0.05))
        marks.titles(left, x_title, y_title, "diamonds: the added rows")
        _draw_weights(right, fits, count)

        rows = f"{len(x)} real rows"
        if len(x) < fit.n:
            rows = f"a sample of {rows}"
        if count == 0:
            return f"With {rows} and none added, the slopes are {_slopes(fits)}."
        return (
            f"With {count} added to {rows}, the slopes are {_slopes(fits)}. The real rows "
            f"alone have an MM line of slope {number(slope, 3)}. {_verdict(alone, fits)}"
        )

    return Explorer(
        draw,
        "Three lines through a scatter with a movable cluster, beside the weight that each gives.",
        percent=stops("cluster's % of the rows", PERCENTS, 10),
        across=stops("across (standard deviations)", ACROSS, 0),
        above=stops("above the line (scales)", ABOVE, 8),
    )


def _three_fits(x: np.ndarray, y: np.ndarray) -> dict[str, Fit]:
    table = pd.DataFrame({"x": x, "y": y})
    return {
        "least squares": lm("y ~ x", table),
        "Huber": rlm("y ~ x", table),
        "MM": rlm("y ~ x", table, method="MM"),
    }


def _only_term(fit: Fit) -> str:
    if not isinstance(fit, RobustFit):
        require_fit(fit)
    require_no_offset(fit)
    if fit.correlated or fit.weights is not None:
        raise RegkitError(
            "The three lines take the rows as independent and equally precise. Give a fit from "
            "rk.lm with no weights."
        )
    terms = numeric_terms(fit)
    if fit.p != 2 or len(terms) != 1 or not fit.design.formula.intercept:
        raise RegkitError(
            f"{fit.formula} is not a straight line with an intercept and one numeric term. Give a "
            'fit such as rk.lm("y ~ x", data).'
        )
    if fit.n < FEWEST_ROWS:
        raise RegkitError(
            f"{fit.n} rows are too few to tell a cluster from the rest. Give a fit to "
            f"{FEWEST_ROWS} rows or more."
        )
    return terms[0]


def _real_rows(fit: Fit) -> tuple[np.ndarray, np.ndarray]:
    x = fit.design.X[:, 1]
    y = fit.design.y
    if fit.n <= MOST_ROWS:
        return x, y
    kept = np.random.default_rng(0).choice(fit.n, MOST_ROWS, replace=False)
    if np.ptp(x[kept]) == 0:  # the predictor is nearly always one value, and a line needs two
        kept[0] = np.argmax(x != x[kept[0]])
    return x[kept], y[kept]


def _cluster_size(real_rows: int, percent: int) -> int:
    if percent == 0:
        return 0
    return max(1, round(real_rows * percent / (100 - percent)))


def _draw_weights(ax: Axes, fits: dict[str, Fit], count: int) -> None:
    """Each method's weight function, and the place on it of the last `count` rows."""
    sizes = np.linspace(0, WIDEST_RESIDUAL, 181)
    curves = {
        "least squares": np.ones_like(sizes),
        "Huber": huber_weights(sizes),
        "MM": bisquare.weights(sizes, BISQUARE_K),
    }
    for name, (colour, dashes) in LOOKS.items():
        ax.plot(sizes, curves[name], dashes, color=colour, linewidth=2, label=name)
        fit = fits[name]
        if count and isinstance(fit, RobustFit):
            size = np.median(abs(fit.residuals.iloc[-count:])) / fit.scale
            weight = np.median(fit.robustness_weights.iloc[-count:])
            ax.plot(size, weight, "D", color=colour, markersize=8, markeredgecolor=INK)
    ax.set_ylim(-0.06, 1.06)
    marks.titles(ax, "size of residual, in scales", "weight", "diamonds: the cluster's weight")
    marks.legend(ax, "center right")


def _slopes(fits: dict[str, Fit]) -> str:
    ordinary, huber, mm = (number(fit.coef.iloc[1], 3) for fit in fits.values())
    return f"{ordinary} by least squares, {huber} by Huber and {mm} by MM"


def _verdict(alone: RobustFit, fits: dict[str, Fit]) -> str:
    """Which lines run close to that of the real rows alone, where those rows lie."""
    close = []
    for name, fit in fits.items():
        gaps = fit.fitted.to_numpy()[: alone.n] - alone.fitted.to_numpy()
        if np.sqrt(np.mean(gaps**2)) < CLOSE * alone.scale:
            close.append(name)
    if len(close) == 3:
        return "All three are close to that line."
    if len(close) == 2:
        return f"Both {close[0]} and {close[1]} are close to that line."
    if len(close) == 1:
        return f"Only {close[0]} is close to that line."
    return "None of the three is close to that line."
