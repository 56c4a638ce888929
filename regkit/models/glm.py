"""Generalised linear models: weighted least squares again and again, on a straightened response."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from regkit.display import number
from regkit.errors import RegkitError, listing, name_rows, require_choice
from regkit.formula.design import Design, build_design, complete_rows, evaluate, level_name
from regkit.formula.expression import Evaluator, parse_expression
from regkit.formula.parsing import Formula
from regkit.formula.weights import read_weights
from regkit.models.families import FAMILIES
from regkit.models.fit import Fit
from regkit.models.glm_fit import GLMFit
from regkit.models.least_squares import read_model
from regkit.models.reweighting import climb
from regkit.models.solve import solve
from regkit.models.whiten import Weights, Whitener

EXACT = 1e-11  # a fitted mean that misses y by no more than this share of it


def glm(formula: str, data: pd.DataFrame, family: str, weights: Any = None) -> Fit:
    """Fit a generalised linear model, for a response that is a count or a yes or no.

    The coefficients are on the scale of the link, so `np.exp(fit.coef)` gives rate ratios for
    counts, and odds ratios for yes or no. Intervals and tests of coefficients are Wald's.

    Parameters
    ----------
    formula : str
        The model. For counts over different exposures, add `offset(log(exposure))`. A yes or no
        may be 0/1, True/False or two words, of which the later in order counts as yes.
    data : DataFrame
        The table that holds its columns.
    family : str
        "poisson" for counts, or "binomial". "quasipoisson" and "quasibinomial" give the same
        coefficients, and widen the standard errors if the data vary more than the family allows.
    weights : str, Series or array
        For a proportion, each row's number of trials, as in `rk.glm("dead/n ~ x", ..., "n")`.

    Returns
    -------
    Fit
        With `deviance`, `null_deviance`, `dispersion`, `deviance_residuals` and
        `quantile_residuals(seed)`. `fitted` is the mean, and `whitened_residuals` are Pearson's.
        `predict` gives the linear predictor, or with `original_scale=True` the mean.

    Examples
    --------
    >>> fit = rk.glm("low ~ age + lwt + smoke + ht", rk.load("birthwt"), "binomial")
    >>> print(np.exp(fit.coef["smoke"]).round(2), round(fit.deviance, 1))
    1.97 215.7

    Lesson
    ------
    21-counts-and-yes-no
    """
    if isinstance(data, str) and not isinstance(family, str):
        raise RegkitError('The data come before the family: rk.glm("y ~ x", data, "poisson").')
    family = family.lower() if isinstance(family, str) else family
    if isinstance(family, str) and family in ("gaussian", "normal"):
        raise RegkitError("A normal response with no link is a linear model. Use rk.lm.")
    require_choice("family", family, FAMILIES)
    parsed, evaluator = read_model(formula, data)
    complete = complete_rows(evaluator, parsed.expressions)
    if family.endswith("binomial"):
        parsed = _words_as_yes_or_no(parsed, evaluator, complete)
    if weights is None:
        return fit_glm(build_design(parsed, evaluator), family, Whitener())
    values = read_weights(weights, evaluator, complete)
    design = build_design(parsed, evaluator, np.flatnonzero(values > 0))
    rule = weights if isinstance(weights, str) else None
    return fit_glm(design, family, Weights(values[design.positions], rule))


def _words_as_yes_or_no(formula: Formula, evaluator: Evaluator, rows: np.ndarray) -> Formula:
    """Write the response as a comparison, so that the fit itself says which word is yes."""
    label = formula.response.label
    values = evaluate(evaluator, formula.response, rows)
    if not isinstance(values, pd.Categorical):
        return formula
    words = list(values.remove_unused_categories().categories)
    if not words or pd.api.types.is_bool(words[-1]):
        return formula
    yes = level_name(words[-1])
    if not pd.api.types.is_number(words[-1]):
        yes = f"'{yes}'" if '"' in yes else f'"{yes}"'
    comparison = f"I({label} == {yes})"
    if len(words) > 2:
        raise RegkitError(
            f"A yes or no has two values, and {label} has {len(words):,}: {listing(words)}. Say "
            f"which counts as yes, as in {comparison}."
        )
    return replace(formula, response=parse_expression(comparison, tuple(evaluator.data.columns)))


def fit_glm(design: Design, family_name: str, prior: Whitener) -> GLMFit:
    family = FAMILIES[family_name]
    m = np.ones(len(design.y)) / prior.sd**2
    _require_suitable(design, family_name, m)
    # A quasi family needs a spare row for its dispersion. The others may fit every row exactly.
    coef, eta = climb(design, family, m, spare_rows=int(family_name.startswith("quasi")))
    # The working problem is that of one more round, with the weights as they now stand.
    variance = family.variance(eta)
    whiten = Weights(m * variance)
    misses = design.y - family.mean(eta)
    solution = replace(
        solve(design, whiten, spare_rows=0),
        coef=coef,
        residuals=whiten(misses / variance),
        perfect=bool(np.all(abs(misses) <= EXACT * design.y)),
    )
    return GLMFit(design, whiten, solution, family=family_name, prior=prior, fit_again=fit_glm)


def _require_suitable(design: Design, family_name: str, m: np.ndarray) -> None:
    y = design.y
    label = design.formula.response.label
    is_binomial = family_name.endswith("binomial")
    outside = (y < 0) | (y > 1) if is_binomial else y < 0
    if outside.any():
        found = f"{label} is {number(y[outside][0])} in {name_rows(design.index[outside][:1])}"
        if not is_binomial:
            raise RegkitError(f"A count cannot be negative, and {found}. Correct it, or use rk.lm.")
        raise RegkitError(
            f"A binomial response is from 0 to 1, and {found}. For two codes, say which is yes, "
            f'as in I({label} == {y.max():g}). For successes out of n, write "{label}/n ~ ..." '
            'with weights="n".'
        )
    if y.min() == y.max() and (not design.formula.offsets or FAMILIES[family_name].at_edge(y[0])):
        raise RegkitError(f"{label} is {y[0]:g} in every row, so there is nothing to explain.")
    counts = FAMILIES[family_name].counts(y, m)
    if not family_name.startswith("quasi") and abs(counts - counts.round()).max() > 1e-6:
        remedy = "For a rate, model the count and add offset(log(exposure))"
        if is_binomial:
            remedy = "For a proportion, give the exact share, and its number of trials as weights="
        raise RegkitError(
            f"The {family_name} family needs whole counts, and {label} does not give them. "
            f'{remedy}. Or use "quasi{family_name}", which needs only the mean and variance.'
        )
