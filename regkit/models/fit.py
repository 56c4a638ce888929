"""The fitted model that every estimator returns."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from importlib import import_module
from typing import Any, ClassVar

import numpy as np
import pandas as pd
from scipy.special import fdtrc

from regkit.display import Block, Table, number, p_equals
from regkit.errors import RegkitError
from regkit.formula.design import Design
from regkit.formula.original_scale import undo_response
from regkit.habits import ON_A_FIT, Result
from regkit.models import predict as predicting
from regkit.models.covariance import Covariance, Sandwich, estimate_covariance, t_multiplier
from regkit.models.rows import Rows
from regkit.models.solve import Solution, solve
from regkit.models.whiten import Weights, Whitener
from regkit.models.working import WorkingProblem
from regkit.showing import shown


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Result):
    """A fitted linear model. Get one from `rk.lm` or another estimator, and print it to read it.

    With weights or correlations, leverage and the scaled residuals belong to the whitened
    problem, whose errors are meant to be independent with equal variance. Cook's distance and
    PRESS leave out a row of the data itself, and hold the weights and correlations as they are.

    Parameters
    ----------
    design, whiten, solution, path, searched
        The estimator fills these in: the columns, the kind of errors, their least squares
        solution, the moves of `rk.step`, and whether a search picked the terms.

    Attributes
    ----------
    coef, se : Series
        The coefficients and their standard errors.
    fitted, residuals, whitened_residuals, leverage, rstandard, rstudent, cooks_distance : Series
        A value for each row used, on the index of the data.
    dffits, dfbetas : Series, Table
        How far each row moves its own fitted value, and each coefficient, in standard errors.
    n, p, df_resid, parameters : int
        The number of rows used; of coefficients; n - p; and what AIC charges for.
    rss, mean_square, sigma, r2, adj_r2, f_test, loglik, aic, bic, press
        Numbers for the whole model, as R defines them.
    formula, terms, data, X, y, weights, phi, method
        What was fitted, and how.
    cautions : list of str
        Reasons to distrust the standard errors, which the summary also prints.

    Examples
    --------
    >>> fit = rk.lm("dist ~ speed", rk.load("cars"))
    >>> print(round(fit.coef["speed"], 2), round(fit.r2, 3))
    3.93 0.651

    Lesson
    ------
    01-least-squares
    """

    design: Design
    whiten: Whitener
    solution: Solution
    path: Table | None = field(default=None, kw_only=True)
    searched: bool = field(default=False, kw_only=True)

    _spellings = ON_A_FIT
    # An estimator that is not least squares says here why its tests would not hold. Diagnostics
    # then refuse it with that reason, unless they ask for `require_any_fit`.
    not_least_squares: ClassVar[str] = ""
    no_deletion_formula: ClassVar[bool] = False  # what leaving a row out does needs a refit
    errors_are_added: ClassVar[bool] = True  # y is its mean plus an error that could be any number

    # The four seams. Diagnostics use only these, and a new estimator overrides what differs.

    @cached_property
    def working(self) -> WorkingProblem:
        """The weighted or whitened least squares problem, as arrays."""
        found = self.solution
        return WorkingProblem(found.Q, found.R_inverse, found.effects, found.residuals, self.whiten)

    def refit(self, design: Design, positions: np.ndarray | None = None) -> "Fit":
        """Fit another design in the same way. Its rows are this fit's, or those at `positions`."""
        return fit_design(design, self.whiten if positions is None else self.whiten.take(positions))

    def covariance(self, kind: str | Sandwich = "classical") -> Covariance:
        """The coefficients' covariance, with its degrees of freedom."""
        if kind != "classical" or self.working.known_dispersion is None:
            self.require_noise()
        return estimate_covariance(self.working, self.rows, kind)

    @cached_property
    def rows(self) -> Rows:
        """The labels, names, positions and time order of the rows used."""
        return Rows(self.design)

    def row_scores(self) -> np.ndarray:
        """How far each row pulls the coefficients, before R⁻¹ and up to a constant."""
        working = self.working
        return (
            working.scores
            if self.correlated
            else np.nan_to_num(working.scores / working.room[:, None])
        )

    def errors_to_resample(self) -> np.ndarray:
        """Stand-ins for the working errors, which this estimator would find to be centred."""
        errors = self.working.enlarged_residuals
        return errors - errors.mean()

    def normal_residuals(self, seed: int | None = 0) -> pd.Series:
        """Residuals that should look standard normal, if the fit is not least squares."""
        return self.rstandard

    def simulate(self, rng: np.random.Generator) -> np.ndarray:
        """A new response, from a world in which this fit is the truth."""
        errors = rng.normal(0, np.sqrt(self.working.dispersion), self.n)
        return self.fitted.to_numpy() + self.working.untransform(errors)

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
        return self.design.data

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
    def weight_rule(self) -> str | None:
        """The weight of any new row, such as "1/x^2" or "1"; None if it cannot be worked out."""
        return self.whiten.rule

    @property
    def correlated(self) -> bool:
        return self.whiten.correlated

    @property
    def phi(self) -> Any:
        """For AR(1) errors, the correlation of two errors one unit of time apart."""
        return None

    @property
    def method(self) -> str | None:
        """How the correlations were estimated, if they were."""
        return None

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

    @property
    def perfect(self) -> bool:
        """Whether the residuals are only rounding error."""
        return self.solution.perfect

    def require_noise(self) -> None:
        if self.perfect:
            raise RegkitError(
                f"{self.formula} is a perfect fit: the residuals are only rounding error, so "
                "tests and intervals mean nothing. Was the response computed from the predictors?"
            )

    # Coefficients

    @property
    def coef(self) -> pd.Series:
        return self._per_coefficient(self.solution.coef, "estimate")

    @property
    def se(self) -> pd.Series:
        return self._per_coefficient(np.sqrt(np.diag(self.covariance().matrix)), "se")

    def cov(self, kind: str | Sandwich = "classical") -> pd.DataFrame:
        """The covariance matrix of the coefficients.

        Parameters
        ----------
        kind : str or Sandwich
            "classical" for σ̂²(XᵀX)⁻¹. "HC0" to "HC3" give a sandwich, which does not assume
            equal variance; "HC3" is the safest with few rows. For correlated rows, give
            `rk.clustered(...)` or `rk.newey_west(...)`.

        Returns
        -------
        DataFrame
            A row and a column for each coefficient.

        Examples
        --------
        >>> fit = rk.lm("dist ~ speed", rk.load("cars"))
        >>> print(fit.cov("HC3").loc["speed", "speed"].round(3))
        0.183

        Lesson
        ------
        10-unequal-variance-wages
        """
        names = list(self.design.names)
        return pd.DataFrame(self.covariance(kind).matrix, index=names, columns=names)

    def table(self, cov: str | Sandwich = "classical", level: float = 0.95) -> Table:
        """Each coefficient with its standard error, t test and confidence interval.

        Parameters
        ----------
        cov : str
            The kind of standard error, as in `fit.cov`.
        level : float
            The confidence level of the intervals.

        Returns
        -------
        Table
            A row for each coefficient: `estimate`, `se`, `t`, `p`, `lower` and `upper`.

        Examples
        --------
        >>> fit = rk.lm("dist ~ speed", rk.load("cars"))
        >>> fit.table()[["lower", "upper"]].round(1)
                     lower  upper
        (Intercept)  -31.2   -4.0
        speed          3.1    4.8

        Lesson
        ------
        01-least-squares
        """
        covariance = self.covariance(cov)
        estimate = self.solution.coef
        se = np.sqrt(np.diag(covariance.matrix))
        reach = t_multiplier(covariance.df, level) * se
        t = estimate / se
        columns = {"estimate": estimate, "se": se, "t": t, "p": covariance.p_values(t)}
        columns |= {"lower": estimate - reach, "upper": estimate + reach}
        table = Table(columns, index=list(self.design.names), copy=True)
        return table.with_note(" ".join(dict.fromkeys([*self.cautions, *covariance.notes])))

    # One value per row

    @property
    def fitted(self) -> pd.Series:
        return self._per_row(self.design.y - self.residuals.to_numpy(), "fitted")

    @property
    def residuals(self) -> pd.Series:
        """Observed minus fitted, in the units of the response."""
        return self._per_row(self.whiten.undo(self.solution.residuals), "residual")

    @property
    def whitened_residuals(self) -> pd.Series:
        return self._per_row(self.working.residuals, "whitened residual")

    @property
    def leverage(self) -> pd.Series:
        """How far each row's predictors are from the rest: the diagonal of the hat matrix."""
        return self._per_row(self.working.leverage, "leverage")

    @property
    def rstandard(self) -> pd.Series:
        """Each residual over its own standard error."""
        self.require_noise()
        return self._per_row(self.working.standardised, "standardised residual")

    @property
    def rstudent(self) -> pd.Series:
        """The same, with σ estimated without the row. Each follows t on n - p - 1 df."""
        self.require_noise()
        return self._per_row(self.working.studentised, "studentised residual")

    @property
    def cooks_distance(self) -> pd.Series:
        """How far all the fitted values move when the row is left out."""
        self._influence()
        return self._per_row(self.working.cooks_distance, "Cook's distance")

    @property
    def dfbetas(self) -> Table:
        """How far each row moves each coefficient, in standard errors found without the row."""
        values = self._influence().dfbetas
        return Table(values, index=self.design.index, columns=list(self.design.names)).of_data()

    @property
    def dffits(self) -> pd.Series:
        """The same for each row's own fitted value."""
        return self._per_row(self._influence().dffits, "DFFITS")

    def _influence(self) -> WorkingProblem:
        self.require_noise()
        if self.no_deletion_formula:
            raise RegkitError(
                "No formula tells what leaving out a row would do to this kind of fit. To find "
                "out, compare it with rk.without(fit, row)."
            )
        return self.working

    # One value per model

    @property
    def rss(self) -> float:
        require_least_squares(self)
        return self.working.rss

    @property
    def mean_square(self) -> float:
        return self.rss / self.df_resid

    @property
    def sigma(self) -> float:
        """The standard deviation of an error of weight 1."""
        return float(np.sqrt(self.working.dispersion))

    @property
    def _explained(self) -> float:
        effects = self.working.effects[int(self.design.formula.intercept) :]
        return float(effects @ effects)

    @property
    def r2(self) -> float:
        """The share of variation explained: about the mean, or about 0 with no intercept."""
        require_least_squares(self)
        return self._explained / (self._explained + self.rss)

    @property
    def adj_r2(self) -> float:
        return 1 - (1 - self.r2) * (self.n - self.design.formula.intercept) / self.df_resid

    @property
    def f_test(self) -> tuple[float, int, float]:
        """F for all the terms at once, its numerator df, and p."""
        require_fit(self)
        df = self.p - self.design.formula.intercept
        statistic = self._explained / df / self.mean_square if df else np.nan
        return statistic, df, float(fdtrc(df, self.covariance().df_for(), statistic))

    @property
    def loglik(self) -> float:
        require_fit(self)
        return self.working.loglik(self.rss)

    @property
    def parameters(self) -> int:
        """The coefficients, σ, and whatever else was estimated."""
        return self.p + 1

    @property
    def aic(self) -> float:
        return -2 * self.loglik + 2 * self.parameters

    @property
    def bic(self) -> float:
        return float(-2 * self.loglik + np.log(self.n) * self.parameters)

    @property
    def press(self) -> float:
        """Sum of squared leave-one-out prediction errors, each times its row's weight."""
        require_least_squares(self)
        deleted = self.working.deleted_residuals
        return float(deleted @ deleted)

    def predict(
        self,
        new: Any = None,
        interval: str | None = None,
        level: float = 0.95,
        weights: Any = None,
        original_scale: bool = False,
        cov: str | Sandwich = "classical",
    ) -> Table:
        """Predict the response for new rows, with an interval if you ask for one.

        With correlated errors, the prediction is for a time far from the data: it does not use
        the last residual.

        Parameters
        ----------
        new : DataFrame, dict, Series, number or list
            The predictors, in the units of the data: {"x": [1, 2]}, or one row of a table. Bare
            numbers will do if there is only one predictor. By default, the rows used.
        interval : str
            "confidence" for the mean, or "prediction" for one new response.
        level : float
            The confidence level of the interval.
        weights : str or numbers
            The new rows' weights, if a prediction interval needs them and the fit cannot tell.
        original_scale : bool
            Undo a transformed response. That gives its median, and not its mean. An end of the
            interval that the transformation cannot reach becomes the end of its range.
        cov : str
            The kind of standard error for a confidence interval, as in `fit.cov`.

        Returns
        -------
        Table
            A row for each new row: `fit`, and with an interval `lower` and `upper`.

        Examples
        --------
        >>> fit = rk.lm("log(Y) ~ log(X)", rk.load("supervisor"))
        >>> fit.predict({"X": [1000]}, "prediction", original_scale=True).round(2)
              fit  lower   upper
        0  121.02   82.4  177.75

        Lesson
        ------
        07-prediction-supervisor
        """
        predicting.require_interval(interval, level)
        X, table = predicting.new_rows(self.design, new)
        columns = {"fit": X @ self.solution.coef + self.design.offset_for(table)}
        if interval:
            covariance = self.covariance(cov)
            variance = covariance.variances(X)
            if interval == "prediction":
                self._require_equal_variance(cov)
                relative = predicting.relative_variances(self.design, self.whiten, table, weights)
                variance = variance + self.working.dispersion * relative
            columns = predicting.interval_columns(
                columns["fit"], variance, covariance.df_for(), level
            )
        undo = self._to_original_scale if original_scale else None
        predictions = predicting.prediction_table(self.design, table, columns, undo)
        return predictions.with_note("" if original_scale else self._scale_note())

    def _scale_note(self) -> str:
        return ""

    def _to_original_scale(self, values: np.ndarray) -> np.ndarray:
        return undo_response(self.design)(values)

    def _require_equal_variance(self, cov: str | Sandwich) -> None:
        if self.not_least_squares:
            raise RegkitError(
                "A prediction interval assumes normal errors, which this kind of fit does not. "
                'Ask for interval="confidence".'
            )
        if cov != "classical":
            raise RegkitError(
                "A sandwich does not say how variable a new row is, so it cannot give a prediction "
                'interval. Ask for interval="confidence", or fit with weights.'
            )

    def residualise(self, columns: np.ndarray) -> np.ndarray:
        """Whiten columns and take out what the model's own columns explain, with no refit."""
        return self.working.residualise(columns)

    # Showing it

    def summary(self) -> "Fit":
        """The fit itself, whose printed form is its summary."""
        return shown(self)

    def plot(self) -> Any:
        """The four residual plots to look at first, as `rk.plot.overview` draws them."""
        # Plots are built on models, so they are looked up only now, and never imported here.
        return import_module("regkit.plot").overview(self)

    @property
    def cautions(self) -> list[str]:
        if self.searched:
            return ["These terms were picked by a search, so their p-values are too small."]
        return []

    def _blocks(self) -> Sequence[Block]:
        heading = f"{self._how_fitted()}: {self.formula} ({self._rows_used()})"
        if self.perfect and self.working.known_dispersion is None:
            ending = "A perfect fit: the residuals are only rounding error, so there are no tests."
            return [heading, Table(self.coef.round(10)), ending]
        return [heading, self.table(), *self._closing_lines(), *self.cautions]

    def _how_fitted(self) -> str:
        if self.weights is not None and self.weight_rule:
            return f"{self.whiten.name}, weights {self.weight_rule}"
        return self.whiten.name

    def _rows_used(self) -> str:
        formula, table = self.design.formula, self.design.table
        dropped = np.delete(np.arange(len(table)), self.design.positions)
        if not len(dropped):
            return f"{self.n:,} rows"
        cells = table[[*formula.response.columns, *formula.predictors]].iloc[dropped]
        reason = " for missing values" if cells.isna().any(axis=1).all() else ""
        return f"{self.n:,} rows; {len(dropped):,} dropped{reason}"

    def _closing_lines(self) -> list[str]:
        parts = [f"σ̂ = {number(self.sigma)} on {self.df_resid:,} df"]
        if self.terms and not self.not_least_squares:
            F, df, p = self.f_test
            kind = "R²" if self.design.formula.intercept else "uncentred R²"
            parts.append(f"{kind} = {self.r2:.4f} (adjusted {self.adj_r2:.4f})")
            parts.append(f"F = {number(F)} on {df} and {self.df_resid:,} df, {p_equals(p)}")
        return [";  ".join(parts)]

    def _per_row(self, values: np.ndarray, name: str) -> pd.Series:
        return pd.Series(values, index=self.design.index, name=name, copy=True)

    def _per_coefficient(self, values: np.ndarray, name: str) -> pd.Series:
        return pd.Series(values, index=list(self.design.names), name=name, copy=True)


def fit_design(design: Design, whiten: Whitener) -> Fit:
    return Fit(design, whiten, solve(design, whiten))


def require_any_fit(fit: object) -> None:
    """The opening check of whatever suits every estimator."""
    if isinstance(fit, Fit):
        return
    if hasattr(fit, "smooths"):
        raise RegkitError(
            "This rests on least squares, and an additive model is penalised. Look at its smooths "
            "with rk.plot.smooths, or fit splines by least squares, as in "
            'rk.lm("y ~ ns(x, 4)", data).'
        )
    if type(fit).__module__.startswith("statsmodels"):
        raise RegkitError("This needs regkit's kind of fit. Use fit = rk.from_statsmodels(fit).")
    raise RegkitError(
        f"This needs a fitted linear model, not a {type(fit).__name__}. "
        'Make one first, as in fit = rk.lm("y ~ x", data).'
    )


def require_least_squares(fit: Fit) -> None:
    if fit.not_least_squares:
        raise RegkitError(f"This rests on least squares. {fit.not_least_squares}")


def require_no_offset(fit: Fit) -> None:
    """For whatever transforms or redraws the response, in whose units an offset is given."""
    if fit.design.formula.offsets:
        raise RegkitError(
            "This works on the response alone, and the model has an offset. Subtract the offset "
            "from the response instead, as in y - x ~ a."
        )


def require_fit(fit: Any) -> None:
    """The opening check of a diagnostic that rests on least squares."""
    require_any_fit(fit)
    require_least_squares(fit)
    fit.require_noise()
