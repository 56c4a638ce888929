"""The simplest account of a fit's residuals: a few separate faults, or one wrong scale."""

from dataclasses import dataclass, field, replace

from scipy.special import chdtrc

from regkit.advice.predictors import predictors_of
from regkit.advice.scales import Scale, best_scale
from regkit.advice.search import ABOUT_EQUAL, LEAST_DF, Search
from regkit.advice.suspects.suspect import ABOUT_ROWS, LEVEL, Suspect
from regkit.advice.trial import first_trial

SYMPTOMS = ("nonlinearity", "variance", "normality")  # of a wrong scale
LEAST_GAIN_PER_ROW = 0.02  # below this, a better scale would change nothing that matters
STILL_GAINS = 2.5  # in log-likelihood, without a few rows: about a test at 2.5%


@dataclass(frozen=True, eq=False)
class Account:
    causes: list[Suspect]
    slight: list[Suspect]  # real, but negligible
    scale: Scale | None = None
    cured: set[str] = field(default_factory=set)  # the kinds of cause that the scale remedies
    explained: Suspect | None = None  # rows that stand out only on the wrong scale
    rival_scale: Scale | None = None  # it would do about as well as setting the rows aside


def simplest_account(search: Search) -> Account:
    causes, slight = search.causes()
    separate = Account(causes, slight)
    fit = search.fit
    scale = best_scale(fit) if fit.errors_are_added and fit.df_resid >= LEAST_DF else None
    gain = scale.gain_over(fit) if scale else 0
    if scale is None or gain < LEAST_GAIN_PER_ROW * fit.n:
        return separate
    patches = [cause for cause in causes if cause.kind in (*SYMPTOMS, *ABOUT_ROWS)]
    rows = next((cause for cause in patches if cause.kind in ABOUT_ROWS), None)
    if not patches and _p_of(gain, search) > LEVEL / 2:
        return separate

    rescaled = replace(search, fit=scale.rescaled, predictors=predictors_of(scale.rescaled))
    left = {cause.kind for cause in rescaled.causes()[0]}
    rows_remain = bool(left & set(ABOUT_ROWS))
    # A scale that gains nothing without a few rows has only squashed them.
    if rows and (not rows.facts["next"] or scale.gain_over(fit, rows.facts["rows"]) < STILL_GAINS):
        if rows is patches[0]:
            close = gain > rows.gain - ABOUT_EQUAL and not rows_remain
            return replace(separate, rival_scale=scale if close else None)
        rows = None
    kinds = {cause.kind for cause in patches}
    # It is one repair where they are several, so it need not gain quite as much as they do.
    margin = ABOUT_EQUAL * (2 - len(patches)) if patches else 0
    wins = gain > sum(cause.gain for cause in patches) + margin
    if not wins and not left <= {cause.kind for cause in causes}:
        return separate  # it would trade one fault for another
    cured = kinds - left - set(ABOUT_ROWS)
    if wins and patches and patches[0] is not rows:
        cured.add(patches[0].kind)
    if not wins:  # it may only have blurred an interaction
        products = [cause for cause in patches if cause.facts.get("shape") == "product"]
        cured -= {cause.kind for cause in products if cause.gain > gain + ABOUT_EQUAL}
    explained = rows if rows and not rows_remain and gain > rows.gain - ABOUT_EQUAL else None
    if rows and wins:
        explained = rows
    causes = [cause for cause in causes if cause is not explained]
    if not cured and (explained or not patches):
        symptom = _plainest_symptom(search, gain)
        causes = [symptom, *(cause for cause in causes if cause.kind != symptom.kind)]
        cured = {symptom.kind}
    return Account(causes, slight, scale, cured, explained)


def _p_of(gain: float, search: Search) -> float:
    return float(chdtrc(1, 2 * gain * search.fit.df_resid / search.fit.n))


def _plainest_symptom(search: Search, gain: float) -> Suspect:
    """The scale is wrong, though no one symptom may be clear alone. Which shows the most?"""
    work = first_trial(search.fit, search.timeline)
    symptoms = filter(None, (search.test(kind, work) for kind in SYMPTOMS))
    plainest = min(symptoms, key=lambda s: (s.kind == "normality" and s.p > 1e-3, s.p))
    return replace(plainest, facts=plainest.facts | {"scale_p": _p_of(gain, search)})
