"""One panel for each term: its shape, its own evidence, or how it depends on another."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from regkit.diagnostics import form
from regkit.diagnostics.values import in_interactions, is_numeric, numeric_predictors, values_of
from regkit.display import number
from regkit.errors import RegkitError, require_choice
from regkit.formula.design import INTERCEPT, level_name
from regkit.models.additive.gam import AdditiveFit
from regkit.models.fit import Fit, require_any_fit
from regkit.plot import marks
from regkit.plot.figures import closing_on_error
from regkit.plot.fit_plots import typical_rows
from regkit.plot.picture import Picture
from regkit.plot.theme import COLOURS, DASHES, INK, MARKERS, ORANGE, canvas, panels

MOST_PANELS = 24  # eight rows of three; more would not fit on a page


def _each(
    draw: Callable[[str, Axes], None], names: list[str], one: str | None, ax: Axes | None
) -> Picture:
    """Draw a panel for every name, or for the one asked for."""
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
    """Component-plus-residual plots: what shape should each term have?

    Where the smooth curve (solid) leaves the model's own component (dashed), the term has the wrong
    shape. A factor's component is drawn as diamonds. Terms in an interaction are left out.

    Parameters
    ----------
    fit : Fit
        The model to check.
    term : str
        One term, for a single panel. By default all of them, up to 24.
    kind : str
        "plain", "augmented" or "ceres", as in `rk.partial_residuals`. For the last two, the dashed
        line is the best straight one.
    ax : Axes
        A panel to draw on, if there is just one to draw. By default, a new figure.

    Returns
    -------
    Picture
        The figure. `rk.plot.Picture?` says how to caption and save it.

    Examples
    --------
    >>> fit = rk.lm("prestige ~ income + education", rk.load("prestige"))
    >>> rk.plot.partial_residuals(fit, "income", "ceres").axes[0].get_ylabel()
    'CERES partial residual'

    Lesson
    ------
    11-partial-residuals-wages
    """
    table = form.partial_residuals(fit, kind)
    design = fit.design
    crossed = in_interactions(fit)
    variables = {t[0].label: t[0] for t in design.formula.terms if len(t) == 1}
    names = [name for name in table.columns if name in variables and name not in crossed]
    if not names or (isinstance(term, str) and term in crossed):
        raise RegkitError("A term in an interaction has no one shape. Use rk.plot.interaction.")

    def draw(name: str, ax: Axes) -> None:
        span = design.slices[name]
        variable = variables[name]
        # A spline or polynomial has several columns, so it is drawn along its own predictor.
        several = span.stop - span.start > 1 and variable not in design.levels
        values = values_of(fit, variable.columns[0] if several else name)
        x = marks.positions(ax, values)
        component = design.X[:, span] @ fit.coef.to_numpy()[span]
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
    """Added-variable plots: which rows make each coefficient?

    Each panel draws `rk.added_variable`, and the slope of its line is the coefficient. A row that
    is far out to one side and off the line pulls that slope.

    Parameters
    ----------
    fit : Fit
        The model to check.
    column : str
        One coefficient's name, for a single panel. By default all but the intercept, up to 24.
    names : int
        How many of the rows that pull hardest to name.
    ax : Axes
        A panel to draw on, if there is just one to draw. By default, a new figure.

    Returns
    -------
    Picture
        The figure. `rk.plot.Picture?` says how to caption and save it.

    Examples
    --------
    >>> fit = rk.lm("prestige ~ income + education", rk.load("duncan"))
    >>> [name.get_text() for name in rk.plot.added_variable(fit, "income").axes[0].texts]
    ['minister', 'conductor']

    Lesson
    ------
    11-partial-residuals-wages
    """
    form.require_projection(fit)
    marks.require_names(names)

    def draw(name: str, ax: Axes) -> None:
        x, y = form.added_variable(fit, name).to_numpy().T
        marks.points(ax, x, y)
        ends = np.array([x.min(), x.max()])
        ax.plot(ends, ends * fit.coef[name], "--", color=INK, linewidth=1.5)
        pull = x * fit.working.residuals  # on the slope
        marks.name_points(ax, x, y, fit.rows.names, marks.largest(pull, names))
        response = fit.design.formula.response.label
        marks.titles(
            ax, f"{name} | others", f"{response} | others", f"slope {number(fit.coef[name], 3)}"
        )

    return _each(draw, [name for name in fit.design.names if name != INTERCEPT], column, ax)


@closing_on_error()
def smooths(fit: AdditiveFit, term: str | None = None, ax: Axes | None = None) -> Picture:
    """Each smooth of an additive model, with its 95% band and the partial residuals.

    A smooth is centred on zero, so read its shape and not its height. An edf near 1 in the heading
    means a straight line.

    Parameters
    ----------
    fit : AdditiveFit
        A model from `rk.gam`.
    term : str
        One smooth, such as "s(x)", for a single panel. By default all of them, up to 24.
    ax : Axes
        A panel to draw on, if there is just one to draw. By default, a new figure.

    Returns
    -------
    Picture
        The figure. `rk.plot.Picture?` says how to caption and save it.

    Examples
    --------
    >>> fit = rk.gam("prestige ~ s(income) + s(education)", rk.load("prestige"))
    >>> [ax.get_title("left") for ax in rk.plot.smooths(fit).axes]
    ['s(income), edf 3.1', 's(education), edf 3.2']

    Lesson
    ------
    13-polynomials-splines-savings
    """
    if not isinstance(fit, AdditiveFit):
        raise RegkitError(
            "This plot needs a fit from rk.gam. For rk.lm, use rk.plot.partial_residuals."
        )
    design = fit.design
    residuals = fit.residuals.to_numpy()

    def draw(label: str, ax: Axes) -> None:
        x = design.X[:, next(s.column for s in fit.smooths if s.label == label)]
        curve = fit.curve(label)
        marks.points(ax, x, np.interp(x, curve["x"], curve["fit"]) + residuals)
        ax.plot(curve["x"], curve["fit"], color=ORANGE, linewidth=2)
        ax.fill_between(curve["x"], curve["lower"], curve["upper"], color=ORANGE, alpha=0.18, lw=0)
        effect = f"effect on {design.formula.response.label}"
        variable = marks.in_words(design.table, label.removeprefix("s(").removesuffix(")"))
        marks.titles(ax, variable, effect, f"{label}, edf {fit.edf[label]:.1f}")

    return _each(draw, list(fit.edf.index), term, ax)


@closing_on_error()
def interaction(fit: Fit, x: str, by: str, ax: Axes | None = None) -> Picture:
    """The fitted response along one predictor, with a line for each value of another.

    Parallel lines mean that the model has no interaction between the two. Other predictors are held
    at typical values, as in `rk.plot.fitted`. A GLM is drawn as its mean, so its lines are curves
    that need not be parallel even then.

    Parameters
    ----------
    fit : Fit
        The model to draw, such as one of "y ~ x * group".
    x : str
        The predictor that goes along the axis.
    by : str
        The predictor that picks the line: a factor of up to six levels, or a number. A number with
        more than three values is drawn at its 10th, 50th and 90th percentiles.
    ax : Axes
        A panel to draw on, from `rk.plot.panels`. By default, a new figure.

    Returns
    -------
    Picture
        The figure. `rk.plot.Picture?` says how to caption and save it.

    Examples
    --------
    >>> fit = rk.lm("prestige ~ income * type", rk.load("prestige"))
    >>> key = rk.plot.interaction(fit, "income", by="type").axes[0].get_legend()
    >>> [label.get_text().strip() for label in key.get_texts()]
    ['type = bc', 'type = prof', 'type = wc']

    Lesson
    ------
    13-polynomials-splines-savings
    """
    require_any_fit(fit)
    predictors = fit.design.formula.predictors
    numeric = numeric_predictors(fit)
    require_choice("x", x, predictors)
    require_choice("by", by, [name for name in predictors if name != x])
    data = fit.data
    figure, ax = canvas(ax)
    across = values_of(fit, x)
    groups = values_of(fit, by)
    grid: Any
    if x in numeric:
        grid = places = np.linspace(across.min(), across.max(), 80)
    else:
        across = across.astype("category")
        grid = sorted(data[x].unique())
        places = np.arange(len(grid))
    spots = marks.positions(ax, across)
    if by in numeric and groups.nunique() > 3:
        levels = list(np.unique(groups.quantile([0.1, 0.5, 0.9])))
        member = abs(groups.to_numpy()[:, None] - levels).argmin(axis=1)  # the nearest level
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
        heights = fit.predict(rows, original_scale=not fit.errors_are_added)["fit"]
        # The space keeps a label that starts with _, which matplotlib would leave out.
        ax.plot(places, heights, color=COLOURS[i], ls=DASHES[i], lw=2, label=" " + label)
    marks.legend(ax)
    response = fit.design.formula.response.label
    marks.titles(ax, marks.in_words(data, x), marks.in_words(data, response))
    return figure
