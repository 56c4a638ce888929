"""Rows of text cells: what a text file and a workbook both come down to."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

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


@dataclass
class Parsed:
    """A column of a large file, most of whose cells pandas has already read as plain numbers.

    The text is kept of all other cells, and of enough plain ones to stand for the rest.
    """

    values: np.ndarray  # for every row; NaN where the cell is no plain number
    kept: np.ndarray  # the positions of the cells whose text is kept
    texts: np.ndarray
    all_texts: Callable[[], np.ndarray]  # reads the column again, where those are not enough


Cells = np.ndarray | pd.Categorical | Parsed  # one column
