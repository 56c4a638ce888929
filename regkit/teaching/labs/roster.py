"""Read a class list, as learning platforms and spreadsheets export it."""

import re
import unicodedata
from collections.abc import Container
from pathlib import Path
from typing import Any

from regkit.data.files import read_sheet
from regkit.data.layout import tidy
from regkit.data.sheet import Rows
from regkit.errors import RegkitError, listing
from regkit.teaching.labs.platforms.senders import CANVAS, MOODLE, participant_number

# Headings in order of preference, once reduced to their letters.
IDS = [
    "sisuserid",
    "studentid",
    "studentnumber",
    "studentno",
    "idnumber",
    "orgdefinedid",
    "sid",
    "matrikelnummer",
    "matriculationnumber",
    "id",
    "userid",
    "username",
    "sisloginid",
    "loginid",
    "login",
    "netid",
    "identifier",
    "emailaddress",
    "email",
    "identifiant",
    "identificador",
]
NAMES = ["name", "fullname", "studentname", "student", "displayname", "sortablename"]
NAMES += ["vollstandigername", "nomcomplet", "nombrecompleto", "volledigenaam"]
FIRST = ["firstname", "givenname", "forename", "first", "vorname", "prenom"]
LAST = ["lastname", "surname", "familyname", "last", "nachname", "nom"]
CANVAS_WITHOUT_SIS = ["student", "id", "section"]
NOT_PEOPLE = {"pointspossible", "studenttest", "teststudent"}  # Canvas adds these rows


def letters(text: str) -> str:
    """Lower case, with no accents, spaces or punctuation."""
    return "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if c.isalnum())


def read_roster(
    path: Path, released: Container[str] = (), notes: list[str] | None = None
) -> dict[str, dict[str, Any]]:
    """Each student's name and other identifiers, by ID. IDs are text, so leading zeros stay.

    `released` holds the IDs that have handouts already. `notes` is told of the rows left out.
    """
    _, people = people_in(read_sheet(path).rows, path)
    # A column that only a teacher or two have filled is not the students' ID.
    filled = {c: sum(bool(row.get(c)) for row in people.values()) for c in IDS}
    column = next(c for c in IDS if 2 * filled[c] >= max(filled.values()))
    if not filled[column]:
        raise RegkitError(f"{path} lists no students. Check that the export is whole.")
    column = _known_to_students(column, list(people.values()), released)
    students = {}
    seen: dict[str, int] = {}
    for n, row in people.items():
        student = row.get(column, "")
        if not student:
            if notes is not None:
                who = name_of(row) or labels_of(row)[0]
                notes.append(
                    f"Row {n} of {path} ({who}) has no ID, and is left out. "
                    "If that is a student, put the ID in and release again."
                )
            continue
        if re.fullmatch(r"\d[.,]\d+E\+\d+", student):
            raise RegkitError(
                f"Row {n} of {path} has the ID {student}, which a spreadsheet has rounded. "
                "Put the ID in, as text, or delete the row."
            )
        if (first := seen.setdefault(student.casefold(), n)) != n:
            raise RegkitError(
                f"The ID {student} is repeated, in rows {first} and {n} of {path}. Keep one."
            )
        entry: dict[str, Any] = {"name": name_of(row), "aliases": labels_of(row | {column: ""})}
        if account := account_of(row):
            entry["account"] = account
        # The first release kept Brightspace's # before a letter, and data are drawn from the ID.
        students[f"#{student}" if f"#{student}" in released else student] = entry
    return students


def _known_to_students(column: str, people: list[dict[str, str]], released: Container[str]) -> str:
    """Students must type their ID, and never see Moodle's "Participant 501". So go by email."""
    ids = [row.get(column, "") for row in people]
    if not all(map(participant_number, ids)) or any(student in released for student in ids):
        return column
    for heading in (heading for heading in people[0] if "mail" in heading):
        emails = {row.get(heading, "").casefold() for row in people}
        if len(emails) == len(people) and all("@" in email for email in emails):
            return heading
    return column


def people_in(rows: Rows, path: Path) -> tuple[int, dict[int, dict[str, str]]]:
    """The heading's row, and each person's cells under the letters of their headings."""
    top = next((n for n, row in rows.items() if set(map(letters, row)) & set(IDS)), None)
    if top is None:
        found = listing(next(iter(rows.values()), ["nothing"]))
        raise RegkitError(
            f'{path} has no column of IDs (its first row is: {found}). Head one "id".'
        )
    header = [letters(cell) for cell in rows[top]]
    people = {
        n: dict(zip(header, map(_cell, row), strict=False)) for n, row in rows.items() if n > top
    }
    people = {n: row for n, row in people.items() if letters(name_of(row)) not in NOT_PEOPLE}
    return top, {n: row for n, row in people.items() if name_of(row) or any(map(row.get, IDS))}


def _cell(text: str) -> str:
    return re.sub(r"""^="(.*)"$|^'(?=\d+$)|^#""", r"\1", tidy(text))  # ways of guarding zeros


def labels_of(row: dict[str, str]) -> list[str]:
    """Every ID, user name and email in a row."""
    emails = [text for heading, text in row.items() if "mail" in heading and "@" in text]
    return list(dict.fromkeys([*(row[c] for c in IDS if row.get(c)), *emails]))


def account_of(row: dict[str, str]) -> str:
    """The number that Canvas or Moodle will put in this person's file names, if the row has it."""
    for heading in ("identifier", "id", "identifiant", "identificador"):
        if number := participant_number(row.get(heading, "")):
            return f"{MOODLE} {number}"
    if row.get("identifier", "").isdigit() and "grade" in row:
        return f"{MOODLE} {row['identifier']}"
    from_canvas = {"sisuserid", "sisloginid"} & set(row) or list(row)[:3] == CANVAS_WITHOUT_SIS
    return f"{CANVAS} {row['id']}" if from_canvas and row.get("id", "").isdigit() else ""


def name_of(row: dict[str, str]) -> str:
    def filled(headings: list[str]) -> str:
        return next((row[heading] for heading in headings if row.get(heading)), "")

    first, last, whole = filled(FIRST), filled(LAST), filled(NAMES)
    if first and (last or first not in whole):
        return f"{first} {last or whole}".strip()
    return "" if participant_number(whole) else whole or last
