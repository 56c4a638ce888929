import pytest

from regkit.cli import main


@pytest.fixture(autouse=True)
def own_jupyter_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(tmp_path / "jupyter"))


@pytest.fixture
def copy(tmp_path, monkeypatch, capsys):
    """A fresh copy of the course, which is also the working folder."""
    folder = tmp_path / "mön cours"
    assert main(["start", str(folder), "--no-open"]) == 0
    monkeypatch.chdir(folder)
    capsys.readouterr()
    return folder
