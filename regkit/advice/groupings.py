"""Which columns outside the formula put the rows in groups?"""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from regkit.errors import RegkitError
from regkit.models.fit import Fit
from regkit.models.times import TIME_WORDS, words_in

# What people call a column that says whom or what each row was measured on.
UNIT_WORDS = {"id", "subject", "subj", "participant", "person", "patient", "individual", "unit"}
UNIT_WORDS |= {"cluster", "block", "batch", "site", "school", "family", "household"}
LEAST_GROUPS = 5  # with fewer, a variance between groups means little: they are a factor's levels
MANY_GROUPS = 20
TREND = 0.5  # of the variation between groups
LEAST_SHARING = 1.3  # rows for each group, on average
BALANCED = 0.6  # the share of groups that are of one size, in a planned study
IN_RUNS = 1.1  # changes of label for each group, where a group's rows are listed together
GLANCE = 2_000  # rows


class Grouping(NamedTuple):
    name: str
    codes: np.ndarray  # from 0, for each row; a row with no group is in one of its own
    levels: int  # not counting those rows
    is_named: bool  # its name, or the user, says that it holds groups
    is_unit: bool  # the groups look like things measured again and again, and not like categories
    is_factor: bool  # it would be better as a term in the formula


def groupings_of(fit: Fit, by: Any) -> list[Grouping]:
    if by is not None:
        if not isinstance(by, str):
            raise RegkitError('by is the name of a column of the data, as in by="person".')
        groups = fit.rows.groups(by)
        if groups.sizes.max() == 1:
            raise RegkitError(f"Every {by} has only one row. Name a column whose values repeat.")
        roles = {"is_named": True, "is_unit": True, "is_factor": False}
        return [Grouping(groups.name, groups.codes, len(groups.sizes), **roles)]
    if fit.correlated:
        return []
    found = (_grouping(name, values, fit) for name, values in _other_columns(fit))
    return [grouping for grouping in found if grouping]


def _other_columns(fit: Fit) -> Iterator[tuple[str, pd.Series]]:
    table, formula = fit.design.table, fit.design.formula
    used = {*formula.response.columns, *formula.predictors}
    for name, values in table.items():
        if name not in used:
            yield name, values
    for name in table.index.names:
        if isinstance(name, str) and name not in table:
            level = table.index.get_level_values(name)
            if not level.is_unique:
                yield name, pd.Series(level)


def _grouping(name: str, column: pd.Series, fit: Fit) -> Grouping | None:
    is_number = column.dtype.kind in "iuf"
    if is_number and (column.head(GLANCE).dropna() % 1 != 0).any():
        return None
    codes = None
    with suppress(TypeError):  # cells that hold lists
        codes = pd.factorize(column.iloc[fit.design.positions])[0]
    if codes is None or np.mean(codes < 0) > 0.2:
        return None
    count = codes.max() + 1
    sizes = np.bincount(codes[codes >= 0])
    if count < 2 or fit.n < LEAST_SHARING * count or _splits_the_response(codes, fit.design.y):
        return None
    words = words_in(name)
    is_named = bool(words & UNIT_WORDS)
    is_balanced = np.bincount(sizes).max() >= BALANCED * count and np.median(sizes) > 1
    in_runs = np.count_nonzero(np.diff(codes)) < IN_RUNS * count
    is_dated = bool(words & TIME_WORDS) or column.dtype.kind == "M"
    is_unit = is_named or (not is_dated and (is_balanced or in_runs))
    if is_number and not is_named:
        # Numbers are amounts, unless they are laid out as labels are.
        numbered = is_balanced and column.max() - column.min() + 1 == count
        laid_out = numbered or (in_runs and (is_balanced or count >= MANY_GROUPS))
        if is_dated or count < LEAST_GROUPS or not laid_out or _has_a_trend(column, codes, fit):
            return None
    codes[codes < 0] = count + np.arange(np.count_nonzero(codes < 0))
    is_season = is_dated and count <= 12
    return Grouping(name, codes, count, is_named, bool(is_unit), count < LEAST_GROUPS or is_season)


def _has_a_trend(column: pd.Series, codes: np.ndarray, fit: Fit) -> bool:
    """If the residuals rise with the numbers, those are a predictor that was left out."""
    values = column.to_numpy(dtype=float, na_value=np.nan)[fit.design.positions]
    means = pd.DataFrame({"x": values, "e": fit.working.residuals}).groupby(codes).mean()
    return len(means) >= MANY_GROUPS / 2 and means["x"].corr(means["e"]) ** 2 > TREND


def _splits_the_response(codes: np.ndarray, y: np.ndarray) -> bool:
    """Classes that were cut from the response, such as low and high, explain nothing."""
    if codes.max() + 1 >= LEAST_GROUPS:
        return False
    ends = pd.Series(y).groupby(codes).agg(["min", "max"]).sort_values("min").to_numpy()
    return bool((ends[1:, 0] >= ends[:-1, 1]).all())
