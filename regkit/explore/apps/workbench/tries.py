"""The workbench without its widgets: where data come from, a try, and how two tries compare."""

from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from regkit.advice.report import Report
from regkit.data.bundled import load
from regkit.data.reading import read_table
from regkit.display import as_html, literal
from regkit.errors import RegkitError, counted
from regkit.formula.parsing import Formula, parse_formula, term_columns, term_label
from regkit.formula.tokens import quote
from regkit.models.comparison import compare

TRANSFORMATIONS = {
    "none": "{}",
    "square root": "sqrt({})",
    "cube root": "{}^(1/3)",
    "log": "log({})",
    "log(y + 1)": "log({} + 1)",
    "1/√y": "1/sqrt({})",
    "1/y": "1/{}",
    "square": "{}^2",
}
SHAPES = ["{}", "I({}^2)", "log({})", "sqrt({})", "I(1/{})", "ns({}, 3)", "factor({})"]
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

    def read(self, options: dict[str, Any]) -> pd.DataFrame:
        if self.content is None:
            return load(self.name)
        table = read_table(self.content, quiet=True, **options)
        if not numeric_columns(table):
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


def numeric_columns(table: pd.DataFrame) -> list[str]:
    return [str(name) for name, column in table.items() if column.dtype.kind in "iuf"]


def opening(name: str, table: pd.DataFrame) -> dict[str, str]:
    """A first model, so that there is something to look at."""
    *others, last = numeric_columns(table)
    first = next((quote(c) for c in others if table[c].nunique() > 1), "1")
    response, terms = OPENINGS.get(name, (last, first))
    return {"response": response, "transformation": "none", "terms": terms, "weights": ""}


def right_side(terms: str, table: pd.DataFrame, response: str) -> Formula:
    return parse_formula(f"{quote(response)} ~ {terms.strip() or 1}", table.columns)


def term_changes(table: pd.DataFrame, formula: Formula) -> list[tuple[str, str]]:
    """Each term that could go or come, with the right side that would result."""
    changes = []
    for gone in formula.terms:
        smaller = formula.with_terms(term for term in formula.terms if term != gone)
        changes.append((f"remove {term_label(gone)}", smaller.right_side))
    present = [term_label(term) for term in formula.terms]
    start = "" if formula.right_side == "1" else f"{formula.right_side} + "
    numeric = numeric_columns(table)
    for column in table.columns:
        if column not in formula.response.columns:
            shapes = SHAPES if column in numeric else ["{}"]
            terms = [shape.format(quote(column)) for shape in shapes]
            changes += [(f"add {term}", start + term) for term in terms if term not in present]
    return changes


def terms_without(column: str, formula: Formula) -> str:
    """The right side, less the terms that read a column."""
    kept = (term for term in formula.terms if column not in term_columns(term))
    return formula.with_terms(kept).right_side


@dataclass(frozen=True, eq=False)
class Try:
    source: Source
    options: dict[str, Any]
    weights: str
    report: Report

    @property
    def label(self) -> str:
        formula = self.report.fit.formula
        return f"{formula}, weights {self.weights}" if self.weights else formula

    @property
    def verdict(self) -> str:
        count = len(self.report.findings)
        return counted(count, "finding") if count else "no clear finding"

    @property
    def code(self) -> str:
        weights = f", weights={literal(self.weights)}" if self.weights else ""
        fit = f"fit = rk.lm({literal(self.report.fit.formula)}, data{weights})"
        reading = self.source.code(self.options)
        return f"import regkit as rk\n\n{reading}\n{fit}\nrk.diagnose(fit)"

    def repeats(self, other: "Try") -> bool:
        return self.source is other.source and self.code == other.code

    def against(self, previous: "Try") -> str:
        """Give AIC and R² only where they compare, and otherwise the reason that they do not."""
        old, new = previous.report.fit, self.report.fit
        start = f"The previous try, {previous.label}, had {previous.verdict}. "
        if previous.source is not self.source or not old.design.table.equals(new.design.table):
            return start + "The data differ, so AIC and R² do not compare."
        if not old.design.index.equals(new.design.index):
            counts = f"{old.n:,} then, {new.n:,} now"
            return start + f"The rows used differ ({counts}), so AIC and R² do not compare."
        with suppress(RegkitError):
            note = compare(old, new).note
            aic = f"AIC went from {old.aic:.1f} to {new.aic:.1f} (lower is better)"
            if note:
                same = old.design.formula.intercept == new.design.formula.intercept
                why = "the weights differ" if same else "only one has an intercept"
                return start + f"{aic}. R² does not compare, as {why}."
            return start + f"{aic}, and R² from {old.r2:.3f} to {new.r2:.3f}."
        return start + "The response differs, so AIC and R² do not compare: judge by the plots."

    def findings_html(self) -> str:
        items = "".join(
            f"<li><b>{f.title}.</b> {as_html(f.evidence)} {as_html(f.advice)} "
            f"(Lesson {f.lesson[:2]})</li>"
            for f in self.report.findings
        )
        notes = "".join(f"<div>{as_html(note)}</div>" for note in self.report.notes)
        return f'<div>{self.report.headline}</div><ol style="margin: 0">{items}</ol>{notes}'
