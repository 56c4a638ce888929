import pickle

import numpy as np
import pandas as pd
import pytest

import regkit as rk

AT_20 = {"speed": [20]}


@pytest.fixture
def cars():
    return rk.load("cars")


def test_weighted_prediction_and_influence(cars):
    fit = rk.lm("dist ~ speed", cars, weights="1/speed")
    assert fit.predict(AT_20, "prediction").iloc[0, 1:].round(2).tolist() == [24.84, 94.54]
    assert fit.leverage.sum() == pytest.approx(2)
    assert round(fit.cooks_distance.max(), 3) == 0.236
    numbers = rk.lm("dist ~ speed", cars, weights=1 / cars.speed.to_numpy())
    with pytest.raises(rk.RegkitError, match="Pass weights="):
        numbers.predict(AT_20, "prediction")
    assert np.allclose(
        numbers.predict(AT_20, "prediction", weights=0.05), fit.predict(AT_20, "prediction")
    )


def test_zero_weights_leave_rows_out(cars):
    fit = rk.lm("dist ~ speed", cars, weights=np.r_[np.zeros(5), np.ones(45)])
    assert fit.df_resid == 43
    assert "5 dropped" in repr(fit)


def test_each_weight_stays_with_its_row(cars):
    weights, expected = 1 / cars.speed, rk.lm("dist ~ speed", cars.drop(3), weights="1/speed").coef
    cars.loc[3, "speed"] = np.nan
    repeated = cars.set_axis([0, 1] * 25)
    for data, given in [
        (cars, weights.to_numpy()),
        (cars, weights.sample(frac=1, random_state=0)),
        (repeated, weights.set_axis(repeated.index)),
    ]:
        fit = rk.lm("dist ~ speed", data, weights=given)
        assert np.allclose(fit.coef, expected)
        assert "1 dropped" in repr(fit)
    with pytest.raises(rk.RegkitError, match="cannot be matched"):
        rk.lm("dist ~ speed", repeated, weights=weights)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda d: rk.lm("dist ~ speed", d, weights="10 - speed"), "negative"),
        (lambda d: rk.lm("dist ~ speed", d, weights=[1, 2]), "2 weights for 50 rows"),
        (
            lambda d: rk.lm("dist ~ speed + I(2*speed)", d),
            r"I\(2 \* speed\) is redundant.*of speed",
        ),
        (lambda d: rk.lm("dist ~ I(speed/7 + 1e9) + speed", d), "redundant"),
        (lambda d: rk.lm("dist ~ I(0*speed + 0.1)", d), r"redundant.*\(Intercept\)"),
        (lambda d: rk.lm("dist ~ speed", d.iloc[[0, 9]]), "only 2 usable rows"),
        (lambda d: rk.lm("dist ~ speed", d.assign(dist=3)), "3 in every row"),
        (lambda d: rk.lm("dist ~ speed", d.iloc[:0]), "no rows"),
        (lambda d: rk.lm("dist ~ speed", d.assign(dist=np.nan)), "No row has"),
        (lambda d: rk.lm("dist ~ speed", d.replace(4, np.inf)), "undefined"),
        (lambda d: rk.lm("dist ~ speed", "cars"), "DataFrame"),
        (lambda d: rk.lm(d, "dist ~ speed"), "formula comes first"),
        (lambda d: rk.lm("dist ~ speed", d).table(level=95), "0.95"),
        (lambda d: rk.lm("dist ~ speed", d).predict({"sped": 3}), "need a column speed"),
        (lambda d: rk.gls("dist ~ speed", d, np.ones((50, 50))), "positive definite"),
        (lambda d: rk.gls("dist ~ speed", d, np.ones(50)), "shape"),
        (lambda d: rk.gls("dist ~ speed", d, np.tri(50)), "symmetric"),
        (lambda d: rk.ar1("dist ~ speed", d, time="speed"), "repeated"),
        (lambda d: rk.gam("dist ~ s(speed, k=30)", d), "19 distinct values"),
        (lambda d: rk.gam("dist ~ speed", d), "no smooth"),
        (lambda d: rk.gam("dist ~ s(speed):speed", d), "on its own"),
    ],
)
def test_refusals(cars, attempt, message):
    with pytest.raises(rk.RegkitError, match=message):
        attempt(cars)


def test_an_ill_conditioned_design_still_fits():
    divusa = rk.load("divusa")
    raw = rk.lm("divorce ~ poly(year, 4, raw=TRUE)", divusa)
    assert raw.rss == pytest.approx(rk.lm("divorce ~ poly(year, 4)", divusa).rss, rel=1e-6)


def test_a_row_of_leverage_one(cars):
    fit = rk.lm("dist ~ speed + alone", cars.assign(alone=cars.index == 7))
    assert fit.rstudent.index[fit.rstudent.isna()].tolist() == [7]
    with pytest.raises(rk.RegkitError, match="row 7"):
        fit.cov("HC3")


def test_no_intercept_labels_r2_as_uncentred(cars):
    assert "uncentred R² = 0.896" in repr(rk.lm("dist ~ 0 + speed", cars))


def test_a_perfect_fit_has_no_p_values(cars):
    fit = rk.lm("dist ~ speed", cars.assign(dist=0.1 + cars.speed / 3))
    assert "perfect fit" in repr(fit) and np.allclose(fit.coef, [0.1, 1 / 3])
    for attempt in (rk.Fit.table, rk.anova, rk.shapiro, rk.boxcox, rk.plot.residuals):
        with pytest.raises(rk.RegkitError, match="perfect fit"):
            attempt(fit)


def test_results_are_independent_of_the_users_objects(cars):
    before, weights = cars.copy(), np.ones(50)
    fit = rk.lm("dist ~ poly(speed, 2)", cars, weights)
    shown = repr(fit), fit.predict().to_numpy().tolist()
    pd.testing.assert_frame_equal(cars, before)
    cars["speed"], weights[:], residuals, coef = 0, 9, fit.residuals, fit.coef
    residuals[:], coef[:] = 0, 0
    assert (repr(fit), fit.predict().to_numpy().tolist()) == shown
    assert repr(pickle.loads(pickle.dumps(fit))) == shown[0]


def test_prediction_gives_a_row_for_each_row(cars):
    fit = rk.lm("dist ~ poly(speed, 2) + scale(log(speed))", cars)
    new = pd.DataFrame({"speed": [4, None, 25]}, index=list("abc"))
    found = fit.predict(new, "prediction")
    assert found.index.tolist() == list("abc") and found.loc["b"].isna().all()
    assert np.allclose(found["fit"].dropna(), fit.fitted[[0, 49]])


@pytest.mark.parametrize("value", ["pilot", 1])
def test_prediction_refuses_an_unseen_level(value):
    with pytest.raises(rk.RegkitError, match="bc, prof, wc"):
        rk.lm("prestige ~ type", rk.load("duncan")).predict({"type": [value]})


@pytest.mark.parametrize(
    "response",
    [
        "log(p)",
        "log10(p + 1)",
        "log(p, 2)",
        "sqrt(p)",
        "1/p",
        "-1/sqrt(p)",
        "p^(1/3)",
        "I(p^-2)",
        "p^2",
        "(p^0.5 - 1)/0.5",
        "logit(p)",
        "log(p/(1 - p))",
        "log(100*p/(100 - 100*p))",
        "asin(sqrt(p))",
        "np.log(p)",
        "1/(p - 2)",
        "scale(p)",
    ],
)
def test_original_scale_undoes_the_response(cars, response):
    cars["p"] = cars.dist / 125
    fit = rk.lm(f"{response} ~ speed", cars)
    band, plain = (
        fit.predict({"speed": [5, 15, 22]}, "prediction", original_scale=s) for s in (True, False)
    )
    assert (band["lower"] <= band["fit"]).all() and (band["fit"] <= band["upper"]).all()
    if response != "scale(p)":
        again = rk.lm(f"{response} ~ 1", pd.DataFrame({"p": [band["fit"][1], 0.5]})).y[0]
        assert again == pytest.approx(plain["fit"][1])


def test_original_scale_stops_at_the_end_of_the_range(cars):
    def band(response):
        fit = rk.lm(f"{response} ~ speed", cars)
        return fit.predict({"speed": [-3, 25]}, "prediction", original_scale=True)

    assert band("sqrt(dist)")["lower"][0] == 0
    assert band("1/dist")["upper"][1] == np.inf
    with pytest.raises(rk.RegkitError, match="cannot be undone"):
        band("abs(dist - 40)")


def test_gls_is_least_squares_on_whitened_rows(cars):
    V = 0.6 ** abs(np.arange(50)[:, None] - np.arange(50))
    X, y = np.column_stack([np.ones(50), cars.speed]), cars.dist
    expected = np.linalg.solve(X.T @ np.linalg.solve(V, X), X.T @ np.linalg.solve(V, y))
    fit = rk.gls("dist ~ speed", cars, V)
    assert np.allclose(fit.coef, expected) and np.allclose(fit.residuals, y - X @ expected)


def test_ar1_honours_dates_units_and_dropped_rows():
    data = rk.load("divusa").drop([10, 11, 40])
    expected = rk.ar1("divorce ~ femlab", data, time="year")
    months = pd.to_datetime(
        {"year": 2000 + data.index // 12, "month": data.index % 12 + 1, "day": 1}
    )
    for fit in [
        rk.ar1("divorce ~ femlab", data.reindex(range(77))),
        rk.ar1("divorce ~ femlab", data.assign(when=months.to_numpy()), time="when"),
        rk.ar1("divorce ~ femlab", data, time=data.year * 0.25),
    ]:
        assert np.allclose(fit.table(), expected.table(), rtol=1e-6)


@pytest.mark.parametrize("phi", [-0.6, 0.8])
def test_ar1_on_a_series_too_long_for_a_square_matrix(phi):
    from scipy.signal import lfilter

    x, noise = np.random.default_rng(0).normal(size=(2, 100_000))
    fit = rk.ar1("y ~ x", {"x": x, "y": x + lfilter([1], [1, -phi], noise)})
    assert fit.phi == pytest.approx(phi, abs=0.01)


def test_comparisons_need_the_same_rows_response_and_span(cars):
    line = rk.lm("dist ~ speed", cars)
    assert rk.anova(line, rk.lm("dist ~ poly(speed, 2)", cars))["df"].iloc[1] == 1
    for other, message in [
        (rk.lm("dist ~ poly(speed, 2)", cars.iloc[1:]), "different rows"),
        (rk.lm("log(dist) ~ speed", cars), "different responses"),
    ]:
        for table in (rk.anova, rk.compare):
            with pytest.raises(rk.RegkitError, match=message):
                table(line, other)
    with pytest.raises(rk.RegkitError, match="not nested"):
        rk.anova(line, rk.lm("dist ~ speed + I(speed^2)", cars.assign(speed=np.log(cars.speed))))
    with pytest.raises(rk.RegkitError, match="same weights"):
        rk.anova(line, rk.lm("dist ~ poly(speed, 2)", cars, weights="speed"))
    with pytest.raises(rk.RegkitError, match="REML"):
        rk.compare(rk.ar1("dist ~ 1", cars), rk.ar1("dist ~ speed", cars))


@pytest.mark.parametrize(
    ("change", "formula"),
    [
        (". ~ . + I(speed^2)", "dist ~ speed + I(speed^2)"),
        ("log(.) ~ .", "log(dist) ~ speed"),
        ("~ . - speed", "dist ~ 1"),
    ],
)
def test_update_keeps_the_weights(cars, change, formula):
    updated = rk.update(rk.lm("dist ~ speed", cars, weights="1/speed"), change)
    assert repr(updated) == repr(rk.lm(formula, cars, weights="1/speed"))


def test_new_dates_may_be_typed_as_text(cars):
    fit = rk.lm("dist ~ when", cars.assign(when=pd.date_range("2024-01-01", periods=50)))
    assert np.allclose(fit.predict({"when": ["2024-01-03"]}), fit.fitted.iloc[2])
    with pytest.raises(rk.RegkitError, match="2024-12-31"):
        fit.predict({"when": ["3/1/2024"]})
