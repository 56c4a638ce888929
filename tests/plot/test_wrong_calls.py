"""A plot that is called wrongly names the true cause, and leaves no figure behind."""

import matplotlib.pyplot as plt
import pandas as pd
import pytest
import statsmodels.formula.api as smf

import regkit as rk
from regkit import plot

CARS = rk.load("cars")
FIT = rk.lm("dist ~ speed", CARS)
NAMING = [
    plot.residuals,
    plot.qq,
    plot.fitted,
    plot.influence,
    plot.added_variable,
    plot.overview,
]


@pytest.mark.parametrize("names", ["3", 2.5, ["a", "b"], CARS["speed"]], ids=type)
@pytest.mark.parametrize("draw", NAMING)
def test_names_is_a_count(draw, names):
    with pytest.raises(rk.RegkitError, match="how many points to name"):
        draw(FIT, names=names)
    assert not plt.get_fignums()


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: plot.fitted(FIT, limits=30), "two ends"),
        (lambda: plot.fitted(FIT, limits=["a", "b"]), "limits must be numbers"),
        (lambda: plot.fitted(FIT, interval=CARS), "interval cannot be"),
        (lambda: plot.fitted(smf.ols("dist ~ speed", CARS).fit()), "from_statsmodels"),
        (lambda: plot.fitted(rk.gam("dist ~ s(speed)", CARS)), "rk.plot.smooths"),
        (lambda: plot.qq(FIT, simulations=CARS["speed"]), "whole number"),
        (lambda: plot.curvature(FIT, CARS["speed"]), "term cannot be"),
        (lambda: plot.partial_residuals(FIT, ["speed"]), "term cannot be"),
        (lambda: plot.log_shift(rk.boxcox(FIT)), "with rk.plot.boxcox"),
        (lambda: plot.boxcox(rk.log_shift(FIT)), "with rk.plot.log_shift"),
        (lambda: plot.overview(FIT, axes=4), "four panels"),
        (lambda: plot.lineup_answer(FIT), "whole number"),
        (lambda: plot.panels("2"), "count is '2'"),
        (lambda: plot.panels(0), "count is 0"),
        (lambda: plot.panels(2, columns=-1), "columns is -1"),
        (lambda: plot.panels(height="3"), "in inches"),
        (lambda: plot.titles("speed", "dist"), "one panel"),
        (lambda: plot.legend("upper left"), "one panel"),
        (lambda: plot.points(CARS, "speed", "dist"), "one panel"),
    ],
)
def test_a_wrong_argument_is_named(call, cause):
    with pytest.raises(rk.RegkitError, match=cause):
        call()
    assert not plt.get_fignums()


def test_wrong_marks_on_a_panel_are_named():
    _, ax = plot.panels()
    with pytest.raises(rk.RegkitError, match="x must be numbers"):
        plot.points(ax, "speed", "dist")
    with pytest.raises(rk.RegkitError, match="one y for each x"):
        plot.points(ax, [1, 2, 3], [1, 2])
    plot.points(ax, 1, 2, label="one point")
    with pytest.raises(rk.RegkitError, match="upper left"):
        plot.legend(ax, "top")
    plot.titles(ax, title=2024)
    assert ax.get_title("left") == "2024"


def test_the_overview_takes_a_grid_of_axes():
    _, grid = plt.subplots(2, 2)
    plot.overview(FIT, axes=grid)
    assert grid[1, 0].get_title("left") == "Is the shape normal?"


def test_a_sequence_takes_the_name_of_a_date_index_as_the_tests_do():
    dated = CARS.set_axis(pd.date_range("2020-01-01", periods=50, name="when"))
    fit = rk.lm("dist ~ speed", dated.sample(frac=1, random_state=0))
    drawn = plot.sequence(fit, "when").axes[0].lines[-1].get_ydata()
    assert drawn == pytest.approx(FIT.residuals.to_numpy())
