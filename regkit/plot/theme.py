"""One look for every figure.

Figures are small in inches and rich in pixels. That makes matplotlib's default type large enough
for a lecture hall, without touching the user's own matplotlib settings.
"""

from math import ceil
from numbers import Real
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, ScalarFormatter

from regkit.errors import RegkitError, require_count
from regkit.plot.figures import borrow, closing_on_error, new_picture, waiting_axes
from regkit.plot.picture import Picture

# From Okabe and Ito's palette, which stays distinct under the common kinds of colour blindness.
BLUE = "#0072B2"
ORANGE = "#D55E00"
GREEN = "#009E73"
PURPLE = "#B5599A"
SKY = "#56B4E9"
GREY = "#7A7A7A"
INK = "#222222"
COLOURS = [BLUE, ORANGE, GREEN, PURPLE, INK, SKY]
DASHES = ["-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)), (0, (8, 3))]
MARKERS = "os^Dvx"
MOST_IN_A_FIGURE = 1_000  # panels; far more than can be read


@closing_on_error()
def panels(
    count: int = 1, columns: int | None = None, height: float | None = None, **options: Any
) -> tuple[Picture, Any]:
    """Start a figure of your own, with one or more empty panels in the course's look.

    Draw on a panel with `rk.plot.points`, with matplotlib, or by giving it to a plot as `ax=`. The
    colours `rk.plot.BLUE`, `ORANGE`, `GREEN`, `PURPLE` and `GREY` suit colour-blind readers.

    Parameters
    ----------
    count : int
        The number of panels.
    columns : int
        How many go side by side. By default up to three, and four panels make a square.
    height : float
        The height of the whole figure, in inches.
    **options
        Passed to matplotlib's `subplots`, such as sharey=True.

    Returns
    -------
    figure, axes
        The Picture, and its one panel or a list of its panels.

    Examples
    --------
    >>> cars = rk.load("cars")
    >>> figure, (left, right) = rk.plot.panels(2)
    >>> picture = rk.plot.scatter("dist ~ speed", cars, ax=left)
    >>> picture = rk.plot.scatter("sqrt(dist) ~ speed", cars, ax=right)
    >>> picture is figure
    True

    Lesson
    ------
    01-least-squares
    """
    require_count("count", count, 1, MOST_IN_A_FIGURE)
    if columns is None:
        columns = 2 if count == 4 else min(count, 3)
    require_count("columns", columns, 1, MOST_IN_A_FIGURE)
    rows = ceil(count / columns)
    if height is None:
        height = 3.3 if rows == 1 else 2.15 * rows
    if not isinstance(height, Real) or not 0 < float(height) < np.inf:
        raise RegkitError(f"height is {height!r}. Give the figure's height in inches, such as 3.")
    width = 6.0 if count == 1 else 7.8
    figure = new_picture(width, height)
    figure.set_layout_engine("constrained", wspace=0.04)
    axes = list(figure.subplots(rows, columns, squeeze=False, **options).flat)
    for ax in axes[count:]:
        ax.remove()
    for ax in axes[:count]:
        style(ax)
    return figure, axes[0] if count == 1 else axes[:count]


def plain(text: object) -> str:
    """Keep a user's text as text: matplotlib would read a pair of dollar signs as mathematics."""
    return str(text).replace("$", r"\$")


def grid_of(ax: Axes) -> tuple[int, int]:
    """How many rows and columns of panels there are in the figure that holds this one."""
    spec = ax.get_subplotspec()
    return spec.get_geometry()[:2] if spec else (1, 1)


class RoomyTicks(MaxNLocator):
    """As many round ticks as fit, allowing for the width of long numbers."""

    def __init__(self) -> None:
        super().__init__(steps=[1, 2, 5, 10])

    def tick_values(self, vmin: float, vmax: float) -> Any:
        axis: Any = self.axis
        width, height = axis.axes.bbox.size / axis.axes.figure.dpi
        size = max(abs(vmin), abs(vmax), 1)
        span = max(abs(vmax - vmin), 1e-6)
        digits = min(np.log10(size) + 1, 6)  # past six, matplotlib takes out a power of ten
        if span < 5:  # the ticks need a point and decimals too
            digits += 2.5 - np.log10(span)
        # In inches: a digit is 0.09 wide, a gap 0.17, and a line with its gap 0.27 high.
        room = width / (0.09 * digits + 0.17) if axis.axis_name == "x" else height / 0.27
        self.set_params(nbins=int(np.clip(room, 2, 7)))
        return super().tick_values(vmin, vmax)


def plain_ticks(axis: Any) -> None:
    axis.set_major_locator(RoomyTicks())
    axis.set_major_formatter(ScalarFormatter())
    axis.isDefault_majloc = axis.isDefault_majfmt = True  # so that dates bring their own


def style(ax: Axes) -> None:
    ax.set_prop_cycle(color=COLOURS)
    ax.spines[["top", "right"]].set_visible(False)
    ax.spines[["left", "bottom"]].set_color(GREY)
    ax.tick_params(color=GREY, labelcolor=INK)
    ax.yaxis.offsetText.set(ha="right", x=-0.02)  # a 1e7 would run into the heading
    plain_ticks(ax.xaxis)
    plain_ticks(ax.yaxis)


def canvas(ax: Axes | None) -> tuple[Any, Axes]:
    """The figure and axes to draw a single panel on: the caller's, or new ones."""
    if ax is None:
        ax = waiting_axes()
    if ax is None:
        return panels()
    require_panel(ax)
    return borrow(ax.figure.figure), ax  # the whole figure, even for a panel of a subfigure


def require_panel(ax: object) -> None:
    if not isinstance(ax, Axes):
        raise RegkitError(
            f"ax takes one panel, and was given a {type(ax).__name__}. After "
            "figure, axes = rk.plot.panels(2), give ax=axes[0] or ax=axes[1]."
        )
