"""A question whose answer is a number, or several."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

import numpy as np

from regkit.diagnostics.result import HypothesisTest
from regkit.display import number
from regkit.errors import counted, listing
from regkit.teaching.questions import comparing, reading
from regkit.teaching.questions.question import Question, Unclear, Verdict, WrongForm
from regkit.teaching.questions.reading import as_array

CLOSE = 0.05  # this near, the method is probably right and one of its inputs is not
TOO_ROUGH = "That is close, but it is rounded too far to tell. Give three or more figures."


def _flat(numbers: Any) -> np.ndarray:
    return as_array(numbers).ravel()


@dataclass(frozen=True, eq=False)
class Numbers(Question):
    """A question whose answer is a number, or several numbers in a stated order.

    A correct rounding to two or more figures is right. A lab uses the first five parameters only.

    Parameters
    ----------
    answer : float or list of float
        The right answer.
    hint, why : str
        What is said on request, and after a right answer.
    slips : list of Slip
        Likely wrong answers, each with its own message.
    tolerance : float
        How far off an answer may be, as a share of the right one.
    also : list
        Other right answers, such as the one that a rounded coefficient leads to.
    names : list of str
        A name for each number, by which to find it in a dict, a Series or a table's row.
    held_in : str
        Where a result or a table holds the answer, such as "p" or "rss_view.interval".
    percent : bool
        Whether the answer is a percentage, so that "12%" means 12 and not 0.12.
    forgiving : bool
        Whether to take an answer in any ordinary form. A lesson's checker turns this on.

    Attributes
    ----------
    judge : method
        `judge(answer)` gives a verdict, with a `status`, a `message` and the `credit` earned.

    Examples
    --------
    >>> from regkit.lab import Numbers, Slip
    >>> sd = Numbers(2**0.5, slips=[Slip(2, "That is the variance. Take its square root.")])
    >>> sd.judge(1.41).status
    'right'

    Lesson
    ------
    00-start-here
    """

    tolerance: float = 1e-3
    _: KW_ONLY
    also: Sequence[Any] = ()
    names: Sequence[str] = ()
    held_in: str = ""
    percent: bool = False
    forgiving: bool = False

    def in_a_lesson(self) -> "Numbers":
        return replace(self, forgiving=True)

    def read(self, given: Any) -> Any:
        if self.forgiving:
            return _flat(self._unpack(given)).tolist()
        values = as_array(given)
        self._require_shape(values, as_array(self.answer))
        return values.tolist()

    def _unpack(self, given: Any) -> list[Any]:
        if isinstance(given, str):
            return reading.numbers_in_text(given, np.size(self.answer), self.percent)
        several = isinstance(given, list | tuple) and len(given) > 1
        if several and self.held_in and any(isinstance(part, HypothesisTest) for part in given):
            raise Unclear(f"Those are the tests' whole results. Put .{self.held_in} after each.")
        given = reading.in_order(given, self.names)
        return reading.unpack(given, self.held_in, self.percent)

    def _require_shape(self, values: np.ndarray, expected: np.ndarray) -> None:
        if values.shape == expected.shape:
            return
        if expected.size == 1:
            raise WrongForm(f"That is {values.size} numbers, and one is needed. Pick it out.")
        need = counted(expected.size, "number") if expected.ndim == 1 else f"shape {expected.shape}"
        has = counted(values.size, "number") if values.ndim <= 1 else f"shape {values.shape}"
        which = f": {listing(self.names)}" if self.names else ""
        raise WrongForm(f"That has {has}, and the question asks for {need}{which}.")

    def _matches(self, values: np.ndarray, expected: np.ndarray) -> np.ndarray:
        if self.forgiving:
            return comparing.loosely_rounds_to(values, expected, self.tolerance)
        return comparing.rounds_to(values, expected, self.tolerance)

    def distance(self, given: Any, target: Any) -> float:
        values, expected = np.atleast_1d(given), np.atleast_1d(as_array(target))
        if self.forgiving:
            expected = expected.ravel()
        if values.shape != expected.shape or not self._matches(values, expected).all():
            return np.inf
        return float(abs(values - expected).max() / (abs(expected).max() or 1))

    def weigh(self, given: Any) -> Verdict:
        if not self.forgiving:
            return super().weigh(given)
        for answer in [self.answer, *self.also]:
            if verdict := self.recognise(given, answer):
                return verdict
        values, expected = np.array(given), _flat(self.answer)
        self._require_shape(values, expected)
        if self._rounding_explains(values, expected):
            raise Unclear(TOO_ROUGH)
        return Verdict("wrong", self._slip_in_part(values, expected) or self.explain(given))

    def _rounding_explains(self, values: np.ndarray, expected: np.ndarray) -> bool:
        rough = comparing.roughly_rounds_to(values, expected)
        return bool(np.all(rough | self._matches(values, expected)))

    def _name(self, place: int) -> str:
        return f"number {place + 1}" + (f" ({self.names[place]})" if self.names else "")

    def _slip_in_part(self, values: np.ndarray, expected: np.ndarray) -> str:
        """The message of a slip that was made in some of the numbers, but not in all."""
        good = self._matches(values, expected)
        for slip in self.slips:
            slipped = _flat(slip.answer)
            if slipped.shape != expected.shape:
                continue
            spoilt = ~self._matches(slipped, expected)
            made = self._matches(values, slipped) & spoilt & ~good
            if made.any() and good[~spoilt].all():
                return f"Look at {self._name(int(np.argmax(made)))}. {slip.message}"
        return ""

    def _repair(self, values: np.ndarray, expected: np.ndarray) -> str:
        def is_right(changed: np.ndarray) -> bool:
            return bool(comparing.rounds_to(changed, expected, 3 * self.tolerance).all())

        return comparing.repair(values, is_right)

    def explain(self, given: Any) -> str:
        values, expected = _flat(given), _flat(self.answer)
        if message := self._repair(values, expected):
            return message
        if self._rounding_explains(values, expected):
            return TOO_ROUGH
        if values.size == 1:
            side = "large" if values[0] > expected[0] else "small"
            close = "close, but " if abs(values - expected) <= CLOSE * abs(expected) else ""
            advice = "Check the data set, the model, the rows and the scale."
            return f"{number(values[0])} is {close}too {side}. {advice}"
        if self._matches(np.sort(values), np.sort(expected)).all():
            return "Those are the right numbers in another order. Follow the question's order."
        good = self._matches(values, expected)
        first = int(np.argmin(good))
        return (
            f"{good.sum()} of the {good.size} numbers match. The first that does not is "
            f"{self._name(first)}. {self._repair(values[[first]], expected[[first]])}"
        ).strip()
