"""Faults imitate each other, so ask which single repair explains the residuals best.

That one is the cause. Make the repair, look again, and stop when nothing is left.
"""

from dataclasses import dataclass, replace

import numpy as np

from regkit.advice.groupings import Grouping
from regkit.advice.predictors import Predictors
from regkit.advice.suspects.autocorrelation import autocorrelation
from regkit.advice.suspects.curve import curve
from regkit.advice.suspects.groups import leads, shared_errors
from regkit.advice.suspects.outliers import outliers
from regkit.advice.suspects.shape import shape
from regkit.advice.suspects.spread import fan
from regkit.advice.suspects.suspect import ABOUT_ROWS, LEVEL, NOTHING_LEFT, Suspect
from regkit.advice.trial import Trial, first_trial
from regkit.models.fit import Fit
from regkit.models.times import Timeline

LEAST_DF = 5
ORDER = ["outlier", "influence", "nonlinearity", "autocorrelation", "variance", "groups"]
ORDER += ["normality"]
MOST_BENDS = 3  # a second predictor may bend too, and the first repair must not be blamed for it
BEYOND_DOUBT = 1e-5  # a p that non-normal errors would not produce by themselves
MOST_DECIMALS = 7
FINE = 0.02  # a last digit that is this small beside the response's spread
SURELY_SERIAL = 1e-4
FAR_BEYOND_THE_TAIL = 2.5  # times the next largest residual
GAP = 1.8
STILL_SEEN = 0.05  # the p at which a pattern is still there without a few rows
HINTED = 0.2
FAINTEST = 0.7
STILL_SEEN_PAST_A_CLUSTER = 0.003  # any curve can reach a far cluster, so ask for more
ABOUT_EQUAL = 3  # a difference in log-likelihood that the data cannot be said to settle


@dataclass(frozen=True, eq=False)
class Search:
    """Where to look, and for which kinds of fault."""

    fit: Fit
    predictors: Predictors
    timeline: Timeline | None
    groupings: list[Grouping]
    kinds: frozenset[str]

    def test(self, kind: str, work: Trial) -> Suspect | None:
        match kind:
            case "nonlinearity":
                return curve(work, self.predictors)
            case "autocorrelation":
                return autocorrelation(work)
            case "groups":
                return shared_errors(work, self.groupings)
            case "variance":
                along = dict(self.predictors.numbers)
                if len(along) + len(self.predictors.factors) > 1:
                    along[""] = self.fit.fitted.to_numpy()
                return fan(work, along, self.predictors.factors)
            case "normality":
                return shape(work, work)
        return outliers(work, self.fit)

    def causes(self) -> tuple[list[Suspect], list[Suspect]]:
        """The faults that matter, most pressing first, and those that are real but slight."""
        work = first_trial(self.fit, self.timeline)
        least = max(NOTHING_LEFT * work.rss, _rounding_rss(self.fit))
        kinds = set(self.kinds)
        causes: list[Suspect] = []
        while work.df >= LEAST_DF and work.rss > least:
            repairs = tuple(cause for cause in causes if cause.kind != "normality")
            found = [replace(each, after=repairs) for each in self._suspects(work, kinds)]
            clear = [suspect for suspect in found if suspect.is_clear]
            serious = [suspect for suspect in clear if suspect.matters]
            if not serious:
                return _most_pressing_first(causes), clear
            cause = self._simplest(serious, work)
            causes.append(cause)
            work = cause.repaired
            bends = sum(each.kind == "nonlinearity" for each in causes)
            if cause.kind != "nonlinearity" or bends == MOST_BENDS:
                kinds.discard("outlier" if cause.kind in ABOUT_ROWS else cause.kind)
            if cause.kind == "normality":  # the rows in its tail have been accounted for
                kinds.discard("outlier")
        return _most_pressing_first(causes), []

    def _suspects(self, work: Trial, kinds: set[str]) -> list[Suspect]:
        found = [self.test(kind, work) for kind in ORDER[2:-1] if kind in kinds]
        rows = self.test("outlier", work) if "outlier" in kinds else None
        found.append(_odd_rows_or_odd_shape(work, rows) if "normality" in kinds else rows)
        return [suspect for suspect in found if suspect]

    def _simplest(self, serious: list[Suspect], work: Trial) -> Suspect:
        for suspect in serious:
            if leads(suspect):
                return suspect
        rows = next((each for each in serious if each.kind in ABOUT_ROWS), None)
        others = [each for each in serious if each is not rows]
        # A category that was left out is worth adding, but it excuses no fault in what is there.
        others = [each for each in others if each.kind != "groups"] or ([] if rows else others)
        # Errors that wander make the spread seem to change, so independence comes before it.
        if any(each.kind == "autocorrelation" and each.p < SURELY_SERIAL for each in others):
            others = [each for each in others if each.kind not in ("variance", "normality")]
        others.sort(key=lambda suspect: -suspect.gain)
        if rows is None or not others:
            return rows or others[0]
        # A pattern that goes when a few rows go is no more than those rows.
        lasting = [each for each in others if self._outlives(each, rows)]
        if lasting and (lasting[0].gain > rows.gain or rows.kind == "influence"):
            if self._still_apart(rows, lasting[0]):
                return lasting[0]
            if lasting[0].gain < rows.gain + ABOUT_EQUAL:
                return replace(lasting[0], rival=rows)
            is_symptom = rows.kind == "outlier" and lasting[0].kind != "autocorrelation"
            return replace(lasting[0], explains=rows if is_symptom else None)
        close = others[0] not in lasting and others[0].gain > rows.gain - ABOUT_EQUAL
        return replace(rows, rival=others[0] if close else None)

    def _outlives(self, suspect: Suspect, rows: Suspect) -> bool:
        if not rows.facts["next"]:
            return False
        again = self.test(suspect.kind, rows.repaired)
        if again is None:
            return False
        if rows.facts.get("remote"):
            return again.p < STILL_SEEN_PAST_A_CLUSTER
        # Few rows show little once several are gone, so a better account then needs only a hint.
        # So does a fan, whose widest residuals are the very ones that have gone.
        margin = suspect.gain - rows.gain
        if len(rows.rows) > 1 and margin > ABOUT_EQUAL:
            return again.p < FAINTEST
        return again.p < (HINTED if margin > 0 and suspect.kind == "variance" else STILL_SEEN)

    def _still_apart(self, rows: Suspect, suspect: Suspect) -> bool:
        again = self.test("outlier", suspect.repaired)
        if again is None or not replace(again, after=(suspect,)).is_clear:
            return False
        return bool(np.isin(rows.rows, again.rows).any())


def _rounding_rss(fit: Fit) -> float:
    """An exact law, written down to a few decimals, leaves residuals that mean nothing."""
    y = fit.design.y
    if fit.weights is not None or not fit.errors_are_added:
        return 0
    for decimals in range(MOST_DECIMALS):
        unit = 10.0**-decimals
        if unit < FINE * y.std() and np.allclose(y, y.round(decimals), rtol=0, atol=unit / 1e4):
            return fit.n * unit**2 / 6  # twice the variance of a rounding error
    return 0


def _odd_rows_or_odd_shape(work: Trial, rows: Suspect | None) -> Suspect:
    """A long tail throws up outliers, and an outlier looks like a long tail."""
    if rows is None:
        return shape(work, work)
    if rows.facts["least"] > FAR_BEYOND_THE_TAIL * rows.facts["next"]:
        return rows
    trimmed = shape(work, rows.repaired)
    if trimmed.p < LEVEL and trimmed.matters and trimmed.gain > rows.gain:
        return trimmed
    whole = shape(work, work)
    # Where the two are about as likely, several rows with no gap before them are a tail.
    is_tail = len(rows.rows) > 2 and rows.facts["least"] < GAP * rows.facts["next"]
    margin = -ABOUT_EQUAL if is_tail else ABOUT_EQUAL
    if whole.p < LEVEL and whole.facts["skewed_gain"] > rows.gain + margin:
        return whole
    return rows


def _most_pressing_first(causes: list[Suspect]) -> list[Suspect]:
    """The best explanation leads, and the rest follow by the harm that they do."""
    if not causes:
        return []
    first, *rest = sorted(causes, key=lambda suspect: not leads(suspect))
    rest.sort(key=lambda suspect: ORDER.index(suspect.kind))
    if first.kind != "normality":
        return [first, *rest]
    # Non-normality does the least harm, but it also gives the other tests false alarms.
    strong = sorted((each for each in rest if each.p < BEYOND_DOUBT), key=lambda each: -each.gain)
    return [*strong, first, *(each for each in rest if each not in strong)]
