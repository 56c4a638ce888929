"""One look for every figure, and a figure that carries its own description.

Figures are small in inches and rich in pixels. That makes matplotlib's default type large enough
for a lecture hall, without touching the user's own matplotlib settings.
"""

from base64 import b64encode
from io import BytesIO
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, ScalarFormatter
from PIL import Image

from regkit.display import as_html

# From Okabe and Ito's palette, which stays distinct under the common kinds of colour blindness.
BLUE, ORANGE, GREEN, PURPLE, SKY = "#0072B2", "#D55E00", "#009E73", "#B5599A", "#56B4E9"
GREY, INK = "#7A7A7A", "#222222"
COLOURS = [BLUE, ORANGE, GREEN, PURPLE, INK, SKY]
DASHES = ["-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)), (0, (8, 3))]
MARKERS = "os^Dvx"
DPI = 130
SHOWN_DPI = 100


class Picture(Figure):
    """A matplotlib Figure that shows itself as the last line of a cell, with its description."""

    caption = ""

    def describe(self, text: str) -> "Picture":
        """Say in words what the figure shows. The text becomes its caption and its alt text."""
        self.caption = " ".join(text.split())
        return self

    @property
    def description(self) -> str:
        named = [ax for ax in self.axes if ax.get_xlabel() or ax.get_ylabel()]
        panels = "; ".join(f"{ax.get_ylabel()} against {ax.get_xlabel()}" for ax in named)
        return self.caption or " ".join(f"A plot of {panels or 'the data'}.".split())

    def pixels(self) -> Image.Image:
        self.canvas.draw()
        return Image.fromarray(np.asarray(self.canvas.buffer_rgba())).convert("RGB")  # type: ignore[attr-defined]

    def _ipython_display_(self) -> None:
        from IPython.display import display

        data, metadata = picture_bundle(self.pixels(), self.description)
        display(data, metadata=metadata, raw=True)
        if self.caption:
            style = "opacity: 0.75; font-size: 0.92em; max-width: 52em; margin: 0"
            caption = f'<p class="regkit-caption" style="{style}">{as_html(self.caption)}</p>'
            display({"text/html": caption}, raw=True)


def png(image: Image.Image) -> bytes:
    """A palette makes the file a third of the size, which keeps notebooks small."""
    buffer = BytesIO()
    image.quantize(128, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(buffer, "png")
    return buffer.getvalue()


def picture_bundle(image: Image.Image, description: str) -> tuple[dict[str, Any], dict[str, Any]]:
    data = {"image/png": b64encode(png(image)).decode(), "text/plain": description}
    return data, {"image/png": {"width": image.width * SHOWN_DPI // DPI, "alt": description}}


def blank(width: float, height: float) -> Picture:
    figure = Picture(figsize=(width, height), dpi=DPI, facecolor="white")
    FigureCanvasAgg(figure)
    return figure


def panels(
    count: int = 1, columns: int | None = None, height: float | None = None, **options: Any
) -> tuple[Picture, Any]:
    """A themed figure and its axes: one Axes, or a list. Other options, like sharey, pass on."""
    columns = columns or (count if count <= 3 else 2 if count == 4 else 3)
    rows = -(-count // columns)
    size = (6.0 if count == 1 else 7.8), height or (3.3 if rows == 1 else 2.15 * rows)
    figure = blank(*size)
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
    return panels() if ax is None else (ax.figure, ax)
