import re

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf

import regkit as rk
from regkit.cli import main
from regkit.data.simulated import FAULTS


def kinds(fit, **options):
    return [finding.kind for finding in rk.diagnose(fit, **options).findings]


def planted(fault, seed, n=100):
    return rk.simulate(
        fault, n, 1 + seed % 3, skewed=bool(seed & 1), ordered=bool(seed & 2), seed=seed
    )


@pytest.mark.parametrize("fault", FAULTS)
def test_the_planted_fault_comes_first(fault):
    cases = [planted(fault, seed) for seed in range(60)]
    firsts = [[*kinds(rk.lm(case.formula, case.data)), "none"][0] for case in cases]
    assert firsts.count(fault) / 60 >= (0.9 if fault == "none" else 0.85)


@pytest.mark.parametrize(
    ("name", "formula", "weights", "first", "remedy"),
    [
        ("electric", "demand ~ usage", None, "variance", "sqrt"),
        ("supervisor", "Y ~ X", None, "variance", "1/X^2"),
        ("slid", "wages ~ education + age + sex", None, "variance", "log"),
        ("divusa", "divorce ~ year", None, "autocorrelation", "ar1"),
        ("supervisor", "Y ~ X", "1/X^2", None, ""),
        ("supervisor", "log(Y) ~ log(X)", None, None, ""),
        ("duncan", "prestige ~ income + education", None, "influence", "rlm"),
    ],
)
def test_it_reaches_the_courses_conclusions(name, formula, weights, first, remedy):
    found = rk.diagnose(rk.lm(formula, rk.load(name), weights)).findings
    assert (found[0].kind == first and remedy in found[0].remedy) if first else found == []


def test_it_weighs_size_as_well_as_significance():
    survey = rk.diagnose(rk.lm("vocab ~ educ", rk.load("gssvocab")))
    assert survey.findings == [] and "negligible" in repr(survey)
    few = rk.diagnose(rk.lm("y ~ x1", planted("none", 0, n=12).data))
    assert "little can be seen" in repr(few) and "does not show" in repr(few)


def test_overlap_is_a_finding_but_a_square_is_not():
    data = planted("none", 0).data.assign(twin=lambda d: d.x1 + np.cos(np.arange(100)) / 10)
    assert kinds(rk.lm("y ~ x1 + twin", data)) == ["collinearity"]
    assert kinds(rk.lm("y ~ x1 + I(x1^2)", data)) == []


@pytest.mark.parametrize("fault", FAULTS[1:])
@pytest.mark.parametrize("how", ["plain", "weighted", "repeated index", "ar1", "negative"])
def test_every_remedy_runs_on_its_own_fit(fault, how):
    name = 'the "x" <b>$'
    data = planted(fault, 1).data.rename(columns={"x1": name})
    data.loc[4, "x2"] = np.nan
    data = data.set_axis([7] * 100) if how == "repeated index" else data - 30 * (how == "negative")
    formula, weights = f"y ~ `{name}` + x2", np.linspace(1, 2, 100) if how == "weighted" else None
    fit = rk.ar1(formula, data) if how == "ar1" else rk.lm(formula, data, weights)
    found = rk.diagnose(fit, time=True).findings
    assert found or (how, fault) == ("ar1", "autocorrelation")
    for finding in found:
        result = eval(finding.remedy, {"rk": rk, "fit": fit})
        if finding is found[0] and isinstance(result, rk.Fit):
            assert finding.kind not in kinds(result, time=True)


def test_a_spread_that_shrinks_gets_weights_without_a_double_negative():
    rng = np.random.default_rng(1)
    x = rng.uniform(1, 9, 400)
    data = pd.DataFrame({"x": x, "y": x + rng.normal(size=400) / x - 5})
    remedy = rk.diagnose(rk.lm("y ~ x", data)).findings[0].remedy
    assert re.search(r'weights="x\^[0-9.]+"', remedy)  # the power is an estimate


def test_statsmodels_results():
    data = rk.load("prestige")
    X = sm.add_constant(data[["income", "women"]])
    for result in [
        smf.ols("np.log(prestige) ~ C(type) + I(income**2)", data).fit(),
        smf.wls("prestige ~ C(type, Sum) + education", data, weights=1 / data.education).fit(),
        sm.OLS(data.prestige, X).fit(),
        sm.WLS(data.prestige.to_numpy(), X.to_numpy()[:, 1:], weights=data.education).fit(),
    ]:
        fit = rk.from_statsmodels(result)
        assert np.allclose(sorted(fit.se), sorted(result.bse)) and np.isclose(
            fit.r2, result.rsquared
        )
        assert kinds(result) == kinds(fit)
    with pytest.raises(rk.RegkitError, match="not a GLM"):
        rk.diagnose(sm.GLM(data.prestige, X).fit())


def test_the_command_keeps_users_text_as_text(tmp_path, capsys):
    plants, file, page = rk.load("supervisor"), tmp_path / "plants.csv", tmp_path / "out.html"
    pd.DataFrame({"<i>$_{x$": plants.X, "y": plants.Y}).to_csv(file, index=False)
    assert main(["diagnose", str(file), "y ~ .", "--html", str(page)]) == 0
    assert "The spread is uneven" in capsys.readouterr().out
    html = page.read_text(encoding="utf-8")
    assert "&lt;i&gt;" in html and "<i>" not in html and 'src="data:image/png' in html
    file.write_text("x;y\n1,234;1\n2,345;2\n")
    assert main(["diagnose", str(file), "y ~ x"]) == 2
    assert '--decimal ","' in capsys.readouterr().err


def first_remedy(fit):
    """The first finding, and what is still found once its remedy has been run."""
    first = rk.diagnose(fit).findings[0]
    return first, kinds(eval(first.remedy, {"rk": rk, "fit": fit}))


def test_a_slope_that_differs_between_groups_gets_an_interaction():
    rng = np.random.default_rng(0)
    data = pd.DataFrame({"x": rng.uniform(0, 10, 90), "site": ["a", "b", "c"] * 30})
    data["y"] = data.x * np.where(data.site == "b", 1.6, 1) + rng.normal(size=90)
    first, left = first_remedy(rk.lm("y ~ x + site", data))
    assert "x:site" in first.remedy and left == []


def test_waves_along_sorted_rows_are_not_taken_for_autocorrelation():
    x = np.linspace(0, 10, 150)
    data = pd.DataFrame(
        {"x": x, "y": 4 * np.sin(1.7 * x) + np.random.default_rng(0).normal(size=150)}
    )
    fit = rk.lm("y ~ x", data)
    first = rk.diagnose(fit).findings[0]
    assert first.kind == "nonlinearity"
    assert eval(first.remedy, {"rk": rk, "fit": fit}).sigma == pytest.approx(1, abs=0.1)


def test_a_power_law_over_decades_gets_logs_on_both_sides():
    rng = np.random.default_rng(0)
    body = np.exp(rng.normal(2, 2.5, 60))
    data = pd.DataFrame({"body": body, "brain": body**0.75 * np.exp(rng.normal(0, 0.5, 60))})
    first, left = first_remedy(rk.lm("brain ~ body", data))
    assert "log(.) ~" in first.remedy and "log(body)" in first.remedy and left == []


def test_a_later_finding_says_what_was_allowed_for():
    rng = np.random.default_rng(0)
    data = pd.DataFrame({"x": rng.uniform(-3, 3, 200), "lab": ["old", "new"] * 100})
    data["y"] = 3 * data.x**2 + rng.normal(size=200) * np.where(data.lab == "old", 3, 1) - 20
    bend, spread = rk.diagnose(rk.lm("y ~ x + lab", data)).findings
    assert "allowing" not in bend.evidence
    assert "where lab is old as where it is new" in spread.evidence
    assert "after allowing for the bend in x" in spread.evidence


def test_rows_that_stand_out_only_on_the_wrong_scale_are_named_and_kept():
    fit = rk.lm("Species ~ Area + Nearest", rk.load("gala").set_index("island"))
    (only,) = rk.diagnose(fit).findings
    assert only.kind == "nonlinearity" and "log(.) ~ log(Area)" in only.remedy
    assert "Isabela" in only.rows and "Isabela" in only.evidence
