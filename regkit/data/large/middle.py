"""Read the blocks between a file's two ends, side by side."""

import os
import warnings
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from threading import Lock
from typing import BinaryIO, NamedTuple, TypeVar

import numpy as np

from regkit.data.large.blocks import Block, Span, require
from regkit.data.large.parsing import Kind, Piece, Plan, parse
from regkit.data.large.rows import Watch, filled_rows
from regkit.data.options import Options
from regkit.errors import RegkitError

MOST_THREADS = 4  # each holds a block in memory

Result = TypeVar("Result")


class Part(NamedTuple):
    """The rows of one block that are not blank."""

    pieces: list[Piece]
    lines: np.ndarray  # on which the rows start, counting from the block's first as 0
    first_row: list[str]


@dataclass
class Middle:
    file: BinaryIO
    spans: list[Span]
    separator: str
    width: int
    options: Options

    def parts(self, plan: Plan, watch: Watch) -> list[Part]:
        def part(block: Block) -> Part:
            pieces = parse(block, plan)
            filled = filled_rows(block, pieces)
            require(filled.any())
            watch.check_block(block, pieces, filled)
            if not filled.all():
                pieces = [_only(piece, filled) for piece in pieces]
            kinds = zip(pieces, plan.kinds, strict=True)
            pieces = [piece.coded() if kind is Kind.LEVELS else piece for piece, kind in kinds]
            return Part(pieces, block.lines[filled], block.row(int(filled.argmax())))

        return self._for_each_block(part)

    def texts(self, column: int, lines: list[np.ndarray]) -> list[np.ndarray]:
        """One column again, as it is written, on the given lines of each block."""
        found = self._for_each_block(
            lambda block: (block.texts(np.arange(len(block.lines)), column), block.lines)
        )
        return [t[np.isin(at, wanted)] for (t, at), wanted in zip(found, lines, strict=True)]

    def _for_each_block(self, job: Callable[[Block], Result]) -> list[Result]:
        lock = Lock()

        def run(span: Span) -> Result:
            with lock:
                self.file.seek(span.start)
                content = self.file.read(span.size)
            if len(content) < span.size or not content.endswith(b"\n"):
                raise RegkitError("The file changed while it was being read. Read it again.")
            return job(Block(content, self.separator, self.width))

        # pandas changes the filters for warnings as it goes, which threads can leave in a muddle.
        with (
            warnings.catch_warnings(),
            ThreadPoolExecutor(min(os.cpu_count() or 1, MOST_THREADS)) as pool,
        ):
            return list(
                self.options.progress(pool.map(run, self.spans), "Reading", len(self.spans))
            )


def _only(piece: Piece, rows: np.ndarray) -> Piece:
    if piece.values is None:
        return Piece.of_texts(piece.texts[rows])
    stay = rows[piece.kept]
    positions = np.cumsum(rows, dtype=np.int32) - 1
    return Piece(piece.values[rows], positions[piece.kept[stay]], piece.texts[stay])
