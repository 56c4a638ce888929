"""Regression with AR(1) errors: two errors d steps apart have correlation φ^d."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy.linalg import solve_banded

from regkit.display import number
from regkit.errors import RegkitError, require_choice
from regkit.formula.design import Design, build_design
from regkit.models.fit import Fit, fit_design
from regkit.models.least_squares import read_model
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
    require_choice("method", method, ["REML", "ML"])
    parsed, evaluator = read_model(formula, data)
    if time is None or time is False:
        design = build_design(parsed, evaluator)
        return fit_ar1(design, timeline_for(design, time), method)
    times = read_times(time, evaluator)
    design = build_design(parsed, evaluator, np.flatnonzero(np.isfinite(times)))
    return fit_ar1(design, named_timeline(times[design.positions], time, design), method)


def fit_ar1(design: Design, timeline: Timeline, method: str) -> "AR1Fit":
    ordinary = fit_design(design, Whitener())
    ordinary.require_noise()
    if ordinary.df_resid < 3:
        raise RegkitError("Estimating φ needs at least 3 more rows than coefficients. Use rk.lm.")
    require_distinct(timeline, design)
    step = typical_step(np.diff(timeline.times[timeline.order]))
    steps = steps_between(timeline, step)
    # Q and the residuals span the same space as X and y, and are better conditioned.
    columns = np.column_stack([ordinary.working.Q, ordinary.working.residuals])
    likelihood = _Likelihood(columns[timeline.order], steps, restricted=method == "REML")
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

    def _in_row_order(self, in_time_order: np.ndarray) -> np.ndarray:
        result = np.empty_like(in_time_order)
        result[self.timeline.order] = in_time_order
        return result

    def __call__(self, a: np.ndarray) -> np.ndarray:
        own, before = self._diagonals
        a = np.asarray(a)[self.timeline.order]
        white = by_row(own, a) * a
        white[1:] += by_row(before, a) * a[:-1]
        return self._in_row_order(white)

    def undo(self, a: np.ndarray) -> np.ndarray:
        own, before = self._diagonals
        bands = np.array([own, np.r_[before, 0]])
        return self._in_row_order(solve_banded((1, 0), bands, a[self.timeline.order]))

    def isolate(self, a: np.ndarray) -> np.ndarray:
        own, before = self._diagonals
        a = a[self.timeline.order]
        along = by_row(own, a) * a
        along[:-1] += by_row(before, a) * a[1:]  # a row also enters the whitened row after it
        return self._in_row_order(along / by_row(np.hypot(own, np.r_[before, 0]), a))

    def take(self, positions: np.ndarray) -> Whitener:
        return Autoregression(self.timeline.take(positions), self.rho, self.step)

    @cached_property
    def log_det(self) -> float:  # type: ignore[override]
        return -2 * float(np.log(self._diagonals[0]).sum())


@dataclass(frozen=True, eq=False, repr=False)
class AR1Fit(Fit):
    whiten: Autoregression
    estimated_by: str = field(kw_only=True)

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
    def method(self) -> str:
        return self.estimated_by

    @property
    def parameters(self) -> int:
        return self.p + 2

    @property
    def _likelihood_rows(self) -> int:
        """REML is the likelihood of the residuals, which hold only n - p free numbers."""
        return self.df_resid if self.method == "REML" else self.n

    @property
    def sigma(self) -> float:
        return float(np.sqrt(self.rss / self._likelihood_rows))

    @property
    def loglik(self) -> float:
        restriction = self.solution.log_det_R if self.method == "REML" else 0.0
        return self.working.loglik(self.rss, self._likelihood_rows) - restriction

    @property
    def bic(self) -> float:
        return float(-2 * self.loglik + np.log(self._likelihood_rows) * self.parameters)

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

    def _how_fitted(self) -> str:
        return f"{self.whiten.name} by {self.method}"

    def _closing_lines(self) -> list[str]:
        scores = {"Log-likelihood": self.loglik, "AIC": self.aic, "BIC": self.bic}
        lines = [
            f"σ̂ = {number(self.sigma, 7)} on {self.df_resid:,} df;  φ = {number(self.phi, 7)}",
            ";  ".join(f"{name} = {number(value, 7)}" for name, value in scores.items()),
        ]
        note = self.whiten.timeline.note
        return [*lines, note] if note else lines


class _Likelihood:
    """The log-likelihood of z = artanh(φ), with β and σ at their best values for that φ.

    `columns` are X and then y, in time order. After whitening them, the diagonal of their QR
    factor R holds all that is needed: its last entry is √RSS, and the product of the others is
    √|XᵀV⁻¹X|. ML is then -n log √RSS - ½ log |V|, less a constant.

    Residuals are smaller and less alike than the true errors, because the line was fitted to
    them, so ML underestimates both σ and φ. REML is the likelihood of the residuals alone. That
    puts n - p in place of n, and subtracts log √|XᵀV⁻¹X|.
    """

    def __init__(self, columns: np.ndarray, steps: np.ndarray, restricted: bool) -> None:
        self.restricted = restricted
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
        R = np.linalg.qr(np.vstack([self.first, white]), mode="r")
        *log_x, log_residual = np.log(abs(np.diag(R)))
        log_det = self.counts @ np.log1p(-((phi**self.gaps) ** 2))
        if self.restricted:
            return float(-(self.n - len(log_x)) * log_residual - log_det / 2 - sum(log_x))
        return float(-self.n * log_residual - log_det / 2)
