"""One test for each kind of fault, each with the repair that would explain the residuals."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import chdtrc, fdtrc, gammaln, ndtri, stdtr

from regkit.advice.trial import Trial
from regkit.diagnostics.independence import beta_tails
from regkit.formula.bases import b_splines
from regkit.models.fit import Fit
from regkit.models.working import studentise
from regkit.ties import has_more_values_than, tied

# Five tests at this level raise a false alarm on about one clean data set in twenty.
LEVEL = 0.012
# Below these sizes a fault is a trifle, however small its p-value.
LEAST_CURVE = 0.02  # share of the residual sum of squares
LEAST_CORRELATION = 0.15
LEAST_SPREAD_RATIO = 1.5  # between the 10th and 90th percentiles
LEAST_OUTLIER = 0.02  # share of the residual sum of squares
LEAST_SHAPE = 0.015  # 1 - W
MOST_OUTLIERS = 3
FINE_KNOTS = np.linspace(0, 1, 9)


@dataclass(frozen=True, eq=False)
class Suspect:
    kind: str
    p: float  # allowing for all the places where we looked
    gain: float  # in log-likelihood from the repair, less a charge for its freedom
    matters: bool
    repaired: Trial
    facts: dict[str, Any] = field(default_factory=dict)
    after: tuple["Suspect", ...] = ()  # the repairs that had been made when this was found


def _bends(
    along: dict[str, np.ndarray], factors: dict[str, np.ndarray]
) -> Iterator[tuple[str, str, np.ndarray]]:
    for label, x in along.items():
        knots = np.unique(tied(np.quantile(x, [0, 0.33, 0.67, 1])))
        if has_more_values_than(2, x):
            yield "square", label, (x[:, None] - x.mean()) ** 2
            if x.min() > 0 and x.max() > 3 * x.min():
                yield "log", label, np.log(x[:, None])
        if len(knots) == 4 and len(x) >= 30 and has_more_values_than(8, x):
            yield "spline", label, b_splines(knots, 3)(x)
            # Along sorted rows, a curve too wavy for that spline would pass for autocorrelation.
            if len(x) >= 80 and ((np.diff(x) >= 0).all() or (np.diff(x) <= 0).all()):
                yield "waves", label, b_splines(np.unique(np.quantile(x, FINE_KNOTS)), 3)(x)
        for group, codes in factors.items() if len(along) + len(factors) <= 6 else ():
            if codes.max() < 6:
                slopes = (x - x.mean())[:, None] * (codes[:, None] == np.arange(codes.max()))
                yield "product", f"{label}:{group}", slopes
    for (a, x), (b, z) in combinations(along.items(), 2) if len(along) <= 6 else ():
        yield "product", f"{a}:{b}", ((x - x.mean()) * (z - z.mean()))[:, None]


def curve(
    work: Trial, along: dict[str, np.ndarray], factors: dict[str, np.ndarray]
) -> Suspect | None:
    best: Any = None
    count = 0.0
    for shape, label, columns in _bends(along, factors):
        basis = work.new_directions(columns)
        if 0 < (df := basis.shape[1]) < work.df - 2:
            count += 0.7  # the shapes for one predictor overlap, so each counts as less than a test
            share = min(np.sum((basis.T @ work.e) ** 2) / work.rss, 1 - 1e-12)
            p = fdtrc(df, work.df - df, share / df / (1 - share) * (work.df - df))
            # Correlated errors wander too, so waves must win by a margin.
            gain = -work.n / 2 * np.log1p(-share) * (0.85 if shape == "waves" else 1) - 1.2 * df
            if best is None or gain > best[0]:
                best = gain, p, basis, {"shape": shape, "label": label, "share": share}
    if best is None:
        return None
    gain, p, basis, facts = best
    count, matters = max(count, 1), facts["share"] > LEAST_CURVE
    return Suspect(
        "nonlinearity", p * count, gain - np.log(count), matters, work.extended(basis), facts
    )


def autocorrelation(work: Trial) -> Suspect:
    d = np.sum(np.diff(work.e) ** 2) / work.rss
    phi = float(np.clip(work.e[1:] @ work.e[:-1] / work.rss, -0.99, 0.99))
    below, above = beta_tails(d, work.Q)
    start = np.sqrt(1 - phi**2)
    repaired = work.changed(lambda a: np.concatenate([start * a[:1], a[1:] - phi * a[:-1]]))
    gain = work.n / 2 * np.log(work.rss / max(repaired.rss, 1e-300)) + np.log(start) - 1
    p = min(below / 0.8, above / 0.2)  # positive correlation is the commoner, so it gets more room
    return Suspect(
        "autocorrelation", p, gain, abs(phi) > LEAST_CORRELATION, repaired, {"phi": phi, "d": d}
    )


def _log_variance(squares: np.ndarray, z: np.ndarray) -> tuple[float, np.ndarray]:
    """The best log-variance that is linear in centred z, and its gain in log-likelihood."""
    slope = 0.0
    for _ in range(12):  # Newton's method on a convex function
        w = squares * np.exp(-slope * z)
        mean = w @ z / w.sum()
        move = np.clip(mean / max(w @ (z - mean) ** 2 / w.sum(), 1e-9), -0.7, 0.7)
        slope += move
        if abs(move) < 1e-3:
            break
    return len(z) / 2 * np.log(squares.sum() / (squares @ np.exp(-slope * z))), slope * z


def fan(
    work: Trial, along: dict[str, np.ndarray], factors: dict[str, np.ndarray]
) -> Suspect | None:
    squares, found = work.r**2 + 1e-4, []
    for label, values in along.items():
        x = values[work.rows]
        if np.ptp(x) > 1e-9 * abs(x).max():
            # Normal scores and clipping both stop one far-off row from deciding the matter.
            for z in (
                ndtri(pd.Series(x).rank().to_numpy() / (work.n + 1)),
                x.clip(*np.quantile(x, [0.03, 0.97])),
            ):
                if z.std() > 0:
                    found.append((*_log_variance(squares, (z - z.mean()) / z.std()), 1, label))
    for label, codes in factors.items():
        groups = pd.Series(squares).groupby(codes[work.rows])
        if groups.size().min() >= 5 and groups.ngroups > 1:
            logs = np.log(groups.transform("mean").to_numpy())
            gain = work.n / 2 * (np.log(squares.mean()) - logs.mean())
            found.append((gain, logs - logs.mean(), groups.ngroups - 1, label))
    if not found:
        return None
    gain, logs, df, label = max(found, key=lambda each: each[0] - each[2])
    repaired, count = work.scaled(np.exp(-logs / 2)), max(0.6 * len(found), 1)
    # Heavy tails inflate the likelihood ratio, by about this much.
    tails = max((np.mean(repaired.r**4) / np.mean(repaired.r**2) ** 2 - 1) / 2, 1)
    ratio = float(np.exp(np.ptp(logs if label in factors else np.quantile(logs, [0.1, 0.9])) / 2))
    facts = {
        "label": label,
        "ratio": ratio,
        "logs": logs,
        "rows": work.rows,
        "factor": label in factors,
    }
    gain_refitted = work.n / 2 * np.log(work.rss / max(repaired.rss, 1e-300))
    p = chdtrc(df, 2 * max(gain, 0) / tails * work.df / work.n) * count
    return Suspect(
        "variance",
        p,
        max(gain, gain_refitted) - df - np.log(count),
        ratio > LEAST_SPREAD_RATIO,
        repaired,
        facts,
    )


def _without_worst(trial: Trial) -> tuple[int, float, Trial]:
    """The row with the largest studentised residual, that residual, and the fit without it."""
    worst = int(np.argmax(abs(trial.r)))
    t = studentise(trial.r[[worst]], trial.df)[0]
    return int(trial.rows[worst]), float(t), trial.without(worst)


def _without_worst_correlated(trial: Trial, fit: Fit) -> tuple[int, float, Trial]:
    """A whitened row is a blend of several. To leave a real one out, give it a term of its own."""
    sizes = np.nan_to_num(abs(fit.working.deletion.standardised))
    tried = []
    for row in np.argsort(-sizes, kind="stable")[: 2 * MOST_OUTLIERS]:
        alone = np.arange(fit.n)[:, None] == row
        basis = trial.new_directions(alone.astype(float))
        r = (basis.T @ trial.e).sum() / np.sqrt(trial.rss / trial.df)
        tried.append((int(row), float(studentise(np.array(r), trial.df)), basis))
    worst, t, basis = max(tried, key=lambda each: abs(each[1]))
    return worst, t, trial.extended(basis)


def outliers(work: Trial, fit: Fit) -> Suspect | None:
    """Up to three rows, taken out one by one, since one outlier can mask another."""
    trial, found = work, None
    rows: list[int] = []
    sizes: list[float] = []
    for _ in range(min(MOST_OUTLIERS, work.n // 15 + 1)):
        candidates = trial.n
        if fit.correlated:
            row, t, trial = _without_worst_correlated(trial, fit)
        else:
            row, t, trial = _without_worst(trial)
        p = 2 * stdtr(trial.df, -abs(t)) * candidates
        rows = [*rows, row]
        sizes.append(t)
        if p < LEVEL / (1 if len(rows) == 1 else 5):
            left = max(trial.rss / work.rss, 1e-20)
            gain = -work.n / 2 * np.log(left) - len(rows) * (np.log(work.n) + 1)
            facts = {
                "rows": rows,
                "t": max(sizes, key=abs),
                "next": abs(trial.r).max() if left > 1e-20 else 0,
            }
            found = Suspect("outlier", p, gain, 1 - left > LEAST_OUTLIER, trial, facts)
        if trial.rss < 1e-20 * work.rss:
            break
    return found


def shape(work: Trial, trimmed: Trial) -> Suspect:
    """Non-normality must show even in `trimmed`, which lacks the outliers."""
    from scipy import stats

    def sample(r: np.ndarray) -> np.ndarray:
        return r[:: len(r) // 5000 + 1]

    W, p = stats.shapiro(sample(trimmed.r))
    r = sample(work.r)
    r = (r - r.mean()) / r.std()
    gain = max(*_skewed(r), *_skewed(-r), *_heavy(r), (1 - W) / 2) * work.n - 1
    facts = {
        "W": W,
        "skew": float(stats.skew(trimmed.r)),
        "kurtosis": float(stats.kurtosis(trimmed.r)),
    }
    return Suspect("normality", p, gain, 1 - W > LEAST_SHAPE, work, facts)


def _skewed(r: np.ndarray) -> Iterator[float]:
    """The gain per row of a shifted lognormal over the normal."""
    for gap in (0.1, 0.25, 0.5, 1, 2, 4):
        logs = np.log(r - r.min() + gap)
        yield -np.log(logs.std()) - logs.mean()


def _heavy(r: np.ndarray) -> Iterator[float]:
    """The gain per row of t over the normal."""
    for df, scale in ((2, 0.4), (3, 0.6), (5, 0.78)):
        constant = gammaln((df + 1) / 2) - gammaln(df / 2) - np.log(scale * np.sqrt(df / 2))
        yield constant + 0.5 - (df + 1) / 2 * np.log1p((r / scale) ** 2 / df).mean()
