"""Read a platform's export of marks: who is in it, and which column is the lab's."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from regkit.data.files import file_content
from regkit.data.formats import Format, recognise
from regkit.errors import RegkitError, listing
from regkit.teaching.labs import roster
from regkit.teaching.labs.platforms.cells import Cells
from regkit.teaching.labs.platforms.senders import BLACKBOARD, BRIGHTSPACE, CANVAS, MOODLE
from regkit.teaching.labs.roster import letters

NUMBER = r"-?\d+(?:[.,]\d+)?"
# An assignment's heading: its name, then the platform's suffix. Totals do not fit these.
HEADINGS = {
    CANVAS: re.compile(r"(.+) \(\d+\)"),
    BLACKBOARD: re.compile(rf"(.+?) ?\[[^\[\]:]+: ?({NUMBER})[^\[\]]*\] ?\|\w+"),
    BRIGHTSPACE: re.compile(rf"(.+) Points Grade(?: ?<(?:.*?MaxPoints:({NUMBER}))?.*>)?"),
}
MOODLE_GRADE = {"grade", "bewertung", "note", "calificacion", "cijfer", "valutazione", "nota"}


@dataclass
class Person:
    name: str
    labels: list[str]  # IDs, user names and emails
    account: str = ""  # as `Sender.account`
    late: str = ""

    @property
    def key(self) -> str:
        """What stays the same from one export to the next."""
        return self.account or next(iter(self.labels), self.name)


@dataclass
class Export:
    path: Path
    cells: Cells
    platform: str  # empty for a sheet from anywhere else
    heading: str
    column: int
    most: float | None = None
    people: dict[int, Person] = field(default_factory=dict)  # by row
    locked: set[int] = field(default_factory=set)

    def cell(self, row: int, offset: int = 0) -> str:
        cells, column = self.cells.rows[row], self.column + offset
        return cells[column] if column < len(cells) else ""


def read_export(path: Path, wanted: str | None, lab: str) -> Export:
    content = file_content(path)
    if (kind := recognise(content)) is not Format.TEXT:
        raise RegkitError(f"{path} is {kind}. Export the marks as CSV, and give that unopened.")
    cells = Cells(content)
    top, rows = roster.people_in(dict(enumerate(cells.rows)), path)
    header = cells.rows[top]
    people = {n: _person(row) for n, row in rows.items()}
    platform = _platform(header, list(people.values()))
    column = _column(header, platform, wanted, lab, path)
    export = Export(path, cells, platform, header[column], column, people=people)
    export.most = _most(export)
    export.locked = {n for n, row in rows.items() if row.get("gradecanbechanged") == "No"}
    return export


def _person(row: dict[str, str]) -> Person:
    account = roster.account_of(row)
    own_number = "id" if account.startswith(CANVAS) else "identifier"
    labels = roster.labels_of({c: text for c, text in row.items() if c != own_number})
    # Moodle's status reads "Submitted for grading - 2 days 3 hours late".
    late = re.search(r"(?:^|- )(\d[^-]* late)\b", row.get("status", ""))
    return Person(roster.name_of(row), labels, account, late[1] if late else "")


def _platform(header: list[str], people: list[Person]) -> str:
    for platform in (CANVAS, MOODLE):
        if any(person.account.startswith(platform) for person in people):
            return platform
    if "endoflineindicator" in map(letters, header):
        return BRIGHTSPACE
    return next(
        (p for p in (BLACKBOARD, BRIGHTSPACE) if any(map(HEADINGS[p].fullmatch, header))), ""
    )


def _column(header: list[str], platform: str, wanted: str | None, lab: str, path: Path) -> int:
    if platform == MOODLE:  # a worksheet is for one assignment, whatever its name
        for column, heading in enumerate(header):
            if letters(heading) in MOODLE_GRADE:
                return column
    names = _assignments(header, platform)
    if not names:
        raise RegkitError(
            f"{path} has no assignment's column. Make the assignment, then export the marks again."
        )
    if wanted is not None:
        found = [c for c in names if header[c] == wanted.strip()] or _called(wanted, names)
    elif len(names) == 1:
        found = list(names)
    else:  # "lab2-transformations" suggests "Lab 2"
        found = _called(lab, names) or _called(re.split(r"(?<=\d)\D", lab)[0], names)
    if len(found) == 1:
        return found[0]
    choices = listing((f'"{header[column]}"' for column in found or names), most=40)
    if wanted is None:
        problem = f"It is not clear which column of {path} is for {lab}."
    elif found:
        problem = f'"{wanted}" fits {len(found)} columns of {path}.'
    else:
        problem = f'{path} has no assignment called "{wanted}".'
    raise RegkitError(f"{problem} Give --column one of: {choices}.")


def _assignments(header: list[str], platform: str) -> dict[int, str]:
    """The names of the columns that may be filled, without the platform's suffix."""
    if platform not in HEADINGS:
        personal = {"", *roster.IDS, *roster.NAMES, *roster.FIRST, *roster.LAST}
        return {c: heading for c, heading in enumerate(header) if letters(heading) not in personal}
    matches = enumerate(map(HEADINGS[platform].fullmatch, header))
    return {column: found[1] for column, found in matches if found}


def _called(wanted: str, names: dict[int, str]) -> list[int]:
    """The columns of that name, or else those that begin with it. "Lab 1" is not in "Lab 10"."""

    def words(text: str) -> list[str]:
        return re.findall(r"\d+|[^\W\d_]+", text.casefold())

    start = words(wanted)
    same = [column for column, name in names.items() if words(name) == start]
    return same or [c for c, name in names.items() if start and words(name)[: len(start)] == start]


def _most(export: Export) -> float | None:
    """The platform's maximum: in a row of its own, in the next column, or in the heading."""
    rows = export.cells.rows
    if export.platform == CANVAS:
        given = [export.cell(n) for n, row in enumerate(rows) if "Points Possible" in row[0]]
    elif export.platform == MOODLE:
        given = [export.cell(n, offset=1) for n in export.people]
    else:
        found = export.platform and HEADINGS[export.platform].fullmatch(export.heading)
        given = [found[2] or ""] if found else []
    return next((number for number in map(as_number, given) if number is not None), None)


def as_number(cell: str) -> float | None:
    return float(cell.replace(",", ".")) if re.fullmatch(NUMBER, cell) else None
