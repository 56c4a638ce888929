"""Choose weights by watching the residuals even out."""

import numpy as np

from regkit import plot
from regkit.diagnostics.values import values_of
from regkit.diagnostics.variance import spread_ratio
from regkit.errors import RegkitError
from regkit.explore.frame import Explorer, slider
from regkit.formula.tokens import quote
from regkit.models.fit import Fit, require_fit
from regkit.models.least_squares import fit_weighted
from regkit.plot.fit_plots import choose_predictor


def weights(fit: Fit, x: str | None = None) -> Explorer:
    """Refit with weights 1/x^k, for k on a slider. x is the first numeric predictor by default."""
    require_fit(fit)
    if fit.correlated:
        raise RegkitError("Weights would replace this fit's correlations. Give a fit from rk.lm.")
    x = choose_predictor(fit, x)
    values = values_of(fit, x).to_numpy()
    if values.min() <= 0:
        raise RegkitError(f"Weights 1/{x}^k need {x} > 0. Choose another predictor with x=.")
    unweighted = fit_weighted(fit.design).rstudent.to_numpy()

    def draw(axes: list, k: float) -> str:
        weighted = fit_weighted(fit.design, values**-k, f"1/{quote(x)}^{k:g}")
        plot.fitted(weighted, x, "prediction", ax=axes[0])
        plot.residuals(weighted, x, smooth=False, names=0, ax=axes[1])
        y, t = fit.design.y, weighted.rstudent.to_numpy()
        axes[0].set_ylim(y.min() - 0.35 * np.ptp(y), y.max() + 0.5 * np.ptp(y))
        axes[1].set_ylim(np.array([-1.1, 1.1]) * max(3, np.nanmax(abs(t))))
        ratio = spread_ratio(t, values)
        if ratio > 1.25:
            verdict = f"The fan {'still ' * (k > 0)}opens to the right."
        elif ratio < 0.8 and spread_ratio(unweighted, values) < 0.8:
            verdict = "The fan opens to the left even without weights, so no such k will help."
        elif ratio < 0.8:
            verdict = "The fan now opens to the left: these weights overdo it."
        else:
            verdict = "The two halves look much alike."
        return (
            f"With weights 1/{x}^{k:g}, residuals in the upper half of {x} are {ratio:.2f} times "
            f"the size of those in the lower half. {verdict}"
        )

    about = "The fitted curve with its prediction band, beside the studentised residuals."
    return Explorer(draw, about, k=slider(f"k in 1/{x}^k", 0.0, 4.0, 0.0, step=0.1))
