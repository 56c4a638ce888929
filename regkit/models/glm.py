"""Generalised linear models: weighted least squares again and again, on a straightened response."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from regkit.display import number
from regkit.errors import RegkitError, listing, name_rows, require_choice
from regkit.formula.design import Design, build_design, complete_rows, evaluate
from regkit.formula.expression import Evaluator, parse_expression
from regkit.formula.parsing import Formula
from regkit.formula.weights import read_weights
from regkit.models.families import FAMILIES, Family
from regkit.models.fit import Fit
from regkit.models.glm_fit import GLMFit
from regkit.models.least_squares import read_model
from regkit.models.solve import solve
from regkit.models.whiten import Weights, Whitener
from regkit.progress import progress

MOST_ROUNDS = 100
SETTLED = 1e-9  # a change in the linear predictor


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
    family = family.lower() if isinstance(family, str) else family
    if family in ("gaussian", "normal"):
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
    if not words or not all(isinstance(word, str) for word in words):
        return formula
    quote = "'" if '"' in words[-1] else '"'
    comparison = f"I({label} == {quote}{words[-1]}{quote})"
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
    eta = _converged(design, family, m)
    # One last round, by the careful solve, gives the coefficients and the working problem.
    z, weights = _straightened(design.y, eta, family, m)
    whiten = Weights(weights)
    solution = replace(solve(replace(design, y=z), whiten), perfect=False)
    return GLMFit(design, whiten, solution, family=family_name, prior=prior, fit_again=fit_glm)


def _straightened(
    y: np.ndarray, eta: np.ndarray, family: Family, m: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """y carried to the scale of η along the link's tangent, and one over its variance there."""
    variance = family.variance(eta)
    return eta + (y - family.mean(eta)) / variance, m * variance


def _converged(design: Design, family: Family, m: np.ndarray) -> np.ndarray:
    """The linear predictor at the maximum. Each round is a step of Newton's method."""
    y = design.y
    z, weights = _straightened(y, family.start(y, m), family, m)
    first = solve(replace(design, y=z), Weights(weights))
    # In these columns the weighted normal equations stay well conditioned, and are quick.
    basis = Weights(weights).undo(first.Q)
    eta = z - Weights(weights).undo(first.residuals)
    height = m @ family.kernel(y, eta)
    for _ in progress(range(MOST_ROUNDS), "Reweighting"):
        information = (basis.T * (m * family.variance(eta))) @ basis
        step = np.linalg.lstsq(information, basis.T @ (m * (y - family.mean(eta))), rcond=1e-15)[0]
        move = basis @ step
        if abs(move).max() < SETTLED:
            return eta + move
        before = height
        rounding = 1e-13 * (abs(before) + m.sum())
        with np.errstate(over="ignore", invalid="ignore"):
            while not (height := m @ family.kernel(y, eta + move)) >= before - rounding:
                move = move / 2  # it overshot
        eta = eta + move
        # At a true maximum the steps die away. These go on, and gain nothing.
        if height - before < 1e3 * rounding and abs(move).max() > 0.5:
            raise _separation(design, family, first.R_inverse @ step, abs(move) > 0.1)
    raise RegkitError(
        f"The fit did not converge in {MOST_ROUNDS} rounds. Look for a level with very few rows, "
        "or for a predictor with a few huge values, whose log may suit better."
    )


def _separation(design: Design, family: Family, step: np.ndarray, rows: np.ndarray) -> RegkitError:
    drift = abs(step) * np.ptp(design.X, axis=0)
    terms = [term for term, span in design.slices.items() if drift[span].max() > 0.05 * drift.max()]
    return RegkitError(
        f"There is separation: {listing(terms)} can predict {design.formula.response.label} "
        f"perfectly in {name_rows(design.index[rows])}. The fitted mean there runs to "
        f"{family.edge}, and a coefficient to infinity. Merge the level that has only one outcome "
        "with another, or leave the term out."
    )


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
    if y.min() == y.max():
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
