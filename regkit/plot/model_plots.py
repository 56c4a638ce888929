"""Which rows and which terms a model rests on."""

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


@closing_on_error()
def influence(fit: Fit, names: int = 3, ax: Axes | None = None) -> Picture:
    """Studentised residual against leverage. A ring's area shows Cook's distance, and the dashed
    lines mark ±2 and twice the mean leverage."""
    figure, ax = canvas(ax)
    has_one = residuals_of(fit, "studentised", ax).notna()
    t = np.where(has_one, fit.working.deletion.studentised, np.nan)
    h = fit.working.deletion.leverage
    cook = fit.cooks_distance.fillna(0).to_numpy()
    marks.zero_line(ax)
    guide = {"color": GREY, "linestyle": "--", "linewidth": 0.8, "zorder": 0}
    ax.axhline(2, **guide), ax.axhline(-2, **guide), ax.axvline(2 * fit.p / fit.n, **guide)  # type: ignore[arg-type]
    marks.points(ax, h, t)
    ringed = marks.largest(cook, 12)
    area = 600 * cook[ringed] / max(cook.max(), 0.25)
    ax.scatter(h[ringed], t[ringed], area, facecolors="none", edgecolors=ORANGE)
    notable = dict.fromkeys([*marks.largest(cook, names), *marks.largest(h, min(names, 1))])
    marks.name_points(ax, h, t, fit.rows.names, notable, gap=3 + area.max() ** 0.5 / 2)
    ax.margins(0.1, 0.17)
    marks.titles(
        ax, "leverage", "studentised residual", f"rings: Cook's distance, up to {cook.max():.2g}"
    )
    return figure


@closing_on_error()
def vif(fit: Fit, ax: Axes | None = None) -> Picture:
    """How many times wider each term's interval is than it would be with no overlap."""
    widths = (
        [span.stop - span.start for span in fit.design.slices.values()]
        if isinstance(fit, Fit)
        else 1
    )
    widening = measures.vif(fit) ** (0.5 / np.array(widths))
    figure, ax = canvas(ax)
    ax.barh(range(len(widening)), widening, color=BLUE, height=0.6)
    ax.set_yticks(range(len(widening)), [marks.plain(name[:24]) for name in widening.index])
    ax.axvline(1, color=GREY, linestyle="--", linewidth=1)
    ax.invert_yaxis()
    marks.titles(ax, "standard error, times its size with no overlap (√VIF)")
    return figure


@closing_on_error()
def selection(result: Fit | Subsets, ax: Axes | None = None) -> Picture:
    """The criterion along the path of `step`, or at each size for `best_subsets`."""
    if isinstance(result, Subsets):
        values, title = result.table[result.criterion], "columns besides the intercept"
    elif isinstance(result, Fit) and result.path is not None:
        values, title = result.path.iloc[:, -1], "step"
    else:
        raise RegkitError("This plot needs the result of rk.step or rk.best_subsets.")
    figure, ax = canvas(ax)
    ax.plot(values.index, values.replace(np.inf, np.nan), "o-", color=BLUE, markersize=4)
    ax.plot(values.idxmin(), values.min(), "D", color=ORANGE, markersize=8, label="chosen")
    ax.locator_params(axis="x", integer=True)
    if values.name in ("cv", "press") and values.max() > 4 * values.min():  # keep the floor visible
        ax.set_ylim(0.8 * values.min(), 4 * values.min())
    score = "cross-validation error" if values.name == "cv" else str(values.name).upper()
    marks.titles(ax, title, score, "diamond: the model chosen")
    return figure
