"""How time and memory grow with the rows, and how quickly each limit is refused."""

import subprocess
import sys
import tempfile
import zipfile
from functools import partial
from pathlib import Path

import numpy as np
from measuring import Job, duration, heading, megabytes, row, seconds

import regkit as rk

UNDER_A_CAP = """
import resource, time, numpy as np, pandas as pd, regkit as rk
from regkit.teaching.labs.submissions import Path, collect
resource.setrlimit(resource.RLIMIT_AS, (2 * 2**30,) * 2)
tall = pd.DataFrame({{"y": np.arange(300_000), "g": np.arange(300_000) % 999}})
wide = pd.DataFrame(np.random.default_rng(0).normal(size=(60, 42))).add_prefix("x")
start = time.perf_counter()
try:
    assert {} == "too large"
except rk.RegkitError as error:
    assert "limit" in str(error), error
print(time.perf_counter() - start)
"""
TOO_MUCH = {
    "A data file": "rk.read_table('big.csv')",
    "A workbook": "rk.read_table('big.xlsx')",
    "A design matrix": "rk.lm('y ~ factor(g)', tall)",
    "Levels of a factor": "rk.lm('g ~ factor(y)', tall)",
    "A long formula": "rk.lm('x0 ~ x1' + ' + x1' * 3000, wide)",
    "A deep formula": "rk.lm('x0 ~ ' + '(' * 60 + 'x1' + ')' * 60, wide)",
    "Expanded terms": "rk.lm('x0 ~ .^40', wide)",
    "Best subsets": "rk.best_subsets(rk.lm('x0 ~ .', wide))",
    "A submission": "next(collect(Path('big.csv'))).problem",
}


def jobs(n: int) -> dict[str, Job]:
    case = rk.simulate("variance", n, predictors=3)
    fit = rk.lm(case.formula, case.data)
    others = case.data.assign(person=np.arange(n) // 10, high=case.data.y > case.data.y.median())
    return {
        "lm": partial(rk.lm, case.formula, case.data),
        "ar1": partial(rk.ar1, case.formula, case.data),
        "ar, order 2": partial(rk.ar, case.formula, case.data, 2),
        "rlm, M": partial(rk.rlm, case.formula, case.data),
        "rlm, MM": partial(rk.rlm, case.formula, case.data, "MM"),
        "glm, binomial": partial(rk.glm, "high ~ x1 + x2 + x3", others, "binomial"),
        "grouped": partial(rk.grouped, case.formula, others, "person"),
        "ridge": partial(rk.ridge, case.formula, case.data),
        "clustered": partial(fit.table, rk.clustered(others.person)),
        "bootstrap, 99 resamples": partial(rk.bootstrap, fit, repeats=99),
        "boxcox": partial(rk.boxcox, fit),
    }


def growth() -> None:
    heading("Job, 3 predictors", "100,000 rows", "1,000,000 rows")
    small, large = jobs(100_000), jobs(1_000_000)
    for name in small:
        repeats = 1 if name.startswith(("rlm", "bootstrap")) else 3
        row(
            name,
            *(
                f"{duration(seconds(job, repeats))}, {megabytes(job):.0f} MB"
                for job in (small[name], large[name])
            ),
        )


def limits() -> None:
    heading("Past the limit, under a 2 GB cap", "Refused in")
    with tempfile.TemporaryDirectory() as folder:
        with Path(folder, "big.csv").open("wb") as file:
            file.truncate(201_000_000)
        with zipfile.ZipFile(Path(folder, "big.xlsx"), "w", zipfile.ZIP_DEFLATED) as archive:
            archive.write(Path(folder, "big.csv"), "sheet.xml")
        for name, code in TOO_MUCH.items():
            taken = subprocess.check_output(
                [sys.executable, "-c", UNDER_A_CAP.format(code)], cwd=folder
            )
            row(name, duration(float(taken)))
