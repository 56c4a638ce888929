"""A question whose answer is one of a few options."""

import sys
from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from regkit.errors import listing
from regkit.teaching.questions.question import Question, Unclear, WrongForm
from regkit.teaching.questions.wording import option_named

LONGEST = 1000  # characters: more than a few sentences is not a choice


def _plain(choice: Any) -> str:
    if isinstance(choice, int) and abs(choice) > sys.float_info.max:
        return "inf"
    if isinstance(choice, int | float | np.number) and not isinstance(choice, bool):
        return f"{choice:.3g}" if -100 < float(choice) < 100 else f"{choice:.12g}"
    return "".join(str(choice).casefold().replace("**", "^").split()).rstrip(".")


def _as_text(given: Any) -> str:
    """The words in an answer. Several answers in a list have none, being no one choice."""
    if callable(given):
        return getattr(given, "__name__", "")  # np.log for the log
    if isinstance(given, np.ndarray | pd.DataFrame):
        given = np.ravel(given)
    if isinstance(given, Iterable) and not isinstance(given, str | bytes):
        parts = list(islice(given.values() if isinstance(given, Mapping) else given, 2))
        return _as_text(parts[0]) if len(parts) == 1 else ""
    if isinstance(given, str | int | float | np.generic) and len(str(given)) <= LONGEST:
        return str(given)
    return ""


@dataclass(frozen=True, eq=False)
class Choice(Question):
    """A question whose answer is one of a few options. Each of the others is a slip.

    Capitals and spaces do not matter. A lab uses the first four parameters only.

    Parameters
    ----------
    answer : str
        The right option.
    hint, why : str
        What is said on request, and after a right answer.
    slips : list of Slip
        Every other option, with what to say to a student who picks it.
    wordings : dict
        For any option, other ways to say it, parted by semicolons: {"bend": "curve; arch"}.
    forgiving : bool
        Whether to take the student's own words. A lesson's checker turns this on.

    Attributes
    ----------
    options : list of str
        The options in alphabetical order, which does not give the answer away.
    judge : method
        `judge(answer)` gives a verdict, with a `status`, a `message` and the `credit` earned.

    Examples
    --------
    >>> from regkit.lab import Choice, Slip
    >>> shape = Choice("bowl", slips=[Slip("arch", "Both ends are above zero. Look again.")])
    >>> shape.options, shape.judge("Bowl").status
    (['arch', 'bowl'], 'right')

    Lesson
    ------
    00-start-here
    """

    _: KW_ONLY
    wordings: Mapping[str, str] = field(default_factory=dict)
    forgiving: bool = False

    @property
    def options(self) -> list[str]:
        return sorted(str(option) for option in [self.answer, *(s.answer for s in self.slips)])

    def in_a_lesson(self) -> "Choice":
        return replace(self, forgiving=True)

    def read(self, given: Any) -> Any:
        for option in self.options:
            if _plain(given) in (_plain(option), f"({_plain(option)})", f"{_plain(option)})"):
                return option
        quoted = listing((f'"{option}"' for option in self.options), most=20)
        advice = f"Type one of {quoted}, with its quotes."
        if not self.forgiving:
            raise WrongForm(f"That is not one of the choices. {advice}")
        if named := option_named(_as_text(given), self.options, self.wordings):
            return named
        raise Unclear(f"That does not name exactly one of the choices. {advice}")

    def distance(self, given: Any, target: Any) -> float:
        return 0.0 if _plain(given) == _plain(target) else np.inf
