"""Find the table among a sheet's rows: past any title, with its header and row names."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass
from itertools import islice

import numpy as np

from regkit.data.cells import is_missing, looks_numeric
from regkit.data.files import GAPS, MOST_CELLS, Sheet
from regkit.errors import RegkitError, counted, name_rows

TOTALS = {"total", "totals", "grand total", "sum", "average", "mean"}


@dataclass
class Layout:
    names: list[str]  # "" for a first column of row names
    cells: np.ndarray
    row_numbers: np.ndarray


def tidy(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", text).replace("\u200b", "").split())


def find_table(sheet: Sheet, header: int | bool | None) -> Layout:
    rows = sheet.rows
    if not rows:
        raise RegkitError("The file is empty. Check that it was saved.")
    sample = list(islice(rows.items(), 300))
    width = Counter(len(row) for _, row in reversed(sample)).most_common(1)[0][0]
    heading, first = _guess_header(sample, width)
    if header is False:
        heading, first = None, first if heading is None else heading
    elif header is not None:
        heading = sample[0][0] if header is True else header
        if not isinstance(heading, int) or heading not in rows:
            raise RegkitError(
                f"header={header!r} is not a row with anything in it. Rows count from 1."
            )
        first = heading + 1
    if above := [n for n, _ in sample if n < (heading or first)]:
        sheet.notes.append(f"Skipped as a title: {name_rows(above)}.")
    body = {n: row for n, row in rows.items() if n >= first}
    _drop_footer(body, width, sheet.notes)
    if not body:
        raise RegkitError(
            "The file has a header but no rows of data. Check that it was saved whole."
        )
    if heading is None:
        sheet.notes.append(
            "There is no header, so the columns are V1, V2, ... If there is one, give header=1."
        )
        names = [f"V{j + 1}" for j in range(width)]
    else:
        names = [tidy(name) for name in rows[heading]]
        if len(names) == width + 1 and names[0] == "#":
            names = names[1:]
        if len(names) == width - 1 and any(row[-1].strip() for row in body.values()):
            names = ["", *names]  # R's write.table gives its row names no heading
    return _named(
        Layout(names, _rectangle(body, names, sheet), np.array(list(body))), heading, sheet
    )


def _guess_header(sample: list[tuple[int, list[str]]], width: int) -> tuple[int | None, int]:
    """The header's row number, if there is one, and where the data start.

    A header is a well-filled row with words in columns that otherwise hold numbers.
    """
    body = [row for _, row in sample[len(sample) // 3 :] if len(row) == width]
    columns = [[c for c in column if not is_missing(c)] for column in zip(*body, strict=True)]
    numeric = [
        j for j, column in enumerate(columns) if sum(map(looks_numeric, column)) * 2 > len(column)
    ]
    in_use = sum(map(bool, columns))
    candidates: list[tuple[int, bool, int]] = []
    first_data = None
    for number, row in sample[:40]:
        filled = sum(bool(cell.strip()) for cell in row)
        comment = row[0].startswith("#") and len(row) != width
        if (
            (filled < 2 and bool(row[0].strip()) and in_use > 1)
            or len(row) < width - 1
            or (comment and len(row) < width)
        ):
            continue
        cells = [([""] * (width - len(row)) + row)[j].strip() for j in numeric]
        words = [
            c
            for c in cells
            if not is_missing(c) and not looks_numeric(c) and not re.match(r"\d+\w{1,2}$", c)
        ]
        if words or not numeric:
            fits = len(row) <= width or not "".join(row[width:]).strip()
            candidates.append((min(filled, in_use) * fits, len(words) == len(numeric), -number))
            if not numeric:
                break
        elif any(map(looks_numeric, cells)) and (candidates or filled * 2 > in_use):
            first_data = first_data or number
            if candidates and max(candidates)[0] >= in_use - 1 or number > first_data + 3:
                break
    heading = -max(candidates)[2] if candidates else None
    if heading and first_data and first_data < heading and not max(candidates)[1]:
        heading = None  # a stray word in the data, not a header
    return heading, heading + 1 if heading else first_data or sample[0][0]


def _drop_footer(body: dict[int, list[str]], width: int, notes: list[str]) -> None:
    footer = []
    for number, row in islice(reversed(body.items()), 5):
        is_note = re.match(r"#|\*|(sources?|notes?)\b", row[0].strip(), re.IGNORECASE)
        lone = (
            not "".join(row[1:]).strip() and len(row[0].split()) > 2 and not looks_numeric(row[0])
        )
        if width < 2 or not (lone or (is_note and not all(map(looks_numeric, row[1:] or "x")))):
            break
        footer.append(number)
    for number in footer:
        del body[number]
    if footer:
        notes.append(f"Skipped as a footnote: {name_rows(sorted(footer))}.")
    labels = [tidy(row[0]).casefold().rstrip(":") for row in body.values()]
    if labels and labels[-1] in TOTALS and labels.count(labels[-1]) == 1:
        raise RegkitError(
            f'Row {max(body)} is a summary ("{labels[-1]}"), not an observation. Delete it.'
        )


def _rectangle(body: dict[int, list[str]], names: list[str], sheet: Sheet) -> np.ndarray:
    width, short = len(names), []
    if width * len(body) > MOST_CELLS * 2:
        raise RegkitError("The table has over 100 million cells. Save fewer rows or columns.")
    for number, row in body.items():
        if len(row) == width:
            continue
        if "".join(row[width:]).strip() or (len(row) < width and sheet.separator in (" ", GAPS)):
            raise RegkitError(
                f"Row {number} has {counted(len(row), 'cell')} where the header has "
                f"{width}. Put quotes "
                "round a value that holds the separator, write NA for a missing one, or give sep=."
            )
        short += [number] * any(names[len(row) :])
        body[number] = (row + [""] * width)[:width]
    if short:
        sheet.notes.append(f"Cells are missing from the end of {name_rows(short)}.")
    return np.array(list(body.values()), dtype=object)


def _named(table: Layout, heading: int | None, sheet: Sheet) -> Layout:
    """Drop empty columns, name unnamed ones, and refuse a header that repeats."""
    used = [j for j in range(len(table.names)) if any(cell.strip() for cell in table.cells[:, j])]
    if empty := [name for j, name in enumerate(table.names) if name and heading and j not in used]:
        sheet.notes.append(f"Left out because they are empty: {', '.join(empty)}.")
    cells = table.cells if len(used) == len(table.names) else table.cells[:, used]
    names = [table.names[j] or f"V{j + 1}" for j in used]
    if not table.names[used[0]] and len(used) > 1 and len(set(cells[:, 0])) == len(cells):
        names[0] = ""
        sheet.notes.append("The first column has no heading, so it names the rows.")
    for name, count in Counter(names).items():
        if count > 1:
            places = " and ".join(str(j + 1) for j in used if table.names[j] == name)
            raise RegkitError(
                f'Columns {places} are both headed "{name}" in row {heading}. Rename one.'
            )
    for at in np.flatnonzero(cells[:, -1] == names[-1]):
        if all(tidy(cell) == name for cell, name in zip(cells[at], names, strict=True) if name):
            raise RegkitError(
                f"Row {table.row_numbers[at]} repeats the header "
                f"({', '.join(names[:4])}). Delete that row."
            )
    return Layout(names, cells, table.row_numbers)
