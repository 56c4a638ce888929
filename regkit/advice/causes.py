"""Run the search that suits the fit, and join to it what must be seen on every row."""

from dataclasses import replace

import numpy as np

from regkit.advice.accounts import Account, simplest_account
from regkit.advice.every_row import far_rows, in_whole, odd_count, pulling_row
from regkit.advice.search import Search
from regkit.advice.setting import Setting
from regkit.advice.suspects.groups import leads, shared_errors
from regkit.advice.suspects.suspect import ABOUT_ROWS, Suspect
from regkit.advice.trial import first_trial

DOMINANT = 0.1  # of the RSS: far-off rows that hold more than this come first


def account_of(setting: Setting, only_dependence: bool = False) -> Account:
    """Every suspect in the result counts its rows among those of the user's whole fit."""
    search = _search(setting, only_dependence)
    account = Account(*search.causes()) if only_dependence else simplest_account(search)
    places = setting.place_in_whole
    causes = [in_whole(cause, places) for cause in account.causes]
    slight = [in_whole(suspect, places) for suspect in account.slight]
    if not only_dependence:
        causes = _with_every_row(setting, causes)
    if setting.is_sample:
        if any(cause.kind in ABOUT_ROWS for cause in causes):  # the sample saw only part of it
            slight = [suspect for suspect in slight if suspect.kind not in ABOUT_ROWS]
        groups = shared_errors(first_trial(setting.whole), setting.groupings)
        if groups and groups.is_clear and groups.matters:
            causes.insert(0 if leads(groups) else len(causes), groups)
    return replace(account, causes=causes, slight=slight)


def _search(setting: Setting, only_dependence: bool) -> Search:
    kinds = {"nonlinearity", "variance", "outlier", "normality"}
    if only_dependence:
        kinds = set()
    elif setting.is_glm:
        kinds = {"nonlinearity"}
    elif setting.is_robust:  # it is the remedy for long tails, and MM for odd rows of any kind
        kinds -= {"normality", "outlier"} if setting.fit.method == "MM" else {"normality"}
    if setting.timeline:
        kinds.add("autocorrelation")
    groupings = []
    if not setting.is_sample:  # a sample splits up the groups
        kinds.add("groups")
        places = setting.place_in_whole
        groupings = [each._replace(codes=each.codes[places]) for each in setting.groupings]
    return Search(
        setting.examined, setting.predictors, setting.timeline, groupings, frozenset(kinds)
    )


def _with_every_row(setting: Setting, causes: list[Suspect]) -> list[Suspect]:
    whole = setting.whole
    rows = next((cause for cause in causes if cause.kind in ABOUT_ROWS), None)
    # A wrong mean or spread inflates Cook's distance, and makes ordinary counts look odd.
    is_sound = all(cause.kind in ("autocorrelation", "groups") for cause in causes)
    if setting.is_sample and (is_sound or not setting.is_glm):
        # In a sorted file, any other fault would shift some stretch of the rows.
        look_along = all(cause.kind in (*ABOUT_ROWS, "normality") for cause in causes)
        far = far_rows(setting, rows.rows if rows else np.array([], dtype=int), look_along)
        if far and rows:
            return [far if cause is rows else cause for cause in causes]
        if far:
            return [far, *causes] if far.facts["share"] > DOMINANT else [*causes, far]
    if is_sound and (setting.is_glm or whole.correlated):
        row = pulling_row(whole) or (odd_count(whole) if setting.is_glm else None)
        return [*causes, row] if row else causes
    return causes
