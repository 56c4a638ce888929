"""Regression with AR(p) errors: each error depends on the p errors before it."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy.linalg import cholesky, solve_triangular

from regkit.display import number
from regkit.errors import RegkitError, require_choice, require_count
from regkit.formula.design import Design
from regkit.models.autoregressive import EDGE, GRID, steps_between, timed_design
from regkit.models.fit import Fit
from regkit.models.likelihood import METHODS, LikelihoodFit, profile_loglik, search_columns
from regkit.models.rows import Rows
from regkit.models.solve import solve
from regkit.models.times import Timeline, are_whole, require_distinct, typical_step
from regkit.models.whiten import Whitener, by_row

MOST_ORDER = 24  # two years of months
LONGEST_BROKEN_STRETCH = 500  # rows; each such stretch needs a square matrix of its own


def ar(formula: str, data: pd.DataFrame, order: int, time: Any = None, method: str = "REML") -> Fit:
    """Fit a linear model whose errors remember several steps: AR(2), AR(3) and so on.

    Parameters
    ----------
    formula : str
        The model, such as "y ~ x".
    data : DataFrame
        The table that holds its columns, with one row for each time.
    order : int
        How many earlier errors each error depends on. `rk.plot.pacf` of a plain fit suggests it.
    time : str, numbers or dates
        As in `rk.ar1`. There may be gaps, but each must be a whole number of steps.
    method : str
        "REML", or "ML" to compare the AIC of models with different terms.

    Returns
    -------
    Fit
        With `phi`, an array that has a coefficient for each step back. `sigma` is the standard
        deviation of an error, and not of the fresh shock in it.

    Examples
    --------
    >>> fit = rk.ar("divorce ~ year", rk.load("divusa"), 2, time="year", method="ML")
    >>> fit.phi.round(3).tolist()
    [1.267, -0.347]

    Lesson
    ------
    22-groups-and-longer-memory
    """
    require_choice("method", method, METHODS)
    require_count("order", order, 1, MOST_ORDER)
    return fit_ar(*timed_design(formula, data, time), order, method)


def fit_ar(design: Design, timeline: Timeline, order: int, method: str) -> "ARFit":
    from scipy.optimize import minimize

    columns = search_columns(design, order)
    require_distinct(timeline, design)
    pattern = Pattern(timeline, typical_step(np.diff(timeline.times[timeline.order])), order)

    # Any partial autocorrelations between -1 and 1 make a stationary series, so search on those.
    def misfit(z: np.ndarray) -> float:
        try:
            whiten = LongMemory(pattern, np.tanh(z))
            return -profile_loglik(whiten(columns), whiten.log_det, len(columns), method)
        except np.linalg.LinAlgError:  # several at the edge at once are past computing
            return 1e30

    e = columns[timeline.order, -1]
    lag_one = np.arctanh(np.clip(e[1:] @ e[:-1] / (e @ e), -0.99, 0.99))
    starts = [np.r_[first, np.zeros(order - 1)] for first in (lag_one, 0.0, 3.0)]
    options: Any = {"method": "L-BFGS-B", "jac": "3-point", "bounds": [GRID[[0, -1]]] * order}
    rough = min((minimize(misfit, start, tol=1e-7, **options) for start in starts), key=_height)
    best = minimize(misfit, rough.x, tol=1e-15, **options)
    whiten = LongMemory(pattern, np.tanh(best.x))
    return ARFit(design, whiten, solve(design, whiten), estimated_by=method)


def _height(found: Any) -> float:
    return float(found.fun)


class Pattern:
    """Which earlier rows each row must be conditioned on, counted in time order.

    A row whose p steps before it were all observed needs only those. Any other, at the start or
    after a gap, needs everything back to the last p unbroken steps.
    """

    def __init__(self, timeline: Timeline, step: float, order: int) -> None:
        self.timeline = timeline
        self.step = step
        self.order = order
        steps = steps_between(timeline, step)
        if not are_whole(steps):
            raise RegkitError(
                "AR(p) errors need times that are a whole number of steps apart. Round the times, "
                "or use rk.ar1, which takes any."
            )
        ticks = np.r_[0, np.cumsum(steps)]
        is_plain = np.r_[np.zeros(order, dtype=bool), ticks[order:] - ticks[:-order] == order]
        self.plain = np.flatnonzero(is_plain)
        # Stretches with the same gaps share their arithmetic: (lead-in, times) -> first rows.
        self.stretches: dict[tuple[int, tuple[float, ...]], list[int]] = defaultdict(list)
        edges = np.flatnonzero(np.diff(np.r_[True, is_plain, True]))
        for start, stop in edges.reshape(-1, 2):
            if stop - start > LONGEST_BROKEN_STRETCH:
                raise RegkitError(
                    f"{stop - start:,} rows on end have a gap within {order} steps, past the limit "
                    f"of {LONGEST_BROKEN_STRETCH}. Use a lower order, or rk.ar1."
                )
            first = max(start - order, 0)
            self.stretches[start - first, tuple(ticks[first:stop] - ticks[first])].append(first)


@dataclass(frozen=True, eq=False)
class LongMemory(Whitener):
    """Subtract from each row what the rows before it foretell, and rescale what is left."""

    pattern: Pattern
    partials: np.ndarray  # the partial autocorrelations, at lags 1 to p
    correlated = True

    @property
    def name(self) -> str:  # type: ignore[override]
        return f"AR({len(self.partials)}) errors"

    @cached_property
    def _recursion(self) -> tuple[np.ndarray, np.ndarray, float]:
        """By Durbin and Levinson: φ, the correlations at lags 0 to p, and a shock's variance."""
        phi = np.empty(0)
        correlations = np.ones(1)
        left = 1.0
        for partial in self.partials:
            correlations = np.r_[correlations, partial * left + phi @ correlations[:0:-1]]
            phi = np.r_[phi - partial * phi[::-1], partial]
            left *= 1 - partial**2
        return phi, correlations, left

    def _correlations_at(self, lags: np.ndarray) -> np.ndarray:
        """Past lag p the correlations obey the recursion itself. A matrix power jumps ahead."""
        phi, correlations, _ = self._recursion
        advance = np.vstack([phi, np.eye(len(phi))[:-1]])
        distinct, places = np.unique(lags, return_inverse=True)
        # The state is the correlations at lags k, k - 1, ..., which are the same for -k as for k.
        state = correlations[:-1]
        found = []
        for jump in np.diff(distinct, prepend=0):
            state = np.linalg.matrix_power(advance, int(jump)) @ state
            found.append(state[0])
        return np.array(found)[places].reshape(lags.shape)

    @cached_property
    def _inverse(self) -> Any:
        """L⁻¹ in time order. Most rows have only p + 1 entries, so it is kept sparse."""
        from scipy.sparse import csr_array

        phi, _, left = self._recursion
        plain = self.pattern.plain[:, None]
        parts = [(plain, plain - np.arange(len(phi) + 1), np.r_[1, -phi] / np.sqrt(left))]
        for (lead_in, times), firsts in self.pattern.stretches.items():
            lower = cholesky(
                self._correlations_at(abs(np.subtract.outer(times, times))), lower=True
            )
            inverse = solve_triangular(lower, np.eye(len(times)), lower=True)
            i, j = np.nonzero(np.tri(len(times)) * (np.arange(len(times)) >= lead_in)[:, None])
            parts.append((np.add.outer(firsts, i), np.add.outer(firsts, j), inverse[i, j]))
        flat = [[each.ravel() for each in np.broadcast_arrays(*part)] for part in parts]
        rows, columns, values = map(np.concatenate, zip(*flat, strict=True))
        return csr_array((values, (rows.astype(np.int32), columns.astype(np.int32))))

    def __call__(self, a: np.ndarray) -> np.ndarray:
        timeline = self.pattern.timeline
        return timeline.in_row_order(self._inverse @ np.asarray(a)[timeline.order])

    def undo(self, a: np.ndarray) -> np.ndarray:
        from scipy.sparse.linalg import splu

        timeline = self.pattern.timeline
        factors = splu(self._inverse.tocsc(), permc_spec="NATURAL", diag_pivot_thresh=0)
        return timeline.in_row_order(factors.solve(a[timeline.order]))

    def isolate(self, a: np.ndarray) -> np.ndarray:
        timeline = self.pattern.timeline
        lengths = np.sqrt(self._inverse.power(2).sum(axis=0))
        return timeline.in_row_order(self._inverse.T @ a[timeline.order] / by_row(lengths, a))

    def take(self, positions: np.ndarray) -> Whitener:
        old = self.pattern
        return LongMemory(Pattern(old.timeline.take(positions), old.step, old.order), self.partials)

    @property
    def log_det(self) -> float:
        return -2 * float(np.log(self._inverse.diagonal()).sum())


@dataclass(frozen=True, eq=False, repr=False)
class ARFit(LikelihoodFit):
    whiten: LongMemory

    def refit(self, design: Design, positions: np.ndarray | None = None) -> Fit:
        timeline = self.whiten.pattern.timeline
        if positions is not None:
            timeline = timeline.take(positions)
        return fit_ar(design, timeline, len(self.phi), self.method)

    @cached_property
    def rows(self) -> Rows:
        return Rows(self.design, self.whiten.pattern.timeline)

    @property
    def phi(self) -> np.ndarray:
        return self.whiten._recursion[0].copy()

    @property
    def parameters(self) -> int:
        return self.p + 1 + len(self.phi)

    @property
    def cautions(self) -> list[str]:
        found = super().cautions
        if abs(self.whiten.partials).max() > EDGE:
            found.append(
                "φ is at the edge: the errors never return to a mean, so σ̂ and the intercept mean "
                "nothing. Consider a model of the changes from one time to the next."
            )
        return found

    def _closing_lines(self) -> list[str]:
        phi = ", ".join(number(each, 4) for each in self.phi)
        spread = f"σ̂ = {number(self.sigma, 4)} on {self.df_resid:,} df;  φ = {phi}"
        return [spread, *super()._closing_lines()]
