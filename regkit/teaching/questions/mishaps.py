"""Say in a beginner's terms what is wrong with the Python in a student's function."""

import dis
import inspect
import re
from collections.abc import Callable, Iterator
from numbers import Number
from types import CodeType
from typing import Any

import numpy as np
import pandas as pd

from regkit.errors import listing

CARET = "In Python, write ** for a power, as in x**2. The sign ^ means something else."
# What an error says, and what a beginner most likely needs to hear.
ADVICE = {
    r"xor|for \^": CARET,
    r"name 'ln'|attribute 'ln'": "The natural log is np.log.",
    r"name '(sqrt|log|exp|mean|sort|diag|pi)'": r"Write np.\1, with np. in front.",
    r"name '(\w+)' is not defined": r"Give \1 a value inside the function, or import it.",
    r"positional argument": "Keep the arguments that the question's def line has, in that order.",
    r"could not be broadcast": "To multiply matrices, write @. To scale rows, use v[:, None].",
    r"matmul|not aligned": "The shapes do not agree. Check the order of each @, and each .T.",
    r"converted to Python scalars": "That step takes one number. For arrays, use np, not math.",
    r"truth value of an? ": "if and max take one value at a time. Try np.where or np.maximum.",
    r"object is not callable": "Is a * missing before a bracket? Write 2 * (x), and not 2(x).",
    r"'tuple'|inhomogeneous": "If you use lstsq, it returns four things: take the first, with [0].",
}


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _instructions(constant)


def suspicion(function: Callable[..., Any]) -> str:
    """What a function that gives wrong answers does that is probably to blame, if anything."""
    if not inspect.isfunction(function):
        return ""
    steps = list(_instructions(function.__code__))
    # Between whole numbers ^ raises no error, so only the code shows it.
    if any(step.opname == "BINARY_OP" and step.argrepr in ("^", "^=") for step in steps):
        return CARET
    outside = {step.argval for step in steps if step.opname == "LOAD_GLOBAL"}
    data = Number | np.ndarray | pd.Series | pd.DataFrame
    borrowed = sorted(name for name in outside if isinstance(function.__globals__.get(name), data))
    if borrowed:
        return (
            f"It takes {listing(borrowed)} from outside the function. Work everything out from "
            "the function's own arguments."
        )
    return ""


def stopped(function: Callable[..., Any], error: Exception) -> str:
    """What to say when a function raises an error."""
    advice = suspicion(function)
    for pattern, remedy in ADVICE.items():
        if found := re.search(pattern, str(error)):
            if remedy == CARET:
                return CARET  # numpy's own words for this would only confuse
            advice = f"{advice} {found.expand(remedy)}".strip()
            break
    problem = f"{type(error).__name__}: {str(error).strip().rstrip('.')}"
    return f"Your function stopped on test data with {problem}. {advice}".strip()
