"""Are neighbouring errors correlated?"""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from scipy.linalg import solve_toeplitz
from scipy.special import betainc

from regkit.diagnostics.result import HypothesisTest, evidence
from regkit.display import number
from regkit.errors import RegkitError, require_choice, require_count
from regkit.models.fit import Fit, require_fit

MOST_EXACT_WORK = 5_000_000  # rows times coefficients squared


def _series(source: Any, time: Any) -> np.ndarray:
    if isinstance(source, Fit) or hasattr(source, "predict"):
        require_fit(source)
        return source.working.residuals[source.rows.timeline(time).order]
    if time is not None:
        raise RegkitError("time= goes with a fit. Put a bare series in time order yourself.")
    try:
        values = np.asarray(source, dtype=float)
    except (TypeError, ValueError):
        values = np.empty(0)
    if values.ndim != 1 or len(values) < 2 or not np.isfinite(values).all() or not np.ptp(values):
        raise RegkitError("Give a fit, or a series of numbers that varies and has no gaps.")
    return values


def acf(source: Any, lags: int | None = None, time: Any = None) -> pd.Series:
    """Autocorrelations from lag 1, of a fit's whitened residuals or of any series."""
    e = _series(source, time)
    e, most = e - e.mean(), len(e) - 1
    lags = min(int(10 * np.log10(len(e))), most) if lags is None else lags
    require_count("lags", lags, 1, most)
    values = [e[lag:] @ e[:-lag] / (e @ e) for lag in range(1, lags + 1)]
    return pd.Series(values, index=pd.RangeIndex(1, lags + 1, name="lag"), name="acf")


def pacf(source: Any, lags: int | None = None, time: Any = None) -> pd.Series:
    """Partial autocorrelations: the last coefficient of the best AR(k), for each lag k."""
    correlations = acf(source, lags, time)
    r = np.r_[1, correlations]
    values = [solve_toeplitz(r[:k], r[1 : k + 1])[-1] for k in correlations.index]
    return pd.Series(values, index=correlations.index, name="pacf")


def durbin_watson(fit: Fit, alternative: str = "positive", time: Any = None) -> HypothesisTest:
    """Test for "positive", "negative" or "two-sided" lag-1 correlation of the whitened errors."""
    require_fit(fit)
    require_choice("alternative", alternative, ["positive", "negative", "two-sided"])
    if fit.df_resid < 2:
        raise RegkitError("The Durbin-Watson test needs two more rows than coefficients.")
    timeline = fit.rows.timeline(time)
    e = fit.working.residuals[timeline.order]
    Q = fit.working.Q[timeline.order]
    d = float(np.sum(np.diff(e) ** 2) / (e @ e))
    exact = fit.n <= 500 or fit.n * max(fit.p, 10) ** 2 <= MOST_EXACT_WORK
    below, above = _exact_tails(d, Q) if exact else beta_tails(d, Q)
    p = {"positive": below, "negative": above, "two-sided": 2 * min(below, above)}[alternative]
    kind = "" if alternative == "two-sided" else f"{alternative} "
    sentence = evidence(p, f"of {kind}autocorrelation")
    sentence += f" Neighbouring residuals have correlation {number(acf(e, 1).iloc[0], 3)}."
    if timeline.note:
        sentence += f" {timeline.note}"
    if fit.method:
        sentence += " As φ was estimated from these rows, p is approximate."
    if not exact:
        sentence += " At this size p comes from a beta distribution with d's mean and variance."
    return HypothesisTest("Durbin-Watson d", d, None, min(p, 1.0), sentence)


def _exact_tails(d: float, Q: np.ndarray) -> tuple[float, float]:
    """P(D < d) and P(D > d). D < d just when S = εᵀM(A - dI)Mε < 0, where εᵀAε sums the squared
    steps and M = I - QQᵀ. Cosines diagonalise A, so no n-by-n matrix is needed for large n."""
    from scipy.fft import dct
    from scipy.linalg import eigvalsh, null_space

    n = len(Q)
    weights, U = 2 - 2 * np.cos(np.pi * np.arange(n) / n) - d, dct(Q, axis=0, norm="ortho")
    if n <= 500:
        rest = null_space(U.T)
        weights, U = eigvalsh(rest.T * weights @ rest), np.empty((rest.shape[1], 0))
    sign = 1 if weights.sum() > (weights @ U**2).sum() else -1  # work out the smaller tail

    def log_mgf(s: complex) -> complex:
        factors = 1 - 2 * s * sign * weights
        correction = np.linalg.eigvals(U.T / factors @ U)
        return complex(-(np.log(factors).sum() + np.log(correction).sum()) / 2)

    least = (sign * weights).min()
    tail = _chance_negative(log_mgf, 1 / (2 * least)) if least < -1e-12 else 0.0
    return (tail, 1 - tail) if sign == 1 else (1 - tail, tail)


def _chance_negative(log_mgf: Callable[[complex], complex], edge: float) -> float:
    """Invert a moment generating function through its saddle point, which keeps tiny p accurate."""
    from scipy.integrate import quad
    from scipy.optimize import minimize_scalar

    def log_integrand(s: complex) -> complex:
        return complex(log_mgf(s) - np.log(-s))

    def height(share: float) -> float:
        return log_integrand(share * edge).real

    saddle = minimize_scalar(height, bounds=(1e-9, 1 - 1e-4), method="bounded")
    centre, width = saddle.x * edge, min(saddle.x, 1 - saddle.x) * abs(edge)
    if saddle.fun < -700:
        return 0.0

    def integrand(t: float) -> float:
        return float(np.exp(log_integrand(centre + 1j * width * t) - saddle.fun).real)

    area = quad(integrand, 0, np.inf, limit=200, full_output=True)[0]
    return float(np.clip(np.exp(saddle.fun) * width * area / np.pi, 0, 1))


def beta_tails(d: float, Q: np.ndarray) -> tuple[float, float]:
    (n, p), steps = Q.shape, np.diff(Q, axis=0)
    AQ, QAQ = np.diff(np.pad(steps, ((1, 1), (0, 0))), axis=0), steps.T @ steps
    first = 2 * (n - 1) - np.trace(QAQ)
    second = 2 * (3 * n - 4) - 2 * np.sum(AQ**2) + np.sum(QAQ**2)
    mean = first / (n - p)
    variance = 2 * (second - first * mean) / ((n - p) * (n - p + 2))
    total = mean * (4 - mean) / variance - 1
    a, b = total * mean / 4, total * (1 - mean / 4)
    return float(betainc(a, b, d / 4)), float(betainc(b, a, 1 - d / 4))
