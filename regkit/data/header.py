"""Which row names the columns, and which rows under it only describe them."""

import re
from collections import Counter
from itertools import pairwise

import numpy as np

from regkit.data.cells import DATE, is_missing, is_word, looks_numeric, readings
from regkit.errors import RegkitError, listing

Sample = list[tuple[int, list[str]]]  # a table's first rows, each with its number

YEAR = re.compile(r"(1[89]|2[01])\d\d")
LIMITS = ("<", ">", "~")  # as in <5
UNIT = re.compile(
    r"[(\[].*[)\]]|[%$€£°].{0,4}|\S{1,6}/\S{1,6}|(?:[kcmµμn]?[mgls]|ft|in)\^?[23²³]?"
    r"|(?:lb|oz|mi|ha|h|hr|min|sec|day|week|month|year|yr|hour|minute|second|unit|count|dollar"
    r"|euro|gram|tonne|metre|meter|degree)s?|percent|pp[mb]|mph|mpg|psi|mmHg|[khm]?Pa|[km]?Wh?"
    r"|k?cal|deg ?[CF]|[CFKNVJ]|1?,?000s|Hz|USD|EUR|GBP",
    re.IGNORECASE,
)


def usual_width(sample: Sample) -> int:
    """The commonest length among rows with numbers, which a long title cannot outvote."""
    rows = [row for _, row in reversed(sample)]
    with_numbers = [row for row in rows if len(row) > 1 and any(map(looks_numeric, row))]
    return Counter(map(len, with_numbers if len(with_numbers) > 2 else rows)).most_common(1)[0][0]


def _columns(sample: Sample, width: int) -> list[list[str]]:
    """The cells of each column that hold a value, from rows low enough to be data."""
    full = [row for _, row in sample if len(row) == width]
    body = full[len(full) // 3 :]
    body = [row for row in body if any(map(looks_numeric, row))] or body
    return [[c for c in column if not is_missing(c)] for column in zip(*body, strict=True)]


def _numeric(columns: list[list[str]]) -> list[int]:
    return [j for j, cells in enumerate(columns) if sum(map(looks_numeric, cells)) * 2 > len(cells)]


def guess_header(sample: Sample, width: int) -> tuple[int | None, int]:
    """The header's row number, if there is one, and where the data start.

    A header is a well-filled row with words in columns that otherwise hold numbers.
    """
    columns = _columns(sample, width)
    numeric = _numeric(columns)
    in_use = sum(map(bool, columns))
    candidates: list[tuple[int, bool, int]] = []
    first_data = None
    for at, (number, row) in enumerate(sample):
        filled = sum(bool(cell.strip()) for cell in row)
        lone = filled < 2 and bool(row[0].strip()) and in_use > 1
        # Such as "Last updated, 2024-06-28", with a blank row under it.
        dated = filled == 2 < in_use and DATE.fullmatch(row[1].strip()) and is_word(row[0])
        set_apart = at + 1 < len(sample) and sample[at + 1][0] > number + 1
        if lone or len(row) < width - 1 or (dated and set_apart):
            continue
        cells = [([""] * (width - len(row)) + row)[j].strip() for j in numeric]
        words = [cell for cell in cells if is_word(cell)]
        limited = len(cells) == 1 and not words and cells[0].startswith(LIMITS)
        # Names such as 10mg and 20mg, or 2019Q1. One alone could be a value, unless it is on top.
        enough = len(cells) > 1 or not (candidates or first_data or limited)
        if enough and not any(is_missing(c) or looks_numeric(c) for c in cells):
            words = cells
        if words or not numeric:
            fits = len(row) <= width or not "".join(row[width:]).strip()
            candidates.append((min(filled, in_use) * fits, len(words) == len(numeric), -number))
            if not numeric:
                break
        elif (limited or any(map(looks_numeric, cells))) and (candidates or filled * 2 > in_use):
            first_data = first_data or number
            if candidates and max(candidates)[0] >= in_use - 1 or number > first_data + 3:
                break
    heading = -max(candidates)[2] if candidates else None
    if heading and first_data and first_data < heading and not max(candidates)[1]:
        heading = None  # a stray word in the data, not a header
    return heading, heading + 1 if heading else first_data or sample[0][0]


def header_of_numbers(sample: Sample, width: int, heading: int | None, first: int) -> int | None:
    """The row of a header such as Country,2019,2020, which at first sight is data."""
    rows = [(n, row) for n, row in sample if n >= first and len(row) >= width - 1]
    numeric = _numeric(_columns(rows, width))
    rows = [(n, [""] * (width - len(row)) + row) for n, row in rows]
    at = next((i for i, (_, row) in enumerate(rows[:9]) if _all_numbers(row, numeric)), None)
    if at is None or at == len(rows) - 1:
        return None
    number, top = rows[at]
    if heading is not None:
        names = dict(sample)[heading]
        named = all(cell.strip() for cell in names[1:]) and len(names) >= width - 1
        # Words right above are the header, unless they are only a title.
        if named and (number == heading + 1 or at > 0 or not is_run_of_years(top)):
            return None
    later = [row for _, row in rows[at + 1 :]]
    cells = [top[j].strip() for j in numeric]
    below = [[row[j].strip() for row in later if looks_numeric(row[j])] for j in numeric]
    apart = [_stands_apart(cell, column) for cell, column in zip(cells, below, strict=True)]
    if all(DATE.fullmatch(cell) for cell in cells):
        return number if all(apart) else None
    steps = np.diff([_value(cell) for cell in cells])
    if all(YEAR.fullmatch(cell) for cell in cells) and ((steps > 0).all() or (steps < 0).all()):
        years_below = all(YEAR.fullmatch(cell) for column in below for cell in column)
        only_run = is_run_of_years(top) and not any(map(is_run_of_years, later))
        if not years_below and (all(apart) or only_run):
            return number
        in_doubt = only_run or not years_below
    elif heading is None and len(cells) > 1 and (steps > 0).all() and len(later) > 2:
        labelled = len(numeric) < width
        even = len(cells) > 2 and np.allclose(steps, steps[0])
        in_doubt = (
            (labelled and all(apart))
            or (even and sum(apart) * 2 > len(apart))
            or _numbers_the_columns(cells, below)
            or _heads_levels(top[0], [row[0] for row in later])
        )
    else:
        in_doubt = False
    if in_doubt:
        raise RegkitError(
            f"Row {number} ({listing(map(str.strip, top), most=4)}) could name the columns, or "
            f"could be data. Give header={number} or header=False."
        )
    return None


def is_run_of_years(row: list[str]) -> bool:
    """Whether a row's numbers are all years, in equal steps of 1, 5 or 10."""
    cells = [cell.strip() for cell in row if looks_numeric(cell)]
    if not all(YEAR.fullmatch(cell) for cell in cells):
        return False
    return {int(b) - int(a) for a, b in pairwise(cells)} in ({1}, {-1}, {5}, {10})


def _all_numbers(row: list[str], numeric: list[int]) -> bool:
    return bool(numeric) and all(looks_numeric(row[j]) for j in numeric)


def _value(cell: str) -> float:
    point, comma, _ = readings(cell)
    return next((value for value in (point, comma) if value is not None), np.nan)


def _stands_apart(cell: str, column: list[str]) -> bool:
    """Whether a cell is unlike those below: a date, a whole number among decimals, or far off."""
    values = np.array([_value(other) for other in column])
    values = values[np.isfinite(values)]
    if not len(values) or DATE.fullmatch(cell):
        return len(values) == len(column)
    if cell.isdecimal() and not any(other.strip().lstrip("-").isdecimal() for other in column):
        return True
    low, high = float(values.min()), float(values.max())
    reach = max(high - low, abs(high) / 2)
    return not low - reach <= _value(cell) <= high + reach


def _numbers_the_columns(cells: list[str], below: list[list[str]]) -> bool:
    """Whether a row is 0, 1, 2, as pandas writes for columns with no names, over measurements."""
    counting = [str(j) for j in range(len(cells) + 1)]
    if cells not in (counting[:-1], counting[1:]):
        return False
    return all(any(not cell.lstrip("-").isdecimal() for cell in column) for column in below)


def _heads_levels(cell: str, column: list[str]) -> bool:
    """Whether a word stands once above a column in which every other level comes often."""
    counts = Counter(column)
    return is_word(cell) and cell not in counts and min(counts.values()) > 2


def describing_rows(sample: Sample, width: int, missing: list[str]) -> list[int]:
    """The rows straight under the header that hold units or a survey's questions."""
    for at, (_, row) in enumerate(sample[:3]):
        if any(cell.lstrip().startswith('{"ImportId"') for cell in row):  # from Qualtrics
            return [number for number, _ in sample[: at + 1]]
    numeric = _numeric(_columns(sample, width))
    found = []
    for at, (number, row) in enumerate(sample[:3]):
        cells = [cell.strip() for cell in row[:width]] + [""] * (width - len(row))
        later = [other for _, other in sample[at + 1 :] if len(other) == width]
        if not later or not _describes(cells, numeric, later, missing):
            break
        found.append(number)
    return found


def _describes(
    cells: list[str], numeric: list[int], later: list[list[str]], missing: list[str]
) -> bool:
    if all(re.fullmatch(r":?[-–—=+]+:?|", cell) for cell in cells):  # a ruled line, or no units
        return True
    words = [j for j, cell in enumerate(cells) if is_word(cell) and cell not in missing]
    over_numbers = [cells[j] for j in words if j in numeric]
    if any(map(looks_numeric, cells)):
        return False
    if not over_numbers or not all(is_word(c) or is_missing(c) or UNIT.fullmatch(c) for c in cells):
        return False
    if any(row[j].strip() == cells[j] for row in later[2:] for j in words):
        return False  # a level of its column, so this is a row of data
    if all(UNIT.fullmatch(cell) for cell in over_numbers):
        return True
    # One word, however often, may be a row's way of saying that it has no values.
    return len(set(over_numbers)) > 1 or len(words) == len(over_numbers) < len(cells) - len(words)
