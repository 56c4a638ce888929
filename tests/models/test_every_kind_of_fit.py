"""What works on which kind of fit. Everything else must refuse, with a RegkitError."""

import inspect
import pickle
from operator import attrgetter

import matplotlib.pyplot as plt
import numpy as np
import pytest
from kinds_of_fit import DATA, MAKERS, fit_of

import regkit as rk
from regkit.plot.figures import off_screen

ROBUST = {"M", "MM"}
LIKELY = {"poisson", "binomial"}
GLM = LIKELY | {"quasipoisson", "quasibinomial"}
CORRELATED = {"grouped", "ar"}
SQUARES = CORRELATED | {"offset"}
FITS = set(MAKERS) - {"gam"}
TABLE = [
    (FITS | {"gam"}, "summary prediction_error .fitted .residuals .predict .df_resid .plot"),
    (
        FITS,
        "diagnose update without acf pacf partial_residuals .coef .leverage .rstandard .rstudent "
        ".whitened_residuals plot.acf plot.pacf plot.fitted plot.interaction plot.overview "
        "plot.partial_residuals plot.qq plot.residuals plot.sequence plot.spread",
    ),
    (FITS - {"ridge"}, "linear_test vif plot.vif .se .cov"),
    (FITS - {"ridge"} | {"gam"}, ".table"),
    (FITS - GLM | {"gam"}, ".sigma"),
    (
        SQUARES | GLM,
        "anova compare added_variable plot.added_variable plot.influence .cooks_distance "
        ".dfbetas .dffits",
    ),
    (SQUARES | LIKELY, ".loglik .aic .bic"),
    (SQUARES | LIKELY | ROBUST, "bootstrap"),
    (SQUARES | {"gam"}, ".rss"),
    (
        SQUARES,
        "box_tidwell brown_forsythe cross_validate curvature_test durbin_watson ks_test "
        "ncv_test null_residuals outlier_test qq_envelope shapiro spread_level step .r2 .adj_r2 "
        ".f_test .mean_square .press plot.curvature plot.density plot.ecdf plot.lineup "
        "plot.spread_level explore.lineup explore.noise_columns explore.prediction",
    ),
    (
        CORRELATED,
        "boxcox log_shift plot.boxcox plot.log_shift explore.boxcox explore.flexibility "
        "explore.interaction explore.ladder explore.power explore.predictor_powers",
    ),
    (
        {"offset"},
        "best_subsets lack_of_fit explore.autocorrelation explore.coverage explore.curvature "
        "explore.sample_size explore.weights",
    ),
    ({"gam"}, "plot.smooths"),
    (set(), "plot.selection explore.influence explore.normality explore.squares"),
]
WORKS_ON = {name: kinds for kinds, names in TABLE for name in names.split()}
ARGUMENTS = {
    "added_variable": ["x"],
    "bootstrap": ["parametric", 10],
    "box_tidwell": ["x"],
    "linear_test": ["x = z"],
    "plot.added_variable": ["x"],
    "plot.curvature": ["x"],
    "plot.interaction": ["x", "f"],
    "plot.lineup": ["qq", 2],
    "plot.partial_residuals": ["x"],
    "prediction_error": [DATA],
    "step": ["forward", "bic", "x + z"],
    "update": [". ~ . - z"],
    "without": [3],
}


def use(name, fit):
    if not name.startswith("."):
        return attrgetter(name)(rk)(fit, *ARGUMENTS.get(name, []))
    found = getattr(fit, name[1:])
    return found() if inspect.ismethod(found) else found


@pytest.mark.parametrize("name", WORKS_ON)
def test_it_works_or_refuses(name):
    working = set()
    for kind in MAKERS:
        try:
            with off_screen():
                use(name, fit_of(kind))
            working.add(kind)
        except rk.RegkitError:
            pass
        plt.close("all")
    assert working == WORKS_ON[name]


def test_the_table_holds_every_diagnostic_and_plot():
    for prefix, module in [("", rk), ("plot.", rk.plot)]:
        for name, function in inspect.getmembers(module, inspect.isfunction):
            if {"fit", "fits"} & set(inspect.signature(function).parameters):
                assert prefix + name in WORKS_ON


@pytest.mark.parametrize("kind", sorted(FITS))
def test_it_is_refitted_in_its_own_way_and_survives_pickling(kind):
    fit = fit_of(kind)
    assert repr(pickle.loads(pickle.dumps(fit))) == repr(fit)
    shuffled = DATA.assign(x=DATA.x.drop([3, 7])).sample(frac=1, random_state=1)
    assert np.allclose(rk.without(fit, [3, 7]).coef, MAKERS[kind](shuffled).coef, atol=1e-6)
    assert np.allclose(fit.predict(DATA, original_scale=True)["fit"], fit.fitted)
    assert np.allclose(fit.fitted + fit.residuals, DATA[fit.formula[0]])


ESTIMATORS = {
    "lm": [],
    "rlm": ["MM"],
    "grouped": ["g"],
    "ar": [2],
    "ridge": [],
    "gam": [],
}


@pytest.mark.parametrize("name", ESTIMATORS)
def test_an_offset_is_as_good_as_subtracting_it(name):
    terms = "s(x, k=4) + z" if name == "gam" else "x + z"
    fit, plain = (
        getattr(rk, name)(formula, DATA, *ESTIMATORS[name])
        for formula in (f"y ~ {terms} + offset(e^2)", f"y - e^2 ~ {terms}")
    )
    new = DATA.head(3).assign(e=10)
    assert np.allclose(fit.fitted, plain.fitted + DATA.e**2)
    assert np.allclose(fit.predict(new), plain.predict(new) + 100)
    if name in ("lm", "grouped"):
        for measure in [
            rk.curvature_test,
            rk.anova,
            lambda each: rk.partial_residuals(each, "augmented"),
            lambda each: rk.box_tidwell(each, "x"),
            lambda each: [each.loglik, each.r2, each.press, rk.update(each, ". ~ . - z").aic],
            lambda each: rk.bootstrap(each, "residuals", 10).draws,
            lambda each: rk.bootstrap(each, "cases", 10, by="g").draws,
        ]:
            assert np.allclose(measure(fit), measure(plain), equal_nan=True)


def test_a_curve_is_drawn_at_the_median_exposure():
    fit = rk.glm("k ~ x + offset(log(e))", DATA, "poisson")
    with off_screen():
        x, mean = rk.plot.fitted(fit).axes[0].lines[-1].get_data()
    assert np.allclose(mean, DATA.e.median() * np.exp(fit.coef.iloc[0] + fit.coef["x"] * x))


@pytest.mark.parametrize("kind", sorted(GLM))
def test_a_glms_term_plots_have_its_coefficient_as_their_slope(kind):
    fit = fit_of(kind)
    left = rk.added_variable(fit, "x")
    assert left.x @ left.y / (left.x @ left.x) == pytest.approx(fit.coef["x"])
    variance = fit.fitted * (1 - fit.fitted) if "binomial" in kind else fit.fitted
    by_hand = fit.coef["x"] * (DATA.x - DATA.x.mean()) + fit.residuals / variance
    assert np.allclose(rk.partial_residuals(fit)["x"], by_hand)


@pytest.mark.parametrize("kind", sorted(FITS - GLM))
def test_diagnose_mends_a_bend_without_changing_the_kind_of_fit(kind):
    fit = MAKERS[kind](DATA.assign(y=DATA.y + (DATA.x - 4) ** 2))
    first = next(each for each in rk.diagnose(fit).findings if each.kind != "groups")
    mended = eval(first.remedy, {"rk": rk, "fit": fit})
    assert first.kind == "nonlinearity" and mended.sigma < fit.sigma
    assert type(mended) is type(fit) and mended.design.formula.offsets == fit.design.formula.offsets


@pytest.mark.parametrize("kind", sorted(SQUARES | {"ridge"}))
def test_diagnose_names_a_wrong_row_whatever_the_kind_of_fit(kind):
    fit = MAKERS[kind](DATA.assign(y=DATA.y + 15.0 * (DATA.t == 30)))
    first = next(each for each in rk.diagnose(fit).findings if each.kind != "groups")
    assert (first.kind, first.rows) == ("outlier", DATA.index[DATA.t == 30].tolist())
    assert eval(first.remedy, {"rk": rk, "fit": fit}) is not None
