"""The notebooks that are made from a master: a student's own, their worked copy, and the class's.

Each is built cell by cell from sources alone, so no output or metadata of the master can leak.
"""

import json
from base64 import b64encode
from typing import Any

from regkit.teaching.labs import sealing
from regkit.teaching.labs.cells import role
from regkit.teaching.labs.class_handout import ID_NAME
from regkit.teaching.labs.handout import Handout
from regkit.teaching.labs.items import FORMAT, Item, form_of
from regkit.teaching.labs.master_notebook import MasterNotebook, Worked
from regkit.teaching.notebooks import KERNEL

Cell = dict[str, Any]
Share = dict[str, Any]  # the arguments of one student's Handout

ASK_FOR_ID = (
    "# Type your student ID between the quotes, and run this cell. Then run the rest in order.\n"
    f'{ID_NAME} = ""'
)


def share_of(lab: str, student: str, items: dict[str, Item], csv: str, practice: bool) -> Share:
    """All that a student is given. Only for practice does that include the key."""
    share: Share = {"format": FORMAT, "lab": lab, "student": student}
    share |= {"questions": {name: form_of(item) for name, item in items.items()}, "data": csv}
    if practice:
        share["practice"] = b64encode(json.dumps(items).encode()).decode()
    return share


def personal_handout(master: MasterNotebook, share: Share) -> str:
    cells = _cells(master, _personal_loader(share), leave_out="solution")
    return _notebook(list(cells.values()), _stamp(share))


def worked_copy(master: MasterNotebook, share: Share, worked: Worked) -> str:
    cells = _cells(master, _personal_loader(share), leave_out="answer")
    recorder = Handout(**share)
    for i, cell in cells.items():
        for question in worked.answered_in.get(i, []):
            receipt = recorder.receipt(question, worked.lab.given[question])
            if receipt.record:
                output = {"output_type": "display_data", "metadata": {}, "data": receipt.bundle()}
                cell["outputs"].append(output)
    return _notebook(list(cells.values()), _stamp(share))


def class_handout(master: MasterNotebook, shares: list[Share], salt: str) -> str:
    lab = shares[0]["lab"]
    texts = {share["student"]: _as_text(share) for share in shares}
    # The sealed text takes one line, so that the cell is short even when it is unfolded.
    loader = (
        "# Run this cell to load your own data. There is nothing to change in it.\n"
        "from regkit.lab import ClassHandout  # if this fails, get the newest regkit\n\n"
        "lab = ClassHandout(\n"
        f"    format={sealing.FORMAT},\n"
        f"    lab={lab!r},\n"
        f'    student=globals().get("{ID_NAME}"),\n'
        f"    ids={_describe(list(texts))!r},\n"
        f"    salt={salt!r},\n"
        f"    sealed={sealing.seal(texts, salt)!r},\n"
        ")\ndata = lab.data"
    )
    cells = _cells(master, loader, leave_out="solution")
    first = _code_cell("student-id", ASK_FOR_ID)
    return _notebook([first, *cells.values()], {"format": FORMAT, "lab": lab})


def class_handout_bytes(master: MasterNotebook, shares: list[Share]) -> int:
    """About how large the class's handout would be, without the wait to seal it."""
    words = len(personal_handout(master, shares[0] | {"data": "", "practice": ""}))
    return words + sum(sealing.sealed_size(_as_text(share)) for share in shares)


def _as_text(share: Share) -> str:
    return json.dumps({name: value for name, value in share.items() if name != "lab"})


def _describe(ids: list[str]) -> str:
    """Enough to tell a student which of their several IDs is wanted."""
    if all("@" in student for student in ids):
        return "email addresses"
    shortest, longest = min(map(len, ids)), max(map(len, ids))
    length = str(longest) if shortest == longest else f"{shortest} to {longest}"
    unit = "digit" if all(map(str.isdigit, ids)) else "character"
    return f"{length} {unit}{'' if longest == 1 else 's'} long"


def _personal_loader(share: Share) -> str:
    lines = "".join(f"    {name}={value!r},\n" for name, value in share.items())
    return (
        "# Run this cell to load your own data. There is nothing to change in it.\n"
        f"from regkit.lab import Handout\n\nlab = Handout(\n{lines})\ndata = lab.data"
    )


def _cells(master: MasterNotebook, loader: str, leave_out: str) -> dict[int, Cell]:
    """The cells that are kept, by their place in the master. The loader replaces the recipe."""
    cells = {}
    for i, original in enumerate(master.cells):
        name = f"cell-{i}"
        if i == master.recipes[0]:
            cells[i] = _code_cell(name, loader) | {"metadata": {"jupyter": {"source_hidden": True}}}
        elif role(original) in ("recipe", "key", leave_out):
            continue
        elif original.cell_type == "code":
            cells[i] = _code_cell(name, original.source)
        else:
            cells[i] = _cell(name, original.cell_type, original.source)
            if "attachments" in original:
                cells[i]["attachments"] = original.attachments
    return cells


def _cell(name: str, kind: str, source: str) -> Cell:
    return {"id": name, "cell_type": kind, "metadata": {}, "source": source}


def _code_cell(name: str, source: str) -> Cell:
    return _cell(name, "code", source) | {"outputs": [], "execution_count": None}


def _stamp(share: Share) -> dict[str, Any]:
    return {name: share[name] for name in ("format", "lab", "student")}


def _notebook(cells: list[Cell], stamp: dict[str, Any]) -> str:
    metadata = {"kernelspec": KERNEL, "regkit": stamp}
    return json.dumps(
        {"cells": cells, "metadata": metadata, "nbformat": 4, "nbformat_minor": 5}, indent=1
    )
