"""For errors that go together, in time or in groups: model that, or allow for it."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from regkit.advice.setting import Setting
from regkit.advice.suspects.suspect import Suspect
from regkit.advice.treatments.remedy import Remedy, updating
from regkit.display import literal
from regkit.errors import RegkitError
from regkit.formula.tokens import quote
from regkit.models.autoregressive import EDGE, ar1
from regkit.models.autoregressive_p import ar
from regkit.models.grouped import grouped
from regkit.models.sandwiches import clustered, newey_west

LONGER = "22-groups-and-longer-memory"
WANDERING = (
    "The errors wander like a random walk, so trends that only run side by side can look related. "
    "Check by modelling the changes from one time to the next."
)
MOST_ORDER = 3
CLEARLY_BETTER = 2  # in AIC


def serial_remedies(setting: Setting, suspect: Suspect) -> Iterator[Remedy]:
    fit = setting.fit
    time = _time_to_give(setting)
    option = "" if time is None else f", time={literal(time)}"
    if time is None and setting.time is not None:
        advice = "Put the times in a column of the data, and give its name to rk.ar1 as time=."
        yield Remedy(advice, "rk.plot.residuals(fit)")
    if setting.is_plain:
        with suppress(RegkitError):
            tried = ar1(fit.formula, fit.data, time)
            advice = f"Model the correlation. {WANDERING if tried.phi > EDGE else ''}".strip()
            yield Remedy(advice, f"rk.ar1(fit.formula, fit.data{option})", "", lambda: tried)
    if fit.phi is not None and np.size(fit.phi) < MOST_ORDER:
        yield from _longer_memory(setting, time, option)
    if not fit.correlated:
        lags = int(4 * (setting.whole.n / 100) ** (2 / 9)) + 1  # Newey and West's own rule
        yield Remedy(
            "Keep the fit, and use standard errors that allow for the correlation.",
            f"fit.table(cov=rk.newey_west({lags}{option}))",
            LONGER,
            lambda: fit.table(cov=newey_west(lags, time)),
        )
    advice = "Look for a season or a change of level, and treat the standard errors as rough."
    yield Remedy(advice, f"rk.plot.sequence(fit{option})")


def _time_to_give(setting: Setting) -> Any:
    """What a student would type as time=. None where the table itself tells, or nothing can."""
    if setting.time is not None:
        return setting.time if isinstance(setting.time, str | bool) else None
    timeline = setting.fit.rows.timeline()
    if timeline.name is None:
        return True
    return timeline.column if timeline.assumed or timeline.column else timeline.name


def _longer_memory(setting: Setting, time: Any, option: str) -> Iterator[Remedy]:
    fit = setting.fit
    method = fit.method or "REML"
    if method != "REML":
        option += f", method={literal(method)}"
    with suppress(RegkitError):
        orders = range(np.size(fit.phi) + 1, MOST_ORDER + 1)
        tried = {order: ar(fit.formula, fit.data, order, time, method) for order in orders}
        order = min(tried, key=lambda order: tried[order].bic)
        if tried[order].aic < fit.aic - CLEARLY_BETTER:
            advice = f"The errors remember further back. Let each depend on the last {order}."
            code = f"rk.ar(fit.formula, fit.data, {order}{option})"
            yield Remedy(advice, code, LONGER, lambda: tried[order])


def group_remedies(setting: Setting, suspect: Suspect) -> Iterator[Remedy]:
    fit, grouping = setting.fit, suspect.facts["grouping"]
    name, table = grouping.name, setting.fit.design.table
    by = literal(name)
    if grouping.is_factor and name in table:
        term = f"factor({quote(name)})" if table[name].dtype.kind in "iuf" else quote(name)
        advice = f"Add {name} to the model, unless it is a result of the response."
        yield updating(fit, f". ~ . + {term}", advice, "16-too-few-too-many-stackloss")
    if setting.is_plain:
        advice = f"Give each {name} its own random intercept."
        if name in table and fit.data[name].isna().any():
            advice += f" Rows with no {name} are left out."
        code = f"rk.grouped(fit.formula, fit.data, by={by})"
        yield Remedy(advice, code, "", lambda: grouped(fit.formula, fit.data, name))
    advice = "Keep the fit, and use standard errors that count the groups and not the rows."
    code = f"fit.table(cov=rk.clustered({by}))"
    yield Remedy(advice, code, "", lambda: fit.table(cov=clustered(name)))
    advice = "Treat the standard errors as too small."
    if setting.is_robust:
        advice += f" rk.bootstrap(fit, by={by}) allows for the groups, and may take minutes."
    yield Remedy(advice, "rk.plot.residuals(fit)")
