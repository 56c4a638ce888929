"""Revision: mixed questions with fresh numbers, dealt more often from a student's weak topics."""

from typing import Any


def revision(seed: int | None = None) -> Any:
    """Revise with mixed questions. Those from lessons that you got wrong come up more often.

    Parameters
    ----------
    seed : int
        Fixes the questions. Without it they are new each time.

    Returns
    -------
    Quiz
        A widget. From code, `card.text` is the question, `answer(value)` judges an answer,
        `give_up()` gives the working, and `deal()` moves on.

    Examples
    --------
    >>> quiz = rk.revision(seed=1)
    >>> quiz.answer(quiz.card.question.answer).status, quiz.first_tries
    ('right', [True])

    Lesson
    ------
    00-start-here
    """
    from regkit.teaching.study.revision.quiz import Quiz  # widgets are slow to import

    return Quiz(seed)
