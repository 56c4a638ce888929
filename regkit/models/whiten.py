"""Whiteners. If the errors have covariance σ²V and V = LLᵀ, then L⁻¹ε has covariance σ²I.

OLS, WLS, GLS and AR(1) differ only in L, so everything after this step is written once.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import solve_triangular


def by_row(values: np.ndarray, a: np.ndarray) -> np.ndarray:
    """Shape one value per row so that it multiplies a vector or a matrix alike."""
    return values if a.ndim == 1 else values[:, None]


class Whitener:
    """Independent errors of equal variance, which are white already."""

    name = "Least squares"
    correlated = False

    def __call__(self, a: np.ndarray) -> np.ndarray:
        return a

    @property
    def log_det(self) -> float:
        """log |V|."""
        return 0.0

    def loglik(self, rss: float, n: int) -> float:
        """The normal log-likelihood of whitened residuals, with σ² at its best value, rss / n."""
        return float(-n / 2 * (np.log(2 * np.pi * rss / n) + 1) - self.log_det / 2)


@dataclass(frozen=True, eq=False)
class Weights(Whitener):
    weights: np.ndarray
    expression: str | None = None
    name = "Weighted least squares"

    def __call__(self, a: np.ndarray) -> np.ndarray:
        return a * by_row(np.sqrt(self.weights), a)

    @property
    def log_det(self) -> float:
        return -float(np.log(self.weights).sum())


@dataclass(frozen=True, eq=False)
class Cholesky(Whitener):
    lower: np.ndarray
    name = "Generalised least squares"
    correlated = True

    def __call__(self, a: np.ndarray) -> np.ndarray:
        return solve_triangular(self.lower, a, lower=True, check_finite=False)

    @property
    def log_det(self) -> float:
        return 2 * float(np.log(np.diag(self.lower)).sum())


@dataclass(frozen=True, eq=False)
class Autoregression(Whitener):
    """Subtract from each row what the one before it foretells, and rescale what is left."""

    times: np.ndarray
    previous: np.ndarray  # the position of the row that comes before each row in time
    correlation: np.ndarray  # with that row; 0 for the first
    phi: float
    method: str
    time: str | None
    name = "AR(1) errors"
    correlated = True

    def __call__(self, a: np.ndarray) -> np.ndarray:
        correlation = by_row(self.correlation, a)
        return (a - correlation * a[self.previous]) / np.sqrt(1 - correlation**2)

    @property
    def log_det(self) -> float:
        return float(np.log1p(-(self.correlation**2)).sum())
