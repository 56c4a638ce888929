"""Take the time of day out of a million dates at once, and leave midnight in its place."""

import re

import numpy as np
import pandas as pd

from regkit.data.large.blocks import require

AT_MIDNIGHT = re.compile(r"[^:]*[ T]0?0:00(:00(\.0{1,6})?)?(Z| UTC|[-+]\d\d:?\d\d)?")
ZERO, COLON, POINT = b"0:."


def without_clocks(cells: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each text with zeros for its clock, and the time that this took off it.

    The caller checks that the texts now match `AT_MIDNIGHT`, so that what went was a clock.
    """
    parts = [_zeroed(part) for part in np.array_split(cells, len(cells) // 20_000 + 1)]
    days, microseconds = map(np.concatenate, zip(*parts, strict=True))
    return days, microseconds.astype("timedelta64[us]")


def _zeroed(cells: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    joined = "\n".join(["", *cells, " " * 12])
    require(joined.isascii() and joined.count("\n") == len(cells) + 1)
    letters = np.frombuffer(bytearray(joined, "ascii"), np.uint8)
    colons = np.flatnonzero(letters == COLON)
    rows = np.searchsorted(np.flatnonzero(letters == ord("\n")), colons) - 1
    is_first = np.diff(rows, prepend=-1) > 0
    colon = colons[is_first]

    def digit(offset: int, wanted: np.ndarray | bool = True) -> np.ndarray:
        """The digit so far from each first colon, which is then set to zero; or else 0."""
        found = letters[colon + offset] - np.uint8(ZERO)
        found *= (found <= 9) & wanted
        letters[colon + offset] -= found
        return found.astype(np.int64)

    has_seconds = letters[colon + 3] == COLON
    hours = 10 * digit(-2) + digit(-1)
    minutes = 10 * digit(1) + digit(2)
    seconds = 10 * digit(4, has_seconds) + digit(5, has_seconds)
    require(((hours < 24) & (minutes < 60) & (seconds < 60)).all())
    taken = ((hours * 60 + minutes) * 60 + seconds) * 10**6
    in_fraction = has_seconds & (letters[colon + 6] == POINT)
    for place in range(1, 7):
        in_fraction &= letters[colon + 6 + place] - np.uint8(ZERO) <= 9
        if in_fraction.any():
            taken += digit(6 + place, in_fraction) * 10 ** (6 - place)
    microseconds = np.zeros(len(cells), dtype=np.int64)
    microseconds[rows[is_first]] = taken
    days = np.array(letters.tobytes().decode().split("\n")[1:-1], dtype=object)
    codes, distinct = pd.factorize(days)
    return distinct[codes], microseconds  # rows of one day share one text, to save memory
