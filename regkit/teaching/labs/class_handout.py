"""The `lab` object in the one handout that a whole class shares."""

import json
from numbers import Real
from typing import Any

from regkit.errors import RegkitError
from regkit.showing import shell, shown
from regkit.teaching.exercises import Feedback
from regkit.teaching.labs import sealing
from regkit.teaching.labs.handout import Handout, Receipt
from regkit.teaching.questions import is_blank

ID_NAME = "STUDENT_ID"  # the name to which the handout's first cell gives the ID
RUN_AGAIN = "run that cell, and then run this one again"


class ClassHandout(Handout):
    """The `lab` object in a lab notebook that your whole class shares.

    The folded cell makes it from the ID that you type in the first cell. From then on it is a
    `Handout`: give each answer with `lab.answer("name", value)`, and see what is left with
    `lab.summary()`.

    Parameters
    ----------
    format : int
        The version of the handout's layout. One from a newer regkit is refused.
    lab : str
        The lab's name.
    student : str or int
        Your ID. Capitals, spaces and leading zeros do not matter.
    ids : str
        What the class's IDs are like, such as "7 digits". It is said when an ID is not found.
    salt, sealed : str
        Everyone's data, each student's locked with their ID.

    Attributes
    ----------
    data : DataFrame
        Your own table.
    name, student : str
        The lab's name, and your ID as the class list spells it.

    Examples
    --------
    >>> from regkit.lab import ClassHandout
    >>> try:
    ...     ClassHandout(1, "braking", "s01", "4 characters", salt="5e", sealed="")
    ... except rk.RegkitError as error:
    ...     print(str(error)[:42])
    This handout has no data for the ID 's01'.

    Lesson
    ------
    18-your-own-data
    """

    def __init__(
        self, format: int, lab: str, student: Any, ids: str, salt: str, sealed: str
    ) -> None:
        if not isinstance(format, int) or format > sealing.FORMAT:
            raise RegkitError(
                f"This handout comes from a newer regkit (format {format}). Update regkit."
            )
        typed = _as_text(student)
        share = sealing.unseal(sealed, salt, typed)
        if share is None:
            raise RegkitError(
                f"This handout has no data for the ID {typed!r}. The IDs of this class are {ids}. "
                f"Correct yours in the first cell, {RUN_AGAIN}. If it is right and you joined "
                "the class late, ask your instructor for a new handout."
            )
        super().__init__(lab=lab, **json.loads(share))
        self._typed = _typed_now()
        print(f"Loaded the data for the ID {self.student}.")
        print("Check that this ID is yours: work under a classmate's ID earns no marks.")

    def receipt(self, question: str, value: Any) -> Receipt:
        if _typed_now() != self._typed:
            return Receipt(
                "unrecorded",
                f"You have changed your ID, but the data are still those for {self.student}. "
                "Run every cell again, from the top.",
            )
        return super().receipt(question, value)

    def summary(self) -> Feedback:
        """Say whose work this is, list the questions with no answer, and say how to hand in."""
        state = super().summary().message
        return shown(Feedback("summary", f"You are working as {self.student}. {state}"))


def _typed_now() -> str:
    return repr(shell().user_ns.get(ID_NAME)) if shell() else ""


def _as_text(student: Any) -> str:
    if is_blank(student):
        raise RegkitError(f"Type your ID between the quotes in the first cell, {RUN_AGAIN}.")
    if isinstance(student, float) and student.is_integer():
        return str(int(student))
    if not isinstance(student, str | Real):
        raise RegkitError(f"Give one ID, between quotes, in the first cell, {RUN_AGAIN}.")
    return str(student)
