"""The home page's map of the course. Only the part between two marks is ever rewritten."""

import re
from pathlib import Path

from regkit.teaching.saving import save
from regkit.teaching.study.attempts import Attempt
from regkit.teaching.study.outline import Outline, outlines
from regkit.teaching.study.standing import Standing

HOME = "home.md"
MAP = re.compile(r"(?<=<!-- regkit rewrites from here -->).*(?=<!-- to here -->)", re.DOTALL)
HEADLINE_EXAMPLES = ["03", "05", "06", "07", "08", "14", "16"]
PARTS = {
    "00": "First, learn to look",
    "04": "Then change the scale",
    "07": "Get the uncertainty right",
    "11": "Get the shape right",
    "14": "Question the rows and the columns",
    "18": "On your own",
    "19": "Beyond least squares",
}


def redraw_home(folder: Path, attempts: list[Attempt]) -> None:
    if not (folder / HOME).is_file():
        return
    old = (folder / HOME).read_bytes()
    drawn = f"\n\n{course_map(Standing(attempts))}\n\n"
    # A student may keep notes on this page, and any bytes of theirs must come through as they are.
    text = MAP.sub(lambda _: drawn, old.decode("utf-8", "surrogateescape"))
    new = text.encode("utf-8", "surrogateescape")
    if new != old:
        save(folder / HOME, new)


def course_map(standing: Standing) -> str:
    lines = [_where_to_go(standing), "", "## The map", ""]
    lines += ["| Lesson | The question | Needs | Minutes | Exercises |", "|:--|:--|:--|--:|:--|"]
    for lesson in outlines().values():
        if lesson.number in PARTS:
            lines.append(f"| **{PARTS[lesson.number]}** | | | | |")
        lines.append(_row(lesson, standing))
    return "\n".join(lines)


def _where_to_go(standing: Standing) -> str:
    lesson = standing.next_lesson
    if lesson is None:
        return f"## [Revise with fresh questions →](revision.ipynb)\n\n{standing.headline}"
    link = f"lesson {lesson.number}: {lesson.title} →]({lesson.file})"
    if not standing.attempts:
        return f"## [Begin with {link}\n\nIt shows you how everything works. You need no Python."
    return f"## [Go on with {link}\n\n{standing.headline}"


def _row(lesson: Outline, standing: Standing) -> str:
    name = f"[{lesson.number} {lesson.title}]({lesson.file})"
    if lesson.number in HEADLINE_EXAMPLES:
        name += "&nbsp;★"
    needs = ", ".join(f"[{n}]({outlines()[n].file})" for n in lesson.needs if n in outlines())
    if not standing.left(lesson):
        state = "**✓ done**"
    elif standing.has_begun(lesson):
        state = f"**{standing.tally(lesson)}**"
    else:
        state = standing.tally(lesson)
    question = lesson.question.replace("|", r"\|")
    return f"| {name} | {question} | {needs} | {lesson.minutes} | {state.replace(' ', '&nbsp;')} |"
