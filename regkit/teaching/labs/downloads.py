"""Every file in a download. A zip is read in memory, so its names never become paths."""

import io
import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import datetime
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from regkit.errors import RegkitError
from regkit.teaching.labs.platforms.senders import BRIGHTSPACE, MOODLE, is_receipt, sender_of

MOST_BYTES = 50_000_000
PIECE = 250_000  # bytes. Unzipping is quicker in pieces that fit the cache
DEEPEST_ZIP = 3  # a student's zip, in the platform's, in the instructor's
# What a student's own zip may hold. A small one can unpack to a huge one.
MOST_IN_A_ZIP = 2_000
MOST_BYTES_IN_A_ZIP = 500_000_000


class File(NamedTuple):
    name: str
    size: int
    read: Callable[[], bytes]
    date: str = ""


def files_in(source: Path, skip: tuple[Path, ...] = ()) -> Iterator[File]:
    """`skip` names files and folders that may lie inside `source`, but are no part of it."""
    if not source.exists():
        raise RegkitError(f"There is no {source}. Name the folder or zip of submissions.")
    if source.is_file() and _is_zip(source.name) and not zipfile.is_zipfile(source):
        raise RegkitError(f"{source} is a damaged zip. Download it again.")
    root = source.resolve()
    inside = [path for path in map(Path.resolve, skip) if root in path.parents]
    paths = sorted(root.rglob("*")) if source.is_dir() else [source]
    one_students = _is_one_students(source, paths)
    # A file picked out of an unzipped download still has its sender in the folder's name.
    above = root if source.is_dir() else root.parent
    sent = one_students if source.is_dir() else _names_a_senders_folder(above.name)
    for path in paths:
        name = path.relative_to(root).as_posix() if source.is_dir() else path.name
        if sent:
            name = f"{above.name}/{name}"
        if path.is_dir() or _is_clutter(name) or any(map(path.is_relative_to, inside)):
            continue
        if not path.is_file() or (path != source and path.is_symlink()):
            yield File(name, 0, bytes)
        elif _is_zip(name):
            whole_download = path == source and not (one_students or sent)
            yield from _members(path, "" if whole_download else name, depth=1)
        else:
            date = datetime.fromtimestamp(max(path.stat().st_mtime, 0)).isoformat()
            yield File(name, path.stat().st_size, partial(_read, name, path.open, "rb"), date)


def _names_a_senders_folder(name: str) -> bool:
    sender = sender_of(name)
    return sender is not None and sender.platform in (MOODLE, BRIGHTSPACE)


def _is_one_students(source: Path, paths: list[Path]) -> bool:
    """Whether a folder or zip was taken out of a download, and is not a download itself."""
    name = source.resolve().name
    if _names_a_senders_folder(name):
        return True
    names = [path.name for path in paths if source.is_dir()]
    if source.is_file():
        with suppress(Exception), zipfile.ZipFile(source) as archive:
            names = archive.namelist()
    return bool(sender_of(name)) and not any(map(sender_of, names))


def _members(packed: Path | io.BytesIO, zip_name: str, depth: int) -> Iterator[File]:
    try:
        archive = zipfile.ZipFile(packed)
    except Exception:  # a damaged zip can fail in many ways
        yield File(zip_name or str(packed), 0, bytes)
        return
    prefix = f"{zip_name}/" if zip_name else ""
    named = [(prefix + _name_of(member), member) for member in archive.infolist()]
    members = [(name, m) for name, m in named if not name.endswith("/") and not _is_clutter(name)]
    whole_download = not sender_of(zip_name) and any(sender_of(name) for name, _ in members)
    size = sum(member.file_size for _, member in members)
    too_large = len(members) > MOST_IN_A_ZIP or size > MOST_BYTES_IN_A_ZIP
    if too_large and not whole_download and (depth > 1 or sender_of(zip_name)):
        yield File(zip_name, MOST_BYTES + 1, bytes)
        return
    for name, member in members:
        if _is_zip(name) and depth < DEEPEST_ZIP and member.file_size <= MOST_BYTES_IN_A_ZIP:
            inner = io.BytesIO()
            with suppress(Exception), archive.open(member) as file:  # else it is unreadable
                inner = io.BytesIO(file.read(MOST_BYTES_IN_A_ZIP))
            yield from _members(inner, name, DEEPEST_ZIP if sender_of(name) else depth + 1)
        else:
            date = "{:04}-{:02}-{:02}T{:02}:{:02}:{:02}".format(*member.date_time)
            yield File(name, member.file_size, partial(_read, name, archive.open, member), date)


def _name_of(member: zipfile.ZipInfo) -> str:
    """Many programs write a name in UTF-8 without saying so, and it is then read as cp437."""
    name = member.filename
    says_utf8 = member.flag_bits & 0x800
    if not says_utf8:
        with suppress(UnicodeError):
            name = name.encode("cp437").decode("utf-8")
    return name.replace("\\", "/")


def _read(name: str, opener: Callable[[Any], Any], argument: Any) -> bytes:
    """Nothing, for a file that neither is named nor begins like a notebook."""
    with opener(argument) as file:
        if not is_named_notebook(name) and b"{" not in file.peek(16)[:16]:
            return b""
        pieces = iter(partial(file.read, PIECE), b"")
        return b"".join(islice(pieces, MOST_BYTES // PIECE + 1))


def is_named_notebook(name: str) -> bool:
    return name.lower().endswith(".ipynb")


def _is_zip(name: str) -> bool:
    return name.lower().endswith(".zip")


def _is_clutter(name: str) -> bool:
    parts = name.split("/")
    hidden = any(re.match(r"\.[^.]|__MACOSX|Thumbs\.db", part) for part in parts)
    return hidden or parts[-1] == "data.csv" or is_receipt(name)
