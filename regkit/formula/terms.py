"""The algebra of terms: what + - : * / %in% and ^ mean on the right of a formula.

A variable is a column or a call, such as x or log(x). A term is a set of variables, to be
multiplied together; being a set, a:a is a, and a:b is b:a. Every piece of a right side stands
for a list of terms without repeats, and each operator makes a new list from two:

    A + B       the terms of A, then those of B
    A - B       the terms of A that are not in B
    A : B       each term of A joined with each term of B
    A * B       A + B + A:B
    A %in% B    each term of A joined with all the variables of B at once
    A / B       A + B %in% A
    A ^ n       A:A:...:A, n times. Since a:a is a, (a + b)^2 is a + a:b + b

The intercept is not a term. It is a switch, which the last 1 or 0 turns on or off, wherever that
stands. After a minus sign the two trade places, so - 1 means + 0.
"""

import re
from collections.abc import Iterable
from typing import NamedTuple

from regkit.errors import RegkitError
from regkit.formula import habits
from regkit.formula.expression import Expression, parse_expression
from regkit.formula.syntax import BINDING, PREFIX_BINDING
from regkit.formula.tokens import CLOSE, DOT, END, OPEN, Cursor, Token, end_of_piece, spell

MOST_TERMS = 5_000
MOST_PRODUCTS = 200 * MOST_TERMS  # products can repeat, so more are tried than are kept
OPERATORS = ("+", "-", "*", "/", "%in%", ":", "^")

Term = tuple[Expression, ...]
Terms = list[frozenset[int]]  # here each variable is known by its number


class RightSide(NamedTuple):
    terms: tuple[Term, ...]  # in the order in which they arose
    intercept: bool | None  # None if no 1 or 0 was written
    text: str = ""  # as it was typed, if it was


def read_terms(tokens: list[Token], columns: tuple[str, ...], dot: RightSide) -> RightSide:
    """Expand a right side, in which a dot stands for `dot`."""
    reader = _Reader(tokens, columns, dot)
    try:
        terms = reader.expression()
    except RecursionError:
        raise reader.unreadable() from None
    if reader.peek() != END:
        raise reader.unexpected(reader.peek())
    # Within a term, the variables go in the order of their first mention in the formula.
    variables = list(reader.numbers)
    spelled_out = tuple(tuple(variables[i] for i in sorted(term)) for term in terms)
    return RightSide(spelled_out, reader.intercept, spell(tokens))


def _distinct(terms: Iterable[frozenset[int]]) -> Terms:
    kept = list(dict.fromkeys(terms))
    if len(kept) > MOST_TERMS:
        raise _too_many()
    return kept


def _too_many() -> RegkitError:
    return RegkitError(
        f"The formula expands past the limit of {MOST_TERMS:,} terms. Cross fewer variables."
    )


def _interact(left: Terms, right: Terms) -> Terms:
    if len(left) * len(right) > MOST_PRODUCTS:
        raise _too_many()
    return _distinct(a | b for a in left for b in right)


def _nest(inner: Terms, outer: Terms) -> Terms:
    everything = frozenset[int]().union(*outer)
    return _interact(inner, [everything])


def _combine(symbol: str, left: Terms, right: Terms) -> Terms:
    if symbol == "+":
        return _distinct(left + right)
    if symbol == "-":
        removed = set(right)
        return [term for term in left if term not in removed]
    if symbol == ":":
        return _interact(left, right)
    if symbol == "*":
        return _distinct(left + right + _interact(left, right))
    if symbol == "%in%":
        return _nest(left, right)
    return _distinct(left + _nest(right, left))  # a/b


class _Reader(Cursor):
    def __init__(self, tokens: list[Token], columns: tuple[str, ...], dot: RightSide) -> None:
        super().__init__(tokens)
        self.columns = columns
        self.dot = dot
        self.numbers: dict[Expression, int] = {}
        self.intercept: bool | None = None
        self.removing = False  # whether we are after an odd number of minus signs

    def expression(self, tighter_than: int = 0) -> Terms:
        """Read operands for as long as the operators between them bind tightly enough."""
        terms = self.operand()
        while self.next_operator() in OPERATORS and BINDING[self.next_operator()] > tighter_than:
            symbol = self.take().text
            if symbol == "^":
                terms = self.power(terms)
                continue
            others = self.after(symbol, BINDING[symbol])
            if symbol not in ("+", "-") and not (terms and others):
                # R reads 1/x and -a*b as no terms at all, which nobody means.
                raise RegkitError(
                    f"In {spell(self.tokens)}, one side of {symbol} holds no term. Arithmetic "
                    "goes inside I(), as in I(1/x) or I(-x*z)."
                )
            terms = _combine(symbol, terms, others)
        return terms

    def after(self, symbol: str, binding: int) -> Terms:
        """What follows an operator."""
        was_removing = self.removing
        if symbol == "-":
            self.removing = not was_removing
        terms = self.expression(binding)
        self.removing = was_removing
        return terms

    def operand(self) -> Terms:
        if self.peek().kind in ("name", "quoted") and self.peek() != DOT:
            return [self.numbered([self.variable()])]
        token = self.take()
        if token == DOT:
            return self.expand_dot()
        if token == OPEN:
            terms = self.expression()
            if self.peek() != CLOSE:
                raise self.unexpected(self.peek())
            self.take()
            return terms
        if token.kind == "operator" and token.text in ("+", "-"):
            return _combine(token.text, [], self.after(token.text, PREFIX_BINDING[token.text]))
        if token.kind == "number" and float(token.text) in (0, 1):
            self.switch_intercept(on=float(token.text) == 1)
            return []
        raise self.unexpected(token)

    def switch_intercept(self, on: bool) -> None:
        self.intercept = not on if self.removing else on

    def variable(self) -> Expression:
        start = self.position
        self.position = end_of_piece(self.tokens, start)
        if self.next_operator() == "[":
            raise self.unexpected(self.peek())
        variable = parse_expression(self.tokens[start : self.position], self.columns)
        if not variable.columns:
            raise RegkitError(f"The term {variable.label} uses no column. Leave it out.")
        return variable

    def numbered(self, variables: Iterable[Expression]) -> frozenset[int]:
        return frozenset(self.numbers.setdefault(v, len(self.numbers)) for v in variables)

    def expand_dot(self) -> Terms:
        if self.dot.intercept is not None:
            self.switch_intercept(on=self.dot.intercept)
        for term in sorted(self.dot.terms, key=len):  # first mention is as a fit prints them
            self.numbered(term)
        return _distinct(map(self.numbered, self.dot.terms))

    def power(self, terms: Terms) -> Terms:
        """(a + b + c)^2 means the terms and their products in pairs. It is not a square."""
        token = self.take()
        exponent = token.text if token.kind == "number" else "2"
        whole = token.kind == "number" and re.fullmatch(r"[1-9][0-9]{0,3}(\.0*)?", token.text)
        if len(terms) < 2 or not whole or self.next_operator() == "^":
            name = list(self.numbers)[min(terms[0])].label if terms else "x"
            raise RegkitError(
                f"In a formula ^ crosses terms, so it would not raise {name} to a power. "
                f"Put the power inside I(), as in I({name}^{exponent})."
            )
        crossed = terms
        for _ in range(int(float(exponent)) - 1):
            previous = crossed
            crossed = _interact(terms, crossed)
            if crossed == previous:  # a higher power would add nothing
                break
        return crossed

    def unexpected(self, token: Token) -> RegkitError:
        if token == ("operator", "|"):
            advice = (
                "Random effects such as (1 | g) cannot be written in a formula. For a random "
                'intercept, use rk.grouped("y ~ x", data, by="g"). For "or", use I(), as in '
                "I(x > 4 | z > 4)."
            )
        elif token == ("operator", "["):
            advice = f"Square brackets cannot pick rows or columns. {habits.BARE_NAMES}"
        elif token.kind == "text":
            advice = f"Quotes make text, and not a column's name. {habits.BACKTICKS}"
        elif token.kind == "name" and token.text.startswith("."):
            advice = f"A formula cannot call methods. {habits.NEW_COLUMN}"
        elif token.kind in ("name", "quoted", "end") or token.text in (*OPERATORS, "(", ")", ","):
            return self.unreadable()
        else:
            advice = (
                "Arithmetic and comparisons go inside I(), as in I(2*x) or I(x > 4). "
                + habits.BACKTICKS
            )
        return RegkitError(f"Could not read {token.text} in {spell(self.tokens)}. {advice}")

    def unreadable(self) -> RegkitError:
        return RegkitError(
            f"Could not read {spell(self.tokens)}. Join terms with + - * : or /, with one between "
            f"each pair. {habits.BACKTICKS}"
        )
