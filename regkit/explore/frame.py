"""The frame that every explorer shares: controls, a figure, and a sentence that reads it."""

from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, nullcontext
from numbers import Real
from typing import Any

import ipywidgets as widgets

from regkit.display import as_html
from regkit.errors import RegkitError, listing, suggest
from regkit.explore.board import Board, quick_png, still
from regkit.explore.live import Live
from regkit.plot.figures import off_screen
from regkit.plot.picture import picture_bundle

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


def require_controls(names: Iterable[str], controls: dict[str, Any]) -> None:
    for name in names:
        if name not in controls:
            raise RegkitError(f"There is no control {name}. {suggest(name, controls)}")


def move(name: str, control: Any, value: Any) -> None:
    """Give a control a value. Left to itself, a slider would silently stop at its end."""
    if hasattr(control, "options"):
        allowed = [option[1] if isinstance(option, tuple) else option for option in control.options]
        if value not in allowed:
            choices = listing(map(repr, allowed), most=25)
            raise RegkitError(f"{name} cannot be {value!r}. Use one of {choices}.")
    elif hasattr(control, "max"):
        whole = isinstance(control.value, int)
        inside = isinstance(value, Real) and control.min <= value <= control.max
        if not inside or (whole and value % 1):
            wanted = f"a {'whole ' * whole}number from {control.min:g} to {control.max:g}"
            raise RegkitError(f"{name} cannot be {value!r}. Give {wanted}.")
    elif isinstance(control.value, bool) and value not in (True, False):
        raise RegkitError(f"{name} cannot be {value!r}. Use True or False.")
    control.value = value


class Explorer(Live):
    """Calls `draw(axes, **values)` whenever a control moves, and shows the sentence it returns.

    `about` says what the figure shows, for readers who cannot see it. `panels` is a count, or a
    `Board` for a layout of your own. A `RegkitError` or a bug inside `draw` appears as a message
    and is kept in `error`; `set` raises it.
    """

    def __init__(
        self,
        draw: Callable[..., str],
        about: str,
        panels: int | Board = 2,
        height: float = 3.1,
        **controls: Any,
    ) -> None:
        self.draw, self.about, self.controls = draw, about, controls
        self.sentence, self.error = "", None
        self._board = panels if isinstance(panels, Board) else Board(panels, (7.8, height))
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
        self._shown()

    def set(self, **values: Any) -> "Explorer":
        """Move controls from code, as in explorer.set(power=0.5)."""
        require_controls(values, self.controls)
        self._paused = True
        try:
            for name, value in values.items():
                move(name, self.controls[name], value)
        finally:  # the picture follows the controls that did move
            self._paused = False
            self._redraw()
        if self.error:
            raise self.error
        return self._shown()

    def _moved(self, change: object) -> None:
        if not self._paused:
            self._redraw()

    def _drawing(self) -> AbstractContextManager[None]:
        """Anyone's `draw` may call pyplot. Ours never do, so they leave it to a running cell."""
        if str(getattr(self.draw, "__module__", "")).startswith("regkit."):
            return nullcontext()
        return off_screen(self.figure)

    def _redraw(self) -> None:
        values = {name: control.value for name, control in self.controls.items()}
        try:
            axes = self._board.wiped()
            self.figure.sca(axes[0])
            with self._drawing():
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
        data, metadata = picture_bundle(picture, f"{self.about} {self.sentence}")
        return super()._repr_mimebundle_(**options) | data, metadata
