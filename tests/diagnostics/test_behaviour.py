import tracemalloc

import numpy as np
import pytest
from scipy import stats

import regkit as rk
from regkit.diagnostics import independence


def noise_fit(n, seed=0):
    x, y = np.random.default_rng(seed).normal(size=(2, n))
    return rk.lm("y ~ x", {"x": x, "y": y})


def test_the_envelope_matches_refitting():
    fit, rng = (
        rk.lm("dist ~ speed", rk.load("cars").head(15), weights="1/speed"),
        np.random.default_rng(1),
    )
    draws = [
        np.sort(
            rk.lm("dist ~ speed", fit.data.assign(dist=e * fit.data.speed**0.5), "1/speed").rstudent
        )
        for e in rng.normal(size=(600, 15))
    ]
    band = rk.qq_envelope(fit, 10_000, level=0.8)
    assert np.mean(
        (draws >= band["lower"].to_numpy()) & (draws <= band["upper"].to_numpy())
    ) == pytest.approx(0.8, abs=0.02)
    assert band["observed"].tolist() == sorted(fit.rstudent)


def test_the_envelope_of_many_rows_is_right_and_small():
    fit = noise_fit(50_000)
    tracemalloc.start()
    band = rk.qq_envelope(fit, 400)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 30e6  # all the simulations at once would take 160 MB
    assert band["upper"].iloc[-30] == pytest.approx(
        stats.norm.ppf(stats.beta.ppf(0.975, 49_971, 30)), abs=0.03
    )


def test_shapiro_explains_itself_past_5000_rows():
    assert "only approximate" in rk.shapiro(noise_fit(5001)).sentence


def test_durbin_watson_methods_agree_where_they_meet():
    fit = noise_fit(501)
    d, Q = rk.durbin_watson(fit).statistic, fit.solution.Q
    assert independence.exact_tails(d, Q) == pytest.approx(independence.beta_tails(d, Q), abs=1e-4)
    both = [rk.durbin_watson(fit, side).p for side in ("positive", "negative", "two-sided")]
    assert both[0] + both[1] == pytest.approx(1) and both[2] == pytest.approx(2 * min(both[:2]))


def test_augmented_and_ceres_plots_undo_leakage():
    rng = np.random.default_rng(2)
    x = rng.uniform(-1, 1, 500)
    z = x**2 + rng.normal(0, 0.1, 500)
    fit = rk.lm("y ~ x + z", {"x": x, "z": z, "y": 3 * x**2 + z + rng.normal(0, 0.05, 500)})
    bend = {
        k: np.polyfit(x, rk.partial_residuals(fit, k)["x"], 2)[0]
        for k in ("plain", "augmented", "ceres")
    }
    assert bend["plain"] < 1
    assert [bend["augmented"], bend["ceres"]] == pytest.approx([3, 3], abs=0.15)


def test_added_variable_is_two_regressions():
    savings = rk.load("savings")
    found = rk.added_variable(rk.lm("sr ~ pop15 + dpi", savings, "pop75"), "dpi")
    for axis, response in {"x": "dpi", "y": "sr"}.items():
        assert np.allclose(
            found[axis], rk.lm(f"{response} ~ pop15", savings, "pop75").whitened_residuals
        )


def test_smoother_reproduces_a_line_at_any_size():
    for n in (10, 50_000):
        x = np.random.default_rng(0).exponential(size=n)
        grid, height = rk.smooth(x, 2 - 3 * x)
        assert np.allclose(height, 2 - 3 * grid)


def awkward_fits():
    data = rk.load("prestige")
    lags = abs(np.arange(102)[:, None] - np.arange(102))
    return {
        "weighted": rk.lm("prestige ~ log(income) + type", data, weights="1/education"),
        "gls": rk.gls("prestige ~ income + education", data, 0.4**lags),
        "ar1": rk.ar1("prestige ~ income + poly(education, 2)", data, method="ML"),
        "factor only": rk.lm("prestige ~ type", data),
        "mean only": rk.lm("prestige ~ 1", data),
        "no intercept": rk.lm("prestige ~ 0 + income", data),
        "leverage one": rk.lm("prestige ~ income + I(census == 1130)", data),
        "tiny": rk.lm("prestige ~ income", data.head(3)),
        "repeated index": rk.lm("prestige ~ income*type", data.set_index("type", drop=False)),
    }


METHODS = [
    "curvature_test",
    "ncv_test",
    "brown_forsythe",
    "spread_level",
    "shapiro",
    "ks_test",
    "qq_envelope",
    "outlier_test",
    "vif",
    "partial_residuals",
    "lack_of_fit",
    "durbin_watson",
    "acf",
    "pacf",
    "boxcox",
    "log_shift",
    "step",
    "best_subsets",
    "cross_validate",
    "anova",
    "compare",
]
PLOTS = [
    "residuals",
    "curvature",
    "sequence",
    "acf",
    "qq",
    "density",
    "ecdf",
    "lineup",
    "spread",
    "spread_level",
    "partial_residuals",
    "added_variable",
    "influence",
    "vif",
    "boxcox",
    "log_shift",
    "fitted",
]


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("kind", awkward_fits())
def test_every_method_works_or_says_why_not(kind):
    fit, worked = awkward_fits()[kind], 0
    for method in [*(getattr(rk, m) for m in METHODS), *(getattr(rk.plot, p) for p in PLOTS)]:
        try:
            result = method(fit)
        except rk.RegkitError as refusal:
            assert len(str(refusal).split()) > 6
        else:
            worked += 1
            assert not isinstance(result, rk.HypothesisTest) or 0 <= result.p <= 1
            assert "nan" not in repr(result)
    assert worked >= (8 if kind == "tiny" else 20)


def test_brown_forsythe_finds_two_groups_when_most_rows_tie_at_the_top():
    data = rk.load("cars").assign(dose=[0] * 10 + [1] * 40)
    fit = rk.lm("dist ~ dose", data)
    assert rk.brown_forsythe(fit, "dose").p == rk.brown_forsythe(fit, "dose", split=0.5).p
