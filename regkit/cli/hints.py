"""Advice that was written for Python, such as decimal=",", as the flags of `regkit diagnose`."""

import ast
import os
import re
import shlex
from typing import Any

READING = ["decimal", "dayfirst", "header", "missing", "text", "sep", "encoding", "sheet", "codes"]
NAMES = "|".join([*READING, "time", "by", "weights"])
QUOTED = r"""(?:"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')"""
HINT = re.compile(rf"\b({NAMES})=(True|False|\d+|{QUOTED}|\[{QUOTED}(?:, {QUOTED})*\])")


def as_flags(message: str) -> str:
    return HINT.sub(_in_place_of, message)


def _in_place_of(hint: re.Match[str]) -> str:
    try:
        return flag(hint[1], ast.literal_eval(hint[2]))
    except (SyntaxError, ValueError):  # a cell of the user's that only looks like a hint
        return hint[0]


def flag(name: str, value: Any) -> str:
    if name == "time" and value is True:
        return "--in-time-order"
    if isinstance(value, bool):
        return f"--{name}" if value else f"--no-{name}"
    if isinstance(value, int):
        return f"--{name} {value}"
    flags = []
    for text in value if isinstance(value, list) else [value]:
        joint = "=" if text.startswith("-") else " "  # or it would be taken for a flag
        flags.append(f"--{name}{joint}{for_the_shell(text)}")
    return " ".join(flags)


def for_the_shell(text: str) -> str:
    if os.name == "nt":
        return '"' + text.replace('"', '\\"') + '"'
    return shlex.quote(text) if re.search(r'["$`\\!]', text) else f'"{text}"'
