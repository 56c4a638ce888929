"""How uncertain are the coefficients? Every answer has the form R⁻¹ M R⁻ᵀ, for some middle M."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import ndtri, stdtr, stdtrit

from regkit.errors import RegkitError, listing, name_rows, require_level
from regkit.models.rows import Rows
from regkit.models.working import WorkingProblem

KINDS = ("classical", "HC0", "HC1", "HC2", "HC3")


@dataclass(frozen=True, eq=False)
class Covariance:
    """A covariance matrix, with the degrees of freedom of its t tests: one number, or one each."""

    R_inverse: np.ndarray
    middle: np.ndarray
    df: float | np.ndarray
    notes: tuple[str, ...] = ()

    @property
    def matrix(self) -> np.ndarray:
        return self.R_inverse @ self.middle @ self.R_inverse.T

    def variances(self, X: np.ndarray) -> np.ndarray:
        """The variance of x·β̂ for each row x. Going by way of R⁻¹ loses fewer digits."""
        rotated = X @ self.R_inverse
        return np.sum(rotated @ self.middle * rotated, axis=1)

    def df_for(self, X: np.ndarray | None = None) -> float:
        """The fewest degrees of freedom among the coefficients that X uses, or among them all."""
        each = np.broadcast_to(self.df, len(self.middle))
        return float(each.min() if X is None else each[X.any(axis=0)].min())

    def p_values(self, t: np.ndarray) -> np.ndarray:
        return 2 * stdtr(self.df, -abs(t))


class Sandwich:
    """A kind of covariance that has settings of its own."""

    def estimate(self, working: WorkingProblem, rows: Rows) -> Covariance:
        raise NotImplementedError


def t_multiplier(df: Any, level: float) -> Any:
    """How many standard errors an interval reaches on each side."""
    require_level(level)
    return np.where(np.isinf(df), ndtri((1 + level) / 2), stdtrit(df, (1 + level) / 2))[()]


def estimate_covariance(working: WorkingProblem, rows: Rows, kind: str | Sandwich) -> Covariance:
    if isinstance(kind, Sandwich):
        return kind.estimate(working, rows)
    if not isinstance(kind, str) or kind not in KINDS:
        raise RegkitError(
            f"The kind of covariance cannot be {kind!r}. Use one of {listing(map(repr, KINDS))}, "
            'rk.clustered("group") or rk.newey_west(4).'
        )
    if kind == "classical":
        middle = working.dispersion * np.eye(working.Q.shape[1])
    else:  # the sandwich lets each row's own residual stand for its standard deviation
        scores = working.Q * _enlarged_residuals(working, rows, kind)[:, None]
        middle = scores.T @ scores
    return Covariance(working.R_inverse, middle, working.test_df)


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
