"""Move one row, and watch its leverage, its residual and its influence part company."""

from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
from scipy.special import stdtrit

from regkit.diagnostics.values import lone_terms
from regkit.display import number
from regkit.errors import RegkitError, require_choice, row_name
from regkit.explore.frame import Explorer, menu, slider
from regkit.models.fit import Fit, require_fit
from regkit.models.refit import with_errors_held
from regkit.plot import marks
from regkit.plot.theme import GREY, INK, ORANGE

MOST_OFFERED = 60
LARGE_COOK = 0.5


def _offered(fit: Fit) -> dict[str, int]:
    """Rows by name, the most influential first. A row of leverage 1 has no fit without it."""
    cook, labels = fit.cooks_distance.to_numpy(), fit.rows.names
    order = [*marks.largest(cook, MOST_OFFERED), *marks.largest(fit.leverage, 3)]
    rows: dict[str, int] = {}
    for i in dict.fromkeys(int(i) for i in order if np.isfinite(cook[i])):
        name = row_name(labels[i])
        rows[f"{name} (position {i})" if name in rows else name] = i
    return rows


def _shift(name: str, values: np.ndarray) -> Any:
    """A slider in round steps that can carry a point right across the data."""
    unit = 10.0 ** np.floor(np.log10(np.ptp(values) / 50))
    step = float(unit * max(k for k in (1, 2, 5) if k == 1 or k * unit <= np.ptp(values) / 50))
    reach = float(10 * step * np.ceil(np.ptp(values) / (10 * step)))
    control = slider(f"move {name} by", -reach, reach, 0.0, step)
    if step < 1e-4:
        control.readout_format = ".1e"
    return control


def _limits(values: np.ndarray, point: float) -> tuple[float, float]:
    """Room round the cloud. It grows in jumps, so that the frame is mostly still."""
    middle, width = (values.min() + values.max()) / 2, np.ptp(values)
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
        return "It misses by a lot, but has little leverage to pull with."
    return "Neither its leverage nor its residual stands out."


def influence(fit: Fit, x: str | None = None) -> Explorer:
    """Move one row along the term x and along the response, and refit.

    With several terms, the picture is an added-variable plot: both axes are adjusted for the
    others. The adjustment is made without the chosen row, so that the rest stay still.
    """
    require_fit(fit)
    design, movable = fit.design, lone_terms(fit)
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
    j, response, rows = design.slices[x].start, str(fit.y.name), _offered(fit)
    root_w, intercept = fit.working.root_weights, design.formula.intercept
    adjusted = fit.p > 1 + intercept
    across, up = (
        f"{name}, adjusted" if adjusted else marks.in_words(design.table, name)
        for name in (x, response)
    )
    # Where Cook's distance is LARGE_COOK, for each studentised residual t.
    t_grid, df = np.geomspace(0.05, 1000, 200), fit.df_resid
    r_squared = df * t_grid**2 / (df - 1 + t_grid**2)
    h_grid = LARGE_COOK * fit.p / (LARGE_COOK * fit.p + r_squared)
    outlying = -stdtrit(df - 1, 0.025)

    @cache
    def without(i: int) -> tuple[np.ndarray, np.ndarray, np.ndarray, float]:
        """The plotted x and y, the rows' weights, and the slope, when row i has no say."""
        root = np.where(np.arange(fit.n) == i, 0, root_w)[:, None]
        both, others = np.column_stack([design.X[:, j], design.y]), np.delete(design.X, j, axis=1)
        if adjusted:
            others = others - intercept * np.average(others, axis=0, weights=root[:, 0] ** 2)
            others /= np.maximum(np.linalg.norm(others, axis=0), 1e-300)
            others = others[:, int(intercept) :]
            both = both - others @ np.linalg.lstsq(others * root, both * root, rcond=None)[0]
        w = root[:, 0] ** 2
        u, v = (both - intercept * np.average(both, axis=0, weights=w)).T
        return both[:, 0], both[:, 1], w, float((w * u) @ v / ((w * u) @ u))

    def draw(axes: list, row: str, dx: float, dy: float) -> str:
        (left, right), i = axes, rows[row]
        X, y, this = design.X.copy(), design.y.copy(), np.arange(fit.n) == i
        X[i, j] += dx
        y[i] += dy
        moved = with_errors_held(fit, replace(design, X=X, y=y))
        h, t, cook = (s.to_numpy() for s in (moved.leverage, moved.rstudent, moved.cooks_distance))
        u, v, w, alone = without(i)
        new_u, new_v, slope = u + dx * this, v + dy * this, moved.coef.iloc[j]

        ends = np.array(_limits(u, new_u[i]))
        marks.points(left, u[~this], v[~this])
        for b, weights, look in [(alone, w, "--"), (slope, root_w**2, "-")]:
            centre = intercept * np.average([new_u, new_v], axis=1, weights=weights)
            colour = INK if look == "--" else ORANGE
            left.plot(ends, centre[1] + b * (ends - centre[0]), look, color=colour, linewidth=1.6)
        left.plot([u[i], new_u[i]], [v[i], new_v[i]], ":o", color=GREY, markerfacecolor="white")
        left.plot(new_u[i], new_v[i], "D", color=ORANGE, markersize=8)
        left.set(xlim=ends, ylim=_limits(v, new_v[i]))
        marks.titles(left, across, up, "dashed: without the row")

        size = np.minimum(abs(t[np.isfinite(t)]), 1000)
        widest = min(1.03, 0.35 * 2 ** np.ceil(np.log2(np.max(h) / 0.33)))
        tallest = 5 * 2 ** max(0, np.ceil(np.log2(size.max() / 4.7)))
        marks.zero_line(right)
        marks.points(right, h[~this], t[~this])
        right.plot(h_grid, t_grid, ":", h_grid, -t_grid, ":", color=INK, linewidth=1.2)
        right.plot(h[i], t[i], "D", color=ORANGE, markersize=8)
        right.set(xlim=(0, widest), ylim=(-tallest, tallest))
        heading = f"dotted: Cook's distance {LARGE_COOK}" if h_grid[-1] < widest else None
        marks.titles(right, "leverage", "studentised residual", heading)

        residual = f"{round(t[i], 2) + 0.0:.2f}" if np.isfinite(t[i]) else "without limit"
        return (
            f"{row}{', moved' if dx or dy else ''}: leverage {number(h[i], 2)} (the average is "
            f"{number(fit.p / fit.n, 2)}), studentised residual {residual}, Cook's distance "
            f"{cook[i]:.3f}. The slope of {x} is {number(slope, 3)} with it and "
            f"{number(alone, 3)} without. "
            + _verdict(h[i] > 2 * fit.p / fit.n, abs(t[i]) > outlying, cook[i])
        )

    return Explorer(
        draw,
        "The fitted line with and without one movable row, beside residuals against leverage.",
        dx=_shift(x, design.X[:, j]),
        dy=_shift(response, design.y),
        row=menu("row", list(rows)),
    )
