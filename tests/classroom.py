"""A small lab, and ways to act as its students."""

import json

import nbformat

from regkit.cli import main
from regkit.teaching.labs.handout import RECORD

CELLS = [
    ("", "import regkit as rk"),
    (
        "recipe",
        "import pandas as pd\nfrom regkit.lab import Choice, Master, Numbers, Slip, Written\n"
        "lab = Master('tiny')\nx, planted = lab.rng.uniform(1, 9, 30), lab.rng.uniform(1, 9)\n"
        "data = lab.deal(pd.DataFrame({'x': x, 'y': 9 + planted * x + lab.rng.normal(size=30)}))",
    ),
    ("", "fit = rk.lm('y ~ x', data)"),
]
for name, answer, key in [
    (
        "slope",
        "fit.coef['x']",
        "Numbers(fit.coef['x'], slips=[Slip(fit.coef.iloc[0], 'Intercept!', 0.5)])",
    ),
    ("sigma", "fit.sigma", "Numbers(fit.sigma)"),
    ("errors", "fit.se", "Numbers(fit.se)"),
    ("trend", "'up'", "Choice('up', slips=[Slip('down', 'Look again.')])"),
    ("advice", "'Use the line.'", "Written('Names the line.')"),
]:
    CELLS += [
        ("answer", f"lab.answer('{name}', ...)"),
        ("solution", f"lab.answer('{name}', {answer})"),
        ("key", f"lab.key('{name}', 2, {key})"),
    ]
CELLS.append(("", "lab.summary()"))


def release(folder, roster, *options, cells=CELLS):
    made = [
        nbformat.v4.new_code_cell(source, metadata={"tags": [tag] * bool(tag)})
        for tag, source in cells
    ]
    nbformat.write(nbformat.v4.new_notebook(cells=made), folder / "master.ipynb")
    (folder / "roster.csv").write_bytes(roster if isinstance(roster, bytes) else roster.encode())
    words = [folder / "master.ipynb", "--roster", folder / "roster.csv", "--out", folder / "out"]
    return main(["release", *map(str, words), *options])


def solved(folder, student, **changes):
    """A student's worked notebook, with some recorded answers changed."""
    notebook = json.loads((folder / "out" / "solved" / f"{student}.ipynb").read_text("utf-8"))
    for cell in notebook["cells"]:
        for record in (output["data"][RECORD] for output in cell["outputs"]):
            change = changes.get(record["question"], record["value"])
            record["value"] = change(record["value"]) if callable(change) else change
    return notebook
