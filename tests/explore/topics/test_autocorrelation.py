import numpy as np
import pandas as pd
import pytest
from course import drive
from scipy import stats

import regkit as rk
from regkit.display import number
from regkit.explore.topics.autocorrelation import SERIES, ar1_noise, trend_statistics


def series(n=60, phi=0.6):
    rng = np.random.default_rng(1)
    data = pd.DataFrame({"t": np.arange(n), "x": rng.normal(size=n), "g": rng.choice([*"abc"], n)})
    return data.assign(y=data["x"] + ar1_noise(rng.normal(size=(n, 1)), phi)[:, 0])


def interval(fit, name):
    return " to ".join(number(end, 3) for end in fit.table().loc[name, ["lower", "upper"]])


@pytest.mark.parametrize("phi", [-0.4, 0.0, 0.9])
def test_the_interval_is_that_of_gls_with_gaps_for_missing_rows(phi):
    data = series()
    data.loc[[0, 7, 8], "x"] = np.nan
    known = rk.gls("y ~ x + g", data, phi ** abs(np.subtract.outer(range(60), range(60))))
    sentence = rk.explore.autocorrelation(rk.lm("y ~ x + g", data)).set(phi=phi).sentence
    assert f"for x is {interval(known, 'x')}" in sentence
    assert f"correlation {number(rk.acf(known, 1).iloc[0], 3)}" in sentence


def test_it_reads_too_little_and_too_much_whitening():
    explorer = rk.explore.autocorrelation(rk.lm("y ~ x", series(3000)))
    for phi, words in [(0.0, "streaks"), (0.6, "chance"), (0.99, "zigzag")]:
        assert words in explorer.set(phi=phi).sentence


def test_shuffled_rows_follow_their_times_and_the_reml_estimate_is_a_stop():
    data = series().sample(frac=1, random_state=0)
    reml = rk.ar1("y ~ t + x", data, time="t")
    for fit, time in [(reml, None), (rk.lm("y ~ t + x", data), "t")]:
        sentence = rk.explore.autocorrelation(fit, "x", time).set(phi=round(reml.phi, 6)).sentence
        assert "REML estimate" in sentence and interval(reml, "x") in sentence


@pytest.mark.parametrize("formula", ["y ~ 1", "y ~ 0 + x", "y ~ g*x"])
def test_irregular_times_offer_no_negative_phi(formula):
    data = series().assign(t=np.random.default_rng(2).uniform(0.5, 2, 60).cumsum())
    explorer = rk.explore.autocorrelation(rk.ar1(formula, data, time="t"))
    assert min(phi for _, phi in explorer.controls["phi"].options) == 0
    drive(explorer)


def test_dates_serve_as_times():
    data = series().assign(day=pd.date_range("2001-01-01", periods=60, freq="MS"))
    fit = rk.lm("y ~ x", data)
    dated, plain = rk.explore.autocorrelation(fit, time="day"), rk.explore.autocorrelation(fit)
    assert dated.set(phi=0.6).sentence == plain.set(phi=0.6).sentence


def test_refusals():
    data = series()
    fit = rk.lm("y ~ x", data)
    for arguments, words in [
        ((data,), "fitted linear model"),
        ((rk.lm("y ~ x", data, weights="t + 1"),), "weights"),
        ((rk.gls("y ~ x", data, np.eye(60)),), "covariance"),
        ((fit, "z"), "coefficient"),
        ((fit, "x", data["t"] // 2), "repeated"),
        ((fit, "x", data["t"].where(data["t"] > 0)), "no time"),
        ((rk.lm("y ~ x", data.head(4)),), "3 more rows"),
    ]:
        with pytest.raises(rk.RegkitError, match=words):
            rk.explore.autocorrelation(*arguments)


@pytest.mark.parametrize("phi", [-0.4, 0.5, 0.98])
def test_the_quick_trend_statistics_match_full_fits(phi):
    Y = ar1_noise(np.random.default_rng(3).normal(size=(50, 5)), phi)
    for y, quick in zip(Y.T, trend_statistics(Y).T, strict=True):
        data = pd.DataFrame({"y": y, "t": range(50)})
        fits = [rk.lm("y ~ t", data), rk.ar1("y ~ t", data, method="ML"), rk.ar1("y ~ t", data)]
        full = [fit.table().loc["t", "t"] for fit in fits]
        assert quick[0] == pytest.approx(full[0])
        assert quick[1:] == pytest.approx(full[1:], rel=0.05)  # φ is on a grid


def test_the_noise_has_the_stated_variance_and_correlation():
    noise = ar1_noise(np.random.default_rng(4).normal(size=(3, 100_000)), 0.8)
    assert np.cov(noise)[0] == pytest.approx([1, 0.8, 0.64], abs=0.02)
    assert noise.var(axis=1) == pytest.approx(1, abs=0.02)


def test_the_false_alarms_are_counted_rightly():
    explorer = rk.explore.spurious_trend(seed=5)
    for phi in (0.0, 0.8):
        Y = ar1_noise(np.random.default_rng(5).normal(size=(40, SERIES)), phi)
        found = np.array([stats.linregress(range(40), y).pvalue < 0.05 for y in Y.T])
        sentence = explorer.set(phi=phi, n=40, series=3).sentence
        assert f"in {100 * found.mean():.0f}% of" in sentence
        assert ("fools" in sentence) == found[2]
    drive(explorer)
