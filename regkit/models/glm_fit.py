"""A fitted generalised linear model. Its working problem is the last round of the reweighting."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from regkit.display import number
from regkit.errors import RegkitError
from regkit.formula.design import Design
from regkit.habits import ON_A_GLM
from regkit.models.families import FAMILIES, Family
from regkit.models.fit import Fit
from regkit.models.whiten import Whitener
from regkit.models.working import WorkingProblem
from regkit.seeds import generator


@dataclass(frozen=True, eq=False, repr=False)
class GLMFit(Fit):
    family: str = field(kw_only=True)
    prior: Whitener = field(kw_only=True)  # the user's weights
    fit_again: Callable[[Design, str, Whitener], "GLMFit"] = field(kw_only=True)
    not_least_squares = (
        "A GLM has its own link and variance, and its residuals need not be normal. Look at "
        "rk.plot.residuals(fit) and rk.plot.qq(fit), and test terms with rk.anova."
    )
    errors_are_added = False
    _spellings = ON_A_GLM

    def refit(self, design: Design, positions: np.ndarray | None = None) -> "GLMFit":
        prior = self.prior if positions is None else self.prior.take(positions)
        return self.fit_again(design, self.family, prior)

    @cached_property
    def working(self) -> WorkingProblem:
        """Its residuals are Pearson's: y - μ over the standard deviation that the family gives."""
        return replace(super().working, known_dispersion=None if self.is_quasi else 1.0)

    def require_noise(self) -> None:
        if self.perfect and not self.is_quasi:
            raise RegkitError(
                f"{self.formula} fits every row exactly, so its residuals show nothing. Its table "
                "and rk.anova still hold. For the rest, fit fewer terms."
            )
        super().require_noise()

    @property
    def _law(self) -> Family:
        return FAMILIES[self.family]

    @cached_property
    def _eta(self) -> np.ndarray:
        return self.design.X @ self.solution.coef + self.design.offset

    @cached_property
    def prior_weights(self) -> np.ndarray:
        return np.ones(self.n) / self.prior.sd**2

    @property
    def is_quasi(self) -> bool:
        return self.family.startswith("quasi")

    @property
    def weights(self) -> pd.Series | None:
        return None if self.prior.rule == "1" else self._per_row(self.prior_weights, "weight")

    @property
    def weight_rule(self) -> str | None:
        return self.prior.rule

    @property
    def fitted(self) -> pd.Series:
        return self._per_row(self._law.mean(self._eta), "fitted")

    @property
    def residuals(self) -> pd.Series:
        return self._per_row(self.design.y - self._law.mean(self._eta), "residual")

    @cached_property
    def _deviances(self) -> np.ndarray:
        y = self.design.y
        return np.maximum(
            2 * self.prior_weights * (self._law.saturated(y) - self._law.kernel(y, self._eta)), 0
        )

    @property
    def deviance_residuals(self) -> pd.Series:
        """The signed root of each row's share of the deviance."""
        signs = np.sign(self.residuals.to_numpy())
        return self._per_row(signs * np.sqrt(self._deviances), "deviance residual")

    @cached_property
    def _by_deviance(self) -> WorkingProblem:
        """R works out what leaving a row out would do from these, which are nearer to normal."""
        residuals = self.deviance_residuals.to_numpy()
        return replace(self.working, residuals=residuals, known_dispersion=None)

    @property
    def rstandard(self) -> pd.Series:
        self.require_noise()
        scaled = replace(self._by_deviance, known_dispersion=self.dispersion)
        return self._per_row(scaled.standardised, "standardised residual")

    @property
    def rstudent(self) -> pd.Series:
        """Williams's: about the signed root of the fall in deviance if the row were left out."""
        self.require_noise()
        working = self.working
        fall = self._deviances + working.residuals**2 * working.leverage / working.room
        values = np.sign(self._by_deviance.residuals) * np.sqrt(fall)
        if self.is_quasi:
            with np.errstate(divide="ignore", invalid="ignore"):  # the other rows may fit exactly
                values = values / self._by_deviance.sigma_without
        return self._per_row(values, "studentised residual")

    def _influence(self) -> WorkingProblem:
        self.require_noise()
        return self._by_deviance

    def quantile_residuals(self, seed: int | None = 0) -> pd.Series:
        """Residuals that are standard normal if the model is right, however small the counts.

        Each count covers a range of probabilities. Draw one from that range at random, and give
        its normal quantile (Dunn and Smyth, 1996).
        """
        distribution, divisor = self._distribution()
        counts = np.round(self.design.y * divisor)
        part = generator(seed).uniform(size=self.n)
        own = distribution.pmf(counts)
        below = distribution.cdf(counts - 1) + part * own
        above = distribution.sf(counts) + (1 - part) * own
        # The smaller tail keeps its digits.
        size = -ndtri(np.maximum(np.minimum(below, above), np.finfo(float).tiny))
        return self._per_row(np.where(below < above, -size, size), "quantile residual")

    def simulate(self, rng: np.random.Generator) -> np.ndarray:
        if self.family == "poisson" and np.any(self.prior_weights != 1):
            raise RegkitError(
                "A Poisson count with a weight has no distribution of its own to draw from. Give "
                "exposures as offset(log(exposure)), or repeat each row as often as it occurs."
            )
        distribution, divisor = self._distribution()
        return distribution.rvs(random_state=rng) / divisor

    def _distribution(self) -> tuple[Any, np.ndarray | float]:
        self._require_likelihood()
        return self._law.distribution(self._law.mean(self._eta), self.prior_weights)

    def _require_likelihood(self) -> None:
        if self.is_quasi:
            raise RegkitError(
                f"{self.family} gives a mean and a variance but no distribution, so it has no "
                "likelihood. Test terms with rk.anova, and use rk.bootstrap with cases."
            )

    @property
    def deviance(self) -> float:
        """Twice the gap in log-likelihood from a model that fits every row exactly."""
        return float(self._deviances.sum())

    @cached_property
    def null_deviance(self) -> float:
        """The deviance with no terms, but with any intercept and offset."""
        return self.deviance_with_first(int(self.design.formula.intercept))

    def deviance_with_first(self, columns: int) -> float:
        design = self.design
        if columns:
            smaller = replace(design, X=design.X[:, :columns], names=design.names[:columns])
            return self.refit(smaller).deviance
        y = self.design.y
        eta = np.zeros(self.n) + self.design.offset
        return float(2 * self.prior_weights @ (self._law.saturated(y) - self._law.kernel(y, eta)))

    @property
    def dispersion(self) -> float:
        """How many times the family's variance the rows have: 1 unless the family is quasi."""
        if self.is_quasi:
            self.require_noise()
        return self.working.dispersion

    @property
    def loglik(self) -> float:
        self._require_likelihood()
        y = self.design.y
        kernel = self.prior_weights @ self._law.kernel(y, self._eta)
        return float(kernel + self._law.constant(y, self.prior_weights).sum())

    @property
    def parameters(self) -> int:
        return self.p

    @property
    def sigma(self) -> float:
        raise RegkitError("A GLM has no single σ: its spread follows its mean. See fit.dispersion.")

    def _to_original_scale(self, values: np.ndarray) -> np.ndarray:
        return self._law.mean(values)

    def _scale_note(self) -> str:
        return f"On the {self._law.link} scale. original_scale=True gives the mean."

    def normal_residuals(self, seed: int | None = 0) -> pd.Series:
        self.require_noise()
        return self.rstandard if self.is_quasi else self.quantile_residuals(seed)

    def _how_fitted(self) -> str:
        name = f"Quasi-{self._law.name.replace('Bi', 'bi')}" if self.is_quasi else self._law.name
        how = f"{name} model, {self._law.link} link"
        return f"{how}, weights {self.weight_rule}" if self.weight_rule not in ("1", None) else how

    def _closing_lines(self) -> list[str]:
        null_df = self.n - self.design.formula.intercept
        deviances = (
            f"Deviance = {number(self.deviance, 6)} on {self.df_resid:,} df "
            f"(with no terms, {number(self.null_deviance, 6)} on {null_df:,})"
        )
        if self.is_quasi:
            return [f"{deviances};  dispersion = {number(self.dispersion, 6)}"]
        return [f"{deviances};  AIC = {number(self.aic, 6)}", "Each t is referred to the normal."]
