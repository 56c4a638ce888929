"""The `check` object that a lesson's exercises call."""

import runpy
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

from regkit.data.bundled import course_folder
from regkit.display import as_html
from regkit.errors import RegkitError, suggest
from regkit.showing import shown
from regkit.teaching.questions import Question
from regkit.teaching.study.folder import current_copy
from regkit.teaching.study.logbook import Logbook

HEADINGS = {
    "right": ("✓ Right.", "#009E73"),
    "wrong": ("✗ Not quite.", "#D55E00"),
    "unclear": ("Once more, please.", "#0072B2"),
    "unattempted": ("Not attempted yet.", "#888888"),
    "hint": ("Hint.", "#0072B2"),
    "working": ("The working.", "#0072B2"),
    "recorded": ("Recorded.", "#0072B2"),
    "unrecorded": ("Not recorded.", "#D55E00"),
    "summary": ("So far:", "#0072B2"),
}


@dataclass(frozen=True, repr=False)
class Feedback:
    status: str
    message: str

    def __repr__(self) -> str:
        return f"{HEADINGS[self.status][0]} {self.message}".strip()

    def _repr_html_(self) -> str:
        heading, colour = HEADINGS[self.status]
        style = f"border-left: 4px solid {colour}; background: {colour}1a; padding: 0.45em 0.8em"
        return f'<div style="{style}"><b>{heading}</b> {as_html(self.message)}</div>'


class Checker:
    """Call it with an exercise's name and your answer: check("slope", 0.12)."""

    def __init__(self, makers: dict[str, Callable[[], Question]], lesson: str = "") -> None:
        self._makers = {name: cache(maker) for name, maker in makers.items()}
        self.results = dict.fromkeys(makers, "unattempted")
        self._lesson = lesson
        self._logbook = Logbook(current_copy() if lesson else None)
        self.results |= dict.fromkeys(self._once_right(), "right")

    def _once_right(self) -> set[str]:
        """What the student's copy remembers, from this kernel or any before it."""
        own = [
            a for a in self._logbook.attempts() if (a.lesson, a.source) == (self._lesson, "lesson")
        ]
        return {a.exercise for a in own if a.status == "right" and a.exercise in self.results}

    def question(self, name: str) -> Question:
        if not isinstance(name, str) or name not in self._makers:
            raise RegkitError(
                f"This lesson has no exercise {name!r}. The name comes first, in quotes. "
                + suggest(name, self._makers)
            )
        return self._makers[name]().in_a_lesson()

    def __call__(self, name: str, answer: Any = ...) -> Feedback:
        status, message, _ = self.question(name).judge(answer)
        self.results[name] = status
        if status in ("wrong", "unattempted"):
            message += f' For a hint, run check.hint("{name}").'
        trouble = self._logbook.record(self._lesson, name, status)
        return shown(Feedback(status, f"{message} {trouble}".strip()))

    def hint(self, name: str) -> Feedback:
        return shown(Feedback("hint", self.question(name).hint))

    def progress(self) -> Feedback:
        right = self._once_right() | {n for n, status in self.results.items() if status == "right"}
        left = [name for name in self.results if name not in right]
        done = f"{len(self.results) - len(left)} of {len(self.results)} exercises right."
        to_do = f" Still to do: {', '.join(left)}." if left else ""
        return shown(Feedback("summary", done + to_do))


def exercises(lesson: str | int) -> Checker:
    """Get the checker for a lesson's exercises. In your own copy, it remembers your progress.

    Parameters
    ----------
    lesson : str or int
        The lesson's number, such as "08".

    Returns
    -------
    Checker
        Call it as `check(name, answer)`, which gives feedback with a `status` and a `message`.
        The status is "right", "wrong", "unattempted", or "unclear" when it has to ask again.
        `check.hint(name)` points the way, and `check.progress()` says what is left.

    Examples
    --------
    >>> check = rk.exercises("08")
    >>> check("averages", [4, 9]).status
    'right'

    Lesson
    ------
    00-start-here
    """
    # The questions are the public functions of the lesson's file in notebooks/checks. Each works
    # its answer out from the data when it is first needed.
    folder = course_folder("notebooks") / "checks"
    files = {path.stem.removeprefix("lesson_"): path for path in sorted(folder.glob("lesson_*.py"))}
    name = str(lesson).zfill(2)
    if name not in files:
        raise RegkitError(f"There is no lesson {lesson!r}. {suggest(name, files)}")
    found = runpy.run_path(str(files[name]), run_name="checks")
    ours = {key: f for key, f in found.items() if getattr(f, "__module__", "") == "checks"}
    return Checker({key: maker for key, maker in ours.items() if not key.startswith("_")}, name)
