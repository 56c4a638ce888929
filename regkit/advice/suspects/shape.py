"""Are the errors far from normal? The gain is what a skewed or heavy-tailed density would bring."""

from collections.abc import Iterator

import numpy as np
from scipy.special import gammaln

from regkit.advice.suspects.suspect import Suspect
from regkit.advice.trial import Trial

LEAST_DEPARTURE = 0.015  # 1 - W
MOST_TESTED = 5_000  # Shapiro-Wilk's p is not to be trusted on more
SHIFTS = (0.1, 0.25, 0.5, 1, 2, 4)  # from very skewed to nearly normal
T_SCALES = {2: 0.4, 3: 0.6, 5: 0.78}  # for each df, a scale that suits residuals of variance 1


def shape(work: Trial, trimmed: Trial) -> Suspect:
    """Non-normality must show even in `trimmed`, which lacks the outliers."""
    from scipy import stats

    W, p = stats.shapiro(_thinned(trimmed.r))
    r = _thinned(work.r)
    r = (r - r.mean()) / r.std()
    skewed = max(*_skewed(r), *_skewed(-r))
    gain_per_row = max(skewed, *_heavy(r), (1 - W) / 2)
    facts = {"W": W, "skew": stats.skew(trimmed.r), "kurtosis": stats.kurtosis(trimmed.r)}
    facts["skewed_gain"] = skewed * work.n - 1
    return Suspect(
        "normality", p, gain_per_row * work.n - 1, 1 - W > LEAST_DEPARTURE, work.itself, facts
    )


def _thinned(r: np.ndarray) -> np.ndarray:
    return r[:: len(r) // MOST_TESTED + 1]


def _skewed(r: np.ndarray) -> Iterator[float]:
    """The gain per row of a shifted lognormal over the normal."""
    for shift in SHIFTS:
        logs = np.log(r - r.min() + shift)
        yield -np.log(logs.std()) - logs.mean()


def _heavy(r: np.ndarray) -> Iterator[float]:
    """The gain per row of t over the normal."""
    for df, scale in T_SCALES.items():
        constant = gammaln((df + 1) / 2) - gammaln(df / 2) - np.log(scale * np.sqrt(df / 2))
        yield constant + 0.5 - (df + 1) / 2 * np.log1p((r / scale) ** 2 / df).mean()
