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
    """Absolute studentised residuals with a smoother, which is level when the variance is equal."""
    figure, ax = canvas(ax)
    size, values = residuals_of(fit, "studentised", ax).abs().to_numpy(), values_of(fit, against)
    x = marks.positions(ax, values)
    marks.points(ax, x, size)
    if is_numeric(values) and has_more_values_than(3, values):
        marks.trend(ax, x, size)
    else:
        means = pd.Series(size).groupby(x if is_numeric(values) else x.round()).mean()
        ax.plot(means.index, means, "D", color=ORANGE)
    ax.set_ylim(bottom=0)
    title_along(ax, fit, values)
    marks.titles(ax, y="|studentised residual|")
    return figure


@closing_on_error()
def spread_level(fit: Fit, ax: Axes | None = None) -> Picture:
    """Spread against level on log axes. One minus the slope is the power that evens it out."""
    line, (level, size) = variance.spread_level(fit), variance.spread_and_level(fit)
    figure, ax = canvas(ax)
    ax.set(xscale="log", yscale="log")
    marks.points(ax, level, size)
    ends = np.array([level.min(), level.max()])
    label = f"slope {line.slope:.2f}, so power {line.power:.2f}"
    heights = np.exp(line.intercept + line.slope * np.log(ends))
    ax.plot(ends, heights, color=ORANGE, linewidth=2, label=label)
    for axis, values in ((ax.xaxis, level), (ax.yaxis, size)):
        axis.set_major_locator(LogLocator(subs=(1, 2, 5) if np.ptp(np.log10(values)) < 2 else (1,)))
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axis.set_minor_formatter(NullFormatter())
    marks.legend(ax, "lower left")
    response = fit.design.formula.response.label
    marks.titles(ax, f"fitted {response} (log scale)", "|studentised residual|")
    return figure


@closing_on_error()
def groups(formula: str, data: pd.DataFrame, ax: Axes | None = None) -> Picture:
    """A box plot for each distinct value of the right side, with the group means as diamonds."""
    samples, (parsed, _) = variance.groups_of(formula, data), read_model(formula, data)
    figure, ax = canvas(ax)
    keys = pd.Series(list(samples))
    if is_numeric(keys):
        x = keys.to_numpy(dtype=float)
    else:
        x = marks.positions(
            ax, pd.Series(pd.Categorical(keys.map(level_name), keys.map(level_name)))
        ).round()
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
    ax.plot(
        x,
        [y.mean() for y in samples.values()],
        "D",
        color=ORANGE,
        ms=4,
        label="group mean",
        zorder=3,
    )
    marks.legend(ax, "lower right", bbox_to_anchor=(1, 0.98))
    marks.titles(
        ax,
        *(
            marks.in_words(as_table(data), name)
            for name in (parsed.right_side, parsed.response.label)
        ),
    )
    return figure
