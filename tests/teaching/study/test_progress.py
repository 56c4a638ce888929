"""Progress outlives the kernel, is never lost to a neighbour, and never stops a lesson."""

import os
import re
import shutil
import subprocess
import sys

import pytest

import regkit as rk
from regkit.cli import main
from regkit.data.bundled import course_folder
from regkit.teaching.study.attempts import FILE, Attempt, read_attempts
from regkit.teaching.study.home import course_map
from regkit.teaching.study.outline import outlines
from regkit.teaching.study.standing import Standing

FORMAT_1 = (
    '{"format": 1}\n{"time": "2026-12-01T10:00:00+00:00", "lesson": "08", '
    '"exercise": "averages", "status": "right", "source": "lesson"}\n'
)


def answer(right=True):
    return rk.exercises("08")("averages", [4, 9] if right else [2, 3])


def home(folder):
    return (folder / "home.md").read_text(encoding="utf-8")


def test_an_answer_is_remembered_everywhere(copy, capsys):
    assert "[Begin with lesson 00" in home(copy)
    answer(), answer(right=False), rk.exercises("08")("averages", ...)
    assert [attempt.status for attempt in read_attempts(copy)] == ["right", "wrong"]
    assert "1 of 5" in rk.exercises("08").progress().message
    assert "[Go on with lesson 08" in home(copy) and "**1&nbsp;of&nbsp;5**" in home(copy)
    assert main(["progress"]) == 0
    assert re.search(r"08 .* 1 of 5  to do: small_plant", capsys.readouterr().out)


def test_format_1_opens(copy):
    (copy / FILE).write_text(FORMAT_1)
    assert rk.exercises(8).results["averages"] == "right"


def test_it_is_found_from_a_subfolder_and_from_a_script(copy, tmp_path, monkeypatch):
    monkeypatch.chdir(copy / "files")
    answer()
    (copy / "mine.py").write_text("import regkit as rk; rk.exercises(8)('stopping', 1)")
    subprocess.run([sys.executable, copy / "mine.py"], cwd=tmp_path, check=True)
    assert [attempt.exercise for attempt in read_attempts(copy)] == ["averages", "stopping"]


def test_a_copy_with_no_records_is_recognised(copy):
    shutil.rmtree(copy / ".regkit")
    answer()
    assert len(read_attempts(copy)) == 1


def test_nothing_is_recorded_outside_a_students_copy(copy, tmp_path, monkeypatch):
    source = course_folder("notebooks")
    shutil.copy(copy / outlines()["08"].file, tmp_path)
    assert main(["start", str(source), "--no-open"]) == 0
    for folder in [source, source.parent, tmp_path]:
        monkeypatch.chdir(folder)
        answer()
        assert not (folder / ".regkit").exists()
    monkeypatch.chdir(copy)
    monkeypatch.setenv("REGKIT_NO_PROGRESS", "1")
    answer()
    assert not read_attempts(copy)


def test_notebooks_side_by_side_lose_nothing(copy):
    code = "import regkit as rk; check = rk.exercises(8); [check('averages', 1) for _ in range(40)]"
    kernels = [subprocess.Popen([sys.executable, "-c", code]) for _ in range(3)]
    assert [kernel.wait() for kernel in kernels] == [0, 0, 0]
    assert len(read_attempts(copy)) == 120


@pytest.mark.parametrize(
    "damage", [b"\xff\x00\xfe", b'{"time": "2026', b"[1]", b'{"lesson": 8}', b"[" * 100_000]
)
@pytest.mark.parametrize("first", [True, False])
def test_damage_costs_only_its_own_line(damage, first, copy):
    parts = [damage + b"\n", FORMAT_1.encode()] if first else [FORMAT_1.encode(), damage]
    (copy / FILE).write_bytes(b"".join(parts))
    assert answer().status == "right" and main(["progress"]) == 0
    assert len(read_attempts(copy)) == 2 and damage in (copy / FILE).read_bytes()


@pytest.mark.parametrize("mishap", ["read-only", "newer", "folder"])
def test_a_file_that_cannot_be_written_is_mentioned_once(mishap, copy, monkeypatch):
    text = '{"format": 2}\n' if mishap == "newer" else FORMAT_1
    if mishap == "folder":
        (copy / FILE).mkdir()
    else:
        (copy / FILE).write_text(text)
    if mishap == "read-only":  # an administrator may write to anything, so chmod would not do
        monkeypatch.setattr(os, "access", lambda *_: False)
    check = rk.exercises("08")
    first, second = check("averages", [4, 9]), check("averages", [4, 9])
    assert first.status == "right" and "could not be saved" in first.message
    assert "saved" not in second.message and "1 of 5" in check.progress().message
    assert mishap == "folder" or (copy / FILE).read_text() == text
    assert main(["start", str(copy), "--no-open"]) == 0


def test_notes_on_the_home_page_are_kept(copy):
    with open(copy / "home.md", "ab") as page:
        page.write(b"Exam on the 3rd, caf\xe9 first\r\n")
    answer()
    assert (copy / "home.md").read_bytes().endswith(b"caf\xe9 first\r\n")


def finished(*numbers):
    lessons = [outlines()[number] for number in numbers]
    return Standing(
        [Attempt("", o.number, name, "right", "lesson") for o in lessons for name in o.exercises]
    )


def test_where_to_go_on():
    assert finished("00", "01").next_lesson.number == "02"
    assert finished("00", "05").next_lesson.number == "06"
    assert finished("00", max(outlines())).next_lesson.number == "01"
    assert "revision.ipynb" in course_map(finished(*outlines()))


def test_the_courses_own_home_page_is_current_and_leads_somewhere():
    source = course_folder("notebooks")
    assert course_map(Standing([])) in home(source), "run: python run.py refresh 00"
    for target in re.findall(r"\]\(([^)]+)\)", home(source)):
        assert (source / target).exists(), target
    for number, lesson in outlines().items():
        assert set(lesson.exercises) == set(rk.exercises(number).results)
        assert lesson.minutes and all(need < number for need in lesson.needs)
