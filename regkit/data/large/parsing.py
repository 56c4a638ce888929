"""Have pandas parse a block, and keep the text of every cell that is not a plain number."""

import io
from collections import Counter
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from regkit.data.cells import LONGEST_NUMBER, MISSING_IN_TEXT, is_missing, readings
from regkit.data.column_types import Column
from regkit.data.large.blocks import Block, require
from regkit.data.options import Options
from regkit.data.row_names import MOST_DIGITS, is_plain_label

# Before 3.1, pandas could miss the last digit of a long number unless asked not to.
ROUNDS_EXACTLY = tuple(map(int, pd.__version__.split(".")[:2])) >= (3, 1)
EXACT: dict[str, Any] = {} if ROUNDS_EXACTLY else {"float_precision": "round_trip"}
NOWHERE = np.array([], dtype=np.int32)


class Kind(Enum):
    TEXT = auto()
    LEVELS = auto()  # text that repeats
    LABELS = auto()  # whole numbers with no heading, which may name the rows
    NUMBERS = auto()  # whose decimal mark the first rows have proved
    NUMBERS_IN_DOUBT = auto()


WORDS = (Kind.TEXT, Kind.LEVELS)


class Piece(NamedTuple):
    """Some rows of one column. With no values, it has the text of every row."""

    values: np.ndarray | None
    kept: np.ndarray  # the positions of the texts
    texts: np.ndarray

    @classmethod
    def of_texts(cls, texts: np.ndarray) -> "Piece":
        return cls(None, NOWHERE, texts)

    def coded(self) -> "Piece":
        """For levels: each text once, and for each row the position of its text."""
        codes, texts = pd.factorize(self.texts)
        return Piece(codes.astype(np.int32), NOWHERE, texts)

    def rows_with_text(self) -> np.ndarray:
        return np.arange(len(self.texts), dtype=np.int32) if self.values is None else self.kept


@dataclass
class Plan:
    """What the ends of the file suggest about its columns. A wrong guess costs only time."""

    kinds: list[Kind]
    mark: str
    gaps: list[str]
    gap_codes: list[float]


def plan_columns(names: list[str], cells: np.ndarray, options: Options) -> Plan:
    sample = cells[::5]
    numbered = np.arange(len(sample))
    columns = [Column(name, sample[:, j], numbered, options) for j, name in enumerate(names)]
    proved = Counter(mark for column in columns for mark in column.marks)
    mark = max(sorted(proved), key=proved.__getitem__, default=options.decimal or _likely(cells))
    kinds = [_kind(column, cells[:, j], mark) for j, column in enumerate(columns)]
    gaps = MISSING_IN_TEXT | set(filter(is_missing, pd.unique(cells.ravel())))
    codes = options.missing_numbers
    for text in options.missing:
        numbers = [number for number in readings(text)[:2] if number is not None]
        codes += numbers
        if not numbers and not any(map(str.isdigit, text)):
            gaps.add(text)
    return Plan(kinds, mark, sorted(gaps), codes)


def _likely(cells: np.ndarray) -> str:
    """The mark in numbers such as 1,234, which prove nothing."""
    numbers = (cell for cell in cells[-20:].ravel() if "," in cell and readings(cell)[1])
    return "," if any(numbers) else "."


def _kind(column: Column, cells: np.ndarray, mark: str) -> Kind:
    if not column.name:
        return Kind.LABELS if all(map(is_plain_label, cells)) else Kind.TEXT
    has_words = column.present.any() and not column.mostly(column.is_number)
    if has_words or column.name in column.options.text:
        return Kind.LEVELS if len(set(cells)) < 0.97 * len(cells) else Kind.TEXT
    settled = column.marks == {mark} and column.options.decimal in (None, mark)
    return Kind.NUMBERS if settled else Kind.NUMBERS_IN_DOUBT


def parse(block: Block, plan: Plan) -> list[Piece]:
    columns = range(len(plan.kinds))
    table = pd.read_csv(
        io.BytesIO(block.content),
        sep=chr(block.separator),
        decimal=plan.mark,
        header=None,
        names=columns,
        dtype={j: object for j in columns if plan.kinds[j] in WORDS},
        na_values={j: plan.gaps for j in columns if plan.kinds[j] not in WORDS},
        keep_default_na=False,
        skipinitialspace=True,
        skip_blank_lines=False,
        low_memory=False,
        **EXACT,
    )
    require(len(table) == len(block.lines))
    return [_piece(block, j, table[j], plan) for j in columns]


def _piece(block: Block, j: int, parsed: pd.Series, plan: Plan) -> Piece:
    kind, values = plan.kinds[j], parsed.to_numpy()
    if kind in WORDS:
        return Piece.of_texts(values)
    if kind is Kind.LABELS and values.dtype == np.int64 and _are_plain_labels(block, j, values):
        return Piece(values, NOWHERE, np.array([], dtype=object))
    if kind is Kind.LABELS or values.dtype not in (np.int64, np.float64):
        return Piece.of_texts(block.texts(np.arange(len(values)), j))
    in_doubt = kind is Kind.NUMBERS_IN_DOUBT and values.dtype == np.float64
    values = values.astype(float)
    odd = ~np.isfinite(values)
    if plan.gap_codes:
        odd |= np.isin(values, plan.gap_codes)
    if block.longest_row > LONGEST_NUMBER:
        odd |= block.ends[:, j] - block.starts[:, j] > LONGEST_NUMBER
    values[odd] = np.nan
    keep = odd.copy()
    if not odd.all():
        # The rules for a column ask for its range, and for the first cell of each kind.
        finders = (np.nanargmin, np.nanargmax) if odd.any() else (np.argmin, np.argmax)
        keep[[find(values) for find in finders]] = True
        for cells in [values != 0, *(_by_mark(block, j, ord(plan.mark)) if in_doubt else [])]:
            keep[np.argmax(cells & ~odd)] = True
    kept = np.flatnonzero(keep).astype(np.int32)
    return Piece(values, kept, block.texts(kept, j))


def _are_plain_labels(block: Block, j: int, values: np.ndarray) -> bool:
    """Whether each cell is just its number's digits: no sign, space or leading zero."""
    if values.min() < 0 or values.max() >= 10**MOST_DIGITS:
        return False
    digits = 1 + np.searchsorted(10 ** np.arange(1, MOST_DIGITS, dtype=np.int64), values, "right")
    starts, ends = block.starts[:, j], block.ends[:, j]
    quotes = 2 * (block.bytes.take(starts) == ord('"'))
    return bool((ends - starts - quotes == digits).all())


def _by_mark(block: Block, j: int, mark: int) -> list[np.ndarray]:
    """Which numbers are like 1.234, and could be thousands; and which prove their mark."""
    if mark not in block.content:
        return []
    codes = block.bytes
    starts, ends = block.trimmed(j)
    first = codes.take(starts)
    starts = starts + ((first == ord("-")) | (first == ord("+")))
    length = ends - starts
    marked = np.zeros(len(starts), dtype=bool)
    for offset in range(min(int(length.max()), LONGEST_NUMBER)):
        marked |= (codes.take(starts + offset, mode="clip") == mark) & (offset < length)
    if not marked.any():
        return []
    unclear = (length >= 5) & (length <= 7) & (codes.take(starts) != ord("0"))
    unclear &= codes.take(ends - 4, mode="clip") == mark
    for back in (2, 3):  # and not 1.2e5
        unclear &= codes.take(ends - back, mode="clip") <= ord("9")
    return [unclear, marked & ~unclear]
