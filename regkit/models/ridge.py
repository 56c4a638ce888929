"""Ridge regression: accept some bias in the coefficients, for a large cut in their variance."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from regkit.display import Block, Table, number
from regkit.errors import RegkitError
from regkit.formula.design import Design, build_design
from regkit.models.covariance import Covariance
from regkit.models.fit import Fit
from regkit.models.least_squares import read_model
from regkit.models.solve import Solution, solve
from regkit.models.whiten import Whitener
from regkit.models.working import WorkingProblem
from regkit.peak import maximise

REACH = 1e4  # the search runs from this far under the weakest direction to this far over the top
NO_STRENGTH = 1e-12  # a singular value this small beside the largest is an exact collinearity


def ridge(formula: str, data: pd.DataFrame, penalty: float | None = None) -> Fit:
    """Fit a linear model whose slopes are shrunk towards zero, as a remedy for collinearity.

    It minimises the RSS plus `penalty` times the sum of the squared slopes, with each column
    scaled to a standard deviation of 1 (divisor n). The intercept is not shrunk.

    Parameters
    ----------
    formula : str
        The model, such as "y ~ .". It may have more columns than rows.
    data : DataFrame
        The table that holds its columns.
    penalty : float
        0 is least squares. By default, the one with the least generalised cross-validation error.

    Returns
    -------
    Fit
        With `coef` in the data's own units, `penalty`, `edf`, `gcv` and `predict`. `trace` has the
        scaled slopes at each penalty. The estimates are biased, so there are no tests or intervals.

    Examples
    --------
    >>> round(rk.ridge("Employed ~ .", rk.load("longley")).penalty, 4)
    0.0028

    Lesson
    ------
    23-collinearity-and-ridge
    """
    is_number = isinstance(penalty, Real) and not isinstance(penalty, bool)
    if penalty is not None and not (is_number and 0 <= penalty < np.inf):
        raise RegkitError(f"penalty is {penalty!r}. Give one number from 0 up, or None for GCV's.")
    return fit_ridge(build_design(*read_model(formula, data)), penalty)


class Shrinkage:
    """The scaled columns are UDVᵀ. A penalty λ keeps d²/(d² + λ) of the fit in each direction."""

    def __init__(self, design: Design) -> None:
        X = design.X[:, 1:]
        y = design.y - design.offset
        if not design.formula.intercept or not design.formula.terms:
            raise RegkitError(
                "Ridge shrinks slopes about the means. Give it an intercept and a term."
            )
        for name, column in zip(
            [design.formula.response.label, *design.names[1:]], [y, *X.T], strict=True
        ):
            if np.ptp(column) == 0:
                raise RegkitError(f"{name} is the same in every row. Leave it out.")
        self.x_means = X.mean(axis=0)
        self.x_scales = X.std(axis=0)
        self.y_mean = y.mean()
        U, d, Vt = np.linalg.svd((X - self.x_means) / self.x_scales, full_matrices=False)
        real = d > NO_STRENGTH * d[0]
        self.U = U[:, real]
        self.d = d[real]
        self.V = Vt[real].T
        self.effects = self.U.T @ (y - self.y_mean)
        self.outside = y - self.y_mean - self.U @ self.effects
        self.outside_ss = self.outside @ self.outside
        self.penalties = np.geomspace(self.d[-1] ** 2 / REACH, self.d[0] ** 2 * REACH, 121)

    def kept(self, penalty: float) -> np.ndarray:
        return self.d**2 / (self.d**2 + penalty)

    def slopes(self, penalty: float) -> np.ndarray:
        return self.V @ (self.kept(penalty) * self.effects / self.d)

    def gcv(self, penalty: float) -> float:
        """As in R's lm.ridge, the intercept is not counted, unless the fit could then be exact."""
        n = len(self.U)
        kept = self.kept(penalty)
        rss = self.outside_ss + np.sum(((1 - kept) * self.effects) ** 2)
        df = n - kept.sum() - int(len(self.d) == n - 1)
        return float(n * rss / df**2)

    def least_gcv(self) -> float:
        def height(log_penalty: float) -> float:
            return -np.log(self.gcv(np.exp(log_penalty)))

        grid = np.log(self.penalties)
        return float(np.exp(maximise(height, grid, np.array([height(z) for z in grid]))))


def fit_ridge(design: Design, given: float | None) -> "RidgeFit":
    if given == 0:
        solve(design, Whitener())  # this refuses what least squares cannot fit
    found = Shrinkage(design)
    penalty = found.least_gcv() if given is None else float(given)
    kept = found.kept(penalty)
    slopes = found.slopes(penalty) / found.x_scales
    coef = np.r_[found.y_mean - found.x_means @ slopes, slopes]
    residuals = found.outside + found.U @ ((1 - kept) * found.effects)
    # Q is shrunk too, so that QQᵀ is still the hat matrix. Nothing may ask for R or the effects.
    n = len(residuals)
    Q = np.column_stack([np.full(n, n**-0.5), found.U * np.sqrt(kept)])
    solution = Solution(Q, np.empty(0), np.nan, np.empty(0), coef, residuals, perfect=False)
    return RidgeFit(design, Whitener(), solution, shrinkage=found, penalty=penalty, given=given)


@dataclass(frozen=True, eq=False, repr=False)
class RidgeFit(Fit):
    shrinkage: Shrinkage = field(kw_only=True)
    penalty: float = field(kw_only=True)
    given: float | None = field(kw_only=True)  # a penalty that was not given is chosen afresh
    not_least_squares = (
        "Ridge shrinks its coefficients on purpose. Judge it by rk.prediction_error on new rows, "
        "and use this on the rk.lm fit."
    )
    no_deletion_formula = True

    def refit(self, design: Design, positions: np.ndarray | None = None) -> Fit:
        return fit_ridge(design, self.given)

    @cached_property
    def working(self) -> WorkingProblem:
        working = super().working
        return replace(working, known_dispersion=working.rss / (self.n - self.edf))

    def covariance(self, kind: Any = "classical") -> Covariance:
        raise RegkitError(
            "Ridge's coefficients are biased by an unknown amount, so their variances would give "
            "false tests and intervals. See fit.coef and fit.trace, or use the rk.lm fit."
        )

    @property
    def edf(self) -> float:
        """The effective number of coefficients, the intercept included."""
        return float(1 + self.shrinkage.kept(self.penalty).sum())

    @property
    def df_resid(self) -> float:  # type: ignore[override]
        return self.n - self.edf

    @property
    def gcv(self) -> float:
        return self.shrinkage.gcv(self.penalty)

    @property
    def trace(self) -> Table:
        """A row for each penalty, with the slope of each column per standard deviation."""
        penalties = pd.Index(self.shrinkage.penalties, name="penalty")
        slopes = [self.shrinkage.slopes(penalty) for penalty in penalties]
        return Table(slopes, index=penalties, columns=list(self.design.names[1:])).of_data()

    def _blocks(self) -> list[Block]:
        chosen = " (by GCV)" if self.given is None else ""
        lines = [
            f"Penalty = {number(self.penalty, 3)}{chosen};  effective coefficients = "
            f"{self.edf:.2f} of {self.p};  GCV = {number(self.gcv)}"
        ]
        if self.given is None and self.penalty > self.shrinkage.penalties[-2]:
            lines.append(
                "GCV shrinks the slopes to nothing: these columns predict no better than the mean."
            )
        return [f"Ridge: {self.formula} ({self._rows_used()})", Table(self.coef), *lines]
