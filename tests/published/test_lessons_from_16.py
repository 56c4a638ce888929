"""The figures that lessons 16 to 18 quote in their prose, as literals."""

import numpy as np
import pandas as pd
from printed import lm, reads

import regkit as rk


def test_four_days_halve_the_slope_of_water_temperature():
    fit = lm("stack.loss ~ .", "stackloss")
    days = []
    slopes = []
    for _ in range(4):
        worst = fit.rstudent.abs().idxmax()
        fit = rk.without(fit, [worst])
        days.append(worst + 1)
        slopes.append(fit.coef["Water.Temp"])
    assert days == [21, 4, 3, 1]
    reads(slopes, "0.817 0.556 0.586 0.577")


def test_three_versions_of_aic():
    rng = np.random.default_rng(17)
    x = rng.uniform(size=(100, 50))
    y = 50 + x[:, :3] @ [5, 10, 30] + rng.normal(size=100)
    sample = pd.DataFrame({"y": y, "x1": x[:, 0], "x2": x[:, 1], "x3": x[:, 2]})
    fit = rk.lm("y ~ .", sample)
    in_step = fit.n * np.log(fit.rss / fit.n) + 2 * fit.p
    # R's AIC, statsmodels' aic and R's extractAIC
    reads([fit.aic, fit.aic - 2, in_step], "293.200845 291.200845 7.413138")


def test_invasion_does_not_show_in_the_validation_rows():
    prostate = rk.load("prostate")
    prostate.loc[31, "lweight"] = np.log(44.9)
    training, validation = rk.split(prostate, validation=0.3, seed=0)
    chosen = rk.best_subsets(rk.lm("lpsa ~ .", training), "bic").best
    assert chosen.terms == ["lcavol", "lweight", "svi"]
    slopes = [rk.lm(chosen.formula, rows).coef["svi"] for rows in (training, validation, prostate)]
    reads(slopes, "0.87 0.00 0.67")
    errors = validation["lpsa"] - chosen.predict(validation)["fit"]
    reads([errors.mean(), np.mean(errors**2)], "-0.38 0.71")
    assert list(errors[validation["svi"] == 1] < 0) == [True] * 5


def test_a_variable_that_is_strong_alone_adds_nothing_to_the_rest():
    prostate = rk.load("prostate")
    prostate.loc[31, "lweight"] = np.log(44.9)
    training = rk.split(prostate, validation=0.3, seed=0)[0]
    fits = [rk.lm("lpsa ~ lcp", training), rk.lm("lpsa ~ .", training)]
    reads([fit.table().loc["lcp", "t"] for fit in fits], "6.1 0.4")


def test_isabela_masks_fernandina_and_makes_santa_cruz_look_odd():
    fit = lm("Species ~ Area + Nearest", "gala")
    isabela, santa_cruz, fernandina = fit.data["Area"].nlargest(3).index
    reads(fit.rstudent[[santa_cruz]], "4.5")
    assert abs(fit.rstudent[fernandina]) < 0.5
    reads(rk.without(fit, [isabela]).rstudent[[santa_cruz, fernandina]], "1.7 -4.4")


def test_ten_times_the_area_on_the_log_and_cube_root_scales():
    logs = lm("log(Species) ~ log(Area) + Nearest", "gala")
    for cov in ["classical", "HC3"]:
        ends = logs.table(cov=cov).loc["log(Area)", ["estimate", "lower", "upper"]]
        reads(10**ends, "2.5 2.0 3.1")
    root = lm("Species^(1/3) ~ log(Area) + Nearest", "gala")
    new = pd.DataFrame({"Area": [1, 10, 100, 1000], "Nearest": 3})
    medians = root.predict(new, original_scale=True)["fit"].to_numpy()
    reads(medians[1:] / medians[:-1], "2.5 2.0 1.8")
