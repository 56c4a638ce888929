"""What only a GLM can get wrong: its family fixes the spread, and the rows may vary more."""

from typing import Any

import numpy as np
from scipy.special import chdtr, chdtrc

from regkit.advice.suspects.suspect import LEVEL
from regkit.advice.treatments.remedy import Remedy
from regkit.display import literal
from regkit.models.glm import glm

# Between these, a standard error is off by no more than about a seventh, or is on the safe side.
USUAL = (0.5, 1.3)


def dispersion_test(fit: Any, rss: float | None = None, spent: int = 0) -> tuple[float, float]:
    """Pearson's estimate and its p, or those for an RSS that some repair has left.

    A quasi family allows any dispersion, and one yes or no for each row can have only its own.
    """
    y = fit.design.y
    df = fit.df_resid - spent
    if fit.is_quasi or df < 1 or ("binomial" in fit.family and np.all((y == 0) | (y == 1))):
        return 1, 1
    rss = fit.working.rss if rss is None else rss
    # A squared residual has variance 2, and more where the count is small.
    stretch = np.mean(2 + np.minimum(fit.working.root_weights**-2, fit.n)) / 2
    tail = chdtrc if rss > df else chdtr
    return rss / df, float(tail(df / stretch, rss / stretch))


def is_amiss(dispersion: float, p: float) -> bool:
    return p < LEVEL and not USUAL[0] < dispersion < USUAL[1]


def is_overdispersed(fit: Any) -> bool:
    dispersion, p = dispersion_test(fit)
    return dispersion > 1 and is_amiss(dispersion, p)


def quasi_remedy(fit: Any) -> Remedy:
    family = f"quasi{fit.family}"
    weights = fit.weights if fit.weight_rule is None else fit.weight_rule
    option = f", weights={literal(weights) if isinstance(weights, str) else 'fit.weights'}"
    if fit.weights is None:
        weights, option = None, ""
    factor = np.sqrt(dispersion_test(fit)[0])
    return Remedy(
        f"Use {family}, which keeps the coefficients and multiplies their standard errors by "
        f"{factor:.2f}.",
        f'rk.glm(fit.formula, fit.data, "{family}"{option})',
        "21-counts-and-yes-no",
        lambda: glm(fit.formula, fit.data, family, weights),
    )
