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
    """A fresh copy of a bundled table. Plots take their axis titles from its `attrs["labels"]`."""
    labels = dict(_entry(name)["columns"])
    path = course_folder("datasets") / f"{name}.csv"
    table = pd.read_csv(path, keep_default_na=False, na_values=[""])
    table.attrs["labels"] = labels
    return table


def catalog() -> Table:
    """A row for each bundled table."""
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
    """A bundled table's source, and the meaning and units of its columns."""
    entry = _entry(name)
    return About(entry["title"], entry["source"], entry["copied_from"], dict(entry["columns"]))
