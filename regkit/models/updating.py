"""Change a formula as R's update does: a dot stands for what was on that side."""

from collections.abc import Iterable

from regkit.models.formula import TILDE, Formula, parse_formula, term_label
from regkit.models.tokens import Token, spell, tokenize

DOT = Token("name", ".")


def updated(old: Formula, change: str, columns: Iterable[str]) -> Formula:
    """The formula that `change`, such as "log(.) ~ . + z", makes of `old`."""
    tokens = tokenize(change)
    split = tokens.index(TILDE) if TILDE in tokens else len(tokens)
    left = tokens[:split] or [DOT]
    right = tokens[split + 1 :]
    response = old.response.label
    if len(tokenize(response)) > 1 and len(left) > 1 and left[1:] != tokenize("(.)"):
        response = f"({response})"
    start = tokenize("0 +") if DOT in right and not old.intercept else []
    kept = f"({' + '.join(map(term_label, old.terms))})" if old.terms else "1"
    pieces = [*_replace_dot(left, response), TILDE, *start, *_replace_dot(right, kept)]
    return parse_formula(spell(pieces), columns)


def _replace_dot(tokens: list[Token], text: str) -> list[Token]:
    return [new for token in tokens for new in (tokenize(text) if token == DOT else [token])]
