"""A figure to draw on again and again, at a fifth of the cost of making a new one each time."""

import textwrap
from io import BytesIO
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import RendererAgg
from PIL import Image

from regkit.plot import theme
from regkit.plot.figures import blank
from regkit.plot.marks import plain
from regkit.plot.picture import DPI
from regkit.showing import hidden

MOST_KEPT = 40  # drawings of one axis; more would only fill the memory
TOP, RIGHT = 0.3, 0.1  # margins, in inches: the top one holds a title
X_TITLE_DROP = 0.29  # inches below a panel, which clears the numbers on its axis
# The words under a still picture. These many letters fit in an inch, and a line is this tall.
LETTERS, SMALL_LETTERS, LINE_HEIGHT = 13.4, 14.9, 0.19


class Board:
    """Panels with fixed margins, in inches. An automatic layout is slow, and makes the axes jump.

    `margins` are at the left and the bottom, and `gaps` lie between columns and between rows.
    """

    def __init__(
        self,
        panels: int,
        size: tuple[float, float],
        columns: int | None = None,
        margins: tuple[float, float] = (0.87, 0.66),
        gaps: tuple[float, float] = (0.9, 0.9),
    ) -> None:
        width, height = size
        left, bottom = margins
        across, up = gaps
        with hidden():
            self.figure, axes = theme.panels(panels, columns)
        self.axes: list[Axes] = axes if panels > 1 else [axes]
        self.figure.set_layout_engine(None)
        self.figure.set_size_inches(size)
        rows, columns = theme.grid_of(self.axes[0])
        self._panel_height = (height - TOP - bottom - up * (rows - 1)) / rows
        panel_width = (width - RIGHT - left - across * (columns - 1)) / columns
        self.figure.subplots_adjust(
            left=left / width,
            right=1 - RIGHT / width,
            bottom=bottom / height,
            top=1 - TOP / height,
            wspace=across / panel_width,
            hspace=up / self._panel_height,
        )
        for ax in self.axes:
            _remember_drawing(ax.xaxis)
            _remember_drawing(ax.yaxis)

    def wiped(self) -> list[Axes]:
        """The panels, empty again."""
        for ax in self.axes:
            _wipe(ax)
            ax.xaxis.set_label_coords(0.5, -X_TITLE_DROP / self._panel_height)
        return self.axes


def _wipe(ax: Axes) -> None:
    """Empty a panel but keep its ticks, which are slow to make."""
    if ax.xaxis.have_units() or ax.yaxis.have_units():  # only a full clearing forgets dates
        ax.clear()
        theme.style(ax)
    for artist in [*ax.lines, *ax.collections, *ax.patches, *ax.texts, *ax.images]:
        artist.remove()
    ax.containers.clear()
    ax.legend_ = None
    ax.title.set_text("")
    ax.set_title("", loc="left", y=1.0)
    for axis, set_scale in ((ax.xaxis, ax.set_xscale), (ax.yaxis, ax.set_yscale)):
        if axis.get_scale() != "linear":
            set_scale("linear")
        axis.set_label_text("")
        theme.plain_ticks(axis)
    ax.viewLim.set_points(np.array([[0.0, 0.0], [1.0, 1.0]]))
    ax.relim()
    ax.set_autoscale_on(True)
    if ax.margins() != (0.05, 0.05):
        ax.margins(0.05)
    ax.set_prop_cycle(color=theme.COLOURS)


def _remember_drawing(axis: Any) -> None:
    """Lettering an axis is half the cost of a redraw, and seldom changes, so keep it as pixels."""
    draw_afresh = axis.draw
    kept: dict[Any, Any] = {}

    def draw(renderer: Any) -> None:
        if not isinstance(renderer, RendererAgg) or not axis.get_visible():
            draw_afresh(renderer)
            return
        ticks = axis.get_majorticklocs()
        lettering = axis.get_label_text(), *axis.get_major_formatter().format_ticks(ticks)
        frame = *axis.axes.bbox.bounds, *axis.get_view_interval(), axis.get_scale()
        look = *frame, *ticks, *lettering
        if look not in kept:
            if len(kept) == MOST_KEPT:
                kept.clear()
            layer = RendererAgg(renderer.width, renderer.height, renderer.dpi)
            draw_afresh(layer)
            image = Image.fromarray(np.asarray(layer.buffer_rgba()))
            box = image.getbbox() or (0, 0, 1, 1)
            left, _, _, bottom = box
            # An image counts its rows from the top, and the renderer from the bottom.
            kept[look] = left, image.height - bottom, np.flipud(np.array(image.crop(box))).copy()
        renderer.draw_image(renderer.new_gc(), *kept[look])

    axis.draw = draw


def quick_png(image: Image.Image) -> bytes:
    """Larger than `picture.png` but faster, which suits a picture that is never saved."""
    buffer = BytesIO()
    image.save(buffer, "png", compress_level=1)
    return buffer.getvalue()


def still(image: Image.Image, sentence: str, hint: str) -> Image.Image:
    """A widget's picture with its words underneath, to stand in for it in a saved notebook."""
    width = image.width / DPI
    lines = textwrap.wrap(sentence, int(LETTERS * width))
    hints = textwrap.wrap(f"A still picture. {hint}", int(SMALL_LETTERS * width))
    strip = blank(width, LINE_HEIGHT * (len(lines) + len(hints)) + 0.12)
    strip.text(0.01, 0.97, plain("\n".join(lines)), va="top", color=theme.INK)
    strip.text(0.01, 0.05, plain("\n".join(hints)), fontsize=9, style="italic", color="#555555")
    below = strip.pixels()
    both = Image.new("RGB", (image.width, image.height + below.height), "white")
    both.paste(image)
    both.paste(below, (0, image.height))
    return both
