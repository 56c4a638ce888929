"""How results look: the same rounded figures in a notebook and in a terminal."""

import json
import re
from collections.abc import Callable, Iterable, Sequence
from html import escape
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

MOST_ROWS_SHOWN = 60
DIGITS = 7
STATISTICS = ("t", "F", "statistic")
Format: TypeAlias = Callable[[float], str]


def number(value: float, digits: int = 4) -> str:
    """Round to significant digits, without an exponent for everyday sizes."""
    rounded = float(f"{value:.{digits}g}") + 0.0  # adding zero turns -0 into 0
    return f"{value:.0f}" if 10**digits <= abs(rounded) < 1e12 else f"{rounded:.{digits}g}"


def p_value(p: float) -> str:
    """Far-tail p-values rest wholly on the model's assumptions, so their digits are not shown."""
    return "< 0.0001" if p < 1e-4 else number(p, 4)


def p_equals(p: float) -> str:
    return "p < 0.0001" if p < 1e-4 else f"p = {number(p, 2)}"


def literal(value: object) -> str:
    """A value as Python source, for the lines of code that regkit suggests."""
    return json.dumps(value, ensure_ascii=False) if isinstance(value, str | list) else repr(value)


def figure(value: float) -> str:
    return number(value, DIGITS)


def statistic(value: float) -> str:
    return number(value, 5)


def formats_of(table: pd.DataFrame) -> dict[Any, Format]:
    """How a table's columns are shown. One that has not said gets the usual ones for tests."""
    if isinstance(table, Table) and table._formats is not None:
        return table._formats
    formats: dict[Any, Format] = {}
    for name, values in table.items():
        if name in STATISTICS:
            formats[name] = statistic
        elif (name == "p" or str(name).startswith("p_")) and _are_probabilities(values):
            formats[name] = p_value
    return formats


def _are_probabilities(values: pd.Series) -> bool:
    return all(0 <= value <= 1 for value in values.dropna() if isinstance(value, float))


def cell_text(value: Any, show: Format = figure) -> str:
    if np.ndim(value) == 0 and pd.isna(value):
        return ""
    return show(float(value)) if isinstance(value, float | np.floating) else str(value)


def column_text(values: pd.Series, show: Format) -> list[str]:
    """A column that was rounded to some decimal places keeps its zeros, and so lines up."""
    texts = [cell_text(value, show) for value in values]
    plain = {i: text for i, text in enumerate(texts) if re.fullmatch(r"-?\d+(\.\d+)?", text)}
    if values.dtype.kind != "f" or any(float(t) != values.iloc[i] for i, t in plain.items()):
        return texts
    places = max((len(text.partition(".")[2]) for text in plain.values()), default=0)
    padded = {i: f"{float(text):.{places}f}" for i, text in plain.items()}
    if _most_digits(padded.values()) > _most_digits(plain.values()):
        return texts  # it may have been rounded to significant digits, and zeros would then lie
    return [padded.get(i, text) for i, text in enumerate(texts)]


def _most_digits(texts: Iterable[str]) -> int:
    return max((len(text.replace(".", "").lstrip("-0")) for text in texts), default=0)


def text_rows(table: pd.DataFrame) -> list[list[str]]:
    shown = table.head(MOST_ROWS_SHOWN)
    formats = formats_of(table)
    columns = [[str(table.index.name or ""), *map(cell_text, shown.index)]]
    for name, values in shown.items():
        columns.append([str(name), *column_text(values, formats.get(name, figure))])
    rows = list(map(list, zip(*columns, strict=True)))
    if len(table) > MOST_ROWS_SHOWN:
        rows.append([f"… {len(table):,} rows in all", *[""] * table.shape[1]])
    return rows


def table_text(table: pd.DataFrame) -> str:
    rows = text_rows(table)
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    lines = ("  ".join([row[0].ljust(first), *map(str.rjust, row[1:], widths)]) for row in rows)
    return "\n".join(line.rstrip() for line in lines)


def as_html(text: object) -> str:
    """Escape text. Each dollar sign gets its own element, or Jupyter would typeset between two."""
    return escape(str(text)).replace("$", "<span>$</span>")


def table_html(table: pd.DataFrame) -> str:
    def cells(tag: str, texts: Sequence[str]) -> str:
        return "".join(f"<{tag}>{as_html(text)}</{tag}>" for text in texts)

    header, *rows = text_rows(table)
    body = "".join(f"<tr>{cells('th', row[:1])}{cells('td', row[1:])}</tr>\n" for row in rows)
    return f"<table><thead><tr>{cells('th', header)}</tr></thead>\n<tbody>\n{body}</tbody></table>"


Block: TypeAlias = str | pd.DataFrame


class Shown:
    """A result that shows itself as sentences and tables."""

    def _blocks(self) -> Sequence[Block]:
        raise NotImplementedError

    def __repr__(self) -> str:
        return "\n".join(b if isinstance(b, str) else table_text(b) for b in self._blocks())

    def _repr_html_(self) -> str:
        return "\n".join(
            f'<p style="margin: 0.3em 0">{as_html(b)}</p>' if isinstance(b, str) else table_html(b)
            for b in self._blocks()
        )


class Table(Shown, pd.DataFrame):
    """A DataFrame that shows rounded figures and a note on how to read them.

    Its values keep every digit. A column called p that holds probabilities shows the smallest
    as < 0.0001.

    Parameters
    ----------
    data, index, columns, dtype, copy
        As for a pandas DataFrame.

    Attributes
    ----------
    note : str
        Printed under the table. Set it with `table.with_note("...")`.

    Examples
    --------
    >>> rk.Table({"mean": [1 / 3]}, index=["x"]).with_note("In metres.").round(2)
       mean
    x  0.33
    In metres.

    Lesson
    ------
    01-least-squares
    """

    _metadata = ["note", "_formats"]  # pandas passes these on through round, head and the like
    note = ""
    _formats: dict[Any, Format] | None = None

    @property
    def _constructor(self) -> type["Table"]:
        return Table

    def with_note(self, note: str) -> "Table":
        object.__setattr__(self, "note", note)
        return self

    def of_data(self) -> "Table":
        """Say that these columns are named by the user, so that one called p is no p-value."""
        self._formats = {}
        return self

    def __finalize__(self, other: Any, method: str | None = None, **options: Any) -> "Table":
        super().__finalize__(other, method, **options)
        if method == "rename":  # a column keeps its format, whatever it is now called
            old = formats_of(other)
            pairs = zip(other.columns, self.columns, strict=True)
            self._formats = {after: old[before] for before, after in pairs if before in old}
        return self

    def _blocks(self) -> Sequence[Block]:
        return [self, self.note] if self.note else [self]
