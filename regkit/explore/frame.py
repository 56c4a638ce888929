"""The frame that every explorer shares: controls, a figure, and a sentence that reads it."""

from collections.abc import Callable, Iterable
from typing import Any

import ipywidgets as widgets

from regkit.display import as_html
from regkit.errors import RegkitError, suggest
from regkit.explore.board import Board, quick_png, still
from regkit.plot import theme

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
        if panels > 6:  # so many have no room for axis titles
            self._board = Board(panels, (7.8, height), 5, margins=(0.1, 0.1), gaps=(0.08, 0.3))
        else:
            self._board = Board(panels, (7.8, height))
        self.figure, self.axes = self._board.figure, self._board.axes
        self.image = widgets.Image(format="png", layout={"width": WIDTH, "max_width": "100%"})
        self.reading = widgets.HTML(layout={"max_width": WIDTH, "min_height": "3.2em"})
        in_rows = {"flex_flow": "row wrap", "grid_gap": "0 24px", "max_width": WIDTH}
        bar = widgets.Box(list(controls.values()), layout=in_rows)
        super().__init__([bar, self.image, self.reading])
        self.add_class("regkit-explorer")
        self._paused = False
        self._redraw()
        if self.error:
            raise self.error
        for control in controls.values():
            control.observe(self._moved, "value")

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
            axes = self._board.wiped()
            self.sentence = self.draw(axes if len(axes) > 1 else axes[0], **values)
            self._pixels = self.figure.pixels()
        except Exception as error:  # a widget would otherwise swallow it
            self.error = error  # type: ignore[assignment]
            self.sentence = f"This setting could not be drawn. {error}"
        else:
            self.error, self.image.value = None, quick_png(self._pixels)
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
        names = ", ".join(control.description for control in self.controls.values())
        picture = still(self._pixels, self.sentence, f"Run the cell to get its controls: {names}.")
        data, metadata = theme.picture_bundle(picture, f"{self.about} {self.sentence}")
        return super()._repr_mimebundle_(**options) | data, metadata
