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
    row: Any  # its label in the data's index
    unadjusted_p: float


def outlier_test(fit: Fit) -> OutlierTest:
    """Test the largest studentised residual. p is multiplied by n, as we picked the worst of n."""
    tested, t = len(studentised(fit)), fit.working.deletion.studentised
    worst, df = int(np.nanargmax(abs(t))), fit.df_resid - 1
    alone = float(2 * stdtr(df, -abs(t[worst])))
    p = min(tested * alone, 1.0)
    sentence = (
        f"{evidence(p, 'of an outlier')} The largest residual is in row {fit.rows.names[worst]}. "
        f"Alone it has {p_equals(alone)}; Bonferroni allows for picking the worst of {tested:,}."
    )
    name, row = "Largest studentised residual", fit.design.index[worst]
    return OutlierTest(name, float(t[worst]), df, p, sentence, row, alone)


def vif(fit: Fit) -> pd.Series:
    """How many times each term's variance is inflated by its overlap with the other terms.

    A term of d columns gets Fox and Monette's generalised VIF, whose 1/(2d)th power compares
    with the square root of an ordinary one.
    """
    require_any_fit(fit)
    fit.require_noise()
    if not fit.design.formula.intercept or not fit.terms:
        raise RegkitError(
            "VIFs measure overlap about the means, so they need an intercept and a term."
        )
    spans = {term: np.r_[span] for term, span in fit.design.slices.items()}
    return pd.Series({term: inflation(fit, span) for term, span in spans.items()}, name="VIF")


def inflation(fit: Fit, columns: np.ndarray) -> float:
    """The generalised VIF of some columns of a model with an intercept."""
    # Without its first row and column, R is the QR factor of the centred predictors.
    R_inverse = fit.working.R_inverse[1:, 1:]
    R = np.linalg.solve(R_inverse, np.eye(fit.p - 1)[:, columns - 1])
    lengths = [np.linalg.svd(part, compute_uv=False) for part in (R, R_inverse[columns - 1])]
    return float(np.exp(2 * np.log(lengths).sum()))
