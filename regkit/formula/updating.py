"""Change a formula as R's update does: a dot stands for what was on that side."""

from collections.abc import Iterable
from dataclasses import replace

from regkit.errors import RegkitError
from regkit.formula.parsing import Formula, from_sides
from regkit.formula.terms import RightSide
from regkit.formula.tokens import CLOSE, DOT, OPEN, TILDE, Token, end_of_piece, spell, tokenize


def updated(old: Formula, change: str, columns: Iterable[str]) -> Formula:
    """The formula that `change`, such as "log(.) ~ . + z", makes of `old`."""
    tokens = tokenize(change)
    if tokens.count(TILDE) != 1 or tokens[-1] == TILDE:
        raise RegkitError(
            'A change has one ~, and a dot for what was on that side, as in ". ~ . + z" or '
            f'"log(.) ~ .". Got: {spell(tokens) or "nothing"}'
        )
    split = tokens.index(TILDE)
    left = _replace_dots(tokens[:split] or [DOT], tokenize(old.response.label))
    right = _replace_dots_in_calls(tokens[split + 1 :], old)
    new = from_sides(left, right, tuple(columns), dot=_right_side(old))
    return replace(new, written=None)  # as in R, a further update starts from the tidied formula


def _right_side(formula: Formula) -> RightSide:
    if formula.written is not None:
        return formula.written
    terms = (*formula.terms, *((offset,) for offset in formula.offsets))
    if formula.intercept and terms:  # it prints with neither a 1 nor a 0
        return RightSide(terms, intercept=None)
    return RightSide(terms, formula.intercept)


def _is_plain_sum(formula: Formula) -> bool:
    """Whether the right side, as it was typed, means the same as arithmetic and as terms."""
    side = _right_side(formula)
    tidy = side.text in ("", ".", formula.right_side)
    return tidy and side.intercept is None and all(len(term) == 1 for term in side.terms)


def _replace_dots(tokens: list[Token], old: list[Token]) -> list[Token]:
    """Put `old` for each dot, in brackets where they could matter: .^2 of y - x is (y - x)^2."""
    stands_alone = tokens == [DOT] or tokens[1:] == [OPEN, DOT, CLOSE]
    if end_of_piece(old, 0) < len(old) and not stands_alone:
        old = [OPEN, *old, CLOSE]
    replaced = []
    for token in tokens:
        replaced += old if token == DOT else [token]
    return replaced


def _replace_dots_in_calls(tokens: list[Token], old: Formula) -> list[Token]:
    """In log(.), the old right side is read as arithmetic. A dot among the terms is left."""
    replaced = []
    start = 0
    while start < len(tokens):
        end = end_of_piece(tokens, start)
        piece = tokens[start:end]
        if DOT in piece[1:]:
            if not _is_plain_sum(old):
                raise RegkitError(
                    f"The dot in {spell(piece)} would stand for the old right side, which is not a "
                    "plain sum. Name the column in its place."
                )
            piece = _replace_dots(piece, tokenize(old.right_side))
        replaced += piece
        start = end
    return replaced
