"""Lesson 19's figures as literals, so that refreshing it cannot bless a wrong number."""

from decimal import Decimal

import numpy as np

import regkit as rk

STARS = "log.light ~ log.Te"
INPUTS = "Air.Flow + Water.Temp + Acid.Conc."
GIANTS = [10, 19, 29, 33]


def reads(values, printed):
    """Each value, rounded to the digits printed, is the figure printed."""
    for value, text in zip(np.ravel(values), printed.split(), strict=True):
        assert abs(value - float(text)) <= 0.5001 * 10.0 ** Decimal(text).as_tuple().exponent, text


def test_duncan():
    duncan = rk.load("duncan").set_index("occupation")
    huber = rk.rlm("prestige ~ income + education", duncan)
    reads([huber.coef["income"], huber.se["income"]], "0.701489 0.108715")
    reads(huber.robustness_weights["minister"], "0.34")
    mm = rk.rlm("prestige ~ income + education", duncan, method="MM")
    reads([mm.coef["income"], mm.robustness_weights["minister"]], "0.78 0.021")
    reads(rk.linear_test(mm, "income = education").p, "0.22")


def test_the_giants_mask_each_other():
    fit = rk.lm(STARS, rk.load("stars"))
    reads(fit.coef["log.Te"], "-0.413304")
    assert fit.rstudent[GIANTS].abs().max() < 2 and fit.cooks_distance.max() < 0.5
    reads(rk.without(fit, GIANTS).coef["log.Te"], "2.05")
    reads(rk.without(fit, [*GIANTS, 6, 13]).coef["log.Te"], "2.98")


def test_the_giants_capture_huber_and_not_mm():
    huber = rk.rlm(STARS, rk.load("stars"))
    reads(huber.coef["log.Te"], "-0.428525")
    assert (huber.robustness_weights[GIANTS] == 1).all()
    mm = rk.rlm(STARS, rk.load("stars"), method="MM")
    reads(mm.table().loc["log.Te", ["estimate", "lower", "upper"]], "2.25316 0.7 3.8")
    assert list(np.flatnonzero(abs(mm.residuals) > 2.5 * mm.scale)) == GIANTS
    assert mm.robustness_weights[[6, 13]].min() > 0.6


def test_stackloss():
    days = rk.load("stackloss").set_axis(range(1, 22))
    reads(rk.lm(f"stack.loss ~ {INPUTS}", days).coef["Water.Temp"], "1.295286")
    mm = rk.rlm(f"stack.loss ~ {INPUTS}", days, method="MM")
    reads([mm.coef["Water.Temp"], mm.se["Water.Temp"]], "0.579553 0.26")
    assert list(mm.robustness_weights.nsmallest(5).index) == [21, 4, 3, 13, 1]
    logged = rk.rlm(f"log(stack.loss) ~ {INPUTS}", days, method="MM")
    reads(logged.robustness_weights.min(), "0.51")


def test_islands_are_rejected_only_on_the_raw_scale():
    gala = rk.load("gala").set_index("island")
    raw = rk.rlm("Species ~ Area", gala, method="MM")
    assert (raw.robustness_weights < 0.25).sum() == 6
    assert raw.fitted["Isabela"] > 7000 and gala.loc["Isabela", "Species"] == 347
    logs = rk.rlm("log(Species) ~ log(Area)", gala, method="MM")
    assert (logs.robustness_weights < 0.25).sum() == 0
