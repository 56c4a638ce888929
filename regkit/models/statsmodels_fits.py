"""Bring a statsmodels result into regkit. statsmodels itself is never imported."""

from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from regkit.errors import RegkitError
from regkit.models.fit import Fit
from regkit.models.least_squares import lm
from regkit.models.tokens import quote


def from_statsmodels(result: Any) -> Fit:
    """The same model as a statsmodels OLS or WLS result.

    Its formula is kept where regkit reads it as the same model. Otherwise each column of its
    design becomes a term. Ask again for a robust covariance, with `fit.table(cov="HC3")`.
    """
    model: Any = getattr(result, "model", None)
    kind = type(model).__name__
    if (
        kind not in ("OLS", "WLS")
        or not hasattr(result, "fittedvalues")
        or np.ndim(model.endog) != 1
    ):
        found = type(result).__name__ if model is None else kind
        raise RegkitError(
            f"This needs a fit from rk.lm, or a fitted statsmodels OLS or WLS, not a {found}. "
            "Call .fit() on the model first; for correlated errors use rk.gls or rk.ar1."
        )
    labels = model.data.row_labels
    index = pd.RangeIndex(len(model.endog)) if labels is None else labels
    weights = pd.Series(model.weights, index=index) if kind == "WLS" else None

    def agrees(fit: Fit) -> bool:
        theirs = np.asarray(result.fittedvalues)[slice(None) if weights is None else weights > 0]
        same_shape = fit.n == len(theirs) and fit.p == model.exog.shape[1]
        return same_shape and bool(abs(fit.fitted - theirs).max() <= 1e-6 * np.ptp(model.endog))

    if isinstance(getattr(model, "formula", None), str):
        with suppress(RegkitError):
            if agrees(fit := lm(model.formula, model.data.frame, weights)):
                return fit
    table = pd.DataFrame(model.exog, index=index, columns=map(str, model.exog_names))
    constant = (np.ptp(model.exog, axis=0) == 0) & (model.exog[0] != 0)
    table = table.loc[:, ~constant]
    response = str(model.endog_names) + "_" * (str(model.endog_names) in table)
    table[response] = model.endog
    fit = lm(f"{quote(response)} ~ {int(constant.any())} + .", table, weights)
    if not agrees(fit):
        raise RegkitError("This result is not a plain least squares fit. Fit it again with .fit().")
    return fit
