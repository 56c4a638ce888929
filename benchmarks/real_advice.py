"""How good diagnose's advice is on real tables: python benchmarks/real_advice.py FOLDER

The folder holds CSV files and cases.json, a list in which each case has its `table`, the `index`
column or null, a `formula`, the kinds that may come `first` ("none" for no finding), the `rows`
that must be named, and whether it is `in_time_order`.
"""

import json
import sys
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import pandas as pd

import regkit as rk

MOST_STEPS = 8


def harm_in_chain(fit: rk.Fit, in_time_order: bool) -> str:
    """Follow each first remedy until there is none, and say what went wrong, if anything did."""
    followed = set()
    for _ in range(MOST_STEPS):
        findings = rk.diagnose(fit).findings
        if not findings:
            return ""
        first = findings[0]
        mended = eval(first.remedy, {"rk": rk, "fit": fit})
        plt.close("all")
        if first.kind == "autocorrelation" and not in_time_order:
            return "serial errors with no time"
        if not isinstance(mended, rk.Fit):
            return ""
        if first.remedy in followed:
            return "a remedy came twice"
        if mended.n < fit.n or (mended.p > fit.p and mended.n < 3 * mended.p):
            return "rows were lost, or too few are left"
        clear = fit.table().drop(index="(Intercept)", errors="ignore").query("p < 0.05")
        if (clear["estimate"] * mended.coef < 0).any() and "reverses" not in first.advice:
            return "a clear coefficient was reversed without a word"
        followed.add(first.remedy)
        fit = mended
    return "it did not end"


def score(case: dict[str, Any], folder: Path) -> tuple[bool, bool, str]:
    table = pd.read_csv(folder / f"{case['table']}.csv", index_col=case["index"])
    fit = rk.lm(case["formula"], table)
    findings = rk.diagnose(fit).findings
    first = findings[0].kind if findings else "none"
    named = {row for finding in findings for row in finding.rows}
    harm = harm_in_chain(fit, case["in_time_order"])
    if first not in case["first"] or not named >= set(case["rows"]) or harm:
        print(f"{case['table']}, {case['formula']}: {first}; rows {sorted(named)}; {harm}")
    return first in case["first"], named >= set(case["rows"]), harm


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    cases = json.loads((folder / "cases.json").read_text(encoding="utf-8"))
    right, named, harms = zip(*(score(case, folder) for case in cases), strict=True)
    with_rows = [found for found, case in zip(named, cases, strict=True) if case["rows"]]
    print(f"First finding right: {sum(right)} of {len(cases)}")
    print(f"Known rows named: {sum(with_rows)} of {len(with_rows)}")
    print(f"Harmful chains: {sum(map(bool, harms))}")
