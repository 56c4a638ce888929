"""Lettering says what it should, and stays clear of other lettering."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest

import regkit as rk


def overlap(artists):
    boxes = [artist.get_window_extent() for artist in artists]
    return any(a.overlaps(b) for a, b in combinations(boxes, 2))


@pytest.mark.parametrize(("step", "expected"), [("D", "Apr"), ("MS", "2024"), ("YS", "2040")])
def test_a_sequence_of_dates_is_labelled_with_dates(step, expected):
    data = rk.load("cars").assign(when=pd.date_range("2021-03-01", periods=50, freq=step))
    figure = rk.plot.overview(rk.lm("dist ~ speed", data), "when")
    figure.pixels()
    labels = figure.axes[3].get_xticklabels()
    assert expected in [label.get_text() for label in labels] and not overlap(labels)


def test_neighbouring_points_get_names_that_do_not_collide():
    x = np.arange(30.0)
    data = pd.DataFrame({"x": x, "y": np.sin(x) + 20 * np.isin(x, [14, 15, 16])})
    figure = rk.plot.residuals(rk.lm("y ~ x", data), names=3)
    figure.pixels()
    names = figure.axes[0].texts
    assert {name.get_text() for name in names} == {"row 14", "row 15", "row 16"}
    assert not overlap([name.get_bbox_patch() for name in names])


def test_a_name_keeps_off_a_curve_where_there_is_room():
    jobs = rk.load("prestige").set_index("occupation")
    figure, (_, ax) = rk.plot.panels(2)
    rk.plot.added_variable(rk.lm("prestige ~ income + education + women", jobs), "income", ax=ax)
    figure.pixels()
    line = ax.transData.transform_path(ax.lines[-1].get_path())
    boxes = [name.get_bbox_patch().get_window_extent() for name in ax.texts]
    assert len(boxes) == 2 and not any(line.intersects_bbox(b, filled=False) for b in boxes)


def test_a_row_of_panels_on_one_scale_is_titled_once():
    figure, axes = rk.plot.panels(4, sharey=True)
    for ax in axes:
        rk.plot.scatter("dist ~ speed", rk.load("cars"), ax=ax)
        rk.plot.titles(ax, y="feet")
    assert [ax.get_ylabel() for ax in axes] == ["feet", "", "feet", ""]


@pytest.mark.parametrize(
    "name", ["fitted", "residuals", "spread", "partial_residuals", "curvature"]
)
def test_a_predictor_of_dates_is_labelled_with_dates(name):
    data = rk.load("cars").assign(when=pd.date_range("2021-03-01", periods=50, freq="MS"))
    figure = getattr(rk.plot, name)(rk.lm("dist ~ when", data), "when")
    figure.pixels()
    assert "2024" in [label.get_text() for label in figure.axes[0].get_xticklabels()]


def test_a_column_called_fitted_keeps_a_panel_of_its_own():
    data = rk.load("cars").assign(fitted=np.cos(np.arange(50)))
    figure = rk.plot.curvature(rk.lm("dist ~ speed + fitted", data))
    assert [ax.get_xlabel() for ax in figure.axes][1:] == ["fitted", "fitted dist"]


def test_rows_with_two_labels_are_named_by_both():
    data = rk.load("cars").set_axis(pd.MultiIndex.from_product([["a", "b"], range(25)]))
    figure = rk.plot.residuals(rk.lm("dist ~ speed", data), names=1)
    assert figure.axes[0].texts[0].get_text() == "b:23"


def test_a_prediction_band_needs_a_rule_for_the_weights():
    cars = rk.load("cars")
    with pytest.raises(rk.RegkitError, match="Fit with a rule"):
        rk.plot.fitted(rk.lm("dist ~ speed", cars, 1 / cars.speed), interval="prediction")
