"""The working problem: the plain least squares problem that every fit comes down to.

Once a fit is weighted or whitened, its errors are meant to be independent with equal variance,
and its columns are QR. Every diagnostic is written on that, and so suits every kind of error.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy.linalg import solve_triangular

from regkit.errors import RegkitError
from regkit.models.whiten import Whitener, by_row

# 1 - leverage is rounding error below this: a term fits that row alone.
LEAST_ROOM = 1e-12
# The other rows fit perfectly when less than this share of the RSS is left without one row.
LEAST_LEFT = 1e-13
# Held-out rows cannot be predicted if the rest hold less than this share of some direction of X.
LEAST_INFORMATION = 1e-11


def leverage_of(Q: np.ndarray) -> np.ndarray:
    """The diagonal of the hat matrix QQᵀ: the squared length of each row of Q."""
    return np.einsum("ij,ij->i", Q, Q)


def room_left(leverage: np.ndarray) -> np.ndarray:
    """1 - leverage. It is missing for a row that is fitted exactly, and so tells us nothing."""
    return np.where(leverage < 1 - LEAST_ROOM, 1 - leverage, np.nan)


def standardise(residuals: np.ndarray, room: np.ndarray, dispersion: float) -> np.ndarray:
    """Each residual over its own standard error, σ√(1 - leverage)."""
    return residuals / np.sqrt(dispersion * room)


def studentise(standardised: Any, df: int) -> np.ndarray:
    """Estimate σ without the row. Leaving it out removes r² of the df parts of the RSS."""
    left = df - standardised**2
    left = np.where(left < LEAST_LEFT * df, 0, left)
    with np.errstate(all="ignore"):
        return standardised * np.sqrt((df - 1) / left)


@dataclass(frozen=True, eq=False)
class WorkingProblem:
    """The working columns are QR, so their (XᵀX)⁻¹ is R⁻¹R⁻ᵀ and their hat matrix is QQᵀ."""

    Q: np.ndarray
    R_inverse: np.ndarray
    effects: np.ndarray  # Qᵀy, with y centred: its squares are the sequential sums of squares
    residuals: np.ndarray
    _whitener: Whitener
    known_dispersion: float | None = None  # for an estimator that does not take it from the RSS
    _known_rss: float | None = None  # for rows that overlap, whose squares do not add up to it

    @property
    def df(self) -> int:
        return self.Q.shape[0] - self.Q.shape[1]

    @cached_property
    def rss(self) -> float:
        return self._known_rss or float(self.residuals @ self.residuals)

    @property
    def dispersion(self) -> float:
        """The variance of one working error."""
        return self.rss / self.df if self.known_dispersion is None else self.known_dispersion

    @cached_property
    def R(self) -> np.ndarray:
        return solve_triangular(self.R_inverse, np.eye(len(self.R_inverse)))

    @cached_property
    def leverage(self) -> np.ndarray:
        return leverage_of(self.Q)

    @cached_property
    def room(self) -> np.ndarray:
        return room_left(self.leverage)

    @property
    def standardised(self) -> np.ndarray:
        return standardise(self.residuals, self.room, self.dispersion)

    @property
    def enlarged_residuals(self) -> np.ndarray:
        """Residuals are smaller than errors, by the root of 1 - leverage. These make up for it."""
        return np.nan_to_num(self.residuals / np.sqrt(self.room))

    @property
    def studentised(self) -> np.ndarray:
        if self.known_dispersion is not None:
            return self.standardised  # no row had a say in it
        return studentise(self.standardised, self.df)

    @property
    def test_df(self) -> float:
        """A dispersion that was not estimated leaves t as good as normal."""
        return self.df if self.known_dispersion is None else np.inf

    @property
    def scores(self) -> np.ndarray:
        """Each row's pull on the coefficients, before R⁻¹. The pulls add up to zero."""
        return self.Q * self.residuals[:, None]

    @property
    def blocks(self) -> np.ndarray | None:
        """A code for each row, if rows are correlated only with those of the same code."""
        return self._whitener.blocks

    def require_unmixed(self, codes: np.ndarray) -> None:
        """Groups can stand alone only if whitening never mixes the rows of two of them."""
        if self._whitener.correlated:
            blocks = self.blocks
            if blocks is None or len(set(zip(blocks, codes, strict=True))) > blocks.max() + 1:
                raise RegkitError(
                    "This fit has correlations between rows of different groups, so those groups "
                    "are not independent. Use the fit's own groups, or a fit from rk.lm."
                )

    @property
    def root_weights(self) -> np.ndarray:
        """One over each error's relative standard deviation."""
        return np.ones(len(self.Q)) / self._whitener.sd

    def transform(self, columns: np.ndarray) -> np.ndarray:
        """Weight or whiten some columns, as the model's own were."""
        return self._whitener(columns)

    def untransform(self, columns: np.ndarray) -> np.ndarray:
        return self._whitener.undo(columns)

    def residualise(self, columns: np.ndarray) -> np.ndarray:
        """The working residuals that some columns would have as responses."""
        working = self.transform(columns)
        return working - self.Q @ (self.Q.T @ working)

    def coefficients(self, columns: np.ndarray) -> np.ndarray:
        """The coefficients that some columns would have as responses."""
        return self.R_inverse @ (self.Q.T @ self.transform(columns))

    def loglik(self, rss: float, n: int | None = None) -> float:
        """The normal log-likelihood of a working RSS, with σ² at its best value, rss / n."""
        n = len(self.Q) if n is None else n
        return float(-n / 2 * (np.log(2 * np.pi * rss / n) + 1) - self._whitener.log_det / 2)

    def keeping(self, columns: np.ndarray | list[int]) -> "WorkingProblem":
        """The smaller model with only these columns, which must include any intercept."""
        rotation, R = np.linalg.qr(self.R[:, columns])
        effects = rotation.T @ self.effects
        no_longer_explained = self.Q @ (self.effects - rotation @ effects)
        return replace(
            self,
            Q=self.Q @ rotation,
            R_inverse=np.linalg.inv(R),
            effects=effects,
            residuals=self.residuals + no_longer_explained,
        )

    # Leaving rows out. The weights and correlations are held as they are, and nothing is refitted.

    @cached_property
    def deletion(self) -> "WorkingProblem":
        """A view in which row i is what goes when row i of the data is left out.

        With independent errors that is the working row itself. With correlated errors a working
        row is a blend of several, and leaving one of those out would answer another question.
        """
        if not self._whitener.correlated:
            return self
        isolate = self._whitener.isolate
        return replace(
            self, Q=isolate(self.Q), residuals=isolate(self.residuals), _known_rss=self.rss
        )

    @property
    def cooks_distance(self) -> np.ndarray:
        row = self.deletion
        return row.standardised**2 * row.leverage / row.room / self.Q.shape[1]

    @property
    def sigma_without(self) -> np.ndarray:
        row = self.deletion
        left = np.maximum(self.rss - row.residuals**2 / row.room, 0)
        return np.sqrt(left / (self.df - 1))

    @property
    def dfbetas(self) -> np.ndarray:
        row = self.deletion
        moves = (row.scores / row.room[:, None]) @ self.R_inverse.T
        with np.errstate(divide="ignore", invalid="ignore"):
            return moves / np.outer(self.sigma_without, np.linalg.norm(self.R_inverse, axis=1))

    @property
    def dffits(self) -> np.ndarray:
        row = self.deletion
        line = self._whitener.undo(self.Q)  # a row's fitted value is its row of this times R·β̂
        moves = np.sum(line * row.scores, axis=1) / row.room
        with np.errstate(divide="ignore", invalid="ignore"):
            return moves / (self.sigma_without * np.linalg.norm(line, axis=1))

    @property
    def deleted_residuals(self) -> np.ndarray:
        """Each row's error, weighted, when it is predicted by the line through the other rows."""
        row = self.deletion
        unopposed = row.residuals / row.room
        if not self._whitener.correlated:
            return unopposed
        undo = self._whitener.undo
        line_moves = np.sum(undo(self.Q) * row.Q, axis=1) * unopposed
        return (undo(self.residuals) + line_moves) * self.root_weights

    def held_out_errors(self, held: np.ndarray) -> np.ndarray | None:
        """The same for a set of rows left out together; None if the rest cannot be fitted.

        The residuals stand in for y. They have coefficients of zero on all the rows, so their
        coefficients on the remaining rows say how far the line moves.
        """
        if self._whitener.correlated:
            rest = np.delete(np.arange(len(self.Q)), held)
            both = self._whitener.undo(np.column_stack([self.Q, self.residuals]))
            remaining = self._whitener.take(rest)(both[rest])
            products = remaining.T @ remaining
            out = both[held] * by_row(self.root_weights[held], both)
        else:  # on all the rows QᵀQ = I and Qᵀe = 0, so take away the held rows' share
            out = np.column_stack([self.Q[held], self.residuals[held]])
            products = np.eye(out.shape[1]) - out.T @ out
        information, pull = products[:-1, :-1], products[:-1, -1]
        if np.linalg.eigvalsh(information).min(initial=1) < LEAST_INFORMATION:
            return None
        return out[:, -1] - out[:, :-1] @ np.linalg.solve(information, pull)
