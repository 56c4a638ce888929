"""Pyplot's commands act on a plot, and figures are not left open by accident."""

import inspect
import os
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import matplotlib.pyplot as plt
import numpy as np
import pytest
from classroom import CELLS, release

import regkit as rk
from regkit.plot.figures import MOST_LEFT_OPEN

FIT = rk.lm("dist ~ speed", rk.load("cars"))
PLOTS = [
    function
    for function in map(vars(rk.plot).get, rk.plot.__all__)
    if inspect.isfunction(function) and function.__annotations__["return"] is rk.plot.Picture
]
# Stands in for a window: it prints the title of each figure that it is asked to show.
BACKEND = """
from matplotlib.backend_bases import FigureManagerBase
from matplotlib.backends.backend_agg import FigureCanvasAgg

class Manager(FigureManagerBase):
    def show(self):
        print("window", self.canvas.figure.axes[0].get_title())

class FigureCanvas(FigureCanvasAgg):
    manager_class = Manager
"""
SCRIPT = """
import matplotlib.pyplot as plt
import regkit as rk
fit = rk.lm("dist ~ speed", rk.load("cars"))
rk.exercises("08").progress()
rk.explore.weights(fit)
rk.diagnose(fit).page()
for i in range(22):
    rk.plot.residuals(fit)
    plt.title(i)
plt.savefig("last.png")
plt.show()
"""


def script(folder, source, backend):
    (folder / "windows.py").write_text(BACKEND)
    (folder / "script.py").write_text(source)
    screenless = {name: value for name, value in os.environ.items() if "DISPLAY" not in name}
    done = subprocess.run(
        [sys.executable, "script.py"],
        cwd=folder,
        env=screenless | {"MPLBACKEND": backend},
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.splitlines()


def test_a_script_shows_each_plot_once_and_nothing_else(tmp_path):
    assert script(tmp_path, SCRIPT, "module://windows") == [f"window {i}" for i in range(22)]
    assert plt.imread(tmp_path / "last.png").std() > 0.05


def test_a_plot_is_saved_even_if_the_backend_cannot_start(tmp_path):
    source = (
        "import regkit as rk\nrk.plot.scatter('dist ~ speed', rk.load('cars')).savefig('a.png')"
    )
    script(tmp_path, source, "module://no_such_toolkit")
    assert plt.imread(tmp_path / "a.png").std() > 0.05


def test_pyplots_commands_act_on_the_plot_and_its_settings_stay(tmp_path):
    settings = dict(plt.rcParams)
    picture = rk.plot.qq(FIT)
    plt.title("Mine")
    line = plt.axhline(1)
    plt.savefig(tmp_path / "qq.png")
    assert plt.gcf() is picture and picture.axes == [plt.gca()] and line.axes is plt.gca()
    assert plt.imread(tmp_path / "qq.png").shape[:2] == (429, 780)
    assert dict(plt.rcParams) == settings


def test_a_title_stands_clear_of_a_panels_own_heading():
    picture = rk.plot.influence(FIT)
    title = plt.title("A title that is long enough to reach the heading")
    picture.pixels()
    (heading,) = picture.findobj(lambda a: "rings" in getattr(a, "get_text", str)())
    assert heading.get_window_extent().y1 <= title.get_window_extent().y0
    assert title.get_window_extent().y1 <= picture.bbox.y1


@pytest.mark.parametrize("plot", [rk.plot.qq, rk.plot.overview])
def test_an_empty_figure_is_used_at_its_own_size(plot):
    figure = plt.figure(figsize=(9, 5))
    assert plot(FIT) is figure and list(figure.get_size_inches()) == [9, 5]
    assert plot(FIT) is not figure


def test_the_package_itself_draws_the_overview():
    assert rk.plot(FIT, names=2).pixels() == rk.plot.overview(FIT, names=2).pixels()


@pytest.mark.parametrize("plot", PLOTS)
def test_a_plot_that_fails_halfway_leaves_no_figure(plot, monkeypatch):
    def refuse(*arguments, **options):
        raise rk.RegkitError("Halfway.")

    cars = rk.load("cars").assign(z=np.arange(50) % 2)
    both = rk.lm("dist ~ speed + z", cars)
    arguments = {
        "scatter": lambda: ("dist ~ speed", cars),
        "groups": lambda: ("dist ~ z", cars),
        "interaction": lambda: (both, "speed", "z"),
        "selection": lambda: [rk.step(both)],
        "smooths": lambda: [rk.gam("dist ~ s(speed)", cars)],
    }.get(plot.__name__, lambda: [FIT])()
    earlier = rk.plot.qq(FIT)
    monkeypatch.setattr("regkit.plot.marks.titles", refuse)
    with pytest.raises(rk.RegkitError, match="Halfway"):
        plot(*arguments)
    assert plt.get_fignums() == [earlier.number]


def test_several_panels_given_as_one_are_refused():
    with pytest.raises(rk.RegkitError, match=r"ax=axes\[0\]"):
        rk.plot.qq(FIT, ax=plt.subplots(2)[1])


def test_saved_plots_do_not_pile_up_and_others_stay_open(tmp_path):
    unsaved = rk.plot.qq(FIT)
    for _ in range(MOST_LEFT_OPEN + 4):
        rk.plot.acf(FIT).savefig(tmp_path / "plot.png", dpi=20)
    assert len(plt.get_fignums()) == MOST_LEFT_OPEN + 2
    assert plt.figure(1) is unsaved


@pytest.mark.parametrize("backend", ["agg", "svg"])
def test_a_picture_can_be_drawn_when_open_closed_or_copied(backend):
    plt.switch_backend(backend)
    picture = rk.plot.acf(FIT)
    assert picture.pixels().size == (780, 429) and plt.gcf().canvas.manager
    plt.close()
    assert picture.pixels().size == pickle.loads(pickle.dumps(picture)).pixels().size == (780, 429)


def test_another_thread_opens_no_window():
    with ThreadPoolExecutor() as pool:
        assert pool.submit(rk.plot.qq, FIT).result().axes
    assert plt.get_fignums() == []


def test_a_draw_function_may_use_pyplot_on_the_explorers_own_panels():
    def draw(axes, k):
        rk.plot.qq(FIT)
        rk.plot.residuals(FIT)
        if k:
            plt.title(f"k is {k}")
        return "Drawn."

    users = rk.plot.acf(FIT)
    explorer = rk.explore.Explorer(draw, "About.", k=rk.explore.slider("k", 0, 3, 1))
    assert [ax.get_xlabel() for ax in explorer.axes] == ["expected t quantile", "fitted dist"]
    assert explorer.set(k=2).axes[1].get_title() == "k is 2"
    assert explorer.set(k=0).axes[1].get_title() == ""
    assert plt.get_fignums() == [users.number] and users.axes[0].get_title() == ""


def test_explorers_in_several_threads_hand_pyplot_back():
    def explorer(_):
        return rk.explore.Explorer(lambda axes: rk.plot.qq(FIT).description, "About.")

    users = plt.figure()
    show = plt.show
    with ThreadPoolExecutor(4) as pool:
        made = list(pool.map(explorer, range(8)))
    assert all(len(one.axes[0].lines) == 2 for one in made)
    assert plt.show is show and plt.gcf() is users


def test_widgets_and_reports_leave_an_empty_figure_alone():
    users = plt.figure()
    rk.explore.workbench().set(transformation="log")._repr_mimebundle_()
    rk.explore.practice(0).name("none").apply("log")._repr_mimebundle_()
    rk.diagnose(FIT).page()
    assert plt.get_fignums() == [users.number] and not users.axes


def test_a_master_that_plots_leaves_no_figure_and_no_blank_file(tmp_path):
    drawing = (
        "import matplotlib.pyplot as plt\nkept = rk.plot.qq(fit)\nfigure, ax = plt.subplots()\n"
        "for i in range(2):\n rk.plot(fit)\n plt.savefig('mine.png')"
    )
    assert release(tmp_path, "id\n1\n2\n", cells=[*CELLS, ("", drawing)]) == 0
    assert plt.get_fignums() == [] and not (tmp_path / "mine.png").exists()
