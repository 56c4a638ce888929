"""diagnose(): ask what kind of data these are, find the simplest account, and try each remedy."""

from collections.abc import Iterator
from typing import Any

from regkit.advice import notes
from regkit.advice.accounts import Account
from regkit.advice.beside_search import about_unopposed_rows, with_dispersion, with_overlap
from regkit.advice.causes import account_of
from regkit.advice.every_row import unopposed_rows
from regkit.advice.evidence import evidence_for, rows_in_words
from regkit.advice.findings import Finding, finding, for_statsmodels
from regkit.advice.report import Report
from regkit.advice.response import unsuitable_response
from regkit.advice.setting import Setting, setting_of
from regkit.advice.suspects.suspect import Suspect
from regkit.advice.treatments.dependence import group_remedies, serial_remedies
from regkit.advice.treatments.mean import bend_remedies
from regkit.advice.treatments.remedy import Remedy, first_that_works, updating
from regkit.advice.treatments.rows import row_remedies, shape_remedies
from regkit.advice.treatments.spread import spread_remedies
from regkit.display import p_equals
from regkit.models.statsmodels_fits import from_statsmodels
from regkit.showing import shown

REMEDIES = {
    "nonlinearity": bend_remedies,
    "variance": spread_remedies,
    "autocorrelation": serial_remedies,
    "groups": group_remedies,
    "normality": shape_remedies,
    "outlier": row_remedies,
    "influence": row_remedies,
}


def diagnose(fit: Any, time: Any = None, by: str | None = None) -> Report:
    """Look for what is wrong with a fit, and get a line of code that would remedy it.

    Faults imitate each other, so take the first finding, apply its remedy, and diagnose again. A
    remedy that gives a table or a plot, and not a new fit, is the end of the road. Finding nothing
    does not show that the assumptions hold.

    Parameters
    ----------
    fit : Fit
        Your model, from any estimator but `rk.gam`. A statsmodels OLS or WLS result also works.
    time : bool or str
        True if the rows are in time order, or the name of a column of times. By default, dates or
        a column such as year are used. With no time, or with False, serial errors are not offered.
    by : str
        The column that says which group each row is in, such as which person. By default, the
        columns outside the formula are searched for one.

    Returns
    -------
    Report
        It shows as four plots and its `findings`, most pressing first. `notes` give rival
        accounts, and say what was negligible or could not be seen. `plot()` draws the plots, and
        `page()` is the whole as one HTML file. Each finding has a `kind` ("response", "groups",
        "nonlinearity", "autocorrelation", "variance", "normality", "outlier", "influence" or
        "collinearity"), a `title`, its `evidence`, the labels of any `rows` that it is about,
        what it `harms`, `advice`, a `lesson`, and a `remedy`: code that needs only rk and fit.

    Examples
    --------
    >>> fit = rk.lm("demand ~ usage", rk.load("electric"))
    >>> first = rk.diagnose(fit).findings[0]
    >>> first.kind, first.remedy
    ('variance', 'rk.update(fit, "sqrt(.) ~ .")')

    Lesson
    ------
    18-your-own-data
    """
    given = fit
    setting = setting_of(from_statsmodels(given), time, by)
    response = unsuitable_response(setting)
    # The wrong kind of model sets off every other alarm, so those are not worth sounding.
    account = account_of(setting, only_dependence=response is not None)
    found = [_finding(setting, account, cause) for cause in account.causes]
    said = [*notes.rival_accounts(setting, account)]
    if setting.is_glm:
        found = with_dispersion(setting, account, found)
    found = with_overlap(setting, account, found, said)
    found += about_unopposed_rows(setting, found, said)
    if response:
        remedy = first_that_works(setting, response.remedies)
        found.insert(0, finding("response", response.evidence, remedy, title=response.title))
    said += notes.about_the_order(setting, account.causes)
    said += [f"Real, but negligible: {evidence_for(setting, each)}" for each in account.slight]
    said += notes.blind_spots(setting)
    if setting.whole is not given:
        found = [for_statsmodels(each) for each in found]
    return shown(Report(setting.whole, found, said, time, _marked(setting, account, found)))


def _marked(setting: Setting, account: Account, found: list[Finding]) -> tuple[int, ...]:
    if not any(each.rows for each in found):
        return ()
    rows = [row for cause in account.causes for row in cause.rows.tolist()]
    return tuple(dict.fromkeys(rows or unopposed_rows(setting.whole).tolist()))


def _finding(setting: Setting, account: Account, cause: Suspect) -> Finding:
    remedy = first_that_works(setting, _remedies(setting, account, cause))
    others: dict[str, Any] = {"rows": setting.whole.rows.labels[cause.rows].tolist()}
    if cause.kind == "influence" and len(cause.rows) > 1:
        others["title"] = "The fit rests on a few rows"
    if cause.kind == "groups" and cause.facts["grouping"].is_factor:
        others["title"] = "Groups are left out"
        others["harms"] = "the estimates, if the groups differ in their predictors too"
    evidence = evidence_for(setting, cause)
    if "scale_p" in cause.facts and not cause.is_clear:
        scale_p = p_equals(cause.facts["scale_p"])
        evidence += f" Alone that proves little, but Box-Cox's test has {scale_p} for this scale."
    if cause.explains:
        rows = rows_in_words(setting, cause.rows)
        evidence += f" It shows most in {rows}, which would otherwise pass for outlying."
    return finding(cause.kind, evidence, remedy, **others)


def _remedies(setting: Setting, account: Account, cause: Suspect) -> Iterator[Remedy]:
    if account.scale and cause.kind in account.cured:
        yield updating(
            setting.fit, account.scale.change, account.scale.advice, account.scale.lesson
        )
    yield from REMEDIES[cause.kind](setting, cause)
