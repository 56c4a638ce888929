"""Lesson 23's figures as literals, so that refreshing it cannot bless a wrong number."""

import numpy as np
import statsmodels.api as sm
from printed import reads

import regkit as rk

LONGLEY = rk.load("longley")
ALL = "Employed ~ ."
X = LONGLEY.drop(columns="Employed").to_numpy()
Z = (X - X.mean(axis=0)) / X.std(axis=0)


def standardised_slopes(penalty):
    return rk.ridge(ALL, LONGLEY, penalty).coef.to_numpy()[1:] * X.std(axis=0)


def test_the_slope_of_gnp_takes_either_sign():
    fit = rk.lm(ALL, LONGLEY)
    reads(rk.lm("Employed ~ GNP", LONGLEY).table().loc["GNP", ["estimate", "t"]], "0.035 20")
    reads(fit.table().loc["GNP", ["estimate", "lower", "upper"]], "-0.036 -0.11 0.04")
    reads([rk.vif(fit)["GNP"], rk.without(fit, [4]).coef["GNP"]], "1788.5 -0.084")
    for terms, ends in [("GNP", "0.036 0.046"), ("GNP + Year", "-0.076 -0.004")]:
        small = rk.lm(f"Employed ~ {terms} + Unemployed + Armed.Forces", LONGLEY)
        reads(small.table().loc["GNP", ["lower", "upper"]], ends)


def test_a_year_of_growth_is_well_estimated():
    yearly = (X[-1] - X[0]) / 15
    reads(yearly[[0, 1, 4]], "2.3 21 1.5")
    growth = "2.3*GNP.deflator + 21*GNP + 1.5*Population + Year = 0"
    fit = rk.lm(ALL, LONGLEY)
    assert "1.035 (95% interval 0.8577 to 1.212)" in repr(rk.linear_test(fit, growth))
    assert "is 1.146 " in repr(rk.linear_test(rk.without(fit, [4]), growth))


def test_the_directions_and_the_two_worlds():
    reads(np.linalg.eigvalsh(Z[:, [1, 5]].T @ Z[:, [1, 5]]), "0.076 31.9")
    strengths, directions = np.linalg.eigh(Z.T @ Z)
    reads([strengths[0], strengths[-1], np.linalg.cond(Z)], "0.006 74 111")
    variances = rk.lm(ALL, LONGLEY).sigma ** 2 / strengths
    kept = strengths / (strengths + np.geomspace(1e-4, 10, 200)[:, None])
    least = []
    for penalty in [0, 1]:
        truth = directions.T @ standardised_slopes(penalty)
        least.append(np.min((1 - kept) ** 2 @ truth**2 + kept**2 @ variances))
    reads([variances.sum(), *least], "18 14 0")


def test_ridge_and_its_penalty():
    shrunk = rk.ridge(ALL, LONGLEY)
    reads([shrunk.penalty, shrunk.edf, shrunk.gcv, shrunk.coef["GNP"]], "0.0028 6.61 0.1288 -0.018")
    reads(standardised_slopes(0)[[1, 5]], "-3.45 8.43")
    from_r = "-0.000538145 -0.01822639 -0.01761107 -0.009607256 -0.1185103 1.557856"
    reads(standardised_slopes(0.0028) / X.std(axis=0), from_r)
    y = LONGLEY["Employed"].to_numpy() - LONGLEY["Employed"].mean()
    reads(sm.OLS(y, Z).fit_regularized(alpha=0.0028 / 16, L1_wt=0).params / X.std(axis=0), from_r)


def test_ridge_gains_nothing_within_the_period_and_sometimes_beyond_it():
    errors = [
        rk.prediction_error(rk.ridge(ALL, LONGLEY.drop(i)), LONGLEY.loc[[i]]).mse for i in range(16)
    ]
    reads([np.sqrt(np.mean(errors)), rk.cross_validate(rk.lm(ALL, LONGLEY)).rmse], "0.436 0.425")
    for years, printed in [(10, "4.5 1.9"), (11, "1.5 1.5"), (12, "0.81 1.37"), (13, "0.27 1.13")]:
        fits = [rk.lm(ALL, LONGLEY.head(years)), rk.ridge(ALL, LONGLEY.head(years))]
        reads([rk.prediction_error(fit, LONGLEY.tail(16 - years)).rmse for fit in fits], printed)


def test_ridge_usually_wins_with_19_men():
    prostate = rk.load("prostate")
    errors = []
    for seed in range(100):
        few, rest = rk.split(prostate, validation=0.8, seed=seed)
        fits = [rk.lm("lpsa ~ .", few), rk.ridge("lpsa ~ .", few)]
        errors.append([rk.prediction_error(fit, rest).mse for fit in fits])
    reads(errors[0], "1.46 0.93")
    assert sum(shrunk < plain for plain, shrunk in errors) == 84
