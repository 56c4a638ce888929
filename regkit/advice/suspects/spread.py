"""Does the spread change along a predictor, or between groups? The repair is to reweight."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import chdtrc, ndtri

from regkit.advice.suspects.suspect import Suspect
from regkit.advice.trial import Trial

LEAST_RATIO = 1.5  # of the standard deviations at the 10th and 90th percentiles
LEAST_GROUP = 5  # rows, to estimate a variance from
MOST_GROUPS = 30  # a variance for each of more would soak up a long tail
TESTS_PER_PATTERN = 0.6  # the two versions of a predictor overlap, so each is less than a test


class Pattern(NamedTuple):
    gain: float
    logs: np.ndarray  # each row's log-variance, about their mean
    df: int
    label: str


def fan(
    work: Trial, along: dict[str, np.ndarray], factors: dict[str, np.ndarray]
) -> Suspect | None:
    squares = work.r**2 + 1e-4  # a residual of zero has no logarithm
    found = [*_trends(squares, along, work.rows), *_groups(squares, factors, work.rows)]
    if not found:
        return None
    gain, logs, df, label = max(found, key=lambda pattern: pattern.gain - pattern.df)
    repaired = work.scaled(np.exp(-logs / 2))
    tests = max(TESTS_PER_PATTERN * len(found), 1)
    # Heavy tails inflate the likelihood ratio, by about (kurtosis - 1) / 2.
    kurtosis = np.mean(repaired.r**4) / np.mean(repaired.r**2) ** 2
    inflation = max((kurtosis - 1) / 2, 1)
    p = chdtrc(df, 2 * max(gain, 0) / inflation * work.df / work.n) * tests
    gain = max(gain, work.gain_from(repaired)) - work.charge(df) - np.log(tests)
    is_factor = label in factors
    ends = logs if is_factor else np.quantile(logs, [0.1, 0.9])
    ratio = float(np.exp(np.ptp(ends) / 2))
    facts = {"label": label, "ratio": ratio, "logs": logs, "rows": work.rows, "factor": is_factor}
    return Suspect("variance", p, gain, ratio > LEAST_RATIO, repaired.itself, facts)


def _trends(
    squares: np.ndarray, along: dict[str, np.ndarray], rows: np.ndarray
) -> Iterator[Pattern]:
    for label, values in along.items():
        x = values[rows]
        if np.ptp(x) <= 1e-9 * abs(x).max():  # constant but for rounding
            continue
        # Normal scores and clipping both stop one far-off row from deciding the matter.
        scores = ndtri(pd.Series(x).rank().to_numpy() / (len(x) + 1))
        clipped = x.clip(*np.quantile(x, [0.03, 0.97]))
        for z in (scores, clipped):
            if z.std() > 0:
                logs = _log_variances(squares, (z - z.mean()) / z.std())
                gain = len(z) / 2 * np.log(squares.sum() / (squares @ np.exp(-logs)))
                yield Pattern(gain, logs, 1, label)


def _log_variances(squares: np.ndarray, z: np.ndarray) -> np.ndarray:
    """The likeliest log-variances that are linear in z, by Newton's method with a capped step."""
    slope = 0.0
    for _ in range(12):
        w = squares * np.exp(-slope * z)
        mean = w @ z / w.sum()
        variance = w @ (z - mean) ** 2 / w.sum()
        move = np.clip(mean / max(variance, 1e-9), -0.7, 0.7)
        slope += move
        if abs(move) < 1e-3:
            break
    return slope * z


def _groups(
    squares: np.ndarray, factors: dict[str, np.ndarray], rows: np.ndarray
) -> Iterator[Pattern]:
    for label, codes in factors.items():
        groups = pd.Series(squares).groupby(codes[rows])
        if groups.size().min() >= LEAST_GROUP and 1 < groups.ngroups <= MOST_GROUPS:
            logs = np.log(groups.transform("mean").to_numpy())
            gain = len(rows) / 2 * (np.log(squares.mean()) - logs.mean())
            yield Pattern(gain, logs - logs.mean(), groups.ngroups - 1, label)
