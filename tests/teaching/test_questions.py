import re

import numpy as np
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


@pytest.mark.parametrize(
    ("question", "answer"),
    [(NUMBER, 120), (NUMBER, "124.79"), (Numbers(0.00798), 0.01), (CHOICE, "they are too weak")],
)
def test_only_a_lesson_forgives(question, answer):
    marked = question.judge(answer)
    assert (marked.status, marked.credit) == ("wrong", 0)
    assert question.in_a_lesson().judge(answer).status == "right"


@pytest.mark.parametrize("question", [Numbers(1.3856), Numbers(1.3856).in_a_lesson()])
def test_rounding_is_blamed_only_when_it_explains_the_answer(question):
    for given in (1.3706, 1.37, 1.41):
        verdict = question.judge(given)
        assert verdict.status == "wrong" and "data set" in verdict.message
        assert not re.search("round|digit|figure", verdict.message)
    assert "rounded too far" in question.judge(1.3).message


@pytest.mark.parametrize(
    ("given", "words"),
    [
        (0.09, "square root"),
        (1 / 0.3, "upside down"),
        (0.7, "tail"),
        (0.15, "half"),
        (-1.204, "log"),
    ],
)
def test_a_slip_that_no_author_foresaw_is_still_named(given, words):
    assert words in Numbers(0.3).judge(given).message


@pytest.mark.parametrize(
    ("given", "option"),
    [(True, "yes"), (np.False_, "no"), ("No, it is", "no"), ("yes and no", None), (2, None)],
)
def test_true_is_yes(given, option):
    verdict = Choice("yes", slips=[Slip("no", "denied")]).in_a_lesson().judge(given)
    assert verdict.status == {"yes": "right", "no": "wrong", None: "unclear"}[option]


SPREAD = Function(lambda x: x - x.mean(), cases=[(np.array([1.0, 2.5, 7.25]),), (np.arange(4.0),)])
CENTRE = 3.0


@pytest.mark.parametrize(
    ("function", "status", "words"),
    [
        (lambda x: np.round(x - x.mean(), 2), "right", ""),
        (lambda x: [float(f"{v:.3g}") for v in x - x.mean()], "right", ""),
        (lambda x: x.sub(x.mean()), "right", ""),
        (lambda x: [v - sum(x) / len(x) for v in x + []], "right", ""),
        (lambda x: (v - x.mean() for v in x), "right", ""),
        (lambda x: (x - x.mean())[:, None], "right", ""),
        (lambda x: np.round(x - x.mean() + 0.01, 2), "wrong", "Compare each step"),
        (lambda x: (x - x.mean()) * 1.0001, "wrong", "Compare each step"),
        (lambda x: x.mean() - x, "wrong", "sign"),
        (lambda x: x ^ 2, "wrong", "In Python, write **"),
        (lambda x: x - (len(x) ^ 2), "wrong", "In Python, write **"),
        (lambda x: x - CENTRE, "wrong", "takes CENTRE from outside"),
        (lambda x: x - mean(x), "wrong", "np.mean"),  # noqa: F821
        (lambda x, y: x, "wrong", "Keep the arguments"),
        (lambda x: np.linalg.lstsq(x[:, None], x, rcond=None), "wrong", "[0]"),
        (lambda x: print(x - x.mean()), "unclear", "prints"),
        (lambda x: x - x.mean() + x.var() - np.var(x, ddof=1), "unclear", "ddof"),
        (lambda x: x.sub(x.median()), "wrong", "1 of 2"),
        (lambda x: np.log(x - 2), "wrong", "NaN"),
        (lambda x: None, "unattempted", "return"),
    ],
)
def test_functions(function, status, words):
    verdict = SPREAD.judge(function)
    assert verdict.status == status and words in verdict.message


def test_what_a_function_prints_is_shown_once(capsys):
    SPREAD.judge(lambda x: print("here") or x)
    assert capsys.readouterr().out == "here\n" * len(SPREAD.cases)
