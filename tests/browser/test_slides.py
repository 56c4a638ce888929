import re

import pytest
from browsing import serving, work_a_control
from course import LESSONS

from regkit.teaching.lectures.lessons import find_notebook
from regkit.teaching.lectures.site import export

# A slide that is too full gets shrunk to fit, and no lesson should need that.
TOO_FULL = "document.querySelector('.slide.current .content').style.zoom != ''"
PRESENT_FOLDER = """import sys
from regkit.teaching.lectures.present import present
present(sys.argv[1], browser=False)"""


def turn_to(page, number):
    page.evaluate(f"location.hash = '#{number}'")
    page.wait_for_function(f"counter.textContent.startsWith('{number} ')")


@pytest.fixture(scope="module")
def lecture_hall(tmp_path_factory):
    """One server for all the lessons. Voilà takes a folder where `present` gives it a notebook."""
    scratch = tmp_path_factory.mktemp("hall")
    with serving(scratch, LESSONS["00"].parent, program=["-c", PRESENT_FOLDER]) as address:
        yield address


@pytest.mark.parametrize("number", LESSONS)
def test_live_slides_fit_and_their_explorers_answer(page, lecture_hall, number):
    page.goto(lecture_hall.replace("/?", f"/voila/render/{find_notebook(number).name}?"))
    page.locator(".regkit-explorer img").first.wait_for(state="attached")
    page.wait_for_function("!document.querySelector('.slide script')")
    assert not page.locator(".slide .error, .bad-math").count()
    too_full = []
    for slide in range(page.locator(".slide").count(), 0, -1):
        turn_to(page, slide)
        for explorer in page.locator(".current .regkit-explorer").all():
            work_a_control(page, explorer)
            assert page.inner_text("#counter").startswith(f"{slide} ")
            page.evaluate("dispatchEvent(new Event('hashchange'))")
        assert not page.locator(".current .lm-mod-hidden:visible").count()  # other tabs
        too_full += [slide] * page.evaluate(TOO_FULL)
    assert not too_full
    with page.expect_response("**/voila/api/shutdown/*") as stopped:
        page.evaluate("dispatchEvent(new Event('beforeunload'))")
    assert stopped.value.ok, "leaving the page stops its kernel"


def test_mouse_keys_and_clicker(page, tmp_path):
    with serving(tmp_path, "present", LESSONS["08"]) as address:
        page.goto(address)
        page.locator(".noUi-handle").wait_for(state="attached")
        turn_to(page, 3)
        answer = page.get_by_text("Lose the noisy one")
        assert not answer.is_visible()
        page.keyboard.press("ArrowRight")
        assert answer.is_visible()
        slide = 1 + page.evaluate(
            "[...document.querySelectorAll('.slide')].findIndex(s => "
            "s.querySelector('.noUi-handle'))"
        )
        turn_to(page, slide)
        page.locator(".noUi-handle").drag_to(page.locator(".noUi-base"))
        page.get_by_text("With weights 1/X^2").wait_for()
        assert page.inner_text("#counter").startswith(f"{slide} ")
        page.keyboard.press("PageDown")
        assert page.inner_text("#counter").startswith(f"{slide + 1} ")


def test_static_decks_fit_and_print_a_page_a_slide_and_pages_fit_a_phone(page, tmp_path):
    export(tmp_path, stills=True)
    for path in LESSONS.values():
        page.goto((tmp_path / f"{path.stem}-slides.html").as_uri())
        page.evaluate("document.fonts.ready.then(() => {})")
        count = page.locator(".slide").count()
        for slide in range(1, count + 1):
            turn_to(page, slide)
            assert not page.evaluate(TOO_FULL), (path.name, slide)
    assert len(re.findall(rb"/Type /Page\b", page.pdf(prefer_css_page_size=True))) == count
    page.set_viewport_size({"width": 360, "height": 740})
    for path in tmp_path.glob("*.html"):
        if not path.stem.endswith("-slides"):
            page.goto(path.as_uri())
            page.evaluate("document.querySelectorAll('details').forEach(d => d.open = true)")
            assert page.evaluate("document.documentElement.scrollWidth") == 360, path.name
