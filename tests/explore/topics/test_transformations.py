"""The ladder, against statsmodels; the variance laws, against their own definitions."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from course import drive

import regkit as rk
from regkit.explore.topics.transformations import LAWS, TRANSFORMATIONS, simulate


def test_the_ladder_reports_the_bend_and_spread_of_the_refit():
    jobs = rk.load("prestige")  # type is missing in four rows
    fit = rk.lm("prestige ~ education + income + type", jobs, weights="1/education")
    explorer = rk.explore.ladder(fit, "income")
    sentence = explorer.set(x_power=0, y_power=0.5).sentence
    jobs, formula = jobs.dropna(), "np.sqrt(prestige) ~ education + np.log(income) + type"
    weights = 1 / jobs["education"]
    t = smf.wls(formula + " + I(np.log(income)**2)", jobs, weights=weights).fit().tvalues.iloc[-1]
    assert sentence.startswith("√prestige against log income.") and f"t = {t:.1f}" in sentence
    refit = rk.lm(formula.replace("np.", ""), jobs, weights=weights)
    squares = refit.rstudent[refit.fitted.sort_values().index].to_numpy() ** 2
    assert f"{np.sqrt(squares[49:].mean() / squares[:49].mean()):.2f} times" in sentence
    drive(explorer)


@pytest.mark.parametrize(
    ("curve", "advice"),
    [
        (lambda x: x**2, "y down the ladder, or x up"),
        (lambda x: 100 / x, "y down the ladder, or x down"),
        (lambda x: 30 * np.sqrt(x), "y up the ladder, or x down"),
        (lambda x: 110 - x**2, "y up the ladder, or x up"),
    ],
)
def test_the_advice_follows_the_bulge(curve, advice):
    x = np.linspace(1, 10, 40)
    data = pd.DataFrame({"x": x, "y": curve(x) + np.random.default_rng(0).normal(0, 0.1, 40)})
    assert advice in rk.explore.ladder(rk.lm("y ~ x", data)).sentence


def test_an_exact_law_an_odd_name_and_a_long_table():
    data = pd.DataFrame({"cost $ in $": np.arange(1.0, 12), "y": np.arange(1.0, 12) ** 2})
    explorer = rk.explore.ladder(rk.lm("y ~ `cost $ in $`", data))
    assert "exactly straight" in explorer.set(x_power=2).sentence
    wages = rk.explore.ladder(rk.lm("wages ~ education + age + sex", rk.load("slid")))
    assert "against age" in wages.sentence  # education has zeros
    drive(wages)


@pytest.mark.parametrize(
    ("formula", "x", "message"),
    [
        ("wages ~ education", None, r"Fit it untransformed, or shift it, as in I\(education \+ 1"),
        ("I(wages - 10) ~ age", None, "positive values"),
        ("wages ~ sex", None, "numeric predictor"),
        ("wages ~ age + I(age^2)", None, "one term only"),
        ("wages ~ age * sex", None, "one term only"),
        ("wages ~ age", "height", "age"),
    ],
)
def test_ladder_refusals(formula, x, message):
    with pytest.raises(rk.RegkitError, match=message):
        rk.explore.ladder(rk.lm(formula, rk.load("slid")), x)


@pytest.mark.parametrize("law", LAWS)
def test_the_simulation_obeys_its_law(law):
    variance, mu, _ = LAWS[law]
    y, _ = simulate(law, 0.5)
    assert y.min() > 0 and y.max() < 1
    assert y.mean(axis=0) == pytest.approx(mu, rel=0.03)
    ratios = y.var(axis=0) / variance(mu)
    assert ratios == pytest.approx(ratios.mean(), rel=0.1)


def test_each_law_is_evened_by_its_own_scale():
    explorer = rk.explore.variance_law()
    for law, scale in zip(LAWS, TRANSFORMATIONS, strict=False):
        assert "about even" in explorer.set(law=law, scale=scale).sentence
    assert "widest at the middle" in explorer.set(law="μ(1 - μ)", scale="y").sentence
    assert "widest at the two ends" in explorer.set(scale="logit y").sentence
    assert "widest at the lowest mean" in explorer.set(law="μ", scale="log y").sentence
    assert "less noise" in explorer.set(law="μ⁴", scale="1/y", noise=50).sentence
    spread = simulate("μ²", 0.2)[0].std(axis=0)
    sentence = explorer.set(law="μ²", scale="y", noise=20).sentence
    assert f"{spread.max() / spread.min():.1f} times" in sentence
