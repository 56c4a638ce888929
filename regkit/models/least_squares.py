"""Ordinary, weighted and generalised least squares."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.linalg import LinAlgError, cholesky

from regkit.errors import RegkitError
from regkit.models.columns import as_table
from regkit.models.design import Design, build_design, complete_rows
from regkit.models.expression import Evaluator
from regkit.models.fit import Fit
from regkit.models.formula import Formula, parse_formula
from regkit.models.solve import solve
from regkit.models.weights import read_weights
from regkit.models.whiten import Cholesky, Weights, Whitener


def fit_design(design: Design, whiten: Whitener) -> Fit:
    return Fit(design, whiten, solve(design, whiten))


def lm(formula: str, data: pd.DataFrame, weights: Any = None) -> Fit:
    """Fit a linear model by least squares.

    `weights` are proportional to 1/variance: an expression over the columns such as "1/x^2",
    a Series or an array. Rows with a missing value or a zero weight are left out.
    """
    parsed, evaluator = read_model(formula, data)
    if weights is None:
        return fit_design(build_design(parsed, evaluator), Whitener())
    complete = complete_rows(evaluator, [parsed.response, *parsed.variables])
    values = read_weights(weights, evaluator, complete)
    design = build_design(parsed, evaluator, keep=values > 0)
    expression = weights if isinstance(weights, str) else None
    return fit_design(design, Weights(values[design.used], expression))


def gls(formula: str, data: pd.DataFrame, covariance: Any) -> Fit:
    """Fit a linear model whose errors have a known covariance, up to a constant factor.

    `covariance` has a row and a column for every row of `data`.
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
    index, size = design.table.index, len(design.table)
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
    matrix = matrix[np.ix_(design.used, design.used)]
    if not np.isfinite(matrix).all() or abs(matrix - matrix.T).max() > 1e-8 * abs(matrix).max():
        raise RegkitError("The covariance must be finite and symmetric. Check how it was built.")
    return matrix
