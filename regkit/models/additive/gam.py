"""Additive models: smooth terms beside linear ones, with smoothness chosen by GCV."""

from collections.abc import Sequence
from dataclasses import dataclass
from importlib import import_module
from typing import Any

import numpy as np
import pandas as pd

from regkit.display import Block, Table, number
from regkit.errors import RegkitError, read_numbers, require_choice
from regkit.formula.bases import require_room
from regkit.formula.design import Design
from regkit.formula.original_scale import undo_response
from regkit.formula.tokens import spell, tokenize
from regkit.habits import ON_A_FIT, Result
from regkit.models import predict as predicting
from regkit.models.additive.penalties import Ridge
from regkit.models.additive.smooth_terms import straighten
from regkit.models.additive.thin_plate import ThinPlate
from regkit.models.fit import Fit
from regkit.models.least_squares import lm
from regkit.showing import shown
from regkit.ties import count_distinct


@dataclass(frozen=True, eq=False)
class Smooth:
    label: str
    column: int  # where its straight part is in the linear design
    basis: ThinPlate
    span: slice  # where its wiggly part is among the penalised columns
    centre: np.ndarray  # the training means of both parts


@dataclass(frozen=True, eq=False, repr=False)
class AdditiveFit(Result):
    """A fitted additive model. `rk.gam?` lists its attributes.

    `linear` is the same model with every smooth straight. The wiggles explain its residuals.
    """

    formula: str
    linear: Fit
    smooths: tuple[Smooth, ...]
    overlap: np.ndarray  # the penalised columns regressed on the linear ones
    ridge: Ridge
    log_penalties: np.ndarray

    _spellings = {name: ON_A_FIT[name] for name in ("resid", "fittedvalues", "nobs")} | {
        "coef": "fit.table()",
        "params": "fit.table()",
        "r2": "fit.explained",
        "rsquared": "fit.explained",
    }

    @property
    def design(self) -> Design:
        return self.linear.design

    def summary(self) -> "AdditiveFit":
        """The fit itself, whose printed form is its summary."""
        return shown(self)

    def plot(self) -> Any:
        """Each smooth with its band, as `rk.plot.smooths` draws them."""
        return import_module("regkit.plot").smooths(self)

    @property
    def _wiggles(self) -> tuple[np.ndarray, np.ndarray]:
        return self.ridge.solve(self.log_penalties)

    @property
    def edf(self) -> pd.Series:
        """The effective degrees of freedom of each smooth: 1 is a straight line."""
        each = self.ridge.edf(self.log_penalties)
        return pd.Series({s.label: 1 + each[s.span].sum() for s in self.smooths}, name="edf")

    @property
    def n(self) -> int:
        return self.linear.n

    @property
    def df_resid(self) -> float:
        return float(self.linear.df_resid - self.ridge.edf(self.log_penalties).sum())

    @property
    def rss(self) -> float:
        return self.ridge.rss(self._wiggles[0])

    @property
    def gcv(self) -> float:
        """The generalised cross-validation score, an estimate of squared prediction error."""
        return self.n * self.rss / self.df_resid**2

    @property
    def sigma(self) -> float:
        return float(np.sqrt(self.rss / self.df_resid))

    @property
    def explained(self) -> float:
        """The share of the variation explained."""
        return 1 - (1 - self.linear.r2) * self.rss / self.linear.rss

    @property
    def fitted(self) -> pd.Series:
        return self.predict()["fit"].rename("fitted")

    @property
    def residuals(self) -> pd.Series:
        return (self.linear.y - self.fitted.to_numpy()).rename("residual")

    def _estimate(self, X: np.ndarray, Z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Values, and their variances over σ²: Bayesian, as in mgcv, to allow for smoothing."""
        coef, inverse = self._wiggles
        new = Z - X @ self.overlap
        from_lines = np.sum((X @ self.linear.working.R_inverse) ** 2, axis=1)
        from_wiggles = np.sum(new @ inverse * new, axis=1)
        return X @ self.linear.solution.coef + new @ coef, from_lines + from_wiggles

    def predict(
        self,
        new: Any = None,
        interval: str | None = None,
        level: float = 0.95,
        weights: Any = None,
        original_scale: bool = False,
    ) -> Table:
        """Predict the response for new rows. `rk.Fit.predict?` explains the arguments."""
        predicting.require_interval(interval, level)
        X, table = predicting.new_rows(self.design, new)
        Z = np.hstack([smooth.basis(X[:, smooth.column]) for smooth in self.smooths])
        value, variance = self._estimate(X, Z)
        value = value + self.design.offset_for(table)
        if interval == "prediction":
            whiten = self.linear.whiten
            variance = variance + predicting.relative_variances(self.design, whiten, table, weights)
        columns = self._band(value, variance, level) if interval else {"fit": value}
        undo = undo_response(self.design) if original_scale else None
        return predicting.prediction_table(self.design, table, columns, undo)

    def _band(self, value: np.ndarray, variance: np.ndarray, level: float) -> dict[str, Any]:
        return predicting.interval_columns(value, self.sigma**2 * variance, self.df_resid, level)

    def curve(self, label: str, x: Any = None, level: float = 0.95) -> Table:
        """One smooth, centred on zero, with its pointwise band: columns x, fit, lower, upper."""
        require_choice("The smooth", label, self.edf.index)
        smooth = next(s for s in self.smooths if s.label == label)
        seen = self.linear.design.X[:, smooth.column]
        if x is None:
            x = np.linspace(seen.min(), seen.max(), 150)
        x = np.ravel(read_numbers("x", x))
        X = np.zeros((len(x), self.linear.p))
        Z = np.zeros((len(x), self.overlap.shape[1]))
        X[:, smooth.column] = x - smooth.centre[0]
        Z[:, smooth.span] = smooth.basis(x) - smooth.centre[1:]
        return Table({"x": x, **self._band(*self._estimate(X, Z), level)})

    def table(self) -> Table:
        """The coefficients outside the smooths, with their standard errors."""
        X = np.eye(self.linear.p)
        Z = np.zeros(self.overlap.shape)
        for smooth in self.smooths:  # each smooth is centred, so the intercept takes its mean
            X[0, smooth.column] = smooth.centre[0]
            Z[0, smooth.span] = smooth.centre[1:]
        value, variance = self._estimate(X, Z)
        table = Table(
            {"estimate": value, "se": self.sigma * np.sqrt(variance)}, self.linear.coef.index
        )
        return table.drop(table.index[[smooth.column for smooth in self.smooths]])

    def _blocks(self) -> Sequence[Block]:
        return [
            f"Additive model: {self.formula} ({self.n:,} rows)",
            self.table().map(lambda value: float(f"{value:.4g}")),
            Table(self.edf.round(3)),
            f"GCV = {number(self.gcv, 5)};  σ̂ = {number(self.sigma)};  "
            f"{self.explained:.1%} explained",
        ]


def gam(formula: str, data: pd.DataFrame, weights: Any = None) -> AdditiveFit:
    """Fit an additive model, in which the data choose a smooth curve for some predictors.

    Parameters
    ----------
    formula : str
        Such as "y ~ s(x) + z". A smooth is built from 10 functions, or from k with s(x, k=20).
    data : DataFrame
        The table that holds its columns.
    weights : str, Series or array
        Proportional to 1/variance, as in `rk.lm`.

    Returns
    -------
    AdditiveFit
        `edf` has each smooth's effective degrees of freedom, where 1 is a straight line. There are
        also `gcv`, `sigma`, `explained`, `fitted`, `residuals`, `predict(new)`, `table()` for the
        other terms, and `curve("s(x)")` for one smooth with its band.

    Examples
    --------
    >>> fit = rk.gam("sr ~ s(pop15) + s(pop75) + s(dpi) + s(ddpi)", rk.load("savings"))
    >>> fit.edf.round().tolist()
    [6.0, 1.0, 1.0, 1.0]

    Lesson
    ------
    13-polynomials-splines-savings
    """
    straightened, wanted = straighten(tokenize(formula))
    linear = lm(straightened, data, weights)
    linear.require_noise()
    design = linear.design
    if not design.formula.intercept:
        raise RegkitError("Smooths are centred, so an additive model needs its intercept.")
    width = linear.p + sum(k - 2 for _, k in wanted.values())
    require_room(linear.n, width)
    if width > linear.n:
        raise RegkitError(
            f"The model has {width} coefficients for {linear.n} rows. "
            "Use smaller bases, as in s(x, k=5)."
        )
    smooths = []
    blocks = []
    start = 0
    for label, (term, k) in wanted.items():
        x = _values_to_smooth(design, label, term, k)
        basis = ThinPlate(x, k)
        blocks.append(basis(x))
        centre = np.r_[x.mean(), blocks[-1].mean(axis=0)]
        column = design.slices[term].start
        smooths.append(Smooth(label, column, basis, slice(start, start + k - 2), centre))
        start += k - 2
    Z = np.hstack(blocks)
    working = linear.working
    ridge = Ridge(working.residualise(Z), working.residuals, [s.span for s in smooths], working.df)
    overlap = working.coefficients(Z)
    return AdditiveFit(
        spell(tokenize(formula)), linear, tuple(smooths), overlap, ridge, ridge.least_gcv()
    )


def _values_to_smooth(design: Design, label: str, term: str, k: int) -> np.ndarray:
    span = design.slices.get(term)
    is_factor = any(variable.label == term for variable in design.levels)
    if span is None or is_factor or span.stop - span.start > 1:
        raise RegkitError(f"{label} needs one numeric column. Enter a factor without s().")
    x = design.X[:, span.start]
    distinct = count_distinct(x)
    if distinct < k:
        remedy = f"Write {label[:-1]}, k={distinct})." if distinct > 2 else "Enter it without s()."
        raise RegkitError(
            f"{label} has a basis of {k} but only {distinct} distinct values. {remedy}"
        )
    return x
