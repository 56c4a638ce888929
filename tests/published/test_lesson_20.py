"""Lesson 20's figures as literals, so that refreshing it cannot bless a wrong number."""

import numpy as np
import pytest
from printed import lm, reads

import regkit as rk

ENDS = ["lower", "upper"]


@pytest.fixture(scope="module")
def fit():
    return lm("prestige ~ income + education", "duncan")


@pytest.fixture(scope="module")
def boot(fit):
    return rk.bootstrap(fit)


def test_the_income_slope(fit, boot):
    reads([fit.se["income"], boot.se["income"]], "0.120 0.168")
    reads(boot.table().loc["income", ["bias", *ENDS]], "0.022 0.31 0.99")
    reads(boot.table("bca").loc["income", ENDS], "0.24 0.88")
    reads((boot.draws["income"] > fit.coef["income"]).mean(), "0.54")
    reads(rk.bootstrap(rk.without(fit, ["minister", "conductor"])).se["income"], "0.12")


def test_the_interval_settles_with_more_resamples(fit):
    table = rk.bootstrap(fit, repeats=40_000).table()
    reads(table.loc["income", ["se", *ENDS]], "0.168 0.31 0.97")


def test_the_four_methods_fall_into_two_families(fit):
    methods = ["residuals", "parametric", "wild", "cases"]
    plants = lm("Y ~ X", "supervisor")
    reads([rk.bootstrap(plants, m).se["X"] for m in methods], "0.0117 0.0112 0.0192 0.0169")
    reads([rk.bootstrap(fit, m).se["income"] for m in methods], "0.120 0.121 0.169 0.168")


def test_comparing_the_slopes(fit, boot):
    income = boot.draws["income"]
    education = boot.draws["education"]
    reads(fit.coef["income"] / fit.coef["education"], "1.10")
    reads(np.quantile(income / education, [0.025, 0.975]), "0.4 4.2")
    reads(np.quantile(income - education, [0.025, 0.975]), "-0.46 0.76")
    assert (education < 0).sum() == 4


def test_peaks_that_may_not_exist():
    curved = lm("Y ~ X + I(X^2)", "supervisor", "1/X^2")
    reads(-curved.coef["X"] / (2 * curved.coef["I(X^2)"]), "2.27e3")
    reads((rk.bootstrap(curved).draws["I(X^2)"] > 0).mean(), "0.10")
    bent = lm("sr ~ ddpi + I(ddpi^2)", "savings")
    assert (rk.bootstrap(bent).draws["I(ddpi^2)"] > 0).sum() == 174


def test_resampling_years_one_by_one_understates_the_error():
    ignoring = rk.bootstrap(lm("divorce ~ femlab", "divusa")).se["femlab"]
    assert ignoring < rk.ar1("divorce ~ femlab", rk.load("divusa")).se["femlab"] / 3
