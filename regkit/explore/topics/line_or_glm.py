"""Fit a straight line and a generalised linear model to the same counts or outcomes."""

from dataclasses import replace

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import NullLocator
from scipy.special import chdtrc

from regkit.diagnostics.values import values_of
from regkit.display import number
from regkit.errors import RegkitError
from regkit.explore.frame import Explorer, menu, stops
from regkit.models.fit import Fit
from regkit.models.glm_fit import GLMFit
from regkit.models.least_squares import fit_weighted
from regkit.plot import marks
from regkit.plot.fit_plots import choose_predictor, typical_rows
from regkit.plot.theme import GREY, ORANGE
from regkit.seeds import generator

SAMPLES = [("real", 0), ("simulated 1", 1), ("simulated 2", 2), ("simulated 3", 3)]
MOST_TRIES = 50  # at simulating a sample that has no separation
LEAST_EXCESS = 1.5  # a smaller dispersion widens the standard errors by less than a quarter


def line_or_glm(fit: Fit, x: str | None = None) -> Explorer:
    """Set a GLM beside the straight line that least squares fits to the same rows.

    The line can leave the range of possible means, and it expects one spread everywhere. Responses
    simulated from the GLM show what each kind of residual looks like when that model is right.

    Parameters
    ----------
    fit : Fit
        From `rk.glm`, with the family "poisson" or "binomial" and no offset.
    x : str
        The numeric predictor to draw along, by name. The default is the first. The others are held
        at typical values.

    Controls
    --------
    model
        "line" or "GLM": whose curve is solid, and whose residuals are shown.
    residuals
        "raw", "Pearson" (divided by the model's standard deviation) or "quantile".
    sample
        0 for the real responses, or 1 to 3 for responses simulated from the GLM.

    Returns
    -------
    Explorer
        A live figure. Its `sentence` reads the picture, and `set` moves the controls from code.

    Examples
    --------
    >>> fit = rk.glm("Species ~ log(Area)", rk.load("gala"), "poisson")
    >>> print(rk.explore.line_or_glm(fit).sentence.split(". ")[0])
    The line gives 5 of the 30 rows an impossible mean, below 0

    Lesson
    ------
    21-counts-and-yes-no
    """
    real = _suitable(fit)
    along = choose_predictor(real, x)
    values = values_of(real, along).to_numpy()
    on_log_axis = any(f"{log}({along})" in real.terms for log in ("log", "log2", "log10"))
    spacing = np.geomspace if on_log_axis else np.linspace
    grid = spacing(values.min(), values.max(), 120)
    rows = typical_rows(real, along, grid)

    def draw(axes: list, model: str, residuals: str, sample: int) -> str:
        glm = _simulated(real, sample) if sample else real
        line = fit_weighted(glm.design, glm.prior_weights)
        line.require_noise()
        curves = {
            "line": line.predict(rows)["fit"].to_numpy(),
            "GLM": glm.predict(rows, original_scale=True)["fit"].to_numpy(),
        }
        shown = _residuals(line if model == "line" else glm, residuals)
        _draw_curves(axes[0], glm, values, grid, curves, model)
        marks.zero_line(axes[1])
        marks.points(axes[1], values, shown)
        axes[1].set_ylim(np.array([-1.1, 1.1]) * max(abs(shown).max(), _least_reach(residuals)))
        marks.titles(axes[1], y=f"{residuals} residual", title=f"Residuals of the {model}")
        for ax in axes:
            if on_log_axis:
                ax.set_xscale("log")
                ax.xaxis.set_minor_locator(NullLocator())
                ax.xaxis.set_major_formatter("{x:g}")
            marks.x_title(ax, real.design.table, along)
        if model == "line":
            return _read_line(line, glm, residuals)
        return _read_glm(glm, residuals, shown)

    return Explorer(
        draw,
        "The responses with a straight line and a GLM's curve, beside the residuals of one.",
        model=menu("model", ["line", "GLM"]),
        residuals=menu("residuals", ["raw", "Pearson", "quantile"]),
        sample=stops("responses", SAMPLES, 0),
    )


def _suitable(fit: Fit) -> GLMFit:
    if not isinstance(fit, GLMFit):
        raise RegkitError(
            'This needs a fit from rk.glm, such as rk.glm("y ~ x", data, "poisson"). '
            "It fits the straight line itself."
        )
    if fit.is_quasi:
        raise RegkitError(
            f"{fit.family} has no distribution to simulate from. Give the fit with the family "
            f'"{fit.family.removeprefix("quasi")}", which has the same curve.'
        )
    if fit.design.formula.offsets:
        raise RegkitError(
            "An offset belongs on the scale of the link, which a straight line lacks. Make it an "
            "ordinary term here: log(exposure) in place of offset(log(exposure))."
        )
    return fit


def _simulated(fit: GLMFit, seed: int) -> GLMFit:
    rng = generator(seed)
    for _ in range(MOST_TRIES):
        try:
            return fit.refit(replace(fit.design, y=fit.simulate(rng)))
        except RegkitError:
            continue
    raise RegkitError("Samples simulated from this model keep showing separation. Use fewer terms.")


def _residuals(fit: Fit, kind: str) -> pd.Series:
    if kind == "raw":
        return fit.residuals
    if not isinstance(fit, GLMFit):  # with normal errors, the other two kinds are the same
        return fit.whitened_residuals / fit.sigma
    return fit.whitened_residuals if kind == "Pearson" else fit.quantile_residuals(seed=0)


def _least_reach(kind: str) -> float:
    """Scaled residuals are always shown beside the range of a standard normal."""
    return 0 if kind == "raw" else 3


def _draw_curves(
    ax: Axes, glm: GLMFit, x: np.ndarray, grid: np.ndarray, curves: dict, chosen: str
) -> None:
    for edge in [0, 1] if glm.family == "binomial" else [0]:
        ax.axhline(edge, color=GREY, linewidth=0.9, zorder=0)
    marks.points(ax, x, glm.y)
    for name, curve in curves.items():
        if name == chosen:
            ax.plot(grid, curve, color=ORANGE, linewidth=2.2, label=name)
        else:
            ax.plot(grid, curve, color=GREY, linestyle="--", label=name)
    marks.legend(ax, "center right" if glm.family == "binomial" else "best")
    others = "Other predictors at typical values" if len(glm.design.formula.predictors) > 1 else ""
    marks.titles(ax, y=str(glm.y.name), title=others)


def _read_line(line: Fit, glm: GLMFit, kind: str) -> str:
    impossible = line.fitted < 0
    where = "below 0"
    if glm.family == "binomial":
        impossible |= line.fitted > 1
        where = "outside 0 to 1"
    means = f"The line gives all {line.n:,} rows a possible mean."
    if impossible.any():
        count = f"{impossible.sum():,} of the {line.n:,} rows"
        means = f"The line gives {count} an impossible mean, {where}."
    if kind == "raw":
        return f"{means} It expects a standard deviation of {line.sigma:.3g}{_for_whom(glm)}."
    return f"{means} It has only one σ, so scaling its residuals changes no pattern."


def _for_whom(glm: GLMFit) -> str:
    return " in every row" if glm.weights is None else " in a row of weight 1"


def _read_glm(glm: GLMFit, kind: str, shown: pd.Series) -> str:
    means = f"The GLM's means run from {number(glm.fitted.min(), 3)}"
    means += f" to {number(glm.fitted.max(), 3)}."
    yes_or_no = glm.family == "binomial" and glm.y.isin([0, 1]).all()
    if kind == "quantile":
        return (
            f"{means} {(abs(shown) > 2).sum():,} of its {glm.n:,} quantile residuals lie beyond "
            "±2, where a right model puts about 1 in 20."
        )
    if yes_or_no:
        return f"{means} Each yes lies above zero and each no below, however good the model is."
    if kind == "raw":
        return (
            f"{means} The variance follows the mean, so raw residuals need not form an even band."
        )
    pearson = float(shown @ shown)
    dispersion = pearson / glm.df_resid
    verdict = "There is no clear sign of overdispersion."
    if dispersion > LEAST_EXCESS and chdtrc(glm.df_resid, pearson) < 0.05:
        verdict = "The rows vary more than this family allows."
    return f"{means} Its Pearson residuals give a dispersion of {dispersion:.2f}. {verdict}"
