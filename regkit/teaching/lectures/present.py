"""Live slides: Voilà runs the notebook, and our template lays its cells out as a deck."""

import os
import tempfile
from pathlib import Path
from typing import Any

from regkit.teaching.lectures.slides import FILTERS, WEB
from regkit.teaching.notebooks import own_kernel
from regkit.teaching.study.folder import NOT_A_STUDENT


def _give_cookie(request: Any, notebook: Any, **_: Any) -> Any:
    """A page that closes needs this cookie to stop its kernel, or each reload leaves one behind."""
    request.set_cookie("_xsrf", request.xsrf_token)
    return notebook


def present(notebook: Path, browser: bool = True) -> None:
    from traitlets.config import Config
    from voila.app import Voila

    config = Config(
        Voila={"ip": "127.0.0.1", "auto_token": True, "open_browser": browser},
        VoilaConfiguration={"template": "regkit", "show_tracebacks": True, "strip_sources": False},
        VoilaExporter={"filters": FILTERS},
    )
    config.VoilaConfiguration.prelaunch_hook = _give_cookie
    with tempfile.TemporaryDirectory() as folder:
        os.environ["JUPYTER_PATH"] = os.pathsep.join(
            [str(WEB), own_kernel(Path(folder))["JUPYTER_PATH"]]
        )
        os.environ[NOT_A_STUDENT] = "1"
        print("Arrow keys turn the slides, and F fills the screen. Press Ctrl+C here to stop.")
        Voila.launch_instance([str(notebook)], config=config)
