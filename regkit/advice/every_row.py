"""Checks on each row of the user's whole fit, where the search has not seen them all."""

from dataclasses import replace

import numpy as np
from scipy.special import ndtr, ndtri

from regkit.advice.setting import Setting
from regkit.advice.suspects.outliers import GROSS, pulls
from regkit.advice.suspects.suspect import ABOUT_ROWS, LEVEL, Suspect
from regkit.advice.trial import first_trial
from regkit.models.fit import Fit
from regkit.models.refit import with_errors_held

TAIL = 1 / 2_000  # the share of a sample's rows by which the length of its tails is judged
STRETCH = 50  # rows
ONE_WAY = 4  # standard errors, by a stretch's own spread
RESISTED = 0.5  # a robust fit that leaves a row less of its distance than this has followed it
COUNT_LEVEL = LEVEL / 4  # a GLM's residuals are only roughly normal
UNOPPOSED = 0.98  # a leverage at which the fit goes through the row, wherever it lies


def far_rows(setting: Setting, set_aside: np.ndarray, look_along: bool) -> Suspect | None:
    """The rows that lie far from the line of the sample, once its own odd rows are set aside."""
    whole = setting.whole
    if setting.is_robust:
        whole = with_errors_held(whole, whole.design)
    working = whole.working.deletion
    Q, e = working.Q, working.residuals
    bulk = np.setdiff1d(setting.place_in_whole, set_aside)
    reach = np.linalg.pinv(Q[bulk].T @ Q[bulk], rcond=1e-10)
    e = e - Q @ (reach @ (Q[bulk].T @ e[bulk]))
    if setting.is_glm:
        t = np.nan_to_num(abs(whole.rstudent.to_numpy()))
        far = _impossible_counts(whole, t)
    else:
        t = abs(e) / np.sqrt(e[bulk].var() * (1 + np.einsum("ij,ij->i", Q @ reach, Q)))
        # Among so many rows, a tail that is a little long reaches far.
        length = max(np.quantile(t[bulk], 1 - TAIL) / -ndtri(TAIL / 2), 1)
        far = t > -ndtri(LEVEL / 2 / whole.n) * length**2
    if setting.is_robust:  # those that it has dealt with are in the notes
        far &= abs(setting.whole.residuals.to_numpy()) < RESISTED * abs(e)
    far[set_aside] = True
    alone = np.count_nonzero(far)
    if look_along:
        far |= _shifted_stretches(np.clip(e / e[bulk].std(), -GROSS, GROSS))
    if not far.any():
        return None
    rows = np.flatnonzero(far)
    rows = rows[np.argsort(-t[rows], kind="stable")]
    facts = {"rows": rows, "most": t[rows[0]], "least": t[rows[-1]], "next": t[~far].max()}
    facts |= {"hidden": False, "share": e[far] @ e[far] / (e @ e), "in_runs": len(rows) > alone}
    p = 2 * ndtr(-max(t[rows[0]], t[rows].mean() * np.sqrt(len(rows)))) * whole.n
    return Suspect("outlier", p, 0, True, first_trial(whole).itself, facts)


def _impossible_counts(fit: Fit, t: np.ndarray) -> np.ndarray:
    """A huge count drags the fit away from every other row, so allow for the typical distance."""
    if fit.working.known_dispersion is None:
        return np.zeros(fit.n, dtype=bool)
    return t > -ndtri(COUNT_LEVEL / 2 / fit.n) * max(np.median(t) / ndtri(0.75), 1)


def _shifted_stretches(residuals: np.ndarray) -> np.ndarray:
    """Neighbouring rows that are all off the same way, though none is far enough to show alone."""
    stretch = np.arange(len(residuals)) // STRETCH
    sums = np.bincount(stretch, residuals)
    usual = np.median(abs(sums)) / ndtri(0.75)
    # Where the spread is wide, a large sum can come by chance.
    by_chance = np.sqrt(np.bincount(stretch, residuals**2))
    return ((abs(sums) > max(GROSS * usual, STRETCH)) & (abs(sums) > ONE_WAY * by_chance))[stretch]


def pulling_row(fit: Fit) -> Suspect | None:
    """For GLMs and correlated errors, whose rows the fit itself must judge."""
    cook = fit.cooks_distance.fillna(0).to_numpy()
    deletion = fit.working.deletion
    t = np.nan_to_num(abs(deletion.studentised if fit.correlated else fit.rstudent.to_numpy()))
    worst = cook.argmax()
    itself = first_trial(fit).itself
    if fit.df_resid > 5 and pulls(cook[worst], t[worst], fit.df_resid):
        facts = {"rows": np.array([worst]), "worst": worst, "cook": cook[worst]}
        return Suspect(
            "influence", 1, 0, True, itself, facts | {"leverage": deletion.leverage[worst]}
        )
    return None


def odd_count(fit: Fit) -> Suspect | None:
    """A row that a GLM's own family finds all but impossible. A quasi family has no such law."""
    if fit.working.known_dispersion is None:
        return None
    t = np.nan_to_num(abs(fit.rstudent.to_numpy()))
    worst = t.argmax()
    p = 2 * ndtr(-t[worst]) * fit.n
    if p > COUNT_LEVEL:
        return None
    facts = {"rows": np.array([worst]), "most": t[worst], "least": t[worst], "next": 1}
    return Suspect("outlier", p, 0, True, first_trial(fit).itself, facts | {"hidden": False})


def unopposed_rows(fit: Fit) -> np.ndarray:
    """Rows that no other row can check. In a small design, that is true of many."""
    if fit.n <= 4 * fit.p:
        return np.array([], dtype=int)
    return np.flatnonzero(fit.working.deletion.leverage > UNOPPOSED)


def in_whole(suspect: Suspect, places: np.ndarray) -> Suspect:
    """The same suspect, with any rows that it names counted among those of the user's fit."""
    facts = suspect.facts
    if suspect.kind in ABOUT_ROWS:
        facts = facts | {name: places[facts[name]] for name in ("rows", "worst") if name in facts}
    rival = suspect.rival and in_whole(suspect.rival, places)
    explains = suspect.explains and in_whole(suspect.explains, places)
    return replace(suspect, facts=facts, rival=rival, explains=explains)
