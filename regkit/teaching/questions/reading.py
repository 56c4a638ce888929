"""Find the numbers in whatever a student hands over: text, a table, a dict, a result."""

import re
from collections.abc import Iterator, Mapping, Sequence, ValuesView
from difflib import get_close_matches
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from regkit.diagnostics.result import HypothesisTest
from regkit.display import Shown
from regkit.teaching.questions.question import Unclear, WrongForm

PART_BLANK = "Part of the answer is still blank. Replace every set of three dots."
NOT_FINITE = (
    "That holds NaN or infinity. Look for log(0), 0/0, the root of a negative number, "
    "or a missing value."
)
INTERVAL = ("lower", "upper")
MOST_ITEMS = 100_000  # a generator may never end

UNSIGNED = r"(?:\d+(?:\.\d+)?|\.\d+)(?:e[-+]?\d+)?"
# A digit that follows a letter is part of a name, as in HC3.
NUMBER = re.compile(rf"(?<![\w.])(-?{UNSIGNED})(?:\s*/\s*({UNSIGNED}))?\s*(%|per ?cent)?")
# Bounds, denials and sums that were not worked out: none of them states a number.
NOT_A_VALUE = re.compile(
    r"[<>≤≥*^√±]|n't|\b(not|or|than|under|over|below|above|least|most)\b|(sqrt|log|ln|exp)\(\d"
)


def as_array(given: Any, finite: bool = True) -> np.ndarray:
    parts = given if isinstance(given, list | tuple) else [given]
    if any(part is ... or part is None for part in parts):
        raise WrongForm(PART_BLANK)
    if any(isinstance(part, str) for part in parts):
        raise WrongForm("That is text. Give numbers without quotes, and a point for decimals.")
    try:
        values = np.squeeze(np.asarray(given, dtype=float))
    except (TypeError, ValueError, OverflowError):
        raise WrongForm(_not_numbers(given, parts)) from None
    if finite and not np.isfinite(values).all():
        raise WrongForm(NOT_FINITE)
    return values


def _not_numbers(given: Any, parts: Sequence[Any]) -> str:
    for part in parts:
        if isinstance(part, HypothesisTest):
            return "That holds a test's whole result. Take its .p or its .statistic."
        if callable(part):
            return "That is a function, where numbers are needed. Add the brackets that call it."
    culprit = parts[0] if len(parts) == 1 else given
    return f"That is a {type(culprit).__name__}, where numbers are needed."


def numbers_in_text(text: str, count: int | None, percent: bool) -> list[float]:
    """The numbers that a piece of text states. `count` is how many are expected, if known."""
    text = re.sub("[−–]", "-", text.casefold())
    text = re.sub(r"\b(minus|negative)\s+", "-", text)
    text = re.sub(r"\bar ?\(\d\)|\b9[05] ?%(?= *[a-z ]*(interval|bound|[cp]i\b))", "", text)
    # A comma may part two numbers, mark thousands or mark decimals: the count says which.
    readings = [
        text,
        re.sub(r"(?<![\d.])([1-9]\d{0,2})[, ](?=\d{3}\b)", r"\1", text),
        re.sub(r"(?<=\d),(?=\d)", ".", text),
    ]
    if not NOT_A_VALUE.search(text):
        for reading in readings:
            found = NUMBER.findall(reading)
            if found and count in (None, len(found)):
                return [_value(top, bottom, sign, percent) for top, bottom, sign in found]
    raise Unclear("That is text, and which number it means is not clear. Give numbers, no quotes.")


def _value(top: str, bottom: str, percent_sign: str, percent: bool) -> float:
    value = float(top)
    if bottom:
        value = value / float(bottom) if float(bottom) else np.nan
    return value / 100 if percent_sign and not percent else value


def in_order(given: Any, names: Sequence[str]) -> Any:
    """Of labelled numbers, those that the question names, in its order. Else all of them."""
    if isinstance(given, set | frozenset) and tuple(names) == INTERVAL:
        return sorted(as_array(unpack(list(given))).ravel())
    if names and isinstance(given, pd.DataFrame) and 1 in given.shape:
        given = given.iloc[0] if len(given) == 1 else given.iloc[:, 0]
    if not names or not isinstance(given, Mapping | pd.Series):
        return given
    labelled = {str(label).casefold(): value for label, value in given.items()}
    # A student's own labels may be spelt freely, but a wider table must have the very names.
    likeness = 0.6 if len(labelled) == len(names) else 1
    nearest = [get_close_matches(name.casefold(), labelled, 1, likeness) for name in names]
    labels = [found[0] for found in nearest if found]
    if len(set(labels)) < len(names):
        return given
    return [labelled[label] for label in labels]


def held_in(given: Any, path: str) -> Any:
    """What a result or table holds under a path such as "rss_view.interval", or its later part."""
    for name in path.split("."):
        if isinstance(given, pd.DataFrame | pd.Series | Mapping):
            given = given.get(name, given)
        elif isinstance(given, Shown) or hasattr(given, "pvalue"):
            if name == "p" and not isinstance(given, HypothesisTest):
                name = "pvalue"  # scipy's spelling. The p of a fit counts its coefficients.
            given = getattr(given, name, given)
    return given


def unpack(given: Any, path: str = "", percent: bool = False) -> list[Any]:
    """Everything in an answer as one flat list, however it was wrapped."""
    given = held_in(given, path)
    if given is ...:
        raise Unclear(PART_BLANK)
    if given is None:
        raise Unclear("That holds None, which is what print() gives back. Pass the number itself.")
    if isinstance(given, str):
        return numbers_in_text(given, 1, percent)
    if isinstance(given, set | frozenset) and len(given) > 1:
        raise Unclear("Curly brackets make a set, which has no order. Use square brackets.")
    if isinstance(given, Mapping):
        given = given.values()
    elif isinstance(given, np.ndarray | pd.DataFrame | pd.Series | pd.Index):
        given = np.asarray(given).ravel().tolist()
    if isinstance(given, list | tuple | range | set | frozenset | ValuesView | Iterator):
        return [item for part in islice(given, MOST_ITEMS) for item in unpack(part, path, percent)]
    if isinstance(given, Shown):
        raise Unclear(_which_part(given, path))
    return [given]


def _which_part(result: Shown, path: str) -> str:
    names = [name for name in getattr(result, "__dataclass_fields__", ()) if name[0] != "_"]
    names = [name for name in names if isinstance(getattr(result, name), float | tuple)]
    if hasattr(result, "coef"):
        return "That is a whole fit. Take what the question asks for from it, such as .coef."
    if path or not names:
        return "That result does not hold the number asked for. Check which function you called."
    return f"That is a whole result. Pick out what is needed, from .{', .'.join(names)}."
