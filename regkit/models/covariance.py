"""How uncertain are the coefficients? Every answer has the form R⁻¹ M R⁻ᵀ, for some middle M."""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtr, stdtrit

from regkit.errors import RegkitError, name_rows, require_choice, require_level
from regkit.models.rows import Rows
from regkit.models.working import WorkingProblem

KINDS = ("classical", "HC0", "HC1", "HC2", "HC3")


@dataclass(frozen=True, eq=False)
class Covariance:
    """A covariance matrix, with the degrees of freedom of its t tests."""

    R_inverse: np.ndarray
    middle: np.ndarray
    df: float

    @property
    def matrix(self) -> np.ndarray:
        return self.R_inverse @ self.middle @ self.R_inverse.T

    def variances(self, X: np.ndarray) -> np.ndarray:
        """The variance of x·β̂ for each row x. Going by way of R⁻¹ loses fewer digits."""
        rotated = X @ self.R_inverse
        return np.sum(rotated @ self.middle * rotated, axis=1)

    def p_values(self, t: np.ndarray) -> np.ndarray:
        return 2 * stdtr(self.df, -abs(t))


def t_multiplier(df: float, level: float) -> float:
    """How many standard errors an interval reaches on each side."""
    require_level(level)
    return float(stdtrit(df, (1 + level) / 2))


def estimate_covariance(working: WorkingProblem, rows: Rows, kind: str) -> Covariance:
    require_choice("The kind of covariance", kind, KINDS)
    if kind == "classical":
        middle = working.dispersion * np.eye(working.Q.shape[1])
    else:  # the sandwich lets each row's own residual stand for its standard deviation
        scores = working.Q * _enlarged_residuals(working, rows, kind)[:, None]
        middle = scores.T @ scores
    df = working.df if working.known_dispersion is None else np.inf
    return Covariance(working.R_inverse, middle, df)


def _enlarged_residuals(working: WorkingProblem, rows: Rows, kind: str) -> np.ndarray:
    """Residuals are smaller than errors. HC1 to HC3 are three ways of making up for that."""
    e = working.residuals
    if kind == "HC0":
        return e
    if kind == "HC1":
        return e * np.sqrt(len(e) / working.df)
    fitted_exactly = np.isnan(working.room)
    if fitted_exactly.any():
        raise RegkitError(
            f"{kind} divides by 1 - leverage, and the leverage is 1 in "
            f"{name_rows(rows.labels[fitted_exactly])}: a term fits that row alone. "
            'Leave out the row and its term, or use "HC1".'
        )
    return e / np.sqrt(working.room) if kind == "HC2" else e / working.room
