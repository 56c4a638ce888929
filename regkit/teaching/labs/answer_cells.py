"""What a notebook's code says of its answers, without running it."""

import ast
import re
import warnings
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

ANSWER = re.compile(r"""(?m)^[^#\n]*?\blab\.answer\(\s*(?:question\s*=\s*)?["']([^"'\n]+)["']""")
THREE_DOTS = re.compile(r"""(?m)^[^#\n]*[=,(\["'] *\.\.\.""")  # not in a comment, or after a word
LONGEST_CELL = 50_000  # characters. A longer one holds data, not an answer


def source_of(cell: dict[str, Any]) -> str:
    return "".join(map(str, cell.get("source") or ""))


def filled_in(sources: list[str], recorded: set[str]) -> list[str]:
    """The questions without a record whose cells have something in place of the three dots."""
    found = []
    for source in sources:
        if len(source) <= LONGEST_CELL:
            unrecorded = [q for q in ANSWER.findall(source) if q not in recorded]
            found += [question for question in unrecorded if not _is_blank(source, question)]
    return list(dict.fromkeys(found))


def typed_answer(source: str, question: str) -> Any:
    """The answer, if it is typed out, in the call or in a name above it. Otherwise None."""
    tree = _parsed(source) if len(source) <= LONGEST_CELL else None
    if tree is None or len(values := _arguments(tree, question)) != 1:
        return None
    value = values[0]
    if isinstance(value, ast.Name):
        uses = [s for s in tree.body if value.id in _names(s) and _place(s) < _place(value)]
        match uses:
            case [*_, ast.Assign([ast.Name()], typed), ast.Expr()]:  # the last is the call
                value = typed
    try:
        return ast.literal_eval(value)
    except (ValueError, TypeError, RecursionError):
        return None


def _is_blank(source: str, question: str) -> bool:
    tree = _parsed(source)
    if tree is None:
        return bool(THREE_DOTS.search(source))
    return all(_leads_to_a_blank(tree, value) for value in _arguments(tree, question))


def _leads_to_a_blank(tree: ast.Module, value: ast.expr) -> bool:
    """Follow each name back to where the cell last set it."""
    needed = _names(value)
    parts = [value]
    for assigned, part in sorted(_settings(tree), key=lambda pair: _place(pair[1]), reverse=True):
        if assigned & needed and _place(part) < _place(value):
            parts.append(part)
            needed = (needed - assigned) | _names(part)
    return any(map(_is_placeholder, parts))


def _settings(tree: ast.Module) -> Iterator[tuple[set[str], ast.expr]]:
    """The names that the cell sets or adds to, in a loop or a branch too, and with what."""
    for node in ast.walk(tree):
        match node:
            case ast.Assign(targets, value):
                yield set().union(*map(_names, targets)), value
            case ast.AnnAssign(target, value=ast.expr() as value) | ast.AugAssign(target, _, value):
                yield _names(target), value
            case ast.Call(ast.Attribute(owner, "append" | "extend" | "insert"), [*_, value]):
                yield _names(owner), value


def _place(node: ast.expr | ast.stmt) -> tuple[int, int]:
    return node.lineno, node.col_offset


def _is_placeholder(node: ast.expr) -> bool:
    if isinstance(node, ast.List | ast.Tuple):
        return all(map(_is_placeholder, node.elts))
    if not isinstance(node, ast.Constant):
        return False
    value = node.value
    return value is None or value is ... or (isinstance(value, str) and not value.strip(". \n\t"))


def _names(node: ast.AST) -> set[str]:
    return {part.id for part in ast.walk(node) if isinstance(part, ast.Name)}


def _arguments(tree: ast.Module, question: str) -> list[ast.expr]:
    """What each of the cell's calls gives as the answer to a question."""
    values = []
    for node in ast.walk(tree):
        match node:
            case ast.Call(ast.Attribute(attr="answer"), by_place, by_name):
                given = dict(zip(["question", "value"], by_place, strict=False))
                given |= {str(word.arg): word.value for word in by_name}
                match given:
                    case {"question": ast.Constant(name), "value": value} if name == question:
                        values.append(value)
    return values


def _parsed(source: str) -> ast.Module | None:
    """Magics are taken out by pattern, since Gradescope's autograder has no IPython."""
    untimed = re.sub(r"(?m)(^[ \t]*|= *)%time +", r"\1", source)
    for code in (source, re.sub(r"(?m)^([ \t]*)[%!].*", r"\1pass", untimed)):
        with (
            suppress(SyntaxError, ValueError, RecursionError, MemoryError),
            warnings.catch_warnings(action="ignore"),  # about a student's backslashes
        ):
            return ast.parse(code)
    return None
