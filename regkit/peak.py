"""Find the top of a curve in one parameter."""

from collections.abc import Callable

import numpy as np


def maximise(f: Callable[[float], float], grid: np.ndarray, heights: np.ndarray) -> float:
    """Refine the best point of a grid. A maximum at either end stays there.

    Finding where the slope is zero gives nearly twice the digits that comparing heights can.
    """
    from scipy.optimize import brentq

    def slope(x: float, h: float = 1e-4) -> float:
        return f(x + h) - f(x - h)

    best = int(np.argmax(heights))
    low = grid[max(best - 1, 0)]
    high = grid[min(best + 1, len(grid) - 1)]
    if slope(low) > 0 > slope(high):
        return float(brentq(slope, low, high, xtol=1e-10))
    return float(grid[best])
