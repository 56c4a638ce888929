"""Do a few rows stand apart?

Rows that are wrong together pull the line to themselves, and then none of them looks odd. So the
suspects come from a fit that they cannot pull. Each set of them is tested as a whole, with an
allowance for all the other sets that could have been picked.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.special import fdtrc, gammaln, stdtr

from regkit.advice.suspects.suspect import LEVEL, NOTHING_LEFT, Suspect
from regkit.advice.trial import Trial
from regkit.models.fit import Fit
from regkit.models.high_breakdown import rough_s_estimate
from regkit.models.working import LEAST_INFORMATION, leverage_of, studentise

LEAST_SHARE = 0.02  # of the RSS
GROSS = 6  # standard errors: a row this far out is worth checking, however many rows there are
MOST_SHARE_OF_ROWS = 0.3  # more than this are a second population, and not a few odd rows
MOST_IN_TURN = 3
DOUBTFUL = 2.5  # robust scales from the robust line
MOST_COLUMNS = 40  # past this the search for a robust line is slow, and seldom finds a clean set
SMALL_SETS = 15
LARGE_COOK = 0.5  # about the edge of a 20% confidence region for the coefficients
NOTABLE_COOK = 0.3
HARMFUL_LEVEL = 0.04
MANY = 0.2  # of the rows
FEW_ROWS = 25
COMPACT = 0.5  # a remote cluster's radius, as a share of its distance from the nearest other row
LEAST_T = 3  # each row of a set must be odd in its own right


class Apart(NamedTuple):
    """Some rows of a trial, judged by the fit to the others."""

    places: np.ndarray
    t: np.ndarray  # for every row: its residual over its standard error
    cook: np.ndarray  # for every other row
    rss: float
    gain: float
    p: float


def outliers(work: Trial, fit: Fit) -> Suspect | None:
    if fit.correlated:
        return _in_correlated_rows(work, fit)
    in_turn = list(_worst_in_turn(work))
    found = [*in_turn, *_far_from_a_robust_line(work)]
    clear = [each for each in found if _stand_apart(work, each)]
    if clear:
        return _suspect("outlier", work, max(clear, key=lambda each: each.gain))
    return _influential(work, found)


def _stand_apart(work: Trial, found: Apart) -> bool:
    """Among few rows, or far out in x, an outlier does more harm, so less evidence will do."""
    h = leverage_of(work.Q[found.places])
    cook = work.r[found.places] ** 2 * h / (1 - h) / max(work.Q.shape[1], 1)
    level = HARMFUL_LEVEL if work.n < FEW_ROWS or cook.max() > NOTABLE_COOK else LEVEL
    if len(found.places) > MANY * work.n:  # so many are more often the ends of a curve
        level = LEVEL / 10
    return found.p < level and abs(found.t[found.places]).min() > LEAST_T


def _suspect(kind: str, work: Trial, found: Apart) -> Suspect:
    places = found.places[np.argsort(-abs(found.t[found.places]), kind="stable")]
    sizes = abs(found.t[places])
    exact = found.rss <= NOTHING_LEFT * work.rss
    facts = {"rows": work.rows[places], "most": sizes[0], "least": sizes[-1]}
    facts["next"] = 0 if exact else abs(np.delete(found.t, places)).max()
    facts["hidden"] = len(places) > 1 and np.median(abs(work.r[places])) < DOUBTFUL
    distances = _distances(work.Q, places)
    nearest_other = np.delete(distances, places).min()
    facts["remote"] = len(places) > 1 and distances[places].max() < COMPACT * nearest_other
    matters = 1 - found.rss / work.rss > LEAST_SHARE or sizes[0] > GROSS
    return Suspect(kind, found.p, found.gain, matters, lambda: work.without(facts["rows"]), facts)


def _apart(work: Trial, places: np.ndarray) -> Apart | None:
    """None if the other rows cannot fix every coefficient, with some to spare."""
    Q, count = work.Q, len(places)
    df = work.df - count
    information = np.eye(Q.shape[1]) - Q[places].T @ Q[places]
    if df < 3 or np.linalg.eigvalsh(information).min(initial=1) < LEAST_INFORMATION:
        return None
    others = np.ones(work.n, dtype=bool)
    others[places] = False
    reach = Q @ np.linalg.inv(information)
    e = work.e - reach @ (Q.T @ (work.e * others))
    h = np.einsum("ij,ij->i", reach, Q)
    rss = max(e[others] @ e[others], NOTHING_LEFT * work.rss)
    room = np.where(others, np.maximum(1 - h, 1e-9), 1 + h)
    t = e / np.sqrt(rss / df * room)
    cook = others * t**2 * h / room / max(Q.shape[1], 1)
    if count == 0:
        return Apart(places, t, cook, rss, 0, 1)
    # Each row may be wrong in its own way, or they may be a cluster that is shifted as one.
    accounts = [_judged(work, rss, count, _log_choices(work.n, count), count * np.log(work.n))]
    if count > 1 and abs(np.sign(e[places]).sum()) == count:
        marked = (~others).astype(float)
        new = marked - Q @ (Q.T @ marked)
        shifted = max(work.rss - (new @ work.e) ** 2 / (new @ new), NOTHING_LEFT * work.rss)
        distances = _distances(Q, places)
        near = np.count_nonzero(distances <= distances[places].max() * (1 + 1e-9))
        choices = np.log(work.n * count) + _log_choices(int(near), count)
        accounts.append(_judged(work, shifted, 1, choices, choices))
    gains, ps = zip(*accounts, strict=True)
    return Apart(places, t, cook, rss, max(gains), min(ps))


def _distances(Q: np.ndarray, places: np.ndarray) -> np.ndarray:
    """How far each row's predictors are from the middle of those of some rows."""
    return np.linalg.norm(Q - Q[places].mean(axis=0), axis=1)


def _judged(
    work: Trial, rss: float, parameters: int, log_tests: float, picking: float
) -> tuple[float, float]:
    """The gain, less charges for the parameters and for picking the rows, and Bonferroni's p."""
    df = work.df - parameters
    F = (work.rss - rss) / parameters / (rss / df)
    log_p = np.log(max(fdtrc(parameters, df, max(F, 0)), 1e-300)) + log_tests
    gain = (work.n - parameters) / 2 * np.log(work.rss / rss) - work.charge(parameters) - picking
    return gain, float(np.exp(min(log_p, 0)))


def _log_choices(n: int, count: int) -> float:
    return float(gammaln(n + 1) - gammaln(count + 1) - gammaln(n - count + 1))


def _worst_in_turn(work: Trial) -> Iterator[Apart]:
    places = np.array([], dtype=int)
    sizes = abs(work.r)
    for _ in range(min(MOST_IN_TURN, int(MOST_SHARE_OF_ROWS * work.n))):
        places = np.append(places, sizes.argmax())
        found = _apart(work, places)
        if found is None:
            return
        yield found
        sizes = abs(found.t)
        sizes[places] = 0


def _far_from_a_robust_line(work: Trial) -> Iterator[Apart]:
    width = work.Q.shape[1]
    if not 0 < width <= min(MOST_COLUMNS, work.n / 3):
        return
    floor = 1e-12 * np.sqrt(work.rss / work.n)
    line, scale = rough_s_estimate(work.Q, work.e, floor, np.random.default_rng(0))
    sizes = abs(work.e - work.Q @ line) / scale
    most = int(MOST_SHARE_OF_ROWS * work.n)
    doubtful = np.argsort(-sizes)[: min(np.count_nonzero(sizes > DOUBTFUL), most)]
    # Least squares on the rest is more precise, and allows for a far row's being hard to predict.
    bulk = _apart(work, doubtful) if len(doubtful) else None
    if bulk is None:
        return
    ranked = np.argsort(-abs(bulk.t), kind="stable")[: len(doubtful) + 1]
    sizes = abs(bulk.t[ranked])
    # Try every small set, and the larger ones that end at a gap.
    at_gaps = 1 + np.argsort(sizes[1:] / np.maximum(sizes[:-1], 1e-300))[:4]
    for count in sorted({*range(1, min(SMALL_SETS, len(doubtful)) + 1), *at_gaps, len(doubtful)}):
        if found := _apart(work, ranked[:count]):
            yield found


def _influential(work: Trial, tried: list[Apart]) -> Suspect | None:
    """A row that is not quite an outlier still matters if it moves the fit a long way."""
    everyone = _apart(work, np.array([], dtype=int))
    if everyone is None or work.df <= 5:
        return None
    worst = everyone.cook.argmax()
    if not pulls(everyone.cook[worst], float(studentise(work.r[worst], work.df)), work.df):
        return None
    alone = _apart(work, np.array([worst]))
    if alone is None:
        return None
    # It may have been hiding a companion.
    found = max([alone, *(each for each in tried if worst in each.places)], key=lambda a: a.gain)
    second = found.cook.argmax()
    if found.cook[second] > NOTABLE_COOK and abs(found.t[second]) > 2:
        found = _apart(work, np.append(found.places, second)) or found
    suspect = _suspect("influence", work, found._replace(gain=max(found.gain, alone.gain)))
    suspect.facts.update(worst=work.rows[worst], cook=everyone.cook[worst])
    suspect.facts["leverage"] = leverage_of(work.Q)[worst]
    return suspect


def pulls(cook: float, t: float, df: float) -> bool:
    """High leverage alone is no fault: the row must also lie well off the line of the others."""
    large_t = 3 + 10 / df**1.3  # with few rows, t has longer tails
    return bool(cook > LARGE_COOK and abs(t) > large_t)


def _in_correlated_rows(work: Trial, fit: Fit) -> Suspect | None:
    """A whitened row blends several. Giving a real row a term of its own takes it out."""
    deletion = fit.working.deletion
    candidates = np.argsort(-np.nan_to_num(abs(deletion.standardised)), kind="stable")
    trial, found = work, None
    rows: list[int] = []
    sizes: list[float] = []
    for _ in range(min(MOST_IN_TURN, work.n // SMALL_SETS + 1)):
        tried = [(row, *_own_term(trial, fit, row)) for row in candidates[: 2 * MOST_IN_TURN]]
        row, t, basis = max(tried, key=lambda each: each[1])
        trial = trial.extended(basis)
        rows.append(row)
        sizes.append(t)
        left = max(trial.rss / work.rss, NOTHING_LEFT) if np.isfinite(t) else NOTHING_LEFT
        p = 2 * stdtr(trial.df, -t) * work.n
        if p < LEVEL / len(rows) ** 2:  # each row taken out makes the next look worse
            gain = -work.n / 2 * np.log(left) - len(rows) * (1 + np.log(work.n))
            facts = {"rows": np.array(rows), "most": max(sizes), "least": min(sizes)}
            facts |= {"next": abs(trial.r).max() if left > NOTHING_LEFT else 0, "hidden": False}
            matters = 1 - left > LEAST_SHARE or max(sizes) > GROSS
            found = Suspect("outlier", p, gain, matters, trial.itself, facts)
        if left == NOTHING_LEFT:
            break
    return found


def _own_term(trial: Trial, fit: Fit, row: int) -> tuple[float, np.ndarray]:
    """The size of the row's studentised residual, and the direction that would take it out."""
    basis = trial.new_directions((np.arange(fit.n)[:, None] == row).astype(float))
    r = (basis.T @ trial.e).sum() / np.sqrt(trial.rss / trial.df)
    return float(abs(studentise(r, trial.df))), basis
