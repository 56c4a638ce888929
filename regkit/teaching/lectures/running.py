"""Run a notebook as Jupyter would, and collect the frames of each explorer that it shows."""

import json
import os
import subprocess
import time
from collections.abc import Callable
from copy import deepcopy
from itertools import takewhile
from pathlib import Path
from typing import Any

from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbformat.v4 import new_code_cell, new_notebook

from regkit.teaching.lectures.frames import MOST_BYTES, Recording, weight
from regkit.teaching.notebooks import WIDGET, client_for
from regkit.teaching.study.folder import NOT_A_STUDENT

CELL_SECONDS = 300
EXPLORER_SECONDS = 180  # a slow explorer gets fewer frames, unless its cell lists them
# Notebooks run side by side, so more threads would only get in each other's way.
ENVIRONMENT = {NOT_A_STUDENT: "1", "TQDM_DISABLE": "1", "OPENBLAS_NUM_THREADS": "1"}
RECORDER = "_regkit_recorder"  # its name in the kernel


class DrawingFailed(Exception):
    """The kernel could not record an explorer."""


class Run:
    """`report` is told of each batch of frames, and may raise to stop the run."""

    def __init__(self, notebook: Any, folder: Path, report: Callable[[int], None]) -> None:
        self.notebook = notebook
        self.report = report
        self.recordings: list[Recording] = []
        self.problems: list[str] = []
        self._client = client_for(
            new_notebook(),
            folder,
            allow_errors=True,
            timeout=CELL_SECONDS,
            shutdown_kernel="immediate",
        )

    def record(self) -> None:
        """Cells keep their stored outputs, unless they have never been run or show an explorer."""
        self._client.reset_execution_trackers()
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        with self._client.setup_kernel(env=os.environ | ENVIRONMENT, **quiet):
            for index, cell in enumerate(self.notebook.cells):
                try:
                    if cell.cell_type == "code":
                        self._run_cell(index)
                except (CellTimeoutError, DeadKernelError) as error:
                    died = isinstance(error, DeadKernelError)
                    what = "stopped Python" if died else f"took over {CELL_SECONDS} seconds"
                    self._note(index, f"It {what}, so explorers from there on are stills.")
                    return

    def _run_cell(self, index: int) -> None:
        cell = self.notebook.cells[index]
        fresh = self._execute(deepcopy(cell))
        failure = _failure(fresh)
        if failure and not _failure(cell.outputs):  # a lesson may show an error on purpose
            self._note(index, f"It failed with {failure}")
        recorded = len(self.recordings)
        for output in fresh:
            kinds = set(output.get("data", {}))
            if kinds == {WIDGET, "text/plain"}:
                self._note(index, "Its widget will not move. Only an Explorer, shown alone, does.")
            elif {WIDGET, "image/png"} <= kinds:
                try:
                    self._record_explorer(index, output)
                except DrawingFailed as error:
                    self._note(index, f"Its explorer is a still, because of {error}")
        never_run = cell.execution_count is None and not cell.outputs
        if never_run or len(self.recordings) > recorded:
            cell.outputs = fresh

    def _record_explorer(self, index: int, output: Any) -> None:
        listed = self.notebook.cells[index].metadata.get("page_settings")
        arguments = json.dumps([output.data[WIDGET]["model_id"], self._prose_around(index), listed])
        module = "__import__('importlib').import_module('regkit.explore.recording.recorder')"
        self._ask(f"{RECORDER} = {module}.recorder_for(*__import__('json').loads({arguments!r}))")
        frames: list[dict[str, Any]] = []
        deadline = time.monotonic() + EXPLORER_SECONDS
        while batch := self._ask(f"if {RECORDER}: {RECORDER}.send()").get("frames"):
            frames += batch
            self.report(len(batch))
            if sum(map(weight, frames)) > MOST_BYTES:
                break
            if listed is None and time.monotonic() > deadline:
                self._note(index, f"Its explorer is slow, and got only {len(frames)} frames.")
                break
        facts = self._ask(f"if {RECORDER}: {RECORDER}.finish()")
        if problem := facts.pop("problem", ""):
            self._note(index, problem)
        if len(frames) > 1:
            output.data["image/png"] = facts.pop("still")  # the notebook's says to run the cell
            self.recordings.append(Recording(output, facts, frames))

    def _prose_around(self, index: int) -> str:
        """The text next to a cell, which is where a lesson says what to try."""
        cells = self.notebook.cells
        after = takewhile(lambda cell: cell.cell_type != "code", cells[index + 1 :])
        beside = [*after, *cells[:index][-1:]]
        return "\n".join(cell.source for cell in beside if cell.cell_type == "markdown")

    def _execute(self, cell: Any, **options: Any) -> list[Any]:
        self.report(0)
        cells = self._client.nb.cells
        cells.append(cell)  # where nbclient looks for it, if a later cell updates what it shows
        return list(self._client.execute_cell(cell, len(cells) - 1, **options).outputs)

    def _ask(self, code: str) -> dict[str, Any]:
        """The JSON that some code of ours displays last."""
        outputs = self._execute(new_code_cell(code), store_history=False)
        if failure := _failure(outputs):
            raise DrawingFailed(failure)
        answers = [output.get("data", {}).get("application/json") for output in outputs]
        return next((dict(answer) for answer in reversed(answers) if answer), {})

    def _note(self, index: int, problem: str) -> None:
        self.problems.append(f"cell {index + 1}: {problem}")


def _failure(outputs: list[Any]) -> str:
    errors = (output for output in outputs if output.output_type == "error")
    return next((f"{error.ename}: {error.evalue}" for error in errors), "")
