"""A random intercept: the rows of one group share part of their error."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from regkit.display import number
from regkit.errors import RegkitError, require_choice
from regkit.formula.design import Design, build_design
from regkit.formula.tokens import quote
from regkit.models.covariance import Covariance
from regkit.models.fit import Fit
from regkit.models.groups import Groups, read_groups
from regkit.models.least_squares import read_model
from regkit.models.likelihood import METHODS, LikelihoodFit, profile_loglik, search_columns
from regkit.models.sandwiches import Clustered
from regkit.models.solve import solve
from regkit.models.whiten import Whitener, by_row
from regkit.peak import maximise
from regkit.progress import progress

# The log of the variance between groups over that within: from nothing to all but everything.
GRID = np.linspace(-20, 28, 33)


def grouped(formula: str, data: pd.DataFrame, by: Any, method: str = "REML") -> Fit:
    """Fit a linear model to rows that come in groups, such as repeated visits by one person.

    Each group has its own random intercept, so its rows' errors are correlated. Fitted values and
    predictions are for a typical group, whose own intercept is zero.

    Parameters
    ----------
    formula : str
        The model, such as "y ~ x". Leave the grouping column out of it.
    data : DataFrame
        The table that holds its columns.
    by : str, list or Series
        The column that names each row's group, or several that do so together. A row with no
        group is left out.
    method : str
        "REML", or "ML" to compare the AIC of models with different terms.

    Returns
    -------
    Fit
        With `sigma`, the standard deviation within a group; `group_sd`, that between groups;
        `correlation`, of two rows in one group; and `group_effects`, each group's own intercept.
        A term that is constant within groups is tested on the groups' degrees of freedom.

    Examples
    --------
    >>> fit = rk.grouped("distance ~ age + Sex", rk.load("orthodont"), by="Subject")
    >>> round(fit.group_sd, 3), round(fit.sigma, 3)
    (1.807, 1.432)

    Lesson
    ------
    22-groups-and-longer-memory
    """
    require_choice("method", method, METHODS)
    parsed, evaluator = read_model(formula, data)
    groups = read_groups(by, evaluator.data)
    design = build_design(parsed, evaluator, np.flatnonzero(groups.codes >= 0))
    return fit_grouped(design, groups.take(design.positions), method)


def fit_grouped(design: Design, groups: Groups, method: str) -> "GroupedFit":
    _require_both_levels(design, groups)
    columns = search_columns(design, correlations=1)
    sizes = groups.sizes
    means = groups.means(columns)
    # Whitening leaves the differences within groups alone, so one QR can stand for all of them.
    within = np.linalg.qr(columns - means[groups.codes], mode="r")

    def loglik(log_ratio: float) -> float:
        # The mean of m rows has variance σ²(1/m + ratio), which gives it its weight.
        inflation = 1 + sizes * np.exp(log_ratio)
        between = means * np.sqrt(sizes / inflation)[:, None]
        white = np.vstack([within, between])
        return profile_loglik(white, np.log(inflation).sum(), len(columns), method)

    best = maximise(loglik, GRID, np.array([loglik(z) for z in progress(GRID, "Searching")]))
    if best > GRID[-2]:
        raise RegkitError(
            f"Within each {groups.name} the model fits exactly, so the rows of a group say the "
            "same thing. Keep one row for each group, and use rk.lm."
        )
    whiten = SharedIntercept(groups, float(np.exp(best)) if best > GRID[1] else 0.0)
    return GroupedFit(design, whiten, solve(design, whiten), estimated_by=method)


def _require_both_levels(design: Design, groups: Groups) -> None:
    groups.require_several()
    if groups.sizes.max() == 1:
        raise RegkitError(
            f"Every {groups.name} has only one row, so the variation within groups cannot be told "
            "from that between them. Name a column whose values repeat, or use rk.lm."
        )
    # Columns that are constant within groups, alone or in combination, use up the groups.
    X = design.X / np.linalg.norm(design.X, axis=0)
    varying = np.linalg.matrix_rank(X - groups.means(X)[groups.codes], tol=1e-11)
    if groups.count <= X.shape[1] - varying:
        raise RegkitError(
            f"The terms already fit a separate mean to each {groups.name}, which leaves nothing "
            "for a random intercept. Take the group out of the formula, or use rk.lm."
        )
    if len(X) - groups.count <= varying:
        raise RegkitError(
            f"Too few rows share a {groups.name} to estimate the variation within groups. Use "
            "fewer terms, or rk.lm with cov=rk.clustered(...)."
        )


@dataclass(frozen=True, eq=False)
class SharedIntercept(Whitener):
    """Take from each row the share of its group's mean that the group's intercept accounts for."""

    groups: Groups
    ratio: float  # of the variance between groups to that within
    name = "Random intercept"
    correlated = True

    @property
    def blocks(self) -> np.ndarray:
        return self.groups.codes

    def _shrunk(self, a: np.ndarray, power: float) -> np.ndarray:
        """V to a power, times a. V stretches a group's mean, and scales all else alike."""
        stretch = (1 + self.groups.sizes * self.ratio) ** power
        means = self.groups.means(a)
        extra = (means * by_row(stretch - 1, means))[self.groups.codes]
        return (a + extra) / (1 + self.ratio) ** power  # so that each error has variance σ²

    def __call__(self, a: np.ndarray) -> np.ndarray:
        return self._shrunk(np.asarray(a), -0.5)

    def undo(self, a: np.ndarray) -> np.ndarray:
        return self._shrunk(a, 0.5)

    def isolate(self, a: np.ndarray) -> np.ndarray:
        sizes = self.groups.sizes[self.groups.codes]
        precision = (1 + self.ratio) * (1 - self.ratio / (1 + sizes * self.ratio))
        return self(a) / by_row(np.sqrt(precision), a)

    def take(self, positions: np.ndarray) -> Whitener:
        return replace(self, groups=self.groups.take(positions))

    @property
    def log_det(self) -> float:
        stretched = np.log1p(self.groups.sizes * self.ratio).sum()
        return float(stretched - len(self.groups.codes) * np.log1p(self.ratio))


@dataclass(frozen=True, eq=False, repr=False)
class GroupedFit(LikelihoodFit):
    whiten: SharedIntercept

    def refit(self, design: Design, positions: np.ndarray | None = None) -> Fit:
        groups = self.whiten.groups
        if positions is not None:
            groups = groups.take(positions)
        return fit_grouped(design, groups, self.method)

    def covariance(self, kind: Any = "classical") -> Covariance:
        found = super().covariance(kind)
        return found if isinstance(kind, Clustered) else replace(found, df=self._coefficient_df)

    @cached_property
    def _coefficient_df(self) -> np.ndarray:
        """Pinheiro and Bates's rule: a term is tested at the level at which it varies."""
        groups = self.whiten.groups
        X = self.design.X
        varies = abs(X - groups.means(X)[groups.codes]).max(axis=0) > 1e-12 * abs(X).max(axis=0)
        for span in self.design.slices.values():
            varies[span] = varies[span].any()
        within = self.n - groups.count - varies.sum()
        between = groups.count - (~varies).sum()
        if self.design.formula.intercept:
            varies[0] = True
        return np.where(varies, max(within, 1), max(between, 1))

    @property
    def by(self) -> str:
        """The name of what groups the rows."""
        return self.whiten.groups.name

    @property
    def correlation(self) -> float:
        return self.whiten.ratio / (1 + self.whiten.ratio)

    @property
    def sigma(self) -> float:
        return float(super().sigma * np.sqrt(1 - self.correlation))

    @property
    def group_sd(self) -> float:
        return float(super().sigma * np.sqrt(self.correlation))

    @property
    def group_effects(self) -> pd.Series:
        """Each group's mean residual, shrunk towards zero: the more so, the fewer its rows."""
        groups = self.whiten.groups
        signal = groups.sizes * self.whiten.ratio
        effects = groups.means(self.residuals.to_numpy()) * signal / (1 + signal)
        return pd.Series(effects, index=groups.labels, name="group effect")

    @property
    def cautions(self) -> list[str]:
        found = super().cautions
        if not self.whiten.ratio:
            found.append(
                "The groups differ no more than chance would make them, so their standard "
                "deviation is at the edge, 0. The coefficients are those of rk.lm."
            )
        name = self.whiten.groups.name
        if quote(name) in self.design.names:
            found.append(
                f"{name} also has a slope. If it is only a label, leave it out of the formula."
            )
        return found + self.whiten.groups.cautions

    def _closing_lines(self) -> list[str]:
        groups = self.whiten.groups
        spreads = (
            f"{groups.count:,} groups by {groups.name};  sd between = {number(self.group_sd, 6)};  "
            f"σ̂ within = {number(self.sigma, 6)};  correlation = {self.correlation:.3f}"
        )
        return [spreads, *super()._closing_lines()]
