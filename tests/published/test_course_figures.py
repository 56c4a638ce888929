"""The published figures as literals, so that refreshing a notebook cannot bless a wrong number."""

import numpy as np
import pytest
from printed import lm, reads

import regkit as rk


def test_fuel():
    fuel = rk.load("fuel2001").eval("Fuel = 1000 * FuelC / Pop").eval("Dlic = Drivers / Pop")
    fit = rk.lm("Fuel ~ Tax + Income + Dlic + log(Miles)", fuel)
    reads(fit.coef, "154.193 -4.22798 -0.00613533 471.871 26.7552")
    test = rk.curvature_test(fit)
    reads(test["statistic"], "-1.0767 -0.0840 -1.9219 -1.3473 -1.4460")
    reads(test["p"], "0.28737 0.93345 0.06096 0.18463 0.14818")
    reads(test.loc["Dlic", "p_bonferroni"], "0.24")
    bent = rk.update(fit, ". ~ . + I(Dlic^2)")
    reads(
        [*bent.coef[["I(Dlic^2)", "Dlic", "Tax"]], bent.se["I(Dlic^2)"]], "-2426 4812 -4.636 1262"
    )


def test_electric():
    fit = lm("demand ~ usage", "electric")
    reads(fit.coef, "-0.8313037 0.00368284")
    reads(lm("sqrt(demand) ~ usage", "electric").coef, "0.582226 0.000952859")
    view = rk.boxcox(fit, np.linspace(0.1, 1, 101)).rss_view
    reads(
        [view.least, view.power, view.cutoff, *view.interval], "96.63407 0.55 104.2708 0.298 0.784"
    )


@pytest.mark.parametrize(
    ("formula", "name", "printed", "choice"),
    [
        ("demand ~ usage", "electric", "0.552 0.301 0.787", 0.5),
        ("sr ~ pop15 + pop75 + dpi + ddpi", "savings", "0.955 0.583 1.368", 1),
        ("Species ~ . - island", "gala", "0.315 0.115 0.507", 1 / 3),
        ("wages ~ education + age + sex", "slid", "0.084 0.031 0.137", 0),
        ("Y ~ X + I(X^2)", "supervisor", "-0.041 -0.470 0.412", 0),
    ],
)
def test_box_cox(formula, name, printed, choice):
    result = rk.boxcox(lm(formula, name))
    reads([result.estimate, *result.interval], printed)
    assert result.suggested == choice


def test_log_shift():
    reads(rk.log_shift(lm("Species ~ . - island", "gala")).estimate, "12.33")


@pytest.mark.parametrize(
    ("formula", "printed"),
    [
        ("Y ~ X", "14.44806 0.10536 21.73 0.7759"),
        ("Y ~ X + I(X^2)", "-13.65 0.1862 -4.669e-05 20.78 0.8031"),
        ("log(Y) ~ X + I(X^2)", "2.852 0.003113 -1.102e-06 0.1817 0.8857"),
        ("log(Y) ~ log(X)", "-1.48458 0.90920 0.1814 0.8813"),
    ],
)
def test_supervisor_models(formula, printed):
    fit = lm(formula, "supervisor")
    reads([*fit.coef, fit.sigma, fit.r2], printed)


def test_supervisor_predictions_and_weights():
    logged, new = lm("log(Y) ~ log(X)", "supervisor"), {"X": [1000]}
    reads(logged.predict(new, "prediction", original_scale=True), "121.02 82.40 177.75")
    fit = lm("Y ~ X", "supervisor", "1/X^2")
    reads([*fit.coef, *fit.se], "3.803296 0.120990 4.569745 0.008999")
    reads([fit.sigma, fit.r2, fit.f_test[0]], "0.02266 0.8785 180.8")
    reads(fit.table().loc["X", ["lower", "upper"]], "0.1024573 0.1395233")
    reads(rk.anova(fit, lm("Y ~ X + I(X^2)", "supervisor", "1/X^2")).iloc[1, -2:], "2.5751 0.1216")
    reads(fit.predict(new, "prediction"), "124.79 76.77 172.81")


@pytest.mark.parametrize(
    ("response", "printed", "p"),
    [
        ("wages", "0.063411 0.95974", "0.0000"),
        ("log(wages)", "0.025792 0.99431", "0.0096"),
        ("wages^(1/3)", "0.015434 0.99662", "0.29"),
    ],
)
def test_wages_normality(response, printed, p):
    fit = lm(f"{response} ~ education + age + sex", "slid")
    assert fit.n == 4014
    reads([rk.ks_test(fit).statistic, rk.shapiro(fit).statistic], printed)
    reads(rk.ks_test(fit).p, p)


def test_wages_variance():
    raw, logged = (lm(f"{y} ~ education + age + sex", "slid") for y in ["wages", "log(wages)"])
    line = rk.spread_level(raw)
    reads([line.intercept, line.slope, line.power, line.left_out], "-3.284 0.948 0.05 4")
    tests = [
        (raw, None),
        (raw, "education + age"),
        (logged, None),
        (logged, "education + age + sex"),
    ]
    reads([rk.ncv_test(*test).statistic for test in tests], "310.6546 297.4689 28.09925 38.44827")
    reads([*logged.coef, logged.sigma], "1.1168632 0.0552139 0.0176334 0.2244032 0.4187")
    reads(logged.se, "0.0385480 0.0021891 0.0005476 0.0132238")
    reads(logged.table("HC0")["se"], "0.0386511 0.0022241 0.0005848 0.0132300")
    reads(logged.table("HC3")["se"], "0.0387203 0.0022282 0.0005857 0.0132439")


def test_box_tidwell():
    fit = lm("log(wages) ~ I(education + 1) + age + sex", "slid")
    table = rk.box_tidwell(fit, ["I(education + 1)", "age"])
    reads(table[["power", "statistic"]], "1.946 4.4911 -1.631 -21.7934")


def test_lack_of_fit():
    test = rk.lack_of_fit(lm("loss ~ Fe", "corrosion"))
    reads([test.statistic, *test.df], "9.2756 5 6")
    line, survey = lm("vocab ~ educ", "gssvocab"), rk.load("gssvocab")
    test = rk.lack_of_fit(line)
    reads([line.n, test.statistic, *test.df], "27473 15.386 19 27452")
    reads([line.r2, lm("vocab ~ factor(educ)", "gssvocab").r2], "0.2283162 0.236447")
    bartlett, levene = rk.bartlett("vocab ~ educ", survey), rk.levene("vocab ~ educ", survey)
    reads([bartlett.statistic, bartlett.df, levene.statistic], "78.606 20 5.3673")


def test_wages_against_factors():
    full = lm("log(wages) ~ factor(education) + factor(age) + sex", "slid")
    reads(full.r2, "0.423225")
    for terms, printed in {
        "I(education^2) + poly(age, 2)": "0.384718 1.4627 175",
        "factor(education) + poly(age, 2)": "0.4086884 1.8947 51",
        "I(education^2) + factor(age)": "0.3996565 1.2634 124",
    }.items():
        fit = lm(f"log(wages) ~ {terms} + sex", "slid")
        reads([fit.r2, *rk.anova(fit, full)[["F", "df"]].iloc[1]], printed)


def test_savings_curves():
    reads(lm("sr ~ ddpi", "savings").coef, "7.883021 0.475830")
    for formula, coefficients, p in [
        ("sr ~ ddpi + I(ddpi^2)", "5.130381 1.757519 -0.092985", "0.0133"),
        ("sr ~ pop15*ddpi", "7.598672 -0.015204 2.593091 -0.054646", "0.0450"),
    ]:
        reads(lm(formula, "savings").coef, coefficients)
        reads(lm(formula, "savings").table()["p"].iloc[-1], p)
    reads(lm("sr ~ poly(ddpi, 3)", "savings").table()["p"].iloc[-1], "0.9928")
    fit = rk.gam("sr ~ s(pop15) + s(pop75) + s(dpi) + s(ddpi)", rk.load("savings"))
    reads([*fit.edf, fit.gcv, 100 * fit.explained], "5.924 1.350 1.000 1.000 14.593 53.2")


def test_divorce():
    line = lm("divorce ~ year", "divusa")
    reads([*line.coef, *line.se], "-422.97530 0.22280 27.29465 0.01394")
    reads([line.sigma, line.r2, rk.durbin_watson(line).statistic], "2.719 0.7731 0.12076")
    reads(rk.pacf(line, 2), "0.926 -0.249")
    fit = rk.ar1("divorce ~ year", rk.load("divusa"))
    reads(
        [fit.coef["year"], fit.se["year"], fit.table().loc["year", "p"]], "0.15192 0.09952 0.1311"
    )
    reads([fit.loglik, fit.aic, fit.bic, rk.acf(fit)[1]], "-104.1028 216.2057 225.4756 0.313")
    # The published search stopped just short of the top of a very flat likelihood. So our φ is
    # held to six places, and the figures that are sensitive to it are checked at the published φ.
    assert fit.phi == pytest.approx(0.9955474, abs=5e-7)
    lags = abs(np.arange(77)[:, None] - np.arange(77))
    published = rk.gls("divorce ~ year", rk.load("divusa"), 0.9955474**lags)
    found = [published.coef.iloc[0], published.se.iloc[0], published.sigma]
    assert found == pytest.approx([-283.78012, 195.07262, 9.972029], rel=1e-5)


def test_influence():
    fit = lm("prestige ~ income + education", "duncan")
    test = rk.outlier_test(fit)
    assert "minister" in test.sentence
    reads(
        [test.statistic, test.p, fit.leverage.max(), fit.cooks_distance.max()],
        "3.1345 0.14297 0.2691 0.5664",
    )
    reads(rk.vif(lm("sr ~ . - country", "savings")), "5.9377 6.6291 2.8844 1.0743")


def test_stackloss():
    fit = lm("stack.loss ~ .", "stackloss")
    reads(fit.coef, "-39.91967 0.715640 1.295286 -0.152123")
    reads(np.diag(fit.cov()) / fit.sigma**2, "13.452726695 0.001728874 0.012875424 0.002322167")
