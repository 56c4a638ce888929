import re

import numpy as np
import pytest
from course import drive

import regkit as rk


@pytest.mark.parametrize(("correlation", "effect"), [(0.6, 0.5), (-0.8, 0.1), (0.5, -1.0)])
def test_the_omitted_variable_figures_match_a_simulation(correlation, effect):
    n, rng = 50, np.random.default_rng(0)
    _, x1, other = np.linalg.qr(np.c_[np.ones(n), rng.normal(size=(n, 2))])[0].T * np.sqrt(n)
    X = np.c_[np.ones(n), x1, correlation * x1 + np.sqrt(1 - correlation**2) * other]
    Y = (X @ [0, 1, effect])[:, None] + rng.normal(size=(n, 40_000))
    (small, rss, *_), (full, *_) = (np.linalg.lstsq(A, Y, rcond=None) for A in (X[:, :2], X))
    misses = [np.sqrt(np.mean((b[1] - 1) ** 2)) for b in (small, full)]
    explorer = rk.explore.omitted_variable().set(correlation=correlation, effect=effect, n=n)
    bias, *reported, _, inflation = map(float, re.findall(r"-?\d+\.\d+", explorer.sentence))
    assert [bias, *reported] == pytest.approx([small[1].mean() - 1, *misses], abs=0.004)
    assert inflation == pytest.approx(rss.mean() / (n - 2), abs=0.01)
    assert ("smaller model wins" in explorer.sentence) == (misses[0] < misses[1])


def test_the_two_cases_without_bias():
    explorer = rk.explore.omitted_variable()
    drive(explorer)
    assert "bias of 0 " in explorer.set(correlation=-0.5, effect=0.0).sentence
    assert "bias of 0 " in explorer.set(correlation=0.0, effect=-1.0).sentence
    assert "are the same" in explorer.sentence


@pytest.mark.parametrize("weights", [None, "1/income"])
def test_noise_columns_match_a_refit(weights):
    fit = rk.lm("prestige ~ education + type", rk.load("prestige"), weights=weights)
    data = fit.data
    noise = np.random.default_rng([0, 4]).normal(size=(3, fit.n))
    data[["a", "b", "c"]] = (noise / np.sqrt(fit.weights.to_numpy() if weights else 1)).T
    large = rk.lm("prestige ~ education + type + a + b + c", data, weights=weights)
    ratios = ((large.se / large.sigma) ** 2 / (fit.se / fit.sigma) ** 2).dropna()
    sentence = rk.explore.noise_columns(fit).set(columns=3, sample=4).sentence
    assert f"{ratios.min():.3f} to {ratios.max():.3f} times" in sentence
    assert f"to {large.r2:.4f}." in sentence and sentence.endswith(f"to {large.adj_r2:.4f}.")


def test_the_average_rise_matches_a_simulation():
    fit = rk.lm("loss ~ Fe", rk.load("corrosion"))
    X, draws = fit.X.to_numpy(), np.random.default_rng(0).normal(size=(20_000, 13, 3))
    wide = np.concatenate([np.broadcast_to(X, (20_000, 13, 2)), draws], axis=2)
    rise = np.linalg.inv(wide.transpose(0, 2, 1) @ wide)[:, 1, 1] / np.linalg.inv(X.T @ X)[1, 1]
    sentence = rk.explore.noise_columns(fit).set(columns=3).sentence
    assert float(re.search(r"\((\S+) on average", sentence)[1]) == pytest.approx(rise.mean(), 0.01)


def test_noise_columns_work_on_other_fits():
    cars = rk.load("cars")
    for fit in [
        rk.lm("log(wages) ~ poly(age, 3) + education*sex", rk.load("slid")),
        rk.lm("dist ~ 0 + speed", cars),
        rk.lm("dist ~ speed", cars.head(5)),
        rk.ar1("dist ~ speed", cars),
    ]:
        drive(rk.explore.noise_columns(fit))


def test_refusals():
    cars = rk.load("cars")
    with pytest.raises(rk.RegkitError, match="fitted linear model"):
        rk.explore.noise_columns(cars)
    with pytest.raises(rk.RegkitError, match="no room"):
        rk.explore.noise_columns(rk.lm("dist ~ speed", cars.head(4)))
