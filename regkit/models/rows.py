"""The rows of a fit: their labels, the names that results print, their positions and times."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd

from regkit.errors import RegkitError, listing, name_rows
from regkit.formula.design import Design, level_name
from regkit.models.groups import Groups, has_one_each, read_groups
from regkit.models.times import Timeline, require_distinct, timeline_for


@dataclass(frozen=True, eq=False)
class Rows:
    """A label is from the table's index. A position counts the rows used, from 0."""

    design: Design
    own_timeline: Timeline | None = None  # for a model that was given its times

    @property
    def labels(self) -> pd.Index:
        return self.design.index

    @cached_property
    def names(self) -> pd.Index:
        """What to call each row: its label, unless a text column names the rows better."""
        table = self.design.table
        if pd.api.types.is_integer_dtype(table.index):
            for _, column in table.items():
                if _names_its_rows(column.head(50)) and _names_its_rows(column):
                    return pd.Index(column.iloc[self.design.positions])
        if isinstance(self.labels, pd.MultiIndex):
            return self.labels.map(level_name)
        if isinstance(self.labels, pd.DatetimeIndex):
            return self.labels.astype(str)
        return self.labels

    @cached_property
    def _default_timeline(self) -> Timeline:
        return self.own_timeline or timeline_for(self.design)

    def timeline(self, time: Any = None) -> Timeline:
        """The rows' times: those given, or else the fit's own, the table's or the row order."""
        if time is None:
            return self._default_timeline
        timeline = timeline_for(self.design, time)
        require_distinct(timeline, self.design)
        return timeline

    def groups(self, by: Any) -> Groups:
        """The group of each row used. Values may be given for those, or for the whole table."""
        table = self.design.table
        positions = self.design.positions
        if len(positions) < len(table) and has_one_each(by, len(positions)):
            table = self.design.data
            positions = np.arange(len(positions))
        found = read_groups(by, table)
        lacking = found.codes[positions] < 0
        if lacking.any():
            raise RegkitError(
                f"{found.name} is missing in {name_rows(self.labels[lacking])}. Fill it in, or "
                "drop those rows from the data and fit again."
            )
        groups = found.take(positions)
        groups.require_several()
        return groups

    def find(self, rows: Any) -> np.ndarray:
        """The positions of rows given by label, by printed name, or by a True or False for each."""
        if isinstance(rows, pd.DataFrame):
            rows = rows.index
        one_label = isinstance(rows, tuple) and self._matching(rows).any()
        wanted = [rows] if one_label else _as_list(rows)
        if wanted and all(isinstance(item, bool | np.bool_) for item in wanted):
            return self._marked(rows)
        found, unknown = np.zeros(len(self.labels), dtype=bool), []
        for item in wanted:
            matching = self._matching(item)
            found |= matching
            if not matching.any():
                unknown.append(item)
        if unknown:
            raise RegkitError(
                f"The fit has no {name_rows(unknown)}. Its rows are called "
                f"{listing(self.names, most=3)}. To count them from 0 instead, use positions=."
            )
        return np.flatnonzero(found)

    def at(self, positions: Any) -> np.ndarray:
        """Check positions that a user gave."""
        wanted, count = _as_list(positions), len(self.labels)
        for item in wanted:
            if isinstance(item, bool) or not isinstance(item, Integral | float):
                raise RegkitError(f"A position is a whole number. Give {item!r} as rows= instead.")
            if not (0 <= float(item) < count and float(item).is_integer()):
                raise RegkitError(
                    f"The fit has no row at position {item}. Positions run from 0 to {count - 1}."
                )
        return np.array(wanted, dtype=int)

    def _matching(self, item: Any) -> np.ndarray:
        """A label is tried first, then the ways in which a row is printed or typed."""
        for label in self._readings(item):
            with suppress(KeyError, TypeError, ValueError, pd.errors.InvalidIndexError):
                matching = np.zeros(len(self.labels), dtype=bool)
                matching[self._flat_labels.get_loc(label)] = True
                return matching
        if isinstance(item, str):
            for printed in self._printed:
                for text in (item, item.removeprefix("row ")):
                    if (printed == text).any():
                        return printed == text
        return np.zeros(len(self.labels), dtype=bool)

    def _readings(self, item: Any) -> list[Any]:
        if isinstance(self.labels, pd.DatetimeIndex) and isinstance(
            item, date | np.datetime64 | str
        ):
            with suppress(ValueError):
                # 01/02/2020 could be either of two days, and 2020-02 is not one day.
                if (
                    not isinstance(item, str)
                    or item[:10] == date.fromisoformat(item[:10]).isoformat()
                ):
                    moment = pd.Timestamp(item)
                    return [moment if moment.tz else moment.tz_localize(self.labels.tz)]
        return [tuple(item) if isinstance(item, list) else item]

    @cached_property
    def _flat_labels(self) -> pd.Index:
        """As plain objects, which match whole or not at all: pandas would take 2020 for a year."""
        return pd.Index(self.labels.to_flat_index(), dtype=object, tupleize_cols=False)

    @cached_property
    def _printed(self) -> list[np.ndarray]:
        return [np.array([str(name) for name in index]) for index in (self.names, self.labels)]

    def _marked(self, marks: Any) -> np.ndarray:
        table = self.design.table
        if isinstance(marks, pd.Series) and not marks.index.equals(self.labels):
            if marks.index.is_unique and self.labels.isin(marks.index).all():
                marks = marks.loc[self.labels]
            elif not marks.index.equals(table.index):
                marks = []
        marks = np.atleast_1d(marks)
        if len(marks) == len(self.labels):
            return np.flatnonzero(marks)
        if len(marks) == len(table):
            return np.flatnonzero(marks[self.design.positions])
        raise RegkitError(
            f"Give a True or False for each of the fit's {len(self.labels):,} rows, as in "
            "fit.cooks_distance > 0.5, or give the rows' labels."
        )


def _as_list(items: Any) -> list[Any]:
    return list(items) if pd.api.types.is_list_like(items) else [items]


def _names_its_rows(column: pd.Series) -> bool:
    is_text = pd.api.types.infer_dtype(column, skipna=False) == "string"
    return bool(is_text and column.notna().all() and column.is_unique)
