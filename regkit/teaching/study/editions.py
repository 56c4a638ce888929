"""Which edition of a file does a student have? Only that tells their words from the course's.

An edition is a fingerprint of each cell's text, by the cell's id. A copy records every edition
that it has been given. The first release recorded nothing, so its editions come with regkit.
"""

import hashlib
import json
from functools import cache
from pathlib import Path
from typing import Any

from regkit.data.bundled import course_folder
from regkit.errors import RegkitError
from regkit.teaching.saving import save
from regkit.teaching.study.folder import RECORDS
from regkit.teaching.study.home import MAP

FILE = Path(RECORDS, "editions.json")
FORMAT = 1

Edition = dict[str, str]


def course_files() -> dict[str, Path]:
    """What a copy should hold, by its name inside the copy."""
    source = course_folder("notebooks")
    paths = sorted([*source.glob("*.ipynb"), *source.glob("*.md"), *source.glob("files/*")])
    return {path.relative_to(source).as_posix(): path for path in paths}


def fingerprint(text: str) -> str:
    plain = text.replace("\r\n", "\n").strip()
    return hashlib.sha256(plain.encode("utf-8", "replace")).hexdigest()[:12]


def edition_of_cells(cells: list[Any]) -> Edition:
    return {
        str(cell.get("id", place)): fingerprint("".join(cell["source"]))
        for place, cell in enumerate(cells)
    }


def edition_of(path: Path) -> Edition:
    """A file that is not a notebook counts as one cell."""
    text = path.read_bytes().decode("utf-8-sig", "replace")
    if path.suffix == ".ipynb":
        return edition_of_cells(json.loads(text)["cells"])
    return {"": fingerprint(MAP.sub("", text))}


@cache
def _first_release() -> dict[str, Edition]:
    return dict(json.loads(Path(__file__).with_name("first_release.json").read_bytes()))


class Editions:
    """The editions that one copy has been given, oldest first."""

    def __init__(self, folder: Path) -> None:
        self.path = folder / FILE
        try:
            record = json.loads(self.path.read_bytes())
            is_newer = record["format"] > FORMAT
            self.given = {name: list(map(dict, each)) for name, each in record["files"].items()}
        except (OSError, ValueError, KeyError, TypeError, AttributeError):
            # The cells themselves can still be recognised, in all but an unreleased edition.
            is_newer = False
            self.given = {}
        if is_newer:
            raise RegkitError(f"{folder} was made by a newer regkit. Upgrade regkit to use it.")

    def note(self, name: str, edition: Edition) -> None:
        others = [known for known in self.given.get(name, []) if known != edition]
        self.given[name] = [*others, edition]

    def save(self) -> None:
        save(self.path, json.dumps({"format": FORMAT, "files": self.given}))

    def origin(self, name: str, found: Edition, today: Edition) -> Edition:
        """The edition that shares the most cells with what was found; of equals, the last given."""
        known = list(reversed(self.given.get(name, [])))
        if name in _first_release():
            known.append(_first_release()[name])
        cells = set(found.values())
        return max([*known, today], key=lambda edition: len(cells & set(edition.values())))
