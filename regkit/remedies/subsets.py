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

MOST_COLUMNS = 40


@dataclass(frozen=True, eq=False, repr=False)
class Subsets(Shown):
    """`table` has a row for each size: the number of columns besides the intercept."""

    table: Table
    best: Fit
    criterion: str

    def _blocks(self) -> Sequence[Block]:
        return [self.table, f"Best by {self.criterion.upper()}: {self.best.formula}"]


def best_subsets(
    fit: Fit, criterion: str = "aic", d: int | None = None, repeats: int = 10, seed: int | None = 0
) -> Subsets:
    """Find the subset of the fit's terms with the least RSS at each size, exactly.

    Those winners are then compared by "aic", "bic", "press" or "cv" (delete-d, on the same
    splits for all). A term's columns stay together, and an interaction keeps its main effects.
    """
    _require_searchable(fit, criterion)
    design, first = fit.design, int(fit.design.formula.intercept)
    sets = held_out_sets(fit.n, "delete-d", 0, d, repeats, seed) if criterion == "cv" else None
    rows, choices = {}, {}
    for size, bits in _search(fit).items():
        if size or first:
            columns = [j for j in range(fit.p) if j < first or bits >> (j - first) & 1]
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
    columns = fit.p - fit.design.formula.intercept
    if not 1 <= columns <= MOST_COLUMNS:
        raise RegkitError(
            f"Best subsets searches 1 column up to the limit of {MOST_COLUMNS}, and this model has "
            f"{columns}. For more, use rk.step, then search among its survivors."
        )
    if fit.method or not columns_are_fixed(fit):
        raise RegkitError(
            "This search needs each term's columns to stay the same in every subset, which φ, or a "
            "factor without the intercept or its main effects, prevents. Use rk.step."
        )


def _search(fit: Fit) -> dict[int, int]:
    first, terms = int(fit.design.formula.intercept), fit.design.formula.terms
    spans = list(fit.design.slices.values())
    bits = [(1 << s.stop - first) - (1 << s.start - first) for s in spans]
    needs = [
        sum(b for b, part in zip(bits, terms, strict=True) if set(part) <= set(t)) for t in terms
    ]
    widths = [s.stop - s.start for s in spans]
    possible = np.arange(sum(widths) + 1) == 0
    for width in widths:
        possible[width:] |= possible[:-width].copy()

    root = fit.working.R_inverse[first:, first:]
    scale = np.linalg.norm(root, axis=1)
    root = root / scale[:, None]
    if np.linalg.cond(root) > 1e6:
        raise RegkitError(
            "The columns are too nearly collinear for an exact search. Centre a variable before "
            "taking its powers, drop a near-duplicate, or use rk.step."
        )
    coef = fit.coef.to_numpy()[first:] / scale / np.sqrt(fit.rss)
    return Search(np.repeat(needs, widths), possible).run(root @ root.T, coef, 1.0)


def _measures(fit: Fit, smaller: WorkingProblem, sets: list[np.ndarray] | None) -> dict[str, float]:
    """The criteria of a sub-model."""
    rss = smaller.rss
    size = smaller.Q.shape[1]
    press = float(np.sum(smaller.deleted_residuals**2))
    misfit, fewer = fit.n * np.log(rss / fit.rss), fit.p - size
    measures = {
        "rss": rss,
        "adj_r2": round(1 - (1 - fit.adj_r2) * rss / (fit.n - size) / fit.mean_square, 12),
        "aic": fit.aic + misfit - 2 * fewer,
        "bic": fit.bic + misfit - np.log(fit.n) * fewer,
        "press": np.inf if np.isnan(press) else press,
    }
    return measures if sets is None else measures | {"cv": held_out_error(smaller, sets)}
