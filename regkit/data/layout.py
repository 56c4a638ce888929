"""Find the table among a sheet's rows: past any title, with its header and row names."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import islice, takewhile

import numpy as np
import pandas as pd

from regkit.data.cells import is_missing, is_word, looks_numeric, tidy
from regkit.data.comments import drop_inner_comments, without_comments
from regkit.data.header import describing_rows, guess_header, header_of_numbers, usual_width
from regkit.data.limits import require_few_text_cells
from regkit.data.options import Options
from regkit.data.row_names import require_row_names
from regkit.data.sheet import BY_SPACES, GAPS, SAMPLE, Cells, Parsed, Rows, Sheet
from regkit.data.stacked import one_table, rows_before, second_table
from regkit.errors import RegkitError, counted, listing, name_rows

TOTALS = {"total", "totals", "grand total", "sum", "average", "mean"}
NO_ROWS = "The file has a header but no rows of data. Check that it was saved whole."


@dataclass
class Body:
    """The rows of data, and the names over them."""

    rows: Rows
    names: list[str]  # "" where a column has none
    heading: int | None  # the header's row number
    one_name_short: bool = False


@dataclass
class Layout:
    names: list[str]  # "" for a first column of row names
    columns: list[Cells]
    row_numbers: np.ndarray


def find_table(sheet: Sheet, options: Options) -> Layout:
    body = find_body(sheet, options)
    if body.one_name_short:
        require_row_names(body.rows, len(body.names), sheet)
    columns = list(rectangle(body, sheet).T)
    return named(Layout(body.names, columns, np.array(list(body.rows))), body.heading, sheet)


def find_body(sheet: Sheet, options: Options) -> Body:
    if not sheet.rows:
        raise RegkitError("The file is empty. Check that it was saved.")
    rows = without_comments(sheet, options.header)
    given = _given_header(rows, options.header)
    rows = one_table(rows, given, options, sheet.notes)
    sample = list(islice(((n, row) for n, row in rows.items() if n >= (given or 0)), SAMPLE))
    width = usual_width(sample)
    heading, first = (given, given + 1) if given else guess_header(sample, width)
    if options.header is False:
        first = heading or first
        heading = None
    elif not given and (number := header_of_numbers(sample, width, heading, first)):
        heading = number
        first = number + 1
        sheet.notes.append(
            f"Row {number} is taken as the header. If it is data, give header=False."
        )
    if above := list(takewhile(lambda n: n < (heading or first), rows)):
        sheet.notes.append(f"Skipped as a title: {name_rows(above)}.")
    body = {n: row for n, row in rows.items() if n >= first}
    if heading:
        _drop_descriptions(body, len(rows[heading]), options, sheet.notes)
        body = _up_to_a_repeat(rows, body, heading, options, sheet.notes)
    _drop_footer(body, width, sheet.notes)
    drop_inner_comments(body, width, sheet.notes)
    if not body:
        raise RegkitError(NO_ROWS)
    if heading:
        return _under_header(rows[heading], heading, body, sheet)
    sheet.notes.append(
        f"There is no header, so the columns are V1, V2, ... If there is one, give header={first}."
    )
    return Body(body, [f"V{j + 1}" for j in range(width)], None)


def _given_header(rows: Rows, header: int | bool | None) -> int | None:
    if header is None or header is False:
        return None
    if header is True:
        return next(iter(rows))
    if not isinstance(header, int | np.integer) or header not in rows:
        raise RegkitError(
            f"The header cannot be {header!r}, which is not a row with anything in it. "
            f"Rows count from 1, and the first one in use is header={next(iter(rows))}."
        )
    return int(header)


def _up_to_a_repeat(
    rows: Rows, body: Rows, heading: int, options: Options, notes: list[str]
) -> Rows:
    """A repeated header starts another table, even where no numbers give it away."""
    names = rows[heading]
    repeat = next((number for number, row in body.items() if row == names), None)
    if repeat is None:
        return body
    if options.header is None:
        raise second_table(rows, [heading, repeat], options)
    return rows_before(body, repeat, notes)


def _drop_descriptions(body: Rows, width: int, options: Options, notes: list[str]) -> None:
    if found := describing_rows(list(islice(body.items(), SAMPLE)), width, options.missing):
        example = listing((tidy(cell)[:30] for cell in body[found[0]] if cell.strip()), most=3)
        note = f"Skipped as units or descriptions: {name_rows(found)} ({example})."
        words = [tidy(cell) for cell in body[found[0]] if is_word(cell)]
        if len(set(words)) == width and len(found) == 1:
            note += f" If those are the names, give header={found[0]}."
        notes.append(note)
        if blank := [number for number in found if all(map(is_missing, body[number]))]:
            notes.append(f"There is no value at all in {name_rows(blank)}.")
        for number in found:
            del body[number]


def _under_header(header: list[str], heading: int, body: Rows, sheet: Sheet) -> Body:
    names = [tidy(name) for name in header]
    width = usual_width(list(islice(body.items(), SAMPLE)))
    if len(names) == width + 1 and sheet.separator in BY_SPACES and names[0].endswith(":"):
        return Body(body, names[1:], heading)  # as in "Data: y x"
    one_short = len(names) == width - 1 and len(next(iter(body.values()))) == width
    if one_short and any(row[-1].strip() for row in body.values() if len(row) == width):
        # R's write.table gives its row names no heading.
        return Body(body, ["", *names], heading, one_name_short=True)
    return Body(body, names, heading)


def _drop_footer(body: Rows, width: int, notes: list[str]) -> None:
    footer = []
    for number, row in islice(reversed(body.items()), SAMPLE):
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
    labels = (tidy(row[0]).casefold().rstrip(":") for row in reversed(body.values()))
    last = next(labels, "")
    if last in TOTALS and last not in labels:
        raise RegkitError(
            f'Row {max(body)} is a summary ("{last}"), not an observation. Delete it.'
        )


def rectangle(body: Body, sheet: Sheet) -> np.ndarray:
    rows, names = body.rows, body.names
    width, short = len(names), []
    require_few_text_cells(width * len(rows))
    for number, row in rows.items():
        if len(row) == width:
            continue
        if "".join(row[width:]).strip() or (len(row) < width and sheet.separator in (" ", GAPS)):
            raise RegkitError(
                f"Row {number} has {counted(len(row), 'cell')} where the header has {width}. "
                "Put quotes round a value that holds the separator, and write NA for a missing "
                "one. If the columns are parted by another character, give it as sep."
            )
        short += [number] * any(names[len(row) :])
        rows[number] = (row + [""] * width)[:width]
    if short:
        sheet.notes.append(f"Cells are missing from the end of {name_rows(short)}.")
    return np.array(list(rows.values()), dtype=object)


def named(table: Layout, heading: int | None, sheet: Sheet) -> Layout:
    """Drop empty columns, name unnamed ones, and refuse a header that repeats."""
    used = [j for j, cells in enumerate(table.columns) if _holds_anything(cells)]
    if not used:
        raise RegkitError(NO_ROWS)
    if empty := [name for j, name in enumerate(table.names) if name and heading and j not in used]:
        sheet.notes.append(f"Left out because they are empty: {listing(empty, most=12)}.")
    columns = [table.columns[j] for j in used]
    names = [table.names[j] or f"V{j + 1}" for j in used]
    if not table.names[used[0]] and len(used) > 1 and pd.Index(columns[0]).is_unique:
        names[0] = ""
        sheet.notes.append("The first column has no heading, so it names the rows.")
    for name, count in Counter(names).items():
        if count > 1:
            places = " and ".join(str(j + 1) for j in used if table.names[j] == name)
            raise RegkitError(
                f'Columns {places} are both headed "{name}" in row {heading}. Rename one.'
            )
    return Layout(names, columns, table.row_numbers)


def _holds_anything(cells: Cells) -> bool:
    return isinstance(cells, Parsed) or any(str(cell).strip() for cell in cells)
