"""Judge a long column by the usual rules, from few texts that stand for all of its cells."""

from contextlib import suppress
from typing import Any

import numpy as np

from regkit.data.cells import DATE
from regkit.data.column_types import Column, whole_if_possible
from regkit.data.large.blocks import Irregular, require
from regkit.data.large.clocks import AT_MIDNIGHT, without_clocks
from regkit.data.options import Options
from regkit.data.sheet import Cells, Parsed
from regkit.errors import RegkitError

FEWEST_TIMES = 2000


class ParsedColumn(Column):
    """A `Column` of the cells whose text was kept. Each of the others is like one of these."""

    def __init__(self, name: str, parsed: Parsed, rows: np.ndarray, options: Options) -> None:
        super().__init__(name, parsed.texts, rows[parsed.kept], options)
        self.parsed = parsed
        self.all_rows = rows

    def mostly(self, which: np.ndarray) -> bool:
        """Only numbers are asked about, and the cells that were not kept are all numbers."""
        others = len(self.parsed.values) - len(self.parsed.kept)
        numbers, present = self.counts[which].sum(), self.counts[self.present].sum()
        return bool((numbers + others) * 2 >= present + others)

    def from_every_text(self) -> Column:
        return Column(self.name, self.parsed.all_texts(), self.all_rows, self.options)

    def convert(self, usual: str | None) -> np.ndarray:
        values, kept = self.parsed.values, self.parsed.kept
        judged = super().convert(usual)
        if ((judged != values[kept]) & ~np.isnan(values[kept])).any():  # 1.234 is thousands here
            whole = self.from_every_text()
            self.notes = whole.notes
            return whole.convert(usual)
        values[kept] = judged
        return whole_if_possible(values) if judged.dtype.kind == "i" else values


class TimeColumn(Column):
    """A `Column` of the days, which are few, with each row's time of day added afterwards."""

    def __init__(self, name: str, cells: np.ndarray, rows: np.ndarray, options: Options) -> None:
        days, self.since_midnight = without_clocks(np.asarray(cells))
        super().__init__(name, days, rows, options)
        require(all(map(AT_MIDNIGHT.fullmatch, self.texts[self.present])))
        require(all(map(DATE.fullmatch, self.texts[self.present])))
        require(not any(":" in text for text in self.texts[~self.present]))
        self.cells = cells

    def convert(self, usual: str | None) -> Any:
        try:
            return super().convert(usual) + self.since_midnight
        except RegkitError:  # the message must quote the cell as it is written
            return Column(self.name, self.cells, self.rows, self.options).convert(usual)


def column_of(name: str, cells: Cells, rows: np.ndarray, options: Options) -> Column:
    if not isinstance(cells, Parsed):
        if _may_be_times(cells) and name not in options.text:
            with suppress(Irregular):
                require(not any(":" in text for text in options.missing))
                return TimeColumn(name, cells, rows, options)
        return Column(name, cells, rows, options)
    column = ParsedColumn(name, cells, rows, options)
    # Where words may outnumber the numbers, or the marks are mixed, every distinct text counts.
    settled = column.mostly(column.is_number) and len(column.marks) < 2
    return column if settled else column.from_every_text()


def _may_be_times(cells: np.ndarray) -> bool:
    first = map(str, cells[:20])
    return len(cells) >= FEWEST_TIMES and any(":" in c and DATE.fullmatch(c) for c in first)
