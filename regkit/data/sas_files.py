"""SAS's .sas7bdat and .xpt files."""

import io
import re
from typing import Any

import numpy as np
import pandas as pd

from regkit.data import limits
from regkit.data.formats import Format, library, reading
from regkit.data.options import Options, choose_table
from regkit.data.spss_files import from_readstat
from regkit.data.stored import Stored, Variable, decode_again
from regkit.errors import RegkitError

SAS_DAYS = re.compile(
    r"(DATE|DAY|DDMMYY.?|MMDDYY.?|YYMMDD.?|MMYY.?|YYMM.?|YYQ.?|MONYY|YYMON|JULIAN|WEEKDAT[EX]"
    r"|WORDDAT[EX]|[BE]8601DA|IS8601DA|NLDATE|EURDFD[DE])[\d.]*"
)
SAS_SECONDS = re.compile(r"(DATETIME|DATEAMPM|MDYAMPM|[BE]8601D[TNZ]|IS8601DT|NLDATM)[\d.]*")
SAS_MEMBER = b"HEADER RECORD*******MEMBER  HEADER RECORD!!!!!!!"
CARD = 80  # bytes: a transport file is laid out as punched cards
SAS_LABELS = "SAS keeps value labels in a separate catalogue, so a coded column has its codes."


def read_sas(content: bytes, options: Options) -> Stored:
    with reading(Format.SAS):
        reader = _open_sas(content)
        limits.require_few_cells(reader.row_count * reader.column_count)
        limits.require_small(reader.row_count * reader.row_length, "Unpacked, the file is")
        table = reader.read()
        if len(table) != reader.row_count:
            raise EOFError
        variables = [
            Variable(column.name, sas_dates(table[column.name], column.format), column.label)
            for column in reader.columns
            if len(table)
        ]
        stored = Stored(variables, [SAS_LABELS])
        # A file that says Latin-1 or ASCII is often in another code page, which is worked out.
        named = reader.inferred_encoding
        trusted = not named.startswith(("unknown", "latin1", "ascii", "utf-8"))
        decode_again(stored, options.encoding or (named if trusted else None))
    return stored


def _open_sas(content: bytes) -> Any:
    from pandas.io.sas.sas7bdat import SAS7BDATReader

    class Reader(SAS7BDATReader):
        """In a file from R's haven, pandas cuts off the end of the names, labels and formats."""

        def _process_columntext_subheader(self, offset: int, length: int) -> None:
            super()._process_columntext_subheader(offset, length)
            signature = self._int_length
            self.column_names_raw[-1] = self._read_bytes(offset + signature, length - signature)

    # Newer releases of pandas call their methods from a list, which would pass over ours.
    steps = getattr(SAS7BDATReader, "_subheader_processors", [])
    Reader._subheader_processors = [
        getattr(Reader, step.__name__, step) if step else None for step in steps
    ]
    return Reader(io.BytesIO(content), convert_dates=False, encoding="latin-1")


def read_transport(content: bytes, options: Options) -> Stored:
    from pandas.io.sas.sas_xport import XportReader

    with reading(Format.SAS_TRANSPORT):
        if len(content) % CARD:
            raise EOFError
        opening, *members = content.split(SAS_MEMBER)
        by_name = {part[120:128].decode("latin-1").strip(): part for part in members}
        name = choose_table(list(by_name), options.sheet)
        content = opening + SAS_MEMBER + by_name[name]
        reader: Any = XportReader(io.BytesIO(content), encoding="latin-1")
        reader.nobs = _transport_rows(content[reader.record_start :], reader.record_length)
        limits.require_few_cells(reader.nobs * len(reader.fields))
        stored = Stored([], [SAS_LABELS])
        for about, (column, values) in zip(
            reader.fields, reader.read().items() if reader.nobs else [], strict=False
        ):
            if values.dtype.kind == "f":  # pandas reads a zero as 16 to the power of -65
                values = values.mask(values.abs() == 16.0**-65, 0.0)
            values = sas_dates(values, about["nform"].decode("latin-1"))
            stored.variables.append(Variable(column, values, about["label"].decode("latin-1")))
        decode_again(stored, options.encoding)
    return stored


def read_transport_8(content: bytes, options: Options) -> Stored:
    read = library("pyreadstat", Format.SAS_TRANSPORT_8).read_xport
    with reading(Format.SAS_TRANSPORT_8):
        if len(content) % CARD:
            raise EOFError
        if content.count(b"HEADER RECORD*******MEMBV8") > 1:
            raise RegkitError("The file holds several tables. Save the one you want on its own.")
        file = io.BytesIO(content)
        stored = from_readstat(
            *read(file, dates_as_pandas_datetime=True, encoding=options.encoding)
        )
    stored.notes.append(SAS_LABELS)
    return stored


def _transport_rows(records: bytes, length: int) -> int:
    """Spaces pad the last card. pandas counts blank text as padding too, and so loses rows."""
    padding = min(len(records) - len(records.rstrip(b" ")), CARD - 1)
    rows = -(-(len(records) - padding) // length)
    if rows * length > len(records):
        raise EOFError
    return rows


def sas_dates(values: pd.Series, shown_as: str) -> pd.Series:
    """SAS stores a date as a count from 1960, and only its format shows that it is one."""
    if values.dtype.kind != "f":
        return values
    if SAS_DAYS.fullmatch(shown_as.upper()):
        values = values * 86_400
    elif not SAS_SECONDS.fullmatch(shown_as.upper()):
        return values
    milliseconds = (values.to_numpy() * 1000).round().astype("timedelta64[ms]")
    return pd.Series(np.datetime64("1960-01-01") + milliseconds)
