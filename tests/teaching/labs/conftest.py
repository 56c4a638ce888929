import shutil

import pytest
from classroom import release


@pytest.fixture(scope="session")
def releases():
    return {}


@pytest.fixture
def released(releases, tmp_path, tmp_path_factory, capsys):
    """A function that puts the small lab in tmp_path. Each roster is released only once."""

    def released(roster):
        if roster not in releases:
            releases[roster] = tmp_path_factory.mktemp("released")
            assert release(releases[roster], roster, "--solved") == 0
            capsys.readouterr()
        return shutil.copytree(releases[roster], tmp_path, dirs_exist_ok=True)

    return released
