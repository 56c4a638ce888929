"""What a notebook's code says of its answers, without running it."""

import ast
import re
import warnings
from typing import Any

ANSWER = re.compile(r"""(?m)^[^#\n]*?\blab\.answer\(\s*["']([^"'\n]+)["']""")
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


def typed_words(source: str, question: str) -> str | None:
    """The answer, if it is typed into the call as text."""
    tree = _parsed(source)
    value = tree and _argument(tree, question)
    if isinstance(value, ast.Constant) and isinstance(value.value, str):
        return value.value.strip()
    return None


def _is_blank(source: str, question: str) -> bool:
    tree = _parsed(source)
    if tree is None:
        return "..." in source
    value = _argument(tree, question)
    if value is None:
        return True
    # Follow each name back to where the cell last set it.
    needed = _names(value)
    parts = [value]
    for step in reversed(tree.body):
        if isinstance(step, ast.Assign) and step.lineno < value.lineno:
            assigned = set().union(*map(_names, step.targets))
            if assigned & needed:
                parts.append(step.value)
                needed = (needed - assigned) | _names(step.value)
    return any(map(_is_placeholder, parts))


def _is_placeholder(node: ast.expr) -> bool:
    if isinstance(node, ast.List | ast.Tuple):
        return all(map(_is_placeholder, node.elts))
    if not isinstance(node, ast.Constant):
        return False
    value = node.value
    return value is None or value is ... or (isinstance(value, str) and not value.strip(". \n\t"))


def _names(node: ast.AST) -> set[str]:
    return {part.id for part in ast.walk(node) if isinstance(part, ast.Name)}


def _argument(tree: ast.Module, question: str) -> ast.expr | None:
    value = None
    for node in ast.walk(tree):
        match node:
            case ast.Call(func=ast.Attribute(attr="answer"), args=[ast.Constant(name), *rest]):
                if name == question:
                    value = next(iter([*rest, *(word.value for word in node.keywords)]), None)
    return value


def _parsed(source: str) -> ast.Module | None:
    try:
        with warnings.catch_warnings(action="ignore"):  # about a student's backslashes
            return ast.parse(re.sub(r"(?m)^[%!].*", "", source))
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return None
