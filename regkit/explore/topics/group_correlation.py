"""How often do ordinary, clustered and random-intercept intervals catch the true slope?

The groups are of one size, and x varies only between them or only within them. Every method then
sees a data set through a few sums, so the simulation draws those and never fits a model.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from scipy.special import ndtri, stdtrit

from regkit.errors import RegkitError
from regkit.explore.frame import Explorer, menu, stops
from regkit.models.fit import Fit
from regkit.plot import marks
from regkit.plot.theme import BLUE, GREEN, GREY, ORANGE
from regkit.seeds import generator

HALVES = "between groups"
TWO_GROUPS = "two groups against the rest"
WITHIN = "within groups"
OWN_SLOPES = "within groups, slopes differ"
PREDICTORS = (HALVES, TWO_GROUPS, WITHIN, OWN_SLOPES)
CORRELATIONS = (0, 0.1, 0.2, 0.4, 0.6, 0.8)
LOOKS = {"ordinary": (ORANGE, "o-"), "clustered": (BLUE, "s--"), "random intercept": (GREEN, "^:")}
SETS = 4_000  # enough to know a coverage to within one point in a hundred
CLOSE_ENOUGH = 0.015  # a coverage this near to 95% does no harm, even if the gap is real
SLOPE_SD = 0.5  # of the groups' own slopes, when x and the other errors each have sd 1
MOST_SHOWN = 10  # groups in the picture: more would be a tangle


@dataclass(frozen=True)
class Sums:
    """All that the methods need of the errors. Each array has a row for each data set."""

    rows: int  # in each group
    levels: np.ndarray  # each group's mean, times √rows
    tilts: np.ndarray  # each group's slope on `visits`, times √rows
    scatter: np.ndarray  # the sum of squares left when each group has its own line


def visits(rows: int) -> np.ndarray:
    """The x within each group: evenly spaced, with mean 0 and sd 1."""
    x = np.arange(rows)
    return (x - x.mean()) / x.std()


def treated(groups: int, predictor: str) -> np.ndarray:
    """The x of each whole group: 1 for the first few, and 0 for the others."""
    count = 2 if predictor == TWO_GROUPS else groups // 2
    return (np.arange(groups) < count).astype(float)


def with_correlation(noise: Sums, correlation: float, predictor: str) -> Sums:
    """Turn the sums of independent errors into those of errors that share an intercept."""
    own = 1 - correlation
    level_variance = own + noise.rows * correlation
    tilt_variance = own
    if predictor == OWN_SLOPES:
        tilt_variance += noise.rows * SLOPE_SD**2
    levels = noise.levels * np.sqrt(level_variance)
    return Sums(noise.rows, levels, noise.tilts * np.sqrt(tilt_variance), noise.scatter * own)


def intervals(sums: Sums, predictor: str) -> tuple[np.ndarray, dict[str, np.ndarray]]:
    """Each data set's slope, whose true value is 0, and each method's 95% reach on either side."""
    groups = sums.levels.shape[1]
    n = groups * sums.rows
    levels = sums.levels - sums.levels.mean(axis=1, keepdims=True)
    tilts = sums.tilts
    is_between = predictor in (HALVES, TWO_GROUPS)
    if is_between:
        x = treated(groups, predictor)
        x = (x - x.mean()) * np.sqrt(sums.rows)
        slope = levels @ x / (x @ x)
        levels = levels - np.outer(slope, x)
        scores = levels * x
        df_between = groups - 2
    else:
        x = np.full(groups, np.sqrt(sums.rows))
        slope = tilts @ x / (x @ x)
        tilts = tilts - np.outer(slope, x)
        scores = tilts * x
        df_between = groups - 1
    df_within = n - 2 - df_between
    between = np.sum(levels**2, axis=1) / df_between
    within = (np.sum(tilts**2, axis=1) + sums.scatter) / df_within
    pooled = (df_between * between + df_within * within) / (n - 2)

    # REML judges a slope by the mean square at its own level. It pools the two if they would
    # make the variance between groups negative.
    reml = np.where(between > within, between if is_between else within, pooled)
    df_reml = df_between if is_between else df_within
    sandwich = groups / (groups - 1) * (n - 1) / (n - 2) * np.sum(scores**2, axis=1) / (x @ x)
    return slope, {
        "ordinary": stdtrit(n - 2, 0.975) * np.sqrt(pooled / (x @ x)),
        "clustered": stdtrit(groups - 1, 0.975) * np.sqrt(sandwich / (x @ x)),
        "random intercept": stdtrit(df_reml, 0.975) * np.sqrt(reml / (x @ x)),
    }


def group_correlation(seed: int = 0) -> Explorer:
    """Simulate rows that come in groups, and count how often each 95% interval is right.

    It compares the intervals of `rk.lm`, of `rk.clustered` and of `rk.grouped`, for a slope. One
    that catches the truth less than 95% of the time is too narrow.

    Parameters
    ----------
    seed : int
        The same seed gives the same errors.

    Controls
    --------
    correlation
        Of two errors in one group, through their shared intercept: 0, 0.1, 0.2, 0.4, 0.6 or 0.8.
    predictor
        How x varies: "between groups" (half of them have x = 1), "two groups against the rest",
        "within groups", or "within groups, slopes differ", which adds a slope to each group.
    groups
        4, 10, 27 or 50.
    rows
        In each group: 4, 10 or 30.

    Returns
    -------
    Explorer
        A live figure. Its `sentence` reads the picture, and `set` moves the controls from code.

    Examples
    --------
    >>> explorer = rk.explore.group_correlation().set(predictor="within groups")
    >>> print(explorer.sentence.split(". ")[-1])
    The ordinary interval is too wide.

    Lesson
    ------
    22-groups-and-longer-memory
    """
    if isinstance(seed, Fit | pd.DataFrame):
        raise RegkitError(
            "This explorer simulates its own groups, so it takes no fit or table. Call "
            "rk.explore.group_correlation(), and set the controls to resemble your data."
        )
    # Drawn once, so that only the controls move the result.
    start = generator(seed).integers(2**32)

    def draw(axes: list, correlation: float, predictor: str, groups: int, rows: int) -> str:
        rng = np.random.default_rng(start)
        levels, tilts = rng.standard_normal((2, SETS, groups))
        noise = Sums(rows, levels, tilts, rng.chisquare(groups * (rows - 2), SETS))
        curves: dict[str, list[float]] = {method: [] for method in LOOKS}
        for each in CORRELATIONS:
            slope, reaches = intervals(with_correlation(noise, each, predictor), predictor)
            for method, reach in reaches.items():
                curves[method].append(float(np.mean(abs(slope) <= reach)))

        _draw_groups(axes[0], rng, correlation, predictor, groups, rows)
        _draw_coverage(axes[1], curves, correlation)
        caught = {m: curve[CORRELATIONS.index(correlation)] for m, curve in curves.items()}
        scores = ", ".join(f"{method} {share:.1%}" for method, share in caught.items())
        return (
            f"{groups} groups of {rows} rows, with correlation {correlation:g}. Of {SETS:,} "
            f"simulated 95% intervals for the slope, these caught the truth: {scores}. "
            f"{_verdict(caught)}"
        )

    return Explorer(
        draw,
        "Errors in groups, beside the coverage of three kinds of interval at each correlation.",
        correlation=stops("correlation in a group", CORRELATIONS, 0.6),
        predictor=menu("x varies", PREDICTORS),
        groups=stops("groups", (4, 10, 27, 50), 27),
        rows=stops("rows in a group", (4, 10, 30), 4),
    )


def _verdict(caught: dict[str, float]) -> str:
    faults = []
    for method, share in caught.items():
        if abs(share - 0.95) > CLOSE_ENOUGH:
            faults.append(f"The {method} interval is too {'narrow' if share < 0.95 else 'wide'}.")
    return " ".join(faults) or "All three are about right."


def _draw_groups(
    ax: Axes, rng: np.random.Generator, correlation: float, predictor: str, groups: int, rows: int
) -> None:
    """A few groups side by side, each with its rows joined up."""
    shown = min(groups, MOST_SHOWN)
    is_treated = treated(shown, predictor)
    # Shuffled normal quantiles, since so few random draws might not show the spread asked for.
    typical = ndtri((np.arange(shown) + 0.5) / shown)
    intercepts = np.sqrt(correlation) * rng.permutation(typical)
    slopes = SLOPE_SD * rng.permutation(typical)
    for group in range(shown):
        errors = intercepts[group] + np.sqrt(1 - correlation) * rng.normal(size=rows)
        if predictor == OWN_SLOPES:
            errors += slopes[group] * visits(rows)
        if predictor in (HALVES, TWO_GROUPS) and is_treated[group]:
            ax.axvspan(group + 0.5, group + 1.5, color=GREY, alpha=0.2, linewidth=0)
        places = group + 1 + np.linspace(-0.33, 0.33, rows)
        ax.plot(places, errors, "o-", color=BLUE, markersize=2.5, linewidth=0.8)
    ax.axhline(0, color=GREY, linewidth=0.9)
    ax.set(xlim=(0.5, shown + 0.5), ylim=(-4, 4), xticks=range(1, shown + 1))
    key = "shaded: x = 1" if predictor in (HALVES, TWO_GROUPS) else "x rises across each"
    marks.titles(ax, f"group ({key})", "error", f"{shown} of the {groups} groups")


def _draw_coverage(ax: Axes, curves: dict[str, list[float]], correlation: float) -> None:
    ax.axhline(95, color=GREY, linewidth=0.9)
    ax.axvspan(correlation - 0.025, correlation + 0.025, color=GREY, alpha=0.3, linewidth=0)
    for method, (colour, style) in LOOKS.items():
        percent = 100 * np.array(curves[method])
        ax.plot(CORRELATIONS, percent, style, color=colour, markersize=4.5, label=method)
    ax.set(xlim=(-0.05, 0.85), ylim=(0, 104), yticks=[0, 25, 50, 75, 95])
    marks.legend(ax, "lower left", fontsize=8)
    marks.titles(ax, "correlation in a group", "coverage (%)", "The promise is 95%")
