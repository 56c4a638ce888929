"""One file that was handed in, and the answers recorded in it."""

import json
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from regkit.teaching.labs.answer_cells import filled_in, source_of, typed_answer
from regkit.teaching.labs.class_handout import ID_NAME
from regkit.teaching.labs.downloads import MOST_BYTES, File, files_in
from regkit.teaching.labs.handout import RECORD
from regkit.teaching.labs.items import FORMAT
from regkit.teaching.labs.platforms.senders import Sender, sender_of

Record = dict[str, Any]
LONGEST_ID = 300
DEEPEST_ANSWER = 10  # lists inside lists


@dataclass
class Submission:
    name: str
    read: Callable[[], bytes]
    problem: str = ""  # a status, if the file cannot be graded as it is
    lab: str = ""
    made_for: str = ""  # the ID inside the notebook
    records: list[Record] = field(default_factory=list)
    unrun: list[str] = field(default_factory=list)  # questions filled in, with no record
    typed: dict[str, Any] = field(default_factory=dict)  # answers in the code, unlike their records
    rerun: tuple[list[Record], str] | None = None  # what --run recorded, and how it ended
    # The rest is known only for a file that is kept.
    kept_as: str = ""
    digest: str = ""
    turn: int = 0  # its attempt's place in the platform's order
    arrival: tuple[str, int] = ("", 0)  # its date, and its place among the files received
    just_given: bool = True

    def notebook(self) -> Any:
        return json.loads(self.read())

    @property
    def origin(self) -> str:
        """What owners.csv knows it by."""
        return self.sender.account if self.sender else self.kept_as or self.name

    @cached_property
    def sender(self) -> Sender | None:
        return sender_of(self.name)


def collect(source: Path) -> Iterator[Submission]:
    return map(read_submission, files_in(source))


def read_submission(file: File) -> Submission:
    return _opened(file.name, file.size, file.read)


def _opened(name: str, size: int, read: Callable[[], bytes]) -> Submission:
    if size > MOST_BYTES:
        return Submission(name, read, "too large")
    found = Submission(name, read)
    try:
        notebook = found.notebook()
        cells = notebook["cells"]
        by_cell = [valid_records(_outputs(cell)) for cell in cells]
        found.records = valid_records([record for records in by_cell for record in records])
        code = [source_of(cell) for cell in cells if cell.get("cell_type") == "code"]
        # Some editors drop metadata, so the loader and the records also say whose it is.
        stamps = [*found.records[-1:], notebook.get("metadata", {}).get("regkit", {}), _stamp(code)]
        found.lab = _first_given(stamps, "lab")
        found.made_for = _first_given(stamps, "student")
        found.unrun = filled_in(code, {record["question"] for record in found.records})
        latest = {record["question"]: record for record in found.records}
        for cell, records in zip(cells, by_cell, strict=True):
            for record in (r for r in records if r == latest[r["question"]]):
                typed = typed_answer(source_of(cell), record["question"])
                if typed not in (None, record.get("value")):
                    found.typed[record["question"]] = typed
    except Exception:  # a damaged file can fail in any way, and must not stop the run
        return Submission(name, read, "unreadable")
    return found


def _outputs(cell: dict[str, Any]) -> list[Any]:
    return [output.get("data", {}).get(RECORD) for output in cell.get("outputs", [])]


def _first_given(stamps: list[Any], key: str) -> str:
    return next((str(stamp[key])[:LONGEST_ID] for stamp in stamps if stamp.get(key)), "")


def _stamp(code: list[str]) -> dict[str, str]:
    """The lab and the ID, from the cell that loads the data, or as typed into the first cell."""
    text = "\n".join(code)
    typed = re.findall(rf"""(?m)^{ID_NAME} *= *['"]?([^'"#\n]*)""", text)
    stamp = dict(re.findall(r"""(?m)^    (lab|student)=['"](.*)['"],$""", text))
    return {"student": typed[-1].strip()} | stamp if typed else stamp


def valid_records(candidates: list[Any]) -> list[Record]:
    """The well-formed records, oldest first."""
    shape = {"lab": str, "student": str, "question": str, "time": int | float}
    records = [
        r for r in candidates if isinstance(r, dict) and r.get("format") in range(1, FORMAT + 1)
    ]
    sound = [r for r in records if all(isinstance(r.get(key), kind) for key, kind in shape.items())]  # type: ignore[arg-type]
    sound = [r for r in sound if len(r["student"]) <= LONGEST_ID and _is_shallow(r.get("value"))]
    return sorted(sound, key=lambda record: record["time"])


def _is_shallow(value: Any, depth: int = DEEPEST_ANSWER) -> bool:
    if not isinstance(value, list | dict):
        return True
    parts = value.values() if isinstance(value, dict) else value
    return depth > 0 and all(_is_shallow(part, depth - 1) for part in parts)
