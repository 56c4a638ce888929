"""The one error type, and the phrases that its messages share."""

from collections.abc import Iterable
from difflib import get_close_matches
from numbers import Integral, Real
from typing import Any

import numpy as np


class RegkitError(ValueError):
    """A mistake in the input. The message names the cause and the remedy.

    It is a kind of ValueError. Jupyter shows the message alone, with no traceback: read it, change
    the cell, and run it again.

    Examples
    --------
    >>> try:
    ...     rk.lm("dist ~ sped", rk.load("cars"))
    ... except rk.RegkitError as error:
    ...     print(str(error)[-19:])
    Did you mean speed?

    Lesson
    ------
    00-start-here
    """

    def _render_traceback_(self) -> list[str]:
        # Jupyter shows this in place of a traceback, which would bury the message.
        return [f"RegkitError: {self}"]


def listing(items: Iterable[object], most: int = 8) -> str:
    """Join items with commas, cutting a long list short."""
    names = [str(item) for item in items]
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def row_name(label: object) -> str:
    """A name such as Japan stands alone, and a number needs the word in front."""
    return f"row {label}" if isinstance(label, Real) else str(label)


def name_rows(labels: Iterable[object]) -> str:
    names = list(labels)
    return ("row " if len(names) == 1 else "rows ") + listing(names, most=5)


def suggest(name: object, known: Iterable[object]) -> str:
    """Say which known name was probably meant, or else list them."""
    by_lower_case = {str(item).lower(): str(item) for item in known}
    close = get_close_matches(str(name).lower()[:100], by_lower_case, n=1)
    if close:
        return f"Did you mean {by_lower_case[close[0]]}?"
    return f"Choose from: {listing(by_lower_case.values(), most=20)}."


def require_choice(name: str, value: object, choices: Iterable[str | None]) -> None:
    allowed = list(choices)
    if not (value is None or isinstance(value, str)) or value not in allowed:
        raise RegkitError(f"{name} cannot be {value!r}. Use one of {listing(map(repr, allowed))}.")


def require_level(level: object) -> None:
    if not isinstance(level, Real) or not 0 < float(level) < 1:
        raise RegkitError(f"level is {level!r}. Give a share between 0 and 1, such as 0.95.")


def require_count(name: str, value: object, least: int, most: int) -> None:
    if not isinstance(value, Integral) or not least <= int(value) <= most:
        raise RegkitError(f"{name} is {value!r}. Give a whole number from {least:,} to {most:,}.")


def read_numbers(name: str, values: Any) -> np.ndarray:
    try:
        return np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise RegkitError(
            f'{name} must be numbers. Give a list of them, or a column such as data["x"].'
        ) from None
