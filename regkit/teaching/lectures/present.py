"""Live slides: Voilà runs the notebook, and our template lays its cells out as a deck."""

import os
import tempfile
from pathlib import Path

import nbformat

from regkit.errors import RegkitError, listing
from regkit.teaching.lectures.slides import FILTERS, WEB
from regkit.teaching.notebooks import lesson_files, own_kernel
from regkit.teaching.study.folder import NOT_A_STUDENT


def find_notebook(wanted: str) -> Path:
    """A notebook's path, or the number or name of a bundled lesson."""
    if Path(wanted).is_file():
        try:
            nbformat.read(wanted, as_version=4)
        except Exception:  # nbformat raises many kinds for a damaged file
            raise RegkitError(f"{wanted} is not a notebook. Give an .ipynb file.") from None
        return Path(wanted).resolve()
    for path in lesson_files():
        if wanted.zfill(2) in (path.name[:2], path.stem, path.name):
            return path
    numbers = listing((path.name[:2] for path in lesson_files()), most=30)
    raise RegkitError(
        f"There is no lesson or file {wanted}. Give a notebook's path, or one of {numbers}."
    )


def present(notebook: Path, browser: bool = True) -> None:
    from traitlets.config import Config
    from voila.app import Voila

    config = Config(
        Voila={"ip": "127.0.0.1", "auto_token": True, "open_browser": browser},
        VoilaConfiguration={"template": "regkit", "show_tracebacks": True, "strip_sources": False},
        VoilaExporter={"filters": FILTERS},
    )
    with tempfile.TemporaryDirectory() as folder:
        os.environ["JUPYTER_PATH"] = os.pathsep.join(
            [str(WEB), own_kernel(Path(folder))["JUPYTER_PATH"]]
        )
        os.environ[NOT_A_STUDENT] = "1"
        print("Arrow keys turn the slides, and F fills the screen. Press Ctrl+C here to stop.")
        Voila.launch_instance([str(notebook)], config=config)
