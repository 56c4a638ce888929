"""Give a student their own copy of the course, and open JupyterLab on it."""

import json
import os
import signal
import subprocess
import sys
import tempfile
import threading
from pathlib import Path

from regkit.data.bundled import course_folder
from regkit.data.files import MOST_BYTES
from regkit.errors import RegkitError
from regkit.teaching.notebooks import lesson_files, own_kernel

# The course works offline, so JupyterLab should not ask about news or look for updates.
QUIET = [
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
]
SETTINGS = {
    "@jupyterlab/apputils-extension:notification": {"fetchNews": "false", "checkForUpdates": False},
    "@jupyterlab/docmanager-extension:plugin": {"defaultViewers": {"markdown": "Markdown Preview"}},
}
# Jupyter would drop an upload above 10 MB without a word. Let read_table be the one to refuse.
UPLOADS = {"websocket_max_message_size": 2 * MOST_BYTES}


def copy_course(folder: Path) -> list[Path]:
    """Copy whatever the folder lacks, and return the new files. Nothing there is ever replaced."""
    if folder.exists() and not folder.is_dir():
        raise RegkitError(f"{folder} is a file. Name a folder for the course.")
    source, new = course_folder("notebooks"), []
    for original in sorted(
        [*source.glob("*.ipynb"), *source.glob("*.md"), *source.glob("files/*")]
    ):
        copy = folder / original.relative_to(source)
        if not os.path.lexists(copy):
            copy.parent.mkdir(parents=True, exist_ok=True)
            partial = copy.with_name(f".{copy.name}.partial")  # so a crash leaves no half a lesson
            partial.write_bytes(original.read_bytes())
            partial.rename(copy)
            new.append(copy)
    _trust([path for path in new if path.suffix == ".ipynb"])
    return new


def _trust(paths: list[Path]) -> None:
    """Sign our own fresh copies, so that Jupyter shows their stored outputs in full."""
    if paths:
        import nbformat
        from nbformat.sign import NotebookNotary

        notary = NotebookNotary()
        Path(notary.data_dir).mkdir(parents=True, exist_ok=True)
        for path in paths:
            notary.sign(nbformat.read(path, as_version=4))
        notary.store.close()


def open_lab(folder: Path, browser: bool = True) -> int:
    """Run JupyterLab until the student stops it. It listens on this machine only, with a token."""
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "overrides.json").write_text(json.dumps(SETTINGS), encoding="utf-8")
        Path(scratch, "page_config.json").write_text('{"buildCheck": false}', encoding="utf-8")
        command = [
            *[sys.executable, "-m", "jupyterlab", *QUIET],
            "--ServerApp.ip=127.0.0.1",
            "--ServerApp.identity_provider_class=regkit.teaching.token.AlwaysToken",
            f"--ServerApp.root_dir={folder.resolve()}",
            f"--ServerApp.tornado_settings={UPLOADS}",
            f"--ServerApp.open_browser={browser}",
            f"--LabApp.open_browser={browser}",
            f"--LabApp.default_url=/lab/tree/{lesson_files()[0].name}",
            f"--LabApp.app_settings_dir={scratch}",
            "--ServerApp.allow_root=True",  # as in a container; it changes nothing for others
            "--FileContentsManager.pre_save_hook=regkit.teaching.notebooks.keep_pictures",
        ]
        environment = own_kernel(Path(scratch))
        server = subprocess.Popen(command, env=environment)

        def stop(*_: object) -> None:
            server.terminate()
            last_resort = threading.Timer(20, server.kill)  # Jupyter can hang on its way out
            last_resort.daemon = True
            last_resort.start()

        signal.signal(signal.SIGTERM, stop)
        while True:
            try:
                return server.wait()
            except KeyboardInterrupt:  # Jupyter gets the same Ctrl+C, and asks before it stops
                continue
