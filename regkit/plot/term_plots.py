"""One panel for each term: its shape, its own evidence, or how it depends on another."""

from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes

from regkit.diagnostics import form
from regkit.diagnostics.values import is_numeric, numeric_predictors, values_of
from regkit.display import number
from regkit.errors import RegkitError, require_choice
from regkit.formula.design import INTERCEPT, level_name
from regkit.models.additive.gam import AdditiveFit
from regkit.models.fit import Fit, require_fit
from regkit.plot import marks
from regkit.plot.figures import closing_on_error
from regkit.plot.fit_plots import typical_rows
from regkit.plot.picture import Picture
from regkit.plot.theme import COLOURS, DASHES, INK, MARKERS, ORANGE, canvas, panels

MOST_PANELS = 24


def _each(
    draw: Callable[[str, Axes], None], names: list[str], one: str | None, ax: Axes | None
) -> Picture:
    if one is not None:
        require_choice("The term", one, names)
        names = [one]
    if not 1 <= len(names) <= (MOST_PANELS if ax is None else 1):
        raise RegkitError(f"There are {len(names)} terms to draw here. Name one, after the fit.")
    figure, axes = canvas(ax) if len(names) == 1 else panels(len(names))
    for name, panel in zip(names, np.ravel(np.array(axes, dtype=object)), strict=True):
        draw(name, panel)
    return figure


@closing_on_error()
def partial_residuals(
    fit: Fit, term: str | None = None, kind: str = "plain", ax: Axes | None = None
) -> Picture:
    """Component-plus-residual plots. Where the smoother (solid) leaves the model's component
    (dashed), the term has the wrong shape. `kind` is "plain", "augmented" or "ceres"."""
    table, design = form.partial_residuals(fit, kind), fit.design
    crossed = {v.label for t in design.formula.terms if len(t) > 1 for v in t}
    variables = {t[0].label: t[0] for t in design.formula.terms if len(t) == 1}
    names = [name for name in table.columns if name in variables and name not in crossed]
    if not names or term in crossed:
        raise RegkitError("A term in an interaction has no one shape. Use rk.plot.interaction.")

    def draw(name: str, ax: Axes) -> None:
        span, variable = design.slices[name], variables[name]
        several = span.stop - span.start > 1 and variable not in design.levels
        values = values_of(fit, variable.columns[0] if several else name)
        x, component = marks.positions(ax, values), design.X[:, span] @ fit.coef.to_numpy()[span]
        component = component - component.mean()
        if kind != "plain":  # these have no one coefficient, so show their best straight line
            component = np.polynomial.Polynomial.fit(x, table[name], 1)(x)
        marks.points(ax, x, table[name])
        spots, first = np.unique(x if is_numeric(values) else x.round(), return_index=True)
        if is_numeric(values):
            ax.plot(spots, component[first], "--", color=INK, linewidth=1.5)
            marks.trend(ax, x, table[name].to_numpy())
        else:
            ax.plot(spots, component[first], "D", color=ORANGE)
        title = {"plain": "", "augmented": "augmented ", "ceres": "CERES "}[kind]
        marks.x_title(ax, design.table, values.name)
        marks.titles(ax, y=f"{title}partial residual")

    return _each(draw, names, term, ax)


@closing_on_error()
def added_variable(
    fit: Fit, column: str | None = None, names: int = 2, ax: Axes | None = None
) -> Picture:
    """Added-variable plots: which rows make each coefficient. The most influential are named."""
    require_fit(fit)

    def draw(name: str, ax: Axes) -> None:
        x, y = form.added_variable(fit, name).to_numpy().T
        marks.points(ax, x, y)
        ends = np.array([x.min(), x.max()])
        ax.plot(ends, ends * fit.coef[name], "--", color=INK, linewidth=1.5)
        marks.name_points(ax, x, y, fit.rows.names, marks.largest(x * fit.working.residuals, names))
        response = fit.design.formula.response.label
        marks.titles(
            ax, f"{name} | others", f"{response} | others", f"slope {number(fit.coef[name], 3)}"
        )

    return _each(draw, [name for name in fit.design.names if name != INTERCEPT], column, ax)


@closing_on_error()
def smooths(fit: AdditiveFit, term: str | None = None, ax: Axes | None = None) -> Picture:
    """Each smooth of an additive model, with its 95% band and the partial residuals."""
    if not isinstance(fit, AdditiveFit):
        raise RegkitError(
            "This plot needs a fit from rk.gam. For rk.lm, use rk.plot.partial_residuals."
        )
    design, residuals = fit.linear.design, fit.residuals.to_numpy()

    def draw(label: str, ax: Axes) -> None:
        x = design.X[:, next(s.column for s in fit.smooths if s.label == label)]
        curve = fit.curve(label)
        marks.points(ax, x, np.interp(x, curve["x"], curve["fit"]) + residuals)
        ax.plot(curve["x"], curve["fit"], color=ORANGE, linewidth=2)
        ax.fill_between(curve["x"], curve["lower"], curve["upper"], color=ORANGE, alpha=0.18, lw=0)
        effect = f"effect on {design.formula.response.label}"
        marks.titles(
            ax,
            marks.in_words(design.table, label[2:-1]),
            effect,
            f"{label}, edf {fit.edf[label]:.1f}",
        )

    return _each(draw, list(fit.edf.index), term, ax)


@closing_on_error()
def interaction(fit: Fit, x: str, by: str, ax: Axes | None = None) -> Picture:
    """The fitted response along x, with a line for each level of `by`, or for its 10th, 50th and
    90th percentiles. Parallel lines mean no interaction. Other predictors are held typical."""
    require_fit(fit)
    predictors, numeric = fit.design.formula.predictors, numeric_predictors(fit)
    require_choice("x", x, predictors)
    require_choice("by", by, [name for name in predictors if name != x])
    data, (figure, ax) = fit.data, canvas(ax)
    across, groups = values_of(fit, x), values_of(fit, by)
    grid = np.linspace(across.min(), across.max(), 80) if x in numeric else sorted(data[x].unique())
    spots = marks.positions(ax, across if x in numeric else across.astype("category"))
    if by in numeric and groups.nunique() > 3:
        levels = list(np.unique(groups.quantile([0.1, 0.5, 0.9])))
        member = abs(groups.to_numpy()[:, None] - levels).argmin(axis=1)
    else:
        levels = sorted(data[by].unique())
        member = data[by].map(levels.index).to_numpy(dtype=int)
    if len(levels) > len(COLOURS):
        raise RegkitError(f"{by} has {len(levels)} levels, too many lines to read. Swap x and by.")
    for i, level in enumerate(levels):
        rows = typical_rows(fit, x, grid)
        rows[by] = level
        ours = member == i
        marks.points(ax, spots[ours], fit.design.y[ours], color=COLOURS[i], marker=MARKERS[i])
        label = marks.plain(f"{by} = {number(level, 3) if by in numeric else level_name(level)}")
        places = grid if x in numeric else range(len(grid))
        ax.plot(
            places,
            fit.predict(rows)["fit"],
            color=COLOURS[i],
            ls=DASHES[i],
            lw=2,
            label=" " + label,
        )
    marks.legend(ax)
    marks.titles(
        ax, *(marks.in_words(data, name) for name in (x, fit.design.formula.response.label))
    )
    return figure
