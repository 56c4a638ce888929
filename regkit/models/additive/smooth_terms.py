"""Find the smooths, such as s(x, k=20), in the formula of an additive model."""

from regkit.errors import RegkitError
from regkit.formula.parsing import end_of_piece
from regkit.formula.tokens import Token, depth_change, spell, tokenize

DEFAULT_BASIS = 10  # as in mgcv
SMALLEST_BASIS = 3  # a constant, a line and one bend
LARGEST_BASIS = 200  # the limit for poly, bs and ns too


def straighten(tokens: list[Token]) -> tuple[str, dict[str, tuple[str, int]]]:
    """The formula with each s(x) replaced by x, and each smooth's term and basis size."""
    kept: list[Token] = []
    wanted = {}
    start = 0
    while start < len(tokens):
        end = end_of_piece(tokens, start)
        piece = tokens[start:end]
        if piece[:2] == tokenize("s()")[:2]:
            neighbours = {token.text for token in kept[-1:] + tokens[end : end + 1]}
            inner, k = _read_smooth(piece, on_its_own=bool(kept) and neighbours <= {"~", "+"})
            piece = inner
            if end_of_piece(inner, 0) != len(inner):  # arithmetic, as in s(x / 1000)
                piece = tokenize(f"I({spell(inner)})")
            wanted[f"s({spell(inner)})"] = spell(piece), k
        kept += piece
        start = end
    if not wanted:
        raise RegkitError('The formula has no smooth. Write one as in "y ~ s(x)", or use rk.lm.')
    return spell(kept), wanted


def _read_smooth(piece: list[Token], on_its_own: bool) -> tuple[list[Token], int]:
    """The variable and the basis size of one s(...)."""
    inner = piece[2:-1]
    k = DEFAULT_BASIS
    if inner[-4:-1] == tokenize(", k =") and inner[-1].text.isdecimal():
        k = int(inner[-1].text)
        inner = inner[:-4]
    if not (on_its_own and _is_one_argument(inner) and SMALLEST_BASIS <= k <= LARGEST_BASIS):
        raise RegkitError(
            f"Could not use {spell(piece)}. A smooth is added on its own and takes one variable, "
            f"as in s(x), or s(x, k=20) with k from {SMALLEST_BASIS} to {LARGEST_BASIS}."
        )
    return inner, k


def _is_one_argument(tokens: list[Token]) -> bool:
    depth = 0
    for token in tokens:
        depth += depth_change(token)
        if token == ("operator", ",") and depth == 0:
            return False
    return bool(tokens)
