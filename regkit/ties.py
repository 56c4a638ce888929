"""Which values are the same? 0.1/1 and 0.3/3 are, though rounding sets them a hair apart."""

from typing import Any

import numpy as np

# A few dozen rounding errors, as a share of a value's own size.
ROUNDING = 1e-14
# Subtraction magnifies rounding, as in 100.3 - 100.2. So a wider gap is a tie too, if it is
# also nothing beside the range. That keeps apart clock times, which are large but close.
MAGNIFIED_ROUNDING = 1e-10


def tied(values: Any) -> np.ndarray:
    """The values as floats, with those that differ only by rounding made exactly equal."""
    x = np.array(values, dtype=float)
    finite = np.isfinite(x)
    distinct, places = np.unique(x[finite], return_inverse=True)
    if len(distinct) < 2:
        return x
    size = np.maximum(abs(distinct[1:]), abs(distinct[:-1]))
    slack = np.maximum(ROUNDING * size, MAGNIFIED_ROUNDING * np.minimum(size, np.ptp(distinct)))
    both_zero = size < np.finfo(float).eps * size.max()  # as 0.1 + 0.2 - 0.3 should be
    starts_group = np.r_[True, (np.diff(distinct) > slack) & ~both_zero]
    x[finite] = distinct[starts_group][np.cumsum(starts_group) - 1][places]
    return x


def count_distinct(values: Any) -> int:
    return len(np.unique(tied(values)))


def has_more_values_than(count: int, values: Any) -> bool:
    """A glance at the first rows usually settles it. Sorted rows need the full count."""
    values = np.asarray(values)
    return count_distinct(values[:1000]) > 2 * count or count_distinct(values) > count
