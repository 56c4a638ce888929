"""Play the practice game in JupyterLab."""

import json

import pytest
from browsing import PATIENCE
from playwright.sync_api import expect

from regkit.explore.apps.practice.dealer import RIGHT_REMEDY, Dealer
from regkit.explore.apps.practice.reasons import FAULT_NAMES, LESSONS, NAMING, REMEDY_NAMES
from regkit.teaching.notebooks import WIDGET

expect.set_options(timeout=1000 * PATIENCE)

BRIGHTNESS = """element => {
    const level = colour => colour.match(/[\\d.]+/g).slice(0, 3).reduce((a, b) => +a + +b) / 765;
    let behind = element;
    while (getComputedStyle(behind).backgroundColor == 'rgba(0, 0, 0, 0)')
        behind = behind.parentElement;
    return [getComputedStyle(element).color, getComputedStyle(behind).backgroundColor].map(level);
}"""


def start(lab, seed):
    lab.open("practice.ipynb")
    expect(lab.notebook.locator(".jp-RenderedImage img")).to_be_visible()
    assert "Error displaying widget" not in lab.notebook.inner_text()
    lab.type_into("import regkit", f"import regkit as rk; rk.explore.practice(seed={seed})")
    game = lab.notebook.locator(".regkit-practice")
    expect(game.get_by_alt_text("Four plots")).to_be_visible()
    return game


def button(game, name):
    return game.get_by_role("button", name=name, exact=True)


def test_a_round(lab):
    case, game = Dealer(seed=3).deal().case, start(lab, seed=3)
    wrong = "outlier" if case.fault != "outlier" else "none"
    expect(button(game, "Use weights")).to_be_disabled()

    button(game, FAULT_NAMES[wrong]).click()
    expect(game).to_contain_text(NAMING[case.fault][wrong])
    button(game, REMEDY_NAMES[RIGHT_REMEDY[wrong]]).click()
    expect(game).to_contain_text("is not the remedy here")
    expect(game).to_contain_text(case.truth)
    expect(game.get_by_alt_text("before the remedy")).to_be_visible()
    button(game, REMEDY_NAMES[RIGHT_REMEDY[case.fault]]).click()
    expect(game).to_contain_text("” is right.")
    expect(game.get_by_role("cell", name="0 of 1")).to_have_count(2)

    button(game, "Next case").click()
    expect(game).to_contain_text("Case 2")
    expect(game).not_to_contain_text("The truth")
    game.locator("select").select_option("hard")
    expect(game).to_contain_text("x1 + x2 + x3")
    expect(button(game, "Fit a GLM")).to_have_count(0)
    game.get_by_label("Counts and groups too").check()
    expect(game.get_by_alt_text("in each group")).to_be_visible()
    expect(button(game, "Fit a GLM")).to_be_visible()
    expect(game.get_by_role("alert")).to_have_count(0)

    lab.save()
    saved = json.dumps(json.loads((lab.folder / "practice.ipynb").read_text("utf-8"))["cells"])
    assert WIDGET not in saved and "image/png" in saved

    with lab.page.context.expect_page() as opened:
        game.get_by_role("link").click()
    expect(
        opened.value.locator(".jp-Notebook h1", has_text=LESSONS[case.fault][:2])
    ).to_be_visible()


@pytest.mark.parametrize("theme", ["Dark", "Light"])
def test_it_is_readable_in_each_theme(lab, theme):
    game = start(lab, seed=3)
    lab.command("apputils:change-theme", theme=f"JupyterLab {theme}")
    expect(lab.page.locator("body")).to_have_attribute("data-jp-theme-name", f"JupyterLab {theme}")
    button(game, "An outlier").click()
    button(game, "Use weights").click()
    expect(game).to_contain_text("The truth")
    for element in game.locator("p, a, code, th, td, button").all():
        text, background = element.evaluate(BRIGHTNESS)
        assert abs(text - background) > 0.4, element.inner_text()
