"""Check that rows from the middle of a file are only data, and find the blank ones."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from regkit.data.cells import each, is_missing, looks_numeric
from regkit.data.large.blocks import Block, require
from regkit.data.large.parsing import Piece
from regkit.data.stacked import could_start_table, is_lettered


@dataclass
class Watch:
    """Looks for what the careful way would: a comment, the header again, or a second table."""

    header: list[str]
    column_of_numbers: int | None
    missing: list[str]

    def check_row(self, row: list[str], after_gap: bool) -> None:
        j = self.column_of_numbers
        if j is not None and (after_gap or len(row) <= j or is_lettered(row[j])):
            require(not could_start_table(row, self.missing))

    def check_block(self, block: Block, pieces: list[Piece], filled: np.ndarray) -> None:
        if b"#" in block.content:
            require(not len(_rows_where(pieces[0], _may_be_comment)))
        if len(self.header) == len(pieces):
            self._check_for_header(block, pieces)
        if self.column_of_numbers is None:
            return
        suspects = np.zeros(len(filled), dtype=bool)
        suspects[_rows_where(pieces[self.column_of_numbers], is_lettered)] = True
        suspects[np.flatnonzero(filled)[1:][np.diff(block.lines[filled]) > 1]] = True
        for piece in pieces:
            if piece.values is not None and suspects.any():  # a header's only numbers are years
                suspects &= ~((piece.values < 1800) | (piece.values >= 2200))
        for at in np.flatnonzero(suspects).tolist():
            self.check_row(block.row(at), after_gap=True)

    def _check_for_header(self, block: Block, pieces: list[Piece]) -> None:
        suspects = np.ones(len(block.lines), dtype=bool)
        for name, piece in zip(self.header, pieces, strict=True):
            alike = np.zeros_like(suspects)
            if piece.values is not None and looks_numeric(name):
                continue
            alike[piece.rows_with_text()[piece.texts == name]] = True
            suspects &= alike
            if not suspects.any():
                return
        require(all(block.row(at) != self.header for at in np.flatnonzero(suspects).tolist()))


def filled_rows(block: Block, pieces: list[Piece]) -> np.ndarray:
    """Which rows hold more than separators and spaces."""
    filled = np.zeros(len(block.lines), dtype=bool)
    for piece in pieces:
        if piece.values is not None:
            filled |= ~np.isnan(piece.values)
    for piece in pieces:
        if filled.all():
            break
        rows = piece.rows_with_text()
        open_question = ~filled[rows]
        texts = piece.texts[open_question]
        filled[rows[open_question]] = each(str.strip, texts)
    return filled


def _may_be_comment(cell: str) -> bool:
    return cell.startswith("#") and not is_missing(cell)


def _rows_where(piece: Piece, test: Callable[[str], bool]) -> np.ndarray:
    codes, texts = pd.factorize(piece.texts)
    return piece.rows_with_text()[each(test, texts)[codes]]
