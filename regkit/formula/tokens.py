"""Cut formula text into names, numbers and operators."""

import re
from typing import NamedTuple

from regkit.errors import RegkitError
from regkit.formula.habits import stray_character

MOST_CHARACTERS = 10_000
MOST_NESTING = 50

# A name starts with a letter or a dot. After that it may hold digits, and the accents and Indic
# vowel signs that \w leaves out. The ˆ of a PDF counts as a letter, so it is ruled out by name.
NAME = r"(?:[^\W\d]|\.(?!\d))(?:(?!ˆ)[\w.\u0300-\u036f\u0900-\u0dff])*"
TOKEN = re.compile(
    rf"""(?P<space>\s+)
    | `(?P<quoted>(?:[^`]|``)+)`
    | Q\(\s*(?P<patsy_quoted>"[^"]+"|'[^']+')\s*\)
    | (?P<text>"[^"]*"|'[^']*')
    | (?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)L?
    | (?P<name>{NAME})
    | (?P<operator>\*\*|%in%|[<>=!]=|[-+*/^:~(),<>=&|!\[\]])""",
    re.VERBOSE,
)
# What operators become when a formula is pasted from a PDF.
TYPOGRAPHIC = {"−": "-", "–": "-", "˜": "~", "∼": "~", "∗": "*", "ˆ": "^"}
WRITTEN_TIGHT = ("(", ")", "[", "]", "^", "/", ":")


class Token(NamedTuple):
    kind: str  # "name", "quoted" (a name in backticks), "text", "number" or "operator"
    text: str


TILDE = Token("operator", "~")
OPEN = Token("operator", "(")
CLOSE = Token("operator", ")")
COMMA = Token("operator", ",")
DOT = Token("name", ".")
END = Token("end", "the end")


class Cursor:
    """A place in a list of tokens, for reading them from left to right."""

    def __init__(self, tokens: list[Token]) -> None:
        self.tokens = tokens
        self.position = 0

    def peek(self, ahead: int = 0) -> Token:
        position = self.position + ahead
        return self.tokens[position] if position < len(self.tokens) else END

    def next_operator(self) -> str:
        """The next token's text if it is an operator, and otherwise nothing."""
        token = self.peek()
        return token.text if token.kind == "operator" else ""

    def take(self) -> Token:
        token = self.peek()
        self.position += 1
        return token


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
    tokens = []
    position = 0
    while position < len(text):
        if text[position] in TYPOGRAPHIC:
            tokens.append(Token("operator", TYPOGRAPHIC[text[position]]))
            position += 1
            continue
        match = TOKEN.match(text, position)
        if match is None or match.lastgroup is None:
            raise stray_character(text, position)
        if match.lastgroup != "space":
            tokens.append(_token(match.lastgroup, match[match.lastgroup]))
        position = match.end()
    _check_brackets(tokens)
    return tokens


def _token(kind: str, text: str) -> Token:
    if kind == "quoted":
        return Token(kind, text.replace("``", "`"))
    if kind == "patsy_quoted":  # Q("unit price") is patsy's way to write `unit price`
        return Token("quoted", text[1:-1])
    return Token(kind, "^" if text == "**" else text)


def depth_change(token: Token) -> int:
    """1 for an opening bracket, -1 for a closing one, and 0 for anything else."""
    if token.kind != "operator":
        return 0
    return {"(": 1, "[": 1, ")": -1, "]": -1}.get(token.text, 0)


def end_of_piece(tokens: list[Token], start: int) -> int:
    """A call runs to its closing bracket; anything else is one token."""
    end = start + 1
    if tokens[start].kind != "name" or tokens[end : end + 1] != [OPEN]:
        return end
    depth = 1
    while depth > 0:
        end += 1
        depth += depth_change(tokens[end])
    return end + 1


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
    pieces = []
    after_value = False  # tells the minus of a - b from that of -b
    for kind, text in tokens:
        if kind != "operator":
            if after_value:
                pieces.append(" ")
            pieces.append(quote(text) if kind == "quoted" else text)
        elif text == ",":
            pieces.append(", ")
        elif after_value and text not in WRITTEN_TIGHT:
            pieces.append(f" {text} ")
        else:
            pieces.append(text)
        after_value = kind != "operator" or text in (")", "]")
    return "".join(pieces)
