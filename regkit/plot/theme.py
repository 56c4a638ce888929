"""One look for every figure.

Figures are small in inches and rich in pixels. That makes matplotlib's default type large enough
for a lecture hall, without touching the user's own matplotlib settings.
"""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, ScalarFormatter

from regkit.errors import RegkitError
from regkit.plot.figures import borrow, closing_on_error, new_picture, waiting_axes
from regkit.plot.picture import Picture

# From Okabe and Ito's palette, which stays distinct under the common kinds of colour blindness.
BLUE, ORANGE, GREEN, PURPLE, SKY = "#0072B2", "#D55E00", "#009E73", "#B5599A", "#56B4E9"
GREY, INK = "#7A7A7A", "#222222"
COLOURS = [BLUE, ORANGE, GREEN, PURPLE, INK, SKY]
DASHES = ["-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)), (0, (8, 3))]
MARKERS = "os^Dvx"


@closing_on_error()
def panels(
    count: int = 1, columns: int | None = None, height: float | None = None, **options: Any
) -> tuple[Picture, Any]:
    """A themed figure and its axes: one Axes, or a list. Other options, like sharey, pass on."""
    columns = columns or (count if count <= 3 else 2 if count == 4 else 3)
    rows = -(-count // columns)
    size = (6.0 if count == 1 else 7.8), height or (3.3 if rows == 1 else 2.15 * rows)
    figure = new_picture(*size)
    figure.set_layout_engine("constrained", wspace=0.04)
    axes = list(figure.subplots(rows, columns, squeeze=False, **options).flat)
    for ax in axes[count:]:
        ax.remove()
    for ax in axes[:count]:
        style(ax)
    return figure, axes[0] if count == 1 else axes[:count]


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
        size, span = max(abs(vmin), abs(vmax), 1), max(abs(vmax - vmin), 1e-6)
        digits = min(np.log10(size) + 1, 6) + max(2.5 - np.log10(span), 0) * (span < 5)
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
    if not isinstance(ax, Axes):
        raise RegkitError(
            f"ax takes one panel, and was given a {type(ax).__name__}. After "
            "figure, axes = rk.plot.panels(2), give ax=axes[0] or ax=axes[1]."
        )
    return borrow(ax.figure.figure), ax  # the whole figure, even for a panel of a subfigure
