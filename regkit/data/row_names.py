"""A first column with no heading, which names the rows."""

import re
from collections import Counter

import numpy as np
import pandas as pd

from regkit.data.cells import DATE, looks_numeric
from regkit.data.options import Options
from regkit.data.sheet import Rows, Sheet
from regkit.errors import RegkitError, counted

MOST_DIGITS = 15  # a longer name stays text


def require_row_names(body: Rows, width: int, sheet: Sheet) -> None:
    """With one name too few, every name would slip onto the wrong column."""
    labels = [row[0].strip() for row in body.values()]
    counts_up = labels == [str(n + 1) for n in range(len(labels))]
    bare = sheet.separator == "," and not sheet.quoted and not counts_up
    numbers = all(map(looks_numeric, labels)) and not DATE.fullmatch(labels[0])
    if len(set(labels)) < len(labels):
        reason = f'repeats "{Counter(labels).most_common(1)[0][0][:40]}", so it is not row names'
    elif any(len(row) != width for row in body.values()):
        reason = "is not row names, as some rows have no cell to spare"
    elif numbers and not sheet.quoted and (bare or not all(map(str.isdecimal, labels))):
        reason = "holds numbers that do not look like row names"
    elif bare and all(re.fullmatch(r"-?\d+,\d+", ",".join(row[-2:])) for row in body.values()):
        reason = "may be row names, but the last two cells may be one number"
    else:
        return
    number = next(n for n, row in body.items() if len(row) == width)
    advice = "Add the missing name to the header"
    if sheet.separator == ",":
        advice += "; or, if decimal commas have split a number, save the file with semicolons"
    raise RegkitError(
        f"Row {number} has {counted(width, 'cell')} where the header has {width - 1}, "
        f"and the first column {reason}. {advice}."
    )


def is_plain_label(cell: str) -> bool:
    """Whether a whole number would be written just so."""
    return cell.isdecimal() and len(cell) <= MOST_DIGITS and str(int(cell)) == cell


def row_index(cells: np.ndarray, options: Options) -> pd.Index:
    """Whole numbers if every name is one, and otherwise text."""
    missing = {text.strip() for text in options.missing}
    if cells.dtype.kind == "i" and not any(map(str.isdecimal, missing)):
        return pd.Index(cells)
    labels = ["" if label in missing else label for label in map(str.strip, map(str, cells))]
    whole = all(label.isdecimal() and len(label) <= MOST_DIGITS for label in labels)
    return pd.Index(list(map(int, labels)) if whole else labels)
