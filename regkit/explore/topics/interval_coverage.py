"""How often do classical, sandwich and weighted intervals catch the true coefficient?"""

from functools import cache

import numpy as np
from matplotlib.axes import Axes
from scipy.special import stdtrit

from regkit.errors import RegkitError, name_rows
from regkit.explore.frame import Explorer, menu, stops
from regkit.models.fit import Fit, require_fit
from regkit.models.least_squares import fit_weighted
from regkit.models.working import leverage_of
from regkit.plot import marks
from regkit.plot.theme import BLUE, GREY, INK, ORANGE
from regkit.seeds import generator

METHODS = ("classical", "HC0", "HC3", "weighted")
FANS = (1, 1.5, 2, 3, 5, 10, 20)
NOISIEST = ("on the right", "at the ends", "in the middle")
WEIGHTS = {"1/variance (right)": 2, "1/sd (too weak)": 1, "1/variance² (too strong)": 4}
MOST_CELLS = 8_000_000  # rows times data sets: more would make the controls lag
MOST_ROWS = 40_000  # which leaves room for 200 data sets
MOST_SETS = 4_000  # enough to know a coverage to within one point in a hundred
BATCH_CELLS = 100_000  # batches this small stay in the processor's cache, and so run faster
CLOSE_ENOUGH = 0.01  # a coverage this near to 95% does no harm, even if the gap is real
FLOOR = 70  # percent: a coverage below it is drawn as an arrowhead, so that the axis holds still


def error_sd(x: np.ndarray, fan: float, noisiest: str) -> np.ndarray:
    """Standard deviations that climb from 1 in the quietest row to `fan` in the noisiest."""
    distance = abs(x - x.mean())
    shape = dict(zip(NOISIEST, (x, distance, -distance), strict=True))[noisiest]
    if np.ptp(shape) <= 1e-9 * np.ptp(x):  # two equal groups have no middle
        return np.ones(len(x))
    return fan ** ((shape - shape.min()) / np.ptp(shape))


def simulate(
    X: np.ndarray, j: int, sd: np.ndarray, w: np.ndarray, noise: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The coverage and mean width of each method's 95% interval for coefficient j.

    Each row of `noise`, times `sd`, is one data set. Its true coefficients are all zero, which
    loses nothing: neither the miss nor the residuals depend on them.
    """
    df = len(X) - X.shape[1]

    def least_squares(root_w: np.ndarray, sandwich: bool) -> tuple[np.ndarray, np.ndarray]:
        # With column j last, its coefficient is aᵀy, where a is Q's last column over R's corner.
        Q, R = np.linalg.qr(np.roll(X, -j - 1, axis=1) * root_w[:, None])
        a2 = (Q[:, -1] / R[-1, -1]) ** 2
        # Every estimate of its variance is a sum of squared residuals times some multipliers.
        multipliers = [np.full(len(X), a2.sum() / df)]  # classical
        if sandwich:
            multipliers += [a2, a2 / (1 - leverage_of(Q)) ** 2]  # HC0 and HC3
        # The noise is in single precision, for speed. Dividing by Σa² keeps M within its range.
        M = np.transpose(multipliers / a2.sum()).astype(noise.dtype)
        Q = Q.astype(noise.dtype)
        scale = (sd * root_w).astype(noise.dtype)
        misses, variances = [], []
        for batch in np.array_split(noise, noise.size // BATCH_CELLS + 1):
            y = batch * scale
            effects = y @ Q
            y -= effects @ Q.T  # the residuals, in place
            misses.append(effects[:, -1:].astype(float) / R[-1, -1])
            variances.append((np.square(y, out=y) @ M).astype(float) * a2.sum())
        reach = stdtrit(df, 0.975) * np.sqrt(np.vstack(variances))
        return np.mean(abs(np.vstack(misses)) <= reach, axis=0), 2 * reach.mean(axis=0)

    caught, width = least_squares(np.ones(len(X)), sandwich=True)
    weighted_caught, weighted_width = least_squares(np.sqrt(w), sandwich=False)
    return np.append(caught, weighted_caught), np.append(width, weighted_width)


def _slopes(fit: Fit) -> list[tuple[str, int]]:
    """The coefficients whose columns vary, once the design is known to suit."""
    require_fit(fit)
    if fit.correlated:
        raise RegkitError("These intervals all need independent errors. Give a fit from rk.lm.")
    if fit.n > MOST_ROWS:
        raise RegkitError(
            f"Simulating {fit.n:,} rows is too slow: the limit is {MOST_ROWS:,}. "
            "Fit a sample of them, such as data.sample(5000)."
        )
    slopes = [(name, j) for j, name in enumerate(fit.design.names) if np.ptp(fit.design.X[:, j])]
    if not slopes:
        raise RegkitError(f"{fit.formula} has no predictor for the fan to open along. Add one.")
    alone = np.isnan(fit_weighted(fit.design).working.room)
    if alone.any():
        rows = name_rows(fit.rows.names[alone])
        raise RegkitError(
            f"HC3 divides by 1 - leverage, and leverage is 1 in {rows}. "
            "Fit without the term that picks it out."
        )
    return slopes


def coverage(fit: Fit | None = None, seed: int = 0) -> Explorer:
    """Simulate errors of unequal variance, and count how often each 95% interval is right.

    It compares the classical interval, the HC0 and HC3 sandwiches, and weighted least squares. An
    interval that catches the truth less than 95% of the time is too narrow.

    Parameters
    ----------
    fit : Fit
        It lends its design matrix, of up to 40,000 rows: its response and weights play no part.
        With no fit, the model is a straight line on evenly spaced x.
    seed : int
        The same seed gives the same errors.

    Controls
    --------
    fan
        The largest standard deviation over the smallest: 1, 1.5, 2, 3, 5, 10 or 20.
    noisiest
        "on the right", "at the ends" or "in the middle".
    weights
        The k in weights of 1/sd^k: 2 is right, 1 too weak and 4 too strong.
    rows
        With no fit: 10, 20, 50, 100, 300 or 1000.
    coefficient
        With a fit: the coefficient's position in `fit.coef`, counting from 0.

    Returns
    -------
    Explorer
        A live figure. Its `sentence` reads the picture, and `set` moves the controls from code.

    Examples
    --------
    >>> explorer = rk.explore.coverage().set(fan=10, noisiest="at the ends")
    >>> print(explorer.sentence.split(". ")[2])
    The classical interval is too narrow

    Lesson
    ------
    10-unequal-variance-wages
    """
    if fit is None:
        design = {"rows": stops("rows", (10, 20, 50, 100, 300, 1_000), 100)}
    else:
        design = {"coefficient": menu("coefficient", _slopes(fit))}

    @cache
    def noise(n: int) -> np.ndarray:
        """The same draws at every setting, so that only the controls move the result."""
        count = min(MOST_SETS, MOST_CELLS // n // 100 * 100)
        return generator(seed).standard_normal((count, n), dtype=np.float32)

    def draw(
        axes: list, fan: float, noisiest: str, weights: int, rows: int = 0, coefficient: int = 1
    ) -> str:
        X = fit.design.X if fit else np.column_stack([np.ones(rows), np.linspace(0, 10, rows)])
        name = fit.design.names[coefficient] if fit else "x"
        x = X[:, coefficient]
        sd = error_sd(x, fan, noisiest)
        draws = noise(len(X))
        caught, width = simulate(X, coefficient, sd, sd**-weights, draws)
        chance = 2 * np.sqrt(0.95 * 0.05 / len(draws))  # two standard errors of a share of 95%

        order = np.argsort(x, kind="stable")  # the default breaks ties differently on each CPU
        shown = order[np.linspace(0, len(x) - 1, min(len(x), 500)).astype(int)]
        size = sd[shown] / sd.max()
        axes[0].fill_between(x[shown], -2 * size, 2 * size, color=ORANGE, alpha=0.2, linewidth=0)
        marks.points(axes[0], x[shown], size * draws[0, shown])
        axes[0].set_ylim(-3.3, 3.3)
        marks.titles(axes[0], name, "error / largest sd", "One data set, and ±2 sd")
        _scoreboard(axes[1], 100 * caught, 100 * chance)

        if abs(caught[0] - 0.95) <= max(chance, CLOSE_ENOUGH):
            verdict = "The classical interval is about right."
        else:
            verdict = f"The classical interval is too {'narrow' if caught[0] < 0.95 else 'wide'}."
        scores = ", ".join(f"{m} {share:.1%}" for m, share in zip(METHODS, caught, strict=True))
        return (
            f"The largest sd is {sd.max():.3g} times the smallest. Of {len(draws):,} simulated 95% "
            f"intervals for the coefficient of {name}, these caught the truth: {scores}. {verdict} "
            f"The weighted one is {width[3] / width[2]:.2f} times as wide as HC3."
        )

    return Explorer(
        draw,
        "Simulated errors that fan out, beside the coverage of four kinds of 95% interval.",
        fan=stops("largest sd / smallest", FANS, 5),
        noisiest=menu("noisiest", NOISIEST),
        weights=menu("weights", WEIGHTS.items()),
        **design,
    )


def _scoreboard(ax: Axes, percent: np.ndarray, chance: float) -> None:
    """A dot for each method. The grey strip is where simulation noise could put a true 95%."""
    ax.axhspan(95 - chance, 95 + chance, color=GREY, alpha=0.3, linewidth=0)
    heights = np.maximum(percent, FLOOR)
    for place, (height, value) in enumerate(zip(heights, percent, strict=True)):
        ax.plot([place, place], [95, height], color=BLUE, linewidth=1.5)
        ax.plot(place, height, "o" if value >= FLOOR else "v", color=BLUE, markersize=7)
        ax.text(place, max(height, 95) + 1.8, f"{value:.1f}", ha="center", color=INK, fontsize=9)
    ax.set(xlim=(-0.5, 3.5), ylim=(68.5, 104.5), yticks=[70, 80, 90, 95, 100])
    ax.set_xticks(range(len(METHODS)), METHODS)
    marks.titles(ax, "kind of interval", "coverage (%)", "The promise is 95%")
