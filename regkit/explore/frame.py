"""The frame that every explorer shares: controls, a figure, and a sentence that reads it."""

import textwrap
from collections.abc import Callable, Iterable
from io import BytesIO
from typing import Any

import ipywidgets as widgets
import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import ScalarFormatter
from PIL import Image

from regkit.display import as_html
from regkit.errors import RegkitError, suggest
from regkit.explore.quick_axis import remember_drawing
from regkit.plot import theme
from regkit.plot.marks import plain

WIDTH = "780px"


def _labelled(label: str) -> dict[str, Any]:
    layout = widgets.Layout(width="370px", max_width="100%")
    return {"description": label, "style": {"description_width": "initial"}, "layout": layout}


def slider(label: str, low: float, high: float, value: float, step: float = 1) -> Any:
    """A slider. It gives whole numbers when its ends, value and step are all whole."""
    if all(isinstance(number, int) for number in (low, high, value, step)):
        return widgets.IntSlider(value, low, high, step, **_labelled(label))
    decimals = min(len(f"{step:.6f}".rstrip("0").partition(".")[2]), 4)
    ends = {"min": low, "max": high, "step": step, "readout_format": f".{decimals}f"}
    return widgets.FloatSlider(value, **ends, **_labelled(label))


def stops(label: str, options: Iterable[Any], value: Any) -> Any:
    """A slider over listed values, or over (text, value) pairs."""
    return widgets.SelectionSlider(options=list(options), value=value, **_labelled(label))


def menu(label: str, options: Iterable[Any], value: Any = None) -> Any:
    """A drop-down list of values, or of (text, value) pairs. It starts at the first by default."""
    start = {} if value is None else {"value": value}
    return widgets.Dropdown(options=list(options), **start, **_labelled(label))


def switch(label: str, value: bool = False) -> Any:
    return widgets.Checkbox(value, indent=False, **_labelled(label))


class Explorer(widgets.VBox):
    """Calls `draw(axes, **values)` whenever a control moves, and shows the sentence it returns.

    `about` says what the figure shows, for readers who cannot see it. A `RegkitError` or a bug
    inside `draw` appears as a message and is kept in `error`; `set` raises it.
    """

    def __init__(
        self,
        draw: Callable[..., str],
        about: str,
        panels: int = 2,
        height: float = 3.1,
        **controls: Any,
    ) -> None:
        self.draw, self.about, self.controls = draw, about, controls
        self.sentence, self.error = "", None
        self.figure, axes = theme.panels(panels, columns=5 if panels > 6 else None, height=height)
        self.axes = axes if panels > 1 else [axes]
        self._fix_layout(height)
        self.image = widgets.Image(format="png", layout={"width": WIDTH, "max_width": "100%"})
        self.reading = widgets.HTML(layout={"max_width": WIDTH, "min_height": "3.2em"})
        bar = widgets.Box(
            list(controls.values()), layout={"flex_flow": "row wrap", "max_width": WIDTH}
        )
        super().__init__([bar, self.image, self.reading])
        self.add_class("regkit-explorer")
        self._paused = False
        self._redraw()
        if self.error:
            raise self.error
        for control in controls.values():
            control.observe(self._moved, "value")

    def _fix_layout(self, height: float) -> None:
        """Margins in inches. An automatic layout would double the time and make the axes jump."""
        self.figure.set_layout_engine(None)
        self.figure.set_size_inches(7.8, height)
        rows, columns = self.axes[0].get_subplotspec().get_geometry()[:2]
        across, up = (0.9, 0.9) if columns < 5 else (0.08, 0.3)
        left, bottom = (0.87, 0.66) if columns < 5 else (0.1, 0.1)
        panel_width = (7.7 - left - across * (columns - 1)) / columns
        panel_height = (height - 0.3 - bottom - up * (rows - 1)) / rows
        self.figure.subplots_adjust(
            left=left / 7.8,
            right=7.7 / 7.8,
            bottom=bottom / height,
            top=1 - 0.3 / height,
            wspace=across / panel_width,
            hspace=up / panel_height,
        )
        for ax in self.axes:
            ax.xaxis.set_label_coords(0.5, -0.29 / panel_height)
            remember_drawing(ax.xaxis)
            remember_drawing(ax.yaxis)

    def set(self, **values: Any) -> "Explorer":
        """Move controls from code, as in explorer.set(power=0.5)."""
        self._paused = True
        try:
            for name, value in values.items():
                if name not in self.controls:
                    raise RegkitError(f"There is no control {name}. {suggest(name, self.controls)}")
                self.controls[name].value = value
        finally:
            self._paused = False
        self._redraw()
        if self.error:
            raise self.error
        return self

    def _moved(self, change: object) -> None:
        if not self._paused:
            self._redraw()

    def _redraw(self) -> None:
        values = {name: control.value for name, control in self.controls.items()}
        try:
            for ax in self.axes:
                _wipe(ax)
            self.sentence = self.draw(self.axes if len(self.axes) > 1 else self.axes[0], **values)
            self._pixels = self.figure.pixels()
        except Exception as error:  # a widget would otherwise swallow it
            self.error = error  # type: ignore[assignment]
            self.sentence = f"This setting could not be drawn. {error}"
        else:
            self.error, buffer = None, BytesIO()
            self._pixels.save(buffer, "png", compress_level=1)
            self.image.value = buffer.getvalue()
        # An image widget has no alt text, so the description is there for screen readers alone.
        unseen = (
            "position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%)"
        )
        about = f'<span style="{unseen}">{as_html(self.about)}</span>'
        role = "alert" if self.error else "status"
        self.reading.value = (
            f'<p role="{role}" style="line-height: 1.45; margin: '
            f'0">{as_html(self.sentence)}</p>{about}'
        )

    def _repr_mimebundle_(self, **options: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        """The live widget, and beside it a picture that takes its place in a saved notebook."""
        data, metadata = theme.picture_bundle(self._still(), f"{self.about} {self.sentence}")
        return super()._repr_mimebundle_(**options) | data, metadata

    def _still(self) -> Image.Image:
        names = ", ".join(control.description for control in self.controls.values())
        lines = textwrap.wrap(self.sentence, 104)
        hint = textwrap.wrap(f"A still picture. Run the cell to get its controls: {names}.", 116)
        strip, ax = theme.panels(height=0.19 * (len(lines) + len(hint)) + 0.12)
        strip.set_figwidth(7.8)
        ax.remove()
        strip.text(0.01, 0.97, plain("\n".join(lines)), va="top", color=theme.INK)
        strip.text(0.01, 0.05, plain("\n".join(hint)), fontsize=9, style="italic", color="#555555")
        below = strip.pixels()
        still = Image.new("RGB", (self._pixels.width, self._pixels.height + below.height), "white")
        still.paste(self._pixels)
        still.paste(below, (0, self._pixels.height))
        return still


def _wipe(ax: Axes) -> None:
    """Empty a panel but keep its ticks, which are slow to make."""
    for artist in [*ax.lines, *ax.collections, *ax.patches, *ax.texts, *ax.images]:
        artist.remove()
    ax.containers.clear()
    ax.legend_ = None
    ax.set_title("", loc="left", y=1.0)
    for axis, set_scale in ((ax.xaxis, ax.set_xscale), (ax.yaxis, ax.set_yscale)):
        if axis.get_scale() != "linear":
            set_scale("linear")
        axis.set_label_text("")
        axis.set_major_locator(theme.RoomyTicks())
        axis.set_major_formatter(ScalarFormatter())
    ax.viewLim.set_points(np.array([[0.0, 0.0], [1.0, 1.0]]))
    ax.relim()
    ax.set_autoscale_on(True)
    ax.set_prop_cycle(color=theme.COLOURS)
