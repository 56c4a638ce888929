"""A stripped-down fit, on which repairs can be tried quickly and piled one on another."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import qr

from regkit.models.fit import Fit
from regkit.models.times import Timeline
from regkit.models.working import leverage_of, room_left, standardise

Change = Callable[[np.ndarray], np.ndarray]


@dataclass(frozen=True, eq=False)
class Trial:
    Q: np.ndarray
    e: np.ndarray
    rows: np.ndarray  # which of the real fit's rows these are, in time order
    carry: Change  # takes a new column through the whitening and every repair so far

    @property
    def n(self) -> int:
        return len(self.e)

    @property
    def df(self) -> int:
        return self.n - self.Q.shape[1]

    @cached_property
    def rss(self) -> float:
        return float(self.e @ self.e)

    @cached_property
    def r(self) -> np.ndarray:
        """Standardised residuals; 0 for a row that is fitted exactly."""
        room = room_left(leverage_of(self.Q))
        return np.nan_to_num(standardise(self.e, room, self.rss / self.df))

    def itself(self) -> "Trial":
        return self

    def gain_from(self, repaired: "Trial") -> float:
        """The rise in log-likelihood that a smaller RSS brings."""
        return float(self.n / 2 * np.log(self.rss / max(repaired.rss, 1e-300)))

    def charge(self, parameters: int) -> float:
        """What more parameters must gain to be worth having. This is AIC's 1 for each, with the
        correction that makes it far more on few rows (Hurvich and Tsai, 1989)."""
        spare = self.df - 2
        return parameters * self.n * (self.n - 1) / (spare * max(spare - parameters, 1))

    def new_directions(self, columns: np.ndarray) -> np.ndarray:
        """An orthonormal basis for what some columns would add to the model."""
        carried = self.carry(columns)
        carried = carried / np.maximum(np.linalg.norm(carried, axis=0), 1e-300)
        basis, strengths, _ = np.linalg.svd(
            carried - self.Q @ (self.Q.T @ carried), full_matrices=False
        )
        return basis[:, strengths > 1e-7]

    def extended(self, basis: np.ndarray) -> "Trial":
        e = self.e - basis @ (basis.T @ self.e)
        return Trial(np.hstack([self.Q, basis]), e, self.rows, self.carry)

    def changed(self, change: Change, rows: np.ndarray | None = None) -> "Trial":
        Q = qr(change(self.Q), mode="economic", check_finite=False)[0]
        e = change(self.e)
        rows = self.rows if rows is None else rows
        return Trial(Q, e - Q @ (Q.T @ e), rows, lambda a: change(self.carry(a)))

    def scaled(self, factors: np.ndarray) -> "Trial":
        return self.changed(lambda a: (a.T * factors).T)

    def without(self, rows: np.ndarray) -> "Trial":
        """`rows` are positions in the real fit."""
        kept = ~np.isin(self.rows, rows)
        return self.changed(lambda a: a[kept], self.rows[kept])


def first_trial(fit: Fit, timeline: Timeline | None = None) -> Trial:
    """The fit itself, with its rows in time order if they have one."""
    working = fit.working
    if timeline is None:
        return Trial(working.Q, working.residuals, np.arange(fit.n), working.transform)
    order = timeline.order
    return Trial(
        working.Q[order], working.residuals[order], order, lambda a: working.transform(a)[order]
    )


def is_sorted(values: np.ndarray) -> bool:
    steps = np.diff(values)
    return bool((steps >= 0).all() or (steps <= 0).all())
