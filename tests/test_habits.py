"""What people type from habit either works, or is told regkit's way of saying it."""

import copy
import pickle

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

import regkit as rk
from regkit.habits import ON_A_FIT

CARS, PROSTATE = rk.load("cars"), rk.load("prostate")
FIT = rk.lm("dist ~ speed", CARS)
GAM = rk.gam("dist ~ s(speed)", CARS)


def test_summary_and_plot():
    for fit in (FIT, GAM):
        assert repr(fit.summary()) == repr(rk.summary(fit)) == repr(fit)
    assert len(FIT.plot().axes) == 4 and len(GAM.plot().axes) == 1
    with pytest.raises(rk.RegkitError, match="describe"):
        rk.summary(CARS)


@pytest.mark.parametrize("habit", ON_A_FIT)
def test_another_librarys_name_gets_a_spelling_that_runs(habit):
    assert not hasattr(FIT, habit)
    with pytest.raises(rk.RegkitError, match="In regkit, write") as refusal:
        getattr(FIT, habit)
    assert eval(str(refusal.value).partition("write ")[2], {"rk": rk, "fit": FIT}) is not None


@pytest.mark.parametrize(
    "typed, advice",
    [
        (lambda: FIT.residual, "Did you mean residuals"),
        (lambda: FIT.fit(), "leave off .fit"),
        (lambda: rk.shapiro(FIT).pvalue, "test.p"),
        (lambda: rk.ols, "rk.lm"),
        (lambda: rk.box_cox, "Did you mean boxcox"),
        (lambda: rk.diagnose(GAM), "additive model"),
        (lambda: rk.boxcox(GAM), "additive model"),
        (lambda: rk.diagnose(smf.ols("dist ~ speed", CARS)), "Call .fit"),
        (lambda: rk.diagnose(smf.rlm("dist ~ speed", CARS).fit()), "not a RLM"),
        (lambda: rk.vif(smf.ols("dist ~ speed", CARS).fit()), "from_statsmodels"),
        (lambda: rk.smooth([1, 2, 3], [1, 2]), "same length"),
        (lambda: rk.smooth("speed", "dist"), "must be numbers"),
        (lambda: rk.smooth([], []), "No row"),
        (lambda: rk.scaled_power(FIT.y, "log"), "0 for the log"),
        (lambda: rk.scaled_power([1, np.nan], 0), "missing values"),
        (lambda: rk.step(rk.lm("dist ~ 1", CARS), "forward"), "scope="),
        (lambda: FIT.predict(10, "prediction", cov="HC3"), "confidence"),
    ],
)
def test_a_refusal_gives_the_true_cause(typed, advice):
    with pytest.raises(rk.RegkitError, match=advice):
        typed()


@pytest.mark.parametrize("fit", [FIT, GAM])
def test_bare_values_are_the_only_predictor(fit):
    expected = fit.predict({"speed": [10, 20]})["fit"].to_numpy()
    for new in [[10, 20], (10, 20), np.array([[10], [20]]), pd.Series([10, 20]), range(10, 30, 10)]:
        assert np.allclose(fit.predict(new)["fit"], expected)
    assert fit.predict(10)["fit"].item() == pytest.approx(expected[0])


def test_one_row_as_a_series():
    jobs = rk.load("duncan")
    fit = rk.lm("prestige ~ income + type", jobs)
    assert fit.predict(jobs.iloc[5])["fit"].to_dict() == pytest.approx(fit.fitted[5:6].to_dict())


@pytest.mark.parametrize(
    "fit, new",
    [
        (rk.lm("prestige ~ income + type", rk.load("duncan")), [50, "prof"]),
        (FIT, [[1, 10]]),
        (FIT, CARS["dist"]),
    ],
)
def test_doubtful_values_are_shown_a_call_that_runs(fit, new):
    with pytest.raises(rk.RegkitError, match="which predictor") as refusal:
        fit.predict(new)
    shown = eval(str(refusal.value).partition("as in ")[2].rstrip("."), {"fit": fit})
    assert shown["fit"].item() == pytest.approx(fit.fitted.iloc[0])


def test_a_scope_names_the_candidates():
    full, empty = rk.lm("lpsa ~ .", PROSTATE), rk.lm("lpsa ~ 1", PROSTATE)
    expected = rk.step(full, "forward").terms
    for scope in [".", "lpsa ~ .", f"~ {' + '.join(full.terms)}", full.terms, full]:
        assert rk.step(empty, "forward", scope=scope).terms == expected
    kept = rk.step(rk.lm("lpsa ~ gleason", PROSTATE), "forward", scope="~ . + lcavol")
    assert kept.terms == ["gleason", "lcavol"]


def test_every_search_warns_of_its_p_values():
    full = rk.lm("lpsa ~ .", PROSTATE)
    for chosen in (rk.step(full), rk.best_subsets(full).best):
        for shown in (chosen, chosen.table(), rk.without(chosen, positions=0)):
            assert repr(shown).count("picked by a search") == 1


def test_an_additive_model_has_a_prediction_error():
    assert rk.prediction_error(GAM, CARS).mse == pytest.approx(GAM.rss / 50)


@pytest.mark.parametrize(
    "make",
    [
        *[rk.boxcox, rk.log_shift, rk.diagnose, rk.best_subsets, rk.step, rk.curvature_test],
        *[rk.outlier_test, rk.spread_level, rk.cross_validate, rk.qq_envelope],
        lambda fit: GAM,
        lambda fit: rk.ar1("dist ~ ns(speed, 2)", CARS),
    ],
)
def test_results_can_be_pickled_and_copied(make):
    result = make(FIT)
    assert repr(pickle.loads(pickle.dumps(result))) == repr(copy.deepcopy(result)) == repr(result)


@pytest.mark.parametrize(
    "fault", ["nonlinearity", "variance", "autocorrelation", "outlier", "normality"]
)
def test_the_remedies_for_a_statsmodels_result_run_on_it(fault):
    case = rk.simulate(fault, n=120, predictors=1, seed=2)
    data = case.data.set_axis(["y" if name == "y" else "fit" for name in case.data], axis=1)
    theirs, ours = smf.ols("y ~ fit", data).fit(), rk.lm("y ~ fit", data)
    pairs = list(zip(rk.diagnose(theirs).findings, rk.diagnose(ours).findings, strict=True))
    assert pairs
    for given, own in pairs:
        result = eval(given.remedy, {"rk": rk, "fit": theirs})
        assert repr(result) == repr(eval(own.remedy, {"rk": rk, "fit": ours}))
