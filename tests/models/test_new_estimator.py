"""The test of the design: a new estimator is one short file, and is safe by default."""

from dataclasses import dataclass, replace

import numpy as np
import pytest

import regkit as rk
from regkit.models.solve import solve
from regkit.models.whiten import Whitener

HALF = 0.5


@dataclass(frozen=True, eq=False, repr=False)
class HalvedFit(rk.Fit):
    not_least_squares = "This fit halves its coefficients."

    def refit(self, design, positions=None):
        return fit_halved(design)


def fit_halved(design):
    ordinary = solve(design, Whitener())
    coef = HALF * ordinary.coef
    solution = replace(ordinary, coef=coef, residuals=design.y - design.X @ coef)
    return HalvedFit(design, Whitener(), solution)


LINE = rk.lm("prestige ~ income + education", rk.load("duncan"))
FIT = fit_halved(LINE.design)


def test_it_is_refitted_in_its_own_way():
    for again in [
        lambda fit: rk.update(fit, ". ~ income").coef,
        lambda fit: rk.without(fit, 5).coef,
        lambda fit: rk.bootstrap(fit, repeats=10).draws,
    ]:
        assert np.allclose(again(FIT), HALF * again(LINE))


def test_what_does_not_suit_it_refuses_with_its_reason():
    assert FIT.formula in repr(FIT) and rk.plot.residuals(FIT).axes
    for diagnostic in [rk.boxcox, rk.shapiro, rk.anova, rk.step, rk.diagnose, lambda f: f.aic]:
        with pytest.raises(rk.RegkitError, match=FIT.not_least_squares):
            diagnostic(FIT)
