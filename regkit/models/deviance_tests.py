"""Compare generalised linear models. The deviance plays the part of the RSS."""

from collections.abc import Sequence

import numpy as np
from scipy.special import chdtrc, fdtrc

from regkit.display import Table
from regkit.errors import RegkitError
from regkit.models.glm_fit import GLMFit


def sequential_deviances(fit: GLMFit) -> Table:
    ends = [int(fit.design.formula.intercept), *(s.stop for s in fit.design.slices.values())]
    deviances = np.array([fit.deviance_with_first(columns) for columns in ends])
    return _tests(fit.n - np.array(ends), deviances, fit, ["", *fit.terms]).iloc[1:]


def nested_deviances(fits: Sequence[GLMFit], labels: list[str]) -> Table:
    df_resid = np.array([fit.df_resid for fit in fits])
    deviances = np.array([fit.deviance for fit in fits])
    return _tests(df_resid, deviances, max(fits, key=lambda fit: fit.p), labels)


def _tests(
    df_resid: np.ndarray, deviances: np.ndarray, largest: GLMFit, labels: list[str]
) -> Table:
    """A fall in deviance is χ². If the dispersion had to be estimated, it gives an F."""
    df = np.r_[np.nan, -np.diff(df_resid)]
    fall = np.r_[np.nan, -np.diff(deviances)]
    columns = {"df_resid": df_resid, "deviance": deviances, "df": df, "fall": fall}
    count = np.where(df == 0, np.nan, abs(df))
    if largest.is_quasi:
        columns["F"] = abs(fall) / count / largest.dispersion
        columns["p"] = fdtrc(count, largest.df_resid, columns["F"])
    else:
        columns["p"] = chdtrc(count, abs(fall))
    return Table(columns, index=labels)


def deviance_criteria(fits: Sequence[GLMFit], labels: list[str]) -> Table:
    has_likelihood = not fits[0].is_quasi
    measures = ["deviance", "aic", "bic"] if has_likelihood else ["deviance", "dispersion"]
    columns = {"coefficients": [fit.p for fit in fits]}
    columns |= {name: [getattr(fit, name) for fit in fits] for name in measures}
    note = "" if has_likelihood else "A quasi family has no likelihood, and so no AIC."
    return Table(columns, index=labels).with_note(note)


def require_one_family(fits: Sequence[object], orders: list[np.ndarray]) -> list[GLMFit]:
    """`orders` puts each fit's rows in the order of the first one's."""
    glms = [fit for fit in fits if isinstance(fit, GLMFit)]
    if len(glms) < len(fits) or len({fit.family for fit in glms}) > 1:
        raise RegkitError(
            "A GLM compares only with others of its own family, since each family measures misfit "
            "in its own way. Across families, compare rk.prediction_error on new rows."
        )
    weights = [fit.prior_weights[order] for fit, order in zip(glms, orders, strict=True)]
    if not all(np.allclose(each, weights[0]) for each in weights):
        raise RegkitError("These GLMs have different weights. Give them all the same weights=.")
    return glms
