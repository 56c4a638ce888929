"""Which group each row is in, for random intercepts, clustered errors and the bootstrap."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from regkit.errors import RegkitError, suggest
from regkit.formula.weights import aligned
from regkit.ties import tied

FEW_GROUPS = 20  # below this, intervals that rest on the groups fall clearly short of their level


@dataclass(frozen=True, eq=False)
class Groups:
    codes: np.ndarray  # for each row, its group's place among the labels; -1 if it has none
    labels: pd.Index
    name: str

    @property
    def count(self) -> int:
        return len(self.labels)

    @cached_property
    def sizes(self) -> np.ndarray:
        return np.bincount(self.codes)

    def sums(self, a: np.ndarray) -> np.ndarray:
        """A row for each group, from a vector or a matrix with a row for each row."""
        if a.ndim == 1:
            return np.bincount(self.codes, a)
        return np.column_stack([np.bincount(self.codes, column) for column in a.T])

    def means(self, a: np.ndarray) -> np.ndarray:
        return (self.sums(a).T / self.sizes).T

    def take(self, positions: np.ndarray) -> "Groups":
        """The groups of these rows. A row's second copy goes in a second copy of its group."""
        copy = pd.Series(positions).groupby(positions).cumcount().to_numpy()
        kept, codes = np.unique(copy * self.count + self.codes[positions], return_inverse=True)
        return Groups(codes, self.labels[kept % self.count], self.name)

    def require_several(self) -> None:
        if self.count < 2:
            raise RegkitError(
                f"Every row has the same {self.name}, and one group shows nothing of how groups "
                "vary. Name a column that tells the groups apart."
            )

    @property
    def cautions(self) -> list[str]:
        if self.count >= FEW_GROUPS:
            return []
        return [f"With only {self.count} groups, the intervals are rough and may be too narrow."]


def read_groups(by: Any, table: pd.DataFrame) -> Groups:
    """`by` is a column's name, a list of names, or a label for each row of the table."""
    names = [by] if isinstance(by, str) else by
    is_names = isinstance(names, list | tuple) and 0 < len(names) <= table.shape[1] + 1
    if is_names and len(names) != len(table) and all(isinstance(n, str) for n in names):
        keys = [_column(name, table) for name in names]
        name = " and ".join(names)
    elif isinstance(by, pd.Series):
        keys = [aligned(by, table.index, "groups")]
        name = "group" if by.name is None else str(by.name)
    elif has_one_each(by, len(table)):
        keys = [pd.Series(by)]
        name = "group"
    else:
        raise RegkitError(
            f'Name the column of groups, as in by="person", or give a label for each of the '
            f"{len(table):,} rows."
        )
    known = ~np.any([pd.isna(key) for key in keys], axis=0)
    if not known.any():
        raise RegkitError(f"{name} is missing in every row. Name a column that holds the groups.")
    present = [_labels(key[known].to_numpy()) for key in keys]
    index = pd.MultiIndex.from_arrays(present) if len(keys) > 1 else pd.Index(present[0])
    codes = np.full(len(table), -1)
    try:
        codes[known], labels = index.factorize()
    except TypeError:
        raise RegkitError(f"{name} holds lists. Give one word or number for each row.") from None
    return Groups(codes, labels, name)


def has_one_each(by: Any, rows: int) -> bool:
    return np.asarray(by, dtype=object).shape == (rows,)


def _labels(values: np.ndarray) -> np.ndarray:
    """Fractions that differ only by rounding are one label. Long ID numbers are not."""
    if values.dtype.kind == "f" and np.any(values != values.round()):
        return tied(values)
    return values


def _column(name: str, table: pd.DataFrame) -> Any:
    if name in table.columns:
        return table[name]
    if name in table.index.names:
        return table.index.get_level_values(name)
    raise RegkitError(f"{name} is not a column of the data. {suggest(name, table.columns)}")
