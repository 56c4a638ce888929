"""Remedies, and the cases made for practising them, name the true cause of a wrong call."""

import numpy as np
import pytest

import regkit as rk

CARS = rk.load("cars")


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: rk.cross_validate(rk.lm("dist ~ speed", CARS), CARS), "method cannot be"),
        (lambda: rk.scaled_power(CARS["dist"], [0, 0.5]), "one power at a time"),
        (lambda: rk.scaled_power([1, 2], [0, 0.5]), "one power at a time"),
        (lambda: rk.simulate("variance", strength="2"), "strength is '2'"),
        (lambda: rk.simulate("outlier", strength=np.nan), "strength is nan"),
        (lambda: rk.simulate("autocorrelation", strength=-2), "below -1"),
        (lambda: rk.gam("dist ~ s(speed)", CARS).curve("s(speed)", "speed"), "must be numbers"),
    ],
)
def test_a_wrong_argument_is_named(call, cause):
    with pytest.raises(rk.RegkitError, match=cause):
        call()
