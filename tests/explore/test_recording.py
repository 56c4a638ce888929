from base64 import b64decode
from io import BytesIO
from math import prod

import ipywidgets as widgets
import numpy as np
import pytest
from PIL import Image

import regkit as rk
from regkit.errors import RegkitError
from regkit.explore import Explorer, menu, slider, stops, switch
from regkit.explore.recording.dials import dial_of
from regkit.explore.recording.recorder import Recorder
from regkit.explore.recording.settings import MOST_FRAMES, chosen_settings, listed_settings

FORMAT_1 = {"format": 1, "grids": [{"k": "all", "rows": [20, "1,000"]}, {"shape": ["fan"]}]}


def dials(**controls):
    return {name: dial_of(control) for name, control in controls.items()}


def three_dials():
    rows = stops("rows", [("20", 20), ("100", 100), ("1,000", 1000)], 100)
    return dials(k=slider("k", 0, 1, 0.5, step=0.5), rows=rows, shape=menu("", ["curve", "fan"]))


def texts(dials, settings):
    return [tuple(d.texts[i] for d, i in zip(dials.values(), s, strict=True)) for s in settings]


@pytest.mark.parametrize(
    "control, kind, shown, start",
    [
        (slider("k", -0.1, 0.2, 0.1, step=0.1), "slider", ["-0.1", "0.0", "0.1", "0.2"], 2),
        (slider("off its steps", 0, 2, 0.5), "slider", ["0", "0.5", "1", "2"], 1),
        (slider("no room", 3, 3, 3), "slider", ["3"], 0),
        (slider("tiny", 0, 2e-9, 0, step=1e-9), "slider", ["0", "1e-09", "2e-09"], 0),
        (widgets.FloatLogSlider(10, min=0, max=2, step=1), "slider", ["1", "10", "100"], 1),
        (menu("m", [("a", np.log), ("b", np.sqrt)]), "menu", ["a", "b"], 0),
        (widgets.RadioButtons(options=["x", "y"], value="y"), "menu", ["x", "y"], 1),
        (switch("s", True), "switch", ["off", "on"], 1),
        (widgets.Text("words"), "other", ["words"], 0),
        (widgets.IntRangeSlider(value=(1, 2)), "other", ["(1, 2)"], 0),
    ],
)
def test_any_control_is_a_row_of_stops(control, kind, shown, start):
    dial = dial_of(control)
    assert (dial.kind, dial.texts, dial.start) == (kind, shown, start)
    for stop in range(len(shown)):
        dial.turn_to(stop)
        assert dial.position == stop


def test_a_slider_of_a_billion_steps_is_read_coarsely():
    assert dial_of(slider("n", 0, 10**9, 7)).values[:3] == [0, 7, 10**6]


def test_few_settings_are_all_kept():
    settings = chosen_settings(three_dials(), "")
    assert settings[0] == (1, 1, 0) and len(settings) == len(set(settings)) == 18


def test_many_settings_make_a_full_grid_with_the_ends_and_what_the_text_names():
    many = dials(
        a=slider("a", -100, 100, 0),
        b=slider("b", 0, 5000, 10),
        c=slider("c", 0, 1, 0.5, step=0.01),
        who=menu("who", [f"row{i}" for i in range(60)]),
    )
    settings = chosen_settings(many, "1. Set a to −37, b to 1,230 and c to 0.83.\n2. Drop `row47`.")
    a, b, c, who = map(set, zip(*texts(many, settings), strict=True))
    assert a >= {"-100", "-37", "0", "100"} and "1230" in b and "0.83" in c and "row47" in who
    assert not {"1", "2"} & a, "the numbers of a list name no setting"
    assert MOST_FRAMES / 2 < len(set(settings)) == prod(map(len, (a, b, c, who))) <= MOST_FRAMES


def test_listed_settings_in_format_1():
    assert texts(three_dials(), listed_settings(three_dials(), FORMAT_1)) == [
        ("0.5", "100", "curve"),
        *[(k, rows, "curve") for rows in ("20", "1,000") for k in ("0.0", "0.5", "1.0")],
        ("0.5", "100", "fan"),
    ]


@pytest.mark.parametrize(
    "listed, said",
    [
        ({"format": 2}, "newer regkit"),
        ([{"k": "all"}], "like this"),
        ({"format": 1, "grids": [{"row": [20]}]}, "no control row"),
        ({"format": 1, "grids": [{"rows": [21]}]}, "no stop at 21"),
        ({"format": 1, "grids": [{"fine": "all"}]}, "over 500 frames"),
    ],
)
def test_a_wrong_list_is_refused(listed, said):
    with pytest.raises(RegkitError, match=said):
        listed_settings(three_dials() | dials(fine=slider("fine", 0, 900, 0)), listed)


def test_a_frame_is_what_the_explorer_draws():
    explorer = rk.explore.weights(rk.lm("Y ~ X", rk.load("supervisor")))
    recorder = Recorder(explorer, listed={"format": 1, "grids": [{"k": [2.3]}]})
    _, frame = recorder.frames()
    assert frame["sentence"] == explorer.set(k=0).set(k=2.3).sentence
    ours = Image.open(BytesIO(b64decode(frame["picture"]))).convert("RGB")
    theirs = Image.open(BytesIO(explorer.image.value))
    assert np.abs(np.asarray(ours, int) - np.asarray(theirs)).max() < 32  # a palette's rounding
    assert ours.getpixel((0, 0)) == (255, 255, 255)
    (cut,) = recorder._cuts()
    assert explorer.axes[0].bbox.x1 < cut < explorer.axes[1].bbox.x0


@pytest.mark.parametrize("crossing, cuts", [(1, 1), (10, 0)])
def test_panels_are_cut_apart_unless_many_frames_cross_the_gap(crossing, cuts):
    def draw(axes, k):
        axes[0].plot([0, 1.5 if k > 30 - crossing else 1], [0, 1], clip_on=False)
        axes[0].set_xlim(0, 1)
        return str(k)

    recorder = Recorder(Explorer(draw, "A line.", 2, k=slider("k", 1, 30, 1)))
    assert len(list(recorder.frames())) == 30 and len(recorder._cuts()) == cuts


def test_a_setting_that_fails_has_the_message_and_no_picture():
    explorer = Explorer(lambda ax, k: f"{1 / k}", "One over k.", 1, k=slider("k", 0, 1, 1))
    good, bad = Recorder(explorer).frames()
    assert good["sentence"] == "1.0" and good["picture"]
    assert "could not be drawn" in bad["sentence"] and bad["picture"] is None


def test_a_lineup_clears_the_pick_on_a_page_too():
    explorer = rk.explore.lineup(rk.lm("dist ~ speed", rk.load("cars")))
    recorder = Recorder(explorer, listed={"format": 1, "grids": [{"deal": [2], "pick": [3]}]})
    assert recorder._resets() == [(0, 2), (1, 2)]
    assert "anel 3" in list(recorder.frames())[1]["sentence"]
