"""The sheet in which a person marks the written answers. Grading only ever adds rows to it."""

from pathlib import Path

from regkit.data.files import read_sheet
from regkit.errors import RegkitError
from regkit.teaching.labs.files import write_csv
from regkit.teaching.labs.scoring import Result

HEADER = ["id", "name", "question", "max", "mark", "comment"]  # format 1: these names, in any order


def merge_marks(path: Path, results: dict[str, Result]) -> None:
    """Give each result its marks, and add a row for each written answer that has none."""
    sheet = list(read_sheet(path).rows.items()) if path.exists() else []
    (_, header), *rows = sheet or [(1, HEADER)]
    columns = [name.strip().lower() for name in header]
    listed = set()
    if not {"id", "question", "mark"} <= set(columns):
        raise RegkitError(f"{path} needs the columns id, question and mark. Restore its first row.")
    # A spreadsheet drops leading zeros when it saves.
    unpadded: dict[str, list[Result]] = {}
    for student, result in results.items():
        unpadded.setdefault(student.lstrip("0"), []).append(result)
    for number, cells in rows:
        row = dict.fromkeys(HEADER, "") | dict(zip(columns, map(str.strip, cells), strict=False))
        found = unpadded.get(row["id"].lstrip("0")) or unpadded.get(
            row["id"].removeprefix("'").lstrip("0"), []
        )
        if len(found) != 1:
            by_name = [r for r in found or results.values() if r.name == row["name"]]
            found = by_name or [r for r in found if r.id == row["id"]]
        if len(found) != 1 or row["question"] not in found[0].items:
            if row["mark"]:
                raise RegkitError(
                    f"Row {number} of {path} has a mark, but no known ID and question. Correct it."
                )
            continue
        listed.add((found[0].id, row["question"]))
        if row["mark"]:
            _give(found[0], row, f"Row {number} of {path}")
    new = [
        {"id": r.id, "name": r.name, "question": question, "max": item["points"]}
        for question, item in next(iter(results.values())).items.items()
        for r in results.values()
        if r.awaits_mark(question) and (r.id, question) not in listed
    ]
    if new or not path.exists():
        table: list[list] = [header, *(cells for _, cells in rows)]
        for added in new:
            table.append([added.get(column, "") for column in columns])
        write_csv(path, table)


def _give(result: Result, row: dict[str, str], where: str) -> None:
    question = row["question"]
    most = result.items[question]["points"]
    try:
        mark = float(row["mark"].replace(",", "."))
    except ValueError:
        mark = -1
    if not 0 <= mark <= most:
        raise RegkitError(
            f'{where} has the mark "{row["mark"]}". Give a number from 0 to {most:g}.'
        )
    first_mark, _ = result.marks.setdefault(question, (mark, row["comment"]))
    if first_mark != mark:
        raise RegkitError(f"{where} marks {question} a second time for {result.id}. Keep one row.")
