"""Lesson 22's figures as literals, so that refreshing the notebook cannot bless a wrong number."""

import pytest
from course import run
from printed import reads

import regkit as rk

BY_CHILD = rk.clustered("Subject")
INTERACTION = "age:Sex[Male]"


@pytest.fixture
def orthodont():
    return rk.load("orthodont")


def test_three_standard_errors(orthodont):
    ordinary = rk.lm("distance ~ age + Sex", orthodont)
    fit = rk.grouped("distance ~ age + Sex", orthodont, by="Subject")
    reads(ordinary.coef.iloc[1:], "0.6601852 2.321023")
    reads(fit.coef.iloc[1:], "0.6601852 2.321023")
    reads(ordinary.se.iloc[1:], "0.0977589 0.444886")
    reads(ordinary.table(cov=BY_CHILD)["se"].iloc[1:], "0.0719287 0.7712956")
    reads(fit.se.iloc[1:], "0.0616059 0.761417")
    reads([fit.group_sd, fit.sigma, fit.correlation], "1.80742 1.43159 0.614")
    reads(rk.lm("distance ~ age + Subject", orthodont).se["age"], "0.0616059")


def test_the_arithmetic_by_hand():
    names = run("22").names
    reads([names["tau2"] ** 0.5, names["sigma2"] ** 0.5], "1.80742 1.43159")
    reads([names["se_age"], names["se_sex"]], "0.0616059 0.761417")
    reads(names["se"][1:], "0.0719287 0.7712956")
    reads(names["newey_west_se"](names["r"], 4), "0.0199599")
    assert names["slopes"].std() > 2 * 0.0199599


def test_boys_grow_faster(orthodont):
    growth = rk.lm("distance ~ age * Sex", orthodont)
    clustered = growth.table(cov=BY_CHILD).loc[INTERACTION]
    reads(clustered[["estimate", "lower", "upper", "p"]], "0.30 0.06 0.55 0.018")
    reads(growth.table().loc[INTERACTION, "p"], "0.126")
    mixed = rk.grouped("distance ~ age * Sex", orthodont, by="Subject")
    reads(mixed.table().loc[INTERACTION, "p"], "0.014")
    for age, printed in [(8, "1.4 -0.2 3.1"), (14, "3.2 1.4 5.1")]:
        gap = rk.linear_test(growth, f"Sex[Male] + {age}*{INTERACTION} = 0", cov=BY_CHILD)
        reads([gap.estimate, *gap.interval], printed)


def test_without_the_odd_boys(orthodont):
    steady = rk.lm("distance ~ age + Sex", orthodont.query("Subject != 'M13'"))
    reads(steady.table(cov=BY_CHILD).loc["age", "se"], "0.054")
    growth = rk.lm("distance ~ age * Sex", orthodont.query("Subject not in ['M09', 'M13']"))
    reads(growth.table(cov=BY_CHILD).loc[INTERACTION, ["estimate", "p"]], "0.21 0.04")


def test_divorce():
    divusa = rk.load("divusa")
    longer = rk.ar("divorce ~ year", divusa, 2, time="year", method="ML")
    reads([*longer.phi, longer.coef["year"], longer.se["year"]], "1.267 -0.347 0.190 0.044")
    trend = rk.lm("divorce ~ year", divusa)
    reads(trend.table(cov=rk.newey_west(4, time="year")).loc["year", "se"], "0.0199599")
    by_reml = rk.ar("divorce ~ year", divusa, 2, time="year")
    changes = rk.ar1("change ~ 1", divusa.assign(change=divusa["divorce"].diff()), time="year")
    reads([by_reml.phi.sum(), by_reml.loglik - changes.loglik], "0.96 0.15")
    reads([by_reml.table().loc["year", "p"], changes.table()["p"].iloc[0]], "0.016 0.354")
