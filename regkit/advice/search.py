"""Faults imitate each other, so ask which single repair explains the residuals best.

That one is the cause. Make the repair, look again, and stop when nothing is left.
"""

from dataclasses import replace

import numpy as np

from regkit.advice import suspects
from regkit.advice.predictors import Predictors
from regkit.advice.suspects import LEVEL, Suspect
from regkit.advice.trial import Trial, first_trial
from regkit.models.fit import Fit

LEAST_DF = 5
ORDER = ["outlier", "nonlinearity", "autocorrelation", "variance", "normality"]


def sorted_by_response(fit: Fit, predictors: Predictors) -> bool:
    """Sorting by y makes neighbouring residuals alike, with nothing wrong."""
    rows = fit.rows.timeline().order

    def in_order(values: np.ndarray) -> bool:
        steps = np.diff(values[rows])
        return bool((steps >= 0).all() or (steps <= 0).all())

    return in_order(fit.design.y) and not any(map(in_order, predictors.numbers.values()))


def find_causes(fit: Fit, predictors: Predictors) -> tuple[list[Suspect], list[Suspect]]:
    """The faults that matter, most pressing first, and those that are real but slight."""
    work = first_trial(fit)
    along, levels = predictors
    spreads = along | ({"": fit.fitted.to_numpy()} if len(along) + len(levels) > 1 else {})
    kinds = set(ORDER) - ({"autocorrelation"} if sorted_by_response(fit, predictors) else set())
    causes: list[Suspect] = []
    clear: list[Suspect] = []
    while work.df >= LEAST_DF and work.rss > 1e-20 * fit.rss:
        # Later rounds are stricter, as an imperfect repair leaves traces of the first fault.
        level = LEVEL / (4 if causes else 1)
        found = [
            suspects.curve(work, along, levels) if "nonlinearity" in kinds else None,
            suspects.autocorrelation(work) if "autocorrelation" in kinds else None,
            suspects.fan(work, spreads, levels) if "variance" in kinds else None,
            *_odd_rows_or_odd_shape(work, fit, kinds),
        ]
        repairs = tuple(cause for cause in causes if cause.kind != "normality")
        clear = [replace(s, after=repairs) for s in found if s and s.p < level]
        if not any(suspect.matters for suspect in clear):
            break
        causes.append(max((s for s in clear if s.matters), key=lambda suspect: suspect.gain))
        work, clear = causes[-1].repaired, []
        # A second predictor may bend too, and the first repair must not be blamed for that.
        if causes[-1].kind != "nonlinearity" or sum(c.kind == "nonlinearity" for c in causes) == 3:
            kinds.remove(causes[-1].kind)
    first = causes[:1] if causes and causes[0].kind != "normality" else []
    rest = sorted(causes[len(first) :], key=lambda suspect: ORDER.index(suspect.kind))
    if not first and causes:
        rest = _shape_yields_only_to_strong_faults(causes[0], rest)
    return first + rest, clear


def _shape_yields_only_to_strong_faults(shape: Suspect, causes: list[Suspect]) -> list[Suspect]:
    """Non-normality does the least harm, but it also gives the other tests false alarms."""
    strong = sorted((c for c in causes if c is not shape and c.p < 1e-5), key=lambda c: -c.gain)
    return list(dict.fromkeys([*strong, shape, *causes]))


def _odd_rows_or_odd_shape(work: Trial, fit: Fit, kinds: set[str]) -> list[Suspect]:
    """A long tail throws up outliers, and an outlier looks like a long tail."""
    rows = suspects.outliers(work, fit) if "outlier" in kinds else None
    if rows and not rows.facts["next"]:
        return [rows]
    shape = suspects.shape(work, rows.repaired if rows else work)
    long_tail = shape.p < LEVEL and shape.matters
    if rows and (not long_tail or abs(rows.facts["t"]) > 5 * rows.facts["next"]):
        return [rows]
    return [shape] if "normality" in kinds else []
