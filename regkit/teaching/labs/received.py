"""All that a lab has received. Each grading adds to it, and scores the whole of it afresh.

private/received/ has a file for each submission, and deleting one withdraws it.
private/received.json has their first names, and what else one grading must tell the next.
"""

import hashlib
import json
import re
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from regkit.errors import RegkitError
from regkit.progress import progress
from regkit.teaching.labs.downloads import MOST_BYTES, File, is_named_notebook
from regkit.teaching.labs.platforms.export import Person
from regkit.teaching.labs.platforms.senders import CANVAS
from regkit.teaching.labs.sealed_copies import SealedCopies
from regkit.teaching.labs.submissions import Submission, read_submission
from regkit.teaching.saving import save

FORMAT = 1
INDEX = Path("private", "received.json")
KEPT = Path("private", "received")
AT_ONCE = 16  # files in memory


class Received:
    def __init__(self, folder: Path, lab: str) -> None:
        self.folder, self.lab = folder, lab
        self.is_new = not (folder / INDEX).exists()
        stored = {} if self.is_new else _read_index(folder / INDEX)
        self.people = {key: Person(**facts) for key, facts in stored.get("people", {}).items()}
        self.marked: dict[str, Any] = stored.get("marked", {})  # see marks.py
        self.carried: dict[str, Any] = stored.get("carried", {})  # see gradebook.py
        self._copies = SealedCopies(folder / KEPT)
        self._entries: dict[str, dict[str, Any]] = {
            kept_as: entry
            for kept_as, entry in stored.get("files", {}).items()
            if (folder / KEPT / kept_as).is_file()
        }
        self._opened: dict[str, Submission] = {}

    def add_people(self, people: list[Person]) -> None:
        self.people |= {person.key: person for person in people}

    def add(self, files: Iterator[File]) -> None:
        given = []
        # Unzipping takes most of the time, and other threads can run meanwhile.
        with ThreadPoolExecutor(4) as pool, progress(None, "Reading") as bar:
            while batch := list(islice(files, AT_ONCE)):
                for file, lightened in zip(batch, pool.map(self._lighten, batch), strict=True):
                    given.append(self._take(file, *lightened))
                bar.update(len(batch))
        senders = {_origin(found) for found, _ in given if found.lab == self.lab}
        # Canvas numbers files, not attempts. All that it gives at once are of one attempt.
        turns: dict[str, int] = {}
        for found, _ in given:
            if found.sender and found.sender.platform == CANVAS:
                turns[_origin(found)] = max(found.sender.turn, turns.get(_origin(found), 0))
        for found, entry in given:
            if found.lab != self.lab:
                if _origin(found) in senders and not is_named_notebook(found.name):
                    continue  # a picture or a PDF, beside the notebook
                save(self.folder / KEPT / found.kept_as, f"{found.name}: {_why_not(found)}.\n")
            entry = self._entries.setdefault(found.kept_as, entry)
            turn = found.sender.turn if found.sender else 0
            entry["turn"] = max(entry["turn"], turns.get(_origin(found), turn))
            self._opened[found.kept_as] = found

    def _lighten(self, file: File) -> tuple[bytes, str]:
        try:
            return self._copies.cut_out(file.read() if file.size <= MOST_BYTES else b"")
        except Exception:  # a damaged zip can fail in many ways. The file is then unreadable
            return b"", ""

    def _take(self, file: File, content: bytes, sealed: str) -> tuple[Submission, dict[str, Any]]:
        """Keep a notebook of this lab. Of any other file, only a note will be kept."""
        found = read_submission(file._replace(read=lambda: content))
        digest = hashlib.sha256(content).hexdigest()
        entry = {"name": file.name, "date": file.date, "digest": digest, "turn": 0}
        words = "-".join(re.findall(r"[A-Za-z0-9]+", file.name.removesuffix(".ipynb")))[:60]
        tag = hashlib.sha256(ascii([file.name, digest]).encode()).hexdigest()[:10]
        found.kept_as = f"{words or 'file'}-{tag}.{'ipynb' if found.lab == self.lab else 'txt'}"
        found.read = partial(self._whole, found.kept_as, sealed)
        if found.lab != self.lab:
            return found, entry | {"problem": _why_not(found), "made_for": found.made_for}
        if found.kept_as not in self._entries:
            save(self.folder / KEPT / found.kept_as, content)
        return found, entry | {"sealed": sealed}

    def _whole(self, kept_as: str, sealed: str) -> bytes:
        return self._copies.put_back((self.folder / KEPT / kept_as).read_bytes(), sealed)

    def submissions(self) -> list[Submission]:
        for place, (kept_as, entry) in enumerate(progress(self._entries.items(), "Opening")):
            if kept_as not in self._opened:
                self._opened[kept_as] = self._reopen(kept_as, entry)
            found = self._opened[kept_as]
            found.digest, found.turn = entry["digest"], entry["turn"]
            found.arrival = entry["date"], place
            found.rerun = entry.get("rerun")
        return [self._opened[kept_as] for kept_as in self._entries]

    def _reopen(self, kept_as: str, entry: dict[str, Any]) -> Submission:
        if "problem" in entry:
            found = Submission(entry["name"], bytes, entry["problem"], "", entry["made_for"])
        else:
            found = read_submission(
                File(entry["name"], 0, (self.folder / KEPT / kept_as).read_bytes)
            )
            found.read = partial(self._whole, kept_as, entry["sealed"])
        found.kept_as, found.just_given = kept_as, False
        return found

    def save(self, reruns: list[Submission] | None = None) -> None:
        for found in reruns or []:
            self._entries[found.kept_as]["rerun"] = found.rerun
        people = {key: asdict(person) for key, person in self.people.items()}
        index = {"format": FORMAT, "files": self._entries, "people": people}
        index |= {"marked": self.marked, "carried": self.carried}
        save(self.folder / INDEX, json.dumps(index, indent=1), mode=0o600)


def _why_not(found: Submission) -> str:
    return found.problem or "wrong lab"


def _origin(found: Submission) -> str:
    """Who sent it, or else its folder. A loose file stands alone."""
    return found.sender.account if found.sender else found.name.rpartition("/")[0] or found.name


def _read_index(path: Path) -> dict[str, Any]:
    try:
        index = json.loads(path.read_text(encoding="utf-8"))
        newer = index["format"] > FORMAT
    except (ValueError, KeyError, TypeError):
        raise RegkitError(
            f"{path} is damaged. Restore it from your backup, or delete it and grade every "
            "download again."
        ) from None
    if newer:
        raise RegkitError(
            f"{path} comes from a newer regkit (format {index['format']}). Update regkit."
        )
    return dict(index)
