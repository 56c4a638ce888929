"""The marks that plots are built from: points, curves, names and axis titles."""

import textwrap
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter

from regkit.diagnostics.smoother import smooth
from regkit.diagnostics.values import is_numeric
from regkit.errors import row_name
from regkit.formula.design import level_name
from regkit.plot.theme import BLUE, GREY, INK, ORANGE, grid_of
from regkit.ties import has_more_values_than

MOST_DRAWN = 30_000


def plain(text: object) -> str:
    """Keep a user's text as text: matplotlib would read a pair of dollar signs as mathematics."""
    return str(text).replace("$", r"\$")


def in_words(data: pd.DataFrame, name: object) -> str:
    """A column's meaning and units, if the table records them; otherwise its name."""
    words = str(data.attrs.get("labels", {}).get(name, name))
    words += " (days since 1970)" * holds_dates(data, name)
    return f"{name}: {words}" if str(name).lower() not in words.lower() else words


def holds_dates(data: pd.DataFrame, name: object) -> bool:
    return name in data.columns and data[name].dtype.kind == "M"


def x_title(ax: Axes, data: pd.DataFrame, name: object) -> None:
    """Title the x axis with a column. Matplotlib counts days as a fit does, so dates can show."""
    if holds_dates(data, name):
        dates = AutoDateLocator(minticks=2, maxticks=6)
        ax.xaxis.set(major_locator=dates, major_formatter=ConciseDateFormatter(dates))
    titles(ax, str(name) if holds_dates(data, name) else in_words(data, name))


def titles(ax: Axes, x: str | None = None, y: str | None = None, title: str | None = None) -> None:
    """Set axis titles and a heading, wrapped to the size of the panel."""
    rows, columns = grid_of(ax)
    width, height = np.array(ax.figure.bbox.size) / ax.figure.dpi / (columns, rows)

    def wrapped(text: str, inches: float) -> str:
        return plain(textwrap.fill(text, max(int(inches * 11.8), 12), max_lines=2, placeholder="…"))

    if x is not None:
        ax.set_xlabel(wrapped(x, width - 0.65))
    if y is not None:
        y = wrapped(y, height - 0.6)
        ax.set_ylabel("" if _titled_at_left(ax, y) else y)
    if title is not None:  # a fixed y spares matplotlib a slow search for a free place
        ax.set_title(wrapped(title, width - 0.5), loc="left", fontsize=10.5, color=INK, y=1.0)


def _titled_at_left(ax: Axes, title: str) -> bool:
    """Panels in a row that share their y axis need its title only once."""
    spec = ax.get_subplotspec()
    if spec is None or spec.is_first_col():
        return False
    return any(title == other.get_ylabel() for other in ax.get_shared_y_axes().get_siblings(ax))


def points(ax: Axes, x: Any, y: Any, **options: Any) -> None:
    """A scatter of points that shrink and fade as they crowd."""
    x, y = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
    if len(x) > MOST_DRAWN:  # a sample shows the cloud; the extremes are kept as well
        extremes = [
            np.argsort(v, kind="stable")[np.r_[:200, -200:0]] for v in (x, np.nan_to_num(y))
        ]
        sample = np.random.default_rng(0).choice(len(x), MOST_DRAWN, replace=False)
        shown = np.unique(np.r_[sample, extremes[0], extremes[1]])
        x, y = x[shown], y[shown]
    size, alpha = (
        np.interp(np.log10(len(x) + 1), [2, 3, 4.4], v) for v in ([5, 3, 2], [0.8, 0.4, 0.12])
    )
    look: Any = {
        "marker": "o",
        "color": BLUE,
        "markersize": size,
        "alpha": alpha,
        "markeredgewidth": 0,
    }
    ax.plot(x, y, linestyle="none", **(look | options))


def positions(ax: Axes, values: pd.Series) -> np.ndarray:
    """Numbers stay as they are. Levels go at 0, 1, 2, ..., jittered so that points show."""
    if is_numeric(values):
        return values.to_numpy(dtype=float)
    factor = pd.Categorical(values).remove_unused_categories()
    every = -(-len(factor.categories) // 8)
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


def _along_curves(ax: Axes) -> np.ndarray:
    """Closely spaced (x, y) pairs on the curves that are already drawn."""
    pairs = [np.empty((0, 2))]
    for line in ax.lines:
        xy = np.asarray(line.get_xydata())
        if line.get_linestyle() != "None" and line.get_transform() is ax.transData and len(xy):
            corners, steps = np.arange(len(xy)), np.linspace(0, len(xy) - 1, 200)
            pairs.append(np.column_stack([np.interp(steps, corners, v) for v in xy.T]))
    return np.vstack(pairs)


def name_points(ax: Axes, x: Any, y: Any, names: Any, which: Any, gap: float = 5) -> None:
    """Name the points at positions `which`, each `gap` points away, where it covers least."""
    x, y = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
    if not np.isfinite(y).any():
        return
    # Work in printer's points, with the data spread over about nine tenths of the panel.
    width, height = 0.9 * 72 * np.array(ax.bbox.size) / ax.figure.dpi
    corner = np.array([np.nanmin(x), np.nanmin(y)])
    spans = np.array([np.nanmax(x), np.nanmax(y)]) - corner
    scale = np.array([width, height]) / np.where(spans > 0, spans, 1)
    across, up = ((np.column_stack([x, y]) - corner) * scale).T
    on_curves = ((_along_curves(ax) - corner) * scale).T
    headroom = height * np.array(ax.margins())[1]
    placed: list[tuple[float, float, float]] = []

    def cost(i: int, length: float, side: int, lift: float) -> float:
        middle, level = across[i] + side * (gap + length / 2), up[i] + lift
        points, curves = (
            np.sum((abs(a - middle) < length / 2 + 2) & (abs(u - level) < 7))
            for a, u in ((across, up), on_curves)
        )
        covered = points + 2 * (curves > 0)
        clashes = sum(
            abs(middle - m) < (length + n) / 2 and abs(level - h) < 11 for m, h, n in placed
        )
        outside = abs(middle - width / 2) > (width - length) / 2 + 8
        outside |= abs(level - height / 2) > height / 2 + max(headroom - 5, 1)
        return float(min(covered, 8) + 20 * (clashes + outside) + round(abs(lift) / 25, 2))

    for i in (i for i in which if np.isfinite(y[i])):
        name = row_name(names[i])[:24]
        length, inward = 5.3 * len(name), -1 if across[i] > 0.6 * width else 1
        options = product([inward, -inward], [0, 12, -12, 24, -24, 36, -36])
        side, lift = min(options, key=lambda option: cost(i, length, *option))
        placed.append((across[i] + side * (gap + length / 2), up[i] + lift, length))
        ax.annotate(
            plain(name),
            (x[i], y[i]),
            xytext=(gap * side, lift),
            textcoords="offset points",
            ha="left" if side == 1 else "right",
            va="center",
            fontsize=9,
            color=INK,
            bbox={"facecolor": "white", "edgecolor": "none", "alpha": 0.75, "pad": 0.3},
            arrowprops={"arrowstyle": "-", "color": GREY, "lw": 0.6} if lift else None,
        ).set_in_layout(False)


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
    look = {"fontsize": 9, "framealpha": 0.85, "edgecolor": "none", "borderaxespad": 0.2}
    ax.legend(loc=loc, **(look | options))


def footnote(ax: Axes, text: str) -> None:
    letters = max(int(13 * ax.bbox.width / ax.figure.dpi), 20)
    text = plain(textwrap.fill(text, letters, max_lines=2, placeholder="…"))
    ax.text(0.99, 0.02, text, transform=ax.transAxes, ha="right", fontsize=8.5, color=INK)
