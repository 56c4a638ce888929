"""What kind of response is it? A yes or no, a share and a small count each have their own model."""

import ast
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln, xlogy

from regkit.advice.dispersion import is_overdispersed
from regkit.advice.setting import Setting
from regkit.advice.treatments.remedy import Remedy, updating
from regkit.diagnostics.values import values_of
from regkit.display import literal, number
from regkit.errors import RegkitError, counted
from regkit.formula.tokens import quote
from regkit.models.fit import Fit
from regkit.models.glm import glm

SMALL = 5  # counts are small if a quarter of them are no more than this
MANY_ZEROS = 0.2
NO_ZEROS_MARGIN = 3  # in log-likelihood: whole numbers from 1 up are as likely ratings or ranks


class Misfit(NamedTuple):
    """A response that a straight line with normal errors does not suit."""

    title: str
    evidence: str
    remedies: list[Remedy]


def unsuitable_response(setting: Setting) -> Misfit | None:
    if setting.is_glm:
        return None
    y = setting.whole.design.y
    if np.all((y == y.min()) | (y == y.max())):
        return _yes_or_no(setting, y.min(), y.max())
    if not setting.is_plain or y.min() < 0 or setting.fit.design.formula.offsets:
        return None
    if y.max() <= 1:
        return _shares(setting.fit)
    is_column = isinstance(setting.fit.design.formula.response.tree, ast.Name)
    if is_column and y.min() <= 1 and np.all(y == np.round(y)) and np.quantile(y, 0.25) <= SMALL:
        return _counts(setting.fit)
    return None


def _yes_or_no(setting: Setting, no: float, yes: float) -> Misfit:
    fit = setting.fit
    formula = fit.design.formula
    label = formula.response.label
    evidence = f"{label} is only ever {number(no)} or {number(yes)}"
    if (no, yes) == (0, 1):
        text, code = fit.formula, "fit.formula"
        evidence += _impossible(setting.whole, 1, "a probability")
    else:
        text = f"I({label} > {(no + yes) / 2:g}) ~ {formula.right_side}"
        code = literal(text)
    advice = "Use a logistic model, whose coefficients are log odds ratios."
    if fit.correlated or fit.weights is not None:
        advice += " It has no weights or correlations, so diagnose it again."
    logistic = Remedy(
        advice,
        f'rk.glm({code}, fit.data, "binomial")',
        attempt=lambda: glm(text, fit.data, "binomial"),
    )
    advice = (
        "A logistic model would suit, but it cannot be fitted here: most likely some term "
        "separates yes from no perfectly. Find that term, and leave it out or get more rows."
    )
    remedies = [logistic, Remedy(advice, "rk.plot.residuals(fit)")]
    return Misfit("The response is yes or no", evidence + ".", remedies)


def _impossible(fit: Fit, most: float, what: str) -> str:
    fitted = fit.fitted.to_numpy()
    count = int(np.count_nonzero((fitted < -1e-9) | (fitted > most + 1e-9)))
    where = "below 0" if most == np.inf else "outside 0 to 1"
    return f", and the line gives {counted(count, 'row')} {what} {where}" if count else ""


def _shares(fit: Fit) -> Misfit | None:
    label = fit.design.formula.response.label
    impossible = _impossible(fit, 1, "a share")
    trials = _trials(fit)
    at_ends = np.mean((fit.design.y == 0) | (fit.design.y == 1))
    if not trials and not (impossible and at_ends):
        return None
    evidence = f"{label} is a share{f' out of {trials}' if trials else ''}{impossible}."
    family = "quasibinomial"
    with suppress(RegkitError):
        if trials and not is_overdispersed(glm(fit.formula, fit.data, "binomial", trials)):
            family = "binomial"
    weights = f", weights={literal(trials)}" if trials else ""
    logistic = Remedy(
        "Use a logistic model, which stays between 0 and 1, and has less spread near each.",
        f'rk.glm(fit.formula, fit.data, "{family}"{weights})',
        attempt=lambda: glm(fit.formula, fit.data, family, trials),
    )
    look = Remedy("A logistic model cannot be fitted here. Try fewer terms.", "rk.plot.spread(fit)")
    return Misfit("The response is a share", evidence, [logistic, look])


def _trials(fit: Fit) -> str | None:
    """The n of a response that is written as k / n, with both whole numbers."""
    response = fit.design.formula.response
    for column in response.columns:
        with suppress(RegkitError, TypeError, ValueError):
            trials = values_of(fit, column).to_numpy(dtype=float)
            both = np.r_[trials, trials * fit.design.y]
            is_whole = abs(both - both.round()).max() < 1e-6
            if len(response.columns) > 1 and trials.min() > 0 and is_whole:
                return quote(column)
    return None


def _counts(fit: Fit) -> Misfit | None:
    """Whole numbers may be ratings or ages. They are counts if a count's law fits them better."""
    y = fit.design.y
    zeros = np.mean(y == 0)
    remedies = []
    try:
        poisson = glm(fit.formula, fit.data, "poisson")
    except RegkitError:  # as when a level has nothing but zeros
        if zeros < MANY_ZEROS:
            return None
    else:
        best = max(_count_logliks(y, poisson.fitted.to_numpy()))
        if best < fit.loglik + (0 if zeros else NO_ZEROS_MARGIN) and zeros < 2 * MANY_ZEROS:
            return None
        family, advice = "poisson", "Use a Poisson model, in which the spread grows with the mean."
        if is_overdispersed(poisson):
            family = "quasipoisson"
            advice += " These counts vary more than Poisson's law allows, so use its quasi form."
        code = f'rk.glm(fit.formula, fit.data, "{family}")'
        remedies.append(Remedy(advice, code, "", lambda: glm(fit.formula, fit.data, family)))
    advice = "A Poisson model cannot be fitted here, so steady the spread with a square root."
    remedies.append(updating(fit, "sqrt(.) ~ .", advice, "04-linearising-and-stabilising"))
    evidence = (
        f"{fit.design.formula.response.label} is a whole number, and half the rows have "
        f"{np.floor(np.median(y)):.0f} or less{_impossible(fit, np.inf, 'a count')}."
    )
    return Misfit("The response is a small count", evidence, remedies)


def _count_logliks(y: np.ndarray, mean: np.ndarray) -> Iterator[float]:
    """The negative binomial's, from far wider than Poisson to all but the same."""
    for size in np.geomspace(0.1, 1000, 13):
        ways = gammaln(y + size) - gammaln(size) - gammaln(y + 1)
        yield float(np.sum(ways - size * np.log1p(mean / size) + xlogy(y, mean / (mean + size))))
