"""Remedies for a bend or an uneven spread, each tried on the fit before it is offered."""

import ast
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from regkit.advice.predictors import Predictors, predictors_of
from regkit.advice.search import find_causes
from regkit.advice.suspects.suspect import Suspect
from regkit.diagnostics.values import lone_terms, values_of
from regkit.display import literal
from regkit.errors import RegkitError, listing
from regkit.formula.expression import parse_expression
from regkit.formula.parsing import term_label
from regkit.formula.tokens import quote
from regkit.models.fit import Fit
from regkit.models.refit import update
from regkit.remedies.power import LADDER, boxcox

RESPONSES = {-1: "1/.", -0.5: "1/sqrt(.)", 0: "log(.)", 1 / 3: ".^(1/3)", 0.5: "sqrt(.)", 2: ".^2"}
WEIGHTS_LESSON = "08-weighted-least-squares-supervisor"
# In log-likelihood: how far a change of scale must beat the separate repairs, and a product it.
SCALE_MARGIN = 3
PRODUCT_MARGIN = 2
WIDE_RATIO = 20  # a predictor whose largest value is this many times its least may want a log
LOG_LOG_CHARGE = 3  # for having chosen which predictors to log
MOST_WEIGHT_POWER = 4  # past this a power is absurd, and an exponential does better


class Remedy(NamedTuple):
    advice: str
    code: str
    lesson: str = ""


def code_for_update(change: str) -> str:
    return f"rk.update(fit, {literal(change)})"


def transformation(
    fit: Fit, predictors: Predictors, causes: list[Suspect]
) -> tuple[Remedy | None, set[str]]:
    """The best change of scale, and the kinds of fault that it cures."""
    before = {cause.kind for cause in causes}
    curable = before - {"autocorrelation"}
    if curable and isinstance(fit.design.formula.response.tree, ast.Name):
        with suppress(RegkitError):
            gain, change, advice, lesson = max(_scales(fit), default=(0, "", "", ""))
            if change:
                rescaled = update(fit, change)
                if rescaled.terms != fit.terms:
                    predictors = predictors_of(rescaled)
                after = {cause.kind for cause in find_causes(rescaled, predictors)[0]}
                remedy = Remedy(advice, code_for_update(change), lesson)
                # A scale that beats all the other repairs together is right, whatever it uncovers.
                if gain > sum(cause.gain for cause in causes) + SCALE_MARGIN:
                    return remedy, curable - after
                # Otherwise it may only have squashed an outlier, or blurred an interaction.
                products = [c for c in causes if c.facts.get("shape") == "product"]
                hidden = {c.kind for c in products if c.gain > gain + PRODUCT_MARGIN}
                return remedy, curable - after - hidden - {"outlier"} if after <= before else set()
    return None, set()


def _scales(fit: Fit) -> Iterator[tuple[float, str, str, str]]:
    """Changes of scale, each with its gain in log-likelihood, its advice and its lesson."""
    profile = boxcox(fit, np.linspace(-2, 2, 17))
    power = profile.suggested
    as_it_is = profile.loglik(1)
    if power in RESPONSES:
        advice = f"Transform the response: Box-Cox suggests {LADDER[power]}."
        gain = profile.loglik(power) - as_it_is
        yield gain, f"{RESPONSES[power]} ~ .", advice, "06-box-cox-savings"
    columns = {quote(column) for column in fit.design.formula.predictors}
    ends = {term: fit.X[term].agg(["min", "max"]) for term in lone_terms(fit) if term in columns}
    wide = [term for term, (low, high) in ends.items() if 0 < WIDE_RATIO * low < high]
    if wide and power < 1:
        change = "log(.) ~ ." + "".join(f" - {term} + log({term})" for term in wide)
        logged = update(fit, change)
        height = logged.working.loglik(logged.rss) - np.log(fit.design.y).sum()
        advice = f"Take logs of the response and of {listing(wide)}."
        yield height - as_it_is - LOG_LOG_CHARGE, change, advice, "04-linearising-and-stabilising"


def bend_remedy(fit: Fit, shape: str, label: str) -> Remedy:
    splines = "13-polynomials-splines-savings"
    if shape == "product":
        options = [("Let each slope depend on the other predictor.", f"+ {label}", splines)]
    else:
        design = fit.design
        read = parse_expression(label, tuple(design.table.columns))
        own = [
            term_label(t)
            for t in design.formula.terms
            if len(t) == 1 and t[0].columns == read.columns
        ]
        crossed = any(len(t) > 1 and read in t for t in design.formula.terms)
        removal = "".join(f"- {term} " for term in own if not crossed)
        width = 4 + sum(design.slices[term].stop - design.slices[term].start for term in own)
        base = label if isinstance(read.tree, ast.Name | ast.Call) else f"({label})"
        options = [
            (f"Add the square of {label}.", f"+ I({base}^2)", ""),
            (f"Use the log of {label}.", f"{removal}+ log({label})", "11-partial-residuals-wages"),
            (f"Add the log of {label}.", f"+ log({label})", "11-partial-residuals-wages"),
            (f"Give {label} a spline.", f"{removal}+ ns({label}, {width - 1})", splines),
            (f"Give {label} a spline.", f"{removal}+ bs({label}, {width + 1})", splines),
            (f"Give {label} a spline.", f"{removal}+ ns({label}, {width + 5})", splines),
            (f"Add the cube of {label}.", f"+ I({base}^2) + I({base}^3)", splines),
        ]
    scored = []
    for advice, change, lesson in options:
        with suppress(RegkitError):
            trial = update(fit, f". ~ . {change}")
            misfit = fit.n * np.log(
                max(np.sum(fit.working.transform(trial.residuals.to_numpy()) ** 2), 1e-18 * fit.rss)
            )
            remedy = Remedy(advice, code_for_update(f". ~ . {change}"), lesson)
            scored.append((round(misfit + np.log(fit.n) * trial.p, 6), remedy))
    fallback = Remedy("Look at the shape of each term.", "rk.plot.curvature(fit)")
    return min(scored)[1] if scored else fallback


def spread_remedy(fit: Fit, suspect: Suspect) -> Remedy:
    """Weights, where they can be written down; otherwise sandwich standard errors."""
    weights = None if fit.correlated else _weights_code(fit, suspect)
    if weights is None:
        kind = "HC1" if fit.rstandard.isna().any() else "HC3"
        return Remedy("Keep the fit, and use sandwich standard errors.", f'fit.table(cov="{kind}")')
    advice = "Give the noisy rows less weight."
    if suspect.facts["factor"]:
        advice = "Weight each group by one over its variance."
    return Remedy(advice, f"rk.lm(fit.formula, fit.data, weights={weights})", WEIGHTS_LESSON)


def _weights_code(fit: Fit, suspect: Suspect) -> str | None:
    label = suspect.facts["label"]  # empty for the fitted values
    predictors = fit.design.formula.predictors
    column = next((c for c in predictors if label in (quote(c), f"factor({quote(c)})")), None)
    values = f"fit.data[{literal(column)}]" if label else "fit.fitted"
    if suspect.facts["factor"]:
        if column is None or fit.weights is not None:
            return None
        return f'1 / fit.residuals.groupby({values}.to_numpy()).transform("var")'

    # The variance goes as a power of x, to the nearest half, or else exponentially.
    x = values_of(fit, label or None).to_numpy()[suspect.facts["rows"]]
    logs = suspect.facts["logs"]
    power = round(2 * np.polyfit(np.log(x), logs, 1)[0]) / 2 if x.min() > 0 else np.inf
    rate = f"{-np.polyfit(x, logs, 1)[0]:.3g}"
    as_power = 0 < abs(power) <= MOST_WEIGHT_POWER
    if label and fit.weights is None:  # as an expression, which predict can use too
        if not as_power:
            return literal(f"exp({rate} * ({label} - mean({label})))")
        text = label if column else f"({label})"
        if abs(power) != 1:
            text += f"^{abs(power):g}"
        return literal(f"1/{text}" if power > 0 else text)
    if label and (column is None or fit.data[column].dtype.kind not in "iuf"):
        return None
    code = f"2.718 ** ({rate} * ({values} - {x.mean():.6g}))"
    if as_power:
        code = f"{values} ** {-power:.1f}"
    return code if fit.weights is None else f"fit.weights * {code}"
