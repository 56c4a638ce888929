"""A revision card, and where the course keeps the functions that make them."""

import runpy
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from regkit.data.bundled import course_folder
from regkit.teaching.questions import Choice, Numbers, Question, Slip


class Card(NamedTuple):
    text: str
    question: Question  # its `why` is the working


Maker = Callable[[np.random.Generator], Card]


class Topic(NamedTuple):
    name: str
    lesson: str
    make: Maker

    def deal(self, rng: np.random.Generator) -> Card:
        """Draw again if the numbers happen to make two answers alike."""
        while True:
            card = self.make(rng)
            slips = card.question.slips
            if all(card.question.judge(slip.answer).message == slip.message for slip in slips):
                return card


def topic(lesson: str) -> Callable[[Maker], Topic]:
    """Mark a function in notebooks/checks/revision as making cards for a lesson."""
    return lambda make: Topic(make.__name__, lesson, make)


def calculation(text: str, answer: Any, working: str, *slips: tuple[Any, str]) -> Card:
    # The tolerance allows for working by hand, with three figures at each step.
    mistakes = [Slip(*slip) for slip in slips]
    return Card(text, Numbers(answer, why=working, slips=mistakes, tolerance=0.005))


def judgement(text: str, answer: str, working: str, signs: dict[str, Any]) -> Card:
    """`signs` says of each option when it would be the right one."""
    slips = [Slip(option, sign) for option, sign in signs.items() if option != answer]
    return Card(text, Choice(answer, why=working, slips=slips))


@cache
def topics() -> list[Topic]:
    files = sorted((course_folder("notebooks") / "checks" / "revision").glob("*.py"))
    found = [thing for path in files for thing in runpy.run_path(str(path)).values()]
    return sorted((t for t in found if isinstance(t, Topic)), key=lambda t: (t.lesson, t.name))
