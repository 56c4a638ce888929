"""What every kind of question has in common."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np

Status = Literal["right", "wrong", "unclear", "unattempted"]

STILL_BLANK = "Replace the three dots with your answer, then run the cell."
EXACT = 1e-7  # two ways to compute the same number agree more closely than this


class Verdict(NamedTuple):
    status: Status
    message: str
    credit: float = 0.0


class Slip(NamedTuple):
    """A likely wrong answer, and what to say to the student who gives it.

    Parameters
    ----------
    answer : numbers, text or a function
        The wrong answer, in the same form as the right one.
    message : str
        What the student did, and what to do instead.
    credit : float
        The share of a lab question's points that it earns, from 0 to 1.

    Attributes
    ----------
    answer, message, credit
        As given.

    Examples
    --------
    >>> from regkit.lab import Numbers, Slip
    >>> variance = Slip(9, "That is the variance. Take its square root.", credit=0.5)
    >>> Numbers(3, slips=[variance]).judge(9).credit
    0.5

    Lesson
    ------
    00-start-here
    """

    answer: Any
    message: str
    credit: float = 0.0


class WrongForm(Exception):
    """The answer is not the kind of thing that was asked for."""


class Unclear(WrongForm):
    """The answer may be right or wrong. The student is asked again, and nothing is recorded."""


def is_blank(answer: Any) -> bool:
    if isinstance(answer, list | tuple):
        return all(map(is_blank, answer))
    return (
        answer is None or answer is ... or (isinstance(answer, str) and not answer.strip(". \n\t"))
    )


@dataclass(frozen=True, eq=False)
class Question:
    """`why` is said after a right answer, and `hint` on request."""

    answer: Any
    hint: str = ""
    why: str = ""
    slips: Sequence[Slip] = ()

    def in_a_lesson(self) -> "Question":
        """The same question, as it is asked where there are no marks."""
        return self

    def read(self, given: Any) -> Any:
        """The answer in a plain form that JSON can hold, or else `WrongForm`."""
        raise NotImplementedError

    def distance(self, given: Any, target: Any) -> float:
        """How far a read answer is from a target; infinite when it does not match at all."""
        raise NotImplementedError

    def explain(self, given: Any) -> str:
        """What to say about a wrong answer that is no known slip."""
        raise NotImplementedError

    def judge(self, given: Any) -> Verdict:
        if is_blank(given):
            return Verdict("unattempted", STILL_BLANK)
        try:
            return self.weigh(self.read(given))
        except Unclear as doubt:
            return Verdict("unclear", str(doubt))
        except WrongForm as problem:
            return Verdict("wrong", str(problem))

    def weigh(self, given: Any) -> Verdict:
        """The verdict on an answer that has been read."""
        return self.recognise(given, self.answer) or Verdict("wrong", self.explain(given))

    def recognise(self, given: Any, answer: Any) -> Verdict | None:
        """The verdict on a read answer, if it is this right answer or a known slip."""
        to_answer = self.distance(given, answer)
        to_slips = [self.distance(given, slip.answer) for slip in self.slips]
        # A rounded answer that fits both gets the benefit of the doubt; an exact slip does not.
        exact_slip = min(to_slips, default=np.inf) < EXACT < to_answer
        if to_answer < np.inf and not exact_slip:
            return Verdict("right", self.why, 1.0)
        if min(to_slips, default=np.inf) < np.inf:
            slip = self.slips[int(np.argmin(to_slips))]
            return Verdict("wrong", slip.message, slip.credit)
        return None
