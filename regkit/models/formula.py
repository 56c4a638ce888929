"""Read a formula as R does: a response, and terms that are products of variables.

Every variable, such as Air.Flow or log(x), gets a safe name (v0, v1, ...) before formulaic
works out the algebra of + - * : / and ^. So formulaic never sees or runs the user's text.
"""

import ast
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from formulaic.errors import FormulaicError
from formulaic.parser import DefaultFormulaParser
from formulaic.parser.types import ASTNode, OrderedSet

from regkit.errors import RegkitError
from regkit.models.expression import Expression, parse_expression
from regkit.models.tokens import Token, depth_change, quote, spell, tokenize

MOST_TERMS = 5_000
TILDE = Token("operator", "~")
PARSER = DefaultFormulaParser(include_intercept=False)

Term = tuple[Expression, ...]


def term_label(term: Term) -> str:
    return ":".join(variable.label for variable in term)


def term_columns(term: Term) -> set[str]:
    return {column for variable in term for column in variable.columns}


@dataclass(frozen=True)
class Formula:
    response: Expression
    terms: tuple[Term, ...]
    intercept: bool

    @property
    def variables(self) -> list[Expression]:
        return list(dict.fromkeys(variable for term in self.terms for variable in term))

    @property
    def predictors(self) -> list[str]:
        """The columns that the right side reads."""
        return list(dict.fromkeys(c for variable in self.variables for c in variable.columns))

    @property
    def right_side(self) -> str:
        return " + ".join(["0"] * (not self.intercept) + [*map(term_label, self.terms)]) or "1"

    def with_terms(self, terms: Iterable[Term]) -> "Formula":
        return Formula(self.response, tuple(sorted(terms, key=len)), self.intercept)

    def __str__(self) -> str:
        return f"{self.response.label} ~ {self.right_side}"


def parse_formula(text: str, columns: Iterable[str]) -> Formula:
    return _parse(tuple(tokenize(text)), tuple(columns))


@lru_cache(maxsize=256)
def _parse(tokens: tuple[Token, ...], columns: tuple[str, ...]) -> Formula:
    if tokens.count(TILDE) != 1 or TILDE in (tokens[0], tokens[-1]):
        raise RegkitError(
            'A formula is the response, one ~, then the predictors, as in "y ~ x + z". '
            f"Got: {spell(list(tokens)) or 'nothing'}"
        )
    split = tokens.index(TILDE)
    response = parse_expression(list(tokens[:split]), columns)
    if not response.columns:
        raise RegkitError(f"The response {response.label} uses no column. Name one left of ~.")
    algebra, variables, intercept = _name_variables(list(tokens[split + 1 :]), columns, response)
    positions = _expand(algebra, variables, spell(list(tokens[split + 1 :])))
    terms = tuple(tuple(variables[i] for i in term) for term in sorted(positions, key=len))
    formula = Formula(response, terms, intercept)
    _refuse_response_on_right(formula)
    if not terms and not intercept:
        raise RegkitError("The formula leaves nothing to fit. Add a term, or write y ~ 1.")
    return formula


def _name_variables(
    tokens: list[Token], columns: tuple[str, ...], response: Expression
) -> tuple[str, list[Expression], bool]:
    """The right side in safe names, the variables that they stand for, and the intercept."""
    places: dict[Expression, int] = {}

    def safe_name(piece: list[Token]) -> str:
        variable = parse_expression(piece, columns)
        if not variable.columns:
            raise RegkitError(f"The term {variable.label} uses no column. Leave it out.")
        return f"v{places.setdefault(variable, len(places))}"

    words, intercept, depth, start = ["(", "nothing", "+"], True, 0, 0
    while start < len(tokens):
        end = end_of_piece(tokens, start)
        kind, text = token = tokens[start]
        depth += depth_change(token)
        if token == ("name", ".") and end == start + 1:
            others = [c for c in columns if c not in response.columns]
            _require_few(len(others))
            names = [safe_name([Token("quoted", c)]) for c in others]
            words += ["(", " + ".join(["nothing", *names]), ")"]
        elif kind in ("name", "quoted"):
            words.append(safe_name(tokens[start:end]))
        elif kind == "operator" and text in ("+", "-", "*", ":", "/", "^", "(", ")", "%in%"):
            if text == "-" and start == 0:
                words.pop()
            words.append(text)
        elif kind == "number" and words[-1] == "^":
            words.append(f"power{_whole_power(text, tokens)}")
        elif _sets_intercept(tokens, start) and (depth == 0 or "-" not in words):
            intercept = (text == "1") == (words[-1] != "-")
            words.append("nothing")
        else:
            raise RegkitError(
                f"Could not read {text} in {spell(tokens)}. Arithmetic and comparisons go inside "
                "I(), as in I(2*x) or I(x > 4). A name with spaces needs backticks."
            )
        start = end
    return " ".join(words[1:]), list(places), intercept


def end_of_piece(tokens: list[Token], start: int) -> int:
    """A call runs to its closing bracket; anything else is one token."""
    end = start + 1
    if tokens[start].kind == "name" and tokens[end : end + 1] == [("operator", "(")]:
        depth = 0
        while depth := depth + depth_change(tokens[end]):
            end += 1
        return end + 1
    return end


def _sets_intercept(tokens: list[Token], at: int) -> bool:
    """Whether this is a 0 or 1 that is only added or taken away."""
    if tokens[at] not in [("number", "0"), ("number", "1")]:
        return False
    neighbours = [token.text for token in tokens[max(at - 1, 0) : at] + tokens[at + 1 : at + 2]]
    return all(text in ("+", "-") for text in neighbours)


def _whole_power(text: str, tokens: list[Token]) -> int:
    if not re.fullmatch(r"[1-9][0-9]{0,3}", text):
        raise RegkitError(f"In {spell(tokens)}, put the power inside I(), as in I(x^{text}).")
    return int(text)


def _require_few(count: int) -> None:
    if count > MOST_TERMS:
        raise RegkitError(
            f"The formula expands past the limit of {MOST_TERMS:,} terms. Cross fewer variables."
        )


def _expand(algebra: str, variables: list[Expression], text: str) -> list[list[int]]:
    """Each term as the positions of its variables."""
    try:
        terms = _terms_of(PARSER.get_ast(algebra), variables)
    except (FormulaicError, RecursionError, TypeError):
        raise RegkitError(
            f"Could not read {text}. Join terms with + - * : or /, with one between each pair. "
            "A name with spaces needs backticks, as in `unit price`."
        ) from None
    return [sorted(int(factor.expr[1:]) for factor in term.factors) for term in terms]


def _terms_of(node: Any, variables: list[Expression]) -> Any:
    """Apply formulaic's operators one at a time, so that a runaway product is stopped early."""
    pending = []
    while isinstance(node, ASTNode) and len(node.args) == 2:  # a long sum leans far to the left
        pending.append(node)
        node = list(node.args)[0]
    if isinstance(node, ASTNode) or node.token.startswith("power"):
        raise FormulaicError
    terms = OrderedSet() if node.token == "nothing" else node.to_terms()
    for step in reversed(pending):
        right = list(step.args)[1]
        if step.operator.symbol == "^":
            terms = _crossed_with_itself(terms, right, variables)
            continue
        others = _terms_of(right, variables)
        if step.operator.symbol in ("*", ":"):
            _require_few(len(terms) * len(others) // 4)  # products can repeat, so leave slack
        terms = step.operator.to_terms(terms, others)
        _require_few(len(terms))
    return terms


def _crossed_with_itself(terms: Any, power: Any, variables: list[Expression]) -> Any:
    """(a + b + c)^2 means the terms and their products in pairs. It is not a square."""
    whole = not isinstance(power, ASTNode) and power.token.startswith("power")
    if len(terms) == 1 or not whole:
        first = next(iter(terms), None)
        name = variables[int(first.factors[0].expr[1:])].label if first else "x"
        exponent = power.token.removeprefix("power") if whole else "2"
        raise RegkitError(
            f"In a formula ^ crosses terms, so it would not raise {name} to a power. "
            f"Put the power inside I(), as in I({name}^{exponent})."
        )
    crossed = dict.fromkeys(terms)
    for _ in range(min(int(power.token.removeprefix("power")), len(terms)) - 1):
        products: dict[Any, None] = {}
        for term in terms:
            products.update(dict.fromkeys(term * other for other in crossed))
            _require_few(len(products))
        crossed = products
    return OrderedSet(crossed)


def _refuse_response_on_right(formula: Formula) -> None:
    """y/x ~ I(1/x) is a fair model. It is circular only when the right side holds all of y."""
    response = formula.response
    if set(response.columns) <= set(formula.predictors):
        name = response.label if isinstance(response.tree, ast.Name) else quote(response.columns[0])
        raise RegkitError(
            f"{name} is on both sides of the formula, so it would explain itself. "
            "Take it off the right side."
        )
