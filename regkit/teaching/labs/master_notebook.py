"""Read a lab's master notebook, and run it for one student."""

import ast
import contextlib
import io
import re
import traceback
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from regkit.errors import RegkitError, listing
from regkit.teaching.labs.cells import role, statements_to_run
from regkit.teaching.labs.master import SEED, Master


class Failed(RegkitError):
    """A cell stopped while the master was run. `place` is the same for every student."""

    def __init__(self, place: str, student: str, reason: str) -> None:
        super().__init__(f"{place} failed for {student}. {reason}")
        self.place = place


@dataclass
class Worked:
    """A master's run for one student. Cells are counted from 0."""

    lab: Master = field(default_factory=lambda: Master("unnamed"))
    answered_in: dict[int, list[str]] = field(default_factory=dict)
    keyed_in: dict[str, int] = field(default_factory=dict)
    dealt_in: int = 0
    data: Any = None  # what the name `data` held once the table was dealt


@contextlib.contextmanager
def unseen(folder: Path) -> Iterator[dict[str, Any]]:
    """Cells run inside this block show nothing. It gives the names that they start with."""
    from regkit.plot.figures import off_screen

    with (
        contextlib.redirect_stdout(io.StringIO()),
        warnings.catch_warnings(action="ignore"),
        contextlib.chdir(folder),
        off_screen(),
    ):
        yield {
            "__name__": "__main__",
            "display": lambda *shown, **options: None,  # Jupyter needs no import for it
            "input": _no_input,
        }


def _no_input(prompt: object = "") -> str:
    """The real one would wait for ever, with its prompt hidden."""
    raise RegkitError("It calls input(), and nobody is there to type. Set the value in the code.")


class MasterNotebook:
    """Runs in this process, since starting a kernel for each student would take far longer."""

    def __init__(self, path: Path) -> None:
        import nbformat

        try:
            with warnings.catch_warnings(action="ignore"):
                self.notebook = nbformat.read(path, as_version=4)
            self.cells = list(self.notebook.cells)
            kinds = [(role(cell), cell.cell_type) for cell in self.cells]
        except OSError:
            raise
        except Exception:  # nbformat raises many kinds for a damaged file
            raise RegkitError(f"{path} is not a notebook. Give a lab's master .ipynb.") from None
        self.path = path
        self.recipes = [i for i, kind in enumerate(kinds) if kind == ("recipe", "code")]
        self.code = {
            i: self._compiled(i)
            for i, (tag, cell_type) in enumerate(kinds)
            if cell_type == "code" and tag != "answer"
        }

    def name_of(self, i: int) -> str:
        """A cell's number, as JupyterLab's status bar counts, and its first words."""
        start = self.cells[i].source.strip().partition("\n")[0]
        return f"Cell {i + 1} (`{start[:40]}{'…' if len(start) > 40 else ''}`)"

    def _compiled(self, i: int) -> Any:
        try:
            return compile(ast.Module(statements_to_run(self.cells[i]), []), f"cell {i}", "exec")
        except (SyntaxError, ValueError) as error:
            raise RegkitError(
                f"{self.name_of(i)} of {self.path} is not Python: {error.args[0]}."
            ) from None

    def lab_name(self) -> str:
        """Each student's seed depends on the name, so a failure after it is left for their run."""
        with unseen(self.path.parent) as names:
            for i in self.code:
                try:
                    self._run(i, names, "every student")
                except Failed:
                    if not isinstance(names.get("lab"), Master):
                        raise
                if isinstance(names.get("lab"), Master):
                    return str(names["lab"].name)
        raise self._incomplete()

    def work(self, seed: int, student: str = "a trial student") -> Worked:
        worked = Worked()
        token = SEED.set(seed)
        try:
            with unseen(self.path.parent) as names:
                for i in self.code:
                    answered, csv = set(worked.lab.given), worked.lab.csv
                    self._run(i, names, student)
                    if isinstance(names.get("lab"), Master):
                        worked.lab = names["lab"]
                    worked.answered_in[i] = [q for q in worked.lab.given if q not in answered]
                    worked.keyed_in |= {q: i for q in worked.lab.items if q not in worked.keyed_in}
                    if worked.lab.csv != csv:
                        data = names.get("data")
                        worked.dealt_in = i
                        worked.data = data.copy() if isinstance(data, pd.DataFrame) else None
        finally:
            SEED.reset(token)
        for i, questions in worked.answered_in.items():
            if keyless := [q for q in questions if q not in worked.lab.items]:
                reason = f"It answers {listing(keyless)}, for which no cell has a lab.key."
                raise Failed(self.name_of(i), student, reason)
        if not worked.lab.csv or not worked.lab.items:
            raise self._incomplete()
        return worked

    def _run(self, i: int, names: dict[str, Any], student: str) -> None:
        try:
            exec(self.code[i], names)
        except (Exception, SystemExit) as error:  # the instructor's code may fail in any way
            frames = traceback.extract_tb(error.__traceback__)
            line = [frame.lineno or 1 for frame in frames if frame.filename == f"cell {i}"][-1]
            code = "".join(self.cells[i].source.split("\n")[line - 1 : line]).strip()
            if isinstance(error, RegkitError):
                reason = str(error)
            elif isinstance(error, AssertionError):
                said = f" ({error})" if str(error) else ""
                reason = f"`{code}` does not hold{said}. Have the recipe draw again until it does."
            else:
                reason = f"`{code}` gave {type(error).__name__}: {error}"
                if isinstance(error, NameError) and (stub := self._stub_with(str(error.name))):
                    reason += f'. Cell {stub} sets it, but is tagged "answer", and so is not run.'
            raise Failed(f"{self.name_of(i)}, line {line},", student, reason) from None

    def _stub_with(self, name: str) -> int | None:
        """The number of the first stub that sets a name."""
        for number, cell in enumerate(self.cells, start=1):
            if role(cell) == "answer" and re.search(rf"(?m)^[^#=(\n]*\b{name}\b.*=", cell.source):
                return number
        return None

    def _incomplete(self) -> RegkitError:
        return RegkitError(
            f'{self.path} needs lab = Master("name") and data = lab.deal(table) in its recipe, '
            "and a lab.key for every question."
        )
