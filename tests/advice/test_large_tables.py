"""A large table is searched through a sample, but the report must be true of every row."""

import numpy as np
import pandas as pd
import pytest

import regkit as rk
from regkit.advice.sample import MOST_WHOLE, sample_of
from regkit.display import number

N = 3 * MOST_WHOLE
X = np.linspace(1, 9, N)
E = np.random.default_rng(0).normal(size=N)
END = np.arange(N) >= N - 200


@pytest.fixture(scope="module")
def unseen():
    """Three rows that the sample lacks."""
    sample = sample_of(rk.lm("y ~ x", {"x": X, "y": E}), None)
    return np.setdiff1d(np.arange(N), sample.design.positions)[[100, 30_000, 60_000]].tolist()


def run(finding, fit):
    return eval(finding.remedy, {"rk": rk, "fit": fit})


@pytest.mark.parametrize(
    ("y", "column", "value"),
    [
        (np.exp(0.3 * X + 0.4 * E), "y", 0),
        (5 * np.log(X) + E / 2, "x", 0),
        (X * E, "x", 0),
        (X * E, "x", 1e-6),
        (X + E + 3 * (np.arange(N) % 2), "g", None),
    ],
    ids=["log of y", "log of x", "no weight", "huge weight", "gap"],
)
def test_a_remedy_suits_the_rows_outside_the_sample(y, column, value, unseen):
    data = pd.DataFrame({"x": X, "y": y, "g": np.tile(["a", "b"], N // 2)})
    data.loc[unseen[0], column] = value
    fit = rk.lm("y ~ x", data)
    findings = rk.diagnose(fit).findings
    assert findings
    for finding in findings:
        mended = run(finding, fit)
        if isinstance(mended, rk.Fit) and mended.weights is not None:
            assert np.max(mended.weights) < 100 * np.median(mended.weights)


def test_the_coefficients_in_the_advice_are_those_of_the_whole_table():
    fit = rk.lm("y ~ x", {"x": X, "y": (X - 4) ** 2 + 8 * E})
    first = rk.diagnose(fit).findings[0]
    before, after = fit.coef["x"], run(first, fit).coef["x"]
    assert f"from {number(before, 3)} to {number(after, 3)}" in first.advice


def test_a_shifted_end_is_told_as_a_run_and_is_not_also_called_negligible():
    y = X + E + 2.5 * END
    y[END.argmax() :][::10] += 2.4 - E[END][::10]  # far enough for the sample to notice
    report = rk.diagnose(rk.lm("y ~ x", {"x": X, "y": y}))
    evidence = report.findings[0].evidence
    assert "runs of neighbouring rows" in evidence and f"rows {N - 200} and {N - 1}" in evidence
    assert not any("standard errors off" in note for note in report.notes)


def test_a_fan_at_one_end_is_placed_and_is_not_taken_for_a_shift():
    fit = rk.lm("y ~ x", {"x": X, "y": X + E * np.where(np.arange(N) >= N - 500, 5, 1)})
    evidence = rk.diagnose(fit).findings[0].evidence
    assert "wider spread in that part" in evidence and "same way" not in evidence


@pytest.mark.parametrize("count", [60, 999_999])
def test_every_impossible_count_is_named(count, unseen):
    y = np.random.default_rng(1).poisson(np.exp(X / 5))
    y[unseen] = count
    first = rk.diagnose(rk.glm("y ~ x", {"x": X, "y": y}, "poisson")).findings[0]
    assert sorted(first.rows) == unseen


def test_a_shifted_end_is_seen_in_counts():
    y = np.random.default_rng(1).poisson(np.exp(X / 5) * (1 + END))
    first = rk.diagnose(rk.glm("y ~ x", {"x": X, "y": y}, "poisson")).findings[0]
    assert set(first.rows) == set(np.flatnonzero(END))


def test_rows_that_capture_hubers_fit_are_found(unseen):
    x = X.copy()
    x[unseen] = 999_999
    first = rk.diagnose(rk.rlm("y ~ x", {"x": x, "y": X + E})).findings[0]
    assert sorted(first.rows) == unseen and 'method="MM"' in first.remedy


def test_a_robust_fit_names_the_worst_of_the_rows_that_it_set_aside(unseen):
    y = X + E
    y[unseen[-1]] += 50
    report = rk.diagnose(rk.rlm("y ~ x", {"x": X, "y": y}))
    assert not report.findings
    assert any(f"set aside rows {unseen[-1]}," in note for note in report.notes)
