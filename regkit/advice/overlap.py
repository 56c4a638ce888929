"""Do the predictors overlap so much that their separate effects cannot be told?"""

from typing import NamedTuple

import numpy as np

from regkit.diagnostics.influence import inflation
from regkit.formula.parsing import term_columns, term_label
from regkit.models.fit import Fit

LARGE_VIF = 10  # the usual rule of thumb: a standard error over three times what it need be
PRECISE = 5  # standard errors from 0, at which a coefficient is well known in spite of the overlap


class Overlap(NamedTuple):
    factors: dict[str, float]  # the large VIFs, largest first
    matters: bool


def overlap_in(fit: Fit) -> Overlap | None:
    design = fit.design
    families = _families(fit)
    if len(families) < 2 or not design.formula.intercept:
        return None
    t = abs(fit.coef / fit.se).to_numpy()
    factors, matters = {}, False
    for labels in families:
        places = np.r_[tuple(design.slices[label] for label in labels)]
        factor = round(inflation(fit, places) ** (1 / len(places)), 6)
        if factor > LARGE_VIF:
            factors[labels[0]] = factor
            matters = matters or t[places].max() < PRECISE
    ranked = dict(sorted(factors.items(), key=lambda item: -item[1]))
    return Overlap(ranked, matters) if factors else None


def _families(fit: Fit) -> list[list[str]]:
    """Terms built from the same columns, such as x and its square, overlap harmlessly."""
    families: list[tuple[set[str], list[str]]] = []
    for term in fit.design.formula.terms:
        columns = term_columns(term)
        labels = [term_label(term)]
        for kin in [family for family in families if family[0] & columns]:
            families.remove(kin)
            columns |= kin[0]
            labels = kin[1] + labels
        families.append((columns, labels))
    return [labels for _, labels in families]
