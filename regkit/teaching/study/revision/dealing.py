"""Choose the next topic: from what the student has reached, and most often from their mistakes."""

from collections import defaultdict

import numpy as np

from regkit.teaching.study.attempts import Attempt
from regkit.teaching.study.revision.cards import Topic, topics

LEAST_LESSONS = 3  # or the questions would hardly be mixed
PULL = 2  # one mistake makes a lesson three times as likely
MOST_TROUBLE = 4  # so that one bad day does not crowd out the rest
FADE = 0.6  # what a right revision answer leaves of a lesson's trouble


def lessons_reached(attempts: list[Attempt]) -> list[str]:
    """Every lesson up to the furthest that was tried; all of them, if none was."""
    lessons = sorted({topic.lesson for topic in topics()})
    tried = [attempt.lesson for attempt in attempts if attempt.source == "lesson"]
    if not tried:
        return lessons
    reached = [lesson for lesson in lessons if lesson <= max(tried)]
    return reached if len(reached) >= LEAST_LESSONS else lessons[:LEAST_LESSONS]


def trouble_by_lesson(attempts: list[Attempt]) -> dict[str, float]:
    trouble: dict[str, float] = defaultdict(float)
    counted = set()  # running a wrong answer's cell again is not a new mistake
    for attempt in attempts:
        in_revision = attempt.source == "revision"
        exercise = attempt.lesson, attempt.exercise
        if attempt.status == "wrong" and (in_revision or exercise not in counted):
            counted.add(exercise)
            trouble[attempt.lesson] = min(trouble[attempt.lesson] + 1, MOST_TROUBLE)
        elif attempt.status == "right" and in_revision:
            trouble[attempt.lesson] *= FADE
    return trouble


def next_topic(
    lessons: list[str], attempts: list[Attempt], last: Topic | None, rng: np.random.Generator
) -> Topic:
    trouble = trouble_by_lesson(attempts)
    odds = np.array([1 + PULL * trouble[lesson] for lesson in lessons])
    lesson = rng.choice(lessons, p=odds / odds.sum())
    choices = [topic for topic in topics() if topic.lesson == lesson and topic != last]
    return choices[rng.integers(len(choices))]
