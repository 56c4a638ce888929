"""The sample-size explorer, against fits to the same rows and a gap of known size."""

import re

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from course import drive

import regkit as rk
from regkit.display import p_equals


def doses(bend, n=20_000):
    rng = np.random.default_rng(1)
    x = rng.integers(-3, 4, n).astype(float)
    y = x + bend * (x**2 - 4) / np.sqrt(12) + rng.normal(size=n)  # the typical gap is `bend`
    return pd.DataFrame({"x": x, "y": y})


def test_a_sample_is_tested_as_a_weighted_refit_would_be():
    fit = rk.lm("log(wages) ~ age + sex", rk.load("slid"), weights="1/age")
    explorer = rk.explore.sample_size(fit, seed=4)
    rows = fit.data.iloc[np.random.default_rng(4).permutation(fit.n)[:200]]
    rows = rows.assign(cell=rows["age"].astype(str) + rows["sex"].astype(str))
    small, large = (
        smf.wls(f"np.log(wages) ~ {terms}", rows, weights=1 / rows["age"]).fit()
        for terms in ("age + sex", "cell")
    )
    p = large.compare_f_test(small)[1]
    assert f"With 200 rows, {p_equals(p)}." in explorer.set(rows=200).sentence
    drive(explorer)


def test_all_the_rows_give_the_test_itself():
    fit = rk.lm("dist ~ speed", rk.load("cars"))
    sentence = rk.explore.sample_size(fit).set(rows=50).sentence
    assert f"{p_equals(rk.lack_of_fit(fit).p)}. No clear evidence" in sentence


def test_more_rows_find_a_known_gap_without_enlarging_it():
    explorer = rk.explore.sample_size(rk.lm("y ~ x", doses(0.1)))
    assert int(re.search(r"in (\d+) of the 20", explorer.set(rows=50).sentence)[1]) <= 5
    assert "in 20 of the 20" in explorer.set(rows=10_000).sentence
    found = re.search(r"is ([\d.]+), beside noise of ([\d.]+)\.", explorer.sentence)
    assert float(found[1]) == pytest.approx(0.1, abs=0.03)
    assert float(found[2]) == pytest.approx(1, abs=0.03)


def test_refusals():
    for fit, message in [
        (rk.lm("sr ~ dpi", rk.load("savings")), "No two rows"),
        (rk.lm("loss ~ Fe", rk.load("corrosion")), "too few repeats"),
        (rk.lm("y ~ factor(x)", doses(0, 100)), "cannot lack fit"),
        (rk.ar1("y ~ x", doses(0, 100)), "correlated"),
        (doses(0, 100), "fitted linear model"),
    ]:
        with pytest.raises(rk.RegkitError, match=message):
            rk.explore.sample_size(fit)
