"""For odd rows and long tails: a robust fit, or a comparison. Nothing is deleted."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from regkit.advice.setting import Setting
from regkit.advice.suspects.outliers import MOST_COLUMNS
from regkit.advice.suspects.suspect import Suspect
from regkit.advice.treatments.remedy import Remedy, changes
from regkit.display import literal
from regkit.errors import RegkitError
from regkit.models.fit import Fit
from regkit.models.refit import on_rows
from regkit.models.robust import rlm

ROBUST = "19-robust-regression"
MOST_TYPED = 20  # rows, in a line of code
HALF_COUNTED = 0.6  # a robust fit that gives the rows more weight than this has not resisted them
CLEAR_SKEW = 0.5


def row_remedies(setting: Setting, suspect: Suspect) -> Iterator[Remedy]:
    positions = np.sort(suspect.rows)
    whole, fit = setting.whole, setting.fit
    check = (
        "Check the record. If it is right,"
        if len(positions) == 1
        else ("Check the records, and ask what the rows have in common. If they are right,")
    )
    rest, moves = None, []
    with suppress(RegkitError):
        rest = on_rows(whole, np.delete(np.arange(whole.n), positions))
        moves = changes(whole, rest)
    may_change = setting.is_plain or (setting.is_robust and fit.method != "MM")
    # A robust fit takes the rows as independent.
    may_change &= not any(each.kind in ("groups", "autocorrelation") for each in suspect.after)
    if may_change and fit.p <= MOST_COLUMNS and whole.n - len(positions) >= 2 * (whole.p + 1):
        with suppress(RegkitError):
            robust = rlm(fit.formula, fit.data, "MM")
            advice = f"{check} compare a robust fit, and report both."
            code = 'rk.rlm(fit.formula, fit.data, method="MM")'
            if setting.is_sample:  # it may lack the rows, so leaving them out tells the changes
                yield Remedy(" ".join([advice, *moves]), code, ROBUST)
            elif robust.found.weights[positions].min() < HALF_COUNTED:  # type: ignore[attr-defined]
                yield Remedy(advice, code, ROBUST, lambda: robust)
    if rest is not None and len(positions) <= MOST_TYPED:
        advice = " ".join([f"{check} report the fit both with and without.", *moves])
        yield Remedy(advice, f"{_leaving(whole, positions)}.table()", "", rest.table)
        yield Remedy(advice, f"{_leaving(whole, positions)}.coef")
    yield Remedy(f"{check} say how much rests on them.", "rk.plot.residuals(fit, names=5)")


def _leaving(fit: Fit, positions: np.ndarray) -> str:
    labels = fit.design.index[positions].tolist()
    simple = fit.design.index.is_unique and all(isinstance(label, int | str) for label in labels)
    rows = literal(labels) if simple else f"positions={positions.tolist()}"
    return f"rk.without(fit, {rows})"


def shape_remedies(setting: Setting, suspect: Suspect) -> Iterator[Remedy]:
    fit, facts = setting.fit, suspect.facts
    if setting.is_plain and abs(facts["skew"]) <= CLEAR_SKEW and facts["kurtosis"] > 0:
        advice = "Compare a robust fit, which long tails disturb less."
        code = "rk.rlm(fit.formula, fit.data)"
        yield Remedy(advice, code, ROBUST, lambda: rlm(fit.formula, fit.data))
    advice = (
        "Look for a missing group or variable. "
        "Meanwhile take the ends of a prediction interval from the residuals themselves."
    )
    yield Remedy(advice, "fit.whitened_residuals.quantile([0.025, 0.975])")
