"""Rerun a submission in a process and folder of its own. This is not a sandbox."""

import ast
import json
import os
import secrets
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

from regkit.teaching.labs.downloads import MOST_BYTES
from regkit.teaching.labs.handout import ANSWERS_FILE
from regkit.teaching.labs.submissions import Submission, valid_records

MARK = "REGKIT_RUN"


def rerun(
    submission: Submission, seconds: float, megabytes: int
) -> tuple[list[dict[str, Any]], str]:
    """The answers recorded while it ran, and "timed out" or "crashed" if it did not finish."""
    cells = [cell for cell in submission.notebook()["cells"] if cell.get("cell_type") == "code"]
    sources = ["".join(map(str, cell.get("source") or "")) for cell in cells]
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        answers = Path(folder, ".answers")
        mark = secrets.token_hex(16)
        Path(folder, ".cells").write_text(json.dumps(sources), encoding="utf-8")
        for source in sources:  # for students who read the handout's data.csv for themselves
            if source.endswith("data = lab.data") and "    data=" in source:
                with suppress(ValueError, SyntaxError):
                    text = ast.literal_eval(source.split("    data=")[1].splitlines()[0])[0]
                    Path(folder, "data.csv").write_text(text, encoding="utf-8")
        environment = os.environ | {
            ANSWERS_FILE: str(answers),
            MARK: mark,
            "OPENBLAS_NUM_THREADS": "1",
        }
        environment |= dict.fromkeys(["JUPYTER_RUNTIME_DIR", "IPYTHONDIR", "TMPDIR"], folder)
        quiet: dict[str, Any] = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.DEVNULL)
        worker = psutil.Popen(
            [sys.executable, "-m", __name__, str(megabytes)], cwd=folder, env=environment, **quiet
        )
        try:
            ending = "crashed" if worker.wait(seconds) else ""
        except psutil.TimeoutExpired:
            ending = "timed out"
        finally:
            _end_all(worker, mark)
        return _recorded(answers), ending


def _end_all(worker: psutil.Process, mark: str) -> None:
    """A process that has left its parent can still be found by the mark in its environment."""
    for _ in range(10):
        family = [
            p
            for p in psutil.process_iter(["environ"])
            if (p.info["environ"] or {}).get(MARK) == mark
        ]
        with suppress(psutil.Error):
            family += worker.children(recursive=True)
        if not family:
            return
        for process in family:
            with suppress(psutil.Error):
                process.kill()
        psutil.wait_procs(family, timeout=0.5)


def _recorded(answers: Path) -> list[dict[str, Any]]:
    found = []
    with suppress(OSError), answers.open("rb") as file:
        for line in file.read(MOST_BYTES).splitlines():
            with suppress(ValueError, RecursionError):
                found.append(json.loads(line))
    return valid_records(found)


def _work(megabytes: int) -> None:
    import nbformat

    from regkit.teaching.notebooks import client_for

    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):  # macOS may refuse; the kernel inherits the limit
            most = megabytes * 2**20
            resource.setrlimit(resource.RLIMIT_DATA, (most, most))
    sources = json.loads(Path(".cells").read_text(encoding="utf-8"))
    notebook = nbformat.v4.new_notebook(
        cells=[nbformat.v4.new_code_cell(source) for source in sources]
    )
    client = client_for(notebook, Path.cwd(), allow_errors=True, shutdown_kernel="immediate")
    # Answers arrive through a file, so output can be dropped, and a flood of it costs nothing.
    client.output = lambda *_: None
    client.execute()


if __name__ == "__main__":
    _work(int(sys.argv[1]))
