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


def solve(design: Design, whiten: Whitener) -> Solution:
    _require_solvable(design)
    X, y, intercept = design.X, design.y, design.formula.intercept
    # Centring spares the digits that a large mean, such as a calendar year, would use up.
    x_means, y_mean = np.zeros(X.shape[1]), 0.0
    if intercept:
        x_means[1:], y_mean = X[:, 1:].mean(axis=0), float(y.mean())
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
    rounding = 1e-14 * (np.linalg.norm(y_white) + np.abs(coef) @ sizes)
    perfect = bool(np.linalg.norm(residuals) <= rounding)
    log_det_R = float(np.log(np.abs(np.diag(R))).sum())
    residuals = np.zeros_like(residuals) if perfect else residuals
    for array in (Q, R_inverse, effects, coef, residuals):
        array.flags.writeable = False
    return Solution(Q, R_inverse, log_det_R, effects, coef, residuals, perfect)


def _correction(
    design: Design, whiten: Whitener, R_inverse: np.ndarray, coef: np.ndarray
) -> np.ndarray:
    """One step of refinement in the widest floats that the machine has, to win back last digits."""
    X, y = whiten(design.X.astype(np.longdouble)), whiten(design.y.astype(np.longdouble))
    return (R_inverse @ (R_inverse.T @ (X.T @ (y - X @ coef)))).astype(float)


def _require_solvable(design: Design) -> None:
    (n, p), y, response = design.X.shape, design.y, design.formula.response.label
    if n <= p:
        widest = max(design.slices.items(), key=lambda s: s[1].stop - s[1].start, default=None)
        wide = widest and widest[1].stop - widest[1].start > n / 2
        raise RegkitError(
            f"The model has {counted(p, 'coefficient')} but only {counted(n, 'usable row')}, which "
            "leaves nothing to estimate the error from. Use fewer terms or more rows."
            + (f" Most columns come from {widest[0]}: is it an ID?" if widest and wide else "")
        )
    if y.min() == y.max():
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
    np.fill_diagonal(scaled, np.where(np.abs(diagonal) < 1e-30, 1e-30, diagonal))
    with np.errstate(all="ignore"):
        inverse = solve_triangular(scaled, np.eye(len(R)), check_finite=False)
        redundant = np.flatnonzero(~(np.abs(inverse).sum(axis=0) < 1 / REDUNDANT))
    if not len(redundant):
        return inverse / sizes[:, None]
    k = redundant[0]
    shares = np.abs(solve_triangular(scaled[:k, :k], scaled[:k, k])) if k else np.zeros(0)
    repeated = [design.names[j] for j in np.flatnonzero(shares > 1e-7)]
    problem = f"is an exact combination of {listing(repeated)}" if repeated else "is 0 in every row"
    term = next(label for label, span in design.slices.items() if span.start <= k < span.stop)
    crossing = f", or write {term.replace(':', '*')} and check for empty cells" * (":" in term)
    raise RegkitError(
        f"{design.names[k]} is redundant: it {problem}, so its effect cannot be told apart. "
        f"Leave {term} out{crossing}."
    )
