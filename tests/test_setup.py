"""Getting started: run.py, the student's copy, the wheel, and the direction of imports."""

import ast
import importlib.util
import os
import shutil
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import pytest
import yaml

from regkit.cli import main

ROOT = Path(__file__).parents[1]
LAYERS = [
    "data",
    "models",
    "diagnostics",
    "remedies",
    "plot",
    "advice",
    "explore",
    "teaching",
    "lab",
    "cli",
]


def python(*words, **options):
    return subprocess.run(
        [sys.executable, *map(str, words)], check=True, capture_output=True, text=True, **options
    ).stdout


@pytest.fixture
def launcher(tmp_path, monkeypatch):
    """run.py in an empty clone, with pip and venv replaced by a list of what they were asked."""
    for name in ["run.py", "pyproject.toml"]:
        shutil.copy(ROOT / name, tmp_path)
    spec = importlib.util.spec_from_file_location("run", tmp_path / "run.py")
    run = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(run)
    run.calls, run.pip_status = [], 0

    def call(command, cwd=None):
        run.calls.append(command[2])
        Path(run.PYTHON).parent.mkdir(parents=True, exist_ok=True)
        Path(run.PYTHON).touch()
        return run.pip_status * (command[2] == "pip")

    monkeypatch.setattr(subprocess, "call", call)
    run.works, run.run = lambda *_: Path(run.PYTHON).exists(), lambda words, folder=None: words
    return run


def test_a_failed_install_is_explained_then_retried_then_not_repeated(launcher, capsys):
    launcher.pip_status = 1
    with pytest.raises(SystemExit, match="2"):
        launcher.main([])
    assert "run this command again" in capsys.readouterr().err
    launcher.pip_status = 0
    assert launcher.main([])[:3] == ["-m", "regkit", "start"]
    assert launcher.main(["present", "08"]) == ["-m", "regkit", "present", "08"]
    assert launcher.calls == ["venv", "pip", "pip"]


def test_a_wrong_python_gets_a_plain_message(launcher, monkeypatch, capsys):
    with monkeypatch.context() as patch, pytest.raises(SystemExit):
        patch.setattr(sys, "version_info", (3, 9, 0))
        launcher.main([])
    assert "this is Python 3.9" in capsys.readouterr().err and not launcher.calls


def test_a_second_start_keeps_edits_and_restores_what_is_missing(tmp_path, monkeypatch):
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(tmp_path / "jupyter"))
    assert main(["start", str(tmp_path / "mine"), "--no-open"]) == 0
    first, second = sorted((tmp_path / "mine").glob("*.ipynb"))[:2]
    first.write_text("my work")
    second.unlink()
    assert main(["start", str(tmp_path / "mine"), "--no-open"]) == 0
    assert first.read_text() == "my work" and second.exists()
    assert not list((tmp_path / "mine").rglob("lab*"))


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
    python("-m", "regkit", "export", "pages", **options)
    code = "import regkit as rk; print(rk.__file__, rk.exercises(8)('stopping', 94.54).status)"
    assert python("-c", code, **options).strip() == f"{tmp_path / 'site/regkit/__init__.py'} right"
    copied = {path.name for path in (tmp_path / "my-course").iterdir()}
    assert copied == {path.name for path in (ROOT / "notebooks").glob("[!.]*")} - {"labs", "checks"}


def test_environment_yml_agrees_with_pyproject():
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    wanted = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    assert {*conda, *pip["pip"]} == {*wanted, "python>=3.11,<3.14", "pip", "--editable ."}


def test_a_refresh_that_changes_nothing_leaves_no_diff(tmp_path):
    copy = Path(shutil.copy(next((ROOT / "notebooks").glob("08-*.ipynb")), tmp_path))
    assert python(ROOT / "tools" / "refresh.py", copy, copy).strip().endswith("no change")


def test_imports_point_one_way():
    for path in (ROOT / "regkit").glob("*/**/*.py"):
        layer = LAYERS.index(path.relative_to(ROOT / "regkit").parts[0])
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                for name in (
                    f"{getattr(node, 'module', '')}.{alias.name}".strip(".") for alias in node.names
                ):
                    top, below, *_ = [*name.split("."), ""]
                    assert top != "regkit" or below not in LAYERS[layer + 1 :], (path, name)
                    assert top != "regkit" or below, (path, name)
                    assert layer > 3 or top not in ("matplotlib", "ipywidgets"), (path, name)


def test_importing_regkit_loads_no_graphics():
    code = (
        "import regkit, sys; print({'matplotlib', 'ipywidgets', 'statsmodels'} & set(sys.modules))"
    )
    assert python("-c", code).strip() == "set()"
