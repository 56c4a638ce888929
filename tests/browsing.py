"""Start regkit's servers on this machine, and drive JupyterLab as a person would."""

import json
import os
import re
import subprocess
import sys
import time
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

import psutil

PATIENCE = 120  # seconds; tests run side by side on small machines


@contextmanager
def offline_page(browser):
    """A 1280 by 720 window with no network. Asking for anything outside fails the test."""
    context, outside = browser.new_context(viewport={"width": 1280, "height": 720}), []
    context.set_default_timeout(1000 * PATIENCE)

    def block(route):
        outside.append(route.request.url)
        route.abort()

    context.route(
        lambda url: url.startswith("http") and not url.startswith("http://127.0.0.1:"), block
    )
    yield context.new_page()
    context.close()
    assert not outside


@contextmanager
def serving(scratch, *arguments, settings=None, program=("-m", "regkit")):
    """Run a regkit command with its own Jupyter folders, and yield the address that it prints."""
    home = scratch / "jupyter"
    notebook_settings = home / "lab" / "user-settings" / "@jupyterlab" / "notebook-extension"
    notebook_settings.mkdir(parents=True, exist_ok=True)
    # Draw every cell, not only those in view, so that a test can read the whole notebook.
    (notebook_settings / "tracker.jupyterlab-settings").write_text('{"windowingMode": "none"}')
    config = {"LabApp": {"expose_app_in_browser": True}, **(settings or {})}
    (home / "jupyter_server_config.json").write_text(json.dumps(config))
    folders = dict.fromkeys(
        ["JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR"], str(home)
    )
    log = scratch / "server.log"
    with log.open("w") as file:
        command = [sys.executable, *program, *map(str, arguments), "--no-browser"]
        process = subprocess.Popen(
            command, stdout=file, stderr=file, stdin=subprocess.DEVNULL, env=os.environ | folders
        )
    try:
        address = r"http://127\.0\.0\.1:\d+/\S*token=[0-9a-f]+"
        wait_until(
            lambda: (
                process.poll() is not None or re.search(address, log.read_text("utf-8", "replace"))
            )
        )
        assert process.poll() is None, log.read_text("utf-8", "replace")
        yield re.search(address, log.read_text("utf-8", "replace"))[0]
    finally:
        family = (
            psutil.Process(process.pid).children(recursive=True) if process.poll() is None else []
        )
        process.terminate()
        process.wait(60)
        for survivor in psutil.wait_procs(family, timeout=10)[1]:
            survivor.kill()


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "waited too long"
        time.sleep(0.1)


@dataclass
class Lab:
    page: object
    address: str
    folder: Path

    @property
    def notebook(self):
        return self.page.locator(".jp-NotebookPanel:not(.lm-mod-hidden) .jp-Notebook")

    def open(self, name):
        base, token = re.match(r"(http://[^/]+).*token=(\w+)", self.address).groups()
        self.page.goto(f"{base}/lab/tree/{quote(name)}?token={token}&reset")
        self.wait_for_notebook()

    def switch_to(self, name):
        """Open a notebook in place of the others, which is quicker than loading JupyterLab."""
        self.close()
        self.page.evaluate("[...jupyterapp.shell.widgets('main')].forEach(tab => tab.dispose())")
        self.page.wait_for_function("!document.querySelector('.jp-NotebookPanel')")
        self.command("docmanager:open", path=name)
        self.wait_for_notebook()
        assert self.page.evaluate("jupyterapp.shell.currentWidget.context.path") == name

    def wait_for_notebook(self):
        self.notebook.locator(".jp-Cell").first.wait_for()
        self._wait_for_kernel()

    def _wait_for_kernel(self):
        self.page.wait_for_function(
            "window.jupyterapp?.shell.currentWidget?.sessionContext?.kernelDisplayStatus == 'idle'"
        )

    def command(self, name, **arguments):
        self.page.evaluate(
            "([n, a]) => jupyterapp.commands.execute(n, a).then(() => {})", [name, arguments]
        )

    def run_all(self):
        self.command("notebook:run-all-cells")
        self._wait_for_kernel()

    def type_into(self, old, new):
        """Replace the code cell that holds some text, and run it."""
        editor = self.notebook.locator(".jp-CodeCell .cm-content", has_text=old).first
        editor.click()
        self.page.keyboard.press("ControlOrMeta+a")
        self.page.keyboard.insert_text(new)
        self.command("notebook:run-cell")
        self._wait_for_kernel()

    def save(self):
        self.command("docmanager:save")

    def close(self):
        self.page.evaluate("jupyterapp.serviceManager.sessions.shutdownAll()")


def work_a_control(page, explorer):
    """Move an explorer's first slider, or else its first menu, and wait for a new picture."""
    picture = explorer.locator("img.widget-image").first
    picture.wait_for()
    before = picture.get_attribute("src")
    if explorer.locator(".noUi-handle").count():
        handle = explorer.locator(".noUi-handle").first
        at_start = handle.get_attribute("aria-valuenow") == handle.get_attribute("aria-valuemin")
        handle.press("ArrowRight" if at_start else "ArrowLeft")
    else:
        menu = explorer.locator("select").first
        menu.select_option(index=0 if menu.evaluate("menu => menu.selectedIndex") else 1)
    page.wait_for_function("([img, old]) => img.src != old", arg=[picture.element_handle(), before])
