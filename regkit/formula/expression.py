"""Arithmetic on columns, such as log(x + 1). Only listed functions run; nothing goes to eval."""

import ast
import operator
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from regkit.errors import RegkitError
from regkit.formula import functions, logic
from regkit.formula.columns import (
    as_numbers,
    day_number,
    holds_dates,
    is_boolean,
    is_per_row,
    is_text,
    read_column,
)
from regkit.formula.factors import Grouping, as_factor, as_text, level_codes, same_levels
from regkit.formula.syntax import function_name, read_tree, too_deep
from regkit.formula.tokens import OPEN, Token, spell, tokenize

OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
    ast.USub: np.negative,
    ast.UAdd: np.positive,
    ast.Not: logic.negation,
    ast.And: logic.both,
    ast.Or: logic.either,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
}


@dataclass(frozen=True)
class Expression:
    """Parsed arithmetic. Two are equal if they differ only in spelling, as 0.5 and .50 do."""

    label: str = field(compare=False)
    tree: ast.expr = field(compare=False)
    columns: tuple[str, ...] = field(compare=False)
    identity: tuple[Token, ...] = field(repr=False)


def parse_expression(source: str | list[Token], known: tuple[str, ...]) -> Expression:
    tokens = tokenize(source) if isinstance(source, str) else source
    tree, columns = read_tree(tokens, known)
    return Expression(spell(tokens), tree, columns, _in_standard_spelling(tokens))


def _in_standard_spelling(tokens: list[Token]) -> tuple[Token, ...]:
    standard = []
    for position, (kind, text) in enumerate(tokens):
        if kind == "number":
            text = repr(float(text))
        elif kind == "text":
            text = text[1:-1]
        elif kind == "quoted":
            kind = "name"
        elif kind == "name" and tokens[position + 1 : position + 2] == [OPEN]:
            text = function_name(text)
        standard.append(Token(kind, text))
    return tuple(standard)


class Evaluator:
    """Works expressions out on a table.

    `memory` keeps what functions such as poly and scale learn from the first table that they
    see, so that new rows get the training basis.
    """

    def __init__(self, data: pd.DataFrame, memory: dict[str, Any] | None = None) -> None:
        self.data = data
        self.memory = {} if memory is None else memory
        self._columns: dict[str, Any] = {}

    def column(self, name: str) -> Any:
        if name not in self._columns:
            self._columns[name] = read_column(self.data, name)
        return self._columns[name]

    def missing(self, expression: Expression) -> np.ndarray:
        """Which rows have no value for an expression, for lack of a column that it reads.

        A gap need not spread: x > 0 | z > 0 is true wherever x is positive, whatever z is.
        """
        lacking = np.zeros(len(self.data), dtype=bool)
        for name in expression.columns:
            lacking |= pd.isna(self.column(name))
        if lacking.all() and not self.memory:  # poly and its like would have nothing to study
            return lacking
        if lacking.any():
            value, _ = self.evaluate(expression)
            if is_per_row(value):
                lacking &= _in_any_column(pd.isna(value))
        return lacking

    def evaluate(self, expression: Expression, node: ast.expr | None = None) -> tuple[Any, Any]:
        """The values, and a mask of the rows where some step, such as log(0), was undefined."""
        node = node or expression.tree
        if isinstance(node, ast.Name):
            column = self.column(node.id)
            return column, _infinite(column, len(self.data))
        try:
            with np.errstate(all="ignore"):
                _, value, undefined = _Walk(self, expression.label).step(node)
        except RegkitError as error:
            if expression.label in str(error):
                raise
            raise RegkitError(f"Could not work out {expression.label}. {error}") from None
        except RecursionError:
            raise too_deep(expression.label) from None
        except (TypeError, ValueError, IndexError, OverflowError):
            raise RegkitError(
                f"Could not work out {expression.label}. Use numbers, columns, + - * / ^, single "
                "comparisons joined by & or |, and functions with their usual arguments."
            ) from None
        if is_text(value) and is_per_row(value):
            value = pd.Categorical(value)
        return value, undefined


def _in_any_column(mask: np.ndarray) -> np.ndarray:
    return mask if mask.ndim == 1 else np.asarray(mask.any(axis=1))


def _infinite(value: Any, rows: int) -> np.ndarray:
    if is_per_row(value) and value.dtype == float:
        return _in_any_column(np.isinf(value))
    return np.zeros(rows, dtype=bool)


class Step(NamedTuple):
    """One node of a tree, worked out."""

    node: ast.expr
    value: Any  # a number, bool or text; a list of those; or a column of numbers, text or levels
    undefined: np.ndarray


class _Walk:
    """Works a tree out from its leaves up."""

    def __init__(self, evaluator: Evaluator, label: str) -> None:
        self.evaluator = evaluator
        self.table = evaluator.data
        self.label = label

    def step(self, node: ast.expr) -> Step:
        inputs = [self.step(child) for child in _children(node)]
        value = self.value(node, inputs)
        undefined = _infinite(value, len(self.table))
        if inputs and is_per_row(value):
            # A gap that no input had was made here, as by the log of a negative number.
            made_here = _in_any_column(pd.isna(value))
            for each in inputs:
                if is_per_row(each.value):
                    made_here = made_here & ~_in_any_column(pd.isna(each.value))
            undefined |= made_here
        if _calls(node, "ifelse"):  # the case that a row does not take cannot harm it
            test, yes, no = inputs
            taken = np.where(self.numbers(test) != 0, yes.undefined, no.undefined)
            return Step(node, value, undefined | test.undefined | taken)
        for each in inputs:
            undefined |= each.undefined
        return Step(node, value, undefined)

    def value(self, node: ast.expr, inputs: list[Step]) -> Any:
        match node:
            case ast.Constant(constant):
                return constant
            case ast.Name(name):
                return self.column(name)
            case ast.BinOp(_, op, _) | ast.UnaryOp(op, _) | ast.BoolOp(op, _):
                return OPERATORS[type(op)](*map(self.numbers, inputs))
            case ast.Compare(_, [ast.In()], _):
                return logic.among(inputs[0].value, inputs[1].value)
            case ast.Compare(_, [comparison], _):
                return self.compare(comparison, *inputs)
            case ast.Call(ast.Name(name)):
                return self.call(name, node, inputs)
        return functions.sequence(*map(self.numbers, inputs))  # the only node left is 1:3

    def remembered(self, key: str, learn: Callable[[], Any]) -> Any:
        memory = self.evaluator.memory
        if key not in memory:
            memory[key] = learn()
        return memory[key]

    def column(self, name: str) -> Any:
        """A column, as the kind that it was in training: new rows often give levels as text."""
        column = self.evaluator.column(name)
        trained = self.remembered(f"kind of {name}", lambda: self.kind_of(name))
        if isinstance(trained, Grouping):
            return trained.apply(column, name)
        if isinstance(column, pd.Categorical):
            return column if is_boolean(column) else np.asarray(column.astype(object))
        if trained == "text" and np.isnan(column).all():  # a column of None is read as numbers
            return column.astype(object)
        return column

    def kind_of(self, name: str) -> Grouping | str:
        column = self.evaluator.column(name)
        if isinstance(self.table[name].dtype, pd.CategoricalDtype):
            return same_levels(column)
        return "text" if logic.is_factor(column) else "numbers"

    def numbers(self, step: Step) -> Any:
        self.refuse_list(step)
        name = step.node.id if isinstance(step.node, ast.Name) else self.label
        return as_numbers(step.value, name, self.table.index)

    def refuse_list(self, step: Step) -> None:
        if isinstance(step.value, list):  # R would repeat it down the rows
            raise RegkitError(
                "A list such as c(1, 2) gives knots or levels, or follows %in%. "
                "It cannot stand in for a column."
            )

    def compare(self, comparison: ast.cmpop, left: Step, right: Step) -> Any:
        self.refuse_list(left)
        self.refuse_list(right)
        compare = OPERATORS[type(comparison)]
        a = self.as_date(left, beside=right)
        b = self.as_date(right, beside=left)
        has_factor = logic.is_factor(a.value) or logic.is_factor(b.value)
        if has_factor and not isinstance(comparison, ast.Eq | ast.NotEq):
            return logic.compare_ranks(compare, a.value, b.value)
        if has_factor or (is_text(a.value) and is_text(b.value)):
            return logic.compare_words(compare, a.value, b.value)
        return logic.compare_numbers(compare, self.numbers(a), self.numbers(b))

    def as_date(self, step: Step, beside: Step) -> Step:
        """Text that is compared with a column of dates is a date."""
        if not isinstance(step.value, str) or not isinstance(beside.node, ast.Name):
            return step
        key = f"{step.value!r} beside {beside.node.id}"
        column = self.table[beside.node.id]
        if key in self.evaluator.memory or holds_dates(column):
            return step._replace(value=self.remembered(key, lambda: day_number(step.value, column)))
        return step

    def call(self, name: str, node: ast.Call, inputs: list[Step]) -> Any:
        function = functions.FUNCTIONS[name]
        leading = inputs[: len(node.args)]
        keywords = [str(keyword.arg) for keyword in node.keywords]
        named = dict(zip(keywords, inputs[len(node.args) :], strict=True))
        if name in functions.ROW_BY_ROW:
            return function(*map(self.numbers, inputs))
        if name == "ifelse":
            test, yes, no = inputs
            self.refuse_list(yes)
            self.refuse_list(no)
            return function(self.numbers(test), yes.value, no.value)
        if name == "as_numeric" and _counts_levels(inputs[0]):
            return self.level_positions(node, inputs[0].value)
        if name in functions.OF_ANY_KIND:
            return function(*(each.value for each in inputs))

        key = ast.dump(node)
        settings = {keyword: _setting(name, keyword, step.value) for keyword, step in named.items()}
        if name in functions.FACTOR_MAKERS:
            groups = as_factor(leading[0].value)
            grouping = self.remembered(key, lambda: function(groups, **settings))
            return grouping.apply(groups, self.label)
        if name in functions.SUMMARIES:
            values = [self.numbers_or_list(each) for each in leading]
            return self.remembered(key, lambda: function(*values, **settings))
        x = self.numbers(leading[0])
        if np.ndim(x) != 1:
            raise RegkitError(f"{name}() takes one column, as in {name}(x).")
        columns = self.remembered(key, lambda: function(x[np.isfinite(x)], **settings))(x)
        return columns.ravel() if columns.size == len(x) else columns

    def numbers_or_list(self, step: Step) -> Any:
        if isinstance(step.value, list):
            return [as_numbers(item, self.label, self.table.index) for item in step.value]
        return self.numbers(step)

    def level_positions(self, node: ast.Call, factor: pd.Categorical) -> np.ndarray:
        levels = self.remembered(ast.dump(node), lambda: factor.categories)
        codes = level_codes(self.label, factor, levels)
        return np.where(codes < 0, np.nan, codes + 1.0)


def _children(node: ast.expr) -> list[ast.expr]:
    if isinstance(node, ast.Call):
        return [*node.args, *(keyword.value for keyword in node.keywords)]
    return [child for child in ast.iter_child_nodes(node) if isinstance(child, ast.expr)]


def _calls(node: ast.expr, *names: str) -> bool:
    return isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and node.func.id in names


def _counts_levels(step: Step) -> bool:
    """Whether as.numeric gives the levels' positions, 1, 2, 3, as R's does for every factor.

    The exception is a pandas Categorical of numbers, which gives those numbers.
    """
    if _calls(step.node, *functions.FACTOR_MAKERS):
        return True
    if not logic.is_factor(step.value):
        return False
    names = pd.Series(as_text(list(step.value.categories)), dtype=object)
    return bool(pd.to_numeric(names, errors="coerce").isna().all())


def _setting(function: str, keyword: str, value: Any) -> Any:
    """Check an argument that says how a function works, as opposed to what it works on."""
    shown = keyword.replace("_", ".")
    if is_per_row(value):
        raise RegkitError(f"{function}() takes one column, and its {shown} cannot be another.")
    if keyword in functions.SWITCHES:
        if value not in (True, False):
            raise RegkitError(f"The {shown} of {function}() is TRUE or FALSE.")
        return bool(value)
    items = value if isinstance(value, list) else [value]
    if function not in functions.FACTOR_MAKERS and any(map(is_text, items)):
        raise RegkitError(f"The {shown} of {function}() cannot be text. Leave the quotes out.")
    return value
