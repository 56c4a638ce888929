"""Updates and resets carry a student's work over, and lose nothing however they end."""

import json
import re
import shutil
from contextlib import chdir
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell

from regkit.cli import main
from regkit.data.bundled import course_folder
from regkit.teaching.study import copying, editions
from regkit.teaching.study.outline import exercise_checked, is_exercise, outlines

NAME = outlines()["08"].file
SOURCE = course_folder("notebooks")
RELEASED = Path(__file__).with_name("lesson-08-of-release-1.0.0.json")
ANSWER = 'second, third = 4, 9  # ünï\ncheck("averages", [second, third])'


def read(path):
    return nbformat.read(path, as_version=4)


def sources(path):
    return [cell.source for cell in read(path).cells]


def cell_with(notebook, text):
    return next(cell for cell in notebook.cells if text in cell.source)


def snapshot(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.name != "lock")
    return {path.relative_to(folder): path.read_bytes() for path in files}


def kept(folder):
    return [path.read_bytes() for path in (folder / "earlier-versions").glob("08-*")]


def work_on(notebook):
    exercise = cell_with(notebook, 'check("averages"')
    exercise.source = ANSWER
    notebook.cells.insert(notebook.cells.index(exercise), new_code_cell("rough = 8 / 2"))
    notebook.cells.insert(0, new_markdown_cell("My notes"))
    return notebook


@pytest.fixture
def old_copy(tmp_path):
    """As the first release made it, with no records, and then worked on."""
    (tmp_path / "old").mkdir()
    nbformat.write(work_on(read(RELEASED)), tmp_path / "old" / NAME)
    return tmp_path / "old"


@pytest.fixture
def tomorrow(copy, tmp_path, monkeypatch):
    """Call it with a change, which the course then makes to lesson 08."""
    shutil.copytree(SOURCE, tmp_path / "next" / "notebooks")
    monkeypatch.setattr(editions, "course_folder", lambda name: tmp_path / "next" / name)

    def publish(change):
        notebook = read(tmp_path / "next" / "notebooks" / NAME)
        change(notebook)
        nbformat.write(notebook, tmp_path / "next" / "notebooks" / NAME)

    return publish


def assert_carried_over(folder):
    nbformat.validate(read(folder / NAME))
    expected = [cell.source for cell in work_on(read(SOURCE / NAME)).cells]
    assert sources(folder / NAME) == expected


def test_a_copy_from_the_first_release(old_copy, capsys):
    before = (old_copy / NAME).read_bytes()
    assert main(["start", str(old_copy), "--no-open"]) == 0
    assert "An update is waiting for 1 file" in capsys.readouterr().out
    assert (old_copy / NAME).read_bytes() == before
    assert main(["update", str(old_copy)]) == 0
    assert "with your 1 answer, 2 added cells" in capsys.readouterr().out
    assert_carried_over(old_copy)
    after = snapshot(old_copy)
    assert kept(old_copy) == [before]
    assert main(["update", str(old_copy)]) == main(["start", str(old_copy), "--no-open"]) == 0
    assert snapshot(old_copy) == after and "waiting" not in capsys.readouterr().out


@pytest.mark.parametrize("ids", ["stripped", "renamed"])
def test_a_notebook_whose_editor_lost_the_ids(ids, old_copy):
    notebook = json.loads((old_copy / NAME).read_bytes())
    for place, cell in enumerate(notebook["cells"]):
        cell.update(id=f"x{place}", metadata={})
        if ids == "stripped":
            del cell["id"]
    (old_copy / NAME).write_text("\ufeff" + json.dumps(notebook), encoding="utf-8")
    assert main(["update", str(old_copy)]) == 0
    assert_carried_over(old_copy)


@pytest.mark.parametrize("stop_at", range(3))
def test_an_interrupted_update_loses_nothing(stop_at, old_copy, monkeypatch):
    before, saves = (old_copy / NAME).read_bytes(), []
    copying.copy_course(old_copy)
    replace = Path.replace

    def interrupted(path, target):
        saves.append(target)
        if len(saves) > stop_at:
            raise KeyboardInterrupt
        return replace(path, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", interrupted)
        assert main(["update", str(old_copy)]) == 130
    assert before in [(old_copy / NAME).read_bytes(), *kept(old_copy)]
    assert main(["update", str(old_copy)]) == 0
    assert_carried_over(old_copy)
    assert kept(old_copy) == [before] and not list(old_copy.rglob("*.partial"))


def test_each_kind_of_edit_through_two_later_editions(copy, tomorrow, capsys):
    mine = work_on(read(copy / NAME))
    cell_with(mine, "for workers in").source += "\nprint('mine alone')"
    cell_with(mine, "curved = ").source += "\nprint('both')"
    cell_with(mine, "sum of w e").source += "\nprint('gone')"
    mine.cells.remove(cell_with(mine, "Things to try"))
    nbformat.write(mine, copy / NAME)
    assert not copying.waiting(copy)

    def correct(lesson):
        cell_with(lesson, "curved = ").source += "  # corrected"
        lesson.cells.remove(cell_with(lesson, "sum of w e"))

    def renumber(lesson):
        lesson.cells.insert(3, new_markdown_cell("A new paragraph"))
        for place, cell in enumerate(lesson.cells):
            cell.id = f"cell-{place:03}"

    tomorrow(correct)
    assert main(["update"]) == 0
    said = capsys.readouterr().out
    assert "both changed 'curved = " in said and "Could not place 'print(" in said
    first = sources(copy / NAME)
    tomorrow(renumber)
    assert main(["update"]) == 0
    assert sources(copy / NAME) == [*first[:4], "A new paragraph", *first[4:]]
    now = read(copy / NAME)
    nbformat.validate(now)
    assert is_exercise(cell_with(now, ANSWER)) and "print('gone')" in now.cells[-1].source
    assert cell_with(now, "mine alone").cell_type == "code"
    beside = now.cells.index(cell_with(now, "# corrected")) + 1
    assert now.cells[beside].cell_type == "markdown" and "'both'" in now.cells[beside].source


@pytest.mark.parametrize("version", [1, 2])
def test_the_record_of_editions_opens_in_format_1_and_no_newer(version, copy):
    record = '{"format": %d, "files": {"glossary.md": [{"": "c0ffee000000"}]}}'
    (copy / editions.FILE).write_text(record % version)
    (copy / "glossary.md").write_text("An older glossary")
    assert main(["update"]) == {1: 0, 2: 2}[version]
    assert ("older" in (copy / "glossary.md").read_text(encoding="utf-8")[:20]) == (version == 2)


def test_an_answer_that_checks_a_later_exercise_takes_nothing_from_it(old_copy):
    mine = read(old_copy / NAME)
    first, second, *_ = filter(is_exercise, mine.cells)
    first.source += f"\n{second.source}"
    second.source = f"# my answer\n{second.source}"
    nbformat.write(mine, old_copy / NAME)
    assert main(["update", str(old_copy)]) == 0
    now = [cell.source for cell in read(old_copy / NAME).cells if is_exercise(cell)]
    assert now[:2] == [first.source, second.source]


def test_an_old_file_put_back_is_updated_again(old_copy):
    before = (old_copy / NAME).read_bytes()
    assert main(["update", str(old_copy)]) == 0
    (old_copy / NAME).write_bytes(before)
    assert main(["update", str(old_copy)]) == 0
    assert_carried_over(old_copy)


@pytest.mark.parametrize("broken", [b"", b'{"cells": [{"sou', b"[]", b'{"cells": [3]}', b"\xff"])
def test_a_broken_lesson_is_left_by_update_and_mended_by_reset(broken, copy, capsys):
    (copy / NAME).write_bytes(broken)
    assert main(["update"]) == 0 and f"reset {NAME}" in capsys.readouterr().out
    assert (copy / NAME).read_bytes() == broken
    assert main(["reset", "8"]) == 0
    after = snapshot(copy)
    assert (copy / NAME).read_bytes() == (SOURCE / NAME).read_bytes() and kept(copy) == [broken]
    assert main(["reset", NAME, str(copy)]) == 0 and snapshot(copy) == after


@pytest.mark.parametrize(
    "cell", [{"source": "x", "metadata": {}}, {**new_code_cell("x"), "metadata": {"tags": None}}]
)
def test_one_damaged_cell_does_not_stop_the_update(cell, old_copy, capsys):
    notebook = json.loads((old_copy / NAME).read_bytes())
    notebook["cells"].append(cell)
    (old_copy / NAME).write_text(json.dumps(notebook))
    assert main(["update", str(old_copy)]) == 0 and f"reset {NAME}" in capsys.readouterr().out
    assert json.loads((old_copy / NAME).read_bytes()) == notebook and not kept(old_copy)


def test_every_reset_keeps_its_own_file(copy):
    for work in [b"first try", b"second try"]:
        (copy / NAME).write_bytes(work)
        assert main(["reset", "08"]) == 0
    assert sorted(kept(copy)) == [b"first try", b"second try"]


def test_what_is_no_copy_or_no_lesson_is_refused(copy, tmp_path, capsys):
    before = snapshot(copy)
    for words in [["update", SOURCE], ["progress", tmp_path], ["reset", "77"], ["reset", "../"]]:
        assert main(list(map(str, words))) == 2
    assert snapshot(copy) == before and capsys.readouterr().err.count("regkit: ") == 4


@pytest.mark.parametrize("number", outlines())
def test_answers_from_the_first_release_are_still_right_in_todays_lesson(number):
    """An answer may use any name that the old lesson had made by then."""
    release = json.loads((Path(__file__).parents[2] / "promises/release-1.0.0.json").read_bytes())
    lesson = outlines()[number]
    old = release["lessons"].get(lesson.file, {"code": [], "exercises": []})
    answers = {name: code for code in old["code"] for name in re.findall(r'check\("(\w+)', code)}
    stubs = {
        name: next(c for c in old["code"] if f'check("{name}' in c and "..." in c)
        for name in answers
    }
    names = {}
    with chdir(SOURCE):
        for cell in read(SOURCE / lesson.file).cells:
            name = exercise_checked(cell) if is_exercise(cell) else None
            if name in answers:
                exec(f"{stubs[name]}\n{answers[name]}", names)
            elif cell.cell_type == "code" and not cell.source.startswith("rk.explore."):
                exec(cell.source, names)
    assert {names["check"].results[name] for name in old["exercises"]} <= {"right"}
