"""The export of an instructor's own notebooks. tests/browser/test_pages.py moves the result."""

import json

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook, new_output

from regkit.cli import main
from regkit.teaching.lectures.frames import Recording, write_frames

EXPLORER = """import regkit as rk
def draw(ax, k):
    ax.plot([0, k])
    return f"{word} {k}"
word = "first"
rk.explore.Explorer(draw, "A line.", 1, k=rk.explore.slider("k", 1, 2, 1))"""


def notebook(path, *cells):
    nbformat.write(new_notebook(cells=list(cells)), path)
    return str(path)


def frames_in(path):
    return json.loads(path.read_text().removeprefix("regkitExplorer(").removesuffix(");\n"))


def test_trouble_in_a_notebook_is_named_and_costs_only_the_explorers_after_it(tmp_path, capsys):
    mine = notebook(
        tmp_path / "mine.ipynb",
        new_code_cell("1 / 0"),
        new_code_cell(EXPLORER, metadata={"page_settings": {"format": 1, "grids": [{"j": 1}]}}),
        new_code_cell("word = 'later'"),
        new_code_cell("import os; os._exit(1)"),
        new_code_cell(EXPLORER),
    )
    before = (tmp_path / "mine.ipynb").read_bytes()
    site = tmp_path / "site"
    assert main(["export", str(site), "--only", mine]) == 0
    said = capsys.readouterr().err
    assert "mine.ipynb, cell 1: It failed with ZeroDivisionError" in said
    assert "cell 2: There is no control j" in said and "cell 4: It stopped Python" in said
    (script,) = site.glob("assets/frames/mine/*")
    assert [frame["sentence"] for frame in frames_in(script)["frames"]] == ["first 1", "first 2"]
    for page in ("mine.html", "mine-slides.html"):
        assert (site / page).read_text("utf-8").count('data-frames="assets/frames/mine/1.js"') == 1
    assert (tmp_path / "mine.ipynb").read_bytes() == before

    assert main(["export", str(site), "--stills", "--only", mine]) == 0
    assert not script.exists() and "data-frames" not in (site / "mine.html").read_text("utf-8")


def test_other_widgets_and_updated_outputs_do_not_stop_an_export(tmp_path, capsys):
    mine = notebook(
        tmp_path / "mine.ipynb",
        new_code_cell("shown = display('early', display_id=True)\nshown.update('later')"),
        new_code_cell("from ipywidgets import interact\ninteract(lambda k: print(k * 111), k=7);"),
        new_code_cell("shown.update('latest')"),
        new_code_cell(EXPLORER),
    )
    assert main(["export", str(tmp_path / "site"), "--only", mine]) == 0
    assert "cell 2: Its widget will not move" in capsys.readouterr().err
    page = (tmp_path / "site/mine.html").read_text("utf-8")
    for shown in ["<pre>&#x27;latest", "<pre>777", "has a widget here", "data-frames"]:
        assert shown in page


def test_a_later_export_adds_to_the_index_and_leaves_no_dead_link(tmp_path):
    site = tmp_path / "site"
    empty = notebook(tmp_path / "a & b #1.ipynb")
    for only in (empty, "8", "8"):
        assert main(["export", str(site), "--stills", "--only", only]) == 0
    index = (site / "index.html").read_text("utf-8")
    assert index.count('<a href="a%20%26%20b%20%231.html">a &amp; b #1</a>') == 1
    assert index.count('<a href="08-weighted-least-squares-supervisor.html">') == 1
    assert 'href="07-' not in next(site.glob("08-*supervisor.html")).read_text("utf-8")


@pytest.mark.parametrize("name", ["Index", "glossary", "08-weighted-least-squares-supervisor"])
def test_two_pages_of_one_name_are_refused(tmp_path, capsys, name):
    mine = notebook(tmp_path / f"{name}.ipynb")
    assert main(["export", str(tmp_path / "site"), "--only", "08", mine]) == 2
    assert "Rename" in capsys.readouterr().err and not (tmp_path / "site").exists()


def test_explorers_share_the_room_of_their_lesson(tmp_path):
    def recording(count):
        controls = [{"label": "k", "kind": "slider", "texts": list(map(str, range(count)))}]
        frames = [{"setting": [i], "sentence": "", "picture": f"{i:01000}"} for i in range(count)]
        return Recording(new_output("display_data"), {"controls": controls}, frames)

    left_out = write_frames(tmp_path, "x", [recording(n) for n in (200, 5, 200)], room=100_000)
    scripts = sorted(tmp_path.glob("assets/frames/x/*.js"))
    assert 95_000 < sum(script.stat().st_size for script in scripts) <= 100_000
    first, small, last = map(frames_in, scripts)
    assert small["whole"] and not first["whole"]
    assert abs(len(first["frames"]) - len(last["frames"])) <= 2
    assert len(first["controls"][0]["texts"]) == len(first["frames"])
    assert left_out == 400 - len(first["frames"]) - len(last["frames"])
