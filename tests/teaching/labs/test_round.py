"""The whole round, from roster to gradebook, with a simulated class."""

import json
import shutil
from pathlib import Path

import nbformat
import psutil
import pytest
from classroom import CELLS, release, solved
from grading import grade
from hypothesis import given, settings
from hypothesis import strategies as st

from regkit.cli import main
from regkit.lab import Handout
from regkit.teaching.labs.files import read_key
from regkit.teaching.labs.handout import RECORD
from regkit.teaching.labs.roster import read_roster
from regkit.teaching.labs.scoring import score_class
from regkit.teaching.labs.submissions import _opened
from regkit.teaching.notebooks import client_for

ROSTER = "id,name\n" + "".join(f"{i:03d},Student {chr(96 + i)}é\n" for i in range(1, 13))


@pytest.fixture
def folder(released):
    return released(ROSTER + "../=x,=1+1 <b>\n")


def handout(folder, student):
    return next((folder / "out" / "handouts" / student).glob("*.ipynb")).read_text("utf-8")


def test_a_whole_class(folder, capsys):
    intercept = read_key(folder / "out")["students"]["002"]["questions"]["slope"]["slips"][0][0]
    renamed = json.dumps(solved(folder, "001")).replace('"001"', '"005"')
    book = grade(
        folder,
        {
            "studentae_LATE_991_5512_tiny-001-1.ipynb": solved(
                folder, "001", sigma=lambda v: float(f"{v:.3g}")
            ),
            "Student bé_77_assignsubmission_file_/lab.ipynb": solved(
                folder, "002", slope=intercept, trend="down", advice="<script>"
            ),
            "tiny-003.ipynb": handout(folder, "003"),
            "Student dé_78_assignsubmission_file_/tiny-001.ipynb": solved(folder, "001"),
            "tiny-005.ipynb": renamed,
            "tiny-006.ipynb": handout(folder, "006")[:500],
            "007/lab.ipynb": json.dumps(solved(folder, "007")).replace("tiny", "other"),
            "008.ipynb": " " * 50_000_001,
            "Untitled.ipynb": solved(folder, "009"),
            "tiny-009 (1).ipynb": handout(folder, "009"),
            "../../studentje_992_5513_mine.ipynb": solved(
                folder, "010", errors={"a": [None]}, sigma="x"
            ),
            "<i>stray.txt": "hello",
        },
    )
    assert book.pop("005")[0] == "graded"
    assert book == {
        "001": ("graded", 8),
        "002": ("graded", 5),
        "003": ("nothing recorded", 0),
        "004": ("another student's notebook", 0),
        "006": ("unreadable", 0),
        "007": ("wrong lab", 0),
        "008": ("too large", 0),
        "009": ("graded", 8),
        "010": ("graded", 4),
        "011": ("missing", 0),
        "012": ("missing", 0),
        "../=x": ("missing", 0),
    }
    printed, out = capsys.readouterr().out, folder / "out"
    for flag in ["match the key of 001", "Several files", "stray.txt belongs to nobody"]:
        assert flag in printed and flag in (out / "class.html").read_text("utf-8")
    assert "Intercept!" in (out / "feedback" / "002.html").read_text("utf-8")
    pages = "".join(page.read_text("utf-8") for page in out.rglob("*.html"))
    assert "&lt;script&gt;" in pages and "<script" not in pages and "1+1 <b>" not in pages
    assert ",'=1+1" in (out / "gradebook.csv").read_text("utf-8")
    assert {path.name for path in folder.iterdir()} == {
        "in.zip",
        "master.ipynb",
        "out",
        "roster.csv",
    }


def test_marks_survive_a_spreadsheet_and_regrading(folder):
    sheet, files = folder / "out" / "marks.csv", {"001.ipynb": solved(folder, "001")}
    grade(folder, files)
    assert "001,Student aé,advice,2,," in sheet.read_text("utf-8")
    sheet.write_text(
        "id;name;question;max;mark;comment\r\n1;Student aé;advice;2;1,5;Très bien\r\n", "cp1252"
    )
    for _ in range(2):
        assert grade(folder, files | {"002.ipynb": solved(folder, "002")})["001"] == ("graded", 9.5)
    assert sheet.read_text("utf-8").count("advice") == 2
    assert "Très bien" in (folder / "out" / "feedback" / "001.html").read_text("utf-8")
    sheet.write_text(too_many := "id,question,mark\n001,advice,3\n")
    assert main(["grade", str(folder / "out"), str(folder / "in.zip")]) == 2
    assert sheet.read_text() == too_many


def test_run_keeps_earned_marks_and_leaves_no_process(folder):
    def with_code(student, code):
        notebook = solved(folder, student)
        notebook["cells"][4]["source"] = code + "\n" + notebook["cells"][4]["source"]
        return notebook

    note = folder / "child"
    spawn = (
        "import subprocess, sys\np = subprocess.Popen([sys.executable, '-c', 'import time; "
        "time.sleep(500)'], start_new_session=True)\n"
    )
    files = {
        "001.ipynb": solved(folder, "001", slope=0.0),
        "002.ipynb": with_code(
            "002",
            f"{spawn}open({str(note)!r}, 'w').write(str(p.pid))\nimport time; time.sleep(500)",
        ),
        "003.ipynb": with_code("003", "import os; os._exit(1)"),
        "004.ipynb": with_code("004", "1/0"),
        "005.ipynb": with_code("005", "import ipywidgets\nipywidgets.Output().clear_output()"),
    }
    book = grade(folder, files, "--run", "--timeout", "45")
    assert [book[s] for s in ["001", "002", "003", "004", "005"]] == [
        ("graded", 8),
        ("timed out", 2),
        ("crashed", 2),
        ("graded", 6),
        ("graded", 8),
    ]
    child = int(note.read_text())
    assert not psutil.pid_exists(child) or psutil.Process(child).status() == psutil.STATUS_ZOMBIE


def test_handouts_differ_and_hold_no_secrets(folder):
    key, text = read_key(folder / "out"), handout(folder, "001")
    assert len({entry["data"] for entry in key["students"].values()}) == 13
    slope = key["students"]["001"]["questions"]["slope"]["answer"]
    for secret in [
        key["secret"],
        "planted",
        "lab.key",
        "fit.coef",
        "Intercept!",
        "Names the line",
        repr(slope)[:8],
    ]:
        assert secret not in text


def test_a_redirected_release_draws_no_progress_bar(folder, capsys):
    assert release(folder, ROSTER) == 0
    assert capsys.readouterr().err == ""


def test_releasing_again_changes_nobody_elses_data(folder, capsys):
    before = handout(folder, "001"), read_key(folder / "out")["students"]["001"]
    assert release(folder, ROSTER + "013,Late\n") == 0
    assert (handout(folder, "001"), read_key(folder / "out")["students"]["001"]) == before
    assert "013" in handout(folder, "013")
    changed = [(tag, source.replace("9 + planted", "8 + planted")) for tag, source in CELLS]
    assert release(folder, ROSTER, cells=changed) == 2
    assert "no longer makes the data" in capsys.readouterr().err


@pytest.mark.parametrize("practice", [False, True])
def test_a_handout_tells_right_from_wrong_only_in_practice(tmp_path, practice):
    release(tmp_path, "id\n7\n", *["--practice"] * practice)
    names = {}
    exec(json.loads(handout(tmp_path, "7"))["cells"][1]["source"], names)
    lab = names["lab"]
    assert isinstance(lab, Handout)
    statuses = [lab.answer("trend", choice).status for choice in ("down", "UP")]
    assert statuses == (["wrong", "right"] if practice else ["recorded", "recorded"])
    assert [
        lab.answer(*bad).status for bad in [("errors", 1), ("slope", "1,5"), ("sigma", ...)]
    ] == ["unrecorded", "unrecorded", "unattempted"]
    assert "Unanswered: slope, sigma, errors, advice. Now save" in repr(lab.summary())


def test_an_answer_is_saved_once_wherever_it_stands_in_its_cell(tmp_path):
    release(tmp_path, "id\n7\n")
    notebook = nbformat.reads(handout(tmp_path, "7"), as_version=4)
    sources = {
        "lab.answer('slope', fit.coef['x'])\nfit": ["slope"],
        "lab.answer('sigma', fit.sigma);": ["sigma"],
        "lab.answer('errors', fit.se)\nlab.answer('trend', 'up')": ["errors", "trend"],
        "lab.answer('advice', ...)\nfit": [],
    }
    notebook.cells[3:] = map(nbformat.v4.new_code_cell, sources)
    client_for(notebook, tmp_path).execute()
    for cell, questions in zip(notebook.cells[3:], sources.values(), strict=True):
        records = [output.data[RECORD] for output in cell.outputs if RECORD in output.data]
        assert [record["question"] for record in records] == questions
    assert "Not attempted" in notebook.cells[-1].outputs[0].data["text/plain"]
    assert grade(tmp_path, {"7.ipynb": notebook}) == {"7": ("graded", 8)}


@pytest.mark.parametrize(
    "content",
    [
        'Student,ID,SIS User ID\nPoints Possible,,\nStudent é,55,007\n"Student, Test",9,\n'.encode(
            "utf-8-sig"
        ),
        "Class list\r\nFirst name;Surname;ID number\r\nStudent;é;007\r\n".encode("cp1252"),
        "Student ID\tFull Name\n007\tStudent é\n".encode("utf-16"),
        'sep=;\nstudent_id;name\n="007"; Student é \n'.encode(),
    ],
)
def test_rosters_as_exported(tmp_path, content):
    (tmp_path / "roster.csv").write_bytes(content)
    assert {s: e["name"] for s, e in read_roster(tmp_path / "roster.csv").items()} == {
        "007": "Student é"
    }


def test_a_repeated_id_is_refused(tmp_path, capsys):
    assert release(tmp_path, "id,name\na1,A\nA1,B\n") == 2
    assert "rows 2 and 3" in capsys.readouterr().err and not (tmp_path / "out").exists()


def test_gradescope(folder):
    words = [
        folder / "out",
        folder / "out" / "solved" / "001.ipynb",
        "--gradescope",
        folder / "results.json",
    ]
    for student, score in [("001", 8), ("002", 0)]:
        assert main(["grade", *map(str, words), "--student", student]) == 0
        results = json.loads((folder / "results.json").read_text())
        assert results["score"] == score == sum(test["score"] for test in results["tests"])


FORMAT_1 = Path(__file__).parent / "format-1"


def test_work_stored_in_format_1_still_opens(tmp_path):
    shutil.copytree(FORMAT_1, tmp_path / "out")
    text = (FORMAT_1 / "submission.json").read_text("utf-8")
    assert grade(tmp_path, {"007.ipynb": text}) == {"007": ("graded", 9.5)}
    names = {}
    exec(json.loads(text)["cells"][1]["source"], names)
    assert names["data"].shape == (30, 2)


ANYTHING = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=5),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(
            st.sampled_from(["cells", "outputs", "data", "metadata", "regkit", "source"]), inner
        )
    ),
    max_leaves=8,
)


@settings(derandomize=True, deadline=None, max_examples=200, database=None)
@given(
    ANYTHING,
    st.sampled_from(["whole", "value", "time", "question", "format", "student"]),
    st.integers(3, 7),
)
def test_any_notebook_gets_a_status(junk, place, cell):
    notebook = json.loads((FORMAT_1 / "submission.json").read_text("utf-8"))
    notebook["cells"][cell]["outputs"][0]["data"][RECORD][place] = junk
    content = json.dumps(junk if place == "whole" else notebook).encode()
    result = score_class(read_key(FORMAT_1), [_opened("007.ipynb", len(content), lambda: content)])[
        0
    ]["007"]
    assert result.status != "missing" and 0 <= result.score <= 8
