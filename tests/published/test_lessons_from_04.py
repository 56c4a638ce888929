"""Figures that lessons 04 to 07 quote in their prose, most of which no cell prints."""

import numpy as np
import pandas as pd
from printed import lm, reads
from scipy import stats

import regkit as rk

ISLANDS = "Species ~ Area + Elevation + Nearest + Scruz + Adjacent"


def power_and_interval(fit):
    result = rk.boxcox(fit)
    return [result.estimate, *result.interval]


def test_a_tree_fills_a_fixed_share_of_its_cylinder():
    trees = rk.load("trees")
    trees["cylinder"] = np.pi * (trees["Girth"] / 24) ** 2 * trees["Height"]
    free = rk.lm("log(Volume) ~ log(Girth) + log(Height)", trees)
    rule = rk.lm("log(Volume / cylinder) ~ 1", trees)
    reads([np.exp(rule.coef.iloc[0]), rule.sigma], "0.384 0.079")
    reads([(rule.rss - free.rss) / 2 / free.sigma**2, stats.f.ppf(0.95, 2, 28)], "0.17 3.34")


def test_logs_bend_a_straight_mean_with_a_multiplicative_error():
    rng = np.random.default_rng(4)
    x = rng.uniform(0, 10, size=300)
    table = pd.DataFrame({"x": x, "y": (4 + 3 * x) * (1 + rng.normal(0, 0.1, size=300))})
    assert rk.ncv_test(rk.lm("y ~ x", table)).p < 0.001
    # The test of curvature assumes an even spread, so the line is judged with its true weights.
    weighted = rk.lm("y ~ x", table, weights=1 / (4 + 3 * x) ** 2)
    assert rk.curvature_test(weighted).loc["x", "p"] > 0.05
    for formula in ["log(y) ~ x", "log(y) ~ log(x)"]:
        assert rk.curvature_test(rk.lm(formula, table))["p"].iloc[0] < 0.001


def test_the_limits_of_the_square_root_for_electricity():
    reads(lm("demand ~ usage", "electric").sigma, "1.58")
    reads(power_and_interval(lm("demand ~ log(usage)", "electric")), "0.34 0.11 0.57")
    homes = rk.load("electric")
    light = homes["usage"] < 550
    below = rk.lm("sqrt(demand) ~ usage", homes).residuals < 0
    reads([light.sum(), below[light].sum(), homes["demand"][light].max()], "11 10 1.39")


def test_units_and_the_jacobian_move_the_savings_likelihood():
    reads(lm("I(sr/100) ~ pop15 + pop75 + dpi + ddpi", "savings").loglik, "95.2")
    reads(-np.log(rk.load("savings")["sr"]).sum(), "-105.2")


def test_box_cox_finds_the_log_in_a_lognormal_sample():
    sample = np.exp(np.random.default_rng(6).normal(0.7, 0.5, size=20000))
    for size, printed in {50: "-0.22 0.78", 500: "-0.15 0.15", 20000: "-0.02 0.02"}.items():
        reads(rk.boxcox(rk.lm("y ~ 1", pd.DataFrame({"y": sample[:size]}))).interval, printed)


def test_the_cube_root_survives_isabela_and_the_slope_of_area_does_not():
    gala = rk.load("gala")
    others = gala[gala["island"] != "Isabela"]
    fit = rk.lm(ISLANDS, gala)
    reads([fit.leverage.max(), rk.boxcox(fit).test(1).statistic / 2], "0.97 21")
    reads(power_and_interval(rk.lm(ISLANDS, others)), "0.41 0.18 0.64")
    reads(power_and_interval(rk.update(fit, ". ~ . - Area + log(Area)")), "0.26 0.09 0.42")
    rooted = ISLANDS.replace("Species", "cbrt(Species)")
    assert rk.lm(rooted, gala).coef["Area"] < 0 < rk.lm(rooted, others).coef["Area"]


def test_a_curve_in_age_brings_the_log_inside_the_interval():
    fit = lm("wages ~ education + age + I(age^2) + sex", "slid")
    reads(power_and_interval(fit), "0.017 -0.034 0.069")


def test_the_forecast_stands_without_the_largest_plant():
    plants = rk.load("supervisor")
    largest = plants["X"].idxmax()
    assert rk.lm("log(Y) ~ log(X)", plants).cooks_distance.idxmax() == largest
    fit = rk.lm("log(Y) ~ log(X)", plants.drop(largest))
    reads(fit.coef["log(X)"], "0.96")
    reads(fit.predict({"X": [1000]}, "prediction", original_scale=True), "125 87 180")


def test_a_curve_in_age_changes_the_wage_exercises():
    for terms, printed in {"age": "24 1.83e3", "age + I(age^2)": "20 2.01e3"}.items():
        fit = lm(f"log(wages) ~ education + {terms}", "slid")
        median = fit.predict({"education": [16], "age": [40]}, original_scale=True).loc[0, "fit"]
        rise = 100 * np.expm1(4 * fit.coef["education"])
        reads([rise, 100 * median * np.exp(fit.residuals).mean()], printed)
