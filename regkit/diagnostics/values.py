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


def values_of(fit: Fit, what: Any) -> pd.Series:
    """One value for each row used. None means the fitted values; text is a term or arithmetic."""
    design = fit.design
    if what is None or (isinstance(what, str) and what == "fitted" and what not in design.table):
        return fit.fitted
    if isinstance(what, str):
        values = _evaluated(fit, what)
    elif isinstance(what, pd.Series) and not what.index.equals(design.index):
        values = aligned(what, design.table.index, "values").iloc[design.positions]
    elif np.ndim(what) == 1 and len(what) in (fit.n, len(design.table)):
        given = what if isinstance(what, pd.Series) else pd.Series(what, name="the values given")
        values = (given if len(given) == fit.n else given.iloc[design.positions]).set_axis(
            design.index
        )
    else:
        raise RegkitError(f"Give a column's name, a term, or {fit.n:,} values: one for each row.")
    if values.isna().any():
        raise RegkitError(
            f"{values.name} is missing in {name_rows(values.index[values.isna()])}. "
            "Drop those rows from the data and fit again."
        )
    return values


def _evaluated(fit: Fit, text: str) -> pd.Series:
    design, columns = fit.design, tuple(fit.design.table.columns)
    if ":" in text and text in design.names:
        return fit.X[text]
    expression = parse_expression(quote(text) if text in columns else text, columns)
    missing = Evaluator(design.table).missing(expression)[design.positions]
    if missing.any():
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


def lone_terms(fit: Fit) -> list[str]:
    """Numeric terms that can change alone, because no other term is made from their columns."""
    reads = {term_label(term): term_columns(term) for term in fit.design.formula.terms}
    return [
        term
        for term in numeric_terms(fit)
        if not any(reads[term] & reads[other] for other in reads if other != term)
    ]


def numeric_predictors(fit: Fit) -> list[str]:
    """The numeric columns that the terms read, other than through factor(), and have no gaps."""
    design = fit.design
    evaluator = Evaluator(design.table)
    read = (c for v in design.formula.variables if v not in design.levels for c in v.columns)
    numeric = [c for c in dict.fromkeys(read) if isinstance(evaluator.column(c), np.ndarray)]
    # A term such as ifelse(treated, dose, 0) has a value even where dose is missing.
    return [c for c in numeric if not np.isnan(evaluator.column(c)[design.positions]).any()]
