"""Arithmetic on columns, such as log(x + 1). Only listed functions run; nothing goes to eval."""

import ast
import inspect
import keyword
import operator
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from regkit.errors import RegkitError, suggest
from regkit.models.columns import as_numbers, read_column
from regkit.models.functions import FACTOR_MAKERS, FUNCTIONS, LEARNERS
from regkit.models.tokens import Token, quote, spell, tokenize

CONSTANTS = {"TRUE": True, "True": True, "T": True, "FALSE": False, "False": False, "F": False}
NUMBERS = {"pi": np.pi, "np.pi": np.pi}
IN_PYTHON = {"^": "**", "&": "and", "|": "or", "!": "not"}
ARITHMETIC: dict[type, Callable[..., Any]] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
    ast.USub: np.negative,
    ast.UAdd: np.positive,
    ast.Not: np.logical_not,
    ast.And: np.logical_and,
    ast.Or: np.logical_or,
}
COMPARISONS: dict[type, Callable[..., Any]] = {
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
}


@dataclass(frozen=True)
class Expression:
    """Parsed arithmetic. In `tree`, the name c0 stands for columns[0], and so on."""

    label: str
    tree: ast.expr = field(compare=False)
    columns: tuple[str, ...] = field(compare=False)

    def column_of(self, node: ast.Name) -> str:
        return self.columns[int(node.id[1:])]


def parse_expression(source: str | list[Token], known: tuple[str, ...]) -> Expression:
    """Parse R's arithmetic with Python's parser, after giving the columns safe names."""
    tokens = tokenize(source) if isinstance(source, str) else source
    label, columns = spell(tokens), list[str]()
    following = [*tokens[1:], Token("end", "")]
    words = [_in_python(*pair, known, columns) for pair in zip(tokens, following, strict=False)]
    try:
        tree = ast.parse(" ".join(words), mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise RegkitError(
            f"Could not read {label or 'an empty expression'} as arithmetic. Look for a missing "
            "operator (2*x, not 2x). A name with spaces needs backticks, as in `unit price`."
        ) from None
    return Expression(label, tree, tuple(columns))


def _in_python(token: Token, after: Token, known: tuple[str, ...], columns: list[str]) -> str:
    kind, text = token
    if kind == "operator":
        return IN_PYTHON.get(text, text)
    if kind == "number":
        return repr(min(float(text), 1e308))
    if kind == "text":
        return repr(text[1:-1])
    if kind == "name" and after == ("operator", "("):
        return _function_name(text)
    if kind == "name" and after == ("operator", "="):
        return text.replace(".", "_").lower() + "_" * keyword.iskeyword(text)
    if text in known:
        if text not in columns:
            columns.append(text)
        return f"c{columns.index(text)}"
    if kind == "name" and text in CONSTANTS | NUMBERS:
        return repr((CONSTANTS | NUMBERS)[text])
    needs_quotes = [c for c in known if quote(c) != c and text in c]
    if needs_quotes:
        advice = f"Did you mean {quote(needs_quotes[0])}? That name needs its backticks."
    else:
        advice = suggest(text, map(quote, known))
    raise RegkitError(f"{quote(text)} is not a column of the data. {advice}")


def _function_name(text: str) -> str:
    name = text.removeprefix("np.").removeprefix("numpy.").replace(".", "_")
    listed = [*FUNCTIONS, *LEARNERS, *FACTOR_MAKERS]
    if name in listed:
        return name
    advice = {
        "s": "A smooth such as s(x) is a term of its own in rk.gam.",
        "offset": "Subtract the offset from the response, as in y - x ~ a.",
        "ln": "The natural logarithm is log().",
    }.get(name) or suggest(name, listed)
    raise RegkitError(f"{text}() is not a function that formulas know. {advice}")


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
        """Which rows lack a column that the expression reads."""
        lacking = np.zeros(len(self.data), dtype=bool)
        for name in expression.columns:
            lacking |= pd.isna(self.column(name))
        return lacking

    def evaluate(self, expression: Expression, node: ast.expr | None = None) -> tuple[Any, Any]:
        """The values, and a mask of the rows where some step, such as log(0), was undefined."""
        self._expression = expression
        self._undefined = np.zeros(len(self.data), dtype=bool)
        try:
            with np.errstate(all="ignore"):
                return self._value(node or expression.tree), self._undefined
        except RegkitError:
            raise
        except RecursionError:
            raise RegkitError(
                f"{expression.label[:60]}… is nested too deeply. Work it out as a new column."
            ) from None
        except (TypeError, ValueError, IndexError, OverflowError):
            raise self._unreadable() from None

    def _unreadable(self) -> RegkitError:
        return RegkitError(
            f"Could not work out {self._expression.label}. Use numbers, columns, + - * / ^, "
            "single comparisons joined by & or |, and functions with their usual arguments."
        )

    def _value(self, node: ast.expr) -> Any:
        value = self._compute(node)
        if isinstance(value, np.ndarray) and value.shape[:1] == self._undefined.shape:
            finite = np.isfinite(value)
            self._undefined |= ~(finite if finite.ndim == 1 else finite.all(axis=1))
        return value

    def _number(self, node: ast.expr) -> Any:
        name = self._expression.column_of(node) if isinstance(node, ast.Name) else None
        return as_numbers(self._value(node), name or self._expression.label, self.data.index)

    def _compute(self, node: ast.expr) -> Any:
        match node:
            case ast.Constant(value):
                return value
            case ast.Name():
                return self.column(self._expression.column_of(node))
            case ast.List(items) | ast.Call(ast.Name("c"), items, []):
                return [self._value(item) for item in items]
            case ast.BinOp(left, op, right) if type(op) in ARITHMETIC:
                return ARITHMETIC[type(op)](self._number(left), self._number(right))
            case ast.UnaryOp(op, operand) if type(op) in ARITHMETIC:
                return ARITHMETIC[type(op)](self._number(operand))
            case ast.BoolOp(op, operands):
                numbers = np.broadcast_arrays(*map(self._number, operands))
                return ARITHMETIC[type(op)].reduce(numbers)  # type: ignore[attr-defined]
            case ast.Compare(left, [op], [right]):
                return self._compare(COMPARISONS[type(op)], left, right)
            case ast.Call(ast.Name(name)) if name in FUNCTIONS | LEARNERS | FACTOR_MAKERS:
                return self._call(name, node)
        raise self._unreadable()

    def _compare(self, compare: Callable[..., Any], left: ast.expr, right: ast.expr) -> Any:
        sides = self._value(left), self._value(right)
        if all(isinstance(side, str | pd.Categorical) for side in sides):
            return compare(*(np.asarray(side, dtype=object) for side in sides))
        return compare(self._number(left), self._number(right))

    def _call(self, name: str, node: ast.Call) -> Any:
        function = (FUNCTIONS | LEARNERS | FACTOR_MAKERS)[name]
        takes_text = name in FACTOR_MAKERS or name in ("I", "as_numeric")
        arguments = [self._value(a) if takes_text else self._number(a) for a in node.args]
        options = {str(option.arg): self._value(option.value) for option in node.keywords}
        try:
            inspect.signature(function).bind(*arguments, **options)
        except TypeError:
            takes = ", ".join(inspect.signature(function).parameters)
            raise RegkitError(
                f"The arguments in {self._expression.label} do not fit. Write {name}({takes})."
            ) from None
        if name not in LEARNERS:
            return function(*arguments, **options)
        x, *settings = arguments
        key = f"{self._expression.label} at {node.col_offset}"
        if key not in self.memory:
            self.memory[key] = function(x[np.isfinite(x)], *settings, **options)
        return self.memory[key](x)
