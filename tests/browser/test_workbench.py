from pathlib import Path

import nbformat
import pytest
from browsing import PATIENCE
from playwright.sync_api import expect

NAMES = "<b>dose</b>;cost in $ or US$;yield_per_m_2"
ROWS = [f"{i};{20 + i * 7 % 11};{i}.{100 + i * 379 % 800}" for i in range(1, 25)]


def says(locator, text):
    expect(locator).to_contain_text(text, timeout=1000 * PATIENCE)


@pytest.fixture
def bench(lab):
    cells = ["import regkit as rk\nrk.explore.workbench()", "# paste here"]
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(c) for c in cells])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(notebook, lab.folder / "mine.ipynb")
    lab.open("mine.ipynb")
    lab.run_all()
    return lab.notebook.locator(".regkit-explorer")


def upload(page, bench, path):
    with page.expect_file_chooser() as chooser:
        bench.get_by_role("button", name="Upload").click()
    chooser.value.set_files(path)


def test_from_an_upload_in_doubt_to_code_that_runs(lab, bench):
    status, alert = bench.get_by_role("status"), bench.get_by_role("alert")
    says(status, "dist ~ speed")
    path = lab.folder / "my trial.csv"
    path.write_text("\n".join([NAMES, *ROWS]), encoding="utf-8")
    picture = bench.locator("img.widget-image")
    before = picture.get_attribute("src")

    upload(lab.page, bench, path)
    says(alert, "could be a decimal or thousands")
    assert picture.get_attribute("src") == before
    bench.get_by_label("decimal").select_option(index=2)
    says(status, "yield_per_m_2 ~ `<b>dose</b>`, on 24 rows")
    assert picture.get_attribute("src") != before

    bench.get_by_label("Add or remove a term").select_option("add log(`cost in $ or US$`)")
    says(status, "+ log(`cost in $ or US$`), on 24 rows")
    says(status, "AIC went from")
    expect(bench.get_by_label("Add or remove a term")).to_have_value("choose…")
    bench.get_by_label("Weights").fill("1/`<b>dose</b>`")
    bench.get_by_label("Weights").press("Enter")
    says(status, "the weights differ")
    bench.get_by_label("Transform it").select_option("log")
    says(status, "The response differs")
    assert bench.locator("mjx-container, b:text-is('dose')").count() == 0

    (lab.folder / "empty.csv").write_bytes(b"")
    upload(lab.page, bench, lab.folder / "empty.csv")
    says(alert, "The file is empty")
    bench.get_by_label("Data", exact=True).select_option("my trial.csv")
    says(status, "log(yield_per_m_2) ~ `<b>dose</b>` + log(")

    bench.get_by_role("tab", name="Fit").click()
    intercept = bench.locator("tbody td").first.inner_text()
    bench.get_by_role("tab", name="Code").click()
    bench.locator("pre").click()
    code = lab.page.evaluate("getSelection().toString()")
    lab.type_into("# paste here", code + "\nprint(f'intercept {fit.coef.iloc[0]:.7g}')")
    says(lab.notebook, f"intercept {intercept}")


def test_a_remedy_is_followed_by_its_button_within_one_screen(lab, bench):
    status = bench.get_by_role("status")
    says(status, "dist ~ speed")
    bench.get_by_label("Data", exact=True).select_option("stars")
    says(bench, 'method="MM"')
    bench.get_by_role("button", name="Try remedy 1").click()
    says(status, "robust MM, on 47 rows")
    expect(bench.get_by_label("Fit by")).to_have_value("robust MM")
    expect(bench.get_by_label("Weights")).to_be_disabled()
    assert bench.bounding_box()["height"] < lab.notebook.bounding_box()["height"]
    bench.get_by_role("button", name="Previous try").click()
    expect(bench.get_by_label("Fit by")).to_have_value("least squares")
    expect(bench.get_by_label("Groups")).to_have_value("work it out")


def test_an_upload_above_jupyters_usual_limit_arrives(lab, bench):
    status = bench.get_by_role("status")
    says(status, "dist ~ speed")
    path = lab.folder / "long notes.csv"
    rows = (f"{i % 97},{i * 7 % 101},{'word ' * 2400}" for i in range(1000))
    path.write_text("\n".join(["x,y,note", *rows]), encoding="utf-8")
    assert path.stat().st_size > 10 * 2**20
    upload(lab.page, bench, path)
    says(status, "y ~ x, on 1,000 rows")


def test_an_r_workspace_is_uploaded_and_its_hint_is_followed(lab, bench):
    status = bench.get_by_role("status")
    says(status, "dist ~ speed")
    upload(lab.page, bench, Path(__file__).parents[1] / "data" / "files" / "several.rda")
    says(bench.get_by_role("alert"), 'sheet="first"')
    bench.get_by_label("sheet").fill('"first"')
    bench.get_by_label("sheet").press("Enter")
    says(status, "y ~ x, on 4 rows")
