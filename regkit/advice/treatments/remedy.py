"""Do no harm: try a remedy first, and say what it does to the coefficients."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from regkit.advice.setting import Setting
from regkit.display import literal, number
from regkit.errors import RegkitError, listing
from regkit.formula.parsing import term_columns, term_label
from regkit.models.fit import Fit
from regkit.models.refit import update, with_errors_held
from regkit.remedies.recipe import run_remedy

ROWS_PER_COEFFICIENT = 3  # with fewer, a model that has grown only follows the noise
NOTICED = 1.5  # standard errors from 0: a coefficient that someone might have read a meaning into
GREAT_SHARE = 0.3  # a great change is this share of the coefficient, and a standard error too
MOST_NAMED = 3
# By whether a coefficient changes its sign, and whether it also changes its meaning.
OPENINGS = {
    (True, False): "Take care: this reverses the sign of",
    (False, False): "It greatly changes the coefficient of",
    (True, True): "It reverses the sign of",
    (False, True): "It changes the coefficient of",
}


class Remedy(NamedTuple):
    advice: str
    code: str
    lesson: str = ""
    attempt: Callable[[], Any] | None = None  # what the code does; a plot needs no trial


def updating(fit: Fit, change: str, advice: str, lesson: str = "") -> Remedy:
    return Remedy(advice, f"rk.update(fit, {literal(change)})", lesson, lambda: update(fit, change))


def first_that_works(setting: Setting, remedies: Iterable[Remedy]) -> Remedy:
    fit = setting.whole
    for remedy in remedies:
        with suppress(RegkitError):
            result = _tried(setting, remedy)
            if not isinstance(result, Fit):
                return remedy
            if result.p <= fit.p or has_room(fit, result.p):
                return remedy._replace(advice=" ".join([remedy.advice, *changes(fit, result)]))
    advice = "No remedy could be fitted here. Look at the residuals."
    return Remedy(advice, "rk.plot.residuals(fit)")


def _tried(setting: Setting, remedy: Remedy) -> Any:
    """A sample can choose a remedy, but one zero or gap in the other rows could still stop it."""
    if remedy.attempt is None:
        return None
    return run_remedy(remedy.code, setting.whole) if setting.is_sample else remedy.attempt()


def has_room(fit: Fit, coefficients: int) -> bool:
    return fit.n >= ROWS_PER_COEFFICIENT * coefficients


def reverses(before: Fit, after: Fit) -> bool:
    return any("reverses" in sentence for sentence in changes(before, after))


def changes(before: Fit, after: Fit) -> list[str]:
    """Sentences on the coefficients that a remedy reverses or moves a long way."""
    sentences = []
    turned = before.n == after.n and np.corrcoef(before.design.y, after.design.y)[0, 1] < 0
    if turned:
        sentences.append("Large values become small, which reverses the signs of the slopes.")
    redefined = _redefined(before, after)
    said: dict[str, list[str]] = {}
    for name, old, new, flips in _moves(before, after, turned):
        opening = OPENINGS[flips, name in redefined]
        said.setdefault(opening, []).append(f"{name} from {number(old, 3)} to {number(new, 3)}")
    for opening in OPENINGS.values():
        if opening in said:
            sentences.append(f"{opening} {listing(said[opening], most=MOST_NAMED)}.")
    if said.keys() & {OPENINGS[True, True], OPENINGS[False, True]}:
        sentences.append("That is no longer the whole effect, so read it with the new term.")
    return sentences


def _moves(before: Fit, after: Fit, turned: bool) -> list[tuple[str, float, float, bool]]:
    """Each notable move, the longest first: a name, from what, to what, and whether it flips."""
    old, old_se = before.coef.to_dict(), _errors(before).to_dict()
    new, new_se = after.coef.to_dict(), _errors(after).to_dict()
    same_units = _same_units(before, after)
    moves = []
    for name in (name for name in old if name in new and name != "(Intercept)"):
        was, now = old[name], new[name]
        noticed = abs(was) > NOTICED * old_se[name] or abs(now) > NOTICED * new_se[name]
        flips = was * now > 0 if turned else was * now < 0
        is_great = same_units and abs(now - was) > max(GREAT_SHARE * abs(was), old_se[name])
        if noticed and (flips or is_great):
            moves.append((name, was, now, flips))
    return sorted(moves, key=lambda move: -abs(move[2] - move[1]) / (old_se[move[0]] or 1))


def _errors(fit: Fit) -> pd.Series:
    """Ridge has no standard errors, so least squares lends it some. An exact fit has none."""
    with suppress(RegkitError):
        return fit.se
    with suppress(RegkitError):
        return with_errors_held(fit, fit.design).se
    return 0 * fit.coef


def _same_units(before: Fit, after: Fit) -> bool:
    same_response = before.design.formula.response.label == after.design.formula.response.label
    return same_response and before.errors_are_added == after.errors_are_added


def _redefined(before: Fit, after: Fit) -> list[str]:
    """The coefficients that change their meaning, as that of x does when its square is added."""
    terms = after.design.formula.terms
    added = [term_columns(term) for term in terms if term_label(term) not in before.terms]
    names: list[str] = []
    for term in terms:
        if any(term_columns(term) & columns for columns in added):
            names += after.design.names[after.design.slices[term_label(term)]]
    return names
