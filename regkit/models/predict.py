"""The rows to predict for, and the intervals round predictions."""

from typing import Any

import numpy as np
import pandas as pd

from regkit.display import Table, literal, number
from regkit.errors import RegkitError, require_choice, require_level
from regkit.formula.design import Design
from regkit.formula.expression import Evaluator
from regkit.formula.original_scale import Undo
from regkit.formula.weights import read_weights
from regkit.models.covariance import t_multiplier
from regkit.models.whiten import Whitener


def new_rows(design: Design, new: Any) -> tuple[np.ndarray, pd.DataFrame | None]:
    """X for what a user gave, and the same as a table. None stands for the rows used."""
    if new is None:
        return design.X, None
    predictors = design.formula.predictors
    if isinstance(new, pd.Series) and predictors and set(predictors) & set(new.index):
        new = pd.DataFrame([new.to_dict()], index=[0 if new.name is None else new.name])  # one row
    elif _is_bare(new):
        new = _as_the_only_predictor(design, new)
    return design.matrix_for(new)


def _is_bare(new: Any) -> bool:
    """Whether these are values with no column names."""
    if isinstance(new, np.ndarray):
        return new.dtype.names is None
    if isinstance(new, list | tuple):
        return not any(isinstance(row, dict) or hasattr(row, "_fields") for row in new)
    return isinstance(new, pd.Series | pd.Index | range) or pd.api.types.is_scalar(new)


def _as_the_only_predictor(design: Design, values: Any) -> pd.DataFrame:
    predictors = design.formula.predictors
    name = getattr(values, "name", None)
    is_another_column = name in design.table and name not in predictors
    cells = np.atleast_1d(np.asarray(values, dtype=object))
    if len(predictors) != 1 or is_another_column or cells.shape[1:] not in [(), (1,)]:
        first = design.data.iloc[0]
        pairs = (f"{literal(column)}: [{_example(first[column])}]" for column in predictors)
        example = f"{{{', '.join(pairs)}}}" if predictors else "fit.data"
        raise RegkitError(f"Say which predictor each value is for, as in fit.predict({example}).")
    index = values.index if isinstance(values, pd.Series) else None
    return pd.DataFrame({predictors[0]: list(cells.ravel())}, index=index)


def _example(value: Any) -> str:
    if isinstance(value, bool | np.bool_):
        return str(value)
    return number(value, 15) if pd.api.types.is_number(value) else literal(str(value))


def relative_variances(
    design: Design, whiten: Whitener, new: pd.DataFrame | None, weights: Any
) -> np.ndarray | float:
    """The variance of each new response about its mean, over σ²."""
    if weights is None and new is None:
        return whiten.sd**2
    weights = whiten.rule if weights is None else weights
    if weights is None:
        raise RegkitError(
            "A prediction interval needs the variance of each new row, and this fit's weights or "
            "covariance were given as numbers. Pass weights= (1/variance, on the same scale)."
        )
    table = design.data if new is None else new
    with np.errstate(divide="ignore"):
        return 1 / read_weights(weights, Evaluator(table, dict(design.memory)))


def require_interval(interval: str | None, level: float) -> None:
    require_choice("interval", interval, [None, "confidence", "prediction"])
    require_level(level)


def interval_columns(
    centre: np.ndarray, variance: np.ndarray, df: float, level: float
) -> dict[str, np.ndarray]:
    reach = t_multiplier(df, level) * np.sqrt(variance)
    return {"fit": centre, "lower": centre - reach, "upper": centre + reach}


def prediction_table(
    design: Design, new: pd.DataFrame | None, columns: dict[str, np.ndarray], undo: Undo | None
) -> Table:
    if undo:
        columns = {name: undo(values) for name, values in columns.items()}
        if "lower" in columns:  # a reciprocal reverses the order
            ends = columns["lower"], columns["upper"]
            columns |= {"lower": np.minimum(*ends), "upper": np.maximum(*ends)}
    return Table(columns, index=design.index if new is None else new.index)
