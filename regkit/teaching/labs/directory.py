"""Look students up by any ID, email or name that the roster or an export gives them."""

import re
from typing import Any

from regkit.teaching.labs.files import file_name
from regkit.teaching.labs.roster import letters


def plain(label: str) -> str:
    return label.strip().removeprefix("#").casefold()


def spellings(name: str) -> set[str]:
    """A name's letters, with the surname first or last."""
    words = name.replace(",", " ").split()
    return {letters("".join(words[turn:] + words[:turn])) for turn in range(len(words))} - {""}


class Directory:
    def __init__(self, students: dict[str, Any]) -> None:
        self._ids = {plain(student): student for student in students}
        self._by_label: dict[str, set[str]] = {}
        self._by_name: dict[str, set[str]] = {}
        self._by_digits: dict[str, set[str]] = {}
        for student, entry in students.items():
            self.learn(student, entry["name"], [student, file_name(student), *entry["aliases"]])

    def learn(self, student: str, name: str, labels: list[str]) -> None:
        for label in labels:
            self._by_label.setdefault(plain(label), set()).add(student)
            if label.startswith("0"):
                self._by_digits.setdefault(label.lstrip("0"), set()).add(student)
        for spelling in spellings(name):
            self._by_name.setdefault(spelling, set()).add(student)

    @property
    def has_names(self) -> bool:
        return bool(self._by_name)

    def labelled(self, label: str) -> set[str]:
        """Everyone with this ID or alias. One student's ID may be another's Canvas number."""
        return self._by_label.get(plain(label), set())

    def unpadded(self, label: str) -> set[str]:
        """Everyone whose ID this is, but for leading zeros."""
        digits = label.lstrip("0")
        return self._by_digits.get(digits, set()) | self.labelled(digits)

    def named(self, name: str) -> set[str]:
        return set().union(*(self._by_name.get(spelling, ()) for spelling in spellings(name)))

    def find(self, label: str) -> str | None:
        """The one student whom an ID, a user name or an email stands for."""
        found = self.labelled(label)
        return self._ids.get(plain(label)) or (min(found) if len(found) == 1 else None)

    def find_loosely(self, cell: str) -> str | None:
        """The same, where the ID may have gained an apostrophe or lost its zeros."""
        label = cell.removeprefix("'")
        found = self.unpadded(label)
        return self.find(cell) or self.find(label) or (min(found) if len(found) == 1 else None)

    def mentioned_in(self, text: str, lab: str = "") -> set[str]:
        """The students whose ID or name stands in a file's name, longest match first."""
        text = re.sub(r"(?i)( ?\(\d+\))?\.(ipynb|zip|json|txt|pdf|html)$", "", text).casefold()
        # What follows the lab's name is the handout's own ID, so anything before it comes first.
        for piece in text.split(file_name(lab).casefold()) if lab else [text]:
            words = list(re.finditer(r"[^\W_]+", piece))[:20]
            spans = [piece[a.start() : b.end()] for i, a in enumerate(words) for b in words[i:]]
            for span in sorted(spans, key=len, reverse=True):
                if student := self.find(span):
                    return {student}
                if found := self.labelled(span) or self._by_name.get(letters(span)):
                    return found
        return set()
