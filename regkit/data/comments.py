"""Rows that start with #: comments, and at times the header."""

import re
from itertools import islice, takewhile

from regkit.data.cells import is_comment, is_missing, is_word, looks_numeric
from regkit.data.header import UNIT, guess_header, usual_width
from regkit.data.sheet import BY_SPACES, SAMPLE, Rows, Sheet
from regkit.errors import RegkitError, name_rows


def without_comments(sheet: Sheet, header: int | bool | None) -> Rows:
    """Drop the comments at the top, but for one that is the header."""
    comments = dict(takewhile(lambda item: is_comment(item[1][0]), sheet.rows.items()))
    if not comments:
        return sheet.rows
    rows = dict(islice(sheet.rows.items(), len(comments), None))
    if not rows:
        raise RegkitError("Every row is a comment. Remove the # from the table's own rows.")
    heading = None
    if header is None or header is True:
        heading = _commented_header(comments, rows, sheet)
    elif isinstance(header, int) and header in comments:
        heading = header
    if heading:
        rows = {heading: _uncommented(comments.pop(heading), sheet)} | rows
        sheet.notes.append(f"The header is row {heading}, though it starts like a comment.")
    if comments:
        sheet.notes.append(f"Skipped as comments: {name_rows(comments)}.")
    return rows


def _commented_header(comments: Rows, rows: Rows, sheet: Sheet) -> int | None:
    """The comment with a name for each column, where the rows have no header of their own."""
    sample = list(islice(rows.items(), SAMPLE))
    width = usual_width(sample)
    fitting = []
    for number, row in islice(reversed(comments.items()), 4):
        names = _uncommented(row, sheet)
        worded = all(re.search(r"[\w#]", name) for name in names) and not names[0].endswith(":")
        if len(names) == width and worded and any(is_word(name) for name in names):
            fitting.append(number)
        elif fitting:
            break
    if not fitting:
        return None
    heading, _ = guess_header(sample, width)
    if not any(looks_numeric(cell) for _, row in sample for cell in row):
        # Among words alone, a header shows only by touching its # and having no prose.
        first_cell = comments[fitting[0]][0]
        return fitting[0] if width > 1 and " " not in first_cell.strip() else None
    if heading is not None:
        return None
    last = _uncommented(comments[fitting[0]], sheet)
    if len(fitting) > 1 and all(UNIT.fullmatch(name.strip()) for name in last):
        return fitting[1]  # the names are above their units
    return fitting[0]


def _uncommented(row: list[str], sheet: Sheet) -> list[str]:
    first = row[0].strip().lstrip("#/").strip()
    if not first and sheet.separator in BY_SPACES:
        return row[1:] or [""]
    if not first or first.startswith("of "):  # a column called "#", or "# of rooms"
        return row
    return [first, *row[1:]]


def drop_inner_comments(body: Rows, width: int, notes: list[str]) -> None:
    """Among the data a # may start a name, so a comment must also be unlike the other rows."""
    marked = [n for n, row in body.items() if row[0][:1] == "#" and not is_missing(row[0])]
    if not marked:
        return
    others = islice((row[0] for row in body.values() if row[0][:1] != "#"), SAMPLE)
    kinds = {looks_numeric(cell) for cell in others if not is_missing(cell)}
    comments = [n for n in marked if kinds == {True} or _is_remark(body[n], width)]
    for number in comments:
        del body[number]
    if comments:
        notes.append(f"Skipped as comments: {name_rows(comments)}.")


def _is_remark(row: list[str], width: int) -> bool:
    if len(row) != width:
        return is_comment(row[0])
    return row[0].startswith("# ") and not any(map(looks_numeric, row))
