"""What was seen, in words."""

from typing import Any

import numpy as np

from regkit.advice.setting import Setting
from regkit.advice.suspects.suspect import ABOUT_ROWS, Suspect
from regkit.advice.treatments.rows import CLEAR_SKEW
from regkit.diagnostics.values import values_of
from regkit.display import number, p_equals
from regkit.errors import listing

MOST_NAMED = 12  # rows
PART = 0.25  # of a table: many odd rows would not all fall in so little of it by chance


def rows_in_words(setting: Setting, positions: Any) -> str:
    """`positions` are among the rows of the user's whole fit."""
    names = listing(setting.whole.rows.names[positions], most=MOST_NAMED)
    return f"row {names}" if len(positions) == 1 else f"rows {names}"


def short_name(suspect: Suspect) -> str:
    facts = suspect.facts
    if suspect.kind == "nonlinearity":
        what = "interaction" if facts["shape"] == "product" else "bend in"
        return f"the {what} {facts['label']}"
    if suspect.kind == "groups":
        return facts["grouping"].name
    if suspect.kind in ABOUT_ROWS:
        return "the unusual rows"
    names = {
        "autocorrelation": "correlation",
        "variance": "uneven spread",
        "normality": "long tail",
    }
    return f"the {names[suspect.kind]}"


def evidence_for(setting: Setting, suspect: Suspect) -> str:
    """A suspect that is about rows must count them among those of the user's whole fit."""
    facts = suspect.facts
    p = p_equals(min(suspect.p, 1))
    if suspect.after:
        *earlier, last = map(short_name, suspect.after)
        repairs = f"{', '.join(earlier)} and {last}" if earlier else last
        p += f", after allowing for {repairs}"
    match suspect.kind:
        case "nonlinearity":
            what = "The interaction" if facts["shape"] == "product" else "A bend in"
            return f"{what} {facts['label']} {_explains(facts)} ({p})."
        case "autocorrelation":
            order = (setting.timeline and setting.timeline.name) or "row"
            return (
                f"In {order} order, "
                f"each residual has correlation {facts['phi']:.2f} with the last ({p})."
            )
        case "groups":
            return f"{_groups(setting, facts)} ({p})."
        case "variance":
            return f"{_spread(setting, facts)} ({p})."
        case "outlier":
            where = _where(setting, facts["rows"])
            return f"{_outliers(setting, facts)} (Bonferroni {p}).{_masking(facts)}{where}"
        case "influence":
            return _influence(setting, facts)
    if abs(facts["skew"]) > CLEAR_SKEW:
        look = f"skewed to the {'right' if facts['skew'] > 0 else 'left'}"
    else:
        look = "heavy-tailed" if facts["kurtosis"] > 0 else "short-tailed, or in two humps"
    return f"The residuals are {look} (Shapiro-Wilk W = {facts['W']:.3f}, {p})."


def _explains(facts: dict[str, Any]) -> str:
    return f"explains {number(100 * min(facts['share'], 0.99), 2)}% of what the model leaves"


def _groups(setting: Setting, facts: dict[str, Any]) -> str:
    grouping = facts["grouping"]
    name, count = grouping.name, grouping.levels
    if grouping.is_factor:
        return f"{name}, which has {count} levels and is not in the formula, {_explains(facts)}"
    placed = np.count_nonzero(grouping.codes < count)
    rows = f"the {placed:,}" if placed == setting.whole.n else f"{placed:,} of the"
    return (
        f"{name} puts {rows} rows in {count:,} groups, and two residuals from "
        f"one group have correlation {facts['correlation']:.2f}"
    )


def _spread(setting: Setting, facts: dict[str, Any]) -> str:
    larger = f"The residuals are about {facts['ratio']:.1f} times as large"
    if not facts["factor"]:
        return f"{larger} at one end of {facts['label'] or 'the fitted values'} as at the other"
    groups = values_of(setting.examined, facts["label"]).to_numpy()[facts["rows"]]
    widest = groups[facts["logs"].argmax()]
    narrowest = groups[facts["logs"].argmin()]
    return f"{larger} where {facts['label']} is {widest} as where it is {narrowest}"


def _outliers(setting: Setting, facts: dict[str, Any]) -> str:
    rows = rows_in_words(setting, facts["rows"])
    if not facts["next"]:
        return f"The fit would be exact but for {rows}"
    if facts.get("in_runs"):
        return (
            f"Whole runs of neighbouring rows are off the same way. Judged by the others, {rows} "
            f"lie up to {number(facts['most'], 2)} standard errors off"
        )
    sizes = dict.fromkeys(number(facts[end], 2) for end in ("least", "most"))
    lies = "lies" if len(facts["rows"]) == 1 else "lie"
    return f"Judged by the other rows, {rows} {lies} {' to '.join(sizes)} standard errors off"


def _where(setting: Setting, rows: Any) -> str:
    """A fault in one end of a large sorted file shows only as odd rows there."""
    if not setting.is_sample or len(rows) <= MOST_NAMED or np.ptp(rows) > PART * setting.whole.n:
        return ""
    first, last = setting.whole.rows.names[[rows.min(), rows.max()]]
    return (
        f" All are between rows {first} and {last}, so look for a shift, a bend or a wider spread "
        "in that part of the table."
    )


def _masking(facts: dict[str, Any]) -> str:
    if facts["hidden"]:
        return " Together they pull the fit to themselves, so their residuals look ordinary."
    return ""


def _influence(setting: Setting, facts: dict[str, Any]) -> str:
    evidence = (
        f"Row {setting.whole.rows.names[facts['worst']]} has Cook's distance "
        f"{number(facts['cook'], 2)} and leverage {facts['leverage']:.2f}."
    )
    others = [row for row in facts["rows"] if row != facts["worst"]]
    if others:
        stand = "stands" if len(others) == 1 else "stand"
        evidence += f" Once it is left out, {rows_in_words(setting, others)} {stand} out too."
    return evidence
