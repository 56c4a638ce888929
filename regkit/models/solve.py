"""Least squares by QR: the one solve that every estimator uses."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import qr, solve_triangular

from regkit.errors import RegkitError, counted, listing
from regkit.formula.design import Design
from regkit.models.whiten import Whitener

# A column is redundant when the part that is new in it is this small beside what went into it.
# That is a few hundred rounding errors, so designs that are merely ill-conditioned still fit.
REDUNDANT = 1e-13
MOST_POLISHED = 5_000  # cells; wide floats are slow
LARGEST = 1e150  # squares of anything larger overflow
NEARLY_ZERO = 1e-30  # stands in for a zero on the diagonal, so that R can still be inverted
LEAST_SHARE = 1e-7  # a column with less of a share in a redundant one is not named as its cause
# Residuals this small, beside the numbers that were added up to get them, are rounding error.
PERFECT = 1e-14


@dataclass(frozen=True, eq=False)
class Solution:
    """Whitened X equals QR, so (XᵀV⁻¹X)⁻¹ = R⁻¹R⁻ᵀ and the hat matrix is QQᵀ."""

    Q: np.ndarray
    R_inverse: np.ndarray
    log_det_R: float
    effects: np.ndarray  # Qᵀy: its squares are the sequential sums of squares
    coef: np.ndarray
    residuals: np.ndarray  # whitened
    perfect: bool


def solve(design: Design, whiten: Whitener, spare_rows: int = 1) -> Solution:
    _require_solvable(design, spare_rows)
    X = design.X
    y = design.y - design.offset
    # Centring spares the digits that a large mean, such as a calendar year, would use up.
    x_means = np.zeros(X.shape[1])
    y_mean = 0.0
    if design.formula.intercept:
        x_means[1:] = X[:, 1:].mean(axis=0)
        y_mean = float(y.mean())
    Q, R = qr(whiten(X - x_means), mode="economic", overwrite_a=True, check_finite=False)
    y_white = whiten(y - y_mean)
    effects = Q.T @ y_white
    residuals = y_white - Q @ effects

    R[0] += R[0, 0] * x_means  # undo the centring
    sizes = np.linalg.norm(R, axis=0)
    R_inverse = _invert(R, sizes, design)
    coef = R_inverse @ effects
    coef[0] += y_mean
    if X.size <= MOST_POLISHED and not whiten.correlated:
        coef += _correction(design, whiten, R_inverse, coef)
    rounding = PERFECT * (np.linalg.norm(y_white) + np.abs(coef) @ sizes)
    perfect = bool(np.linalg.norm(residuals) <= rounding)
    log_det_R = float(np.log(np.abs(np.diag(R))).sum())
    if perfect:
        residuals = np.zeros_like(residuals)
    for array in (Q, R_inverse, effects, coef, residuals):
        array.flags.writeable = False
    return Solution(Q, R_inverse, log_det_R, effects, coef, residuals, perfect)


def _correction(
    design: Design, whiten: Whitener, R_inverse: np.ndarray, coef: np.ndarray
) -> np.ndarray:
    """One step of refinement in the widest floats that the machine has, to win back last digits."""
    X = whiten(design.X.astype(np.longdouble))
    y = whiten(design.y.astype(np.longdouble) - design.offset)
    return (R_inverse @ (R_inverse.T @ (X.T @ (y - X @ coef)))).astype(float)


def _require_solvable(design: Design, spare_rows: int) -> None:
    n, p = design.X.shape
    y = design.y
    response = design.formula.response.label
    if n < p + spare_rows:
        message = (
            f"The model has {counted(p, 'coefficient')} but only {counted(n, 'usable row')}, which "
            "leaves nothing to estimate the error from. Use fewer terms or more rows."
        )
        widths = {term: span.stop - span.start for term, span in design.slices.items()}
        if max(widths.values(), default=0) > n / 2:
            widest = max(widths, key=lambda term: widths[term])
            message += f" Most columns come from {widest}: is it an ID?"
        raise RegkitError(message)
    if y.min() == y.max() and not design.formula.offsets:
        raise RegkitError(
            f"{response} is {y[0]:g} in every row, so there is nothing to explain. "
            "Choose another response."
        )
    largest = np.r_[np.abs(y).max(), np.maximum(design.X.max(axis=0), -design.X.min(axis=0))]
    for name, size in zip([response, *design.names], largest, strict=True):
        if size != 0 and not 1 / LARGEST < size < LARGEST:
            raise RegkitError(f"{name} is too large or too small to compute with. Rescale it.")


def _invert(R: np.ndarray, sizes: np.ndarray, design: Design) -> np.ndarray:
    """Invert R, or name the first column that repeats earlier ones."""
    scaled = R / np.where(sizes > 0, sizes, 1)
    diagonal = np.diag(scaled)
    np.fill_diagonal(scaled, np.where(np.abs(diagonal) < NEARLY_ZERO, NEARLY_ZERO, diagonal))
    with np.errstate(all="ignore"):
        inverse = solve_triangular(scaled, np.eye(len(R)), check_finite=False)
        # Column k of the inverse is huge, or not a number, when little of column k is new.
        redundant = np.flatnonzero(~(np.abs(inverse).sum(axis=0) < 1 / REDUNDANT))
    if len(redundant):
        raise _redundancy(scaled, redundant[0], design)
    return inverse / sizes[:, None]


def _redundancy(R: np.ndarray, k: int, design: Design) -> RegkitError:
    """Regress column k on those before it, to say which of them it repeats."""
    shares = np.abs(solve_triangular(R[:k, :k], R[:k, k])) if k else np.zeros(0)
    repeated = [design.names[j] for j in np.flatnonzero(shares > LEAST_SHARE)]
    problem = f"is an exact combination of {listing(repeated)}" if repeated else "is 0 in every row"
    term = next(label for label, span in design.slices.items() if span.start <= k < span.stop)
    remedy = f"Leave {term} out"
    if ":" in term:
        remedy += f", or write {term.replace(':', '*')} and check for empty cells"
    return RegkitError(
        f"{design.names[k]} is redundant: it {problem}, so its effect cannot be told apart. "
        f"{remedy}."
    )
