"""What must hold for any data, and what must hold on average."""

from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import regkit as rk

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=20)
tables = st.builds(
    rk.simulate,
    st.sampled_from(["none", "variance"]),
    st.integers(20, 60),
    st.just(2),
    seed=st.integers(0, 10**6),
).map(lambda case: case.data)
MODEL = "y ~ x1 + x2"


def unit_free(fit):
    tests = [rk.ncv_test, rk.shapiro, rk.brown_forsythe, rk.outlier_test]
    figures = [fit.r2, *fit.table()["t"], *rk.vif(fit), *rk.curvature_test(fit)["statistic"]]
    return [*figures, *(test(fit).statistic for test in tests), *fit.cooks_distance.sort_index()]


@seeded
@given(tables, st.lists(st.integers(-8, 8), min_size=3, max_size=3))
def test_row_order_and_units_do_not_matter(data, powers):
    other = data.sample(frac=1, random_state=0) * 10.0 ** np.array(powers)
    one, two = (rk.lm(MODEL, table, weights="1/x1") for table in (data, other))
    assert unit_free(one) == pytest.approx(unit_free(two), rel=1e-6, abs=1e-9)
    assert rk.step(one).terms == rk.step(two).terms
    if data.y.min() > 0:
        assert rk.boxcox(one).estimate == pytest.approx(rk.boxcox(two).estimate, abs=1e-5)


@seeded
@given(tables, st.floats(0.01, 100))
def test_equal_weights_and_an_identity_covariance_give_ols(data, size):
    plain = rk.lm(MODEL, data)
    for fit in (
        rk.lm(MODEL, data, np.full(len(data), size)),
        rk.gls(MODEL, data, size * np.eye(len(data))),
    ):
        assert [*unit_free(fit), *fit.se, fit.aic] == pytest.approx(
            [*unit_free(plain), *plain.se, plain.aic]
        )


@seeded
@given(tables, st.integers(0, 19))
def test_shortcuts_equal_refitting(data, row):
    fit, rest = rk.lm(MODEL, data, "x2"), rk.lm(MODEL, data.drop(row), "x2")
    moved = fit.fitted - rest.predict(data)["fit"]
    assert fit.cooks_distance[row] == pytest.approx(data.x2 @ moved**2 / 3 / fit.sigma**2)
    assert fit.rstudent[row] == pytest.approx(fit.rstandard[row] * fit.sigma / rest.sigma)
    assert np.allclose(rk.without(fit, [row]).coef, rest.coef)


WORDS = (
    "x1 x2 y g . 0 1 2 0.5 1e999 + - * : / ^ ~ ( ) , = > & ! [ ] ` 'a' I( log( poly( ns( bs( "
    "scale( factor( c( mean( pmax( TRUE df= knots= %in%"
)
PIECES = st.sampled_from(WORDS.split())
CALLS = st.recursive(
    PIECES,
    lambda inner: st.tuples(
        st.sampled_from([w for w in WORDS.split() if w.endswith("(")]),
        inner,
        st.sampled_from(["", ",", "+", "^", ">", ",df="]),
        inner,
    ).map(lambda p: f"{p[0]}{p[1]}{p[2]}{p[3] * bool(p[2])})"),
    max_leaves=4,
)
DATA = rk.simulate(n=20, predictors=2).data.assign(g=["a", "b"] * 10)


@settings(seeded, max_examples=1500)
@given(
    st.sampled_from(["y ~ {}", "{} ~ x2", "{}"]),
    st.lists(PIECES, max_size=7).map(" ".join) | CALLS | st.text(max_size=12),
)
def test_any_formula_ends_in_a_fit_or_a_refusal(frame, text):
    with suppress(rk.RegkitError):
        fit = rk.lm(frame.format(text), DATA)
        assert np.isfinite(fit.coef).all() and len(fit.predict(DATA, original_scale=True)) == 20


CELLS = st.sampled_from(
    [
        *',,,;;\t\n\n\n\r "#%$-.x',
        "1",
        "2,5",
        "1,234",
        "1e999",
        "NA",
        "é",
        "1/2/20",
        "2020-13-01",
        "TRUE",
        "sep=",
        "Total",
    ]
)


@settings(seeded, max_examples=1500)
@given(
    st.binary(max_size=40) | st.lists(CELLS, max_size=30).map(lambda cells: "".join(cells).encode())
)
def test_any_bytes_end_in_a_table_or_a_refusal(content):
    with suppress(rk.RegkitError):
        assert rk.read_table(content, quiet=True).columns.is_unique


def test_intervals_cover_and_tests_hold_their_size():
    rng, x, rounds = np.random.default_rng(0), np.linspace(1, 9, 60), 400
    tests, misses = (
        [rk.ncv_test, rk.shapiro, rk.durbin_watson, rk.brown_forsythe, rk.outlier_test],
        [],
    )
    for _ in range(rounds):
        fit = rk.lm("y ~ x", {"x": x, "y": 30 + 2 * x + np.sqrt(x) * rng.normal(size=60)}, "1/x")
        (_, low, high), slope = fit.predict({"x": 4}, "prediction").iloc[0], fit.table().loc["x"]
        outside = [not low < 38 + 2 * rng.normal() < high, not slope["lower"] < 2 < slope["upper"]]
        misses.append(
            [
                *outside,
                rk.curvature_test(fit)["p"].iloc[0] < 0.05,
                *(t(fit).p < 0.05 for t in tests),
            ]
        )
    least, most = stats.binom.interval(0.999, rounds, 0.05)
    assert all(least <= count <= most for count in np.sum(misses, axis=0)), np.sum(misses, axis=0)
