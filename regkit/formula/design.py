"""From a formula and a table to the response y and the design matrix X."""

import ast
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from regkit.display import number
from regkit.errors import RegkitError, counted, listing, name_rows, suggest
from regkit.formula.coding import INTERCEPT, Levels, assemble
from regkit.formula.columns import (
    as_numbers,
    as_table,
    holds_dates,
    is_per_row,
    read_dates,
    refuse_numbers_in_text,
)
from regkit.formula.expression import Evaluator, Expression
from regkit.formula.factors import MOST_LEVELS, level_name
from regkit.formula.parsing import Formula
from regkit.formula.tokens import quote

__all__ = [
    "INTERCEPT",
    "Design",
    "build_design",
    "complete_rows",
    "evaluate",
    "evaluate_numbers",
    "level_name",
]


@dataclass(frozen=True, eq=False)
class Design:
    """The numbers that a formula makes of a table, and what is needed to repeat it on new rows."""

    formula: Formula
    table: pd.DataFrame  # every row that was given
    positions: np.ndarray  # which rows of `table` are in X and y; a row may come twice
    y: np.ndarray
    X: np.ndarray
    names: tuple[str, ...]
    slices: dict[str, slice]  # the columns of X that belong to each term
    levels: Levels  # each factor's levels in the rows used, the baseline first
    memory: dict[str, Any]  # what functions such as poly learned from `table`
    offset: np.ndarray | float = 0.0

    @cached_property
    def index(self) -> pd.Index:
        return _taken(self.table.index, self.positions)

    @property
    def data(self) -> pd.DataFrame:
        """A copy of the rows used."""
        return self.table.take(self.positions)

    def take(self, rows: np.ndarray) -> "Design":
        """The same columns, on some of the rows used."""
        offset = self.offset[rows] if isinstance(self.offset, np.ndarray) else 0.0
        positions = self.positions[rows]
        return replace(self, positions=positions, y=self.y[rows], X=self.X[rows], offset=offset)

    def offset_for(self, table: pd.DataFrame | None) -> np.ndarray | float:
        """The offset of a table from `matrix_for`. None stands for the rows used."""
        if table is None or not self.formula.offsets:
            return self.offset
        evaluator = Evaluator(table, self.memory)
        complete = complete_rows(evaluator, self.formula.inputs)
        offset = np.full(len(table), np.nan)
        offset[complete] = _total_offset(self.formula, evaluator, complete)
        return offset

    def values_of(self, expression: Expression) -> Any:
        """Any expression, on the rows used."""
        return evaluate(Evaluator(self.table, dict(self.memory)), expression, self.positions)

    def matrix_for(self, new: object) -> tuple[np.ndarray, pd.DataFrame]:
        """X for new rows, on the training basis. A row with a missing value is all NaN."""
        table = as_table(new)
        for name in self.formula.predictors:
            if name not in table.columns:
                raise RegkitError(f"The new rows need a column {name}. {suggest(name, table)}")
            if holds_dates(self.table[name]) and _holds_text(table[name]):
                table[name] = read_dates(table[name])
        evaluator = Evaluator(table, self.memory)
        complete = complete_rows(evaluator, self.formula.variables)
        X = np.full((len(table), len(self.names)), np.nan)
        if complete.any():
            values = {v: evaluate(evaluator, v, complete) for v in self.formula.variables}
            X[complete] = assemble(self.formula, values, self.levels, int(complete.sum()))[0]
        return X, table


def _holds_text(column: pd.Series | pd.DataFrame) -> bool:
    return isinstance(column, pd.Series) and column.dtype.kind == "O"


def complete_rows(evaluator: Evaluator, expressions: list[Expression]) -> np.ndarray:
    complete = np.ones(len(evaluator.data), dtype=bool)
    for expression in expressions:
        complete &= ~evaluator.missing(expression)
    return complete


def build_design(formula: Formula, evaluator: Evaluator, among: np.ndarray | None = None) -> Design:
    """Use the rows that are complete: all of them, or those among the given positions."""
    table = evaluator.data
    complete = complete_rows(evaluator, formula.expressions)
    used = np.flatnonzero(complete) if among is None else among[complete[among]]
    if not len(used):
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
    X, names, slices = assemble(formula, values, levels, len(y))
    X.flags.writeable = False
    y.flags.writeable = False
    offset = _total_offset(formula, evaluator, used)
    return Design(formula, table, used, y, X, names, slices, levels, evaluator.memory, offset)


def _total_offset(formula: Formula, evaluator: Evaluator, rows: np.ndarray) -> np.ndarray | float:
    return sum((evaluate_numbers(evaluator, each, rows) for each in formula.offsets), 0.0)


def evaluate(evaluator: Evaluator, expression: Expression, rows: np.ndarray) -> Any:
    """An expression's values: numbers, a block of columns or a factor.

    The rows are given by their positions, or by a True or False for each.
    """
    rows = np.flatnonzero(rows) if rows.dtype == bool else rows
    value, undefined = evaluator.evaluate(expression)
    if undefined[rows].any():
        raise _undefined(evaluator, expression, rows[undefined[rows]])
    if not is_per_row(value):
        raise RegkitError(f"{expression.label} does not give a value for each row. Leave it out.")
    return _taken(value, rows)


def _taken(values: Any, positions: np.ndarray) -> Any:
    """Most fits use every row in order, and then nothing need be copied."""
    all_in_order = len(positions) == len(values) and (np.diff(positions) == 1).all()
    return values if all_in_order else values[positions]


def evaluate_numbers(evaluator: Evaluator, expression: Expression, rows: np.ndarray) -> np.ndarray:
    value = evaluate(evaluator, expression, rows)
    numbers = as_numbers(value, expression.label, evaluator.data.index[rows])
    if numbers.ndim != 1:
        raise RegkitError(f"{expression.label} makes several columns. Give a single one here.")
    return np.array(numbers)


def _undefined(evaluator: Evaluator, expression: Expression, bad: np.ndarray) -> RegkitError:
    name = quote(expression.columns[0])
    label = expression.label
    found = pd.unique(np.asarray(evaluator.column(expression.columns[0])[bad]))
    where = ""
    remedy = "Correct the values, change the term, or leave those rows out."
    if len(expression.columns) == 1 and found.dtype == float:
        where = f" where {name} is {listing(map(number, found), most=3)}"
        if label in (f"log({name})", f"sqrt({name})") and np.isfinite(found).all():
            shifted = f"{label[:-1]} + {np.floor(1 - found.min()):g})"
            remedy = f"Shift it, as in {shifted}, or leave those rows out."
    rows = name_rows(evaluator.data.index[bad])
    return RegkitError(
        f"{label} is undefined in {counted(len(bad), 'row')}{where} ({rows}). {remedy}"
    )


def _levels(
    variable: Expression, factor: pd.Categorical, table: pd.DataFrame, used: np.ndarray
) -> pd.Index:
    """The levels that occur in the rows used. The others would be columns of zeros."""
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
