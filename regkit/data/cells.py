"""What one cell's text can mean."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from functools import lru_cache
from string import ascii_lowercase

import numpy as np
import pandas as pd

MISSING = {"", "na", "n/a", "n.a.", "n.a", "<na>", "nan", "-nan", "n/d", "nd", "\\n"}
MISSING |= {"null", "none", "nil", "missing", "unknown", "not available"}
MISSING |= {"#n/a", "#na", "#div/0!", "#value!", "#num!", "#ref!", "#null!"}
MISSING |= {mark * count for mark in ".…-–—−?*:_/" for count in range(1, 21)}
MISSING |= {"n.d.", "n.d", "(na)", "(n/a)", "(x)", "(d)", "(s)", "[x]", "[c]", "[z]"}  # withheld
MISSING |= {f": {flag}" for flag in "bcdemnpuz"}  # Eurostat's gap, with its reason
MISSING |= {f".{letter}" for letter in ascii_lowercase}  # Stata's and SAS's kinds of gap
# The few of those that are no level either.
MISSING_IN_TEXT = {"", "NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NULL", "null"}

LONGEST_NUMBER = 60  # characters
SIGN = r"(?:[A-Z]{0,2}[$€£¥₹₩₽%]|USD|EUR|GBP|CHF|kr\.?|zł)"
DECORATED = re.compile(rf"(?P<before>[-+]?) ?(?P<a>{SIGN})? ?(?P<digits>.*?) ?(?P<b>{SIGN})?")
LOOKALIKES = str.maketrans("−–‐‑\u00a0\u202f\u2009’", "----   '")
LOOKALIKES |= str.maketrans("０１２３４５６７８９．，－＋％", "0123456789.,-+%")  # full width


def _number_pattern(point: str, comma: str) -> re.Pattern[str]:
    thousands = rf"[1-9]\d{{0,2}}(?:[{comma} ']\d{{3}})+"
    lakhs = rf"[1-9]\d?(?:[{comma}]\d\d)+[{comma}]\d{{3}}"
    digits = rf"(?:{thousands}|{lakhs}|\d+)(?:[{point}]\d*)?|[{point}]\d+"
    return re.compile(rf"[-+]?(?:{digits})(?:[eE][-+]?\d+)?")


PATTERNS = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}
USUAL_NUMBER = re.compile(r"-?[0-9]{1,25}(?:(?P<mark>[.,])[0-9]{1,25})?")
THOUSANDS = re.compile(r"-?[1-9][0-9]{0,2}[.,][0-9]{3}")
STRIPPERS = {".": str.maketrans("", "", ", '"), ",": str.maketrans(",", ".", ". '")}

CLOCK = r"(?:(?:,? +|T| at )\d{1,2}:\d\d.{0,60})?"
WEEKDAYS = "mon|tue|wed|thu|fri|sat|sun"
WEEKDAY = rf"(?:(?:{WEEKDAYS})[a-z]{{0,6}},? )?"
DAY_OR_MONTH_FIRST = re.compile(rf"(\d{{1,2}})([./-])(\d{{1,2}})[./-](\d{{4}}|\d\d){CLOCK}")
MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}\.?"
DATE = re.compile(
    rf"[12]\d{{3}}([./-])\d\d?\1\d\d?{CLOCK}|[12]\d{{3}}-(?:0\d|1[012])"
    rf"|{DAY_OR_MONTH_FIRST.pattern}"
    rf"|{WEEKDAY}\d\d?[ -]{MONTH}[ -]\d{{2,4}}{CLOCK}"
    rf"|{WEEKDAY}{MONTH}(?: \d\d?,?)?[ -]\d{{4}}{CLOCK}",
    re.IGNORECASE,
)
# Sieves, which spare a million distinct names or times the slow tests above.
VALUE_START = re.compile(rf"[^A-Za-z]|{SIGN}|[A-Z]+％|(?i:{WEEKDAYS}|{MONTH})")
NEVER_IN_A_NUMBER = re.compile(r"[:/_a-df-jl-qs-y]|\d-\d")
# A # starts a comment, unless it starts a rank, a colour or a spreadsheet's error.
COMMENT = re.compile(r"""\s*(?:"?\#(?!(?:\d+|[0-9a-fA-F]{6}|N/A|[A-Z/0]+!)(?:["\s,;|]|$))|//)""")


def each(test: Callable[[str], object], texts: Iterable[str]) -> np.ndarray:
    """Which texts pass a test."""
    return np.fromiter(map(bool, map(test, texts)), dtype=bool)


def start_like_values(texts: np.ndarray) -> np.ndarray:
    """Which texts could be a number or a date, going by their first three characters."""
    starts = texts.astype("U3")
    as_one_number = starts.view(np.uint32).reshape(-1, 3) @ [2**42, 2**21, 1]  # 21 bits a letter
    codes, distinct = pd.factorize(as_one_number)
    examples = np.empty(len(distinct), dtype="U3")
    examples[codes] = starts
    return each(VALUE_START.match, examples.tolist())[codes]


def tidy(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", text).replace("\u200b", "").split())


def all_tidy(texts: np.ndarray) -> np.ndarray:
    """Most columns need no tidying, which one look at all their text can show."""
    joined = "|".join(texts)
    if joined.isprintable() and "  " not in joined and unicodedata.is_normalized("NFC", joined):
        return texts
    return np.array(list(map(tidy, texts)), dtype=object)


def is_comment(text: str) -> bool:
    return bool(COMMENT.match(text))


def is_missing(text: str) -> bool:
    return text.strip().casefold() in MISSING


def are_present(texts: np.ndarray) -> np.ndarray:
    """Which stripped texts are not a way of writing no value. A long one needs no look."""
    present = np.fromiter(map(len, texts), dtype=int) > max(map(len, MISSING))
    present[~present] = ~each(MISSING.__contains__, map(str.casefold, texts[~present]))
    return present


def readings(text: str) -> tuple[float | None, float | None, str]:
    """The number if the decimal mark is a point, the number if it is a comma, and any % or
    currency sign. 1,234 has both readings; 1,5 has one; a word has none."""
    if usual := USUAL_NUMBER.fullmatch(text):  # a short cut, past signs and brackets
        value = float(text.replace(",", "."))
        if not usual["mark"]:
            return value, value, ""
        other = float(text.replace(usual["mark"], "")) if THOUSANDS.fullmatch(text) else None
        return (value, other, "") if usual["mark"] == "." else (other, value, "")
    text = text.translate(LOOKALIKES).strip()
    if len(text) > LONGEST_NUMBER:
        return None, None, ""
    if text.startswith("(") and text.endswith(")"):  # an accountant's negative
        text = "-" + text[1:-1]
    parts = DECORATED.fullmatch(text)
    if parts is None:
        return None, None, ""
    digits = parts["before"] + parts["digits"]
    point, comma = (
        float(digits.translate(STRIPPERS[mark])) if PATTERNS[mark].fullmatch(digits) else None
        for mark in ".,"
    )
    return point, comma, parts["a"] or parts["b"] or ""


@lru_cache(maxsize=8192)  # each stage asks again about the first rows
def looks_numeric(text: str) -> bool:
    return readings(text)[:2] != (None, None) or bool(DATE.fullmatch(text.strip()))


def is_word(text: str) -> bool:
    """Text that is no number, date or gap, nor a number with a unit or a limit, as in <5kg."""
    text = text.strip()
    if is_missing(text) or looks_numeric(text):
        return False
    return not re.fullmatch(r"[<>~]? ?\d[\d.,]* ?\w{0,2}", text)
