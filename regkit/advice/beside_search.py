"""Findings that the search for a simplest account does not make, and their place in the list."""

import numpy as np

from regkit.advice.accounts import Account
from regkit.advice.dispersion import dispersion_test, is_amiss, quasi_remedy
from regkit.advice.every_row import unopposed_rows
from regkit.advice.evidence import rows_in_words
from regkit.advice.findings import Finding, finding
from regkit.advice.overlap import overlap_in
from regkit.advice.setting import Setting, is_ridge
from regkit.advice.suspects.suspect import ABOUT_ROWS
from regkit.advice.treatments.remedy import Remedy, first_that_works
from regkit.display import number, p_equals
from regkit.errors import listing

PLAIN_TO_SEE = 1e-3  # a fault with a larger p than this waits behind overlapping predictors


def with_dispersion(setting: Setting, account: Account, found: list[Finding]) -> list[Finding]:
    """Overdispersion comes first, unless another fault accounts for it."""
    fit = setting.fit
    dispersion, p = dispersion_test(fit)
    if not is_amiss(dispersion, p):
        return found
    if found and not setting.is_sample:
        first = account.causes[0]
        if first.kind in ABOUT_ROWS:
            row, working = first.facts["rows"][0], fit.working
            rss, spent = working.rss - working.residuals[row] ** 2 / working.room[row], 1
        else:
            rss, spent = first.repaired.rss, int(fit.df_resid - first.repaired.df)
        if first.kind != "autocorrelation" and not is_amiss(*dispersion_test(fit, rss, spent)):
            return found
    more = "more" if dispersion > 1 else "less"
    evidence = (
        f"The variance is {number(dispersion, 2)} times what the family gives: the sum of squared "
        f"Pearson residuals over its degrees of freedom ({p_equals(p)})."
    )
    title = f"The rows vary {more} than the family allows"
    harms = f"standard errors and p-values, which are too {'small' if dispersion > 1 else 'large'}"
    spread = finding(
        "variance",
        evidence,
        first_that_works(setting, [quasi_remedy(setting.whole)]),
        title=title,
        harms=harms,
    )
    # Residuals that are all too large make ordinary rows look odd.
    others = [each for each in found if each.kind not in ABOUT_ROWS]
    leads = bool(others) and others[0].kind == "groups"
    return [*others[:leads], spread, *others[leads:]]


def with_overlap(
    setting: Setting, account: Account, found: list[Finding], said: list[str]
) -> list[Finding]:
    if is_ridge(setting.fit):  # it is the remedy
        return found
    overlap = overlap_in(setting.examined if setting.is_robust else setting.whole)
    if overlap is None:
        return found
    factors = listing(f"{term} {number(factor, 3)}" for term, factor in overlap.factors.items())
    evidence = f"Variance inflation: {factors}."
    if not overlap.matters:
        said.append(f"Predictors overlap, but each coefficient is still well known. {evidence}")
        return found
    advice = (
        "No change of formula adds the information that the data lack. To predict, keep the model. "
        "To explain, let the subject say which terms to keep or combine, or get other rows."
    )
    overlapping = finding("collinearity", evidence, Remedy(advice, "rk.vif(fit)"))
    plain = len(found) > len(account.causes) or any(
        cause.p < PLAIN_TO_SEE or cause.facts.get("scale_p", 1) < PLAIN_TO_SEE
        for cause in account.causes
    )
    return [*found, overlapping] if plain else [overlapping, *found]


def about_unopposed_rows(setting: Setting, found: list[Finding], said: list[str]) -> list[Finding]:
    whole = setting.whole
    rows = unopposed_rows(whole)
    if not len(rows) or any(each.kind != "collinearity" for each in found):
        return []
    evidence = f"No other row can check {rows_in_words(setting, rows)}, whose leverage is about 1."
    own_columns = [x for x in whole.design.X.T if np.count_nonzero(x) == 1 and x[rows].any()]
    if whole.design.levels and len(own_columns) == len(rows):
        said.append(f"{evidence} A level with one row tells nothing about the other terms.")
        return []
    advice = "Get more rows like that, or merge a rare level with another. See how far apart it is."
    remedy = Remedy(
        advice, "rk.plot.residuals(fit)" if whole.no_deletion_formula else "rk.plot.influence(fit)"
    )
    return [finding("influence", evidence, remedy, rows=whole.rows.labels[rows].tolist())]
