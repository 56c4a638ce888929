"""The first and last rows of a large file, read the careful way as if they were all of it."""

from dataclasses import dataclass
from itertools import islice
from typing import BinaryIO

from regkit.data.large.blocks import Span, end_of_row, require, spans, with_plain_newlines
from regkit.data.layout import Body, find_body
from regkit.data.options import Options
from regkit.data.sheet import Sheet
from regkit.data.stacked import column_of_numbers, could_start_table
from regkit.data.text_files import SEPARATORS, read_text

HEAD_LINES = 1500  # the careful way judges a file's shape by its first 1,000 rows
TAIL_LINES = 100  # about; for footnotes
BLOCK_LINES = 70_000
BLOCK_BYTES = 4_000_000  # at most, for long lines


@dataclass
class Ends:
    sheet: Sheet  # the rows keep their numbers in the whole file
    head_lines: int
    middle: list[Span]

    def body(self, options: Options) -> Body:
        """The rows of data. For a while an ordinary row stands in for the last of the middle, or
        the row below it would seem to follow a gap, as a second table's title does."""
        rows = self.sheet.rows
        above = (rows[n] for n in range(self.head_lines, 0, -1) if n in rows)
        ordinary = next((row for row in above if not could_start_table(row, options.missing)), None)
        last = self.head_lines + sum(span.lines for span in self.middle)
        if ordinary and column_of_numbers(rows) is not None:
            self.sheet.rows = dict(sorted((rows | {last: ordinary}).items()))
        body = find_body(self.sheet, options)
        require(last not in self.sheet.rows or body.rows.pop(last, None))
        return body


def read_ends(file: BinaryIO, options: Options) -> Ends:
    size = file.seek(0, 2)
    file.seek(0)
    head = b"".join(islice(file, HEAD_LINES))
    line_bytes = len(head) // HEAD_LINES + 1
    head = head[: end_of_row(head, len(head))]
    stop = size - TAIL_LINES * line_bytes
    require(stop > 2 * len(head))  # a short file is as quickly read the careful way
    middle = list(spans(file, len(head), stop, min(BLOCK_BYTES, BLOCK_LINES * line_bytes)))
    file.seek(middle[-1].start + middle[-1].size)
    both = with_plain_newlines(head + file.read())
    both.decode()  # another encoding is guessed from the whole file
    sheet = read_text(both, options)
    require(sheet.separator in SEPARATORS)
    head_lines, skipped = head.count(b"\n"), sum(span.lines for span in middle)
    sheet.rows = {n + skipped * (n > head_lines): row for n, row in sheet.rows.items()}
    return Ends(sheet, head_lines, middle)
