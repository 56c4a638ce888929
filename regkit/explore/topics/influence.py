"""Move one row, and watch its leverage, its residual and its influence part company."""

from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from scipy.special import stdtrit

from regkit.diagnostics.values import lone_terms
from regkit.display import number
from regkit.errors import RegkitError, require_choice, row_name
from regkit.explore.frame import Explorer, menu, slider
from regkit.models.fit import Fit, require_fit, require_no_offset
from regkit.models.refit import with_errors_held
from regkit.plot import marks
from regkit.plot.theme import GREY, INK, ORANGE

MOST_OFFERED = 60  # rows in the menu
LARGE_COOK = 0.5  # the usual mark of a row that deserves a look
HIGH_LEVERAGE = 2  # times the average, by the usual rule of thumb
LARGEST_T = 1000  # where the axis stops growing: t has no limit if the other rows fit exactly


def _offered(fit: Fit) -> dict[str, int]:
    """Rows by name, the most influential first. A row of leverage 1 has no fit without it."""
    cook = fit.cooks_distance.to_numpy()
    order = [*marks.largest(cook, MOST_OFFERED), *marks.largest(fit.leverage, 3)]
    rows: dict[str, int] = {}
    for i in dict.fromkeys(int(i) for i in order if np.isfinite(cook[i])):
        name = row_name(fit.rows.names[i])
        rows[f"{name} (position {i})" if name in rows else name] = i
    return rows


def _shift(name: str, values: np.ndarray) -> Any:
    """A slider in round steps that can carry a point right across the data."""
    longest_step = np.ptp(values) / 50
    unit = 10.0 ** np.floor(np.log10(longest_step))
    step = float(unit * max(k for k in (1, 2, 5) if k == 1 or k * unit <= longest_step))
    reach = float(10 * step * np.ceil(np.ptp(values) / (10 * step)))
    control = slider(f"move {name} by", -reach, reach, 0.0, step)
    if step < 1e-4:  # the slider's four decimals would show only zeros
        control.readout_format = ".1e"
    return control


def _limits(values: np.ndarray, point: float) -> tuple[float, float]:
    """Room round the cloud. It grows in jumps, so that the frame is mostly still."""
    middle = (values.min() + values.max()) / 2
    width = np.ptp(values)
    half = width * max(0.8, 0.4 * np.ceil((abs(point - middle) / width + 0.05) / 0.4))
    return middle - half, middle + half


def _verdict(far: bool, off: bool, cook: float) -> str:
    if cook >= LARGE_COOK:
        return "This one row moves the fit a long way."
    if far and off:
        return "It has both leverage and a large residual, so it pulls on the fit."
    if far:
        return "It has the leverage to pull, but lies near what the other rows predict."
    if off:
        return "It has a large residual, but little leverage to pull with."
    return "Neither its leverage nor its residual stands out."


def influence(fit: Fit, x: str | None = None) -> Explorer:
    """Move one row, and watch its leverage, its residual and its influence part company.

    A row moves the line far only if it has both leverage and a large residual. With several terms,
    the left panel is an added-variable plot: both axes are adjusted for the others. The adjustment
    is made without the chosen row, so that the rest stay still.

    Parameters
    ----------
    fit : Fit
        From `rk.lm`.
    x : str
        The term to move along: a numeric one whose column is in no other term. The default is the
        first such term.

    Controls
    --------
    dx, dy
        How far to move the row along x and along the response, in their own units.
    row
        The row to move, such as "minister" or "row 49". It starts at the most influential.

    Returns
    -------
    Explorer
        A live figure. Its `sentence` reads the picture, and `set` moves the controls from code.

    Examples
    --------
    >>> fit = rk.lm("prestige ~ income + education", rk.load("duncan"))
    >>> explorer = rk.explore.influence(fit, x="income").set(row="minister")
    >>> print(explorer.sentence.split(". ")[1])
    The slope of income is 0.599 with it and 0.732 without

    Lesson
    ------
    15-outliers-and-influence
    """
    x = _choose_term(fit, x)
    design = fit.design
    j = design.slices[x].start
    response = str(fit.y.name)
    rows = _offered(fit)
    if _has_other_terms(fit):
        across, up = f"{x}, adjusted", f"{response}, adjusted"
    else:
        across, up = marks.in_words(design.table, x), marks.in_words(design.table, response)
    outlying = -stdtrit(fit.df_resid - 1, 0.025)

    @cache
    def without(i: int) -> tuple[np.ndarray, np.ndarray, np.ndarray, float]:
        return _view_without(fit, j, i)

    def draw(axes: list, row: str, dx: float, dy: float) -> str:
        left, right = axes
        i = rows[row]
        X, y = design.X.copy(), design.y.copy()
        X[i, j] += dx
        y[i] += dy
        moved = with_errors_held(fit, replace(design, X=X, y=y))
        slope = moved.coef.iloc[j]

        u, v, w, alone = without(i)
        new_u, new_v = u.copy(), v.copy()
        new_u[i] += dx
        new_v[i] += dy
        ends = np.array(_limits(u, new_u[i]))
        marks.points(left, np.delete(u, i), np.delete(v, i))
        lines = [(alone, w, "--", INK), (slope, fit.working.root_weights**2, "-", ORANGE)]
        for b, weights, dashes, colour in lines:
            centre = np.zeros(2)  # a line with no intercept goes through the origin
            if design.formula.intercept:
                centre = np.average([new_u, new_v], axis=1, weights=weights)
            left.plot(ends, centre[1] + b * (ends - centre[0]), dashes, color=colour, linewidth=1.6)
        left.plot([u[i], new_u[i]], [v[i], new_v[i]], ":o", color=GREY, markerfacecolor="white")
        left.plot(new_u[i], new_v[i], "D", color=ORANGE, markersize=8)
        left.set(xlim=ends, ylim=_limits(v, new_v[i]))
        marks.titles(left, across, up, "dashed: without the row")
        _draw_leverage(right, moved, i)

        h, t, cook = moved.leverage.iloc[i], moved.rstudent.iloc[i], moved.cooks_distance.iloc[i]
        residual = f"{t:z.2f}" if np.isfinite(t) else "without limit"
        return (
            f"{row}{', moved' if dx or dy else ''}: leverage {number(h, 2)} (the average is "
            f"{number(fit.p / fit.n, 2)}), studentised residual {residual}, Cook's distance "
            f"{cook:.3f}. The slope of {x} is {number(slope, 3)} with it and "
            f"{number(alone, 3)} without. "
            + _verdict(h > HIGH_LEVERAGE * fit.p / fit.n, abs(t) > outlying, cook)
        )

    return Explorer(
        draw,
        "The fitted line with and without one movable row, beside residuals against leverage.",
        dx=_shift(x, design.X[:, j]),
        dy=_shift(response, design.y),
        row=menu("row", list(rows)),
    )


def _choose_term(fit: Fit, x: str | None) -> str:
    require_fit(fit)
    require_no_offset(fit)
    movable = lone_terms(fit)
    if fit.correlated:
        raise RegkitError("With correlated errors no row acts alone. Give a fit from rk.lm.")
    if not movable:
        raise RegkitError(
            f"{fit.formula} has no numeric term that can move alone. Give a fit in which some "
            "predictor appears once, with no square or product."
        )
    if fit.df_resid < 3:
        raise RegkitError(f"Leaving a row out needs {fit.p + 3} rows or more. Use fewer terms.")
    x = movable[0] if x is None else x
    require_choice("x", x, movable)
    return x


def _has_other_terms(fit: Fit) -> bool:
    return fit.p > (2 if fit.design.formula.intercept else 1)


def _view_without(fit: Fit, j: int, i: int) -> tuple[np.ndarray, np.ndarray, np.ndarray, float]:
    """Column j and y as plotted, the rows' weights, and the slope, when row i has no say."""
    design = fit.design
    root_w = fit.working.root_weights.copy()
    root_w[i] = 0
    w = root_w**2
    both = np.column_stack([design.X[:, j], design.y])
    if _has_other_terms(fit):
        others = np.delete(design.X, j, axis=1)
        if design.formula.intercept:  # centred columns take out their share, but not the means
            others = (others - np.average(others, axis=0, weights=w))[:, 1:]
        # At one length, no column is lost to rounding because of its units.
        others /= np.maximum(np.linalg.norm(others, axis=0), np.finfo(float).tiny)
        shares = np.linalg.lstsq(others * root_w[:, None], both * root_w[:, None], rcond=None)[0]
        both = both - others @ shares
    centre = np.average(both, axis=0, weights=w) if design.formula.intercept else 0
    u, v = (both - centre).T
    return both[:, 0], both[:, 1], w, float((w * u) @ v / ((w * u) @ u))


def _draw_leverage(ax: Axes, fit: Fit, i: int) -> None:
    """Studentised residuals against leverage, with row i picked out."""
    h, t = fit.leverage.to_numpy(), fit.rstudent.to_numpy()
    # Cook's distance is r² h / (p (1 - h)), for a standardised residual r. Solve that for h.
    t_grid = np.geomspace(0.05, LARGEST_T, 200)
    r_squared = fit.df_resid * t_grid**2 / (fit.df_resid - 1 + t_grid**2)
    h_grid = LARGE_COOK * fit.p / (LARGE_COOK * fit.p + r_squared)
    # Each axis doubles just before a point would leave it, so that the frame is mostly still.
    size = np.minimum(abs(t[np.isfinite(t)]), LARGEST_T)
    widest = min(1.03, 0.35 * 2 ** np.ceil(np.log2(np.max(h) / 0.33)))
    tallest = 5 * 2 ** max(0, np.ceil(np.log2(size.max() / 4.7)))
    marks.zero_line(ax)
    marks.points(ax, np.delete(h, i), np.delete(t, i))
    ax.plot(h_grid, t_grid, ":", h_grid, -t_grid, ":", color=INK, linewidth=1.2)
    ax.plot(h[i], t[i], "D", color=ORANGE, markersize=8)
    ax.set(xlim=(0, widest), ylim=(-tallest, tallest))
    heading = f"dotted: Cook's distance {LARGE_COOK}" if h_grid[-1] < widest else None
    marks.titles(ax, "leverage", "studentised residual", heading)
