"""Find the notebook that a lecturer means, and read what a list of contents says of it."""

import re
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import nbformat

from regkit.errors import RegkitError, listing
from regkit.teaching.lectures.markup import MARKDOWN, heading_of
from regkit.teaching.notebooks import lesson_files


@dataclass(frozen=True)
class Lesson:
    """`title` and `opening` are HTML."""

    path: Path
    title: str
    opening: str = ""
    notebook: Any = None

    @property
    def name(self) -> str:
        return self.path.stem


def find_notebook(wanted: str) -> Path:
    """A notebook's path, or the number or name of a bundled lesson."""
    if Path(wanted).is_file():
        try:
            nbformat.read(wanted, as_version=4)
        except Exception:  # nbformat raises many kinds for a damaged file
            raise RegkitError(f"{wanted} is not a notebook. Give an .ipynb file.") from None
        return Path(wanted).resolve()
    for path in lesson_files():
        if wanted.zfill(2) in (path.name[:2], path.stem, path.name):
            return path
    numbers = listing((path.name[:2] for path in lesson_files()), most=30)
    raise RegkitError(
        f"There is no lesson or file {wanted}. Give a notebook's path, or one of {numbers}."
    )


def read_lesson(path: Path) -> Lesson:
    notebook = nbformat.read(path, as_version=4)
    for cell in notebook.cells:
        if title := heading_of(cell):
            opening = MARKDOWN.render([*cell.source.split("\n\n"), ""][1])
            return Lesson(path, title, opening, notebook)
    return Lesson(path, escape(path.stem), "", notebook)


def exported_lessons(site: Path) -> list[Lesson]:
    """The lessons that an earlier export listed in this folder, and whose pages are still there."""
    index = site / "index.html"
    html = index.read_text(encoding="utf-8", errors="replace") if index.exists() else ""
    entry = r'<h3><a href="([^"/]+)">([^\n]*)</a> <small>[^\n]*\n(.*?)(?=<h3><a href)'
    listed = [
        Lesson(site / unquote(page), title, opening.strip())
        for page, title, opening in re.findall(entry, html, re.DOTALL)
    ]
    return [lesson for lesson in listed if lesson.path.exists()]
