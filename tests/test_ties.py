"""Values that differ only by rounding are the same, wherever values are grouped or counted."""

import numpy as np
import pandas as pd
import pytest

import regkit as rk
from regkit.ties import count_distinct

DENSITIES = pd.DataFrame(
    {
        "y": [1, 1.2, 0.9, 3, 3.1, 2.8, 3.5, 3.4, 3.7],
        "mass": [0.1, 0.3, 0.7, 0.2, 0.6, 1.4, 0.3, 0.9, 2.1],
        "vol": [1, 3, 7] * 3,
    }
).eval("x = mass / vol")


@pytest.mark.parametrize(
    "values, count",
    [
        (DENSITIES["x"], 3),
        ([100.3 - 100.2, 0.1, 0.2], 2),
        ([0.1 + 0.2 - 0.3, 0, 1], 2),
        (1.7e9 + np.arange(50) / 1000, 50),
        (10.0 ** np.arange(-12, 1), 13),
        (10**12 + np.arange(5), 5),
    ],
)
def test_only_rounding_makes_a_tie(values, count):
    assert count_distinct(values) == count


@pytest.mark.parametrize("term", ["x", "I(mass/vol)", "log(mass/vol)"])
def test_repeats_survive_rounding(term):
    test = rk.lack_of_fit(rk.lm(f"y ~ {term}", DENSITIES))
    assert test.df == (1, 6)
    assert "log" in term or test.statistic == pytest.approx(40.024, abs=1e-3)


def test_groups_survive_rounding():
    exact = DENSITIES.round(6)
    for test in (rk.bartlett, rk.levene):
        assert test("y ~ x", DENSITIES).p == pytest.approx(test("y ~ x", exact).p)
    fit = rk.lm("y ~ factor(x)", DENSITIES)
    assert np.allclose(fit.predict(exact)["fit"], rk.lm("y ~ factor(x)", exact).fitted)
    with pytest.raises(rk.RegkitError, match="has 3"):
        rk.lm("y ~ poly(x, 3)", DENSITIES)


@pytest.mark.parametrize("each", [600, 2000])
def test_sorted_rows_are_all_inspected(each):
    dose = np.repeat([1.0, 2, 3, 4, 5], each)
    y = (dose - 2.5) ** 2 + np.random.default_rng(0).normal(size=len(dose))
    fit = rk.lm("y ~ dose", {"dose": dose, "y": y})
    assert [f.remedy for f in rk.diagnose(fit).findings] == ['rk.update(fit, ". ~ . + I(dose^2)")']
    colours = [line.get_color() for line in rk.plot.residuals(fit).axes[0].lines]
    assert rk.plot.ORANGE in colours
