"""From a sheet of an .xlsx, .xls or .ods workbook to rows of text cells."""

import datetime
import io
import re
import zipfile
from collections.abc import Callable, Iterable, Iterator
from typing import Any
from xml.etree.ElementTree import Element, iterparse

from regkit.data.formats import Format, library, reading
from regkit.data.limits import require_few_cells, require_small
from regkit.data.options import require_sheet, sheet_hint
from regkit.data.sheet import Rows, Sheet
from regkit.errors import RegkitError, listing

# The names of the sheets, and a function from a name to that sheet's values, row by row.
Book = tuple[list[str], Callable[[str], Iterable[Iterable[object]]]]

COPY_IT = "Copy the table to a new workbook"
ODS_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
ODS_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
ODS_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"


def read_workbook(content: bytes, kind: Format, wanted: str | None) -> Sheet:
    with reading(kind, "is damaged or has a password. Save it again as .xlsx or CSV"):
        names, values = WORKBOOKS[kind](content)
        if wanted is not None:
            require_sheet(wanted, names, "sheet")
        name, rows = _first_table(names if wanted is None else [wanted], values)
    note = f"This is the sheet {name}."
    if others := [other for other in names if other != name]:
        note += f" For another ({listing(others)}), give its name, as in {sheet_hint(others[0])}."
    return Sheet(rows, None, [note])


def _first_table(names: list[str], values: Callable[[str], Any]) -> tuple[str, Rows]:
    """The first sheet that is more than a page of notes, or failing that the fullest."""
    sheets = {}
    for name in names:
        sheets[name] = _cells(values(name))
        if sum(sum(map(bool, row)) > 1 for row in sheets[name].values()) > 2:
            return name, sheets[name]
    return max(sheets.items(), key=lambda sheet: len(sheet[1]))


def _open_xlsx(content: bytes) -> Book:
    from openpyxl import load_workbook

    book = load_workbook(io.BytesIO(content), read_only=True, data_only=True)

    def values(name: str) -> Any:
        page = book[name]
        page.reset_dimensions()  # a sheet can claim to be far larger than it is
        return page.iter_rows(values_only=True)

    return [page.title for page in book.worksheets], values


def _open_xls(content: bytes) -> Book:
    # A locked .xlsx and an old Word file come in the same kind of container.
    if "EncryptedPackage".encode("utf-16-le") in content:
        raise RegkitError("This workbook has a password. Save a copy without it, and read that.")
    if "WordDocument".encode("utf-16-le") in content and b"W\0o\0r\0k\0b\0" not in content:
        raise RegkitError("This is a Word document. Copy its table to a workbook, and read that.")
    xlrd = library("xlrd", Format.XLS)
    book = xlrd.open_workbook(
        file_contents=content, on_demand=True, ragged_rows=True, logfile=io.StringIO()
    )

    def value(cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return moment.time() if cell.value < 1 else moment
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    def values(name: str) -> Any:
        return (map(value, row) for row in book.sheet_by_name(name).get_rows())

    return book.sheet_names(), values


def _open_ods(content: bytes) -> Book:
    calamine = library("python_calamine", Format.ODS)
    _require_small_ods(content)
    book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))

    def values(name: str) -> Any:
        return book.get_sheet_by_name(name).to_python(skip_empty_area=False)

    return book.sheet_names, values


WORKBOOKS = {Format.XLSX: _open_xlsx, Format.XLS: _open_xls, Format.ODS: _open_ods}


def _require_small_ods(content: bytes) -> None:
    """An .ods can say "repeat this a million times", and its reader lays out every sheet."""
    finished = letters = row = height = width = 0
    with zipfile.ZipFile(io.BytesIO(content)) as archive, archive.open("content.xml") as file:
        for _, element in iterparse(file):
            if element.tag == f"{ODS_TABLE}table-row":
                repeats = max(1, int(element.get(f"{ODS_TABLE}number-rows-repeated", 1)))
                row += repeats
                for reach, size in _ods_values(element):
                    height = row
                    width = max(width, reach)
                    letters += size * repeats
                require_few_cells(finished + height * width, COPY_IT)
                require_small(letters, "Unpacked, the file is")
                element.clear()
            elif element.tag == f"{ODS_TABLE}table":
                finished += height * width
                row = height = width = 0


def _ods_values(row: Element) -> Iterator[tuple[int, int]]:
    """For each run of filled cells, the column that it reaches and the letters that it holds."""
    column = 0
    for cell in row:
        repeats = max(1, int(cell.get(f"{ODS_TABLE}number-columns-repeated", 1)))
        column += repeats
        values = [text for name, text in cell.items() if name.startswith(ODS_OFFICE)]
        if values or len(cell):
            spaces = sum(int(gap.get(f"{ODS_TEXT}c", 1)) for gap in cell.iter(f"{ODS_TEXT}s"))
            written = max(sum(map(len, cell.itertext())), *map(len, values), 0)
            yield column, (written + spaces) * repeats


def _cells(values: Iterable[Iterable[object]]) -> Rows:
    rows = {}
    count = 0
    for number, line in enumerate(values, start=1):
        row = [_cell_text(value) for value in line]
        count += len(row) + 1
        require_few_cells(count, COPY_IT)
        while row and not row[-1].strip():
            row.pop()
        if row:
            rows[number] = row
    width = max(map(len, rows.values()), default=0)
    require_few_cells(width * len(rows), COPY_IT)
    return {number: row + [""] * (width - len(row)) for number, row in rows.items()}


def _cell_text(value: object) -> str:
    if isinstance(value, float):
        text = repr(value).removesuffix(".0")
        # A true number must not look like 1.234 thousands.
        return f"{text}0" if re.fullmatch(r"-?\d+\.\d{3}", text) else text
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ", "seconds")
    return "" if value is None else str(value)
