"""Read arithmetic, such as log(x + 1), into a tree, with R's order of operations.

The tree is built from the node classes of Python's ast module, but it is never compiled or run.
A Name is a column. A Call names a listed function, and its arguments are already matched: the
first is in `args`, as is any open-ended list of them, and the rest are in `keywords`.
"""

import ast
import inspect
from typing import Any

import numpy as np

from regkit.errors import RegkitError, suggest
from regkit.formula import habits
from regkit.formula.functions import FUNCTIONS, OTHER_NAMES, SUMMARIES
from regkit.formula.tokens import CLOSE, COMMA, END, OPEN, Cursor, Token, quote, spell

CONSTANTS: dict[str, Any] = {
    **dict.fromkeys(["TRUE", "True", "T"], True),
    **dict.fromkeys(["FALSE", "False", "F"], False),
    **dict.fromkeys(["pi", "np.pi"], np.pi),
}
TREATMENT = ("Treatment", "treatment", "contr.treatment")
EQUALS = Token("operator", "=")

ARITHMETIC = {"+": ast.Add, "-": ast.Sub, "*": ast.Mult, "/": ast.Div, "^": ast.Pow}
LOGIC = {"&": ast.And, "|": ast.Or}
COMPARISONS = {
    "<": ast.Lt,
    "<=": ast.LtE,
    ">": ast.Gt,
    ">=": ast.GtE,
    "==": ast.Eq,
    "!=": ast.NotEq,
}
PREFIXES = {"-": ast.USub, "+": ast.UAdd, "!": ast.Not}

# How tightly each operator holds its operands, from R's ?Syntax. Terms follow the same order.
BINDING = {
    "|": 1,
    "&": 2,
    **dict.fromkeys(COMPARISONS, 4),
    "+": 5,
    "-": 5,
    "*": 6,
    "/": 6,
    "%in%": 7,
    ":": 8,
    "^": 10,
}
PREFIX_BINDING = {"!": 3, "-": 9, "+": 9}


def function_name(typed: str) -> str:
    """The name under which a function is listed: np.arcsin is asin."""
    name = typed
    for package in ("np.", "numpy.", "math."):
        name = name.removeprefix(package)
    name = name.replace(".", "_")
    return OTHER_NAMES.get(name, name)


def read_tree(tokens: list[Token], known: tuple[str, ...]) -> tuple[ast.expr, tuple[str, ...]]:
    """The tree, and the columns that it reads."""
    reader = _Reader(tokens, known)
    try:
        tree = reader.expression()
    except RecursionError:
        raise too_deep(spell(tokens)) from None
    if reader.peek() != END:
        raise reader.unexpected(reader.peek())
    return tree, tuple(dict.fromkeys(reader.columns))


def too_deep(label: str) -> RegkitError:
    return RegkitError(f"{label[:60]}… is nested too deeply. Work it out as a new column.")


class _Reader(Cursor):
    def __init__(self, tokens: list[Token], known: tuple[str, ...]) -> None:
        super().__init__(tokens)
        self.known = known
        self.columns: list[str] = []

    def expression(self, tighter_than: int = 0) -> ast.expr:
        """Read operands for as long as the operators between them bind tightly enough."""
        tree = self.operand()
        while BINDING.get(self.next_operator(), 0) > tighter_than:
            symbol = self.take().text
            if symbol == "^":  # it groups from the right: 2^3^2 is 2^(3^2)
                right = self.expression(BINDING[symbol] - 1)
            else:
                right = self.expression(BINDING[symbol])
            if symbol in COMPARISONS and self.next_operator() in COMPARISONS:
                raise self.refusal("Join single comparisons with &, as in 1 < x & x < 5.")
            tree = _joined(symbol, tree, right)
        return tree

    def operand(self) -> ast.expr:
        token = self.take()
        if token.kind == "number":
            return ast.Constant(float(token.text))
        if token.kind == "text":
            return ast.Constant(token.text[1:-1])
        if token.kind == "name" and self.peek() == OPEN:
            return self.call(token.text)
        if token.kind in ("name", "quoted"):
            return self.name(token)
        if token == OPEN:
            inner = self.expression()
            self.expect(CLOSE)
            return inner
        if token == ("operator", "["):  # Python's way to write c()
            return self.matched("c", self.arguments(Token("operator", "]")))
        if token.text in PREFIXES:
            inner = self.expression(PREFIX_BINDING[token.text])
            return ast.UnaryOp(PREFIXES[token.text](), inner)
        raise self.unexpected(token)

    def name(self, token: Token) -> ast.expr:
        if self.next_operator() == "[":
            raise self.unexpected(self.peek())
        if token.text in self.known:
            self.columns.append(token.text)
            return ast.Name(token.text)
        if token.kind == "name" and token.text in CONSTANTS:
            return ast.Constant(CONSTANTS[token.text])
        if token.text in TREATMENT and self.position > 1:
            before = self.tokens[self.position - 2]
            if before in (COMMA, EQUALS) and Token("name", "C") in self.tokens:
                return self.matched("Treatment", [])
        raise RegkitError(f"{quote(token.text)} is not a column of the data. {self.advice(token)}")

    def advice(self, token: Token) -> str:
        if habits.is_contrast(token.text) and Token("name", "C") in self.tokens:
            return habits.OTHER_CODING
        habit = habits.advice_for_name(token.text, self.known)
        needs_quotes = [c for c in self.known if quote(c) != c and token.text in c]
        if needs_quotes and not habit:
            return f"Did you mean {quote(needs_quotes[0])}? That name needs its backticks."
        return habit or suggest(token.text, map(quote, self.known))

    def call(self, typed: str) -> ast.expr:
        name = function_name(typed)
        if name not in FUNCTIONS:
            raise habits.unknown_function(typed, name, FUNCTIONS)
        self.expect(OPEN)
        arguments = self.arguments(CLOSE)
        unnamed = [value for keyword, value in arguments if keyword is None]
        if name in SUMMARIES and typed != name and len(unnamed) > 1:
            raise self.refusal(f"numpy reads a second argument as an axis. Write {name}(x).")
        return self.matched(name, arguments)

    def arguments(self, closing: Token) -> list[tuple[str | None, ast.expr]]:
        """Each argument up to the closing bracket, with its name if it has one."""
        arguments: list[tuple[str | None, ast.expr]] = []
        while self.peek() != closing:
            keyword = None
            if self.peek().kind == "name" and self.peek(1) == EQUALS:
                keyword = self.take().text.replace(".", "_").lower()
                self.expect(EQUALS)
            arguments.append((keyword, self.expression()))
            if self.peek() != closing:
                self.expect(COMMA)
        self.expect(closing)
        return arguments

    def matched(self, name: str, arguments: list[tuple[str | None, ast.expr]]) -> ast.Call:
        """Match as R does: named arguments first, and then the others in order. None is ignored."""
        parameters = list(inspect.signature(FUNCTIONS[name]).parameters.values())
        named = {keyword: value for keyword, value in arguments if keyword is not None}
        unnamed = [value for keyword, value in arguments if keyword is None]
        if len(named) + len(unnamed) < len(arguments):  # a name came twice
            raise self.misfit(name, parameters)
        args = []
        keywords = []
        for parameter in parameters:
            if parameter.kind == parameter.VAR_POSITIONAL:
                args += unnamed
                unnamed = []
                continue
            if parameter.name in named:
                value = named.pop(parameter.name)
            elif unnamed and parameter.kind != parameter.KEYWORD_ONLY:
                value = unnamed.pop(0)
            elif parameter.default is parameter.empty:
                raise self.misfit(name, parameters)
            else:
                continue
            if parameter is parameters[0]:
                args.append(value)
            else:
                keywords.append(ast.keyword(parameter.name, value))
        if named or unnamed:
            raise self.misfit(name, parameters)
        return ast.Call(ast.Name(name), args, keywords)

    def misfit(self, name: str, parameters: list[inspect.Parameter]) -> RegkitError:
        takes = ", ".join(map(_as_in_r, parameters))
        advice = f"Write {name.replace('_', '.')}({takes})."
        if name == "I" and EQUALS in self.tokens:
            advice = "To compare, write ==."
        elif name == "C":
            advice = habits.OTHER_CODING
        return RegkitError(f"The arguments in {spell(self.tokens)} do not fit. {advice}")

    def expect(self, token: Token) -> None:
        found = self.take()
        if found != token:
            raise self.unexpected(found)

    def unexpected(self, token: Token) -> RegkitError:
        if token == ("operator", "["):
            return self.refusal(f"Square brackets cannot pick rows or columns. {habits.BARE_NAMES}")
        if token == EQUALS:
            return self.refusal("To compare, write ==.")
        if token.kind == "operator" and token.text in LOGIC:
            return self.refusal(f"Write a single {token.text} between two comparisons.")
        if token.text in habits.WORDS_FOR_OPERATORS:
            return self.refusal(
                f"For {token.text}, write {habits.WORDS_FOR_OPERATORS[token.text]}."
            )
        if token.text.startswith("."):
            return self.refusal(f"A formula cannot call methods. {habits.NEW_COLUMN}")
        return self.refusal(f"Look for a missing operator (2*x, not 2x). {habits.BACKTICKS}")

    def refusal(self, advice: str) -> RegkitError:
        label = spell(self.tokens) or "an empty expression"
        return RegkitError(f"Could not read {label} as arithmetic. {advice}")


def _joined(symbol: str, left: ast.expr, right: ast.expr) -> ast.expr:
    if symbol in ARITHMETIC:
        return ast.BinOp(left, ARITHMETIC[symbol](), right)
    if symbol in LOGIC:
        return ast.BoolOp(LOGIC[symbol](), [left, right])
    if symbol in COMPARISONS:
        return ast.Compare(left, [COMPARISONS[symbol]()], [right])
    if symbol == "%in%":
        return ast.Compare(left, [ast.In()], [right])
    return ast.Slice(left, right)  # 1:3


def _as_in_r(parameter: inspect.Parameter) -> str:
    if parameter.kind == parameter.VAR_POSITIONAL:
        return "..."
    name = parameter.name.replace("_", ".").replace("boundary", "Boundary")
    return f"{name}=" if parameter.kind == parameter.KEYWORD_ONLY else name
