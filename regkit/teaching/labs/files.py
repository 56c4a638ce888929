"""Write a lab's files safely: whole or not at all, with users' text staying text."""

import csv
import hashlib
import io
import json
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from regkit.data.files import read_sheet
from regkit.errors import RegkitError, listing
from regkit.teaching.labs.items import require_format
from regkit.teaching.saving import save

KEY = Path("private", "key.json")
RESERVED_ON_WINDOWS = r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\..*)?"


def write_csv(path: Path, rows: Iterable[Iterable[Any]]) -> None:
    """The mark tells Excel that this is UTF-8, and an apostrophe stops text becoming a formula."""

    def cell(value: Any) -> str:
        if isinstance(value, int | float):
            return f"{round(value, 4):g}"
        if re.match(r"\s*[-=+@]|[\t\r]", value):
            return f"'{value}"
        return str(value)

    text = io.StringIO()
    csv.writer(text).writerows(map(cell, row) for row in rows)
    save(path, "\ufeff" + text.getvalue())


def file_name(text: str) -> str:
    """The text itself if every system allows it as a name; otherwise a safe one that is unique."""
    if re.fullmatch(r"[A-Za-z0-9]([\w@.+-]{0,60}\w)?", text, re.ASCII) and not re.fullmatch(
        RESERVED_ON_WINDOWS, text
    ):
        return text
    plain = re.sub(r"[^A-Za-z0-9]+", "-", text).strip("-")[:30]
    return f"{plain or 'id'}-{digest(text)[:8]}"


def digest(text: str) -> str:
    return hashlib.sha256(text.encode("utf-8", errors="replace")).hexdigest()


def read_key(folder: Path) -> dict[str, Any]:
    try:
        key = json.loads((folder / KEY).read_text(encoding="utf-8"))
        found = key["format"]
    except FileNotFoundError:
        raise RegkitError(
            f"{folder} has no {KEY}. Name the folder that regkit release wrote."
        ) from None
    except (ValueError, KeyError, TypeError):
        raise RegkitError(f"{folder / KEY} is damaged. Restore it from your backup.") from None
    require_format(found, str(folder / KEY))
    return dict(key)


class FilledSheet:
    """A CSV file that a person fills in, and may have saved from any spreadsheet."""

    def __init__(self, path: Path, header: list[str], needed: list[str]) -> None:
        self.path, self._blank = path, dict.fromkeys(header, "")
        sheet = list(read_sheet(path).rows.items()) if path.exists() else []
        (_, self.header), *self._rows = sheet or [(1, header)]
        self._columns = [name.strip().lower() for name in self.header]
        if not set(needed) <= set(self._columns):
            raise RegkitError(f"{path} needs the columns {listing(needed)}. Restore its first row.")

    def cells(self) -> list[tuple[str, list[str]]]:
        """Each row, after the words that say where it is."""
        return [(f"Row {number} of {self.path}", cells) for number, cells in self._rows]

    def filled(self) -> Iterator[tuple[str, dict[str, str]]]:
        """The same, with each cell under its heading."""
        for where, cells in self.cells():
            yield where, self._blank | dict(zip(self._columns, map(str.strip, cells), strict=False))

    def add(self, rows: list[dict[str, Any]]) -> None:
        added = [[row.get(column, "") for column in self._columns] for row in rows]
        write_csv(self.path, [self.header, *(cells for _, cells in self._rows), *added])
