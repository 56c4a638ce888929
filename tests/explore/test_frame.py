import numpy as np
import pandas as pd
import pytest

import regkit as rk
from regkit.explore import Explorer, menu, slider, switch


def fragile():
    def draw(ax, size):
        ax.plot([0, 1 / size])
        return f"<b>{size}"

    return Explorer(draw, "A line.", panels=1, size=slider("size", 0, 3, 1))


def test_an_error_shows_as_a_message_and_fails_a_test():
    explorer = fragile()
    explorer.controls["size"].value = 0
    assert "division by zero" in explorer.reading.value
    with pytest.raises(ZeroDivisionError):
        explorer.set(size=0)
    assert explorer.set(size=2).error is None and "&lt;b&gt;2" in explorer.reading.value


@pytest.mark.parametrize(
    ("setting", "remedy"),
    [
        ({"size": 4}, "a whole number from 0 to 3"),
        ({"size": 1.5}, "a whole number from 0 to 3"),
        ({"size": "2"}, "a whole number from 0 to 3"),
        ({"power": float("nan")}, "a number from -1 to 1"),
        ({"kind": "c"}, "one of 'a', 'b'"),
        ({"band": "no"}, "True or False"),
        ({"sizes": 2}, "Did you mean size"),
    ],
)
def test_a_setting_that_a_control_lacks_is_refused(setting, remedy):
    explorer = Explorer(
        lambda ax, **values: str(values),
        "Nothing.",
        size=slider("size", 0, 3, 1),
        power=slider("power", -1.0, 1.0, 0.0, step=0.5),
        kind=menu("kind", [("first", "a"), ("second", "b")]),
        band=switch("band"),
    )
    with pytest.raises(rk.RegkitError, match=remedy):
        explorer.set(**{"kind": "b"} | setting)
    assert explorer.sentence == str({n: c.value for n, c in explorer.controls.items()})


def test_a_picture_does_not_depend_on_the_moves_before_it():
    explorer = fragile()
    first = bytes(explorer.image.value)
    assert bytes(explorer.set(size=3).image.value) != first
    assert bytes(explorer.set(size=1).image.value) == first


def test_weights_explorer_on_other_data():
    explorer = rk.explore.weights(rk.lm("Volume ~ Height + Girth", rk.load("trees")), x="Girth")
    assert "1/Girth^4" in explorer.set(k=4).sentence
    with pytest.raises(rk.RegkitError, match="education > 0"):
        rk.explore.weights(rk.lm("wages ~ education", rk.load("slid")))


def test_dates_stay_dates_from_move_to_move():
    def draw(ax, kind):
        ax.plot(pd.date_range("2020-01-01", periods=3, freq="YS") if kind else [1, 2, 3], [1, 3, 2])
        return kind

    explorer = Explorer(draw, "A line.", panels=1, kind=slider("kind", 0, 1, 0))
    numbers, dates = bytes(explorer.image.value), bytes(explorer.set(kind=1).image.value)
    assert bytes(explorer.set(kind=1).image.value) == dates
    assert "2021" in "".join(label.get_text() for label in explorer.axes[0].get_xticklabels())
    assert bytes(explorer.set(kind=0).image.value) == numbers


def test_the_workbench_leaves_no_trace_of_an_earlier_table():
    bench = rk.explore.workbench("cars")
    first = bytes(bench.image.value)
    for table in ("gala", "divusa", "cars"):
        bench.set(data=table)
    assert bytes(bench.image.value) == first


def test_weights_are_not_blamed_for_a_fan_that_was_there_without_them():
    x = np.linspace(1, 10, 200)
    data = {"x": x, "y": x + np.random.default_rng(0).normal(size=200) / x}
    assert "even without weights" in rk.explore.weights(rk.lm("y ~ x", data)).set(k=1).sentence
