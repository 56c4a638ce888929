"""Put the ends and the middle of a large file together, as the careful way would lay them out."""

import io
from bisect import bisect
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import accumulate
from typing import BinaryIO

import numpy as np
import pandas as pd

from regkit.data.cells import looks_numeric
from regkit.data.comments import without_comments
from regkit.data.decoding import decode, may_be_utf8
from regkit.data.formats import is_text
from regkit.data.large.blocks import Irregular, require
from regkit.data.large.ends import Ends, read_ends
from regkit.data.large.joining import joined
from regkit.data.large.middle import Middle, Part
from regkit.data.large.parsing import Piece, plan_columns
from regkit.data.large.rows import Watch
from regkit.data.layout import Body, Layout, named, rectangle
from regkit.data.limits import require_few_text_cells
from regkit.data.options import Options
from regkit.data.row_names import require_row_names
from regkit.data.sheet import Rows, Sheet
from regkit.data.stacked import column_of_numbers
from regkit.errors import RegkitError

SMALLEST_FILE = 50_000  # bytes
FEWEST_FIRST_ROWS = 1000


def find_large_table(file: BinaryIO, options: Options) -> tuple[Sheet, Layout] | None:
    """None for a small file or an irregular one, which the careful way then reads or refuses."""
    start = file.read(2000)
    if file.seek(0, 2) < SMALLEST_FILE or not is_text(start):
        return None
    try:
        sheet, layout, heading = _in_any_encoding(file, start, options)
    except (Irregular, RegkitError, UnicodeError, OverflowError, pd.errors.ParserError):
        return None
    require_few_text_cells(len(layout.names) * len(layout.row_numbers))
    return sheet, named(layout, heading, sheet)


def _in_any_encoding(
    file: BinaryIO, start: bytes, options: Options
) -> tuple[Sheet, Layout, int | None]:
    if may_be_utf8(start, options.encoding):
        with suppress(UnicodeDecodeError):
            return _lay_out(file, options)
    file.seek(0)
    notes: list[str] = []
    recoded = io.BytesIO(decode(file.read(), options.encoding, notes).encode())
    sheet, layout, heading = _lay_out(recoded, replace(options, encoding="utf-8"))
    sheet.notes[:0] = notes
    return sheet, layout, heading


def _lay_out(file: BinaryIO, options: Options) -> tuple[Sheet, Layout, int | None]:
    ends = read_ends(file, options)
    sheet = ends.sheet
    body = ends.body(options)
    numbers = list(body.rows)
    split = bisect(numbers, ends.head_lines)  # how many rows of data come before the middle
    require(FEWEST_FIRST_ROWS <= split < len(numbers))
    watch = _watch(sheet, body, options)
    ragged = any(len(row) != len(body.names) for row in body.rows.values())
    require(not (ragged and body.one_name_short))
    rows = list(body.rows.values())  # before short ones are filled out
    cells = rectangle(body, sheet)
    plan = plan_columns(body.names, cells, options)
    middle = Middle(file, ends.middle, str(sheet.separator), len(body.names), options)
    parts = middle.parts(plan, watch)
    row_numbers = _row_numbers(numbers[:split], ends, parts, numbers[split:])
    # The careful way saw the rows next to the middle without their true neighbours.
    seam = dict(zip(numbers[split - 4 :], rows[split - 4 :], strict=True))
    _check_seams(seam, split, parts, row_numbers, watch)

    lines = [part.lines for part in parts]

    def all_texts(j: int) -> np.ndarray:
        return np.concatenate([cells[:split, j], *middle.texts(j, lines), cells[split:, j]])

    columns = []
    for j, kind in enumerate(plan.kinds):
        head, tail = Piece.of_texts(cells[:split, j]), Piece.of_texts(cells[split:, j])
        pieces = [head, *(part.pieces.pop(0) for part in parts), tail]
        columns.append(joined(pieces, kind, partial(all_texts, j)))
    if body.one_name_short:
        _check_row_names(np.asarray(columns[0]), body, sheet)
    return sheet, Layout(body.names, columns, row_numbers), body.heading


def _watch(sheet: Sheet, body: Body, options: Options) -> Watch:
    rows = without_comments(replace(sheet, notes=[]), options.header)
    j = column_of_numbers(rows)
    require(j is None or j < len(body.names))
    return Watch(rows[body.heading] if body.heading else [], j, options.missing)


def _row_numbers(head: list[int], ends: Ends, parts: list[Part], tail: list[int]) -> np.ndarray:
    firsts = accumulate((span.lines for span in ends.middle), initial=ends.head_lines + 1)
    inner = [part.lines + first for part, first in zip(parts, firsts, strict=False)]
    return np.concatenate([head, *inner, tail], dtype=np.int32)


def _check_seams(
    seam: Rows, split: int, parts: list[Part], row_numbers: np.ndarray, watch: Watch
) -> None:
    """Check the rows round each cut, where a gap above could not be seen."""
    positions = accumulate((len(part.lines) for part in parts), initial=split)
    firsts = {row_numbers[at]: part.first_row for at, part in zip(positions, parts, strict=False)}
    for number, row in (seam | firsts).items():
        above = row_numbers[np.searchsorted(row_numbers, np.int32(number)) - 1]
        watch.check_row(row, after_gap=number - above > 1)


def _check_row_names(labels: np.ndarray, body: Body, sheet: Sheet) -> None:
    """That a header one name short stands over row names, as `require_row_names` would find."""
    whole = labels.dtype.kind == "i"
    if whole and labels[0] == 1 and (np.diff(labels) == 1).all():
        return
    require_row_names(body.rows, len(body.names), sheet)
    require(whole or sheet.quoted or not looks_numeric(labels[0].strip()))
    require(pd.Index(labels if whole else list(map(str.strip, labels))).is_unique)
