"""The figures of the wages lessons, 09 to 12, that qualify their first conclusions."""

import numpy as np
import pytest
from printed import reads

import regkit as rk

CURVED = "log(wages) ~ I(education^2) + poly(age, 2) + sex"
BY_SEX = "log(wages) ~ I(education^2) + poly(age, 2) * sex"
EVERY_PAIR = "log(wages) ~ (I(education^2) + poly(age, 2) + sex)^2"


@pytest.fixture(scope="module")
def slid():
    return rk.load("slid").dropna(subset=["wages", "education", "age", "sex"])


def median_pay(fit, age, sex):
    person = {"education": [12], "age": [age], "sex": [sex]}
    return fit.predict(person, original_scale=True)["fit"].iloc[0]


def test_who_is_missing(slid):
    everyone = rk.load("slid")
    assert [len(everyone), len(slid)] == [7425, 4014]
    assert [(everyone["age"] >= 65).sum(), (slid["age"] >= 65).sum()] == [1182, 29]
    better_paid = rk.lm("wages ~ education + age + sex", slid[slid["wages"] > 10])
    reads(better_paid.coef[["education", "sex[Male]"]], "0.85 2.67")


def test_a_range_that_is_right_on_average_is_wrong_for_older_workers(slid):
    fit = rk.lm("I(wages^(1/3)) ~ education + age + sex", slid)
    below = fit.y < fit.predict(interval="prediction")["lower"]
    reads([100 * below.mean(), 100 * below[slid["age"] > 44].mean()], "2.1 4.4")


@pytest.mark.parametrize(
    ("age", "dollars", "percent"),
    [("age", "0.92", "5.7 5.2 6.1"), ("poly(age, 2)", "0.82", "4.8 4.3 5.2")],
)
def test_a_year_of_education_depends_on_the_curve_in_age(slid, age, dollars, percent):
    reads(rk.lm(f"wages ~ education + {age} + sex", slid).coef["education"], dollars)
    table = rk.lm(f"log(wages) ~ education + {age} + sex", slid).table(cov="HC3")
    row = table.loc["education", ["estimate", "lower", "upper"]].to_numpy(dtype=float)
    reads(100 * (np.exp(row) - 1), percent)


def test_the_spread_level_slope_depends_on_the_mean(slid):
    fit = rk.lm("wages ~ I(education^2) + poly(age, 2) + sex", slid)
    reads([rk.spread_level(fit).slope, rk.boxcox(fit).estimate], "0.65 0.02")


def test_the_sandwich_for_a_combination(slid):
    fit = rk.lm("log(wages) ~ education + age + sex", slid)
    client = np.array([1, 12, 30, 0])
    errors = [np.sqrt(client @ fit.cov(kind) @ client) for kind in ["HC3", "classical"]]
    reads([client @ fit.coef, *errors], "2.3084 0.0102 0.0107")


def test_the_square_of_education_can_stand_alone(slid):
    curved = rk.lm(CURVED, slid)
    reads(rk.update(curved, ". ~ . + education").table().loc["education", "p"], "0.87")
    moved = rk.lm("log(wages) ~ I((education - 12)^2) + poly(age, 2) + sex", slid)
    reads([curved.r2, moved.r2], "0.385 0.333")
    ninth_and_seventeenth = np.array([9**2 - 8**2, 17**2 - 16**2]) * curved.coef["I(education^2)"]
    reads(100 * (np.exp(ninth_and_seventeenth) - 1), "3.1 6.0")


def test_pay_rises_further_with_age_for_men(slid):
    by_sex = rk.lm(BY_SEX, slid)
    reads(rk.anova(rk.lm(CURVED, slid), by_sex)["F"].iloc[1], "30.18")
    for sex, printed in [("Female", "1.77"), ("Male", "2.32")]:
        reads(median_pay(by_sex, 50, sex) / median_pay(by_sex, 20, sex), printed)


@pytest.mark.parametrize(
    ("formula", "printed"),
    [
        (CURVED, "3947.1 0.395 0.001"),
        (BY_SEX, "3891.1 0.392 0.009"),
        (EVERY_PAIR, "3821.5 0.389 0.060"),
    ],
)
def test_interactions_explain_the_lack_of_fit(slid, formula, printed):
    fit = rk.lm(formula, slid)
    reads([fit.aic, fit.sigma, rk.lack_of_fit(fit).p], printed)
