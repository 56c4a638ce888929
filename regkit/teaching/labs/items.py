"""A lab's questions as plain data, for the key and the handout."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from regkit.errors import RegkitError
from regkit.teaching.questions import Choice, Numbers, Question, Slip, Verdict, WrongForm, as_array

FORMAT = 1  # of keys, handouts and recorded answers alike
LONGEST_TEXT = 20_000
Item = dict[str, Any]


@dataclass(frozen=True, eq=False)
class Written(Question):
    """A lab question that is answered in words, and marked by a person.

    Give it to `Master.key`. `regkit grade` lists the answers beside the rubric in written.html, and
    reads their marks from marks.csv.

    Parameters
    ----------
    answer : str
        The rubric: what earns the points. A practice handout shows it once the student has
        answered.
    hint, why, slips
        As for other questions, but with no effect, since nothing is judged automatically.

    Attributes
    ----------
    answer : str
        The rubric.

    Examples
    --------
    >>> from regkit.lab import Master, Written
    >>> lab = Master("braking")
    >>> receipt = lab.answer("verdict", "The spread grows with speed, so I would weight.")
    >>> lab.key("verdict", 3, Written("1 point for the fan, and 2 for a remedy."))
    >>> print(lab.items["verdict"]["kind"], lab.items["verdict"]["points"])
    written 3

    Lesson
    ------
    18-your-own-data
    """

    def read(self, given: Any) -> Any:
        if not isinstance(given, str) or len(given) > LONGEST_TEXT:
            raise WrongForm(
                "Write your answer between the triple quotes, in under 20,000 characters."
            )
        return given.strip()

    def judge(self, given: Any) -> Verdict:
        return Verdict("unattempted", "")


class OtherWaysCount(Question):
    """In a lab, a slip that earns full credit is another right answer."""

    def weigh(self, given: Any) -> Verdict:
        verdict = super().weigh(given)
        if verdict.status != "right":
            for slip in self.slips:
                # It gets the same benefit of the doubt against the true slips as the answer does.
                other = slip.credit == 1 and self._without(slip).recognise(given, slip.answer)
                if other and other.status == "right":
                    return Verdict("right", slip.message, 1.0)
        return verdict

    def _without(self, slip: Slip) -> Question:
        return replace(self, slips=[other for other in self.slips if other is not slip])


class LabNumbers(OtherWaysCount, Numbers):
    pass


class LabChoice(OtherWaysCount, Choice):
    pass


def require_format(found: object, what: str) -> None:
    if not isinstance(found, int) or found > FORMAT:
        raise RegkitError(f"{what} comes from a newer regkit (format {found}). Update regkit.")


def to_item(question: Question, points: float) -> Item:
    item: Item = {"points": points, "hint": question.hint, "why": question.why}
    if isinstance(question, Numbers):
        slips = [[as_array(s.answer).tolist(), s.message, float(s.credit)] for s in question.slips]
        answer = as_array(question.answer).tolist()
        return item | {
            "kind": "numbers",
            "answer": answer,
            "slips": slips,
            "tolerance": question.tolerance,
        }
    slips = [[str(s.answer), s.message, float(s.credit)] for s in question.slips]
    kind = "choice" if isinstance(question, Choice) else "written"
    return item | {"kind": kind, "answer": str(question.answer), "slips": slips}


def to_question(item: Item) -> Question:
    shared = (
        item["answer"],
        item.get("hint", ""),
        item.get("why", ""),
        [Slip(*s) for s in item.get("slips", [])],
    )
    if item["kind"] == "numbers":
        return LabNumbers(*shared, tolerance=item.get("tolerance", 1e-3))
    return (LabChoice if item["kind"] == "choice" else Written)(*shared)


def form_of(item: Item) -> Any:
    """All that a handout may know of a question: its shape, its sorted options, or words."""
    question = to_question(item)
    if isinstance(question, Choice):
        return {"one of": question.options}
    return {"shape": list(np.shape(item["answer"]))} if isinstance(question, Numbers) else "words"


def blank_question(form: Any) -> Question:
    """A question that can check an answer's form, and nothing more."""
    if form == "words":
        return Written("")
    if "shape" in form:
        return Numbers(np.zeros(form["shape"]))
    return Choice(form["one of"][0], slips=[Slip(option, "") for option in form["one of"][1:]])
