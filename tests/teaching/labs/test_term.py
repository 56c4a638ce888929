"""Grading over a term: late work, resubmissions, mended keys, changed answers and totals."""

import csv
import json
import shutil
from itertools import permutations
from pathlib import Path

import pytest
from classroom import CELLS, release, solved
from grading import grade, later, records, sheet, zipped

from regkit.cli import main
from regkit.teaching.labs import sealed_copies
from regkit.teaching.labs.answer_cells import filled_in
from regkit.teaching.labs.credit import judge
from regkit.teaching.labs.handout import RECORD

ROSTER = "id,name,email\n001,Ada Quill,a@x.edu\n002,Bo Marsh,b@x.edu\n003,Cy Dunn,c@x.edu\n"
HERE = Path(__file__).parent


@pytest.fixture
def folder(released):
    return released(ROSTER)


def cell_of(notebook, question):
    return next(c for c in notebook["cells"] if f"answer('{question}'" in c["source"])


def test_downloads_give_the_same_marks_in_any_order(folder):
    downloads = [
        {
            "quillada_41_901_a.ipynb": later(solved(folder, "001", trend="down")),  # a fast clock
            "002.ipynb": solved(folder, "002"),
        },
        {"quillada_LATE_41_950_a.ipynb": solved(folder, "001"), "003.ipynb": "damaged"},
        {"002.ipynb": later(solved(folder, "002", trend="down")), "x.ipynb": solved(folder, "003")},
    ]
    for i, order in enumerate(permutations(downloads)):
        again = folder / str(i)
        shutil.copytree(folder / "out", again / "out")
        *_, book = (grade(again, files) for files in [*order, order[0]])
        assert book == {"001": ("graded", 8), "002": ("graded", 6), "003": ("graded", 8)}
        assert [row["late"] for row in sheet(again, "gradebook")] == ["late", "", ""]
        assert len(list(again.glob("out/private/received/*.ipynb"))) == 5


def test_deleting_a_kept_file_withdraws_it(folder):
    grade(folder, {"001.ipynb": solved(folder, "001")})
    assert (
        grade(folder, {"001b/a.ipynb": later(solved(folder, "001", trend="down"))})["001"][1] == 6
    )
    next(folder.glob("out/private/received/001b-*")).unlink()
    assert grade(folder, {})["001"] == ("graded", 8)


def test_a_mended_key_regrades_work_that_came_earlier(folder):
    grade(folder, {"001.ipynb": solved(folder, "001", trend="down")})
    mended = [(tag, source.replace("'Look again.'", "'Near.', 0.5")) for tag, source in CELLS]
    assert release(folder, ROSTER, cells=mended) == 0
    assert grade(folder, {"002.ipynb": solved(folder, "002")})["001"] == ("graded", 7)


def test_worked_copies_are_not_kept_as_students_work(folder):
    out = str(folder / "out")
    assert main(["grade", out, f"{out}/solved"]) == 0
    assert sheet(folder, "gradebook")[0]["score"] == "8"
    (folder / "002.ipynb").write_text(json.dumps(solved(folder, "002")))
    assert main(["grade", out, str(folder)]) == 0  # which holds the lab's own folder too
    assert [row["status"] for row in sheet(folder, "gradebook")] == ["missing", "graded", "missing"]


def test_a_gradebook_of_the_first_release_survives_late_work(folder, capsys):
    (folder / "out/gradebook.csv").write_text(
        "id,name,score,max,status,slope,sigma,errors,trend,advice\n"
        "001,Ada Quill,7,10,graded,1,2,2,2,\n002,Bo Marsh,0,10,missing,0,0,0,0,0\n"
        "003,Cy Dunn,0,10,unreadable,0,0,0,0,0\n"
    )
    book = grade(folder, {"002.ipynb": solved(folder, "002")})
    assert book == {"001": ("graded", 7), "002": ("graded", 8), "003": ("unreadable", 0)}
    assert "2 marks came from the earlier gradebook" in capsys.readouterr().out
    (folder / "out/marks.csv").write_text("id,question,mark\n001,advice,2\n")
    assert grade(folder, {})["001"] == ("graded", 9)
    assert grade(folder, {"001.ipynb": solved(folder, "001")})["001"] == ("graded", 10)


def test_what_was_received_in_format_1_still_opens(tmp_path, capsys):
    shutil.copytree(HERE / "format-1", tmp_path / "out")
    shutil.copytree(HERE / "received-1", tmp_path / "out", dirs_exist_ok=True)
    assert grade(tmp_path, {}) == {"007": ("graded", 9.5)}
    assert sheet(tmp_path, "gradebook")[0]["late"] == "late"
    for text, message in [('{"format": 2}', "newer regkit"), ("{", "damaged")]:
        (tmp_path / "out/private/received.json").write_text(text)
        grade(tmp_path, {}, status=2)
        assert message in capsys.readouterr().err


def test_an_answer_changed_after_it_was_marked_is_flagged_until_marked_again(folder, capsys):
    def flagged(files):
        grade(folder, files)
        return "advice has changed since it was marked" in capsys.readouterr().out

    marks, first = folder / "out/marks.csv", solved(folder, "001")
    assert not flagged({"001.ipynb": first})
    marks.write_text("id,question,mark,comment\n001,advice,2,\n")
    second = later(solved(folder, "001", advice="Something else."))
    assert flagged({"001.ipynb": second}) and flagged({})
    assert "for an earlier answer" in (folder / "out/written.html").read_text("utf-8")
    assert sheet(folder, "gradebook")[0]["score"] == "10"
    marks.write_text("id,question,mark,comment\n001,advice,2,Still good.\n")
    assert not flagged({}) and not flagged({"001.ipynb": later(second)})


def test_cells_that_were_not_run_are_flagged(folder, capsys):
    cleared, edited, blank = (solved(folder, student) for student in ("001", "002", "003"))
    cell_of(cleared, "sigma")["outputs"] = []
    cell_of(edited, "advice").update(source="lab.answer('advice', 'New.')", execution_count=7)
    cell_of(blank, "sigma").update(source="s = ...\nlab.answer('sigma', s)", outputs=[])
    grade(folder, {"001.ipynb": cleared, "002.ipynb": edited, "003.ipynb": blank})
    printed = capsys.readouterr().out
    assert "001 Ada Quill: Filled in, but with no recorded answer: sigma. Try --run." in printed
    assert "002 Bo Marsh: Edited after its cell was last run: advice" in printed
    assert "003" not in printed


def test_any_typed_answer_that_was_edited_after_its_run_is_flagged(folder, capsys):
    edited, same = solved(folder, "001"), solved(folder, "002")
    cell_of(edited, "sigma")["source"] = "s = 123.4\nlab.answer('sigma', s)"
    cell_of(edited, "advice")["source"] = "words = 'New.'\nlab.answer('advice', words)"
    cell_of(same, "sigma")["source"] = "s = 0\ns += fit.sigma\nlab.answer('sigma', s)"
    trend = cell_of(same, "trend")
    shouted = trend["outputs"][0]["data"][RECORD]["value"].upper()
    trend["source"] = f"lab.answer('trend', {shouted!r})"
    grade(folder, {"001.ipynb": edited, "002.ipynb": same})
    printed = capsys.readouterr().out
    assert "001 Ada Quill: Edited after its cell was last run: sigma, advice." in printed
    assert "002" not in printed


@pytest.mark.parametrize(
    ("source", "filled"),
    [
        ("a, b = ..., ...\nlab.answer('q', [a, b])", False),
        ("a = [..., ...]\nlab.answer('q', a)", False),
        ("fit = ...\na = fit.sigma\nlab.answer('q', a)", False),
        ('lab.answer("q", """...""")', False),
        ("# lab.answer('q', 1)", False),
        ("a = ...\na = 3\nlab.answer('q', a)", True),
        ("%time\na = [1, ...]\nlab.answer('q', a)", True),
        ('lab.answer(\n"q", """It bends... a lot.""")', True),
        ("lab.answer('q', 1,5 kg)", True),
        ("lab.answer(question='q', value=1)", True),
        ("lab.answer(question='q', value=...)", False),
        ("a = None\nfor b in c:\n    a = b\nlab.answer('q', a)", True),
        ("a = []\nfor b in c:\n    a.append(b)\nlab.answer('q', a)", True),
        ("a = ...\na = 3; lab.answer('q', a)", True),
        ("%time lab.answer('q', 3)", True),
        ("if b:\n    !ls\nprint('...')\nlab.answer('q', 3)", True),
        ("rk.lm?\n# fill in the ...\nlab.answer('q', 3)", True),
        ("rk.lm?\na = ...\nlab.answer('q', a)", False),
    ],
)
def test_a_stub_is_told_from_an_answer(source, filled):
    assert filled_in([source], set()) == ["q"] * filled


def from_class_handout(folder, student, typed=None):
    notebook = json.loads((folder / "out/handout.ipynb").read_text("utf-8"))
    notebook["cells"][0]["source"] = f'STUDENT_ID = "{typed or student}"'
    notebook["cells"][3:] = solved(folder, student)["cells"][2:]
    return notebook


def test_work_under_a_classmates_id_earns_nothing(folder, capsys):
    mixed, cleared = from_class_handout(folder, "002"), from_class_handout(folder, "001", "1")
    records(mixed)[3].update(student="001", time=2e9)
    for cell in cleared["cells"]:
        cell["outputs"] = []
    files = {
        "quillada_41_901_handout.ipynb": from_class_handout(folder, "003"),
        "marshbo_42_902_handout.ipynb": mixed,
        "dunncy_43_903_handout.ipynb": cleared,
    }
    anothers = ("another student's notebook", 0)
    assert grade(folder, files) == {"001": anothers, "002": ("graded", 6), "003": anothers}
    assert "Answers to trend were given as 001, and do not count" in capsys.readouterr().out


def test_what_run_found_is_kept_and_the_sealed_data_are_kept_once(folder, capsys, monkeypatch):
    monkeypatch.setattr(sealed_copies, "SMALLEST", 100)
    notebook = from_class_handout(folder, "001", "1")
    cell_of(notebook, "slope")["outputs"] = cell_of(notebook, "errors")["outputs"] = []
    cell_of(notebook, "sigma")["source"] = "lab.answer('sigma', deleted_name)"
    assert grade(folder, {"002.ipynb": from_class_handout(folder, "002")})["002"][1] == 8
    assert grade(folder, {"001.ipynb": notebook}, "--run")["001"] == ("graded", 6)
    assert "--run gave less than was recorded for sigma" in capsys.readouterr().out
    assert grade(folder, {"001.ipynb": notebook})["001"] == ("graded", 6)
    assert grade(folder, {"001.ipynb": notebook}, "--forget-runs")["001"] == ("graded", 4)
    (sealed,) = folder.glob("out/private/received/sealed-*")
    kept = [path.read_text("utf-8") for path in sealed.parent.glob("*.ipynb")]
    assert len(kept) == 2 and not any(sealed.read_text()[-60:] in text for text in kept)
    assert all(RECORD in text for text in kept)


def test_zips_inside_zips(folder):
    deep = zipped({"003.ipynb": solved(folder, "003")})
    for _ in range(5):
        deep = zipped({"more.zip": deep})
    files = {
        "Ada Quill_1_assignsubmission_file/a.zip": zipped(
            {"__MACOSX/._a.ipynb": "x", "a/002.ipynb": solved(folder, "001"), "a/notes.txt": "x"}
        ),
        "Bo Marsh_2_assignsubmission_file/a.zip": zipped({f"{i}.txt": "" for i in range(2001)}),
        "Cy Dunn_3_assignsubmission_file/a.zip": deep,
    }
    book = grade(folder, files)
    assert book == {"001": ("graded", 8), "002": ("too large", 0), "003": ("unreadable", 0)}


@pytest.mark.parametrize(
    ("answer", "slip", "given", "before", "now"),
    [
        ([-0.0962, 0.2512], [-0.1013, 0.2549], [-0.10, 0.25], 0.5, 1),
        ([-0.1013, 0.2549], [-0.1, 0.25], [-0.10, 0.25], 0.5, 1),
        ([0.0312, 0.4071], [9, 9], [0.03, 0.41], 0, 1),
        (0.0149, 9, 0.01, 0, 0),
        ([1, 2, 3, 4, 5], [9] * 5, [1, 2, 3, 4, 6], 0, 0.8),
        ([1, 2, 3], [1, 2, 9], [1, 2, 9], 0.5, 0.665),
        ([1, 2, 3], [1, 9, 9], [1, 9, 9], 0.5, 0.5),
        ([1, 2, 3], [9] * 3, [1, 2], 0, 0),
        ([1, 2], [9, 9], [1, 1e308], 0, 0.5),
    ],
)
@pytest.mark.filterwarnings("ignore:overflow", "ignore:invalid")
def test_credit_under_each_set_of_rules(answer, slip, given, before, now):
    item = {"kind": "numbers", "points": 2, "answer": answer, "slips": [[slip, "A slip.", 0.5]]}
    assert [judge(item, given, rules).credit for rules in (1, 2)] == [before, now]


def test_a_key_keeps_the_rules_that_it_was_released_with(folder):
    files = {"001.ipynb": solved(folder, "001", errors=lambda both: [both[0], -5])}
    assert grade(folder, files)["001"] == ("graded", 7)
    path = folder / "out/private/key.json"
    key = json.loads(path.read_text("utf-8"))
    path.write_text(json.dumps({fact: key[fact] for fact in key if fact != "rules"}))
    assert release(folder, ROSTER) == 0
    assert grade(folder, files)["001"] == ("graded", 6)
    path.write_text(json.dumps(key | {"rules": 3}))
    grade(folder, files, status=2)


def test_totals(folder, capsys):
    second, out = folder / "second", folder / "totals.csv"
    second.mkdir()
    renamed = [(tag, source.replace("'tiny'", "'next'")) for tag, source in CELLS]
    roster = "id,name,email\np7,Ada Q,A@x.edu\n002,Bo Marsh,\n004,=Di,\n"
    assert release(second, roster, "--solved", cells=renamed) == 0
    command = ["totals", str(folder / "out"), str(second / "out"), "--out", str(out)]
    grade(folder, {"001.ipynb": solved(folder, "001"), "002.ipynb": "damaged"})
    assert main(command) == 2 and "has not been graded" in capsys.readouterr().err
    grade(second, {"p7.ipynb": solved(second, "p7", trend="down")})
    assert main(command) == 0 and "1 written answer still unmarked" in capsys.readouterr().out
    with out.open(encoding="utf-8-sig", newline="") as file:
        assert list(csv.reader(file)) == [
            ["id", "name", "tiny", "next", "total", "max"],
            ["001", "Ada Quill", "8", "6", "14", "20"],
            ["002", "Bo Marsh", "0", "", "0", "20"],
            ["003", "Cy Dunn", "", "", "0", "20"],
            ["004", "'=Di", "", "", "0", "20"],
        ]
    assert main([*command[:-1], str(folder / "out/marks.csv")]) == 2


@pytest.mark.parametrize(("roster", "columns"), [("id\n009\n", 1), ("id\n001\n", 2)])
def test_sections_of_one_lab_share_a_column(folder, roster, columns):
    other = folder / "other"
    other.mkdir()
    assert release(other, roster) == 0
    for section in (folder, other):
        grade(section, {})
    words = [folder / "out", other / "out", "--out", folder / "out/totals.csv"]
    assert main(["totals", *map(str, words)]) == 0
    last = sheet(folder, "totals")[-1]
    assert (len(last) - 4, last["max"]) == (columns, str(10 * columns))


def test_a_guess_at_a_list_of_ticks_earns_nothing():
    item = {"kind": "numbers", "points": 3, "answer": [0, 1, 0, 0, 1, 0], "slips": []}
    assert [judge(item, given, 2).credit for given in ([0] * 6, item["answer"])] == [0, 1]


def test_totals_say_when_rosters_share_nobody_and_name_a_file_they_cannot_write(folder, capsys):
    other = folder / "other"
    other.mkdir()
    renamed = [(tag, source.replace("'tiny'", "'next'")) for tag, source in CELLS]
    assert release(other, "id,name\nquill,Ada Quill\n", cells=renamed) == 0
    for lab in (folder, other):
        grade(lab, {})
    command = ["totals", str(folder / "out"), str(other / "out"), "--out"]
    assert main([*command, str(folder / "totals.csv")]) == 0
    assert "shares no ID or email" in capsys.readouterr().out
    assert main([*command, str(other)]) == 2
    assert f"Could not use {other}:" in capsys.readouterr().err
