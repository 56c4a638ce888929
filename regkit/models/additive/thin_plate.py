"""The wiggly part of a thin-plate regression spline in one variable (Wood, 2003)."""

import numpy as np
from scipy.linalg import null_space

MOST_KNOTS = 2_000  # as in mgcv; more would cost time and hardly change the basis
CELLS_PER_BATCH = 2_000_000  # distances from x to the knots, held at a time
LEAST_WIGGLINESS = 1e-14  # rounding can take an eigenvalue to zero, and we divide by its root


class ThinPlate:
    """k - 2 columns; with a constant and x itself they make a basis of k.

    The full spline has a function |x - knot|³ at each distinct x, and its leading eigenvectors
    keep nearly all of it. The columns are scaled so that the wiggliness, ∫f″², is the sum of
    the squared coefficients. Penalising it is then ridge regression.
    """

    def __init__(self, x: np.ndarray, k: int) -> None:
        from scipy.sparse.linalg import eigsh

        self.low = x.min()
        self.width = np.ptp(x)
        knots = (np.unique(x) - self.low) / self.width
        evenly_spread = np.linspace(0, len(knots) - 1, MOST_KNOTS).round().astype(int)
        self.knots = knots[np.unique(evenly_spread)]
        E = abs(self.knots[:, None] - self.knots) ** 3
        if len(E) > max(100, 3 * k):  # find only the k that are needed, from a fixed start
            values, vectors = eigsh(E, k, v0=np.cos(np.arange(len(E))))
        else:
            values, vectors = np.linalg.eigh(E)
        leading = np.argsort(-abs(values))[:k]
        values = values[leading]
        vectors = vectors[:, leading]
        # The spline must run straight beyond the data. That holds if its coefficients are at right
        # angles to a constant and to the knots, which uses up two of the k directions.
        no_line = null_space(np.vander(self.knots, 2).T @ vectors)
        wiggliness, directions = np.linalg.eigh(no_line.T * values @ no_line)
        scale = np.sqrt(np.maximum(wiggliness, LEAST_WIGGLINESS))
        self.combine = vectors @ no_line @ directions / scale

    def __call__(self, x: np.ndarray) -> np.ndarray:
        distinct, places = np.unique((x - self.low) / self.width, return_inverse=True)
        batches = np.array_split(distinct, 1 + len(distinct) * len(self.knots) // CELLS_PER_BATCH)
        gaps = (abs(batch[:, None] - self.knots) for batch in batches)
        return np.vstack([(gap * gap * gap) @ self.combine for gap in gaps])[places]
