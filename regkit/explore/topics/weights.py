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

FAN = 1.25  # the eye begins to see a fan when one half is this many times as wide as the other


def weights(fit: Fit, x: str | None = None) -> Explorer:
    """Refit with weights 1/x^k, for k on a slider, and watch the residuals even out.

    At a good k the studentised residuals are as wide on the left as on the right, and the
    prediction band widens as the data do.

    Parameters
    ----------
    fit : Fit
        From `rk.lm`. Any weights that it has are replaced.
    x : str
        The positive predictor that the variance grows with, by name. The default is the first
        numeric predictor.

    Controls
    --------
    k
        From 0, which weights all rows alike, to 4. At 2 the standard deviation is proportional to
        x.

    Returns
    -------
    Explorer
        A live figure. Its `sentence` reads the picture, and `set` moves the controls from code.

    Examples
    --------
    >>> explorer = rk.explore.weights(rk.lm("Y ~ X", rk.load("supervisor")))
    >>> for k in (0, 2):
    ...     print(explorer.set(k=k).sentence.split(". ")[-1])
    The fan opens to the right.
    The two halves look much alike.

    Lesson
    ------
    08-weighted-least-squares-supervisor
    """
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
        y = fit.design.y
        t = weighted.rstudent.to_numpy()
        axes[0].set_ylim(y.min() - 0.35 * np.ptp(y), y.max() + 0.5 * np.ptp(y))
        axes[1].set_ylim(np.array([-1.1, 1.1]) * max(3, np.nanmax(abs(t))))
        ratio = spread_ratio(t, values)
        if ratio > FAN:
            verdict = f"The fan {'still opens' if k > 0 else 'opens'} to the right."
        elif ratio < 1 / FAN and spread_ratio(unweighted, values) < 1 / FAN:
            verdict = "The fan opens to the left even without weights, so no such k will help."
        elif ratio < 1 / FAN:
            verdict = "The fan now opens to the left: these weights overdo it."
        else:
            verdict = "The two halves look much alike."
        return (
            f"With weights 1/{x}^{k:g}, residuals in the upper half of {x} are {ratio:.2f} times "
            f"the size of those in the lower half. {verdict}"
        )

    about = "The fitted curve with its prediction band, beside the studentised residuals."
    return Explorer(draw, about, k=slider(f"k in 1/{x}^k", 0.0, 4.0, 0.0, step=0.1))
