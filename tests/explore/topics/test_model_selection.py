"""The selection explorer's shortcuts, against plain refits of the same simulated rows."""

import numpy as np
import pandas as pd
import pytest
from course import drive

import regkit as rk

SCORES = {
    "adj_r2": lambda fit: -fit.adj_r2,
    "aic": lambda fit: fit.aic,
    "bic": lambda fit: fit.bic,
    "press": lambda fit: fit.press,
    "cv": lambda fit: rk.cross_validate(fit, "delete-d").mse,
}
REAL = {"x1", "x2", "x3"}


@pytest.fixture(scope="module")
def explorer():
    return rk.explore.selection()


def simulate(n, rng):
    rows = pd.DataFrame(rng.uniform(size=(n, 50)), columns=[f"x{j}" for j in range(1, 51)])
    return rows.assign(y=50 + 5 * rows.x1 + 10 * rows.x2 + 30 * rows.x3 + rng.normal(size=n))


def backward_path(rows, columns):
    fits = [rk.lm("y ~ " + " + ".join(rows.columns[:columns]), rows)]
    while fits[-1].terms:
        weakest = fits[-1].table()["t"].iloc[1:].abs().idxmin()
        fits.append(rk.update(fits[-1], f". ~ . - {weakest}"))
    return fits[::-1]


@pytest.mark.parametrize("criterion", SCORES)
@pytest.mark.parametrize(("n", "noise", "sample"), [(60, 12, 4), (200, 20, 9)])
def test_the_sentence_and_curves_match_refits(explorer, criterion, n, noise, sample):
    rng = np.random.default_rng(sample)
    rows, new = simulate(n, rng), simulate(10_000, rng)
    fits = backward_path(rows, 3 + noise)
    scores = [SCORES[criterion](fit) for fit in fits]
    best = fits[np.argmin(scores)]
    errors = [rk.prediction_error(fit, new).mse for fit in fits]
    error, ideal = min(zip(scores, errors, strict=True))[1], errors[3]

    sentence = explorer.set(criterion=criterion, noise=noise, rows=n, sample=sample).sentence
    assert set(fits[3].terms) == REAL
    assert f"keeps {len(set(best.terms) - REAL)}, with 3 of the 3 real" in sentence
    assert f"{best.rss / n:.2f} on the {n} training rows and {error:.2f} on new" in sentence
    if set(best.terms) == REAL:
        assert "This is the true model" in sentence
    else:
        assert f"is {ideal:.2f}, so" in sentence and f"{abs(error / ideal - 1):.0%}" in sentence
    left, right = explorer.axes
    sign = -1 if criterion == "adj_r2" else 1
    assert sign * left.lines[0].get_ydata() == pytest.approx(scores)
    assert right.lines[0].get_ydata() == pytest.approx(errors)
    assert right.lines[1].get_ydata() == pytest.approx([fit.rss / n for fit in fits])


@pytest.mark.parametrize("criterion", SCORES)
@pytest.mark.parametrize("noise", [0, 47])
def test_the_choice_is_in_view_with_few_rows(explorer, criterion, noise):
    explorer.set(criterion=criterion, noise=noise, rows=60, sample=2)
    low, high = explorer.axes[0].get_ylim()
    assert low < explorer.axes[0].lines[1].get_ydata()[0] < high
    assert ("higher" in explorer.axes[0].get_title("left")) == (criterion == "adj_r2")
    assert noise or "This is the true model" in explorer.sentence


def test_every_control_works_at_its_ends():
    drive(rk.explore.selection())


def test_an_unknown_control_is_refused(explorer):
    with pytest.raises(rk.RegkitError, match="no control"):
        explorer.set(columns=3)
