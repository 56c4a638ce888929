"""Rows that stand apart, and predictors that repeat each other."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import stdtr

from regkit.diagnostics.normality import studentised
from regkit.diagnostics.result import HypothesisTest, evidence
from regkit.display import p_equals
from regkit.errors import RegkitError
from regkit.models.fit import Fit, require_any_fit


@dataclass(frozen=True, repr=False)
class OutlierTest(HypothesisTest):
    """A test that also names its `row`, and keeps the `unadjusted_p`. See `rk.outlier_test`."""

    row: Any  # its label in the data's index
    unadjusted_p: float


def outlier_test(fit: Fit) -> OutlierTest:
    """Test whether the largest studentised residual is too large to be chance.

    The worst of n rows always looks bad, so its p is multiplied by n: the Bonferroni correction.
    Several outliers can hide one another, so look at `rk.plot.influence` too.

    Parameters
    ----------
    fit : Fit
        The model to check. With correlated errors, each residual is judged by leaving its row out
        of the data, so it differs from `fit.rstudent`.

    Returns
    -------
    HypothesisTest
        `statistic` is that residual, and `row` is its label in the data's index. `p` has the
        correction and `unadjusted_p` does not.

    Examples
    --------
    >>> jobs = rk.load("duncan").set_index("occupation")
    >>> test = rk.outlier_test(rk.lm("prestige ~ income + education", jobs))
    >>> print(test.row, round(test.unadjusted_p, 3), round(test.p, 3))
    minister 0.003 0.143

    Lesson
    ------
    15-outliers-and-influence
    """
    tested = len(studentised(fit))
    t = fit.working.deletion.studentised
    worst = int(np.nanargmax(abs(t)))
    df = fit.df_resid - 1
    alone = float(2 * stdtr(df, -abs(t[worst])))
    p = min(tested * alone, 1.0)
    sentence = (
        f"{evidence(p, 'of an outlier')} The largest residual is in row {fit.rows.names[worst]}. "
        f"Alone it has {p_equals(alone)}; Bonferroni allows for picking the worst of {tested:,}."
    )
    row = fit.design.index[worst]
    return OutlierTest("Largest studentised residual", float(t[worst]), df, p, sentence, row, alone)


def vif(fit: Fit) -> pd.Series:
    """Variance inflation factors: how much each term overlaps with the others.

    A VIF of 1 means no overlap. A VIF of 9 means that the coefficient's variance is 9 times, and
    its standard error 3 times, what it would be with none. Above 5 or 10, people speak of
    collinearity.

    Parameters
    ----------
    fit : Fit
        A model with an intercept.

    Returns
    -------
    Series
        A value for each term. A term of d columns, such as a factor, gets Fox and Monette's
        generalised VIF, whose 1/(2d)th power compares with the square root of an ordinary one.

    Examples
    --------
    >>> fit = rk.lm("sr ~ pop15 + pop75 + ddpi", rk.load("savings"))
    >>> rk.vif(fit).round(1).to_dict()
    {'pop15': 5.7, 'pop75': 5.7, 'ddpi': 1.0}

    Lesson
    ------
    15-outliers-and-influence
    """
    require_any_fit(fit)
    fit.covariance()  # a fit whose coefficients have no variances says why
    if not fit.design.formula.intercept or not fit.terms:
        raise RegkitError(
            "VIFs measure overlap about the means, so they need an intercept and a term."
        )
    spans = {term: np.arange(span.start, span.stop) for term, span in fit.design.slices.items()}
    return pd.Series({term: inflation(fit, span) for term, span in spans.items()}, name="VIF")


def inflation(fit: Fit, columns: np.ndarray) -> float:
    """The generalised VIF of some columns of a model with an intercept.

    For one column it is the jth diagonal entry of XᵀX times that of (XᵀX)⁻¹, with X centred. For
    several, the determinants of their blocks take the place of the two entries.
    """
    # Without its first row and column, R is the QR factor of the centred predictors.
    R_inverse = fit.working.R_inverse[1:, 1:]
    own = columns - 1
    R_columns = np.linalg.solve(R_inverse, np.eye(fit.p - 1)[:, own])
    # Each determinant is a product of squared singular values. Adding logs cannot overflow.
    singular = [np.linalg.svd(part, compute_uv=False) for part in (R_columns, R_inverse[own])]
    return float(np.exp(2 * np.log(singular).sum()))
