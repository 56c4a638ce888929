"""Bring a statsmodels result into regkit. statsmodels itself is never imported."""

from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from regkit.errors import RegkitError
from regkit.formula.tokens import quote
from regkit.models.fit import Fit, require_any_fit
from regkit.models.least_squares import lm


def from_statsmodels(result: Any) -> Fit:
    """Turn a statsmodels OLS or WLS result into a fit that every regkit function takes.

    Its formula is kept where regkit reads it as the same model. Otherwise each column of its
    design becomes a term. Ask again for a robust covariance, with `fit.table(cov="HC3")`.

    Parameters
    ----------
    result
        What the model's `.fit()` returned. A regkit fit is handed back as it is.

    Returns
    -------
    Fit
        The same model, with the same fitted values.

    Examples
    --------
    >>> import statsmodels.formula.api as smf
    >>> rk.from_statsmodels(smf.ols("dist ~ speed", rk.load("cars")).fit()).formula
    'dist ~ speed'

    Lesson
    ------
    18-your-own-data
    """
    if not type(result).__module__.startswith("statsmodels"):
        require_any_fit(result)
        return result
    if not hasattr(result, "model"):
        raise RegkitError("This statsmodels model has not been fitted. Call .fit() on it first.")
    model = result.model
    kind = type(model).__name__
    if kind not in ("OLS", "WLS") or not hasattr(result, "fittedvalues") or model.endog.ndim != 1:
        raise RegkitError(
            f"This needs a statsmodels OLS or WLS of one response, not a {kind}. Fit the model "
            "with rk.lm, or for correlated errors with rk.gls or rk.ar1."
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
    response = str(model.endog_names)
    if response in table:
        response += "_"
    table[response] = model.endog
    fit = lm(f"{quote(response)} ~ {int(constant.any())} + .", table, weights)
    if not agrees(fit):
        raise RegkitError("This result is not a plain least squares fit. Fit it again with .fit().")
    return fit
