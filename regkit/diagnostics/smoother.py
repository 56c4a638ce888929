"""A local smoother, to guide the eye through a cloud of points."""

from numbers import Real
from typing import Any

import numpy as np

from regkit.errors import RegkitError, read_numbers, require_count

MOST_POINTS = 2_000


def smooth(x: Any, y: Any, span: float = 0.75, points: int = 60) -> tuple[np.ndarray, np.ndarray]:
    """Local linear regression on a grid: the grid, and the smooth there.

    At each grid point a line is fitted to the nearest `span` of the data, with tricube weights.
    """
    x = read_numbers("x", x)
    y = read_numbers("y", y)
    if x.ndim != 1 or x.shape != y.shape:
        raise RegkitError(
            f"x has shape {x.shape} and y has shape {y.shape}. Give two lists of the same length."
        )
    if not isinstance(span, Real) or not 0 < float(span) < np.inf:
        raise RegkitError(f"span is {span!r}. Give the share of the data to use, such as 0.75.")
    require_count("points", points, 2, 10_000)
    known = np.isfinite(x) & np.isfinite(y)
    if not known.any():
        raise RegkitError("No row has both an x and a y. Check them for missing values.")
    order = np.argsort(x[known], kind="stable")
    x, y = x[known][order], y[known][order]
    grid = np.linspace(x[0], x[-1], points)
    if len(x) > MOST_POINTS:  # the means of equal slices have the same smooth, at far less cost
        starts = np.linspace(0, len(x), MOST_POINTS, endpoint=False).astype(int)
        sizes = np.diff(starts, append=len(x))
        x, y = np.add.reduceat(x, starts) / sizes, np.add.reduceat(y, starts) / sizes
    # Fit only where there are data, and join the dots: in a gap a local line would run wild.
    at = np.unique(x[np.interp(grid, x, np.arange(len(x))).round().astype(int)])
    at = np.r_[grid[0], at[(at > grid[0]) & (at < grid[-1])], grid[-1]]
    offset = x - at[:, None]
    nearest = min(max(int(span * len(x)), 3), len(x) - 1)
    reach = np.partition(abs(offset), nearest, axis=1)[:, [nearest]] * 1.001 + 1e-300
    with np.errstate(over="ignore"):
        w = (1 - np.minimum(abs(offset) / reach, 1) ** 3) ** 3
    w /= w.sum(axis=1, keepdims=True)
    centre = np.sum(w * offset, axis=1, keepdims=True)
    spread = np.sum(w * (offset - centre) ** 2, axis=1)
    slope = (w * (offset - centre)) @ y / np.maximum(spread, 1e-6 * reach[:, 0] ** 2 + 1e-300)
    return grid, np.interp(grid, at, w @ y - slope * centre[:, 0])
