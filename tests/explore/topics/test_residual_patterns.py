"""The fault planter and the lineup game."""

import re

import numpy as np
import pandas as pd
import pytest
from course import drive
from scipy import stats

import regkit as rk
from regkit.explore.topics.residual_patterns import FAULTS, planted


@pytest.fixture(scope="module")
def faults():
    return rk.explore.faults()


def rivals(sentence):
    return int(re.search(r"no fault, (\d+) show", sentence)[1])


def real_panel(explorer, fit):
    """Find the fit's residuals in the picture itself."""
    t = np.sort(fit.rstudent)
    drawn = [np.sort(ax.lines[-1].get_ydata()) for ax in explorer.axes]
    (place,) = [i for i, y in enumerate(drawn, 1) if np.allclose(y, t, equal_nan=True)]
    return place


@pytest.mark.parametrize("fault", FAULTS)
def test_a_strong_fault_stands_out(faults, fault):
    sentence = faults.set(fault=fault, strength=10, rows=500, sample=3).sentence
    assert rivals(sentence) == 0 and "stands out" in sentence


def test_each_fault_is_what_it_is_called():
    fits = {fault: planted(fault, 8, 500, 2) for fault in FAULTS}
    assert rk.curvature_test(fits["curve"])["p"].iloc[0] < 1e-6
    assert rk.ncv_test(fits["fan"]).p < 1e-6
    assert rk.durbin_watson(fits["drift"]).statistic < 1
    assert stats.skew(fits["skew"].residuals) > 1
    assert stats.kurtosis(fits["heavy tails"].residuals) > 3
    assert stats.kurtosis(fits["hidden group"].residuals) < -1


def test_the_count_of_rivals_agrees_with_the_test_of_a_square(faults):
    for sample in range(1, 7):
        sentence = faults.set(fault="curve", strength=0, rows=100, sample=sample).sentence
        p = rk.curvature_test(planted("curve", 0, 100, sample))["p"].iloc[0]
        assert rivals(sentence) / 200 == pytest.approx(p, abs=0.1)
        assert "Nothing is planted" in sentence


def test_residuals_off_the_scale_are_still_drawn(faults):
    faults.set(fault="heavy tails", strength=10, rows=500, sample=1)
    inside, crosses = (len(line.get_xdata()) for line in faults.axes[0].lines[:2])
    assert crosses and inside + crosses == 500


@pytest.mark.parametrize("kind", ["residuals", "qq", "sequence"])
def test_the_panel_called_real_is_real(kind):
    fit = rk.lm("prestige ~ education + type", rk.load("prestige"), weights="1/education")
    explorer = rk.explore.lineup(fit, kind)
    assert not any("real" in ax.get_title("left") for ax in explorer.axes)
    real = real_panel(explorer, fit)
    assert explorer.set(pick=real).sentence.startswith(f"Yes, panel {real} ")
    assert f"The real one is panel {real}," in explorer.set(pick=real % 10 + 1).sentence


def test_a_new_deal_or_plot_hides_the_answer_again():
    explorer = rk.explore.lineup(rk.lm("sr ~ pop15 + ddpi", rk.load("savings")))
    for control, value in [("deal", 2), ("kind", "qq")]:
        explorer.set(pick=4).controls[control].value = value
        assert explorer.controls["pick"].value == 0 and "make your pick" in explorer.sentence


def test_lineups_of_long_tables_correlated_errors_and_a_row_of_leverage_one():
    drive(rk.explore.lineup(rk.lm("wages ~ age + sex", rk.load("slid"))))
    assert rk.explore.lineup(rk.ar1("divorce ~ year", rk.load("divusa")), "sequence").sentence
    trees = rk.load("trees").assign(lone=["a"] + ["b"] * 30)
    assert rk.explore.lineup(rk.lm("Volume ~ Girth + lone", trees), "qq").sentence


def test_lineup_refusals():
    few = pd.DataFrame({"x": [1, 2, 3, 4], "y": [1, 3, 2, 5]})
    with pytest.raises(rk.RegkitError, match="fitted linear model"):
        rk.explore.lineup(few)
    with pytest.raises(rk.RegkitError, match="three more rows"):
        rk.explore.lineup(rk.lm("y ~ x", few))
    with pytest.raises(rk.RegkitError, match="kind"):
        rk.explore.lineup(rk.lm("Volume ~ Girth", rk.load("trees")), "histogram")
