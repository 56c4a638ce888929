"""The whitener of AR(p) errors, for a series that may have gaps."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.linalg import solve_triangular

from regkit.errors import RegkitError
from regkit.models.autoregressive import steps_between
from regkit.models.times import Timeline, are_whole
from regkit.models.whiten import Whitener, by_row

LONGEST_BROKEN_STRETCH = 500  # rows; each such stretch needs a square matrix of its own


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

    @property
    def phi(self) -> np.ndarray:
        return self._recursion[0].copy()

    @property
    def shock(self) -> np.ndarray:
        """What to multiply a row and the p before it by, to get its fresh shock with variance 1."""
        phi, _, left = self._recursion
        return np.r_[1, -phi] / np.sqrt(left)

    def stretches(self) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """For each kind of broken stretch, the places where it occurs, and its own rows of L⁻¹."""
        for (lead_in, times), firsts in self.pattern.stretches.items():
            lower = np.linalg.cholesky(self._correlations_at(abs(np.subtract.outer(times, times))))
            inverse = solve_triangular(lower, np.eye(len(times)), lower=True, check_finite=False)
            yield np.add.outer(firsts, range(len(times))), inverse[lead_in:]

    @cached_property
    def _inverse(self) -> Any:
        """L⁻¹ in time order. Most rows have only p + 1 entries, so it is kept sparse."""
        from scipy.sparse import csr_array

        plain = self.pattern.plain[:, None]
        parts = [(plain, plain - np.arange(len(self.shock)), self.shock)]
        for places, inverse in self.stretches():
            i, j = np.nonzero(inverse)
            parts.append((places[:, i - len(inverse)], places[:, j], inverse[i, j]))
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
