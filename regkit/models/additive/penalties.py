"""Ridge regression with a penalty per block of columns, chosen by generalised cross-validation."""

from typing import Any

import numpy as np
from scipy.linalg import lapack

from regkit.progress import progress

# Log penalties, relative to each block's own size: from nearly free to straight.
LOOSEST, TIGHTEST = -24.0, 12.0
STARTS = (-2.0, -5.0, -8.0, -11.0)


class Ridge:
    """Minimises |y - Zγ|² + Σ λⱼ|γⱼ|². `df` is the degrees of freedom in y before any of Z."""

    def __init__(self, Z: np.ndarray, y: np.ndarray, spans: list[slice], df: int) -> None:
        reduced: Any = np.linalg.qr(
            np.column_stack([Z, y]), mode="r"
        )  # all that matters of the rows
        self.Z, self.y, self.df = reduced[:, :-1], reduced[:, -1], df
        self.gram, self.moments = self.Z.T @ self.Z, self.Z.T @ self.y
        self.block = np.concatenate([np.full(s.stop - s.start, j) for j, s in enumerate(spans)])
        self.unit = np.bincount(self.block, np.diag(self.gram))[self.block]

    def _penalties(self, logs: np.ndarray) -> np.ndarray:
        return self.unit * np.exp(logs)[self.block]

    def solve(self, logs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The coefficients, and (ZᵀZ + Λ)⁻¹."""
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
        penalties, (coef, inverse) = self._penalties(logs), self.solve(logs)
        rss, diagonal = self.rss(coef) + 1e-300, np.diag(inverse)
        left = self.df - len(coef) + diagonal @ penalties
        d_rss = 2 * penalties * coef * (inverse @ (penalties * coef))
        d_left = penalties * (diagonal - inverse**2 @ penalties)
        return np.log(rss / left**2), np.bincount(self.block, d_rss / rss - 2 * d_left / left)

    def least_gcv(self) -> np.ndarray:
        """GCV can have several local minima, so search from several starts: all the smooths
        equally loose, then each one loose or tight in turn beside the best so far."""
        from scipy.optimize import minimize

        count = self.block.max() + 1

        def descend(start: np.ndarray, tolerance: float = 1e-7) -> tuple[float, list[float]]:
            options = {"ftol": tolerance, "gtol": tolerance}
            bounds = [(LOOSEST, TIGHTEST)] * count
            found = minimize(
                self._log_gcv, start, method="L-BFGS-B", jac=True, bounds=bounds, options=options
            )
            return found.fun, list(found.x)

        best = min(descend(np.full(count, start)) for start in STARTS)
        for j in progress(range(count), "Choosing smoothness"):
            trials = [
                np.where(np.arange(count) == j, value, best[1]) for value in np.arange(-16, 5, 1.5)
            ]
            heights = np.array([self._log_gcv(trial)[0] for trial in trials])
            dips = (heights <= np.r_[np.inf, heights[:-1]]) & (
                heights <= np.r_[heights[1:], np.inf]
            )
            others = [
                t
                for t, dip in zip(trials, dips, strict=True)
                if dip and abs(t[j] - min(best[1][j], 3.5)) > 1.5
            ]
            best = min([best, *map(descend, others)])
        logs = np.array(descend(np.array(best[1]), 1e-13)[1])
        for j in np.flatnonzero(logs > 0):  # a smooth heading for a straight line only creeps there
            straight = np.where(np.arange(count) == j, TIGHTEST, logs)
            logs = straight if self._log_gcv(straight)[0] <= self._log_gcv(logs)[0] else logs
        return logs
