"""Lack of fit as rows are added: they shrink the p-value, but do not enlarge what it has found."""

from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from scipy.special import fdtrc

from regkit.diagnostics.form import lack_of_fit, repeat_groups
from regkit.diagnostics.result import evidence
from regkit.display import number, p_equals
from regkit.errors import RegkitError
from regkit.explore.frame import Explorer, slider, stops
from regkit.models.fit import Fit
from regkit.plot import marks
from regkit.plot.theme import BLUE, GREY, INK, ORANGE
from regkit.seeds import generator

SHUFFLES = 20
SMALLEST_P = 1e-4  # the foot of the axis: anything less is just as convincing
FEWEST_ROWS = 20  # a smaller sample seldom has repeats
NO_NOISE = 1e-20  # pure error below this share of the lack of fit is only rounding


class Outcome(NamedTuple):
    """A lack-of-fit test. `gap` and `noise` are in the units of the response."""

    p: float
    gap: float  # root mean square distance from the model to the true group means
    noise: float


def sample_size(fit: Fit, seed: int = 0) -> Explorer:
    """Shuffle the rows, refit to the first so many, and test each fit for lack of fit.

    If the model is a little wrong, the p-value on the left falls as rows are added, while the size
    of the misfit on the right settles down. Compare that size with the noise to judge whether it
    matters.

    Parameters
    ----------
    fit : Fit
        One that `rk.lack_of_fit` can test, on a long table with many repeated rows of predictors.
    seed : int
        The same seed gives the same shuffles.

    Controls
    --------
    rows
        How many to use: a round number on the slider, such as 100, 200 or 500, or all of them.
    shuffle
        Which shuffle to follow, from 1 to 20.

    Returns
    -------
    Explorer
        A live figure. Its `sentence` reads the picture, and `set` moves the controls from code.

    Examples
    --------
    >>> fit = rk.lm("vocab ~ educ", rk.load("gssvocab").head(5000))
    >>> explorer = rk.explore.sample_size(fit)
    >>> for rows in (100, 3000):
    ...     print(explorer.set(rows=rows).sentence.split(". ")[1])
    No clear evidence of lack of fit
    Strong evidence of lack of fit

    Lesson
    ------
    12-lack-of-fit-vocabulary
    """
    lack_of_fit(fit)  # if all the rows cannot be tested, this says why
    sizes, outcomes = _outcomes(fit, seed)
    p, gap, noise = np.moveaxis(outcomes, -1, 0)  # each has a row per shuffle, a column per size
    across = np.log10(sizes)
    log_p = np.log10(np.maximum(p, SMALLEST_P))
    decades = np.arange(np.ceil(across[0]), across[-1])
    ticks = 10**decades if len(decades) > 1 else np.array([sizes[0], sizes[-1]])
    response = fit.design.formula.response.label

    def paths(ax: Axes, values: np.ndarray, i: int, j: int) -> None:
        broken = np.c_[values, np.full(SHUFFLES, np.nan)].ravel()  # one line draws faster than 20
        ax.plot(np.tile(np.r_[across, np.nan], SHUFFLES), broken, color=GREY, alpha=0.3, lw=0.7)
        ax.plot(across, values[i], color=BLUE, linewidth=2)
        ax.plot(across[j], values[i, j], "D", color=ORANGE, markersize=8)
        ax.set_xticks(np.log10(ticks), [f"{tick:,.0f}" for tick in ticks])

    def draw(axes: list, rows: int, shuffle: int) -> str:
        i = shuffle - 1
        j = sizes.index(rows)
        paths(axes[0], log_p, i, j)
        axes[0].axhline(np.log10(0.05), color=INK, linestyle="--", linewidth=1)
        axes[0].set_yticks(np.log10([1, 0.05, 0.001, SMALLEST_P]), ["1", "0.05", "0.001", "less"])
        axes[0].set_ylim(np.log10(SMALLEST_P) - 0.2, 0.2)
        marks.titles(axes[0], "rows (log scale)", "p (log scale)", "The evidence")
        paths(axes[1], gap, i, j)
        axes[1].axhline(noise[0, -1], color=INK, linestyle="--", linewidth=1)
        axes[1].text(across[-1], 1.02 * noise[0, -1], "noise", ha="right", va="bottom", color=INK)
        axes[1].set_ylim(np.array([-0.04, 1.15]) * max(gap.max(), noise[0, -1]))
        marks.titles(axes[1], "rows (log scale)", f"typical gap in {response}", "The size")
        size = (
            f"The typical gap from the model to the group means is {number(gap[i, j], 2)}"
            if gap[i, j]
            else "No gap shows above chance"
        )
        tally = (
            f"At this size, p < 0.05 in {np.sum(p[:, j] < 0.05)} of the {SHUFFLES} shuffles."
            if rows < fit.n
            else "These are all the rows, so every shuffle agrees."
        )
        return (
            f"With {rows:,} rows, {p_equals(p[i, j])}. {evidence(p[i, j], 'of lack of fit')} "
            f"{size}, beside noise of {number(noise[i, j], 2)}. {tally}"
        )

    about = "The lack-of-fit p-value and the size of the misfit as rows are added, in 20 shuffles."
    rows = stops("rows", [(f"{size:,}", size) for size in sizes], sizes[len(sizes) // 4])
    return Explorer(draw, about, rows=rows, shuffle=slider("shuffle", 1, SHUFFLES, 1))


def _outcomes(fit: Fit, seed: int) -> tuple[list[int], np.ndarray]:
    """The sizes that every shuffle can test, and the outcome for each shuffle and size."""
    group = repeat_groups(fit)
    root_w = fit.working.root_weights
    first = np.unique(group, return_index=True)[1]
    X = fit.working.Q[first] / root_w[first, None]  # the model's columns, a row for each group
    e = fit.residuals.to_numpy()  # refitting e leaves the same residuals as y would
    w = root_w**2

    round_sizes = [step * 10**power for power in range(1, 9) for step in (1, 2, 3, 5)]
    sizes = [size for size in round_sizes if max(FEWEST_ROWS, 2 * fit.p) <= size < fit.n] + [fit.n]
    rng = generator(seed)
    outcomes = np.empty((SHUFFLES, len(sizes), 3))
    for i in range(SHUFFLES):
        order = rng.permutation(fit.n)
        for j, size in enumerate(sizes[:-1]):
            rows = order[:size]
            outcomes[i, j] = _test(X, group[rows], e[rows], w[rows])
    outcomes[:, -1] = _test(X, group, e, w)
    usable = np.isfinite(outcomes).all(axis=(0, 2))
    if usable.sum() < 2:
        raise RegkitError(
            f"Samples from these {fit.n:,} rows have too few repeats to test. Use a longer table, "
            "or rk.lack_of_fit on all the rows."
        )
    return [sizes[j] for j in np.flatnonzero(usable)], outcomes[:, usable]


def _test(X: np.ndarray, group: np.ndarray, y: np.ndarray, w: np.ndarray) -> Outcome:
    """Fitting the rows is the same as fitting the group means, each with its group's weight."""
    weight = np.bincount(group, w, len(X))
    seen = weight > 0
    means = np.bincount(group, w * y, len(X)) / np.where(seen, weight, 1)
    pure = w @ (y - means[group]) ** 2
    root = np.sqrt(weight[seen])
    A = X[seen] * root[:, None]
    b = means[seen] * root
    coef, _, rank, _ = np.linalg.lstsq(A, b, rcond=1e-9)
    lack = np.sum((b - A @ coef) ** 2)
    df_lack = seen.sum() - rank
    df_pure = len(y) - seen.sum()
    if min(df_lack, df_pure) < 1 or pure <= NO_NOISE * lack:
        return Outcome(np.nan, np.nan, np.nan)
    variance = pure / df_pure
    excess = max(lack - df_lack * variance, 0)  # noise alone would give df_lack × variance
    p = fdtrc(df_lack, df_pure, lack / df_lack / variance)
    return Outcome(p, np.sqrt(excess / w.sum()), np.sqrt(variance / w.mean()))
