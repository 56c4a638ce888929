"""A stripped-down fit, on which repairs can be tried quickly and piled one on another."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import qr

from regkit.diagnostics.values import time_order
from regkit.models.fit import Fit
from regkit.models.whiten import by_row

Change = Callable[[np.ndarray], np.ndarray]
TIME_NAMES = {"year", "time", "date", "day", "week", "month", "quarter", "period"}


@dataclass(frozen=True, eq=False)
class WorkingFit:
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
        room = 1 - np.einsum("ij,ij->i", self.Q, self.Q)
        return np.where(room > 1e-9, self.e, 0) / np.sqrt(
            np.maximum(room, 1e-9) * self.rss / self.df
        )

    def new_directions(self, columns: np.ndarray) -> np.ndarray:
        """An orthonormal basis for what some columns would add to the model."""
        carried = self.carry(columns)
        carried = carried / np.maximum(np.linalg.norm(carried, axis=0), 1e-300)
        basis, strengths, _ = np.linalg.svd(
            carried - self.Q @ (self.Q.T @ carried), full_matrices=False
        )
        return basis[:, strengths > 1e-7]

    def extended(self, basis: np.ndarray) -> "WorkingFit":
        e = self.e - basis @ (basis.T @ self.e)
        return WorkingFit(np.hstack([self.Q, basis]), e, self.rows, self.carry)

    def changed(self, change: Change, rows: np.ndarray | None = None) -> "WorkingFit":
        Q, e = qr(change(self.Q), mode="economic", check_finite=False)[0], change(self.e)
        rows = self.rows if rows is None else rows
        return WorkingFit(Q, e - Q @ (Q.T @ e), rows, lambda a: change(self.carry(a)))

    def scaled(self, factors: np.ndarray) -> "WorkingFit":
        return self.changed(lambda a: a * by_row(factors, a))

    def without(self, position: int) -> "WorkingFit":
        return self.changed(
            lambda a: np.delete(a, position, axis=0), np.delete(self.rows, position)
        )


def time_column(fit: Fit) -> str | None:
    """A column that plainly gives each row its own time."""
    for name, column in fit.design.table.items():
        named = str(name).lower() in TIME_NAMES and column.dtype.kind in "if"
        if (named or column.dtype.kind == "M") and name not in fit.design.formula.response.columns:
            used = column[fit.design.used]
            if used.notna().all() and used.is_unique:
                return str(name)
    return None


def sequence_of(fit: Fit) -> np.ndarray:
    """The positions of the rows in order of time, or as they stand if there is no time."""
    time = None if fit.whiten.correlated else time_column(fit)
    if time is None:
        return time_order(fit)
    return np.asarray(fit.design.table[time][fit.design.used].array.argsort())


def working_fit(fit: Fit) -> WorkingFit:
    order, solution = sequence_of(fit), fit.solution
    return WorkingFit(
        solution.Q[order], solution.residuals[order], order, lambda a: fit.whiten(a)[order]
    )
