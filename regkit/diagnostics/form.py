"""What shape should each term have, and does the model fit as well as the group means?"""

import numpy as np
import pandas as pd
from scipy.special import fdtrc

from regkit.diagnostics.result import HypothesisTest, evidence
from regkit.diagnostics.smoother import smooth
from regkit.diagnostics.values import numeric_terms
from regkit.display import Table
from regkit.errors import RegkitError, require_choice
from regkit.models.fit import Fit, require_any_fit, require_fit
from regkit.ties import tied

NOTHING_NEW = 1e-8  # an extra column whose new part is this share of it is already in the model
NO_PURE_ERROR = 1e-20  # a sum of squares this small, beside the lack of fit, is rounding error


def partial_residuals(fit: Fit, kind: str = "plain") -> Table:
    """For each term, its own part of the fit plus the residual.

    Plotted against the term, these show the shape that it should have once the other terms are
    allowed for. `rk.plot.partial_residuals` draws them. A GLM's are on the scale of its link.

    Parameters
    ----------
    fit : Fit
        The model to check.
    kind : str
        "plain" uses the fit as it is. It can mislead when predictors are related along a curve.
        "augmented" (Mallows) first adds the term's square to the model, and "ceres" first adds the
        other predictors' smooth trends along it. Those two apply only to numeric terms of one
        column.

    Returns
    -------
    Table
        A centred column for each term, and a row for each row used.

    Examples
    --------
    >>> fit = rk.lm("Volume ~ Girth + Height", rk.load("trees"))
    >>> partial = rk.partial_residuals(fit)
    >>> slope = np.polyfit(fit.data["Girth"], partial["Girth"], 1)[0]
    >>> print(round(slope, 3), round(fit.coef["Girth"], 3))
    4.708 4.708

    Lesson
    ------
    11-partial-residuals-wages
    """
    require_any_fit(fit)
    fit.require_noise()
    require_choice("kind", kind, ["plain", "augmented", "ceres"])
    if kind != "plain" and fit.not_least_squares:
        raise RegkitError(f'"{kind}" partial residuals rest on least squares. Use kind="plain".')
    terms = fit.terms if kind == "plain" else numeric_terms(fit)
    if not terms:
        raise RegkitError(f"{fit.formula} has no term that {kind} partial residuals apply to.")
    columns = {}
    residuals = fit.working.untransform(fit.working.residuals)  # for a GLM, on the link's scale
    centre = residuals.mean()
    for term in terms:
        span = fit.design.slices[term]
        coef = fit.coef.to_numpy()
        if kind != "plain":
            coef = _coefficients_beside(fit, _extra_columns(fit, term, kind))
            # The extra columns' part stays in.
            residuals = fit.design.y - fit.design.offset - fit.design.X @ coef
        partial = fit.design.X[:, span] @ coef[span] + residuals
        columns[term] = partial - partial.mean() + centre
    return Table(columns, index=fit.design.index).of_data()


def _extra_columns(fit: Fit, term: str, kind: str) -> np.ndarray:
    """The term's square, or for CERES each other column's smooth trend along the term."""
    X = fit.design.X
    own = fit.design.slices[term].start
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
    useful = np.linalg.norm(new, axis=0) > NOTHING_NEW
    # The extra columns' coefficients come from their new part alone. What those columns then
    # explain is no longer credited to the model's own.
    extra_coef = np.linalg.lstsq(new[:, useful], fit.working.residuals, rcond=NOTHING_NEW)[0]
    gained = extra[:, useful] @ extra_coef
    return fit.coef.to_numpy() - fit.working.coefficients(gained)


def require_projection(fit: Fit) -> None:
    """A GLM ends in a weighted least squares fit. A robust or a shrunken fit does not."""
    require_any_fit(fit)
    if fit.errors_are_added:
        require_fit(fit)
    fit.require_noise()


def added_variable(fit: Fit, column: str) -> Table:
    """What is left of one column and of the response, once the other columns are allowed for.

    The slope of the one on the other is the column's coefficient, so this shows which rows that
    coefficient rests on. `rk.plot.added_variable` draws it.

    Parameters
    ----------
    fit : Fit
        The model to check.
    column : str
        The name of a coefficient, as in `fit.coef`.

    Returns
    -------
    Table
        A row for each row used. `x` is the column's residual on the other columns, and `y` is the
        response's. With weights or correlations, both are whitened. A GLM's are weighted, and on
        the scale of its link.

    Examples
    --------
    >>> fit = rk.lm("Volume ~ Girth + Height", rk.load("trees"))
    >>> left = rk.added_variable(fit, "Height")
    >>> slope = np.polyfit(left["x"], left["y"], 1)[0]
    >>> print(round(slope, 3), round(fit.coef["Height"], 3))
    0.339 0.339

    Lesson
    ------
    11-partial-residuals-wages
    """
    require_projection(fit)
    require_choice("column", column, fit.design.names)
    j = fit.design.names.index(column)
    # Q times row j of R⁻¹ is at right angles to every other column, so once it is scaled it is
    # column j's residual on them. No second regression is needed.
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
            # Number each distinct pair of (group so far, value of this key).
            codes = pd.factorize(codes * fit.n + pd.factorize(values)[0])[0]
    return codes


def lack_of_fit(fit: Fit) -> HypothesisTest:
    """Test the model against a separate mean for each distinct set of predictors.

    Rows with the same predictors differ by pure error, whatever the true shape is. If the group
    means are further from the model than pure error explains, p is small and the model lacks fit.

    Parameters
    ----------
    fit : Fit
        A model with independent errors, in which some rows have the same predictors.

    Returns
    -------
    HypothesisTest
        `statistic` is F, with its `df` and `p`. The `sentence` says how much R² there is to gain.

    Examples
    --------
    >>> test = rk.lack_of_fit(rk.lm("loss ~ Fe", rk.load("corrosion")))
    >>> print(round(test.statistic, 2), test.df, round(test.p, 4))
    9.28 (5, 6) 0.0086

    Lesson
    ------
    12-lack-of-fit-vocabulary
    """
    require_fit(fit)
    if fit.correlated:
        raise RegkitError(
            "Pure error needs independent repeats, and this fit's errors are correlated. "
            "Use rk.curvature_test."
        )
    codes = repeat_groups(fit)
    count = int(codes.max()) + 1
    df_lack = count - fit.p
    df_pure = fit.n - count
    if df_pure == 0:
        raise RegkitError(
            "No two rows share the same predictors, so there is no pure error to test against. "
            "Use rk.curvature_test."
        )
    if df_lack == 0:
        raise RegkitError(
            "The model already fits a separate mean to each group, so it cannot lack fit. "
            "Test a simpler model."
        )
    w = fit.working.root_weights**2
    e = fit.residuals.to_numpy()
    # Repeats share a fitted value, so their mean residual is how far the model is from their mean.
    group_means = (np.bincount(codes, w * e) / np.bincount(codes, w))[codes]
    lack = float(w @ group_means**2)
    pure = float(w @ (e - group_means) ** 2)
    if pure <= NO_PURE_ERROR * lack:
        raise RegkitError(
            "The repeats agree exactly, so there is no pure error. Are they copies of one row?"
        )
    df = (df_lack, df_pure)
    F = lack / df_lack / (pure / df_pure)
    p = float(fdtrc(*df, F))
    best = 1 - (1 - fit.r2) * pure / fit.rss
    sentence = (
        f" A mean for each of the {count:,} groups would move R² from {fit.r2:.4f} to {best:.4f}."
    )
    return HypothesisTest("Lack-of-fit F", F, df, p, evidence(p, "of lack of fit") + sentence)
