"""Score a class's submissions against the key."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from regkit.errors import listing
from regkit.progress import progress
from regkit.teaching.labs.borrowing import flag_borrowed_answers
from regkit.teaching.labs.credit import judge, rules_of
from regkit.teaching.labs.downloads import is_named_notebook
from regkit.teaching.labs.items import to_question
from regkit.teaching.labs.owners import Owners
from regkit.teaching.labs.results import Result
from regkit.teaching.labs.submissions import Record, Submission
from regkit.teaching.questions import WrongForm, is_blank

ANOTHERS = "another student's notebook"
Limits = tuple[float, int]  # for a rerun: a deadline in seconds, and a memory cap in MB


def score_class(
    key: dict[str, Any],
    submissions: Iterable[Submission],
    run: Limits | None = None,
    owners: Owners | None = None,
    whose: Callable[[Submission], str] | None = None,
) -> tuple[dict[str, Result], list[Submission]]:
    """A result for every student, and the files that belong to nobody."""
    files = list(submissions)
    owners = owners or Owners(key["students"], files)
    results = {
        s: Result(s, entry["name"], entry["questions"]) for s, entry in key["students"].items()
    }
    handed_in: dict[str, list[Submission]] = {}
    for file in files:
        handed_in.setdefault((whose or owners.of)(file), []).append(file)
    strays = handed_in.pop("", [])
    for student, theirs in handed_in.items():
        _choose(results[student], theirs, key["lab"], owners, running=run is not None)
    ready = [result for result in results.values() if result.status == "graded"]
    if run:
        _rerun_all([r.submission for r in ready if r.submission and r.submission.just_given], run)
    for result in ready:
        _judge(result, key["lab"], rules_of(key))
    flag_borrowed_answers(results)
    return results, strays


def _own(records: list[Record], student: str, lab: str) -> list[Record]:
    return [record for record in records if (record["lab"], record["student"]) == (lab, student)]


def _status(file: Submission, student: str, lab: str, owners: Owners) -> str:
    if file.problem or file.lab != lab:
        return file.problem or "wrong lab"
    # An ID that was mistyped into the class handout has recorded nothing, and is nobody's.
    someone_else = owners.inside(file) not in (student, "") or (
        file.records and file.made_for != student
    )
    return ANOTHERS if someone_else and not _own(file.records, student, lab) else "graded"


def _choose(
    result: Result, files: list[Submission], lab: str, owners: Owners, running: bool
) -> None:
    """Of several files, take the last that has answers: by the platform's order, then by when
    it was worked on. The order in which they were graded settles only an exact tie."""

    def promise(file: Submission) -> tuple[bool, ...]:
        gradable = _status(file, result.id, lab, owners) == "graded"
        will_run = running and file.just_given and file.unrun
        answered = file.records or will_run or (file.rerun and file.rerun[0])
        return (
            gradable,
            file.lab == lab,
            not file.problem,
            bool(answered),
            bool(answered or file.unrun),
        )

    def worked_on(file: Submission) -> tuple[Any, ...]:
        last = file.records[-1]["time"] if file.records else 0
        return last, len(file.records), file.sender.turn if file.sender else 0, file.arrival

    best = max(map(promise, files))
    hopeful = [file for file in files if promise(file) == best]
    last_turn = max(file.turn for file in hopeful)
    chosen = max((file for file in hopeful if file.turn in (0, last_turn)), key=worked_on)
    result.submission = chosen
    result.status = _status(chosen, result.id, lab, owners)
    result.late = "late" if chosen.sender and chosen.sender.late else ""
    if accounts := owners.contested.get(result.id):
        result.contested = True
        result.flags.append(
            f"{' and '.join(accounts)} each handed in this student's notebook, so one may be a "
            "copy. Say who is who in owners.csv."
        )
    elif sent := [file for file in files if file.sender]:
        result.sender = max(sent, key=lambda f: (f.turn, f is chosen, f.arrival)).sender
    others = [file for file in files if not (file.digest and file.digest == chosen.digest)]
    others = [f for f in others if f is not chosen and (f.lab == lab or _is_broken(f))]
    if others:
        names = listing(f"another {f.name}" if f.name == chosen.name else f.name for f in others)
        result.flags.append(f"Several files: used {chosen.name}, and not {names}.")
    if result.status == ANOTHERS:
        result.flags.append(f"{chosen.name} is the handout of {chosen.made_for}.")


def _is_broken(file: Submission) -> bool:
    """Whether it may be a later attempt that could not be read."""
    named_so = is_named_notebook(file.name) or file.name.lower().endswith(".zip")
    return named_so and file.problem in ("unreadable", "too large")


def _rerun_all(files: list[Submission], limits: Limits) -> None:
    from regkit.teaching.labs.runner import rerun

    def rerun_one(file: Submission) -> None:
        try:
            file.rerun = rerun(file, *limits)
        except (TypeError, ValueError, OSError):
            file.rerun = [], "unreadable"

    with ThreadPoolExecutor(min(os.cpu_count() or 1, 4)) as pool:
        try:
            list(progress(pool.map(rerun_one, files), "Running", len(files)))
        finally:
            pool.shutdown(cancel_futures=True)


def _judge(result: Result, lab: str, rules: int) -> None:
    file = result.submission
    assert file is not None
    records, ending = file.rerun or (file.records, "")
    result.answers = _answers(records, result, lab)
    result.verdicts = {q: judge(result.items[q], a, rules) for q, a in result.answers.items()}
    borrowed = [r for r in records if r["student"] != result.id and r["question"] in result.items]
    if borrowed:
        questions = listing(dict.fromkeys(record["question"] for record in borrowed))
        ids = listing(dict.fromkeys(record["student"] for record in borrowed))
        result.flags.append(f"Answers to {questions} were given as {ids}, and do not count.")
    if not result.answers:
        result.status = ANOTHERS if borrowed else "nothing recorded"
    result.status = ending or result.status
    if file.rerun:
        _flag_what_the_rerun_lost(result, _answers(file.records, result, lab), rules)
    _flag_unrun_cells(result, file)


def _answers(records: list[Record], result: Result, lab: str) -> dict[str, Any]:
    """Records come oldest first, so the latest answer stands."""
    own = _own(records, result.id, lab)
    return {r["question"]: r.get("value") for r in own if r["question"] in result.items}


def _flag_what_the_rerun_lost(result: Result, recorded: dict[str, Any], rules: int) -> None:
    lost = [
        question
        for question, answer in recorded.items()
        if question not in result.verdicts
        or judge(result.items[question], answer, rules).credit > result.verdicts[question].credit
    ]
    if lost:
        result.flags.append(
            f"--run gave less than was recorded for {listing(lost)}. Its marks stand, unless you "
            "give others in marks.csv or grade with --forget-runs."
        )


def _flag_unrun_cells(result: Result, file: Submission) -> None:
    result.unrun = [q for q in result.items if q in file.unrun and q not in result.answers]
    if result.unrun:
        advice = "Running it gave none either." if file.rerun else "Try --run."
        result.flags.append(
            f"Filled in, but with no recorded answer: {listing(result.unrun, most=30)}. {advice}"
        )
    edited = [q for q in result.answers if q in file.typed and _differs(result, q, file.typed[q])]
    if edited and not file.rerun:
        result.flags.append(f"Edited after its cell was last run: {listing(edited)}. Try --run.")


def _differs(result: Result, question: str, typed: Any) -> bool:
    """Whether running the cell would record another answer. "Up" is recorded as "up"."""
    try:
        read = to_question(result.items[question]).read(typed)
    except WrongForm:
        return False
    return not is_blank(typed) and read != result.answers[question]
