"""The sheet in which a person marks the written answers. Grading only ever adds rows to it."""

import json
from pathlib import Path
from typing import Any

from regkit.errors import RegkitError
from regkit.teaching.labs.files import FilledSheet, digest
from regkit.teaching.labs.results import Result

HEADER = ["id", "name", "question", "max", "mark", "comment"]  # format 1: these names, in any order


def merge_marks(path: Path, results: dict[str, Result]) -> None:
    """Give each result its marks, and add a row for each written answer that has none."""
    sheet = FilledSheet(path, HEADER, ["id", "question", "mark"])
    listed = set()
    # A spreadsheet drops leading zeros when it saves.
    unpadded: dict[str, list[Result]] = {}
    for student, result in results.items():
        unpadded.setdefault(student.lstrip("0"), []).append(result)
    for where, row in sheet.filled():
        found = unpadded.get(row["id"].lstrip("0")) or unpadded.get(
            row["id"].removeprefix("'").lstrip("0"), []
        )
        if len(found) != 1:
            by_name = [r for r in found or results.values() if r.name == row["name"]]
            found = by_name or [r for r in found if r.id == row["id"]]
        if len(found) != 1 or row["question"] not in found[0].items:
            if row["mark"]:
                raise RegkitError(f"{where} has a mark, but no known ID and question. Correct it.")
            continue
        listed.add((found[0].id, row["question"]))
        if row["mark"]:
            _give(found[0], row, where)
    new = [
        {"id": r.id, "name": r.name, "question": question, "max": item["points"]}
        for question, item in next(iter(results.values())).items.items()
        for r in results.values()
        if r.awaits_mark(question) and (r.id, question) not in listed
    ]
    if new or not path.exists():
        sheet.add(new)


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


def flag_changed_answers(results: dict[str, Result], history: dict[str, Any]) -> None:
    """Flag each mark that was given to another answer than today's, and update `history`.

    For each student and question it holds the answer last shown, the mark, and the answer that was
    being shown when that mark was entered. Answers are held as digests.
    """
    for result in results.values():
        for question in result.items if result.answers or result.id in history else ():
            answer = result.answers.get(question)
            words = answer.split() if isinstance(answer, str) else answer
            now = digest(json.dumps(words))[:12]
            mark = list(result.marks.get(question, ()))
            shown, old_mark, marked = history.get(result.id, {}).get(question, (now, None, now))
            if mark != old_mark:
                marked = shown
            history.setdefault(result.id, {})[question] = [now, mark, marked]
            if mark and marked != now:
                result.changed.append(question)
                result.flags.append(
                    f"The answer to {question} has changed since it was marked. The old mark "
                    "stands: change it, or its comment, in marks.csv."
                )
