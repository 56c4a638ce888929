"""Terms of several columns: polynomials and splines, equal to R's column for column.

Each function studies the training values and returns the function that builds the columns.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from regkit.errors import RegkitError
from regkit.ties import count_distinct, has_more_values_than

Basis = Callable[[np.ndarray], np.ndarray]
MOST_COLUMNS = 200
MOST_CELLS = 200_000_000  # 1.6 GB of floats


def _columns(name: str, count: Any, least: int, x: np.ndarray) -> int:
    """Check that x can support `count` columns besides the intercept."""
    if np.ndim(count) or not least <= count <= MOST_COLUMNS or count != int(count):
        raise RegkitError(
            f"{name}() takes one column, and a whole number from {least} to {MOST_COLUMNS} for "
            f"its degree or df, as in {name}(x, 3)."
        )
    require_room(len(x), int(count))
    if not has_more_values_than(int(count), x):
        raise RegkitError(
            f"{name}() with {count:g} columns needs at least {count + 1:g} distinct values, and "
            f"the column has {count_distinct(x)}. Lower the degree or df."
        )
    return int(count)


def require_room(rows: int, columns: int) -> None:
    if rows * columns > MOST_CELLS:
        raise RegkitError(
            f"The design would have {rows:,} rows by {columns:,} columns, past the limit of "
            "200 million cells. Use fewer terms or a sample of the rows."
        )


def poly(x: np.ndarray, degree: float = 1, raw: bool = False) -> Basis:
    """Orthonormal polynomials, each from the two before it; or plain powers with raw=TRUE."""
    degree = _columns("poly", degree, 1, x)
    if raw:
        return partial(_powers, degree)
    # Multiplying the latest polynomial by x raises its degree. Taking away its parts along the
    # last two then leaves it orthogonal to all the earlier ones. New rows repeat the same steps.
    recurrence = []
    constant = 1 / np.sqrt(len(x))
    before = np.zeros_like(x)
    current = np.full_like(x, constant)
    size = 0.0
    for _ in range(degree):
        shift = x @ current**2
        following = (x - shift) * current - size * before
        size = float(np.linalg.norm(following))
        recurrence.append((shift, size))
        before = current
        current = following / size
    return partial(_orthonormal, constant, recurrence)


def _powers(degree: int, x: np.ndarray) -> np.ndarray:
    return x[:, None] ** np.arange(1, degree + 1)


def _orthonormal(first: float, recurrence: list[tuple[float, float]], x: np.ndarray) -> np.ndarray:
    columns = [np.zeros_like(x), np.full_like(x, first)]
    last_size = 0.0
    for shift, size in recurrence:
        columns.append(((x - shift) * columns[-1] - last_size * columns[-2]) / size)
        last_size = size
    return np.column_stack(columns[2:])


def _knots(name: str, x: np.ndarray, df: Any, knots: Any, ends: Any, least: int) -> np.ndarray:
    """The two boundary knots with the inner ones between, at quantiles unless they are given."""
    if knots is not None:  # each inner knot adds a column, and df is then ignored, as in R
        df = least + np.size(knots)
    elif df is None:
        df = least
    inner_count = _columns(name, df, least, x) - least
    if ends is None:
        ends = [x.min(), x.max()]
    if np.shape(ends) != (2,):
        raise RegkitError(f"Give {name}() two boundary knots, as in Boundary.knots = c(0, 100).")
    low, high = sorted(ends)
    if knots is None:
        shares = np.linspace(0, 1, inner_count + 2)[1:-1]
        knots = np.quantile(x[(low <= x) & (x <= high)], shares)
    inner = np.sort(np.atleast_1d(knots))
    if not np.all((low < inner) & (inner < high)):
        raise RegkitError(
            f"The knots of {name}() must lie strictly between {low:g} and {high:g}. "
            "Lower df, or place them yourself, as in knots = c(10, 20)."
        )
    return np.r_[low, inner, high]


def b_splines(knots: np.ndarray, degree: int) -> Any:
    from scipy.interpolate import BSpline

    padded = np.r_[[knots[0]] * degree, knots, [knots[-1]] * degree]
    # The first B-spline is left out, since with it the columns would sum to the intercept.
    return BSpline(padded, np.eye(len(padded) - degree - 1)[:, 1:], degree)


def bs(
    x: np.ndarray, df: Any = None, knots: Any = None, degree: float = 3, boundary_knots: Any = None
) -> Basis:
    """B-splines: polynomial pieces that join smoothly at the knots."""
    degree = _columns("bs", degree, 1, x)
    return b_splines(_knots("bs", x, df, knots, boundary_knots, degree), degree)


def ns(x: np.ndarray, df: Any = None, knots: Any = None, boundary_knots: Any = None) -> Basis:
    """Natural cubic splines: B-splines constrained to be straight beyond the boundary."""
    placed = _knots("ns", x, df, knots, boundary_knots, 1)
    splines = b_splines(placed, 3)
    ends = placed[[0, -1]]
    # The first two columns of Q span the second derivatives at the two ends. So the others are
    # the combinations of B-splines that have no curvature there.
    Q, _ = np.linalg.qr(splines(ends, nu=2).T, mode="complete")
    straight_at_ends = Q[:, 2:]
    return partial(_natural, splines, ends, straight_at_ends)


def _natural(splines: Any, ends: np.ndarray, combine: np.ndarray, x: np.ndarray) -> np.ndarray:
    """Past either end, carry on along the tangent."""
    inside = np.clip(x, *ends)
    columns = splines(inside)
    past = x != inside
    columns[past] += (x - inside)[past, None] * splines(inside[past], nu=1)
    return columns @ combine
