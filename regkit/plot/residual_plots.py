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
    """Residuals against the fitted values, or `against` a column, term or Series.

    `kind` is "studentised", "standardised", "raw" or "whitened". The `names` largest are named.
    """
    figure, ax = canvas(ax)
    y, values = residuals_of(fit, kind, ax), values_of(fit, against)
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
    """Residuals with their best quadratic: a panel per numeric term and one for the fitted values.

    Give `term` (or "fitted") for a single panel.
    """
    p = curvature_test(fit)["p"]
    whole = "fitted values" if "fitted" in p.index else "fitted"  # a column may have that name
    p = p.set_axis([*p.index[:-1], whole])
    if term is None and ax is None:
        figure, axes = panels(len(p))
        for name, panel in zip(p.index, np.atleast_1d(axes), strict=True):
            curvature(fit, name, panel)
        return figure
    term = term or whole
    require_choice("term", term, p.index)
    figure, ax = canvas(ax)
    kind = "raw" if fit.weights is None else "whitened"
    residuals(fit, None if term == whole else term, kind, False, 1, ax)
    marks.quadratic(ax, *np.array(ax.lines[-1].get_data()))
    verdict = "" if np.isnan(p[term]) else f": {p_equals(p[term])}"
    marks.titles(ax, title=("Tukey" if term == whole else term) + verdict)
    return figure


@closing_on_error()
def sequence(fit: Fit, time: Any = None, kind: str = "whitened", ax: Axes | None = None) -> Picture:
    """Residuals joined in order: of `time` if given, otherwise of the fit's own time or rows."""
    figure, ax = canvas(ax)
    y = residuals_of(fit, kind, ax)
    timeline = fit.rows.timeline(False if time is False else None)
    if time is None or time is False:
        time = timeline.column
    if time is None:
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
    small = fit.n <= 300
    look = {"marker": "o" if small else "", "markersize": 3.5, "linewidth": 1 if small else 0.4}
    ax.plot(x, y.to_numpy()[order], color=BLUE, **look)  # type: ignore[arg-type]
    unweighted = kind == "whitened" and fit.weights is None and not fit.correlated
    marks.titles(ax, y="residual" if unweighted else str(y.name))
    return figure


@closing_on_error()
def acf(source: Any, lags: int | None = None, ax: Axes | None = None, time: Any = None) -> Picture:
    """Autocorrelations. Independent errors stay within the dashed lines 19 times in 20."""
    return _spikes(independence.acf(source, lags, time), source, "autocorrelation", ax)


@closing_on_error()
def pacf(source: Any, lags: int | None = None, ax: Axes | None = None, time: Any = None) -> Picture:
    """Partial autocorrelations. AR(1) errors give one spike, at lag 1."""
    return _spikes(independence.pacf(source, lags, time), source, "partial autocorrelation", ax)


def _spikes(values: pd.Series, source: Any, title: str, ax: Axes | None) -> Picture:
    figure, ax = canvas(ax)
    noise = 1.96 / np.sqrt(source.n if isinstance(source, Fit) else len(source))
    marks.zero_line(ax)
    for bound in (-noise, noise):
        ax.axhline(bound, color=GREY, linestyle="--", linewidth=1)
    ax.vlines(values.index, 0, values, color=BLUE, linewidth=2)
    marks.points(ax, values.index, values, alpha=1, markersize=4)
    ax.set_ylim(min(-0.5, values.min() - 0.1, -noise - 0.1), 1.05)
    ax.locator_params(axis="x", integer=True)
    marks.titles(ax, "lag", title)
    return figure
