"""Join the gradebooks of several labs: a row for each student, and a column for each lab."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from regkit.errors import RegkitError, counted
from regkit.teaching.labs.directory import plain, spellings
from regkit.teaching.labs.files import KEY, read_key, write_csv
from regkit.teaching.labs.gradebook import GRADEBOOK, read_gradebook
from regkit.teaching.labs.results import MISSING


@dataclass
class Row:
    id: str
    name: str
    scores: dict[Path, float | None] = field(default_factory=dict)  # None for missing work


def write_totals(folders: list[Path], out: Path) -> tuple[int, list[str]]:
    """Return the number of students, and what to know of the totals."""
    folders = list({folder.resolve(): folder for folder in folders}.values())
    keys = {folder: read_key(folder) for folder in folders}
    _require_a_free_name(out, folders)
    rows: list[Row] = []
    by_label: dict[str, list[Row]] = {}
    notes, most = [], {}
    for folder, key in keys.items():
        if not (folder / GRADEBOOK).exists():
            raise RegkitError(f"{folder} has not been graded. Grade it, or leave it out.")
        book = read_gradebook(folder, key)
        notes += _cautions(folder, book)
        questions = next(iter(key["students"].values()))["questions"]
        most[folder] = sum(item["points"] for item in questions.values())
        ids = set(map(plain, key["students"]))
        earlier = len(rows)
        for student, entry in key["students"].items():
            row = _same_student(student, entry, by_label, folder, ids)
            if row is None:
                row = Row(student, entry["name"])
                rows.append(row)
            row.name = row.name or entry["name"]
            for label in [student, *entry["aliases"]]:
                by_label.setdefault(plain(label), []).append(row)
            found = book.get(student)
            handed_in = found and (found["status"] != MISSING or found["score"])
            row.scores[folder] = found["score"] if found and handed_in else None
        is_section = sum(keys[other]["lab"] == key["lab"] for other in most) > 1
        if earlier and len(rows) - earlier == len(key["students"]) and not is_section:
            notes.append(
                f"{folder} shares no ID or email with the labs before it, so its students have "
                "rows of their own. If some lab's roster has both kinds of ID, name that lab first."
            )
    columns = _columns(keys, rows)
    table: list[list[Any]] = [["id", "name", *columns, "total", "max"]]
    in_all = sum(most[sections[0]] for sections in columns.values())
    for row in rows:
        scores = [
            next((row.scores[folder] for folder in sections if folder in row.scores), None)
            for sections in columns.values()
        ]
        cells = ["" if score is None else score for score in scores]
        table.append([row.id, row.name, *cells, sum(filter(None, scores)), in_all])
    write_csv(out, table)
    return len(rows), notes


def _columns(keys: dict[Path, Any], rows: list[Row]) -> dict[str, list[Path]]:
    """One lab's folders share a column if they are for different students, as sections are."""
    by_lab: dict[str, list[Path]] = {}
    for folder, key in keys.items():
        by_lab.setdefault(key["lab"], []).append(folder)
    columns: dict[str, list[Path]] = {}
    for lab, folders in by_lab.items():
        if any(len(row.scores.keys() & folders) > 1 for row in rows):
            columns |= {f"{lab} ({folder})": [folder] for folder in folders}
        else:
            columns[lab] = folders
    return columns


def _same_student(
    student: str, entry: dict[str, Any], by_label: dict[str, list[Row]], folder: Path, ids: set[str]
) -> Row | None:
    """Rosters may go by different IDs: Moodle numbers its participants afresh each time."""
    for label in [student, *entry["aliases"]]:
        for row in by_label.get(plain(label), []):
            if plain(row.id) == plain(student) and folder not in row.scores:
                return row
    for label in [student, *entry["aliases"]]:
        for row in by_label.get(plain(label), []):
            same_name = spellings(row.name) & spellings(entry["name"])
            sure = same_name or "@" in label or not (row.name and entry["name"])
            if sure and folder not in row.scores and plain(row.id) not in ids:
                return row
    return None


def _cautions(folder: Path, book: dict[str, Any]) -> list[str]:
    cautions = []
    if waiting := sum(points is None for row in book.values() for points in row["points"].values()):
        cautions.append(
            f"{folder} gives 0 for {counted(waiting, 'written answer')} still unmarked."
        )
    graded = (folder / GRADEBOOK).stat().st_mtime
    for path in (folder / "marks.csv", folder / KEY):
        if path.exists() and path.stat().st_mtime > graded:
            cautions.append(f"{path} is newer than the gradebook. Grade {folder} again.")
    return cautions


def _require_a_free_name(out: Path, folders: list[Path]) -> None:
    own = [folder / name for folder in folders for name in (GRADEBOOK, "marks.csv", KEY)]
    if out.resolve() in map(Path.resolve, own):
        raise RegkitError(f"{out} is one of a lab's own files. Give --out another name.")
