"""Comparisons and logic, with R's third value: a missing answer.

A column of answers is a factor with the levels False and True. While they are being combined,
answers are the numbers 0, 1 and NaN.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from regkit.errors import RegkitError
from regkit.formula.columns import is_boolean, is_per_row, is_text
from regkit.formula.factors import as_text, require_level_of

Comparison = Callable[[Any, Any], Any]


def is_factor(value: Any) -> bool:
    """Whether these are categories, as opposed to numbers, text or plain booleans."""
    return isinstance(value, pd.Categorical) and (bool(value.ordered) or not is_boolean(value))


def is_logical(value: Any) -> bool:
    return isinstance(value, bool) or (isinstance(value, pd.Categorical) and is_boolean(value))


def answers(true: Any, unknown: Any) -> Any:
    if np.ndim(true) == 0:
        return np.nan if unknown else bool(true)
    if np.ndim(true) > 1:
        raise RegkitError("A basis has several columns, so it cannot be compared.")
    return pd.Categorical.from_codes(np.where(unknown, -1, true), [False, True])


def negation(x: Any) -> Any:
    return answers(x == 0, np.isnan(x))


def both(a: Any, b: Any) -> Any:
    """One False settles it, even if the other answer is missing."""
    false = (a == 0) | (b == 0)
    return answers(~false, ~false & (np.isnan(a) | np.isnan(b)))


def either(a: Any, b: Any) -> Any:
    """One True settles it, even if the other answer is missing."""
    true = (np.abs(a) > 0) | (np.abs(b) > 0)
    return answers(true, ~true & (np.isnan(a) | np.isnan(b)))


def compare_numbers(compare: Comparison, a: Any, b: Any) -> Any:
    return answers(compare(a, b), np.isnan(a) | np.isnan(b))


def compare_words(compare: Comparison, a: Any, b: Any) -> Any:
    """Text compares by its spelling. So do factors, for == and != only."""
    sides = [np.asarray(as_text(side), dtype=object) for side in (a, b)]
    unknown = pd.isna(sides[0]) | pd.isna(sides[1])
    filled = [np.where(pd.isna(side), "", side) for side in sides]
    return answers(compare(*filled), unknown)


def compare_ranks(compare: Comparison, a: Any, b: Any) -> Any:
    """<, <=, > and >= on a factor go by the order of its levels."""
    factors = [side for side in (a, b) if is_factor(side)]
    if not all(factor.ordered for factor in factors):
        raise RegkitError(
            "These categories have no order, so they cannot be compared with < or >. Use == or "
            '%in%, or give the order, as in ordered(g, levels=c("low", "mid", "high")).'
        )
    levels = factors[0].categories
    if not factors[-1].categories.equals(levels):
        raise RegkitError("Two ordered factors compare only if their levels are the same.")
    return compare_numbers(compare, _ranks(a, levels), _ranks(b, levels))


def _ranks(side: Any, levels: pd.Index) -> Any:
    if not is_per_row(side):
        return np.float64(require_level_of(side, levels))
    factor = pd.Categorical(side)
    ranks = [require_level_of(level, levels) for level in factor.categories]
    return np.array([*ranks, np.nan])[factor.codes]  # a missing value has the code -1


def among(x: Any, choices: Any) -> Any:
    """x %in% c(...). As in R, a missing value is not among the choices, so its row stays."""
    if is_per_row(choices) or not is_per_row(x):
        raise RegkitError('Inside a function, %in% looks in a list, as in g %in% c("a", "b").')
    listed = choices if isinstance(choices, list) else [choices]
    if is_text(x) or is_factor(x) or any(map(is_text, listed)):
        return answers(pd.Series(as_text(x)).isin(as_text(listed)).to_numpy(), False)
    return answers(np.isin(np.asarray(x, dtype=float), listed), False)


def ifelse(test: Any, yes: Any, no: Any) -> Any:
    if not is_per_row(test):
        raise RegkitError("The test of ifelse must use a column, as in ifelse(x > 0, x, 0).")
    if is_factor(yes) or is_factor(no):  # R would put the levels' positions in their place
        raise RegkitError("ifelse cannot pick from categories. Put them inside as.character().")
    if is_text(yes) != is_text(no):
        raise RegkitError("ifelse must give text in both cases, or numbers in both.")
    if is_text(yes):
        words = np.where(test != 0, np.asarray(yes, dtype=object), np.asarray(no, dtype=object))
        words[np.isnan(test)] = None
        return words
    numbers = np.where(test != 0, np.asarray(yes, dtype=float), np.asarray(no, dtype=float))
    numbers[np.isnan(test)] = np.nan
    if is_logical(yes) and is_logical(no):
        return answers(numbers == 1, np.isnan(numbers))
    return numbers
