"""Are neighbouring errors correlated?"""

from typing import Any

import numpy as np
import pandas as pd
from scipy.linalg import solve_toeplitz

from regkit.diagnostics.durbin_watson_tails import beta_tails, can_be_exact, exact_tails
from regkit.diagnostics.result import HypothesisTest, evidence
from regkit.display import number
from regkit.errors import RegkitError, require_choice, require_count
from regkit.models.fit import Fit, require_any_fit, require_fit


def _series(source: Any, time: Any) -> np.ndarray:
    if hasattr(source, "predict"):  # a model of any kind, which require_any_fit then judges
        require_any_fit(source)
        source.require_noise()
        return source.working.residuals[source.rows.timeline(time).order]
    if time is not None:
        raise RegkitError("time= goes with a fit. Put a bare series in time order yourself.")
    try:
        values = np.asarray(source, dtype=float)
    except (TypeError, ValueError):
        values = np.empty(0)
    if values.ndim != 1 or len(values) < 2 or not np.isfinite(values).all() or not np.ptp(values):
        raise RegkitError("Give a fit, or a series of numbers that varies and has no gaps.")
    return values


def acf(source: Any, lags: int | None = None, time: Any = None) -> pd.Series:
    """The autocorrelation function: how alike are residuals that are 1, 2, 3, ... steps apart?

    With independent errors, about 19 in 20 lie within ±2/√n. With AR(1) errors they die away like
    φ, φ², φ³. `rk.plot.acf` draws them.

    Parameters
    ----------
    source : Fit or numbers
        A fit, whose whitened residuals are used, or any series in time order with no gaps.
    lags : int
        The largest lag. By default 10·log₁₀(n), as in R.
    time : str, numbers, dates or False
        For a fit, what puts its rows in order. `rk.durbin_watson` explains it.

    Returns
    -------
    Series
        A correlation for each lag, from lag 1.

    Examples
    --------
    >>> fit = rk.lm("divorce ~ year", rk.load("divusa"))
    >>> rk.acf(fit, lags=3).round(2).to_dict()
    {1: 0.93, 2: 0.82, 3: 0.73}

    Lesson
    ------
    14-correlated-errors-divorce
    """
    e = _series(source, time)
    e = e - e.mean()
    most = len(e) - 1
    if lags is None:
        lags = min(int(10 * np.log10(len(e))), most)  # as in R
    require_count("lags", lags, 1, most)
    values = [e[lag:] @ e[:-lag] / (e @ e) for lag in range(1, lags + 1)]
    return pd.Series(values, index=pd.RangeIndex(1, lags + 1, name="lag"), name="acf")


def pacf(source: Any, lags: int | None = None, time: Any = None) -> pd.Series:
    """Partial autocorrelations: what each lag adds, once the shorter lags are allowed for.

    The value at lag k is the last coefficient of the best AR(k). So AR(1) errors have one large
    value, at lag 1, and AR(2) errors have two. `rk.plot.pacf` draws them.

    Parameters
    ----------
    source, lags
        A fit or a series, and the largest lag, as in `rk.acf`.
    time : str, numbers, dates or False
        For a fit, what puts its rows in order. `rk.durbin_watson` explains it.

    Returns
    -------
    Series
        A partial correlation for each lag, from lag 1.

    Examples
    --------
    >>> fit = rk.lm("divorce ~ year", rk.load("divusa"))
    >>> rk.pacf(fit, lags=3).round(2).to_dict()
    {1: 0.93, 2: -0.25, 3: 0.04}

    Lesson
    ------
    14-correlated-errors-divorce
    """
    correlations = acf(source, lags, time)
    r = np.r_[1, correlations]
    # The Yule-Walker equations give the coefficients of an AR(k) from the first k correlations.
    values = [solve_toeplitz(r[:k], r[1 : k + 1])[-1] for k in correlations.index]
    return pd.Series(values, index=correlations.index, name="pacf")


def durbin_watson(fit: Fit, alternative: str = "positive", time: Any = None) -> HypothesisTest:
    """Test whether each error is correlated with the one before it.

    d is the sum of the squared steps between neighbouring residuals, over the RSS. It is near 2 for
    independent errors, nearer to 0 when neighbours are alike, and nearer to 4 when they alternate.
    A missed bend also makes neighbours alike, so check the mean first.

    Time order. Every test, plot and model of a sequence takes the first of these that it has:

    1. The `time` that you give.
    2. The fit's own times, if it came from `rk.ar1`.
    3. A time that the table plainly holds, in a column or its index. That means dates, or numbers
       named time, date, period, year, quarter, month, week or day. Calendar parts, such as year
       and month, are also tried together. It must give each row used a time of its own, and cannot
       be the response. Of several, one that the rows are already sorted by is preferred.
    4. The order of the rows.

    If the third moves any row, this test's sentence says so. Here, and in `rk.acf` and `rk.pacf`,
    only the order counts: rows on either side of a gap are neighbours. `rk.ar1` allows for gaps.

    Parameters
    ----------
    fit : Fit
        The model to check. With weights or correlations, its whitened residuals are tested.
    alternative : str
        The correlation to look for: "positive", "negative" or "two-sided".
    time : str, numbers, dates or False
        A column such as "year", or a time for each row. No time may repeat. False takes the rows as
        they stand.

    Returns
    -------
    HypothesisTest
        `statistic` is d. `p` is exact for normal errors, unless the `sentence` says otherwise, as
        it does for a very large model or an estimated φ.

    Examples
    --------
    >>> years = rk.load("divusa")
    >>> rk.durbin_watson(rk.lm("divorce ~ year", years))
    Durbin-Watson d = 0.12076, p < 0.0001
    Strong evidence of positive autocorrelation. Neighbouring residuals have correlation 0.926.
    >>> shuffled = rk.lm("divorce ~ year", years.sample(frac=1, random_state=0))
    >>> round(rk.durbin_watson(shuffled).statistic, 2)  # put back in order of year
    0.12
    >>> round(rk.durbin_watson(shuffled, time=False).statistic, 2)
    1.89

    Lesson
    ------
    14-correlated-errors-divorce
    """
    require_fit(fit)
    require_choice("alternative", alternative, ["positive", "negative", "two-sided"])
    if fit.df_resid < 2:
        raise RegkitError("The Durbin-Watson test needs two more rows than coefficients.")
    timeline = fit.rows.timeline(time)
    e = fit.working.residuals[timeline.order]
    Q = fit.working.Q[timeline.order]
    d = float(np.sum(np.diff(e) ** 2) / (e @ e))
    exact = can_be_exact(fit.n, fit.p)
    below, above = exact_tails(d, Q) if exact else beta_tails(d, Q)
    p = {"positive": below, "negative": above, "two-sided": 2 * min(below, above)}[alternative]
    kind = "" if alternative == "two-sided" else f"{alternative} "
    sentence = evidence(p, f"of {kind}autocorrelation")
    sentence += f" Neighbouring residuals have correlation {number(acf(e, 1).iloc[0], 3)}."
    if timeline.note:
        sentence += f" {timeline.note}"
    if fit.method:
        estimated = "the correlation" if fit.phi is None else "φ"
        sentence += f" As {estimated} was estimated from these rows, p is approximate."
    if not exact:
        sentence += " At this size p comes from a beta distribution with d's mean and variance."
    return HypothesisTest("Durbin-Watson d", d, None, min(p, 1.0), sentence)
