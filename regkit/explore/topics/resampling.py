"""One resample at a time, and the bootstrap distribution that their slopes build."""

from functools import cache
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from regkit.diagnostics.form import added_variable
from regkit.errors import RegkitError, require_choice
from regkit.explore.frame import Explorer, menu, stops
from regkit.models.fit import Fit, require_fit
from regkit.models.working import LEAST_INFORMATION
from regkit.plot import marks
from regkit.plot.theme import BLUE, GREY, INK, ORANGE
from regkit.progress import progress
from regkit.remedies.bootstrap import METHODS, MOST_FAILING
from regkit.seeds import generator

COUNTS = (1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 20, 49, 199, 499, 999, 1999)
FEWEST_FOR_INTERVAL = 39  # with fewer, even the smallest draw lies above the 2.5% point
MOST_ROWS = 5_000  # past this, no single row can be made out in the picture
REACH = 4.5  # standard errors on each side of the estimate: nearly every draw lies within them
BARS = 36
NAMED = 2  # rows, of those that move the coefficient most


class Resample(NamedTuple):
    times: np.ndarray  # how often each row was drawn
    errors: np.ndarray  # each row's distance from the original fit, whitened
    change: float  # its slope, minus the data's


def one_resample(fit: Fit, j: int, method: str, rng: np.random.Generator) -> Resample | None:
    """A resample with its change in coefficient j, or None if the rows drawn cannot be fitted.

    rk.bootstrap keeps only the coefficients, and the picture needs the rows too.
    """
    working = fit.working
    Q = working.Q
    times = np.ones(fit.n, dtype=int)
    if method == "cases":
        times = np.bincount(rng.integers(fit.n, size=fit.n), minlength=fit.n)
        errors = working.residuals
        weighted = Q.T * times  # a row drawn twice is a row of weight 2
        information = weighted @ Q
        if np.linalg.eigvalsh(information)[0] < LEAST_INFORMATION:
            return None
        shift = np.linalg.solve(information, weighted @ errors)
    else:
        errors = _new_errors(fit, method, rng)
        shift = Q.T @ errors
    return Resample(times, errors, float(working.R_inverse[j] @ shift))


def _new_errors(fit: Fit, method: str, rng: np.random.Generator) -> np.ndarray:
    if method == "parametric":
        return fit.sigma * rng.standard_normal(fit.n)
    enlarged = fit.working.residuals / np.sqrt(fit.working.room)
    enlarged[np.isnan(enlarged)] = 0  # a row of leverage 1 has no residual to lend
    if method == "wild":
        return rng.choice([-1, 1], fit.n) * enlarged
    return rng.choice(enlarged - enlarged.mean(), fit.n)


def resample_many(
    fit: Fit, j: int, method: str, seed: int
) -> tuple[np.ndarray, dict[int, Resample]]:
    """Every resample's slope, and the whole of each resample at which the slider stops."""
    rng = generator(seed)
    changes = []
    shown = {}
    failures = 0
    for count in progress(range(1, COUNTS[-1] + 1), "Resampling"):
        while (resample := one_resample(fit, j, method, rng)) is None:
            failures += 1
            if failures > MOST_FAILING * (failures + COUNTS[-1]):
                raise RegkitError(
                    f"Over {MOST_FAILING:.0%} of the resamples cannot be fitted, because a term "
                    "rests on very few rows. Merge rare levels, or use fewer terms."
                )
        changes.append(resample.change)
        if count in COUNTS:
            shown[count] = resample
    return fit.coef.iloc[j] + np.array(changes), shown


def _column(fit: Fit, coefficient: str | None) -> int:
    """The position of the coefficient to follow, once the fit is known to suit."""
    require_fit(fit)
    if fit.correlated:
        raise RegkitError(
            "This explorer resamples independent rows, and this fit's are correlated. Give a fit "
            'from rk.lm, or use rk.bootstrap(fit, "parametric").'
        )
    if fit.n > MOST_ROWS:
        raise RegkitError(
            f"{fit.n:,} rows are too many to watch: the limit is {MOST_ROWS:,}. Fit a sample of "
            "them, such as data.sample(200), or use rk.bootstrap(fit)."
        )
    names = fit.design.names
    slopes = [name for name, column in zip(names, fit.design.X.T, strict=True) if np.ptp(column)]
    if not slopes:
        raise RegkitError(f"{fit.formula} has no slope to follow. Add a predictor.")
    if coefficient is None:
        coefficient = slopes[0]
    require_choice("coefficient", coefficient, slopes)
    return names.index(coefficient)


def resampling(fit: Fit, coefficient: str | None = None, seed: int = 0) -> Explorer:
    """Watch the bootstrap make one resample after another, and pile up their slopes.

    The left panel is the coefficient's added-variable plot, with the latest resample drawn over the
    data. The right panel is a histogram of the slopes so far.

    Parameters
    ----------
    fit : Fit
        From `rk.lm`, with or without weights, on up to 5,000 rows.
    coefficient : str
        The slope to follow, named as in `fit.coef`. The default is the first.
    seed : int
        The same seed gives the same resamples.

    Controls
    --------
    resamples
        How many have been drawn: 1 to 10, 20, 49, 199, 499, 999 or 1999.
    method
        "cases", "residuals", "wild" or "parametric", as in `rk.bootstrap`.

    Returns
    -------
    Explorer
        A live figure. Its `sentence` reads the picture, and `set` moves the controls from code.

    Examples
    --------
    >>> fit = rk.lm("prestige ~ income + education", rk.load("duncan"))
    >>> explorer = rk.explore.resampling(fit, "income").set(resamples=1999)
    >>> print(explorer.sentence.split(". ")[2])
    The 1,999 slopes have standard deviation 0.168, against a classical standard error of 0.12

    Lesson
    ------
    20-bootstrap
    """
    j = _column(fit, coefficient)
    name = fit.design.names[j]
    estimate = float(fit.coef.iloc[j])
    x, y = added_variable(fit, name).to_numpy().T
    named = marks.largest(x * fit.working.residuals / fit.working.room, NAMED)

    @cache
    def run(method: str) -> tuple[np.ndarray, dict[int, Resample]]:
        return resample_many(fit, j, method, seed)

    # One scale serves all four methods, so that their widths can be compared by eye.
    reach = REACH * max(fit.se.iloc[j], run("cases")[0].std())
    edges = np.linspace(estimate - reach, estimate + reach, BARS + 1)

    def draw(axes: list, resamples: int, method: str) -> str:
        every_slope, shown = run(method)
        slopes = every_slope[:resamples]
        latest = shown[resamples]

        _draw_resample(axes[0], x, y, estimate, latest)
        marks.name_points(axes[0], x, y, fit.rows.names, named)
        across = f"{name}, adjusted"
        up = f"{fit.design.formula.response.label}, adjusted"
        marks.titles(axes[0], across, up, f"Resample {resamples:,} (rings: the data)")
        _draw_pile(axes[1], slopes, edges, estimate)
        marks.titles(axes[1], f"slope of {name}", "resamples", "The slopes so far")

        return (
            f"Resample {resamples:,} {_what_changed(fit, method, latest, named)}. Its slope is "
            f"{slopes[-1]:.3g}, and the data's is {estimate:.3g}. "
            f"{_spread(slopes, fit.se.iloc[j])}"
        )

    return Explorer(
        draw,
        "One resample and its line, over the data, beside a histogram of the slopes so far.",
        resamples=stops("resamples", COUNTS, 1),
        method=menu("method", METHODS),
    )


def _interval(slopes: np.ndarray) -> np.ndarray:
    return np.quantile(slopes, [0.025, 0.975], method="weibull")


def _draw_resample(ax: Axes, x: np.ndarray, y: np.ndarray, estimate: float, new: Resample) -> None:
    """A row's area shows how often it was drawn. The dashed line is the data's own."""
    slope = estimate + new.change
    new_y = estimate * x + new.errors
    marks.points(ax, x, y, markerfacecolor="none", markeredgecolor=GREY, markeredgewidth=0.9)
    area = np.interp(len(x), [100, 1000], [22, 5])  # smaller as the points crowd
    ax.scatter(x, new_y, s=area * new.times, color=BLUE, alpha=0.7, linewidths=0, zorder=3)
    ends = np.array([x.min(), x.max()])
    height = np.average(new_y - slope * x, weights=new.times)
    ax.plot(ends, estimate * ends, color=INK, linestyle="--", linewidth=1.2)
    ax.plot(ends, height + slope * ends, color=ORANGE, linewidth=2)
    # Room for any residual at either end of the line, so that the axis holds still.
    room = 1.15 * abs(y - estimate * x).max()
    ax.set_xlim(marks.around(x, 0.08))
    ax.set_ylim(min(estimate * ends) - room, max(estimate * ends) + room)


def _draw_pile(ax: Axes, slopes: np.ndarray, edges: np.ndarray, estimate: float) -> None:
    """A slope beyond the axis is counted in the end bar."""
    within = slopes.clip(edges[0], edges[-1])
    heights, _ = np.histogram(within, edges)
    top = max(heights.max(), 4)
    ax.stairs(heights, edges, fill=True, color=BLUE, alpha=0.6)
    ax.vlines(estimate, 0, 1.15 * top, color=INK, linestyle="--", linewidth=1.2, label="data")
    ax.plot(within[-1], 0, "^", color=ORANGE, markersize=9, clip_on=False, zorder=4, label="latest")
    if len(slopes) >= FEWEST_FOR_INTERVAL:
        ax.plot(_interval(slopes), [1.08 * top] * 2, "|-", color=INK, label="95%")
    ax.set(xlim=(edges[0], edges[-1]), ylim=(0, 1.4 * top))
    ax.locator_params(axis="y", integer=True)
    marks.legend(ax, "upper center", ncols=3, columnspacing=1, handlelength=1.5)


def _what_changed(fit: Fit, method: str, latest: Resample, named: np.ndarray) -> str:
    if method == "residuals":
        return "keeps every row, and gives each a residual drawn from them all"
    if method == "wild":
        return "keeps every row, and gives its own residual a random sign"
    if method == "parametric":
        return "keeps every row, and gives each a new normal error"
    copies = ", ".join(f"{fit.rows.names[i]} × {latest.times[i]}" for i in named)
    return f"leaves out {np.sum(latest.times == 0):,} of the {fit.n:,} rows (it drew {copies})"


def _spread(slopes: np.ndarray, classical: float) -> str:
    if len(slopes) == 1:
        return "One slope shows no spread, so draw more."
    spread = (
        f"The {len(slopes):,} slopes have standard deviation {slopes.std(ddof=1):.3g}, against a "
        f"classical standard error of {classical:.3g}."
    )
    if len(slopes) < FEWEST_FOR_INTERVAL:
        return f"{spread} They are too few for a 95% interval."
    lower, upper = _interval(slopes)
    return f"{spread} The middle 95% run from {lower:.3g} to {upper:.3g}."
