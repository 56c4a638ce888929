"""The simplest account of a fit's residuals: a few separate faults, or one wrong scale."""

from dataclasses import dataclass, field, replace

from scipy.special import chdtrc

from regkit.advice.predictors import predictors_of
from regkit.advice.scales import Scale, best_scale
from regkit.advice.search import ABOUT_EQUAL, LEAST_DF, Search
from regkit.advice.suspects.groups import leads
from regkit.advice.suspects.suspect import ABOUT_ROWS, LEVEL, Suspect
from regkit.advice.trial import first_trial
from regkit.models.fit import Fit

SYMPTOMS = ("nonlinearity", "variance", "normality")  # of a wrong scale
# A bend or a fan does more harm than a long tail, so either is named first below this p.
TELLING = {"nonlinearity": LEVEL, "variance": 0.1}
LEAST_GAIN_PER_ROW = 0.02  # below this, a better scale would change nothing that matters
SERIES_MARGIN = 1.25  # correlated errors exaggerate the gain from any other repair
STILL_GAINS = 2.5  # in log-likelihood, without a few rows: about a test at 2.5%


@dataclass(frozen=True, eq=False)
class Account:
    causes: list[Suspect]
    slight: list[Suspect]  # real, but negligible
    scale: Scale | None = None
    cured: set[str] = field(default_factory=set)  # the kinds of cause that the scale remedies
    rival_scale: Scale | None = None  # it would do about as well as setting the rows aside


def simplest_account(search: Search) -> Account:
    separate = Account(*search.causes())
    fit = search.fit
    scale = best_scale(fit) if fit.errors_are_added and fit.df_resid >= LEAST_DF else None
    gain = scale.gain_over(fit) if scale else 0
    if scale is None or gain < LEAST_GAIN_PER_ROW * fit.n:
        return separate
    first = separate.causes[0] if separate.causes else None
    if first and first.kind == "autocorrelation" and gain < SERIES_MARGIN * first.gain:
        return separate
    patches = [cause for cause in separate.causes if cause.kind in (*SYMPTOMS, *ABOUT_ROWS)]
    if not patches and _p_of(gain, search) > LEVEL / 2:
        return separate
    rescaled = replace(search, fit=scale.rescaled, predictors=predictors_of(scale.rescaled))
    left = [cause for cause in rescaled.causes()[0] if cause.kind in (*SYMPTOMS, *ABOUT_ROWS)]
    rows_remain = any(cause.kind in ABOUT_ROWS for cause in left)
    if patches and patches[0].kind in ABOUT_ROWS and _only_squashes(scale, fit, patches[0]):
        close = gain > patches[0].gain - ABOUT_EQUAL and not rows_remain
        return replace(separate, rival_scale=scale if close else None)
    wins = _wins(gain, patches, left)
    if not wins and not {cause.kind for cause in left} <= {cause.kind for cause in patches}:
        return separate  # it would trade one fault for another
    alone = patches[0] if len(patches) == 1 else None
    if alone and alone.kind != "normality" and alone.gain > gain + ABOUT_EQUAL:
        return separate  # one repair is as simple as another, and this does better
    cured = [each for each in patches if _cures(each, left, gain, wins)]
    if wins and patches and patches[0] not in cured:
        cured.insert(0, patches[0])
    if not cured and not wins:
        return separate
    symptom = None
    if not patches or (patches[0].kind in ABOUT_ROWS and patches[0] in cured):
        symptom = _plainest_symptom(search, scale, gain)
        if not patches and not symptom.matters:
            return separate
    return _retold(separate, scale, cured, symptom)


def _retold(
    separate: Account, scale: Scale, cured: list[Suspect], symptom: Suspect | None
) -> Account:
    """Rows that stand out only on the wrong scale are no fault of their own, but a symptom."""
    causes = separate.causes
    rows = next((cause for cause in cured if cause.kind in ABOUT_ROWS), None)
    cured = [cause for cause in cured if cause is not rows]
    if symptom:
        cured = [symptom, *(cause for cause in cured if cause.kind != symptom.kind)]
        causes = [cause for cause in causes if cause.kind != symptom.kind]
        causes.insert(causes.index(rows) if rows else sum(map(leads, causes)), symptom)
    if rows and cured:
        first = replace(cured[0], explains=rows)
        causes = [first if each is cured[0] else each for each in causes if each is not rows]
    kinds = {cause.kind for cause in cured}
    if "nonlinearity" in kinds:  # one bend is enough to show for a remedy that mends them all
        further = [cause for cause in causes if cause.kind == "nonlinearity"][1:]
        causes = [cause for cause in causes if cause not in further]
    if causes[0].kind == "autocorrelation":
        causes.sort(key=lambda cause: cause.kind not in kinds)
    if causes[0].kind == "normality" and "normality" in kinds:  # it is the least of the symptoms
        causes.sort(key=lambda cause: (cause.kind not in kinds, cause.kind == "normality"))
    return Account(causes, separate.slight, scale, kinds)


def _only_squashes(scale: Scale, fit: Fit, rows: Suspect) -> bool:
    """A scale that gains nothing without a few rows has done no more than pull those in."""
    return not rows.facts["next"] or scale.gain_over(fit, rows.facts["rows"]) < STILL_GAINS


def _wins(gain: float, patches: list[Suspect], left: list[Suspect]) -> bool:
    """Whether the scale is the better account, whatever it leaves or uncovers."""
    if not patches:
        return True
    total = sum(cause.gain for cause in patches)
    if len(patches) == 1:
        return gain > total + ABOUT_EQUAL
    # It is one repair where they are several, so it need not gain quite as much as they do.
    in_all = gain + sum(cause.gain for cause in left)
    return gain > patches[0].gain and in_all > total - ABOUT_EQUAL * (len(patches) - 1)


def _cures(cause: Suspect, left: list[Suspect], gain: float, wins: bool) -> bool:
    if cause.kind in ABOUT_ROWS:
        gone = not any(each.kind in ABOUT_ROWS for each in left)
        return gone and gain > cause.gain - ABOUT_EQUAL
    blurred = cause.facts.get("shape") == "product" and cause.gain > gain + ABOUT_EQUAL
    return all(each.kind != cause.kind for each in left) and (wins or not blurred)


def _p_of(gain: float, search: Search) -> float:
    return float(chdtrc(1, 2 * gain * search.fit.df_resid / search.fit.n))


def _plainest_symptom(search: Search, scale: Scale, gain: float) -> Suspect:
    """The scale is wrong, though no one symptom may be clear alone. Which shows the most?"""
    work = first_trial(search.fit, search.timeline)
    kinds = SYMPTOMS if scale.rescaled.terms == search.fit.terms else SYMPTOMS[:2]
    symptoms = filter(None, (search.test(kind, work) for kind in kinds))
    plainest = min(symptoms, key=lambda each: (each.p > TELLING.get(each.kind, 0), each.p))
    return replace(plainest, facts=plainest.facts | {"scale_p": _p_of(gain, search)})
