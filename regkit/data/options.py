"""The options of `read_table`, and the hints that name them.

A hint is always `name=value`, whole and in Python, so that it can be pasted as it stands. The
command turns it into flags, and the workbench takes it in the box of that name.
"""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from regkit.display import literal
from regkit.errors import RegkitError, listing, suggest
from regkit.progress import progress


@dataclass(frozen=True)
class Options:
    decimal: str | None = None
    dayfirst: bool | None = None
    header: int | bool | None = None
    missing: list[str] = field(default_factory=list)
    text: list[str] = field(default_factory=list)
    codes: list[str] = field(default_factory=list)
    sep: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    quiet: bool = False

    def progress(self, items: Iterable[Any], doing: str, total: int) -> Iterable[Any]:
        return items if self.quiet else progress(items, doing, total)

    def adding(self, name: str, values: Iterable[str]) -> str:
        """The hint for a list. It repeats what was given, or following it would undo that."""
        return f"{name}={[*getattr(self, name), *map(str, values)]!r}"

    @property
    def missing_numbers(self) -> list[float]:
        """So that missing=["-99"] finds -99.0 too."""
        numbers = []
        for text in self.missing:
            with suppress(ValueError):
                numbers.append(float(text))
        return numbers

    def require_columns(self, names: Sequence[str]) -> None:
        for option in ("text", "codes"):
            for name in getattr(self, option):
                if name not in names:
                    raise RegkitError(
                        f"The {option} option names {name}, which is not a column. "
                        f"{suggest(name, filter(None, names))}"
                    )


def sheet_hint(name: str) -> str:
    return f"sheet={literal(name)}"


def require_sheet(wanted: str, names: Sequence[str], kind: str) -> None:
    if wanted not in names:
        raise RegkitError(f"The file has no {kind} {wanted}. {suggest(wanted, names)}")


def choose_table(names: Sequence[str], wanted: str | None) -> str:
    """Which of a file's tables to read. Unlike a workbook's sheets, none comes first."""
    if wanted is not None:
        require_sheet(wanted, names, "table")
        return wanted
    if len(names) > 1:
        raise RegkitError(
            f"The file holds {len(names)} tables: {listing(names, most=20)}. "
            f"Name one, as in {sheet_hint(names[0])}."
        )
    return names[0]
