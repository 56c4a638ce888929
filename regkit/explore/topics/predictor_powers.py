"""Give each predictor a power, and watch its curve meet the partial residuals."""

from typing import Any

import numpy as np
from scipy.special import exprel, stdtr

from regkit.diagnostics.smoother import smooth
from regkit.diagnostics.values import numeric_terms
from regkit.errors import RegkitError, require_choice
from regkit.explore.frame import Explorer, slider
from regkit.models.fit import Fit, require_fit, require_no_offset
from regkit.plot import marks
from regkit.plot.theme import INK, ORANGE
from regkit.ties import count_distinct

MOST_TERMS = 3  # each has a panel, and they stand in one row
MOST_POINTS = 1_500  # in a panel: more only slow the sliders
NUDGE = 1e-4  # the change in a power over which its derivative is taken


def predictor_powers(fit: Fit, terms: str | list[str] | None = None) -> Explorer:
    """Give each predictor a power, and watch its curve meet the partial residuals.

    At a good power the model's dashed curve follows the smoother. A term that is not positive is
    first shifted to be so. A long table is drawn as a sample of its points, but every curve and
    figure uses all the rows.

    Parameters
    ----------
    fit : Fit
        A fit with an intercept. Its weights and correlations stay as they are.
    terms : str or list of str
        One to three numeric terms that are in no interaction, such as ["age", "education"]. The
        default is the first three that can take a power.

    Controls
    --------
    power_age, power_education, ...
        One for each term, named after it: from -3 to 3, where 0 is the log.

    Returns
    -------
    Explorer
        A live figure. Its `sentence` reads the picture, and `set` moves the controls from code.

    Examples
    --------
    >>> fit = rk.lm("Volume ~ Girth + Height", rk.load("trees"))
    >>> explorer = rk.explore.predictor_powers(fit, "Girth")
    >>> print(explorer.sentence.split(". ")[1])
    For Girth, try a higher power (t = 5.9).
    >>> print(explorer.set(power_Girth=2.5).sentence.split(". ")[0])
    R² is 0.9766, against 0.9480 with every power at 1

    Lesson
    ------
    11-partial-residuals-wages
    """
    require_fit(fit)
    require_no_offset(fit)
    terms = _chosen_terms(fit, terms)
    design = fit.design
    places = [design.slices[term].start for term in terms]
    x = design.X[:, places]
    others = np.delete(design.X, places, axis=1)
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
        powers = np.round(list(sliders.values()), 1)
        Z = powered(powers)
        Z = Z / Z.std(axis=0)
        left = adjusted(Z)
        beta = np.linalg.lstsq(left, y_left, rcond=None)[0]
        white_residuals = y_left - left @ beta
        rest = design.y - Z @ beta
        residuals = rest - others @ unchanging.coefficients(rest)
        components = (Z - Z.mean(axis=0)) * beta

        for j, ax in enumerate(axes if len(terms) > 1 else [axes]):
            partial = components[:, j] + residuals
            rows = distinct[j]
            marks.points(ax, x[shown, j], partial[shown])
            ax.plot(*smooth(x[:, j], partial, points=20), color=ORANGE, linewidth=2)
            ax.plot(x[rows, j], components[rows, j], "--", color=INK, linewidth=1.5)
            ax.set_ylim(limits)
            title = f"power {powers[j]:g}" if powers[j] else "log"
            marks.titles(ax, marks.in_words(design.table, terms[j]), "partial residual", title)

        # How each column changes with its power: Box and Tidwell's added variable.
        changes = adjusted(powered(powers + NUDGE) - powered(powers - NUDGE))
        changes -= left @ np.linalg.lstsq(left, changes, rcond=None)[0]
        df = fit.df_resid - len(terms)
        # With the sign of the coefficient put in, a positive t asks for a higher power.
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
        return f"there is no clear evidence for another power (t = {t:z.1f})"
    return f"try a {'higher' if t > 0 else 'lower'} power (t = {t:.1f})"


def _chosen_terms(fit: Fit, terms: str | list[str] | None) -> list[str]:
    design = fit.design
    if not design.formula.intercept or fit.df_resid <= MOST_TERMS:
        raise RegkitError(
            f"Trying powers needs an intercept and {MOST_TERMS + 1} more rows than coefficients. "
            "Fit the model with an intercept, or with fewer terms."
        )
    crossed: set[str] = set()
    for product in design.formula.terms:
        if len(product) > 1:
            crossed.update(variable.label for variable in product)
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
