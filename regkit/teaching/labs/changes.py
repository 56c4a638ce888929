"""What a changed master means for a lab that is already in students' hands."""

import json
from pathlib import Path

from regkit.errors import RegkitError, counted, listing
from regkit.teaching.labs.items import Item, form_of, to_question
from regkit.teaching.questions import WrongForm

Items = dict[str, Item]


def require_same_questions(before: Items, after: Items, student: str) -> None:
    """A handout records answers under the names, and in the forms, that it was released with."""
    gone = [name for name in before if name not in after]
    added = [name for name in after if name not in before]
    changes = []
    if len(gone) == len(added) == 1:
        changes.append(f"the question {gone[0]} is now called {added[0]}")
    else:
        changes += [f"the question {name} is gone" for name in gone]
        changes += [f"the question {name} is new" for name in added]
    for name in before:
        if name in after and not _same_form(before[name], after[name]):
            changes.append(f"{name} took {asks_for(before[name])}, and now {asks_for(after[name])}")
    if changes:
        raise RegkitError(
            f"The master no longer fits the handout that {student} was given: "
            f"{'; '.join(changes)}. Answers in the handouts would lose their marks. "
            "Undo that, or release to a new folder. Nothing was changed."
        )


def asks_for(item: Item) -> str:
    form = form_of(item)
    if form == "words":
        return "words"
    if "one of" in form:
        return "one of " + listing((f'"{option}"' for option in form["one of"]), most=20)
    if len(form["shape"]) > 1:
        return " by ".join(map(str, form["shape"])) + " numbers"
    return f"a list of {counted(form['shape'][0], 'number')}" if form["shape"] else "a number"


def _same_form(before: Item, after: Item) -> bool:
    if not before["kind"] == after["kind"] == "choice":
        return form_of(before) == form_of(after)
    try:  # an option may change its capitals and spaces, which marking ignores
        read = [to_question(after).read(option) for option in form_of(before)["one of"]]
    except WrongForm:
        return False
    return set(read) == set(form_of(after)["one of"])


def marked_differently(before: Items, after: Items) -> list[str]:
    """The questions on which some answer would now earn other marks."""

    def marking(item: Item) -> object:
        if item["kind"] == "written":
            return item["points"]
        credits = [[answer, credit] for answer, _, credit in item.get("slips", []) if credit]
        described = [item["points"], item["answer"], item.get("tolerance"), credits]
        # Another machine may give other last digits.
        return json.loads(json.dumps(described), parse_float=lambda text: f"{float(text):.6g}")

    return [name for name in before if marking(before[name]) != marking(after[name])]


def is_behind(path: Path, notebook: str, loader_too: bool = True) -> bool:
    """Whether a handout on disk reads differently from the one that would be written today."""

    def wording(text: str) -> list[object]:
        cells = json.loads(text)["cells"]
        kept = [cell for cell in cells if loader_too or "jupyter" not in cell["metadata"]]
        return [("".join(cell["source"]), cell.get("attachments") or None) for cell in kept]

    try:
        return wording(path.read_text("utf-8")) != wording(notebook)
    except (ValueError, KeyError, TypeError):
        return True
