"""What a diagnostic looks along: the fitted values, a term, a column or the row order."""

from typing import Any

import numpy as np
import pandas as pd

from regkit.errors import RegkitError, name_rows
from regkit.formula.expression import Evaluator, parse_expression
from regkit.formula.parsing import term_columns, term_label
from regkit.formula.tokens import quote
from regkit.formula.weights import aligned
from regkit.models.fit import Fit


def means_fitted(fit: Fit, what: Any) -> bool:
    """None means the fitted values. So does "fitted", unless a column has that name."""
    if isinstance(what, str):
        return what == "fitted" and what not in fit.design.table
    return what is None


def values_of(fit: Fit, what: Any) -> pd.Series:
    """One value for each row used. None means the fitted values; text is a term or arithmetic."""
    design = fit.design
    if means_fitted(fit, what):
        return fit.fitted
    if isinstance(what, str):
        values = _evaluated(fit, what)
    elif isinstance(what, pd.Series) and not what.index.equals(design.index):
        values = aligned(what, design.table.index, "values").iloc[design.positions]
    elif np.ndim(what) == 1 and len(what) in (fit.n, len(design.table)):
        given = what if isinstance(what, pd.Series) else pd.Series(what, name="the values given")
        if len(given) > fit.n:  # they include the rows that the fit dropped
            given = given.iloc[design.positions]
        values = given.set_axis(design.index)
    else:
        raise RegkitError(f"Give a column's name, a term, or {fit.n:,} values: one for each row.")
    if values.isna().any():
        raise RegkitError(
            f"{values.name} is missing in {name_rows(values.index[values.isna()])}. "
            "Drop those rows from the data and fit again."
        )
    return values


def _evaluated(fit: Fit, text: str) -> pd.Series:
    design = fit.design
    columns = tuple(design.table.columns)
    if ":" in text and text in design.names:
        return fit.X[text]
    expression = parse_expression(quote(text) if text in columns else text, columns)
    missing = Evaluator(design.table).missing(expression)[design.positions]
    if missing.any():  # mark those rows, for values_of to name
        return pd.Series(np.where(missing, np.nan, 0), index=design.index, name=text)
    values = design.values_of(expression)
    if values.ndim > 1:
        raise RegkitError(f"{text} has several columns. Use {expression.columns[0]} itself.")
    return pd.Series(values, index=design.index, name=text, copy=True)


def is_numeric(values: pd.Series) -> bool:
    return bool(pd.api.types.is_numeric_dtype(values) and values.dtype != bool)


def numeric_terms(fit: Fit) -> list[str]:
    """The terms that are a single numeric variable."""
    design = fit.design
    return [
        label
        for term, (label, span) in zip(design.formula.terms, design.slices.items(), strict=True)
        if len(term) == 1 and term[0] not in design.levels and span.stop - span.start == 1
    ]


def term_values(fit: Fit, term: str) -> np.ndarray:
    """The column of X that belongs to a numeric term."""
    return fit.design.X[:, fit.design.slices[term].start]


def in_interactions(fit: Fit) -> set[str]:
    """The variables that are part of an interaction."""
    labels: set[str] = set()
    for term in fit.design.formula.terms:
        if len(term) > 1:
            labels.update(variable.label for variable in term)
    return labels


def lone_terms(fit: Fit) -> list[str]:
    """Numeric terms that can change alone, because no other term is made from their columns."""
    reads = {term_label(term): term_columns(term) for term in fit.design.formula.terms}

    def shares_a_column(term: str) -> bool:
        return any(reads[term] & reads[other] for other in reads if other != term)

    return [term for term in numeric_terms(fit) if not shares_a_column(term)]


def numeric_predictors(fit: Fit) -> list[str]:
    """The numeric columns that the terms read, other than through factor(), and have no gaps."""
    design = fit.design
    evaluator = Evaluator(design.table)
    read: list[str] = []
    for variable in design.formula.variables:
        if variable not in design.levels:
            read.extend(variable.columns)
    numeric = []
    for name in dict.fromkeys(read):
        column = evaluator.column(name)
        # A term such as ifelse(treated, dose, 0) has a value even where dose is missing.
        if isinstance(column, np.ndarray) and not np.isnan(column[design.positions]).any():
            numeric.append(name)
    return numeric
