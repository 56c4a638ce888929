"""Let the data choose a power for each predictor."""

import numpy as np
from scipy.special import exprel, ndtr

from regkit.diagnostics.values import numeric_terms
from regkit.display import Table
from regkit.errors import RegkitError, name_rows, suggest
from regkit.formula.parsing import parse_formula
from regkit.models.fit import Fit, require_fit

MOST_STEPS = 200
LARGEST_POWER = 10


def box_tidwell(fit: Fit, terms: str | list[str]) -> Table:
    """Estimate a power for each of `terms`, with the score test that it is 1.

    The score is the t of x·log x added to the model, referred to the normal distribution. If the
    search does not settle, the powers are missing and the table's note says so.
    """
    labels = _chosen_terms(fit, terms)
    places = [fit.design.slices[label].start for label in labels]
    x = fit.design.X[:, places]
    log_x = np.log(x) - np.log(x).mean(axis=0)  # the powers do not depend on the units
    others = fit.working.keeping(np.delete(np.arange(fit.p), places))
    adjusted = others.residualise
    y = others.residuals

    def residuals(powers: np.ndarray) -> np.ndarray:
        Z = adjusted(log_x * exprel(powers * log_x))
        return y - Z @ np.linalg.lstsq(Z, y, rcond=None)[0]

    k = len(labels)
    Q, R = np.linalg.qr(adjusted(np.hstack([np.exp(log_x), np.exp(log_x) * log_x])))
    if abs(np.diag(R)).min() < 1e-10 * abs(np.diag(R)).max() or fit.df_resid <= k:
        raise RegkitError(
            "A power needs three or more distinct values of its term, and a spare row."
        )
    R_inverse, left = np.linalg.inv(R), y - Q @ (Q.T @ y)
    se = np.linalg.norm(R_inverse, axis=1) * np.sqrt(left @ left / (fit.df_resid - k))
    score = (R_inverse @ Q.T @ y / se)[k:]

    from scipy.optimize import least_squares

    # Box and Tidwell's iteration is Gauss-Newton; scipy's version guards against overshooting.
    limits = {"bounds": (-LARGEST_POWER, LARGEST_POWER), "max_nfev": MOST_STEPS}
    found = least_squares(
        lambda powers: residuals(powers) / np.linalg.norm(y),
        np.ones(k),
        jac="3-point",
        ftol=1e-15,
        xtol=1e-12,
        gtol=1e-14,
        **limits,
    )
    converged = found.success and abs(found.x).max() < LARGEST_POWER - 1e-3
    powers = found.x.round(4) if converged else np.nan
    table = Table({"power": powers, "statistic": score, "p": 2 * ndtr(-abs(score))}, index=labels)
    table.attrs["converged"] = bool(converged)
    return table.with_note(
        "Each p tests whether the power is 1. Round to a power that you can explain."
        if converged
        else "The search for the powers did not converge: a term may have too weak an effect, or "
        "a bend that no power makes. The scores still hold. Try one term at a time, or a spline."
    )


def _chosen_terms(fit: Fit, terms: str | list[str]) -> list[str]:
    require_fit(fit)
    design, candidates = fit.design, numeric_terms(fit)
    given = [terms] if isinstance(terms, str) else terms
    if not np.iterable(given) or not len(given) or not design.formula.intercept:
        raise RegkitError('Box-Tidwell needs an intercept, and terms to try, as in ["age"].')
    labels: list[str] = []
    for text in map(str, given):
        text = f"`{text}`" if text in design.table.columns and "`" not in text else text
        parsed = parse_formula(f"{design.formula.response.label} ~ {text}", design.table.columns)
        labels += [":".join(v.label for v in term) for term in parsed.terms]
    crossed = {v.label for term in design.formula.terms if len(term) > 1 for v in term}
    for label in labels:
        if label not in candidates:
            raise RegkitError(
                f"{label} is not a numeric term of the model. {suggest(label, candidates)}"
            )
        if label in crossed:
            raise RegkitError(f"{label} is also in an interaction. Choose its power without that.")
        x = design.X[:, design.slices[label].start]
        if x.min() <= 0:
            raise RegkitError(
                f"Box-Tidwell takes logs, and {label} is 0 or less in "
                f"{name_rows(design.index[x <= 0])}. "
                f"Fit the model with I({label} + {np.floor(1 - x.min()):g}) in its place."
            )
    return list(dict.fromkeys(labels))
