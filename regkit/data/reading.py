"""Read a user's file as a DataFrame, and say what was assumed."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from regkit.data.column_types import Column
from regkit.data.files import read_sheet
from regkit.data.layout import find_table
from regkit.errors import RegkitError, counted, listing, name_rows, require_choice, suggest


def read_table(
    path: Any,
    *,
    decimal: str | None = None,
    dayfirst: bool | None = None,
    header: int | bool | None = None,
    missing: Iterable[str] = (),
    text: Iterable[str] = (),
    sep: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    quiet: bool = False,
) -> pd.DataFrame:
    """Read a CSV, a table of tabs or spaces, or an .xlsx workbook, from its path or its bytes.

    What was assumed is printed, and kept in `attrs["assumed"]`. Where a file could mean two
    things, the error names the option that settles it: `decimal` ("." or ","), `dayfirst`,
    `header` (its row number, or False), `missing` (more ways to write no value) or `text`
    (columns to keep as written).
    """
    require_choice("decimal", decimal, [None, ".", ","])
    found = read_sheet(path, sep, encoding, sheet)
    layout = find_table(found, header)
    found.rows.clear()
    verbatim = _as_list(text)
    for name in set(verbatim) - set(layout.names):
        raise RegkitError(
            f"text= names {name}, which is not a column. {suggest(name, layout.names)}"
        )
    columns = [
        Column(name, cells, layout.row_numbers, _as_list(missing))
        for name, cells in zip(layout.names, layout.cells.T, strict=True)
    ]
    row_names = columns.pop(0) if not layout.names[0] else None
    usual = _usual_mark([c for c in columns if c.name not in verbatim], found.separator)
    table = pd.DataFrame(
        {
            c.name: c.verbatim() if c.name in verbatim else c.convert(decimal, usual, dayfirst)
            for c in columns
        }
    )
    if row_names is not None:
        labels = row_names.texts[row_names.codes]
        whole = all(label.isdecimal() and len(label) < 16 for label in labels)
        table.index = pd.Index([int(label) if whole else label for label in labels])
    blank = table.isna().all(axis=1).to_numpy()
    if table.shape[1] > 1 and blank.any():
        found.notes.append(f"There is no value at all in {name_rows(layout.row_numbers[blank])}.")
    notes = [_overview(table), *found.notes, *(note for c in columns for note in c.notes)]
    table.attrs["assumed"] = notes
    if not quiet:
        print(*notes, sep="\n")
    return table


def _as_list(given: Any) -> list[str]:
    many = isinstance(given, Iterable) and not isinstance(given, str)
    return [str(item) for item in (given if many else [given])]


def _usual_mark(columns: list[Column], separator: str | None) -> str | None:
    """What settles 1.234 in a column with no other clue: the file's own habit, if it has one.

    "plain" reads a point as a point, and leaves a comma in doubt.
    """
    proved = set().union(*(column.marks for column in columns)) if separator else set()
    if len(proved) == 1:
        return proved.pop()
    return None if proved or separator == ";" else "plain"


def _overview(table: pd.DataFrame) -> str:
    kinds: dict[str, list[str]] = {}
    for name, column in table.items():
        kind = {"i": "Numbers", "f": "Numbers", "M": "Dates", "b": "True or false"}.get(
            column.dtype.kind, "Text"
        )
        kinds.setdefault(kind, []).append(str(name))
    described = " ".join(f"{kind}: {listing(names, most=12)}." for kind, names in kinds.items())
    return f"Read {counted(len(table), 'row')}. {described}"
