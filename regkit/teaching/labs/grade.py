"""Grade a class: add a download to what was received before, and score the whole."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from regkit.errors import RegkitError, counted
from regkit.teaching.labs.credit import rules_of
from regkit.teaching.labs.directory import Directory
from regkit.teaching.labs.downloads import files_in, is_named_notebook
from regkit.teaching.labs.files import KEY, read_key
from regkit.teaching.labs.gradebook import GRADEBOOK, carry_over, read_gradebook, write_gradebook
from regkit.teaching.labs.marks import flag_changed_answers, merge_marks
from regkit.teaching.labs.owners import Owners
from regkit.teaching.labs.owners_sheet import OWNERS, ask_owners, read_owners
from regkit.teaching.labs.platforms.export import Export, read_export
from regkit.teaching.labs.platforms.senders import MOODLE
from regkit.teaching.labs.platforms.upload import FEEDBACK, UPLOAD, write_feedback, write_upload
from regkit.teaching.labs.received import KEPT, Received
from regkit.teaching.labs.reports import write_pages
from regkit.teaching.labs.results import Result
from regkit.teaching.labs.scoring import Limits, score_class
from regkit.teaching.labs.submissions import Submission, collect

RELEASED = ["solved", "handouts", "handout.ipynb"]
WRITTEN = ["private", "feedback", "class.html", "written.html", "marks.csv"]
WRITTEN += [GRADEBOOK, OWNERS, UPLOAD, FEEDBACK]


def grade(
    folder: Path,
    source: Path,
    run: Limits | None = None,
    fill: Path | None = None,
    column: str | None = None,
    forget_runs: bool = False,
    say: Callable[[str], None] = lambda line: None,
) -> tuple[list[Result], list[str]]:
    """Return the results, and what a person must judge. `say` gets notes on what was written."""
    key = read_key(folder)
    rules_of(key)
    export = read_export(fill, column, key["lab"]) if fill else None
    if fill and fill.resolve() == (folder / UPLOAD).resolve():
        raise RegkitError(f"{fill} is what --fill writes. Give the platform's own export.")
    try:
        with FileLock(folder / KEY.parent / ".grading", timeout=0):
            results, attention, notes = _grade(folder, key, source, run, export, forget_runs)
    except Timeout:
        raise RegkitError(f"{folder} is being graded already. Wait for that to end.") from None
    for note in notes:
        say(note)
    return results, attention


def _grade(
    folder: Path,
    key: dict[str, Any],
    source: Path,
    run: Limits | None,
    export: Export | None,
    forget_runs: bool,
) -> tuple[list[Result], list[str], list[str]]:
    notes = []
    received = Received(folder, key["lab"])
    if received.is_new and (folder / GRADEBOOK).exists():
        received.carried = read_gradebook(folder, key)
    trial = []
    given, home = source.resolve(), folder.resolve()
    if any(given.is_relative_to(home / name) for name in RELEASED):
        trial = list(collect(source))
        notes.append(f"{source} is no student's work, so the next grading will leave it out.")
    elif not (given.is_relative_to(home / KEPT) and given.exists()):
        skip = [folder / name for name in RELEASED + WRITTEN] + ([export.path] if export else [])
        received.add(files_in(source, tuple(skip)))
    received.save()  # so that nothing is lost to a mistake in a sheet
    kept = received.submissions()
    for file in kept:
        file.just_given |= given in (home / KEPT, home / KEPT / file.kept_as)
        if forget_runs and file.just_given:
            file.rerun = None

    if export:
        _require_this_assignments(export, kept)
        received.add_people(list(export.people.values()))

    settled = read_owners(folder, Directory(key["students"]))
    owners = Owners(key["students"], kept + trial, received.people.values(), settled)
    by_id, strays = score_class(key, kept + trial, run, owners)
    received.save(kept)
    if carried := carry_over(by_id, received.carried):
        notes.append(
            f"{counted(len(carried), 'mark')} came from the earlier gradebook. "
            "To grade those afresh, give their download again."
        )
    if owners.unconfirmed:
        notes.append(
            f"{counted(len(owners.unconfirmed), 'student')} could be told only by the ID in the "
            "notebook, which a copy would carry too. An export with names (--fill) settles that."
        )
    merge_marks(folder / "marks.csv", by_id)
    flag_changed_answers(by_id, {} if trial else received.marked)
    for person in received.people.values():
        result = by_id.get(owners.of_person(person))
        if result and result.has_mark and person.late:
            result.late = person.late

    results = list(by_id.values())
    attention = [f"{r.id} {r.name}: {flag}" for r in results for flag in r.flags]
    attention += _ask_about(folder, strays, kept, owners, settled)
    write_gradebook(folder, results)
    pages = write_pages(folder, key["lab"], results, attention)
    received.save()
    notes += write_feedback(folder, results, pages)
    if export:
        notes += write_upload(folder, export, by_id, owners)
    elif (folder / UPLOAD).exists():
        notes.append(f"{UPLOAD} is from an earlier grading. Add --fill to write it again.")
    return results, attention, notes


def _require_this_assignments(export: Export, kept: list[Submission]) -> None:
    """Each of Moodle's worksheets has numbers of its own, and would put the marks elsewhere."""
    senders = {file.origin for file in kept if file.sender and file.sender.platform == MOODLE}
    listed = {person.account for person in export.people.values()}
    if export.platform == MOODLE and len(senders) > 1 and not senders & listed:
        raise RegkitError(
            f"No participant in {export.path} is among those who handed in, so it is another "
            "assignment's worksheet. Download this one's, and grade again."
        )


def _ask_about(
    folder: Path,
    strays: list[Submission],
    kept: list[Submission],
    owners: Owners,
    settled: dict[str, str],
) -> list[str]:
    """List the files without a sure owner in owners.csv, and say which belong to nobody."""
    contested = {account for accounts in owners.contested.values() for account in accounts}
    doubtful = {file.origin: file.name for file in kept if file.origin in contested}
    lines = []
    for file in strays:
        matters = file.sender or file.lab or is_named_notebook(file.name)
        if file.origin in settled or not (matters or file.just_given):
            continue
        line = f"{file.name} belongs to nobody on the roster."
        if matters:
            doubtful[file.origin] = file.name
            inside = f" The ID inside it is {file.made_for}." if file.made_for else ""
            line += f"{inside} If it is a student's, say whose in {OWNERS}."
        lines.append(line)
    ask_owners(folder, doubtful)
    return list(dict.fromkeys(lines))
