import numpy as np
import pandas as pd
import pytest

import regkit as rk
from regkit.explore.topics.resampling import COUNTS, METHODS, one_resample, resample_many


@pytest.fixture(scope="module")
def duncan():
    return rk.lm("prestige ~ income + education", rk.load("duncan"))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("weights", [None, "1/X^2"])
def test_the_slopes_are_those_of_the_bootstrap(method, weights):
    fit = rk.lm("Y ~ X", rk.load("supervisor"), weights=weights)
    slopes, _ = resample_many(fit, 1, method, seed=3)
    assert slopes == pytest.approx(rk.bootstrap(fit, method, seed=3).draws["X"].to_numpy())


@pytest.mark.parametrize("method", METHODS)
def test_the_slope_belongs_to_the_resample_that_is_shown(duncan, method):
    resample = one_resample(duncan, 2, method, np.random.default_rng(1))
    table = duncan.data.assign(prestige=duncan.fitted + resample.errors)
    drawn = table.iloc[np.repeat(np.arange(45), resample.times)].reset_index(drop=True)
    refit = rk.lm("prestige ~ income + education", drawn)
    assert duncan.coef["education"] + resample.change == pytest.approx(refit.coef["education"])


def test_the_sentence_reads_the_picture(duncan):
    explorer = rk.explore.resampling(duncan, "education")
    assert "minister × 1" in explorer.sentence and "draw more" in explorer.sentence
    assert "too few" in explorer.set(resamples=20).sentence
    se, lower, upper = rk.bootstrap(duncan).table().loc["education", ["se", "lower", "upper"]]
    sentence = explorer.set(resamples=COUNTS[-1]).sentence
    assert f"deviation {se:.3g}," in sentence and f"from {lower:.3g} to {upper:.3g}." in sentence
    assert explorer.axes[1].patches[0].get_data().values.sum() == COUNTS[-1]


def with_rare_level(rows):
    rng = np.random.default_rng(0)
    data = pd.DataFrame({"x": rng.normal(size=30), "y": rng.normal(size=30)})
    data["kind"] = ["rare"] * rows + ["usual"] * (30 - rows)
    return rk.lm("y ~ x + kind", data)


def test_a_resample_that_loses_a_level_is_drawn_again():
    fit = with_rare_level(3)
    slopes, _ = resample_many(fit, 2, "cases", seed=0)
    assert slopes == pytest.approx(rk.bootstrap(fit).draws.iloc[:, 2].to_numpy())


def test_fits_that_do_not_suit_are_refused(duncan):
    x = np.arange(5001)
    unsuitable = {
        "Merge rare levels": with_rare_level(1),
        "correlated": rk.ar1("divorce ~ femlab", rk.load("divusa")),
        "least squares": rk.rlm("dist ~ speed", rk.load("cars")),
        "no slope": rk.lm("dist ~ 1", rk.load("cars")),
        "too many": rk.lm("y ~ x", {"x": x, "y": np.sin(x)}),
        "fitted linear model": rk.load("cars"),
    }
    for reason, fit in unsuitable.items():
        with pytest.raises(rk.RegkitError, match=reason):
            rk.explore.resampling(fit)
    with pytest.raises(rk.RegkitError, match="income"):
        rk.explore.resampling(duncan, "incme")
