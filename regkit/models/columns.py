"""Read a DataFrame's column as float64 numbers, booleans or a factor, whatever its dtype."""

from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from pandas.api import types

from regkit.errors import RegkitError, listing, name_rows
from regkit.models.tokens import quote


def as_table(data: object) -> pd.DataFrame:
    """A private copy of the user's table, with text for column names."""
    if isinstance(data, dict):
        lone = all(np.ndim(value) == 0 for value in data.values())
        try:
            data = pd.DataFrame([data] if lone else data)
        except ValueError as error:
            raise RegkitError(f"The columns do not make a table: {error}.") from None
    if not isinstance(data, pd.DataFrame):
        raise RegkitError(
            f"The data must be a pandas DataFrame, not a {type(data).__name__}. "
            'Get one from rk.load("cars") or rk.read_table("file.csv").'
        )
    table = data.copy()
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
    if holds in ("datetime64", "datetime", "date"):  # days since 1970, as in R
        column = pd.to_datetime(column, utc=True) - pd.Timestamp(0, tz="UTC")
    if types.is_timedelta64_dtype(column):
        return (column / pd.Timedelta(days=1)).to_numpy(dtype=float, na_value=np.nan)
    present = column.dropna()
    if holds != "string" and all(isinstance(value, Real | Decimal) for value in present):
        return column.astype(object).where(column.notna(), np.nan).to_numpy(dtype=float)
    return pd.Categorical(column.astype(str).astype(object).where(column.notna()))


def read_dates(column: pd.Series) -> pd.Series:
    try:
        return pd.to_datetime(column, format="ISO8601", utc=True)
    except (TypeError, ValueError):
        raise RegkitError(
            f'{column.name} holds dates in the fit. Write the new ones as "2024-12-31".'
        ) from None


def is_boolean(factor: pd.Categorical) -> bool:
    return bool(types.infer_dtype(factor.categories) == "boolean")


def as_numbers(value: Any, label: str, index: pd.Index) -> Any:
    """Numbers for arithmetic. True counts as 1; text is refused."""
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
    return np.asarray(value, dtype=float)[()]


def refuse_numbers_in_text(factor: pd.Categorical, name: str, index: pd.Index) -> None:
    """Numbers stored as text would otherwise become a factor, with a level for every value."""
    numeric = pd.notna(pd.to_numeric(factor.categories.astype(str), errors="coerce"))
    if numeric.sum() * 2 <= len(numeric):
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
