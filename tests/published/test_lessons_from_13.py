"""Figures of lessons 13 to 15 that are worked by hand, or quoted with no cell to show them."""

import numpy as np
import pytest
from course import read
from printed import lm, reads
from scipy import stats

import regkit as rk


def printed(number):
    return "".join(
        output.get("text", "") for cell in read(number).cells for output in cell.get("outputs", [])
    )


def p_value(fit, term, cov="classical"):
    return fit.table(cov).loc[term, "p"]


@pytest.mark.parametrize(
    ("number", "text"),
    [
        ("13", "GCV 15.53"),
        ("15", "income minus education: 0.053, se 0.203, p = 0.795"),
        ("15", "income minus education: 0.535, se 0.210, p = 0.015"),
        ("15", "minister: DFBETAS for income -1.22, DFFITS  1.43"),
        ("15", "conductor: DFBETAS for income -0.77, DFFITS -0.84"),
        ("15", "RR.engineer: DFBETAS for income  0.46, DFFITS  0.49"),
        ("15", "correlation of the sum with pop15: 0.998"),
    ],
)
def test_the_lesson_works_it_out(number, text):
    assert text in printed(number)


def test_the_lower_powers_that_earlier_lessons_leave_out():
    reads(p_value(lm("Volume ~ Girth + I(Girth^2)", "trees"), "Girth"), "0.21")
    square = lm("log(wages) ~ I(education^2) + poly(age, 2) + sex", "slid")
    both = rk.update(square, ". ~ . + education")
    reads([p_value(both, "education"), square.r2, both.r2], "0.87 0.3847 0.3847")


def test_what_the_savings_fits_owe_to_single_countries():
    savings = rk.load("savings").set_index("country")
    quadratic = rk.lm("sr ~ ddpi + I(ddpi^2)", savings.drop(["Libya", "Jamaica"]))
    reads(quadratic.coef["I(ddpi^2)"], "0.028")
    plane = rk.lm("sr ~ pop15 + ddpi", savings)
    reads([p_value(plane, "ddpi"), p_value(plane, "ddpi", "HC3")], "0.026 0.18")
    without_libya = rk.lm("sr ~ pop15 + ddpi", savings.drop("Libya"))
    reads([without_libya.coef["ddpi"], p_value(without_libya, "ddpi", "HC3")], "0.72 0.04")


def test_the_prestige_interaction_goes_with_a_log():
    fit = lm("prestige ~ log(income)*education", "prestige")
    reads(p_value(fit, "log(income):education"), "0.88")


def test_the_divorce_trend_under_other_choices():
    reads(lm("divorce ~ year", "divusa").table("HC3").loc["year", "se"], "0.010")
    reads(rk.acf(lm("divorce ~ poly(year, 3)", "divusa"))[1], "0.92")
    divusa = rk.load("divusa")
    calm = rk.ar1("divorce ~ year", divusa[~divusa["year"].between(1945, 1947)], time="year")
    reads([calm.coef["year"], p_value(calm, "year")], "0.15 0.03")


def test_the_reml_bic_counts_residual_degrees_of_freedom():
    fit = rk.ar1("divorce ~ year", rk.load("divusa"), time="year")
    reads([-2 * fit.loglik, fit.bic + 2 * fit.loglik, 4 * np.log(75)], "208.2057 17.27 17.27")


def test_equal_slopes():
    fit = lm("prestige ~ income + education", "duncan")
    equal = lm("prestige ~ I(income + education)", "duncan")
    reads(rk.anova(equal, fit)["p"].iloc[-1], "0.7952")
    contrast = np.array([0, 1, -1])
    se = np.sqrt(contrast @ fit.cov() @ contrast)
    reads(stats.t.interval(0.95, fit.df_resid, contrast @ fit.coef, se), "-0.36 0.46")
