"""The tables that come with the course."""

import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd

from regkit.display import Block, Shown, Table
from regkit.errors import RegkitError, suggest


def course_folder(name: str) -> Path:
    """Find `datasets` or `notebooks`: inside an installed package, or beside it in a clone."""
    package = Path(__file__).resolve().parents[1]
    installed = package / "bundled" / name
    return installed if installed.is_dir() else package.parent / name


@cache
def _entries() -> dict[str, dict[str, Any]]:
    return tomllib.loads((course_folder("datasets") / "catalog.toml").read_text(encoding="utf-8"))


def _entry(name: str) -> dict[str, Any]:
    if not isinstance(name, str) or name not in _entries():
        raise RegkitError(f"There is no bundled data set {name!r}. {suggest(name, _entries())}")
    return _entries()[name]


def load(name: str) -> pd.DataFrame:
    """Load one of the tables that come with the course.

    Parameters
    ----------
    name : str
        The table's name, such as "cars". `rk.catalog()` lists them.

    Returns
    -------
    pandas.DataFrame
        A fresh copy, which you may change freely. Plots take their axis titles from its
        `attrs["labels"]`.

    Examples
    --------
    >>> cars = rk.load("cars")
    >>> cars.head(2)
       speed  dist
    0      4     2
    1      4    10

    Lesson
    ------
    00-start-here
    """
    labels = dict(_entry(name)["columns"])
    path = course_folder("datasets") / f"{name}.csv"
    table = pd.read_csv(path, keep_default_na=False, na_values=[""])
    table.attrs["labels"] = labels
    return table


def catalog() -> Table:
    """List the tables that come with the course.

    Returns
    -------
    Table
        A row for each table, under the name that `rk.load` takes, with its number of `rows` and
        `columns` and its `title`.

    Examples
    --------
    >>> tables = rk.catalog()
    >>> print(tables.loc["cars", "rows"])
    50

    Lesson
    ------
    00-start-here
    """
    rows = {name: (*load(name).shape, entry["title"]) for name, entry in _entries().items()}
    table = Table(rows.values(), index=list(rows), columns=["rows", "columns", "title"])
    return table.rename_axis("name")


@dataclass(frozen=True, repr=False)
class About(Shown):
    title: str
    source: str
    copied_from: str
    columns: dict[str, str]

    def _blocks(self) -> Sequence[Block]:
        meanings = pd.DataFrame({"meaning": self.columns}).rename_axis("column")
        return [self.title, meanings, f"Source: {self.source}. Copied from {self.copied_from}."]


def about(name: str) -> About:
    """Say where one of the course's tables comes from, and what its columns mean.

    Parameters
    ----------
    name : str
        The table's name, such as "cars". `rk.catalog()` lists them.

    Returns
    -------
    About
        It shows as a short page. It has the `title`, the `source`, where the figures were
        `copied_from`, and `columns`, which gives each column's meaning and units.

    Examples
    --------
    >>> list(rk.about("cars").columns)
    ['speed', 'dist']

    Lesson
    ------
    00-start-here
    """
    entry = _entry(name)
    return About(entry["title"], entry["source"], entry["copied_from"], dict(entry["columns"]))
