"""The course as static pages, which work from a memory stick."""

import re
import shutil
from collections.abc import Iterable
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

import nbformat
from nbconvert.exporters import TemplateExporter

from regkit.data.bundled import course_folder
from regkit.errors import RegkitError
from regkit.progress import progress
from regkit.teaching.lectures.drawing import draw_frames
from regkit.teaching.lectures.frames import FOLDER, remove_frames
from regkit.teaching.lectures.lessons import Lesson, exported_lessons, read_lesson
from regkit.teaching.lectures.markup import heading_of
from regkit.teaching.lectures.slides import FILTERS, WEB
from regkit.teaching.notebooks import lesson_files
from regkit.teaching.study.home import HOME

MARKER = Path("assets", "course.css")


def export(folder: Path, stills: bool = False, notebooks: Iterable[Path] | None = None) -> Path:
    """Write an index, and a page and a deck for each notebook: by default, the course's lessons.

    Each is run to draw its explorers' frames, unless `stills` is true. Lessons that an earlier
    export left in the folder stay in the index.
    """
    if folder.exists() and not (folder / MARKER).exists() and any(folder.glob("*.html")):
        raise RegkitError(
            f"{folder} holds other web pages, which would be lost. Choose a new folder."
        )
    lessons = [read_lesson(path) for path in dict.fromkeys(notebooks or lesson_files())]
    sheets = _sheets()
    _require_own_names(lessons, sheets)
    (folder / "assets").mkdir(parents=True, exist_ok=True)
    for asset in (WEB / "assets").iterdir():  # the bytes alone: a memory stick has no permissions
        shutil.copyfile(asset, folder / "assets" / asset.name)
    if stills:
        for lesson in lessons:
            remove_frames(folder, lesson.name)
    else:
        draw_frames(lessons, folder)
    _write_pages(folder, lessons, sheets)
    return folder / "index.html"


def _sheets() -> list[Lesson]:
    """The glossary and the cheat sheet. The index stands in for the home page."""
    sheets = []
    for path in course_folder("notebooks").glob("*.md"):
        if path.name != HOME:
            cell = nbformat.v4.new_markdown_cell(path.read_text(encoding="utf-8"))
            notebook = nbformat.v4.new_notebook(cells=[cell])
            sheets.append(Lesson(path, heading_of(cell) or path.stem, "", notebook))
    return sheets


def _require_own_names(lessons: list[Lesson], sheets: list[Lesson]) -> None:
    taken = {"index", *(sheet.name for sheet in sheets)}
    for lesson in lessons:
        for page in (lesson.name.lower(), f"{lesson.name.lower()}-slides"):
            if page in taken:
                raise RegkitError(
                    f"The site has another page called {page}.html. Rename {lesson.path}."
                )
            taken.add(page)


def _write_pages(folder: Path, lessons: list[Lesson], sheets: list[Lesson]) -> None:
    by_name = {lesson.name: lesson for lesson in [*exported_lessons(folder), *lessons]}
    contents = [by_name[name] for name in sorted(by_name)]
    present = {"index", *by_name, *(f"{name}-slides" for name in by_name)}
    present |= {sheet.name for sheet in sheets}

    def write(name: str, template: str, notebook: Any, **resources: Any) -> None:
        html = _relinked(render(template, notebook, **resources), present)
        (folder / f"{name}.html").write_text(html, encoding="utf-8")

    for lesson in progress(lessons, "Writing the pages"):
        i = contents.index(lesson)
        around = {"previous": contents[i - 1] if i else None, "following": [*contents, None][i + 1]}
        write(lesson.name, "page.html.j2", lesson.notebook, lesson=lesson, **around)
        write(f"{lesson.name}-slides", "deck.html.j2", lesson.notebook, lesson=lesson)
    for sheet in sheets:
        write(sheet.name, "page.html.j2", sheet.notebook, lesson=sheet, sheet=True)
    moving = any((folder / FOLDER).glob("*/*.js"))
    write("index", "index.html.j2", nbformat.v4.new_notebook(), lessons=contents, moving=moving)


def render(template: str, notebook: Any, **resources: Any) -> str:
    exporter = TemplateExporter(
        template_file=template, extra_template_paths=[str(WEB)], filters=FILTERS
    )
    return str(exporter.from_notebook_node(notebook, resources)[0])


def _relinked(html: str, present: set[str]) -> str:
    """Links to notebooks become links to their pages, or plain words if the site has none."""

    def to_page(link: re.Match[str]) -> str:
        name = unquote(link[1])
        if name in present:
            return f' href="{quote(name)}.html{link[2] or ""}"'
        return {
            "home": ' href="index.html"',
            "practice": ' href="index.html#live"',
            "revision": ' href="index.html#live"',
        }.get(name, "")

    return re.sub(r' href="([\w%.-]+)\.(?:ipynb|md)(#[^"]*)?"', to_page, html)
