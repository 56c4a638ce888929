"""Is the mean straight? Test by adding a square."""

import numpy as np
from scipy.special import ndtr, stdtr

from regkit.diagnostics.result import SIGNIFICANT, evidence
from regkit.diagnostics.values import numeric_terms, term_values
from regkit.display import Table
from regkit.errors import RegkitError
from regkit.models.fit import Fit, require_fit

NOTHING_NEW = 1e-9  # a column whose new part is this share of it adds only rounding error
LEAST_LEFT = 1e-15  # the share of the RSS that always stays, so that t is never infinite


def added_t(fit: Fit, column: np.ndarray) -> float:
    """The t statistic that a column would get if it joined the model; NaN if it adds nothing.

    Only the part of the column that the model cannot already explain matters, so this is a
    regression of the residuals on that part.
    """
    new = fit.residualise(column)
    size = np.linalg.norm(new)
    if size <= NOTHING_NEW * np.linalg.norm(fit.working.transform(column)):
        return np.nan
    effect = new @ fit.working.residuals / size
    left = max(fit.rss - effect**2, LEAST_LEFT * fit.rss)
    return float(effect / np.sqrt(left / (fit.df_resid - 1)))


def squared(fit: Fit, values: np.ndarray) -> np.ndarray:
    """A square, centred first where the intercept makes that the same model with less rounding."""
    if fit.design.formula.intercept:
        values = values - values.mean()
    return values**2


def curvature_test(fit: Fit) -> Table:
    """Test whether the mean bends, by adding a square to the model.

    Each numeric term's square is tried in turn, and then the square of the fitted values, which is
    Tukey's test. A small p says that a straight line is not enough. `rk.plot.curvature` shows the
    bends.

    Parameters
    ----------
    fit : Fit
        The model to check.

    Returns
    -------
    Table
        A row for each numeric term, then "Tukey". `statistic` is the square's t, positive for a
        bend that opens upwards. Tukey's `p` comes from the normal distribution, as in R's car.
        `p_bonferroni` multiplies a term's p by the number of terms tested; Tukey's is a single
        test. A row is blank if its square adds nothing new, as when a term has only two values.

    Examples
    --------
    >>> fit = rk.lm("Volume ~ Girth + Height", rk.load("trees"))
    >>> rk.curvature_test(fit)["statistic"].round(1).to_dict()
    {'Girth': 5.9, 'Height': 1.9, 'Tukey': 6.0}

    Lesson
    ------
    03-curvature-fuel
    """
    require_fit(fit)
    if fit.df_resid < 2 or not fit.terms:
        raise RegkitError("A curvature test needs a term, and two more rows than coefficients.")
    terms = numeric_terms(fit)
    t = np.array([added_t(fit, squared(fit, term_values(fit, term))) for term in terms])
    # With rows in groups, a term is tested on the degrees of freedom of its own level.
    df = np.broadcast_to(fit.covariance().df, fit.p)[[fit.design.slices[x].start for x in terms]]
    p = 2 * stdtr(df - 1, -abs(t))
    tested = np.count_nonzero(np.isfinite(p))
    tukey = added_t(fit, squared(fit, fit.fitted.to_numpy() - fit.design.offset))
    tukey_p = 2 * ndtr(-abs(tukey))
    columns = {
        "statistic": np.append(t, tukey),
        "p": np.append(p, tukey_p),
        "p_bonferroni": np.append(np.minimum(p * tested, 1), tukey_p),
    }
    table = Table(columns, index=[*terms, "Tukey"])
    return table.with_note(_reading(table))


def _reading(table: Table) -> str:
    p = table["p_bonferroni"]
    notes = []
    if p.notna().any():
        of = "of curvature"
        if p.min() < SIGNIFICANT:
            of += " along the fitted values" if p.idxmin() == "Tukey" else f" in {p.idxmin()}"
        notes.append(evidence(p.min(), of))
    if p.isna().any():
        notes.append("A blank row has only two values, or a square that the model already holds.")
    return " ".join(notes)
