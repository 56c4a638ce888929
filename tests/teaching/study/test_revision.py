"""Revision cards are sound and fresh, and follow the student's mistakes."""

import re
from collections import Counter

import numpy as np
import pytest

import regkit as rk
from regkit.teaching.study.attempts import Attempt, read_attempts
from regkit.teaching.study.outline import outlines
from regkit.teaching.study.revision.cards import topics
from regkit.teaching.study.revision.dealing import lessons_reached, next_topic


def test_every_lesson_has_topics_to_take_turns():
    counts = Counter(topic.lesson for topic in topics())
    assert set(counts) == set(outlines()) - {"00"} and min(counts.values()) >= 2


@pytest.mark.parametrize("topic", topics(), ids=lambda topic: topic.name)
def test_a_topic_deals_fresh_cards_whose_working_reaches_the_answer(topic):
    rng = np.random.default_rng(0)
    cards = [topic.deal(rng) for _ in range(40)]
    assert len({card.text for card in cards}) > 15
    for text, question in cards:
        assert not re.search(r"\d\.\d{6}|np\.|\bnan\b", text + question.why)
        assert question.judge(question.answer).status == "right"
        assert {question.judge(slip.answer).status for slip in question.slips} == {"wrong"}
        if not isinstance(question.answer, str):
            shown = map(float, re.findall(r"-?\d+(?:\.\d+)?", question.why))
            assert any(question.judge(number).status == "right" for number in shown), question.why


def shares(attempts):
    rng = np.random.default_rng(0)
    dealt = Counter(
        next_topic(lessons_reached(attempts), attempts, None, rng).lesson for _ in range(1000)
    )
    return {lesson: count / 1000 for lesson, count in dealt.items()}


def test_mistakes_bring_a_lesson_up_more_often_until_it_is_learnt():
    sound = [Attempt("", "08", "averages", "right", "lesson")]
    slipped = [*sound, *[Attempt("", "03", "square", "wrong", "lesson")] * 5]
    learnt = [*slipped, *[Attempt("", "03", "nested_f", "right", "revision")] * 6]
    assert set(shares(sound)) == {f"0{number}" for number in range(1, 9)}
    assert shares(sound)["03"] == pytest.approx(1 / 8, abs=0.04)
    assert shares(slipped)["03"] == pytest.approx(3 / 10, abs=0.04)
    assert shares(learnt)["03"] == pytest.approx(1 / 8, abs=0.04)


def test_only_a_first_real_try_is_recorded(copy):
    quiz = rk.revision(seed=0)
    quiz.scope.value = "13"
    for typed in ["", "1,5", "<b>x", "__import__('os')", "1/0"]:
        assert quiz.answer(typed).status == "unattempted", typed
    assert quiz.answer("12345").status == "wrong"
    assert quiz.answer(f"ln(exp(1)) * {quiz.card.question.answer}").status == "right"
    assert [(a.lesson, a.status, a.source) for a in read_attempts(copy)] == [
        ("13", "wrong", "revision")
    ]
    assert "Begin with lesson 00" in (copy / "home.md").read_text(encoding="utf-8")
