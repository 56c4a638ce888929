"""From a file to rows of text cells, whatever its encoding, separator or format."""

import codecs
import csv
import datetime
import io
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from regkit.errors import RegkitError, listing, suggest

MOST_BYTES = 200_000_000
MOST_CELLS = 50_000_000
SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
GAPS, ALIGNED = "gaps of two or more spaces", "their positions on the line"
MARKS = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF32_BE: "utf-32", codecs.BOM_UTF8: "utf-8-sig"}
MARKS |= {codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}
CODE_PAGES = [f"cp{page}" for page in (1251, 1253, 1255, 1256, 874, 932, 936, 949, 950, 1250, 1252)]
WORD = re.compile(r'"((?:[^"\\]|\\.|"")*)"(?!\S)|(\S+)', re.ASCII)


@dataclass
class Sheet:
    """The rows that hold anything, each under its row number in the file."""

    rows: dict[int, list[str]] = field(default_factory=dict)
    separator: str | None = None  # None for a workbook
    notes: list[str] = field(default_factory=list)


def read_sheet(
    source: Any, sep: str | None = None, encoding: str | None = None, sheet: str | None = None
) -> Sheet:
    content = file_content(source)
    if content.startswith(b"PK\x03\x04"):
        return _workbook(content, sheet)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise RegkitError(
            "This is an old .xls workbook, or has a password. Save it as .xlsx or CSV."
        )
    found = Sheet()
    lines = io.StringIO(_decode(content, encoding, found.notes), newline=None).readlines()
    lines = ["\n" if line.startswith("```") else line for line in lines]  # pasted with its fence
    if lines and (declared := re.fullmatch(r'"?sep=(.)"?[,;\t]*\s*', lines[0], re.IGNORECASE)):
        sep, lines[0] = sep or declared[1], "\n"
    if sep is not None and (not isinstance(sep, str) or len(sep) != 1 or sep in '"\r\n'):
        raise RegkitError('sep must be one character, such as ";". Use " " for any run of spaces.')
    found.separator = sep or _guess_separator([line for line in lines[:300] if line.strip()])
    found.notes.append(
        f"Columns are separated by {SEPARATORS.get(found.separator, found.separator)}."
    )
    found.rows = {n: row for n, row in _split(lines, found.separator) if "".join(row).strip()}
    return found


def file_content(source: Any) -> bytes:
    if isinstance(source, bytes | bytearray | memoryview):
        size = len(source)
    elif not isinstance(source, str | Path) or "\0" in str(source):
        raise RegkitError('Give the file\'s name in quotes, as in rk.read_table("data.csv").')
    else:
        path = Path(source).expanduser()
        try:
            if not path.is_file():
                nearby = [file.name for file in path.parent.glob("*.*")]
                advice = suggest(path.name, nearby) if nearby else "Check the folder's name."
                raise RegkitError(
                    f"There is no file {path.name} in {path.parent.resolve()}. {advice}"
                )
            size = path.stat().st_size
            source = path.read_bytes() if size <= MOST_BYTES else b""
        except OSError as error:
            raise RegkitError(
                f"Could not open {path}: {error.strerror}. Close it elsewhere, and retry."
            ) from None
    _require_small(size, "The file is")
    return bytes(source)


def _require_small(size: int, what: str) -> None:
    if size > MOST_BYTES:
        raise RegkitError(
            f"{what} {size / 1e6:,.0f} MB, past the limit of 200 MB. Save fewer rows or columns."
        )


def _decode(content: bytes, encoding: str | None, notes: list[str]) -> str:
    encoding = encoding or next(
        (name for mark, name in MARKS.items() if content.startswith(mark)), None
    )
    head = content[:2000]
    if encoding is None and head.count(0) > len(head) / 5:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding or "utf-8")
    except (UnicodeError, LookupError, TypeError):
        if encoding:
            raise RegkitError(
                f"The file is not {encoding} text. Save it again as CSV UTF-8."
            ) from None
        text, how = _decode_legacy(content)
        example = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text)
        notes.append(
            f'The text is read as {how}, as in "{example and example[0]}". '
            'If that looks wrong, give another, such as encoding="cp1250".'
        )
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if re.search(r"[\x00-\x08\x0e-\x1f]", text) or text.startswith("%PDF"):
        raise RegkitError(
            "This file is not a table of text. Save it as CSV or .xlsx, and read that."
        )
    return text


def _decode_legacy(content: bytes) -> tuple[str, str]:
    """Text that is not UTF-8, and how it was read. Pasting can mix two encodings in one file."""
    text = content.decode("utf-8", errors="surrogateescape")
    stray, accented = re.compile("[\udc80-\udcff]"), re.compile("[À-ž]")
    if len(accented.findall(text[:1_000_000])) > len(stray.findall(text[:1_000_000])):
        mended = stray.sub(lambda m: bytes([ord(m[0]) - 0xDC00]).decode("cp1252", "replace"), text)
        return mended, "UTF-8 with some letters in Windows cp1252"
    encoding = _code_page(content)
    return content.decode(encoding, errors="replace"), f"Windows {encoding}"


def _code_page(content: bytes) -> str:
    """Western words have an accent here and there; other scripts have runs of high bytes."""
    runs = re.findall(rb"[^\n,;\t]{0,20}[\x80-\xff]{4}[^\n,;\t]{0,40}", content[:1_000_000])
    if not runs:
        return "cp1250" if re.search(rb"[\x8d\x8f\x9d]|[a-z][\xb3\xb9][a-z]", content) else "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(b" ".join(runs[:500]), cp_isolation=CODE_PAGES).best()
    return best.encoding if best else "cp1252"


def _split(lines: list[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    if separator == " ":
        cells = ([quoted or bare for quoted, bare in WORD.findall(line)] for line in lines)
    elif separator == GAPS:
        cells = (re.split(r"\t+| {2,}", line.strip()) for line in lines)
    elif separator == ALIGNED:
        spans = _aligned_spans([line for line in lines[:1000] if line.strip()])
        cells = ([line[start:end].strip() for start, end in spans] for line in lines)
    else:
        return _delimited(lines, separator)
    return enumerate(cells, start=1)


def _delimited(lines: list[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    reader, start = (
        csv.reader([*lines, "\n", "end\n"], delimiter=separator, skipinitialspace=True),
        1,
    )
    try:
        for row in reader:
            if start > len(lines):
                return
            if reader.line_num > len(lines) + 1:  # an open quote has swallowed the end of the file
                break
            yield start, row
            start = reader.line_num + 1
    except csv.Error:
        pass
    raise RegkitError(
        f'Row {start} opens a quotation mark (") that is never closed. Close or remove it.'
    )


def _aligned_spans(lines: list[str]) -> list[tuple[int, int | None]]:
    """Columns start where a gap that runs down every line ends. A title may cross the gaps."""
    options = []
    for skipped in range(min(4, len(lines) // 2 + 1)):
        inked = {
            i
            for line in lines[skipped:]
            for i, mark in enumerate(line[:2000])
            if not mark.isspace()
        }
        options.append(sorted(i for i in inked if i - 1 not in inked))
    starts = [0, *max(options, key=len)[1:]]
    return list(zip(starts, [*starts[1:], None], strict=True))


def _guess_separator(lines: list[str]) -> str:
    """The separator that gives rows of equal length, with the most cells that look like numbers."""
    if all(re.fullmatch(r"[-−]?\d+(,\d+)?\s*", line) for line in lines[1:]) and "," not in "".join(
        lines[:1]
    ):
        return ";"  # one column, with decimal commas

    def score(separator: str) -> float:
        rows: list[list[str]] = []
        with suppress(RegkitError):  # the sample may end inside a quoted cell
            rows.extend(row for _, row in _split(lines, separator))
        width, count = Counter(map(len, rows)).most_common(1)[0] if rows else (0, 0)
        cells = [cell.strip() for row in rows for cell in row if cell.strip()]
        if width < 2 or not cells:
            return 0
        numbers = sum(bool(re.fullmatch(r"\W{0,3}\d([\d.,]*\d)?(e\S+)? ?%?", c)) for c in cells)
        unsplit = sum(bool(re.search(r"[;\t|]|,$|,.*[A-Za-z]|\d  +\d", c)) for c in cells)
        spaced = {" ": 0.1, GAPS: 0.1, ALIGNED: 0.1 + 0.5 / len(rows)}.get(separator, 0)
        headed = any(
            len(row) in (width, width - 1) and re.search(r"[^\W\d]", row[-1])
            for row in rows[:5]
            if row
        )
        return (
            count / len(rows) + 0.25 * (numbers - 3 * unsplit) / len(cells) + 0.05 * headed - spaced
        )

    scores = {separator: score(separator) for separator in [*SEPARATORS, GAPS, ALIGNED]}
    return max(scores, key=scores.__getitem__) if max(scores.values()) > 0.35 else ","


def _workbook(content: bytes, wanted: str | None) -> Sheet:
    from openpyxl import load_workbook

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            _require_small(
                sum(part.file_size for part in archive.infolist()), "Unpacked, the workbook is"
            )
        with warnings.catch_warnings(action="ignore"):  # about styles, which we do not read
            book = load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            names = [page.title for page in book.worksheets]
            if wanted is not None and wanted not in names:
                raise RegkitError(f"The workbook has no sheet {wanted}. {suggest(wanted, names)}")
            for name in names if wanted is None else [wanted]:
                rows = _cells(book[name])
                if sum(len(row) > 1 for row in rows.values()) > 2:  # not just a page of notes
                    break
    except RegkitError:
        raise
    except Exception:  # openpyxl has no error type of its own for a damaged file
        raise RegkitError(
            "This file is damaged, or is not an .xlsx workbook. Save it again as .xlsx or CSV."
        ) from None
    others = f" The others ({listing(n for n in names if n != name)}) need sheet=." * (
        len(names) > 1
    )
    return Sheet(rows, None, [f"This is the sheet {name}.{others}"])


def _cells(page: Any) -> dict[int, list[str]]:
    page.reset_dimensions()  # a sheet can claim to be far larger than it is
    rows, count = {}, 0
    for number, values in enumerate(page.iter_rows(values_only=True), start=1):
        count += len(values) + 1
        _require_few_cells(count)
        row = [_cell_text(value) for value in values]
        while row and not row[-1].strip():
            row.pop()
        if row:
            rows[number] = row
    width = max(map(len, rows.values()), default=0)
    _require_few_cells(width * len(rows))
    return {number: row + [""] * (width - len(row)) for number, row in rows.items()}


def _require_few_cells(count: int) -> None:
    if count > MOST_CELLS:
        raise RegkitError(
            "The sheet spans over 50 million cells. Copy the table to a new workbook."
        )


def _cell_text(value: object) -> str:
    if isinstance(value, float) and re.fullmatch(r"-?\d+\.\d{3}", repr(value)):
        return f"{value}0"  # a true number must not look like 1.234 thousands
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ", "seconds")
    return "" if value is None else str(value)
