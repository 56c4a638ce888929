"""The file of a student's attempts, which stays in their folder and is sent nowhere.

Its first line gives the format, and each line after that is one attempt in JSON. A line that
cannot be read is passed over and kept, so damage costs no more than that line.
"""

import json
import os
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, NamedTuple

from regkit.errors import RegkitError
from regkit.teaching.saving import save
from regkit.teaching.study.folder import RECORDS

FILE = Path(RECORDS, "progress.jsonl")
FORMAT = 1


class Attempt(NamedTuple):
    time: str
    lesson: str
    exercise: str
    status: str  # "right" or "wrong"
    source: str  # "lesson" or "revision"


def read_attempts(folder: Path) -> list[Attempt]:
    """Every attempt, oldest first."""
    entries = map(_entry, _lines(folder))
    values = ([entry.get(field) for field in Attempt._fields] for entry in entries)
    return [Attempt._make(row) for row in values if all(isinstance(v, str) for v in row)]


def add_attempt(folder: Path, lesson: str, exercise: str, status: str, source: str) -> None:
    """The caller must be `alone_in` the folder, or another notebook's entry could be lost."""
    lines = _lines(folder)
    if lines and not os.access(folder / FILE, os.W_OK):
        raise RegkitError(f"{folder / FILE} is read-only.")
    if not lines or "format" not in _entry(lines[0]):
        lines.insert(0, json.dumps({"format": FORMAT}).encode())
    now = datetime.now(UTC).isoformat(timespec="seconds")
    lines.append(json.dumps(Attempt(now, lesson, exercise, status, source)._asdict()).encode())
    save(folder / FILE, b"\n".join(lines) + b"\n")


def _lines(folder: Path) -> list[bytes]:
    try:
        lines = (folder / FILE).read_bytes().splitlines()
    except FileNotFoundError:
        return []
    found = _entry(lines[0]).get("format") if lines else None
    if isinstance(found, int) and found > FORMAT:
        raise RegkitError(f"{folder / FILE} is from a newer regkit. Upgrade regkit to use it.")
    return lines


def _entry(line: bytes) -> dict[str, Any]:
    try:
        entry = json.loads(line)
    except (ValueError, RecursionError):
        return {}
    return entry if isinstance(entry, dict) else {}
