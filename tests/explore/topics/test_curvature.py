"""The curvature explorer, against statsmodels refitted without the row."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from course import drive

import regkit as rk


def test_it_reports_the_t_of_the_square_without_the_row():
    jobs = rk.load("prestige")  # type is missing in four rows
    explorer = rk.explore.curvature(rk.lm("prestige ~ education + income + type", jobs))
    rest = jobs[jobs["occupation"] != "general.managers"]
    result = smf.ols("prestige ~ education + income + type + I(income**2)", rest).fit()
    t, p = result.tvalues.iloc[-1], result.pvalues.iloc[-1]
    sentence = explorer.set(term="income", drop="general.managers").sentence
    assert f"t = {t:.2f} (it was" in sentence and f"2 terms tested, p = {2 * p:.2g}." in sentence
    drive(explorer)


def test_weights_stay_with_their_rows_and_tukey_uses_the_refit():
    trees = rk.load("trees")
    explorer = rk.explore.curvature(rk.lm("Volume ~ Girth + Height", trees, weights="1/Girth^2"))
    rest = trees.drop(4)
    weights = 1 / rest["Girth"] ** 2
    rest["square"] = (
        smf.wls("Volume ~ Girth + Height", rest, weights=weights).fit().fittedvalues ** 2
    )
    t = smf.wls("Volume ~ Girth + Height + square", rest, weights=weights).fit().tvalues["square"]
    assert f"t = {t:.2f} (it was" in explorer.set(term="Tukey", drop="row 4").sentence


def test_a_long_table_offers_a_short_menu_and_no_untestable_term():
    wages = rk.load("slid").assign(male=lambda d: (d["sex"] == d["sex"].iloc[0]).astype(float))
    explorer = rk.explore.curvature(rk.lm("log(wages) ~ education + age + male", wages))
    assert len(explorer.controls["drop"].options) == 61
    assert [term for _, term in explorer.controls["term"].options] == ["education", "age", "Tukey"]
    assert "Strong evidence" in explorer.set(term="age").sentence


def test_repeated_names_a_lone_level_and_a_lone_third_value():
    data = pd.DataFrame(
        {"x": [0, 1] * 5 + [2], "group": ["lone"] + ["rest"] * 10}, index=["a"] * 11
    )
    data["y"] = np.random.default_rng(0).normal(size=11)
    explorer = rk.explore.curvature(rk.lm("y ~ x + group", data))
    assert "a (position 0)" not in explorer.controls["drop"].options
    assert "no bend to test" in explorer.set(drop="a (position 10)").sentence


def test_refusals():
    cars = rk.load("cars")
    for fit, message in [
        (cars, "fitted linear model"),
        (rk.ar1("dist ~ speed", cars), "correlated"),
        (rk.lm("dist ~ speed", cars.head(4)), "three more rows"),
        (rk.lm("prestige ~ type", rk.load("duncan")), "nothing to square"),
    ]:
        with pytest.raises(rk.RegkitError, match=message):
            rk.explore.curvature(fit)
