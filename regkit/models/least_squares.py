"""Ordinary, weighted and generalised least squares."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.linalg import LinAlgError, cholesky

from regkit.errors import RegkitError
from regkit.formula.columns import as_table
from regkit.formula.design import Design, build_design, complete_rows
from regkit.formula.expression import Evaluator
from regkit.formula.parsing import Formula, parse_formula
from regkit.formula.weights import read_weights
from regkit.models.fit import Fit, fit_design
from regkit.models.whiten import Cholesky, Weights, Whitener


def lm(formula: str, data: pd.DataFrame, weights: Any = None) -> Fit:
    """Fit a linear model by least squares. Rows with a missing value are left out.

    Parameters
    ----------
    formula : str
        The response, a ~, then the terms, as in R: "y ~ x + log(z) + I(x^2)".
    data : DataFrame
        The table that holds those columns. It is not changed.
    weights : str, Series or array
        Proportional to 1/variance: arithmetic on the columns such as "1/x^2", or a number for
        each row. A weight of 0 leaves its row out.

    Returns
    -------
    Fit
        Print it for a summary. `rk.Fit?` lists its attributes, such as `coef` and `residuals`.

    Examples
    --------
    >>> fit = rk.lm("Y ~ X", rk.load("supervisor"), weights="1/X^2")
    >>> print(fit.coef["X"].round(4))
    0.121

    Lesson
    ------
    01-least-squares
    """
    parsed, evaluator = read_model(formula, data)
    if weights is None:
        return fit_weighted(build_design(parsed, evaluator))
    complete = complete_rows(evaluator, parsed.expressions)
    values = read_weights(weights, evaluator, complete)
    design = build_design(parsed, evaluator, np.flatnonzero(values > 0))
    rule = weights if isinstance(weights, str) else None
    return fit_weighted(design, values[design.positions], rule)


def fit_weighted(design: Design, weights: np.ndarray | None = None, rule: str | None = None) -> Fit:
    """Least squares on a ready design, with a weight for each of its rows if they are given."""
    return fit_design(design, Whitener() if weights is None else Weights(weights, rule))


def gls(formula: str, data: pd.DataFrame, covariance: Any) -> Fit:
    """Fit a linear model whose errors have a known covariance, up to a constant factor.

    Parameters
    ----------
    formula : str
        The model, such as "y ~ x".
    data : DataFrame
        The table that holds its columns.
    covariance : array or DataFrame
        A square matrix, with a row and a column for every row of `data`.

    Returns
    -------
    Fit
        Judge it by its `whitened_residuals`, which are independent if the covariance is right.

    Examples
    --------
    >>> years = rk.load("divusa")
    >>> apart = abs(np.subtract.outer(years["year"].to_numpy(), years["year"].to_numpy()))
    >>> print(rk.gls("divorce ~ year", years, 0.8**apart).coef["year"].round(2))
    0.2

    Lesson
    ------
    14-correlated-errors-divorce
    """
    design = build_design(*read_model(formula, data))
    matrix = _covariance_matrix(covariance, design)
    try:
        return fit_design(design, Cholesky(cholesky(matrix, lower=True)))
    except LinAlgError:
        raise RegkitError(
            "The covariance is not positive definite: it gives some combination of errors a "
            "variance of zero or less. Check that every correlation is strictly between -1 and 1."
        ) from None


def read_model(formula: str, data: pd.DataFrame) -> tuple[Formula, Evaluator]:
    if isinstance(formula, pd.DataFrame):
        raise RegkitError('The formula comes first and the data second: rk.lm("y ~ x", data).')
    table = as_table(data)
    if not len(table):
        raise RegkitError("The table has no rows. Check how it was read or filtered.")
    return parse_formula(formula, table.columns), Evaluator(table)


def _covariance_matrix(covariance: Any, design: Design) -> np.ndarray:
    index = design.table.index
    size = len(index)
    if isinstance(covariance, pd.DataFrame) and index.is_unique:
        by_label = set(covariance.index) == set(covariance.columns) == set(index)
        covariance = covariance.loc[index, index] if by_label else covariance
    try:
        matrix = np.asarray(covariance, dtype=float)
    except (TypeError, ValueError):
        raise RegkitError("The covariance must be a square array of numbers.") from None
    if matrix.shape != (size, size):
        raise RegkitError(
            f"The covariance has shape {matrix.shape}, but {size} rows need ({size}, {size}). "
            "For variances alone, use rk.lm with weights=1/variance."
        )
    matrix = matrix[np.ix_(design.positions, design.positions)]
    if not np.isfinite(matrix).all() or abs(matrix - matrix.T).max() > 1e-8 * abs(matrix).max():
        raise RegkitError("The covariance must be finite and symmetric. Check how it was built.")
    return matrix
