"""Give each predictor a power, and watch its curve meet the partial residuals."""

from typing import Any

import numpy as np
from scipy.special import exprel, stdtr

from regkit.diagnostics.smoother import smooth
from regkit.diagnostics.values import numeric_terms
from regkit.errors import RegkitError, require_choice
from regkit.explore.frame import Explorer, slider
from regkit.models.fit import Fit, require_fit
from regkit.plot import marks
from regkit.plot.theme import INK, ORANGE
from regkit.ties import count_distinct

MOST_TERMS = 3
MOST_POINTS = 1_500


def predictor_powers(fit: Fit, terms: str | list[str] | None = None) -> Explorer:
    """Refit with a power of each of `terms`: by default, the first three that can take one.

    Power 0 is the log. A term that is not positive is first shifted to be so. The slider for a
    term such as age is called power_age. Weights and correlations stay as they are in `fit`.
    A long table is drawn as a sample of its points, but every curve and figure uses all the rows.
    """
    require_fit(fit)
    terms, design = _chosen_terms(fit, terms), fit.design
    places = [design.slices[term].start for term in terms]
    x, others = design.X[:, places], np.delete(design.X, places, axis=1)
    shifts = np.where(x.min(axis=0) > 0, 0, np.floor(1 - x.min(axis=0)))
    names = [f"{t} + {s:g}" if s else t for t, s in zip(terms, shifts, strict=True)]
    log_x = np.log(x + shifts) - np.log(x + shifts).mean(axis=0)
    distinct = [np.unique(column, return_index=True)[1] for column in x.T]
    shown = np.sort(np.random.default_rng(0).permutation(fit.n)[:MOST_POINTS])
    start = (x - x.mean(axis=0)) * fit.coef.to_numpy()[places] + fit.residuals.to_numpy()[:, None]
    limits = marks.around(start, 0.1)

    # The other terms never change, so they are taken out of everything once and for all.
    unchanging = fit.working.keeping(np.delete(np.arange(fit.p), places))
    adjusted = unchanging.residualise
    y_left = unchanging.residuals
    total = fit.rss / (1 - fit.r2)

    def powered(powers: np.ndarray) -> np.ndarray:
        """(x^λ - 1)/λ, which fits exactly as x^λ does and passes smoothly through the log."""
        return log_x * exprel(powers * log_x)

    def draw(axes: Any, **sliders: float) -> str:
        powers = np.round(list(sliders.values()), 1) + 0.0
        Z = powered(powers)
        Z = Z / Z.std(axis=0)
        left = adjusted(Z)
        beta = np.linalg.lstsq(left, y_left, rcond=None)[0]
        white_residuals = y_left - left @ beta
        rest = design.y - Z @ beta
        residuals = rest - others @ unchanging.coefficients(rest)
        components = (Z - Z.mean(axis=0)) * beta

        for j, ax in enumerate(axes if len(terms) > 1 else [axes]):
            partial, rows = components[:, j] + residuals, distinct[j]
            marks.points(ax, x[shown, j], partial[shown])
            ax.plot(*smooth(x[:, j], partial, points=20), color=ORANGE, linewidth=2)
            ax.plot(x[rows, j], components[rows, j], "--", color=INK, linewidth=1.5)
            ax.set_ylim(limits)
            title = f"power {powers[j]:g}" if powers[j] else "log"
            marks.titles(ax, marks.in_words(design.table, terms[j]), "partial residual", title)

        # How each column changes with its power: Box and Tidwell's added variable.
        changes = adjusted(powered(powers + 1e-4) - powered(powers - 1e-4))
        changes -= left @ np.linalg.lstsq(left, changes, rcond=None)[0]
        df = fit.df_resid - len(terms)
        scores = _t_values(changes * np.sign(beta), white_residuals, df)
        advice = [f"For {name}, {_advice(t, df)}." for name, t in zip(names, scores, strict=True)]
        r2 = 1 - white_residuals @ white_residuals / total
        return f"R² is {r2:.4f}, against {fit.r2:.4f} with every power at 1. " + " ".join(advice)

    about = "Partial residuals for each predictor, with the model's curve (dashed) and a smoother."
    sliders = {
        f"power_{term}": slider(f"power of {name}", -3.0, 3.0, 1.0, step=0.1)
        for term, name in zip(terms, names, strict=True)
    }
    return Explorer(draw, about, panels=len(terms), **sliders)


def _t_values(columns: np.ndarray, residuals: np.ndarray, df: int) -> np.ndarray:
    """The t of each column when all are added to the model, which they are orthogonal to."""
    inverse = np.linalg.pinv(columns)
    gamma = inverse @ residuals
    sigma = np.linalg.norm(residuals - columns @ gamma) / np.sqrt(df)
    return gamma / np.maximum(sigma * np.linalg.norm(inverse, axis=1), 1e-300)


def _advice(t: float, df: int) -> str:
    if 2 * stdtr(df, -abs(t)) >= 0.05:
        return f"there is no clear evidence for another power (t = {round(t, 1) + 0.0})"
    return f"try a {'higher' if t > 0 else 'lower'} power (t = {t:.1f})"


def _chosen_terms(fit: Fit, terms: str | list[str] | None) -> list[str]:
    design = fit.design
    if not design.formula.intercept or fit.df_resid <= MOST_TERMS:
        raise RegkitError(
            f"Trying powers needs an intercept and {MOST_TERMS + 1} more rows than coefficients. "
            "Fit the model with an intercept, or with fewer terms."
        )
    crossed = {v.label for term in design.formula.terms if len(term) > 1 for v in term}
    able = [
        term
        for term in numeric_terms(fit)
        if term not in crossed and count_distinct(design.X[:, design.slices[term].start]) > 2
    ]
    if not able:
        raise RegkitError(
            f"No term of {fit.formula} can take a power. Add a numeric predictor that has three "
            "or more distinct values and is not in an interaction."
        )
    if terms is None:
        return able[:MOST_TERMS]
    chosen = list(terms) if isinstance(terms, list | tuple) else [terms]
    for term in chosen:
        require_choice("A term", term, able)
    if not 1 <= len(set(chosen)) <= MOST_TERMS:
        raise RegkitError(f"Name one to {MOST_TERMS} terms, as in terms={able[:2]}.")
    return list(dict.fromkeys(chosen))
