"""Faults imitate each other, so ask which single repair explains the residuals best.

That one is the cause. Make the repair, look again, and stop when nothing is left.
"""

from dataclasses import replace

from regkit.advice.predictors import Predictors
from regkit.advice.suspects.autocorrelation import autocorrelation
from regkit.advice.suspects.curve import curve, is_sorted
from regkit.advice.suspects.outliers import outliers
from regkit.advice.suspects.shape import shape
from regkit.advice.suspects.spread import fan
from regkit.advice.suspects.suspect import LEVEL, NOTHING_LEFT, Suspect
from regkit.advice.trial import Trial, first_trial
from regkit.models.fit import Fit

LEAST_DF = 5
ORDER = ["outlier", "nonlinearity", "autocorrelation", "variance", "normality"]
LATER_LEVEL = LEVEL / 4  # an imperfect repair leaves traces of the first fault, so be stricter
MOST_BENDS = 3  # a second predictor may bend too, and the first repair must not be blamed for it
BEYOND_DOUBT = 1e-5  # a p that non-normal errors would not produce by themselves
FAR_BEYOND_THE_TAIL = 5  # times the next largest residual


def sorted_by_response(fit: Fit, predictors: Predictors) -> bool:
    """Sorting by y makes neighbouring residuals alike, with nothing wrong."""
    order = fit.rows.timeline().order
    if not is_sorted(fit.design.y[order]):
        return False
    return not any(is_sorted(x[order]) for x in predictors.numbers.values())


def find_causes(fit: Fit, predictors: Predictors) -> tuple[list[Suspect], list[Suspect]]:
    """The faults that matter, most pressing first, and those that are real but slight."""
    work = first_trial(fit)
    kinds = set(ORDER)
    if sorted_by_response(fit, predictors):
        kinds.remove("autocorrelation")
    causes: list[Suspect] = []
    while work.df >= LEAST_DF and work.rss > NOTHING_LEFT * fit.rss:
        level = LATER_LEVEL if causes else LEVEL
        repairs = tuple(cause for cause in causes if cause.kind != "normality")
        found = _suspects(work, fit, predictors, kinds)
        clear = [replace(s, after=repairs) for s in found if s and s.p < level]
        serious = [suspect for suspect in clear if suspect.matters]
        if not serious:
            return _most_pressing_first(causes), clear
        cause = max(serious, key=lambda suspect: suspect.gain)
        causes.append(cause)
        work = cause.repaired
        bends = sum(each.kind == "nonlinearity" for each in causes)
        if cause.kind != "nonlinearity" or bends == MOST_BENDS:
            kinds.remove(cause.kind)
    return _most_pressing_first(causes), []


def _suspects(
    work: Trial, fit: Fit, predictors: Predictors, kinds: set[str]
) -> list[Suspect | None]:
    found = []
    if "nonlinearity" in kinds:
        found.append(curve(work, predictors))
    if "autocorrelation" in kinds:
        found.append(autocorrelation(work))
    if "variance" in kinds:
        along = dict(predictors.numbers)
        if len(along) + len(predictors.factors) > 1:
            along[""] = fit.fitted.to_numpy()
        found.append(fan(work, along, predictors.factors))
    return [*found, _odd_rows_or_odd_shape(work, fit, kinds)]


def _odd_rows_or_odd_shape(work: Trial, fit: Fit, kinds: set[str]) -> Suspect | None:
    """A long tail throws up outliers, and an outlier looks like a long tail."""
    rows = outliers(work, fit) if "outlier" in kinds else None
    if rows and not rows.facts["next"]:  # the other rows fit perfectly
        return rows
    odd_shape = shape(work, rows.repaired if rows else work)
    long_tail = odd_shape.p < LEVEL and odd_shape.matters
    if rows and (not long_tail or abs(rows.facts["t"]) > FAR_BEYOND_THE_TAIL * rows.facts["next"]):
        return rows
    return odd_shape if "normality" in kinds else None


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
