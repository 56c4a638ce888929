"""The workbench without its widgets: where data come from, and one try at a model."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from regkit.advice.report import Report
from regkit.data.bundled import load
from regkit.data.reading import read_table
from regkit.display import as_html, literal
from regkit.errors import RegkitError, counted
from regkit.explore.apps.workbench.choices import METHOD, Settings, numeric_columns, responses
from regkit.explore.apps.workbench.comparing import comparison
from regkit.formula.tokens import quote
from regkit.remedies.recipe import LEAST_SQUARES, Recipe

IN_TIME_ORDER = "Time set to “rows are in time order”"
# The usual response and a first predictor, where they are not the last column and the first.
OPENINGS = {
    "anscombe": ("y1", "x1"),
    "divusa": ("divorce", "year"),
    "fuel2001": ("FuelC", "Drivers"),
    "gala": ("Species", "Area"),
    "globwarm": ("nhtemp", "wusa"),
    "gssvocab": ("vocab", "educ"),
    "prestige": ("prestige", "education"),
    "savings": ("sr", "pop15"),
    "slid": ("wages", "education"),
}


@dataclass(eq=False)
class Source:
    """A bundled table, or the bytes of a file. It remembers how the controls were last set."""

    name: str
    content: bytes | None = None
    uploaded: bool = False
    settings: dict[str, Any] = field(default_factory=dict)
    then: tuple[str, ...] = ()  # remedies that no control can express

    def read(self, options: dict[str, Any]) -> pd.DataFrame:
        if self.content is None:
            return load(self.name)
        table = read_table(self.content, quiet=True, **options)
        if not responses(table):
            raise RegkitError(
                "No column holds numbers, so there is no response to model. "
                "Check the separator (sep) and the row of names (header)."
            )
        return table

    def code(self, options: dict[str, Any]) -> str:
        if self.content is None:
            return f"data = rk.load({literal(self.name)})"
        given = "".join(f", {name}={literal(value)}" for name, value in options.items())
        line = f"data = rk.read_table({literal(self.name)}{given})"
        if self.uploaded:
            return f"# First put the file in the same folder as this notebook.\n{line}"
        return line


def opening(name: str, table: pd.DataFrame) -> Settings:
    """A first model, so that there is something to look at."""
    numeric = numeric_columns(table)
    *others, last = numeric or responses(table)
    first = next((quote(c) for c in others if table[c].nunique() > 1), "1")
    response, terms = OPENINGS.get(name, (last, first))
    model = {"response": response, "transformation": "none", "terms": terms}
    return model | METHOD | {"estimator": LEAST_SQUARES if numeric else "binomial"}


@dataclass(frozen=True, eq=False)
class Try:
    """`options` say how the table was read, and `settings` where the other controls stood."""

    source: Source
    options: dict[str, Any]
    table: pd.DataFrame
    settings: Settings
    recipe: Recipe
    report: Report

    @property
    def label(self) -> str:
        return self.recipe.label

    @property
    def verdict(self) -> str:
        count = len(self.report.findings)
        return counted(count, "finding") if count else "no clear finding"

    @property
    def code(self) -> str:
        reading = self.source.code(self.options)
        lines = self.recipe.code(self.table, self.report.fit)
        return "\n".join(["import regkit as rk", "", reading, *lines])

    def repeats(self, other: "Try") -> bool:
        return self.source is other.source and self.code == other.code

    def against(self, previous: "Try") -> str:
        same_data = previous.source is self.source and previous.table.equals(self.table)
        if same_data and previous.recipe.fits_as(self.recipe, self.table):
            return f"The fit is the same as in the previous try, which had {previous.verdict}."
        start = f"The previous try, {previous.label}, had {previous.verdict}. "
        if not same_data:
            return start + "The data differ, so AIC and R² do not compare."
        return start + comparison(previous.report.fit, self.report.fit)

    def findings_html(self) -> str:
        items = "".join(
            f"<li><b>{f.title}.</b> {as_html(f.evidence)} {as_html(f.advice)} "
            f"(Lesson {f.lesson[:2]}) "
            f'<code style="display: inline-block">{as_html(f.remedy)}</code></li>'
            for f in self.report.findings
        )
        worded = (note.replace("time=True", IN_TIME_ORDER) for note in self.report.notes)
        notes = "".join(f"<div>{as_html(note)}</div>" for note in worded)
        return f'<div>{self.report.headline}</div><ol style="margin: 0">{items}</ol>{notes}'
