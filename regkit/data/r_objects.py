"""R's objects, as the rdata package parses them: their values and attributes.

rdata's own conversion drops value labels and dates, and stops at the first object in a workspace
that it cannot convert. Here an object is looked into only when it is wanted.
"""

from functools import cached_property
from typing import Any

import numpy as np

from regkit.data.decoding import decode_each
from regkit.data.limits import require_few_cells

LATIN_1 = 4  # the flag on a string that R knows to be in that encoding


class RObject:
    def __init__(self, node: Any, encoding: str | None, notes: list[str]) -> None:
        self.node = node.referenced_object or node
        self.encoding = encoding
        self.notes = notes
        self.kind = self.node.info.type.name

    def _wrap(self, node: Any) -> "RObject":
        return RObject(node, self.encoding, self.notes)

    def pairs(self) -> dict[str, "RObject"]:
        """The entries of a linked list, in which R keeps a workspace and an object's attributes."""
        entries = {}
        link = self
        while link.kind == "LIST":
            value, rest = link.node.value
            (name,) = self._texts([self._wrap(link.node.tag).node.value])
            entries[str(name)] = self._wrap(value)
            link = self._wrap(rest)
        return entries

    @cached_property
    def attributes(self) -> dict[str, "RObject"]:
        node = self.node.value[2] if self.kind == "ALTREP" else self.node.attributes
        return {} if node is None else self._wrap(node).pairs()

    def attribute(self, name: str) -> list[Any]:
        values = self.attributes[name].values if name in self.attributes else None
        return [] if values is None else values.tolist()

    @property
    def classes(self) -> list[str]:
        return self.attribute("class")

    def items(self) -> list["RObject"]:
        """The parts of a list, such as the columns of a data frame."""
        if self.kind == "ALTREP" and self._shorthand.startswith("wrap"):
            return self._wrap(self.node.value[1].value[0]).items()
        return [self._wrap(node) for node in self.node.value] if self.kind == "VEC" else []

    @cached_property
    def values(self) -> np.ndarray | None:
        """A vector's values, with NA as None or NaN. None if this is not such a vector."""
        if self.kind == "ALTREP":
            return self._written_out()
        if self.kind == "STR":
            return np.array(self._texts(self.node.value), dtype=object)
        if self.kind == "LGL":
            flags = np.ma.getdata(self.node.value).astype(object)
            flags[np.ma.getmaskarray(self.node.value)] = None
            return flags
        if self.kind in ("INT", "REAL"):
            return np.ma.filled(self.node.value.astype(float), np.nan)
        return None

    @property
    def _shorthand(self) -> str:
        return self._wrap(self.node.value[0].value[0]).node.value.value.decode()

    def _written_out(self) -> np.ndarray | None:
        """R saves 1:n, and numbers turned into text, as a recipe."""
        state = self.node.value[1]
        if self._shorthand.startswith("compact"):
            count, start, step = state.value
            require_few_cells(int(count))
            return start + step * np.arange(count)
        inner = self._wrap(state.value[0]).values
        if self._shorthand == "deferred_string" and inner is not None:
            return np.array([None if np.isnan(x) else f"{x:.15g}" for x in inner], dtype=object)
        return inner if self._shorthand.startswith("wrap") else None

    def _texts(self, nodes: list[Any]) -> list[str | None]:
        pieces = [
            node.value.decode("cp1252", "replace")
            if node.value is not None and node.info.gp & LATIN_1
            else node.value
            for node in nodes
        ]
        raw = (piece for piece in pieces if isinstance(piece, bytes))
        decoded = decode_each(raw, self.encoding, self.notes)
        return [decoded.get(piece, piece) for piece in pieces]
