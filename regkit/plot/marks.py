"""The marks that plots are built from: points, curves, names and axis titles."""

import textwrap
from math import ceil
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter

from regkit.diagnostics.smoother import smooth
from regkit.diagnostics.values import is_numeric
from regkit.errors import RegkitError, read_numbers
from regkit.formula.design import level_name
from regkit.plot.naming import name_points as name_points
from regkit.plot.naming import require_names as require_names
from regkit.plot.theme import BLUE, GREY, INK, ORANGE, grid_of, plain, require_panel
from regkit.ties import has_more_values_than

MOST_DRAWN = 30_000  # more points take longer to draw, and look the same
EXTREMES = 200  # kept at each end of each axis, when the rest are sampled
MOST_LEVEL_NAMES = 8  # that fit along an axis
LETTERS_PER_INCH = 11.8  # in an axis title


def in_words(data: pd.DataFrame, name: object) -> str:
    """A column's meaning and units, if the table records them; otherwise its name."""
    words = str(data.attrs.get("labels", {}).get(name, name))
    if holds_dates(data, name):
        words += " (days since 1970)"
    return f"{name}: {words}" if str(name).lower() not in words.lower() else words


def holds_dates(data: pd.DataFrame, name: object) -> bool:
    return name in data.columns and data[name].dtype.kind == "M"


def x_title(ax: Axes, data: pd.DataFrame, name: object) -> None:
    """Title the x axis with a column. Matplotlib counts days as a fit does, so dates can show."""
    if holds_dates(data, name):
        dates = AutoDateLocator(minticks=2, maxticks=6)
        ax.xaxis.set(major_locator=dates, major_formatter=ConciseDateFormatter(dates))
        titles(ax, str(name))
    else:
        titles(ax, in_words(data, name))


def titles(ax: Axes, x: str | None = None, y: str | None = None, title: str | None = None) -> None:
    """Give a panel its axis titles and a heading, wrapped to fit.

    A title that you leave out stays as it was. Dollar signs stay as they are typed.

    Parameters
    ----------
    ax : Axes
        The panel, from `rk.plot.panels`.
    x, y : str
        The titles of the two axes. Say what is measured, and in what units.
    title : str
        A heading, above the panel on the left.

    Examples
    --------
    >>> figure, ax = rk.plot.panels()
    >>> rk.plot.titles(ax, "speed (mph)", "distance (ft)", "Stopping a car")
    >>> figure.description
    'A plot of distance (ft) against speed (mph).'

    Lesson
    ------
    01-least-squares
    """
    require_panel(ax)
    rows, columns = grid_of(ax)
    width, height = np.array(ax.figure.bbox.size) / ax.figure.dpi / (columns, rows)

    def wrapped(text: str, inches: float) -> str:
        return _two_lines(text, max(int(inches * LETTERS_PER_INCH), 12))

    if x is not None:
        ax.set_xlabel(wrapped(x, width - 0.65))
    if y is not None:
        y = wrapped(y, height - 0.6)
        ax.set_ylabel("" if _titled_at_left(ax, y) else y)
    if title is not None:  # a fixed y spares matplotlib a slow search for a free place
        ax.set_title(wrapped(title, width - 0.5), loc="left", fontsize=10.5, color=INK, y=1.0)


def _two_lines(text: str, letters: int) -> str:
    return plain(textwrap.fill(str(text), letters, max_lines=2, placeholder="…"))


def _titled_at_left(ax: Axes, title: str) -> bool:
    """Panels in a row that share their y axis need its title only once."""
    spec = ax.get_subplotspec()
    if spec is None or spec.is_first_col():
        return False
    return any(title == other.get_ylabel() for other in ax.get_shared_y_axes().get_siblings(ax))


def points(ax: Axes, x: Any, y: Any, **options: Any) -> None:
    """Draw a scatter of points, which shrink and fade as they crowd.

    Past 30,000 points it shows a sample and the extremes. So does every scatter in `rk.plot`.

    Parameters
    ----------
    ax : Axes
        The panel, from `rk.plot.panels`.
    x, y : numbers
        Two columns of the same length.
    **options
        Passed to matplotlib's `plot`, such as color=rk.plot.ORANGE, marker="s" or label="men".

    Examples
    --------
    >>> cars = rk.load("cars")
    >>> figure, ax = rk.plot.panels()
    >>> rk.plot.points(ax, cars["speed"], cars["dist"], color=rk.plot.GREEN)
    >>> len(ax.lines[0].get_xdata())
    50

    Lesson
    ------
    01-least-squares
    """
    require_panel(ax)
    x = np.atleast_1d(read_numbers("x", x))
    y = np.atleast_1d(read_numbers("y", y))
    if len(x) != len(y):
        raise RegkitError(f"x has length {len(x):,} and y {len(y):,}. Give one y for each x.")
    if len(x) > MOST_DRAWN:  # a sample shows the cloud; the extremes are kept as well
        shown = np.random.default_rng(0).choice(len(x), MOST_DRAWN, replace=False)
        for values in (x, np.nan_to_num(y)):
            order = np.argsort(values, kind="stable")
            shown = np.unique(np.r_[shown, order[:EXTREMES], order[-EXTREMES:]])
        x = x[shown]
        y = y[shown]
    crowding = np.log10(len(x) + 1)
    stages = [2, 3, 4.4]  # 100, 1,000 and 25,000 points
    size = np.interp(crowding, stages, [5, 3, 2])
    alpha = np.interp(crowding, stages, [0.8, 0.4, 0.12])
    look: Any = {"marker": "o", "color": BLUE, "markersize": size, "markeredgewidth": 0}
    ax.plot(x, y, linestyle="none", **(look | {"alpha": alpha} | options))


def positions(ax: Axes, values: pd.Series) -> np.ndarray:
    """Numbers stay as they are. Levels go at 0, 1, 2, ..., jittered so that points show."""
    if is_numeric(values):
        return values.to_numpy(dtype=float)
    factor = pd.Categorical(values).remove_unused_categories()
    every = ceil(len(factor.categories) / MOST_LEVEL_NAMES)
    names = [plain(level_name(level))[:14] for level in factor.categories[::every]]
    ax.set_xticks(range(0, len(factor.categories), every), names)
    return factor.codes + np.random.default_rng(0).uniform(-0.18, 0.18, len(factor))


def zero_line(ax: Axes) -> None:
    ax.axhline(0, color=GREY, linewidth=0.9, zorder=0)


def trend(ax: Axes, x: Any, y: Any, **options: Any) -> None:
    """A local smoother through the points, where there are enough distinct values for one."""
    if has_more_values_than(3, x) and np.isfinite(y).sum() > 5:
        look: Any = {"color": ORANGE, "linewidth": 2} | options
        ax.plot(*smooth(x, y), **look)


def quadratic(ax: Axes, x: np.ndarray, y: np.ndarray) -> None:
    if has_more_values_than(2, x):
        ax.plot(*np.polynomial.Polynomial.fit(x, y, 2).linspace(), color=ORANGE, linewidth=2)


def largest(values: Any, count: int) -> np.ndarray:
    """The positions of the values furthest from zero."""
    sizes = np.nan_to_num(np.abs(np.asarray(values, dtype=float)))
    return np.argsort(-sizes, kind="stable")[:count]


def around(values: Any, margin: float) -> tuple[float, float]:
    """Limits that leave a share of the range free at each end."""
    return np.min(values) - margin * np.ptp(values), np.max(values) + margin * np.ptp(values)


def spaced(ordered: np.ndarray) -> np.ndarray:
    """The positions of a few hundred sorted values, which can stand for them all in a curve."""
    return np.unique(np.searchsorted(ordered, np.linspace(ordered[0], ordered[-1], 300)))


def legend(ax: Axes, loc: Any = "best", **options: Any) -> None:
    """Add a key to everything on a panel that was drawn with a `label=`.

    Parameters
    ----------
    ax : Axes
        The panel, from `rk.plot.panels`.
    loc : str
        Where it goes, such as "upper left". "best" looks for an empty place.
    **options
        Passed to matplotlib's `legend`, such as title="sex" or ncols=2.

    Examples
    --------
    >>> figure, ax = rk.plot.panels()
    >>> rk.plot.points(ax, [1, 2, 3], [2, 4, 5], label="observed")
    >>> rk.plot.legend(ax, "upper left")
    >>> ax.get_legend().get_texts()[0].get_text()
    'observed'

    Lesson
    ------
    01-least-squares
    """
    look = {"fontsize": 9, "framealpha": 0.85, "edgecolor": "none", "borderaxespad": 0.2}
    require_panel(ax)
    try:
        ax.legend(loc=loc, **(look | options))
    except ValueError as error:
        raise RegkitError(f'The legend cannot be drawn: {error}. Try loc="upper left".') from None


def footnote(ax: Axes, text: str) -> None:
    letters = max(int(13 * ax.bbox.width / ax.figure.dpi), 20)
    text = _two_lines(text, letters)
    ax.text(0.99, 0.02, text, transform=ax.transAxes, ha="right", fontsize=8.5, color=INK)
