"""Each estimator beyond least squares, against R's answers from reference/write_remedies.R."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from r_answers import agree

import regkit as rk

ANSWERS = json.loads((Path(__file__).parents[1] / "reference" / "remedies.json").read_bytes())
DATA = pd.DataFrame(ANSWERS["data"])
NEW = DATA.dropna().head(3)
PER_ROW = ["leverage", "cooks_distance", "rstandard", "rstudent", "fitted", "dfbetas", "dffits"]


def cases(kind):
    return pytest.mark.parametrize("r", ANSWERS[kind], ids=lambda r: r["formula"])


def agree_on_rows_and_sandwiches(fit, r):
    agree(fit.table().iloc[:, :4], r["table"], atol=1e-30)
    for name in PER_ROW:
        agree(getattr(fit, name).head(10), r[name])
    agree(fit.cov(rk.clustered("site")), r["clustered"])
    agree(fit.cov(rk.newey_west(3, "t")), r["newey_west"])


@cases("linear")
def test_offsets_sandwiches_and_linear_tests(r):
    fit = rk.lm(r["formula"], DATA, r.get("weights"))
    agree_on_rows_and_sandwiches(fit, r)
    agree(fit.loglik, r["loglik"])
    agree(fit.predict(NEW, "confidence"), r["predicted"])
    one = rk.linear_test(fit, "x = 2*z + 0.5")
    two = rk.linear_test(fit, ["f[b] = f[c]", "x = 1"], cov="HC3")
    agree([one.statistic, one.p], r["one"])
    agree([two.statistic, two.p], r["two"])


@cases("generalised")
def test_glm(r):
    fit = rk.glm(r["formula"], DATA, r["family"], r.get("weights"))
    agree_on_rows_and_sandwiches(fit, r)
    for name in ["deviance", "null_deviance", "dispersion"] + ["aic"] * (not fit.is_quasi):
        agree(getattr(fit, name), r[name])
    agree(rk.anova(fit)["p"], r["sequential_p"], rtol=1e-7)
    agree(fit.predict(NEW, original_scale=True)["fit"], r["mean"])
    band = fit.predict(NEW, "confidence")
    table = fit.table()
    multiplier = ((table["upper"] - table["estimate"]) / table["se"]).iloc[0]
    agree(band["fit"], r["link"])
    agree((band["upper"] - band["fit"]) / multiplier, r["link_se"])


@cases("robust")
def test_rlm(r):
    fit = rk.rlm(r["formula"], DATA, r["method"])
    agree(fit.table().iloc[:, :2], r["table"], rtol=1e-6)
    agree(fit.scale, r["scale"], rtol=1e-6)
    agree(fit.robustness_weights.head(10), r["weights"], rtol=1e-6)


@cases("grouped")
def test_grouped(r):
    fit = rk.grouped(r["formula"], DATA, r["by"], r["method"])
    agree(fit.table().iloc[:, :4], r["table"], rtol=1e-6)
    for name in ["sigma", "group_sd", "loglik", "aic", "bic"]:
        agree(getattr(fit, name), r[name], rtol=1e-6)
    agree(fit.group_effects.sort_index().head(10), r["effects"], rtol=1e-6)
    agree(rk.anova(fit)["p"], r["sequential_p"], rtol=1e-6)
    agree(fit.predict(NEW)["fit"], r["predicted"], rtol=1e-6)


@cases("serial")
def test_ar(r):
    fit = rk.ar(r["formula"], DATA, r["order"], "t", r["method"])
    agree(fit.loglik, r["loglik"])
    agree(fit.phi, r["phi"], rtol=1e-5)
    agree(fit.table().iloc[:, :2], r["table"], rtol=1e-5)
    agree(fit.sigma, r["sigma"], rtol=1e-5)


def test_ar_of_order_one_is_ar1():
    one, other = rk.ar("series ~ x", DATA, 1, "t"), rk.ar1("series ~ x", DATA, "t")
    assert np.allclose(one.table(), other.table(), rtol=1e-5) and one.aic == pytest.approx(
        other.aic
    )


@cases("shrunk")
def test_ridge(r):
    agree(rk.ridge(r["formula"], DATA, r["penalty"]).coef, r["coef"])
    agree(rk.ridge(r["formula"], DATA).penalty, r["best"], rtol=1e-5)
