"""The estimators beyond least squares, on data and arguments that could mislead them."""

import tracemalloc

import numpy as np
import pandas as pd
import pytest
from kinds_of_fit import DATA, MAKERS, fit_of
from r_answers import REAL, agree, real_fit
from scipy import stats

import regkit as rk
from regkit.models import reweighting, robust
from regkit.models.refit import on_rows

changed = DATA.assign


@pytest.mark.parametrize("r", REAL["fits"], ids=lambda r: r["formula"])
def test_on_rs_own_tables(r):
    for options in [{"seed": 0}, {"seed": 1}] if r["call"][0] == "rlm" else [{}]:
        fit = real_fit(r, **options)
        agree(fit.coef, r["coef"], rtol=1e-6)
        agree(fit.se, r["se"], rtol=1e-6)


@pytest.mark.parametrize("r", REAL["serial"], ids=lambda r: r["data"])
def test_ar_reaches_the_top_that_arima_finds(r):
    fit = rk.ar("y ~ t", REAL["tables"][r["data"]], r["order"], "t", "ML")
    agree(fit.loglik, r["loglik"])
    agree(fit.phi, r["phi"], atol=1e-3)


@pytest.mark.parametrize(
    "typed, cause",
    [
        (lambda: rk.glm("b ~ x", changed(b=DATA.x > 4), "binomial"), "separation: x"),
        (
            lambda: rk.glm("b ~ x + z", changed(b=DATA.x > 2 * DATA.z), "binomial"),
            "separation: x, z",
        ),
        (
            lambda: rk.glm("b ~ x", changed(b=DATA.b.where(DATA.x == 4, DATA.x > 4)), "binomial"),
            "separation: x",
        ),
        (
            lambda: rk.glm("b ~ x + f", changed(b=DATA.b | (DATA.f == "a")), "binomial"),
            "separation: f ",
        ),
        (
            lambda: rk.glm("k ~ x + f", changed(k=DATA.k * (DATA.f != "c")), "poisson"),
            "separation: f ",
        ),
        (lambda: rk.glm("k ~ x + offset(100*t)", DATA, "poisson"), "offset is on the log scale"),
        (lambda: rk.glm("k ~ x", DATA, "binomial"), "from 0 to 1"),
        (lambda: rk.glm("k - 1 ~ x", DATA, "poisson"), "cannot be negative"),
        (lambda: rk.glm("k/e ~ x", DATA, "poisson"), "whole counts"),
        (lambda: rk.glm("f ~ x", DATA, "binomial"), "two values, and f has 3"),
        (lambda: rk.glm("k ~ x + offset(e)", changed(k=0), "poisson"), "0 in every row"),
        (lambda: rk.glm("k ~ x", "poisson", DATA), "before the family"),
        (lambda: rk.glm("k ~ x", DATA, "gamma"), "family cannot be"),
        (lambda: rk.glm("z ~ factor(z)", DATA, "quasipoisson"), "both sides"),
        (lambda: rk.glm("k ~ factor(z)", changed(k=DATA.z), "quasipoisson").se, "perfect fit"),
        (lambda: fit_of("poisson").predict({"x": [1], "z": [1], "f": ["a"]}), "column e"),
        (lambda: rk.grouped("y ~ x", changed(g=1), "g"), "one group"),
        (lambda: rk.grouped("y ~ x", DATA, "t"), "only one row"),
        (lambda: rk.grouped("y ~ factor(g)", DATA, "g"), "separate mean"),
        (lambda: rk.grouped("y ~ x", changed(g=np.nan), "g"), "missing in every row"),
        (lambda: rk.grouped("y ~ x", DATA, [["g"], "f"]), "Name the column"),
        (lambda: rk.grouped("y ~ x", changed(g=[[1]] * 60), "g"), "holds lists"),
        (lambda: rk.lm("y ~ x", changed(g=DATA.g.drop(4))).cov(rk.clustered("g")), "in row 4"),
        (lambda: rk.rlm("y ~ x", changed(y=DATA.x.where(DATA.t > 5, 20))), "scale is 0"),
        (lambda: rk.rlm("y ~ x", changed(y=DATA.x.where(DATA.t > 20, 20)), "MM"), "scale is 0"),
        (lambda: rk.rlm("y ~ x", DATA, "S"), "method cannot be"),
        (lambda: rk.rlm("y ~ x", DATA, seed=-1), "seed is"),
        (lambda: rk.ridge("y ~ x", DATA, -1), "penalty is"),
        (lambda: rk.ridge("y ~ x", DATA, True), "penalty is"),
        (lambda: rk.ar("y ~ x", DATA, 0), "order is"),
        (lambda: rk.ar("y ~ x", DATA, 2, "g"), "time is repeated"),
        (lambda: fit_of("offset").cov(rk.newey_west(-1)), "lags is"),
    ],
)
def test_the_cause_is_named(typed, cause):
    with pytest.raises(rk.RegkitError, match=cause):
        typed()


@pytest.mark.parametrize("module, kind", [(reweighting, "poisson"), (robust, "M")])
def test_a_fit_that_has_not_settled_is_not_returned(module, kind, monkeypatch):
    monkeypatch.setattr(module, "MOST_ROUNDS", 2)
    with pytest.raises(rk.RegkitError, match="did not converge"):
        MAKERS[kind](DATA)


@pytest.mark.parametrize(
    "formula, yes, remedy",
    [
        ("b ~ x", DATA.x > 4, "the term out, or collect more rows"),
        ("b ~ x + z", DATA.x > 2 * DATA.z, "one of these terms out, or collect more rows"),
        ("b ~ z + I(x > 4)", DATA.b | (DATA.x > 4), "the term out, or collect more rows"),
        ("b ~ x + f", DATA.b | (DATA.f == "a"), "merge the level of f "),
    ],
)
def test_merging_is_advised_only_where_there_are_levels_to_merge(formula, yes, remedy):
    with pytest.raises(rk.RegkitError, match=remedy):
        rk.glm(formula, changed(b=yes), "binomial")


def test_a_strong_effect_is_not_separation():
    fit = rk.glm("b ~ t", changed(b=(DATA.t > 30) ^ DATA.t.isin([30, 31])), "binomial")
    assert fit.fitted.min() < 1e-15 and np.allclose(fit.residuals @ fit.X, 0, atol=1e-9)


@pytest.mark.parametrize("huge", [1e4, 1e7, 1e12])
def test_a_huge_x_that_is_predicted_perfectly_changes_nothing(huge):
    data = changed(x=DATA.x.where(DATA.t > 0, huge), b=DATA.b | (DATA.t == 0))
    fit = rk.glm("b ~ x", data, "binomial")
    assert np.allclose(fit.table(), rk.without(fit, 0).table(), rtol=1e-4)


@pytest.mark.parametrize("column", ["x", "y"])
def test_mm_rejects_a_code_for_missing_however_large(column):
    near, far = (
        rk.rlm("y ~ x", changed(**{column: DATA[column].where(DATA.t > 0, code)}), "MM")
        for code in (999, 1e9 if column == "x" else 1e30)
    )
    assert np.allclose(near.table(), far.table(), rtol=1e-5)


def test_mm_with_rare_levels_is_the_same_from_seed_to_seed():
    level = np.where(DATA.t < 12, DATA.t // 2, 99)
    data = changed(level=level, y=DATA.y + 30 * DATA.t.isin([0, 3, 4]))
    first, *others = (rk.rlm("y ~ x + factor(level)", data, "MM", seed) for seed in range(4))
    assert all(np.allclose(first.table(), other.table(), rtol=1e-5) for other in others)
    assert list(first.robustness_weights[[0, 3, 4]]) == [0, 0, 0]
    assert "rests on rows 1, 2, 5 alone" in repr(first)


WORDS = np.where(DATA.b, "yes", "no")


@pytest.mark.parametrize(
    "response, label",
    [
        (DATA.b * 1, "b"),
        (DATA.b.astype("boolean"), "b"),
        (pd.Categorical(DATA.b), "b"),
        (WORDS, 'I(b == "yes")'),
        (pd.Categorical(WORDS, ["no", "yes", "unused"]), 'I(b == "yes")'),
        (pd.Categorical(np.where(DATA.b, "high", "low"), ["low", "high"]), 'I(b == "high")'),
        (pd.Categorical(DATA.b + 1), "I(b == 2)"),
    ],
)
def test_a_yes_or_no_in_any_form(response, label):
    data = changed(b=response)
    fit = MAKERS["binomial"](data)
    assert fit.y.name == label and np.allclose(fit.coef, fit_of("binomial").coef)
    assert rk.prediction_error(fit, data).mse == pytest.approx(np.mean(fit.residuals**2))


def test_a_two_by_two_table_gives_its_odds_ratio():
    table = {"dead": [10, 30], "n": [50, 60], "arm": ["a", "b"]}
    fit = rk.glm("dead/n ~ arm", table, "binomial", "n")
    assert np.exp(fit.coef["arm[b]"]) == pytest.approx(4)
    assert fit.se["arm[b]"] ** 2 == pytest.approx(1 / 10 + 1 / 40 + 2 / 30)
    assert rk.anova(fit)["fall"].item() == pytest.approx(fit.null_deviance) and "AIC" in repr(fit)
    with pytest.raises(rk.RegkitError, match="fits every row exactly"):
        rk.plot.residuals(fit)


def test_equal_counts_over_unequal_exposures_give_a_rate():
    fit = rk.glm("k ~ offset(log(e))", changed(k=3), "poisson")
    assert np.exp(fit.coef.item()) == pytest.approx(3 / DATA.e.mean())


@pytest.mark.parametrize(
    "labels",
    [
        DATA.g.astype("Int64") + 2**60,
        DATA.g + 1e15,
        DATA.g.astype(str),
        DATA.g.astype("category"),
        (DATA.g * DATA.e) / DATA.e / 7,
    ],
)
def test_groups_stay_with_their_rows_through_gaps_and_shuffling(labels):
    gappy = changed(g=labels.where(DATA.t != 5), x=DATA.x.drop(9)).sample(frac=1, random_state=2)
    whole = DATA.drop([5, 9])
    expected = rk.grouped("y ~ x", whole, "g").table()
    for by in ["g", gappy.g.sort_index(), gappy.g.tolist()]:
        assert np.allclose(rk.grouped("y ~ x", gappy, by).table(), expected)
    clustered = rk.lm("y ~ x", gappy.drop(5)).cov(rk.clustered("g"))
    assert np.allclose(clustered, rk.lm("y ~ x", whole).cov(rk.clustered("g")))


def test_a_group_drawn_twice_counts_as_two():
    again = DATA[DATA.g < 3]
    resampled = on_rows(fit_of("grouped"), np.r_[DATA.t, again.t])
    relabelled = MAKERS["grouped"](pd.concat([DATA, again.assign(g=again.g + 100)]))
    assert len(resampled.group_effects) == 15 and np.allclose(resampled.table(), relabelled.table())


def test_a_term_of_the_groups_is_always_tested_on_their_degrees_of_freedom():
    fit = rk.grouped("y ~ dose", changed(dose=DATA.g % 4), "g")
    assert fit.f_test[2] == pytest.approx(fit.table().loc["dose", "p"])
    assert rk.linear_test(fit, "dose", cov="HC3").df == (1, 10)
    t, p, _ = rk.curvature_test(fit).loc["dose"]
    assert p == pytest.approx(2 * stats.t.sf(abs(t), 9))


def test_standard_errors_that_cannot_be_trusted_say_so():
    note = rk.lm("y ~ x + I(g == 3)", DATA).table(rk.clustered("g")).note
    assert "separate mean to g 3." in note
    assert fit_of("grouped").table(rk.clustered("g")).note.count("only 12 groups") == 1
    assert "g also has a slope" in repr(rk.grouped("y ~ .", DATA[["y", "x", "g"]], "g"))


@pytest.mark.parametrize("kind", ["M", "MM", "poisson", "grouped", "ar", "ridge"])
def test_memory_grows_only_in_proportion_to_the_rows(kind):
    n = 12_000  # one n-by-n matrix would take over a gigabyte
    data = DATA.sample(n, replace=True, random_state=0).assign(t=range(n), g=np.arange(n) // 4)
    MAKERS[kind](DATA)  # imports what it needs
    tracemalloc.start()
    MAKERS[kind](data).predict()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 30e6


@pytest.mark.parametrize("seed", range(3))
def test_mm_refuses_a_yes_or_no_that_is_split_almost_evenly(seed):
    rng = np.random.default_rng(seed)
    data = pd.DataFrame(rng.normal(size=(100, 2)), columns=["x", "z"])
    data["y"] = (data["x"] + rng.normal(size=100)).rank() > 49
    with pytest.raises(rk.RegkitError, match="rk.glm"):
        rk.rlm("y ~ x + z", data, "MM")


@pytest.mark.parametrize("seed", [1, 3, 41])
def test_a_spline_does_not_stop_the_search_for_a_robust_line(seed):
    rng = np.random.default_rng(seed)
    x = rng.uniform(0, 10, 300)
    fit = rk.lm("y ~ bs(x, 9)", {"x": x, "y": np.sin(x) + rng.normal(size=300)})
    assert not any(finding.rows for finding in rk.diagnose(fit).findings)
    assert rk.rlm(fit.formula, fit.data, method="MM").scale == pytest.approx(1, abs=0.2)
