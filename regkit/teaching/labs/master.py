"""The `lab` object inside a lab's master notebook."""

from contextvars import ContextVar
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from regkit.errors import RegkitError, listing
from regkit.showing import shown
from regkit.teaching.exercises import Feedback
from regkit.teaching.labs.handout import parse_table
from regkit.teaching.labs.items import Item, to_item
from regkit.teaching.labs.key_faults import fault_in
from regkit.teaching.questions import STILL_BLANK, Question, is_blank

SEED: ContextVar[int] = ContextVar("seed", default=0)
COLUMNS = {"id", "name", "score", "max", "status"}


class Master:
    """The `lab` object in an instructor's master notebook, from which handouts are made.

    `regkit release` runs the notebook once for each student. Hand over their table with `deal`.
    Then, for each question, give the model answer with `answer`, and its points and marking with
    `key`. docs/writing-a-lab.md says how to tag the cells.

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
        if not isinstance(name, str) or not name.strip():
            raise RegkitError('Give the lab a name in quotes, as in Master("braking").')
        self.name = name
        self.rng = np.random.default_rng(SEED.get())
        self.csv = ""
        self.items: dict[str, Item] = {}
        self.given: dict[str, Any] = {}

    def deal(self, data: pd.DataFrame) -> pd.DataFrame:
        """Hand the student this table. It comes back as they will read it, rounding and all."""
        if not isinstance(data, pd.DataFrame | pd.Series) or data.empty:
            raise RegkitError("lab.deal needs the student's table: a DataFrame with some rows.")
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
        if not isinstance(name, str) or not name.isidentifier() or name in {*self.items, *COLUMNS}:
            raise RegkitError(
                f"The question {name!r} needs a plain name that is new, "
                f"and is not one of {listing(sorted(COLUMNS))}."
            )
        if not isinstance(points, Real) or not 0 < float(points) < np.inf:
            raise RegkitError(f'Give {name} its points, above 0, as in lab.key("{name}", 2, ...).')
        if fault := fault_in(question):
            raise RegkitError(f"The key to {name} {fault}")
        if isinstance(points, np.generic):  # which JSON cannot hold
            points = points.item()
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
