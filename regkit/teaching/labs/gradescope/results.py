"""Write results.json for one submission. Written answers are left to be marked on Gradescope."""

import json
from pathlib import Path
from typing import Any

from regkit.errors import RegkitError, listing
from regkit.teaching.labs.directory import Directory
from regkit.teaching.labs.files import read_key
from regkit.teaching.labs.results import Result
from regkit.teaching.labs.scoring import ANOTHERS, Limits, score_class
from regkit.teaching.labs.submissions import Submission, collect
from regkit.teaching.saving import save

# What a student can put right, and so is told at once.
ADVICE = {
    "nothing recorded": "No answers are recorded in this notebook.",
    "unreadable": "That file is not a notebook that can be read.",
    "too large": "That file is over 50 MB.",
    "wrong lab": "That notebook is not the handout for this lab.",
    ANOTHERS: "That notebook was filled in under another student's ID.",
}
HAND_IN_AGAIN = "Run every cell under your own ID, save the notebook, and hand in the .ipynb file."


def write_results(
    folder: Path,
    source: Path,
    out: Path,
    student: str | None = None,
    metadata: Path | None = None,
    run: Limits | None = None,
) -> Result:
    """Gradescope needs the file whatever happens, so a refusal writes one too."""
    try:
        result = _score(read_key(folder), source, student, metadata, run)
    except (RegkitError, OSError) as error:
        reason = f"This could not be graded. Show your instructor this message: {error}"
        _save(out, 0, reason, "visible", [])
        raise
    tests = [
        {"name": name, "score": result.points(name), "max_score": item["points"]}
        | {"output": result.feedback(name), "output_format": "text"}
        for name, item in result.items.items()
        if item["kind"] != "written"
    ]
    if problem := _problem(result):
        tests.append(
            {"name": "Your file", "score": 0, "max_score": 0, "status": "failed"}
            | {"output": f"{problem} {HAND_IN_AGAIN}", "output_format": "text"}
            | {"visibility": "visible"}
        )
    _save(out, result.score, f"Status: {result.status}.", "after_published", tests)
    return result


def _problem(result: Result) -> str:
    if not result.submission:
        return "No notebook was found."
    if result.unrun:
        return f"No answer is recorded for {listing(result.unrun, most=30)}."
    return ADVICE.get(result.status, "")


def _save(out: Path, score: float, words: str, visibility: str, tests: list[Any]) -> None:
    summary = {"score": score, "output": words, "output_format": "text"}
    save(out, json.dumps(summary | {"visibility": visibility, "tests": tests}, indent=1))


def _score(
    key: dict[str, Any], source: Path, label: str | None, metadata: Path | None, run: Limits | None
) -> Result:
    directory = Directory(key["students"])
    group = []
    if label is not None:
        if not (student := directory.find(label)):
            raise RegkitError(f"{label} is no ID or email on the roster. Check it, or add them.")
        group = [student]
    elif metadata:
        group = _senders(metadata, key["students"], directory)
    files = list(collect(source))
    # A group hands in one member's notebook.
    inside = [directory.find(file.made_for) for file in files]
    owner = next((student for student in group if student in inside), group[0] if group else "")

    def whose(_: Submission) -> str:
        return owner

    results, _ = score_class(key, files, run, whose=whose if owner else None)
    found = [result for result in results.values() if result.submission]
    if len(found) > 1:
        raise RegkitError(
            f"results.json is for one student, and {source} holds {len(found)}. Name one file."
        )
    return found[0] if found else Result("", "", {}, "no notebook from anyone on the roster")


def _senders(metadata: Path, students: dict[str, Any], directory: Directory) -> list[str]:
    try:
        users = [dict(user) for user in json.loads(metadata.read_bytes())["users"]]
    except (ValueError, KeyError, TypeError):
        users = []
    if not users:
        raise RegkitError(f"{metadata} names no student. Hand in as a student of the course.")
    group = [student for user in users if (student := _student(user, students, directory))]
    if not group:
        who = listing(f"{user.get('name')} ({user.get('email')})" for user in users)
        raise RegkitError(
            f"{who} is not on the roster. Release again with that email on it, and upload a new "
            "autograder."
        )
    return group


def _student(user: dict[str, Any], students: dict[str, Any], directory: Directory) -> str | None:
    """The user's "id" is Gradescope's own number, which means nothing on a roster."""
    email, name, sid = (str(user.get(fact) or "") for fact in ("email", "name", "sid"))
    if student := directory.find(email) or directory.find(sid):
        return student
    # Anyone can call themselves anything, so a student with a known email is not guessed at.
    named, by_login = directory.named(name), directory.labelled(email.partition("@")[0])
    guesses = (named & by_login) or named or by_login
    guesses = {s for s in guesses if not any("@" in a for a in [s, *students[s]["aliases"]])}
    return min(guesses) if len(guesses) == 1 else None
