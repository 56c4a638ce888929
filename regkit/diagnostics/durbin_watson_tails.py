"""The distribution of Durbin-Watson's D when the errors are independent and normal.

D is εᵀMAMε / εᵀMε. Here ε holds the errors, M = I - QQᵀ turns them into residuals, and A is the
matrix for which eᵀAe sums the squared steps between neighbours. M depends on the predictors, so
no one table of D suits every model. The exact chance that D < d takes three steps:

1. Multiply out the ratio. D < d just when S = εᵀM(A - dI)Mε is negative.
2. Turn the axes until that matrix is diagonal. Independent normal errors stay so when turned,
   so S = Σ wⱼzⱼ², where the weights w are the eigenvalues and each z is standard normal.
3. Such a sum has the moment generating function E[exp(sS)] = Π (1 - 2swⱼ)^(-1/2), and one
   integral of that function gives P(S < 0).
"""

from collections.abc import Callable

import numpy as np
from scipy.special import betainc

MOST_FOR_EIGENVALUES = 500  # rows; finding eigenvalues takes about n³ steps
MOST_EXACT_WORK = 5_000_000  # rows times coefficients squared; past it the integral is slow
ZERO_WEIGHT = 1e-12  # a weight nearer to zero than this is rounding error
LEAST_LOG = -700  # the exponential of anything less is too small for a float


def can_be_exact(n: int, p: int) -> bool:
    work = n * max(p, 10) ** 2  # fewer than ten columns save no time
    return n <= MOST_FOR_EIGENVALUES or work <= MOST_EXACT_WORK


def exact_tails(d: float, Q: np.ndarray) -> tuple[float, float]:
    """P(D < d) and P(D > d), for a model whose columns span Q."""
    weights, U = _weights(d, Q)
    # 1 - p would lose the digits of a tiny p, so work out the tail away from the mean of S.
    mean = weights.sum() - (weights @ U**2).sum()
    if mean > 0:
        below = _chance_negative(weights, U)
        return below, 1 - below
    above = _chance_negative(-weights, U)
    return 1 - above, above


def _weights(d: float, Q: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Step 2: the weights, and the directions U that have still to be taken out of the sum."""
    from scipy.fft import dct
    from scipy.linalg import eigvalsh, null_space

    # The eigenvectors of A are cosine waves, and its eigenvalues have a formula. The discrete
    # cosine transform writes the model's columns in terms of those waves.
    n = len(Q)
    weights = 2 - 2 * np.cos(np.pi * np.arange(n) / n) - d
    U = dct(Q, axis=0, norm="ortho")
    if n > MOST_FOR_EIGENVALUES:
        return weights, U
    # Residuals lie in the n - p directions at right angles to the columns. Keep only those.
    rest = null_space(U.T)
    return eigvalsh(rest.T * weights @ rest), np.empty((rest.shape[1], 0))


def _chance_negative(weights: np.ndarray, U: np.ndarray) -> float:
    """Step 3: P(S < 0)."""
    if weights.min() >= -ZERO_WEIGHT:
        return 0.0  # squares with no negative weight cannot add up to less than zero

    def log_mgf(s: complex) -> complex:
        # The product of the factors is the determinant of a diagonal matrix F. Taking out the
        # directions U multiplies that by the determinant of UᵀF⁻¹U, which is only p by p.
        factors = 1 - 2 * s * weights
        correction = np.linalg.eigvals(U.T / factors @ U)
        return complex(-(np.log(factors).sum() + np.log(correction).sum()) / 2)

    return _invert(log_mgf, edge=1 / (2 * weights.min()))  # there the first factor reaches zero


def _invert(log_mgf: Callable[[complex], complex], edge: float) -> float:
    """P(S < 0) is 1/π times the integral over t > 0 of the real part of mgf(s) / -s, at s = c + it.

    Any c between the edge and 0 gives the same answer. Most make the integrand swing between
    large values that nearly cancel. The c at which mgf(c) / -c is least, the saddle point, makes
    it start as a smooth hump, which keeps even a tiny p accurate.
    """
    from scipy.integrate import quad
    from scipy.optimize import minimize_scalar

    def log_integrand(s: complex) -> complex:
        return complex(log_mgf(s) - np.log(-s))

    def height(share: float) -> float:
        return log_integrand(share * edge).real

    # The height is infinite at both ends, so the search stops just short of them.
    saddle = minimize_scalar(height, bounds=(1e-9, 1 - 1e-4), method="bounded")
    if saddle.fun < LEAST_LOG:
        return 0.0
    centre = saddle.x * edge
    width = min(saddle.x, 1 - saddle.x) * abs(edge)  # the distance to the nearer end

    def hump(t: float) -> float:
        """The integrand, rescaled to a height of 1 and to that width."""
        return float(np.exp(log_integrand(centre + 1j * width * t) - saddle.fun).real)

    area = quad(hump, 0, np.inf, limit=200, full_output=True)[0]
    return float(np.clip(np.exp(saddle.fun) * width * area / np.pi, 0, 1))


def beta_tails(d: float, Q: np.ndarray) -> tuple[float, float]:
    """Nearly the same, quickly: treat D/4 as the beta variable with its exact mean and variance."""
    n, p = Q.shape
    steps = np.diff(Q, axis=0)
    QAQ = steps.T @ steps
    AQ = np.diff(np.pad(steps, ((1, 1), (0, 0))), axis=0)  # but for its sign
    # The traces of MA and (MA)². Those of A and A² are 2(n - 1) and 2(3n - 4).
    first = 2 * (n - 1) - np.trace(QAQ)
    second = 2 * (3 * n - 4) - 2 * np.sum(AQ**2) + np.sum(QAQ**2)
    mean = first / (n - p)
    variance = 2 * (second - first * mean) / ((n - p) * (n - p + 2))
    a_plus_b = mean * (4 - mean) / variance - 1
    a = a_plus_b * mean / 4
    b = a_plus_b * (1 - mean / 4)
    return float(betainc(a, b, d / 4)), float(betainc(b, a, 1 - d / 4))
