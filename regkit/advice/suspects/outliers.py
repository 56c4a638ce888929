"""Do a few rows stand apart? They are taken out one by one, since one can mask another."""

import numpy as np
from scipy.special import stdtr

from regkit.advice.suspects.suspect import LEVEL, NOTHING_LEFT, Suspect
from regkit.advice.trial import Trial
from regkit.models.fit import Fit
from regkit.models.working import studentise

LEAST_SHARE = 0.02  # of the RSS
MOST_OUTLIERS = 3
ROWS_PER_OUTLIER = 15  # with fewer, the odd rows are part of the pattern
LATER_LEVEL = LEVEL / 5  # each row taken out makes the next look worse, so ask more of it


def outliers(work: Trial, fit: Fit) -> Suspect | None:
    trial = work
    found = None
    rows: list[int] = []
    sizes: list[float] = []
    for _ in range(min(MOST_OUTLIERS, work.n // ROWS_PER_OUTLIER + 1)):
        candidates = trial.n
        row, t, trial = _own_term(trial, fit) if fit.correlated else _without_worst(trial)
        p = 2 * stdtr(trial.df, -abs(t)) * candidates
        rows.append(row)
        sizes.append(t)
        left = max(trial.rss / work.rss, NOTHING_LEFT)
        if p < (LEVEL if len(rows) == 1 else LATER_LEVEL):
            # Each row is charged as a parameter, and for having been picked out of n.
            gain = -work.n / 2 * np.log(left) - len(rows) * (1 + np.log(work.n))
            next_largest = abs(trial.r).max() if left > NOTHING_LEFT else 0
            facts = {"rows": rows.copy(), "t": max(sizes, key=abs), "next": next_largest}
            found = Suspect("outlier", p, gain, 1 - left > LEAST_SHARE, trial, facts)
        if left == NOTHING_LEFT:
            break
    return found


def _without_worst(trial: Trial) -> tuple[int, float, Trial]:
    """The row with the largest studentised residual, that residual, and the fit without it."""
    worst = int(np.argmax(abs(trial.r)))
    t = studentise(trial.r[worst], trial.df)
    return int(trial.rows[worst]), float(t), trial.without(worst)


def _own_term(trial: Trial, fit: Fit) -> tuple[int, float, Trial]:
    """The same where a whitened row blends several. A term of its own takes a real row out."""
    sizes = np.nan_to_num(abs(fit.working.deletion.standardised))
    tried = []
    for row in np.argsort(-sizes, kind="stable")[: 2 * MOST_OUTLIERS]:
        alone = np.arange(fit.n)[:, None] == row
        basis = trial.new_directions(alone.astype(float))
        r = (basis.T @ trial.e).sum() / np.sqrt(trial.rss / trial.df)
        tried.append((int(row), float(studentise(r, trial.df)), basis))
    worst, t, basis = max(tried, key=lambda each: abs(each[1]))
    return worst, t, trial.extended(basis)
