import numpy as np
import pandas as pd
import pytest
from course import drive

import regkit as rk

GALA = rk.load("gala")
BIRTHS = rk.load("birthwt")


def heights(ax):
    (points,) = [line for line in ax.lines if line.get_linestyle() == "None"]
    return np.asarray(points.get_ydata())


def curve(ax, name):
    (drawn,) = [line for line in ax.lines if line.get_label() == name]
    return drawn.get_data()


def test_the_curves_and_residuals_are_the_estimators():
    glm = rk.glm("Species ~ log(Area)", GALA, "poisson")
    line = rk.lm("Species ~ log(Area)", GALA)
    explorer = rk.explore.line_or_glm(glm)
    left, right = explorer.axes
    area, means = curve(left, "GLM")
    assert means == pytest.approx(np.exp(glm.coef.iloc[0]) * area ** glm.coef.iloc[1])
    assert curve(left, "line")[1] == pytest.approx(line.predict({"Area": area})["fit"].to_numpy())
    assert heights(right) == pytest.approx(line.residuals.to_numpy())
    assert f"{(line.fitted < 0).sum()} of the 30 rows" in explorer.sentence
    explorer.set(model="GLM", residuals="quantile")
    assert heights(right) == pytest.approx(glm.quantile_residuals(seed=0).to_numpy())


def test_real_counts_are_overdispersed_and_simulated_ones_are_not():
    explorer = rk.explore.line_or_glm(rk.glm("Species ~ log(Area)", GALA, "poisson"))
    quasi = rk.glm("Species ~ log(Area)", GALA, "quasipoisson")
    explorer.set(model="GLM", residuals="Pearson")
    assert f"{quasi.dispersion:.2f}. The rows vary more" in explorer.sentence
    for sample in (1, 2, 3):
        assert "no clear sign" in explorer.set(sample=sample).sentence


def test_a_yes_or_no_is_given_no_dispersion():
    fit = rk.glm("low ~ age + lwt + smoke + ht", BIRTHS, "binomial")
    explorer = rk.explore.line_or_glm(fit, "lwt")
    assert "3 of the 189 rows an impossible mean, outside 0 to 1" in explorer.sentence
    assert "dispersion" not in explorer.set(model="GLM", residuals="Pearson").sentence


def test_it_takes_shares_words_factors_and_gaps():
    rng = np.random.default_rng(21)
    table = pd.DataFrame({"x": rng.normal(size=40), "n": rng.integers(5, 30, 40)})
    table["dead"] = rng.binomial(table["n"], 1 / (1 + np.exp(-table["x"])))
    table["said"] = rng.choice(["no", "yes"], 40)
    table["site"] = rng.choice(["a", "b"], 40)
    table.loc[3, "x"] = np.nan
    drive(rk.explore.line_or_glm(rk.glm("dead/n ~ x", table, "binomial", "n")))
    drive(rk.explore.line_or_glm(rk.glm("said ~ site + x", table, "binomial")))


def test_a_simulated_sample_with_separation_is_drawn_again():
    fit = rk.glm("y ~ x", {"x": [1, 2, 3, 4, 5, 6], "y": [0, 0, 1, 0, 1, 1]}, "binomial")
    explorer = rk.explore.line_or_glm(fit).set(model="GLM")
    for sample in (1, 2, 3):
        assert "means run from" in explorer.set(sample=sample).sentence


@pytest.mark.parametrize(
    ("make", "reason"),
    [
        (lambda: rk.lm("Species ~ Area", GALA), "needs a fit from rk.glm"),
        (lambda: GALA, "needs a fit from rk.glm"),
        (lambda: rk.glm("Species ~ Area", GALA, "quasipoisson"), '"poisson", which has the same'),
        (lambda: rk.glm("Species ~ Scruz + offset(log(Area))", GALA, "poisson"), "An offset"),
        (lambda: rk.glm("Species ~ 1", GALA, "poisson"), "no numeric predictor"),
    ],
)
def test_a_fit_that_does_not_suit_is_refused(make, reason):
    with pytest.raises(rk.RegkitError, match=reason):
        rk.explore.line_or_glm(make())
