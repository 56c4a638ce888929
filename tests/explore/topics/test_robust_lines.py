import numpy as np
import pytest

import regkit as rk
from regkit.display import number


@pytest.fixture(scope="module")
def explorer():
    stars = rk.load("stars")
    return rk.explore.robust_lines(rk.lm("log.light ~ log.Te", stars[stars["log.Te"] > 3.6]))


def test_the_lines_and_weights_are_those_of_the_estimators_on_the_points_drawn(explorer):
    explorer.set(percent=20, across=3, above=-8)
    real, added, *lines = explorer.axes[0].lines
    x, y = np.vstack([real.get_xydata(), added.get_xydata()]).T
    assert len(x) == 43 + 11
    data = {"x": x, "y": y}
    fits = [rk.lm("y ~ x", data), rk.rlm("y ~ x", data), rk.rlm("y ~ x", data, "MM")]
    for fit, line, name in zip(fits, lines, ["least squares", "Huber", "MM"], strict=True):
        assert np.allclose(line.get_ydata(), fit.predict({"x": line.get_xdata()})["fit"])
        assert f"{number(fit.coef['x'], 3)} by {name}" in explorer.sentence
    diamonds = [line for line in explorer.axes[1].lines if line.get_marker() == "D"]
    for fit, diamond in zip(fits[1:], diamonds, strict=True):
        assert diamond.get_ydata()[0] == pytest.approx(fit.robustness_weights[43:].median())


@pytest.mark.parametrize(
    ("percent", "across", "above", "reading"),
    [
        (0, 0, 8, "none added"),
        (10, 0, 8, "Both Huber and MM"),
        (10, 0, 16, "Both Huber and MM"),
        (10, -6, 0, "All three"),
        (10, -6, 4, "None of the three"),
        (10, -6, 8, "Only MM"),
        (20, -6, 8, "Only MM"),
        (30, -6, 8, "None of the three"),
        (30, -6, 16, "Only MM"),
        (60, 0, 16, "None of the three"),
    ],
)
def test_what_the_lesson_says_to_try(explorer, percent, across, above, reading):
    assert reading in explorer.set(percent=percent, across=across, above=above).sentence


def test_a_robust_fit_is_taken_and_a_large_table_is_sampled():
    fit = rk.rlm("log(wages) ~ education", rk.load("slid"))
    assert "a sample of 200 real rows" in rk.explore.robust_lines(fit).sentence


def test_a_sample_keeps_two_values_of_a_rare_predictor():
    x = np.r_[np.zeros(4999), 1]
    data = {"x": x, "y": np.random.default_rng(0).normal(size=5000)}
    explorer = rk.explore.robust_lines(rk.lm("y ~ x", data))
    assert set(explorer.axes[0].lines[0].get_xdata()) == {0, 1}


@pytest.mark.parametrize(
    ("make", "reason"),
    [
        (lambda: rk.lm("Volume ~ Girth + Height", rk.load("trees")), "one numeric term"),
        (lambda: rk.lm("Volume ~ 0 + Girth + Height", rk.load("trees")), "intercept"),
        (lambda: rk.lm("wages ~ sex", rk.load("slid")), "one numeric term"),
        (lambda: rk.lm("Y ~ X", rk.load("supervisor"), weights="1/X"), "no weights"),
        (lambda: rk.ar1("dist ~ speed", rk.load("cars")), "independent"),
        (lambda: rk.lm("dist ~ speed", rk.load("cars").head(6)), "too few"),
        (lambda: rk.glm("Species ~ Area", rk.load("gala"), "poisson"), "GLM|likelihood"),
        (lambda: rk.lm("y ~ x", {"x": range(12), "y": [0] * 10 + [3, 9]}), "scale is 0"),
        (lambda: rk.load("cars"), "fit"),
    ],
)
def test_a_fit_that_does_not_suit_is_refused(make, reason):
    fit = make()
    with pytest.raises(rk.RegkitError, match=reason):
        rk.explore.robust_lines(fit)
