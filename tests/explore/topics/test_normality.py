"""The normality explorer, against statsmodels' studentised residuals."""

import re

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from course import drive
from scipy import stats

import regkit as rk
from regkit.explore.topics.normality import refit_rows


def studentised(X, y, w=1.0):
    root = np.sqrt(np.broadcast_to(w, len(y)))
    result = sm.OLS(np.asarray(y) * root, np.asarray(X) * root[:, None]).fit()
    return result.get_influence().resid_studentized_external


@pytest.mark.parametrize("power", [-1, 0, 1 / 3, 1])
@pytest.mark.parametrize("weights", [None, "1/education"])
def test_the_sentence_on_all_rows(power, weights):
    fit = rk.lm("income ~ education + type", rk.load("prestige"), weights=weights)
    t = studentised(fit.X, stats.boxcox(fit.y, power), fit.weights if weights else 1.0)
    sentence = rk.explore.normality(fit).set(power=power, rows=fit.n).sentence
    assert f"all {fit.n} rows" in sentence
    assert f"W = {stats.shapiro(t).statistic:.3f}" in sentence
    assert f"skewness is {stats.skew(t):.2f}" in sentence


def test_the_share_outside_agrees_with_the_envelope():
    fit = rk.lm("income ~ education", rk.load("prestige"))
    band = rk.qq_envelope(fit, 5_000, 0.99)
    share = 100 * np.mean((band.observed < band.lower) | (band.observed > band.upper))
    explorer = rk.explore.normality(fit).set(rows=fit.n)
    assert int(re.search(r"(\d+)% of the", explorer.sentence)[1]) == pytest.approx(share, abs=6)


def test_a_sample_that_lacks_a_level():
    fit = rk.lm("income ~ education + type", rk.load("prestige"))
    rows = np.flatnonzero(fit.data["type"] != fit.data["type"].iloc[0])
    expected = rk.lm("sqrt(income) ~ education + type", fit.data.iloc[rows]).rstudent
    assert refit_rows(fit, rows, 0.5).rstudent.to_numpy() == pytest.approx(expected.to_numpy())


def test_small_large_and_awkward_fits():
    drive(rk.explore.normality(rk.lm("loss ~ Fe", rk.load("corrosion"))))
    drive(rk.explore.normality(rk.lm("dist ~ 0 + speed", rk.load("cars"))))
    rng = np.random.default_rng(1)
    data = pd.DataFrame({"g": rng.choice(list("abc"), 6_000, p=[0.9, 0.09, 0.01])})
    data["$pay$"] = rng.lognormal(size=6_000)
    explorer = rk.explore.normality(rk.lm("`$pay$` ~ g", data))
    assert "5,000 of the 6,000 rows" in explorer.set(rows=5_000).sentence
    assert "Strong evidence" in explorer.sentence
    assert "No clear evidence" in explorer.set(power=0).sentence
    drive(explorer.set(rows=25))


def test_refusals():
    cars = rk.load("cars")
    for fit, message in [
        (cars, "needs a fitted linear model"),
        (rk.lm("I(dist - 10) ~ speed", cars), "shifted"),
        (rk.ar1("dist ~ speed", cars), "correlations"),
        (rk.lm("dist ~ speed", cars.head(4)), "three more rows"),
    ]:
        with pytest.raises(rk.RegkitError, match=message):
            rk.explore.normality(fit)
