"""Ridge regression with a penalty per block of columns, chosen by generalised cross-validation."""

from typing import Any

import numpy as np
from scipy.linalg import lapack

from regkit.progress import progress

# Log penalties, relative to each block's own size: from nearly free to straight.
LOOSEST = -24.0
TIGHTEST = 12.0
STARTS = (-2.0, -5.0, -8.0, -11.0)
# One smooth's log penalty is scanned over the range in which its shape changes.
SCAN_STEP = 1.5
SCAN = np.arange(-16, 5, SCAN_STEP)


class Ridge:
    """Minimises |y - Zγ|² + Σ λⱼ|γⱼ|². `df` is the degrees of freedom in y before any of Z."""

    def __init__(self, Z: np.ndarray, y: np.ndarray, spans: list[slice], df: int) -> None:
        # The R of a QR has the same sums of squares and products as the rows, and is far smaller.
        reduced: Any = np.linalg.qr(np.column_stack([Z, y]), mode="r")
        self.Z = reduced[:, :-1]
        self.y = reduced[:, -1]
        self.df = df
        self.gram = self.Z.T @ self.Z
        self.moments = self.Z.T @ self.y
        # For each column: which block it is in, and that block's total sum of squares.
        self.block = np.repeat(np.arange(len(spans)), [span.stop - span.start for span in spans])
        self.unit = np.bincount(self.block, np.diag(self.gram))[self.block]

    def _penalties(self, logs: np.ndarray) -> np.ndarray:
        return self.unit * np.exp(logs)[self.block]

    def solve(self, logs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The coefficients, and (ZᵀZ + Λ)⁻¹."""
        # A Cholesky factor and its inverse. The search calls this too often for scipy's checks.
        root = lapack.dpotrf(self.gram + np.diag(self._penalties(logs)))[0]
        root_inverse = lapack.dtrtri(root)[0]
        inverse = root_inverse @ root_inverse.T
        return inverse @ self.moments, inverse

    def rss(self, coef: np.ndarray) -> float:
        return float(np.sum((self.y - self.Z @ coef) ** 2))

    def edf(self, logs: np.ndarray) -> np.ndarray:
        """How much of a degree of freedom each column keeps."""
        return 1 - np.diag(self.solve(logs)[1]) * self._penalties(logs)

    def _log_gcv(self, logs: np.ndarray) -> tuple[float, np.ndarray]:
        """log GCV, less a constant, and its gradient."""
        penalties = self._penalties(logs)
        coef, inverse = self.solve(logs)
        rss = self.rss(coef) + 1e-300  # so that a perfect fit has a logarithm
        diagonal = np.diag(inverse)
        left = self.df - len(coef) + diagonal @ penalties  # the residual degrees of freedom
        # The slopes of both in each column's log penalty. A block's slope is the sum of its own.
        d_rss = 2 * penalties * coef * (inverse @ (penalties * coef))
        d_left = penalties * (diagonal - inverse**2 @ penalties)
        return np.log(rss / left**2), np.bincount(self.block, d_rss / rss - 2 * d_left / left)

    def least_gcv(self) -> np.ndarray:
        """GCV can have several local minima, so search from several starts: all the smooths
        equally loose, then each one loose or tight in turn beside the best so far."""
        count = self.block.max() + 1
        best = min(self._descend(np.full(count, start)) for start in STARTS)
        for j in progress(range(count), "Choosing smoothness"):
            for start in self._other_dips(np.array(best[1]), j):
                best = min(best, self._descend(start))
        logs = np.array(self._descend(np.array(best[1]), tolerance=1e-13)[1])
        for j in np.flatnonzero(logs > 0):  # a smooth heading for a straight line only creeps there
            straight = _changed(logs, int(j), TIGHTEST)
            if self._log_gcv(straight)[0] <= self._log_gcv(logs)[0]:
                logs = straight
        return logs

    def _descend(self, start: np.ndarray, tolerance: float = 1e-7) -> tuple[float, list[float]]:
        """Go downhill to a local minimum. This gives its height and its log penalties."""
        from scipy.optimize import minimize

        options = {"ftol": tolerance, "gtol": tolerance}
        bounds = [(LOOSEST, TIGHTEST)] * len(start)
        found = minimize(
            self._log_gcv, start, method="L-BFGS-B", jac=True, bounds=bounds, options=options
        )
        return found.fun, list(found.x)

    def _other_dips(self, logs: np.ndarray, j: int) -> list[np.ndarray]:
        """Scan smooth j's penalty for dips in GCV, other than the one that it is in."""
        trials = [_changed(logs, j, value) for value in SCAN]
        heights = np.array([self._log_gcv(trial)[0] for trial in trials])
        walled = np.r_[np.inf, heights, np.inf]
        is_dip = (heights <= walled[:-2]) & (heights <= walled[2:])
        is_elsewhere = abs(SCAN - min(logs[j], SCAN[-1])) > SCAN_STEP
        return [trials[i] for i in np.flatnonzero(is_dip & is_elsewhere)]


def _changed(logs: np.ndarray, j: int, value: float) -> np.ndarray:
    copy = logs.copy()
    copy[j] = value
    return copy
