"""From a path to the file's bytes, and from those to rows of text cells."""

import bz2
import gzip
import io
import lzma
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from regkit.data.formats import Format, reading, recognise
from regkit.data.limits import MOST_BYTES as MOST_BYTES
from regkit.data.limits import require_small
from regkit.data.options import Options
from regkit.data.sheet import Sheet
from regkit.data.text_files import read_text
from regkit.data.workbooks import WORKBOOKS, read_workbook
from regkit.errors import RegkitError, suggest

PACKERS: dict[bytes, Any] = {rb"\x1f\x8b\x08": gzip, rb"BZh\d1AY&SY": bz2, rb"\xfd7zXZ\x00": lzma}


@contextmanager
def opened(source: Any) -> Iterator[BinaryIO]:
    """A path or some bytes as an open file, so that a large one can be read a piece at a time."""
    if isinstance(source, bytes | bytearray | memoryview):
        _require_small_file(len(source))
        yield io.BytesIO(source)
        return
    if not isinstance(source, str | Path) or "\0" in str(source):
        raise RegkitError('Give the file\'s name in quotes, as in rk.read_table("data.csv").')
    path = Path(source).expanduser()
    try:
        if not path.is_file():
            nearby = [file.name for file in path.parent.glob("*.*")]
            advice = suggest(path.name, nearby) if nearby else "Check the folder's name."
            raise RegkitError(f"There is no file {path.name} in {path.parent.resolve()}. {advice}")
        _require_small_file(path.stat().st_size)
        with path.open("rb") as file:
            yield file
    except OSError as error:
        raise RegkitError(
            f"Could not open {path}: {error.strerror}. Close it elsewhere, and retry."
        ) from None


def _require_small_file(size: int) -> None:
    require_small(size, f"The file is {size / 1e6:,.0f} MB,")


def file_content(source: Any) -> bytes:
    with opened(source) as file:
        return file.read()


def unpacked_file(file: BinaryIO) -> BinaryIO:
    packed = _packer(file.read(10))
    file.seek(0)
    return io.BytesIO(unpacked(file.read())) if packed else file


def _packer(content: bytes) -> Any:
    return next((PACKERS[start] for start in PACKERS if re.match(start, content)), None)


def unpacked(content: bytes) -> bytes:
    """Undo gzip, bzip2 or xz, with which R packs its files."""
    packer = _packer(content)
    if packer is None:
        return content
    with reading("a compressed file"):
        # Measure it first, a piece at a time: a small file can unpack to a huge one.
        with packer.open(io.BytesIO(content)) as file:
            while file.read(1_000_000):
                require_small(file.tell(), "Unpacked, the file is")
        with packer.open(io.BytesIO(content)) as file:
            return bytes(file.read())


def split_cells(content: bytes, kind: Format, options: Options) -> Sheet:
    if kind in WORKBOOKS:
        return read_workbook(content, kind, options.sheet)
    if kind is not Format.TEXT:
        raise RegkitError(f"This is {kind}. Save it as CSV or .xlsx, and give that.")
    return read_text(content, options)


def read_sheet(source: Any) -> Sheet:
    """The cells of a text file or workbook as they are written, for a roster or a list of marks."""
    content = unpacked(file_content(source))
    return split_cells(content, recognise(content), Options(quiet=True))
