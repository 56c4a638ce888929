"""R's .rds and .rda files: find the table among their objects, and read its columns."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np
import pandas as pd

from regkit.data.formats import Format, library, reading
from regkit.data.limits import require_few_cells
from regkit.data.options import Options, choose_table
from regkit.data.r_objects import RObject
from regkit.data.stored import Stored, Variable
from regkit.errors import RegkitError, listing

# rdata spends some 400 bytes on each piece of text, however short.
MOST_TEXTS = 2_000_000
# What comes before a piece of text in ASCII, in UTF-8, in Latin-1, and before a missing one.
TEXT_MARKS = [b"\0\4\0\t\0", b"\0\0\x80\t\0", b"\0\0\x40\t\0", b"\0\0\0\t\xff", b"\n262153\n"]
KINDS = {"VEC": "list", "CLO": "function", "ENV": "environment", "S4": "S4 object", "LANG": "call"}
SAVE_ALONE = 'In R, save the table alone, with saveRDS(as.data.frame(x), "x.rds")'


def read_r(content: bytes, options: Options) -> Stored:
    kind = Format.RDA if content.startswith(b"RD") else Format.RDS
    rdata = library("rdata", kind)
    if sum(map(content.count, TEXT_MARKS)) > MOST_TEXTS:
        raise RegkitError(
            f"This R file has over {MOST_TEXTS / 1e6:g} million cells of text, which is the limit. "
            "In R, make them factors, or save the table with write.csv."
        )
    notes: list[str] = []
    with reading(kind, f"is damaged, or holds an object that only R can read. {SAVE_ALONE}"):
        content = content.replace(b"\r\n", b"\n", 1) if content[4:6] == b"\r\n" else content
        parsed = rdata.parser.parse_data(content, expand_altrep=False)
        top = RObject(parsed.object, options.encoding, notes)
        objects = top.pairs() if kind is Format.RDA else {"": top}
        tables = dict(_tables(objects))
        if not tables:
            found = listing(
                f"{name} ({_kind(x)})" if name else _kind(x) for name, x in objects.items()
            )
            raise RegkitError(
                f"This R file holds no table, but: {found or 'nothing'}. {SAVE_ALONE}."
            )
        name = choose_table(list(tables), None if "" in tables else options.sheet)
        if name:
            notes.append(f"This is the table {name}.")
        stored = _table(tables[name], notes)
    stored.notes = list(dict.fromkeys(notes))
    return stored


def _kind(item: RObject) -> str:
    if item.classes:
        return f"an object of class {item.classes[0]}"
    if "dim" in item.attributes:
        return "an array"
    return f"an R {KINDS.get(item.kind, 'vector')}"


def _is_matrix(item: RObject) -> bool:
    return len(item.attribute("dim")) == 2 and item.values is not None


def _tables(objects: dict[str, RObject]) -> Iterator[tuple[str, RObject]]:
    """Data frames and matrices, also within a plain list."""
    for name, item in objects.items():
        if "data.frame" in item.classes or _is_matrix(item):
            yield name, item
        elif not item.classes:
            parts = zip(
                _names(item.attribute("names"), len(item.items())), item.items(), strict=True
            )
            yield from _tables({f"{name}${key}".lstrip("$"): part for key, part in parts})


def _names(given: list[str | None], count: int) -> list[str]:
    return [name or f"V{j + 1}" for j, name in enumerate(given or [None] * count)]


def _table(item: RObject, notes: list[str]) -> Stored:
    if _is_matrix(item):
        variables = list(_matrix_columns("", item))
        labels = _dimnames(item, 0)
    else:
        variables = []
        columns = item.items()
        for name, column in zip(
            _names(item.attribute("names"), len(columns)), columns, strict=True
        ):
            if column.values is None or len(column.attribute("dim")) > 2:
                notes.append(f"{name} is left out, as it is not a plain column.")
            elif _is_matrix(column):
                variables += _matrix_columns(name, column)
            else:
                variables.append(_variable(name, column, notes))
            if variables:
                require_few_cells(len(variables[0].values) * max(len(columns), len(variables)))
        labels = item.attribute("row.names")
    row_names = _row_names(labels)
    lengths = {len(variable.values) for variable in variables}
    if len(lengths if row_names is None else {*lengths, len(row_names)}) > 1:
        raise RegkitError(f"The table's columns differ in length. {SAVE_ALONE}.")
    stored = Stored(variables, notes, row_names)
    if stored.row_names is not None:
        notes.append("The rows keep their names.")
    return stored


def _row_names(labels: list) -> pd.Index | None:
    """None where R only counts the rows, which it stores as NA and their number."""
    if not labels or pd.isna(labels[0]):
        return None
    texts = [
        label if isinstance(label, str) else f"{label:.0f}" for label in labels if label is not None
    ]
    if len(texts) < len(labels) or texts == [str(n + 1) for n in range(len(texts))]:
        return None
    whole = all(text.isdecimal() and len(text) < 16 and text[0] != "0" for text in texts)
    return pd.Index([int(text) for text in texts] if whole else texts)


def _dimnames(matrix: RObject, axis: int) -> list:
    parts = matrix.attributes["dimnames"].items() if "dimnames" in matrix.attributes else []
    values = parts[axis].values if parts else None
    return [] if values is None else values.tolist()


def _matrix_columns(name: str, matrix: RObject) -> Iterator[Variable]:
    """A matrix may be the table, or one of its columns, as after scale()."""
    height, width = map(int, matrix.attribute("dim"))
    require_few_cells(max(height, 1) * width)
    columns = np.reshape(np.asarray(matrix.values), (width, height))
    for heading, values in zip(_names(_dimnames(matrix, 1), width), columns, strict=True):
        if name:
            heading = name if width == 1 else f"{name}.{heading}"
        yield Variable(heading, _series(values))


def _series(values: np.ndarray) -> pd.Series:
    if values.dtype != object:
        # R's NA is a kind of NaN that sets off a warning in every sum.
        return pd.Series(np.where(np.isnan(values), np.nan, values))
    logical = pd.api.types.infer_dtype(values) == "boolean"
    return pd.Series(values, dtype="boolean" if logical else object)


def _variable(name: str, column: RObject, notes: list[str]) -> Variable:
    raw = np.asarray(column.values)
    values = _series(raw)
    if "factor" in column.classes:
        levels = column.attribute("levels")
        named = np.array([None, *levels], dtype=object)[values.fillna(0).astype(int)]
        kept = [level for level in dict.fromkeys(levels) if level is not None]
        values = pd.Series(pd.Categorical(named, kept, ordered="ordered" in column.classes))
    elif "Date" in column.classes:
        values = _moments(values * 86_400)
    elif "POSIXct" in column.classes:
        values = _in_its_zone(name, _moments(values), column, notes)
    elif "difftime" in column.classes:
        notes.append(f"{name} is a time, in {listing(column.attribute('units'))}.")
    elif "integer64" in column.classes:  # whole numbers, stored in the bits of decimals
        whole = pd.Series(raw.view(np.int64))
        values = whole.mask(whole == np.iinfo(np.int64).min)
    meaning = "".join(text for text in column.attribute("label")[:1] if isinstance(text, str))
    variable = Variable(name, values, meaning)
    if "labels" in column.attributes and "factor" not in column.classes:  # as haven writes them
        words = column.attributes["labels"].attribute("names")
        variable.labels = dict(zip(column.attribute("labels"), words, strict=False))
    variable.gaps = [(code, code) for code in column.attribute("na_values")]
    if limits := column.attribute("na_range"):
        variable.gaps.append((limits[0], limits[1]))
    return variable


def _moments(seconds: pd.Series) -> pd.Series:
    finite = seconds.where(np.isfinite(seconds)).to_numpy()
    return pd.Series((finite * 1000).round().astype("datetime64[ms]"))


def _in_its_zone(name: str, moments: pd.Series, column: RObject, notes: list[str]) -> pd.Series:
    """The times as R prints them, if the file names their zone."""
    zone = "".join(column.attribute("tzone")[:1])
    if zone:
        with suppress(KeyError, ValueError):
            return moments.dt.tz_localize("UTC").dt.tz_convert(zone).dt.tz_localize(None)
    notes.append(f"{name} is in UTC, as the file names no known time zone.")
    return moments
