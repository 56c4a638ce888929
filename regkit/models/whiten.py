"""Whiteners. If the errors have covariance σ²V and V = LLᵀ, then L⁻¹ε has covariance σ²I.

OLS, WLS, GLS and AR(1) differ only in L, so everything after this step is written once.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.linalg import solve_triangular

from regkit.errors import RegkitError


def by_row(values: np.ndarray, a: np.ndarray) -> np.ndarray:
    """Shape one value per row so that it multiplies a vector or a matrix alike."""
    return values if a.ndim == 1 else values[:, None]


class Whitener:
    """Independent errors of equal variance, which are white already."""

    name = "Least squares"
    correlated = False
    # For the variance of a new row: weights in terms of the columns, or None if they are unknown.
    rule: str | None = "1"

    def __call__(self, a: np.ndarray) -> np.ndarray:
        """L⁻¹a."""
        return a

    def undo(self, a: np.ndarray) -> np.ndarray:
        """La."""
        return a

    def isolate(self, a: np.ndarray) -> np.ndarray:
        """For each row, the part of whitened `a` that leaves with that row.

        Whitening mixes correlated rows, so that row i lies along column i of L⁻¹. This gives
        the length of `a` along each such column. Independent rows are not mixed.
        """
        return a

    def take(self, positions: np.ndarray) -> "Whitener":
        """The whitener of these rows alone."""
        return self

    @property
    def blocks(self) -> np.ndarray | None:
        """For correlated errors in independent groups, each row's group."""
        return None

    @property
    def sd(self) -> np.ndarray | float:
        """Each error's standard deviation over σ: the root of V's diagonal."""
        return 1.0

    @property
    def log_det(self) -> float:
        """log |V|."""
        return 0.0


@dataclass(frozen=True, eq=False)
class Weights(Whitener):
    weights: np.ndarray
    rule: str | None = None
    name = "Weighted least squares"

    def __call__(self, a: np.ndarray) -> np.ndarray:
        return a * by_row(np.sqrt(self.weights), a)

    def undo(self, a: np.ndarray) -> np.ndarray:
        return a / by_row(np.sqrt(self.weights), a)

    def take(self, positions: np.ndarray) -> Whitener:
        return replace(self, weights=self.weights[positions])

    @property
    def sd(self) -> np.ndarray:
        return 1 / np.sqrt(self.weights)

    @property
    def log_det(self) -> float:
        return -float(np.log(self.weights).sum())


@dataclass(frozen=True, eq=False)
class Cholesky(Whitener):
    lower: np.ndarray
    name = "Generalised least squares"
    correlated = True
    rule = None

    def __call__(self, a: np.ndarray) -> np.ndarray:
        return solve_triangular(self.lower, a, lower=True, check_finite=False)

    def undo(self, a: np.ndarray) -> np.ndarray:
        return self.lower @ a

    @cached_property
    def _row_directions(self) -> np.ndarray:
        inverse = self(np.eye(len(self.lower)))
        return inverse / np.linalg.norm(inverse, axis=0)

    def isolate(self, a: np.ndarray) -> np.ndarray:
        return self._row_directions.T @ a

    def take(self, positions: np.ndarray) -> Whitener:
        if len(np.unique(positions)) < len(positions):
            raise RegkitError("A row with a given covariance cannot be used twice. Give it once.")
        part = self.lower[positions]
        return Cholesky(np.linalg.cholesky(part @ part.T))

    @property
    def sd(self) -> np.ndarray:
        return np.linalg.norm(self.lower, axis=1)

    @property
    def log_det(self) -> float:
        return 2 * float(np.log(np.diag(self.lower)).sum())
