"""What a diagnostic looks along: the fitted values, a term, a column or the row order."""

from typing import Any

import numpy as np
import pandas as pd

from regkit.errors import RegkitError, name_rows
from regkit.models.design import evaluate, level_name
from regkit.models.expression import Evaluator, parse_expression
from regkit.models.fit import Fit
from regkit.models.formula import term_columns, term_label
from regkit.models.tokens import quote
from regkit.models.weights import aligned
from regkit.models.whiten import Autoregression


def values_of(fit: Fit, what: Any) -> pd.Series:
    """One value for each row used. None means the fitted values; text is a term or arithmetic."""
    design = fit.design
    if what is None or (isinstance(what, str) and what == "fitted" and what not in design.table):
        return fit.fitted
    if isinstance(what, str):
        values = _evaluated(fit, what)
    elif isinstance(what, pd.Series) and not what.index.equals(design.index):
        values = aligned(what, design.table.index, "values")[design.used]
    elif np.ndim(what) == 1 and len(what) in (fit.n, len(design.table)):
        given = what if isinstance(what, pd.Series) else pd.Series(what, name="the values given")
        values = (given if len(given) == fit.n else given[design.used]).set_axis(design.index)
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
    evaluator = Evaluator(design.table, dict(design.memory))
    present = design.used & ~evaluator.missing(expression)
    if not np.array_equal(present, design.used):
        return pd.Series(np.where(present, 0, np.nan)[design.used], index=design.index, name=text)
    values = evaluate(evaluator, expression, design.used)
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
    """The numeric columns that the terms read, other than through factor()."""
    design, evaluator = fit.design, Evaluator(fit.design.table)
    read = (c for v in design.formula.variables if v not in design.levels for c in v.columns)
    return [c for c in dict.fromkeys(read) if isinstance(evaluator.column(c), np.ndarray)]


def time_order(fit: Fit) -> np.ndarray:
    """The positions of the rows in sequence: by time for AR(1), otherwise as they stand."""
    if isinstance(fit.whiten, Autoregression):
        return np.argsort(fit.whiten.times, kind="stable")
    return np.arange(fit.n)


def row_names(fit: Fit) -> pd.Index:
    """What to call each row: its index label, unless a text column names the rows better."""
    table = fit.design.table
    if pd.api.types.is_integer_dtype(table.index):
        for _, column in table.items():
            is_text = pd.api.types.infer_dtype(column.head(50), skipna=False) == "string"
            if is_text and column.head(50).is_unique and column.is_unique:
                return pd.Index(column[fit.design.used])
    index = fit.design.index
    if isinstance(index, pd.MultiIndex):
        return index.map(level_name)
    return index.astype(str) if isinstance(index, pd.DatetimeIndex) else index
