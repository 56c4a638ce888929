"""Where a student stands: what they have got right, and where to go on."""

from regkit.teaching.study.attempts import Attempt
from regkit.teaching.study.outline import Outline, outlines


class Standing:
    """An exercise that was once right stays done, whatever is tried on it afterwards."""

    def __init__(self, attempts: list[Attempt]) -> None:
        self.attempts = [a for a in attempts if a.source == "lesson" and a.lesson in outlines()]
        self._right = {(a.lesson, a.exercise) for a in self.attempts if a.status == "right"}
        self._begun = {attempt.lesson for attempt in self.attempts}

    def left(self, lesson: Outline) -> list[str]:
        return [name for name in lesson.exercises if (lesson.number, name) not in self._right]

    def has_begun(self, lesson: Outline) -> bool:
        return lesson.number in self._begun

    def tally(self, lesson: Outline) -> str:
        count = len(lesson.exercises)
        return f"{count - len(self.left(lesson))} of {count}"

    @property
    def headline(self) -> str:
        lessons = outlines().values()
        exercises = sum(len(lesson.exercises) for lesson in lessons)
        right = exercises - sum(len(self.left(lesson)) for lesson in lessons)
        finished = sum(not self.left(lesson) for lesson in lessons)
        return (
            f"You have finished {finished} of {len(lessons)} lessons, with {right} of {exercises} "
            "exercises right."
        )

    @property
    def next_lesson(self) -> Outline | None:
        """The first unfinished lesson from the one last worked on, coming round to any skipped."""
        latest = self.attempts[-1].lesson if self.attempts else ""
        unfinished = [lesson for lesson in outlines().values() if self.left(lesson)]
        ahead = [lesson for lesson in unfinished if lesson.number >= latest]
        return next(iter(ahead + unfinished), None)

    def report(self) -> str:
        """For a terminal."""
        width = max(len(lesson.title) for lesson in outlines().values())
        lines = []
        for lesson in outlines().values():
            if not self.left(lesson):
                state = "done"
            elif self.has_begun(lesson):
                state = "to do: " + ", ".join(self.left(lesson))
            else:
                state = "not started"
            lines.append(f"{lesson.number}  {lesson.title:{width}}  {self.tally(lesson)}  {state}")
        following = self.next_lesson
        ending = f"Go on with {following.file}." if following else "Keep it fresh: revision.ipynb."
        return "\n".join([*lines, "", f"{self.headline} {ending}"])
