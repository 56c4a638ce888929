"""Read a user's file as a DataFrame, and say what was assumed.

The stages are: the file's bytes, unpacked; its format; and then, for text or a workbook, rows of
cells, the table among them, and each column's type. Other formats store their own types.
A large, regular text file takes a quicker way to the same table: see `large/`.
"""

from collections.abc import Iterable
from typing import Any, BinaryIO

import numpy as np
import pandas as pd

from regkit.data import sas_files, spss_files, stata_files
from regkit.data.column_types import Column
from regkit.data.files import opened, split_cells, unpacked_file
from regkit.data.formats import Format, recognise
from regkit.data.large.columns import column_of
from regkit.data.large.table import find_large_table
from regkit.data.layout import Layout, find_table
from regkit.data.options import Options
from regkit.data.r_files import read_r
from regkit.data.row_names import row_index
from regkit.data.sheet import Sheet
from regkit.data.stored import stored_table
from regkit.errors import counted, listing, name_rows, require_choice

STORED = {
    Format.STATA: stata_files.read_stata,
    Format.SPSS: spss_files.read_spss,
    Format.SPSS_PORTABLE: spss_files.read_spss_portable,
    Format.SAS: sas_files.read_sas,
    Format.SAS_TRANSPORT: sas_files.read_transport,
    Format.SAS_TRANSPORT_8: sas_files.read_transport_8,
    Format.RDS: read_r,
    Format.RDA: read_r,
}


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
    codes: Iterable[str] = (),
    quiet: bool = False,
) -> pd.DataFrame:
    """Read a file of data as a table, and print what was assumed.

    It reads CSV and other text, workbooks (.xlsx, .xls, .ods), and files from Stata, SPSS, SAS
    and R. Start with the file's name alone. Where a file could mean two things, it stops, and
    its message names the option that settles the doubt.

    Parameters
    ----------
    path : str, Path or bytes
        The file's name, such as "data.csv", or its content.
    decimal : "." or ",", optional
        The decimal mark, where 1,234 could be a decimal or thousands.
    dayfirst : bool, optional
        True if 01/02/2024 is 1 February, and False if it is 2 January.
    header : int or False, optional
        The row that names the columns, counting from 1, or False if none does. Where one table
        stands under another, this picks one.
    missing : list of str, optional
        More ways of writing no value, such as ["lost", "-99"]. A value label counts as one.
    text : list of str, optional
        Columns to keep as written, such as postcodes. They become levels.
    sep : str, optional
        The character between columns. " " stands for any run of spaces.
    encoding : str, optional
        Such as "cp1250", if letters with accents come out wrong.
    sheet : str, optional
        The name of a workbook's sheet, or of one of the tables in an R or SAS file.
    codes : list of str, optional
        Columns to read as their codes (1, 2), and not as their value labels (low, high).
    quiet : bool, default False
        True prints nothing.

    Returns
    -------
    pandas.DataFrame
        The table. `attrs["assumed"]` keeps the notes that were printed.

    Examples
    --------
    For a file beside your notebook, type `rk.read_table("data.csv")`. Here the content is given:

    >>> table = rk.read_table(b"dose;yield\\n1,5;12\\n2,5;lost\\n4;19\\n", missing=["lost"])
    Read 3 rows. Numbers: dose, yield.
    Columns are separated by semicolons.
    dose has decimal commas.
    >>> table["dose"].tolist()
    [1.5, 2.5, 4.0]

    Lesson
    ------
    18-your-own-data
    """
    require_choice("decimal", decimal, [None, ".", ","])
    options = Options(
        decimal=decimal,
        dayfirst=dayfirst,
        header=header,
        missing=_as_list(missing),
        text=_as_list(text),
        codes=_as_list(codes),
        sep=sep,
        encoding=encoding,
        sheet=None if sheet is None else str(sheet),
        quiet=quiet,
    )
    with opened(path) as file:
        table, notes = _read(unpacked_file(file), options)
    table.attrs["assumed"] = [_overview(table), *notes]
    if not quiet:
        print(*table.attrs["assumed"], sep="\n")
    return table


def _read(file: BinaryIO, options: Options) -> tuple[pd.DataFrame, list[str]]:
    """The table, and what was assumed."""
    if found := find_large_table(file, options):
        sheet, layout = found
    else:
        file.seek(0)
        content = file.read()
        kind = recognise(content)
        if kind in STORED:
            stored = STORED[kind](content, options)
            return stored_table(stored, options), [f"This is {kind}.", *stored.notes]
        sheet = split_cells(content, kind, options)
        del content  # a large file's bytes would otherwise stay in memory
        layout = find_table(sheet, options)
    sheet.rows.clear()
    return _typed_table(layout, sheet, options), sheet.notes


def _typed_table(layout: Layout, sheet: Sheet, options: Options) -> pd.DataFrame:
    """What was assumed is added to `sheet.notes`."""
    options.require_columns(layout.names)
    cells = dict(zip(layout.names, layout.columns, strict=True))
    layout.columns.clear()
    index = row_index(np.asarray(cells.pop("")), options) if "" in cells else None
    columns = [
        column_of(name, cells.pop(name), layout.row_numbers, options) for name in list(cells)
    ]
    usual = _usual_mark([c for c in columns if c.name not in options.text], sheet.separator)
    in_turn = options.progress(columns, "Reading columns", len(columns))
    table = pd.DataFrame({column.name: column.convert(usual) for column in in_turn}, copy=False)
    if index is not None:
        table.index = index
    if table.shape[1] > 1 and len(blank := _rows_with_no_value(table)):
        sheet.notes.append(f"There is no value at all in {name_rows(layout.row_numbers[blank])}.")
    sheet.notes += [note for column in columns for note in column.notes]
    return table


def _rows_with_no_value(table: pd.DataFrame) -> np.ndarray:
    first, *others = (column.array for _, column in table.items())
    blank = np.flatnonzero(first.isna())
    for column in others:
        blank = blank[column[blank].isna()]
    return blank


def _as_list(given: Any) -> list[str]:
    if given is None:
        return []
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
