"""Let a criterion choose among real columns and noise, then try its choice on new rows."""

from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from regkit import plot
from regkit.errors import counted
from regkit.explore.frame import Explorer, menu, slider, stops
from regkit.models.working import leverage_of
from regkit.plot import marks
from regkit.remedies.validation import held_out_sets

INTERCEPT = 50
EFFECTS = np.array([5, 10, 30])
REAL = len(EFFECTS)
MOST_NOISE = 47  # which makes 50 columns in all
NEW_ROWS = 10_000  # so many that the validation error hardly depends on which they are
CRITERIA = {
    "adj_r2": "adjusted R²",
    "aic": "AIC",
    "bic": "BIC",
    "press": "PRESS",
    "cv": "delete-d",
}

Rows = tuple[np.ndarray, np.ndarray]


def selection() -> Explorer:
    """Let a criterion choose among real columns and noise, then try its choice on new rows.

    The truth is y = 50 + 5 x1 + 10 x2 + 30 x3 + N(0, 1). Each noise column that is kept lowers the
    training error, and tends to raise the error on new rows.

    Dropping the weakest column again and again gives one model of each size, and the criterion
    picks the best of those. `rk.step` may differ: it stops at the first dip, and can add back.

    Controls
    --------
    criterion
        "adj_r2", "aic", "bic", "press", or "cv" for delete-d cross-validation.
    noise
        How many columns of noise are on offer, from 0 to 47.
    rows
        The number of training rows: 60, 100, 200, 400 or 1000.
    sample
        Which simulated sample to use, from 1 to 20.

    Returns
    -------
    Explorer
        A live figure. Its `sentence` reads the picture, and `set` moves the controls from code.

    Examples
    --------
    >>> explorer = rk.explore.selection()
    >>> for criterion in ("aic", "bic"):
    ...     print(explorer.set(criterion=criterion).sentence.split(". ")[0])
    Offered 47 noise columns, AIC keeps 22, with 3 of the 3 real ones
    Offered 47 noise columns, BIC keeps 3, with 3 of the 3 real ones

    Lesson
    ------
    17-model-selection
    """

    @lru_cache(maxsize=2)
    def world(rows: int, sample: int) -> tuple[Rows, Rows]:
        rng = np.random.default_rng(sample)
        return _simulate(rows, rng), _simulate(NEW_ROWS, rng)

    def draw(axes: list, criterion: str, noise: int, rows: int, sample: int) -> str:
        (X, y), (X_new, y_new) = world(rows, sample)
        order = _strongest_first(X[:, : 1 + REAL + noise], y)
        X, X_new = X[:, order], X_new[:, order]
        training, validation = _errors(X, y, X, y), _errors(X, y, X_new, y_new)
        scores = _scores(criterion, X, y)
        size = int(np.argmax(scores) if criterion == "adj_r2" else np.argmin(scores))
        _draw_scores(axes[0], scores, size, CRITERIA[criterion])
        _draw_errors(axes[1], training, validation, size)

        real = sum(column <= REAL for column in order[1 : size + 1])
        truth = [order.index(column) for column in range(1 + REAL)]
        ideal = _errors(X[:, truth], y, X_new[:, truth], y_new)[-1]
        if real == size == REAL:
            verdict = "This is the true model."
        else:
            verdict = (
                f"The true model's validation error is {ideal:.2f}, so this choice "
                f"{'costs' if validation[size] >= ideal else 'happens to save'} "
                f"{abs(validation[size] / ideal - 1):.0%}."
            )
        return (
            f"Offered {counted(noise, 'noise column')}, {CRITERIA[criterion]} keeps {size - real}, "
            f"with {real} of the {REAL} real ones. The mean squared error is {training[size]:.2f} "
            f"on the {rows:,} training rows and {validation[size]:.2f} on new rows. {verdict}"
        )

    return Explorer(
        draw,
        "A criterion at each size of model, beside the training and validation errors.",
        criterion=menu("criterion", [(name, key) for key, name in CRITERIA.items()], "aic"),
        noise=slider("noise columns", 0, MOST_NOISE, MOST_NOISE),
        rows=stops("training rows", [60, 100, 200, 400, 1000], 100),
        sample=slider("sample (its seed)", 1, 20, 17),
    )


def _simulate(n: int, rng: np.random.Generator) -> Rows:
    inputs = rng.uniform(size=(n, REAL + MOST_NOISE))
    y = INTERCEPT + inputs[:, :REAL] @ EFFECTS + rng.normal(size=n)
    return np.column_stack([np.ones(n), inputs]), y


def _strongest_first(X: np.ndarray, y: np.ndarray) -> list[int]:
    """The intercept, then the columns in the reverse of the order in which they are dropped."""
    gram = X.T @ X
    products = X.T @ y
    kept = list(range(X.shape[1]))
    dropped = []
    while len(kept) > 1:
        inverse = np.linalg.inv(gram[np.ix_(kept, kept)])
        rise_in_rss = (inverse @ products[kept]) ** 2 / np.diag(inverse)
        weakest = 1 + int(np.argmin(rise_in_rss[1:]))  # the intercept always stays
        dropped.append(kept.pop(weakest))
    return kept + dropped[::-1]


def _errors(X: np.ndarray, y: np.ndarray, X_new: np.ndarray, y_new: np.ndarray) -> np.ndarray:
    """The mean squared error of the fits to the first 1, 2, 3, ... columns. One QR does it."""
    Q, R = np.linalg.qr(X)
    coefficients = np.cumsum(np.linalg.inv(R) * (Q.T @ y), axis=1)  # a column for each fit
    misses = X_new @ coefficients
    misses -= y_new[:, None]
    return np.einsum("ij,ij->j", misses, misses) / len(y_new)


def _scores(criterion: str, X: np.ndarray, y: np.ndarray) -> np.ndarray:
    """The criterion for the same fits. Delete-d stops at the largest that its kept rows allow."""
    n = len(y)
    p = np.arange(1, X.shape[1] + 1)
    if criterion == "cv":
        rounds = []
        for out in held_out_sets(n, "delete-d", k=0, d=None, repeats=10, seed=0):
            kept = np.setdiff1d(np.arange(n), out)
            most = len(kept)
            rounds.append(_errors(X[kept, :most], y[kept], X[out, :most], y[out]))
        return np.mean(rounds, axis=0)
    Q = np.linalg.qr(X)[0]
    residuals = y[:, None] - np.cumsum(Q * (Q.T @ y), axis=1)
    rss = np.sum(residuals**2, axis=0)
    if criterion == "press":
        leverage = np.column_stack([leverage_of(Q[:, :size]) for size in p])
        return np.sum((residuals / (1 - leverage)) ** 2, axis=0)
    if criterion == "adj_r2":
        return 1 - rss / (n - p) / (rss[0] / (n - 1))
    penalty = 2 if criterion == "aic" else np.log(n)
    return n * np.log(2 * np.pi * rss / n) + n + penalty * (p + 1)


def _draw_scores(ax: Axes, scores: np.ndarray, size: int, name: str) -> None:
    ax.plot(scores, ".-", color=plot.PURPLE, markersize=4)
    ax.plot(size, scores[size], "D", color=plot.ORANGE, markersize=8)
    # The smallest models are so bad that they would flatten the rest, so they run off the panel.
    best = scores[size]
    gaps = scores - best
    one_short = gaps[REAL - 1]
    worst_of_the_rest = max(gaps[REAL:], key=abs)
    reach = min(one_short, 1.6 * worst_of_the_rest + one_short / 10, key=abs)
    ax.set_ylim(*sorted([best - 0.1 * reach, best + reach]))
    ax.set_xlim(0, REAL + MOST_NOISE + 1)
    ax.locator_params(axis="y", nbins=4)
    better = "higher" if reach < 0 else "lower"
    marks.titles(ax, "columns kept", title=f"{name}: {better} is better")


def _draw_errors(ax: Axes, training: np.ndarray, validation: np.ndarray, size: int) -> None:
    chosen: Any = {"marker": "D", "markevery": [size], "markersize": 7}
    ax.plot(validation, color=plot.ORANGE, label="validation", **chosen)
    ax.plot(training, "--", color=plot.BLUE, label="training", **chosen)
    ax.axhline(1, color=plot.GREY, linestyle=":", label="true σ²")
    ax.set_xlim(0, REAL + MOST_NOISE + 1)
    ax.set_ylim(0, max(3, np.ceil(1.2 * validation[REAL:].max())))
    marks.legend(ax, "upper center", ncols=3, columnspacing=0.7, handlelength=1.5, markerscale=0)
    marks.titles(ax, "columns kept", "mean squared error", "How well it predicts")
