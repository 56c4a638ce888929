"""Carry a student's work from their notebook into today's edition of it."""

from dataclasses import dataclass, field
from typing import Any
from uuid import uuid4

from nbformat.v4 import new_markdown_cell

from regkit.teaching.study.editions import Edition, fingerprint
from regkit.teaching.study.outline import exercise_checked, is_exercise

UNPLACED = (
    "## From your earlier copy\n\n"
    "The lesson no longer has the place where these cells of yours stood."
)


@dataclass
class Carried:
    """The new notebook's cells, and what became of the student's own."""

    cells: list[Any] = field(default_factory=list)
    answers: int = 0
    added: int = 0
    edited: int = 0
    set_beside: list[str] = field(default_factory=list)  # first lines: the course changed them too
    unplaced: list[str] = field(default_factory=list)


def carry_over(theirs: list[Any], origin: Edition, today: list[Any]) -> Carried:
    """`origin` is the edition that the student's cells, `theirs`, began as."""
    began_as = _original_ids(theirs, origin)
    places = _places(theirs, began_as, origin, today)
    result = Carried()
    slots = [[cell] for cell in today]  # each of today's cells, and whatever follows it
    opening: list[Any] = []
    strays: list[Any] = []
    current = opening
    for i, cell in enumerate(theirs):
        original = origin.get(began_as.get(i, ""))
        untouched = fingerprint(cell.source) == original or not cell.source.strip()
        if i in places:
            current = slots[places[i]]
            if not untouched:
                _merge(cell, original, current, result)
        elif untouched:
            continue
        elif original is None:  # it stays after the nearest cell above it that still exists
            current.append(cell)
            result.added += 1
        else:
            strays.append(cell if cell.cell_type == "markdown" else _quoted(cell, "Your code:"))
            result.unplaced.append(_first_line(cell))
    result.cells = opening + [cell for slot in slots for cell in slot]
    if strays:
        result.cells += [new_markdown_cell(UNPLACED), *strays]
    _make_ids_unique(result.cells, [slot[0] for slot in slots])
    return result


def _merge(cell: Any, original: str | None, slot: list[Any], result: Carried) -> None:
    ours = slot[0]
    if fingerprint(cell.source) == fingerprint(ours.source):
        return
    if is_exercise(ours) or fingerprint(ours.source) == original:
        cell.id = ours.id
        cell.metadata.update(ours.metadata)
        slot[0] = cell
        if is_exercise(ours):
            result.answers += 1
        else:
            result.edited += 1
        return
    heading = "**Your version of the cell above,** from before the course changed it:"
    slot.append(_quoted(cell, heading))
    result.set_beside.append(_first_line(cell))


def _original_ids(theirs: list[Any], origin: Edition) -> dict[int, str]:
    """Which cell of the course each of the student's began as. Some editors do not keep ids."""
    free = dict(origin)
    ids = {}
    for i, cell in enumerate(theirs):
        if free.pop(cell.get("id"), None):
            ids[i] = cell.id
    for i, cell in enumerate(theirs):
        text = fingerprint(cell.source)
        same = [key for key in free if free[key] == text]
        if same and i not in ids:
            ids[i] = same[0]
            del free[same[0]]
    return ids


def _places(
    theirs: list[Any], began_as: dict[int, str], origin: Edition, today: list[Any]
) -> dict[int, int]:
    """For each of the student's cells that has one, its position in today's lesson."""
    places: dict[int, int] = {}
    texts = [fingerprint(cell.source) for cell in today]
    exercises = {exercise_checked(cell): j for j, cell in enumerate(today) if is_exercise(cell)}

    def settle(i: int, candidates: list[int]) -> None:
        free = [j for j in candidates if j not in places.values()]
        if free and i not in places:
            places[i] = free[0]

    def as_exercise(i: int) -> list[int]:
        name = exercise_checked(theirs[i])
        return [exercises[name]] if name and name in exercises else []

    # An exercise's own cell has first claim on it: another cell may have come to name it too.
    for i, key in began_as.items():
        settle(i, [j for j in as_exercise(i) if texts[j] == origin[key] or today[j].id == key])
    # Then the surest signs first: an exercise's name, then the same text, then the same id.
    for i in began_as:
        settle(i, as_exercise(i) if is_exercise(theirs[i]) else [])
    for i, key in began_as.items():
        settle(i, [j for j, text in enumerate(texts) if text == origin[key]])
    for i, key in began_as.items():
        settle(i, [j for j, cell in enumerate(today) if cell.id == key])
    # An answer whose cell lost its id, or was typed afresh, still names its exercise.
    for i in sorted(range(len(theirs)), key=lambda i: not is_exercise(theirs[i])):
        if i not in began_as:
            settle(i, as_exercise(i))
    return places


def _quoted(cell: Any, heading: str) -> Any:
    """Old code is shown and not run, or it could undo the correction."""
    text = cell.source
    if cell.cell_type == "code":
        fence = "`" * (3 + text.count("`"))
        text = f"{fence}python\n{text}\n{fence}"
    quoted = new_markdown_cell(f"{heading}\n\n{text}")
    if cell.get("attachments"):
        quoted.attachments = cell.attachments
    return quoted


def _first_line(cell: Any) -> str:
    return str(cell.source.strip().splitlines()[0][:60])


def _make_ids_unique(cells: list[Any], ours: list[Any]) -> None:
    taken = {cell.id for cell in ours}
    for cell in cells:
        if not any(cell is one for one in ours):
            if not cell.get("id") or cell.id in taken:
                cell.id = uuid4().hex[:8]
            taken.add(cell.id)
