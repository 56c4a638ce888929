"""The sheet in which a person says whose a file is, where nothing else can tell."""

from pathlib import Path

from regkit.errors import RegkitError
from regkit.teaching.labs.directory import Directory
from regkit.teaching.labs.files import FilledSheet

OWNERS = "owners.csv"
HEADER = ["sender", "file", "id"]  # format 1: these names, in any order
NO_STUDENT = "nobody"


def read_owners(folder: Path, directory: Directory) -> dict[str, str]:
    """The student for each account or file that has been settled. Empty for a true stranger."""
    settled = {}
    for where, row in FilledSheet(folder / OWNERS, HEADER, ["sender", "id"]).filled():
        if not row["id"]:
            continue
        student = directory.find_loosely(row["id"])
        if not student and row["id"].lower() != NO_STUDENT:
            raise RegkitError(
                f"{where} has {row['id']}, which is no ID on the roster. Correct it, or put "
                f'"{NO_STUDENT}". To add a student, release again with them on the roster.'
            )
        settled[row["sender"].removeprefix("'")] = student or ""
    return settled


def ask_owners(folder: Path, doubtful: dict[str, str]) -> None:
    """Add a row for each sender in doubt, beside the name of a file of theirs."""
    sheet = FilledSheet(folder / OWNERS, HEADER, ["sender", "id"])
    listed = {row["sender"].removeprefix("'") for _, row in sheet.filled()}
    new = [{"sender": who, "file": file} for who, file in doubtful.items() if who not in listed]
    if new:
        sheet.add(new)
