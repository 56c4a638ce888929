"""The bootstrap against R's, against the formulas that it should reproduce, and by simulation."""

import tracemalloc
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import pytest
import tqdm
from kinds_of_fit import DATA, fit_of
from r_answers import REAL, agree, real_fit

import regkit as rk
from regkit import progress


def chance(repeats):
    """Three standard errors of a standard deviation from so many normal draws, as a share of it."""
    return 3 / np.sqrt(2 * repeats)


@pytest.mark.parametrize("r", REAL["bootstraps"], ids=lambda r: f"{r['call']} {r['options']}")
def test_as_rs_boot(r):
    fit = real_fit(r)
    found = rk.bootstrap(fit, repeats=999 if r["call"] == ["lm"] else 199, **r["options"])
    agree(found.se, r["se"], rtol=np.hypot(chance(999), chance(len(found.draws))))
    if "draws" in r:  # given R's own draws, only the jackknife and the interpolation differ
        same = replace(found, draws=pd.DataFrame(dict.fromkeys(fit.coef.index, r["draws"])))
        agree(same.table().iloc[-1, -2:], r["percentile"])
        agree(same.table("bca").iloc[-1, -2:], r["bca"], atol=0.05 * r["se"][-1])


@pytest.mark.parametrize(
    "kind, options, cov",
    [
        ("offset", {"method": "wild"}, "HC2"),
        ("offset", {"method": "parametric"}, "classical"),
        ("M", {"method": "residuals"}, "classical"),
        ("poisson", {"method": "parametric"}, "classical"),
        ("grouped", {"method": "parametric"}, "classical"),
        ("grouped", {"method": "residuals"}, "classical"),
        ("grouped", {"method": "wild", "by": "g"}, rk.clustered("g")),
        ("grouped", {"by": "g"}, rk.clustered("g")),
    ],
)
def test_it_reproduces_the_formula_that_assumes_the_same(kind, options, cov):
    fit = fit_of(kind)
    repeats = 1999 if kind == "offset" else 99  # the others are refitted each time
    found = rk.bootstrap(fit, repeats=repeats, **options)
    agree(found.se, fit.table(cov)["se"], rtol=chance(repeats))


def test_the_shortcut_for_cases_is_a_refit():
    fit = rk.lm("y ~ x + f + offset(e)", DATA, weights="z")
    rows = np.random.default_rng(4).integers(fit.n, size=fit.n)
    refit = rk.lm(fit.formula, DATA.iloc[rows], weights="z")
    agree(rk.bootstrap(fit, repeats=10, seed=4).draws.iloc[0], refit.coef)


def test_outliers_do_not_shift_a_robust_fits_draws():
    fit = rk.rlm("y ~ x", DATA.assign(y=DATA.y + 500 * (DATA.t < 3)))
    assert (rk.bootstrap(fit, "residuals", 49).table()["bias"].abs() < fit.se).all()


def test_a_lost_level_is_named():
    def rare(count):
        return rk.lm("y ~ f", DATA.assign(f=DATA.f.where(DATA.t >= count, "rare")))

    assert "f is rare" in repr(rk.bootstrap(rare(3), repeats=199))
    with pytest.raises(rk.RegkitError, match="Over 25%.*f is rare"):
        rk.bootstrap(rare(1), repeats=199)
    assert "separate mean to row 0" in repr(rk.bootstrap(rare(1), "wild", 10))


@pytest.mark.parametrize(
    "kind, options, cause",
    [
        ("quasipoisson", {"method": "parametric"}, "^quasipoisson gives"),
        ("binomial", {"method": "wild"}, "another row's residual"),
        ("ar", {}, "correlated"),
        ("ar", {"by": "g"}, "not independent"),
        ("grouped", {"by": "f"}, "not independent"),
        ("offset", {"method": "residuals", "by": "g"}, "by= goes with"),
        ("offset", {"repeats": 1}, "repeats is"),
    ],
)
def test_a_method_that_does_not_suit_is_refused(kind, options, cause):
    with pytest.raises(rk.RegkitError, match=cause):
        rk.bootstrap(fit_of(kind), **options)


def coverage(sets, repeats):
    """How often each 95% interval holds the true slope, with 40 groups of 4 alike rows."""
    rng = np.random.default_rng(0)
    group = np.arange(160) // 4
    caught = []
    for seed in range(sets):
        x, error = rng.normal(size=(2, 40))[:, group] + 0.5 * rng.normal(size=(2, 160))
        fit = rk.lm("y ~ x", {"y": error, "x": x, "g": group})
        cases = rk.bootstrap(fit, repeats=repeats, by="g", seed=seed)
        tables = {
            "classical": fit.table(),
            "clustered": fit.table(rk.clustered("g")),
            "percentile": cases.table(),
            "bca": cases.table("bca"),
        }
        caught.append({k: t.at["x", "lower"] < 0 < t.at["x", "upper"] for k, t in tables.items()})
    return pd.DataFrame(caught).mean()


def test_intervals_that_allow_for_groups_cover():
    shares = coverage(sets=100, repeats=199)
    assert shares["classical"] < 0.85 < shares.drop("classical").min()


def test_memory_is_not_rows_times_repeats_and_slow_work_shows(monkeypatch, capsys):
    monkeypatch.setattr(progress, "SECONDS_BEFORE_SHOWING", 0)
    monkeypatch.setattr(tqdm, "tqdm", partial(tqdm.tqdm, disable=False))  # tests hide the bars
    fit = rk.lm("y ~ x", DATA.sample(10_000, replace=True, random_state=0))
    rk.bootstrap(fit, repeats=10)
    assert "Resampling" in capsys.readouterr().err
    tracemalloc.start()
    rk.bootstrap(fit, repeats=500)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10_000 * 500  # under a byte for each
