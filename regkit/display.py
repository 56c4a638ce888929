"""How results look: the same rounded figures in a notebook and in a terminal."""

import json
import re
from collections.abc import Iterable, Sequence
from html import escape
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

MOST_ROWS_SHOWN = 60
DIGITS = {"t": 5, "F": 5, "statistic": 5}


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


def cell_text(column: object, value: Any) -> str:
    if pd.isna(value):
        return ""
    if not isinstance(value, float | np.floating):
        return str(value)
    if column == "p" or str(column).startswith("p_"):
        return p_value(float(value))
    return number(float(value), DIGITS.get(str(column), 7))


def column_text(name: object, values: pd.Series) -> list[str]:
    """A column that was rounded to some decimal places keeps its zeros, and so lines up."""
    texts = [cell_text(name, value) for value in values]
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
    columns = [[str(table.index.name or ""), *(cell_text(None, label) for label in shown.index)]]
    columns += [[str(name), *column_text(name, values)] for name, values in shown.items()]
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
    """A DataFrame that shows rounded figures and a note on how to read them."""

    note = ""

    @property
    def _constructor(self) -> type["Table"]:
        return Table

    def with_note(self, note: str) -> "Table":
        object.__setattr__(self, "note", note)
        return self

    def _blocks(self) -> Sequence[Block]:
        return [self, self.note] if self.note else [self]
