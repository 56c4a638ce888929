"""The top of a GLM's likelihood, by Newton's method: each step is a weighted least squares fit."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from regkit.errors import RegkitError, listing, name_rows
from regkit.formula.design import Design
from regkit.formula.parsing import term_label
from regkit.models.families import Family
from regkit.models.solve import solve
from regkit.models.whiten import Weights
from regkit.progress import progress

MOST_ROUNDS = 100
MOST_HALVINGS = 60
SETTLED = 1e-9  # a change in the linear predictor
WORST_CONDITION = 1e8  # past this the normal equations keep under half of a float's digits
CERTAIN = 1e-6  # a fitted mean this near to the edge, as a share of the mean response


def climb(
    design: Design, family: Family, m: np.ndarray, spare_rows: int
) -> tuple[np.ndarray, np.ndarray]:
    """The coefficients at the maximum, and the linear predictor η. `m` holds the rows' weights."""
    X = design.X
    y = design.y
    # Start from a line through y itself, carried to the scale of η along the link's tangent.
    eta = family.start(y, m)
    variance = family.variance(eta)
    z = eta + (y - family.mean(eta)) / variance
    first = solve(replace(design, y=z), Weights(m * variance), spare_rows)
    coef = first.coef
    eta = X @ coef + design.offset
    # In the columns XR⁻¹ the weighted normal equations are well conditioned, and they are quick.
    R_inverse = first.R_inverse
    basis = X @ R_inverse
    with np.errstate(all="ignore"), suppress(np.linalg.LinAlgError):
        height = m @ family.kernel(y, eta)
        for _ in progress(range(MOST_ROUNDS), "Reweighting"):
            weighted = basis * np.sqrt(m * family.variance(eta))[:, None]
            information = weighted.T @ weighted
            if not np.isfinite(information).all():
                break
            if np.linalg.cond(information) > WORST_CONDITION:  # the weights have moved far
                R_inverse = R_inverse @ np.linalg.inv(np.linalg.qr(weighted, mode="r"))
                basis = X @ R_inverse
                continue
            step = np.linalg.solve(information, basis.T @ (m * (y - family.mean(eta))))
            move = basis @ step
            if np.all(abs(move) < SETTLED * (1 + abs(eta))):
                return coef + R_inverse @ step, eta + move
            before = height
            rounding = 1e-13 * (abs(before) + m.sum())
            for _ in range(MOST_HALVINGS):
                height = m @ family.kernel(y, eta + move)
                if height >= before - rounding:
                    break
                step = step / 2  # it overshot
                move = move / 2
            coef = coef + R_inverse @ step
            eta = eta + move
            # Near a true maximum the steps die away. Long steps that gain nothing are suspect.
            if height - before < 1e3 * rounding and abs(move).max() > 0.5:
                _refuse_separation(design, family, eta, R_inverse @ step)
    remedy = "Look for a level with very few rows, or for a predictor with a few huge values"
    if design.formula.offsets:
        remedy = f"Check that the offset is on the {family.link} scale. {remedy}"
    raise RegkitError(f"The fit did not converge. {remedy}, whose log may suit better.")


def _refuse_separation(design: Design, family: Family, eta: np.ndarray, step: np.ndarray) -> None:
    """There is no maximum if only the rows that are predicted perfectly bear on some coefficient.

    A row with a huge x may be predicted perfectly too, but then the others still fix the line.
    """
    y = design.y
    certain = family.at_edge(y) & (abs(y - family.mean(eta)) < CERTAIN * y.mean())
    others = design.X[~certain]
    if len(others) >= len(step):
        sizes = np.linalg.norm(others, axis=0)
        if sizes.all() and np.linalg.matrix_rank(others / sizes) == len(step):
            return
    drift = abs(step) * np.ptp(design.X, axis=0)
    terms = [term for term, span in design.slices.items() if drift[span].max() > 0.05 * drift.max()]
    rows = design.index[abs(design.X @ step) > 0.1]
    raise RegkitError(
        f"There is separation: {listing(terms)} can predict {design.formula.response.label} "
        f"perfectly in {name_rows(rows)}. The fitted mean there runs to "
        f"{family.edge}, and a coefficient to infinity. {_separation_remedy(design, terms)}"
    )


def _separation_remedy(design: Design, labels: list[str]) -> str:
    """A number has no levels to merge, and merging a factor's only two would leave nothing."""
    terms = [term for term in design.formula.terms if term_label(term) in labels]
    mergeable = [
        variable.label
        for variable, levels in design.levels.items()
        if len(levels) > 2 and any(variable in term for term in terms)
    ]
    remedy = "Leave the term out" if len(labels) == 1 else "Leave one of these terms out"
    if mergeable:
        return f"{remedy}, or merge the level of {listing(mergeable)} in those rows with another."
    return f"{remedy}, or collect more rows like those."
