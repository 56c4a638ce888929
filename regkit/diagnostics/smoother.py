"""A local smoother, to guide the eye through a cloud of points."""

from numbers import Real
from typing import Any

import numpy as np

from regkit.errors import RegkitError, read_numbers, require_count

MOST_POINTS = 2_000  # more rows than this are averaged in slices first
WIDEN = 1.001  # so that the furthest neighbour keeps a little weight
LEAST_SPREAD = 1e-6  # as a share of reach²; neighbours closer together cannot settle a slope
TINY = 1e-300  # keeps a divisor above zero when all the neighbours tie


def smooth(x: Any, y: Any, span: float = 0.75, points: int = 60) -> tuple[np.ndarray, np.ndarray]:
    """A smooth curve through a cloud of points, by local linear regression.

    At each place a line is fitted to the nearest points, and the nearer ones count for more
    (tricube weights). This is the orange curve in the residual plots.

    Parameters
    ----------
    x, y : numbers
        Two columns of the same length. Rows with a missing value are left out.
    span : float
        The share of the data that each line uses. A smaller one gives a wigglier curve.
    points : int
        How many evenly spaced values of x to give the curve at.

    Returns
    -------
    grid, heights : arrays
        Those values of x, and the curve there.

    Examples
    --------
    >>> cars = rk.load("cars")
    >>> grid, heights = rk.smooth(cars["speed"], cars["dist"], points=4)
    >>> print(grid.tolist(), heights.round().tolist())
    [4.0, 11.0, 18.0, 25.0] [3.0, 26.0, 50.0, 88.0]

    Lesson
    ------
    04-linearising-and-stabilising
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
    x = x[known][order]
    y = y[known][order]
    grid = np.linspace(x[0], x[-1], points)
    if len(x) > MOST_POINTS:  # the means of equal slices have the same smooth, at far less cost
        starts = np.linspace(0, len(x), MOST_POINTS, endpoint=False).astype(int)
        sizes = np.diff(starts, append=len(x))
        x = np.add.reduceat(x, starts) / sizes
        y = np.add.reduceat(y, starts) / sizes
    # Fit only where there are data, and join the dots: in a gap a local line would run wild.
    nearest_rows = np.interp(grid, x, np.arange(len(x))).round().astype(int)
    inner = np.unique(x[nearest_rows])
    inner = inner[(inner > grid[0]) & (inner < grid[-1])]
    at = np.r_[grid[0], inner, grid[-1]]
    return grid, np.interp(grid, at, _local_lines(x, y, at, span))


def _local_lines(x: np.ndarray, y: np.ndarray, at: np.ndarray, span: float) -> np.ndarray:
    """The height of a weighted line at each place in `at`. The arrays have a row for each place."""
    offset = x - at[:, None]
    neighbours = min(max(int(span * len(x)), 3), len(x) - 1)
    furthest = np.partition(abs(offset), neighbours, axis=1)[:, neighbours]
    reach = furthest * WIDEN + TINY
    with np.errstate(over="ignore"):
        w = (1 - np.minimum(abs(offset) / reach[:, None], 1) ** 3) ** 3  # the tricube
    w /= w.sum(axis=1, keepdims=True)
    centre = np.sum(w * offset, axis=1)
    centred = offset - centre[:, None]
    spread = np.sum(w * centred**2, axis=1)
    slope = (w * centred) @ y / np.maximum(spread, LEAST_SPREAD * reach**2 + TINY)
    return w @ y - slope * centre  # from the weighted mean, follow the line back to the place
