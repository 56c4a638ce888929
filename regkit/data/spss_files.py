"""SPSS's .sav, .zsav and .por files, read by pyreadstat."""

import io
from typing import Any

import pandas as pd

from regkit.data import limits
from regkit.data.formats import Format, library, reading
from regkit.data.options import Options
from regkit.data.stored import Stored, Variable


def read_spss(content: bytes, options: Options) -> Stored:
    read = library("pyreadstat", Format.SPSS).read_sav
    cause = "is damaged, or its text is in an encoding that it does not name. Save it again"
    with reading(Format.SPSS, cause):
        _, about = read(io.BytesIO(content), metadataonly=True, encoding=options.encoding)
        row_size = sum(about.variable_storage_width.values())
        if content.startswith(b"$FL3"):  # a .zsav
            most_rows = limits.MOST_BYTES // row_size
        else:
            most_rows = limits.MOST_CELLS // about.number_columns

        def require_few(rows: int) -> None:
            limits.require_few_cells(rows * about.number_columns)
            limits.require_small(
                rows * row_size if rows > most_rows else 0, "Unpacked, the file is"
            )

        if about.number_rows is None:  # the file does not say, so count them in one column
            first = about.column_names[:1]
            require_few(len(read(io.BytesIO(content), usecols=first, row_limit=most_rows + 1)[0]))
        else:
            require_few(about.number_rows)
        return from_readstat(
            *read(
                io.BytesIO(content),
                user_missing=True,
                dates_as_pandas_datetime=True,
                encoding=options.encoding,
            )
        )


def read_spss_portable(content: bytes, options: Options) -> Stored:
    read = library("pyreadstat", Format.SPSS_PORTABLE).read_por
    with reading(Format.SPSS_PORTABLE):
        limits.require_few_cells(content.count(b"/"))  # a slash ends each value
        return from_readstat(*read(io.BytesIO(content), dates_as_pandas_datetime=True))


def from_readstat(table: pd.DataFrame, about: Any) -> Stored:
    stored = Stored([])
    for name, values in table.items():
        if pd.api.types.infer_dtype(values) == "time":
            values = pd.to_timedelta(values.map(str, na_action="ignore")).dt.total_seconds()
            stored.notes.append(f"{name} is a time, in seconds.")
        meaning = about.column_names_to_labels.get(name) or ""
        labels = about.variable_value_labels.get(name, {})
        gaps = [(gap["lo"], gap["hi"]) for gap in about.missing_ranges.get(name, [])]
        stored.variables.append(Variable(str(name), values, meaning, labels, gaps))
    return stored
