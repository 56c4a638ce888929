"""Compare numbers with those expected: is it rounding, or is one step too many or too few?"""

from collections.abc import Callable

import numpy as np

SLACK = 1e-6  # of a unit in the last place, for what floating point blurs
ROUGH = 0.15  # one figure is this near to the truth, or it is taken for a different number

# What would turn a wrong answer into the right one, and what to say if it does.
REPAIRS: list[tuple[Callable[[np.ndarray], np.ndarray], str]] = [
    (np.negative, "The size is right, but the sign is the other way."),
    (lambda v: v / 100, "That is 100 times too large: give a share, not a percentage."),
    (lambda v: v * 100, "That is 100 times too small. Is a percentage or a total asked for?"),
    (np.flip, "Those are the right numbers in the reverse order."),
    (np.sqrt, "That is the square of what is asked for, as a variance is. Take the square root."),
    (np.square, "That is the square root of what is asked for. Square it."),
    (np.reciprocal, "That is upside down. Swap the top and the bottom of the fraction."),
    (lambda v: 1 - v, "That is 1 minus what is asked for. Check the tail, or the share, you took."),
    (lambda v: v / 2, "That is twice what is asked for. Look for a 2 too many, or a lost half."),
    (lambda v: v * 2, "That is half of what is asked for. Look for a lost 2, or a second tail."),
    (np.exp, "That is still on the log scale. Carry it back with np.exp."),
    (lambda v: v - 1, "That is too large by exactly 1. Look for a 1 that should be subtracted."),
    (lambda v: v + 1, "That is too small by exactly 1. Look for a 1 that should be added."),
]


def _unit(target: np.ndarray, figures: int) -> np.ndarray:
    """The size of the last place, when the target is written to so many significant figures."""
    leading = np.floor(np.log10(np.where(target == 0, 1, abs(target))))
    return 10.0 ** (leading - figures + 1)


def _on_grid(given: np.ndarray, unit: np.ndarray | float) -> np.ndarray:
    return abs(given / unit - np.round(given / unit)) < SLACK


def _rounded(given: np.ndarray, target: np.ndarray, unit: np.ndarray | float) -> np.ndarray:
    return _on_grid(given, unit) & (abs(given - target) <= unit * (0.5 + SLACK))


def _cut_short(given: np.ndarray, target: np.ndarray, unit: np.ndarray) -> np.ndarray:
    dropped = (target - given) * np.sign(target)
    return _on_grid(given, unit) & (dropped > 0) & (dropped < unit * (1 - SLACK))


def rounds_to(given: np.ndarray, target: np.ndarray, tolerance: float) -> np.ndarray:
    """Which values are within tolerance, or are the target rounded to two or more figures."""
    close = abs(given - target) <= tolerance * abs(target) + 1e-10 * abs(target).max() + 1e-13
    for figures in (2, 3, 4):
        unit = _unit(target, figures)
        fair = (unit <= 1) | (figures > 2)  # 124.8 may become 125, but not 120
        close |= fair & _rounded(given, target, unit)
    return close


def loosely_rounds_to(given: np.ndarray, target: np.ndarray, tolerance: float) -> np.ndarray:
    """As `rounds_to`, but 120 will do, and so will two decimals, or three figures copied down."""
    close = rounds_to(given, target, tolerance) | _rounded(given, target, _unit(target, 2))
    for unit in (0.01, 0.001, 0.0001):
        close |= (given != 0) & _rounded(given, target, unit)
    return close | _cut_short(given, target, _unit(target, 3))


def roughly_rounds_to(given: np.ndarray, target: np.ndarray) -> np.ndarray:
    """Which values could be the target, written with too few figures to be sure."""
    one_figure = _rounded(given, target, _unit(target, 1)) | _rounded(given, target, 0.1)
    near = abs(given - target) <= np.maximum(ROUGH * abs(target), 0.05)
    return (one_figure & near) | _cut_short(given, target, _unit(target, 2))


def rounded_alike(given: np.ndarray, target: np.ndarray) -> bool:
    """Whether one rule of rounding, such as a function would apply, explains every value."""
    units: list[np.ndarray | float] = [_unit(target, figures) for figures in range(2, 8)]
    units += [10.0**-decimals for decimals in range(2, 8)]
    units += [unit for unit in (1, 0.1) if abs(target).min() >= 10 * unit]  # two figures are left
    return any(_rounded(given, target, unit).all() for unit in units)


def repair(values: np.ndarray, is_right: Callable[[np.ndarray], bool]) -> str:
    """Name the one step that would make these values right, if there is one."""
    for change, message in REPAIRS:
        with np.errstate(all="ignore"):
            if is_right(change(values)):
                return message
    return ""
