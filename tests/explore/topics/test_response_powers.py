"""The power explorers report what a direct refit gives."""

import numpy as np
import pandas as pd
import pytest
from course import drive, read

import regkit as rk
from regkit.display import number, p_equals

FITS = {
    "one predictor": lambda: rk.lm("dist ~ speed", rk.load("cars")),
    "weights": lambda: rk.lm("Y ~ X + I(X^2)", rk.load("supervisor"), weights="1/X"),
    "factor and gaps": lambda: rk.lm("income ~ education + type", rk.load("prestige")),
    "factor alone": lambda: rk.lm("income ~ type", rk.load("prestige")),
    "correlated": lambda: rk.ar1("divorce ~ year", rk.load("divusa")),
}


@pytest.mark.parametrize("explorer", ["power", "boxcox"])
@pytest.mark.parametrize("kind", FITS)
def test_any_suitable_fit_can_be_explored(explorer, kind):
    drive(getattr(rk.explore, explorer)(FITS[kind]()))


@pytest.mark.parametrize(("power", "verdict"), [(0, "higher"), (0.5, "no clear"), (1, "lower")])
def test_the_sentence_gives_the_scaled_rss_and_the_spread(power, verdict):
    cars = rk.load("cars")
    direct = rk.lm("z ~ speed", cars.assign(z=rk.scaled_power(cars["dist"], power)))
    explorer = rk.explore.power(FITS["one predictor"]()).set(power=power)
    assert f"scaled RSS is {number(direct.rss)}," in explorer.sentence
    assert verdict in explorer.sentence
    assert explorer.axes[2].lines[-1].get_xydata()[0] == pytest.approx([power, direct.rss])
    slow, fast = np.split(direct.rstudent.to_numpy(), 2)
    assert f"{np.sqrt(fast @ fast / (slow @ slow)):.2f} times" in explorer.sentence


@pytest.mark.parametrize(("power", "response"), [(0, "log(Y)"), (0.5, "sqrt(Y)"), (1, "Y")])
def test_the_curve_is_the_refit_carried_back(power, response):
    plants = rk.load("supervisor")
    explorer = rk.explore.power(rk.lm("Y ~ X", plants, weights="1/X")).set(power=power)
    x, curve = explorer.axes[0].lines[-1].get_data()
    direct = rk.lm(f"{response} ~ X", plants, weights="1/X")
    assert curve == pytest.approx(direct.predict({"X": x}, original_scale=True)["fit"].to_numpy())


def test_moving_the_outlier_is_the_same_as_editing_the_table():
    trees = rk.load("trees")
    fit = rk.lm("Volume ~ Girth + Height", trees)
    explorer = rk.explore.boxcox(FITS["weights"](), fit).set(data=1, outlier=3, power=0.0)
    edited = rk.boxcox(rk.lm(fit.formula, trees.replace({"Volume": {77.0: 231.0}})))
    low, high = edited.interval
    assert "row 30 moved to 231" in explorer.sentence
    assert f"{edited.estimate:.2f} (95% interval {low:.2f} to {high:.2f})" in explorer.sentence
    assert p_equals(edited.test(0).p) in explorer.sentence
    assert fit.y.max() == 77
    assert "no clear evidence" in explorer.set(outlier=1, power=0.3).sentence


def test_a_search_that_ends_at_its_edge_says_so():
    fit = rk.lm("Height ~ Girth", rk.load("trees"))
    assert "end of the slider" in rk.explore.power(fit).sentence
    assert "runs past the search" in rk.explore.boxcox(fit).sentence


@pytest.mark.parametrize("explorer", ["power", "boxcox"])
def test_thousands_of_rows_with_awkward_names(explorer):
    rng = np.random.default_rng(0)
    x = rng.uniform(1, 3, 5000)
    table = pd.DataFrame({"$ in_$": x, "$ out^$": np.exp(x + rng.normal(0, 0.3, 5000))})
    shown = getattr(rk.explore, explorer)(rk.lm("`$ out^$` ~ `$ in_$`", table))
    assert "no clear evidence" in shown.set(power=0.0).sentence


@pytest.mark.parametrize("explorer", ["power", "boxcox"])
@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("I(dist - 2) ~ speed", "positive response"),
        ("dist ~ 0 + speed", "intercept"),
        ("dist ~ 1", "needs a predictor"),
    ],
)
def test_unsuitable_fits_are_refused(explorer, formula, message):
    with pytest.raises(rk.RegkitError, match=message):
        getattr(rk.explore, explorer)(rk.lm(formula, rk.load("cars")))


def test_a_fit_is_required():
    with pytest.raises(rk.RegkitError, match="one or more fits"):
        rk.explore.boxcox()
    with pytest.raises(rk.RegkitError, match="fitted linear model"):
        rk.explore.power(rk.load("cars"))


PUBLISHED = {
    "05": "-0.8313037 0.00368284 0.5822259 0.000952859 96.63407 104.2708 0.298 0.784 "
    "0.552 0.301 0.787",
    "06": "0.955 0.583 1.368 0.315 0.115 0.507 0.084 0.031 0.137 12.33",
}


@pytest.mark.parametrize("lesson", PUBLISHED)
def test_the_lessons_on_powers_show_the_published_figures(lesson):
    outputs = [output for cell in read(lesson).cells for output in cell.get("outputs", [])]
    shown = " ".join(output.get("text") or output.data.get("text/plain", "") for output in outputs)
    assert not [figure for figure in PUBLISHED[lesson].split() if figure not in shown]
