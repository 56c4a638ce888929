"""Read a class list, as learning platforms and spreadsheets export it."""

import re
import unicodedata
from pathlib import Path
from typing import Any

from regkit.data.files import read_sheet
from regkit.data.layout import tidy
from regkit.errors import RegkitError, listing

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
]
NAMES = ["name", "fullname", "studentname", "student", "displayname", "sortablename"]
FIRST = ["firstname", "givenname", "forename", "first", "vorname", "prenom"]
LAST = ["lastname", "surname", "familyname", "last", "nachname", "nom"]
NOT_PEOPLE = {"pointspossible", "studenttest", "teststudent"}  # Canvas adds these rows


def letters(text: str) -> str:
    """Lower case, with no accents, spaces or punctuation."""
    return "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if c.isalnum())


def read_roster(path: Path) -> dict[str, dict[str, Any]]:
    """Each student's name and other identifiers, by ID. IDs are text, so leading zeros stay."""
    rows = read_sheet(path).rows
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
    people = {n: row for n, row in people.items() if letters(_name(row)) not in NOT_PEOPLE}
    people = {n: row for n, row in people.items() if _name(row) or any(map(row.get, IDS))}
    column = next((c for c in IDS if any(row.get(c) for row in people.values())), None)
    if column is None:
        raise RegkitError(f"{path} lists no students. Check that the export is whole.")
    students = {}
    seen: dict[str, int] = {}
    for n, row in people.items():
        student = row.get(column, "")
        if not student or re.fullmatch(r"\d[.,]\d+E\+\d+", student):
            problem = (
                f"has the ID {student}, which a spreadsheet has rounded" if student else "has no ID"
            )
            raise RegkitError(
                f"Row {n} of {path} {problem}. Put the ID in, as text, or delete the row."
            )
        if (first := seen.setdefault(student.casefold(), n)) != n:
            raise RegkitError(
                f"The ID {student} is repeated, in rows {first} and {n} of {path}. Keep one."
            )
        students[student] = {
            "name": _name(row),
            "aliases": [row[c] for c in IDS if row.get(c) and c != column],
        }
    return students


def _cell(text: str) -> str:
    return re.sub(r"""^="(.*)"$|^['#](?=\d+$)""", r"\1", tidy(text))  # ways of guarding zeros


def _name(row: dict[str, str]) -> str:
    def filled(headings: list[str]) -> str:
        return next((row[heading] for heading in headings if row.get(heading)), "")

    first, last, whole = filled(FIRST), filled(LAST), filled(NAMES)
    if first and (last or first not in whole):
        return f"{first} {last or whole}".strip()
    return whole or last
