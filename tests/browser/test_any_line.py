import nbformat
from browsing import work_a_control

from regkit.teaching.notebooks import KERNEL

CELLS = [
    """import matplotlib.pyplot as plt
import regkit as rk
fit = rk.lm("dist ~ speed", rk.load("cars"))
rk.plot.influence(fit).describe("Which cars pull the line.")
plt.title("Stopping distances of fifty cars")
plt.figure(figsize=(8, 2))
rk.plot.residuals(fit)""",
    """check = rk.exercises("08")
check("averages", [4, 9])
rk.explore.weights(fit).set(k=2)
check.progress()""",
    """def draw(ax, k):
    rk.plot.residuals(fit, names=k)
    plt.title(f"{k} named")
    plt.show()
    return "Drawn."

rk.explore.Explorer(draw, "Residuals.", panels=1, k=rk.explore.slider("k", 0, 3, 1))
print("The end.")""",
]


def test_each_thing_shows_once_from_any_line_and_stays_live(lab):
    cells = [nbformat.v4.new_code_cell(source) for source in CELLS]
    notebook = nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": KERNEL})
    nbformat.write(notebook, lab.folder / "mine.ipynb")
    lab.open("mine.ipynb")
    lab.run_all()
    explorers = lab.notebook.locator(".regkit-explorer")
    for place in (0, 1):
        work_a_control(lab.page, explorers.nth(place))
    outputs = lab.notebook.locator(".jp-OutputArea")
    pictures = outputs.locator(".jp-RenderedImage img")
    assert (pictures.count(), explorers.count()) == (2, 2)
    for words in ("Which cars pull the line.", "✓ Right.", "So far:"):
        assert outputs.get_by_text(words).count() == 1
