"""Getting started: the student's copy and the wheel."""

import os
import shutil
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import regkit as rk
from regkit.cli import main

ROOT = Path(__file__).parents[1]


def python(*words, **options):
    return subprocess.run(
        [sys.executable, *map(str, words)], check=True, capture_output=True, text=True, **options
    ).stdout


def test_a_second_start_keeps_edits_and_restores_what_is_missing(tmp_path, monkeypatch):
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(tmp_path / "jupyter"))
    assert main(["start", str(tmp_path / "mine"), "--no-open"]) == 0
    first, second = sorted((tmp_path / "mine").glob("*.ipynb"))[:2]
    first.write_text("my work")
    second.unlink()
    assert main(["start", str(tmp_path / "mine"), "--no-open"]) == 0
    assert first.read_text() == "my work" and second.exists()
    assert not list((tmp_path / "mine").rglob("lab*"))


def test_the_command_says_its_version():
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    assert python("-m", "regkit", "--version").split() == ["regkit", version]


def test_the_wheel_works_outside_the_checkout(tmp_path):
    python("-m", "build", "--no-isolation", "--outdir", tmp_path, ROOT)  # by way of the sdist
    (wheel,) = tmp_path.glob("*.whl")
    assert not [name for name in zipfile.ZipFile(wheel).namelist() if "notebooks/labs" in name]
    zipfile.ZipFile(wheel).extractall(tmp_path / "site")
    elsewhere = {
        "PYTHONPATH": str(tmp_path / "site"),
        "JUPYTER_DATA_DIR": str(tmp_path / "jupyter"),
    }
    options = {"cwd": tmp_path, "env": os.environ | elsewhere}
    python("-m", "regkit", "start", "--no-open", **options)
    python("-m", "regkit", "export", "pages", "--stills", **options)
    code = "import regkit as rk; print(rk.__file__, rk.exercises(8)('stopping', 94.54).status)"
    assert python("-c", code, **options).strip() == f"{tmp_path / 'site/regkit/__init__.py'} right"
    rk.load("electric").to_stata(tmp_path / "homes.dta")
    said = python("-m", "regkit", "diagnose", "homes.dta", "demand ~ usage", **options)
    assert "The spread is uneven" in said
    copied = {path.name for path in (tmp_path / "my-course").iterdir()}
    expected = {path.name for path in (ROOT / "notebooks").glob("[!.]*")} - {"labs", "checks"}
    assert copied == {*expected, ".regkit"}


def test_a_refresh_that_changes_nothing_leaves_no_diff(tmp_path):
    copy = Path(shutil.copy(next((ROOT / "notebooks").glob("08-*.ipynb")), tmp_path))
    assert python(ROOT / "tools" / "refresh.py", copy, copy).strip().endswith("no change")
