"""Turn the tables of other libraries into pandas, without importing those libraries."""

from collections.abc import Mapping
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd

from regkit.errors import RegkitError


def to_pandas(data: Any) -> pd.DataFrame:
    if isinstance(data, pd.DataFrame):
        return data
    try:
        table = _converted(data)
    except (TypeError, ValueError) as error:
        raise RegkitError(f"The columns do not make a table: {error}.") from None
    if not isinstance(table, pd.DataFrame):
        raise _not_a_table(data)
    return table


def _converted(data: Any) -> object:
    if _is_polars(data, "LazyFrame"):
        data = _collected(data)
    if _is_polars(data, "DataFrame"):  # its own to_pandas needs pyarrow
        return pd.DataFrame({column.name: _from_polars(column) for column in data.get_columns()})
    if isinstance(data, Mapping):
        return _from_columns(data)
    if isinstance(data, np.ndarray) and data.dtype.names:
        return _from_structured_array(np.atleast_1d(data))
    if isinstance(data, list | tuple) and data and all(map(_is_record, data)):
        return pd.DataFrame([_as_dict(row) for row in data])
    if hasattr(data, "to_pandas") and not _is_polars(data, "Series"):  # pyarrow, among others
        return data.to_pandas()
    return None


def _is_polars(data: object, class_name: str) -> bool:
    return any(
        kind.__module__.startswith("polars.") and kind.__name__ == class_name
        for kind in type(data).__mro__
    )


def _collected(lazy: Any) -> Any:
    try:
        return lazy.collect()
    except Exception as error:  # polars' own errors cannot be named without importing it
        raise ValueError(f"polars could not collect the LazyFrame ({error})") from None


def _from_polars(column: Any) -> Any:
    kind = type(column.dtype).__name__
    if kind == "Enum":  # its levels have an order, which polars also compares by
        return pd.Categorical(column.to_list(), column.dtype.categories.to_list(), ordered=True)
    if kind == "Categorical":
        return pd.Categorical(column.to_list())
    if kind.startswith(("Int", "UInt", "Float")) or kind in ("Date", "Duration"):
        return column.to_numpy()
    return pd.Series(column.to_list())


def _from_columns(columns: Mapping) -> pd.DataFrame:
    one_row = all(np.ndim(values) == 0 for values in columns.values())
    if one_row:
        return pd.DataFrame([dict(columns)])
    return pd.DataFrame(
        {
            name: _from_polars(values) if _is_polars(values, "Series") else values
            for name, values in columns.items()
        }
    )


def _from_structured_array(array: np.ndarray) -> pd.DataFrame:
    columns = {}
    for name in array.dtype.names or ():
        values = array[name]
        if values.dtype.kind == "S":  # bytes, which would be named b'yes'
            values = np.char.decode(values, "utf-8")
        columns[name] = values
    return pd.DataFrame(columns)


def _is_record(row: object) -> bool:
    """A dict or a named tuple: a row that carries its columns' names."""
    return isinstance(row, Mapping) or (isinstance(row, tuple) and hasattr(row, "_asdict"))


def _as_dict(record: Any) -> dict:
    return dict(record) if isinstance(record, Mapping) else record._asdict()


def _not_a_table(data: object) -> RegkitError:
    kind = type(data).__name__
    if isinstance(data, str | PathLike):
        problem = "not the name of one"
        advice = 'Read it first, with rk.read_table("file.csv") or rk.load("cars").'
    elif kind == "Series":
        problem = "and a Series is a single column or row"
        advice = 'Pass the whole table, or name the values, as in {"x": [1, 2, 3]}.'
    elif isinstance(data, np.ndarray | list | tuple):
        problem = f"and this {kind} has no column names"
        advice = 'Give them, as in {"x": [1, 2, 3]} or pd.DataFrame(values, columns=["x", "y"]).'
    else:
        problem = f"not a {kind} from {type(data).__module__.partition('.')[0]}"
        advice = 'Convert it, or get one from rk.load("cars") or rk.read_table("file.csv").'
    return RegkitError(f"The data must be a table, such as a pandas DataFrame, {problem}. {advice}")
