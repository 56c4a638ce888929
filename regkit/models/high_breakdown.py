"""The S-estimate that starts an MM fit: the line whose residuals have the least robust scale.

No formula gives it, and reweighting from least squares can be trapped by the very outliers that
it should find. So we try many lines, each through a few random rows. Some of those miss every
outlier. The best are then improved by reweighting.

A matrix of residuals here has a row for each candidate line.
"""

import numpy as np
from scipy.linalg import qr

from regkit.formula.design import Design
from regkit.models.solve import Solution, solve
from regkit.models.whiten import Weights
from regkit.models.working import leverage_of
from regkit.progress import progress

BREAKDOWN = 0.5  # the mean loss, and so the share of rows that may be wild
K = 1.54764  # at which normal errors have that mean loss, so that the scale estimates σ
SCREENED_ROWS = 400  # candidates are first compared on this many random rows
SCREENED_CELLS = 200_000  # rows times candidates
CANDIDATES = (500, 3_000)  # few rows leave time for more, and need them: there are more traps
MOST_ROUNDS = 1_000
FAR = 1e3  # typical distances from the median, past which a predictor's value swamps the others
MOST_SWAPS = 50
EASY_REACH = 0.15  # a row with this much leverage can be reached by moving only a few others
TIED = 1e-8  # scales that differ by this share are equally good


def weights(u: np.ndarray, k: float = K) -> np.ndarray:
    """Tukey's bisquare, which falls smoothly from 1 to 0 at k."""
    return _inside(u, k) ** 2


def loss(u: np.ndarray) -> np.ndarray:
    inside = _inside(u, K)
    return 1 - inside * inside * inside


def loss_slope(u: np.ndarray) -> np.ndarray:
    return 6 * u * weights(u) / K**2


def psi_slope(u: np.ndarray, k: float) -> np.ndarray:
    """The derivative of u times its weight."""
    inside = _inside(u, k)
    return inside * (5 * inside - 4)


def _inside(u: np.ndarray, k: float) -> np.ndarray:
    return np.maximum(1 - u * u / k**2, 0)


def steady_columns(design: Design, ordinary: Solution) -> tuple[np.ndarray, np.ndarray]:
    """XR⁻¹ and R⁻¹, for an R that stays well conditioned when a row with a huge x is rejected."""
    remoteness = np.ones(len(design.y))
    for column in design.X.T:
        distance = abs(column - np.median(column))
        if distance.any():
            typical = np.median(distance[distance > 0])
            remoteness = np.maximum(remoteness, distance / (FAR * typical))
    if remoteness.max() == 1:
        return ordinary.Q, ordinary.R_inverse
    R_inverse = solve(design, Weights(remoteness**-2)).R_inverse
    return design.X @ R_inverse, R_inverse


def s_estimate(
    Q: np.ndarray, y: np.ndarray, floor: float, rng: np.random.Generator
) -> tuple[np.ndarray, float]:
    """The best line's coefficients on Q, and its scale, which is `floor` for an exact fit."""
    n = len(Q)
    rows = _screening_rows(Q, rng)
    count = int(np.clip(SCREENED_CELLS // len(rows), *CANDIDATES))
    coef, scales = _screened(Q[rows], y[rows], count, floor, rng)
    distinct = np.unique(np.log(scales).round(3), return_index=True)[1]
    coef = coef[distinct[: 10 if n == len(rows) else 4]]
    coef, scales = _improve(Q, y, coef, floor, rounds=50 if n == len(rows) else 5)
    coef, scales = _improve(Q, y, coef[[np.argmin(scales)]], floor, MOST_ROUNDS)
    best = coef[0], float(scales[0])
    for _ in range(MOST_SWAPS):
        better = _swap(Q, y, *best, floor)
        if better is None:
            break
        best = better
    return best


def rough_s_estimate(
    Q: np.ndarray, y: np.ndarray, floor: float, rng: np.random.Generator
) -> tuple[np.ndarray, float]:
    """The same to a digit or two, which is enough to tell the far-off rows from the rest."""
    rows = _screening_rows(Q, rng)
    coef, scales = _screened(Q[rows], y[rows], CANDIDATES[0], floor, rng)
    return coef[np.argmin(scales)], float(scales.min())


def _screened(
    Q: np.ndarray, y: np.ndarray, count: int, floor: float, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Each stage keeps fewer lines, and spends more rounds on each."""
    coef, scales = _improve(Q, y, _through_random_rows(Q, y, count, rng), floor, rounds=1)
    return _improve(Q, y, coef[np.argsort(scales)[: count // 20]], floor, rounds=20)


def _swap(
    Q: np.ndarray, y: np.ndarray, coef: np.ndarray, scale: float, floor: float
) -> tuple[np.ndarray, float] | None:
    """A better line through one of the rows that this line discounts, if there is one.

    A rare level can follow any one of its rows, and no random search tries that for every level at
    once. If its two rows disagree, both lines are as good: take the flatter, whatever the seed.
    """
    e = y - Q @ coef
    w = weights(e / scale)
    directions = Q @ np.linalg.pinv((Q.T * w) @ Q)  # each reaches its row at least cost to the rest
    reach = np.einsum("ij,ij->i", directions, Q)
    rows = np.flatnonzero((w < 0.5) & (reach > EASY_REACH))
    if not len(rows) or scale <= floor:
        return None
    rows = rows[np.argsort(-reach[rows])[: max(SCREENED_CELLS // len(Q), 2)]]
    lines = coef + directions[rows] * (e[rows] / reach[rows])[:, None]
    lines, scales = _improve(Q, y, lines, floor, rounds=20)
    moved = abs((lines - coef) @ Q.T).max(axis=1) > scale / 2
    promising = moved & (scales < 1.002 * scale)
    if not promising.any():
        return None
    lines, scales = _improve(Q, y, lines[promising], floor, MOST_ROUNDS)
    best = np.argmin(scales)
    if scales[best] > (1 - TIED) * scale:
        steepness = np.where(scales < (1 + TIED) * scale, np.sum(lines**2, axis=1), np.inf)
        best = np.argmin(steepness)
        if steepness[best] > (1 - TIED) * coef @ coef:
            return None
    return lines[best], float(scales[best])


def _screening_rows(Q: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """A random sample, with enough other rows that every coefficient can be estimated."""
    n, p = Q.shape
    size = max(SCREENED_ROWS, 10 * p)
    if n <= 2 * size:
        return np.arange(n)
    sample = rng.choice(n, size, replace=False)
    # The rows of a rare level have the highest leverage, and a sample could miss them all.
    rare = np.argsort(-leverage_of(Q))[: size // 10]
    spanning = qr(Q.T, mode="r", pivoting=True)[1][:p]
    return np.unique(np.r_[sample, rare, spanning])


def _through_random_rows(
    Q: np.ndarray, y: np.ndarray, count: int, rng: np.random.Generator
) -> np.ndarray:
    """Lines that each pass exactly through p rows.

    With a factor, p rows drawn blindly would seldom fix a line. So the rows are drawn one by one,
    each from among those that the rows so far leave free to move.
    """
    p = Q.shape[1]
    lengths = np.linalg.norm(Q, axis=1)
    preference = rng.random((count, len(Q)), dtype=np.float32) + 1
    chosen = np.empty((count, p), dtype=int)
    fixed = np.zeros((count, p, p))  # an orthonormal basis of the rows so far

    def still_free(directions: np.ndarray) -> np.ndarray:
        for _ in range(2):  # the second pass removes the rounding of the first
            along = np.einsum("kij,kj->ki", fixed, directions)
            directions = directions - np.einsum("kij,ki->kj", fixed, along)
        return directions / np.linalg.norm(directions, axis=1, keepdims=True)

    for i in range(p):
        can_move = abs(still_free(rng.normal(size=(count, p))) @ Q.T) > 1e-8 * lengths
        chosen[:, i] = np.argmax(preference * can_move, axis=1)
        fixed[:, i] = still_free(Q[chosen[:, i]])
    return _solve_each(Q[chosen], y[chosen])


def _solve_each(matrices: np.ndarray, sides: np.ndarray) -> np.ndarray:
    """Rounding can leave one candidate's equations singular, and that must not stop the rest."""
    try:
        return np.linalg.solve(matrices, sides[:, :, None])[:, :, 0]
    except np.linalg.LinAlgError:
        return (np.linalg.pinv(matrices) @ sides[:, :, None])[:, :, 0]


def _improve(
    Q: np.ndarray, y: np.ndarray, coef: np.ndarray, floor: float, rounds: int
) -> tuple[np.ndarray, np.ndarray]:
    """Reweight each line. Every round lowers its scale, which is found along the way."""
    n, p = Q.shape
    target = BREAKDOWN * (n - p)
    e = y - coef @ Q.T
    scales = np.maximum(np.median(abs(e), axis=1, keepdims=True) / 0.6745, floor)

    def rescaled(scales: np.ndarray) -> np.ndarray:
        total = loss(e / scales).sum(axis=1, keepdims=True)
        return np.maximum(scales * np.sqrt(total / target), floor)

    for _ in progress(range(rounds), "Searching for a robust start"):
        before = scales
        scales = rescaled(scales)
        w = weights(e / scales)
        # The tiny ridge leaves a coefficient where it is, if all its rows have weight 0.
        information = _cross_products(Q, w) + 1e-12 * np.eye(p)
        move = _solve_each(information, (w * e) @ Q)
        coef = coef + move
        e = y - coef @ Q.T
        change = np.linalg.norm(move, axis=1, keepdims=True) / np.sqrt(n) + abs(scales - before)
        if np.all((change < 1e-10 * scales) | (scales == floor)):
            break
    return coef, rescaled(rescaled(scales))[:, 0]


def _cross_products(Q: np.ndarray, w: np.ndarray) -> np.ndarray:
    """QᵀWQ for each row of weights."""
    return np.stack([w @ (Q * column[:, None]) for column in Q.T], axis=1)
