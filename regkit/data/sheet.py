"""Rows of text cells: what a text file and a workbook both come down to."""

from dataclasses import dataclass, field

GAPS = "gaps of two or more spaces"
ALIGNED = "their positions on the line"
BY_SPACES = (" ", GAPS, ALIGNED)
SAMPLE = 300  # rows, which is enough to show a table's shape

Rows = dict[int, list[str]]


@dataclass
class Sheet:
    """The rows that hold anything, each under its row number in the file."""

    rows: Rows = field(default_factory=dict)
    separator: str | None = None  # None for a workbook
    notes: list[str] = field(default_factory=list)
    quoted: bool = False  # whether rows open with a quotation mark, as R's row names do
