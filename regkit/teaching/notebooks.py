"""Find and run notebooks, and keep what is saved of them fit to open anywhere."""

import json
import os
import sys
from pathlib import Path
from typing import Any

from regkit.data.bundled import course_folder

WIDGET = "application/vnd.jupyter.widget-view+json"
KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}


def lesson_files() -> list[Path]:
    return sorted(course_folder("notebooks").glob("[0-9][0-9]-*.ipynb"))


def keep_pictures(model: dict[str, Any], **_: Any) -> None:
    """Save an explorer as its picture: a saved widget would reopen as an error message.

    JupyterLab calls this before each save.
    """
    if model.get("type") == "notebook":
        for cell in model["content"].get("cells", []):
            for output in cell.get("outputs", []):
                if {"image/png", "text/html"} & set(output.get("data", {})):
                    output["data"].pop(WIDGET, None)


def own_kernel(folder: Path) -> dict[str, str]:
    """An environment in which Jupyter's python3 kernel is this interpreter, whatever else the
    user has installed under that name. The kernel's description is written to `folder`."""
    spec = {
        "argv": [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"],
        "display_name": "Python 3 (regkit)",
        "language": "python",
    }
    (folder / "kernels" / "python3").mkdir(parents=True, exist_ok=True)
    (folder / "kernels" / "python3" / "kernel.json").write_text(json.dumps(spec), encoding="utf-8")
    search = [str(folder), *filter(None, [os.environ.get("JUPYTER_PATH")])]
    return os.environ | {"JUPYTER_PATH": os.pathsep.join(search)}


def client_for(notebook: Any, folder: Path, **options: Any) -> Any:
    """An nbclient that runs a notebook in `folder` on this interpreter."""
    from jupyter_client.kernelspec import KernelSpecManager
    from jupyter_client.manager import AsyncKernelManager
    from nbclient import NotebookClient

    class OwnKernel(AsyncKernelManager):
        def __init__(self, **settings: Any) -> None:
            # With no folders to search, python3 means the running interpreter.
            super().__init__(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]), **settings)

    client = NotebookClient(
        notebook,
        kernel_name="python3",
        kernel_manager_class=OwnKernel,
        resources={"metadata": {"path": str(folder)}},
        record_timing=False,
        store_widget_state=False,
        coalesce_streams=True,
        **options,
    )
    # nbclient's stand-in for an Output widget fails without stored state, and can miss the kernel's
    # reply. With none, what `interact` shows goes to its cell.
    client.widget_registry = {}
    return client
