"""diagnose gives the simplest account, tries its remedies, and comes to an end."""

import itertools
import re

import numpy as np
import pandas as pd
import pytest

import regkit as rk
from regkit.advice.sample import MOST_WHOLE


def run(finding, fit):
    return eval(finding.remedy, {"rk": rk, "fit": fit})


def chain(fit):
    """Each first finding in turn, with the fit that it was made on."""
    for _ in range(6):
        findings = rk.diagnose(fit).findings
        if not findings:
            return
        yield findings[0], fit
        fit = run(findings[0], fit)
        if not isinstance(fit, rk.Fit):
            return
    pytest.fail("The remedies did not come to an end.")


def with_a_cluster(seed, count, predictors):
    rng = np.random.default_rng(seed)
    X = rng.normal(size=(60, predictors))
    y = X.sum(axis=1) + rng.normal(0, 0.5, 60)
    X[:count] = rng.normal(7, 0.2, (count, predictors))
    y[:count] = rng.normal(0, 0.5, count)
    names = [f"x{j}" for j in range(predictors)]
    data = pd.DataFrame(X, columns=names, index=[f"r{i}" for i in range(60)]).assign(y=y)
    return rk.lm("y ~ .", data)


@pytest.mark.parametrize(("count", "predictors"), [(3, 1), (6, 1), (5, 3), (10, 3)])
@pytest.mark.parametrize("seed", range(3))
def test_a_cluster_that_hides_itself_is_named_and_not_bent_round(seed, count, predictors):
    fit = with_a_cluster(seed, count, predictors)
    first = rk.diagnose(fit).findings[0]
    cluster = {f"r{i}" for i in range(count)}
    assert first.kind == "outlier" and cluster <= set(first.rows) and len(first.rows) <= count + 1
    robust = run(first, fit)
    assert robust.n == fit.n and np.allclose(robust.coef[1:], 1, atol=0.3)


def test_the_giants_are_named_and_marked_and_the_reversal_is_said():
    report = rk.diagnose(rk.lm("log.light ~ log.Te", rk.load("stars")))
    first = report.findings[0]
    assert sorted(first.rows) == [10, 19, 29, 33] and "reverses the sign of log.Te" in first.advice
    assert "Another account" in report.notes[0] and "tell the two apart" in report.notes[0]
    for ax in np.take(report.plot().axes, [0, 3]):
        assert {text.get_text() for text in ax.texts} == {f"row {row}" for row in first.rows}
    mended = rk.diagnose(run(first, report.fit))
    assert mended.findings == [] and "set aside rows 10, 19, 29, 33" in repr(mended)


def test_huber_is_told_that_it_has_not_resisted_the_giants():
    fit = rk.rlm("log.light ~ log.Te", rk.load("stars"))
    assert run(rk.diagnose(fit).findings[0], fit).coef["log.Te"] > 2


def test_a_row_and_the_companion_that_it_hides():
    fit = rk.lm("prestige ~ income + education", rk.load("duncan").set_index("occupation"))
    assert rk.diagnose(fit).findings[0].rows == ["minister", "conductor"]


@pytest.mark.parametrize("seed", range(4))
def test_effects_that_multiply_get_a_log_and_lose_no_row(seed):
    data = pd.DataFrame(itertools.product([-1, 0, 1], repeat=3), columns=["a", "b", "c"])
    noise = np.random.default_rng(seed).normal(0, 0.18, 27)
    data["y"] = np.exp(6 + 0.8 * data.a - 0.6 * data.b - 0.4 * data.c + noise)
    first = rk.diagnose(rk.lm("y ~ a + b + c", data)).findings[0]
    assert first.remedy == 'rk.update(fit, "log(.) ~ .")'


def test_collinearity_on_few_rows_is_the_end():
    fit = rk.lm("Employed ~ .", rk.load("longley"))
    ((only, _),) = chain(fit)
    assert only.kind == "collinearity" and "not predictions" in only.harms
    assert rk.diagnose(rk.ridge("Employed ~ .", rk.load("longley"))).findings == []


def test_no_term_is_offered_that_the_rows_cannot_pay_for():
    rng = np.random.default_rng(0)
    data = pd.DataFrame(rng.normal(size=(16, 5)), columns=list("abcde"))
    fit = rk.lm("y ~ .", data.assign(y=data.a * data.b + rng.normal(0, 0.02, 16)))
    first = rk.diagnose(fit).findings[0]
    assert first.kind == "nonlinearity" and "too few rows" in first.advice


def test_an_exact_law_leaves_only_rounding():
    assert rk.diagnose(rk.lm("y2 ~ x2 + I(x2^2)", rk.load("anscombe"))).findings == []


def test_a_remedy_that_reverses_a_coefficient_says_so():
    rng = np.random.default_rng(0)
    site = np.repeat(np.arange(20), 6)
    x = site / 4 + rng.normal(size=120)
    fit = rk.lm("y ~ x", {"x": x, "y": site - x + rng.normal(0, 0.5, 120), "id": site})
    first = rk.diagnose(fit).findings[0]
    assert fit.coef["x"] > 0 > run(first, fit).coef["x"]
    assert "reverses the sign of x" in first.advice


@pytest.mark.parametrize(
    ("name", "formula"),
    [
        ("ornstein", "interlocks ~ assets + sector + nation"),
        ("ornstein", "I(interlocks + 0.5) ~ assets"),
        ("gala", "Species ~ Area + Elevation + Nearest + Scruz + Adjacent"),
        ("divusa", "divorce ~ unemployed + femlab + marriage + birth + military"),
        ("fuel2001", "FuelC ~ Drivers + Income + Tax"),
        ("orthodont", "distance ~ age * Sex"),
        ("slid", "wages ~ education + age + sex"),
        ("stackloss", "stack.loss ~ ."),
    ],
)
def test_a_chain_ends_keeps_its_rows_and_undoes_nothing(name, formula):
    steps = list(chain(rk.lm(formula, rk.load(name))))
    remedies = [finding.remedy for finding, _ in steps]
    assert steps and len(set(remedies)) == len(remedies)
    assert not any(re.search(r"\d\.\d{3}", remedy) for remedy in remedies)  # no fitted constants
    for (_, before), (_, after) in itertools.pairwise(steps):
        assert after.n == before.n >= 3 * after.p
        assert type(before) is rk.Fit or after.correlated == before.correlated
        assert before.weights is None or after.weights is not None


N = 3 * MOST_WHOLE


@pytest.fixture(scope="module")
def large():
    rng = np.random.default_rng(0)
    x = np.sort(rng.uniform(1, 9, N))
    return pd.DataFrame({"x": x, "y": 20 + x + rng.normal(size=N)})


def test_a_large_clean_fit_is_passed_and_says_that_it_was_sampled(large):
    report = rk.diagnose(rk.lm("y ~ x", large))
    assert report.findings == [] and "20,000 rows" in report.notes[-1]


def test_a_few_rows_are_found_among_many(large):
    wrong = [17, 44_444, N - 2]
    fit = rk.lm("y ~ x", large.assign(y=large.y + 10 * large.index.isin(wrong)))
    assert sorted(rk.diagnose(fit).findings[0].rows) == wrong


def test_one_end_of_a_sorted_file_is_seen(large):
    shifted = rk.lm("y ~ x", large.assign(y=large.y + 3 * (large.index >= N - 100)))
    assert set(rk.diagnose(shifted).findings[0].rows) == set(range(N - 100, N))
    bent = rk.lm("y ~ x", large.assign(y=large.y + 5 * np.maximum(large.x - 8.3, 0)))
    assert rk.diagnose(bent).findings[0].kind == "nonlinearity"


def test_scattered_groups_are_found_among_many_rows(large):
    rng = np.random.default_rng(1)
    person = rng.permutation(N) // 3
    data = large.assign(id=person, y=large.y + rng.normal(size=N)[person])
    assert 'by="id"' in rk.diagnose(rk.lm("y ~ x", data)).findings[0].remedy


def test_serial_errors_that_run_to_the_edge_and_reverse_a_slope_come_with_a_warning():
    fit = rk.lm("divorce ~ unemployed + femlab", rk.load("divusa"))
    first = rk.diagnose(fit).findings[0]
    assert fit.coef["femlab"] > 0 > run(first, fit).coef["femlab"]
    assert "random walk" in first.advice and re.search(
        "reverses the sign of .*femlab", first.advice
    )
