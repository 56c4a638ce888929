"""The data themselves, and a fitted curve with its band."""

import ast
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from regkit.diagnostics.values import is_numeric, numeric_predictors, values_of
from regkit.errors import RegkitError, read_numbers, require_choice
from regkit.formula.design import complete_rows, evaluate
from regkit.models.fit import Fit, require_any_fit
from regkit.models.least_squares import read_model
from regkit.models.predict import require_interval
from regkit.plot import marks
from regkit.plot.figures import closing_on_error
from regkit.plot.picture import Picture
from regkit.plot.theme import ORANGE, canvas


@closing_on_error()
def scatter(
    formula: str, data: pd.DataFrame, smooth: bool = False, ax: Axes | None = None
) -> Picture:
    """Plot one column against another, before any model is fitted.

    Parameters
    ----------
    formula : str
        "y ~ x". Either side may be transformed, as in "log(y) ~ sqrt(x)", and x may be a factor.
    data : DataFrame
        The table that holds those columns. Rows with a missing value are left out.
    smooth : bool
        Add the curve of `rk.smooth`, if x is numeric.
    ax : Axes
        A panel to draw on, from `rk.plot.panels`. By default, a new figure.

    Returns
    -------
    Picture
        The figure. `rk.plot.Picture?` says how to caption and save it.

    Examples
    --------
    >>> rk.plot.scatter("log(Volume) ~ log(Girth)", rk.load("trees"), smooth=True).description
    'A plot of log(Volume) against log(Girth).'

    Lesson
    ------
    01-least-squares
    """
    parsed, evaluator = read_model(formula, data)
    if len(parsed.variables) != 1:
        raise RegkitError('A scatter plot takes one predictor, as in "y ~ x".')
    pair = [parsed.variables[0], parsed.response]
    rows = complete_rows(evaluator, pair)
    x, y = (evaluate(evaluator, expression, rows) for expression in pair)
    if x.ndim > 1 or y.ndim > 1 or not is_numeric(pd.Series(y)):
        raise RegkitError("A scatter plot needs one column on each side, and a numeric response.")
    figure, ax = canvas(ax)
    marks.points(ax, marks.positions(ax, pd.Series(x)), y)
    if smooth and is_numeric(pd.Series(x)):
        marks.trend(ax, x, y)
    marks.x_title(ax, evaluator.data, pair[0].label)
    marks.titles(ax, y=marks.in_words(evaluator.data, pair[1].label))
    return figure


def typical_rows(fit: Fit, x: str, values: Any) -> pd.DataFrame:
    """New rows in which x takes the given values, and all else its median or commonest value."""
    data = fit.data
    numeric = numeric_predictors(fit)
    for offset in fit.design.formula.offsets:
        numeric += [name for name in offset.columns if is_numeric(data[name])]
    grid = data.iloc[np.zeros(len(values), dtype=int)].reset_index(drop=True)
    for name in fit.design.formula.predictors:
        typical = values_of(fit, name).median() if name in numeric else data[name].mode().iloc[0]
        grid[name] = typical
    if fit.weights is not None and fit.weight_rule:  # it may read other columns
        for name in set(data.select_dtypes("number")) - set(fit.design.formula.predictors):
            grid[name] = data[name].median()
    grid[x] = values
    return grid


def choose_predictor(fit: Fit, x: str | None) -> str:
    choices = numeric_predictors(fit)
    if not choices:
        raise RegkitError(f"{fit.formula} has no numeric predictor to draw a curve along.")
    if x is None:
        return choices[0]
    require_choice("x", x, choices)
    return x


def _read_limits(limits: Any) -> np.ndarray:
    ends = read_numbers("limits", limits)
    if ends.shape != (2,) or not np.isfinite(ends).all():
        raise RegkitError("limits takes the two ends of the curve, as in limits=(0, 100).")
    return ends


@closing_on_error()
def fitted(
    fit: Fit,
    x: str | None = None,
    interval: str | None = None,
    level: float = 0.95,
    original_scale: bool = False,
    limits: tuple[float, float] | None = None,
    names: int = 0,
    ax: Axes | None = None,
) -> Picture:
    """The data and the fitted curve along one predictor, with a band if you ask for one.

    Other predictors are held at their medians, and factors at their commonest level. The points are
    not adjusted for them, so with several predictors the curve need not run through the cloud.

    Parameters
    ----------
    fit : Fit
        The model to draw.
    x : str
        The numeric column to draw along. By default, the first in the formula.
    interval : str
        "confidence" for a band for the mean, or "prediction" for one new response.
    level : float
        The confidence level of the band.
    original_scale : bool
        Undo a transformed response, as `fit.predict` does.
    limits : pair
        The ends of the curve, such as (0, 100). Beyond the data it is an extrapolation.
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
    >>> fit = rk.lm("log(Y) ~ log(X)", rk.load("supervisor"))
    >>> picture = rk.plot.fitted(fit, interval="prediction", original_scale=True)
    >>> picture.axes[0].get_legend().get_texts()[0].get_text()
    '95% prediction band'

    Lesson
    ------
    01-least-squares
    """
    if not hasattr(fit, "predict"):
        raise RegkitError("This needs a fit from rk.lm. For the data alone, use rk.plot.scatter.")
    require_any_fit(fit)
    require_interval(interval, level)
    marks.require_names(names)
    if interval == "prediction" and fit.weight_rule is None:
        raise RegkitError(
            "A prediction band needs the variance between the rows too, and this fit's weights or "
            'covariance were given as numbers. Fit with a rule, such as weights="1/x^2", or ask '
            'for interval="confidence".'
        )
    x = choose_predictor(fit, x)
    observed = values_of(fit, x)
    response = fit.design.formula.response
    low, high = (observed.min(), observed.max()) if limits is None else _read_limits(limits)
    grid = np.linspace(low, high, 150)
    as_mean = original_scale or not fit.errors_are_added  # a GLM is drawn beside its data
    curve = fit.predict(typical_rows(fit, x, grid), interval, level, None, as_mean)
    bare = original_scale or isinstance(response.tree, ast.Name)
    y = values_of(fit, response.columns[0]) if bare and fit.errors_are_added else fit.y

    figure, ax = canvas(ax)
    marks.points(ax, observed, y)
    ax.plot(grid, curve["fit"], color=ORANGE, linewidth=2)
    if interval:
        # A band that runs to infinity, as a reciprocal's can, is drawn to the edge of the plot.
        band = np.clip(curve.to_numpy(), y.min() - 2 * np.ptp(y), y.max() + 2 * np.ptp(y))
        label = f"{100 * level:g}% {interval} band"
        ax.fill_between(grid, band[:, 1], band[:, 2], color=ORANGE, alpha=0.15, lw=0, label=label)
        rises = curve["fit"].iloc[0] < curve["fit"].iloc[-1]
        marks.legend(ax, "upper left" if rises else "upper right")
    if names:
        marks.name_points(ax, observed, y, fit.rows.names, marks.largest(fit.rstudent, names))
    if len(fit.design.formula.predictors) > 1:
        marks.footnote(ax, "other predictors at typical values")
    marks.x_title(ax, fit.design.table, x)
    marks.titles(ax, y=marks.in_words(fit.design.table, y.name))
    return figure
