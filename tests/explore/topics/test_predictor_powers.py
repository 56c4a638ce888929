"""The explorer of predictors' powers, against statsmodels and Box-Tidwell."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from course import drive

import regkit as rk


def test_it_matches_a_refit_with_a_factor_a_shift_and_missing_values():
    jobs = rk.load("prestige")  # type is missing in four rows, and women is 0 in five
    fit = rk.lm("prestige ~ income + education + women + type", jobs)
    explorer = rk.explore.predictor_powers(fit)
    assert explorer.controls["power_women"].description == "power of women + 1"
    formula = "prestige ~ np.log(income) + I(education**2) + I((women + 1)**-0.5) + type"
    result = smf.ols(formula, jobs).fit()
    explorer.set(power_income=0, power_education=2, power_women=-0.5)
    assert f"R² is {result.rsquared:.4f}, against {fit.r2:.4f}" in explorer.sentence
    log_income = np.log(fit.data["income"])
    partial = result.params["np.log(income)"] * (log_income - log_income.mean()) + result.resid
    np.testing.assert_allclose(explorer.axes[0].lines[0].get_ydata(), partial, atol=1e-8)
    drive(explorer)


def test_a_weighted_fit_starts_at_the_scores_and_is_content_at_the_estimate():
    fit = rk.lm("Volume ~ Girth + Height", rk.load("trees"), weights="1/Girth^2")
    found = rk.box_tidwell(fit, "Girth").loc["Girth"]
    explorer = rk.explore.predictor_powers(fit, "Girth")
    assert f"R² is {fit.r2:.4f}" in explorer.sentence
    assert f"try a higher power (t = {found['statistic']:.1f})" in explorer.sentence
    assert "no clear evidence" in explorer.set(power_Girth=round(found["power"], 1)).sentence
    drive(explorer)


@pytest.mark.parametrize("sign", [1, -1])
def test_the_advice_points_to_the_true_power_whichever_way_the_curve_runs(sign):
    rng = np.random.default_rng(0)
    x = rng.uniform(1, 20, 5000)
    data = pd.DataFrame({"height": x, "y": sign * np.sqrt(x) + rng.normal(0, 0.2, 5000)})
    explorer = rk.explore.predictor_powers(rk.lm("y ~ height", data))
    for power, advice in [(-1, "higher"), (0, "higher"), (1, "lower")]:
        assert f"try a {advice} power" in explorer.set(power_height=power).sentence


def test_correlated_errors_are_kept():
    fit = rk.ar1("divorce ~ unemployed + femlab", rk.load("divusa"))
    explorer = rk.explore.predictor_powers(fit)
    assert f"R² is {fit.r2:.4f}" in explorer.sentence
    drive(explorer)


@pytest.mark.parametrize(
    ("formula", "terms", "message"),
    [
        ("prestige ~ type", None, "can take a power"),
        ("prestige ~ income * education", None, "not in an interaction"),
        ("prestige ~ 0 + income", None, "needs an intercept"),
        ("prestige ~ income + type", "type", "Use one of 'income'"),
        ("prestige ~ income", [], "Name one to 3"),
    ],
)
def test_refusals(formula, terms, message):
    with pytest.raises(rk.RegkitError, match=message):
        rk.explore.predictor_powers(rk.lm(formula, rk.load("prestige")), terms)
