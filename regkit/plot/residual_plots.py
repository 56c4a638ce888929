"""Residuals against fitted values, terms and time."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from regkit.diagnostics import independence
from regkit.diagnostics.curvature import curvature_test
from regkit.diagnostics.values import is_numeric, values_of
from regkit.display import p_equals
from regkit.errors import name_rows, require_choice
from regkit.models.fit import Fit, require_any_fit
from regkit.plot import marks
from regkit.plot.figures import closing_on_error
from regkit.plot.picture import Picture
from regkit.plot.theme import BLUE, GREY, canvas, panels

KINDS = {
    "studentised": "rstudent",
    "standardised": "rstandard",
    "raw": "residuals",
    "whitened": "whitened_residuals",
}
MOST_MARKED = 300  # rows of a sequence; more markers would hide the line


def residuals_of(fit: Fit, kind: str, ax: Axes) -> pd.Series:
    """Residuals of one kind. The plot says so when some rows have none."""
    require_any_fit(fit)
    fit.require_noise()
    require_choice("kind", kind, KINDS)
    values = getattr(fit, KINDS[kind])
    lacking = ~np.isfinite(values.to_numpy())
    if lacking.any():
        why = "leverage 1" if values.isna().any() else "infinite residual"
        marks.footnote(ax, f"Not shown ({why}): {name_rows(fit.rows.names[lacking])}")
    return values.where(~lacking)


def title_along(ax: Axes, fit: Fit, values: pd.Series) -> None:
    """Title the x axis for values from `values_of`."""
    if values.name == "fitted" and values.equals(fit.fitted):
        marks.titles(ax, f"fitted {fit.design.formula.response.label}")
    else:
        marks.x_title(ax, fit.design.table, values.name)


@closing_on_error()
def residuals(
    fit: Fit,
    against: Any = None,
    kind: str = "studentised",
    smooth: bool = True,
    names: int = 2,
    ax: Axes | None = None,
) -> Picture:
    """Plot the residuals against the fitted values, or against anything else.

    A sound model leaves a level band with no pattern. A curve means that the mean has the wrong
    shape, and a funnel that the variance changes.

    Parameters
    ----------
    fit : Fit
        The model to check.
    against : str or values
        A column, whether or not it is in the model; a term such as "log(x)"; or a value for each
        row. By default, the fitted values.
    kind : str
        "studentised", "standardised", "raw" or "whitened". These are the fit's `rstudent`,
        `rstandard`, `residuals` and `whitened_residuals`.
    smooth : bool
        Add the curve of `rk.smooth`.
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
    >>> picture = rk.plot.residuals(fit, against="income")
    >>> [name.get_text() for name in picture.axes[0].texts]
    ['minister', 'reporter']

    Lesson
    ------
    02-reading-residual-plots
    """
    marks.require_names(names)
    figure, ax = canvas(ax)
    y = residuals_of(fit, kind, ax)
    values = values_of(fit, against)
    x = marks.positions(ax, values)
    marks.zero_line(ax)
    marks.points(ax, x, y)
    if smooth and is_numeric(values):
        marks.trend(ax, x, y)
    if names:
        marks.name_points(ax, x, y, fit.rows.names, marks.largest(y, names))
    title_along(ax, fit, values)
    marks.titles(ax, y=str(y.name))
    return figure


@closing_on_error()
def curvature(fit: Fit, term: str | None = None, ax: Axes | None = None) -> Picture:
    """The residuals against each numeric term and the fitted values, with their best quadratic.

    A flat curve means that a straight line will do. Each heading has the p of `rk.curvature_test`,
    with no Bonferroni correction.

    Parameters
    ----------
    fit : Fit
        The model to check.
    term : str
        One numeric term, or "fitted", for a single panel. By default, all of them.
    ax : Axes
        A panel to draw one term on. With no `term`, it gets the fitted values.

    Returns
    -------
    Picture
        The figure. `rk.plot.Picture?` says how to caption and save it.

    Examples
    --------
    >>> picture = rk.plot.curvature(rk.lm("Volume ~ Girth + Height", rk.load("trees")))
    >>> [ax.get_title("left") for ax in picture.axes]
    ['Girth: p < 0.0001', 'Height: p = 0.075', 'Tukey: p < 0.0001']

    Lesson
    ------
    03-curvature-fuel
    """
    p = curvature_test(fit)["p"]
    whole = "fitted values" if "fitted" in p.index else "fitted"  # a column may have that name
    p = p.set_axis([*p.index[:-1], whole])
    if term is None and ax is None:
        figure, axes = panels(len(p))
        for name, panel in zip(p.index, np.atleast_1d(axes), strict=True):
            curvature(fit, name, panel)
        return figure
    if term is None:
        term = whole
    require_choice("term", term, p.index)
    figure, ax = canvas(ax)
    kind = "raw" if fit.weights is None else "whitened"
    along: Any = None if term == whole else term
    if term == whole and fit.design.formula.offsets:
        along = (fit.fitted - fit.design.offset).rename("fitted, less the offset")
    residuals(fit, along, kind, smooth=False, names=1, ax=ax)
    x, y = np.array(ax.lines[-1].get_data())  # the points just drawn
    marks.quadratic(ax, x, y)
    verdict = "" if np.isnan(p[term]) else f": {p_equals(p[term])}"
    marks.titles(ax, title=("Tukey" if term == whole else term) + verdict)
    return figure


@closing_on_error()
def sequence(fit: Fit, time: Any = None, kind: str = "whitened", ax: Axes | None = None) -> Picture:
    """The residuals joined up in time order.

    Independent errors cross zero often. Long runs on one side suggest positive autocorrelation, or
    a trend that the model has missed.

    Parameters
    ----------
    fit : Fit
        The model to check.
    time : str, values or False
        A column, or a value for each row, to put along the axis. False takes the rows as they
        stand. By default, the time order that `rk.durbin_watson` explains.
    kind : str
        The kind of residual, as in `rk.plot.residuals`. After `rk.ar1`, "raw" ones still wander,
        and "whitened" ones should not.
    ax : Axes
        A panel to draw on, from `rk.plot.panels`. By default, a new figure.

    Returns
    -------
    Picture
        The figure. `rk.plot.Picture?` says how to caption and save it.

    Examples
    --------
    >>> rk.plot.sequence(rk.lm("divorce ~ femlab", rk.load("divusa"))).description
    'A plot of residual against year.'

    Lesson
    ------
    14-correlated-errors-divorce
    """
    figure, ax = canvas(ax)
    y = residuals_of(fit, kind, ax)
    table = fit.design.table
    names_index = isinstance(time, str) and time == table.index.name and time not in table
    if time is None or isinstance(time, bool) or names_index:
        timeline = fit.rows.timeline(time)
        time = timeline.column
    if time is None:  # there is an order, but no column to put on the axis
        order = timeline.order
        x = np.arange(1, fit.n + 1)
        marks.titles(
            ax, f"position in order of {timeline.name}" if timeline.name else "position in sequence"
        )
    else:
        values = values_of(fit, time)
        x = marks.positions(ax, values)
        order = np.argsort(x, kind="stable")
        x = x[order]
        title_along(ax, fit, values)
    marks.zero_line(ax)
    if fit.n <= MOST_MARKED:
        ax.plot(x, y.to_numpy()[order], color=BLUE, marker="o", markersize=3.5, linewidth=1)
    else:
        ax.plot(x, y.to_numpy()[order], color=BLUE, linewidth=0.4)
    title = str(y.name)
    if kind == "whitened" and not fit.errors_are_added:
        title = "Pearson residual"
    elif kind == "whitened" and fit.weights is None and not fit.correlated:
        title = "residual"
    marks.titles(ax, y=title)
    return figure


@closing_on_error()
def acf(source: Any, lags: int | None = None, ax: Axes | None = None, time: Any = None) -> Picture:
    """Draw the autocorrelations of `rk.acf`, as a spike for each lag.

    With independent errors, about 19 spikes in 20 stay within the dashed lines.

    Parameters
    ----------
    source, lags
        A fit or a series, and the largest lag, as in `rk.acf`.
    ax : Axes
        A panel to draw on, from `rk.plot.panels`. By default, a new figure.
    time : str, numbers, dates or False
        For a fit, what puts its rows in order. `rk.durbin_watson` explains it.

    Returns
    -------
    Picture
        The figure. `rk.plot.Picture?` says how to caption and save it.

    Examples
    --------
    >>> rk.plot.acf(rk.lm("divorce ~ year", rk.load("divusa")), lags=10).description
    'A plot of autocorrelation against lag.'

    Lesson
    ------
    14-correlated-errors-divorce
    """
    return _spikes(independence.acf(source, lags, time), source, "autocorrelation", ax)


@closing_on_error()
def pacf(source: Any, lags: int | None = None, ax: Axes | None = None, time: Any = None) -> Picture:
    """Draw the partial autocorrelations of `rk.pacf`, as a spike for each lag.

    AR(1) errors give one spike well beyond the dashed lines, at lag 1.

    Parameters
    ----------
    source, lags
        A fit or a series, and the largest lag, as in `rk.acf`.
    ax : Axes
        A panel to draw on, from `rk.plot.panels`. By default, a new figure.
    time : str, numbers, dates or False
        For a fit, what puts its rows in order. `rk.durbin_watson` explains it.

    Returns
    -------
    Picture
        The figure. `rk.plot.Picture?` says how to caption and save it.

    Examples
    --------
    >>> rk.plot.pacf(rk.lm("divorce ~ year", rk.load("divusa")), lags=10).description
    'A plot of partial autocorrelation against lag.'

    Lesson
    ------
    14-correlated-errors-divorce
    """
    return _spikes(independence.pacf(source, lags, time), source, "partial autocorrelation", ax)


def _spikes(values: pd.Series, source: Any, title: str, ax: Axes | None) -> Picture:
    figure, ax = canvas(ax)
    n = source.n if hasattr(source, "predict") else len(source)
    noise = 1.96 / np.sqrt(n)  # with no autocorrelation, each is about normal with variance 1/n
    marks.zero_line(ax)
    for bound in (-noise, noise):
        ax.axhline(bound, color=GREY, linestyle="--", linewidth=1)
    ax.vlines(values.index, 0, values, color=BLUE, linewidth=2)
    marks.points(ax, values.index, values, alpha=1, markersize=4)
    ax.set_ylim(min(-0.5, values.min() - 0.1, -noise - 0.1), 1.05)
    ax.locator_params(axis="x", integer=True)
    marks.titles(ax, "lag", title)
    return figure
