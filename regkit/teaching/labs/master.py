"""A lab's master notebook: the `lab` object inside it, and running it for one student."""

import ast
import contextlib
import io
import warnings
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from regkit.errors import RegkitError
from regkit.showing import shown
from regkit.teaching.exercises import Feedback
from regkit.teaching.labs.handout import parse_table
from regkit.teaching.labs.items import Item, to_item
from regkit.teaching.questions import STILL_BLANK, Question, is_blank

SEED: ContextVar[int] = ContextVar("seed", default=0)
COLUMNS = {"id", "name", "score", "max", "status"}


class Master:
    """The `lab` object in an instructor's master notebook, from which handouts are made.

    `regkit release` runs the notebook once for each student. Hand over their table with `deal`.
    Then, for each question, give the model answer with `answer`, and its points and marking with
    `key`. docs/labs.md says how to tag the cells.

    Parameters
    ----------
    name : str
        The lab's name, which goes into each handout's file name.

    Attributes
    ----------
    name : str
        As given.
    rng : numpy.random.Generator
        Draw everything random from this. `regkit release` seeds it afresh for each student.
    items : dict
        The key so far: each question's points, answer and slips.

    Examples
    --------
    >>> from regkit.lab import Master, Numbers
    >>> lab = Master("braking")
    >>> data = lab.deal(rk.load("cars").sample(30, random_state=lab.rng))
    >>> slope = rk.lm("dist ~ speed", data).coef["speed"]
    >>> receipt = lab.answer("slope", slope)
    >>> lab.key("slope", 2, Numbers(slope))
    >>> print(len(data), lab.items["slope"]["points"])
    30 2

    Lesson
    ------
    18-your-own-data
    """

    def __init__(self, name: str) -> None:
        self.name = name
        self.rng = np.random.default_rng(SEED.get())
        self.csv = ""
        self.items: dict[str, Item] = {}
        self.given: dict[str, Any] = {}

    def deal(self, data: pd.DataFrame) -> pd.DataFrame:
        """Hand the student this table. It comes back as they will read it, rounding and all."""
        self.csv = data.to_csv(index=False, lineterminator="\n", float_format="%.10g")
        return parse_table(self.csv)

    def answer(self, question: str, value: Any = ...) -> Feedback:
        """Give the model answer to a question, as a student would give theirs."""
        if is_blank(value):
            return shown(Feedback("unattempted", STILL_BLANK))
        self.given[question] = value
        return shown(Feedback("recorded", f"The model answer to {question}."))

    def key(self, name: str, points: float, question: Question) -> None:
        """Set a question's points, answer and slips, and make sure that the solution earns them."""
        if name in self.items or name in COLUMNS or not name.isidentifier() or not points > 0:
            raise RegkitError(
                f"The question {name!r} needs points above 0, "
                f"and a plain name that is new and is not one of {sorted(COLUMNS)}."
            )
        self.items[name] = to_item(question, points)
        if name not in self.given:
            raise RegkitError(f'Put a solution cell with lab.answer("{name}", ...) before its key.')
        if (
            self.items[name]["kind"] != "written"
            and question.judge(self.given[name]).status != "right"
        ):
            raise RegkitError(
                f"The solution to {name} does not earn its marks. Compare it with the key."
            )

    def summary(self) -> Feedback:
        """Count the questions and their points."""
        points = sum(item["points"] for item in self.items.values())
        return shown(Feedback("summary", f"{len(self.items)} questions, {points:g} points."))


def role(cell: Any) -> str:
    """A cell's tag: recipe, answer, solution or key. Untagged cells go to the student."""
    for tag in ("recipe", "key", "solution", "answer"):
        if tag in cell.metadata.get("tags", []):
            return tag
    return ""


class WithoutPlots(ast.NodeTransformer):
    """Skips the statements that only draw. A `plt.savefig` goes with them, or it would save a
    blank over the instructor's file."""

    def visit_Expr(self, statement: ast.Expr) -> ast.stmt:
        if ast.unparse(statement).startswith(("rk.plot.", "rk.plot(", "rk.explore.", "plt.")):
            return ast.copy_location(ast.Pass(), statement)
        return statement


@dataclass
class Worked:
    lab: Master
    answered_in: dict[int, list[str]]  # for each solution cell, the questions that it answered


class MasterNotebook:
    """Runs in this process, since starting a kernel for each student would take far longer."""

    def __init__(self, path: Path) -> None:
        import nbformat

        try:
            self.notebook = nbformat.read(path, as_version=4)
        except OSError:
            raise
        except Exception:  # nbformat raises many kinds for a damaged file
            raise RegkitError(f"{path} is not a notebook. Give a lab's master .ipynb.") from None
        self.path = path
        cells = self.notebook.cells
        recipes = [i for i, c in enumerate(cells) if (role(c), c.cell_type) == ("recipe", "code")]
        if not recipes:
            raise RegkitError(
                f'{path} has no cell tagged "recipe". Start from a copy of a stock lab.'
            )
        self.first_recipe = recipes[0]
        self.code = {}
        for i, cell in enumerate(cells):
            if (
                cell.cell_type == "code"
                and role(cell) not in ("recipe", "key")
                and ("lab.key(" in cell.source or "lab.rng" in cell.source)
            ):
                raise RegkitError(
                    f'Cell {i + 1} of {path} would reach students. Tag it "key" or "recipe".'
                )
            if cell.cell_type == "code" and not role(cell) and "lab.answer(" in cell.source:
                raise RegkitError(
                    f'Cell {i + 1} of {path} gives an answer. Tag it "answer" or "solution".'
                )
            if cell.cell_type == "code" and role(cell) != "answer":
                self.code[i] = self._compiled(i, cell)

    def _compiled(self, i: int, cell: Any) -> Any:
        try:
            body = ast.parse(cell.source).body
        except SyntaxError as error:
            raise RegkitError(
                f"Cell {i + 1} of {self.path} is not plain Python: {error.msg}."
            ) from None
        shows = ("rk.plot.", "rk.explore.")  # nobody is looking, and figures are slow
        body = [
            s for s in body if not (isinstance(s, ast.Expr) and ast.unparse(s).startswith(shows))
        ]
        module = ast.Module(body, [])
        if role(cell) != "recipe":  # there, a plot may draw from lab.rng, and so shape the data
            module = WithoutPlots().visit(module)
        return compile(module, f"cell {i + 1}", "exec")

    def work(self, seed: int) -> Worked:
        from regkit.plot.figures import off_screen

        names: dict[str, Any] = {}
        answered_in = {}
        token = SEED.set(seed)
        try:
            with (
                contextlib.redirect_stdout(io.StringIO()),
                warnings.catch_warnings(action="ignore"),
                contextlib.chdir(self.path.parent),
                off_screen(),
            ):
                for i, code in self.code.items():
                    before = set(getattr(names.get("lab"), "given", ()))
                    exec(code, names)
                    answered_in[i] = [
                        q for q in getattr(names.get("lab"), "given", ()) if q not in before
                    ]
        except Exception as error:  # the instructor's code may fail in any way
            raise RegkitError(
                f"Cell {i + 1} of {self.path} failed: {type(error).__name__}: {error}"
            ) from None
        finally:
            SEED.reset(token)
        lab = names.get("lab")
        if (
            not isinstance(lab, Master)
            or not lab.csv
            or not lab.items
            or set(lab.given) != set(lab.items)
        ):
            raise RegkitError(
                f'{self.path} needs lab = Master("name") and data = lab.deal(table) in its recipe, '
                "and a lab.key for every question."
            )
        return Worked(lab, answered_in)
