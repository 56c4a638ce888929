import os
import shutil
from pathlib import Path

import pytest
from browsing import Lab, offline_page, serving
from playwright.sync_api import sync_playwright


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        names = ["chromium", "chromium-browser", "google-chrome"]
        found = [
            os.environ.get("CHROMIUM"),
            *map(shutil.which, names),
            playwright.chromium.executable_path,
        ]
        path = next((path for path in found if path and Path(path).exists()), None)
        if path is None:
            pytest.skip(
                "No Chromium: install it, set CHROMIUM, or run `playwright install chromium`."
            )
        quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
        yield playwright.chromium.launch(executable_path=path, args=quiet)


@pytest.fixture
def page(browser):
    with offline_page(browser) as opened:
        yield opened


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    scratch = tmp_path_factory.mktemp("lab")
    with serving(scratch, "start", scratch / "course") as address:
        yield address, scratch / "course"


@pytest.fixture
def lab(page, server):
    """JupyterLab on a fresh copy of the course, which is in `lab.folder`."""
    opened = Lab(page, *server)
    yield opened
    opened.close()
