"""What a cell shows, in what order and how often. One real kernel runs them all."""

import json
from base64 import b64decode
from io import BytesIO

import nbformat
import pytest
import zmq
from classroom import CELLS, release
from nbclient.output_widget import OutputWidget
from PIL import Image

from regkit.teaching.labs.files import read_key
from regkit.teaching.labs.grade import grade
from regkit.teaching.notebooks import WIDGET, client_for

FIRST_CELL = """
import regkit as rk
fit = rk.lm("dist ~ speed", rk.load("cars"))
check = rk.exercises("08")
check.progress()
rk.plot.qq(fit)
rk.plot.residuals(fit)
"""
QQ = "A plot of studentised residual against expected t quantile."
RESIDUALS = "A plot of studentised residual against fitted dist."


def summary(output):
    """One word for an output, or its text."""
    data = output.get("data", {})
    if output.output_type == "error":
        return output.ename
    if WIDGET in data:
        return "widget"
    if "image/png" in data:
        alt = output.metadata.get("image/png", {}).get("alt", "no alt text")
        return {QQ: "qq", RESIDUALS: "residuals"}.get(alt, "picture" if "A plot" in alt else alt)
    if "regkit-caption" in data.get("text/html", ""):
        return "caption"
    if "regkit-report" in data.get("text/html", ""):
        return "findings"
    if "<b>" in data.get("text/html", ""):
        return data["text/html"].split("<b>")[1].split("</b>")[0]
    return (output.get("text") or data["text/plain"]).strip()


class WakefulOutput(OutputWidget):
    def send(self, *arguments, **options):
        super().send(*arguments, **options)
        # Sending can swallow the signal that the kernel's reply has come. Asking renews it.
        self.kernel_client.shell_channel.socket.get(zmq.EVENTS)


class Kernel:
    def __init__(self, client):
        self.client = client
        self.first = self.shows(FIRST_CELL)
        self.run("import matplotlib.pyplot as plt")

    def run(self, source):
        cell = nbformat.v4.new_code_cell(source)
        self.client.nb.cells.append(cell)
        return self.client.execute_cell(cell, len(self.client.nb.cells) - 1).outputs

    def shows(self, source):
        return [summary(output) for output in self.run(source)]


@pytest.fixture(scope="module")
def kernel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("kernel")
    client = client_for(nbformat.v4.new_notebook(), folder, allow_errors=True, timeout=60)
    client.coalesce_streams = False  # printed text stays where it came
    client.store_widget_state = True  # these two give an Output widget its outputs
    client.widget_registry = {"@jupyter-widgets/output": {"OutputModel": WakefulOutput}}
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("MPLBACKEND", raising=False)
        with client.setup_kernel():
            yield Kernel(client)


def test_the_cell_that_imports_regkit_shows_everything(kernel):
    assert kernel.first == ["So far:", "qq", "residuals"]


PLOTS = [
    ("rk.plot.qq(fit)", ["qq"]),
    ("rk.plot.qq(fit);", ["qq"]),
    ("picture = rk.plot.qq(fit)", ["qq"]),
    ("picture = rk.plot.qq(fit)\npicture", ["qq"]),
    ("rk.plot.qq(fit)\nplt.show()", ["qq"]),
    ("picture = rk.plot.qq(fit)\nplt.show()\npicture", ["qq"]),
    ("rk.plot.qq(fit).show()\nprint('after')", ["qq", "after"]),
    ("rk.plot.qq(fit)\nplt.close()", []),
    ("picture = rk.plot.qq(fit)\nplt.close()\npicture", ["qq"]),
    ("rk.plot.qq(fit)\nplt.tight_layout()", ["qq"]),
    ("rk.plot.qq(fit).describe('Words.')", ["Words.", "caption"]),
    ("rk.plot.qq(fit).describe('Words.')\nx = 1", ["Words.", "caption"]),
    ("rk.plot.qq(fit)\nplt.xlabel('fitted dist');", ["residuals"]),
    ("rk.plot(fit)", ["picture"]),
    ("display(rk.plot.qq(fit))\nprint('after')", ["qq", "after"]),
    ("display(rk.plot.qq(fit))\nplt.savefig('qq.png')\nplt.show()", ["qq"]),
    ("display(rk.plot.qq(fit))\nplt.xlabel('fitted dist');", ["qq", "residuals"]),
    ("a = rk.plot.qq(fit)\ndisplay(a)\ndisplay(a)", ["qq", "qq"]),
    ("a = rk.plot.qq(fit)\nb = rk.plot.residuals(fit)\ndisplay(b, a)", ["residuals", "qq"]),
    ("plt.plot([1, 2])\nrk.plot.qq(fit)", ["no alt text", "qq"]),
    ("for i in 'ab':\n print(i)\n rk.plot.qq(fit)\n plt.show()", ["a", "qq", "b", "qq"]),
    ("for i in range(22):\n rk.plot.qq(fit, simulations=0)", ["qq"] * 22),
    ("figure, ax = plt.subplots()\nrk.plot.qq(fit, ax=ax)", ["qq"]),
    ("figure, ax = plt.subplots()\nrk.plot.qq(fit, ax=ax).describe('Mine')", ["Mine", "caption"]),
    ("figure, ax = plt.subplots()\nrk.plot.qq(fit)", ["qq"]),
    ("plt.subplot(121)\nrk.plot.qq(fit)\nplt.subplot(122)\nrk.plot.spread(fit)", ["picture"]),
    ("plt.figure(figsize=(4, 3))\nrk.plot.qq(fit)", ["qq"]),
    ("plt.figure(figsize=(4, 3))\nrk.plot.residuals(fit, 'sped')", ["RegkitError"]),
    ("rk.plot.qq(fit)\n1 / 0", ["ZeroDivisionError", "qq"]),
    ("rk.plot.qq(fit)\nrk.plot.residuals(fit, 'sped')", ["RegkitError", "qq"]),
    ("%matplotlib inline\nrk.plot.qq(fit)\nrk.plot.residuals(fit)", ["qq", "residuals"]),
    ("with plt.style.context('ggplot'):\n rk.plot.qq(fit)", ["qq"]),
    ("rk.diagnose(fit)", ["picture", "findings"]),
    ("rk.diagnose(fit).plot()\nx = 1", ["picture"]),
    ("page = rk.diagnose(fit).page()", []),
]
CHECKS = [
    ("check('averages', [4, 9])", ["✓ Right."]),
    ("check('averages', [4, 9])\nprint('after')", ["✓ Right.", "after"]),
    ("for a in ([1, 2], [4, 9]):\n check('averages', a)", ["✗ Not quite.", "✓ Right."]),
    ("check.hint('averages')\ncheck.progress()\ncheck.progress()", ["Hint.", *["So far:"] * 2]),
    ("check.hint('averages') if fit else check.progress()\nx = 1", ["Hint."]),
    ("def ask():\n return check.progress()\nask()\nask()", ["So far:"] * 2),
    ("result = check('averages', [4, 9])", []),
    ("result = check('averages', [4, 9])\nresult", ["✓ Right."]),
    ("display(check('averages', [4, 9]))", ["✓ Right."]),
    ("print(str(check('averages', [4, 9]))[:8])", ["✓ Right."]),
    ("check('averages', [4, 9]).status", ["'right'"]),
]
OWN = "rk.explore.Explorer(draw, 'About.', k=rk.explore.slider('k', 0, 3, 1))"
WIDGETS = [
    ("rk.explore.weights(fit)", ["widget"]),
    ("rk.explore.weights(fit)\nprint('after')", ["widget", "after"]),
    ("for i in range(2):\n rk.explore.weights(fit)", ["widget"] * 2),
    ("rk.explore.weights(fit).set(k=2)", ["widget"]),
    ("rk.explore.weights(fit).set(k=1).set(k=2)\nx = 1", ["widget"]),
    ("words = rk.explore.weights(fit).set(k=2).sentence", []),
    ("ex = rk.explore.weights(fit)\nex.set(k=2)\nex", ["widget"]),
    ("rk.explore.workbench()\nrk.explore.workbench()", ["widget"] * 2),
    ("rk.explore.workbench().set(transformation='log')\nx = 1", ["widget"]),
    ("rk.explore.practice(1)\nrk.explore.practice(1).name('none')\nx = 1", ["widget"] * 2),
    ("game = rk.explore.practice(1)\ngame.deal()\ngame", ["widget"]),
    (
        "def draw(axes, k):\n rk.plot(fit)\n plt.figure()\n plt.plot([k])\n plt.show()\n"
        f" return 'Drawn.'\nrk.plot.qq(fit)\n{OWN}.set(k=2)\nx = 1",
        ["widget", "qq"],
    ),
    (
        "class Mine(rk.explore.Explorer):\n def __init__(self):\n"
        "  super().__init__(lambda axes: 'Drawn.', 'About.')\nmine = Mine()\nMine()\nx = 1",
        ["widget"],
    ),
]


@pytest.mark.parametrize(("source", "expected"), PLOTS + CHECKS + WIDGETS)
def test_a_cell_shows_each_thing_once_and_leaves_no_figure_open(kernel, source, expected):
    assert kernel.shows(source) == expected
    assert kernel.shows("plt.get_fignums()") == ["[]"]


@pytest.mark.parametrize("call", ["rk.diagnose(fit)", "fit.summary()", "rk.summary(fit)"])
def test_a_report_or_a_summary_shows_from_any_line(kernel, call):
    assert kernel.shows(f"{call}\nx = 1") == kernel.shows(call) != []


def test_what_is_kept_in_a_name_shows_in_a_later_cell(kernel):
    assert kernel.shows("kept = rk.plot.qq(fit)\nex = rk.explore.weights(fit)") == ["qq"]
    assert kernel.shows("kept") == ["qq"]
    assert kernel.shows("kept.axes[0].set_xlabel('fitted dist')\nkept") == ["residuals"]
    assert kernel.shows("kept.savefig('kept.pdf')\nkept.show()") == ["residuals"]
    assert kernel.shows("ex") == ["widget"]
    assert kernel.shows("for k in (1, 2):\n ex.set(k=k)") == []


def test_a_picture_is_the_same_however_it_comes_to_be_shown(kernel):
    ways = ["rk.plot(fit)", "rk.plot(fit)\nplt.show()", "display(rk.plot(fit))"]
    last, shown, displayed = (kernel.run(source) for source in ways)
    assert last == shown == displayed
    image = Image.open(BytesIO(b64decode(last[0].data["image/png"])))
    assert (image.mode, image.width, last[0].metadata["image/png"]["width"]) == ("P", 1014, 780)


def test_a_figure_of_the_users_keeps_their_format(kernel):
    kernel.run("%config InlineBackend.figure_formats = ['svg']")
    (output,) = kernel.run("rk.plot.qq(fit, ax=plt.gca())")
    kernel.run("%config InlineBackend.figure_formats = ['png']")
    assert set(output.data) == {"image/svg+xml", "text/plain"}


@pytest.mark.parametrize(
    "choice",
    ["%matplotlib inline", "plt.switch_backend('module://matplotlib_inline.backend_inline')"],
)
def test_interact_shows_a_returned_picture_once(kernel, choice):
    kernel.run(f"{choice}\nfrom ipywidgets import interact")
    kernel.run("w = interact(lambda k: rk.plot.qq(fit), k=1).widget")
    assert kernel.shows("w.children[0].value = 2") == []
    assert kernel.shows("len(w.out.outputs)") == ["1"]


@pytest.mark.parametrize(
    ("change", "undo"),
    [
        ("plt.ioff()", "plt.ion()"),
        ("%matplotlib agg", "%matplotlib inline"),
        ("%config InlineBackend.close_figures=False", "%config InlineBackend.close_figures=True"),
    ],
)
def test_a_last_line_shows_whatever_pyplots_settings(kernel, change, undo):
    assert "error" not in [output.output_type for output in kernel.run(change)]
    seen = kernel.shows("kept = rk.plot.qq(fit)\nkept"), kernel.shows("kept")
    kernel.run(f"plt.close('all')\n{undo}")
    assert seen == (["qq"], ["qq"])


def test_releasing_a_lab_from_a_notebook_shows_nothing(kernel, tmp_path):
    drawing = "import matplotlib.pyplot as p\nf = rk.plot.qq(fit)\np.title('Mine')\np.show()"
    release(tmp_path, "id\n1\n2\n", cells=[*CELLS, ("", drawing)])
    source = (
        "from pathlib import Path\nfrom regkit.teaching.labs.release import release\n"
        f"d = Path({str(tmp_path)!r})\nrelease(d / 'master.ipynb', d / 'roster.csv', d / 'again')"
    )
    assert kernel.shows(source) == ["(2, 2)"]


def test_answers_above_the_last_line_show_once_and_are_graded(kernel, tmp_path):
    release(tmp_path, "id\n007\n")
    handout = json.loads((tmp_path / "out/handouts/007/tiny-007.ipynb").read_text("utf-8"))
    key = read_key(tmp_path / "out")["students"]["007"]["questions"]
    answers = {name: key[name]["answer"] for name in ("slope", "sigma")}
    kernel.run(handout["cells"][1]["source"])
    outputs = kernel.run(
        f"for name, value in {answers}.items():\n lab.answer(name, value)\n"
        "lab.summary()\nlab.answer('trend', 'up')"
    )
    assert list(map(summary, outputs)) == ["Recorded.", "Recorded.", "So far:", "Recorded."]
    assert kernel.shows("receipt = lab.answer('trend', 'up')") == ["Recorded."]
    assert kernel.shows("receipt") == ["Recorded."]
    handout["cells"][-1]["outputs"] = outputs
    (tmp_path / "007.ipynb").write_text(json.dumps(handout), encoding="utf-8")
    (result,), _ = grade(tmp_path / "out", tmp_path / "007.ipynb")
    assert result.score == 6
