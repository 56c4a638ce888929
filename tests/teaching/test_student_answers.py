"""The lessons' exercises, answered as students answer them. The labels are model-labelled."""

from fractions import Fraction
from functools import cache

import numpy as np
import pandas as pd
import pytest

import regkit as rk
from regkit.teaching.questions import Choice, Function, Numbers
from regkit.teaching.study.logbook import Logbook

checker = cache(rk.exercises)
each_lesson = pytest.mark.parametrize("lesson", range(19))


def questions(lesson, kind):
    found = [checker(lesson).question(name) for name in checker(lesson).results]
    return [question for question in found if isinstance(question, kind)]


def judged(exercise, answer):
    lesson, name = exercise.split()
    return checker(int(lesson)).question(name).judge(answer)


def to_figures(values, figures):
    return [float(f"{value:.{figures}g}") for value in np.ravel(values)]


def forms_of(answer):
    values = np.ravel(answer).astype(float).tolist()
    yield from (tuple(values), iter(values), pd.Series(values), np.array(values)[:, None])
    yield from (rk.Table([values]), dict(enumerate(values)), dict(enumerate(values)).values())
    yield [pd.Series([value]) for value in values]
    yield [Fraction(value) for value in values]
    yield [f"{value:.4g}" for value in values]
    yield " and ".join(f"about {value:,.4f}" for value in values)
    yield from (str(values), to_figures(values, 2), to_figures(values, 3))
    yield from (np.round(values, 2), np.round(values, 3))


@each_lesson
def test_right_numbers_are_right_in_every_form(lesson):
    for question in questions(lesson, Numbers):
        for form in [*forms_of(question.answer), *question.also]:
            assert question.judge(form).status == "right", (question.answer, form)


@each_lesson
def test_a_slip_is_named_when_it_is_rounded(lesson):
    for question in questions(lesson, Numbers):
        for slip in question.slips:
            rounded = to_figures(slip.answer, 4)
            assert question.judge(rounded)[:2] == ("wrong", slip.message), rounded


@each_lesson
def test_functions_may_round_and_wrap_their_answers(lesson):
    for question in questions(lesson, Function):
        for wrap in [pd.Series, list, lambda v: np.round(v, 3), lambda v: to_figures(v, 3)]:

            def wrapped(function, wrap=wrap):
                return lambda *case: wrap(np.ravel(function(*case)))

            assert question.judge(wrapped(question.answer)).status == "right"
            for slip in question.slips:
                assert question.judge(wrapped(slip.answer)).status == "wrong", slip.message


@each_lesson
def test_every_option_and_wording_can_be_said_or_denied(lesson):
    for question in questions(lesson, Choice):
        for option in question.options:
            expected = question.judge(option)
            sentences = [f"I think it is {option}.", f"{option}, because it is not the others"]
            wordings = question.wordings.get(option, option).split(";")
            for said in [*sentences, *wordings, [option], {option}, pd.Series([option])]:
                assert question.judge(said) == expected, said
            for said in [f"not {option}", f"it isn't {option}", f"anything but {option}"]:
                assert question.judge(said).status == "unclear", said
        for said in [" or ".join(question.options[:2]), question.options, "no idea", object()]:
            assert question.judge(said).status == "unclear", said


WORDINGS = {
    "0 read_the_plot": (
        "uneven spread|Heteroskedastic|fanning out|The spread grows with size|hetroscedasticity",
        "a bend|an outlier|it curves",
        "even spread|constant variance|spread and bend|homoscedastic|the spread is fine",
    ),
    "1 most_leverage": (
        "Point B|b.|It's B|B has a high leverage|(b)|B, since A is near the mean",
        "point A|A has the most|a",
        "A and B|a point|D",
    ),
    "2 read_the_plot": (
        "left-skewed|skewed to the left|negatively skewed|left|left_skew|a long left tail",
        "right-skewed|heavy-tailed|light tails",
        "skewed|tails|left or right skew|no left skew",
    ),
    "3 thick_tree": (
        "low|It will under-predict|an underestimate|The residuals are high, so it is too low",
        "high|overestimates",
        "too|the residuals are low|not too high",
    ),
    "4 read_the_plot": ("move x down the ladder|log(x)|down x", "log(y)", "down|log|x down, y up"),
    "5 read_the_valley": (
        "log|ln(y)|np.log(y)|the natural logarithm of y|log y|logy|lambda = 0|transform y by a log",
        "sqrt|square root|√y|y**0.5|1/np.sqrt(y)|y**-0.5|no transformation",
        "not log|log or sqrt|log(x)|log(y + 1)|1/y|1/log(y)|exp(y)|y^2|log(log(y))",
    ),
    "6 three_profiles": ("Model C|model c is weakest", "Model A", "not A|C or A"),
    "7 read_the_band": ("less|fewer than 95%|under 95%", "more than 95%|the same", "no fewer"),
    "8 read_the_plot": ("strong|The weights are too strong|over-corrected", "weak|ok", "wrong"),
    "9 new_envelope": ("option c|c: use log(age) in place of age|log(age)", "(a)|months", "all"),
    "10 bow_tie": ("narrow|not wide enough|narrower", "off-center|wide", "not narrow enough"),
    "11 prescribe": (
        "poly(x,2)|a quadratic|x + I(x**2)|poly",
        "x^2|x²|log|x**-2",
        "poly(x, 3)|x^3|cubic polynomial|third degree polynomial",
    ),
    "13 read_the_lines": ("It is negative|< 0", "can't tell|0", "non-negative|not zero|-1 or 1"),
    "14 name_the_process": (
        "negative AR(1)|AR1 negative|ar(1) with negative phi|negative",
        "AR2|white noise|AR(1), positive",
        "AR(1)|dependent|AR(3) negative|MA(1) negative",
    ),
    "15 read_the_plot": ("It's R|point r", "row S", "R and Q"),
    "16 direction": ("upwards|upward bias|positively biased", "unbiased|down", "biased"),
    "17 too_few": ("Model A|A is underfitted|A underfits", "model d|B is a poor model", "a model"),
    "17 leak": ("shortlisting|the short-list step", "stepwise|splitting", "step"),
    "18 mend_first": ("mean|the mean function|curvature", "outlier|autocorrelation", "nothing"),
}


@pytest.mark.parametrize("exercise", WORDINGS)
def test_own_words(exercise):
    for status, answers in zip(["right", "wrong", "unclear"], WORDINGS[exercise], strict=True):
        for answer in answers.split("|"):
            assert judged(exercise, answer).status == status, answer


@pytest.mark.parametrize(
    ("exercise", "answer", "status", "words"),
    [
        *[("0 centimetres", text, "right", "") for text in ("52.3 cm", "52,32", "width = 52.324")],
        *[("0 centimetres", text, "unclear", "") for text in ("not 52.3", "< 52.3", "52.3 or 8")],
        *[("7 four_years", text, "right", "") for text in ("24.2%", "24 per cent")],
        ("7 four_years", "0.242%", "wrong", "100 times"),
        ("3 twelve_looks", "18%", "right", ""),
        ("4 find_the_law", "−1/2", "right", ""),
        ("7 wage_bill", "$1,829", "right", ""),
        ("8 small_plant", "95% interval: 25.1-55.1", "right", ""),
        ("8 small_plant", {55.07, 25.13}, "right", ""),
        ("8 small_plant", {"upper": 25.13, "lower": 55.07}, "wrong", "reverse"),
        ("8 averages", {4, 9}, "unclear", "no order"),
        ("8 averages", [4, ...], "unclear", "still blank"),
        ("8 averages", [4, 3], "wrong", "number 2 (third). That is one over the standard"),
        ("1 three_residuals", {"studentized": 3.125, "standardized": 2.5}, "right", ""),
        ("1 three_residuals", {"studentized": 2.5, "standardized": 3.125}, "wrong", "swapped"),
        ("12 stopping", 0.3, "unclear", "rounded too far"),
        ("13 counting", [9, 7, 14], "wrong", "Count the intercept"),
        ("13 counting", [7, 9, 15], "wrong", ""),
        ("15 from_a_report", [16.66, 1.77], "right", ""),
        ("5 read_the_valley", np.log, "right", ""),
    ],
)
def test_awkward_answers(exercise, answer, status, words):
    verdict = judged(exercise, answer)
    assert verdict.status == status and words in verdict.message


def test_a_result_that_holds_the_answer_is_read():
    cars = rk.lm("dist ~ speed", rk.load("cars"))
    plants = rk.lm("Y ~ X", rk.load("supervisor"), weights="1/X^2")
    trees = rk.lm("Volume ~ Girth + Height", rk.load("trees"))
    search = rk.boxcox(cars, np.linspace(0, 1, 101))
    for exercise, result in [
        ("12 stopping", rk.lack_of_fit(cars)),
        ("8 small_plant", plants.predict({"X": [300]}, "prediction")),
        ("1 taller_trees", trees.table().loc["Height"]),
        ("5 braking", search),
        ("5 braking", search.rss_view),
        ("13 income_curve", rk.gam("prestige ~ s(income) + s(education)", rk.load("prestige")).edf),
    ]:
        assert judged(exercise, result).status == "right", exercise
    assert judged("12 stopping", rk.shapiro(cars)).status == "wrong"
    assert judged("12 stopping", cars).status == "unclear"
    assert ".statistic" in judged("3 nested_f", rk.lack_of_fit(cars)).message
    assert "Put .p after each" in judged("9 stopping", [rk.shapiro(cars)] * 2).message


def test_a_doubt_is_not_recorded(tmp_path):
    check = rk.exercises(5)
    check._logbook = Logbook(tmp_path)
    assert "Type one of" in str(check("read_the_valley", "not log"))
    check("read_the_valley", "sqrt")
    assert [attempt.status for attempt in Logbook(tmp_path).attempts()] == ["wrong"]
