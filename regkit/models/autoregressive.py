"""Regression with AR(1) errors: two errors d steps apart have correlation φ^d."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy.linalg import solve_banded

from regkit.display import number
from regkit.errors import require_choice
from regkit.formula.design import Design, build_design
from regkit.models.fit import Fit
from regkit.models.least_squares import read_model
from regkit.models.likelihood import METHODS, LikelihoodFit, profile_loglik, search_columns
from regkit.models.rows import Rows
from regkit.models.solve import solve
from regkit.models.times import (
    Timeline,
    are_whole,
    named_timeline,
    read_times,
    require_distinct,
    timeline_for,
    typical_step,
)
from regkit.models.whiten import Whitener, by_row
from regkit.peak import maximise

# The search runs over z = artanh(φ), which has no edge to fall off. It stops at φ = ±0.9999983.
GRID = np.linspace(-7, 7, 29)
# A negative correlation has no fractional power, so irregular times allow only φ > 0.
POSITIVE_GRID = np.r_[2e-4, 0.02, np.linspace(0.1, 7, 24)]
# Past this the errors would take 10,000 steps to forget, and the data cannot tell φ from 1.
EDGE = 0.9999


def ar1(formula: str, data: pd.DataFrame, time: Any = None, method: str = "REML") -> Fit:
    """Fit a linear model in which each error carries over a share φ of the one before it.

    Parameters
    ----------
    formula : str
        The model, such as "y ~ x".
    data : DataFrame
        The table that holds its columns, with one row for each time.
    time : str, numbers or dates
        The column of times, whose gaps are honoured. Without it the rows are one step apart, in
        the order that `rk.durbin_watson` uses, and a dropped row leaves a gap. False takes the
        rows as they stand.
    method : str
        "REML" corrects φ and σ̂ for the fitted coefficients. Use "ML" to compare the AIC of
        models with different terms.

    Returns
    -------
    Fit
        With `phi` and `method`. Its summary says so if φ is at the edge of what is possible.

    Examples
    --------
    >>> fit = rk.ar1("divorce ~ year", rk.load("divusa"), time="year")
    >>> round(fit.phi, 4)
    0.9955

    Lesson
    ------
    14-correlated-errors-divorce
    """
    require_choice("method", method, METHODS)
    return fit_ar1(*timed_design(formula, data, time), method)


def timed_design(formula: str, data: pd.DataFrame, time: Any) -> tuple[Design, Timeline]:
    parsed, evaluator = read_model(formula, data)
    if time is None or isinstance(time, bool):
        design = build_design(parsed, evaluator)
        return design, timeline_for(design, time)
    times = read_times(time, evaluator)
    design = build_design(parsed, evaluator, np.flatnonzero(np.isfinite(times)))
    return design, named_timeline(times[design.positions], time, design)


def fit_ar1(design: Design, timeline: Timeline, method: str) -> "AR1Fit":
    columns = search_columns(design, correlations=1)
    require_distinct(timeline, design)
    step = typical_step(np.diff(timeline.times[timeline.order]))
    steps = steps_between(timeline, step)
    likelihood = _Likelihood(columns[timeline.order], steps, method)
    grid = GRID if are_whole(steps) else POSITIVE_GRID
    best = maximise(likelihood, grid, np.array([likelihood(z) for z in grid]))
    return fit_at(design, timeline, float(np.tanh(best)), step, method)


def fit_at(design: Design, timeline: Timeline, rho: float, step: float, method: str) -> "AR1Fit":
    """The fit in which errors `step` apart in time have correlation `rho`."""
    whiten = Autoregression(timeline, rho, step)
    return AR1Fit(design, whiten, solve(design, whiten), estimated_by=method)


def steps_between(timeline: Timeline, step: float) -> np.ndarray:
    steps = np.diff(timeline.times[timeline.order]) / step
    return np.round(steps) if are_whole(steps) else steps


@dataclass(frozen=True, eq=False)
class Autoregression(Whitener):
    """Subtract from each row what the one before it foretells, and rescale what is left.

    In time order L⁻¹ has just two diagonals, so the work grows only in proportion to the rows.
    """

    timeline: Timeline
    rho: float
    step: float
    name = "AR(1) errors"
    correlated = True

    @cached_property
    def _diagonals(self) -> tuple[np.ndarray, np.ndarray]:
        """What L⁻¹ multiplies each row by, and what it multiplies the row before by."""
        correlation = np.r_[0, self.rho ** steps_between(self.timeline, self.step)]
        own = 1 / np.sqrt(1 - correlation**2)
        return own, -(correlation * own)[1:]

    def __call__(self, a: np.ndarray) -> np.ndarray:
        own, before = self._diagonals
        a = np.asarray(a)[self.timeline.order]
        white = by_row(own, a) * a
        white[1:] += by_row(before, a) * a[:-1]
        return self.timeline.in_row_order(white)

    def undo(self, a: np.ndarray) -> np.ndarray:
        own, before = self._diagonals
        bands = np.array([own, np.r_[before, 0]])
        return self.timeline.in_row_order(solve_banded((1, 0), bands, a[self.timeline.order]))

    def isolate(self, a: np.ndarray) -> np.ndarray:
        own, before = self._diagonals
        a = a[self.timeline.order]
        along = by_row(own, a) * a
        along[:-1] += by_row(before, a) * a[1:]  # a row also enters the whitened row after it
        return self.timeline.in_row_order(along / by_row(np.hypot(own, np.r_[before, 0]), a))

    def take(self, positions: np.ndarray) -> Whitener:
        return Autoregression(self.timeline.take(positions), self.rho, self.step)

    @cached_property
    def log_det(self) -> float:  # type: ignore[override]
        return -2 * float(np.log(self._diagonals[0]).sum())


@dataclass(frozen=True, eq=False, repr=False)
class AR1Fit(LikelihoodFit):
    whiten: Autoregression

    def refit(self, design: Design, positions: np.ndarray | None = None) -> Fit:
        timeline = self.whiten.timeline
        if positions is not None:
            timeline = timeline.take(positions)
        return fit_ar1(design, timeline, self.method)

    @cached_property
    def rows(self) -> Rows:
        return Rows(self.design, self.whiten.timeline)

    @property
    def phi(self) -> float:
        rho = self.whiten.rho
        return float(np.sign(rho) * abs(rho) ** (1 / self.whiten.step))

    def correlation_over(self, gap: float) -> float:
        """The correlation of two errors that are `gap` apart in time."""
        return float(self.whiten.rho ** round(gap / self.whiten.step, 6))

    @property
    def cautions(self) -> list[str]:
        rho, found = self.whiten.rho, super().cautions
        if rho > EDGE:
            found.append(
                "φ is at the edge, 1: the errors wander like a random walk and never return to a "
                "mean. So σ̂ and the intercept mean nothing, and the slopes rest only on the "
                "changes from one time to the next. Consider a model of those changes instead."
            )
        elif rho < -EDGE:
            found.append(
                "φ is at the edge, -1: the errors alternate without fading, so σ̂ means nothing. "
                "Add a term that tells the odd times from the even ones."
            )
        elif rho == np.tanh(POSITIVE_GRID[0]):
            found.append(
                "φ is at the edge, 0: with irregular times it cannot be negative, and the data "
                "show no positive correlation. This is much the same fit as rk.lm gives."
            )
        return found

    def _closing_lines(self) -> list[str]:
        spread = f"σ̂ = {number(self.sigma, 7)} on {self.df_resid:,} df;  φ = {number(self.phi, 7)}"
        return [spread, *super()._closing_lines()]


class _Likelihood:
    """The log-likelihood of z = artanh(φ), from the search columns in time order."""

    def __init__(self, columns: np.ndarray, steps: np.ndarray, method: str) -> None:
        self.method = method
        self.first = columns[:1]
        self.n, width = columns.shape
        self.gaps, self.counts = np.unique(steps, return_counts=True)
        pairs = np.hstack([columns[1:], columns[:-1]])
        # Rows with the same gap matter only through their cross-products, which a QR preserves.
        # So a regular series of any length shrinks to a few rows before the search begins.
        common = self.counts > max(2 * width, self.n / 20)
        for gap in self.gaps[common]:
            same = steps == gap
            pairs = np.vstack([pairs[~same], np.linalg.qr(pairs[same], mode="r")])
            steps = np.r_[steps[~same], np.full(2 * width, gap)]
        self.now = pairs[:, :width]
        self.before = pairs[:, width:]
        self.steps = steps[:, None]

    def __call__(self, z: float) -> float:
        phi = np.tanh(z)
        correlation = phi**self.steps
        white = (self.now - correlation * self.before) / np.sqrt(1 - correlation**2)
        log_det = self.counts @ np.log1p(-((phi**self.gaps) ** 2))
        return profile_loglik(np.vstack([self.first, white]), log_det, self.n, self.method)
