"""Turn up ridge's penalty: what it does to the slopes, and to the error on unseen rows."""

import numpy as np
import pandas as pd
from matplotlib.ticker import NullLocator

from regkit.display import number
from regkit.errors import RegkitError
from regkit.explore.frame import Explorer, menu, stops
from regkit.models.fit import Fit, require_any_fit
from regkit.models.ridge import RidgeFit, Shrinkage, fit_ridge
from regkit.plot import marks
from regkit.plot.theme import BLUE, GREY, ORANGE
from regkit.progress import progress
from regkit.remedies.validation import prediction_error

REACH = 30  # this far beyond the directions' strengths, a penalty keeps nearly all or nearly none
MOST_DECADES = 10  # over a wider range than this, the slider stops at powers of ten alone
MOST_CURVES = 30  # more grey curves than this cannot be told apart, and slow the redraw
AS_GOOD = 1.01  # an error within this factor of another is not noticeably worse
NO_ROOM = 1e-9  # a leverage this close to 1 means that the other rows cannot predict the row


def _require_plain_rows(fit: Fit) -> None:
    require_any_fit(fit)
    if isinstance(fit, RidgeFit):
        return
    if fit.not_least_squares or fit.correlated or np.ptp(fit.working.root_weights) > 0:
        raise RegkitError(
            "Ridge is least squares on independent rows of equal weight, and this fit is not. "
            "Give a fit from rk.ridge, or from rk.lm with no weights."
        )


def _round_penalties(shrinkage: Shrinkage) -> list[float]:
    """Stops such as 0.01, 0.03, 0.1, from almost least squares to almost the mean alone."""
    lowest = int(np.floor(np.log10(shrinkage.d[-1] ** 2 / REACH)))
    highest = int(np.ceil(np.log10(shrinkage.d[0] ** 2 * REACH)))
    digits = [1, 3] if highest - lowest <= MOST_DECADES else [1]
    return [float(f"{digit}e{power}") for power in range(lowest, highest) for digit in digits]


def _left_out_error(shrinkage: Shrinkage, penalty: float) -> float:
    """Leaving out a row turns its residual into e/(1 - h), if the columns keep their scaling."""
    kept = shrinkage.kept(penalty)
    residuals = shrinkage.outside + shrinkage.U @ ((1 - kept) * shrinkage.effects)
    room = 1 - 1 / len(residuals) - shrinkage.U**2 @ kept
    if penalty == 0 and room.min() < NO_ROOM:
        return np.nan
    return float(np.sqrt(np.mean((residuals / room) ** 2)))


def _suits_least_squares(fit: Fit) -> bool:
    """Ridge also takes columns that repeat each other exactly, and more columns than rows."""
    try:
        fit_ridge(fit.design, 0)
    except RegkitError:
        return False
    return True


def _errors(
    fit: Fit, shrinkage: Shrinkage, penalties: list[float], new: pd.DataFrame | None
) -> pd.Series:
    """The root mean squared error at each penalty. At 0 it is NaN if least squares has none."""
    errors = {}
    for penalty in progress([0.0, *penalties], "Trying penalties"):
        if penalty == 0 and not _suits_least_squares(fit):
            errors[penalty] = np.nan
        elif new is None:
            errors[penalty] = _left_out_error(shrinkage, penalty)
        else:
            errors[penalty] = prediction_error(fit_ridge(fit.design, penalty), new).rmse
    return pd.Series(errors)


def _advice(errors: pd.Series, penalty: float) -> str:
    best = errors.idxmin()
    if errors.loc[penalty] <= errors.min() * AS_GOOD:
        return "No other penalty does noticeably better."
    if best == 0:
        return "No penalty here beats least squares."
    return f"The least error is {number(errors.min(), 3)}, at a penalty of {best:g}."


def penalty(fit: Fit, new: pd.DataFrame | None = None) -> Explorer:
    """Shrink a model's slopes by ridge regression, and watch its error on unseen rows.

    The left panel is the ridge trace: each column's slope, per standard deviation, at every
    penalty. The right is the root mean squared error of prediction. Its lowest point flatters
    ridge, because the same rows both choose that penalty and judge it.

    Parameters
    ----------
    fit : Fit
        A fit with an intercept, from `rk.ridge` or from `rk.lm` with no weights.
    new : DataFrame
        Rows to predict, with the response. By default each of the fit's own rows is left out in
        turn, and predicted from the rest.

    Controls
    --------
    penalty
        A stop such as 0.01, 0.03 or 0.1. They run from almost least squares to almost no slopes.
    column
        The column whose slope is picked out. It starts at the one with the largest VIF.

    Returns
    -------
    Explorer
        A live figure. Its `sentence` reads the picture, and `set` moves the controls from code.

    Examples
    --------
    >>> fit = rk.lm("Employed ~ .", rk.load("longley"))
    >>> explorer = rk.explore.penalty(fit).set(penalty=0.003)
    >>> print(explorer.sentence.split(". ")[-1])
    No other penalty does noticeably better.

    Lesson
    ------
    23-collinearity-and-ridge
    """
    _require_plain_rows(fit)
    shrinkage = Shrinkage(fit.design)
    penalties = _round_penalties(shrinkage)
    errors = _errors(fit, shrinkage, penalties, new)
    least_squares = errors.loc[0.0]
    names = list(fit.design.names[1:])
    grid = np.geomspace(penalties[0], penalties[-1], 100)
    trace = np.array([shrinkage.slopes(value) for value in grid])
    largest = marks.largest(np.abs(trace).max(axis=0), MOST_CURVES)
    variances = np.sum((shrinkage.V / shrinkage.d) ** 2, axis=1)
    rows = "left-out rows" if new is None else "the new rows"

    def draw(axes: list, penalty: float, column: str) -> str:
        position = names.index(column)
        slope = shrinkage.slopes(penalty)[position]
        error = errors.loc[penalty]
        left, right = axes
        marks.zero_line(left)
        left.plot(grid, trace[:, largest], color=GREY, linewidth=0.9)
        left.plot(grid, trace[:, position], color=ORANGE, linewidth=2.5)
        left.plot(penalty, slope, "D", color=ORANGE, markersize=8)
        marks.titles(left, "penalty", "slope per standard deviation", f"thick: {column}")
        right.plot(penalties, errors.loc[penalties], color=BLUE)
        right.plot(penalty, error, "D", color=ORANGE, markersize=8)
        heading = None
        against = ""
        if np.isfinite(least_squares):
            right.axhline(least_squares, color=GREY, linestyle="--", linewidth=1)
            heading = "dashed: least squares"
            against = f", against {number(least_squares, 3)} for least squares"
        marks.titles(right, "penalty", f"error on {rows}", heading)
        for ax in axes:
            ax.set_xscale("log")
            ax.xaxis.set_minor_locator(NullLocator())
            ticks = [value for value in penalties if np.log10(value).round(6) % 1 == 0]
            ticks = ticks[:: len(ticks) // 5 + 1]
            ax.set_xticks(ticks, [f"{value:g}" for value in ticks])
        return (
            f"A penalty of {penalty:g} leaves {1 + shrinkage.kept(penalty).sum():.1f} effective "
            f"coefficients of {fit.p}. The slope of {column} is {number(slope, 3)} per standard "
            f"deviation. The root mean squared error on {rows} is {number(error, 3)}{against}. "
            f"{_advice(errors, penalty)}"
        )

    return Explorer(
        draw,
        "The ridge trace, beside the error of prediction at each penalty.",
        penalty=stops("penalty", [(f"{value:g}", value) for value in penalties], penalties[0]),
        column=menu("column", names, names[int(variances.argmax())]),
    )
