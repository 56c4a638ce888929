"""Exported pages, opened from the disk: one small lesson, and a notebook of an instructor's."""

import re
from base64 import b64decode
from io import BytesIO

import nbformat
import numpy as np
import pytest
from course import LESSONS
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from PIL import Image

import regkit as rk
from regkit.teaching.lectures.site import export

WEIGHTS = LESSONS["08"].stem
PHONE = {"viewport": {"width": 360, "height": 740}, "has_touch": True, "is_mobile": True}
OWN = """import regkit as rk
def draw(ax, k, name, flip):
    ax.plot([0, -k if flip else k])
    return f"{name} has {k}, {flip}."
k = rk.explore.slider("k <b>", 1, 3, 1)
name = rk.explore.menu("name", ["Ann", "</script><i>Bo"])
flip = rk.explore.switch("flip")
name.observe(lambda change: setattr(flip, "value", False), "value")
rk.explore.Explorer(draw, "A line.", 1, k=k, name=name, flip=flip)"""
SOME = {"format": 1, "grids": [{"k": "all"}, {"name": "all", "flip": "all"}]}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("live")
    cells = [new_markdown_cell("# Mine"), new_code_cell(OWN), new_markdown_cell("## Next")]
    cells += [new_code_cell(OWN, metadata={"page_settings": SOME})]
    nbformat.write(new_notebook(cells=cells), folder / "my talk.ipynb")
    export(folder / "site", notebooks=[LESSONS["08"], folder / "my talk.ipynb"])
    return folder / "site"


@pytest.fixture
def other_page(browser):
    contexts = []

    def opened(**options):
        contexts.append(browser.new_context(offline=True, **options))
        return contexts[-1].new_page()

    yield opened
    for context in contexts:
        context.close()


def open_explorer(page, path):
    page.goto(path.as_uri())
    if path.stem.endswith("-slides"):
        slide = page.evaluate(
            "[...document.querySelectorAll('.slide')].findIndex(s => s.querySelector('.explorer'))"
        )
        page.evaluate(f"location.hash = '#{slide + 1}'")
    page.locator(".explorer").first.wait_for()
    return page.locator(".explorer").first


def sentence(explorer):
    return explorer.get_by_role("status").inner_text()


def distance(explorer, png):
    """The largest difference in any pixel, out of 255."""
    shown = b64decode(explorer.locator("img").first.get_attribute("src").partition(",")[2])
    one, other = (np.asarray(Image.open(BytesIO(b)).convert("RGB"), int) for b in (shown, png))
    return np.abs(one - other).max()


@pytest.mark.parametrize("kind", ["", "-slides"])
def test_a_move_gives_the_picture_and_sentence_that_python_does(page, site, kind):
    python = rk.explore.weights(rk.lm("Y ~ X", rk.load("supervisor")))
    explorer = open_explorer(page, site / f"{WEIGHTS}{kind}.html")
    address = page.url
    slider = explorer.get_by_label("k in 1/X^k")
    assert sentence(explorer) == python.sentence
    for key, k in [("ArrowRight", 0.1), ("ArrowUp", 0.2), ("End", 4.0), ("ArrowLeft", 3.9)]:
        before = bytes(python.image.value)
        slider.press(key)
        assert slider.get_attribute("aria-valuetext") == str(k)
        assert sentence(explorer) == python.set(k=k).sentence
        assert distance(explorer, python.image.value) < 32 < distance(explorer, before)
    assert page.url == address and "notebook" not in explorer.inner_text()
    if kind:
        assert page.evaluate("document.querySelector('.current .content').style.zoom") == ""
        slider.press("PageDown")  # a clicker always turns the slide
        assert page.url != address


@pytest.mark.parametrize("kind", ["", "-slides"])
def test_a_finger_moves_it_on_a_phone(other_page, site, kind):
    page = other_page(**PHONE)
    explorer = open_explorer(page, site / f"{WEIGHTS}{kind}.html")
    address = page.url
    explorer.get_by_role("slider").tap()
    assert sentence(explorer).startswith("With weights 1/X^2") and page.url == address
    assert explorer.get_by_role("slider").bounding_box()["height"] >= 44
    upper, lower = (image.bounding_box() for image in explorer.locator("img").all())
    assert lower["y"] >= upper["y"] + upper["height"] - 1 and upper["width"] > 280
    assert page.evaluate("document.documentElement.scrollWidth") == 360


@pytest.mark.parametrize("kind", ["", "-slides"])
def test_the_still_remains_in_print_and_with_scripts_off(page, other_page, site, kind):
    explorer = open_explorer(page, site / f"{WEIGHTS}{kind}.html")
    assert not page.locator("img[data-frames]").is_visible()
    page.emulate_media(media="print")
    assert page.locator("img[data-frames]").is_visible() and not explorer.is_visible()
    if kind:
        printed = re.findall(rb"/Type /Page\b", page.pdf(prefer_css_page_size=True))
        assert len(printed) == page.locator(".slide").count()
    plain = other_page(java_script_enabled=False)
    plain.goto((site / f"{WEIGHTS}{kind}.html").as_uri())
    assert plain.locator("img[data-frames]").is_visible() and not plain.locator("input").count()


def test_an_instructors_explorer_moves_and_its_words_stay_words(page, site):
    explorer = open_explorer(page, site / "my talk-slides.html")
    explorer.get_by_label("k <b>").press("End")
    explorer.get_by_label("flip").press("Space")
    assert sentence(explorer) == "Ann has 3, True."
    explorer.get_by_label("name").press("ArrowDown")
    assert sentence(explorer) == "</script><i>Bo has 3, False."  # the name clears the tick
    assert page.inner_text("#counter") == "1 / 2"


def test_a_combination_that_was_not_drawn_moves_another_control_and_says_so(page, site):
    open_explorer(page, site / "my talk.html")
    explorer = page.locator(".explorer").nth(1)
    assert "The notebook has the rest" in explorer.inner_text()
    explorer.get_by_label("k <b>").press("End")
    explorer.get_by_label("flip").check()
    assert sentence(explorer) == "Ann has 1, True."
    assert explorer.get_by_label("k <b>").get_attribute("aria-valuetext") == "1"
    assert "This also set k <b> to 1" in explorer.inner_text()
