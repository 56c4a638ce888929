"""Name notable points, each where its name covers the least."""

from itertools import product
from numbers import Integral
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from regkit.errors import RegkitError, row_name
from regkit.plot.theme import GREY, INK, plain

# Lengths are in printer's points, 72 to the inch.
LETTER_WIDTH = 5.3
LINE_HEIGHT = 11
LIFTS = [0, 12, -12, 24, -24, 36, -36]  # how far a name may move up or down
# A place costs 1 for each point that the name would cover, and 2 for a curve.
CROWDED = 8  # past this, one crowd is as bad as another
UNREADABLE = 20  # the cost of running into another name, or out of the panel


def require_names(names: object) -> None:
    if names is not None and not isinstance(names, Integral):
        raise RegkitError(
            f"names is how many points to name, such as 3, and was given a {type(names).__name__}. "
            "The names themselves come from the table's index."
        )


def _along_curves(ax: Axes) -> np.ndarray:
    """Closely spaced (x, y) pairs on the curves that are already drawn."""
    pairs = [np.empty((0, 2))]
    for line in ax.lines:
        xy = np.asarray(line.get_xydata())
        if line.get_linestyle() != "None" and line.get_transform() is ax.transData and len(xy):
            steps = np.linspace(0, len(xy) - 1, 200)
            pairs.append(np.column_stack([np.interp(steps, np.arange(len(xy)), v) for v in xy.T]))
    return np.vstack(pairs)


class _Layout:
    """Where the points, curves and names of a panel are, measured from the data's lower left."""

    def __init__(self, ax: Axes, x: np.ndarray, y: np.ndarray) -> None:
        # The data spread over about nine tenths of the panel.
        size = 0.9 * 72 * np.array(ax.bbox.size) / ax.figure.dpi
        corner = np.array([np.nanmin(x), np.nanmin(y)])
        spans = np.array([np.nanmax(x), np.nanmax(y)]) - corner
        scale = size / np.where(spans > 0, spans, 1)
        self.width, self.height = size
        self.points = (np.column_stack([x, y]) - corner) * scale
        self.curves = (_along_curves(ax) - corner) * scale
        self.headroom = max(self.height * np.array(ax.margins())[1] - 5, 1)
        self.names: list[tuple[float, float, float]] = []  # the middle, level and length of each

    def place(self, i: int, length: float, gap: float) -> tuple[int, int]:
        """Choose a side (1 for right, -1 for left) and a lift for the name of point i."""
        across, up = self.points[i]
        inward = -1 if across > 0.6 * self.width else 1
        boxes = {}
        costs = {}
        for side, lift in product([inward, -inward], LIFTS):
            box = (across + side * (gap + length / 2), up + lift, length)
            boxes[side, lift] = box
            costs[side, lift] = self._cost(*box) + abs(lift) / 25  # nearer is a little better
        best = min(costs, key=lambda option: costs[option])
        self.names.append(boxes[best])
        return best

    def _cost(self, middle: float, level: float, length: float) -> int:
        def covered(pairs: np.ndarray) -> int:
            across, up = pairs.T
            under = (abs(across - middle) < length / 2 + 2) & (abs(up - level) < 7)
            return int(np.count_nonzero(under))

        cost = covered(self.points)
        if covered(self.curves):
            cost += 2
        cost = min(cost, CROWDED)
        for other_middle, other_level, other_length in self.names:
            in_line = abs(level - other_level) < LINE_HEIGHT
            if in_line and abs(middle - other_middle) < (length + other_length) / 2:
                cost += UNREADABLE
        too_wide = abs(middle - self.width / 2) > (self.width - length) / 2 + 8
        if too_wide or abs(level - self.height / 2) > self.height / 2 + self.headroom:
            cost += UNREADABLE
        return cost


def name_points(ax: Axes, x: Any, y: Any, names: Any, which: Any, gap: float = 5) -> None:
    """Name the points at positions `which`, each `gap` printer's points away."""
    x = np.asarray(x, dtype=float)
    y = np.asarray(y, dtype=float)
    if not np.isfinite(y).any():
        return
    layout = _Layout(ax, x, y)
    for i in which:
        if not np.isfinite(y[i]):
            continue
        name = row_name(names[i])[:24]
        side, lift = layout.place(i, LETTER_WIDTH * len(name), gap)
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
