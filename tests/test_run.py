"""run.py, and the files that must agree with it on versions."""

import importlib.util
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
NO_BUILD = "ERROR: No matching distribution found for numpy==2.4.6"
OFFLINE = f"WARNING: Retrying (Retry(total=0)) after connection broken\n{NO_BUILD}"


@pytest.fixture
def launcher(tmp_path, monkeypatch):
    """run.py in an empty clone. pip and venv only note what they were asked, and pip then gives
    the next of `complaints`."""
    for name in ["run.py", "pyproject.toml", "constraints.txt"]:
        shutil.copy(ROOT / name, tmp_path)
    spec = importlib.util.spec_from_file_location("run", tmp_path / "run.py")
    run = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(run)
    run.calls, run.complaints = [], []
    monkeypatch.setenv("REGKIT_COMMAND", "regkit")  # so that it is put back afterwards

    def make_venv(command):
        run.calls.append("venv")
        Path(run.PYTHON).parent.mkdir(parents=True, exist_ok=True)
        Path(run.PYTHON).touch()
        return 0

    def pip(command, **options):
        run.calls.append("tested" if "--constraint=constraints.txt" in command else "newest")
        complaint = run.complaints.pop(0) if run.complaints else ""
        return subprocess.CompletedProcess(command, int(bool(complaint)), None, complaint.encode())

    monkeypatch.setattr(subprocess, "call", make_venv)
    monkeypatch.setattr(subprocess, "run", pip)
    run.works, run.run = lambda *_: Path(run.PYTHON).exists(), lambda words, folder=None: words
    return run


def start_on(version, launcher, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "version_info", version)
        return launcher.main([])


def test_a_failed_install_is_explained_then_retried_then_not_repeated(launcher, capsys):
    launcher.complaints = [OFFLINE]
    with pytest.raises(SystemExit, match="2"):
        launcher.main([])
    said = capsys.readouterr()
    assert "run this command again" in said.err and OFFLINE in said.err
    assert "do not fit" not in said.out
    assert launcher.main([])[:3] == ["-m", "regkit", "start"]
    assert launcher.main(["present", "08"]) == ["-m", "regkit", "present", "08"]
    assert launcher.calls == ["venv", "tested", "venv", "tested"]


def test_a_failed_addition_leaves_the_course_working_offline(launcher):
    launcher.main([])
    launcher.complaints = [OFFLINE]
    with pytest.raises(SystemExit):
        launcher.main(["test"])
    launcher.main([])
    assert launcher.calls == ["venv", "tested", "tested"]


@pytest.mark.parametrize(
    "words", [["progress"], ["update"], ["reset", "08"], ["start", "--no-open"]]
)
def test_commands_mean_the_copy_beside_run_py(words, launcher, tmp_path):
    assert launcher.main(words)[2:] == [*words, str(tmp_path / "my-course")]
    assert launcher.main([*words, "other"])[2:] == [*words, "other"]


def test_help_names_its_own_words_and_installs_nothing(launcher, capsys):
    assert launcher.main(["--help"]) == 0 and not launcher.calls
    assert "run.py refresh" in capsys.readouterr().out
    launcher.main([])
    assert launcher.main(["--help"]) == ["-m", "regkit", "--help"]
    assert "run.py refresh" in capsys.readouterr().out


def test_new_constraints_are_installed(launcher, tmp_path):
    launcher.main([])
    (tmp_path / "constraints.txt").write_text("numpy==2.0.0\n")
    launcher.main([])
    assert launcher.calls == ["venv", "tested", "tested"]


def test_a_newer_python_is_tried_with_the_newest_versions_that_fit(launcher, monkeypatch, capsys):
    launcher.complaints = [NO_BUILD]
    assert start_on((3, 19, 0), launcher, monkeypatch)[:3] == ["-m", "regkit", "start"]
    assert launcher.calls == ["venv", "tested", "newest"]
    said = capsys.readouterr().out
    assert "Trying this newer one" in said and "the newest that do" in said


@pytest.mark.parametrize(
    "has, advice", [("python3.13", "Type: python3.13 run.py"), (None, "python.org/downloads")]
)
def test_an_old_python_is_told_the_way_to_a_newer(has, advice, launcher, monkeypatch, capsys):
    monkeypatch.setattr(shutil, "which", lambda name: name == has)
    with pytest.raises(SystemExit):
        start_on((3, 9, 0), launcher, monkeypatch)
    said = capsys.readouterr().err
    assert "this is Python 3.9" in said and advice in said and not launcher.calls


def test_every_requirement_has_a_tested_version_within_its_bounds():
    lines = (ROOT / "constraints.txt").read_text().splitlines()
    pins = [Requirement(line) for line in lines if not line.startswith("#")]
    extras = [text for texts in PROJECT["optional-dependencies"].values() for text in texts]
    for wanted in map(Requirement, PROJECT["dependencies"] + extras):
        if wanted.name != PROJECT["name"]:
            own = [pin for pin in pins if pin.name == canonicalize_name(wanted.name)]
            versions = [str(pin.specifier).removeprefix("==") for pin in own]
            assert versions and all(v in wanted.specifier for v in versions), wanted


def test_everything_agrees_on_the_pythons(launcher):
    oldest, newest = map(launcher.dotted, [launcher.OLDEST, launcher.NEWEST_TESTED])
    assert PROJECT["requires-python"] == f">={oldest}"
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    others = {f"python>={oldest}", "pip", "--editable ."}
    assert {*conda, *pip["pip"]} == {*PROJECT["dependencies"], *others}
    workflow = yaml.safe_load((ROOT / ".github/workflows/tests.yml").read_text())
    assert workflow["jobs"]["test"]["strategy"]["matrix"]["python"] == [oldest, newest]
    assert f"Python {oldest} to {newest}" in (ROOT / "README.md").read_text(encoding="utf-8")
