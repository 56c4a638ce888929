"""The flexibility and interaction explorers, against statsmodels and scipy."""

import re

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from course import drive
from scipy.interpolate import make_smoothing_spline

import regkit as rk
from regkit.display import number


def gcv(result):
    return number(result.nobs * result.ssr / result.df_resid**2)


def test_unpenalised_curves_are_least_squares_with_weights_factors_and_gaps():
    jobs = rk.load("prestige")
    fit = rk.lm("prestige ~ log(income) + type + women", jobs, weights="education")
    explorer, jobs = rk.explore.flexibility(fit), jobs.dropna()
    jobs = jobs.assign(u=jobs["income"] / 1e4)

    def score(terms):
        return gcv(
            smf.wls(f"prestige ~ {terms} + type + women", jobs, weights=jobs["education"]).fit()
        )

    sentence = explorer.set(degree=3).sentence
    assert f"GCV is {score('u + I(u**2) + I(u**3)')}, against {score('u')} for" in sentence
    hinge = f"u + np.maximum(u - {np.median(jobs['u'].unique())}, 0)"
    assert f"2.0 of its 2 degrees of freedom. GCV is {score(hinge)}," in (
        explorer.set(degree=1, knots=1).sentence
    )
    sentence = explorer.set(degree=3, knots=12, penalty=1.0).sentence
    assert "uses 1.0 of its 15" in sentence and "lower the penalty" in sentence
    assert "raise the penalty" in explorer.set(penalty=0.0).sentence
    drive(explorer)


def test_the_penalty_gives_a_smoothing_spline():
    x = np.linspace(0, 1, 60)
    y = np.sin(6 * x) + np.random.default_rng(0).normal(0, 0.3, 60)
    explorer = rk.explore.flexibility(rk.lm("y ~ x", pd.DataFrame({"x": x, "y": y})))
    sentence = explorer.set(degree=3, knots=12, penalty=1e-4).sentence
    hat = np.array([make_smoothing_spline(x, unit, lam=60e-4)(x) for unit in np.eye(60)])
    edf, score = map(float, re.search(r"uses (\S+) .* GCV is (\S+),", sentence).groups())
    assert edf == pytest.approx(np.trace(hat) - 1, abs=0.06)
    expected = 60 * np.sum((y - hat @ y) ** 2) / (60 - np.trace(hat)) ** 2
    assert score == pytest.approx(expected, rel=2e-3)


def test_flexibility_copes_with_few_rows_many_rows_and_correlation():
    drive(rk.explore.flexibility(rk.lm("loss ~ Fe", rk.load("corrosion"))))
    drive(rk.explore.flexibility(rk.lm("log(wages) ~ age + sex", rk.load("slid"))))
    drive(rk.explore.flexibility(rk.ar1("divorce ~ year", rk.load("divusa"))))


def interval(result, contrast):
    test = result.t_test(contrast)
    slope, lower, upper = (number(v, 3) for v in [test.effect.item(), *test.conf_int()[0]])
    return f"is {slope} (95% interval {lower} to {upper})"


def test_the_slope_at_a_number_with_and_without_the_product_and_the_row():
    trees = rk.load("trees")
    explorer = rk.explore.interaction(rk.lm("Volume ~ Girth + Height", trees, weights="1/Girth"))
    rest = trees.drop(int(explorer.controls["leave_out"].description.split()[-1]))
    for data, leave_out in [(trees, False), (rest, True)]:
        for formula, product, contrast in [
            ("Volume ~ Girth*Height", True, "Girth + 70*Girth:Height"),
            ("Volume ~ Girth + Height", False, "Girth"),
        ]:
            result = smf.wls(formula, data, weights=1 / data["Girth"]).fit()
            explorer.set(at=70, product=product, leave_out=leave_out)
            assert interval(result, contrast) in explorer.sentence
    drive(explorer)


def test_the_slope_in_a_level_of_the_factor_that_the_model_crosses():
    jobs = rk.load("prestige")
    explorer = rk.explore.interaction(rk.lm("prestige ~ education + income*type", jobs))
    result = smf.ols("prestige ~ education + income*type", jobs).fit()
    assert interval(result, "income + income:type[T.wc]") in explorer.set(at="wc").sentence
    drive(explorer)


def test_a_curve_has_its_slope_read_at_the_median():
    wages = rk.load("slid").dropna(subset=["wages", "education"])
    wages = wages.assign(square=wages["age"] ** 2)
    explorer = rk.explore.interaction(rk.lm("wages ~ age*education + I(age^2)", wages))
    result, age = smf.ols("wages ~ age*education + square", wages).fit(), wages["age"].median()
    sentence = explorer.set(at=12).sentence
    assert f"and age is {age:g}," in sentence
    assert interval(result, f"age + 12*age:education + {2 * age}*square") in sentence


def test_correlated_rows_cannot_be_left_out():
    explorer = rk.explore.interaction(rk.ar1("divorce ~ femlab*birth", rk.load("divusa")))
    assert "leave_out" not in explorer.controls
    drive(explorer)


@pytest.mark.parametrize(
    ("name", "formula", "options", "message"),
    [
        ("flexibility", "prestige ~ income*type", {}, "no one curve"),
        ("flexibility", "prestige ~ 0 + income", {}, "intercept"),
        ("flexibility", "prestige ~ type", {}, "no numeric predictor"),
        ("flexibility", "prestige ~ half", {}, "4 distinct values"),
        ("interaction", "prestige ~ income", {}, "two predictors"),
        ("interaction", "prestige ~ income:women", {}, "term of their own"),
        ("interaction", "prestige ~ income + women", {"by": "census"}, "by"),
        ("interaction", "prestige ~ income + factor(batch)", {}, "17 levels"),
    ],
)
def test_refusals(name, formula, options, message):
    jobs = rk.load("prestige").assign(half=np.arange(102) % 2, batch=np.arange(102) % 17)
    with pytest.raises(rk.RegkitError, match=message):
        getattr(rk.explore, name)(rk.lm(formula, jobs), **options)
