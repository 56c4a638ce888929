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
CELLS_PER_BATCH = 250_000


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
    Q, room = fit.working.Q.astype(np.float32), fit.working.room.astype(np.float32)
    e = rng.standard_normal((count, fit.n), dtype=np.float32)
    e -= (e @ Q) @ Q.T
    e /= np.sqrt(np.einsum("ij,ij->i", e, e) / fit.df_resid)[:, None]  # each σ̂ is now 1
    return standardise(e, room, 1)


def _studentise(r: np.ndarray, df: int) -> np.ndarray:
    """In 32-bit floats r² can round up to its limit of df, which would give an infinite t."""
    limit = np.sqrt(df - 1e-6)
    return studentise(r.astype(float).clip(-limit, limit), df)


def null_residuals(fit: Fit, count: int = 19, seed: int | None = 0) -> np.ndarray:
    """Studentised residuals as they look when the model is true: the decoys of a lineup."""
    studentised(fit)
    require_count("count", count, 1, max(20_000_000 // fit.n, 19))
    return _studentise(_standardised_noise(fit, count, generator(seed)), fit.df_resid)


def qq_envelope(
    fit: Fit, simulations: int = 1_000, level: float = 0.95, seed: int | None = 0
) -> Table:
    """The sorted studentised residuals, their expected t quantiles and a simulated pointwise band.

    Columns: observed, expected, lower, upper. Nothing is refitted, and the simulations are
    run in batches, so memory does not grow with their number times n.
    """
    observed, rng = studentised(fit).sort_values(kind="stable"), generator(seed)
    require_level(level)
    require_count("simulations", simulations, int(np.ceil(1.999 / (1 - level))), 20_000)
    n = len(observed)
    expected, ranks = t_quantiles(n, fit.df_resid - 1), np.arange(n)
    if n > MOST_RANKS:  # evenly spaced along the axis, which keeps every rank in the tails
        along = np.linspace(expected[0], expected[-1], MOST_RANKS)
        ranks = np.unique(np.searchsorted(expected, along).clip(0, n - 1))
    batch = max(CELLS_PER_BATCH // fit.n, 1)
    draws = np.empty((len(ranks), simulations), dtype=np.float32)
    for start in progress(range(0, simulations, batch), "Simulating"):
        noise = _standardised_noise(fit, min(batch, simulations - start), rng)
        noise.sort(axis=1)
        draws[:, start : start + batch] = noise[:, ranks].T
    draws.sort(axis=1)
    # Studentising keeps the order, so only the two ends of the band need it.
    tail = (1 - level) / 2
    ends = np.quantile(draws, [tail, 1 - tail], axis=1, overwrite_input=True)
    lower, upper = (
        np.interp(expected, expected[ranks], e) for e in _studentise(ends, fit.df_resid)
    )
    table = Table({"observed": observed, "expected": expected, "lower": lower, "upper": upper})
    outside = int(((observed < lower) | (observed > upper)).sum())
    return table.with_note(
        f"{outside:,} of {n:,} residuals lie outside the {100 * level:g}% band. It is pointwise, "
        f"so about {100 * (1 - level):g}% would on average if the errors were normal."
    )


def shapiro(fit: Fit) -> HypothesisTest:
    """The Shapiro-Wilk test. W is close to the squared correlation in a normal Q-Q plot."""
    from scipy import stats

    t = studentised(fit)
    with warnings.catch_warnings(action="ignore"):  # about n > 5000, which the sentence explains
        W, p = map(float, stats.shapiro(t))
    sentence = evidence(p, "that the errors are not normal")
    if len(t) > 5_000:
        sentence += (
            " Past 5,000 rows W still measures how straight the Q-Q plot is, but p is only "
            "approximate, and cannot tell a trifle from a fault that matters. Look at the plot."
        )
    return HypothesisTest("Shapiro-Wilk W", W, None, p, sentence)


def dkw_bound(n: int, level: float = 0.95) -> float:
    """The gap that n draws' step function stays within, with probability `level` or more."""
    require_level(level)
    return float(np.sqrt(np.log(2 / (1 - level)) / (2 * n)))


@dataclass(frozen=True, repr=False)
class KolmogorovTest(HypothesisTest):
    bound: float  # the 95% Dvoretzky-Kiefer-Wolfowitz bound


def ks_test(fit: Fit) -> KolmogorovTest:
    """The Kolmogorov-Smirnov test: the largest gap between the residuals' and the normal CDF."""
    from scipy import stats

    t = studentised(fit).to_numpy()
    result, bound = stats.ks_1samp(t, ndtr, method="asymp"), dkw_bound(len(t))
    D = float(result.statistic)
    # The exact distribution for small samples, and the limit from 100 rows.
    p = float(stats.kstwo.sf(D, len(t)) if len(t) < 100 else kolmogorov(np.sqrt(len(t)) * D))
    sentence = (
        f"{evidence(p, 'that the errors are not normal')} D is {'over' if bound < D else 'under'} "
        f"the 95% DKW bound, {number(bound, 3)}. As β and σ were estimated, p is conservative."
    )
    return KolmogorovTest("Kolmogorov-Smirnov D", D, None, p, sentence, bound)
