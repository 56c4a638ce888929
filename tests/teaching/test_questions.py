import pytest

from regkit.teaching.questions import Choice, Function, Numbers, Slip

NUMBER = Numbers(124.79, slips=[Slip(124.9, "near slip"), Slip(60.0, "halved", 0.5)])
CHOICE = Choice("too weak", slips=[Slip("too strong", "turned")])
FUNCTION = Function(lambda x: x**2, cases=[(2,), (3,)], slips=[Slip(lambda x: 2 * x, "doubled")])


@pytest.mark.parametrize(
    ("question", "answer", "status", "words"),
    [
        *[(NUMBER, given, "right", "") for given in (124.79, 124.8, 125, [124.79])],
        *[(NUMBER, given, "unattempted", "") for given in (..., None, "...")],
        (NUMBER, 120, "wrong", "close"),
        (NUMBER, 124.9, "wrong", "near slip"),
        (NUMBER, 60.01, "wrong", "halved"),
        (NUMBER, -124.79, "wrong", "sign"),
        (NUMBER, "124.79", "wrong", "text"),
        (NUMBER, [1, 2], "wrong", "one is needed"),
        (NUMBER, float("nan"), "wrong", "NaN"),
        (Numbers([1, 5]), [5, 1], "wrong", "reverse"),
        (Numbers([1, 5]), [1, ...], "wrong", "still blank"),
        (CHOICE, " Too Weak.", "right", ""),
        (CHOICE, "too strong", "wrong", "turned"),
        (CHOICE, "weak", "wrong", '"too strong", "too weak"'),
        (FUNCTION, lambda x: x * x, "right", ""),
        (FUNCTION, lambda x: ..., "unattempted", "return"),
        (FUNCTION, lambda x: x + x, "wrong", "doubled"),
        (FUNCTION, lambda x: 4, "wrong", "1 of 2"),
        (FUNCTION, lambda x: 1 / 0, "wrong", "ZeroDivisionError"),
        (FUNCTION, 4, "wrong", "function itself"),
    ],
)
def test_verdicts(question, answer, status, words):
    verdict = question.judge(answer)
    assert verdict.status == status and words in verdict.message
