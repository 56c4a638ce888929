"""Decide whether a column of text holds numbers, dates or levels, and refuse to guess."""

import re
import unicodedata
import warnings
from collections import defaultdict
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from regkit.data.cells import (
    DATE,
    DAY_OR_MONTH_FIRST,
    MISSING_IN_TEXT,
    NEVER_IN_A_NUMBER,
    all_tidy,
    are_present,
    each,
    readings,
    start_like_values,
)
from regkit.data.options import Options
from regkit.data.zones import without_zones
from regkit.errors import RegkitError, listing

PLAIN = re.compile(r"[-+]?[0-9]+(?:\.[0-9]{1,2}|\.[0-9]{4,}|)(?:[eE][-+]?[0-9]+)?")
DATE_NAME = re.compile(r"(?<![a-z])date(?![a-z])", re.IGNORECASE)
WITH_UNIT = re.compile(r"[-<>~]?\d[\d.,]* ?[^\d\s.,]{1,6}")
TRUTHS = {"true", "false"}
EXACT_BELOW = 2**53  # a float holds every whole number up to here
BATCH = 100_000  # texts that are tested before asking whether the rest could matter
LONGEST_HINT = 200  # letters; more strays than that are not ways of writing no value


def gap_code_notes(name: str, values: np.ndarray, options: Options) -> list[str]:
    lowest = np.fmin.reduce(values, initial=0)
    if lowest not in (-99, -999, -9999):
        return []
    hint = options.adding("missing", [f"{lowest:g}"])
    return [f"{name} holds {lowest:g}. If that means no value, give {hint}."]


def whole_if_possible(values: np.ndarray) -> np.ndarray:
    largest = max(values.max(initial=0), -values.min(initial=0))
    if not largest < EXACT_BELOW:  # or there is a gap
        return values
    whole = values.astype(np.int64)
    return whole if (whole == values).all() else values


def _spellings(levels: np.ndarray) -> list[str]:
    """Each without capitals or a last full stop. Tidy texts hold no newline to confuse this."""
    folded = unicodedata.normalize("NFKC", "\n".join(levels)).casefold().split("\n")
    return [text.rstrip(".") or level for text, level in zip(folded, levels, strict=True)]


class Column:
    """The work is done once for each distinct text, and `codes` spreads it over the rows."""

    def __init__(self, name: str, cells: np.ndarray, rows: np.ndarray, options: Options) -> None:
        self.name = name
        self.rows = rows
        self.options = options
        self.notes: list[str] = []
        self.codes, texts = pd.factorize(cells)
        texts = map(str, texts) if cells.dtype.kind == "i" else np.asarray(texts)
        self.texts = np.fromiter(map(str.strip, texts), dtype=object)
        if missing := {text.strip() for text in options.missing}:
            self.texts[each(missing.__contains__, self.texts)] = ""
        self.present = are_present(self.texts)
        self.counts = np.bincount(self.codes)

    @cached_property
    def _may_be_value(self) -> np.ndarray:
        """Which texts are worth a closer look."""
        return start_like_values(self.texts)

    def _those(
        self, test: Callable[[str], object], texts: np.ndarray, enough: Callable[[np.ndarray], bool]
    ) -> np.ndarray:
        """Which texts are values of some form; or none, once too few are left to be `enough`."""
        found = self._may_be_value.copy()
        candidates = np.flatnonzero(found)
        for start in range(0, len(candidates), BATCH):
            if not enough(found):
                return np.zeros_like(found)
            batch = candidates[start : start + BATCH]
            found[batch] = each(test, texts[batch])
        return found

    @cached_property
    def _read(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Each text's value if the mark is a point, its value if a comma, and its sign."""
        point, comma = np.full((2, len(self.texts)), np.nan)
        signs = np.full(len(self.texts), "", dtype=object)
        maybe = self._those(lambda t: not NEVER_IN_A_NUMBER.search(t), self.texts, self.mostly)
        at = np.flatnonzero(maybe)
        plain = each(PLAIN.fullmatch, self.texts[at])
        point[at[plain]] = list(map(float, self.texts[at[plain]]))
        whole = at[plain][each(lambda text: "." not in text, self.texts[at[plain]])]
        comma[whole] = point[whole]
        for i in at[~plain]:
            point[i], comma[i], signs[i] = readings(self.texts[i])
        return point, comma, signs

    @cached_property
    def is_number(self) -> np.ndarray:
        return ~np.isnan(self._read[0]) | ~np.isnan(self._read[1])

    def mostly(self, which: np.ndarray) -> bool:
        """Whether half the cells are of some kind, or half of many distinct values."""
        by_cell = self.counts @ which * 2 >= max(self.counts @ self.present, 1)
        return bool(by_cell or which.sum() * 2 >= max(self.present.sum(), 10))

    def example(self, which: np.ndarray) -> str:
        at = int(np.argmax(which[self.codes]))
        return f'"{self.texts[self.codes[at]][:40]}" in row {self.rows[at]}'

    def refusal(self, problem: str, remedy: str) -> RegkitError:
        return RegkitError(f"Column {self.name} {problem}. {remedy}.")

    @property
    def as_text(self) -> str:
        return f"to keep the column as written, give {self.options.adding('text', [self.name])}"

    @cached_property
    def marks(self) -> set[str]:
        """The decimal marks that some cell of a numeric column proves."""
        point, comma = np.isnan(self._read[0]), np.isnan(self._read[1])
        proved = {"." * bool((comma & ~point).any()), "," * bool((point & ~comma).any())}
        return proved - {""} if self.mostly(self.is_number) else set()

    def convert(self, usual: str | None) -> Any:
        if self.name in self.options.text:
            return self._verbatim()
        if self.mostly(self.is_number):
            return self._numbers(self.options.decimal, usual)
        is_date = self._those(DATE.fullmatch, self.texts, self.mostly)
        if self.mostly(is_date):
            return self._dates(is_date, self.options.dayfirst)
        return self._levels()

    def _refuse_strays(self, good: np.ndarray, kind: str) -> None:
        if (strays := self.present & ~good).any():
            remedy = "Correct that cell; or, "
            spellings = list(dict.fromkeys(self.texts[strays]))
            if len(repr(spellings)) <= LONGEST_HINT:
                meaning = "it means" if len(spellings) == 1 else "these mean"
                hint = self.options.adding("missing", spellings)
                remedy += f"if {meaning} no value, give {hint}; or, "
            raise self.refusal(
                f"holds {kind}, but has {self.example(strays)}", remedy + self.as_text
            )
        if spellings := sorted(set(self.texts[~self.present]) - {""}):
            self.notes.append(f"In {self.name}, {listing(spellings)} means missing.")

    def _numbers(self, decimal: str | None, usual: str | None) -> np.ndarray:
        self._refuse_strays(self.is_number, "numbers")
        point, comma, signs = self._read
        unclear = ~np.isnan(point) & ~np.isnan(comma) & (point != comma)
        if len(self.marks) == 1 and not unclear.any():
            decimal = None  # the option settles doubts, and this column has none
        mark = decimal or max(
            sorted(self.marks),
            key=lambda m: np.isfinite(point if m == "." else comma).sum(),
            default=None,
        )
        if mark is None and unclear.any():
            has_comma = any("," in text for text in self.texts[unclear])
            if usual is None or (usual == "plain" and has_comma):
                problem = f"has {self.example(unclear)}, which could be a decimal or thousands"
                raise self.refusal(problem, 'Give the decimal mark: decimal="," or decimal="."')
            mark = "." if usual == "plain" else usual
            if has_comma or mark == ",":
                value = (comma if mark == "," else point)[self.codes][unclear[self.codes]][0]
                self.notes.append(
                    f"In {self.name}, {self.example(unclear)} is read as {value:g}, "
                    "to match the other columns."
                )
        values = comma if mark == "," else point
        if (misfits := self.present & ~np.isfinite(values)).any():
            problem = f"has {self.example(misfits)}, which is not a number like the others"
            raise self.refusal(problem, f"Write the whole column one way; or, {self.as_text}")
        values = np.where(np.isin(values, self.options.missing_numbers), np.nan, values)
        self._check_signs(signs, ~np.isnan(values) & (values != 0))
        if "," in self.marks:
            self.notes.append(f"{self.name} has decimal commas.")
        self.notes += gap_code_notes(self.name, values, self.options)
        largest = np.nan_to_num(values).argmax()
        if values[largest] >= EXACT_BELOW and self.texts[largest].isdigit():
            self.notes.append(
                f"{self.name} has numbers too long to be held exactly, so two may be read as one. "
                f"If they are IDs, give {self.options.adding('text', [self.name])}."
            )
        if DATE_NAME.search(self.name) and ((values > 20_000) & (values < 60_000)).all():
            self.notes.append(
                f"{self.name} is read as numbers, but may be a spreadsheet's dates, in days since "
                "1900. If so, format those cells as dates, and save again."
            )
        return whole_if_possible(values)[self.codes]

    def _check_signs(self, signs: np.ndarray, counts: np.ndarray) -> None:
        found = sorted(set(signs[counts]))
        if len(set(found) - {""}) > 1 or ("%" in found and "" in found):
            first, second = (self.example(counts & (signs == sign)) for sign in found[-2:])
            raise self.refusal(
                f"mixes units: {first} and {second}",
                f"Write the whole column in one; or, {self.as_text}",
            )
        if found and found[-1]:
            self.notes.append(
                f"In {self.name} the {found[-1]} sign is dropped, and the number kept as written."
            )

    def _dates(self, is_date: np.ndarray, dayfirst: bool | None) -> Any:
        self._refuse_strays(is_date, "dates")
        texts, parts = self.texts.copy(), [DAY_OR_MONTH_FIRST.fullmatch(t) for t in self.texts]
        first, second = (np.array([int(p[i]) if p else 0 for p in parts]) for i in (1, 3))
        if dayfirst is None and first.any():
            dotted = all(part[2] == "." for part in parts if part)
            if max(first.max(), second.max()) <= 12 and not dotted and (first != second).any():
                problem = (
                    f"has {self.example(first != second)}, "
                    "where the day or the month could be first"
                )
                raise self.refusal(problem, "Give dayfirst=True or dayfirst=False")
            dayfirst = bool(first.max() > 12 or second.max() <= 12)
            self.notes.append(f"{self.name} has the {'day' if dayfirst else 'month'} first.")
        for i, part in enumerate(parts):
            if part:
                day, month = (part[1], part[3]) if dayfirst else (part[3], part[1])
                year = (
                    part[4]
                    if len(part[4]) == 4
                    else ("19" if int(part[4]) > 68 else "20") + part[4]
                )
                texts[i] = f"{year}-{month:0>2}-{day:0>2}{texts[i][part.end(4) :]}"
        if any(part and len(part[4]) == 2 for part in parts):
            self.notes.append(f"In {self.name}, two-digit years are taken to be 1969 to 2068.")
        clocks, shifts, note = without_zones(np.where(is_date, texts, ""))
        if note:
            self.notes.append(f"In {self.name}, {note}.")
        with warnings.catch_warnings(action="ignore"):
            dates = pd.to_datetime(clocks, errors="coerce", format="mixed", utc=True)
        if (impossible := is_date & dates.isna()).any():
            problem = f"has {self.example(impossible)}, which is not a date like the others"
            raise self.refusal(problem, f"Correct that cell; or, {self.as_text}")
        return (dates.tz_localize(None) - shifts).take(self.codes)

    def _levels(self) -> Any:
        texts = all_tidy(self.texts)
        # Among codes such as EU and US, NA is more likely a place than a gap.
        codes = (
            all(re.fullmatch(r"[A-Z]{2}|", text) for text in texts)
            and len(set(texts) - {"NA", ""}) > 1
        )
        absent = ~(self.present if texts is self.texts else are_present(texts))
        absent[absent] = each(({""} if codes else MISSING_IN_TEXT).__contains__, texts[absent])
        if (gaps := set(texts[absent]) - {""}) or (codes and "NA" in texts):
            meaning = f"{listing(sorted(gaps))} means missing; {self.as_text}"
            if codes:
                hint = self.options.adding("missing", ["NA"])
                meaning = f"NA is a level; if it means no value, give {hint}"
            self.notes.append(f"In {self.name}, {meaning}.")
        levels = texts[~absent]
        if (
            all(level.casefold() in TRUTHS for level in levels)
            and set(map(str.casefold, levels)) == TRUTHS
        ):
            flags = [
                None if gap else text.casefold() == "true"
                for text, gap in zip(texts, absent, strict=True)
            ]
            return pd.array(flags, dtype="boolean")[self.codes]
        self._refuse_units(texts, levels)
        self._refuse_twins(texts, levels)
        return pd.Series(np.where(absent, None, texts)).array.take(self.codes)  # type: ignore[call-overload]

    def _refuse_units(self, texts: np.ndarray, levels: np.ndarray) -> None:
        def nearly_all(which: np.ndarray) -> bool:
            return bool(which.sum() >= 0.9 * len(levels))

        with_unit = self._those(WITH_UNIT.fullmatch, texts, nearly_all)
        if nearly_all(with_unit) and len(set(levels)) > 8:
            problem = f"holds numbers with units, such as {self.example(with_unit)}"
            raise self.refusal(problem, f"Move the unit to the header; or, {self.as_text}")

    def _refuse_twins(self, texts: np.ndarray, levels: np.ndarray) -> None:
        """Levels that differ only in capitals or a full stop, unless nearly every row differs."""
        joined = "".join(levels)
        one_case = joined == joined.lower() or joined == joined.upper()
        if one_case and joined.isascii() and "." not in joined:
            return
        keys = _spellings(levels)
        kinds = len(set(keys))
        if kinds == len(levels) or kinds >= 0.8 * len(self.codes):
            return
        spellings = defaultdict(list)
        for level, key in sorted(set(zip(levels, keys, strict=True))):
            spellings[key].append(level)
        if twins := next((same for same in spellings.values() if len(same) > 1), None):
            problem = f"has {self.example(texts == twins[0])} and {self.example(texts == twins[1])}"
            raise self.refusal(problem, f"Spell them one way; or, {self.as_text}")

    def _verbatim(self) -> pd.Categorical:
        return pd.Categorical(np.where(self.texts == "", None, self.texts)[self.codes])  # type: ignore[call-overload]
