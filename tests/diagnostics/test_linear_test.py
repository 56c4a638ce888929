"""A claim is read as it was meant, however the coefficients are named."""

import numpy as np
import pandas as pd
import pytest

import regkit as rk

NAMES = ["y", "a b", "ab", "e1", "2020", "x", "x.1", "é", "b1"]
DATA = pd.DataFrame(np.random.default_rng(0).normal(size=(40, len(NAMES))), columns=NAMES)
DATA["age"] = np.resize(["0", "<=5 y", "<=5y", "6-10 (a=b]"], 40)
FIT = rk.lm("y ~ . + I(x^2 - 1) + poly(exp(ab), 2) + x:age", DATA)


@pytest.mark.parametrize("name", FIT.coef.index)
def test_each_name_is_its_own_coefficient(name):
    test = rk.linear_test(FIT, name)
    assert test.estimate == FIT.coef[name] and f"against {name} = 0" in test.sentence
    assert test.p == pytest.approx(FIT.table().loc[name, "p"])


@pytest.mark.parametrize(
    "claim, multipliers, target",
    [
        ("e1 = 1e1", {"e1": 1}, 10),
        ("`2020` == 2020", {"`2020`": 1}, 2020),
        ("(x + `x.1`)/2 = I( x^2-1 ) - 3", {"x": 0.5, "x.1": 0.5, "I(x^2 - 1)": -1}, -3),
        ("Intercept + 0.001*b1 = 1e15", {"(Intercept)": 1, "b1": 0.001}, 1e15),
    ],
)
def test_arithmetic(claim, multipliers, target):
    test = rk.linear_test(FIT, claim)
    assert test.estimate == pytest.approx(sum(FIT.coef[k] * v for k, v in multipliers.items()))
    assert test.statistic == pytest.approx(((test.estimate - target) / test.se) ** 2)


@pytest.mark.parametrize(
    "claim",
    [
        "x + x*ab = 1e9",
        "x/ab = 2",
        "x = 1 2",
        "x > 0",
        "x = ab = 0",
        "b2",
        "1 = 1",
        "",
        [],
        3,
        ["x", "2*x"],
    ],
)
def test_what_is_no_straight_line_claim_is_refused(claim):
    with pytest.raises(rk.RegkitError):
        rk.linear_test(FIT, claim)
