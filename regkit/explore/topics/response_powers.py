"""Choose a power of the response: by its residual sum of squares, or by its likelihood."""

from dataclasses import replace
from functools import cache

import numpy as np
from matplotlib.axes import Axes

from regkit.diagnostics.values import numeric_predictors, values_of
from regkit.diagnostics.variance import spread_ratio
from regkit.display import number, p_equals
from regkit.errors import RegkitError, row_name
from regkit.explore.frame import Explorer, menu, require_one_by_one, slider, stops
from regkit.models.fit import Fit
from regkit.models.refit import with_errors_held
from regkit.plot import marks
from regkit.plot.fit_plots import typical_rows
from regkit.plot.theme import BLUE, GREY, INK, ORANGE
from regkit.remedies import power as remedy

FACTORS = (0.01, 0.1, 0.5, 1, 1.5, 2, 3, 5, 10, 100)
DEEPEST = -12  # how far below its peak a log-likelihood is drawn
SEARCH = np.linspace(-2, 2, 21)  # the powers among which the best is first sought


def power(fit: Fit) -> Explorer:
    """Slide the power of the response, and watch the fit, the residuals and the scaled RSS.

    The scaling is that of `rk.scaled_power`, which lets sums of squares be compared across powers.
    There is no clear evidence against a power whose RSS is under the dashed cut-off.

    Parameters
    ----------
    fit : Fit
        A fit with a predictor and a positive response, as for `rk.boxcox`.

    Controls
    --------
    power
        From -1 to 2, or from -2 if the data lean that way. 0 is the log.

    Returns
    -------
    Explorer
        A live figure. Its `sentence` reads the picture, and `set` moves the controls from code.

    Examples
    --------
    >>> fit = rk.lm("dist ~ speed", rk.load("cars"))
    >>> print(rk.explore.power(fit).set(power=0.5).sentence.split(". ")[0].split(": ")[1])
    no clear evidence against it

    Lesson
    ------
    05-power-transform-electric
    """
    low, high = _slider_ends(fit)
    result = remedy.boxcox(fit, np.arange(100 * low, 100 * high + 1) / 100)
    view = result.rss_view
    y = fit.design.y
    table = fit.design.table
    x_name = _only_predictor(fit)
    if x_name:
        x = values_of(fit, x_name).to_numpy()
        grid = np.linspace(x.min(), x.max(), 100)
        X_grid = fit.design.matrix_for(typical_rows(fit, x_name, grid))[0]
    x_title = marks.in_words(table, x_name) if x_name else None
    y_limits = y.min() - 0.05 * np.ptp(y), y.max() + 0.15 * np.ptp(y)
    top = max(2.2 * view.least, 1.3 * view.cutoff)

    def draw(axes: list[Axes], power: float) -> str:
        power = round(power, 2)
        trial = _transformed(fit, power)
        fitted = trial.design.X @ trial.coef.to_numpy()
        t = trial.rstudent.to_numpy()
        if x_name:
            marks.points(axes[0], x, y)
            axes[0].plot(grid, _undo(X_grid @ trial.coef.to_numpy(), y, power), color=ORANGE, lw=2)
        else:
            marks.points(axes[0], _undo(fitted, y, power), y)
            axes[0].plot(y_limits, y_limits, color=ORANGE, lw=2)
            axes[0].set_xlim(y_limits)
        axes[0].set_ylim(y_limits)
        marks.titles(axes[0], x_title or "fitted, carried back", marks.in_words(table, fit.y.name))
        _residuals(axes[1], x if x_name else fitted, t, x_title or "fitted, transformed")

        axes[2].plot(result.profile["power"], result.profile["rss"], color=BLUE, lw=2)
        axes[2].axhline(view.cutoff, color=GREY, linestyle="--", lw=1)
        _marker(axes[2], power, trial.rss, 0.85 * view.least, top)
        axes[2].set_xticks(np.arange(low, high + 1))
        axes[2].ticklabel_format(axis="y", scilimits=(-2, 3))
        marks.titles(axes[2], "power λ", "scaled RSS")

        ratio = spread_ratio(t, fitted)
        verdict = (
            f"under the dashed cut-off of {number(view.cutoff)}: no clear evidence against it"
            if trial.rss <= view.cutoff
            else f"over the dashed cut-off of {number(view.cutoff)}: "
            f"try a {'lower' if power > view.power else 'higher'} power"
        )
        edge = ""
        if result.at_edge:
            edge = " The least RSS is at an end of the slider, so look for outliers."
        return (
            f"At {_named(power)} the scaled RSS is {number(trial.rss)}, {verdict}. Residuals in "
            f"the upper half of the fitted values are {ratio:.2f} times the size of those in the "
            f"lower half.{edge}"
        )

    about = (
        "The fit on the original scale, its studentised residuals, and the scaled residual sum "
        "of squares against the power, with a marker at the chosen power."
    )
    return Explorer(draw, about, panels=3, power=slider("power λ", low, high, 1.0, step=0.05))


def boxcox(*fits: Fit) -> Explorer:
    """The Box-Cox profile of each fit, as its largest response is multiplied by a factor.

    It shows how far one outlier can move the best power. `rk.boxcox` explains the profile and its
    shaded 95% interval.

    Parameters
    ----------
    *fits : Fit
        One or more fits, each with a predictor and a positive response.

    Controls
    --------
    data
        With several fits: which one, counting from 0.
    power
        The power to test: from -1 to 2, or from -2 if the data lean that way. 0 is the log.
    outlier
        The factor: 0.01, 0.1, 0.5, 1, 1.5, 2, 3, 5, 10 or 100.

    Returns
    -------
    Explorer
        A live figure. Its `sentence` reads the picture, and `set` moves the controls from code.

    Examples
    --------
    >>> fit = rk.lm("dist ~ speed", rk.load("cars"))
    >>> explorer = rk.explore.boxcox(fit)
    >>> for factor in (1, 10):
    ...     print(explorer.set(outlier=factor).sentence.split(" (")[0])
    With dist for row 48 as recorded, the best power is 0.43
    With dist for row 48 moved to 1200, the best power is -0.06

    Lesson
    ------
    06-box-cox-savings
    """
    require_one_by_one(fits, "boxcox(first, second)")
    ends = [_slider_ends(fit) for fit in fits]
    low, high = min(end[0] for end in ends), max(end[1] for end in ends)

    @cache
    def profile(data: int, outlier: float) -> tuple[Fit, remedy.BoxCox, np.ndarray]:
        y = fits[data].design.y.astype(float)
        y[y.argmax()] *= outlier
        moved = _with_response(fits[data], y)
        result = remedy.boxcox(moved, SEARCH)
        reach = 2 * np.ptp(result.interval)
        grid = np.linspace(max(result.estimate - reach, -2), min(result.estimate + reach, 2), 61)
        heights = np.array([result.loglik(value) for value in grid])
        return moved, result, np.array([grid, heights - result.loglik(result.estimate)])

    names = [row_name(fit.rows.names[fit.design.y.argmax()]) for fit in fits]

    def draw(axes: list[Axes], power: float, outlier: float, data: int = 0) -> str:
        power = round(power, 2)
        moved, result, curve = profile(data, outlier)
        test = result.test(power)
        row = fits[data].design.y.argmax()
        if outlier != 1:
            _, _, as_recorded = profile(data, 1)
            axes[0].plot(*as_recorded, color=GREY, linestyle=":")
            marks.titles(axes[0], title="dotted: as recorded")
        axes[0].plot(*curve, color=BLUE, lw=2)
        axes[0].axvspan(*result.interval, color=ORANGE, alpha=0.13, lw=0)
        _marker(axes[0], power, -test.statistic / 2, DEEPEST, 1)
        axes[0].set_xlim(min(low, result.interval[0]) - 0.1, high + 0.1)
        marks.titles(axes[0], "power λ", "log-likelihood minus its peak")

        trial = _transformed(moved, power)
        fitted = trial.design.X @ trial.coef.to_numpy()
        t = trial.rstudent.to_numpy()
        _residuals(axes[1], fitted, t, "fitted, transformed")
        axes[1].plot(fitted[row], t[row], "D", color=ORANGE, markeredgecolor=INK)
        marks.titles(axes[1], title=f"diamond: {names[data]}")

        state = "as recorded" if outlier == 1 else f"moved to {number(moved.design.y[row])}"
        lower, upper = result.interval
        edge = ""
        if lower == SEARCH[0] or upper == SEARCH[-1]:
            edge = " The interval runs past the search, from -2 to 2."
        return (
            f"With {moved.y.name} for {names[data]} {state}, the best power is "
            f"{result.estimate:z.2f} (95% interval {lower:z.2f} to {upper:z.2f}).{edge} There is "
            f"{'' if test.p < 0.05 else 'no clear '}evidence against {_named(power)}: "
            f"{p_equals(test.p)}."
        )

    choices = [(f"{i + 1}. {fit.formula}", i) for i, fit in enumerate(fits)]
    controls = {"data": menu("data set", choices)} if len(fits) > 1 else {}
    controls["power"] = slider("power λ", low, high, 1.0, step=0.05)
    controls["outlier"] = stops("largest response ×", [(f"{k:g}", k) for k in FACTORS], 1)
    about = (
        "The Box-Cox profile with its interval shaded and a marker at the chosen power, beside "
        "the studentised residuals at that power."
    )
    return Explorer(draw, about, **controls)


def _slider_ends(fit: Fit) -> tuple[float, float]:
    """From -1 to 2, or from -2 if the data lean that way. Refuses a fit that will not do."""
    result = remedy.boxcox(fit, SEARCH)
    if fit.p < 2 or fit.df_resid < 2:
        raise RegkitError(
            "A residual plot needs a predictor, and two more rows than coefficients. "
            "For the profile alone, use rk.plot.boxcox(fit)."
        )
    low = -2.0 if result.interval[0] < -1 else -1.0
    return low, 2.0


def _only_predictor(fit: Fit) -> str | None:
    """The column to draw a curve along, if the model reads just one and it is numeric."""
    numeric = numeric_predictors(fit)
    alone = len(fit.design.formula.predictors) == 1 and not fit.design.levels
    return numeric[0] if numeric and alone else None


def _with_response(fit: Fit, y: np.ndarray) -> Fit:
    """The same columns, weights and correlations, fitted to another response."""
    return with_errors_held(fit, replace(fit.design, y=y))


def _transformed(fit: Fit, power: float) -> Fit:
    """Fit the scaled power, shifted so that the geometric mean g stays where it is."""
    g = np.exp(np.log(fit.design.y).mean())
    return _with_response(fit, g + g * remedy.scaled_power(fit.design.y / g, power))


def _undo(z: np.ndarray, y: np.ndarray, power: float) -> np.ndarray:
    """Carry fitted values back to the scale of y. One that no y could give is left missing."""
    if power == 1:
        return z
    g = np.exp(np.log(y).mean())
    u = z / g - 1
    with np.errstate(all="ignore"):
        return g * np.exp(np.log1p(power * u) / power if power else u)


def _named(power: float) -> str:
    if power in remedy.LADDER:
        return f"power {power:zg} ({remedy.LADDER[power]})"
    return f"power {power:g}"


def _residuals(ax: Axes, x: np.ndarray, t: np.ndarray, along: str) -> None:
    marks.zero_line(ax)
    marks.points(ax, x, t)
    reach = max(4, np.ceil(1.05 * abs(t[np.isfinite(t)]).max()))
    ax.set_ylim(-reach, reach)
    marks.titles(ax, along, "studentised residual")


def _marker(ax: Axes, power: float, height: float, bottom: float, top: float) -> None:
    """A dot on the curve, or an arrowhead at the edge when the curve has left the panel."""
    shape = "o"
    if height > top:
        shape = "^"
    elif height < bottom:
        shape = "v"
    ax.plot(power, np.clip(height, bottom, top), shape, color=ORANGE, markersize=9, clip_on=False)
    ax.set_ylim(bottom, top)
