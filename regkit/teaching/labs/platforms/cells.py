"""Change some cells of a delimited file, and leave every other byte as it was."""

import codecs
import re

from regkit.data.decoding import decode

WIDE = {codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be"}
Place = tuple[int, int]  # a row and a column


class Cells:
    def __init__(self, content: bytes) -> None:
        text = decode(content, None, [])
        self._codec = WIDE.get(content[:2]) or _unmarked_codec(content)
        # Any other encoding passes through UTF-8 unharmed, since only digits are written.
        self._raw = content.decode(self._codec, errors="surrogateescape")
        unquoted = re.sub(r'"[^"]*"', "", text)
        self.separator = max(",;\t", key=unquoted.count)
        self.rows = [[_unquoted(cell[0]) for cell in row] for row in self._split(text)]

    def _split(self, text: str) -> list[list[re.Match[str]]]:
        cell = re.compile(rf'(?:"[^"]*")*[^{self.separator}\r\n]*')
        rows: list[list[re.Match[str]]] = [[]]
        at = 1 if text.startswith("\ufeff") else 0
        while at <= len(text) and (found := cell.match(text, at)):
            rows[-1].append(found)
            at = found.end()
            if not text.startswith(self.separator, at):
                rows.append([])
            at += 2 if text.startswith("\r\n", at) else 1
        return rows[:-1]

    def changed(self, changes: dict[Place, str]) -> bytes:
        rows = self._split(self._raw)
        pieces, at = [], 0
        for (row, column), text in sorted(changes.items()):
            old = rows[row][min(column, len(rows[row]) - 1)]
            if old[0].startswith('"') or self.separator in text:
                text = f'"{text}"'
            if lacking := max(column + 1 - len(rows[row]), 0):  # a row that stops short
                text = old[0] + self.separator * lacking + text
            pieces += [self._raw[at : old.start()], text]
            at = old.end()
        return "".join([*pieces, self._raw[at:]]).encode(self._codec, errors="surrogateescape")


def _unmarked_codec(content: bytes) -> str:
    if b"\0" not in content[:2]:
        return "utf-8"
    return "utf-16-be" if content[0] == 0 else "utf-16-le"


def _unquoted(cell: str) -> str:
    quoted = len(cell) > 1 and cell[0] == cell[-1] == '"'
    return (cell[1:-1].replace('""', '"') if quoted else cell).strip()
