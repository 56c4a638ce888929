"""Write the gradebook, and read one back."""

from pathlib import Path
from typing import Any

from regkit.errors import RegkitError
from regkit.teaching.labs.directory import Directory
from regkit.teaching.labs.files import FilledSheet, write_csv
from regkit.teaching.labs.platforms.export import as_number
from regkit.teaching.labs.results import MISSING, Result

GRADEBOOK = "gradebook.csv"
HEADER = ["id", "name", "score", "max", "status"]


def write_gradebook(folder: Path, results: list[Result]) -> None:
    questions = list(results[0].items)
    rows: list[list[Any]] = [[*HEADER, *questions]]
    for r in results:
        points = ["" if r.awaits_mark(question) else r.points(question) for question in questions]
        rows.append([r.id, r.name, r.score, r.most, r.status, *points])
    if any(result.late for result in results):  # an empty column would say that all were on time
        for row, late in zip(rows, ["late", *(r.late for r in results)], strict=True):
            row.append(late)
    write_csv(folder / GRADEBOOK, rows)


def read_gradebook(folder: Path, key: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """Each student's status, score and points. Points are None for an answer not yet marked."""
    directory = Directory(key["students"])
    book = {}
    sheet = FilledSheet(folder / GRADEBOOK, HEADER, HEADER)
    for where, cells in sheet.cells():
        # By place, since a question may be called "score".
        label, _, score, _, status, *points = [*map(str.strip, cells), *[""] * len(HEADER)]
        student = directory.find_loosely(label)
        if not student or as_number(score) is None:
            raise RegkitError(
                f"{where} has no known ID and score. Correct it, or delete it and grade again."
            )
        numbers = dict(zip(sheet.header[len(HEADER) :], map(as_number, points), strict=False))
        questions = key["students"][student]["questions"]
        earned = {question: numbers.get(question) for question in questions}
        book[student] = {"status": status, "score": as_number(score), "points": earned}
    return book


def carry_over(results: dict[str, Result], earlier: dict[str, Any]) -> list[str]:
    """The first release kept no submissions, so its gradebook stands for them until they are
    given again. Return the students for whom it does."""
    carried = []
    for student, row in earlier.items():
        result = results.get(student)
        if not result or row["status"] == MISSING or result.answers:
            continue
        if result.status == MISSING or row["score"]:
            result.status, result.carried, result.submission = row["status"], row["points"], None
            carried.append(student)
    return carried
