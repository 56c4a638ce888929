"""Revision cards for lessons 08 to 10."""

import numpy as np
from numpy.random import Generator

from regkit.teaching.study.revision.cards import Card, calculation, judgement, topic


@topic("08")
def relative_weight(rng: Generator) -> Card:
    quiet, noisy = rng.integers(2, 6), rng.integers(7, 20)
    ratio = noisy / quiet
    return calculation(
        f"One row's error has standard deviation {noisy}, and its weight is 1. What weight should "
        f"a row with standard deviation {quiet} get?",
        ratio**2,
        f"A weight is one over a variance, so it is ({noisy}/{quiet})² = {ratio**2:.3g}.",
        (ratio, "A weight is one over the variance, and not over the standard deviation."),
        (ratio**-2, "The quieter row says more about the line, so it gets the larger weight."),
        (quiet**-2.0, "That is 1/variance, but the scale is set by the other row's weight of 1."),
    )


@topic("08")
def slope_against_a_claim(rng: Generator) -> Card:
    claim, se = rng.integers(1, 5), rng.integers(8, 40) / 100
    slope = claim + rng.integers(10, 90) / 100
    t = (slope - claim) / se
    return calculation(
        f"A weighted fit has slope {slope:.2f}, with standard error {se}. What is t for the claim "
        f"that the slope is {claim}?",
        t,
        f"t = ({slope:.2f} − {claim})/{se} = {t:.3g}.",
        (slope / se, "That tests a slope of 0. Subtract the claimed value first."),
        (t / se, "Divide by the standard error, and not by its square."),
    )


@topic("09")
def dkw_bound(rng: Generator) -> Card:
    n = 10 * rng.integers(5, 90)
    bound = np.sqrt(np.log(40) / (2 * n))
    return calculation(
        f"By the DKW inequality, the empirical CDF of {n} draws strays more than ε from the true "
        "CDF with chance at most 2 exp(−2nε²). Which ε makes that 5%?",
        bound,
        f"ε = √(log(2/0.05)/(2n)) = √(3.689/{2 * n}) = {bound:.3g}.",
        (bound**2, "That is ε². Take its root."),
        (np.sqrt(np.log(20) / (2 * n)), "The 2 in front of the exponential makes it log(2/0.05)."),
        (np.sqrt(np.log10(40) / (2 * n)), "Undo exp with the natural log, and not base 10."),
    )


@topic("09")
def cost_of_skew(rng: Generator) -> Card:
    n = 100 * rng.integers(8, 60)
    wanted = {
        "a 95% interval for a slope": "it holds up",
        "a 95% interval for the mean response at the centre of the data": "it holds up",
        "the upper end of a 95% prediction interval for one new row": "it is unreliable",
        "the chance that one new row exceeds a high limit": "it is unreliable",
    }
    what = str(rng.choice(list(wanted)))
    averages = "It rests on an average of many errors, which is nearly normal whatever their shape."
    single = "It rests on one new error, whose shape stays skewed however many rows there are."
    text = (
        f"A fit to {n:,} rows has a straight mean and even spread, but strongly skewed errors. You "
        f"use normal theory for {what}. How does that fare?"
    )
    working = averages if wanted[what] == "it holds up" else single
    signs = {
        "it holds up": f"Think again. {single}",
        "it is unreliable": f"Think again. {averages}",
    }
    return judgement(text, wanted[what], working, signs)


@topic("10")
def spread_level_power(rng: Generator) -> Card:
    slope = rng.integers(20, 190) / 100
    return calculation(
        f"In a spread-level plot, log |residual| rises against log fitted value with slope "
        f"{slope}. What power of y does that suggest, before rounding?",
        1 - slope,
        f"The power is 1 − slope = {1 - slope:.2f}. A power of 0 would mean the log.",
        (slope, "That is how fast the spread grows. The power that undoes it is 1 − slope."),
        (1 - slope / 2, "That rule is for the variance. This slope is for the standard deviation."),
    )


@topic("10")
def hc3_residual(rng: Generator) -> Card:
    e, h = rng.integers(2, 10), rng.integers(15, 60) / 100
    value = (e / (1 - h)) ** 2
    return calculation(
        f"A row has residual {e} and leverage {h}. What does the HC3 sandwich use as that row's "
        "error variance?",
        value,
        f"HC3 uses e²/(1 − h)² = {e**2}/{1 - h:.2f}² = {value:.4g}.",
        (e**2, "That is HC0. HC3 enlarges it, because a high leverage shrinks the residual."),
        (e**2 / (1 - h), "That is HC2. HC3 divides by 1 − h twice."),
        (e / (1 - h), "That is on the scale of a standard deviation. Square it."),
    )
