import inspect
import re

import numpy as np
import pandas as pd
import pytest

import regkit as rk
from regkit.explore import Explorer, menu, slider, stops, switch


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
        ({"kind": np.array([1, 2])}, "one of 'a', 'b'"),
        ({"band": pd.Series([True, False])}, "True or False"),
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


def nothing(axes, **values):
    return ""


def girth_and_height():
    return rk.lm("Volume ~ Girth + Height", rk.load("trees"))


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: slider(0, 10, 5, 1), "starts with its label"),
        (lambda: slider("k", "0", 10, 5), "low is '0'"),
        (lambda: slider("k", 0, np.inf, 5), "high is inf"),
        (lambda: slider("k", 10, 0, 5), "low end first"),
        (lambda: stops("k", [], 1), "no stops"),
        (lambda: stops("k", [1, 2], 3), "one of 1, 2"),
        (lambda: menu("k", 3), "Give a list"),
        (lambda: menu("k", [("one", 1)], "one"), "one of 1"),
        (lambda: switch("k", "yes"), "True or False"),
        (lambda: Explorer("A sentence.", "Nothing."), "must be a function"),
        (lambda: Explorer(nothing, "Nothing.", k=(0, 10)), "k is not a control"),
        (lambda: Explorer(nothing, "Nothing.", panels=0), "panels is 0"),
        (lambda: Explorer(nothing, "Nothing.", height="3"), "number of inches"),
        (lambda: Explorer(nothing, "Nothing.", height=0.5), "no room"),
        (lambda: rk.explore.boxcox([girth_and_height()]), "one by one"),
        (lambda: rk.explore.prediction([girth_and_height()]), "one by one"),
        (lambda: rk.explore.prediction(girth_and_height(), "Girth"), "x='Girth'"),
        (lambda: rk.explore.spurious_trend(seed="a"), "seed is 'a'"),
        (lambda: rk.explore.noise_columns(girth_and_height(), seed=-1), "seed is -1"),
        (
            lambda: rk.explore.interaction(girth_and_height(), by=pd.Series([1, 2])),
            "by cannot be",
        ),
    ],
)
def test_a_mistaken_argument_is_named(make, cause):
    with pytest.raises(rk.RegkitError, match=cause):
        make()


def test_with_no_seed_the_noise_is_new_but_holds_still():
    first, second = (rk.explore.noise_columns(girth_and_height(), seed=None) for _ in range(2))
    sentence = first.set(columns=20).sentence
    assert sentence != second.set(columns=20).sentence
    assert first.set(sample=2).set(sample=1).sentence == sentence


TOPICS = [n for n in rk.explore.__all__ if ".topics." in getattr(rk.explore, n).__module__]


@pytest.mark.parametrize("name", [*TOPICS, "workbench"])
def test_the_help_names_every_control(name):
    make = getattr(rk.explore, name)
    rng = np.random.default_rng(0)
    data = pd.DataFrame(rng.integers(1, 6, (120, 2)), columns=["age", "education"])
    fit = rk.lm("y ~ age + education", data.assign(y=data["age"] + rng.uniform(1, 5, 120)))
    if name == "robust_lines":
        fit = rk.update(fit, ". ~ age")
    if name == "line_or_glm":
        fit = rk.glm("education ~ age", data, "poisson")
    takes = inspect.signature(make).parameters
    fits = [fit, fit] if "fits" in takes else [fit] if "fit" in takes else []
    section = inspect.getdoc(make).split("Controls\n--------\n")[1].split("\n\n")[0]
    headings = " ".join(line for line in section.splitlines() if not line.startswith(" "))
    offered = set(make(*fits).controls)
    if name == "coverage":
        offered |= set(make().controls)
    assert set(re.findall(r"\w+", headings)) == offered


@pytest.mark.parametrize(
    "draw, sentence",
    [(lambda ax, k: None, ""), (lambda ax, k: ax.plot([0, k]), ""), (lambda ax, k: k / 2, "0.5")],
)
def test_a_draw_that_returns_no_sentence_still_shows(draw, sentence):
    explorer = rk.explore.Explorer(draw, "A line.", 1, k=rk.explore.slider("k", 0, 2, 1))
    assert "image/png" in explorer._repr_mimebundle_()[0] and explorer.sentence == sentence
