"""Faults imitate each other, so ask which single repair explains the residuals best.

That one is the cause. Make the repair, look again, and stop when nothing is left.
"""

from dataclasses import dataclass, replace

import numpy as np

from regkit.advice.groupings import Grouping
from regkit.advice.predictors import Predictors
from regkit.advice.suspects.autocorrelation import autocorrelation
from regkit.advice.suspects.curve import curve
from regkit.advice.suspects.groups import shared_errors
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
FAR_BEYOND_THE_TAIL = 2.5  # times the next largest residual
STILL_SEEN = 0.05  # the p at which a pattern is still there without a few rows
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
        least = NOTHING_LEFT * work.rss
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
        return _most_pressing_first(causes), []

    def _suspects(self, work: Trial, kinds: set[str]) -> list[Suspect]:
        found = [self.test(kind, work) for kind in ORDER[2:-1] if kind in kinds]
        rows = self.test("outlier", work) if "outlier" in kinds else None
        found.append(_odd_rows_or_odd_shape(work, rows) if "normality" in kinds else rows)
        return [suspect for suspect in found if suspect]

    def _simplest(self, serious: list[Suspect], work: Trial) -> Suspect:
        for suspect in serious:
            if suspect.kind == "groups" and suspect.facts["leads"]:
                return suspect  # how the data were collected comes before any pattern in them
        rows = next((each for each in serious if each.kind in ABOUT_ROWS), None)
        others = [each for each in serious if each is not rows]
        # A category that was left out is worth adding, but it excuses no fault in what is there.
        others = [each for each in others if each.kind != "groups"] or ([] if rows else others)
        others.sort(key=lambda suspect: -suspect.gain)
        if rows is None or not others:
            return rows or others[0]
        # A pattern that goes when a few rows go is no more than those rows.
        lasting = [each for each in others if self._outlives(each, rows)]
        if lasting and (lasting[0].gain > rows.gain or rows.kind == "influence"):
            close = lasting[0].gain < rows.gain + ABOUT_EQUAL
            explains = close and not self._still_apart(rows, lasting[0])
            return replace(lasting[0], rival=rows if explains else None)
        close = others[0] not in lasting and others[0].gain > rows.gain - ABOUT_EQUAL
        return replace(rows, rival=others[0] if close else None)

    def _outlives(self, suspect: Suspect, rows: Suspect) -> bool:
        if not rows.facts["next"]:
            return False
        again = self.test(suspect.kind, rows.repaired)
        return again is not None and again.p < STILL_SEEN

    def _still_apart(self, rows: Suspect, suspect: Suspect) -> bool:
        again = self.test("outlier", suspect.repaired)
        return again is not None and bool(np.isin(rows.facts["rows"], again.facts["rows"]).any())


def _odd_rows_or_odd_shape(work: Trial, rows: Suspect | None) -> Suspect:
    """A long tail throws up outliers, and an outlier looks like a long tail."""
    if rows is None:
        return shape(work, work)
    if rows.facts["least"] > FAR_BEYOND_THE_TAIL * rows.facts["next"]:
        return rows
    trimmed = shape(work, rows.repaired)
    if trimmed.p < LEVEL and trimmed.matters and trimmed.gain > rows.gain:
        return trimmed
    if trimmed.facts["skewed_gain"] > rows.gain + ABOUT_EQUAL and trimmed.p < 0.2:
        return shape(work, work)
    return rows


def _most_pressing_first(causes: list[Suspect]) -> list[Suspect]:
    """The best explanation leads, and the rest follow by the harm that they do."""
    if not causes:
        return []
    first, *rest = causes
    rest.sort(key=lambda suspect: ORDER.index(suspect.kind))
    if first.kind != "normality":
        return [first, *rest]
    # Non-normality does the least harm, but it also gives the other tests false alarms.
    strong = sorted((each for each in rest if each.p < BEYOND_DOUBT), key=lambda each: -each.gain)
    return [*strong, first, *(each for each in rest if each not in strong)]
