"""The same jobs in regkit, and in R or statsmodels."""

import shutil
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import statsmodels.formula.api as smf
from measuring import Job, duration, heading, megabytes, row, seconds

import regkit as rk

WAGES = "wages ~ education + age + sex"
LOG_WAGES = "log(wages) ~ education + age + sex"
SMOOTHS = "sr ~ s(pop15) + s(pop75) + s(dpi) + s(ddpi)"


def in_r(tables: dict[str, pd.DataFrame], big: pd.DataFrame) -> dict[str, tuple[float, float]]:
    if not shutil.which("Rscript"):
        sys.exit("This needs R, with the packages car, leaps, MASS, mgcv, nlme and robustbase.")
    with tempfile.TemporaryDirectory() as folder:
        for name, table in tables.items():
            table.to_csv(Path(folder, f"{name}.csv"), index=False)
        big.to_numpy().tofile(Path(folder, "big.bin"))
        printed = subprocess.check_output(
            ["Rscript", str(Path(__file__).with_suffix(".R")), folder], text=True
        )
    return {name: (float(t), float(mb)) for name, t, mb in map(str.split, printed.splitlines())}


def fresh_python(code: str) -> Job:
    data = "{'x': [1, 2, 3, 4], 'y': [1, 3, 2, 5]}"
    return partial(subprocess.check_call, [sys.executable, "-c", code.format(data)])


def peers() -> None:
    rng = np.random.default_rng(0)
    wages = rk.load("slid").drop(columns="language").dropna()
    series, savings, plants = (
        rk.simulate("autocorrelation", 2000).data,
        rk.load("savings"),
        rk.load("supervisor"),
    )
    wide = pd.DataFrame(rng.uniform(size=(100, 50))).add_prefix("x")
    wide["y"] = 50 + 5 * wide.x0 + 10 * wide.x1 + 30 * wide.x2 + rng.normal(size=100)
    big = pd.DataFrame(rng.normal(size=(1_000_000, 11))).add_prefix("v")
    fit, full, narrow = (
        rk.lm(WAGES, wages),
        rk.lm("y ~ .", wide),
        rk.lm("y ~ .", wide.iloc[:, np.r_[:33, 50]]),
    )
    counts = big.assign(v10=rng.poisson(np.exp(0.5 + 0.1 * big.iloc[:, :10].sum(axis=1))))
    visits = pd.DataFrame({"x": rng.normal(size=20_000), "person": np.arange(20_000) // 10})
    visits["y"] = visits.x + rng.normal(size=2_000)[visits.person] + rng.normal(size=20_000)
    logged = rk.lm(LOG_WAGES, wages)
    tables = {"wages": wages, "series": series, "wide": wide, "savings": savings}
    r = in_r(tables | {"visits": visits, "counts": counts[["v10"]]}, big)

    def python(job: Job, repeats: int) -> tuple[float, float]:
        return seconds(job, repeats), megabytes(job)

    heading("Job", "regkit", "Peer", "Speed-up", "Target", "Peak MB", "Peer's MB")
    jobs: list[tuple[str, Job, tuple[float, float], float]] = [
        (
            "Q-Q envelope, 5,000 × 4,014 (R)",
            lambda: rk.qq_envelope(fit, 5000, 0.99),
            r["envelope"],
            15,
        ),
        ("AR(1) by REML, 2,000 rows (nlme)", lambda: rk.ar1("y ~ x1", series), r["ar1"], 100),
        ("Stepwise, 100 × 50 (R)", lambda: rk.step(full), r["step"], 5),
        ("Box-Cox, 4,014 rows (MASS)", lambda: rk.boxcox(fit), r["boxcox"], 3),
        (
            "Fit and rstudent, 1,000,000 × 10 (R)",
            lambda: rk.lm("v10 ~ .", big).rstudent,
            r["million"],
            1.5,
        ),
        ("Best subsets, 100 × 33 (leaps)", lambda: rk.best_subsets(narrow), r["subsets"], 1),
        ("Additive model on savings (mgcv)", lambda: rk.gam(SMOOTHS, savings), r["gam"], 0.3),
        ("1,999 case resamples, 4,014 rows (car)", lambda: rk.bootstrap(logged), r["boot"], 20),
        (
            "Poisson, 1,000,000 × 10 (R)",
            lambda: rk.glm("v10 ~ .", counts, "poisson"),
            r["poisson"],
            2,
        ),
        (
            "Random intercept, 20,000 rows in 2,000 groups (nlme)",
            lambda: rk.grouped("y ~ x", visits, "person"),
            r["lme"],
            10,
        ),
        ("MM, 4,014 rows (robustbase)", lambda: rk.rlm(LOG_WAGES, wages, "MM"), r["mm"], 0.5),
        (
            "Weighted fit and table, 27 rows (statsmodels)",
            lambda: rk.lm("Y ~ X", plants, "1/X^2").table(),
            python(lambda: smf.wls("Y ~ X", plants, weights=1 / plants.X**2).fit().summary(), 9),
            2,
        ),
        (
            "Fit and rstudent, 4,014 rows (statsmodels)",
            lambda: rk.lm(WAGES, wages).rstudent,
            python(
                lambda: smf.ols(WAGES, wages).fit().get_influence().resid_studentized_external, 1
            ),
            200,
        ),
    ]
    for name, job, (theirs, memory), target in jobs:
        ours = seconds(job, 3 if theirs > 0.5 else 9)
        row(
            name,
            duration(ours),
            duration(theirs),
            f"{theirs / ours:.1f}×",
            f"{target}×",
            f"{megabytes(job):.1f}",
            f"{memory:.1f}",
        )
    ours = seconds(fresh_python("import regkit; regkit.lm('y ~ x', {})"), 3)
    theirs = seconds(
        fresh_python("import statsmodels.formula.api as s; s.ols('y ~ x', {}).fit()"), 3
    )
    row(
        "Import and first fit (statsmodels)",
        duration(ours),
        duration(theirs),
        f"{theirs / ours:.1f}×",
        "1.3×",
        "",
        "",
    )
