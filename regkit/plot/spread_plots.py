"""How the size of the residuals changes."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from regkit.diagnostics import variance
from regkit.diagnostics.values import is_numeric, values_of
from regkit.formula.columns import as_table
from regkit.formula.design import level_name
from regkit.models.fit import Fit
from regkit.models.least_squares import read_model
from regkit.plot import marks
from regkit.plot.figures import closing_on_error
from regkit.plot.picture import Picture
from regkit.plot.residual_plots import residuals_of, title_along
from regkit.plot.theme import BLUE, ORANGE, canvas
from regkit.ties import has_more_values_than


@closing_on_error()
def spread(fit: Fit, against: Any = None, ax: Axes | None = None) -> Picture:
    """The size of the studentised residuals, with a smooth curve through them.

    The curve is level when the variance is equal. Against a factor, or three values or fewer,
    diamonds mark each group's mean instead. A GLM is shown by its quantile residuals.

    Parameters
    ----------
    fit : Fit
        The model to check.
    against : str or values
        What goes along the axis, as in `rk.plot.residuals`. By default, the fitted values.
    ax : Axes
        A panel to draw on, from `rk.plot.panels`. By default, a new figure.

    Returns
    -------
    Picture
        The figure. `rk.plot.Picture?` says how to caption and save it.

    Examples
    --------
    >>> rk.plot.spread(rk.lm("demand ~ usage", rk.load("electric"))).description
    'A plot of |studentised residual| against fitted demand.'

    Lesson
    ------
    10-unequal-variance-wages
    """
    figure, ax = canvas(ax)
    residuals = residuals_of(fit, "studentised", ax)
    if not fit.errors_are_added:  # the size of a count's or a yes or no's residual follows its mean
        residuals = fit.normal_residuals()
    size = residuals.abs().to_numpy()
    values = values_of(fit, against)
    x = marks.positions(ax, values)
    marks.points(ax, x, size)
    if is_numeric(values) and has_more_values_than(3, values):
        marks.trend(ax, x, size)
    else:
        means = pd.Series(size).groupby(x if is_numeric(values) else x.round()).mean()
        ax.plot(means.index, means, "D", color=ORANGE)
    ax.set_ylim(bottom=0)
    title_along(ax, fit, values)
    marks.titles(ax, y=f"|{residuals.name}|")
    return figure


@closing_on_error()
def spread_level(fit: Fit, ax: Axes | None = None) -> Picture:
    """The size of the studentised residuals against the fitted values, on log axes.

    The line is that of `rk.spread_level`. One minus its slope is the power of the response that
    would even out the spread.

    Parameters
    ----------
    fit : Fit
        A model whose fitted values are mostly positive.
    ax : Axes
        A panel to draw on, from `rk.plot.panels`. By default, a new figure.

    Returns
    -------
    Picture
        The figure. `rk.plot.Picture?` says how to caption and save it.

    Examples
    --------
    >>> picture = rk.plot.spread_level(rk.lm("Y ~ X", rk.load("supervisor")))
    >>> picture.axes[0].get_legend().get_texts()[0].get_text()
    'slope 1.26, so power -0.26'

    Lesson
    ------
    10-unequal-variance-wages
    """
    line = variance.spread_level(fit)
    level, size = variance.spread_and_level(fit)
    figure, ax = canvas(ax)
    ax.set(xscale="log", yscale="log")
    marks.points(ax, level, size)
    ends = np.array([level.min(), level.max()])
    label = f"slope {line.slope:.2f}, so power {line.power:.2f}"
    heights = np.exp(line.intercept + line.slope * np.log(ends))
    ax.plot(ends, heights, color=ORANGE, linewidth=2, label=label)
    for axis, values in ((ax.xaxis, level), (ax.yaxis, size)):
        decades = np.ptp(np.log10(values))
        axis.set_major_locator(LogLocator(subs=(1, 2, 5) if decades < 2 else (1,)))
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axis.set_minor_formatter(NullFormatter())
    marks.legend(ax, "lower left")
    response = fit.design.formula.response.label
    marks.titles(ax, f"fitted {response} (log scale)", "|studentised residual|")
    return figure


@closing_on_error()
def groups(formula: str, data: pd.DataFrame, ax: Axes | None = None) -> Picture:
    """A box plot of the response in each group, with the group means as diamonds.

    A box holds the middle half of its group, so boxes of like height suggest equal spread.

    Parameters
    ----------
    formula, data
        The response and its groups, such as "y ~ group", and their table, as in `rk.bartlett`.
    ax : Axes
        A panel to draw on, from `rk.plot.panels`. By default, a new figure.

    Returns
    -------
    Picture
        The figure. `rk.plot.Picture?` says how to caption and save it.

    Examples
    --------
    >>> picture = rk.plot.groups("income ~ type", rk.load("prestige"))
    >>> [label.get_text() for label in picture.axes[0].get_xticklabels()]
    ['bc', 'prof', 'wc']

    Lesson
    ------
    12-lack-of-fit-vocabulary
    """
    samples = variance.groups_of(formula, data)
    parsed, _ = read_model(formula, data)
    figure, ax = canvas(ax)
    keys = pd.Series(list(samples))
    if is_numeric(keys):
        x = keys.to_numpy(dtype=float)
    else:
        names = keys.map(level_name)
        x = marks.positions(ax, pd.Series(pd.Categorical(names, categories=names))).round()
    line = {"color": BLUE}
    ax.boxplot(
        list(samples.values()),
        positions=x,
        widths=0.6 * max(np.diff(x).min(), np.ptp(x) / 60),
        manage_ticks=False,
        boxprops=line,
        whiskerprops=line,
        capprops=line,
        medianprops=line | {"linewidth": 2},
        flierprops={"marker": ".", "markeredgecolor": BLUE, "markersize": 3},
    )
    means = [y.mean() for y in samples.values()]
    ax.plot(x, means, "D", color=ORANGE, ms=4, label="group mean", zorder=3)
    marks.legend(ax, "lower right", bbox_to_anchor=(1, 0.98))
    table = as_table(data)
    marks.titles(ax, x=marks.in_words(table, parsed.right_side))
    marks.titles(ax, y=marks.in_words(table, parsed.response.label))
    return figure
