"""Best subsets: the best model of each size, and the best of those by a criterion."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from regkit.display import Block, Shown, Table
from regkit.errors import RegkitError, require_choice
from regkit.models.fit import Fit
from regkit.models.refit import with_terms
from regkit.models.working import WorkingProblem
from regkit.remedies.branch_and_bound import Search
from regkit.remedies.stepwise import columns_are_fixed, require_selectable
from regkit.remedies.validation import held_out_error, held_out_sets

MOST_COLUMNS = 40  # the work grows exponentially with their number
WORST_CONDITION = 1e6  # the search squares this number, which leaves 4 of a float's 16 digits


@dataclass(frozen=True, eq=False, repr=False)
class Subsets(Shown):
    """The best model of each size in `table`, and the `best` of those. See `rk.best_subsets`."""

    table: Table
    best: Fit
    criterion: str

    def _blocks(self) -> Sequence[Block]:
        return [self.table, f"Best by {self.criterion.upper()}: {self.best.formula}"]


def best_subsets(
    fit: Fit, criterion: str = "aic", d: int | None = None, repeats: int = 10, seed: int | None = 0
) -> Subsets:
    """Find the subset of terms with the least RSS at each size, and the best of those.

    The search is exact, by branch and bound. A term's columns stay together, and an interaction
    keeps its main effects. The p-values of the chosen model are too small.

    Parameters
    ----------
    fit : Fit
        The model with every candidate in it, and at most 40 columns besides the intercept. For
        more, or for a fit from `rk.ar1`, use `rk.step`.
    criterion : str
        How to compare the sizes: "aic", "bic", "press", or "cv" for delete-d cross-validation on
        the same splits for all.
    d, repeats, seed
        Only for "cv": the rows held out, the rounds and their seed, as in `rk.cross_validate`.

    Returns
    -------
    Subsets
        `best` is the chosen Fit. `table` has a row for each size, which counts the columns besides
        the intercept: `rss`, `adj_r2`, `aic`, `bic`, `press`, `cv` if asked for, and `terms`.
        `rk.plot.selection` draws the `criterion`.

    Examples
    --------
    >>> result = rk.best_subsets(rk.lm("lpsa ~ .", rk.load("prostate")), "bic")
    >>> result.best.terms
    ['lcavol', 'lweight', 'svi']
    >>> result.table.loc[2, "terms"]
    'lcavol + lweight'

    Lesson
    ------
    17-model-selection
    """
    _require_searchable(fit, criterion)
    design = fit.design
    sets = held_out_sets(fit.n, "delete-d", 0, d, repeats, seed) if criterion == "cv" else None
    rows = {}
    choices = {}
    for size, columns in _search(fit).items():
        if columns:  # with no intercept, size 0 is no model at all
            choices[size] = [i for i, s in enumerate(design.slices.values()) if s.start in columns]
            terms = " + ".join(fit.terms[i] for i in choices[size]) or "1"
            rows[size] = _measures(fit, fit.working.keeping(columns), sets) | {"terms": terms}
    table = Table(rows.values(), index=list(rows)).rename_axis("size")
    if not np.isfinite(table[criterion]).any():
        raise RegkitError(f"No subset can be scored by {criterion} on so few rows. Use aic or bic.")
    chosen = [design.formula.terms[i] for i in choices[table[criterion].idxmin()]]
    return Subsets(table, replace(with_terms(fit, chosen), searched=True), criterion)


def _require_searchable(fit: Fit, criterion: str) -> None:
    require_selectable(fit)
    require_choice("criterion", criterion, ["aic", "bic", "press", "cv"])
    columns = fit.p - _first_searched(fit)
    if not 1 <= columns <= MOST_COLUMNS:
        raise RegkitError(
            f"Best subsets searches 1 column up to the limit of {MOST_COLUMNS}, and this model has "
            f"{columns}. For more, use rk.step, then search among its survivors."
        )
    if fit.method or not columns_are_fixed(fit):
        raise RegkitError(
            "This search needs each term's columns to stay the same in every subset, which φ or a "
            "random intercept prevents, as does a factor without the intercept or its main "
            "effects. Use rk.step."
        )


def _first_searched(fit: Fit) -> int:
    """The intercept, if there is one, is column 0 and stays in every subset."""
    return 1 if fit.design.formula.intercept else 0


def _rules(fit: Fit) -> tuple[np.ndarray, np.ndarray]:
    """The set of columns that each column needs, and whether whole terms can make each size."""
    terms = fit.design.formula.terms
    widths = [span.stop - span.start for span in fit.design.slices.values()]
    owners = np.repeat(np.arange(len(terms)), widths)  # the term of each column
    needs = np.zeros(len(owners), dtype=np.int64)
    for i, whole in enumerate(terms):
        for column, owner in enumerate(owners):
            if set(terms[owner]) <= set(whole):
                needs[owners == i] |= 1 << column
    sizes = {0}
    for width in widths:
        sizes |= {size + width for size in sizes}
    return needs, np.isin(np.arange(len(owners) + 1), list(sizes))


def _search(fit: Fit) -> dict[int, list[int]]:
    """For each size, the columns of X that have the least RSS."""
    first = _first_searched(fit)
    # Rescale so that (XᵀX)⁻¹ has ones on its diagonal and the full RSS is 1, whatever the units.
    root = fit.working.R_inverse[first:, first:]
    scale = np.linalg.norm(root, axis=1)
    root = root / scale[:, None]
    if np.linalg.cond(root) > WORST_CONDITION:
        raise RegkitError(
            "The columns are too nearly collinear for an exact search. Centre a variable before "
            "taking its powers, drop a near-duplicate, or use rk.step."
        )
    coef = fit.coef.to_numpy()[first:] / scale / np.sqrt(fit.rss)
    best = {}
    for size, bits in Search(*_rules(fit)).run(root @ root.T, coef, 1.0).items():
        chosen = [first + j for j in range(len(coef)) if bits & (1 << j)]
        best[size] = [*range(first), *chosen]
    return best


def _measures(fit: Fit, smaller: WorkingProblem, sets: list[np.ndarray] | None) -> dict[str, float]:
    """The criteria of a sub-model."""
    rss = smaller.rss
    size = smaller.Q.shape[1]
    press = float(np.sum(smaller.deleted_residuals**2))
    misfit = fit.n * np.log(rss / fit.rss)
    fewer = fit.p - size
    measures = {
        "rss": rss,
        "adj_r2": round(1 - (1 - fit.adj_r2) * rss / (fit.n - size) / fit.mean_square, 12),
        "aic": fit.aic + misfit - 2 * fewer,
        "bic": fit.bic + misfit - np.log(fit.n) * fewer,
        "press": np.inf if np.isnan(press) else press,
    }
    if sets is not None:
        measures["cv"] = held_out_error(smaller, sets)
    return measures
