"""Cut a file into blocks of whole rows, and find where each cell of a block starts and ends."""

import csv
from collections.abc import Iterator
from typing import BinaryIO, NamedTuple

import numpy as np
import pandas as pd

TAB, NEWLINE, RETURN, SPACE, QUOTE = b'\t\n\r "'
# The first n bytes of a 64-bit word.
FIRST_BYTES = np.array([256**n - 1 for n in range(9)], dtype="<u8")


class Irregular(Exception):
    """The file has something that only the careful way can judge."""


def require(regular: object) -> None:
    if not regular:
        raise Irregular


class Span(NamedTuple):
    start: int
    size: int
    lines: int


def count(content: bytes, byte: int) -> int:
    if byte not in content:
        return 0
    return int(np.count_nonzero(np.frombuffer(content, np.uint8) == byte))


def end_of_row(content: bytes, before: int) -> int:
    """Just past the last newline before some point that is not inside quotes."""
    end = content.rfind(b"\n", 0, before) + 1
    quotes = count(content, QUOTE) - content.count(QUOTE, end)
    while end and quotes % 2:
        start = content.rfind(b"\n", 0, end - 1) + 1
        quotes -= content.count(QUOTE, start, end)
        end = start
    require(end)
    return end


def spans(file: BinaryIO, start: int, stop: int, size: int) -> Iterator[Span]:
    """Blocks of about `size` bytes, up to the last row that ends before `stop`."""
    while True:
        file.seek(start)
        last = stop - start < 1.2 * size
        content = file.read(stop - start if last else size)
        end = end_of_row(content, len(content))
        yield Span(start, end, count(content, NEWLINE) - content.count(NEWLINE, end))
        start += end
        if last:
            return


def with_plain_newlines(content: bytes) -> bytes:
    if RETURN not in content:
        return content
    codes = np.frombuffer(content + b" ", np.uint8)
    returns = codes == RETURN
    require(not (returns[:-1] & (codes[1:] != NEWLINE)).any())
    return content.replace(b"\r", b"")


class Block:
    """Rows that all have the same number of cells. Empty lines are left out."""

    def __init__(self, content: bytes, separator: str, width: int) -> None:
        self.separator = ord(separator)
        self.content = with_plain_newlines(content)
        self._require_plain_text()
        ends, is_newline, self.lines = self._cell_ends()
        if not _has_width(is_newline, width) or width == 1:
            row_ends = ends[is_newline]
            empty = np.diff(row_ends, prepend=-1) == 1
            lines = self.lines[~empty]
            self.content = np.delete(self.bytes, row_ends[empty]).tobytes()
            ends, is_newline, _ = self._cell_ends()
            self.lines = lines  # on which each row starts, counting from 0
            require(len(lines) and _has_width(is_newline, width))
        starts = np.empty_like(ends)
        starts[0] = 0
        np.add(ends[:-1], 1, out=starts[1:])
        self.starts, self.ends = starts.reshape(-1, width), ends.reshape(-1, width)
        self.longest_row = int((self.ends[:, -1] - self.starts[:, 0]).max())
        require(self.longest_row < csv.field_size_limit())
        if self.separator == SPACE:  # a run of spaces is one separator, and \ escapes a quote
            require((ends > starts).all() and not any(b in self.content for b in b"\t\\"))
        # pandas would drop a byte order mark.
        require(not self.content.startswith("\ufeff".encode()))

    @property
    def bytes(self) -> np.ndarray:
        return np.frombuffer(self.content, np.uint8)

    def _require_plain_text(self) -> None:
        if not self.content.isascii():
            self.content.decode()
        if b"\\" in self.content:  # whether it escapes a quote is judged from the whole file
            require(b'\\"' not in self.content)
        if b"`" in self.content:  # a fence, from pasting
            require(b"\n```" not in b"\n" + self.content)

    def _cell_ends(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Where each cell ends, whether it ends its row, and the line on which each row starts."""
        codes, quoted = self.bytes, QUOTE in self.content
        special = (codes == self.separator) | (codes < SPACE)
        if quoted:
            special |= codes == QUOTE
        at = np.flatnonzero(special)
        found = codes.take(at)
        is_newline, is_quote = found == NEWLINE, found == QUOTE
        is_end = is_newline | (found == self.separator)
        require((is_end | is_quote | (found == TAB)).all())  # no control characters
        lines = np.arange(np.count_nonzero(is_newline), dtype=np.int32)
        if quoted:
            self._require_whole_cells_quoted(at[is_quote])
            inside = np.logical_xor.accumulate(is_quote)
            is_end &= ~inside
            if (inside & is_newline).any():
                require(self.separator != SPACE)
                lines = lines[np.append(True, ~inside[is_newline][:-1])]
        if is_end.all():
            return at, is_newline, lines
        kept = np.flatnonzero(is_end)
        return at.take(kept), is_newline.take(kept), lines

    def _require_whole_cells_quoted(self, quotes: np.ndarray) -> None:
        """A quote opens a cell, closes one, or is doubled. Parsers differ over any other."""
        allowed = np.zeros(256, dtype=bool)
        allowed[[self.separator, NEWLINE]] = True
        allowed[QUOTE] = self.separator != SPACE
        outside = np.concatenate([quotes[0::2] - 1, quotes[1::2] + 1])
        require(allowed.take(self.bytes.take(outside)).all())

    def texts(self, rows: np.ndarray, column: int) -> np.ndarray:
        """Some cells of one column, as the careful way would split them."""
        starts, ends = self.starts[rows, column], self.ends[rows, column]
        if len(rows) < 50 or (ends - starts).max() > 8:
            cells = (self.content[a:b] for a, b in zip(starts.tolist(), ends.tolist(), strict=True))
            return np.array([_text(cell) for cell in cells], dtype=object)
        # Many short cells are mostly gaps, spelled in few ways. Eight bytes fit in one integer.
        words = np.ndarray(len(self.content), "<u8", self.content + bytes(8), strides=(1,))
        codes, distinct = pd.factorize(words[starts] & FIRST_BYTES[ends - starts])
        return np.array([_text(cell) for cell in distinct.view("S8")], dtype=object)[codes]

    def row(self, at: int) -> list[str]:
        edges = zip(self.starts[at].tolist(), self.ends[at].tolist(), strict=True)
        return [_text(self.content[start:end]) for start, end in edges]

    def trimmed(self, column: int) -> tuple[np.ndarray, np.ndarray]:
        """Where the numbers of a column start and end, inside any quotes and spaces."""
        codes, starts, ends = self.bytes, self.starts[:, column].copy(), self.ends[:, column].copy()
        # Tabs, newlines, spaces and quotes all sort before digits, signs and decimal marks.
        while (padded := (codes.take(starts) <= QUOTE) & (starts < ends)).any():
            starts += padded
        while (padded := (codes.take(ends - 1) <= QUOTE) & (starts < ends)).any():
            ends -= padded
        return starts, ends


def _has_width(is_newline: np.ndarray, width: int) -> bool:
    rows = np.count_nonzero(is_newline)
    return len(is_newline) == rows * width and bool(is_newline[width - 1 :: width].all())


def _text(cell: bytes) -> str:
    text = cell.decode()
    return text[1:-1].replace('""', '"') if text.startswith('"') else text.lstrip(" ")
