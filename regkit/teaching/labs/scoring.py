"""Score a class's submissions against the key."""

import os
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from regkit.errors import listing
from regkit.progress import progress
from regkit.teaching.labs.items import LONGEST_TEXT, Item, to_question
from regkit.teaching.labs.submissions import Owners, Submission
from regkit.teaching.questions import Verdict

ANOTHERS = "another student's notebook"


@dataclass
class Result:
    id: str
    name: str
    items: dict[str, Item]
    status: str = "missing"
    submission: Submission | None = None
    answers: dict[str, Any] = field(default_factory=dict)
    verdicts: dict[str, Verdict] = field(default_factory=dict)
    marks: dict[str, tuple[float, str]] = field(default_factory=dict)  # given by a person
    flags: list[str] = field(default_factory=list)

    def points(self, question: str) -> float:
        if question in self.marks:
            return self.marks[question][0]
        verdict = self.verdicts.get(question)
        return float(self.items[question]["points"] * verdict.credit) if verdict else 0.0

    def awaits_mark(self, question: str) -> bool:
        written = self.items[question]["kind"] == "written"
        return written and question in self.answers and question not in self.marks

    def shown(self, question: str) -> str:
        answer = self.answers.get(question, "")
        parts = answer if isinstance(answer, list) else [answer]
        texts = [f"{part:.6g}" if isinstance(part, float) else str(part) for part in parts]
        return ", ".join(texts)[:LONGEST_TEXT]

    def feedback(self, question: str) -> str:
        if question in self.marks:
            return self.marks[question][1]
        if question not in self.answers:
            return "No answer was recorded."
        return "Not marked yet." if self.awaits_mark(question) else self.verdicts[question].message

    @property
    def score(self) -> float:
        return sum(map(self.points, self.items))

    @property
    def most(self) -> float:
        return float(sum(item["points"] for item in self.items.values()))


def score_class(
    key: dict[str, Any],
    submissions: Iterable[Submission],
    run: tuple[float, int] | None = None,
    owner: str | None = None,
) -> tuple[dict[str, Result], list[str]]:
    """A result for every student, and the files that belong to nobody.

    `run` is a deadline in seconds and a memory cap in MB. `owner` says whose all the files are.
    """
    results = {
        s: Result(s, entry["name"], entry["questions"]) for s, entry in key["students"].items()
    }
    owners = Owners(key["students"])
    handed_in: dict[str, list[Submission]] = {}
    strays = []
    for submission in submissions:
        if student := owner or owners.of(submission):
            handed_in.setdefault(student, []).append(submission)
        else:
            strays.append(submission.name)
    for student, files in handed_in.items():
        _choose(results[student], files, key["lab"])
    ready = [result for result in results.values() if result.status == "graded"]
    if run:
        with ThreadPoolExecutor(min(os.cpu_count() or 1, 4)) as pool:
            try:
                reruns = pool.map(lambda result: _rerun(result, *run), ready)
                list(progress(reruns, "Running", len(ready)))
            finally:
                pool.shutdown(cancel_futures=True)
    for result in ready:
        _judge(result, key["lab"])
    _flag_borrowed_answers(results)
    return results, strays


def _status(submission: Submission, student: str, lab: str) -> str:
    if submission.problem or submission.lab != lab:
        return submission.problem or "wrong lab"
    return "graded" if submission.made_for in (student, "") else ANOTHERS


def _choose(result: Result, files: list[Submission], lab: str) -> None:
    """Of several files, take the gradable one that was worked on last."""

    def merit(file: Submission) -> tuple[bool, bool, float, int]:
        last = file.records[-1]["time"] if file.records else 0
        return _status(file, result.id, lab) == "graded", not file.problem, last, len(file.records)

    chosen = result.submission = max(files, key=merit)
    result.status = _status(chosen, result.id, lab)
    if len(files) > 1:
        others = listing(file.name for file in files if file is not chosen)
        result.flags.append(f"Several files: used {chosen.name}, and not {others}.")
    if result.status == ANOTHERS:
        result.flags.append(f"{chosen.name} is the handout of {chosen.made_for}.")


def _rerun(result: Result, seconds: float, megabytes: int) -> None:
    from regkit.teaching.labs.runner import rerun

    assert result.submission is not None
    try:
        result.submission.records, ending = rerun(result.submission, seconds, megabytes)
    except (TypeError, ValueError, OSError):
        result.submission.records, ending = [], "unreadable"
    result.status = ending or result.status


def _judge(result: Result, lab: str) -> None:
    assert result.submission is not None
    for record in result.submission.records:  # oldest first, so the latest answer stands
        if record["lab"] == lab and record["question"] in result.items:
            result.answers[record["question"]] = record.get("value")
    for name, answer in result.answers.items():
        try:
            result.verdicts[name] = to_question(result.items[name]).judge(answer)
        except RecursionError:
            result.verdicts[name] = Verdict("wrong", "That answer could not be read.")
    if result.status == "graded" and not result.answers:
        result.status = "nothing recorded"


def _flag_borrowed_answers(results: dict[str, Result]) -> None:
    """Among many students one number will match somebody by chance, so it takes several."""
    everyone = list(results.values())
    numeric = [name for name, item in everyone[0].items.items() if item["kind"] == "numbers"]
    firsts = {
        name: np.array([np.ravel(r.items[name]["answer"])[0] for r in everyone]) for name in numeric
    }
    for result in everyone:
        wrong = [
            q for q in numeric if q in result.verdicts and result.verdicts[q].status == "wrong"
        ]
        needed = max(min(3, len(numeric)), 0.6 * len(wrong))
        if len(wrong) < max(needed, 1):
            continue
        near = np.zeros(len(everyone))
        for name in wrong:
            value = result.answers[name]
            value = value[0] if isinstance(value, list) and value else value
            if isinstance(value, float | int) and abs(value) < 1e300:
                near += abs(firsts[name] - value) <= 0.006 * abs(value)
        for other in (everyone[i] for i in np.flatnonzero(near >= needed)):
            same = [
                q
                for q in wrong
                if to_question(other.items[q]).judge(result.answers[q]).status == "right"
            ]
            if len(same) >= needed:
                result.flags.append(f"Answers to {listing(same)} match the key of {other.id}.")
