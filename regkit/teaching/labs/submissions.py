"""Collect submitted files, read their recorded answers, and work out whose they are."""

import json
import re
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from regkit.errors import RegkitError
from regkit.teaching.labs.files import file_name
from regkit.teaching.labs.handout import RECORD
from regkit.teaching.labs.items import FORMAT
from regkit.teaching.labs.roster import letters

MOST_BYTES = 50_000_000
MOODLE = re.compile(r"(.+?)_\d+_assignsubmission_")
CANVAS = re.compile(r"([^\W_]*)_(?:late_)?(\d+)_\d+_", re.IGNORECASE)


@dataclass
class Submission:
    name: str
    read: Callable[[], bytes]
    problem: str = ""  # a status, if the file cannot be graded as it is
    lab: str = ""
    made_for: str = ""  # the ID inside the notebook
    records: list[dict[str, Any]] = field(default_factory=list)

    def notebook(self) -> Any:
        return json.loads(self.read())


def collect(source: Path) -> Iterator[Submission]:
    """Every file in a folder or a zip. A zip is read in memory, so its names never become paths."""
    if not source.exists():
        raise RegkitError(f"There is no {source}. Name the folder or zip of submissions.")
    for path in sorted(source.rglob("*")) if source.is_dir() else [source]:
        name = path.relative_to(source).as_posix() if source.is_dir() else path.name
        if path.is_dir() or _is_clutter(name):
            continue
        if not path.is_file() or (path != source and path.is_symlink()):
            yield Submission(name, bytes, "unreadable")
        elif path.suffix.lower() == ".zip" and zipfile.is_zipfile(path):
            yield from _members(path, f"{name}/" if source.is_dir() else "")
        elif path.suffix.lower() == ".zip" and path == source:
            raise RegkitError(f"{source} is a damaged zip. Download it again.")
        else:
            yield _opened(name, path.stat().st_size, path.read_bytes)


def _members(path: Path, prefix: str) -> Iterator[Submission]:
    try:
        archive = zipfile.ZipFile(path)
    except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError):
        yield Submission(prefix or path.name, bytes, "unreadable")
        return
    for member in archive.infolist():
        name = member.filename.replace("\\", "/")
        if not member.is_dir() and not _is_clutter(name):
            yield _opened(prefix + name, member.file_size, partial(_unzip, archive, member))


def _unzip(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    with archive.open(member) as file:
        return file.read(MOST_BYTES + 1)


def _is_clutter(name: str) -> bool:
    parts = name.split("/")
    return parts[-1] == "data.csv" or any(
        re.match(r"\.[^.]|__MACOSX|Thumbs\.db", part) for part in parts
    )


def _opened(name: str, size: int, read: Callable[[], bytes]) -> Submission:
    found = Submission(name, read, "too large" if size > MOST_BYTES else "")
    if found.problem:
        return found
    try:
        notebook = found.notebook()
        outputs = [output for cell in notebook["cells"] for output in cell.get("outputs", [])]
        found.records = valid_records([output.get("data", {}).get(RECORD) for output in outputs])
        # Some editors drop metadata, so the loader and the records also say whose it is.
        stamps = [
            *found.records[-1:],
            notebook.get("metadata", {}).get("regkit", {}),
            _loader_stamp(notebook),
        ]
        found.lab = _first_given(stamps, "lab")
        found.made_for = _first_given(stamps, "student")
    except Exception:  # a damaged file can fail in any way, and must not stop the run
        found.problem, found.records = "unreadable", []
    return found


def _first_given(stamps: list[Any], key: str) -> str:
    return next((str(stamp[key]) for stamp in stamps if stamp.get(key)), "")


def _loader_stamp(notebook: Any) -> dict[str, str]:
    code = "\n".join("".join(cell.get("source", "")) for cell in notebook["cells"])
    return dict(re.findall(r"""(?m)^    (lab|student)=['"](.*)['"],$""", code))


def valid_records(candidates: list[Any]) -> list[dict[str, Any]]:
    """The well-formed records, oldest first."""
    shape = {"lab": str, "student": str, "question": str, "time": int | float}
    records = [
        r for r in candidates if isinstance(r, dict) and r.get("format") in range(1, FORMAT + 1)
    ]
    sound = [r for r in records if all(isinstance(r.get(key), kind) for key, kind in shape.items())]  # type: ignore[arg-type]
    return sorted(sound, key=lambda record: record["time"])


class Owners:
    """The platform's part of a file's name says who handed it in. That outranks the rest of the
    name and the ID inside, both of which travel with a copied notebook."""

    def __init__(self, students: dict[str, Any]) -> None:
        self.students = students
        self.by_id: dict[str, set[str]] = {}
        self.by_name: dict[str, set[str]] = {}
        for student, entry in students.items():
            for label in [student, file_name(student), *entry["aliases"]]:
                self.by_id.setdefault(label.casefold(), set()).add(student)
            words = entry["name"].replace(",", " ").split()
            for turn in range(len(words)):  # surname first or last
                name = letters("".join(words[turn:] + words[:turn]))
                self.by_name.setdefault(name, set()).add(student)
        self.by_id |= {student.casefold(): {student} for student in students}

    def of(self, submission: Submission) -> str | None:
        inside = submission.made_for if submission.made_for in self.students else None
        for part in submission.name.split("/"):
            moodle, canvas = MOODLE.match(part), CANVAS.match(part)
            if platform := moodle or canvas:
                found = self.by_name.get(letters(platform[1])) or self._named_in(platform[1], "")
                by_number = self.by_id.get(canvas[2], set()) if canvas and not moodle else set()
                found = (found & by_number) or found or by_number
                if not found and moodle and self.by_name:
                    return None
            else:
                found = set()
            if found := found or self._named_in(part, submission.lab):
                if len(found) == 1:
                    return min(found)
                return inside if inside in found else None
        return inside

    def _named_in(self, part: str, lab: str) -> set[str]:
        """The students whose ID or name stands in a file's name, longest match first."""
        text = re.sub(r"(?i)( ?\(\d+\))?\.(ipynb|zip|json|txt|pdf|html)$", "", part).casefold()
        # What follows the lab's name is the handout's own ID, so anything before it comes first.
        for piece in text.split(file_name(lab).casefold()) if lab else [text]:
            words = list(re.finditer(r"[^\W_]+", piece))[:20]
            spans = [piece[a.start() : b.end()] for i, a in enumerate(words) for b in words[i:]]
            for span in sorted(spans, key=len, reverse=True):
                if found := self.by_id.get(span) or self.by_name.get(letters(span)):
                    return found
        return set()
