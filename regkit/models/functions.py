"""The functions that a formula may call, with R's names and arguments."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from regkit.models.bases import bs, ns, poly


def _of_one(function: Callable[..., Any]) -> Callable[..., Any]:
    return lambda x: function(x)


def _log(x: Any, base: float = np.e) -> Any:
    return np.log(x) / np.log(base)


def _logit(p: Any) -> Any:
    return np.log(p / (1 - p))


def _as_numeric(x: Any) -> np.ndarray:
    values = pd.Series(np.asarray(x, dtype=object))
    return pd.to_numeric(values, errors="coerce").to_numpy(dtype=float)


_FROM_NUMPY = "sqrt cbrt square exp log2 log10 log1p abs floor sin cos tan arcsin arccos arctan"
FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{name: _of_one(getattr(np, name)) for name in _FROM_NUMPY.split()},
    "I": lambda x: x,
    "c": lambda *values: list(values),
    "log": _log,
    "logit": _logit,
    "qlogis": _logit,
    "asin": _of_one(np.arcsin),
    "acos": _of_one(np.arccos),
    "atan": _of_one(np.arctan),
    "power": lambda x, exponent: x**exponent,
    "pmax": lambda x, y: np.maximum(x, y),
    "pmin": lambda x, y: np.minimum(x, y),
    "as_numeric": _as_numeric,
}


def _standardise(shift: float, spread: float, x: np.ndarray) -> np.ndarray:
    return (x - shift) / spread


def _scale(x: np.ndarray, center: bool | float = True, scale: bool | float = True) -> Any:
    shift = x.sum() / len(x) if center is True else float(center)
    spread = np.sqrt(np.sum((x - shift) ** 2) / (len(x) - 1)) if scale is True else scale or 1.0
    return partial(_standardise, shift, spread)


def _remembered(value: float, x: np.ndarray) -> float:
    return value


def _summary(statistic: Callable[..., Any]) -> Callable[..., Any]:
    return lambda x, na_rm=True: partial(_remembered, statistic(x) if len(x) > 1 else np.nan)


# Each of these studies the training values and returns the function to apply to any rows.
LEARNERS: dict[str, Callable[..., Any]] = {
    "poly": poly,
    "bs": bs,
    "ns": ns,
    "scale": _scale,
    "mean": _summary(np.mean),
    "median": _summary(np.median),
    "min": _summary(np.min),
    "max": _summary(np.max),
    "sd": _summary(partial(np.std, ddof=1)),
}


def _factor(x: Any) -> pd.Categorical:
    return pd.Categorical(x)


FACTOR_MAKERS: dict[str, Callable[..., Any]] = dict.fromkeys(["factor", "as_factor", "C"], _factor)
