"""Write a lab's files safely: whole or not at all, with users' text staying text."""

import csv
import hashlib
import io
import json
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from regkit.errors import RegkitError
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
