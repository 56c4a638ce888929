"""From bytes to text, whatever the encoding."""

import codecs
import re
from collections.abc import Iterable

from regkit.errors import RegkitError

MARKS = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF32_BE: "utf-32", codecs.BOM_UTF8: "utf-8-sig"}
MARKS |= {codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}
CODE_PAGES = [f"cp{page}" for page in (1251, 1253, 1255, 1256, 874, 932, 936, 949, 950, 1250, 1252)]
CONTROLS = "".join(map(chr, [*range(9), *range(14, 32)]))
CONTROL = re.compile(f"[{CONTROLS}]")
NOT_TEXT = (
    "This file is not a table of text, nor in another format that regkit knows. "
    "Save it as CSV or .xlsx, and read that."
)


def may_be_utf8(head: bytes, encoding: str | None) -> bool:
    if encoding is None:
        return 0 not in head
    return str(encoding).lower() in ("utf-8", "utf8", "utf-8-sig")


def decode(content: bytes, encoding: str | None, notes: list[str]) -> str:
    guessed = encoding is None and not content.startswith(tuple(MARKS))
    encoding = encoding or next(
        (name for mark, name in MARKS.items() if content.startswith(mark)), None
    )
    head = content[:2000]
    if encoding is None and head.count(0) > len(head) / 5:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding or "utf-8")
    except (UnicodeError, LookupError, TypeError):
        if encoding:
            raise RegkitError(NOT_TEXT if guessed else _not_in(encoding)) from None
        text, how = _decode_legacy(content)
        notes.append(_guess_note(text, how))
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if any(control in text for control in CONTROLS):
        text = re.sub(r"\x1b\[[\d;]*m", "", text)  # colours, in text copied from a terminal
        _refuse_control_characters(text)
    return text


def _refuse_control_characters(text: str) -> None:
    """Many are the sign of a binary file, and a few of a slip."""
    stray = CONTROL.search(text)
    if stray is None:
        return
    head = text[:2000]
    if len(CONTROL.findall(head)) > max(3, len(head) / 50) or "\n" not in head:
        raise RegkitError(NOT_TEXT)
    row = text.count("\n", 0, stray.start()) + 1
    raise RegkitError(
        f"Row {row} holds an invisible control character (code {ord(stray[0])}). "
        "Type that row again, or save the file again as CSV."
    )


def decode_each(
    pieces: Iterable[bytes], encoding: str | None, notes: list[str]
) -> dict[bytes, str]:
    """The text of each of a file's names, labels and cells, all in one encoding."""
    distinct = list(dict.fromkeys(pieces))
    try:
        return {piece: piece.decode(encoding or "utf-8") for piece in distinct}
    except (UnicodeError, LookupError, TypeError):
        if encoding:
            raise RegkitError(_not_in(encoding)) from None
    page = _code_page(b"\n".join(distinct))
    texts = {piece: piece.decode(page, errors="replace") for piece in distinct}
    notes.append(_guess_note(" ".join(texts.values()), f"Windows {page}"))
    return texts


def _not_in(encoding: str) -> str:
    try:
        codecs.lookup(encoding)
    except (LookupError, TypeError, ValueError):
        return f"There is no encoding called {encoding}. Leave it out, and it is worked out."
    return f"The file is not {encoding} text. Try another encoding, or save it as CSV UTF-8."


def _guess_note(text: str, how: str) -> str:
    example = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text)
    other = "iso8859-2" if "cp1250" in how else "cp1250"
    return (
        f'The text is read as {how}, as in "{example and example[0]}". '
        f'If that looks wrong, give another, such as encoding="{other}".'
    )


def _decode_legacy(content: bytes) -> tuple[str, str]:
    """Text that is not UTF-8, and how it was read. Pasting can mix two encodings in one file."""
    start = content[:4_000_000].decode("utf-8", errors="surrogateescape")[:1_000_000]
    stray, accented = re.compile("[\udc80-\udcff]"), re.compile("[À-ž]")
    if len(accented.findall(start)) > len(stray.findall(start)):
        text = content.decode("utf-8", errors="surrogateescape")
        mended = stray.sub(lambda m: bytes([ord(m[0]) - 0xDC00]).decode("cp1252", "replace"), text)
        return mended, "UTF-8 with some letters in Windows cp1252"
    encoding = _code_page(content)
    return content.decode(encoding, errors="replace"), f"Windows {encoding}"


def _code_page(content: bytes) -> str:
    """Western words have an accent here and there; other scripts have runs of high bytes."""
    runs = re.findall(rb"[^\n,;\t]{0,20}[\x80-\xff]{4}[^\n,;\t]{0,40}", content[:1_000_000])
    if not runs:
        return "cp1250" if _is_central_european(content) else "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(b" ".join(runs[:500]), cp_isolation=CODE_PAGES).best()
    return best.encoding if best else "cp1252"


def _is_central_european(content: bytes) -> bool:
    """Whether it has a byte that cp1252 lacks, or what would be a ³ or ¹ inside a word."""
    if any(byte in content for byte in b"\x8d\x8f\x9d"):
        return True
    return any(re.search(b"%c(?<=[a-z].)[a-z]" % byte, content) for byte in b"\xb3\xb9")
