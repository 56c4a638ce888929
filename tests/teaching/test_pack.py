"""The zip that students get: it starts, and holds nothing of the labs."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path

import nbformat
import pytest

from regkit.cli import main
from regkit.teaching import pack

ROOT = Path(__file__).parents[2]
MASTERS = sorted(ROOT.glob("notebooks/labs/*.ipynb"))


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    folder = tmp_path_factory.mktemp("a student")
    assert main(["pack", str(folder / "course.zip")]) == 0
    shutil.unpack_archive(folder / "course.zip", folder)
    return folder / "regkit-course"


def test_it_holds_no_master_and_no_line_of_one(course):
    with zipfile.ZipFile(course.parent / "course.zip") as archive:
        everything = b"".join(map(archive.read, archive.namelist()))
        assert not re.search(r"/tests/|notebooks/labs|\.pyc", " ".join(archive.namelist()))
    for master in MASTERS:
        keys = [
            c.source for c in nbformat.read(master, 4).cells if "key" in c.metadata.get("tags", [])
        ]
        reasons = re.findall(r'why="([ -~]{50,}?)"', "\n".join(keys))
        assert reasons and not any(reason.encode() in everything for reason in reasons)


def test_its_pages_lead_to_nothing_that_is_absent(course):
    pages = [*course.glob("*.md"), *course.glob("[dn]*/*.md")]
    assert len(pages) > 6
    for page in pages:
        text = page.read_text("utf-8")
        assert not re.search(r"`(tests|tools|benchmarks)/|run\.py test", text), page.name
        for target in re.findall(r'(?:\]\(|src=")([^):#"]+)[)#"]', text):
            assert (page.parent / target).exists(), (page.name, target)


def test_unpacked_it_starts_with_run_py(course):
    """run.py makes its own .venv and installs the pack. Only the libraries are borrowed."""
    offline = {"PIP_NO_INDEX": "1", "PIP_NO_DEPS": "1", "PIP_IGNORE_INSTALLED": "1"}
    offline["PIP_NO_BUILD_ISOLATION"] = "0"  # pip reads this one backwards
    environment = os.environ | offline | {"PYTHONPATH": sysconfig.get_path("purelib")}

    def run(*words):
        command = [sys.executable, course / "run.py", *words]
        options = {"cwd": course.parent, "env": environment, "encoding": "utf-8"}
        return subprocess.run(command, capture_output=True, errors="replace", **options)

    refused = run("test")
    assert refused.returncode == 2 and "students' edition" in refused.stderr
    started = run("--no-open")
    assert started.returncode == 0, started.stderr
    lessons = {path.name for path in ROOT.glob("notebooks/*.ipynb")}
    assert {path.name for path in course.glob("my-course/*.ipynb")} == lessons

    # What an instructor leaves lying about in the course is not packed.
    shutil.copy(MASTERS[0], course / "notebooks" / "mine.ipynb")
    for stray in ["class.csv", "datasets/class.csv", "docs/answers.md"]:
        (course / stray).write_text("private")
    assert "Left out notebooks/mine.ipynb" in run("pack", "again.zip").stdout
    first, again = (zipfile.ZipFile(course.parent / f"{name}.zip") for name in ("course", "again"))
    with first, again:
        assert again.namelist() == first.namelist()


def test_it_replaces_only_a_pack(course, tmp_path, capsys):
    shutil.copy(course.parent / "course.zip", tmp_path)
    assert main(["pack", str(tmp_path / "course.zip")]) == 0
    theirs = Path(shutil.make_archive(tmp_path / "submissions", "zip", course / "docs"))
    before = theirs.read_bytes()
    assert main(["pack", str(theirs)]) == main(["pack", str(tmp_path)]) == 2
    assert theirs.read_bytes() == before and "Choose another name" in capsys.readouterr().err


def test_an_installed_package_says_to_use_a_clone(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(pack, "course_folder", lambda name: tmp_path / "bundled" / name)
    assert main(["pack", str(tmp_path / "course.zip")]) == 2
    assert "Go to a clone" in capsys.readouterr().err
