"""Every copy of the class handout holds the whole class's sealed data. Keep that once."""

import hashlib
import json
import re
from contextlib import suppress
from pathlib import Path
from threading import Lock

from regkit.teaching.labs.answer_cells import source_of
from regkit.teaching.saving import save

SMALLEST = 20_000  # bytes. Less is not worth a file of its own
MOST_KNOWN = 20  # each release again makes one more
ENCODED = re.compile(r"[\w+/=-]{64,}", re.ASCII)


class SealedCopies:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._known = {path.name: path.read_bytes() for path in folder.glob("sealed-*.txt")}
        self._lock = Lock()

    def cut_out(self, content: bytes) -> tuple[bytes, str]:
        """The notebook with a file's name in place of the sealed data, and that name."""
        name, start = self._find(content)
        if not name and len(content) > SMALLEST:
            with self._lock:
                self._learn(content)
            name, start = self._find(content)
        if not name:
            return content, ""
        return content[:start] + name.encode() + content[start + len(self._known[name]) :], name

    def put_back(self, content: bytes, name: str) -> bytes:
        return content.replace(name.encode(), self._known.get(name, b""), 1) if name else content

    def _find(self, content: bytes) -> tuple[str, int]:
        """Comparing bytes is far quicker than parsing them."""
        for name, sealed in list(self._known.items()):
            start = content.find(sealed[:64])
            if start >= 0 and content.startswith(sealed, start):
                return name, start
        return "", 0

    def _learn(self, content: bytes) -> None:
        if len(self._known) >= MOST_KNOWN:
            return
        with suppress(Exception):  # a damaged notebook is kept whole
            code = [source_of(c) for c in json.loads(content)["cells"] if c["cell_type"] == "code"]
            runs = ENCODED.findall(max(code, key=len))
            if sum(map(len, runs)) >= SMALLEST:
                start = content.index(runs[0].encode())
                sealed = content[start : content.index(runs[-1].encode(), start) + len(runs[-1])]
                name = f"sealed-{hashlib.sha256(sealed).hexdigest()[:16]}.txt"
                save(self.folder / name, sealed)
                self._known[name] = sealed
