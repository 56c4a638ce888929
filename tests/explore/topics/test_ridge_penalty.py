"""The penalty explorer, against rk.ridge and against really leaving each row out."""

import numpy as np
import pandas as pd
import pytest
from course import drive

import regkit as rk
from regkit.display import number


def left_out_error(fit, penalty):
    X = np.asarray(fit.X)[:, 1:]
    Z = np.column_stack([np.ones(fit.n), (X - X.mean(axis=0)) / X.std(axis=0)])
    y = fit.y.to_numpy()
    charge = penalty * np.diag([0] + [1] * X.shape[1])
    errors = []
    for i in range(fit.n):
        rest = np.delete(Z, i, axis=0)
        coef = np.linalg.solve(rest.T @ rest + charge, rest.T @ np.delete(y, i))
        errors.append(y[i] - Z[i] @ coef)
    return np.sqrt(np.mean(np.square(errors)))


@pytest.mark.parametrize("penalty", [0.1, 30])
def test_its_numbers_are_ridges_with_factors_and_gaps(penalty):
    jobs = rk.load("prestige")
    formula = "prestige ~ education + log(income) + type"
    fit = rk.lm(formula, jobs)
    shrunk = rk.ridge(formula, jobs, penalty)
    sentence = rk.explore.penalty(fit).set(penalty=penalty, column="education").sentence
    slope = shrunk.coef["education"] * jobs.dropna()["education"].std(ddof=0)
    assert f"leaves {shrunk.edf:.1f} effective coefficients of 5" in sentence
    assert f"education is {number(slope, 3)} per" in sentence
    assert f"rows is {number(left_out_error(fit, penalty), 3)}, against" in sentence
    assert f"against {number(rk.cross_validate(fit).rmse, 3)} for least squares" in sentence


def test_new_rows_are_predicted_by_the_fit_to_the_old():
    longley = rk.load("longley")
    early = longley.head(10)
    late = longley.tail(6)
    explorer = rk.explore.penalty(rk.lm("Employed ~ .", early), late).set(penalty=0.1)
    error = rk.prediction_error(rk.ridge("Employed ~ .", early, 0.1), late).rmse
    assert f"the new rows is {number(error, 3)}, against 4.53 for" in explorer.sentence
    assert explorer.sentence.endswith("at a penalty of 3.")
    drive(explorer)
    later = rk.explore.penalty(rk.lm("Employed ~ .", longley.head(13)), longley.tail(3))
    assert later.set(penalty=0.1).sentence.endswith("No penalty here beats least squares.")


def test_it_starts_near_least_squares_at_the_largest_vif():
    fit = rk.lm("Employed ~ .", rk.load("longley"))
    explorer = rk.explore.penalty(fit)
    assert explorer.controls["column"].value == rk.vif(fit).idxmax()
    assert "leaves 7.0 effective" in explorer.sentence
    assert "leaves 1.0 effective" in explorer.set(penalty=3000).sentence


def test_least_squares_is_not_quoted_where_it_has_no_answer():
    rng = np.random.default_rng(0)
    wide = pd.DataFrame(rng.normal(size=(12, 41))).add_prefix("x")
    cars = rk.load("cars").assign(twice=lambda d: 2 * d["speed"], first=np.arange(50) == 0)
    for fit, new in [
        (rk.ridge("x0 ~ .", wide), None),
        (rk.ridge("x0 ~ .", wide.head(8)), wide.tail(4)),
        (rk.ridge("dist ~ speed + twice", cars), None),
        (rk.lm("dist ~ speed + first", cars), None),
    ]:
        explorer = rk.explore.penalty(fit, new)
        assert "least squares" not in explorer.sentence and "nan" not in explorer.sentence.lower()
        drive(explorer)


def test_an_offset_is_taken_from_the_response():
    trees = rk.load("trees")
    offset = rk.lm("Volume ~ Girth + offset(Height)", trees)
    taken = rk.lm("I(Volume - Height) ~ Girth", trees)
    assert rk.explore.penalty(offset).sentence == rk.explore.penalty(taken).sentence


def test_refusals():
    cars = rk.load("cars")
    for fit, message in [
        (rk.lm("dist ~ speed", cars, weights="1/speed"), "equal weight"),
        (rk.ar1("dist ~ speed", cars), "independent rows"),
        (rk.rlm("dist ~ speed", cars), "least squares"),
        (rk.glm("dist ~ speed", cars, "poisson"), "least squares"),
        (rk.lm("dist ~ 0 + speed", cars), "intercept"),
        (rk.lm("dist ~ 1", cars), "a term"),
        (cars, "fit"),
    ]:
        with pytest.raises(rk.RegkitError, match=message):
            rk.explore.penalty(fit)
    with pytest.raises(rk.RegkitError, match="need the response"):
        rk.explore.penalty(rk.lm("dist ~ speed", cars), cars[["speed"]])
