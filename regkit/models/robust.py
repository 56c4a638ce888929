"""Robust regression: least squares again and again, with less weight on the large residuals."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from regkit.display import number
from regkit.errors import RegkitError, name_rows, require_choice
from regkit.formula.design import Design, build_design
from regkit.models import high_breakdown as bisquare
from regkit.models.covariance import Covariance
from regkit.models.fit import Fit
from regkit.models.least_squares import read_model
from regkit.models.solve import solve
from regkit.models.whiten import Whitener
from regkit.models.working import WorkingProblem, leverage_of, room_left
from regkit.progress import progress
from regkit.seeds import generator

# Each gives 95% of the efficiency of least squares, if the errors are normal after all.
HUBER_K = 1.345
BISQUARE_K = 4.685061
MAD_OF_NORMAL = 0.6745
MOST_ROUNDS = 2_000
SETTLED = 1e-11  # a change in the residuals, as a share of their scale
ROUNDING = 1e-11  # a scale that is only this share of a typical response is 0
SMALL_WEIGHT = 0.25
NO_SCALE = (
    "Half the rows or more lie exactly on one line, so the robust scale is 0 and there are no "
    "standard errors. If the response is mostly one value, such as a count or a yes or no, use "
    "rk.glm. Otherwise look at the rows that are off the line."
)


def rlm(formula: str, data: pd.DataFrame, method: str = "M", seed: int | None = 0) -> Fit:
    """Fit a line that follows the bulk of the rows, and is not pulled by a few far-off ones.

    Parameters
    ----------
    formula : str
        The model, such as "y ~ x".
    data : DataFrame
        The table that holds its columns.
    method : str
        "M", Huber's estimator, resists odd responses but not odd predictors. "MM" starts from a
        search that nearly half the rows cannot mislead, and so resists both.
    seed : int
        For MM's random search. Different seeds should give the same fit.

    Returns
    -------
    Fit
        With `scale`, a robust estimate of σ, and `robustness_weights`, from 1 for a row that
        counts in full down to 0. It has no R², likelihood or Cook's distance.

    Examples
    --------
    >>> fit = rk.rlm("log.light ~ log.Te", rk.load("stars"), method="MM")
    >>> print(fit.coef["log.Te"].round(2), (fit.robustness_weights == 0).sum())
    2.25 4

    Lesson
    ------
    19-robust-regression
    """
    require_choice("method", method, ["M", "MM"])
    generator(seed)
    return fit_robust(build_design(*read_model(formula, data)), method, seed)


def fit_robust(design: Design, method: str, seed: int | None) -> "RobustFit":
    ordinary = solve(design, Whitener())
    y = design.y - design.offset
    floor = ROUNDING * np.median(abs(y[y != 0])) if y.any() else ROUNDING
    # Unlike the mean, the median leaves the other rows their digits when one is huge.
    centre = np.median(y) if design.formula.intercept else 0.0
    y = y - centre
    # The line is found on Q, whose columns span those of X. R⁻¹ carries it back.
    if method == "M":
        Q = ordinary.Q
        R_inverse = ordinary.R_inverse
        line, scale = _reweight(Q, y, Q.T @ y, huber_weights, _mad, floor)
        u = (y - Q @ line) / scale
        weights = huber_weights(u)
        middle = _huber_middle(Q, u)
    else:
        Q, R_inverse = bisquare.steady_columns(design, ordinary)
        start, scale = bisquare.s_estimate(Q, y, floor, generator(seed))
        misses = abs(y - Q @ start)
        if not np.any((misses > floor) & (misses < bisquare.K * scale)):
            raise RegkitError(NO_SCALE)  # each row is on the line or ignored, so any scale would do
        line, scale = _reweight(Q, y, start, _bisquare_weights, lambda _: scale, floor)
        u = (y - Q @ line) / scale
        weights = _bisquare_weights(u)
        middle = _mm_middle(Q, u, (y - Q @ start) / scale)
    coef = R_inverse @ line
    coef[0] += centre
    solution = replace(ordinary, coef=coef, residuals=u * scale, perfect=False)
    covariance = Covariance(R_inverse, middle * scale**2, len(y) - len(coef))
    found = Robustness(method, seed, float(scale), weights, covariance)
    return RobustFit(design, Whitener(), solution, found=found)


def _reweight(
    Q: np.ndarray,
    y: np.ndarray,
    line: np.ndarray,
    weigh: Callable[[np.ndarray], np.ndarray],
    scale_of: Callable[[np.ndarray], float],
    floor: float,
) -> tuple[np.ndarray, float]:
    """Weight by the residuals, refit, and go round again until the line stops moving."""
    for _ in progress(range(MOST_ROUNDS), "Reweighting"):
        e = y - Q @ line
        scale = scale_of(e)
        if scale <= floor:
            raise RegkitError(NO_SCALE)
        weights = weigh(e / scale)
        weighted = Q.T * weights
        step = np.linalg.lstsq(weighted @ Q, weighted @ e, rcond=1e-12)[0]
        line = line + step
        if np.all(weights * abs(Q @ step) < SETTLED * (scale + abs(y) / 1e3) + floor / 1e3):
            return line, scale
    raise RegkitError(
        f"The robust fit did not converge in {MOST_ROUNDS:,} rounds. There may be too few rows for "
        "these terms, or two lines that fit equally well. Use fewer terms, or plot the data."
    )


def _mad(e: np.ndarray) -> float:
    return float(np.median(abs(e)) / MAD_OF_NORMAL)


def huber_weights(u: np.ndarray) -> np.ndarray:
    return HUBER_K / np.maximum(abs(u), HUBER_K)


def _bisquare_weights(u: np.ndarray) -> np.ndarray:
    return bisquare.weights(u, BISQUARE_K)


def _huber_middle(Q: np.ndarray, u: np.ndarray) -> np.ndarray:
    """Huber's variance, mean ψ² over (mean ψ')², with his correction for small samples."""
    n, p = Q.shape
    psi = u * huber_weights(u)
    inside = abs(u) <= HUBER_K
    correction = 1 + p * inside.var(ddof=1) / (n * inside.mean() ** 2)
    return psi @ psi / (n - p) * (correction / inside.mean()) ** 2 * np.eye(p)


def _mm_middle(Q: np.ndarray, u: np.ndarray, start: np.ndarray) -> np.ndarray:
    """A sandwich that allows for the scale's own error (Croux, Dhaene and Hoorelbeke, 2003)."""
    n = len(Q)
    slopes = bisquare.psi_slope(u, BISQUARE_K)
    scores = Q * (u * _bisquare_weights(u))[:, None]
    loss = bisquare.loss(start)
    # How far the scores' total moves for each unit that the total loss of the start moves.
    link = Q.T @ (slopes * u) / (start @ bisquare.loss_slope(start))
    cross = np.outer(scores.T @ loss, link)
    spread_of_loss = loss @ loss - n * bisquare.BREAKDOWN**2
    filling = scores.T @ scores - cross - cross.T + spread_of_loss * np.outer(link, link)
    bread = np.linalg.pinv((Q.T * slopes) @ Q)
    # With few rows that can dip below zero in some direction, which no variance can.
    values, vectors = np.linalg.eigh(bread @ filling @ bread)
    return (vectors * np.maximum(values, 0)) @ vectors.T


@dataclass(frozen=True, eq=False)
class Robustness:
    method: str
    seed: int | None
    scale: float
    weights: np.ndarray
    covariance: Covariance


@dataclass(frozen=True, eq=False, repr=False)
class RobustFit(Fit):
    """Its working residuals are not weighted, or the plots would hide the very rows it found."""

    found: Robustness = field(kw_only=True)
    not_least_squares = (
        "A robust fit does not minimise a sum of squares. Look at fit.robustness_weights and "
        "rk.plot.residuals(fit), test terms with rk.linear_test, or use this on the rk.lm fit."
    )
    no_deletion_formula = True

    def refit(self, design: Design, positions: np.ndarray | None = None) -> Fit:
        return fit_robust(design, self.found.method, self.found.seed)

    @cached_property
    def working(self) -> WorkingProblem:
        return replace(super().working, known_dispersion=self.scale**2)

    def covariance(self, kind: Any = "classical") -> Covariance:
        if kind != "classical":
            raise RegkitError(
                "A robust fit has its own standard errors. For ones that allow for unequal "
                "variance or for groups, use rk.bootstrap(fit), with by= for groups."
            )
        return self.found.covariance

    def row_scores(self) -> np.ndarray:
        return self.working.Q * (self.found.weights * self.working.residuals)[:, None]

    def errors_to_resample(self) -> np.ndarray:
        """The outliers pull the mean residual from 0. Centring would move all the other rows."""
        return self.working.enlarged_residuals

    @property
    def fitted(self) -> pd.Series:
        return self._per_row(self.design.X @ self.solution.coef + self.design.offset, "fitted")

    @property
    def cautions(self) -> list[str]:
        counted = self.found.weights > 0
        alone = np.isnan(room_left(leverage_of(np.linalg.qr(self.design.X[counted])[0])))
        if self.found.method == "M" or not alone.any():
            return []
        return [
            f"Some coefficient rests on {name_rows(self.rows.names[counted][alone])} alone, so its "
            "standard error is far too small. Merge such a rare level with another."
        ]

    @property
    def method(self) -> str:
        return self.found.method

    @property
    def scale(self) -> float:
        return self.found.scale

    @property
    def robustness_weights(self) -> pd.Series:
        return self._per_row(self.found.weights, "robustness weight")

    def _how_fitted(self) -> str:
        return "Robust fit by Huber's M" if self.found.method == "M" else "Robust fit by MM"

    def _closing_lines(self) -> list[str]:
        order = np.argsort(self.found.weights.round(9), kind="stable")
        light = self.rows.names[order[self.found.weights[order] < SMALL_WEIGHT]]
        small = f"No row has a weight under {SMALL_WEIGHT}."
        if len(light):
            small = f"A weight under {SMALL_WEIGHT} goes to {name_rows(light)}."
        return [f"Scale = {number(self.scale)} on {self.df_resid:,} df", small]
