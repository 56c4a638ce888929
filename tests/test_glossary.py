"""Each term of the glossary leads to a heading that exists, in a section that uses the term."""

import re

from course import LESSONS, read

from regkit.data.bundled import course_folder
from regkit.teaching.lectures.markup import anchor

TEXT = (course_folder("notebooks") / "glossary.md").read_text(encoding="utf-8")
ENTRIES = re.findall(r"^\*\*(.+?)\.\*\* (.+)$", TEXT, re.MULTILINE)


def text_from_heading(number, wanted):
    text = "\n".join(cell.source for cell in read(number).cells if cell.cell_type == "markdown")
    for heading in re.finditer(r"^#+ (.+)$", text, re.MULTILINE):
        if anchor(heading[1]) == wanted:
            return text[heading.start() :].lower()
    return ""


def test_every_term_leads_to_the_place_that_teaches_it():
    astray, lessons = [], set()
    for term, entry in ENTRIES:
        links = re.findall(r"\[Lesson (\d\d)\]\(([^#)]+)#([^)]+)\)", entry)
        assert links, term
        for number, file, heading in links:
            lessons.add(number)
            stem = re.match(r"[a-z]{1,6}", term.lower())[0]
            if file != LESSONS[number].name or stem not in text_from_heading(number, heading):
                astray.append((term, number, heading))
    assert not astray and lessons == set(LESSONS)


def test_each_term_comes_once():
    assert len(dict(ENTRIES)) == len(ENTRIES)
