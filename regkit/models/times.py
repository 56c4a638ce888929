"""The one idea of time order, which every test, plot and model of a sequence shares."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from regkit.errors import RegkitError, name_rows
from regkit.formula.design import Design
from regkit.formula.expression import Evaluator
from regkit.formula.weights import aligned, per_row
from regkit.ties import tied

CALENDAR = ["year", "quarter", "month", "week", "day"]  # from coarse to fine
TIME_NAMES = {*CALENDAR, "time", "date", "period"}
# These may mean something else, as t does for temperature, so the values must be evenly spaced too.
TIME_WORDS = {*TIME_NAMES, "t", "yr", "qtr", "hour", "minute", "timestamp", "datetime"}
ISO_DATE = re.compile(r"\d{4}-\d\d")
# A common divisor this many times smaller than the usual gap is an accident of the units.
FINEST_STEP = 10


@dataclass(frozen=True, eq=False)
class Timeline:
    """A time for each row used. `name` says where it came from: None for the rows' own order."""

    times: np.ndarray
    name: str | None = None
    column: str | None = None  # the table's column of that name, if there is one
    assumed: bool = False  # found in the table, and not given by the user

    @cached_property
    def order(self) -> np.ndarray:
        """The positions of the rows, earliest first."""
        return np.argsort(self.times, kind="stable")

    @property
    def reorders(self) -> bool:
        return bool((np.diff(self.times) < 0).any())

    @property
    def note(self) -> str:
        """What a result must say, if rows were put in another order unasked."""
        if self.assumed and self.reorders:
            return f"The rows were put in order of {self.name}; time=False leaves them as they are."
        return ""

    def in_row_order(self, in_time_order: np.ndarray) -> np.ndarray:
        result = np.empty_like(in_time_order)
        result[self.order] = in_time_order
        return result

    def take(self, positions: np.ndarray) -> "Timeline":
        return replace(self, times=self.times[positions])


def timeline_for(design: Design, time: Any = None) -> Timeline:
    """The time that was given; or else one that the table plainly holds; or else the row order."""
    as_they_stand = Timeline(design.positions.astype(float))
    if isinstance(time, bool):  # True: they are in time order. False: do not reorder them
        return as_they_stand
    if time is None:
        found = list(_plain_timelines(design))
        # Of several, believe one that the rows are already sorted by.
        return min(found, key=lambda timeline: timeline.reorders, default=as_they_stand)
    if np.ndim(time) == 1 and not isinstance(time, pd.Series) and len(time) == len(design.y):
        times = read_times(time, Evaluator(design.data))
    else:
        times = read_times(time, Evaluator(design.table))[design.positions]
    return named_timeline(times, time, design)


def named_timeline(times: np.ndarray, given: Any, design: Design) -> Timeline:
    if not np.isfinite(times).all():
        raise RegkitError(
            f"There is no time in {name_rows(design.index[~np.isfinite(times)])}. "
            "Drop those rows from the data and fit again."
        )
    if not isinstance(given, str):
        return Timeline(times, "time")
    return Timeline(times, given, given if given in design.table else None)


def require_distinct(timeline: Timeline, design: Design) -> None:
    repeats = np.diff(tied(timeline.times)[timeline.order]) == 0
    if repeats.any():
        raise RegkitError(
            f"A time is repeated in {name_rows(design.index[timeline.order[1:][repeats]])}. A "
            "series needs one row per time: average the repeats, or fit each series separately."
        )


def _plain_timelines(design: Design) -> Iterator[Timeline]:
    """Each candidate that gives every row its own time. It sets the order alone: rows are one
    step apart, and a row that the fit dropped leaves a gap."""
    for name, values in _candidates(design):
        used = pd.Series(values[design.positions])
        rises = (np.diff(used) > 0).all()  # far quicker to see than that no two are alike
        if used.notna().all() and (rises or used.is_unique):
            places = np.arange(len(values), dtype=float)
            if not used.is_monotonic_increasing:
                places = pd.Series(values).rank(method="first").to_numpy()
            yield Timeline(
                places[design.positions], name, name if name in design.table else None, assumed=True
            )


def _candidates(design: Design) -> Iterator[tuple[str, np.ndarray]]:
    """Dates, numbers under a name such as year, and the parts of a date taken together."""
    table, calendar = design.table, dict[str, tuple[str, Any]]()
    index = (str(table.index.name or "the index"), table.index)
    for name, values in [*table.items(), index]:
        word = name.lower()
        if name in design.formula.response.columns:
            continue
        dated = isinstance(values.dtype, pd.PeriodDtype) or values.dtype.kind == "M"
        if dated or word in TIME_NAMES:
            dates = _as_dates(values)
            if dates is not None:
                yield name, _seconds(dates)
            elif word in CALENDAR:
                calendar[word] = (name, values)
            elif values.dtype.kind in "iuf":
                yield name, values.to_numpy(dtype=float, na_value=np.nan)
        elif words_in(name) & TIME_WORDS:
            if (dates := _as_dates(values)) is not None:
                yield name, _seconds(dates)
            elif values.dtype.kind in "iuf":
                numbers = values.to_numpy(dtype=float, na_value=np.nan)
                if evenly_spaced(numbers):
                    yield name, numbers
    # A day of the month tells the order only together with its month and year.
    names, so_far = list[str](), np.zeros(len(table))
    for name, values in (calendar[word] for word in CALENDAR if word in calendar):
        if values.nunique() < 2:
            continue
        if values.dtype.kind not in "iuf":
            # Months that are spelt out have no order of their own, but a file sorted by year has.
            pairs = pd.DataFrame({"coarse": so_far, "fine": np.asarray(values)})
            if names and (np.diff(so_far) >= 0).all() and not pairs.duplicated().any():
                yield " and ".join([*names, name]), np.arange(len(table), dtype=float)
            return
        numbers = values.to_numpy(dtype=float, na_value=np.nan)
        so_far = so_far * (np.nanmax(numbers) - np.nanmin(numbers) + 1) + numbers
        names.append(name)
        yield " and ".join(names), so_far


def words_in(name: str) -> set[str]:
    """The words of a name: VisitDays and visit_day both hold visit and day."""
    words = re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", name)
    return {word.lower().removesuffix("s") for word in words if word != "T"}


def evenly_spaced(values: np.ndarray) -> bool:
    """Whether most steps from one value to the next are alike, as months in decimal years are."""
    steps = np.diff(np.sort(values[np.isfinite(values)]))
    if len(steps) < 2:
        return False
    usual = np.median(steps)
    return bool(np.mean(abs(steps - usual) < 0.15 * usual) > 0.8)


def _as_dates(values: Any) -> pd.DatetimeIndex | None:
    holds = pd.api.types.infer_dtype(values, skipna=True)
    if holds == "period":
        return pd.PeriodIndex(values).to_timestamp()
    if holds in ("datetime64", "datetime", "date"):
        return pd.DatetimeIndex(values)
    if holds == "string" and all(map(ISO_DATE.match, pd.Series(values).dropna())):
        return pd.DatetimeIndex(pd.to_datetime(values, format="ISO8601", errors="coerce", utc=True))
    return None


def _seconds(dates: pd.DatetimeIndex) -> np.ndarray:
    return np.asarray((dates - dates.min()).total_seconds(), dtype=float)


def read_times(time: Any, evaluator: Evaluator) -> np.ndarray:
    """A number for each row of the table. Dates are counted in their own step, such as months."""
    table = evaluator.data
    if isinstance(time, str) and time in table.columns:
        given = table[time]
    elif isinstance(time, str) and time == table.index.name:
        time = given = table.index
    else:
        given = aligned(time, table.index, "times") if isinstance(time, pd.Series) else time
    dates = _as_dates(given) if np.ndim(given) == 1 and len(given) == len(table) else None
    if dates is None:
        if np.ndim(time) == 0 and not isinstance(time, str):
            raise RegkitError(f'time is {time!r}. Name the column of times, as in time="year".')
        return per_row(time, evaluator, "times")
    known = dates.dropna()
    if (known == known.normalize()).all():
        dates = dates.tz_localize(None)  # a change of clocks does not shorten a day
    monthly = known.day.nunique() == 1 or known.is_month_end.all()
    if monthly and len(np.unique(12 * known.year + known.month)) == len(known):
        counts = np.asarray(12 * dates.year + dates.month, dtype=float)
    else:
        counts = _seconds(dates)
    gaps = np.diff(np.unique(counts[np.isfinite(counts)]))
    return counts / typical_step(gaps) if len(gaps) else counts


def typical_step(gaps: np.ndarray) -> float:
    """A step that every gap is a whole number of, if there is one; or else the median gap."""
    step = gaps.min()
    if np.all(gaps == np.round(gaps)) and gaps.max() < 2**53:
        common = np.gcd.reduce(gaps.astype(np.int64))
        if np.median(gaps) < FINEST_STEP * common:
            step = common
    return float(step if are_whole(gaps / step) else np.median(gaps))


def are_whole(steps: np.ndarray) -> bool:
    return bool(np.allclose(steps, np.round(steps), rtol=0, atol=1e-6))
