"""Lesson 21's figures as literals, so that refreshing it cannot bless a wrong number."""

from decimal import Decimal

import numpy as np

import regkit as rk

GALA = rk.load("gala").set_index("island")
BIRTHS = rk.load("birthwt")
FIVE = "Species ~ Area + Elevation + Nearest + Scruz + Adjacent"
ENDS = ["estimate", "lower", "upper"]


def reads(values, printed):
    """Each value, rounded to the digits printed, is the figure printed."""
    for value, text in zip(np.ravel(values), printed.split(), strict=True):
        assert abs(value - float(text)) <= 0.5001 * 10.0 ** Decimal(text).as_tuple().exponent, text


def test_the_islands_are_overdispersed():
    poisson = rk.glm(FIVE, GALA, "poisson")
    quasi = rk.glm(FIVE, GALA, "quasipoisson")
    reads([poisson.deviance, poisson.df_resid, quasi.dispersion], "716.8458 24 31.7491")
    assert poisson.table()["p"].max() < 0.0001
    reads(quasi.table().loc[["Nearest", "Scruz"], "p"], "0.40 0.12")
    reads(quasi.leverage["Isabela"], "0.99")
    assert quasi.coef["Area"] < 0 < rk.without(quasi, ["Isabela"]).coef["Area"]


def test_ten_times_the_area():
    quasi = rk.glm("Species ~ log(Area)", GALA, "quasipoisson")
    reads([*quasi.coef, quasi.deviance, quasi.dispersion], "3.273200 0.337737 651.67 23.26")
    reads(10 ** quasi.table().loc["log(Area)", ENDS], "2.2 1.85 2.56")
    reads(10 ** quasi.table(cov="HC3").loc["log(Area)", ENDS], "2.2 1.8 2.7")
    ratios = [10 ** rk.without(quasi, [name]).coef["log(Area)"] for name in GALA.index]
    reads([min(ratios), max(ratios)], "2.1 2.4")
    reads(10 ** rk.update(quasi, ". ~ . + log(Adjacent)").coef["log(Area)"], "2.4")


def test_low_birth_weight():
    fit = rk.glm("low ~ age + lwt + smoke + ht", BIRTHS, "binomial")
    reads([fit.coef["smoke"], fit.se["smoke"], fit.deviance], "0.679020 0.331939 215.684")
    reads(np.exp(fit.table().loc[["smoke", "ht"], ENDS]), "1.97 1.03 3.78 5.98 1.56 22.9")
    mothers = {"age": [23, 23], "lwt": [120, 120], "smoke": [0, 1], "ht": [0, 0]}
    reads(fit.predict(mothers, original_scale=True)["fit"], "0.25 0.40")
    reads(rk.anova(rk.update(fit, ". ~ . - smoke"), fit)["p"].iloc[1], "0.040")
    for term, p in {"I(lwt^2)": "0.99", "I(age^2)": "0.33"}.items():
        reads(rk.anova(fit, rk.update(fit, f". ~ . + {term}"))["p"].iloc[1], p)
    reads(max(rk.without(fit, [row]).table().loc["smoke", "p"] for row in BIRTHS.index), "0.06")
