"""diagnose first asks what the response is, and whether the rows have groups or a time."""

import numpy as np
import pandas as pd
import pytest

import regkit as rk
from regkit.data.simulated import FAULTS


def follow(fit, **options):
    first = rk.diagnose(fit, **options).findings[0]
    return first, eval(first.remedy, {"rk": rk, "fit": fit})


def kinds(fit, **options):
    return [finding.kind for finding in rk.diagnose(fit, **options).findings]


@pytest.fixture
def rng():
    return np.random.default_rng(3)


@pytest.mark.parametrize("codes", [(0, 1), (1, 2), (False, True), (-0.5, 0.5)])
def test_yes_or_no_gets_a_logistic_model(rng, codes):
    x = rng.normal(size=150)
    yes = rng.random(150) < 1 / (1 + np.exp(-1.5 * x))
    first, mended = follow(rk.lm("y ~ x", {"x": x, "y": np.where(yes, codes[1], codes[0])}))
    assert first.kind == "response" and mended.family == "binomial"
    assert np.array_equal(mended.y, yes) and kinds(mended) == []


def test_separation_is_said_and_no_model_that_fails_is_offered():
    x = np.arange(40.0)
    first = rk.diagnose(rk.lm("y ~ x", {"x": x, "y": x > 20})).findings[0]
    assert first.kind == "response" and "separates" in first.advice and "glm" not in first.remedy


@pytest.mark.parametrize(("spread", "family"), [(0, "poisson"), (0.9, "quasipoisson")])
def test_small_counts_get_the_family_that_suits_them(rng, spread, family):
    x = rng.uniform(0, 2, 200)
    y = rng.poisson(np.exp(x - 0.5 + spread * rng.normal(size=200)))
    first, mended = follow(rk.lm("y ~ x", {"x": x, "y": y}))
    assert first.kind == "response" and mended.family == family


def test_ratings_and_large_counts_are_left_to_least_squares(rng):
    x = rng.uniform(0, 1, 300)
    rating = np.clip(np.round(2.5 + 1.5 * x + rng.normal(0, 0.9, 300)), 1, 5)
    for y in [rating, rng.poisson(200 + 30 * x)]:
        assert "response" not in kinds(rk.lm("y ~ x", {"x": x, "y": y}))


def test_a_share_keeps_its_trials(rng):
    data = pd.DataFrame({"x": rng.normal(size=40), "n": rng.integers(5, 30, 40)})
    data["dead"] = rng.binomial(data.n, 1 / (1 + np.exp(-2 * data.x)))
    first, mended = follow(rk.lm("dead/n ~ x", data))
    assert first.kind == "response" and np.allclose(mended.weights, data.n)


def test_overdispersion_after_a_poisson_fit():
    fit = rk.glm("Species ~ log(Area) + log(Elevation)", rk.load("gala"), "poisson")
    first, mended = follow(fit)
    assert first.kind == "variance" and mended.family == "quasipoisson"
    assert np.allclose(mended.coef, fit.coef) and "variance" not in kinds(mended)


def test_a_bend_that_causes_the_overdispersion_comes_instead(rng):
    x = rng.uniform(-2, 2, 200)
    fit = rk.glm("y ~ x", {"x": x, "y": rng.poisson(np.exp(3 - x**2 / 2))}, "poisson")
    first, mended = follow(fit)
    assert "I(x^2)" in first.remedy and kinds(mended) == []


def visits(rng, name, labels):
    person = np.repeat(np.arange(25), 4)
    x = np.tile([1.0, 2, 3, 4], 25)
    y = x + 1.5 * rng.normal(size=25)[person] + rng.normal(size=100)
    return pd.DataFrame({name: labels[person], "x": x, "y": y})


@pytest.mark.parametrize("layout", ["runs", "shuffled", "index", "gap"])
@pytest.mark.parametrize("name", ["id", "hen"])
@pytest.mark.parametrize("labels", [np.arange(1, 26), np.array([f"w{i}" for i in range(25)])])
def test_repeated_measures_are_groups_and_not_a_series(rng, layout, name, labels):
    data = visits(rng, name, labels)
    if layout == "shuffled":
        data = data.sample(frac=1, random_state=0)
    elif layout == "index":
        data = data.set_index(name)
    elif layout == "gap":
        data[name] = data[name].mask(data.index == 7)
    report = rk.diagnose(rk.lm("y ~ x", data))
    first, mended = follow(report.fit)
    assert first.kind == "groups" and f'by="{name}"' in first.remedy
    assert mended.group_sd > 1 and "time order" not in repr(report) and kinds(mended) == []


def test_groups_can_be_named_and_a_glm_gets_clustered_errors(rng):
    data = visits(rng, "mass", rng.uniform(1, 2, 25))
    assert "groups" not in kinds(rk.lm("y ~ x", data))
    assert kinds(rk.lm("y ~ x", data), by="mass")[0] == "groups"
    first, table = follow(rk.glm("I(y > 2.5) ~ x", data, "binomial"), by="mass")
    assert "clustered" in first.remedy and list(table.index) == ["(Intercept)", "x"]
    with pytest.raises(rk.RegkitError, match="Did you mean mass"):
        rk.diagnose(rk.lm("y ~ x", data), by="mas")
    with pytest.raises(rk.RegkitError, match="only one row"):
        rk.diagnose(rk.lm("y ~ x", data), by="y")
    with pytest.raises(rk.RegkitError, match="name of a column"):
        rk.diagnose(rk.lm("y ~ x", data), by=data["mass"])


def test_classes_cut_from_the_response_are_not_groups():
    data = rk.simulate("none", seed=2).data
    data["grade"] = np.where(data.y > data.y.median(), "high", "low")
    assert kinds(rk.lm("y ~ x1", data)) == []


SERIES = rk.simulate("autocorrelation", seed=1).data.reset_index(drop=True)


def test_a_pattern_along_the_rows_is_a_question_until_they_have_a_time():
    fit = rk.lm("y ~ x1", SERIES)
    report = rk.diagnose(fit)
    assert report.findings == [] and "time=True" in report.notes[0]
    first, mended = follow(fit, time=True)
    assert first.kind == "autocorrelation" and first.kind not in kinds(mended)
    assert mended.phi == pytest.approx(rk.ar1("y ~ x1", SERIES).phi)
    assert rk.diagnose(fit, time=False).notes == []


@pytest.mark.parametrize(
    "columns",
    [
        {"t": np.arange(100)},
        {"Year": 1900 + np.arange(100)},
        {"obs_day": 7 * np.arange(100)},
        {"when": pd.date_range("2020-01-01", periods=100)},
    ],
)
def test_a_time_outside_the_formula_is_found_in_shuffled_rows(columns):
    data = SERIES.assign(**columns).sample(frac=1, random_state=0)
    first, mended = follow(rk.lm("y ~ x1", data))
    assert first.kind == "autocorrelation"
    assert np.allclose(mended.coef, rk.ar1("y ~ x1", SERIES).coef, rtol=1e-5)


def test_months_that_are_spelt_out_take_the_order_of_the_file():
    months = pd.date_range("2000-04-01", periods=100, freq="MS")
    data = SERIES.assign(year=months.year, month=months.month_name())
    assert kinds(rk.lm("y ~ x1", data))[0] == "autocorrelation"


def test_how_long_something_took_is_not_when_it_happened(rng):
    data = rk.simulate("none", seed=2).data.reset_index(drop=True)
    data["time"] = np.exp(data.y / 5 + rng.normal(0, 0.01, 100))
    assert kinds(rk.lm("y ~ x1", data)) == []


def test_a_file_sorted_by_size_is_not_a_series(rng):
    data = pd.DataFrame({"body": rng.integers(20, 39, 150) / 10})
    data["heart"] = 4 * data.body + rng.normal(size=150)
    assert kinds(rk.lm("heart ~ body", data.sort_values(["body", "heart"]))) == []


def test_every_simulated_case_has_the_same_columns_and_time():
    tables = [rk.simulate(fault).data for fault in FAULTS]
    assert {(table.index.name, *table.columns) for table in tables} == {("time", "x1", "y")}


@pytest.mark.parametrize(
    ("count", "said"), [(3, "has 3 levels"), (12, "puts 110 of the rows in 12 groups")]
)
def test_rows_with_no_group_are_not_counted_as_groups(count, said, rng):
    codes = np.arange(120) % count
    data = pd.DataFrame({"x": rng.normal(size=120), "site": [f"s{code}" for code in codes]})
    data["y"] = data.x + 6 * codes / count + rng.normal(size=120)
    data.loc[:9, "site"] = None
    assert any(said in finding.evidence for finding in rk.diagnose(rk.lm("y ~ x", data)).findings)
