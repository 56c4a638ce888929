"""Do no harm: try a remedy first, and say what it does to the coefficients."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from regkit.display import literal, number
from regkit.errors import RegkitError, listing
from regkit.formula.parsing import term_columns, term_label
from regkit.models.fit import Fit
from regkit.models.refit import update, with_errors_held

ROWS_PER_COEFFICIENT = 3  # with fewer, a model that has grown only follows the noise
NOTICED = 1.5  # standard errors from 0: a coefficient that someone might have read a meaning into
GREAT_SHARE = 0.3  # a great change is this share of the coefficient, and a standard error too
MOST_NAMED = 3


class Remedy(NamedTuple):
    advice: str
    code: str
    lesson: str = ""
    attempt: Callable[[], Any] | None = None  # what the code does; a plot needs no trial


def updating(fit: Fit, change: str, advice: str, lesson: str = "") -> Remedy:
    return Remedy(advice, f"rk.update(fit, {literal(change)})", lesson, lambda: update(fit, change))


def first_that_works(fit: Fit, remedies: Iterable[Remedy]) -> Remedy | None:
    for remedy in remedies:
        with suppress(RegkitError):
            result = remedy.attempt() if remedy.attempt else None
            if not isinstance(result, Fit):
                return remedy
            if result.p <= fit.p or has_room(fit, result.p):
                return remedy._replace(advice=" ".join([remedy.advice, *changes(fit, result)]))
    return None


def has_room(fit: Fit, coefficients: int) -> bool:
    return fit.n >= ROWS_PER_COEFFICIENT * coefficients


def reverses(before: Fit, after: Fit) -> bool:
    return any("reverses" in sentence for sentence in changes(before, after))


def changes(before: Fit, after: Fit) -> list[str]:
    """Sentences on the coefficients that a remedy reverses or moves a long way."""
    pair = pd.concat([before.coef, after.coef, _errors(before), _errors(after)], axis=1).dropna()
    pair = pair.drop(index="(Intercept)", errors="ignore")
    old, new, old_se, new_se = (pair.iloc[:, column] for column in range(4))
    sentences = []
    if before.n == after.n and np.corrcoef(before.design.y, after.design.y)[0, 1] < 0:
        sentences.append("Large values become small, which reverses the sign of every slope.")
        old = -old
    noticed = (abs(old) > NOTICED * old_se) | (abs(new) > NOTICED * new_se)
    flipped = noticed & (old * new < 0)
    moved = noticed & ~flipped & (abs(new - old) > (GREAT_SHARE * abs(old)).clip(lower=old_se))
    if not _same_units(before, after):
        moved[:] = False
    redefined = pair.index.isin(_redefined(before, after))

    def listed(which: pd.Series) -> str:
        names = (abs(new - old) / old_se)[which].sort_values(ascending=False).index
        said = (
            f"{name} from {number(before.coef[name], 3)} to {number(new[name], 3)}"
            for name in names
        )
        return listing(said, most=MOST_NAMED)

    if (flipped & ~redefined).any():
        sentences.append(f"Take care: this reverses the sign of {listed(flipped & ~redefined)}.")
    if (moved & ~redefined).any():
        sentences.append(f"It greatly changes the coefficient of {listed(moved & ~redefined)}.")
    if (flipped & redefined).any():
        sentences.append(f"It reverses the sign of {listed(flipped & redefined)}.")
    if (moved & redefined).any():
        sentences.append(f"It changes the coefficient of {listed(moved & redefined)}.")
    if ((flipped | moved) & redefined).any():
        sentences.append("That is no longer the whole effect, so read it with the new term.")
    return sentences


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
