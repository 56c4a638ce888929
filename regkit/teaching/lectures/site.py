"""The course as static pages, which work from a memory stick."""

import re
import shutil
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import nbformat
from nbconvert.exporters import TemplateExporter

from regkit.data.bundled import course_folder
from regkit.errors import RegkitError
from regkit.teaching.lectures.markup import MARKDOWN, heading_of
from regkit.teaching.lectures.slides import FILTERS, WEB
from regkit.teaching.notebooks import lesson_files
from regkit.teaching.study.home import HOME

MARKER = Path("assets", "course.css")


@dataclass(frozen=True)
class Lesson:
    name: str
    title: str
    opening: str
    notebook: Any


def read_lesson(path: Path) -> Lesson:
    notebook = nbformat.read(path, as_version=4)
    first = notebook.cells[0]
    opening = MARKDOWN.render([*first.source.split("\n\n"), ""][1])
    return Lesson(path.stem, heading_of(first) or path.stem, opening, notebook)


def render(template: str, notebook: Any, **resources: Any) -> str:
    exporter = TemplateExporter(
        template_file=template, extra_template_paths=[str(WEB)], filters=FILTERS
    )
    html = exporter.from_notebook_node(notebook, resources)[0]
    # Links to notebooks become links to their pages.
    html = re.sub(r'href="([\w-]+)\.(?:ipynb|md)(#[^"]*)?"', r'href="\1.html\2"', html)
    html = html.replace('href="home.html"', 'href="index.html"')
    return re.sub(r'href="(practice|revision)\.html"', 'href="index.html#live"', html)


def export(folder: Path) -> Path:
    """Write an index, and a page and a deck for each lesson, from their stored outputs."""
    if folder.exists() and not (folder / MARKER).exists() and any(folder.glob("*.html")):
        raise RegkitError(
            f"{folder} holds other web pages, which would be lost. Choose a new folder."
        )
    lessons = [read_lesson(path) for path in lesson_files()]
    (folder / "assets").mkdir(parents=True, exist_ok=True)
    for asset in (WEB / "assets").iterdir():  # the bytes alone: a memory stick has no permissions
        shutil.copyfile(asset, folder / "assets" / asset.name)
    pages = {"index": render("index.html.j2", nbformat.v4.new_notebook(), lessons=lessons)}
    for i, lesson in enumerate(lessons):
        around = {"previous": lessons[i - 1] if i else None, "following": [*lessons, None][i + 1]}
        pages[lesson.name] = render("page.html.j2", lesson.notebook, lesson=lesson, **around)
        pages[f"{lesson.name}-slides"] = render("deck.html.j2", lesson.notebook, lesson=lesson)
    for sheet in course_folder("notebooks").glob("*.md"):
        if sheet.name == HOME:  # the index stands in for it
            continue
        cell = nbformat.v4.new_markdown_cell(sheet.read_text(encoding="utf-8"))
        alone = Lesson(
            sheet.stem, heading_of(cell) or sheet.stem, "", nbformat.v4.new_notebook(cells=[cell])
        )
        pages[sheet.stem] = render("page.html.j2", alone.notebook, lesson=alone)
    for name, html in pages.items():
        (folder / f"{name}.html").write_text(html, encoding="utf-8")
    return folder / "index.html"
