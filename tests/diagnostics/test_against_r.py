from r_answers import agree, cases, fit_of

import regkit as rk


@cases("diagnostics")
def test_form(r):
    fit = fit_of(r)
    agree(rk.curvature_test(fit)["statistic"], r["curvature"])
    agree(rk.partial_residuals(fit).head(6), r["partial"])
    agree(rk.vif(fit), r["vif"])


@cases("diagnostics")
def test_variance(r):
    fit = fit_of(r)
    on, halves, line = rk.ncv_test(fit, r["on"]), rk.brown_forsythe(fit), rk.spread_level(fit)
    agree(rk.ncv_test(fit).statistic, r["ncv"])
    agree([on.statistic, on.df, on.p], r["ncv_on"])
    agree([halves.statistic**2, halves.p], r["brown_forsythe"])
    agree([line.intercept, line.slope], r["spread_level"])


@cases("diagnostics")
def test_normality(r):
    fit = fit_of(r)
    shapiro, ks = rk.shapiro(fit), rk.ks_test(fit)
    agree([shapiro.statistic, shapiro.p], r["shapiro"], rtol=1e-5)  # an approximation in both
    agree([ks.statistic, ks.p], r["ks"], rtol=1e-6)
    agree(rk.outlier_test(fit).p, r["outlier"])


@cases("diagnostics")
def test_independence(r):
    fit = fit_of(r)
    test, (d, p) = rk.durbin_watson(fit), r["durbin_watson"]
    agree(test.statistic, d)
    agree(test.p, p, rtol=1e-6 if fit.n < 100 else 0.02)  # from 100 rows, R approximates
    agree(rk.acf(fit, 5), r["acf"])
    agree(rk.pacf(fit, 5), r["pacf"])


@cases("lack_of_fit")
def test_lack_of_fit(r):
    test = rk.lack_of_fit(fit_of(r))
    agree([test.statistic, *test.df, test.p], r["result"])


@cases("groups")
def test_groups(r):
    for name in ["bartlett", "levene"]:
        test = getattr(rk, name)(r["formula"], rk.load(r["data"]))
        agree([test.statistic, test.p], r[name])
