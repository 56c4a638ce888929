"""The manual's examples run, its links lead somewhere, and it names everything public."""

import doctest
import re
from pathlib import Path

import pytest

import regkit as rk

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("name", ["reference.md", "formulas.md", "reading-files.md"])
def test_examples(name):
    failed, tried = doctest.testfile(
        str(ROOT / "docs" / name), module_relative=False, encoding="utf-8"
    )
    assert tried and not failed


def test_the_readme_example():
    names = {}
    exec(re.search(r"```python\n(.*?)```", PAGES[0].read_text("utf-8"), re.DOTALL)[1], names)
    assert rk.diagnose(names["fit"]).findings[0].kind == "variance"


def test_links():
    for page in PAGES:
        for target in re.findall(r'(?:\]\(|src=")([^)#"]+)', page.read_text("utf-8")):
            assert (page.parent / target).exists(), (page.name, target)


def test_links_to_headings():
    for page in PAGES:
        for name, anchor in re.findall(r"\]\(([^):#]*\.md|)#([^)]+)\)", page.read_text("utf-8")):
            text = (page.parent / name if name else page).read_text("utf-8")
            headings = re.findall(r"^#+ (.*)", text.lower(), re.MULTILINE)
            anchors = [re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings]
            assert anchor in anchors, (page.name, name, anchor)


def test_the_reference_names_everything_public():
    named = set(re.findall(r"`(\w+)", (ROOT / "docs" / "reference.md").read_text("utf-8")))
    assert {*rk.__all__, *rk.plot.__all__, *rk.explore.__all__} <= named
