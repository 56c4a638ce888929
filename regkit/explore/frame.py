"""The frame that every explorer shares: controls, a figure, and a sentence that reads it."""

from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, nullcontext
from math import isfinite
from numbers import Integral, Real
from typing import Any

import ipywidgets as widgets
from PIL import Image

from regkit.display import as_html
from regkit.errors import RegkitError, listing, suggest
from regkit.explore.board import Board, quick_png, still
from regkit.explore.live import Live
from regkit.plot.figures import off_screen
from regkit.plot.picture import picture_bundle

WIDTH = "780px"
FOR_SCREEN_READERS = (
    "position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%)"
)


def _labelled(label: str) -> dict[str, Any]:
    if not isinstance(label, str):
        raise RegkitError(f'A control starts with its label, such as "power", not {label!r}.')
    layout = widgets.Layout(width="370px", max_width="100%")
    return {"description": label, "style": {"description_width": "initial"}, "layout": layout}


def slider(label: str, low: float, high: float, value: float, step: float = 1) -> Any:
    """A slider over a range of numbers, for an explorer of your own.

    Parameters
    ----------
    label : str
        The words beside it.
    low, high : float
        Its ends.
    value : float
        Where it starts.
    step : float
        The smallest move. It gives whole numbers when its ends, value and step are all ints.

    Returns
    -------
    widget
        A control for `rk.explore.Explorer`. Its `value` is the number chosen.

    Examples
    --------
    >>> print(rk.explore.slider("power", -2, 2, 1, step=0.5).value)
    1.0

    Lesson
    ------
    00-start-here
    """
    look = _labelled(label)
    for name, number in {"low": low, "high": high, "value": value, "step": step}.items():
        if not isinstance(number, Real) or not isfinite(number):
            raise RegkitError(f"The slider's {name} is {number!r}. Give a number.")
    if low > high:
        raise RegkitError(f"The slider runs from {low:g} down to {high:g}. Give the low end first.")
    if all(isinstance(number, int) for number in (low, high, value, step)):
        return widgets.IntSlider(value, low, high, step, **look)
    _, _, after_point = f"{step:.6f}".rstrip("0").partition(".")
    decimals = min(len(after_point), 4)
    ends = {"min": low, "max": high, "step": step, "readout_format": f".{decimals}f"}
    return widgets.FloatSlider(value, **ends, **look)


def stops(label: str, options: Iterable[Any], value: Any) -> Any:
    """A slider that stops only at listed values, for an explorer of your own.

    Parameters
    ----------
    label : str
        The words beside it.
    options : list
        The values, or (text, value) pairs to show each under a name.
    value : object
        The value at which it starts.

    Returns
    -------
    widget
        A control for `rk.explore.Explorer`. Its `value` is the value chosen.

    Examples
    --------
    >>> print(rk.explore.stops("power", [("log", 0), ("root", 0.5), ("none", 1)], 0.5).label)
    root

    Lesson
    ------
    00-start-here
    """
    listed = _listed(options)
    if not listed:
        raise RegkitError("The slider has no stops. Give a list of them, such as [10, 20, 50].")
    return _starting_at(value, widgets.SelectionSlider(options=listed, **_labelled(label)))


def menu(label: str, options: Iterable[Any], value: Any = None) -> Any:
    """A drop-down list of choices, for an explorer of your own.

    Parameters
    ----------
    label : str
        The words beside it.
    options : list
        The values, or (text, value) pairs to show each under a name.
    value : object
        The value at which it starts. The default is the first.

    Returns
    -------
    widget
        A control for `rk.explore.Explorer`. Its `value` is the value chosen.

    Examples
    --------
    >>> print(rk.explore.menu("predictor", ["Girth", "Height"]).value)
    Girth

    Lesson
    ------
    00-start-here
    """
    return _starting_at(value, widgets.Dropdown(options=_listed(options), **_labelled(label)))


def switch(label: str, value: bool = False) -> Any:
    """A box to tick, for an explorer of your own.

    Parameters
    ----------
    label : str
        The words beside it.
    value : bool
        True starts it ticked.

    Returns
    -------
    widget
        A control for `rk.explore.Explorer`. Its `value` is True or False.

    Examples
    --------
    >>> rk.explore.switch("show the line").value
    False

    Lesson
    ------
    00-start-here
    """
    return _starting_at(value, widgets.Checkbox(indent=False, **_labelled(label)))


def _listed(options: Iterable[Any]) -> list[Any]:
    try:
        return list(options)
    except TypeError:
        raise RegkitError(f"options is {options!r}. Give a list, such as [10, 20, 50].") from None


def _starting_at(value: Any, control: Any) -> Any:
    if value is not None:
        move(control.description, control, value)
    return control


def _is_among(value: Any, allowed: Iterable[Any]) -> bool:
    try:
        return value in allowed
    except (TypeError, ValueError):  # a column is compared row by row, and gives no one answer
        return False


def require_controls(names: Iterable[str], controls: dict[str, Any]) -> None:
    for name in names:
        if name not in controls:
            raise RegkitError(f"There is no control {name}. {suggest(name, controls)}")


def require_one_by_one(fits: tuple[Any, ...], call: str) -> None:
    """The opening check of an explorer that takes several fits."""
    if not fits:
        raise RegkitError(f"Give one or more fits, as in rk.explore.{call}.")
    if isinstance(fits[0], list | tuple):
        raise RegkitError(f"Give the fits one by one and not in a list, as in rk.explore.{call}.")


def move(name: str, control: Any, value: Any) -> None:
    """Give a control a value. Left to itself, a slider would silently stop at its end."""
    if hasattr(control, "options"):
        allowed = list(control.options)
        if all(isinstance(option, tuple | list) and len(option) == 2 for option in allowed):
            allowed = [meaning for _, meaning in allowed]
        if not _is_among(value, allowed):
            choices = listing(map(repr, allowed), most=25)
            raise RegkitError(f"{name} cannot be {value!r}. Use one of {choices}.")
    elif hasattr(control, "max"):
        whole = isinstance(control.value, int)
        inside = isinstance(value, Real) and control.min <= value <= control.max
        if not inside or (whole and value % 1):
            kind = "whole number" if whole else "number"
            wanted = f"a {kind} from {control.min:g} to {control.max:g}"
            raise RegkitError(f"{name} cannot be {value!r}. Give {wanted}.")
    elif isinstance(control.value, bool):
        if not _is_among(value, (True, False)):
            raise RegkitError(f"{name} cannot be {value!r}. Use True or False.")
        value = bool(value)
    control.value = value


def _require_parts(draw: Any, panels: Any, height: Any, controls: dict[str, Any]) -> None:
    if not callable(draw):
        raise RegkitError("draw must be a function. Give its name, with no brackets after it.")
    if not isinstance(panels, Board):
        if not isinstance(panels, Integral) or int(panels) < 1:
            raise RegkitError(f"panels is {panels!r}. Give a whole number from 1 up.")
        if not isinstance(height, Real) or not isfinite(height) or height <= 0:
            raise RegkitError(f"height is {height!r}. Give a number of inches, such as 3.")
    for name, control in controls.items():
        if not isinstance(control, widgets.Widget) or not hasattr(control, "value"):
            raise RegkitError(
                f"{name} is not a control. Make it with slider, stops, menu or switch, as in "
                f'{name}=rk.explore.slider("{name}", 0, 10, 5).'
            )


def _board_for(panels: int | Board, height: float) -> Board:
    if isinstance(panels, Board):
        return panels
    try:
        return Board(panels, (7.8, height))
    except (ValueError, ZeroDivisionError):  # the margins leave nothing to draw on
        raise RegkitError(
            f"A height of {height:g} inches leaves the panels no room. Give a larger height."
        ) from None


class Explorer(Live):
    """A live figure: controls, a picture that follows them, and a sentence that reads it.

    Make your own from a function that draws. A mistake inside that function is shown as a message
    when a control is moved by hand, and raised when the explorer is made or `set` is called.

    Parameters
    ----------
    draw : function
        Called as `draw(axes, **values)` whenever a control moves. It returns the sentence. `axes`
        is a list of empty matplotlib panels, or the panel itself if there is only one.
    about : str
        What the figure shows, for readers who cannot see it.
    panels : int or Board
        How many panels to draw on. A `Board` gives a layout of your own.
    height : float
        Of the figure, in inches.
    **controls : widget
        Each from `slider`, `stops`, `menu` or `switch`, under the name by which `draw` takes it.

    Attributes
    ----------
    sentence : str
        What `draw` last returned, or the message if it failed.
    controls : dict
        The controls by name. `set` moves them.
    figure, axes
        The matplotlib figure, and the list of its panels.
    error : Exception or None
        What went wrong at this setting, if anything did.

    Examples
    --------
    >>> def draw(ax, k):
    ...     ax.plot(np.arange(11) ** k)
    ...     return f"The curve ends at {10**k}."
    >>> k = rk.explore.slider("power", 1, 3, 1)
    >>> print(rk.explore.Explorer(draw, "A power of x.", panels=1, k=k).set(k=3).sentence)
    The curve ends at 1000.

    Lesson
    ------
    00-start-here
    """

    def __init__(
        self,
        draw: Callable[..., str],
        about: str,
        panels: int | Board = 2,
        height: float = 3.1,
        **controls: Any,
    ) -> None:
        _require_parts(draw, panels, height, controls)
        self.draw = draw
        self.about = about
        self.controls = controls
        self.sentence = ""
        self.error: Exception | None = None
        self._board = _board_for(panels, height)
        self.figure = self._board.figure
        self.axes = self._board.axes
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
        """Move controls from code, and draw the figure again.

        Parameters
        ----------
        **values : object
            A new value for each control that is to move, as in power=0.5. An explorer's help names
            its controls. A value that a control lacks is refused, with those that it allows.

        Returns
        -------
        Explorer
            The same explorer, so that you can go on to its `sentence`.

        Examples
        --------
        >>> explorer = rk.explore.omitted_variable()
        >>> print(explorer.set(correlation=0).sentence.split(". ")[1])
        The inputs are uncorrelated, so the two estimates are the same

        Lesson
        ------
        00-start-here
        """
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
        self._paint()
        if not self.error:
            self.image.value = quick_png(self._pixels)
        self._say()

    def _paint(self) -> None:
        """Draw at the controls' values, and tell no widget."""
        values = {name: control.value for name, control in self.controls.items()}
        try:
            axes = self._board.wiped()
            self.figure.sca(axes[0])
            with self._drawing():
                said = self.draw(axes if len(axes) > 1 else axes[0], **values)
            # A draw that only plots returns None, or matplotlib's lines.
            self.sentence = str(said) if isinstance(said, str | Real) else ""
            self._pixels = self.figure.pixels()
        except Exception as error:  # a widget would otherwise swallow it
            self.error = error
            self.sentence = f"This setting could not be drawn. {error}"
        else:
            self.error = None

    def _say(self) -> None:
        # An image widget has no alt text, so the description is there for screen readers alone.
        about = f'<span style="{FOR_SCREEN_READERS}">{as_html(self.about)}</span>'
        role = "alert" if self.error else "status"
        self.reading.value = (
            f'<p role="{role}" style="line-height: 1.45; margin: 0">'
            f"{as_html(self.sentence)}</p>{about}"
        )

    def _still(self, how_to_move: str) -> Image.Image:
        names = ", ".join(control.description for control in self.controls.values())
        return still(self._pixels, self.sentence, f"{how_to_move}: {names}.")

    def _repr_mimebundle_(self, **options: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        """The live widget, and beside it a picture that takes its place in a saved notebook."""
        picture = self._still("Run the cell to get its controls")
        data, metadata = picture_bundle(picture, f"{self.about} {self.sentence}")
        return super()._repr_mimebundle_(**options) | data, metadata
