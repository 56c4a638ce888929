"""Write each student's handout, and the private key."""

import hmac
import json
import secrets
from base64 import b64encode
from pathlib import Path
from typing import Any

from tqdm import tqdm

from regkit.errors import RegkitError
from regkit.teaching.labs.files import KEY, digest, file_name, read_key
from regkit.teaching.labs.handout import Handout
from regkit.teaching.labs.items import FORMAT, form_of
from regkit.teaching.labs.master import MasterNotebook, Worked, role
from regkit.teaching.labs.roster import read_roster
from regkit.teaching.notebooks import KERNEL
from regkit.teaching.saving import save


def release(
    path: Path, roster: Path, out: Path, solved: bool = False, practice: bool = False
) -> tuple[int, int]:
    """Return how many students are new, and how many there are in all.

    Running it again adds late students and recomputes the key if the master's solutions have
    changed. It never changes anyone's data, or a handout that exists.
    """
    master = MasterNotebook(path)
    listed = read_roster(roster)
    key = _key_for(out, master.work(0).lab.name, practice)
    fingerprint = digest(json.dumps([cell.source for cell in master.notebook.cells]))
    students = key["students"]
    files = {}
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
    # disable=None draws the bar in a terminal only, so a log stays readable.
    for student, entry in tqdm(students.items(), desc="Releasing", unit=" students", disable=None):
        folder = out / "handouts" / file_name(student)
        handout = folder / f"{file_name(key['lab'])}-{folder.name}.ipynb"
        if key.get("master") == fingerprint and "data" in entry and handout.exists() and not solved:
            continue
        seed = hmac.digest(key["secret"].encode(), f"{key['lab']}\n{student}".encode(), "sha256")
        worked = master.work(int.from_bytes(seed))
        if entry.setdefault("data", digest(worked.lab.csv)) != digest(worked.lab.csv):
            raise RegkitError(
                f"The recipe no longer makes the data that {student} was given. "
                "Restore it (it must "
                "draw only from lab.rng), or release to a new folder. Nothing was changed."
            )
        entry["questions"] = worked.lab.items
        if not handout.exists():
            files[handout] = _notebook(master, worked, student, practice, solved=False)
            files[folder / "data.csv"] = worked.lab.csv
        if solved:
            files[out / "solved" / f"{folder.name}.ipynb"] = _notebook(
                master, worked, student, practice, solved=True
            )
    schemes = [_points(entry["questions"]) for entry in students.values()]
    if any(scheme != schemes[0] for scheme in schemes):
        raise RegkitError(
            "The questions or their points differ between students. Make them the same."
        )
    # The key goes first, because all else follows from it.
    save(out / KEY, json.dumps(key | {"master": fingerprint}), mode=0o600)
    for target, text in files.items():
        save(target, text)
    return len(new), len(students)


def _points(questions: dict[str, Any]) -> list[tuple[str, float]]:
    return [(name, item["points"]) for name, item in questions.items()]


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


def _notebook(
    master: MasterNotebook, worked: Worked, student: str, practice: bool, solved: bool
) -> str:
    """Build it cell by cell from sources alone, so no output or metadata of the master can leak."""
    lab = worked.lab
    settings = {"format": FORMAT, "lab": lab.name, "student": student}
    arguments: dict[str, Any] = settings | {
        "questions": {q: form_of(item) for q, item in lab.items.items()},
        "data": lab.csv,
    }
    if practice:
        arguments["practice"] = b64encode(json.dumps(lab.items).encode()).decode()
    recorder = Handout(**arguments)
    cells: list[dict[str, Any]] = []
    loaded = False
    for i, original in enumerate(master.notebook.cells):
        kind = role(original)
        if kind in ("key", "answer" if solved else "solution") or (
            kind == "recipe" and (loaded or original.cell_type != "code")
        ):
            continue
        cell = {
            "id": f"cell-{i}",
            "cell_type": original.cell_type,
            "metadata": {},
            "source": original.source,
        }
        if kind == "recipe":
            cell |= {"source": _loader(arguments), "metadata": {"jupyter": {"source_hidden": True}}}
            loaded = True
        if original.cell_type == "code":
            receipts = [
                recorder.receipt(q, lab.given[q]) for q in worked.answered_in.get(i, []) if solved
            ]
            bundles = [receipt.bundle() for receipt in receipts if receipt.record]
            outputs = [
                {"output_type": "display_data", "metadata": {}, "data": data} for data in bundles
            ]
            cell |= {"outputs": outputs, "execution_count": None}
        elif "attachments" in original:
            cell["attachments"] = original.attachments
        cells.append(cell)
    metadata = {"kernelspec": KERNEL, "regkit": settings}
    return json.dumps(
        {"cells": cells, "metadata": metadata, "nbformat": 4, "nbformat_minor": 5}, indent=1
    )


def _loader(arguments: dict[str, Any]) -> str:
    lines = "".join(f"    {name}={value!r},\n" for name, value in arguments.items())
    return (
        "# Run this cell to load your own data. There is nothing to change in it.\n"
        f"from regkit.lab import Handout\n\nlab = Handout(\n{lines})\ndata = lab.data"
    )
