"""Read a DataFrame's column as float64 numbers, booleans or a factor, whatever its dtype."""

from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from pandas.api import types

from regkit.errors import RegkitError, listing, name_rows
from regkit.formula.tables import to_pandas
from regkit.formula.tokens import quote

EPOCH = pd.Timestamp(0, tz="UTC")


def as_table(data: object) -> pd.DataFrame:
    """A private copy of the user's table, with text for column names."""
    table = to_pandas(data).copy()
    table.columns = pd.Index([str(name) for name in table.columns], dtype=object)
    return table


def read_column(data: pd.DataFrame, name: str) -> Any:
    column = data[name]
    if isinstance(column, pd.DataFrame):
        raise RegkitError(f"The data have {column.shape[1]} columns named {name}. Rename them.")
    if isinstance(column.dtype, pd.CategoricalDtype):
        return column.array
    if types.is_complex_dtype(column):
        raise RegkitError(f"{name} holds complex numbers. Use its real part or its size.")
    holds = types.infer_dtype(column, skipna=True)
    if holds == "boolean":
        return pd.Categorical(column.astype(object), categories=[False, True])
    if types.is_numeric_dtype(column):
        return column.to_numpy(dtype=float, na_value=np.nan)
    if holds_dates(column):  # days since 1970, as in R
        column = pd.to_datetime(column, utc=True) - EPOCH
    if types.is_timedelta64_dtype(column):
        return (column / pd.Timedelta(days=1)).to_numpy(dtype=float, na_value=np.nan)
    present = column.dropna()
    if holds != "string" and all(isinstance(value, Real | Decimal) for value in present):
        return column.astype(object).where(column.notna(), np.nan).to_numpy(dtype=float)
    return pd.Categorical(column.astype(str).astype(object).where(column.notna()))


def holds_dates(column: pd.Series) -> bool:
    return types.infer_dtype(column, skipna=True) in ("datetime64", "datetime", "date")


def day_number(text: str, column: pd.Series) -> float:
    """A date typed in a formula, on the scale and in the time zone of a column of dates."""
    try:
        moment = pd.to_datetime(text, format="ISO8601")
        if moment.tz is None:
            moment = moment.tz_localize(getattr(column.dtype, "tz", "UTC"))
        return float((moment - EPOCH) / pd.Timedelta(days=1))
    except ValueError:
        raise RegkitError(
            f'{column.name} holds dates, and "{text}" is not one. Write it as "2024-12-31".'
        ) from None


def read_dates(column: pd.Series) -> pd.Series:
    try:
        return pd.to_datetime(column, format="ISO8601", utc=True)
    except (TypeError, ValueError):
        raise RegkitError(
            f'{column.name} holds dates in the fit. Write the new ones as "2024-12-31".'
        ) from None


def is_boolean(factor: pd.Categorical) -> bool:
    return bool(types.infer_dtype(factor.categories) == "boolean")


def is_text(value: Any) -> bool:
    """Inside an expression, a column of text is an array of objects."""
    return isinstance(value, str) or (isinstance(value, np.ndarray) and value.dtype == object)


def is_per_row(value: Any) -> bool:
    """Whether this is a column, as opposed to one value or the list that c() makes."""
    return isinstance(value, np.ndarray | pd.Categorical) and value.ndim > 0


def as_numbers(value: Any, label: str, index: pd.Index) -> Any:
    """Numbers for arithmetic. True counts as 1; text is refused."""
    if is_text(value) and is_per_row(value):
        value = pd.Categorical(value)
    if isinstance(value, pd.Categorical):
        if is_boolean(value) or not len(value.categories):
            return np.asarray(value.astype(object), dtype=float)
        refuse_numbers_in_text(value, label, index)
        raise RegkitError(
            f"{label} holds text or categories ({listing(value.categories, most=3)}), "
            "but numbers are needed here. Choose a numeric column."
        )
    if isinstance(value, str):
        raise RegkitError(f'{label} uses the text "{value}" where a number is needed.')
    if np.ndim(value) == 0:
        return np.float64(value)
    return np.asarray(value, dtype=float)


def refuse_numbers_in_text(factor: pd.Categorical, name: str, index: pd.Index) -> None:
    """Numbers stored as text would otherwise become a factor, with a level for every value."""
    numeric = pd.notna(pd.to_numeric(factor.categories.astype(str), errors="coerce"))
    mostly_numbers = numeric.sum() > len(numeric) / 2
    if not mostly_numbers:
        return
    strays = factor.categories[~numeric]
    if len(strays):
        problem = f"holds numbers, but also text: {strays[0]!r} in "
        problem += name_rows(index[factor == strays[0]])
        remedy = "Correct those cells and convert the column with pd.to_numeric"
    else:
        problem = "holds numbers stored as text or categories"
        remedy = f"Write as.numeric({quote(name)}) to use them as numbers"
    raise RegkitError(f"{name} {problem}. {remedy}, or write factor({quote(name)}) for groups.")
