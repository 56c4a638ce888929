"""Train the eye: plant a fault in simulated data, and hunt for real residuals among decoys."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from regkit.diagnostics.normality import null_residuals, studentised, t_quantiles
from regkit.errors import require_choice
from regkit.explore.board import Board
from regkit.explore.frame import Explorer, menu, slider, stops
from regkit.models.fit import Fit
from regkit.models.least_squares import lm
from regkit.plot import marks
from regkit.plot.distribution_plots import LINEUP_KINDS, draw_lineup, lineup_answer
from regkit.plot.theme import BLUE, GREY, INK, ORANGE

DECOYS = 200  # samples with no fault, against which a pattern is judged
REACH = 4.5  # residuals beyond this are drawn as crosses at the edge, so the axes hold still
VIEWS = ("Against fitted values", "Absolute size", "In sequence", "Q-Q plot")


class Fault(NamedTuple):
    """`plant(z, u, s)` spoils normal errors z with strength s in 0 to 1; u is x, from -1 to 1.

    `score(t, u)` measures the pattern that it leaves in each row of residuals t.
    """

    plant: Callable[[np.ndarray, np.ndarray, float], np.ndarray]
    score: Callable[[np.ndarray, np.ndarray], np.ndarray]
    view: int
    sign: str


def _drift(z: np.ndarray, u: np.ndarray, s: float) -> np.ndarray:
    errors = z.copy()
    carried = 0.95 * s  # the φ of AR(1) errors
    for i in range(1, len(z)):
        errors[i] = carried * errors[i - 1] + np.sqrt(1 - carried**2) * z[i]
    return errors


def _moment(t: np.ndarray, order: int) -> np.ndarray:
    return np.mean((t / t.std(axis=1, keepdims=True)) ** order, axis=1)


def _rank(u: np.ndarray) -> np.ndarray:
    return np.argsort(np.argsort(u))


FAULTS = {
    "curve": Fault(
        lambda z, u, s: z + 5 * s * u**2,
        lambda t, u: abs(t @ (u**2 - np.mean(u**2))),
        0,
        "a bend in the smoother",
    ),
    "fan": Fault(
        lambda z, u, s: z * np.exp(1.5 * s * u),
        lambda t, u: abs(abs(t) @ (u - u.mean())),
        1,
        "a slope in the size of the residuals",
    ),
    "drift": Fault(
        _drift,
        lambda t, u: np.mean(t[:, 1:] * t[:, :-1], axis=1),
        2,
        "long runs on one side of zero",
    ),
    "skew": Fault(
        lambda z, u, s: np.expm1(s * z) / s if s else z,
        lambda t, u: abs(_moment(t, 3)),
        3,
        "a bow, with both ends above the line",
    ),
    "heavy tails": Fault(
        lambda z, u, s: z * np.exp(0.2 * s * z**2),
        lambda t, u: _moment(t, 4),
        3,
        "ends that fly outwards",
    ),
    "hidden group": Fault(
        lambda z, u, s: z + 7 * s * (_rank(u) % 2),  # every other row along x belongs to it
        lambda t, u: -_moment(t, 4),
        3,
        "a step in the middle, with flat ends",
    ),
}


def planted(fault: str, strength: float, rows: int, sample: int) -> Fit:
    """A line fitted to data with one fault. A sample keeps its x and its noise as that changes."""
    rng = np.random.default_rng([rows, sample])
    u = rng.uniform(-1, 1, rows)
    z = rng.normal(size=rows)
    errors = FAULTS[fault].plant(z, u, strength / 10)
    return lm("y ~ x", pd.DataFrame({"x": u, "y": 20 + 10 * u + errors / errors.std()}))


def _four_views(axes: list, fit: Fit) -> None:
    fitted = fit.fitted.to_numpy()
    t = fit.rstudent.to_numpy()
    expected = t_quantiles(fit.n, fit.df_resid - 1)
    position = np.arange(fit.n)
    pairs = [(fitted, t), (fitted, abs(t)), (position, t), (expected, np.sort(t))]
    for ax, (x, y) in zip(axes, pairs, strict=True):
        far = abs(y) > REACH
        marks.points(ax, x[~far], y[~far], markersize=3.5 if fit.n < 300 else 2)
        ax.plot(x[far], y[far].clip(-REACH, REACH), "x", color=INK, markersize=5)
        ax.set(xticks=[], yticks=[-3, 0, 3], ylim=(-1.08 * REACH, 1.08 * REACH))
    marks.trend(axes[0], fitted, t)
    marks.trend(axes[1], fitted, abs(t))
    axes[2].plot(position, t.clip(-REACH, REACH), color=BLUE, linewidth=0.6)
    axes[3].plot(expected[[0, -1]], expected[[0, -1]], color=GREY, linewidth=1)
    marks.zero_line(axes[0])
    marks.zero_line(axes[2])
    axes[1].set(yticks=[0, 3], ylim=(0, 1.04 * REACH))
    across = ["fitted value", "fitted value", "position in sequence", "expected quantile"]
    up = ["residual", "|residual|", "residual", "residual"]
    for ax, x_title, y_title, view in zip(axes, across, up, VIEWS, strict=True):
        marks.titles(ax, x_title, y_title, view)
        ax.xaxis.set_label_coords(0.5, -0.04)


def faults() -> Explorer:
    """Plant one fault in a straight-line model, and turn it up until the residuals show it.

    Of the four residual plots, the one that shows this fault best is marked "look here". The
    sentence says how many of 200 samples with no fault show as much of the pattern.

    Controls
    --------
    fault
        "curve", "fan", "drift", "skew", "heavy tails" or "hidden group".
    strength
        From 0, which plants nothing, to 10.
    rows
        20, 50, 100, 200 or 500.
    sample
        Which simulated sample to use, from 1 to 20.

    Returns
    -------
    Explorer
        A live figure. Its `sentence` reads the picture, and `set` moves the controls from code.

    Examples
    --------
    >>> explorer = rk.explore.faults().set(fault="fan", strength=8)
    >>> print(explorer.sentence.split(". ")[-1])
    The fault stands out from the noise.

    Lesson
    ------
    02-reading-residual-plots
    """

    @cache
    def by_chance(fault: str, rows: int, sample: int) -> np.ndarray:
        sound = planted(fault, 0, rows, sample)
        return FAULTS[fault].score(null_residuals(sound, DECOYS), sound.design.X[:, 1])

    def draw(axes: list, fault: str, strength: int, rows: int, sample: int) -> str:
        fit = planted(fault, strength, rows, sample)
        _, score, view, sign = FAULTS[fault]
        _four_views(axes, fit)
        marks.titles(axes[view], title=f"{VIEWS[view]}: look here")
        observed = score(fit.rstudent.to_numpy()[None], fit.design.X[:, 1])
        rivals = int(np.sum(by_chance(fault, rows, sample) >= observed))
        stands_out = rivals < 0.05 * DECOYS  # a test at the 5% level
        if strength == 0 and stands_out:
            verdict = "Nothing is planted, so this is a false alarm."
        elif strength == 0:
            verdict = "Nothing is planted, so all that you see is noise."
        elif stands_out:
            verdict = "The fault stands out from the noise."
        else:
            verdict = "The fault is there, but it could pass for noise."
        return (
            f"Look for {sign}. Of {DECOYS} samples of {rows} rows with no fault, {rivals} "
            f"{'shows' if rivals == 1 else 'show'} as much of that as this one. {verdict}"
        )

    return Explorer(
        draw,
        "Four views of one set of studentised residuals: against fitted values, in absolute "
        "size, in sequence and in a Q-Q plot. A cross marks a residual that is off the scale.",
        # With no numbers along the bottom, the panels can stand closer.
        panels=Board(4, (7.8, 3.6), margins=(0.624, 0.252), gaps=(0.554, 0.508)),
        fault=menu("fault", FAULTS),
        strength=slider("strength", 0, 10, 3),
        rows=stops("rows", [20, 50, 100, 200, 500], 100),
        sample=slider("sample", 1, 20, 1),
    )


def lineup(fit: Fit, kind: str = "residuals") -> Explorer:
    """Find the fit's own residuals among nine decoys, then pick a panel to learn if you did.

    The decoys are simulated from the model. If it were true, you would find the real panel only 1
    time in 10, so finding it is some evidence of a fault.

    Parameters
    ----------
    fit : Fit
        The fit whose residuals are hidden.
    kind : str
        The plot to start with: "residuals" (against fitted values), "qq" or "sequence".

    Controls
    --------
    kind
        As above.
    deal
        Which set of decoys, from 1 to 20. A new kind or deal clears your pick.
    pick
        The panel that you think is real, from 1 to 10, or 0 for none yet.

    Returns
    -------
    Explorer
        A live figure. Its `sentence` reads the picture, and `set` moves the controls from code.

    Examples
    --------
    >>> fit = rk.lm("dist ~ speed", rk.load("cars"))
    >>> print(rk.explore.lineup(fit, "qq").set(pick=1).sentence.split(". ")[0])
    Panel 1 is a decoy: what caught your eye there was noise

    Lesson
    ------
    02-reading-residual-plots
    """
    studentised(fit)  # if the fit will not do, this says why
    require_choice("kind", kind, LINEUP_KINDS)
    names = ["against fitted values", "Q-Q", "in sequence"]
    kinds = menu("plot", zip(names, LINEUP_KINDS, strict=True), kind)
    deals = slider("deal", 1, 20, 1)
    picks = menu("your pick", [("not yet", 0), *((f"panel {i}", i) for i in range(1, 11))])
    for control in (kinds, deals):  # a pick left standing would give the next answer away
        control.observe(lambda change: setattr(picks, "value", 0), "value")

    def draw(axes: list, kind: str, deal: int, pick: int) -> str:
        seed = 100 * deal + LINEUP_KINDS.index(kind)  # each kind of plot hides in its own place
        draw_lineup(axes, fit, kind, seed)
        if not pick:
            return (
                f"One panel shows the residuals of {fit.formula}. In the other nine the model is "
                "true. Decide which is least like the rest, then make your pick."
            )
        real = lineup_answer(len(axes), seed)
        axes[pick - 1].set_title(f"{pick}: your pick", loc="left", fontsize=10.5, y=1.0)
        axes[real - 1].set_title(f"{real}: real", loc="left", fontsize=10.5, y=1.0, color=ORANGE)
        if pick == real:
            return (
                f"Yes, panel {real} is real. If the model were true, you would find it 1 time in "
                "10, so this is some evidence of a fault, provided that the plot was new to you."
            )
        return (
            f"Panel {pick} is a decoy: what caught your eye there was noise. The real one is "
            f"panel {real}, and your eye found no clear evidence of a fault in it."
        )

    about = "Ten residual plots on one scale. One is real, and nine are simulated from the model."
    untitled = Board(10, (7.8, 3.4), columns=5, margins=(0.1, 0.1), gaps=(0.08, 0.3))
    return Explorer(draw, about, panels=untitled, kind=kinds, deal=deals, pick=picks)
