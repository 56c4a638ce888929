"""From a formula and a table to the response y and the design matrix X."""

import ast
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from math import prod
from typing import Any

import numpy as np
import pandas as pd

from regkit.display import number
from regkit.errors import RegkitError, counted, listing, name_rows, suggest
from regkit.models.bases import require_room
from regkit.models.columns import (
    as_numbers,
    as_table,
    is_boolean,
    read_dates,
    refuse_numbers_in_text,
)
from regkit.models.expression import Evaluator, Expression
from regkit.models.formula import Formula, Term, term_label
from regkit.models.tokens import quote

INTERCEPT = "(Intercept)"
MOST_LEVELS = 1_000

Levels = dict[Expression, pd.Index]


@dataclass(frozen=True, eq=False)
class Design:
    """The numbers that a formula makes of a table, and what is needed to repeat it on new rows."""

    formula: Formula
    table: pd.DataFrame  # every row that was given
    used: np.ndarray  # True for the rows of `table` that are in X and y
    y: np.ndarray
    X: np.ndarray
    names: tuple[str, ...]
    slices: dict[str, slice]  # the columns of X that belong to each term
    levels: Levels
    memory: dict[str, Any]

    @cached_property
    def index(self) -> pd.Index:
        return self.table.index if self.used.all() else self.table.index[self.used]

    def matrix_for(self, new: object) -> tuple[np.ndarray, pd.DataFrame]:
        """X for new rows, on the training basis. A row with a missing value is all NaN."""
        table = as_table(new)
        for name in self.formula.predictors:
            if name not in table.columns:
                raise RegkitError(f"The new rows need a column {name}. {suggest(name, table)}")
            if self.table[name].dtype.kind == "M" and table[name].dtype.kind == "O":
                table[name] = read_dates(table[name])
        evaluator = Evaluator(table, self.memory)
        complete = complete_rows(evaluator, self.formula.variables)
        X = np.full((len(table), len(self.names)), np.nan)
        if complete.any():
            values = {v: evaluate(evaluator, v, complete) for v in self.formula.variables}
            X[complete] = _assemble(self.formula, values, self.levels, int(complete.sum()))[0]
        return X, table


def complete_rows(evaluator: Evaluator, expressions: list[Expression]) -> np.ndarray:
    complete = np.ones(len(evaluator.data), dtype=bool)
    for expression in expressions:
        complete &= ~evaluator.missing(expression)
    return complete


def build_design(formula: Formula, evaluator: Evaluator, keep: np.ndarray | None = None) -> Design:
    """Use the rows that are complete and, if `keep` is given, True in it."""
    table = evaluator.data
    used = complete_rows(evaluator, [formula.response, *formula.variables])
    if keep is not None:
        used &= keep
    if not used.any():
        raise RegkitError(
            "No row has a value in every column that the model uses, and a positive weight. "
            "Check the data with data.isna().sum()."
        )
    y = evaluate_numbers(evaluator, formula.response, used)
    values = {variable: evaluate(evaluator, variable, used) for variable in formula.variables}
    levels = {
        variable: _levels(variable, value, table, used)
        for variable, value in values.items()
        if isinstance(value, pd.Categorical)
    }
    X, names, slices = _assemble(formula, values, levels, len(y))
    X.flags.writeable = y.flags.writeable = False
    return Design(formula, table, used, y, X, names, slices, levels, evaluator.memory)


def evaluate(evaluator: Evaluator, expression: Expression, rows: np.ndarray) -> Any:
    """An expression's values on the chosen rows: numbers, a block of columns or a factor."""
    value, undefined = evaluator.evaluate(expression)
    if (undefined & rows).any():
        raise _undefined(evaluator, expression, undefined & rows)
    if not isinstance(value, np.ndarray | pd.Categorical) or value.shape[:1] != rows.shape:
        raise RegkitError(f"{expression.label} does not give a value for each row. Leave it out.")
    value = value if rows.all() else value[rows]
    return pd.Categorical(value, categories=[False, True]) if value.dtype == bool else value


def evaluate_numbers(evaluator: Evaluator, expression: Expression, rows: np.ndarray) -> np.ndarray:
    value = evaluate(evaluator, expression, rows)
    numbers = as_numbers(value, expression.label, evaluator.data.index[rows])
    if numbers.ndim != 1:
        raise RegkitError(f"{expression.label} makes several columns. Give a single one here.")
    return np.array(numbers)


def _undefined(evaluator: Evaluator, expression: Expression, bad: np.ndarray) -> RegkitError:
    name, label = quote(expression.columns[0]), expression.label
    found = pd.unique(np.asarray(evaluator.column(expression.columns[0])[bad]))
    where, remedy = "", "Correct the values, change the term, or leave those rows out."
    if len(expression.columns) == 1 and found.dtype == float:
        where = f" where {name} is {listing(map(number, found), most=3)}"
        if label in (f"log({name})", f"sqrt({name})") and np.isfinite(found).all():
            shifted = f"{label[:-1]} + {np.floor(1 - found.min()):g})"
            remedy = f"Shift it, as in {shifted}, or leave those rows out."
    rows = name_rows(evaluator.data.index[bad])
    return RegkitError(
        f"{label} is undefined in {counted(int(bad.sum()), 'row')}{where} ({rows}). {remedy}"
    )


def _levels(
    variable: Expression, factor: pd.Categorical, table: pd.DataFrame, used: np.ndarray
) -> pd.Index:
    bare = isinstance(variable.tree, ast.Name)
    if bare and not isinstance(table[variable.columns[0]].dtype, pd.CategoricalDtype):
        refuse_numbers_in_text(factor, variable.columns[0], table.index[used])
    levels = factor.categories[np.unique(factor.codes)]
    if len(levels) > MOST_LEVELS:
        raise RegkitError(
            f"{variable.label} has {len(levels):,} levels, past the limit of {MOST_LEVELS:,}. "
            "It may be an ID column: leave it out, or merge its levels."
        )
    if len(levels) < 2:
        raise RegkitError(
            f"{variable.label} is {level_name(levels[0])} in every row used, so it explains "
            "nothing. Leave it out."
        )
    return levels


def level_name(level: object) -> str:
    if isinstance(level, tuple):
        return ":".join(map(level_name, level))
    return f"{level:.15g}" if isinstance(level, float) else str(level)


def _keeps_every_level(formula: Formula, levels: Levels) -> set[tuple[Term, Expression]]:
    """R's rule: a factor drops its first level when the term without it is already in the model."""
    full = set()
    earlier: list[set[Expression]] = [set()]
    for term in formula.terms:
        for factor in filter(levels.__contains__, term):
            if not any(set(term) - {factor} <= other for other in earlier):
                full.add((term, factor))
        earlier.append(set(term))
    if not formula.intercept:  # then the first factor stands in for it
        full.update([(term, v) for term in formula.terms for v in term if v in levels][:1])
    return full


def _codes(variable: Expression, value: Any, levels: pd.Index) -> np.ndarray:
    factor = pd.Categorical(value)
    found = factor.categories
    if is_boolean(pd.Categorical(levels)) and found.isin([0, 1]).all():
        found = found.astype(bool)
    codes = levels.get_indexer(found)[factor.codes]
    if (codes < 0).any():
        unseen = listing(map(level_name, pd.unique(np.asarray(factor)[codes < 0])), most=3)
        raise RegkitError(
            f"{variable.label} is {unseen} in the new rows, which the model has not seen. "
            f"Use one of its levels: {listing(map(level_name, levels), most=20)}."
        )
    return codes


def _coded(variable: Expression, value: Any, levels: Levels, full: bool) -> dict[str, Any]:
    """A variable's columns by name. A level is kept as (codes, code) until it is needed."""
    if variable in levels:
        codes = _codes(variable, value, levels[variable])
        named = [(f"{variable.label}[{level_name(level)}]") for level in levels[variable]]
        return {name: (codes, i) for i, name in enumerate(named) if full or i > 0}
    numbers = as_numbers(value, variable.label, pd.RangeIndex(len(value)))
    if numbers.ndim == 1 or numbers.shape[1] == 1:
        return {variable.label: numbers.ravel()}
    return {f"{variable.label}[{i + 1}]": column for i, column in enumerate(numbers.T)}


def _assemble(
    formula: Formula, values: dict[Expression, Any], levels: Levels, n: int
) -> tuple[np.ndarray, tuple[str, ...], dict[str, slice]]:
    full = _keeps_every_level(formula, levels)
    coded = {
        term: [_coded(v, values[v], levels, (term, v) in full) for v in term]
        for term in formula.terms
    }
    width = formula.intercept + sum(prod(map(len, parts)) for parts in coded.values())
    require_room(max(n, width), width)
    X = np.ones((n, width), order="F")
    names, slices = [INTERCEPT] * formula.intercept, {}
    for term, parts in coded.items():
        first = len(names)
        for combination in product(*(part.items() for part in reversed(parts))):
            for _, column in combination:
                with np.errstate(all="ignore"):
                    is_level = isinstance(column, tuple)
                    X[:, len(names)] *= column[0] == column[1] if is_level else column
            names.append(":".join(name for name, _ in reversed(combination)))
        slices[term_label(term)] = slice(first, len(names))
    return X, tuple(names), slices
