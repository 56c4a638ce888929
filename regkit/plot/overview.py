"""The four plots to look at first."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from regkit.errors import RegkitError
from regkit.models.fit import Fit
from regkit.plot import marks
from regkit.plot.distribution_plots import qq
from regkit.plot.figures import closing_on_error
from regkit.plot.model_plots import influence as influence_plot
from regkit.plot.picture import Picture
from regkit.plot.residual_plots import residuals, sequence
from regkit.plot.spread_plots import spread
from regkit.plot.theme import INK, ORANGE, canvas, panels

QUESTIONS = (
    "Does it bend?",
    "Does the spread change?",
    "Is the shape normal?",
    "Do neighbours go together?",
)
MOST_FOR_ENVELOPE = 50_000  # rows; past this the band is slow to simulate, and very thin
MOST_MARKED = 500
MOST_NAMED = 5


@closing_on_error()
def overview(
    fit: Fit,
    time: str | None = None,
    influence: bool = False,
    names: int = 1,
    axes: list[Axes] | None = None,
) -> Picture:
    """The four residual plots to look at first. `rk.plot(fit)` is short for this.

    Each is headed by the question that it answers. They are `rk.plot.residuals`, `rk.plot.spread`,
    `rk.plot.qq` and `rk.plot.sequence`, whose help says how to read them.

    Parameters
    ----------
    fit : Fit
        The model to check.
    time : str or False
        What orders the last panel, as in `rk.plot.sequence`.
    influence : bool
        Make the last panel `rk.plot.influence`. That is more use when the rows have no order.
    names : int
        How many of the rows with the largest residuals to name.
    axes : list
        Four panels to draw on, from `rk.plot.panels(4)`. By default, a new figure.

    Returns
    -------
    Picture
        The figure. `rk.plot.Picture?` says how to caption and save it.

    Examples
    --------
    >>> picture = rk.plot.overview(rk.lm("dist ~ speed", rk.load("cars")), influence=True)
    >>> for ax in picture.axes:
    ...     print(ax.get_title("left"))
    Does it bend?
    Does the spread change?
    Is the shape normal?
    Does a row pull the fit?

    Lesson
    ------
    02-reading-residual-plots
    """
    if axes is None:
        _, axes = panels(4)
    axes = list(np.ravel(np.array(axes, dtype=object)))  # plt.subplots(2, 2) gives a grid
    if len(axes) != 4:
        raise RegkitError("axes takes four panels, as from figure, axes = rk.plot.panels(4).")
    residuals(fit, names=names, ax=axes[0])
    spread(fit, ax=axes[1])
    if fit.df_resid >= 3 and not np.isinf(fit.rstudent).any():
        qq(fit, simulations=200 if fit.n <= MOST_FOR_ENVELOPE else 0, ax=axes[2])
    else:
        marks.footnote(axes[2], "Too little is left over for a Q-Q plot")
    if influence:
        influence_plot(fit, names=names, ax=axes[3])
    else:
        sequence(fit, time, ax=axes[3])
    last = "Does a row pull the fit?" if influence else QUESTIONS[3]
    for ax, title in zip(axes, [*QUESTIONS[:3], last], strict=True):
        marks.titles(ax, title=title)
    return canvas(axes[0])[0]


def mark_rows(fit: Fit, rows: Sequence[int], by_fitted: Axes, by_leverage: Axes | None) -> None:
    """Put diamonds on some rows, given by position, in an overview's first and last panels."""
    t = fit.rstudent.to_numpy()
    places = [(by_fitted, fit.fitted.to_numpy(), t)]
    if by_leverage:
        deletion = fit.working.deletion
        places.append(
            (by_leverage, deletion.leverage, deletion.studentised if fit.correlated else t)
        )
    for ax, x, y in places:
        y = np.where(np.isfinite(y), y, np.nan)
        shown = [row for row in rows[:MOST_MARKED] if np.isfinite(y[row])]
        ax.scatter(x[shown], y[shown], 40, marker="D", color=ORANGE, edgecolors=INK, zorder=3)
        marks.name_points(ax, x, y, fit.rows.names, shown[:MOST_NAMED], gap=7)
