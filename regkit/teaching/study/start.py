"""Open JupyterLab on a student's copy of the course."""

import json
import signal
import subprocess
import sys
import tempfile
import threading
from pathlib import Path

from regkit.data.files import MOST_BYTES
from regkit.teaching.notebooks import own_kernel
from regkit.teaching.study.home import HOME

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


def open_lab(folder: Path, browser: bool = True) -> int:
    """Run JupyterLab until the student stops it. It listens on this machine only, with a token."""
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "overrides.json").write_text(json.dumps(SETTINGS), encoding="utf-8")
        Path(scratch, "page_config.json").write_text('{"buildCheck": false}', encoding="utf-8")
        command = [
            *[sys.executable, "-m", "jupyterlab", *QUIET],
            "--ServerApp.ip=127.0.0.1",
            "--ServerApp.identity_provider_class=regkit.teaching.study.token.AlwaysToken",
            f"--ServerApp.root_dir={folder.resolve()}",
            f"--ServerApp.tornado_settings={UPLOADS}",
            f"--ServerApp.open_browser={browser}",
            f"--LabApp.open_browser={browser}",
            f"--LabApp.default_url=/lab/tree/{HOME}",
            f"--LabApp.extra_labextensions_path={Path(__file__).with_name('extension')}",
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
