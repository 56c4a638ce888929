"""The test of the design: a new estimator is one file. Here are two sketches of such a file."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pytest
import statsmodels.api as sm

import regkit as rk
from regkit.formula.design import build_design
from regkit.models.least_squares import read_model
from regkit.models.refit import on_rows
from regkit.models.solve import solve
from regkit.models.whiten import Weights

ROUNDS = 100


@dataclass(frozen=True, eq=False, repr=False)
class HuberFit(rk.Fit):
    scale: float = field(kw_only=True)
    not_least_squares = "A robust fit discounts its large residuals."

    def refit(self, design, positions=None):
        return fit_huber(design)

    @cached_property
    def working(self):
        return replace(super().working, known_dispersion=self.scale**2)


def fit_huber(design):
    weights = np.ones(len(design.y))
    for _ in range(ROUNDS):
        whiten = Weights(weights)
        solution = solve(design, whiten)
        sizes = abs(whiten.undo(solution.residuals))
        scale = np.median(sizes) / 0.6744897501960817
        weights = np.minimum(1, 1.345 * scale / sizes)
    return HuberFit(design, whiten, solution, scale=scale)


@dataclass(frozen=True, eq=False, repr=False)
class PoissonFit(rk.Fit):
    not_least_squares = "A Poisson fit has a variance that follows its mean."

    def refit(self, design, positions=None):
        return fit_poisson(design)

    @cached_property
    def working(self):
        return replace(super().working, known_dispersion=1.0)

    @property
    def residuals(self):
        return self.y - np.exp(self.X @ self.coef)


def fit_poisson(design):
    mean = design.y + 0.1
    for _ in range(ROUNDS):
        whiten = Weights(mean)
        solution = solve(replace(design, y=np.log(mean) + design.y / mean - 1), whiten)
        mean = np.exp(design.X @ solution.coef)
    return PoissonFit(design, whiten, solution)


def theirs_huber(fit):
    return sm.RLM(fit.y, fit.X).fit(conv="coefs", tol=1e-13, maxiter=500)


def theirs_poisson(fit):
    return sm.GLM(fit.y, fit.X, sm.families.Poisson()).fit(tol=1e-13)


def design_of(formula, name):
    return build_design(*read_model(formula, rk.load(name)))


HUBER = fit_huber(design_of("prestige ~ income + education", "duncan"))
POISSON = fit_poisson(design_of("Species ~ log(Area) + Scruz", "gala"))


@pytest.mark.parametrize("fit, theirs", [(HUBER, theirs_huber), (POISSON, theirs_poisson)])
def test_it_is_refitted_in_its_own_way(fit, theirs):
    resample = np.random.default_rng(0).integers(fit.n, size=fit.n)
    fewer_terms = rk.update(fit, f". ~ . - {fit.terms[-1]}")
    for refit in [fit, fewer_terms, rk.without(fit, positions=5), on_rows(fit, resample)]:
        assert np.allclose(refit.coef, theirs(refit).params, rtol=1e-6)
        assert np.allclose(refit.fitted, theirs(refit).fittedvalues, rtol=1e-6)
    assert list(on_rows(fit, resample).data.index) == list(fit.data.index[resample])


def test_the_shared_measures_come_out_right_for_a_glm():
    theirs = theirs_poisson(POISSON)
    influence = theirs.get_influence()
    assert np.allclose(POISSON.table()[["lower", "upper"]], theirs.conf_int())
    assert np.allclose(POISSON.table()["p"], theirs.pvalues)
    assert np.allclose(POISSON.cov("HC0"), theirs.model.fit(cov_type="HC0").cov_params())
    assert np.allclose(POISSON.leverage, influence.hat_matrix_diag)
    assert np.allclose(POISSON.rstandard, influence.resid_studentized)
    assert np.allclose(POISSON.cooks_distance, influence.cooks_distance[0])


@pytest.mark.parametrize("fit", [HUBER, POISSON])
def test_what_does_not_suit_it_refuses_with_its_reason(fit):
    assert fit.formula in repr(fit) and len(rk.vif(fit)) == 2
    assert rk.plot.influence(fit).axes and rk.plot.residuals(fit).axes
    for diagnostic in [rk.boxcox, rk.shapiro, rk.anova, rk.step, rk.diagnose, lambda f: f.aic]:
        with pytest.raises(rk.RegkitError, match=fit.not_least_squares):
            diagnostic(fit)
