"""The whole round on each platform, with mock exports and downloads."""

import json
import re
import zipfile

import pytest
from classroom import release, solved
from grading import grade, later, sheet, zipped
from hypothesis import given, settings
from hypothesis import strategies as st

from regkit.cli import main
from regkit.teaching.labs.files import read_key
from regkit.teaching.labs.platforms.cells import Cells
from regkit.teaching.labs.platforms.senders import sender_of
from regkit.teaching.labs.roster import read_roster

ANOTHERS = "another student's notebook"
# One student's ID is another's number on Canvas.
CANVAS = (
    "\ufeffStudent,ID,SIS User ID,SIS Login ID,Section,Lab 1 (881),Lab 10 (882),Current Score\r\n"
    ",,,,,Manual Posting,,\r\n"
    "    Points Possible,,,,,10.00,20.00,(read only)\r\n"
    '"Kim, Alex",41,001,ak1,A,{},3.50,=1+1\r\n'
    '"Kim, Alex",42,002,ak2,A,{},,\r\n'
    '"Núñez, Zoë",43,41,zn,"A, B",{},,\r\n'
    "李 明,44,004,lm,A,EX,,\r\n"
    '"Dunn, Cy",45,005,cd,A,,,\r\n'
    '"Student, Test",46,,f00d,A,,,\r\n'
)
MOODLE = (
    'Identifier,"Full name","Email address",Status,Grade,"Maximum Grade","Grade can be changed",'
    '"Last modified (submission)","Last modified (grade)","Feedback comments"\n'
    '"Participant 501","Alex Kim",a1@x.edu,"Submitted for grading",{},10.00,Yes,-,-,"a\n""b"""\n'
    '"Participant 502","Alex Kim",a2@x.edu,"Submitted - 2 days late",{},10.00,Yes,-,-,\n'
    '"Participant 503","Zoë Núñez",zn@x.edu,"Submitted for grading",{},10.00,Yes,-,-,\n'
    '"Participant 504","李 明",lm@x.edu,"No submission - Assignment is overdue",,10.00,Yes,-,-,\n'
)
BLIND = re.sub(r'"(Full name|Alex Kim|Zoë Núñez|李 明)",[^,]+,', "", MOODLE)
PLAIN = (
    "id,name,email\n001,Alex Kim,a1@x.edu\n002,Alex Kim,a2@x.edu\n003,Zoë Núñez,zn@x.edu\n"
    "004,李 明,lm@x.edu\n"
)
BLACKBOARD = (
    '"Last Name","First Name","Username","Student ID","Total [Total Pts: up to 10 Score] |7",'
    '"Lab_1 [Total Pts: 10 Score] |123"\r\n'
    '"Kim","Alex","a_kim","001","","{}"\r\n'
    '"Kim","Alex","kim","002","","{}"\r\n'
    '"Núñez","Zoë","zn","003","","Exempt"\r\n'
    '"李","明","lm","004","",""\r\n'
)
BRIGHTSPACE = (
    "OrgDefinedId,Username,Last Name,First Name,"
    "Lab 1 Points Grade <Numeric MaxPoints:10 Weight:5>,"
    "Labs Subtotal Numerator,End-of-Line Indicator\r\n"
    "#001,#ak1,Kim,Alex,{},,#\r\n#W02,#ak2,Kim,Alex,{},,#\r\n"
    "#003,#zn,Núñez-Li,Zoë,{},,#\r\n#004,#lm,李,明,,,#\r\n,#prof,Marsh,Bo,,,#\r\n"
)


def blank(export):
    return export.replace("{}", "")


def upload(folder):
    return (folder / "out" / "upload.csv").read_bytes()


def pages(folder):
    """Whose page each name in feedback.zip holds."""
    with zipfile.ZipFile(folder / "out" / "feedback.zip") as archive:
        titles = {name: archive.read(name).decode() for name in archive.namelist()}
    return {name: re.search(r"\(([^()]*)\)</title>", page)[1] for name, page in titles.items()}


def test_canvas(released, capsys):
    folder = released(blank(CANVAS))
    files = {
        "kimalex_41_901_handout.ipynb": solved(folder, "001"),
        "kimalex_41_902_plot.png": b"\x89PNG",
        "kimalex_LATE_42_903_tiny-001-1.ipynb": solved(folder, "001"),
        "núñezzoë_43_904_work.zip": zipped({"a/b.ipynb": solved(folder, "41", trend="down")}),
        "李明_44_905_handout.ipynb": solved(folder, "004"),
        "stranger_77_906_tiny-001.ipynb": later(solved(folder, "001", trend="down")),
        "dunncy_78_907_tiny-005.ipynb": solved(folder, "005"),
    }
    assert grade(folder, files, "--column", "lab 1", export=blank(CANVAS)) == {
        "001": ("graded", 8),
        "002": (ANOTHERS, 0),
        "41": ("graded", 6),
        "004": ("graded", 8),
        "005": ("missing", 0),
    }
    assert upload(folder) == CANVAS.format(8, 0, 6).encode()
    assert [row["late"] for row in sheet(folder, "gradebook")] == ["", "late", "", "", ""]
    assert pages(folder) == {
        "kimalex_41_901_feedback.html": "001",
        "kimalex_LATE_42_903_feedback.html": "002",
        "núñezzoë_43_904_feedback.html": "41",
        "李明_44_905_feedback.html": "004",
    }
    printed = capsys.readouterr().out
    assert printed.count("belongs to nobody") == 2 and "Several" not in printed
    assert "004 (EX)" in printed and "3 written answers still unmarked" in printed
    assert "maximum" not in printed


def test_the_export_tells_apart_two_students_of_one_name(released):
    folder = released(PLAIN)
    files = {
        "kimalex_41_901_a.ipynb": solved(folder, "001"),
        "kimalex_42_903_a.ipynb": later(solved(folder, "001", trend="down")),
    }
    grade(folder, files, "--column", "Lab 1", export=blank(CANVAS))
    book = grade(folder, {})  # the export is remembered
    assert (book["001"], book["002"]) == (("graded", 8), (ANOTHERS, 0))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ([], 'not clear .* "Lab 1 \\(881\\)", "Lab 10 \\(882\\)"'),
        (["--column", "Lab"], "fits 2 columns"),
        (["--column", "Current Score"], "no assignment called"),
    ],
)
def test_an_unclear_column_is_refused_before_anything_is_written(
    released, capsys, options, message
):
    folder = released(blank(CANVAS))
    before = set(folder.glob("out/**/*"))
    grade(folder, {"001.ipynb": solved(folder, "001")}, *options, export=blank(CANVAS), status=2)
    assert re.search(message, capsys.readouterr().err) and set(folder.glob("out/**/*")) == before


def test_another_maximum_and_replaced_marks_are_said(released, capsys):
    folder = released(blank(CANVAS))
    files = {"001.ipynb": solved(folder, "001"), "002.ipynb": "damaged"}
    export = CANVAS.format("", "", "").replace("ak2,A,,", "ak2,A,,7")
    grade(folder, files, "--column", "Lab 10 (882)", export=export)
    assert upload(folder) == export.replace("3.50", "8").encode()
    printed = capsys.readouterr().out
    assert "maximum is 20, and the lab's is 10" in printed
    assert "001 (3.50 to 8)" in printed and "had them: 002 (7)" in printed


@pytest.mark.parametrize("blind", [False, True])
def test_moodle_with_its_worksheet_as_the_roster(released, blind):
    folder = released(blank(MOODLE))
    first, third = solved(folder, "a1@x.edu"), solved(folder, "zn@x.edu", trend="down")
    names = ["Participant"] * 4 if blind else ["Alex Kim", "Alex Kim", "Zoë Núñez", "李 明"]
    folders = [f"{names[0]}_501_assignsubmission_file", f"{names[1]}_502_assignsubmission_file"]
    folders += [f"{names[2]}_503_assignsubmission_file_", f"{names[3]}_9_assignsubmission_file"]
    notebooks = [first, later(first), third, solved(folder, "lm@x.edu")]
    export = BLIND if blind else MOODLE
    files = {f"{name}/lab.ipynb": nb for name, nb in zip(folders, notebooks, strict=True)}
    book = grade(folder, files, "--column", "Lab 1", export=blank(export))
    assert list(book.values()) == [("graded", 8), (ANOTHERS, 0), ("graded", 6), ("missing", 0)]
    assert upload(folder) == export.format(8, 0, 6).encode()
    assert [row["late"] for row in sheet(folder, "gradebook")] == ["", "2 days late", "", ""]
    names = [f"{name}/feedback.html" for name in folders[:3]]
    assert pages(folder) == dict(zip(names, ["a1@x.edu", "a2@x.edu", "zn@x.edu"], strict=True))


def test_blind_marking_when_only_the_notebooks_say_who_is_who(released, capsys):
    folder = released(PLAIN)
    files = {
        f"Participant_{number}_assignsubmission_file/lab.ipynb": solved(folder, student)
        for number, student in [(501, "001"), (502, "001"), (503, "003")]
    }
    grade(folder, files, export=blank(BLIND))
    assert "Moodle 501 and Moodle 502 each handed in" in capsys.readouterr().out
    assert upload(folder) == BLIND.format("", "", 8).encode()
    assert list(pages(folder).values()) == ["003"]
    assert [row["sender"] for row in sheet(folder, "owners")] == ["Moodle 501", "Moodle 502"]
    (folder / "out/owners.csv").write_text("id;sender\n2;Moodle 501\n1;Moodle 502\n")
    assert grade(folder, {}, export=blank(BLIND))["002"] == (ANOTHERS, 0)
    assert upload(folder) == BLIND.format(0, 8, 8).encode()
    (folder / "out/owners.csv").write_text("sender,id\nMoodle 501,9\n")
    grade(folder, {}, status=2)


def test_moodle_numbers_its_participants_afresh_for_each_assignment(released):
    folder = released(blank(MOODLE))
    files = {
        "Alex Kim_602_assignsubmission_file_lab.ipynb": solved(folder, "a2@x.edu"),
        "Zoe\u0308 Nu\u0301n\u0303ez_603_assignsubmission_file/lab.ipynb": solved(
            folder, "zn@x.edu"
        ),
    }
    assert [score for _, score in grade(folder, files).values()] == [0, 8, 8, 0]
    grade(folder, {}, export=blank(MOODLE), status=2)
    export = MOODLE.replace("Participant 5", "Participant 6")
    grade(folder, {}, export=blank(export))
    assert upload(folder) == export.format("", 8, 8).encode()


def test_a_german_worksheet_saved_by_a_spreadsheet(released):
    folder = released(PLAIN)
    export = (
        "ID;Vollständiger Name;E-Mail-Adresse;Status;Bewertung;Bestwertung\r\n"
        "Teilnehmer/in503;Zoë Núñez;ZN@x.edu;Zur Bewertung abgegeben;{};10,00"
    )
    notebook = solved(folder, "003", errors=lambda both: [both[0], -5], trend="down")
    (folder / "out/marks.csv").write_text("id,question,mark\n003,advice,0.5\n")
    files = {"Teilnehmerin_503_assignsubmission_file/a.ipynb": notebook}
    grade(folder, files, export=blank(export).encode("cp1252"))
    assert upload(folder) == export.format("5,5").encode("cp1252")


@pytest.mark.parametrize(("separator", "encoding"), [(",", "utf-8-sig"), ("\t", "utf-16")])
def test_blackboard(released, capsys, separator, encoding):
    folder = released(blank(BLACKBOARD))
    export = BLACKBOARD.replace('","', f'"{separator}"')
    attempts = {
        "Lab_1_a_kim_attempt_2026-10-02-10-52-33": later(solved(folder, "001")),
        "Lab_1_a_kim_attempt_2026-10-03-09-00-00": solved(folder, "001", trend="down"),
        "Lab_1_kim_attempt_2026-10-02-11-00-00": solved(folder, "001"),
        "Lab_1_zn_attempt_2026-10-02-11-00-00": solved(folder, "003"),
        "Lab_1_guest_attempt_2026-10-02-11-00-00": solved(folder, "004"),
    }
    files = {f"{name}_handout.ipynb": notebook for name, notebook in attempts.items()}
    files |= {f"{name}.txt": "Name: Alex Kim (kim)\n" for name in attempts}
    book = grade(folder, files, export=export.format("Needs Grading", "").encode(encoding))
    assert list(book.values()) == [("graded", 6), (ANOTHERS, 0), ("graded", 8), ("missing", 0)]
    assert upload(folder) == export.format(6, 0).encode(encoding)
    assert pages(folder)["Lab_1_a_kim_attempt_2026-10-03-09-00-00_feedback.html"] == "001"
    printed = capsys.readouterr().out
    assert ".txt" not in printed and printed.count("belongs to nobody") == 1


def test_brightspace(tmp_path, capsys):
    assert release(tmp_path, blank(BRIGHTSPACE), "--solved") == 0
    assert "Bo Marsh) has no ID" in capsys.readouterr().out
    files = {
        "index.html": "<html>",
        "11-805 - Alex Kim - Oct 2, 2026 1205 PM/a.ipynb": solved(tmp_path, "001", trend="down"),
        "11-805 - Alex Kim - Oct 2, 2026 905 AM/a.ipynb": later(solved(tmp_path, "001")),
        "12-805 - Alex Kim - Oct 2, 2026 1205 PM/a.ipynb": solved(tmp_path, "W02"),
        "13-805 - Zoë Núñez-Li - 2 October 2026 1405 - a.ipynb": solved(tmp_path, "003"),
        "14-805 - Some One - Oct 2, 2026 1205 PM/004.ipynb": solved(tmp_path, "004"),
    }
    grade(tmp_path, {"Lab 1 Download.zip": zipped(files)}, export=blank(BRIGHTSPACE))
    assert upload(tmp_path) == BRIGHTSPACE.format(6, 8, 8).encode()
    assert pages(tmp_path) == {
        "11-805 - Alex Kim - Oct 2, 2026 1205 PM/feedback.html": "001",
        "12-805 - Alex Kim - Oct 2, 2026 1205 PM/feedback.html": "W02",
        "13-805 - Zoë Núñez-Li - 2 October 2026 1405 - feedback.html": "003",
    }
    assert "index.html" not in capsys.readouterr().out


def test_ids_stay_as_the_first_release_made_them(tmp_path):
    (tmp_path / "roster.csv").write_text(blank(MOODLE), "utf-8")
    assert "Participant 502" in read_roster(tmp_path / "roster.csv", ["Participant 501"])
    (tmp_path / "roster.csv").write_text(blank(BRIGHTSPACE), "utf-8")
    assert list(read_roster(tmp_path / "roster.csv", ["#W02"])) == ["001", "#W02", "003", "004"]


def test_names_from_a_download_never_become_paths(released):
    folder = released(PLAIN)
    files = {
        "../../..Zoë Núñez_503_assignsubmission_file/../../x.ipynb": solved(folder, "003"),
        "/C:李 明_504_assignsubmission_file/<b>.ipynb": solved(folder, "004"),
        "=cmd()_505_assignsubmission_file/x.ipynb": solved(folder, "001"),
    }
    before = set(folder.parent.iterdir()), set(folder.iterdir())
    grade(folder, files)
    assert (set(folder.parent.iterdir()), set(folder.iterdir()) - {folder / "in.zip"}) == before
    assert sorted(pages(folder).values()) == ["003", "004"]
    assert not any(re.search(r"\.\.|:|^/", name) for name in pages(folder))
    assert sheet(folder, "owners")[0]["file"].startswith("'=cmd")
    assert set(read_key(folder / "out")["students"]) == {"001", "002", "003", "004"}


@pytest.mark.parametrize(
    ("name", "account"),
    [
        ("doe_41_9_x_501_assignsubmission_file_.ipynb", "Canvas 41"),
        ("doe_41_9_L_kim_attempt_2026-10-02-10-52-33_a.ipynb", "Canvas 41"),
        ("LATE_anon_aB3xZ_9_lab.ipynb", "Canvas anon_aB3xZ"),
        ("doe_41_text.html", "Canvas 41"),
        ("lab_2_12345_attempt_2026-10-02-10-52-33_a.ipynb", "Blackboard 2_12345"),
        ("Jo Doe_501_assignsubmission_file/kim_41_9_a.ipynb", "Moodle 501"),
        ("tiny-001.ipynb", None),
        ("late_2026_10_02.zip/tiny-001.ipynb", None),
        ("gradebook_202610_77_Lab_2026-10-02-10-52-33/a.ipynb", None),
    ],
)
def test_a_students_own_file_name_cannot_pass_for_the_platforms(name, account):
    sender = sender_of(name)
    assert (sender and sender.account) == account


@settings(derandomize=True, deadline=None, max_examples=100, database=None)
@given(st.lists(st.text('a,;"\r\n é', max_size=6), min_size=2, max_size=2), st.booleans())
def test_only_the_one_cell_changes(others, ends_with_a_line_end):
    left, right = ('"' + text.replace('"', '""') + '"' for text in others)
    ending = "\n" * ends_with_a_line_end
    text = f"name,mark,comment\r\n{left},@,{right}\n\nshort{ending}"
    changed = Cells(text.encode()).changed({(1, 1): "7", (3, 2): "1,5"})
    assert changed.decode() == text.replace("@", "7").replace("short", 'short,,"1,5"')


def test_a_download_or_folder_may_have_any_name(released):
    folder = released(PLAIN)
    out, download = str(folder / "out"), folder / "lab_1_2_final.zip"
    download.write_bytes(zipped({"nunezzoe_43_904_a.ipynb": solved(folder, "003")}))
    alone = folder / "李明_44_905_work.zip"
    alone.write_bytes(zipped({"003.ipynb": solved(folder, "003")}))
    assert main(["grade", out, str(download)]) == main(["grade", out, str(alone)]) == 0
    book = grade(folder, {f"Room 004/{s}.ipynb": solved(folder, s) for s in ("001", "002", "003")})
    assert list(book.values()) == [("graded", 8)] * 3 + [(ANOTHERS, 0)]


def test_a_file_picked_out_of_its_folder_is_still_its_senders(released):
    folder = released(PLAIN)
    picked = folder / "李 明_504_assignsubmission_file" / "handout.ipynb"
    picked.parent.mkdir()
    picked.write_text(json.dumps(solved(folder, "003")))
    assert main(["grade", str(folder / "out"), str(picked)]) == 0
    assert [row["status"] for row in sheet(folder, "gradebook")][2:] == ["missing", ANOTHERS]
