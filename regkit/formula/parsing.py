"""Read a formula as R does: a response, and terms that are products of variables."""

import ast
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import lru_cache

from regkit.errors import RegkitError
from regkit.formula.expression import Expression, parse_expression
from regkit.formula.terms import RightSide, Term, read_terms
from regkit.formula.tokens import DOT, OPEN, TILDE, Token, end_of_piece, quote, spell, tokenize

__all__ = [
    "TILDE",
    "Formula",
    "Term",
    "end_of_piece",
    "parse_formula",
    "term_columns",
    "term_label",
]


def term_label(term: Term) -> str:
    return ":".join(variable.label for variable in term)


def term_columns(term: Term) -> set[str]:
    return {column for variable in term for column in variable.columns}


@dataclass(frozen=True)
class Formula:
    response: Expression
    terms: tuple[Term, ...]  # main effects first, then products of two, and so on
    intercept: bool
    written: RightSide | None = field(default=None, compare=False, repr=False)  # for update
    offsets: tuple[Expression, ...] = ()  # added to the mean as they are, with no coefficient

    @property
    def variables(self) -> list[Expression]:
        return list(dict.fromkeys(variable for term in self.terms for variable in term))

    @property
    def inputs(self) -> list[Expression]:
        """All that a prediction needs."""
        return [*self.variables, *self.offsets]

    @property
    def expressions(self) -> list[Expression]:
        return [self.response, *self.inputs]

    @property
    def predictors(self) -> list[str]:
        """The columns that the right side reads."""
        return list(dict.fromkeys(column for each in self.inputs for column in each.columns))

    @property
    def right_side(self) -> str:
        labels = [term_label(term) for term in self.terms]
        labels += [offset.label for offset in self.offsets]
        if not self.intercept:
            labels.insert(0, "0")
        return " + ".join(labels) or "1"

    def with_terms(self, terms: Iterable[Term]) -> "Formula":
        return replace(self, terms=tuple(sorted(terms, key=len)), written=None)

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
    return from_sides(list(tokens[:split]), list(tokens[split + 1 :]), columns)


def from_sides(
    left: list[Token], right: list[Token], columns: tuple[str, ...], dot: RightSide | None = None
) -> Formula:
    """A dot on the right stands for `dot`, or else for each column that the left does not read."""
    response = parse_expression(left, columns)
    if not response.columns:
        raise RegkitError(f"The response {response.label} uses no column. Name one left of ~.")
    if dot is None:
        others = [name for name in columns if name not in response.columns] if DOT in right else []
        dot = RightSide(tuple((_column(name),) for name in others), intercept=None)
    written = read_terms(right, columns, dot)
    intercept = written.intercept is not False
    offsets = tuple(term[0] for term in written.terms if _is_offset(term))
    terms = [term for term in written.terms if not _is_offset(term)]
    formula = Formula(response, tuple(sorted(terms, key=len)), intercept, written, offsets)
    _refuse_response_on_right(formula)
    if not formula.terms and not intercept:
        raise RegkitError("The formula leaves nothing to fit. Add a term, or write y ~ 1.")
    return formula


def _is_offset(term: Term) -> bool:
    if not any(variable.identity[:2] == (Token("name", "offset"), OPEN) for variable in term):
        return False
    if len(term) > 1:
        raise RegkitError(
            f"An offset has no coefficient, so it cannot be part of {term_label(term)}. Add it on "
            "its own, as in y ~ x + offset(log(exposure))."
        )
    return True


def _column(name: str) -> Expression:
    return parse_expression([Token("quoted", name)], (name,))


def _refuse_response_on_right(formula: Formula) -> None:
    """y/x ~ I(1/x) is a fair model. It is circular only when the right side holds all of y."""
    response = formula.response
    if set(response.columns) <= set(formula.predictors):
        name = response.label if isinstance(response.tree, ast.Name) else quote(response.columns[0])
        raise RegkitError(
            f"{name} is on both sides of the formula, so it would explain itself. "
            "Take it off the right side."
        )
