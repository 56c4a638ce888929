"""What shape should each term have, and does the model fit as well as the group means?"""

import numpy as np
import pandas as pd
from scipy.special import fdtrc

from regkit.diagnostics.result import HypothesisTest, evidence
from regkit.diagnostics.smoother import smooth
from regkit.diagnostics.values import numeric_terms
from regkit.display import Table
from regkit.errors import RegkitError, require_choice
from regkit.models.fit import Fit, require_fit
from regkit.ties import tied


def partial_residuals(fit: Fit, kind: str = "plain") -> Table:
    """For each term, its centred part of the fit plus the residual.

    "augmented" (Mallows) first adds the term's square to the model. "ceres" first adds the other
    predictors' smooth trends along it. Both apply to the terms that are a single number.
    """
    require_fit(fit)
    require_choice("kind", kind, ["plain", "augmented", "ceres"])
    terms = fit.terms if kind == "plain" else numeric_terms(fit)
    if not terms:
        raise RegkitError(f"{fit.formula} has no term that {kind} partial residuals apply to.")
    columns, residuals = {}, fit.residuals.to_numpy()
    for term in terms:
        span = fit.design.slices[term]
        coef = fit.coef.to_numpy()
        if kind != "plain":
            coef = _coefficients_beside(fit, _extra_columns(fit, term, kind))
            residuals = fit.design.y - fit.design.X @ coef  # the extra columns' part stays in
        partial = fit.design.X[:, span] @ coef[span] + residuals
        columns[term] = partial - partial.mean() + fit.residuals.mean()
    return Table(columns, index=fit.design.index).of_data()


def _extra_columns(fit: Fit, term: str, kind: str) -> np.ndarray:
    X, own = fit.design.X, fit.design.slices[term].start
    x = X[:, own]
    if kind == "augmented":
        return (x[:, None] - x.mean()) ** 2
    others = [j for j in range(fit.p) if j != own and np.ptp(X[:, j]) > 0]
    trends = [np.interp(x, *smooth(x, X[:, j], span=0.5, points=200)) for j in others]
    return np.reshape(trends, (len(trends), fit.n)).T


def _coefficients_beside(fit: Fit, extra: np.ndarray) -> np.ndarray:
    """The model's own coefficients once extra columns have joined it."""
    extra = extra / np.linalg.norm(fit.working.transform(extra), axis=0)
    new = fit.residualise(extra)
    extra, new = (a[:, np.linalg.norm(new, axis=0) > 1e-8] for a in (extra, new))
    gained = extra @ np.linalg.lstsq(new, fit.working.residuals, rcond=1e-8)[0]
    return fit.coef.to_numpy() - fit.working.coefficients(gained)


def added_variable(fit: Fit, column: str) -> Table:
    """What is left of one column (x) and of the response (y) once the other columns have had
    their say. The slope of y on x is the column's coefficient. Both are whitened."""
    require_fit(fit)
    require_choice("column", column, fit.design.names)
    j = fit.design.names.index(column)
    row = fit.working.R_inverse[j]
    x = fit.working.Q @ row / (row @ row)
    y = fit.coef.iloc[j] * x + fit.working.residuals
    return Table({"x": x, "y": y}, index=fit.design.index)


def repeat_groups(fit: Fit) -> np.ndarray:
    """A number for each row, shared by the rows whose predictors are the same."""
    data = fit.data
    codes = np.zeros(fit.n, dtype=np.int64)
    for variable in fit.design.formula.variables:
        # Rows with the same I(mass/volume) are repeats, whatever their masses.
        if len(variable.columns) == 1:
            keys = data[list(variable.columns)]
        else:
            keys = pd.DataFrame(fit.design.values_of(variable))
        for _, key in keys.items():
            values = tied(key) if key.dtype.kind == "f" else key
            codes = pd.factorize(codes * fit.n + pd.factorize(values)[0])[0]
    return codes


def lack_of_fit(fit: Fit) -> HypothesisTest:
    """The F test of the model against a separate mean for each distinct set of predictors."""
    require_fit(fit)
    if fit.correlated:
        raise RegkitError(
            "Pure error needs independent repeats, and this fit's errors are correlated. "
            "Use rk.curvature_test."
        )
    codes = repeat_groups(fit)
    count = int(codes.max()) + 1
    df = count - fit.p, fit.n - count
    if df[1] == 0:
        raise RegkitError(
            "No two rows share the same predictors, so there is no pure error to test against. "
            "Use rk.curvature_test."
        )
    if df[0] == 0:
        raise RegkitError(
            "The model already fits a separate mean to each group, so it cannot lack fit. "
            "Test a simpler model."
        )
    w, e = fit.working.root_weights**2, fit.residuals.to_numpy()
    group_means = (np.bincount(codes, w * e) / np.bincount(codes, w))[codes]
    lack, pure = float(w @ group_means**2), float(w @ (e - group_means) ** 2)
    if pure <= 1e-20 * lack:
        raise RegkitError(
            "The repeats agree exactly, so there is no pure error. Are they copies of one row?"
        )
    F = lack / df[0] / (pure / df[1])
    p = float(fdtrc(*df, F))
    best = 1 - (1 - fit.r2) * pure / fit.rss
    sentence = (
        f" A mean for each of the {count:,} groups would move R² from {fit.r2:.4f} to {best:.4f}."
    )
    return HypothesisTest("Lack-of-fit F", F, df, p, evidence(p, "of lack of fit") + sentence)
