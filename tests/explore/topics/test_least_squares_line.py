"""The squares explorer, on data other than the lessons'."""

import re

import numpy as np
import pytest
from course import drive

import regkit as rk

FITS = {
    "falling line": ("loss ~ Fe", "corrosion", None),
    "weights": ("Y ~ X", "supervisor", "1/X^2"),
    "small slope": ("prestige ~ income + education + type", "prestige", None),
    "many rows, some missing": ("log(wages) ~ sex + sqrt(age) + education", "slid", None),
}


def fitted(case):
    formula, name, weights = FITS[case]
    return rk.lm(formula, rk.load(name), weights=weights)


def reported(explorer):
    found = re.search(r"area of (\S+), which is (\S+) times", explorer.sentence)
    return [float(text.replace(",", "")) for text in found.groups()]


@pytest.mark.parametrize("case", FITS)
def test_the_total_is_the_sum_of_the_squared_misses(case):
    fit = fitted(case)
    explorer = rk.explore.squares(fit)
    term = re.search(r"mean of (\S+),", explorer.sentence)[1]
    w = np.ones(fit.n) if fit.weights is None else fit.weights.to_numpy()
    level, slope = explorer.controls["level"].max, explorer.controls["slope"].min
    coef = fit.coef
    coef[term] = slope
    line = fit.X.to_numpy() @ coef.to_numpy()
    misses = fit.y.to_numpy() - (line - np.average(line, weights=w) + level)

    total, ratio = reported(explorer.set(level=level, slope=slope))
    assert total == pytest.approx(w @ misses**2, rel=1e-3)
    assert ratio == pytest.approx(w @ misses**2 / fit.rss, abs=0.006)
    drive(explorer)


@pytest.mark.parametrize("case", FITS)
def test_the_advice_leads_to_the_least_squares_line(case):
    fit = fitted(case)
    explorer = rk.explore.squares(fit)
    term = re.search(r"mean of (\S+),", explorer.sentence)[1]
    level, slope = (
        round(best / explorer.controls[name].step) * explorer.controls[name].step
        for name, best in [
            ("level", np.average(fit.y, weights=fit.weights)),
            ("slope", fit.coef[term]),
        ]
    )
    assert ("larger slope" if slope > 0 else "smaller slope") in explorer.sentence
    assert "raise the line" in explorer.set(slope=slope).sentence
    assert "lower the line" in explorer.set(level=explorer.controls["level"].max).sentence
    assert "You have found" in explorer.set(level=level).sentence
    assert reported(explorer)[1] == pytest.approx(1, abs=0.05)


def test_the_squares_are_square_on_screen_and_reach_their_points():
    fit = fitted("falling line")
    ax = rk.explore.squares(fit).axes[0]
    corners = [path.vertices for path in ax.collections[0].get_paths()]
    assert sorted(square[1, 1] for square in corners) == pytest.approx(sorted(fit.y))
    for square in corners:
        width, height = np.ptp(ax.transData.transform(square), axis=0)
        assert width == pytest.approx(height)


def test_it_says_when_only_some_squares_are_drawn():
    explorer = rk.explore.squares(fitted("many rows, some missing"), "education")
    assert "mean of education" in explorer.sentence
    assert "60 of the 4,014 rows" in explorer.sentence


@pytest.mark.parametrize("unit", [1e-9, 1e9])
def test_the_sliders_suit_any_units(unit):
    bars = rk.load("corrosion")
    explorer = rk.explore.squares(rk.lm("loss ~ Fe", bars.assign(loss=bars["loss"] * unit)))
    plain = rk.explore.squares(fitted("falling line"))
    assert reported(explorer)[1] == reported(plain)[1]


@pytest.mark.parametrize(
    ("formula", "x", "message"),
    [
        ("prestige ~ type", None, "no term with a single slope"),
        ("prestige ~ income - 1", None, "intercept"),
        ("prestige ~ income + type", "type", "Use one of 'income'"),
    ],
)
def test_unsuitable_models_are_refused(formula, x, message):
    with pytest.raises(rk.RegkitError, match=message):
        rk.explore.squares(rk.lm(formula, rk.load("duncan")), x)


def test_correlated_errors_and_bare_tables_are_refused():
    divorces = rk.load("divusa")
    with pytest.raises(rk.RegkitError, match="correlated"):
        rk.explore.squares(rk.ar1("divorce ~ year", divorces))
    with pytest.raises(rk.RegkitError, match="fitted linear model"):
        rk.explore.squares(divorces)
