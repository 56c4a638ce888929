"""The `lab` object in a student's notebook, which records answers in the cell's output."""

import json
import os
import time
from base64 import b64decode
from dataclasses import dataclass, field
from io import StringIO
from typing import Any

import pandas as pd

from regkit.errors import RegkitError, suggest
from regkit.showing import shell, shown, this_run
from regkit.teaching.exercises import Feedback
from regkit.teaching.labs.items import FORMAT, blank_question, require_format, to_question
from regkit.teaching.questions import STILL_BLANK, WrongForm, is_blank

RECORD = "application/vnd.regkit.answer+json"
ANSWERS_FILE = "REGKIT_ANSWERS_FILE"  # set by `regkit grade --run`


def parse_table(text: str) -> pd.DataFrame:
    return pd.read_csv(StringIO(text), keep_default_na=False, na_values=[""])


@dataclass(frozen=True, repr=False)
class Receipt(Feedback):
    record: dict[str, Any] | None = None  # None if the answer was not taken
    run: int = field(default_factory=this_run, compare=False)

    def bundle(self) -> dict[str, Any]:
        words = {"text/plain": repr(self), "text/html": self._repr_html_()}
        return words | ({RECORD: self.record} if self.record else {})

    def _ipython_display_(self) -> None:
        """`Handout.answer` has shown it in its own cell. A later cell gets the words alone."""
        from IPython.display import display

        if self.run != this_run():
            display(Feedback(self.status, self.message))


class Handout:
    """The `lab` object in your lab notebook. It holds your data and records your answers.

    The cell that loads the data makes it for you. Give each answer with `lab.answer("name",
    value)`, and see what is left with `lab.summary()`. Answers are kept in the cells' outputs, so
    save the notebook without clearing them.

    Parameters
    ----------
    format : int
        The version of the handout's layout. One from a newer regkit is refused.
    lab : str
        The lab's name.
    student : str
        Your ID.
    questions : dict
        The form of each answer, by question: {"shape": [...]}, {"one of": [...]} or "words".
    data : str
        Your table, as the text of a CSV file.
    practice : str
        The encoded key, only when the lab was released for practice. With it, each answer is judged
        at once.

    Attributes
    ----------
    data : DataFrame
        Your own table.
    name, student : str
        The lab's name, and your ID.

    Examples
    --------
    >>> from regkit.lab import Handout
    >>> table = pd.DataFrame({"y": [2, 4, 9]}).to_csv(index=False)
    >>> lab = Handout(1, "braking", "s001", {"mean": {"shape": []}}, table)
    >>> print(lab.answer("mean", lab.data["y"].mean()).message)
    Your answer to mean: 5.0. It is marked later.

    Lesson
    ------
    18-your-own-data
    """

    def __init__(
        self,
        format: int,
        lab: str,
        student: str,
        questions: dict[str, Any],
        data: str,
        practice: str = "",
    ) -> None:
        require_format(format, "This handout")
        self.name = lab
        self.student = student
        self.data = parse_table(data)
        self._forms = questions
        self._answered: set[str] = set()
        self._key = json.loads(b64decode(practice)) if practice else {}

    def answer(self, question: str, value: Any = ...) -> Feedback:
        """Check an answer's form and record it. To change it, edit the cell and run it again."""
        from IPython.display import display

        receipt = self.receipt(question, value)
        # Only what is displayed is saved, and a student may well put more code below this line.
        if shell():
            display(receipt.bundle(), raw=True)
        return receipt

    def receipt(self, question: str, value: Any) -> Receipt:
        if not isinstance(question, str) or question not in self._forms:
            raise RegkitError(
                f"This lab has no question {question!r}. {suggest(question, self._forms)}"
            )
        self._answered.discard(question)
        if is_blank(value):
            return Receipt("unattempted", STILL_BLANK)
        try:
            plain = blank_question(self._forms[question]).read(value)
        except WrongForm as problem:
            return Receipt("unrecorded", str(problem))
        self._answered.add(question)
        record = {"format": FORMAT, "lab": self.name, "student": self.student}
        record |= {"question": question, "value": plain, "time": time.time()}
        if path := os.environ.get(ANSWERS_FILE):
            with open(path, "a", encoding="utf-8") as file:
                file.write(json.dumps(record) + "\n")
        if not self._key:
            given = f"{len(plain.split())} words" if self._forms[question] == "words" else plain
            return Receipt(
                "recorded", f"Your answer to {question}: {given}. It is marked later.", record
            )
        item = self._key[question]
        if item["kind"] == "written":
            return Receipt("recorded", f"Compare it with the rubric. {item['answer']}", record)
        status, message, _ = to_question(item).judge(plain)
        return Receipt(
            status, message if status == "right" else f"{message} {item['hint']}", record
        )

    def summary(self) -> Feedback:
        """List the questions that have no answer yet, and say how to hand in."""
        left = [question for question in self._forms if question not in self._answered]
        state = f"Unanswered: {', '.join(left)}." if left else "Every question has an answer."
        advice = (
            "Now save the notebook (Ctrl+S, or Cmd+S on a Mac) and hand in that file. "
            "Do not clear its outputs: they hold your answers."
        )
        return shown(Feedback("summary", f"{state} {advice}"))
