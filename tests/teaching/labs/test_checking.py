"""Each way in which a master can be wrong is refused by `check` and `release`, with its cell."""

import json
import re

import nbformat
import pytest
from classroom import CELLS, release

from regkit.cli import main
from regkit.teaching.labs.files import read_key

ROSTER = "id\ns01\ns02\n"
RECIPE, FIT, STUB, SOLUTION, KEY, TREND_KEY, ADVICE_STUB = 2, 3, 4, 5, 6, 15, 16  # counted from 1


def edited(number, old=None, new=None, tag=None, cells=CELLS):
    """The small lab with one cell changed: all of its source, or a part, or its tag."""
    was, source = cells[number - 1]
    assert old is None or old in source
    if new is not None:
        source = new if old is None else source.replace(old, new)
    return [*cells[: number - 1], (was if tag is None else tag, source), *cells[number:]]


def renamed(old, new):
    return [(tag, source.replace(old, new)) for tag, source in CELLS]


def check(folder, seeds=4):
    return main(["check", str(folder / "master.ipynb"), "--seeds", str(seeds)])


def trend(key):
    return edited(TREND_KEY, new=f"lab.key('trend', 2, {key})")


FAULTS = [
    *[
        (edited(FIT, tag=tag), FIT, f'tag "{tag}"')
        for tag in ["Solution", "solutions", "soluton", " key", "Answer", "hidden", "soln"]
    ],
    (edited(FIT, "fit =", "who = input('Name?')\nfit ="), FIT, "nobody is there to type"),
    (edited(RECIPE, tag="Recipe"), RECIPE, 'Spell it "recipe"'),
    (edited(SOLUTION, tag=""), SOLUTION, "gives an answer"),
    (edited(KEY, tag=""), KEY, "lab.key in it"),
    (edited(FIT, "fit =", "### BEGIN SOLUTION\nfit ="), FIT, "reach students whole"),
    (edited(KEY, "0.5", "50"), KEY, "credit of 50"),
    (edited(KEY, "0.5", "-1"), KEY, "credit of -1"),
    (edited(KEY, "'Intercept!', ", ""), KEY, "no message"),
    (edited(KEY, "fit.coef.iloc[0]", "fit.coef"), KEY, "more or fewer numbers"),
    (edited(KEY, "slips=", "tolerance=5, slips="), KEY, "tolerance of 5"),
    (edited(KEY, new="lab.key('slope', 2, fit.coef['x'])"), KEY, "bare float"),
    (edited(KEY, new="lab.key('slope', 2, Numbers(float('nan')))"), KEY, "not finite"),
    (edited(KEY, ", 2,", ", '2',"), KEY, "points"),
    (edited(KEY, ", 2,", ", 1 + planted,"), KEY, "for the same points"),
    (edited(KEY, new="pass"), SOLUTION, "no cell has a lab.key"),
    (trend("Choice('up', ['down', 'flat'])"), TREND_KEY, "other option like this"),
    (trend("Choice('up', 'down', 'flat')"), TREND_KEY, "only the right option"),
    (trend("Choice('up', slips=['down'])"), TREND_KEY, "list of Slips"),
    (trend("Choice('up', slips=[Slip('Up', 'No.')])"), TREND_KEY, "twice"),
    (edited(STUB, new="# lab.answer('slope', ...)"), KEY, "nowhere to answer"),
    (edited(STUB, "slope", "slop"), STUB, "Did you mean slope?"),
    *[
        (edited(STUB, new=stub), STUB, "holds an answer to slope")
        for stub in [
            "lab.answer('slope', fit.coef.iloc[1])",
            "lab.answer('slope', 4.2)",
            "b = fit.coef.iloc[1]\nlab.answer('slope', ...)",
            "lab.answer('slope', ...)  # fit.coef[\"x\"]",
        ]
    ],
    (edited(10, "...", "[fit.se.iloc[0], ...]"), 10, "holds an answer to errors"),
    (edited(ADVICE_STUB, "...", "'Use the line.'"), ADVICE_STUB, "holds an answer to advice"),
    *[
        (edited(RECIPE, "lab.rng.normal", f"__import__('numpy').{draw}"), RECIPE, "draws with")
        for draw in ["random.normal", "random.default_rng(1).normal"]
    ],
    (edited(RECIPE, "}))", "}).sample(20))"), RECIPE, "other data each time"),
    (
        edited(RECIPE, "lab.deal(", "lab.deal(rk.load('cars').set_axis(['x', 'y'], axis=1)) #"),
        RECIPE,
        "the same data",
    ),
    (edited(RECIPE, "}))", "})).round()"), RECIPE, "unlike the table"),
    (
        edited(KEY, "fit.coef.iloc[0]", "data['y'].sample(99, replace=True).mean()"),
        KEY,
        "another key to slope each time",
    ),
    (edited(FIT, "fit =", "print(planted)\nfit ="), FIT, "uses planted, which cell 2, a recipe"),
    (edited(FIT, "fit =", "def f():\n    return pd.NA\nfit ="), FIT, "uses pd"),
    (edited(FIT, "fit =", "x = x + 1\nfit ="), FIT, "uses x"),
    (edited(STUB, "lab.", "rk.plot.qq(planted)\nlab."), STUB, "uses planted"),
    (edited(KEY, "lab.key", "\nassert planted > 9\nlab.key"), KEY, "`assert planted > 9` does not"),
    (edited(FIT, tag="answer"), SOLUTION, 'Cell 3 sets it, but is tagged "answer"'),
    (edited(SOLUTION, "'x'", "'z'"), SOLUTION, "KeyError"),
    (edited(SOLUTION, "])", "]"), SOLUTION, "is not Python"),
]


@pytest.mark.parametrize(("cells", "cell", "words"), FAULTS, ids=[fault[2] for fault in FAULTS])
def test_a_fault_is_refused_by_its_cell(tmp_path, capsys, cells, cell, words):
    for command in (lambda: release(tmp_path, ROSTER, cells=cells), lambda: check(tmp_path)):
        assert command() == 2
        assert re.search(rf"Cell {cell} \(.*{re.escape(words)}", capsys.readouterr().err)
    assert not (tmp_path / "out").exists()


def test_a_stub_that_needs_only_earlier_work_holds_the_answer(tmp_path, capsys):
    working = "lab.answer('trend', 'up' if slope > 0 else 'down')"
    cells = edited(STUB, new="slope = ...\nlab.answer('slope', slope)")
    cells = edited(SOLUTION, "lab.", "slope = fit.coef['x']\nlab.", cells=cells)
    cells = edited(
        TREND_KEY - 2, new=working, cells=edited(TREND_KEY - 1, new=working, cells=cells)
    )
    assert release(tmp_path, ROSTER, cells=cells) == 2
    assert "holds an answer to trend" in capsys.readouterr().err


def test_a_failure_names_its_student(tmp_path, capsys):
    assert release(tmp_path, ROSTER, cells=edited(RECIPE, "data =", "assert 0\ndata =")) == 2
    assert "line 5, failed for the student s01." in capsys.readouterr().err
    release(tmp_path, ROSTER, cells=edited(KEY, "lab.key", "assert planted < 8\nlab.key"))
    assert check(tmp_path, seeds=40) == 2
    assert re.search(r"for trial student \d+\. .* also failed for \d", capsys.readouterr().err)


@pytest.mark.parametrize(
    "cells",
    [
        edited(1, "import", "%matplotlib inline\n!echo hello > made\nlen?\nimport"),
        edited(FIT, "fit =", "%%time\nfit ="),
        edited(FIT, "fit =", "display(data)\n%time fit ="),
        [*CELLS, ("", "%%html\n<b>Good luck</b>")],
        edited(STUB, new="slope =   # yours\nlab.answer('slope', slope)"),
        edited(STUB, new="fit = rk.lm(..., data)\nlab.answer('slope', fit.coef['x'])"),
        edited(STUB, new="for name in ['slope']:\n    lab.answer(name, None)"),
        edited(FIT, "fit =", "squares = [x**2 for x in data['x']]\nfit ="),
        edited(RECIPE, "lab.rng.normal", "__import__('numpy').random.default_rng(lab.rng).normal"),
        edited(KEY, ", 2,", ", data['x'].count() // 15,"),
    ],
)
def test_what_is_no_fault_is_released(tmp_path, cells):
    assert release(tmp_path, ROSTER, cells=cells) == 0
    assert not (tmp_path / "made").exists()


def test_check_shows_the_handout_and_whether_the_decision_differs(tmp_path, capsys):
    release(tmp_path, ROSTER, cells=edited(FIT, tag="extra"))
    capsys.readouterr()
    assert check(tmp_path) == 0
    said = capsys.readouterr().out
    assert "   4 | lab.answer('slope', ...)" in said and "30 rows" in said and "planted" not in said
    assert "does not differ" in said and '"up" 100%' in said and '"extra" does nothing' in said
    steep = "way, other = ('up', 'down') if planted > 5 else ('down', 'up')\n"
    cells = trend("Choice(way, slips=[Slip(other, 'No.')])")
    cells = edited(TREND_KEY - 1, new=steep + "lab.answer('trend', way)", cells=cells)
    release(tmp_path, ROSTER, cells=cells)
    assert check(tmp_path, seeds=20) == 0
    assert "differs between students, in trend." in capsys.readouterr().out


def snapshot(folder):
    return {path: path.read_bytes() for path in (folder / "out").rglob("*.*")}


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        (renamed("'slope'", "'gradient'"), "slope is now called gradient"),
        (renamed("'down'", "'falling'"), 'took one of "down", "up", and now one of "falling"'),
        (renamed("fit.se", "fit.se['x']"), "errors took a list of 2 numbers, and now a number"),
        (CELLS[:-4], "advice is gone"),
    ],
)
def test_releasing_again_refuses_what_would_lose_marks(tmp_path, capsys, cells, words):
    release(tmp_path, ROSTER)
    before = snapshot(tmp_path)
    assert release(tmp_path, ROSTER + "s03\n", cells=cells) == 2
    assert words in capsys.readouterr().err and snapshot(tmp_path) == before


def test_releasing_again_says_what_has_changed_and_for_whom(tmp_path, capsys):
    release(tmp_path, ROSTER)
    release(tmp_path, ROSTER)
    assert not re.search("reached|again", capsys.readouterr().out.replace(str(tmp_path), ""))
    cells = edited(FIT, "fit =", "# A line\nfit =", cells=edited(KEY, "0.5", "0.75"))
    assert release(tmp_path, ROSTER + "s03\n", cells=cells) == 0
    said = capsys.readouterr().out
    assert "not reached 2 personal handouts (s01, s02)" in said and "has new wording" in said
    assert "The marking of slope has changed" in said
    assert "# A line" in (tmp_path / "out/handout.ipynb").read_text("utf-8")
    (tmp_path / "out/handouts/s01/tiny-s01.ipynb").unlink()
    assert release(tmp_path, ROSTER, cells=cells) == 0
    assert "not reached 1 personal handout (s02)" in capsys.readouterr().out


def test_a_recipe_in_use_is_not_refused_for_a_fixed_seed(tmp_path):
    release(tmp_path, ROSTER)
    key = read_key(tmp_path / "out")
    cells = edited(RECIPE, "data =", "__import__('numpy').random.default_rng(1)\ndata =")
    assert release(tmp_path, ROSTER, cells=cells) == 0
    assert json.dumps(read_key(tmp_path / "out")["students"]) == json.dumps(key["students"])


@pytest.mark.parametrize(
    "start",
    [
        "files = !ls\nfit =",
        "fit = %time",
        "get_ipython().run_line_magic('matplotlib', 'inline')\nfit =",
        "if __name__ == '__main__':\n    fit =",
    ],
)
def test_a_master_may_have_a_notebooks_habits(tmp_path, start):
    assert release(tmp_path, ROSTER, cells=edited(FIT, "fit =", start)) == 0


def test_a_solution_that_only_nbgrader_would_hide_is_refused(tmp_path, capsys):
    assert release(tmp_path, ROSTER) == 0
    master = nbformat.read(tmp_path / "master.ipynb", 4)
    marked = {"nbgrader": {"solution": True}}
    master.cells.append(nbformat.v4.new_markdown_cell("It rises.", metadata=marked))
    nbformat.write(master, tmp_path / "master.ipynb")
    assert check(tmp_path) == 2 and "a solution for nbgrader" in capsys.readouterr().err
