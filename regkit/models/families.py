"""What tells one generalised linear model from another: its link, variance and distribution.

Each works from the linear predictor η, where a mean near 0 or 1 loses no digits. `m` is a row's
weight, which for a proportion is its number of trials.
"""

from typing import Any

import numpy as np
from scipy.special import expit, gammaln, log_expit, logit, xlogy

WIDEST = 200.0  # an η past which a weight is held as it is, so that it cannot round to 0


class Poisson:
    """Counts. The log of the mean is linear, and the variance equals the mean."""

    name = "Poisson"
    link = "log"
    edge = "0"

    def mean(self, eta: np.ndarray) -> np.ndarray:
        return np.exp(eta)

    def at_edge(self, y: np.ndarray) -> np.ndarray:
        """Whether a mean could equal y only with an infinite η."""
        return y == 0

    def variance(self, eta: np.ndarray) -> np.ndarray:
        """With these links it is also the slope of the mean against η."""
        return np.exp(np.maximum(eta, -WIDEST))

    def start(self, y: np.ndarray, m: np.ndarray) -> np.ndarray:
        return np.log(y + 0.1 * min(y.mean(), 1))

    def kernel(self, y: np.ndarray, eta: np.ndarray) -> np.ndarray:
        """The part of a row's log-likelihood that depends on the fit."""
        return y * eta - np.exp(eta)

    def saturated(self, y: np.ndarray) -> np.ndarray:
        """The kernel at its best, where the mean is y itself."""
        return xlogy(y, y) - y

    def constant(self, y: np.ndarray, m: np.ndarray) -> np.ndarray:
        return -m * gammaln(y + 1)

    def counts(self, y: np.ndarray, m: np.ndarray) -> np.ndarray:
        """What must be whole numbers, for the distribution to apply."""
        return y

    def distribution(self, mean: np.ndarray, m: np.ndarray) -> tuple[Any, np.ndarray | float]:
        """That of each row's count, and what the count is divided by to give y."""
        from scipy import stats

        return stats.poisson(mean), 1.0


class Binomial(Poisson):
    """Yes or no, or a share of m trials. The log odds are linear, and the variance is μ(1 - μ)."""

    name = "Binomial"
    link = "logit"
    edge = "0 or 1"

    def mean(self, eta: np.ndarray) -> np.ndarray:
        return expit(eta)

    def at_edge(self, y: np.ndarray) -> np.ndarray:
        return (y == 0) | (y == 1)

    def variance(self, eta: np.ndarray) -> np.ndarray:
        rarer = expit(-np.minimum(abs(eta), WIDEST))
        return rarer * (1 - rarer)

    def start(self, y: np.ndarray, m: np.ndarray) -> np.ndarray:
        return logit((m * y + 0.5) / (m + 1))

    def kernel(self, y: np.ndarray, eta: np.ndarray) -> np.ndarray:
        return y * log_expit(eta) + (1 - y) * log_expit(-eta)

    def saturated(self, y: np.ndarray) -> np.ndarray:
        return xlogy(y, y) + xlogy(1 - y, 1 - y)

    def constant(self, y: np.ndarray, m: np.ndarray) -> np.ndarray:
        return gammaln(m + 1) - gammaln(m * y + 1) - gammaln(m * (1 - y) + 1)

    def counts(self, y: np.ndarray, m: np.ndarray) -> np.ndarray:
        return np.r_[m * y, m]

    def distribution(self, mean: np.ndarray, m: np.ndarray) -> tuple[Any, np.ndarray | float]:
        from scipy import stats

        return stats.binom(np.round(m).astype(int), mean), m


Family = Poisson
FAMILIES = {"binomial": Binomial(), "poisson": Poisson()}
FAMILIES |= {f"quasi{name}": family for name, family in FAMILIES.items()}
