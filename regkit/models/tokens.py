"""Cut formula text into names, numbers and operators."""

import re
from typing import NamedTuple

from regkit.errors import RegkitError

MOST_CHARACTERS = 10_000
MOST_NESTING = 50

NAME = r"(?:[^\W\d]|\.(?!\d))(?:(?!ˆ)[\w.\u0300-\u036f\u0900-\u0dff])*"
TOKEN = re.compile(
    rf"""(?P<space>\s+)
    | `(?P<quoted>(?:[^`]|``)+)`
    | (?P<text>"[^"]*"|'[^']*')
    | (?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)
    | (?P<name>{NAME})
    | (?P<operator>\*\*|%in%|[<>=!]=|[-+*/^:~(),<>=&|!\[\]])""",
    re.VERBOSE,
)
TYPOGRAPHIC = {"−": "-", "–": "-", "˜": "~", "∼": "~", "∗": "*", "ˆ": "^"}


class Token(NamedTuple):
    kind: str
    text: str


def quote(column: str) -> str:
    """Write a column's name as a formula needs it."""
    plain = re.fullmatch(NAME, column) and column != "."
    return column if plain else "`" + column.replace("`", "``") + "`"


def tokenize(text: object) -> list[Token]:
    if not isinstance(text, str):
        raise RegkitError(
            f'A formula is text in quotes, such as "y ~ x", not a {type(text).__name__}. '
            "It comes first, and the data second."
        )
    if len(text) > MOST_CHARACTERS:
        raise RegkitError(
            f"The formula has {len(text):,} characters, and the limit is {MOST_CHARACTERS:,}. "
            "Write y ~ . to use every other column."
        )
    tokens, position = [], 0
    while position < len(text):
        character = text[position]
        match = TOKEN.match(text, position)
        if character in TYPOGRAPHIC:  # as pasted from a PDF
            tokens.append(Token("operator", TYPOGRAPHIC[character]))
            position += 1
            continue
        if match is None or match.lastgroup is None:
            raise RegkitError(
                f"A formula cannot hold {character!r} (character {position + 1}). If it is part "
                "of a column's name, put the whole name between backticks, as in `unit price`."
            )
        kind, found = match.lastgroup, match[match.lastgroup]
        if kind == "quoted":
            tokens.append(Token(kind, found.replace("``", "`")))
        elif kind != "space":
            tokens.append(Token(kind, "^" if found == "**" else found))
        position = match.end()
    _check_brackets(tokens)
    return tokens


def depth_change(token: Token) -> int:
    return (token.text in "([") - (token.text in ")]") if token.kind == "operator" else 0


def _check_brackets(tokens: list[Token]) -> None:
    depth = 0
    for token in tokens:
        depth += depth_change(token)
        if depth > MOST_NESTING:
            raise RegkitError(
                f"The formula is nested past the limit of {MOST_NESTING} levels. "
                "Work out the inner part as a new column."
            )
        if depth < 0:
            break
    if depth:
        missing = "a closing" if depth > 0 else "an opening"
        raise RegkitError(f"The brackets do not pair up in {spell(tokens)}. Add {missing} bracket.")


def spell(tokens: list[Token]) -> str:
    """Write tokens out with R's spacing, so that one expression always has one label."""
    pieces: list[str] = []
    after_value = False
    for kind, text in tokens:
        if kind != "operator":
            pieces.append(" " * after_value + (quote(text) if kind == "quoted" else text))
        elif text == ",":
            pieces.append(", ")
        else:
            pieces.append(f" {text} " if after_value and text not in "()[]^/:" else text)
        after_value = kind != "operator" or text in ")]"
    return "".join(pieces)
