from itertools import combinations

import numpy as np
import pandas as pd
import pytest

import regkit as rk
from regkit.remedies.validation import held_out_sets


def random_table(seed, columns, n=60):
    rng = np.random.default_rng(seed)
    X = rng.normal(size=(n, columns)) + rng.uniform(0, 2) * rng.normal(size=(n, 1))
    table = pd.DataFrame(X).add_prefix("x")
    signal = X @ (rng.normal(size=columns) * rng.integers(0, 2, columns)) * rng.uniform(0, 0.5)
    return table.assign(y=signal + rng.normal(size=n))


def brute_force(fit):
    X, y, first = fit.whiten(fit.design.X), fit.whiten(fit.design.y), fit.design.formula.intercept
    parts, best = {term: set(term.split(":")) for term in fit.terms}, {}
    for count in range(not first, len(parts) + 1):
        for chosen in combinations(parts, count):
            if all(a in chosen for b in chosen for a in parts if parts[a] < parts[b]):
                columns = np.r_[(np.arange(int(first)), *(fit.design.slices[t] for t in chosen))]
                e = y - X[:, columns] @ np.linalg.lstsq(X[:, columns], y, rcond=None)[0]
                size = len(columns) - first
                best[size] = min(best.get(size, np.inf), e @ e)
    return best


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    "formula",
    [
        "y ~ . - g - h",
        "y ~ 0 + . - g - h",
        "y ~ g + h + poly(x0, 3) + x1 + x2 + x3 + x4",
        "y ~ g*(x0 + x1) + x2*x3 + h",
    ],
)
def test_best_subsets_equal_brute_force(formula, seed):
    data = random_table(seed, 10).assign(g=list("abc") * 20, h=list("pqrs") * 15)
    fit = rk.lm(formula, data, weights="exp(x0/3)" if seed % 2 else None)
    found = rk.best_subsets(fit, "bic")
    assert found.table["rss"].to_dict() == pytest.approx(brute_force(fit), rel=1e-9)
    row = found.table.loc[found.table["bic"].idxmin()]
    for name in ["rss", "adj_r2", "aic", "bic", "press"]:
        assert row[name] == pytest.approx(getattr(found.best, name))


def test_best_subsets_point_to_step_past_the_limit():
    with pytest.raises(rk.RegkitError, match="limit of 40.*rk.step"):
        rk.best_subsets(rk.lm("y ~ .", random_table(0, 41)))


def test_step_keeps_one_set_of_rows():
    data = random_table(3, 6)
    data["gappy"] = np.where(data.index % 4, np.cos(data.index), np.nan)
    chosen = rk.step(rk.lm("y ~ .", data), criterion="bic")
    assert "gappy" not in chosen.terms and chosen.n == 45
    assert chosen.path["bic"].iloc[-1] == pytest.approx(chosen.bic)


@pytest.mark.parametrize(
    ("method", "options"), [("k-fold", {"k": 7}), ("delete-d", {"d": 40, "repeats": 3})]
)
def test_cross_validation_equals_refitting(method, options):
    data, errors = random_table(5, 4), []
    for rows in held_out_sets(
        60, method, options.get("k"), options.get("d"), options.get("repeats"), 9
    ):
        errors += [rk.prediction_error(rk.lm("y ~ .", data.drop(rows)), data.loc[rows]).mse] * len(
            rows
        )
    assert rk.cross_validate(rk.lm("y ~ .", data), seed=9, **options).mse == pytest.approx(
        np.mean(errors)
    )


def test_leave_one_out_is_n_folds():
    fit = rk.lm("y ~ .", random_table(5, 4), weights="exp(x0)")
    assert rk.cross_validate(fit).mse == pytest.approx(rk.cross_validate(fit, k=60).mse)


def test_delete_d_follows_shaos_rule():
    assert "73 rows in each of 10" in repr(
        rk.cross_validate(rk.lm("y ~ .", random_table(0, 3, 100)), "delete-d")
    )


def test_split_deals_every_row_once():
    training, validation = rk.split(rk.load("prostate"), 0.3, seed=1)
    assert len(validation) == 29 and sorted([*training.index, *validation.index]) == list(range(97))
