"""One notebook for the whole class, from which an ID opens one student's data."""

import json
import re
import shutil
from pathlib import Path

import nbformat
import pytest
from classroom import CELLS, release

from regkit import RegkitError
from regkit.teaching.labs import release as releasing
from regkit.teaching.labs.files import read_key
from regkit.teaching.labs.handout import RECORD
from regkit.teaching.labs.received import Received
from regkit.teaching.labs.runner import rerun
from regkit.teaching.labs.submissions import collect

ROSTER = "id,name\n0041726,Ada Quill\nAB-93x,Bo Marsh\nzoë.k,Zoë Kern\n58,Cy Dunn\n058,Di Fenn\n"
FROZEN = Path(__file__).parent / "class-handout-1.json"


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("class")
    assert release(folder, ROSTER) == 0
    return folder / "out"


def loader(path):
    return next(c.source for c in nbformat.read(path, 4).cells if "jupyter" in c.metadata)


def run(source, typed=None):
    names = {} if typed is None else {"STUDENT_ID": typed}
    exec(source, names)
    return names["lab"]


@pytest.mark.parametrize(
    ("typed", "student"),
    [
        ("0041726", "0041726"),
        (41726, "0041726"),
        (41726.0, "0041726"),
        ("#００４１ ７２６\u200b", "0041726"),
        (" ab93X\u00a0", "AB-93x"),
        ("ZOE\u0308.K", "zoë.k"),
        ("58", "58"),
        (" 058", "058"),
    ],
)
def test_an_id_opens_the_data_of_the_personal_handout(out, typed, student, capsys):
    lab = run(loader(out / "handout.ipynb"), typed)
    assert f"for the ID {student}." in capsys.readouterr().out
    everyone = [run(loader(path)) for path in out.glob("handouts/*/*.ipynb")]
    (own,) = [other for other in everyone if other.student == student]
    assert lab.data.equals(own.data)
    shared, personal = (each.answer("trend", "up").bundle()[RECORD] for each in (lab, own))
    assert shared | {"time": 0} == personal | {"time": 0}
    assert f"working as {student}." in repr(lab.summary())


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        (None, "Type your ID"),
        (" ", "Type your ID"),
        (..., "Type your ID"),
        (["58"], "Give one ID"),
        ("0041727", "no data for the ID '0041727'. The IDs of this class are 2 to 7 characters"),
        ("0058", "no data"),  # it could mean either of two students
        ("Ada Quill", "no data"),
    ],
)
def test_a_wrong_id_gets_a_message(out, typed, message):
    with pytest.raises(RegkitError, match=message):
        run(loader(out / "handout.ipynb"), typed)


def test_it_names_nobody_and_holds_no_answer(out):
    notebook, key = nbformat.read(out / "handout.ipynb", 4), read_key(out)
    nbformat.validate(notebook)
    assert notebook.cells[0].source.endswith('STUDENT_ID = ""')
    assert notebook.metadata.regkit == {"format": 1, "lab": "tiny"}
    text = (out / "handout.ipynb").read_text("utf-8")
    for secret in [key["secret"], "0041726", "AB-93x", "Ada Quill", "planted", "Intercept!"]:
        assert secret not in text
    opened = repr(vars(run(loader(out / "handout.ipynb"), "58")))
    slope = key["students"]["58"]["questions"]["slope"]["answer"]
    assert repr(slope)[:9] not in opened and "Intercept!" not in opened and "Dunn" not in opened


def test_a_practice_key_is_sealed_with_its_students_data(tmp_path):
    assert release(tmp_path, "id\n1\n2\n", "--practice") == 0
    source, key = loader(tmp_path / "out/handout.ipynb"), read_key(tmp_path / "out")
    assert "practice" not in source and "Intercept!" not in source
    slopes = [entry["questions"]["slope"]["answer"] for entry in key["students"].values()]
    assert [run(source, 1).answer("slope", slope).status for slope in slopes] == ["right", "wrong"]


def test_a_damaged_or_newer_handout_is_refused(out):
    source = loader(out / "handout.ipynb")
    with pytest.raises(RegkitError, match="newer regkit"):
        run(source.replace("format=1", "format=2"), "58")
    with pytest.raises(RegkitError, match="Download the handout again"):
        run(re.sub(r"([\w+/]{40})[\w+/]{5}", r"\1", source), "58")


def test_a_handout_of_format_1_still_opens():
    lab = run(loader(FROZEN), 7)
    assert (lab.student, lab.data.shape) == ("007", (30, 2))


def test_a_submission_kept_apart_from_its_sealed_data_still_opens(tmp_path):
    (kept,) = Received(FROZEN.parent / "sealed-1", "tiny").submissions()
    (tmp_path / "whole.ipynb").write_bytes(kept.read())
    assert run(loader(tmp_path / "whole.ipynb"), 7).data.equals(run(loader(FROZEN), 7).data)


def test_late_students_are_added_even_without_the_personal_handouts(tmp_path, capsys):
    path = tmp_path / "out/handout.ipynb"
    release(tmp_path, "id\n1\n2\n")
    before = run(loader(path), 1).data
    (tmp_path / "out/handouts/1/data.csv").write_text("x,y\n1,2\n")
    shutil.rmtree(tmp_path / "out/handouts/2")
    assert release(tmp_path, "id\n3\n") == 0
    assert "post it again" in capsys.readouterr().out
    assert run(loader(path), 1).data.equals(before)
    assert [run(loader(path), student).student for student in (2, 3)] == ["2", "3"]


def test_a_class_too_large_for_one_file_is_told_what_to_do(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(releasing, "MOST_BYTES", 4000)
    assert release(tmp_path, ROSTER) == 0
    assert "split the roster by section" in capsys.readouterr().out
    assert {path.name for path in (tmp_path / "out").iterdir()} == {"handouts", "private"}


def test_rerunning_records_under_the_rosters_id_until_the_id_is_changed(out, tmp_path):
    notebook = json.loads((out / "handout.ipynb").read_text("utf-8"))
    cells = notebook["cells"]
    cells[0]["source"] = "STUDENT_ID = 41726"
    cells[4]["source"] = CELLS[4][1]
    cells[5]["source"] = "STUDENT_ID = '58'\nlab.answer('sigma', fit.sigma)"
    (tmp_path / "work.ipynb").write_text(json.dumps(notebook), "utf-8")
    (submission,) = collect(tmp_path / "work.ipynb")
    records, ending = rerun(submission, 100, 2048)
    assert [(r["student"], r["question"]) for r in records] == [("0041726", "slope")] and not ending
