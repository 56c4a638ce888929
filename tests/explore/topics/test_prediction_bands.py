"""The prediction explorer, against intervals from statsmodels."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from course import drive

import regkit as rk


def interval(result, new, level, **options):
    frame = result.get_prediction(new, **options).summary_frame(1 - level)
    return frame[["mean", "obs_ci_lower", "obs_ci_upper"]].to_numpy()


def test_it_reports_the_interval_on_the_original_scale():
    trees = rk.load("trees")
    line, power = rk.lm("Volume ~ Girth", trees), rk.lm("log(Volume) ~ log(Girth) + Height", trees)
    explorer = rk.explore.prediction(line, power)
    result = smf.ols("np.log(Volume) ~ np.log(Girth) + Height", trees).fit()
    new = pd.DataFrame({"Girth": [15], "Height": [trees["Height"].median()]})
    best, low, high = np.exp(interval(result, new, 0.8)[0])
    sentence = explorer.set(model=1, level=0.8, at=15).sentence
    assert f"median of {best:.4g}" in sentence and f"from {low:.4g} to {high:.4g}" in sentence
    assert "beyond" not in sentence and "beyond the data" in explorer.set(at=25).sentence
    drive(explorer)


def test_a_weighted_fit_and_the_count_of_rows_inside():
    cars = rk.load("cars")
    explorer = rk.explore.prediction(rk.lm("dist ~ speed", cars, weights="1/speed"))
    result = smf.wls("dist ~ speed", cars, weights=1 / cars["speed"]).fit()
    _, low, high = interval(result, cars, 0.5, weights=1 / cars["speed"].to_numpy()).T
    inside = cars["dist"].between(low, high).to_numpy()
    sentence = explorer.set(level=0.5, at=4).sentence
    assert f"from {low[0]:.4g} to {high[0]:.4g}" in sentence and "below zero" in sentence
    assert f"hold {inside[:25].sum()} of" in sentence and f"and {inside[25:].sum()} of" in sentence
    assert "model" not in explorer.controls


def test_factors_missing_values_and_a_band_with_no_upper_end():
    drive(rk.explore.prediction(rk.lm("1/wages ~ sex + education + age", rk.load("slid")), x="age"))


def test_the_slider_stops_where_a_term_is_undefined():
    explorer = rk.explore.prediction(rk.lm("dist ~ log(26 - speed)", rk.load("cars")))
    assert explorer.controls["at"].options[-1][1] == 25


def test_refusals():
    trees = rk.load("trees")
    line = rk.lm("Volume ~ Girth", trees)
    for fits, message in [
        ([], "one or more fits"),
        ([trees], "fitted linear model"),
        ([line, rk.lm("Height ~ Girth", trees)], "different columns"),
        ([line, rk.lm("Volume ~ Height", trees)], "cannot be 'Girth'"),
        ([rk.lm("Volume/Height ~ Girth", trees)], "carried back"),
        ([rk.lm("Volume ~ Girth", trees, weights=1 / trees["Girth"])], "as an expression"),
        ([rk.lm("prestige ~ type", rk.load("duncan"))], "no numeric predictor"),
    ]:
        with pytest.raises(rk.RegkitError, match=message):
            rk.explore.prediction(*fits)
