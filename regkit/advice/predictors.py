"""The columns along which diagnose looks, worked out once for a fit."""

import ast
from typing import NamedTuple

import numpy as np
import pandas as pd

from regkit.diagnostics.values import numeric_predictors, numeric_terms, values_of
from regkit.formula.parsing import Term
from regkit.formula.tokens import quote
from regkit.models.fit import Fit


class Predictors(NamedTuple):
    numbers: dict[str, np.ndarray]  # each on the scale on which it first enters the model
    factors: dict[str, np.ndarray]  # each as a code for every row
    patches: int  # how many terms already bend the mean


def predictors_of(fit: Fit) -> Predictors:
    plain = numeric_terms(fit)
    first_entry: dict[tuple[str, ...], str] = {}
    for variable in fit.design.formula.variables:
        if variable.label in plain:
            first_entry.setdefault(variable.columns, variable.label)
    labels = [first_entry.get((column,), quote(column)) for column in numeric_predictors(fit)]
    return Predictors(
        {label: values_of(fit, label).to_numpy(dtype=float) for label in labels},
        {v.label: pd.factorize(values_of(fit, v.label))[0] for v in fit.design.levels},
        sum(_bends(term, fit) for term in fit.design.formula.terms),
    )


def _bends(term: Term, fit: Fit) -> bool:
    return len(term) > 1 or not (term[0] in fit.design.levels or isinstance(term[0].tree, ast.Name))
