"""The fitted model that lm, gls and ar1 all return."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import fdtrc, stdtr, stdtrit

from regkit.display import Block, Shown, Table
from regkit.errors import RegkitError, name_rows, require_choice, require_level
from regkit.models.design import Design
from regkit.models.predict import predict
from regkit.models.solve import Solution
from regkit.models.summary import summary
from regkit.models.whiten import Autoregression, Weights, Whitener

COVARIANCES = ("classical", "HC0", "HC1", "HC2", "HC3")


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Shown):
    """A linear model, fitted by whitening and then least squares.

    Leverage, studentised residuals and every diagnostic belong to the whitened problem, where
    the errors are meant to be independent with equal variance.
    """

    design: Design
    whiten: Whitener
    solution: Solution
    path: Table | None = field(default=None, kw_only=True)  # the moves of `step`, if it chose this

    def _blocks(self) -> Sequence[Block]:
        return summary(self)

    def _per_row(self, values: np.ndarray, name: str) -> pd.Series:
        return pd.Series(values, index=self.design.index, name=name, copy=True)

    def _per_coefficient(self, values: np.ndarray, name: str) -> pd.Series:
        return pd.Series(values, index=list(self.design.names), name=name, copy=True)

    def require_noise(self) -> None:
        if self.solution.perfect:
            raise RegkitError(
                f"{self.formula} is a perfect fit: the residuals are only rounding error, so "
                "tests and intervals mean nothing. Was the response computed from the predictors?"
            )

    # What was fitted

    @property
    def formula(self) -> str:
        return str(self.design.formula)

    @property
    def terms(self) -> list[str]:
        return list(self.design.slices)

    @property
    def data(self) -> pd.DataFrame:
        """The rows used, with every column of the table."""
        return self.design.table[self.design.used].copy()

    @property
    def X(self) -> pd.DataFrame:
        design = self.design
        return pd.DataFrame(design.X, index=design.index, columns=list(design.names), copy=True)

    @property
    def y(self) -> pd.Series:
        return self._per_row(self.design.y, self.design.formula.response.label)

    @property
    def weights(self) -> pd.Series | None:
        if isinstance(self.whiten, Weights):
            return self._per_row(self.whiten.weights, "weight")
        return None

    @property
    def phi(self) -> float | None:
        """For AR(1) errors, the correlation of two errors one unit of time apart."""
        return self.whiten.phi if isinstance(self.whiten, Autoregression) else None

    @property
    def method(self) -> str | None:
        return self.whiten.method if isinstance(self.whiten, Autoregression) else None

    @property
    def n(self) -> int:
        return len(self.design.y)

    @property
    def p(self) -> int:
        """The number of coefficients, the intercept included."""
        return len(self.design.names)

    @property
    def df_resid(self) -> int:
        return self.n - self.p

    # Coefficients

    @property
    def coef(self) -> pd.Series:
        return self._per_coefficient(self.solution.coef, "estimate")

    @property
    def se(self) -> pd.Series:
        return self._per_coefficient(np.sqrt(np.diag(self.cov())), "se")

    def cov(self, kind: str = "classical") -> pd.DataFrame:
        """The covariance of the coefficients: σ̂²(XᵀX)⁻¹, or a sandwich, "HC0" to "HC3"."""
        require_choice("The kind of covariance", kind, COVARIANCES)
        self.require_noise()
        Q, R_inverse = self.solution.Q, self.solution.R_inverse
        if kind == "classical":
            matrix = self.mean_square * R_inverse @ R_inverse.T
        else:
            scores = (Q * self._sandwich_residuals(kind)[:, None]) @ R_inverse.T
            matrix = scores.T @ scores
        return pd.DataFrame(matrix, index=list(self.design.names), columns=list(self.design.names))

    def _sandwich_residuals(self, kind: str) -> np.ndarray:
        e, room = self.solution.residuals, self._one_minus_leverage
        if kind in ("HC0", "HC1"):
            return e if kind == "HC0" else e * np.sqrt(self.n / self.df_resid)
        if np.isnan(room).any():
            raise RegkitError(
                f"{kind} divides by 1 - leverage, and the leverage is 1 in "
                f"{name_rows(self.design.index[np.isnan(room)])}: a term fits that row alone. "
                'Leave out the row and its term, or use "HC1".'
            )
        return e / np.sqrt(room) if kind == "HC2" else e / room

    def table(self, cov: str = "classical", level: float = 0.95) -> Table:
        """Each coefficient with its standard error, t test and confidence interval."""
        require_level(level)
        estimate, se = self.solution.coef, np.sqrt(np.diag(self.cov(cov)))
        t, reach = estimate / se, stdtrit(self.df_resid, (1 + level) / 2) * se
        columns = {"estimate": estimate, "se": se, "t": t, "p": 2 * stdtr(self.df_resid, -abs(t))}
        columns |= {"lower": estimate - reach, "upper": estimate + reach}
        return Table(columns, index=list(self.design.names), copy=True)

    # One value per row

    @property
    def fitted(self) -> pd.Series:
        if self.whiten.correlated:
            return self._per_row(self.design.X @ self.solution.coef, "fitted")
        return self._per_row(self.design.y - self.residuals.to_numpy(), "fitted")

    @property
    def residuals(self) -> pd.Series:
        """Observed minus fitted, in the units of the response."""
        if self.whiten.correlated:
            return self._per_row(self.design.y - self.design.X @ self.solution.coef, "residual")
        return self._per_row(self.solution.residuals / self.whiten(np.ones(self.n)), "residual")

    @property
    def whitened_residuals(self) -> pd.Series:
        return self._per_row(self.solution.residuals, "whitened residual")

    @cached_property
    def _leverage(self) -> np.ndarray:
        return np.einsum("ij,ij->i", self.solution.Q, self.solution.Q)

    @cached_property
    def _one_minus_leverage(self) -> np.ndarray:
        """Missing where the leverage is 1: such a row is fitted exactly and tells us nothing."""
        return np.where(self._leverage < 1 - 1e-12, 1 - self._leverage, np.nan)

    @property
    def leverage(self) -> pd.Series:
        """The diagonal of the hat matrix QQᵀ."""
        return self._per_row(self._leverage, "leverage")

    @property
    def rstandard(self) -> pd.Series:
        """Each residual over its own standard error."""
        self.require_noise()
        se = np.sqrt(self.mean_square * self._one_minus_leverage)
        return self._per_row(self.solution.residuals / se, "standardised residual")

    @property
    def rstudent(self) -> pd.Series:
        """The same, with σ estimated without the row. Each follows t on n - p - 1 df."""
        r, df = self.rstandard.to_numpy(), self.df_resid
        left = df - r**2  # none is left when the other rows fit perfectly
        with np.errstate(all="ignore"):
            values = r * np.sqrt((df - 1) / np.where(left < 1e-13 * df, 0, left))
        return self._per_row(values, "studentised residual")

    @property
    def cooks_distance(self) -> pd.Series:
        """How far all the fitted values move when the row is left out."""
        distance = self.rstandard.to_numpy() ** 2 * self._leverage / self._one_minus_leverage
        return self._per_row(distance / self.p, "Cook's distance")

    # One value per model

    @property
    def rss(self) -> float:
        return float(self.solution.residuals @ self.solution.residuals)

    @property
    def mean_square(self) -> float:
        return self.rss / self.df_resid

    @property
    def sigma(self) -> float:
        """The standard deviation of an error of weight 1. ML divides by n, as R's nlme does."""
        return float(np.sqrt(self.rss / self.n if self.method == "ML" else self.mean_square))

    @property
    def _explained(self) -> float:
        effects = self.solution.effects[int(self.design.formula.intercept) :]
        return float(effects @ effects)

    @property
    def r2(self) -> float:
        """The share of variation explained: about the mean, or about 0 with no intercept."""
        return self._explained / (self._explained + self.rss)

    @property
    def adj_r2(self) -> float:
        return 1 - (1 - self.r2) * (self.n - self.design.formula.intercept) / self.df_resid

    @property
    def f_test(self) -> tuple[float, int, float]:
        """F for all the terms at once, its numerator df, and p."""
        self.require_noise()
        df = self.p - self.design.formula.intercept
        statistic = self._explained / df / self.mean_square if df else np.nan
        return statistic, df, float(fdtrc(df, self.df_resid, statistic))

    @property
    def _likelihood_rows(self) -> int:
        return self.df_resid if self.method == "REML" else self.n

    @property
    def loglik(self) -> float:
        self.require_noise()
        restriction = self.solution.log_det_R if self.method == "REML" else 0.0
        return self.whiten.loglik(self.rss, self._likelihood_rows) - restriction

    @property
    def parameters(self) -> int:
        """The coefficients, σ, and φ where it was estimated."""
        return self.p + 1 + (self.phi is not None)

    @property
    def aic(self) -> float:
        return -2 * self.loglik + 2 * self.parameters

    @property
    def bic(self) -> float:
        return float(-2 * self.loglik + np.log(self._likelihood_rows) * self.parameters)

    @property
    def press(self) -> float:
        """Sum of squared leave-one-out prediction errors.

        Without row i, its residual would be e_i / (1 - h_i), so nothing is refitted.
        """
        deleted = self.solution.residuals / self._one_minus_leverage
        return float(deleted @ deleted)

    def predict(
        self,
        new: Any = None,
        interval: str | None = None,
        level: float = 0.95,
        weights: Any = None,
        original_scale: bool = False,
    ) -> Table:
        """Predict for new rows (a DataFrame or a dict), or for the rows used.

        `interval` is "confidence" for the mean or "prediction" for one new response, which in a
        weighted fit needs the new row's weight. `original_scale` undoes a transformed response,
        and so gives its median, not its mean.
        """
        return predict(self, new, interval, level, weights, original_scale)

    def residualise(self, columns: np.ndarray) -> np.ndarray:
        """Whiten columns and take out what the model's own columns explain, with no refit."""
        white = self.whiten(columns)
        return white - self.solution.Q @ (self.solution.Q.T @ white)


def require_fit(fit: object) -> None:
    """The opening check of every diagnostic."""
    if not isinstance(fit, Fit):
        raise RegkitError(
            f"This needs a fitted linear model, not a {type(fit).__name__}. "
            'Make one first, as in fit = rk.lm("y ~ x", data).'
        )
    fit.require_noise()
