"""Every shortcut for leaving rows out gives what a refit gives, whatever the errors."""

import numpy as np
import pytest

import regkit as rk
from regkit.remedies.validation import held_out_sets

FORMULA = "divorce ~ unemployed + femlab"
DATA = rk.load("divusa")
APART = abs(np.subtract.outer(DATA["year"].to_numpy(), DATA["year"].to_numpy()))
SD = np.linspace(1, 3, len(DATA))


def fit_and_covariance(kind):
    order = np.random.default_rng(1).permutation(len(DATA))[:60]
    data, apart, sd = DATA.iloc[order], APART[np.ix_(order, order)], SD[order]
    if kind == "weights":
        return rk.lm(FORMULA, data, weights=sd**-2), np.diag(sd**2)
    if kind == "gls":
        V = np.outer(sd, sd) * 0.8**apart
        return rk.gls(FORMULA, data, V), V
    if kind == "grouped":
        decade = data["year"].to_numpy() // 10
        fit = rk.grouped(FORMULA, data, decade)
        return fit, np.where(apart == 0, 1, fit.correlation * np.equal.outer(decade, decade))
    if kind == "ar":
        fit = rk.ar(FORMULA, data, 2, "year", "ML")
        correlations = [1, fit.phi[0] / (1 - fit.phi[1])]
        while len(correlations) < len(DATA):
            correlations.append(fit.phi @ correlations[:-3:-1])
        return fit, np.array(correlations)[apart]
    fit = rk.ar1(FORMULA, data, "year", "ML")
    return fit, fit.phi**apart


def refit_without(fit, V, held):
    rest = np.delete(np.arange(fit.n), held)
    return rk.gls(FORMULA, fit.data.iloc[rest], V[np.ix_(rest, rest)])


def errors_on(fit, V, held):
    predicted = refit_without(fit, V, held).predict(fit.data.iloc[held])["fit"]
    return (fit.y.iloc[held] - predicted) / np.sqrt(np.diag(V)[held])


@pytest.mark.parametrize("kind", ["weights", "gls", "ar1", "ar", "grouped"])
def test_as_by_refitting(kind):
    fit, V = fit_and_covariance(kind)
    refits = [refit_without(fit, V, [i]) for i in range(fit.n)]
    moves = np.array([fit.coef - refit.coef for refit in refits])
    cook = np.sum(moves @ np.linalg.inv(fit.cov()) * moves, axis=1) / fit.p
    assert np.allclose(fit.cooks_distance, cook, rtol=1e-6)
    rescaled = np.array([[refit.sigma] for refit in refits]) / np.sqrt(fit.mean_square)
    assert np.allclose(fit.dfbetas, moves / (rescaled * fit.se.to_numpy()), rtol=1e-6)
    X = fit.X.to_numpy()
    se_of_fitted = np.sqrt(np.sum(X @ fit.cov().to_numpy() * X, axis=1))
    assert np.allclose(fit.dffits, np.sum(X * moves, axis=1) / (rescaled[:, 0] * se_of_fitted))

    press = sum(errors_on(fit, V, [i]).item() ** 2 for i in range(fit.n))
    assert fit.press == pytest.approx(press)
    assert rk.cross_validate(fit).mse == pytest.approx(press / fit.n)
    folds = held_out_sets(fit.n, "k-fold", 5, None, None, 0)
    errors = np.concatenate([errors_on(fit, V, held) for held in folds])
    result = rk.cross_validate(fit, k=5)
    assert result.mse == pytest.approx(np.mean(errors**2))
    assert ("flatters" in repr(result)) == fit.correlated

    t = [np.sqrt((fit.rss - refit.rss) / refit.mean_square) for refit in refits]
    test = rk.outlier_test(fit)
    assert abs(test.statistic) == pytest.approx(max(t)) and test.row == fit.y.index[np.argmax(t)]


def test_cooks_distance_does_not_depend_on_the_order_of_the_rows():
    forward = rk.gls(FORMULA, DATA, 0.8**APART).cooks_distance
    backward = rk.gls(FORMULA, DATA[::-1], 0.8**APART).cooks_distance
    assert forward[26] == pytest.approx(0.342, abs=5e-4)
    assert np.allclose(forward, backward[::-1])


def test_best_subsets_leaves_out_real_rows_too():
    fit, _ = fit_and_covariance("gls")
    for terms, press in rk.best_subsets(fit, "press").table[["terms", "press"]].to_numpy():
        assert press == pytest.approx(rk.update(fit, f". ~ {terms}").press)


def test_diagnose_names_the_wrong_row_and_not_its_neighbour():
    case = rk.simulate("autocorrelation", n=100, seed=3)
    case.data.loc[40, "y"] += 8 * rk.lm(case.formula, case.data).sigma
    fit = rk.gls(case.formula, case.data, 0.8 ** abs(np.subtract.outer(range(100), range(100))))
    first = rk.diagnose(fit).findings[0]
    assert (first.kind, first.rows) == ("outlier", [40])


def test_phi_at_the_edge_is_said():
    fit = rk.ar1("divorce ~ femlab + birth", DATA, "year")
    assert "φ is at the edge" in repr(fit) and "random walk" in fit.table().note
    assert not rk.ar1("divorce ~ year", DATA, "year").cautions
    zigzag = DATA.assign(divorce=(-1.0) ** DATA["year"] + SD * 1e-4, t=np.sqrt(DATA["year"] - 1900))
    assert "edge, -1" in repr(rk.ar1("divorce ~ 1", zigzag, "year"))
    assert "edge, 0" in repr(rk.ar1("divorce ~ 1", zigzag, "t"))
