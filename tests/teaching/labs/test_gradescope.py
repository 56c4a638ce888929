"""The autograder, in a mock of Gradescope's folders."""

import json
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from classroom import solved

from regkit.cli import main
from regkit.teaching.labs.files import read_key

ROSTER = "id,name,email\n001,Ada Quill,a@x.edu\n002,Bo Marsh,b@x.edu\n003,Cy Dunn,\n"


@pytest.fixture
def root(released):
    folder = released(ROSTER)
    (folder / "submission").mkdir()
    return folder


def hand_in(root, notebook, *users):
    (root / "submission/handout.ipynb").write_text(json.dumps(notebook))
    (root / "submission_metadata.json").write_text(json.dumps({"users": users}))


def results(root):
    return json.loads((root / "results/results.json").read_text())


def grade(root, *options):
    words = [root / "out", root / "submission", "--gradescope", root / "results/results.json"]
    return main(["grade", *map(str, [*words, *options])])


@pytest.mark.parametrize(
    ("student", "users", "status", "score"),
    [
        ("001", [{"email": "A@X.edu", "id": 2, "name": "Bo Marsh"}], 0, 8),
        ("001", [{"email": "b@x.edu"}], 0, 0),
        ("001", [{"email": "b@x.edu"}, {"email": "a@x.edu"}], 0, 8),
        ("003", [{"email": "cy@x.edu", "name": "Cy Dunn"}], 0, 8),
        ("001", [{"email": "who@x.edu", "id": "001", "name": "Ada Quill"}], 2, 0),
        ("001", [], 2, 0),
    ],
)
def test_the_student_is_found_from_the_metadata(root, student, users, status, score):
    hand_in(root, solved(root, student), *users)
    assert grade(root, "--metadata", root / "submission_metadata.json") == status
    assert results(root)["score"] == score == sum(test["score"] for test in results(root)["tests"])


@pytest.mark.parametrize(("label", "status", "score"), [("a@x.edu", 0, 8), ("z@x.edu", 2, 0)])
def test_student_takes_an_email(root, label, status, score):
    hand_in(root, solved(root, "001"))
    assert grade(root, "--student", label) == status and results(root)["score"] == score


def test_a_student_is_told_at_once_of_a_bad_file_but_not_of_marks(root):
    notebook = solved(root, "001")
    notebook["cells"][3]["outputs"] = []
    hand_in(root, notebook)
    grade(root, "--student", "001")
    (shown,) = [test for test in results(root)["tests"] if "visibility" in test]
    assert "No answer is recorded for slope" in shown["output"]
    assert results(root)["visibility"] == "after_published"


@pytest.mark.skipif(sys.platform == "win32", reason="the scripts are for Gradescope's Linux")
def test_the_zip_grades_by_itself_and_always_leaves_results(root):
    assert main(["gradescope", str(root / "out")]) == 0
    with zipfile.ZipFile(root / "out/private/autograder.zip") as archive:
        archive.extractall(root / "source")
        for script in ("setup.sh", "run_autograder"):
            assert archive.getinfo(script).external_attr >> 16 & 0o111
            subprocess.run(["bash", "-n", root / "source" / script], check=True)
        assert read_key(root / "out")["secret"].encode() not in archive.read("lab/private/key.json")
    shutil.copy(root / "source/run_autograder", root)
    hand_in(root, solved(root, "001"), {"email": "a@x.edu"})
    shutil.rmtree(root / "out")

    def run():
        # setup.sh needs a network, so this Python stands in for the one that it installs.
        path = os.pathsep.join([str(Path(sys.executable).parent), os.defpath])
        subprocess.run(["bash", "run_autograder"], cwd=root, env={"PATH": path}, check=True)
        return results(root)

    assert run()["score"] == 8
    (root / "source/regkit/__init__.py").write_text("raise SystemExit(1)")
    assert "autograder stopped" in run()["output"]
