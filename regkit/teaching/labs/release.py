"""Write the class's handout, each student's own, and the private key."""

import hmac
import json
import secrets
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from tqdm import tqdm

from regkit.errors import RegkitError, counted, listing
from regkit.teaching.labs import changes, checking, copies
from regkit.teaching.labs.cells import role
from regkit.teaching.labs.credit import RULES
from regkit.teaching.labs.files import KEY, digest, file_name, read_key
from regkit.teaching.labs.items import FORMAT
from regkit.teaching.labs.master_notebook import MasterNotebook, Worked
from regkit.teaching.labs.proofreading import Fault
from regkit.teaching.labs.roster import read_roster
from regkit.teaching.saving import save

CLASS_HANDOUT = "handout.ipynb"
MOST_BYTES = 10_000_000  # every student downloads the class's handout, and hands all of it back in


def release(
    path: Path,
    roster: Path,
    out: Path,
    solved: bool = False,
    practice: bool = False,
    say: Callable[[str], None] = lambda line: None,
) -> tuple[int, int]:
    """Return how many students are new, and how many there are in all.

    Running it again adds late students, renews the class's handout, and recomputes the key if the
    master has changed. It never changes anyone's data, or a personal handout that exists. `say` is
    given each thing that the instructor should know.
    """
    master = MasterNotebook(path)
    in_use = (out / KEY).exists()
    faults = checking.read_through(master, in_use)
    key = _key_for(out, master.lab_name(), practice)
    left_out: list[str] = []
    listed = read_roster(roster, key["students"], left_out)
    new = _enrol(key["students"], listed)
    draft = Draft(master, key, out, solved)
    doubts = checking.require_none(master, [*faults, *draft.try_out(in_use)])
    # disable=None draws the bar in a terminal only, so a log stays readable.
    for student in tqdm(key["students"], desc="Releasing", unit=" students", disable=None):
        draft.add(student)
    notes = [*left_out, *draft.add_class_handout(), *draft.what_changed(), *doubts]
    draft.save()
    say(f"{counted(len(key['students']), 'student')}, {len(new):,} of them new.")
    for note in notes:
        say(note)
    return len(new), len(key["students"])


class Draft:
    """A release, held in memory until nothing is left that could refuse it."""

    def __init__(self, master: MasterNotebook, key: dict[str, Any], out: Path, solved: bool):
        self.master, self.key, self.out, self.solved = master, key, out, solved
        self.fingerprint = digest(json.dumps([[role(c), c.source] for c in master.cells]))
        self.files: dict[Path, str] = {}
        self.shares: list[copies.Share] = []
        self.behind: list[str] = []  # students whose personal handout has older wording
        self.remarked: dict[str, None] = {}  # questions, in order, whose marking has changed
        self.first_student = next(iter(key["students"]))
        self.first = self._run(self.first_student)

    def try_out(self, in_use: bool) -> Iterator[Fault]:
        return checking.try_out(self.master, self._seed(self.first_student), self.first, in_use)

    def add(self, student: str) -> None:
        entry, lab = self.key["students"][student], self.key["lab"]
        folder = self.out / "handouts" / file_name(student)
        handout = folder / f"{file_name(lab)}-{folder.name}.ipynb"
        csv = self._data_if_up_to_date(entry, folder / "data.csv")
        worked = None
        if self.solved or not csv:
            worked = self._work(student, entry)
            csv = worked.lab.csv
        share = copies.share_of(lab, student, entry["questions"], csv, self.key["practice"])
        self.shares.append(share)
        notebook = copies.personal_handout(self.master, share)
        if not handout.exists():
            self.files |= {handout: notebook, folder / "data.csv": csv}
        elif changes.is_behind(handout, notebook):
            self.behind.append(student)
        if worked and self.solved:
            copy = self.out / "solved" / f"{folder.name}.ipynb"
            self.files[copy] = copies.worked_copy(self.master, share, worked)

    def _data_if_up_to_date(self, entry: dict[str, Any], path: Path) -> str:
        """A student's table as last released, if the master need not be run for them again."""
        if self.key.get("master") != self.fingerprint or not path.is_file():
            return ""
        csv = path.read_bytes().decode(errors="replace")
        return csv if digest(csv) == entry.get("data") else ""

    def _work(self, student: str, entry: dict[str, Any]) -> Worked:
        worked = self.first if student == self.first_student else self._run(student)
        checking.require_none(self.master, list(checking.unlike(self.first, worked)))
        if entry.setdefault("data", digest(worked.lab.csv)) != digest(worked.lab.csv):
            raise RegkitError(
                f"The recipe no longer makes the data that {student} was given. Restore it (it "
                "must draw only from lab.rng), or release to a new folder. Nothing was changed."
            )
        if before := entry.get("questions"):
            changes.require_same_questions(before, worked.lab.items, student)
            self.remarked |= dict.fromkeys(changes.marked_differently(before, worked.lab.items))
        entry["questions"] = worked.lab.items
        return worked

    def _run(self, student: str) -> Worked:
        return self.master.work(self._seed(student), f"the student {student}")

    def _seed(self, student: str) -> int:
        return int.from_bytes(self._from_secret(student))

    def _from_secret(self, purpose: str) -> bytes:
        message = f"{self.key['lab']}\n{purpose}"
        return hmac.digest(self.key["secret"].encode(), message.encode(), "sha256")

    def add_class_handout(self) -> list[str]:
        """Return what to say of it."""
        path, personal = self.out / CLASS_HANDOUT, self.out / "handouts"
        size = copies.class_handout_bytes(self.master, self.shares)
        if size > MOST_BYTES:
            fitting = int(len(self.shares) * MOST_BYTES / size)
            outcome = "left as it was, without today's changes" if path.exists() else "not written"
            return [
                f"{path} was {outcome}: it would take {size / 1e6:.1f} MB, and the limit is "
                f"{MOST_BYTES / 1e6:g} MB, or about {counted(fitting, 'student')} of this lab. "
                f"Give out the personal handouts in {personal}. Or, if nobody has begun, split "
                "the roster by section and release each part to a folder of its own."
            ]
        salt = self._from_secret("").hex()[:32]  # no student's ID is empty, so this is no seed
        notebook = self.files[path] = copies.class_handout(self.master, self.shares, salt)
        notes = [f"Give the class {path} ({size / 1e3:,.0f} kB), or their own from {personal}."]
        if path.exists() and changes.is_behind(path, notebook, loader_too=False):
            notes.append(
                f"{CLASS_HANDOUT} has new wording. Post it again, and tell the class what changed: "
                "the copies that they have keep the old wording, and still grade."
            )
        elif path.exists() and changes.is_behind(path, notebook):
            notes.append(f"{CLASS_HANDOUT} was renewed: post it again. Earlier copies still grade.")
        return notes

    def what_changed(self) -> list[str]:
        notes = []
        if self.behind:
            everyone = len(self.behind) == len(self.shares)
            notes.append(
                f"The master's changes have not reached "
                f"{counted(len(self.behind), 'personal handout')} "
                f"({'all' if everyone else listing(self.behind, most=30)}), since a student may be "
                "working in one. To renew a handout, move it away and release again."
            )
        if self.remarked:
            notes.append(f"The marking of {listing(self.remarked, 20)} has changed. Grade again.")
        return notes

    def save(self) -> None:
        # The key goes first, because all else follows from it.
        save(self.out / KEY, json.dumps(self.key | {"master": self.fingerprint}), mode=0o600)
        for target, text in self.files.items():
            save(target, text)


def _enrol(students: dict[str, Any], listed: dict[str, Any]) -> list[str]:
    """Add the roster to the key's students, and return the IDs that are new."""
    new = [student for student in listed if student not in students]
    known = {
        student.casefold().lstrip("0"): student for student in students if student not in listed
    }
    for student in new:
        if twin := known.get(student.casefold().lstrip("0")):
            raise RegkitError(
                f"The roster has {student} where the last one had {twin}. "
                "Restore its zeros or capitals."
            )
    for student, details in listed.items():
        students.setdefault(student, {}).update(details)
    return new


def _key_for(out: Path, lab: str, practice: bool) -> dict[str, Any]:
    if not (out / KEY).exists():
        if (out / "handouts").exists():
            raise RegkitError(
                f"{out} has handouts but no {KEY}. Restore the key, or choose a new folder."
            )
        return {
            "format": FORMAT,
            "lab": lab,
            "practice": practice,
            "rules": RULES,
            "secret": secrets.token_hex(32),
            "students": {},
        }
    key = read_key(out)
    if (key["lab"], key["practice"]) != (lab, practice):
        use = "practice" if key["practice"] else "marks"
        raise RegkitError(
            f"{out} holds the lab {key['lab']}, released for {use}. Choose a new folder."
        )
    return key
