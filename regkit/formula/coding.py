"""From the values of the variables to the columns of X.

A number is one column, and a basis such as poly(x, 3) is several. A factor becomes dummy
variables: a column for each level, which is 1 in that level's rows and 0 elsewhere. A term's
columns are all the products that take one column from each of its variables.

A factor's dummies sum to 1. So the columns of g sum to the intercept, and those of x:g sum to x:
in general, to the term with that factor taken out. If the model already holds that smaller term,
one dummy is redundant. The first level is then left out, and the other coefficients are
differences from this baseline. If it does not, every level keeps its column. With levels a, b, c:

    y ~ g           1, g[b], g[c]
    y ~ 0 + g       g[a], g[b], g[c]
    y ~ x + x:g     1, x, x:g[b], x:g[c]         differences from the slope in a
    y ~ x:g         1, x:g[a], x:g[b], x:g[c]    the three slopes themselves
"""

from itertools import product
from math import prod
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from regkit.errors import RegkitError
from regkit.formula.bases import require_room
from regkit.formula.columns import as_numbers
from regkit.formula.expression import Expression
from regkit.formula.factors import level_codes, level_name
from regkit.formula.parsing import Formula, Term, term_label

INTERCEPT = "(Intercept)"

Levels = dict[Expression, pd.Index]


class Column(NamedTuple):
    """A dummy is held as the factor's codes and its own level, so that many take little room."""

    name: str
    values: np.ndarray
    level: int | None = None

    def numbers(self) -> np.ndarray:
        return self.values if self.level is None else self.values == self.level


def _keeps_every_level(formula: Formula, levels: Levels) -> set[tuple[Term, Expression]]:
    """The factors that have no baseline, each with the term where that is so.

    R counts the smaller term as held if any earlier term contains it, and takes the intercept as
    given. If there is none, the first factor of all makes up for that.
    """
    factors = [(term, v) for term in formula.terms for v in term if v in levels]
    full = set()
    if factors and not formula.intercept:
        full.add(factors[0])
    earlier: list[set[Expression]] = [set()]  # the intercept is the term with no variables
    for term in formula.terms:
        for variable in term:
            smaller = set(term) - {variable}
            if variable in levels and not any(smaller <= other for other in earlier):
                full.add((term, variable))
        earlier.append(set(term))
    return full


def _dummies(label: str, value: Any, levels: pd.Index, every_level: bool) -> list[Column]:
    codes = level_codes(label, value, levels)
    columns = [Column(f"{label}[{level_name(level)}]", codes, i) for i, level in enumerate(levels)]
    return columns if every_level else columns[1:]


def _numeric_columns(label: str, value: Any) -> list[Column]:
    if isinstance(value, pd.Categorical) and isinstance(value[0], str):
        raise RegkitError(
            f'{label} is given the text "{value[0]}" in the new rows, but holds numbers in the '
            "fit. Give numbers, without quotes."
        )
    numbers = as_numbers(value, label, pd.RangeIndex(len(value)))
    if numbers.ndim == 1:
        return [Column(label, numbers)]
    return [Column(f"{label}[{i + 1}]", column) for i, column in enumerate(numbers.T)]


def assemble(
    formula: Formula, values: dict[Expression, Any], levels: Levels, n: int
) -> tuple[np.ndarray, tuple[str, ...], dict[str, slice]]:
    """X, the names of its columns, and the columns that belong to each term."""
    full = _keeps_every_level(formula, levels)

    def columns_of(variable: Expression, term: Term) -> list[Column]:
        if variable not in levels:
            return _numeric_columns(variable.label, values[variable])
        every_level = (term, variable) in full
        return _dummies(variable.label, values[variable], levels[variable], every_level)

    coded = {term: [columns_of(variable, term) for variable in term] for term in formula.terms}
    names = [INTERCEPT] if formula.intercept else []
    width = len(names) + sum(prod(map(len, parts)) for parts in coded.values())
    require_room(max(n, width), width)  # solving also needs a square of that width
    X = np.ones((n, width), order="F")
    slices = {}
    for term, parts in coded.items():
        first = len(names)
        # In R the first variable changes fastest, and in product() the last does.
        for backwards in product(*reversed(parts)):
            with np.errstate(all="ignore"):  # an overflow is refused when the model is solved
                for column in backwards:
                    X[:, len(names)] *= column.numbers()
            names.append(":".join(column.name for column in reversed(backwards)))
        slices[term_label(term)] = slice(first, len(names))
    return X, tuple(names), slices
