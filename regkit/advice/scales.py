"""One familiar change of scale may do the work of several patches. Which would, and how well?"""

import ast
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from regkit.advice.suspects.curve import LEAST_RATIO_FOR_LOG
from regkit.advice.trial import first_trial
from regkit.diagnostics.values import lone_terms, term_values
from regkit.errors import RegkitError, listing
from regkit.formula.tokens import quote
from regkit.formula.updating import updated
from regkit.models.fit import Fit
from regkit.models.refit import redesign, with_errors_held
from regkit.remedies.power import LADDER, boxcox

RESPONSES = {-1: "1/.", -0.5: "1/sqrt(.)", 0: "log(.)", 1 / 3: ".^(1/3)", 0.5: "sqrt(.)", 2: ".^2"}
WIDE_RATIO = 10  # a predictor whose largest value is this many times its least may want a log
# In log-likelihood. A log can be explained to anyone, so another power must beat it by this much,
# and by this share of the log's own gain.
LOG_BONUS = 1
LOG_SHARE = 0.12
LOG_LOG_CHARGE = 1.5  # for having chosen which predictors to log
ODD_POWER_CHARGE = 2  # for a power that few subjects have a reason for
MOST_LOGGED_UNASKED = 6  # with more, each predictor must earn its log, or the line is unreadable
MOST_WRITTEN_OUT = 4  # terms


class Scale(NamedTuple):
    change: str  # for rk.update
    advice: str
    lesson: str
    rescaled: Fit  # with any weights or correlations held as they were
    log_slopes: np.ndarray  # of the transformation at each row, which make likelihoods comparable
    charge: float

    def gain_over(self, fit: Fit, left_out: np.ndarray | None = None) -> float:
        before, after = first_trial(fit), first_trial(self.rescaled)
        if left_out is not None:
            before, after = before.without(left_out), after.without(left_out)
        return before.gain_from(after) + self.log_slopes[before.rows].sum() - self.charge


def best_scale(fit: Fit) -> Scale | None:
    """None where the response has been transformed already, or weights were chosen for it."""
    formula = fit.design.formula
    as_measured = isinstance(formula.response.tree, ast.Name) and not formula.offsets
    if not as_measured or fit.weights is not None or fit.design.y.min() < 0:
        return None
    scales = []
    with suppress(RegkitError):
        for left, words, log_slopes in _responses(fit):
            scales.append(_scale(fit, left, words, log_slopes, []))
            if left.startswith(("log", "sqrt")):
                scales.append(_with_logged_predictors(fit, scales[-1], left, words))

    def merit(scale: Scale) -> float:
        gain = scale.gain_over(fit)
        return gain + max(LOG_BONUS, LOG_SHARE * gain) if scale.change.startswith("log") else gain

    return max(scales, key=merit, default=None)


def _responses(fit: Fit) -> list[tuple[str, str, np.ndarray]]:
    """The left side of a formula, its name in words, and the log of its slope at each row."""
    y = fit.design.y
    if y.min() == 0:
        # A zero stands for anything that rounds to zero, and the root's slope there is infinite.
        least = y[y > 0].min()
        options = [("sqrt(.)", "the square root", -np.log(2 * np.sqrt(np.maximum(y, least / 4))))]
        return [*options, ("log(. + 1)", "the log, with 1 added for the zeros,", -np.log1p(y))]
    powers = {0, boxcox(fit, np.linspace(-2, 2, 17)).suggested} & RESPONSES.keys()
    return [
        (RESPONSES[power], LADDER[power], (power - 1) * np.log(y) + np.log(abs(power) or 1))
        for power in sorted(powers)
    ]


def _scale(fit: Fit, left: str, words: str, log_slopes: np.ndarray, logged: list[str]) -> Scale:
    change = f"{left} ~ ." + "".join(f" - {term} + log({term})" for term in logged)
    formula = fit.design.formula
    if logged and len(fit.terms) <= MOST_WRITTEN_OUT and formula.intercept:
        terms = [f"log({term})" if term in logged else term for term in fit.terms]
        change = f"{left} ~ {' + '.join(terms)}"
    design = redesign(fit, updated(formula, change, fit.design.table.columns))
    advice = f"Take {words} of the response"
    lesson = "06-box-cox-savings"
    if logged:
        advice += f", and the log of {listing(logged)}"
        lesson = "04-linearising-and-stabilising"
    charge = LOG_LOG_CHARGE * bool(logged) + ODD_POWER_CHARGE * (left in ("1/sqrt(.)", ".^2"))
    return Scale(change, advice + ".", lesson, with_errors_held(fit, design), log_slopes, charge)


def _with_logged_predictors(fit: Fit, plain: Scale, left: str, words: str) -> Scale:
    """Log each predictor that spans a wide range, unless that is clearly worse, and each of the
    others for which it is clearly better."""
    columns = {quote(column) for column in fit.design.formula.predictors}
    ends = {term: term_values(fit, term) for term in lone_terms(fit) if term in columns}
    ratios = {term: x.max() / x.min() for term, x in ends.items() if x.min() > 0}
    logged = [term for term, ratio in ratios.items() if ratio >= WIDE_RATIO]
    if not logged:
        return plain
    if len(logged) > MOST_LOGGED_UNASKED:
        logged = []
    best = _scale(fit, left, words, plain.log_slopes, logged)
    for term in (term for term, ratio in ratios.items() if ratio >= LEAST_RATIO_FOR_LOG):
        others = [each for each in ratios if (each in logged) != (each == term)]
        tried = _scale(fit, left, words, plain.log_slopes, others)
        if tried.gain_over(fit) > best.gain_over(fit) + LOG_BONUS:
            logged, best = others, tried
    return best
