"""What correlated errors do to an interval, and the trends that they seem to make."""

from functools import cache
from typing import Any

import numpy as np
from scipy.special import stdtrit

from regkit import plot
from regkit.diagnostics.independence import acf
from regkit.display import number
from regkit.errors import RegkitError, require_choice
from regkit.explore.frame import Explorer, slider, stops, switch
from regkit.models.autoregressive import AR1Fit, fit_ar1, fit_at
from regkit.models.fit import Fit, require_fit
from regkit.models.times import are_whole
from regkit.plot import marks
from regkit.plot.theme import DASHES
from regkit.seeds import generator

# The stops crowd together near 1, where a small change in φ matters most.
PHIS = (-0.8, -0.6, -0.4, -0.2, 0.0, 0.2, 0.4, 0.6, 0.7, 0.8, 0.9, 0.95, 0.98, 0.99, 0.995, 0.999)
SERIES = 2000  # enough to know a rate of false alarms to about one point in a hundred
METHODS = {"ordinary": plot.ORANGE, "AR(1), ML": plot.PURPLE, "AR(1), REML": plot.GREEN}


def autocorrelation(fit: Fit, coefficient: str | None = None, time: Any = None) -> Explorer:
    """Refit with AR(1) errors, for φ on a slider, and follow one coefficient's interval.

    The left panel shows how much the interval rests on the φ that you assume. At a good φ, the
    whitened residuals on the right neither run in streaks nor zigzag.

    Parameters
    ----------
    fit : Fit
        From `rk.ar1`, or from `rk.lm` without weights.
    coefficient : str
        Its name in `fit.coef`. The default is the first after the intercept.
    time : str, numbers or dates
        The rows' times, as in `rk.ar1`.

    Controls
    --------
    phi
        The correlation of two errors that are the usual gap apart in time: one of the slider's
        stops, such as 0, 0.6, 0.9 or 0.99. The REML estimate is a stop too.

    Returns
    -------
    Explorer
        A live figure. Its `sentence` reads the picture, and `set` moves the controls from code.

    Examples
    --------
    >>> fit = rk.lm("divorce ~ unemployed + femlab", rk.load("divusa"))
    >>> explorer = rk.explore.autocorrelation(fit, "femlab")
    >>> print(explorer.set(phi=0.99).sentence.split(". ")[0])
    With φ = 0.99, the 95% interval for femlab is -0.33 to 0.073, which includes zero

    Lesson
    ------
    14-correlated-errors-divorce
    """
    reml = _by_reml(fit, time)
    names = fit.design.names
    if coefficient is None:
        coefficient = names[1] if fit.design.formula.intercept and fit.p > 1 else names[0]
    require_choice("coefficient", coefficient, names)

    timeline = reml.rows.timeline()
    gaps = np.sort(np.diff(timeline.times[timeline.order]))
    usual = gaps[(len(gaps) - 1) // 2]  # the median, but always a gap that occurs
    estimate = reml.correlation_over(usual)
    phis = sorted({*PHIS, float(f"{estimate:z.6f}")})
    if not are_whole(gaps / usual):  # a negative φ has no fractional power
        phis = [phi for phi in phis if phi >= 0]

    def refit(phi: float) -> Fit:
        return fit_at(fit.design, timeline, phi, usual, "REML")

    ends = np.array([refit(phi).table().loc[coefficient, ["lower", "upper"]] for phi in phis])
    ticks = [phi for phi in (-0.8, 0.0, 0.6, 0.9, 0.99) if phi in phis]
    best = int(np.argmin(abs(np.array(phis) - estimate)))

    def draw(axes: list, phi: float) -> str:
        left, right = axes
        trial = refit(phi)
        at = phis.index(phi)
        low, high = ends[at]
        lag_one = acf(trial, 1).iloc[0]
        marks.zero_line(left)
        left.fill_between(range(len(phis)), *ends.T, color=plot.BLUE, alpha=0.18, linewidth=0)
        left.plot(ends.mean(axis=1), color=plot.BLUE)
        left.axvline(best, color=plot.GREY, linestyle=":")
        left.plot([at] * 3, [low, ends[at].mean(), high], "o-", color=plot.ORANGE, linewidth=2.5)
        left.set_xticks([phis.index(tick) for tick in ticks], [f"{tick:g}" for tick in ticks])
        marks.titles(
            left, "assumed φ (dotted: by REML)", "coefficient", f"{coefficient}: 95% interval"
        )
        plot.sequence(trial, kind="standardised", ax=right)
        right.set_ylim(np.array([-1.1, 1.1]) * max(6, trial.rstandard.abs().max()))
        marks.titles(right, y="standardised residual", title="After whitening")
        note = " (the REML estimate)" if at == best else ""
        return (
            f"With φ = {phi:g}{note}, the 95% interval for "
            f"{coefficient} is {number(low, 3)} to {number(high, 3)}, which "
            f"{'includes' if low <= 0 <= high else 'excludes'} zero. The whitened residuals have "
            f"lag-1 correlation {number(lag_one, 3)}, {_verdict(lag_one, fit.n)}."
        )

    about = "A coefficient's interval at each assumed φ, beside the whitened residuals in order."
    return Explorer(draw, about, phi=stops("assumed φ", [(f"{p:g}", p) for p in phis], 0.0))


def _verdict(lag_one: float, n: int) -> str:
    if abs(lag_one) < 1.96 / np.sqrt(n):  # the 95% band for independent errors
        return "which chance could explain"
    if lag_one > 0:
        return "so they still run in streaks"
    return "so they zigzag: this φ is too high"


def _by_reml(fit: Fit, time: Any) -> AR1Fit:
    """The same model with AR(1) errors."""
    require_fit(fit)
    if np.size(fit.phi) > 1 or (fit.phi is None and (fit.correlated or fit.weights is not None)):
        raise RegkitError(
            "AR(1) errors would replace this fit's weights or covariance. "
            "Give a fit from rk.ar1, or from rk.lm without weights."
        )
    return fit_ar1(fit.design, fit.rows.timeline(time), "REML")


def spurious_trend(seed: int = 0) -> Explorer:
    """Simulate AR(1) noise with no trend, and count how often a 5% test finds one.

    The left panel shows one series. The right one shows the share of 2,000 series that raise a
    false alarm, which for an honest test would be 5% at every φ.

    Parameters
    ----------
    seed : int
        The same seed gives the same series.

    Controls
    --------
    phi
        The true correlation of neighbouring errors: a stop from -0.4 to 0.995, such as 0 or 0.9.
    n
        The length of a series: 20, 40, 77, 150 or 300.
    series
        Which series to draw, from 1 to 20.
    remedies
        True adds the tests that allow for AR(1) errors, by ML and by REML.

    Returns
    -------
    Explorer
        A live figure. Its `sentence` reads the picture, and `set` moves the controls from code.

    Examples
    --------
    >>> explorer = rk.explore.spurious_trend().set(phi=0.9, n=77)
    >>> print(explorer.sentence.split(", ", 1)[1].split(". ")[0])
    ordinary least squares finds a trend (p < 0.05) in 66% of 2,000 series that have none

    Lesson
    ------
    14-correlated-errors-divorce
    """
    phis = [phi for phi in PHIS if -0.5 < phi < 0.999]

    @cache
    def shocks(n: int) -> np.ndarray:
        return generator(seed).normal(size=(n, SERIES))

    @cache
    def alarms(n: int) -> np.ndarray:
        """Percentages, with a row for each φ and a column for each method."""
        sizes = np.array([abs(trend_statistics(ar1_noise(shocks(n), phi))) for phi in phis])
        return 100 * np.mean(sizes > stdtrit(n - 2, 0.975), axis=2)

    def draw(axes: list, phi: float, n: int, series: int, remedies: bool) -> str:
        left, right = axes
        y = ar1_noise(shocks(n)[:, [series - 1]], phi)
        time = np.arange(1, n + 1)
        found = abs(trend_statistics(y)[0, 0]) > stdtrit(n - 2, 0.975)
        y = (y[:, 0] - y.mean()) / y.std()
        left.plot(time, y, color=plot.BLUE, linewidth=1)
        left.plot(time, np.polyval(np.polyfit(time, y, 1), time), color=plot.ORANGE, linewidth=2)
        left.set_ylim(-4, 4)
        marks.titles(left, "time", "noise, standardised", "One series with no true trend")
        rates = alarms(n)
        at = phis.index(phi)
        for j, name in enumerate(METHODS if remedies else ["ordinary"]):
            look = {"color": METHODS[name], "linestyle": DASHES[j], "marker": "o"}
            right.plot(rates[:, j], label=name, markevery=[at], **look)
        right.axhline(5, color=plot.GREY, linestyle=":", label="the promised 5%")
        ticks = [0.0, 0.6, 0.9, 0.99]
        right.set_xticks([phis.index(tick) for tick in ticks], [f"{tick:g}" for tick in ticks])
        right.set_ylim(0, 100)
        marks.legend(right, "upper left")
        marks.titles(right, "true φ", "false alarms (%)", f"{SERIES:,} such series")
        ordinary, ml, reml = rates[at]
        text = (
            f"With φ = {phi:g} and {n} rows, ordinary least squares finds a trend (p < 0.05) in "
            f"{ordinary:.0f}% of {SERIES:,} series that have none. "
        )
        if remedies:
            text += f"AR(1) does so in {ml:.0f}% by ML, and in {reml:.0f}% by REML. "
        return text + f"Series {series} {'fools' if found else 'does not fool'} the ordinary test."

    return Explorer(
        draw,
        "One series of pure noise with its line, beside the rate of false trends at each φ.",
        phi=stops("true φ", [(f"{phi:g}", phi) for phi in phis], 0.9),
        n=stops("rows", [20, 40, 77, 150, 300], 77),
        series=slider("series shown", 1, 20, 2),
        remedies=switch("show the AR(1) tests too"),
    )


def ar1_noise(shocks: np.ndarray, phi: float) -> np.ndarray:
    """Turn each column of standard normal shocks into an AR(1) series of variance 1."""
    noise = shocks * np.sqrt(1 - phi**2)
    noise[0] = shocks[0]
    for i in range(1, len(noise)):
        noise[i] += phi * noise[i - 1]
    return noise


def trend_statistics(Y: np.ndarray) -> np.ndarray:
    """The t statistic of the trend in each column of Y: ordinary, AR(1) by ML, AR(1) by REML.

    This is `rk.ar1` for thousands of series at once.
    """
    n = len(Y)
    # Centred time stays orthogonal to the ones after whitening, so each is fitted on its own.
    ones = np.ones((n, 1))
    time = np.arange(n)[:, None] - (n - 1) / 2
    products = [
        _product(a, b) for a, b in [(ones, ones), (time, time), (ones, Y), (time, Y), (Y, Y)]
    ]

    def at(z: np.ndarray, restricted: bool = False) -> tuple[np.ndarray, np.ndarray]:
        """t at φ = tanh(z), and twice the log-likelihood less a constant."""
        phi = np.tanh(z)
        # The whitened products of the ones, time and y, from which least squares follows.
        oo, tt, oy, ty, yy = (a + phi * (b + phi * c) for a, b, c in products)
        rss = yy - oy**2 / oo - ty**2 / tt
        restriction = np.log(rss**2 / (oo * tt)) if restricted else 0
        return ty / np.sqrt(tt * rss / (n - 2)), np.log(1 - phi**2) - n * np.log(rss) + restriction

    def best(restricted: bool) -> np.ndarray:
        z = np.full(Y.shape[1], 2.0)
        for step in (1, 0.2, 0.04, 0.008):  # ever finer grids, each about the best so far
            moves = step * np.arange(-4, 5)
            _, loglik = at(z + moves[:, None], restricted)
            z += moves[loglik.argmax(axis=0)]
        return z

    return np.array([at(z)[0] for z in (np.zeros(1), best(False), best(True))])


def _product(a: np.ndarray, b: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """(1 - φ²) aᵀV⁻¹b, column by column, is a quadratic in φ. These are its coefficients."""
    pairs = [(a, b), (a[1:], b[:-1]), (a[:-1], b[1:]), (a[1:-1], b[1:-1])]
    same, after, before, inner = (np.einsum("ij,ij->j", u, v) for u, v in pairs)
    return same, -after - before, inner
