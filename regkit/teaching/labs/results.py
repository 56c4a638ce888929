"""One student's result."""

from dataclasses import dataclass, field
from typing import Any

from regkit.teaching.labs.items import LONGEST_TEXT, Item
from regkit.teaching.labs.platforms.senders import Sender
from regkit.teaching.labs.submissions import Submission
from regkit.teaching.questions import Verdict

MISSING = "missing"


@dataclass
class Result:
    id: str
    name: str
    items: dict[str, Item]
    status: str = MISSING
    submission: Submission | None = None
    answers: dict[str, Any] = field(default_factory=dict)
    verdicts: dict[str, Verdict] = field(default_factory=dict)
    marks: dict[str, tuple[float, str]] = field(default_factory=dict)  # given by a person
    flags: list[str] = field(default_factory=list)
    unrun: list[str] = field(default_factory=list)  # filled in, but with no record
    changed: list[str] = field(default_factory=list)  # since a person marked them
    late: str = ""
    sender: Sender | None = None  # of their latest file, which feedback is sent in answer to
    contested: bool = False  # whether the file may be somebody else's
    carried: dict[str, float | None] = field(default_factory=dict)  # see gradebook.py

    def points(self, question: str) -> float:
        if question in self.marks:
            return self.marks[question][0]
        if self.carried:
            return self.carried.get(question) or 0.0
        verdict = self.verdicts.get(question)
        return float(self.items[question]["points"] * verdict.credit) if verdict else 0.0

    def awaits_mark(self, question: str) -> bool:
        written = self.items[question]["kind"] == "written"
        given = question in self.answers or self.carried.get(question, 0) is None
        return written and given and question not in self.marks

    def shown(self, question: str) -> str:
        answer = self.answers.get(question, "")
        parts = answer if isinstance(answer, list) else [answer]
        texts = [f"{part:.6g}" if isinstance(part, float) else str(part) for part in parts]
        return ", ".join(texts)[:LONGEST_TEXT]

    def feedback(self, question: str) -> str:
        if question in self.marks:
            return self.marks[question][1]
        if question in self.unrun:
            return "Its cell was not run, or its output was cleared, so no answer was recorded."
        if question not in self.answers:
            return "No answer was recorded."
        return "Not marked yet." if self.awaits_mark(question) else self.verdicts[question].message

    @property
    def answered(self) -> bool:
        return bool(self.answers) or any(self.carried.values())

    @property
    def has_mark(self) -> bool:
        """Missing work has none, which is not the same as 0."""
        return self.status != MISSING or bool(self.marks)

    @property
    def waiting(self) -> int:
        return sum(map(self.awaits_mark, self.items))

    @property
    def score(self) -> float:
        return sum(map(self.points, self.items))

    @property
    def most(self) -> float:
        return float(sum(item["points"] for item in self.items.values()))
