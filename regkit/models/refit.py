"""Fit again in the same way, with another formula or on other rows."""

from dataclasses import replace
from typing import Any

import numpy as np

from regkit.errors import RegkitError, name_rows
from regkit.formula.design import Design, build_design
from regkit.formula.expression import Evaluator
from regkit.formula.parsing import Formula, Term
from regkit.formula.updating import updated
from regkit.models.fit import Fit, fit_design, require_any_fit


def update(fit: Fit, formula: str) -> Fit:
    """Refit with a changed formula. The rows, weights and covariance stay; φ is estimated afresh.

    Parameters
    ----------
    fit : Fit
        The model to start from. It is not changed.
    formula : str
        The new formula, in which a dot stands for what was on that side: ". ~ . + I(x^2)" adds a
        square, ". ~ . - z" drops z, and "log(.) ~ ." takes the log of the response.

    Returns
    -------
    Fit
        The new model.

    Examples
    --------
    >>> line = rk.lm("dist ~ speed", rk.load("cars"))
    >>> rk.update(line, "sqrt(.) ~ . + I(speed^2)").formula
    'sqrt(dist) ~ speed + I(speed^2)'

    Lesson
    ------
    03-curvature-fuel
    """
    if isinstance(fit, str):
        raise RegkitError('update takes a fit, then a formula: rk.update(fit, ". ~ . + x").')
    require_any_fit(fit)
    return fit.refit(redesign(fit, updated(fit.design.formula, formula, fit.design.table.columns)))


def without(fit: Fit, rows: Any = (), positions: Any = ()) -> Fit:
    """Refit without some rows, to see how much rests on them.

    Parameters
    ----------
    fit : Fit
        The model to start from. It is not changed.
    rows : label or list
        Labels from the data's index, or names as any result prints them. A True or False for each
        row also works, as in `fit.cooks_distance > 0.5`.
    positions : int or list
        Rows by their place among those used, counting from 0.

    Returns
    -------
    Fit
        The same model on the other rows.

    Examples
    --------
    >>> fit = rk.lm("sr ~ ddpi", rk.load("savings"))
    >>> rk.without(fit, ["Libya", "Zambia"]).n
    48

    Lesson
    ------
    15-outliers-and-influence
    """
    require_any_fit(fit)
    leaving = np.r_[fit.rows.find(rows), fit.rows.at(positions)]
    if len(np.unique(leaving)) == fit.n:
        raise RegkitError("That leaves no rows. Name the rows to leave out, not those to keep.")
    return replace(on_rows(fit, np.delete(np.arange(fit.n), leaving)), searched=fit.searched)


def on_rows(fit: Fit, positions: np.ndarray) -> Fit:
    """Refit on the rows at these positions, which may repeat. A level that they lack is dropped."""
    old = fit.design
    design = build_design(old.formula, _evaluator(old), old.positions[positions])
    return fit.refit(design, positions)


def with_errors_held(fit: Fit, design: Design) -> Fit:
    """Fit other numbers on the same rows, with the weights and correlations just as they are."""
    return fit_design(design, fit.whiten)


def with_terms(fit: Fit, terms: list[Term]) -> Fit:
    """The model with only these terms, on the same rows."""
    return fit.refit(redesign(fit, fit.design.formula.with_terms(terms)))


def redesign(fit: Fit, formula: Formula) -> Design:
    """The columns of another formula, on the fit's own rows."""
    old = fit.design
    design = build_design(formula, _evaluator(old), old.positions)
    if len(design.y) < fit.n:
        lost = ~np.isin(old.positions, design.positions)
        raise RegkitError(
            f"{formula} needs values that are missing in {name_rows(old.index[lost])}. "
            "Drop those rows from the data and fit again, so that both models use the same rows."
        )
    return design


def _evaluator(design: Design) -> Evaluator:
    return Evaluator(design.table, dict(design.memory))
