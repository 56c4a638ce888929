"""What each lesson says of itself: its title, question, needs, time and exercises."""

import json
import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from regkit.teaching.notebooks import lesson_files


@dataclass(frozen=True)
class Outline:
    number: str
    file: str
    title: str
    question: str
    needs: tuple[str, ...]
    minutes: int
    exercises: tuple[str, ...]


def exercise_checked(cell: Any) -> str | None:
    """The name in a code cell's last call of check, if it has one."""
    names = re.findall(r"""\bcheck\(\s*["'](\w+)["']""", "".join(cell["source"]))
    return names[-1] if names and cell["cell_type"] == "code" else None


def is_exercise(cell: Any) -> bool:
    return "exercise" in cell["metadata"].get("tags", [])


@cache
def outlines() -> dict[str, Outline]:
    return {path.name[:2]: _outline(path) for path in lesson_files()}


def _outline(path: Path) -> Outline:
    cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
    opening = "".join(cells[0]["source"])
    heading, question, *_ = [*opening.split("\n\n"), ""]
    needs, _, time = opening.partition("**You need**")[2].partition("**Time:**")
    names = [exercise_checked(cell) for cell in cells if is_exercise(cell)]
    return Outline(
        number=path.name[:2],
        file=path.name,
        title=heading.lstrip("# ").rpartition("· ")[2],
        question=" ".join(question.split()),
        needs=tuple(sorted(set(re.findall(r"\]\((\d\d)-", needs)))),
        minutes=sum(map(int, re.findall(r"(\d+) (?:minutes|more)", time))),
        exercises=tuple(dict.fromkeys(name for name in names if name)),
    )
