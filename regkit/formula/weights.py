"""One weight per row, from an expression, a Series or an array."""

from typing import Any

import numpy as np
import pandas as pd

from regkit.errors import RegkitError, name_rows
from regkit.formula.design import evaluate_numbers
from regkit.formula.expression import Evaluator, parse_expression
from regkit.formula.tokens import quote


def per_row(
    given: Any, evaluator: Evaluator, what: str, needed: np.ndarray | bool = True
) -> np.ndarray:
    """A number for each row of the table, NaN where there is none or none is needed."""
    table = evaluator.data
    if isinstance(given, str):
        return _from_expression(given, evaluator, needed)
    if isinstance(given, pd.Series):
        given = aligned(given, table.index, what)
    try:
        values = pd.Series(np.atleast_1d(given)).astype("Float64").to_numpy(float, na_value=np.nan)
    except (TypeError, ValueError):
        raise RegkitError(
            f'The {what} must be numbers, one per row, or an expression such as "1/x".'
        ) from None
    if np.ndim(given) == 0:
        return np.full(len(table), values[0])
    if len(values) != len(table):
        raise RegkitError(
            f"There are {len(values):,} {what} for {len(table):,} rows. Give one for every row of "
            "the data, rows with missing values included."
        )
    return values.copy()


def aligned(series: pd.Series, index: pd.Index, what: str) -> pd.Series:
    """Match a Series to the rows by label. Rows that it lacks get a missing value."""
    if series.index.equals(index):
        return series
    if series.index.is_unique and index.is_unique and index.isin(series.index).any():
        return series.reindex(index)
    raise RegkitError(
        f"The index of the {what} cannot be matched to the index of the data: the labels differ "
        "or repeat. If the rows are in the same order, pass the values with .to_numpy()."
    )


def _from_expression(text: str, evaluator: Evaluator, needed: np.ndarray | bool) -> np.ndarray:
    columns = tuple(evaluator.data.columns)
    expression = parse_expression(quote(text) if text in columns else text, columns)
    if not expression.columns:
        constant, _ = evaluator.evaluate(expression)
        return per_row([constant] * len(evaluator.data), evaluator, f"values of {text}")
    present = ~evaluator.missing(expression) & needed
    values = np.full(len(present), np.nan)
    values[present] = evaluate_numbers(evaluator, expression, present)
    return values


def read_weights(given: Any, evaluator: Evaluator, needed: np.ndarray | bool = True) -> np.ndarray:
    weights = per_row(given, evaluator, "weights", needed)
    bad = ((weights < 0) | np.isinf(weights)) & needed
    if bad.any():
        raise RegkitError(
            f"The weights are negative or infinite in {name_rows(evaluator.data.index[bad])}. "
            "A weight is 1/variance, so it must be positive and finite; 0 leaves a row out."
        )
    return weights
