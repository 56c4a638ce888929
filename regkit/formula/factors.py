"""Factors: which levels a variable has, and which of them comes first, as the baseline.

factor, relevel and C study the training values and return a Grouping, which sorts any rows into
those same levels.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from regkit.errors import RegkitError, counted, listing
from regkit.formula.columns import is_boolean, is_per_row
from regkit.formula.habits import OTHER_CODING

MOST_LEVELS = 1_000
LEVEL_DIGITS = 15  # as in R: numbers that agree this far, like 0.1 + 0.2 and 0.3, are one level


def level_name(level: object) -> str:
    if isinstance(level, tuple):
        return ":".join(map(level_name, level))
    return f"{level:.{LEVEL_DIGITS}g}" if isinstance(level, float) else str(level)


def level_text(level: object) -> str:
    """A level as R would write it, which is how R matches one value to another."""
    if isinstance(level, bool | np.bool_):
        return "TRUE" if level else "FALSE"
    return level_name(level)


def as_factor(x: Any) -> pd.Categorical:
    if not is_per_row(x) or x.ndim > 1:
        raise RegkitError("A factor is made from one column, as in factor(g).")
    if x.dtype != float:
        return pd.Categorical(x)
    distinct, places = np.unique(x, return_inverse=True)
    rounded = np.array([float(level_name(value)) for value in distinct])
    return pd.Categorical(rounded[places] + 0.0)  # adding 0.0 turns -0.0 into 0.0


def as_text(x: Any) -> Any:
    """Every value as text, with None where it is missing."""
    if isinstance(x, list):
        return [level_text(item) for item in x]
    if not is_per_row(x):
        return level_text(x)
    factor = as_factor(x)
    names = [*map(level_text, factor.categories), None]  # a missing value has the code -1
    return np.array(names, dtype=object)[factor.codes]


def _places(factor: pd.Categorical, levels: pd.Index) -> np.ndarray:
    """Where each of a factor's own levels is among `levels`, or -1."""
    found = factor.categories
    if is_boolean(pd.Categorical(levels)) and found.isin([0, 1]).all():
        found = found.astype(bool)
    if isinstance(levels, pd.IntervalIndex) and found.inferred_type == "string":
        levels = pd.Index(map(str, levels))  # the bands of pd.cut, typed as they print
    return levels.get_indexer(found)


def level_codes(label: str, values: Any, levels: pd.Index) -> np.ndarray:
    """Each value's position among the levels, or -1 if it is missing. Any other is refused."""
    factor = pd.Categorical(values)
    codes = np.append(_places(factor, levels), -1)[factor.codes]
    unseen = (codes < 0) & ~factor.isna()
    if unseen.any():
        raise _unseen(label, list(factor[unseen].unique()), levels)
    return codes


def _unseen(label: str, values: list[Any], levels: pd.Index) -> RegkitError:
    value = values[0]
    known = listing(map(level_name, levels), most=20)
    text_levels = [level for level in levels if isinstance(level, str)]
    if isinstance(value, str) and not text_levels:
        return RegkitError(
            f'{label} is given the text "{value}" in the new rows, but its levels in the fit are '
            f"not text: {known}. Give them as the data hold them, without quotes."
        )
    if not isinstance(value, str) and len(text_levels) == len(levels):
        kind = "boolean" if isinstance(value, bool | np.bool_) else "number"
        return RegkitError(
            f"{label} is given the {kind} {level_name(value)} in the new rows, but its levels in "
            f'the fit are text: {known}. Write one in quotes, as in "{levels[0]}".'
        )
    return RegkitError(
        f"{label} is {listing(map(level_name, values), most=3)} in the new rows, which the model "
        f"has not seen. Use one of its levels: {known}."
    )


@dataclass(frozen=True, eq=False)
class Grouping:
    levels: pd.Index
    ordered: bool = False
    labels: list[Any] | None = None  # a new name for each level; levels that share one are merged

    def apply(self, values: Any, label: str) -> pd.Categorical:
        factor = pd.Categorical(values)
        levels = self.levels
        if not self.ordered and self.labels is None:
            # An unseen value can wait: it matters only if its row needs a coefficient for it.
            unseen = factor.categories[_places(factor, levels) < 0]
            if len(unseen):
                levels = pd.Index([*levels, *unseen], dtype=object)
        codes = level_codes(label, factor, levels)
        if self.labels is not None:
            merged, levels = pd.factorize(pd.Index(self.labels))
            codes = np.append(merged, -1)[codes]
        return pd.Categorical.from_codes(codes, levels, ordered=self.ordered)


def find_level(wanted: object, levels: pd.Index) -> int | None:
    """The position of a level that a formula names. There, 6 and "6" are the same."""
    for position, level in enumerate(levels):
        if level_text(wanted) in (level_text(level), level_name(level)):
            return position
    return None


def require_level_of(wanted: object, levels: pd.Index) -> int:
    position = find_level(wanted, levels)
    if position is None:
        raise RegkitError(
            f'"{level_name(wanted)}" is not one of the levels. '
            f"Choose from: {listing(map(level_name, levels), most=20)}."
        )
    return position


def _in_given_order(x: pd.Categorical, wanted: Any) -> pd.Index:
    found = x.remove_unused_categories().categories
    if len(found) > MOST_LEVELS:
        raise RegkitError(f"There are {len(found):,} levels, past the limit of {MOST_LEVELS:,}.")
    levels = []
    for name in wanted if isinstance(wanted, list) else [wanted]:
        position = find_level(name, found)
        levels.append(name if position is None else found[position])
    if len(set(levels)) < len(levels):
        raise RegkitError("The levels repeat. Name each of them once.")
    left_out = [level_name(level) for level in found if level not in levels]
    if left_out:  # R would drop their rows
        raise RegkitError(
            f"The levels leave out {listing(left_out)}, which the data hold. List every level, "
            "or take those rows out of the data first."
        )
    return pd.Index(levels)


def factor(
    x: pd.Categorical, levels: Any = None, labels: Any = None, *, ordered: bool | None = None
) -> Grouping:
    if levels is None:
        chosen = x.remove_unused_categories().categories
    else:
        chosen = _in_given_order(x, levels)
    if labels is not None and (not isinstance(labels, list) or len(labels) != len(chosen)):
        raise RegkitError(
            f"Give {counted(len(chosen), 'label')} in c(), one for each of "
            f"{listing(map(level_name, chosen))}."
        )
    return Grouping(chosen, bool(x.ordered) if ordered is None else ordered, labels)


def ordered(x: pd.Categorical, levels: Any = None, labels: Any = None) -> Grouping:
    return factor(x, levels, labels, ordered=True)


def same_levels(x: pd.Categorical) -> Grouping:
    """as.factor, which unlike factor keeps the levels that no row has."""
    return Grouping(x.categories, bool(x.ordered))


def _with_first(levels: pd.Index, position: int) -> Grouping:
    others = [i for i in range(len(levels)) if i != position]
    return Grouping(levels[[position, *others]])


def relevel(x: pd.Categorical, ref: Any) -> Grouping:
    """R's way to choose the baseline: text is a level, and a number is a position, from 1."""
    levels = x.categories
    if isinstance(ref, str | bool):
        return _with_first(levels, require_level_of(ref, levels))
    if isinstance(ref, list) or ref not in range(1, len(levels) + 1):
        example = level_name(levels[-1] if find_level(ref, levels) is None else ref)
        raise RegkitError(
            f"ref is one level in quotes, or its position from 1 to {len(levels)}. "
            f'Write it as in ref="{example}".'
        )
    return _with_first(levels, int(ref) - 1)


class Treatment(NamedTuple):
    """patsy's way to choose the baseline: a level, or failing that a position, from 0."""

    reference: Any = None


def categorical(x: pd.Categorical, contrast: Any = None, levels: Any = None) -> Grouping:
    """patsy's C()."""
    if contrast is not None and not isinstance(contrast, Treatment):
        raise RegkitError(OTHER_CODING)
    grouping = same_levels(x) if levels is None else factor(x, levels)
    if contrast is None or contrast.reference is None:
        return grouping
    reference = contrast.reference
    count = len(grouping.levels)
    if find_level(reference, grouping.levels) is None and reference in range(-count, count):
        return _with_first(grouping.levels, int(reference) % count)
    return _with_first(grouping.levels, require_level_of(reference, grouping.levels))
