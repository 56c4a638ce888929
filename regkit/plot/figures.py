"""Where a plot is drawn: on one of pyplot's figures, or off screen where pyplot cannot see it."""

import threading
import warnings
from collections import OrderedDict
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib.pyplot as plt
from matplotlib._pylab_helpers import Gcf  # pyplot's list of open figures
from matplotlib.axes import Axes
from matplotlib.backend_bases import FigureManagerBase
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from regkit.plot.picture import DPI, Picture, is_inline
from regkit.showing import HIDDEN, hidden

MOST_LEFT_OPEN = 10  # of those already saved; well short of the 20 at which pyplot warns
_ONE_AT_A_TIME = threading.RLock()  # JupyterLab moves a widget in a thread beside the running cell


def blank(width: float, height: float) -> Picture:
    """A picture that pyplot does not know of."""
    figure = Picture(figsize=(width, height), dpi=DPI, facecolor="white")
    FigureCanvasAgg(figure)
    return figure


def new_picture(width: float, height: float) -> Picture:
    """Pyplot's next figure, or the empty one that the user has just opened with `plt.figure`."""
    if not _may_use_pyplot():
        return blank(width, height)
    current = _current_figure()
    if current and not current.axes and isinstance(borrow(current), Picture):
        return current
    _close_old_pictures()
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", r"More than \d+ figures")
            figure: Any = plt.figure(
                figsize=(width, height), dpi=DPI, facecolor="white", FigureClass=Picture
            )
    except Exception:  # a toolkit with no screen fails in its own way, and saving needs neither
        return blank(width, height)
    if is_inline():  # there is no window to keep fresh, so spare pyplot's second drawing
        figure.canvas.draw_idle = _do_nothing
    return figure


def borrow(figure: Any) -> Any:
    """Make the user's own figure a Picture, so that it takes a description and shows only once."""
    if type(figure) is Figure:
        figure.__class__ = Picture
        figure._borrowed = True  # type: ignore[attr-defined]
    return figure


def waiting_axes() -> Axes | None:
    """An empty panel that awaits a plot: the one from `plt.subplot`, or an explorer's next."""
    current = _current_figure()
    if current is None or not current.axes:
        return None
    if HIDDEN.get():
        candidates = [current.gca(), *current.axes]
    elif _may_use_pyplot() and (not isinstance(current, Picture) or current._borrowed):
        candidates = [current.gca()]
    else:
        return None
    for ax in candidates:
        if ax.name == "rectilinear" and ax.axison and not ax.has_data() and not ax.texts:
            return current.sca(ax)
    return None


@contextmanager
def closing_on_error() -> Iterator[None]:
    """A plot that is refused halfway leaves no figure to be shown."""
    before = plt.get_fignums()
    current = _current_figure()
    was_empty = current is not None and not current.axes
    try:
        yield
    except BaseException:
        if _may_use_pyplot():
            for number in set(plt.get_fignums()) - set(before):
                plt.close(number)
            if was_empty:
                for ax in current.axes:
                    ax.remove()
        raise


@contextmanager
def off_screen(current: Figure | None = None) -> Iterator[None]:
    """No figure made in this block is shown or stays open, even if the block itself calls pyplot.

    Pyplot's commands act on `current`, if it is given, and never on the user's open figures.
    """
    with _ONE_AT_A_TIME, _pyplot_set_aside(current), hidden():
        yield


@contextmanager
def _pyplot_set_aside(current: Figure | None) -> Iterator[None]:
    users_figures = Gcf.figs
    show = plt.show
    Gcf.figs = OrderedDict()
    plt.show = _do_nothing
    try:
        if current is not None:
            Gcf.set_active(FigureManagerBase(current.canvas, 1))
        yield
    finally:
        opened = Gcf.get_all_fig_managers()
        Gcf.figs = users_figures
        plt.show = show
        for manager in opened:
            if manager.canvas.figure is current:
                manager.canvas.manager = None
            else:
                manager.destroy()


def _may_use_pyplot() -> bool:
    """Windows can be opened only from the main thread, but a notebook opens none."""
    if HIDDEN.get():
        return False
    return threading.current_thread() is threading.main_thread() or is_inline()


def _current_figure() -> Any:
    manager = Gcf.get_active()
    return manager.canvas.figure if manager else None


def _close_old_pictures() -> None:
    """A script that saves plots in a loop need not close them. A cell closes its own at its end."""
    if is_inline():
        return
    figures = [manager.canvas.figure for manager in Gcf.get_all_fig_managers()]
    saved = [f for f in figures if isinstance(f, Picture) and f._delivered and not f._borrowed]
    for figure in saved[:-MOST_LEFT_OPEN]:
        plt.close(figure)


def _do_nothing(*arguments: Any, **options: Any) -> None:
    pass
