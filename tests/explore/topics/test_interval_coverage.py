"""The coverage explorer, against intervals from statsmodels and against theory."""

import re

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from course import drive
from scipy import stats

import regkit as rk
from regkit.explore.topics.interval_coverage import METHODS, error_sd, simulate


def scores(explorer):
    return {m: float(re.search(rf"{m} ([\d.]+)%", explorer.sentence)[1]) for m in METHODS}


@pytest.mark.parametrize("j", [1, 3])
def test_the_simulation_matches_one_fit_at_a_time(j):
    X = rk.lm("prestige ~ income + type", rk.load("duncan")).X.to_numpy()
    sd = error_sd(X[:, j], 10, "on the right")
    noise = np.random.default_rng(2).standard_normal((60, len(X)), dtype=np.float32)
    ends = []
    for y in noise * sd:
        results = [sm.OLS(y, X).fit(cov_type=k, use_t=True) for k in ("nonrobust", "HC0", "HC3")]
        ends.append([r.conf_int()[j] for r in [*results, sm.WLS(y, X, 1 / sd).fit()]])
    lower, upper = np.moveaxis(ends, 2, 0)
    caught, width = simulate(X, j, sd, 1 / sd, noise)
    assert caught == pytest.approx(np.mean((lower < 0) & (upper > 0), axis=0))
    assert width == pytest.approx(np.mean(upper - lower, axis=0), rel=1e-4)


@pytest.mark.parametrize(
    ("noisiest", "verdict"), [("at the ends", "too narrow"), ("in the middle", "too wide")]
)
def test_coverage_agrees_with_large_sample_theory(noisiest, verdict):
    explorer = rk.explore.coverage().set(rows=1_000, fan=10, noisiest=noisiest)
    x = np.linspace(-1, 1, 1_000)
    variance = 100 ** (abs(x) if noisiest == "at the ends" else -abs(x))
    ratio = np.sqrt(variance.mean() / np.average(variance, weights=x**2))
    classical = 100 * (2 * stats.norm.cdf(1.96 * ratio) - 1)
    expected = {"classical": classical, "HC0": 95, "HC3": 95, "weighted": 95}
    assert scores(explorer) == pytest.approx(expected, abs=1.3)
    assert verdict in explorer.sentence


def test_equal_variances_make_the_weights_equal():
    explorer = rk.explore.coverage().set(fan=1)
    assert scores(explorer)["classical"] == scores(explorer)["weighted"]
    assert "about right" in explorer.sentence
    drive(explorer.set(fan=5))


def test_a_fit_lends_only_its_design():
    jobs, formula = rk.load("prestige"), "prestige ~ income + type"
    explorer = rk.explore.coverage(rk.lm(formula, jobs, weights="education"))
    assert explorer.sentence == rk.explore.coverage(rk.lm(formula, jobs)).sentence
    assert "coefficient of income" in explorer.sentence and scores(explorer)["classical"] < 85
    drive(explorer)


def test_two_equal_groups_have_no_middle():
    data = pd.DataFrame({"$g$": ["a", "b"] * 20, "y": np.sin(np.arange(40))})
    explorer = rk.explore.coverage(rk.lm("y ~ `$g$`", data))
    assert "sd is 1 times" in explorer.set(noisiest="in the middle").sentence


def test_refusals():
    cars = rk.load("cars")
    for fit, message in [
        (cars, "needs a fitted linear model"),
        (rk.lm("dist ~ 1", cars), "no predictor"),
        (rk.ar1("dist ~ speed", cars), "independent"),
        (rk.lm("dist ~ factor(speed)", cars), "leverage is 1"),
        (rk.lm("dist ~ speed", pd.concat([cars] * 801, ignore_index=True)), "40,000"),
    ]:
        with pytest.raises(rk.RegkitError, match=message):
            rk.explore.coverage(fit)
