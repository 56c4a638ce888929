"""Which rows and which terms a model rests on."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from regkit.diagnostics import influence as measures
from regkit.errors import RegkitError
from regkit.models.fit import Fit
from regkit.plot import marks
from regkit.plot.figures import closing_on_error
from regkit.plot.picture import Picture
from regkit.plot.residual_plots import residuals_of
from regkit.plot.theme import BLUE, GREY, ORANGE, canvas
from regkit.remedies.subsets import Subsets

MOST_RINGS = 12  # the rest would be too small to see
FULL_RING = 0.25  # the Cook's distance of a full-size ring, so that harmless rows get small ones
TALLEST = 4  # times the least prediction error; a taller axis would flatten the dip


@closing_on_error()
def influence(fit: Fit, names: int = 3, ax: Axes | None = None) -> Picture:
    """Which rows pull the fit? Studentised residual against leverage.

    A row needs both a large residual and high leverage to move the fit much, so look at the corners
    on the right. The 12 largest Cook's distances have rings, whose areas show them. Dashed lines
    mark ±2, and twice the mean leverage.

    Parameters
    ----------
    fit : Fit
        The model to check. With correlated errors, all three measures are for leaving a row out of
        the data, so the axes differ from `fit.rstudent` and `fit.leverage`.
    names : int
        How many of the largest Cook's distances to name. Unless it is 0, the highest leverage is
        named too.
    ax : Axes
        A panel to draw on, from `rk.plot.panels`. By default, a new figure.

    Returns
    -------
    Picture
        The figure. `rk.plot.Picture?` says how to caption and save it.

    Examples
    --------
    >>> fit = rk.lm("prestige ~ income + education", rk.load("duncan"))
    >>> [name.get_text() for name in rk.plot.influence(fit, names=1).axes[0].texts]
    ['minister', 'RR.engineer']

    Lesson
    ------
    15-outliers-and-influence
    """
    marks.require_names(names)
    figure, ax = canvas(ax)
    t = residuals_of(fit, "studentised", ax).to_numpy()
    if fit.correlated:  # show what leaving out a real row does
        t = np.where(np.isnan(t), np.nan, fit.working.deletion.studentised)
    h = fit.working.deletion.leverage
    cook = fit.cooks_distance.fillna(0).to_numpy()
    marks.zero_line(ax)
    guide: Any = {"color": GREY, "linestyle": "--", "linewidth": 0.8, "zorder": 0}
    ax.axhline(2, **guide)
    ax.axhline(-2, **guide)
    ax.axvline(2 * fit.p / fit.n, **guide)
    marks.points(ax, h, t)
    ringed = marks.largest(cook, MOST_RINGS)
    area = 600 * cook[ringed] / max(cook.max(), FULL_RING)
    ax.scatter(h[ringed], t[ringed], area, facecolors="none", edgecolors=ORANGE)
    if names:
        notable = dict.fromkeys([*marks.largest(cook, names), *marks.largest(h, 1)])
        marks.name_points(ax, h, t, fit.rows.names, notable, gap=3 + area.max() ** 0.5 / 2)
    ax.margins(0.1, 0.17)
    marks.titles(
        ax, "leverage", "studentised residual", f"rings: Cook's distance, up to {cook.max():.2g}"
    )
    return figure


@closing_on_error()
def vif(fit: Fit, ax: Axes | None = None) -> Picture:
    """How many times wider each term's interval is than it would be with no overlap.

    Each bar is the square root of `rk.vif`, or its 1/(2d)th power for a term of d columns. The
    dashed line at 1 means no overlap.

    Parameters
    ----------
    fit : Fit
        A model with an intercept.
    ax : Axes
        A panel to draw on, from `rk.plot.panels`. By default, a new figure.

    Returns
    -------
    Picture
        The figure. `rk.plot.Picture?` says how to caption and save it.

    Examples
    --------
    >>> picture = rk.plot.vif(rk.lm("sr ~ pop15 + pop75 + ddpi", rk.load("savings")))
    >>> [round(float(bar.get_width()), 1) for bar in picture.axes[0].patches]
    [2.4, 2.4, 1.0]

    Lesson
    ------
    15-outliers-and-influence
    """
    inflation = measures.vif(fit)
    widths = np.array([span.stop - span.start for span in fit.design.slices.values()])
    widening = inflation ** (0.5 / widths)
    figure, ax = canvas(ax)
    ax.barh(range(len(widening)), widening, color=BLUE, height=0.6)
    ax.set_yticks(range(len(widening)), [marks.plain(name[:24]) for name in widening.index])
    ax.axvline(1, color=GREY, linestyle="--", linewidth=1)
    ax.invert_yaxis()
    marks.titles(ax, "standard error, times its size with no overlap (√VIF)")
    return figure


@closing_on_error()
def selection(result: Fit | Subsets, ax: Axes | None = None) -> Picture:
    """The criterion at each move of `rk.step`, or at each size in `rk.best_subsets`.

    Lower is better, and a diamond marks the model chosen. Where the curve is nearly flat, the data
    cannot tell those models apart.

    Parameters
    ----------
    result : Fit or Subsets
        What `rk.step` or `rk.best_subsets` returned.
    ax : Axes
        A panel to draw on, from `rk.plot.panels`. By default, a new figure.

    Returns
    -------
    Picture
        The figure. `rk.plot.Picture?` says how to caption and save it.

    Examples
    --------
    >>> result = rk.best_subsets(rk.lm("lpsa ~ .", rk.load("prostate")), "bic")
    >>> rk.plot.selection(result).description
    'A plot of BIC against columns besides the intercept.'

    Lesson
    ------
    17-model-selection
    """
    if isinstance(result, Subsets):
        values = result.table[result.criterion]
        title = "columns besides the intercept"
    elif isinstance(result, Fit) and result.path is not None:
        values = result.path.iloc[:, -1]
        title = "step"
    else:
        raise RegkitError("This plot needs the result of rk.step or rk.best_subsets.")
    figure, ax = canvas(ax)
    ax.plot(values.index, values.replace(np.inf, np.nan), "o-", color=BLUE, markersize=4)
    ax.plot(values.idxmin(), values.min(), "D", color=ORANGE, markersize=8, label="chosen")
    ax.locator_params(axis="x", integer=True)
    if values.name in ("cv", "press") and values.max() > TALLEST * values.min():
        ax.set_ylim(0.8 * values.min(), TALLEST * values.min())
    score = "cross-validation error" if values.name == "cv" else str(values.name).upper()
    marks.titles(ax, title, score, "diamond: the model chosen")
    return figure
