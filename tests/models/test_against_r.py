import numpy as np
from r_answers import agree, cases, fit_of
from scipy import stats

import regkit as rk


@cases("fits")
def test_least_squares(r):
    fit = fit_of(r)
    agree(fit.table(), r["table"])
    for name in ["sigma", "r2", "adj_r2", "loglik", "aic", "bic", "n", "press"]:
        agree(getattr(fit, name), r[name])
    for name in ["residuals", "leverage", "rstandard", "rstudent", "cooks_distance"]:
        agree(getattr(fit, name).head(12), r[name])
    for kind, se in r["sandwich"].items():
        agree(fit.table(cov=kind)["se"], se)
    agree(rk.anova(fit)["F"], r["sequential_F"])


@cases("fits")
def test_predictions(r):
    fit, new = fit_of(r), rk.load(r["data"]).iloc[[1, 8, 19]]
    agree(fit.predict(new, "confidence", level=0.9), r["confidence"])
    agree(fit.predict(new, "prediction"), r["prediction"])


@cases("autoregressive")
def test_ar1_with_gaps_and_shuffled_rows(r):
    data = rk.load(r["data"])
    data = data[(data.index + 1) % r["skip"] != 0].sample(frac=1, random_state=1)
    fit = rk.ar1(r["formula"], data, time="year", method=r["method"])
    agree(fit.loglik, r["loglik"])
    agree(fit.phi, r["phi"], rtol=1e-6)
    for name in ["coef", "se", "sigma", "aic", "bic"]:  # these rest on a search, in R as well
        agree(getattr(fit, name), r[name], rtol=1e-5)


@cases("additive")
def test_additive_models(r):
    data = rk.load(r["data"])
    fit = rk.gam(r["formula"], data, weights=r.get("weights"))
    agree(fit.gcv, r["gcv"], rtol=1e-3)
    agree(fit.edf, r["edf"], rtol=0, atol=0.05)
    agree(fit.explained, r["explained"], rtol=1e-3)
    agree(fit.table(), r["linear"], rtol=5e-3)
    band = fit.predict(data.iloc[[0, 1, 29]], "confidence")
    agree(band["fit"], r["fit"], rtol=1e-3)
    agree((band["upper"] - band["fit"]) / stats.t.ppf(0.975, fit.df_resid), r["se"], rtol=5e-3)
    assert np.allclose(fit.fitted + fit.residuals, fit.linear.y)
