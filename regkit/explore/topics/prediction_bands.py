"""Compare the predictions of several models, all in the response's own units."""

import ast
from functools import cache

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from regkit.diagnostics.values import values_of
from regkit.display import number
from regkit.errors import RegkitError
from regkit.explore.frame import Explorer, menu, require_one_by_one, stops
from regkit.formula.original_scale import undo_response
from regkit.models.fit import Fit, require_fit
from regkit.plot import marks
from regkit.plot.fit_plots import choose_predictor, typical_rows
from regkit.plot.theme import INK, ORANGE

LEVELS = (0.5, 0.8, 0.9, 0.95, 0.99)
BEYOND = 0.65  # how far the slider runs past the data, as a share of their range


def prediction(*fits: Fit, x: str | None = None) -> Explorer:
    """Choose a model, a level and a value of x, and read off the prediction interval.

    Every model is drawn in the response's own units. Models that agree among the data may part
    widely in the grey region beyond them.

    Parameters
    ----------
    *fits : Fit
        One or more fits from `rk.lm` of the same column, which each may transform in its own way.
        Any weights must be an expression, such as "1/x^2".
    x : str
        The predictor to draw along, by name. The default is the first numeric predictor. Any others
        are held at their medians or commonest values.

    Controls
    --------
    model
        With several fits: which one, counting from 0.
    level
        0.5, 0.8, 0.9, 0.95 or 0.99.
    at
        Where to predict: one of the round values of x on the slider.

    Returns
    -------
    Explorer
        A live figure. Its `sentence` reads the picture, and `set` moves the controls from code.

    Examples
    --------
    >>> fit = rk.lm("dist ~ speed", rk.load("cars"))
    >>> logged = rk.lm("log(dist) ~ log(speed)", rk.load("cars"))
    >>> explorer = rk.explore.prediction(fit, logged).set(at=5)
    >>> print(explorer.sentence.split(". ")[-1])
    The interval dips below zero, though dist never does.
    >>> "below zero" in explorer.set(model=1).sentence
    False

    Lesson
    ------
    07-prediction-supervisor
    """
    response = _shared_response(fits)
    name = choose_predictor(fits[0], x)
    xs = [values_of(fit, choose_predictor(fit, name)).to_numpy() for fit in fits]
    ys = [values_of(fit, response).to_numpy() for fit in fits]
    every_x, every_y = np.concatenate(xs), np.concatenate(ys)
    places = _places(fits, name, every_x.min(), every_x.max())
    grid = np.union1d(places, np.linspace(every_x.min(), places[-1], 120))
    bottom = every_y.min() - 0.3 * np.ptp(every_y)
    top = every_y.max() + 1.3 * np.ptp(every_y)

    @cache
    def bands(model: int, level: float) -> tuple[np.ndarray, np.ndarray, str]:
        fit = fits[model]
        new = typical_rows(fit, name, grid)
        one = fit.predict(new, "prediction", level, original_scale=True).to_numpy()
        centre = fit.predict(new, "confidence", level, original_scale=True).to_numpy()
        return one, centre, _coverage(fit, name, xs[model], level)

    def draw(ax: Axes, level: float, at: float, model: int = 0) -> str:
        fit = fits[model]
        seen = xs[model]
        i = np.searchsorted(grid, at)
        one, centre, coverage = bands(model, level)
        # Cut off just outside the frame: a reciprocal's band can run to infinity.
        wide, narrow = (np.clip(b, 2 * bottom - top, 2 * top - bottom) for b in (one, centre))
        # Undoing a transformation keeps the median in its place, but not the mean.
        bare = isinstance(fit.design.formula.response.tree, ast.Name)
        middle = "mean" if bare else "median"
        ax.axvspan(seen.max(), grid[-1], color="#F0F0F0", linewidth=0, zorder=0)
        ax.fill_between(
            grid, wide[:, 1], wide[:, 2], color=ORANGE, alpha=0.15, lw=0, label="one new row"
        )
        ax.plot(grid, narrow[:, 1], "--", color=ORANGE, linewidth=1, label=f"the {middle}")
        ax.plot(grid, narrow[:, 2], "--", color=ORANGE, linewidth=1)
        ax.plot(grid, wide[:, 0], color=ORANGE, linewidth=2)
        marks.points(ax, seen, ys[model])
        ax.plot([at] * 3, wide[i], "_-", color=INK, linewidth=2, markersize=12, markeredgewidth=2)
        ax.set_xlim(marks.around(grid, 0.02))
        ax.set_ylim(bottom, top)
        marks.legend(ax, "upper left", title="Interval for", alignment="left")
        marks.titles(ax, *(marks.in_words(fit.design.table, c) for c in (name, response)))

        others = ", with the rest typical" if len(fit.design.formula.predictors) > 1 else ""
        best, low, high = (number(v) if np.isfinite(v) else "no finite limit" for v in one[i])
        text = (
            f"At {name} = {at:.10g}{others}, {fit.formula} gives a {middle} of {best}, and a "
            f"{level:.0%} prediction interval from {low} to {high}. {coverage}"
        )
        if one[i, 1] < 0 <= ys[model].min():
            text += f" The interval dips below zero, though {response} never does."
        if not seen.min() <= at <= seen.max():
            text += " This is beyond the data, where nothing has tested the model."
        return text

    controls = {
        "level": stops("level", [(f"{level:.0%}", level) for level in LEVELS], 0.95),
        "at": stops(name, [(f"{v:.10g}", v) for v in places], places[len(places) // 3]),
    }
    if len(fits) > 1:
        controls = {"model": menu("model", _names(fits))} | controls
    about = "The data with one model's prediction and confidence bands, on the original scale."
    return Explorer(draw, about, 1, 3.1, **controls)


def _shared_response(fits: tuple[Fit, ...]) -> str:
    """The column that every fit predicts."""
    require_one_by_one(fits, "prediction(line, curve)")
    if len(fits) > 1 and isinstance(fits[-1], str):
        raise RegkitError(f"To choose the predictor, write x={fits[-1]!r} after the fits.")
    for fit in fits:
        require_fit(fit)
        try:
            undo_response(fit.design)
        except RegkitError:
            raise RegkitError(
                f"The response of {fit.formula} cannot be carried back to one column. Use a "
                "column, or a one-to-one transformation of one, such as its log."
            ) from None
        if fit.weight_rule is None:
            raise RegkitError(
                f"A band needs the variance of new rows, which {fit.formula} was not told. "
                'Fit with rk.lm, giving any weights as an expression such as "1/x^2".'
            )
    columns = list(dict.fromkeys(fit.design.formula.response.columns[0] for fit in fits))
    if len(columns) > 1:
        raise RegkitError(
            f"These fits predict different columns ({', '.join(columns)}). Give fits of one "
            "column, and write any transformation in the formula, as in log(y) ~ x."
        )
    return columns[0]


def _places(fits: tuple[Fit, ...], x: str, low: float, high: float) -> list[float]:
    """Round values of x for the slider. They run past the data if every model is defined there."""

    def up_to(end: float) -> list[float]:
        ticks = MaxNLocator(60, steps=[1, 2, 5, 10]).tick_values(low, end)
        rounded = [float(f"{tick:.12g}") for tick in ticks]  # 0.3, not 0.30000000000000004
        return [value for value in rounded if low <= value <= end]

    places = up_to(high + BEYOND * (high - low))
    try:
        for fit in fits:
            fit.predict(typical_rows(fit, x, places), "prediction")
    except RegkitError:
        return up_to(high)
    return places


def _coverage(fit: Fit, x: str, values: np.ndarray, level: float) -> str:
    _, lower, upper = fit.predict(None, "prediction", level).to_numpy().T
    inside = (lower <= fit.design.y) & (fit.design.y <= upper)
    small, large = np.array_split(inside[np.argsort(values, kind="stable")], 2)
    return (
        f"Such intervals hold {small.sum():,} of the {len(small):,} rows in the lower half of "
        f"{x}, and {large.sum():,} of the {len(large):,} in the upper."
    )


def _names(fits: tuple[Fit, ...]) -> list[tuple[str, int]]:
    weights = ["" if fit.weights is None else f", weights {fit.weight_rule}" for fit in fits]
    return [(f"{i + 1}: {fit.formula}{weights[i]}", i) for i, fit in enumerate(fits)]
