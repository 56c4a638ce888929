"""Tell a file's format from its content, and find the library that reads it."""

import importlib
import importlib.util
import io
import os
import re
import shlex
import sys
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum
from types import ModuleType

from regkit.data.limits import require_small
from regkit.errors import RegkitError, listing


class Format(StrEnum):
    TEXT = "a text file"
    XLSX = "an Excel workbook (.xlsx)"
    XLS = "an Excel workbook (.xls)"
    ODS = "an OpenDocument spreadsheet (.ods)"
    STATA = "a Stata file (.dta)"
    SPSS = "an SPSS file (.sav or .zsav)"
    SPSS_PORTABLE = "an SPSS portable file (.por)"
    SAS = "a SAS file (.sas7bdat)"
    SAS_TRANSPORT = "a SAS transport file (.xpt)"
    SAS_TRANSPORT_8 = "a SAS transport file (.xpt) of version 8"
    RDS = "an R file (.rds)"
    RDA = "an R file (.rda or .RData)"


# How each kind of file starts.
ZIP = b"PK\x03\x04"
SIGNATURES = {
    Format.XLS: rb"\xd0\xcf\x11\xe0|\x09[\x00\x02\x04\x08][\x04\x06\x08\x10]\x00..\x10\x00",
    Format.STATA: rb"<stata_dta>|[\x66-\x73][\x00-\x02]\x01[\x00-\x08]",
    Format.SPSS: rb"\$FL[23]@\(#\)|\$FL[23].{60}(\x00\x00\x00[\x02\x03]|[\x02\x03]\x00\x00\x00)",
    Format.SPSS_PORTABLE: rb".{0,200}SPSS PORT FILE.{200,500}S\s*P\s*S\s*S\s*P\s*O\s*R\s*T",
    Format.SAS: rb"\x00{12}\xc2\xea\x81\x60",
    Format.SAS_TRANSPORT: rb"HEADER RECORD\*{7}LIBRARY ",
    Format.SAS_TRANSPORT_8: rb"HEADER RECORD\*{7}LIBV8 ",
    Format.RDS: rb"X\n\x00\x00\x00[\x02\x03]|B\n[\x02\x03]\x00\x00\x00"
    rb"|A\r?\n[23]\r?\n\d{6}\r?\n(131840|197888)\r?\n",
    Format.RDA: rb"RD[XAB][23]\r?\n[XAB]\r?\n",
}
# Files that are mistaken for tables, or that hold one in a form which is not read here.
UNREAD = {
    "a PDF": rb"%PDF",
    "a picture": rb"\x89PNG|\xff\xd8\xff|GIF8[79]a",
    "a Parquet file": rb"PAR1\x15",
    "a Feather file": rb"ARROW1\x00|FEA1\x00",
    "a pickle": rb"\x80[\x04\x05]\x95",
    "a MATLAB file": rb"MATLAB \d\.\d MAT-file",
    "an HDF5 file": rb"\x89HDF",
    "an SQLite database": rb"SQLite format 3\x00",
    "a SAS catalogue of formats, with no data": rb"\x00{12}\xc2\xea\x81\x63",
    "a SAS CPORT file": rb"\*\*COMPRESSED\*\* \*\*COMPRESSED",
    "an SPSS file with a password": rb".{8}ENCRYPTEDSAV",
    "a web page or XML": rb"(?i)(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html|table[ >]|meta )",
    "JSON or a notebook": rb'(\xef\xbb\xbf)?\s*(\[\s*)?\{\s*"[^"\n]*"\s*:',
}


def recognise(content: bytes) -> Format:
    """Names are not trusted: an upload has none, and many an ".xls" is text."""
    head = content[:1000]
    if head.startswith(ZIP):
        return _zipped_format(content)
    for kind, signature in SIGNATURES.items():
        if re.match(signature, head, re.DOTALL):
            return kind
    for what, signature in UNREAD.items():
        if re.match(signature, head, re.DOTALL):
            raise _unread(what)
    return Format.TEXT


def is_text(head: bytes) -> bool:
    return not head.startswith(ZIP) and recognise(head) is Format.TEXT


def _unread(what: str) -> RegkitError:
    return RegkitError(
        f"This is {what}, which regkit does not read. Save the table as CSV or .xlsx, "
        "and read that."
    )


def _zipped_format(content: bytes) -> Format:
    with reading("a workbook or a zip"), zipfile.ZipFile(io.BytesIO(content)) as archive:
        require_small(sum(part.file_size for part in archive.infolist()), "Unpacked, the file is")
        names = archive.namelist()
        if "mimetype" in names and b"opendocument.spreadsheet" in archive.read("mimetype"):
            return Format.ODS
    if "xl/workbook.bin" in names:
        raise _unread("an Excel binary workbook (.xlsb)")
    if "word/document.xml" in names or "mimetype" in names:
        raise _unread("a document")
    if "Index/Document.iwa" in names:
        raise _unread("an Apple Numbers or Pages file")
    if "[Content_Types].xml" in names:
        return Format.XLSX
    raise RegkitError(
        f"This is a zip that holds {listing(names, most=4)}. Unzip it, and read the file you want."
    )


@contextmanager
def reading(
    what: str, cause: str = "is damaged or cut short. Download or save it again"
) -> Iterator[None]:
    """Run a library's reader. They share no error type, and warn about parts that go unused."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except RegkitError:
        raise
    except Exception as error:
        raise RegkitError(f"This looks like {what}, but it {cause}.") from error


def library(module: str, kind: Format) -> ModuleType:
    """Import an optional reader, or say how to install it in the Python that is running."""
    importlib.invalidate_caches()  # it may have been installed since the last try
    try:
        return importlib.import_module(module)
    except ImportError:
        package = module.replace("_", "-")
    # A bare "pip" in a terminal belongs to another Python than the one in .venv.
    python = shlex.quote(sys.executable)
    if os.name == "nt":
        python = f'"{sys.executable}"' if " " in sys.executable else sys.executable
    if importlib.util.find_spec("pip"):
        lines = f"In a notebook: %pip install {package}\n"
        lines += f"In a terminal: {python} -m pip install {package}"
    else:
        lines = f"In a terminal: uv pip install --python {python} {package}"
    raise RegkitError(
        f"This is {kind}, and reading it needs the package {package}. "
        f"Install that once, and read the file again.\n{lines}"
    )
