"""Are the errors normal? Everything here looks at the studentised residuals."""

import warnings
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import kolmogorov, ndtr, stdtrit

from regkit.diagnostics.result import HypothesisTest, evidence
from regkit.display import Table, number
from regkit.errors import RegkitError, name_rows, require_count, require_level
from regkit.models.fit import Fit, require_fit
from regkit.models.working import standardise, studentise
from regkit.progress import progress
from regkit.seeds import generator

MOST_RANKS = 1_000  # past this, the band is simulated at these many ranks and joined up
CELLS_PER_BATCH = 250_000  # simulated at a time, so that memory stays small
MOST_SIMULATIONS = 20_000  # all are kept, at up to MOST_RANKS ranks: 80 MB
MOST_SIMULATED_CELLS = 20_000_000  # returned at once: 160 MB
MOST_FOR_SHAPIRO = 5_000  # rows; the formula for its p was fitted to samples up to this size
KS_LIMIT_FROM = 100  # rows; from here R, too, uses the limiting distribution of D


def studentised(fit: Fit) -> pd.Series:
    """The studentised residuals of the rows that have one."""
    require_fit(fit)
    if fit.df_resid < 3:
        raise RegkitError("Judging the residuals needs three more rows than coefficients.")
    t = fit.rstudent.dropna()
    if np.isinf(t).any():
        raise RegkitError(
            f"The fit is perfect but for {name_rows(t.index[np.isinf(t)])}, whose studentised "
            "residual is infinite. Look at that row; there is no distribution to judge."
        )
    return t


def t_quantiles(n: int, df: int) -> np.ndarray:
    """Where n sorted draws from t should fall, with R's plotting positions."""
    offset = 3 / 8 if n <= 10 else 1 / 2
    return stdtrit(df, (np.arange(1, n + 1) - offset) / (n + 1 - 2 * offset))


def _standardised_noise(fit: Fit, count: int, rng: np.random.Generator) -> np.ndarray:
    """Standardised residuals of `count` data sets on which the model is true, one to a row.

    They depend on X alone, not on β or σ, so pure noise can stand in for y.
    """
    Q = fit.working.Q.astype(np.float32)  # 32-bit floats are faster, and exact enough to plot
    room = fit.working.room.astype(np.float32)
    e = rng.standard_normal((count, fit.n), dtype=np.float32)
    e -= (e @ Q) @ Q.T
    rss = np.einsum("ij,ij->i", e, e)  # each row's sum of squares
    e /= np.sqrt(rss / fit.df_resid)[:, None]  # each σ̂ is now 1
    return standardise(e, room, 1)


def _studentise(r: np.ndarray, df: int) -> np.ndarray:
    """In 32-bit floats r² can round up to its limit of df, which would give an infinite t."""
    limit = np.sqrt(df - 1e-6)
    return studentise(r.astype(float).clip(-limit, limit), df)


def null_residuals(fit: Fit, count: int = 19, seed: int | None = 0) -> np.ndarray:
    """Simulate studentised residuals as they look when the model is true.

    Plot them as you would the real ones, to learn what chance alone can do. They are the decoys in
    `rk.plot.lineup`.

    Parameters
    ----------
    fit : Fit
        The model whose predictors are used. Its response plays no part.
    count : int
        How many data sets to simulate.
    seed : int
        The same seed gives the same draws. None gives new ones each time.

    Returns
    -------
    array
        A row for each data set, and a column for each row of the fit.

    Examples
    --------
    >>> fit = rk.lm("dist ~ speed", rk.load("cars"))
    >>> decoys = rk.null_residuals(fit, count=200)
    >>> print(decoys.shape, round(np.mean(abs(decoys) > 2), 2))
    (200, 50) 0.05

    Lesson
    ------
    02-reading-residual-plots
    """
    studentised(fit)
    require_count("count", count, 1, max(MOST_SIMULATED_CELLS // fit.n, 19))
    return _studentise(_standardised_noise(fit, count, generator(seed)), fit.df_resid)


def qq_envelope(
    fit: Fit, simulations: int = 1_000, level: float = 0.95, seed: int | None = 0
) -> Table:
    """The numbers behind a Q-Q plot, with a band simulated from normal errors.

    The band is pointwise: even with normal errors, a few residuals fall outside it. Look for a run
    of them, or for one far outside. `rk.plot.qq` draws it.

    Parameters
    ----------
    fit : Fit
        The model to check.
    simulations : int
        How many data sets to simulate, up to 20,000. More give a smoother band.
    level : float
        The share of the simulations that the band holds at each rank.
    seed : int
        The same seed gives the same draws. None gives new ones each time.

    Returns
    -------
    Table
        A row for each residual, smallest first. `observed` is the studentised residual, `expected`
        its t quantile, and `lower` and `upper` the band. The `note` counts those outside.

    Examples
    --------
    >>> band = rk.qq_envelope(rk.lm("Species ~ Elevation", rk.load("gala")))
    >>> largest = band.iloc[-1]
    >>> print(largest["observed"].round(1), largest["observed"] > largest["upper"])
    4.4 True

    Lesson
    ------
    09-normality-wages
    """
    observed = studentised(fit).sort_values(kind="stable")
    rng = generator(seed)
    require_level(level)
    # Each tail needs a simulation of its own. 2 / (1 - level) itself can round up to one more.
    fewest = int(np.ceil(1.999 / (1 - level)))
    require_count("simulations", simulations, fewest, MOST_SIMULATIONS)
    n = len(observed)
    expected = t_quantiles(n, fit.df_resid - 1)
    ranks = np.arange(n)
    if n > MOST_RANKS:  # evenly spaced along the axis, which keeps every rank in the tails
        along = np.linspace(expected[0], expected[-1], MOST_RANKS)
        ranks = np.unique(np.searchsorted(expected, along).clip(0, n - 1))
    draws = _sorted_noise(fit, ranks, simulations, rng)
    tail = (1 - level) / 2
    ends = np.quantile(draws, [tail, 1 - tail], axis=1, overwrite_input=True)
    # Studentising keeps the order, so only the two ends of the band need it.
    low, high = _studentise(ends, fit.df_resid)
    lower = np.interp(expected, expected[ranks], low)
    upper = np.interp(expected, expected[ranks], high)
    table = Table({"observed": observed, "expected": expected, "lower": lower, "upper": upper})
    outside = np.count_nonzero((observed < lower) | (observed > upper))
    return table.with_note(
        f"{outside:,} of {n:,} residuals lie outside the {100 * level:g}% band. It is pointwise, "
        f"so about {100 * (1 - level):g}% would on average if the errors were normal."
    )


def _sorted_noise(fit: Fit, ranks: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
    """A row for each rank, which holds that standardised residual from `count` simulations."""
    batch = max(CELLS_PER_BATCH // fit.n, 1)
    draws = np.empty((len(ranks), count), dtype=np.float32)
    for start in progress(range(0, count, batch), "Simulating"):
        noise = _standardised_noise(fit, min(batch, count - start), rng)
        noise.sort(axis=1)
        draws[:, start : start + batch] = noise[:, ranks].T
    draws.sort(axis=1)  # quantiles of sorted rows are quicker to find
    return draws


def shapiro(fit: Fit) -> HypothesisTest:
    """The Shapiro-Wilk test that the errors are normal, on the studentised residuals.

    W is close to the squared correlation in a normal Q-Q plot, so it is near 1 for normal errors. A
    small p does not say what is wrong, or whether it matters. `rk.plot.qq` does.

    Parameters
    ----------
    fit : Fit
        The model to check.

    Returns
    -------
    HypothesisTest
        `statistic` is W. Past 5,000 rows `p` is only approximate, and the `sentence` says so.

    Examples
    --------
    >>> rk.shapiro(rk.lm("dist ~ speed", rk.load("cars"))).sentence
    'Clear evidence that the errors are not normal.'
    >>> rk.shapiro(rk.lm("sqrt(dist) ~ speed", rk.load("cars"))).sentence
    'No clear evidence that the errors are not normal.'

    Lesson
    ------
    09-normality-wages
    """
    from scipy import stats

    t = studentised(fit)
    with warnings.catch_warnings(action="ignore"):  # about n > 5000, which the sentence explains
        W, p = map(float, stats.shapiro(t))
    sentence = evidence(p, "that the errors are not normal")
    if len(t) > MOST_FOR_SHAPIRO:
        sentence += (
            " Past 5,000 rows W still measures how straight the Q-Q plot is, but p is only "
            "approximate, and cannot tell a slight fault from one that matters. Look at the plot."
        )
    return HypothesisTest("Shapiro-Wilk W", W, None, p, sentence)


def dkw_bound(n: int, level: float = 0.95) -> float:
    """The gap that n draws' step function stays within, with probability `level` or more."""
    require_level(level)
    return float(np.sqrt(np.log(2 / (1 - level)) / (2 * n)))


@dataclass(frozen=True, repr=False)
class KolmogorovTest(HypothesisTest):
    """A test that also has a `bound` for its statistic. See `rk.ks_test`."""

    bound: float  # the 95% Dvoretzky-Kiefer-Wolfowitz bound


def ks_test(fit: Fit) -> KolmogorovTest:
    """The Kolmogorov-Smirnov test that the errors are normal, on the studentised residuals.

    D is the largest gap between their step function and the normal CDF, as `rk.plot.ecdf` shows.
    Because β and σ were estimated, p is too large, and `rk.shapiro` finds more faults.

    Parameters
    ----------
    fit : Fit
        The model to check.

    Returns
    -------
    HypothesisTest
        `statistic` is D, with its `p`. `bound` is the Dvoretzky-Kiefer-Wolfowitz (DKW) bound, which
        D stays under at least 95% of the time for a normal sample.

    Examples
    --------
    >>> test = rk.ks_test(rk.lm("wages ~ education + age", rk.load("slid")))
    >>> print(round(test.statistic, 3), round(test.bound, 3))
    0.07 0.021

    Lesson
    ------
    09-normality-wages
    """
    from scipy import stats

    t = studentised(fit).to_numpy()
    D = float(stats.ks_1samp(t, ndtr, method="asymp").statistic)
    if len(t) < KS_LIMIT_FROM:
        p = float(stats.kstwo.sf(D, len(t)))
    else:
        p = float(kolmogorov(np.sqrt(len(t)) * D))
    bound = dkw_bound(len(t))
    side = "over" if bound < D else "under"
    sentence = (
        f"{evidence(p, 'that the errors are not normal')} D is {side} "
        f"the 95% DKW bound, {number(bound, 3)}. As β and σ were estimated, p is conservative."
    )
    return KolmogorovTest("Kolmogorov-Smirnov D", D, None, p, sentence, bound)
