"""The distribution of the studentised residuals, and lineups."""

from math import ceil

import numpy as np
from matplotlib.axes import Axes
from scipy.special import betaincinv, ndtr, ndtri

from regkit.diagnostics import normality
from regkit.errors import require_choice, require_count, require_level
from regkit.models.fit import Fit, require_any_fit
from regkit.plot import marks
from regkit.plot.figures import closing_on_error
from regkit.plot.picture import Picture
from regkit.plot.residual_plots import residuals_of
from regkit.plot.theme import BLUE, GREY, MOST_IN_A_FIGURE, ORANGE, canvas, panels
from regkit.seeds import generator

LINEUP_KINDS = ("residuals", "qq", "sequence")
LINEUP_COLUMNS = 5
NORMAL_IQR = 1.34  # in standard deviations


@closing_on_error()
def qq(
    fit: Fit,
    simulations: int = 500,
    level: float = 0.95,
    seed: int | None = 0,
    names: int = 0,
    ax: Axes | None = None,
) -> Picture:
    """A Q-Q plot: the sorted studentised residuals against where normal errors would put them.

    Normal errors follow the line, mostly inside the band. A bow means skew, and an S means tails
    that are too long or too short. `rk.qq_envelope` gives the numbers. A GLM is shown by its
    randomised quantile residuals, which are normal if the model is right.

    Parameters
    ----------
    fit : Fit
        The model to check.
    simulations, level, seed
        How the band is simulated, as in `rk.qq_envelope`. With simulations=0 there is none.
    names : int
        How many of the rows with the largest residuals to name.
    ax : Axes
        A panel to draw on, from `rk.plot.panels`. By default, a new figure.

    Returns
    -------
    Picture
        The figure. `rk.plot.Picture?` says how to caption and save it.

    Examples
    --------
    >>> fit = rk.lm("prestige ~ income + education", rk.load("duncan"))
    >>> rk.plot.qq(fit, names=1).axes[0].texts[0].get_text()
    'minister'

    Lesson
    ------
    09-normality-wages
    """
    require_any_fit(fit)
    marks.require_names(names)
    if fit.not_least_squares:
        return _qq_against_normal(fit, level if simulations else None, seed, names, ax)
    count = len(normality.studentised(fit))
    figure, ax = canvas(ax)
    t = residuals_of(fit, "studentised", ax).to_numpy()
    order = np.argsort(t, kind="stable")[:count]  # rows with no residual sort last
    expected = normality.t_quantiles(count, fit.df_resid - 1)
    if simulations is not None:
        require_count("simulations", simulations, 0, normality.MOST_SIMULATIONS)
    if simulations:
        band = normality.qq_envelope(fit, simulations, level, seed)
        edges = band[["expected", "lower", "upper"]].to_numpy()[marks.spaced(expected)].T
        ax.fill_between(*edges, color=ORANGE, alpha=0.2, lw=0, label=f"{100 * level:g}% envelope")
        marks.legend(ax, "upper left")
    ax.plot(expected[[0, -1]], expected[[0, -1]], color=GREY, linewidth=1)
    # Sorted points overlap in the middle and stand alone in the tails, so they must not fade.
    spots = (np.column_stack([expected, t[order]]) * 100).round()
    _, distinct = np.unique(spots, axis=0, return_index=True)
    marks.points(ax, expected[distinct], t[order][distinct], alpha=0.8)
    if names:
        ax.margins(y=0.12)  # the largest is at the very top, with neighbours beside it
    marks.name_points(ax, expected, t[order], fit.rows.names[order], marks.largest(t[order], names))
    marks.titles(ax, "expected t quantile", "studentised residual")
    return figure


def _qq_against_normal(
    fit: Fit, level: float | None, seed: int | None, names: int, ax: Axes | None
) -> Picture:
    """The kth of n sorted uniforms is a beta variable, so this band needs no simulation."""
    residuals = fit.normal_residuals(seed)
    count = int(residuals.notna().sum())
    order = np.argsort(residuals.to_numpy(), kind="stable")[:count]
    values = residuals.to_numpy()[order]
    ranks = np.arange(1, count + 1)
    expected = ndtri((ranks - 0.5) / count)
    figure, ax = canvas(ax)
    if level is not None:
        require_level(level)
        k = ranks[marks.spaced(expected)]
        edges = [ndtri(betaincinv(k, count + 1 - k, (1 + s * level) / 2)) for s in (-1, 1)]
        label = f"{100 * level:g}% envelope"
        ax.fill_between(expected[k - 1], *edges, color=ORANGE, alpha=0.2, lw=0, label=label)
        marks.legend(ax, "upper left")
    ax.plot(expected[[0, -1]], expected[[0, -1]], color=GREY, linewidth=1)
    marks.points(ax, expected, values, alpha=0.8)
    marks.name_points(ax, expected, values, fit.rows.names[order], marks.largest(values, names))
    marks.titles(ax, "expected normal quantile", str(residuals.name))
    return figure


@closing_on_error()
def density(fit: Fit, ax: Axes | None = None) -> Picture:
    """A smoothed histogram of the studentised residuals, beside the curve that normal errors give.

    It shows skew, or a second hump, plainly. For the tails, `rk.plot.qq` is better.

    Parameters
    ----------
    fit : Fit
        The model to check.
    ax : Axes
        A panel to draw on, from `rk.plot.panels`. By default, a new figure.

    Returns
    -------
    Picture
        The figure. `rk.plot.Picture?` says how to caption and save it.

    Examples
    --------
    >>> rk.plot.density(rk.lm("dist ~ speed", rk.load("cars"))).description
    'A plot of density against studentised residual.'

    Lesson
    ------
    09-normality-wages
    """
    from scipy import stats

    t = normality.studentised(fit)
    figure, ax = canvas(ax)
    residuals_of(fit, "studentised", ax)  # for its footnote on rows that have none
    grid = np.linspace(min(t.min() - 1, -4), max(t.max() + 1, 4), 300)
    counts, edges = np.histogram(t, bins=1_000)
    scale = min(t.std(), stats.iqr(t) / NORMAL_IQR) or t.std()
    width = 0.9 * scale * len(t) ** -0.2  # Silverman's rule
    centres = (edges[1:] + edges[:-1]) / 2  # a normal hump for each fine bin, not for each row
    height = stats.norm.pdf(grid[:, None], centres, width) @ counts / len(t)
    ax.fill_between(grid, height, color=BLUE, alpha=0.15, linewidth=0)
    ax.plot(grid, height, color=BLUE, linewidth=2, label="residuals")
    ax.plot(grid, stats.t.pdf(grid, fit.df_resid - 1), "--", color=ORANGE, label="if normal")
    ax.set_ylim(bottom=0)
    marks.legend(ax, "upper right")
    marks.titles(ax, "studentised residual", "density")
    return figure


@closing_on_error()
def ecdf(fit: Fit, level: float = 0.95, ax: Axes | None = None) -> Picture:
    """The gap between the studentised residuals' step function and the normal CDF.

    The largest gap is the D of `rk.ks_test`. A curve that leaves the shaded band is evidence that
    the errors are not normal.

    Parameters
    ----------
    fit : Fit
        The model to check.
    level : float
        The least chance that a normal sample stays wholly inside the band, by the DKW bound.
    ax : Axes
        A panel to draw on, from `rk.plot.panels`. By default, a new figure.

    Returns
    -------
    Picture
        The figure. `rk.plot.Picture?` says how to caption and save it.

    Examples
    --------
    >>> rk.plot.ecdf(rk.lm("dist ~ speed", rk.load("cars"))).description
    'A plot of observed minus normal CDF against studentised residual.'

    Lesson
    ------
    09-normality-wages
    """
    t = np.sort(normality.studentised(fit))
    figure, ax = canvas(ax)
    residuals_of(fit, "studentised", ax)  # for its footnote on rows that have none
    # Each residual is drawn twice: at the foot of its step, and at the top.
    steps = np.repeat(np.arange(len(t) + 1), 2)[1:-1] / len(t)
    bound = normality.dkw_bound(len(t), level)
    marks.zero_line(ax)
    ax.axhspan(-bound, bound, color=ORANGE, alpha=0.15, lw=0, label=f"{100 * level:g}% DKW bound")
    ax.plot(np.repeat(t, 2), steps - ndtr(np.repeat(t, 2)), color=BLUE, linewidth=1.3)
    marks.legend(ax, "upper right")
    marks.titles(ax, "studentised residual", "observed minus normal CDF")
    return figure


def lineup_answer(count: int = 10, seed: int = 0) -> int:
    """Which panel of `rk.plot.lineup` holds the real residuals? Make your guess first.

    Parameters
    ----------
    count, seed : int
        The same as you gave to `rk.plot.lineup`.

    Returns
    -------
    int
        The number above that panel, counting from 1.

    Examples
    --------
    >>> rk.plot.lineup_answer(count=10, seed=3)
    9

    Lesson
    ------
    02-reading-residual-plots
    """
    require_count("count", count, 1, MOST_IN_A_FIGURE)
    return int(generator(seed).integers(count)) + 1


def draw_lineup(axes: list[Axes], fit: Fit, kind: str, seed: int) -> None:
    require_choice("kind", kind, LINEUP_KINDS)
    rows = list(normality.null_residuals(fit, len(axes) - 1, seed))
    rows.insert(lineup_answer(len(axes), seed) - 1, fit.rstudent.to_numpy())
    reach = 1.08 * np.nanmax(np.abs(rows))
    size = 3 if fit.n < 300 else 1.5
    fitted = fit.fitted.to_numpy()
    expected = normality.t_quantiles(fit.n, fit.df_resid - 1)
    for place, (ax, t) in enumerate(zip(axes, rows, strict=True), start=1):
        if kind == "qq":
            ax.plot(expected[[0, -1]], expected[[0, -1]], color=GREY, lw=0.8)
            marks.points(ax, expected, np.sort(t), markersize=size)
        elif kind == "sequence":
            ax.plot([0, fit.n - 1], [0, 0], color=GREY, lw=0.8)
            ax.plot(t[fit.rows.timeline().order], color=BLUE, linewidth=0.8)
        else:
            ax.plot([fitted.min(), fitted.max()], [0, 0], color=GREY, lw=0.8)
            marks.points(ax, fitted, t, markersize=size)
        ax.set(xticks=[], yticks=[], ylim=(-reach, reach))
        marks.titles(ax, title=str(place))


@closing_on_error()
def lineup(fit: Fit, kind: str = "residuals", count: int = 10, seed: int = 0) -> Picture:
    """Hide the real residual plot among plots simulated from the fitted model.

    If you can pick it out, its pattern is more than chance would usually make: with 10 panels, a
    blind guess is right one time in 10. `rk.plot.lineup_answer` tells which it was.

    Parameters
    ----------
    fit : Fit
        The model to check.
    kind : str
        "residuals" against the fitted values, "qq", or "sequence" for time order.
    count : int
        The number of panels, from 2 to 20.
    seed : int
        Change it for new decoys and a new hiding place.

    Returns
    -------
    Picture
        The figure. `rk.plot.Picture?` says how to caption and save it.

    Examples
    --------
    >>> fit = rk.lm("demand ~ usage", rk.load("electric"))
    >>> len(rk.plot.lineup(fit, count=5, seed=3).axes)
    5

    Lesson
    ------
    02-reading-residual-plots
    """
    require_count("count", count, 2, 20)
    rows = ceil(count / LINEUP_COLUMNS)
    figure, axes = panels(count, columns=min(count, LINEUP_COLUMNS), height=1.65 * rows)
    draw_lineup(axes, fit, kind, seed)
    return figure
