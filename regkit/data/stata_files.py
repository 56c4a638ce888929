"""Stata's .dta files, read by pandas."""

import io
from typing import Any

from regkit.data import limits
from regkit.data.formats import Format, reading
from regkit.data.options import Options
from regkit.data.sas_files import sas_dates
from regkit.data.stored import Stored, Variable, decode_again


def read_stata(content: bytes, options: Options) -> Stored:
    from pandas.io.stata import StataReader

    # pandas offers no public way to learn the size, the formats or a column's set of labels.
    reader: Any = StataReader(io.BytesIO(content), convert_categoricals=False)
    with reading(Format.STATA), reader:
        meanings = reader.variable_labels()
        limits.require_few_cells(reader._nobs * len(meanings))
        table = reader.read()
        if len(table) != reader._nobs:
            raise EOFError
        label_sets = reader.value_labels()
        variables = []
        notes = []
        for name, label_set, shown in zip(table, reader._lbllist, reader._fmtlist, strict=True):
            values = table[name]
            if shown.startswith("%ty") and len(values):  # a year is of more use as a number
                values = values.map(lambda day: day.year, na_action="ignore").astype(float)
            elif shown.startswith("%tC"):  # pandas leaves these as milliseconds
                values = sas_dates(values.astype(float) / 1000, "DATETIME")
                notes.append(f"{name} counts leap seconds, so its times may be 27 seconds late.")
            variables.append(Variable(name, values, meanings[name], label_sets.get(label_set, {})))
        stored = Stored(variables, notes)
        if reader._format_version < 118:  # older files name no encoding, and pandas takes Latin-1
            decode_again(stored, options.encoding)
    return stored
