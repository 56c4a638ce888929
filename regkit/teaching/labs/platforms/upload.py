"""What goes back to the platform: its own export with the marks in, and the feedback."""

import io
import re
import zipfile
from pathlib import Path

from regkit.errors import counted, listing
from regkit.teaching.labs.files import file_name
from regkit.teaching.labs.owners import Owners
from regkit.teaching.labs.platforms.export import Export, as_number
from regkit.teaching.labs.platforms.senders import BLACKBOARD
from regkit.teaching.labs.results import Result
from regkit.teaching.saving import save

UPLOAD = "upload.csv"
FEEDBACK = "feedback.zip"
EXCUSED = re.compile(r"\bex(cus\w+|empt\w*)?\b", re.IGNORECASE)


def write_upload(
    folder: Path, export: Export, results: dict[str, Result], owners: Owners
) -> list[str]:
    """Fill in the lab's column. Return what to know before uploading it."""
    marks: dict[int, float] = {}
    placed: set[str] = set()
    strangers, left, changed = [], [], []
    for row, person in export.people.items():
        if not (student := owners.of_person(person)):
            if person.name or person.labels:  # a blind row with no file says nothing
                strangers.append(person.name or person.labels[0])
            continue
        placed.add(student)
        result, old = results[student], export.cell(row)
        if not result.has_mark:
            continue
        if _stays(export, row, result):
            left.append(f"{student} ({old or 'locked'})")
            continue
        marks[row] = round(result.score, 4)
        if (number := as_number(old)) is not None and abs(number - result.score) > 0.005:
            changed.append(f"{student} ({old} to {marks[row]:g})")
    point = _decimal_mark(export)
    cells = {(row, export.column): f"{mark:g}".replace(".", point) for row, mark in marks.items()}
    save(folder / UPLOAD, export.cells.changed(cells))
    unplaced = [r.id for r in results.values() if r.has_mark and r.id not in placed]
    lists = {
        "Left as the platform had them": left,
        "Marks that replace others on the platform": changed,
        f"Graded, but matched to no row of {export.path.name}": unplaced,
        "In the export, but matched to nobody on the roster": strangers,
    }
    return [
        f'{UPLOAD} has {counted(len(marks), "mark")} in the column "{export.heading}".',
        *_cautions(export, list(results.values())),
        *(f"{what}: {listing(who, most=30)}." for what, who in lists.items() if who),
    ]


def _stays(export: Export, row: int, result: Result) -> bool:
    """An excusal stays. So does a person's mark for a file that could not be graded here."""
    old = export.cell(row)
    if row in export.locked or EXCUSED.search(old):
        return True
    if as_number(old) is not None:
        return not (result.answered or result.marks)
    # Blackboard says "Needs Grading", in the user's language. Canvas says "N/A" if not assigned.
    return old not in ("", "-") and export.platform != BLACKBOARD


def _decimal_mark(export: Export) -> str:
    cells = [cell for row in export.cells.rows for cell in row if as_number(cell) is not None]
    commas, points = (sum(mark in cell for cell in cells) for mark in ",.")
    return "," if commas > points else "."


def _cautions(export: Export, results: list[Result]) -> list[str]:
    cautions = []
    most = results[0].most
    if export.most is not None and abs(export.most - most) > 0.005:
        cautions.append(
            f"The platform's maximum is {export.most:g}, and the lab's is {most:g}. The marks are "
            f"not scaled: set the assignment to {most:g} points, and export again."
        )
    if waiting := sum(result.waiting for result in results):
        cautions.append(
            f"{UPLOAD} gives 0 for {counted(waiting, 'written answer')} still unmarked."
        )
    return cautions


def write_feedback(folder: Path, results: list[Result], pages: dict[str, str]) -> list[str]:
    """Zip each page under the name that its platform gave to the student's own file."""
    handed_in = [result for result in results if result.submission]
    names = {r.id: r.sender.feedback for r in handed_in if r.sender and r.sender.feedback}
    if not any(result.sender or result.contested for result in handed_in):
        names = {result.id: f"{file_name(result.id)}.html" for result in handed_in}
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for student, name in names.items():
            archive.writestr(name, pages[student].encode("utf-8", errors="replace"))
    save(folder / FEEDBACK, packed.getvalue())
    if rest := [result.id for result in handed_in if result.id not in names]:
        return [
            f"{FEEDBACK} has no page for {listing(rest, most=30)}: no file from the platform is "
            "surely theirs. Send their pages from the folder feedback."
        ]
    return []
