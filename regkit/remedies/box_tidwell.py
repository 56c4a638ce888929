"""Let the data choose a power for each predictor."""

import numpy as np
from scipy.special import exprel, ndtr

from regkit.diagnostics.values import in_interactions, numeric_terms, term_values
from regkit.display import Table
from regkit.errors import RegkitError, name_rows, suggest
from regkit.formula.parsing import parse_formula, term_label
from regkit.models.fit import Fit, require_fit
from regkit.models.working import WorkingProblem

MOST_STEPS = 200  # a search that settles needs far fewer
LARGEST_POWER = 10  # a search that gets this far is running away
AT_THE_LIMIT = 1e-3  # the search creeps up to its limit without quite reaching it
NOTHING_NEW = 1e-10  # a column whose new part is this share of the largest adds only rounding


def box_tidwell(fit: Fit, terms: str | list[str]) -> Table:
    """Let the data choose a power for some predictors, and test whether each power is 1.

    Round a power to one that you can explain, such as 2, 0.5, or 0 for the log, and refit with it.

    Parameters
    ----------
    fit : Fit
        A model with an intercept.
    terms : str or list
        Numeric terms of the model, such as "age" or ["age", "income"]. Each must be positive, and
        in no interaction.

    Returns
    -------
    Table
        A row for each term. `power` is the estimate. `statistic` is the t of x·log x added to the
        model, and `p` comes from the normal distribution. If the search does not converge, the
        powers are missing and the table's `note` says so.

    Examples
    --------
    >>> fit = rk.lm("Volume ~ Girth + Height", rk.load("trees"))
    >>> rk.box_tidwell(fit, "Girth")["power"].round(1).to_dict()
    {'Girth': 2.6}

    Lesson
    ------
    11-partial-residuals-wages
    """
    labels = _chosen_terms(fit, terms)
    places = [fit.design.slices[label].start for label in labels]
    x = fit.design.X[:, places]
    log_x = np.log(x) - np.log(x).mean(axis=0)  # the powers do not depend on the units
    others = fit.working.keeping(np.delete(np.arange(fit.p), places))
    score = _scores(others, log_x)
    powers = _best_powers(others, log_x)
    table = Table({"power": powers, "statistic": score, "p": 2 * ndtr(-abs(score))}, index=labels)
    table.attrs["converged"] = not np.isnan(powers).any()
    if table.attrs["converged"]:
        return table.with_note(
            "Each p tests whether the power is 1. Round to a power that you can explain."
        )
    return table.with_note(
        "The search for the powers did not converge: a term may have too weak an effect, or "
        "a bend that no power makes. The scores still hold. Try one term at a time, or a spline."
    )


def _scores(others: WorkingProblem, log_x: np.ndarray) -> np.ndarray:
    """The t of each x·log x, when those and the x themselves join the other columns.

    Near λ = 1, x^λ is about x + (λ - 1)·x·log x. So that column is needed only if λ is not 1.
    """
    k = log_x.shape[1]
    df = others.df - 2 * k
    x = np.exp(log_x)
    Q, R = np.linalg.qr(others.residualise(np.hstack([x, x * log_x])))
    new_parts = abs(np.diag(R))
    if new_parts.min() < NOTHING_NEW * new_parts.max() or df <= 0:
        raise RegkitError(
            "A power needs three or more distinct values of its term, and a spare row."
        )
    y = others.residuals
    left = y - Q @ (Q.T @ y)
    R_inverse = np.linalg.inv(R)
    se = np.linalg.norm(R_inverse, axis=1) * np.sqrt(left @ left / df)
    t = R_inverse @ Q.T @ y / se
    return t[k:]


def _best_powers(others: WorkingProblem, log_x: np.ndarray) -> np.ndarray:
    """The powers with the least RSS. They are missing if the search does not converge."""
    from scipy.optimize import least_squares

    y = others.residuals

    def residuals(powers: np.ndarray) -> np.ndarray:
        Z = others.residualise(log_x * exprel(powers * log_x))  # (x^λ - 1) / λ, or log x at 0
        return (y - Z @ np.linalg.lstsq(Z, y, rcond=None)[0]) / np.linalg.norm(y)

    # Box and Tidwell's iteration is Gauss-Newton; scipy's version guards against overshooting.
    # The RSS is nearly flat at its lowest, so four decimals of a power need tight tolerances.
    start = np.ones(log_x.shape[1])
    limits = {"bounds": (-LARGEST_POWER, LARGEST_POWER), "max_nfev": MOST_STEPS}
    tolerances = {"ftol": 1e-15, "xtol": 1e-12, "gtol": 1e-14}
    found = least_squares(residuals, start, jac="3-point", **limits, **tolerances)
    if found.success and abs(found.x).max() < LARGEST_POWER - AT_THE_LIMIT:
        return found.x.round(4)
    return np.full(len(start), np.nan)


def _chosen_terms(fit: Fit, terms: str | list[str]) -> list[str]:
    require_fit(fit)
    design = fit.design
    candidates = numeric_terms(fit)
    given = [terms] if isinstance(terms, str) else terms
    if not np.iterable(given) or not len(given) or not design.formula.intercept:
        raise RegkitError('Box-Tidwell needs an intercept, and terms to try, as in ["age"].')
    labels: list[str] = []
    for text in map(str, given):
        if text in design.table.columns and "`" not in text:
            text = f"`{text}`"
        parsed = parse_formula(f"{design.formula.response.label} ~ {text}", design.table.columns)
        labels += [term_label(term) for term in parsed.terms]
    for label in labels:
        if label not in candidates:
            raise RegkitError(
                f"{label} is not a numeric term of the model. {suggest(label, candidates)}"
            )
        if label in in_interactions(fit):
            raise RegkitError(f"{label} is also in an interaction. Choose its power without that.")
        x = term_values(fit, label)
        if x.min() <= 0:
            raise RegkitError(
                f"Box-Tidwell takes logs, and {label} is 0 or less in "
                f"{name_rows(design.index[x <= 0])}. "
                f"Fit the model with I({label} + {np.floor(1 - x.min()):g}) in its place."
            )
    return list(dict.fromkeys(labels))
