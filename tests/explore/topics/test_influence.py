"""The influence explorer, against statsmodels refitted to the altered table."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from course import drive

import regkit as rk
from regkit.display import number


@pytest.mark.parametrize(
    "formula",
    [
        "prestige ~ education",
        "prestige ~ 0 + education",
        "prestige ~ education + income + type",
        "prestige ~ 0 + education + type",
    ],
)
def test_it_reports_the_weighted_refit(formula):
    jobs = rk.load("prestige")  # type is missing in four rows
    jobs["w"] = 1 + jobs["women"] / 20
    explorer = rk.explore.influence(rk.lm(formula, jobs, weights="w"))
    name = explorer.controls["row"].options[3]
    sentence = explorer.set(row=name, dx=4, dy=-30).sentence

    jobs = jobs.set_index("occupation").dropna(subset=["type"] * ("type" in formula))
    jobs.loc[name, "education"] += 4
    jobs.loc[name, "prestige"] -= 30
    moved, rest = (smf.wls(formula, d, weights=d["w"]).fit() for d in (jobs, jobs.drop(name)))
    measures = sm.OLS(moved.model.wendog, moved.model.wexog).fit().get_influence()
    i = jobs.index.get_loc(name)
    assert f"leverage {number(measures.hat_matrix_diag[i], 2)} " in sentence
    assert f"residual {measures.resid_studentized_external[i]:.2f}," in sentence
    assert f"distance {measures.cooks_distance[0][i]:.3f}." in sentence
    slopes = [number(result.params["education"], 3) for result in (moved, rest)]
    assert f"is {slopes[0]} with it and {slopes[1]} without" in sentence


def test_the_verdict_tells_the_three_ideas_apart():
    x = np.linspace(0, 10, 21)
    data = pd.DataFrame({"x": x, "y": x + np.sin(7 * (x - 5))})
    explorer = rk.explore.influence(rk.lm("y ~ x", data)).set(row="row 10")
    assert "Neither" in explorer.sentence
    assert "little leverage" in explorer.set(dy=6).sentence
    assert "lies near" in explorer.set(dx=10, dy=10).sentence
    assert "a long way" in explorer.set(dy=0).sentence
    drive(explorer)


def test_a_long_table_offers_a_short_menu():
    explorer = rk.explore.influence(rk.lm("log(wages) ~ age + sex + education", rk.load("slid")))
    assert len(explorer.controls["row"].options) <= 63
    drive(explorer)


def test_repeated_names_and_a_row_fitted_exactly():
    data = pd.DataFrame({"x": np.arange(9) * 1e-6, "g": ["lone"] + ["rest"] * 8}, index=["a"] * 9)
    data["y"] = np.random.default_rng(0).normal(size=9)
    explorer = rk.explore.influence(rk.lm("y ~ x + g", data))
    assert len(explorer.controls["row"].options) == 8
    drive(explorer)


def test_one_row_off_an_exact_line():
    drive(
        rk.explore.influence(rk.lm("y ~ x", pd.DataFrame({"x": range(6), "y": [0, 1, 2, 9, 4, 5]})))
    )


def test_refusals():
    cars = rk.load("cars")
    for fit, x, message in [
        (rk.ar1("divorce ~ year", rk.load("divusa")), None, "correlated"),
        (rk.lm("dist ~ speed + I(speed^2)", cars), None, "move alone"),
        (rk.lm("dist ~ speed", cars.head(4)), None, "5 rows"),
        (rk.lm("dist ~ speed", cars), "sped", "speed"),
        (cars, None, "fitted linear model"),
    ]:
        with pytest.raises(rk.RegkitError, match=message):
            rk.explore.influence(fit, x)
