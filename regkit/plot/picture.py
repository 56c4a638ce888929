"""A figure that carries its own description, and shows once in a notebook."""

import sys
from base64 import b64encode
from io import BytesIO
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib._pylab_helpers import Gcf
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.transforms import offset_copy
from PIL import Image

from regkit.display import as_html
from regkit.showing import HIDDEN, called_from, shell, this_run

DPI = 130
SHOWN_DPI = 100
INLINE = "matplotlib_inline.backend_inline"  # shows pyplot's figures at plt.show() or a cell's end
LAST_LINE = "IPython.core.displayhook"  # shows the value of a cell's last line


class Picture(Figure):
    """A matplotlib Figure with a description. The plots in `rk.plot` return one.

    Like any of pyplot's figures, it shows at `plt.show()` or at the end of the cell, and
    `plt.title` or `plt.savefig` act on it till then. `.savefig("plot.png")` saves it at any time,
    and `.describe("...")` gives it a caption.

    Parameters
    ----------
    figsize, dpi, facecolor, edgecolor, linewidth, frameon, subplotpars, tight_layout
        As for matplotlib's Figure. To start a figure of your own, use `rk.plot.panels`.
    constrained_layout, layout, **kwargs
        Likewise.

    Attributes
    ----------
    axes : list
        The panels. Change one with matplotlib, as in `picture.axes[0].set_ylim(0, 10)`.
    caption : str
        The text given to `describe`.
    description : str
        The alt text that a screen reader speaks: the caption, or else the axis titles.

    Examples
    --------
    >>> picture = rk.plot.residuals(rk.lm("dist ~ speed", rk.load("cars")))
    >>> picture.description
    'A plot of studentised residual against fitted dist.'

    Lesson
    ------
    00-start-here
    """

    caption = ""
    _borrowed = False  # the user made the figure, so its size and format are theirs
    _delivered = False  # it has been saved or shown
    _last_shown: tuple[int, bool] | None = None  # in which run, and whether pyplot asked

    def describe(self, text: str) -> "Picture":
        """Say in words what the figure shows. The text becomes its caption and its alt text.

        Parameters
        ----------
        text : str
            A sentence or two on what a reader should see.

        Returns
        -------
        Picture
            The same picture, so that this can end the line that draws it.

        Examples
        --------
        >>> picture = rk.plot.scatter("dist ~ speed", rk.load("cars"))
        >>> picture.describe("Faster cars take longer to stop.").description
        'Faster cars take longer to stop.'

        Lesson
        ------
        00-start-here
        """
        self.caption = " ".join(text.split())
        self._last_shown = None
        return self

    @property
    def description(self) -> str:
        named = [ax for ax in self.axes if ax.get_xlabel() or ax.get_ylabel()]
        panels = "; ".join(f"{ax.get_ylabel()} against {ax.get_xlabel()}" for ax in named)
        return self.caption or " ".join(f"A plot of {panels or 'the data'}.".split())

    def pixels(self) -> Image.Image:
        own = self.canvas  # pyplot may have given it a window's canvas, or none that can draw
        canvas = own if type(own) is FigureCanvasAgg else FigureCanvasAgg(self)
        try:
            canvas.draw()
        finally:
            if own.manager:
                self.set_canvas(own)
        self._delivered = True
        return Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")

    def draw(self, renderer: Any) -> None:
        if self.stale:  # drawing clears matplotlib's own note of a change
            self._last_shown = None
        for ax in self.axes:
            _lift_title(ax)
        super().draw(renderer)

    def savefig(self, *arguments: Any, **options: Any) -> None:
        """Save the figure. It takes what `matplotlib.figure.Figure.savefig` takes."""
        unchanged_since = None if self.stale else self._last_shown
        super().savefig(*arguments, **options)
        self._delivered = True
        if unchanged_since:  # matplotlib counts saving as a change
            self._last_shown = unchanged_since
            self.stale = False

    def tight_layout(self, **options: Any) -> None:
        """A constrained layout is already tight, and matplotlib would warn of replacing it."""
        if self._borrowed or not isinstance(self.get_layout_engine(), ConstrainedLayoutEngine):
            super().tight_layout(**options)

    def show(self, warn: bool = True) -> None:
        """Show the figure now."""
        if HIDDEN.get():
            return
        if shell() and (is_inline() or not self.canvas.manager):
            self._ipython_display_()
        else:
            super().show(warn)

    def _ipython_display_(self) -> None:
        from IPython.display import display

        by_pyplot = called_from(INLINE)
        if by_pyplot and not (self.axes or self.texts):
            return
        if not by_pyplot and called_from(LAST_LINE) and self._is_queued():
            return  # pyplot is about to show it, after the figures that came before it
        run = this_run()
        if self._last_shown == (run, not by_pyplot) and not self.stale:
            return  # both pyplot and the user's code have asked for it
        data, metadata = self._bundle()
        display(data, metadata=metadata, raw=True)
        if self.caption:
            style = "opacity: 0.75; font-size: 0.92em; max-width: 52em; margin: 0"
            caption = f'<p class="regkit-caption" style="{style}">{as_html(self.caption)}</p>'
            display({"text/html": caption}, raw=True)
        self._last_shown = run, by_pyplot
        self.stale = False

    def _is_queued(self) -> bool:
        queue = getattr(sys.modules[INLINE].show, "_to_draw", []) if is_inline() else []
        return self in queue and self.canvas.manager in Gcf.get_all_fig_managers()

    def _bundle(self) -> tuple[dict[str, Any], dict[str, Any]]:
        """A borrowed figure comes out as the user's other figures do, with alt text added."""
        data, metadata = {}, {}
        if self._borrowed and shell():
            for kind, formatter in shell().display_formatter.formatters.items():
                if kind.startswith("image/") and (made := formatter(self)):
                    data[kind], size = made if isinstance(made, tuple) else (made, {})
                    metadata[kind] = size | {"alt": self.description}
        if not data:
            return picture_bundle(self.pixels(), self.description)
        return data | {"text/plain": self.description}, metadata


def is_inline() -> bool:
    """Whether pyplot shows its figures in a notebook's cells."""
    return INLINE in sys.modules and plt.get_backend() in ("inline", f"module://{INLINE}")


def _lift_title(ax: Axes) -> None:
    """Put a title from `plt.title` above a panel's own heading, where it would run into it."""
    heading = ax.get_title("left")
    if heading and ax.get_title():
        lift = 8 + 13 * len(heading.splitlines())  # in points: a gap, and the heading's lines
        ax.title.set_transform(offset_copy(ax.transAxes, ax.figure.figure, y=lift, units="points"))


def png(image: Image.Image) -> bytes:
    """A palette makes the file a third of the size, which keeps notebooks small."""
    buffer = BytesIO()
    image.quantize(128, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(buffer, "png")
    return buffer.getvalue()


def picture_bundle(image: Image.Image, description: str) -> tuple[dict[str, Any], dict[str, Any]]:
    data = {"image/png": b64encode(png(image)).decode(), "text/plain": description}
    return data, {"image/png": {"width": image.width * SHOWN_DPI // DPI, "alt": description}}
