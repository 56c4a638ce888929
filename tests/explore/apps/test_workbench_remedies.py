"""The workbench beyond least squares: other estimators, and following a finding's remedy."""

import re
from dataclasses import replace
from html import unescape

import numpy as np
import pandas as pd
import pytest

import regkit as rk
from regkit.explore.apps.workbench import bench as module

FIT_TAB = 1


def table():
    rng = np.random.default_rng(4)
    n = 60
    x = rng.uniform(1, 9, n).round(2)
    yes = rng.random(n) < 1 / (1 + np.exp(2.5 - x / 2))
    columns = {
        "when": rng.permutation(n) + 1950,
        "the plot": np.tile(list("abcdefghijkl"), 5),
        "x": x,
        "z": rng.normal(size=n).round(2),
        "sick": np.where(yes, "yes", "no"),
        "coded": yes + 1,
        "count": rng.poisson(x / 3),
        "n": np.full(n, 12),
        "y": (10 + x + rng.normal(size=n)).round(2),
    }
    return pd.DataFrame(columns)


DATA = table()


@pytest.fixture
def bench(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    DATA.to_csv("plots.csv", index=False)
    return rk.explore.workbench("plots.csv", terms="x")


def assert_the_code_repeats_the_try(bench):
    *lines, last = bench.code.splitlines()
    names = {}
    exec("\n".join(lines), names)
    assert repr(names["fit"]) == repr(bench.fit)
    assert repr(eval(last, names)) == repr(bench.report)


def offering(bench, monkeypatch, line):
    """Make a line the first finding's remedy, whatever diagnose would have said."""
    (found,) = rk.diagnose(rk.lm("Volume ~ Girth + Height", rk.load("trees"))).findings

    def diagnose(fit, **options):
        return replace(rk.diagnose(fit, **options), findings=[replace(found, remedy=line)])

    with monkeypatch.context() as patch:
        patch.setattr(module, "diagnose", diagnose)
        bench.set()
    assert line in unescape(bench.pages["Findings"].value)


@pytest.mark.parametrize(
    "settings, expected",
    [
        ({"estimator": "robust M"}, lambda: rk.rlm("y ~ x", DATA)),
        ({"estimator": "ridge", "terms": "x + z"}, lambda: rk.ridge("y ~ x + z", DATA)),
        ({"estimator": "AR", "time": True}, lambda: rk.ar1("y ~ x", DATA, time=False)),
        ({"estimator": "AR", "order": 2, "time": "when"}, lambda: rk.ar("y ~ x", DATA, 2, "when")),
        ({"response": "sick"}, lambda: rk.glm("sick ~ x", DATA, "binomial")),
        (
            {"response": "coded", "estimator": "quasibinomial"},
            lambda: rk.glm("sick ~ x", DATA, "quasibinomial"),
        ),
        (
            {"response": "count", "estimator": "binomial", "weights": "n"},
            lambda: rk.glm("count/n ~ x", DATA, "binomial", "n"),
        ),
    ],
)
def test_each_estimator_is_the_librarys_own(bench, settings, expected):
    bench.set(**settings)
    np.testing.assert_allclose(bench.fit.coef, expected().coef)
    assert type(bench.fit) is type(expected())
    assert_the_code_repeats_the_try(bench)


@pytest.mark.parametrize(
    "line, controls",
    [
        ('rk.update(fit, "log(.) ~ . + I(x^2)")', {"transformation": "log", "terms": "x + I(x^2)"}),
        ('rk.rlm(fit.formula, fit.data, method="MM")', {"estimator": "robust MM"}),
        ('rk.grouped(fit.formula, fit.data, by="the plot")', {"by": "the plot"}),
        ('rk.ar(fit.formula, fit.data, 2, time="when")', {"order": 2, "time": "when"}),
        ("rk.ar1(fit.formula, fit.data, time=False)", {"estimator": "AR", "time": True}),
        ('rk.lm(fit.formula, fit.data, weights="1/x^2")', {"weights": "1/x^2"}),
        ('rk.glm("I(coded > 1.5) ~ x", fit.data, "binomial")', {"response": "coded"}),
        ('rk.glm("count ~ x", fit.data, family="poisson")', {"estimator": "poisson"}),
        # No control can say these, so they are run as they stand.
        ("rk.lm(fit.formula, fit.data, weights=1 / fit.fitted**2)", {"weights": ""}),
        ("rk.without(fit, [3, 4])", {"terms": "x"}),
        ('rk.update(fit, "log(. + 5) ~ .")', {"transformation": "none"}),
    ],
)
def test_a_remedys_button_does_what_its_line_does(bench, monkeypatch, line, controls):
    offering(bench, monkeypatch, line)
    before = bench.fit
    bench.remedies.children[0].click()
    assert bench.error is None
    expected = eval(line, {"rk": rk, "fit": before})
    assert type(bench.fit) is type(expected) and bench.fit.table().equals(expected.table())
    assert {name: bench.controls[name].value for name in controls} == controls
    assert_the_code_repeats_the_try(bench)
    assert repr(bench.back().fit) == repr(before)


def test_a_line_that_was_run_stays_until_the_model_is_changed(bench, monkeypatch):
    offering(bench, monkeypatch, "rk.without(fit, [3, 4])")
    assert bench.follow().set(errors="HC3", time=True).fit.n == 58
    assert "then rk.without(fit, [3, 4])" in bench.sentence
    assert bench.set(data="cars").set(data="plots.csv").fit.n == 58
    assert bench.set(terms="x + z").fit.n == 60


@pytest.mark.parametrize(
    "cov", ['"HC1"', 'rk.clustered("the plot")', 'rk.newey_west(3, time="when")']
)
def test_other_standard_errors_show_in_the_fit_tab(bench, monkeypatch, cov):
    line = f"fit.table(cov={cov})"
    offering(bench, monkeypatch, line)
    bench.follow()
    expected = eval(line, {"rk": rk, "fit": bench.fit})
    assert bench.tabs.selected_index == FIT_TAB and line in bench.code
    assert expected.with_note("")._repr_html_() in bench.pages["Fit"].value
    assert "The fit is the same" in bench.sentence


@pytest.mark.parametrize(
    "line, shows", [("rk.plot.pacf(fit)", "<img"), ("fit.residuals.quantile([0.1])", "<table")]
)
def test_a_plot_or_a_table_shows_under_the_findings(bench, monkeypatch, line, shows):
    offering(bench, monkeypatch, line)
    before = bench.fit
    assert shows in bench.follow().outcome.value and bench.fit is before
    assert not bench.set(terms="z").outcome.value


def test_numbers_stand_side_by_side_only_where_they_compare(bench):
    def numbers(**move):
        said = bench.set(**move).sentence
        return set(re.findall(r"AIC(?= went)|R²(?= from)|coefficient(?= of)", said))

    assert numbers(estimator="robust MM") == {"coefficient"}
    assert numbers(terms="x + z") == set()
    assert numbers(estimator="ridge") == {"coefficient"}
    bench.set(estimator="least squares")
    assert "AIC" not in numbers(estimator="grouped", by="the plot") and "REML" in bench.sentence
    assert numbers(estimator="AR", time="when") == {"AIC"}
    assert numbers(terms="x") == set() and "REML" in bench.sentence
    bench.set(estimator="least squares", response="count")
    assert numbers(estimator="poisson") == set() and "family differs" in bench.sentence
    assert numbers(terms="x + z") == {"AIC"}
    assert numbers(weights="n") == set() and "weights differ" in bench.sentence
    assert numbers(estimator="quasipoisson") == set() and "are the same" in bench.sentence


def test_settings_that_no_longer_apply_give_way(bench):
    bench.set(transformation="log", weights="1/x", errors="HC3")
    bench.controls["estimator"].value = "robust MM"
    assert bench.error is None and bench.fit.formula == "log(y) ~ x"
    assert bench.controls["weights"].disabled and bench.controls["errors"].disabled
    bench.controls["response"].value = "sick"
    assert bench.fit.formula == 'I(sick == "yes") ~ x' and bench.fit.family == "binomial"
    bench.controls["response"].value = "y"
    assert bench.code.splitlines()[-2] == 'fit = rk.lm("y ~ x", data)'
    bench.set(by="the plot", time="when", estimator="grouped")
    assert bench.set(data="cars").code.endswith('rk.lm("dist ~ speed", data)\nrk.diagnose(fit)')
    assert bench.set(data="plots.csv").controls["time"].value == "when"


def test_what_cannot_be_fitted_says_which_control_to_move(bench):
    for move, message in [
        ({"estimator": "grouped"}, "Under Groups"),
        ({"errors": "clustered"}, "Under Groups"),
        ({"estimator": "AR", "time": False}, "Under Time"),
        ({"estimator": "ridge", "weights": "x"}, "takes no weights"),
        ({"estimator": "binomial", "response": "count"}, "Trials"),
        ({"estimator": "robust M", "response": "sick"}, "choose binomial"),
        ({"by": "nobody"}, "Use one of"),
    ]:
        with pytest.raises(rk.RegkitError, match=message):
            bench.set(**move)
        bench.back_button.click()
        assert bench.error is None and bench.sentence.startswith("y ~ x, on 60 rows")
    with pytest.raises(rk.RegkitError, match="finding"):
        bench.follow(9)


def test_a_file_of_words_alone_opens_on_a_logistic_model(bench):
    words = DATA.assign(size=np.where(DATA["x"] > 5, "big", "small"))[["size", "sick"]]
    bench.upload("words.csv", words.to_csv(index=False).encode())
    assert bench.fit.formula == 'I(sick == "yes") ~ size'


@pytest.mark.parametrize(
    "name, settings, estimator",
    [
        ("stars", {"response": "log.light", "terms": "log.Te"}, "robust MM"),
        ("birthwt", {"response": "low", "terms": "lwt + smoke"}, "binomial"),
        ("orthodont", {"response": "distance", "terms": "age + Sex"}, "grouped"),
        ("divusa", {"terms": "unemployed + femlab"}, "AR"),
    ],
)
def test_diagnoses_own_remedies_lead_to_the_new_fits(name, settings, estimator):
    bench = rk.explore.workbench(name, **settings).follow()
    assert bench.controls["estimator"].value == estimator
    assert_the_code_repeats_the_try(bench)
