"""Is the mean straight? Test by adding a square."""

import numpy as np
from scipy.special import ndtr, stdtr

from regkit.diagnostics.result import evidence
from regkit.diagnostics.values import numeric_terms
from regkit.display import Table
from regkit.errors import RegkitError
from regkit.models.fit import Fit, require_fit


def added_t(fit: Fit, column: np.ndarray) -> float:
    """The t statistic that a column would get if it joined the model; NaN if it adds nothing.

    Only the part of the column that the model cannot already explain matters, so this is a
    regression of the residuals on that part.
    """
    new, residuals = fit.residualise(column), fit.working.residuals
    size = np.linalg.norm(new)
    if size <= 1e-9 * np.linalg.norm(fit.working.transform(column)):
        return np.nan
    effect = new @ residuals / size
    left = max(fit.rss - effect**2, 1e-15 * fit.rss)
    return float(effect / np.sqrt(left / (fit.df_resid - 1)))


def squared(fit: Fit, values: np.ndarray) -> np.ndarray:
    """A square, centred first where the intercept makes that the same model with less rounding."""
    return (values - values.mean() * fit.design.formula.intercept) ** 2


def curvature_test(fit: Fit) -> Table:
    """The t of each numeric term's added square, then Tukey's test of the squared fitted values.

    Tukey's statistic is referred to the normal distribution, as in R's car. `p_bonferroni`
    multiplies a term's p by the number of terms tested; Tukey's is a single test.
    """
    require_fit(fit)
    if fit.df_resid < 2 or not fit.terms:
        raise RegkitError("A curvature test needs a term, and two more rows than coefficients.")
    terms, design = numeric_terms(fit), fit.design
    columns = [design.X[:, design.slices[term].start] for term in terms]
    t = np.array([added_t(fit, squared(fit, x)) for x in [*columns, fit.fitted.to_numpy()]])
    p = np.r_[2 * stdtr(fit.df_resid - 1, -abs(t[:-1])), 2 * ndtr(-abs(t[-1]))]
    adjusted = np.r_[np.minimum(p[:-1] * np.isfinite(p[:-1]).sum(), 1), p[-1]]
    table = Table({"statistic": t, "p": p, "p_bonferroni": adjusted}, index=[*terms, "Tukey"])
    blank = "A blank row has only two values, or a square that the model already holds."
    notes = [blank] if np.isnan(t).any() else []
    if not np.isnan(t).all():
        worst, least = table.index[np.nanargmin(adjusted)], np.nanmin(adjusted)
        where = "along the fitted values" if worst == "Tukey" else f"in {worst}"
        notes.insert(
            0, evidence(least, f"of curvature {where}" if least < 0.05 else "of curvature")
        )
    return table.with_note(" ".join(notes))
