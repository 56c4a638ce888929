"""Fit another formula to a fit's own rows, with the same kind of errors."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from regkit.errors import RegkitError, name_rows
from regkit.models.autoregressive import fit_ar1
from regkit.models.design import Design, build_design
from regkit.models.expression import Evaluator
from regkit.models.fit import Fit
from regkit.models.formula import TILDE, Formula, parse_formula
from regkit.models.least_squares import fit_design
from regkit.models.tokens import Token, spell, tokenize
from regkit.models.whiten import Autoregression, Cholesky, Weights

DOT = Token("name", ".")


def redesign(fit: Fit, formula: Formula) -> Design:
    old = fit.design
    design = build_design(formula, Evaluator(old.table, dict(old.memory)), keep=old.used)
    if len(design.y) < fit.n:
        raise RegkitError(
            f"{formula} needs values that are missing in "
            f"{name_rows(old.table.index[old.used & ~design.used])}. "
            "Drop those rows from the data and fit again, so that both models use the same rows."
        )
    return design


def update(fit: Fit, formula: str) -> Fit:
    """Refit with a changed formula, in which a dot stands for what was on that side.

    The rows, weights and covariance stay the same; φ is estimated afresh.
    For example, ". ~ . + I(x^2)" adds a square and "log(.) ~ ." logs the response.
    """
    if not isinstance(fit, Fit):
        raise RegkitError('update takes a fit, then a formula: rk.update(fit, ". ~ . + x").')
    old, tokens = fit.design.formula, tokenize(formula)
    split = tokens.index(TILDE) if TILDE in tokens else len(tokens)
    left, right = tokens[:split] or [DOT], tokens[split + 1 :]
    response = tokenize(old.response.label)
    needs_brackets = len(response) > 1 and len(left) > 1 and left[1:] != tokenize("(.)")
    left = _replace_dot(left, f"({spell(response)})" if needs_brackets else spell(response))
    start = tokenize("0 +") if DOT in right and not old.intercept else []
    kept = f"({' + '.join(fit.terms)})" if fit.terms else "1"
    pieces = [*left, TILDE, *start, *_replace_dot(right, kept)]
    design = redesign(fit, parse_formula(spell(pieces), fit.design.table.columns))
    return refit(fit, design)


def _replace_dot(tokens: list[Token], text: str) -> list[Token]:
    return [new for token in tokens for new in (tokenize(text) if token == DOT else [token])]


def without(fit: Fit, rows: Any = (), positions: Any = ()) -> Fit:
    """Refit without some rows, given by index label or by position among the rows used."""
    if not isinstance(fit, Fit):
        raise RegkitError("without takes a fit, then row labels: rk.without(fit, [3, 17]).")
    old, errors = fit.design, fit.whiten
    labels = list(rows) if isinstance(rows, Iterable) and not isinstance(rows, str) else [rows]
    unknown = [label for label in labels if label not in old.index]
    if unknown := unknown + [at for at in positions if at not in range(fit.n)]:
        raise RegkitError(f"The fit has no {name_rows(unknown)}. See fit.data for those it has.")
    stays, keep = ~old.index.isin(labels), old.used.copy()
    stays[list(positions)] = False
    keep[old.used] = stays
    design = build_design(old.formula, Evaluator(old.table, dict(old.memory)), keep)
    if isinstance(errors, Weights):
        errors = replace(errors, weights=errors.weights[stays])
    elif isinstance(errors, Cholesky):
        errors = Cholesky(np.linalg.cholesky(errors.lower[stays] @ errors.lower[stays].T))
    elif isinstance(errors, Autoregression):
        return fit_ar1(design, errors.times[stays], errors.method, errors.time)
    return fit_design(design, errors)


def refit(fit: Fit, design: Design) -> Fit:
    errors = fit.whiten
    if isinstance(errors, Autoregression):
        return fit_ar1(design, errors.times, errors.method, errors.time)
    return fit_design(design, errors)
