"""The grouped-rows explorer, against the estimators that it stands for and against theory."""

import re

import numpy as np
import pandas as pd
import pytest
from course import drive
from scipy import stats

import regkit as rk
from regkit.explore.topics.group_correlation import (
    HALVES,
    LOOKS,
    OWN_SLOPES,
    PREDICTORS,
    TWO_GROUPS,
    WITHIN,
    Sums,
    intervals,
    treated,
    visits,
)


def scores(explorer):
    return {m: float(re.search(rf"{m} ([\d.]+)%", explorer.sentence)[1]) for m in LOOKS}


def sums_of(y):
    rows = y.shape[-1]
    levels = y.mean(axis=2) * np.sqrt(rows)
    tilts = y @ visits(rows) / np.sqrt(rows)
    scatter = np.sum(np.sum(y**2, axis=2) - levels**2 - tilts**2, axis=1)
    return Sums(rows, levels, tilts, scatter)


@pytest.mark.parametrize("predictor", PREDICTORS[:3])
@pytest.mark.parametrize(("groups", "rows", "shared"), [(4, 10, 0), (27, 4, 1.2)])
def test_the_intervals_are_those_of_the_estimators(predictor, groups, rows, shared):
    rng = np.random.default_rng(22)
    y = rng.normal(size=(6, groups, rows)) + shared * rng.normal(size=(6, groups, 1))
    group = np.repeat(np.arange(groups), rows)
    x = np.tile(visits(rows), groups) if predictor == WITHIN else treated(groups, predictor)[group]
    slope, reaches = intervals(sums_of(y), predictor)
    at_the_edge = []
    for i in range(len(y)):
        data = pd.DataFrame({"y": y[i].ravel(), "x": x, "group": group})
        plain = rk.lm("y ~ x", data)
        mixed = rk.grouped("y ~ x", data, by="group")
        at_the_edge.append(mixed.group_sd == 0)
        tables = [plain.table(), plain.table(cov=rk.clustered("group")), mixed.table()]
        for reach, table in zip(reaches.values(), tables, strict=True):
            ends = [slope[i] - reach[i], slope[i] + reach[i]]
            assert table.loc["x", ["lower", "upper"]].tolist() == pytest.approx(ends, abs=1e-5)
    assert any(at_the_edge) == (shared == 0)


@pytest.mark.parametrize(
    ("predictor", "inflation", "verdict"), [(HALVES, 1 + 9 * 0.2, "narrow"), (WITHIN, 0.8, "wide")]
)
def test_ordinary_coverage_follows_the_design_effect(predictor, inflation, verdict):
    explorer = rk.explore.group_correlation()
    explorer.set(predictor=predictor, groups=50, rows=10, correlation=0.2)
    ordinary = 100 * (2 * stats.norm.cdf(1.96 / np.sqrt(inflation)) - 1)
    expected = {"ordinary": ordinary, "clustered": 95, "random intercept": 95}
    assert scores(explorer) == pytest.approx(expected, abs=1.5)
    assert explorer.sentence.endswith(f"The ordinary interval is too {verdict}.")


def test_each_remedy_has_its_own_weakness():
    explorer = rk.explore.group_correlation()
    few = scores(explorer.set(predictor=TWO_GROUPS, groups=50))
    assert few["clustered"] < 70 and few["random intercept"] == pytest.approx(95, abs=1.5)
    slopes = scores(explorer.set(predictor=OWN_SLOPES, rows=30))
    assert slopes["random intercept"] < 60 and slopes["clustered"] == pytest.approx(95, abs=1.5)


def test_independent_rows_need_no_remedy():
    explorer = rk.explore.group_correlation().set(correlation=0, groups=50)
    assert explorer.sentence.endswith("All three are about right.")
    drive(explorer)


def test_the_seed_fixes_the_draws():
    first, again, other = (rk.explore.group_correlation(seed).sentence for seed in (1, 1, 2))
    assert first == again != other


def test_a_fit_is_refused():
    with pytest.raises(rk.RegkitError, match="takes no fit"):
        rk.explore.group_correlation(rk.lm("dist ~ speed", rk.load("cars")))
