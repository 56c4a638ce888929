import json
import sys
from urllib.error import HTTPError
from urllib.request import ProxyHandler, build_opener

import pytest
from browsing import Lab, offline_page, serving, work_a_control
from course import LESSONS

from regkit.teaching.notebooks import WIDGET

PROSE_WITHOUT_MATHS = """notebook =>
  [...notebook.querySelectorAll('.jp-RenderedMarkdown')].map(cell => {
    const copy = cell.cloneNode(true);
    copy.querySelectorAll('mjx-container, code, pre').forEach(part => part.remove());
    return copy.textContent;
}).filter(text => /\\\\[a-z]{2}|\\$[^\\d]/.test(text))"""


def assert_sound(lab):
    lab.page.wait_for_function(
        f"n => !({PROSE_WITHOUT_MATHS})(n).length", arg=lab.notebook.element_handle()
    )
    broken = (
        "mjx-merror, [data-mime-type='application/vnd.jupyter.stderr'], "
        ".jupyter-widgets-error-widget, [role=alert]"
    )
    assert lab.notebook.locator(broken).all_inner_texts() == []
    assert "Error displaying widget" not in lab.notebook.inner_text()


def test_a_first_start_whatever_the_users_own_jupyter_settings(page, tmp_path):
    stranger = tmp_path / "jupyter" / "kernels" / "python3"
    stranger.mkdir(parents=True)
    (stranger / "kernel.json").write_text(
        '{"argv": ["no-such-python"], "display_name": "Old", "language": "python"}'
    )
    with serving(
        tmp_path, "start", tmp_path / "my course", settings={"IdentityProvider": {"token": ""}}
    ) as address:
        lab = Lab(page, address, tmp_path / "my course")
        page.goto(address)
        page.locator(".jp-MarkdownViewer").get_by_text("Begin with lesson 00").click()
        lab.wait_for_notebook()
        assert page.evaluate("jupyterapp.shell.currentWidget.context.path") == LESSONS["00"].name
        cells = (
            "[...jupyterapp.shell.currentWidget.model.cells].filter(cell => cell.type == 'code')"
        )
        assert page.evaluate(f"{cells}.every(cell => cell.trusted)")
        with pytest.raises(HTTPError, match="403"):
            build_opener(ProxyHandler({})).open(address.split("/lab")[0] + "/api/contents")
        lab.type_into("import regkit", "import sys; print(sys.executable)")
        assert sys.executable in lab.notebook.inner_text()


@pytest.fixture(scope="module")
def lab(browser, server):
    """One window for all the lessons."""
    with offline_page(browser) as page:
        opened = Lab(page, *server)
        opened.open("revision.ipynb")
        yield opened
        opened.close()


@pytest.mark.parametrize("number", LESSONS)
def test_a_lesson_before_and_after_run_all(lab, number):
    lab.switch_to(LESSONS[number].name)
    assert_sound(lab)
    lab.run_all()
    explorers = lab.notebook.locator(".regkit-explorer")
    explorers.first.wait_for()
    for explorer in explorers.all():
        work_a_control(lab.page, explorer)
    assert_sound(lab)
    lab.save()
    saved = json.loads((lab.folder / LESSONS[number].name).read_text(encoding="utf-8"))
    assert WIDGET not in json.dumps(saved["cells"])  # so it reopens as a picture
