"""Figures that lessons 00 to 03 quote, as literals. Most appear in the prose and in no cell."""

import numpy as np
from printed import lm, reads
from scipy import stats

import regkit as rk


def fuel_fit():
    fuel = rk.load("fuel2001").set_index("State")
    fuel["Fuel"] = 1000 * fuel["FuelC"] / fuel["Pop"]
    fuel["Dlic"] = fuel["Drivers"] / fuel["Pop"]
    return rk.lm("Fuel ~ Tax + Income + Dlic + log(Miles)", fuel)


def test_two_curves_for_timber_agree_only_inside_the_data():
    new = {"Girth": [6, 18]}
    line = lm("Volume ~ Girth", "trees")
    reads([line.fitted[30], line.residuals[30]], "67.4 9.6")
    reads(line.predict(new), "-6.5 54.2")
    reads(lm("Volume ~ I(Girth^2)", "trees").predict(new), "3.2 55.3")
    reads(lm("Volume ~ Girth + I(Girth^2)", "trees").predict(new), "7.4 55.6")


def test_the_longest_stop_step_by_step():
    fit = lm("dist ~ speed", "cars")
    others = rk.without(fit, [48])
    root = np.sqrt(1 - fit.leverage[48])
    reads([fit.fitted[48], fit.residuals[48], fit.leverage[48]], "76.8 43.2 0.074")
    reads([fit.sigma, fit.sigma * root, fit.rstandard[48]], "15.38 14.80 2.92")
    reads([others.sigma, others.sigma * root, fit.rstudent[48]], "14.10 13.56 3.18")


def test_the_form_of_the_mean_matters_more_to_the_cars_than_their_variance():
    sandwich = lm("dist ~ speed", "cars").table(cov="HC3")
    reads(sandwich.loc["speed", ["lower", "upper"]], "3.1 4.8")
    _, linear, square = lm("dist ~ speed + I(speed^2)", "cars").coef
    reads([linear + 2 * square * speed for speed in [5, 25]], "1.9 5.9")


def test_the_lineup_and_the_five_quantiles():
    assert rk.plot.lineup_answer(seed=5) == 7
    reads(stats.norm.ppf([0.1, 0.3, 0.5, 0.7, 0.9]), "-1.28 -0.52 0.00 0.52 1.28")


def test_the_tax_slope_rests_on_single_states():
    fit = fuel_fit()
    reads(fit.table().loc["Tax", ["lower", "upper", "p"]], "-8.3 -0.1 0.043")
    reads(fit.table(cov="HC3").loc["Tax", "p"], "0.19")
    assert set(fit.residuals.abs().nlargest(2).index) == {"AK", "WY"}
    slopes = {state: rk.without(fit, [state]).coef["Tax"] for state in fit.data.index}
    reads([slopes["AK"], slopes["WY"]], "-6.7 -3.1")
    reads([min(slopes.values()), max(slopes.values())], "-6.7 -3.1")


def test_the_products_of_the_fuel_terms_lean_on_alaska():
    fit = fuel_fit()
    products = rk.lm("Fuel ~ (Tax + Income + Dlic + log(Miles))^2", fit.data)
    reads(rk.anova(fit, products)["p"].iloc[1], "0.03")
    reads(rk.anova(rk.without(fit, ["AK"]), rk.without(products, ["AK"]))["p"].iloc[1], "0.07")
