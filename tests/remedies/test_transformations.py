import numpy as np
import pytest

import regkit as rk


def test_boxcox_is_conditional_on_the_predictors():
    trees = rk.load("trees")
    assert round(rk.boxcox(rk.lm("Volume ~ Girth + Height", trees)).estimate, 3) == 0.307
    assert round(rk.boxcox(rk.lm("Volume ~ 1", trees)).estimate, 3) == -0.075


def test_a_best_power_at_the_edge_is_said_to_be_so():
    result = rk.boxcox(rk.lm("Volume ~ Girth + Height", rk.load("trees")), np.linspace(0.5, 2, 16))
    assert result.at_edge and "edge of the search" in repr(result)


def test_the_interval_is_where_the_test_has_p_of_5_percent():
    result = rk.boxcox(rk.lm("dist ~ speed", rk.load("cars")))
    assert [result.test(end).p for end in result.interval] == pytest.approx([0.05, 0.05])


def test_the_profile_is_the_rss_of_the_scaled_power():
    cars = rk.load("cars")
    for power, _, rss in rk.boxcox(rk.lm("dist ~ speed", cars), [-1, 0, 0.5]).profile.to_numpy():
        assert rk.lm(
            "z ~ speed", cars.assign(z=rk.scaled_power(cars.dist, power))
        ).rss == pytest.approx(rss)


def test_a_response_of_zero_needs_a_shift():
    fit = rk.lm("I(dist - 2) ~ speed", rk.load("cars"))
    with pytest.raises(rk.RegkitError, match="row 0.*log_shift"):
        rk.boxcox(fit)
    assert rk.log_shift(fit).estimate == pytest.approx(
        rk.log_shift(rk.update(fit, "dist ~ .")).estimate + 2
    )


def test_box_tidwell_says_when_it_does_not_converge():
    x = np.linspace(1, 2, 40)
    table = rk.box_tidwell(rk.lm("y ~ x", {"x": x, "y": (x == 2) + np.sin(90 * x) / 100}), "x")
    assert "did not converge" in repr(table) and table["power"].isna().all()


def test_box_tidwell_needs_positive_values():
    with pytest.raises(rk.RegkitError, match=r"I\(education \+ 1\)"):
        rk.box_tidwell(rk.lm("wages ~ education", rk.load("slid")), ["education"])
