"""The functions that a formula may call. Their Python signatures are R's arguments."""

from collections.abc import Callable
from functools import partial, reduce
from typing import Any

import numpy as np
import pandas as pd

from regkit.errors import RegkitError
from regkit.formula import factors, logic
from regkit.formula.bases import bs, ns, poly
from regkit.formula.columns import is_per_row, is_text

Functions = dict[str, Callable[..., Any]]


def _of_one(function: Callable[..., Any]) -> Callable[..., Any]:
    """numpy's functions take a second argument, the array to write to. A formula's must not."""
    return lambda x: function(x)


def _log(x: Any, base: Any = np.e) -> Any:
    return np.log(x) / np.log(base)


def _logit(p: Any) -> Any:
    return np.log(p / (1 - p))


def _pmax(x: Any, *others: Any) -> Any:
    return reduce(np.maximum, others, x)


def _pmin(x: Any, *others: Any) -> Any:
    return reduce(np.minimum, others, x)


# From numbers to numbers, row by row.
ROW_BY_ROW: Functions = {
    "log": _log,
    "log2": _of_one(np.log2),
    "log10": _of_one(np.log10),
    "log1p": _of_one(np.log1p),
    "exp": _of_one(np.exp),
    "sqrt": _of_one(np.sqrt),
    "cbrt": _of_one(np.cbrt),
    "square": _of_one(np.square),
    "power": lambda x, exponent: np.power(x, exponent),
    "abs": _of_one(np.abs),
    "floor": _of_one(np.floor),
    "sin": _of_one(np.sin),
    "cos": _of_one(np.cos),
    "tan": _of_one(np.tan),
    "asin": _of_one(np.arcsin),
    "acos": _of_one(np.arccos),
    "atan": _of_one(np.arctan),
    "logit": _logit,
    "pmax": _pmax,
    "pmin": _pmin,
}


def _present(x: Any, na_rm: bool) -> np.ndarray:
    values = np.ravel(x)
    if not na_rm and np.isnan(values).any():
        raise RegkitError("Some values are missing, so with na.rm=FALSE there is no answer.")
    if np.isnan(values).all():
        raise RegkitError("Every value is missing. Check the data with data.isna().sum().")
    return values[~np.isnan(values)]


def _mean(x: Any, trim: float = 0.0, na_rm: bool = True) -> float:
    """`trim` is the share of the values to leave out at each end."""
    if not isinstance(trim, float) or not 0 <= trim <= 0.5:
        raise RegkitError("The second argument of mean is the share to trim, from 0 to 0.5.")
    values = _present(x, na_rm)
    if trim == 0.5:
        return np.median(values)
    if trim > 0:
        cut = int(len(values) * trim)
        values = np.sort(values)[cut : len(values) - cut]
    return np.mean(values)


def _median(x: Any, na_rm: bool = True) -> float:
    return np.median(_present(x, na_rm))


def _sd(x: Any, na_rm: bool = True) -> float:
    values = _present(x, na_rm)
    return np.std(values, ddof=1) if len(values) > 1 else np.float64("nan")


def _min(x: Any, *others: Any, na_rm: bool = True) -> float:
    return np.min(_present(np.hstack([x, *others]), na_rm))


def _max(x: Any, *others: Any, na_rm: bool = True) -> float:
    return np.max(_present(np.hstack([x, *others]), na_rm))


# From the training values to one number, which new rows then use too.
SUMMARIES: Functions = {"mean": _mean, "median": _median, "sd": _sd, "min": _min, "max": _max}


def _scale(x: np.ndarray, center: bool | float = True, scale: bool | float = True) -> Any:
    """Each setting is TRUE to work it out from x, FALSE to skip that step, or a number to use."""
    if isinstance(center, bool):
        center = x.sum() / len(x) if center else 0.0
    if isinstance(scale, bool):
        scale = np.sqrt(np.sum((x - center) ** 2) / (len(x) - 1)) if scale else 1.0
    return partial(_standardise, float(center), float(scale))


def _standardise(center: float, scale: float, x: np.ndarray) -> np.ndarray:
    return (x - center) / scale


# Each of these studies the training values and returns the function to apply to any rows.
LEARNERS: Functions = {"poly": poly, "bs": bs, "ns": ns, "scale": _scale}

FACTOR_MAKERS: Functions = {
    "factor": factors.factor,
    "as_factor": factors.same_levels,
    "ordered": factors.ordered,
    "relevel": factors.relevel,
    "C": factors.categorical,
}


def _as_numeric(x: Any) -> Any:
    if not is_per_row(x):
        return np.float64(x)
    if not is_text(x) and not isinstance(x, pd.Categorical):
        return x
    values = pd.Series(np.asarray(x, dtype=object))
    numbers = pd.to_numeric(values, errors="coerce")
    if numbers.isna().all() and values.notna().any():
        raise RegkitError(
            f'"{values.dropna().iloc[0]}" is not a number. To number the levels of a column of '
            "text, write as.numeric(factor(g))."
        )
    return numbers.to_numpy(dtype=float)


def _combine(*values: Any) -> list[Any]:
    items = []
    for value in values:
        if is_per_row(value):
            raise RegkitError("c() lists single values, as in c(10, 20). Join columns with +.")
        items += value if isinstance(value, list) else [value]
    return items


def sequence(first: Any, last: Any) -> list[float]:
    """R's 1:3."""
    if is_per_row(first) or is_per_row(last):
        raise RegkitError("Inside a function, : counts, as in 1:3. For a product, write *.")
    if not abs(last - first) < factors.MOST_LEVELS:
        raise RegkitError(f"A sequence can hold at most {factors.MOST_LEVELS:,} numbers.")
    step = 1 if last >= first else -1
    return [first + step * i for i in range(int(abs(last - first)) + 1)]


# These take text and factors as well as numbers.
OF_ANY_KIND: Functions = {
    "I": lambda x: x,
    "offset": lambda x: x,
    "c": _combine,
    "as_numeric": _as_numeric,
    "as_character": factors.as_text,
    "ifelse": logic.ifelse,
    "Treatment": factors.Treatment,
}

FUNCTIONS = ROW_BY_ROW | SUMMARIES | LEARNERS | FACTOR_MAKERS | OF_ANY_KIND
OTHER_NAMES = {
    "arcsin": "asin",
    "arccos": "acos",
    "arctan": "atan",
    "qlogis": "logit",
    "maximum": "pmax",
    "minimum": "pmin",
    "where": "ifelse",
}
SWITCHES = ("na_rm", "raw", "ordered")  # the arguments that are TRUE or FALSE
