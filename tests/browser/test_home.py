"""A student's round, in the browser: start, answer, quit, start again, and update."""

import shutil
from pathlib import Path

from browsing import Lab, serving
from course import LESSONS

from regkit.cli import main

RELEASED = Path(__file__).parents[1] / "teaching/study/lesson-08-of-release-1.0.0.json"


def home_of(page):
    return page.locator(".jp-MarkdownViewer:visible")


def test_progress_and_answers_survive_a_restart_and_an_update(page, tmp_path, monkeypatch):
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(tmp_path / "jupyter"))
    folder = tmp_path / "course"
    folder.mkdir()
    shutil.copy(RELEASED, folder / LESSONS["08"].name)
    with serving(tmp_path, "start", folder) as address:
        assert "An update is waiting" in (tmp_path / "server.log").read_text("utf-8")
        lab = Lab(page, address, folder)
        page.goto(address)
        home_of(page).get_by_text("Begin with lesson 00").wait_for()
        home_of(page).get_by_text("08 Weighted least squares").click()
        lab.wait_for_notebook()
        lab.type_into("import regkit", 'import regkit as rk\ncheck = rk.exercises("08")')
        lab.type_into("second, third =", 'check("averages", [4, 9])')
        lab.notebook.get_by_text("✓ Right.").wait_for()
        lab.save()
        page.locator(".lm-TabBar-tab", has_text="home.md").click()
        home_of(page).get_by_text("Go on with lesson 08").wait_for()
        lab.close()
    assert main(["update", str(folder)]) == 0
    with serving(tmp_path, "start", folder) as address:
        lab = Lab(page, address, folder)
        page.goto(address)
        home_of(page).get_by_text("1 of 5", exact=True).wait_for()
        home_of(page).get_by_text("Go on with lesson 08").click()
        lab.wait_for_notebook()
        lab.notebook.get_by_role("heading", name="Testing a slope").wait_for()
        lab.notebook.get_by_text("✓ Right.").wait_for()
        lab.notebook.get_by_role("link", name="course home").click()
        home_of(page).get_by_text("Go on with lesson 08").wait_for()
        lab.close()


def test_a_revision_question_leads_back_to_its_lesson(lab):
    lab.open("revision.ipynb")
    lab.run_all()
    quiz = lab.notebook.locator(".regkit-revision")
    quiz.locator("select").select_option(label="08 Weighted least squares")
    quiz.get_by_text("weight").last.wait_for()
    quiz.get_by_role("textbox").fill("1000 * sqrt(2)")
    quiz.get_by_role("textbox").press("Enter")
    quiz.get_by_text("Not quite").wait_for()
    lab.save()
    assert "widget-view" not in (lab.folder / "revision.ipynb").read_text(encoding="utf-8")
    quiz.get_by_role("link", name="lesson 08").click()
    lab.page.get_by_role("heading", name="08 · Weighted least squares").wait_for()
    assert lab.page.evaluate("jupyterapp.shell.currentWidget.context.path") == LESSONS["08"].name
