"""The kinds of question, and how each judges an answer. Lessons and labs share them."""

import copy
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np

from regkit.display import number
from regkit.errors import counted, listing

Status = Literal["right", "wrong", "unattempted"]

STILL_BLANK = "Replace the three dots with your answer, then run the cell."


class Verdict(NamedTuple):
    status: Status
    message: str
    credit: float = 0.0


class Slip(NamedTuple):
    """A likely wrong answer, what to say about it, and the share of a lab's points it earns."""

    answer: Any
    message: str
    credit: float = 0.0


class WrongForm(Exception):
    """The answer is not the kind of thing that was asked for."""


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
            given = self.read(given)
        except WrongForm as problem:
            return Verdict("wrong", str(problem))
        if is_blank(given):
            return Verdict(
                "unattempted", "Your function gives nothing back yet: put its answer after return."
            )
        to_answer = self.distance(given, self.answer)
        to_slips = [self.distance(given, slip.answer) for slip in self.slips]
        # A rounded answer that fits both gets the benefit of the doubt; an exact slip does not.
        exact_slip = min(to_slips, default=np.inf) < 1e-7 < to_answer
        if to_answer < np.inf and not exact_slip:
            return Verdict("right", self.why, 1.0)
        if min(to_slips, default=np.inf) < np.inf:
            slip = self.slips[int(np.argmin(to_slips))]
            return Verdict("wrong", slip.message, slip.credit)
        return Verdict("wrong", self.explain(given))


def as_array(given: Any) -> np.ndarray:
    parts = given if isinstance(given, list | tuple) else [given]
    if any(part is ... or part is None for part in parts):
        raise WrongForm("Part of the answer is still blank. Replace every set of three dots.")
    if any(isinstance(part, str) for part in parts):
        raise WrongForm("That is text. Give numbers without quotes, and a point for decimals.")
    try:
        values = np.squeeze(np.asarray(given, dtype=float))
    except (TypeError, ValueError, OverflowError):
        called = " Did you leave off the brackets that call it?" if callable(given) else ""
        raise WrongForm(
            f"That is a {type(given).__name__}, where numbers are needed.{called}"
        ) from None
    if not np.isfinite(values).all():
        raise WrongForm("That holds NaN or infinity. Look for log(0), 0/0 or a missing value.")
    return values


def rounds_to(given: np.ndarray, target: np.ndarray, tolerance: float) -> np.ndarray:
    """Which values are within tolerance, or are the target rounded to two or more figures."""
    close = abs(given - target) <= tolerance * abs(target) + 1e-10 * abs(target).max() + 1e-13
    leading = np.floor(np.log10(np.where(target == 0, 1, abs(target))))
    for figures in (2, 3, 4):
        unit = 10.0 ** (leading - figures + 1)
        on_grid = abs(given / unit - np.round(given / unit)) < 1e-6
        fair = (unit <= 1) | (figures > 2)  # 124.8 may become 125, but not 120
        close |= on_grid & fair & (abs(given - target) <= unit * 0.500001)
    return close


@dataclass(frozen=True, eq=False)
class Numbers(Question):
    """A number, or an array of them in a stated order. `tolerance` is relative."""

    tolerance: float = 1e-3

    def read(self, given: Any) -> Any:
        values, expected = as_array(given), as_array(self.answer)
        if values.shape == expected.shape:
            return values.tolist()
        if not expected.ndim:
            raise WrongForm(f"That is {values.size} numbers, and one is needed. Pick it out.")
        need = counted(expected.size, "number") if expected.ndim == 1 else f"shape {expected.shape}"
        has = counted(values.size, "number") if values.ndim <= 1 else f"shape {values.shape}"
        raise WrongForm(f"That has {has}, and the question asks for {need}.")

    def distance(self, given: Any, target: Any) -> float:
        values, expected = np.atleast_1d(given), np.atleast_1d(as_array(target))
        if values.shape != expected.shape or not rounds_to(values, expected, self.tolerance).all():
            return np.inf
        return float(abs(values - expected).max() / (abs(expected).max() or 1))

    def explain(self, given: Any) -> str:
        values, expected = np.atleast_1d(given), np.atleast_1d(as_array(self.answer))
        for changed, message in [
            (-values, "The size is right, but the sign is the other way."),
            (values / 100, "That is 100 times too large: give a share, not a percentage."),
            (values * 100, "That is 100 times too small: the question asks for a percentage."),
            (values[::-1], "Those are the right numbers in the reverse order."),
        ]:
            if self.distance(changed, expected) < np.inf:
                return message
        if np.all(abs(values - expected) <= 0.05 * abs(expected)):
            return "That is close. Keep every digit until the last step, and give three or more."
        if values.size == 1:
            side = "large" if values[0] > expected[0] else "small"
            return f"{number(values[0])} is too {side}. Check the model, the rows and the scale."
        good = rounds_to(values, expected, self.tolerance).ravel()
        return (
            f"{good.sum()} of the {good.size} numbers match. "
            f"The first that does not is number {np.argmin(good) + 1}."
        )


def _plain(choice: Any) -> str:
    if isinstance(choice, int | float | np.number) and not isinstance(choice, bool):
        return f"{choice:.3g}" if -100 < float(choice) < 100 else f"{choice:.12g}"
    return "".join(str(choice).casefold().replace("**", "^").split()).rstrip(".")


@dataclass(frozen=True, eq=False)
class Choice(Question):
    """One of a list of options: the answer, and a slip for each of the others."""

    @property
    def options(self) -> list[str]:
        return sorted(str(option) for option in [self.answer, *(s.answer for s in self.slips)])

    def read(self, given: Any) -> Any:
        for option in self.options:
            if _plain(given) in (_plain(option), f"({_plain(option)})", f"{_plain(option)})"):
                return option
        quoted = listing((f'"{option}"' for option in self.options), most=20)
        raise WrongForm(f"That is not one of the choices. Type one of {quoted}, with its quotes.")

    def distance(self, given: Any, target: Any) -> float:
        return 0.0 if _plain(given) == _plain(target) else np.inf


@dataclass(frozen=True, eq=False)
class Function(Question):
    """A function, tried on `cases` (a tuple of arguments each). Slips are functions too."""

    cases: Sequence[tuple[Any, ...]] = ()

    def outputs(self, function: Callable[..., Any]) -> list[Any]:
        with np.errstate(all="ignore"):
            return [function(*copy.deepcopy(case)) for case in self.cases]

    def read(self, given: Any) -> Any:
        if not callable(given):
            raise WrongForm("Pass the function itself: its name, with no brackets after it.")
        try:
            outputs = self.outputs(given)
        except Exception as error:  # the student's code may fail in any way
            problem = f"{type(error).__name__}: {error}"
            raise WrongForm(f"Your function stopped on test data with {problem}") from None
        return None if is_blank(outputs) else [as_array(output).tolist() for output in outputs]

    def _matches(self, given: list[Any], target: Callable[..., Any]) -> list[bool]:
        pairs = zip(map(np.asarray, given), map(as_array, self.outputs(target)), strict=True)
        return [
            a.shape == b.shape and bool(abs(a - b).max() <= 1e-6 * abs(b).max() + 1e-12)
            for a, b in pairs
        ]

    def distance(self, given: Any, target: Any) -> float:
        return 0.0 if all(self._matches(given, target)) else np.inf

    def explain(self, given: Any) -> str:
        matches = self._matches(given, self.answer)
        case = matches.index(False)
        got, wanted = np.asarray(given[case]), as_array(self.outputs(self.answer)[case])
        if got.shape != wanted.shape:
            return f"It returns {counted(got.size, 'number')} where {wanted.size} should come back."
        if any(matches):
            return (
                f"It works on {sum(matches)} of {len(matches)} test cases. Does it use only its "
                "own arguments, and cope with every case that the question names?"
            )
        worst = np.argmax(abs(got - wanted))
        return (
            f"On test data it gives {number(got.flat[worst])} where {number(wanted.flat[worst])} "
            "is right. Use only its own arguments, and compare each step with the formula."
        )
