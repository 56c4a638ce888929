"""Run the cheat sheet's regkit and statsmodels calls, exactly as they are printed."""

import re
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

SHEET = Path(__file__).parents[1] / "notebooks" / "cheat-sheet.md"
TEXT = SHEET.read_text(encoding="utf-8")
HEADER, *ROWS = (line[2:-2].split(" | ") for line in TEXT.splitlines() if line.startswith("| "))
BLOCKS = re.findall(r"```python\n(.*?)```", TEXT, re.DOTALL)
SET_UP = dict(zip(["regkit", "statsmodels"], BLOCKS, strict=True))
CALLS = [
    (library, call)
    for row in ROWS
    for library, calls in re.findall(r"\*\*(\w+):\*\* (.*?)(?:<br>|$)", row[-1])
    for call in re.findall("`(.*?)`", calls)
    if library in SET_UP
]


def table():
    rng = np.random.default_rng(0)
    x, z = rng.integers(1, 9, 60).astype(float), rng.normal(size=60)
    y = 10 + 6 * np.sqrt(x) + z + rng.normal(size=60)
    d = pd.DataFrame({"y": y, "x": x, "z": z, "t": np.arange(60), "g": np.arange(60) // 5})
    d["y"] += rng.normal(size=12)[d.g]
    return d.assign(count=rng.poisson(x), yes=rng.binomial(1, x / 9))


def run(library, start):
    """The value of the first call on the sheet that starts so."""
    names = {"d": table()}
    exec(SET_UP[library], names)
    return eval(next(c for of, c in CALLS if of == library and c.startswith(start)), names)


def test_every_row_is_complete():
    assert HEADER == ["Symptom", "Plot", "Test", "Remedy", "Calls"]
    for row in ROWS:
        assert len(row) == len(HEADER) and ".ipynb)" in row[3]
        assert re.findall(r"\*\*(\w+):\*\* `", row[4]) == ["regkit", "R", "statsmodels"]


@pytest.mark.parametrize("target", sorted(set(re.findall(r"\]\((.*?)\)", TEXT))))
def test_a_link_leads_somewhere(target):
    assert (SHEET.parent / target).exists()


@pytest.mark.parametrize(("library", "call"), CALLS)
def test_a_call_runs(library, call):
    plt.switch_backend("agg")
    assert run(library, call) is not None
    plt.close("all")


def test_the_two_libraries_agree_where_the_sheet_pairs_them():
    def same(ours, theirs):
        assert np.allclose(ours, theirs)

    tukey = run("regkit", "rk.curvature_test")["p"]["Tukey"]
    same(tukey, run("statsmodels", "sms.linear_reset").pvalue)
    same(run("regkit", "rk.lack_of_fit").p, run("statsmodels", "sms.anova_lm")["Pr(>F)"][1])
    same(run("regkit", "rk.durbin_watson").statistic, run("statsmodels", "sms.durbin_watson"))
    same(run("regkit", "rk.ncv_test").p, run("statsmodels", "sms.het_breuschpagan")[1])
    same(run("regkit", "fit.table")["se"], run("statsmodels", "fit.get_robustcov").bse)
    same(run("regkit", "rk.shapiro").p, run("statsmodels", "stats.shapiro").pvalue)
    same(run("regkit", "rk.vif")["x"], run("statsmodels", "variance_inflation_factor"))
    same(run("regkit", 'rk.glm("count').se, run("statsmodels", 'smf.glm("count').bse)
    for ours, theirs in [("rk.clustered", "cluster"), ("rk.newey_west", "HAC")]:
        same(
            run("regkit", f"fit.table(cov={ours}")["se"],
            run("statsmodels", f'fit.get_robustcov_results("{theirs}').bse,
        )
