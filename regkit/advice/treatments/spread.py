"""For an uneven spread: weights that can be read and defended, or else the sandwich."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from regkit.advice.setting import Setting
from regkit.advice.suspects.suspect import Suspect
from regkit.advice.treatments.remedy import Remedy, reverses
from regkit.diagnostics.values import values_of
from regkit.display import literal
from regkit.errors import RegkitError
from regkit.formula.expression import parse_expression
from regkit.formula.tokens import quote
from regkit.models.fit import Fit
from regkit.models.least_squares import lm
from regkit.models.sandwiches import clustered
from regkit.remedies.recipe import run_remedy

WEIGHTS = "08-weighted-least-squares-supervisor"
POWERS = (1, 2, 3, 4)  # of x, for the variance
OTHER_POWER_CHARGE = 1  # 1 and 2 have a story: a total of many parts, and a constant percentage
LEAST_MENDED = 0.5  # of the gain that the test saw
MOST_UNEVEN = 25  # times the median weight: past this a few rows would decide the whole fit

Weighting = tuple[str, Any, str, float]  # the code, its value, its meaning and a charge


def spread_remedies(setting: Setting, suspect: Suspect) -> Iterator[Remedy]:
    fit = setting.fit
    weighted = _best_weights(fit, suspect) if setting.is_plain else None
    if weighted and (not setting.is_sample or _suits_every_row(setting.whole, weighted, suspect)):
        yield weighted
    if by := getattr(fit, "by", None):
        advice = "Keep the fit, and use clustered standard errors, which allow for any spread."
        code = f"fit.table(cov=rk.clustered({literal(by)}))"
        yield Remedy(advice, code, attempt=lambda: fit.table(cov=clustered(by)))
    kind = "HC1" if np.isnan(setting.whole.working.room).any() else "HC3"
    advice = "Keep the fit, and use sandwich standard errors, which allow for any spread."
    yield Remedy(advice, f'fit.table(cov="{kind}")', attempt=lambda: fit.table(cov=kind))
    advice = "Keep the fit, and expect larger errors at the wide end."
    if setting.is_robust:
        advice += " For intervals that allow for that, use rk.bootstrap, which may take minutes."
    yield Remedy(advice, "rk.plot.spread(fit)")


def _best_weights(fit: Fit, suspect: Suspect) -> Remedy | None:
    scored = []
    for code, weights, meaning, charge in _weightings(fit, suspect):
        with suppress(RegkitError):
            tried = lm(fit.formula, fit.data, weights)
            gain = tried.loglik - fit.loglik - charge
            mends = gain > (0 if suspect.after else LEAST_MENDED * suspect.gain)
            # Weights leave a sound mean nearly as it was. If they reverse it, it was not sound.
            if mends and _is_fair(fit, tried, suspect) and not reverses(fit, tried):
                scored.append((gain, code, meaning, tried))
    if not scored:
        return None
    _, code, meaning, best = max(scored, key=lambda each: each[0])
    return Remedy(meaning, f"rk.lm(fit.formula, fit.data, weights={code})", WEIGHTS, lambda: best)


def _is_fair(fit: Fit, weighted: Fit, suspect: Suspect) -> bool:
    """No row is lost, and no few rows decide the fit."""
    given = np.asarray(weighted.weights)
    is_even = suspect.facts["factor"] or given.max() < MOST_UNEVEN * np.median(given)
    return bool(weighted.n == fit.n and is_even)


def _suits_every_row(whole: Fit, weighted: Remedy, suspect: Suspect) -> bool:
    """Weights that suit a sample could give one of the other rows a huge weight, or none."""
    with suppress(RegkitError):
        return _is_fair(whole, run_remedy(weighted.code, whole), suspect)
    return False


def _weightings(fit: Fit, suspect: Suspect) -> Iterator[Weighting]:
    label = suspect.facts["label"]  # empty for the fitted values
    if suspect.facts["factor"]:
        predictors = fit.design.formula.predictors
        column = next((c for c in predictors if label in (quote(c), f"factor({quote(c)})")), None)
        if column is not None:
            groups = f"fit.data[{literal(column)}]"
            if not fit.design.index.is_unique:
                groups += ".to_numpy()"
            variances = fit.residuals.groupby(fit.data[column].to_numpy()).transform("var")
            code = f'1 / fit.residuals.groupby({groups}).transform("var")'
            yield code, 1 / variances, "Weight each group by one over its variance.", 0
        return
    if label:  # a power of log(x) would be hard to defend, so go back to x itself
        columns = parse_expression(label, tuple(fit.design.table.columns)).columns
        label = quote(columns[0]) if len(columns) == 1 else label
    x = values_of(fit, label or None).to_numpy()
    if x.dtype.kind not in "iuf" or x.min() <= 0:
        return
    grows = np.corrcoef(x[suspect.facts["rows"]], suspect.facts["logs"])[0, 1] > 0
    for power in POWERS:
        charge = OTHER_POWER_CHARGE * (power > 2)
        meaning = f"Give the noisy rows less weight, as if {_law(label, power, grows)}."
        if label:  # as an expression, which predict can use too
            is_term = label.isidentifier() or label in map(quote, fit.design.formula.predictors)
            text = (label if is_term else f"({label})") + (f"^{power}" if power > 1 else "")
            rule = f"1/{text}" if grows else text
            yield literal(rule), rule, meaning, charge
        elif grows:
            code = "1 / fit.fitted" + (f"**{power}" if power > 1 else "")
            yield code, 1 / fit.fitted**power, meaning, charge


def _law(label: str, power: int, grows: bool) -> str:
    name = label or "the mean"
    proportional = "proportional" if grows else "inversely proportional"
    if power == 2:
        return f"the standard deviation were {proportional} to {name}"
    raised = f"{name} to the power {power}" if power > 1 else name
    return f"the variance were {proportional} to {raised}"
