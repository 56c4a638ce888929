"""What a report says below its findings: rival accounts, open questions and blind spots."""

from collections.abc import Iterator

from regkit.advice.accounts import Account
from regkit.advice.evidence import MOST_NAMED, rows_in_words, short_name
from regkit.advice.search import LEAST_DF
from regkit.advice.setting import Setting, discounted
from regkit.advice.suspects.autocorrelation import autocorrelation
from regkit.advice.suspects.suspect import ABOUT_ROWS, LEVEL, NOTHING_LEFT, Suspect
from regkit.advice.trial import first_trial, is_sorted
from regkit.display import literal

FEW_DF = 20  # below this, the tests miss most faults of an ordinary size


def rival_accounts(setting: Setting, account: Account) -> Iterator[str]:
    for cause in account.causes:
        if cause.rival:
            yield _rival(setting, cause, cause.rival)
    if account.rival_scale:
        yield (
            "Another account fits about as well: the scale may be at fault, as no row stands out "
            f"after rk.update(fit, {literal(account.rival_scale.change)}). Only those rows speak "
            "for it, so their records, or what is usual in the subject, would tell the two apart."
        )


def _rival(setting: Setting, cause: Suspect, rival: Suspect) -> str:
    start = "Another account fits about as well:"
    if rival.kind in ABOUT_ROWS:
        return (
            f"{start} {_rows(setting, rival)} may be wrong. The records would tell the two apart, "
            "and so would more rows like those."
        )
    return (
        f"{start} {short_name(rival)}. But it is not seen without {_rows(setting, cause)}. The "
        "records would tell the two apart, and so would more rows between those and the rest."
    )


def _rows(setting: Setting, suspect: Suspect) -> str:
    return rows_in_words(setting, suspect.facts["rows"])


def about_the_order(setting: Setting, causes: list[Suspect]) -> Iterator[str]:
    """With no time, a pattern along the rows may show no more than how the file was sorted."""
    fit = setting.examined
    if setting.timeline or setting.time is False or fit.correlated or fit.df_resid < LEAST_DF:
        return
    if is_sorted(fit.design.y) and not any(map(is_sorted, setting.predictors.numbers.values())):
        yield "The rows are sorted by the response, so their order says nothing of independence."
        return
    if any(cause.kind == "groups" for cause in causes):
        return
    trials = [
        first_trial(fit),
        *(cause.repaired for cause in causes if cause.kind == "nonlinearity"),
    ]
    work = min(trials, key=lambda trial: trial.rss)
    if work.df < LEAST_DF or work.rss <= NOTHING_LEFT * trials[0].rss:
        return
    pattern = autocorrelation(work)
    if pattern.p < LEVEL and pattern.matters:
        yield (
            f"Are the rows in time order? Each residual has correlation {pattern.facts['phi']:.2f} "
            "with the one in the row above. If they are, ask again with time=True. If not, it may "
            "come from how the file was sorted, or from groups that no column names."
        )


def blind_spots(setting: Setting) -> Iterator[str]:
    whole = setting.whole
    if setting.is_robust and len(rows := discounted(whole)):
        if len(rows) > MOST_NAMED:  # the list will be cut short, so the worst must come first
            rows = rows[(-abs(whole.residuals.to_numpy()[rows])).argsort(kind="stable")]
        yield (
            f"The robust fit has already set aside {rows_in_words(setting, rows)}. The checks "
            "are on the other rows."
        )
    if setting.is_sample:
        yield (
            f"Patterns were sought in {setting.fit.n:,} rows from all through the table, and "
            f"groups and far-off rows in all {whole.n:,}."
        )
    if setting.examined.df_resid < LEAST_DF:
        yield (
            f"With only {whole.n} rows for {whole.p} coefficients, "
            "too little can be seen to test anything."
        )
    elif setting.examined.df_resid < FEW_DF:
        yield (
            f"With only {whole.n} rows, little can be seen: anything but a gross fault would be "
            "missed. Lean on what you know of the subject."
        )
