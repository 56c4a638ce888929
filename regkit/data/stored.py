"""Tables from Stata, SPSS, SAS and R, whose columns come with their types and labels."""

import re
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from regkit.data.column_types import gap_code_notes, whole_if_possible
from regkit.data.decoding import decode_each
from regkit.data.options import Options
from regkit.errors import RegkitError, listing

NO_ANSWER = re.compile(
    r"refus|don.?t know|not know|unknown|no answer|missing|not? (appl|ask|stat|resp|avail)|inappl"
    r"|^(na|n/a|dk|iap)$",
    re.IGNORECASE,
)


@dataclass
class Variable:
    name: str
    values: pd.Series
    meaning: str = ""
    labels: dict[Any, str] = field(default_factory=dict)  # by code
    gaps: list[tuple[Any, Any]] = field(default_factory=list)  # ranges declared to be missing


@dataclass
class Stored:
    variables: list[Variable]
    notes: list[str] = field(default_factory=list)
    row_names: pd.Index | None = None


def decode_again(stored: Stored, encoding: str | None) -> None:
    """Read again, in its true encoding, text that was taken for Latin-1."""
    worded = [v for v in stored.variables if pd.api.types.infer_dtype(v.values) == "string"]
    texts = [text for v in stored.variables for text in (v.name, v.meaning, *v.labels.values())]
    texts += [text for v in worded for text in v.values.dropna().unique()]
    raw = {text: text.encode("latin-1", "replace") for text in texts}
    decoded = decode_each(raw.values(), encoding, stored.notes)
    true = {text: decoded[piece] for text, piece in raw.items()}
    for variable in stored.variables:
        variable.name = true[variable.name]
        variable.meaning = true[variable.meaning]
        variable.labels = {code: true[label] for code, label in variable.labels.items()}
    for variable in worded:
        variable.values = variable.values.map(true)


def stored_table(stored: Stored, options: Options) -> pd.DataFrame:
    """The DataFrame, with value labels as levels. What was assumed is added to `stored.notes`."""
    names = [variable.name for variable in stored.variables]
    if not names or not len(stored.variables[0].values):
        raise RegkitError("The table has no rows of data. Check that it was saved whole.")
    for name, count in Counter(names).items():
        if count > 1:
            raise RegkitError(f'{count} columns are called "{name}". Rename all but one.')
    options.require_columns(names)
    columns = {v.name: _column(v, options, stored.notes) for v in stored.variables}
    table = pd.DataFrame(columns)
    labelled = [v.name for v in stored.variables if v.labels and table[v.name].dtype == "category"]
    if labelled := [name for name in labelled if name not in options.text]:
        stored.notes.append(
            f"Value labels are the levels of {listing(labelled, most=12)}. For a column's codes "
            f"instead, name it, as in {options.adding('codes', labelled[:1])}."
        )
    if stored.row_names is not None:
        table.index = stored.row_names
    table.attrs["labels"] = {v.name: v.meaning for v in stored.variables if v.meaning}
    return table


def _column(variable: Variable, options: Options, notes: list[str]) -> Any:
    values = variable.values.reset_index(drop=True)
    if isinstance(values.dtype, pd.CategoricalDtype):
        levels = values.cat.categories
        if variable.name in options.codes:  # R counts levels from 1
            codes = np.where(values.isna() | values.isin(options.missing), np.nan, values.cat.codes)
            return whole_if_possible(codes + 1)
        return values.cat.remove_categories(levels[levels.isin(options.missing)])
    if values.dtype.kind in "bmM":
        return values.astype("category") if variable.name in options.text else values
    values = _without_gaps(values, variable, options, notes)
    present = sorted(values.dropna().unique()) if variable.labels else []
    labelled = [code for code in present if variable.labels.get(code)]
    answers = [code for code in labelled if not _may_be_no_answer(code, variable.labels[code])]
    unlabelled = len(present) - len(labelled)
    numeric = values.dtype.kind in "iuf"
    # Labels on a few values, such as the ends of a scale or "Refused", leave it a number.
    is_factor = labelled and (not numeric or not unlabelled or len(answers) > unlabelled)
    if variable.name in options.text or (is_factor and variable.name not in options.codes):
        return _levels(values, variable, notes)
    if not numeric:
        return values.astype(object).where(values.notna(), None).to_numpy()
    if labelled and variable.name not in options.codes:
        notes.append(_partly_labelled(variable, labelled, options))
    elif not labelled:
        notes += gap_code_notes(variable.name, values.to_numpy(dtype=float), options)
    if values.dtype.kind in "iu":
        return values.astype(np.int64)  # Stata's bytes would overflow when squared
    return whole_if_possible(values.to_numpy(dtype=float))


def _without_gaps(
    values: pd.Series, variable: Variable, options: Options, notes: list[str]
) -> pd.Series:
    declared = pd.Series(False, index=values.index)
    for low, high in variable.gaps:
        declared |= values.isin([low]) if low == high else values.between(low, high)
    if declared.any():
        codes = listing(map(_written, sorted(values[declared].unique())))
        notes.append(f"In {variable.name}, the file declares {codes} to be missing.")
    asked = [code for code, label in variable.labels.items() if label in options.missing]
    asked += options.missing_numbers if values.dtype.kind in "iuf" else ["", *options.missing]
    gaps = declared | values.isin(asked)
    return values.mask(gaps) if gaps.any() else values


def _levels(values: pd.Series, variable: Variable, notes: list[str]) -> pd.Categorical:
    """A level for each code that occurs, in the order of the codes."""
    positions, codes = pd.factorize(values, sort=True)
    levels = [variable.labels.get(code) or _written(code) for code in codes]
    bare = [_written(code) for code in codes if not variable.labels.get(code)]
    if variable.labels and bare:
        notes.append(f"In {variable.name}, codes with no label are levels too: {listing(bare)}.")
    shared = {level for level, count in Counter(levels).items() if count > 1}
    if shared:
        notes.append(
            f"In {variable.name}, several codes have the label {listing(sorted(shared))}. "
            "They are kept apart, each with its code."
        )
    while shared:
        levels = [
            f"{level} ({_written(code)})" if level in shared else level
            for level, code in zip(levels, codes, strict=True)
        ]
        shared = {level for level, count in Counter(levels).items() if count > 1}
    return pd.Categorical.from_codes(positions, pd.Index(levels))


def _may_be_no_answer(code: Any, label: str) -> bool:
    """By its words, or in any language by the codes that surveys keep for it."""
    return bool(NO_ANSWER.search(label) or re.fullmatch(r"-\d+|9+\d|9|88+|77+", _written(code)))


def _partly_labelled(variable: Variable, labelled: list[Any], options: Options) -> str:
    labels = {code: variable.labels[code] for code in labelled}
    shown = listing((f"{_written(code)} is {label}" for code, label in labels.items()), most=4)
    note = f"{variable.name} stays numbers, as only some values have labels ({shown}). "
    if gaps := [label for code, label in labels.items() if _may_be_no_answer(code, label)]:
        note += f"If these mean no value, give {options.adding('missing', gaps)}. "
    return note + f"For levels, give {options.adding('text', [variable.name])}."


def _written(code: Any) -> str:
    return str(code).removesuffix(".0") if isinstance(code, float | np.floating) else str(code)
