"""Revision cards for lessons 04 to 07."""

import numpy as np
from numpy.random import Generator

from regkit.teaching.study.revision.cards import Card, calculation, judgement, topic


@topic("04")
def stabilising(rng: Generator) -> Card:
    powers = {"√y": 0.5, "log y": 1.0, "1/y": 2.0}
    answer = str(rng.choice(list(powers)))
    mean, times, sd = 5 * rng.integers(2, 9), rng.choice([4, 9]), rng.integers(2, 6)
    signs = {
        "√y": "√y suits a variance in proportion to the mean, so a standard deviation like √μ.",
        "log y": "log y suits a standard deviation in proportion to the mean.",
        "1/y": "1/y suits a standard deviation in proportion to the square of the mean.",
    }
    text = (
        f"Where the mean of y is {mean}, its standard deviation is {sd}. Where the mean is "
        f"{mean * times}, it is {sd * times ** powers[answer]:g}. Which scale evens the spread?"
    )
    working = f"The mean grows {times}-fold, and the spread {times ** powers[answer]:g}-fold. "
    return judgement(text, answer, working + signs[answer], signs)


@topic("04")
def delta_method(rng: Generator) -> Card:
    mean, sd = 10 * rng.integers(4, 30), rng.integers(3, 10)
    return calculation(
        f"y has mean {mean} and standard deviation {sd}. By the delta method, what is the "
        "standard deviation of √y?",
        sd / 2 / np.sqrt(mean),
        f"Multiply by the slope of √y at the mean: {sd}/(2√{mean}) = {sd / 2 / mean**0.5:.3g}.",
        (sd**2 / 4 / mean, "That is the variance of √y. Take its root."),
        (sd / np.sqrt(mean), "The derivative of √y is 1/(2√y): the 2 is missing."),
        (np.sqrt(sd), "Spread is scaled by the transformation's slope, and not by its value."),
    )


@topic("05")
def rss_cutoff(rng: Generator) -> Card:
    df, t = [(10, 2.228), (15, 2.131), (20, 2.086), (30, 2.042)][rng.integers(4)]
    least = rng.integers(40, 400)
    cutoff = least * (1 + t**2 / df)
    return calculation(
        f"The least scaled RSS over the powers is {least}, on {df} degrees of freedom, for which "
        f"t = {t}. Below what RSS is a power inside the 95% interval?",
        cutoff,
        f"RSS × (1 + t²/df) = {least} × (1 + {t}²/{df}) = {cutoff:.4g}.",
        (least * (1 + t / df), "The t is squared in the cut-off."),
        (cutoff - least, "That is the allowance. Add it to the least RSS."),
    )


@topic("05")
def scaled_power(rng: Generator) -> Card:
    root, root_g = rng.integers(3, 12), rng.integers(2, 7)
    value = 2 * (root - 1) * root_g
    return calculation(
        f"A response has geometric mean g = {root_g**2}. What does y = {root**2} become under the "
        "power transform with λ = 0.5, scaled by g?",
        value,
        f"(y^λ − 1)/(λ g^(λ − 1)) = ({root} − 1)/(0.5/{root_g}) = {value}.",
        (2 * (root - 1), "That is the unscaled transform. Divide by g^(λ − 1) too."),
        (2 * (root - 1) / root_g, "λ − 1 is negative, so dividing by g^(λ − 1) multiplies by √g."),
        (2 * root * root_g, "Subtract 1 from y^λ first."),
    )


@topic("06")
def likelihood_ratio(rng: Generator) -> Card:
    top, drop = -rng.integers(800, 3000) / 10, rng.integers(6, 70) / 10
    verdict = "over 3.84, so the data reject" if 2 * drop > 3.84 else "under 3.84, so they allow"
    return calculation(
        f"A Box-Cox profile peaks at a log-likelihood of {top}, and is {top - drop:.1f} at λ = 1. "
        "What is the likelihood-ratio statistic for λ = 1?",
        2 * drop,
        f"Twice the drop is {2 * drop:.1f}. That is {verdict} λ = 1 at the 5% level.",
        (drop, "That is the drop. The statistic, which is compared with χ², is twice it."),
        (drop**2, "The drop is doubled, and not squared."),
    )


@topic("06")
def round_the_power(rng: Generator) -> Card:
    powers = {"1/y": -1, "log y": 0, "√y": 0.5, "y as it is": 1}
    answer = str(rng.choice(list(powers)))
    estimate, reach = powers[answer] + rng.integers(-14, 15) / 100, rng.integers(18, 30) / 100
    signs = {
        name: f"{name} is λ = {power}, which lies outside the interval."
        for name, power in powers.items()
    }
    text = (
        f"Box-Cox gives λ̂ = {estimate:.2f}, with a 95% interval from {estimate - reach:.2f} to "
        f"{estimate + reach:.2f}. Which response do you use?"
    )
    working = f"{answer} is λ = {powers[answer]}, which is inside the interval and easy to explain."
    return judgement(text, answer, working, signs)


@topic("07")
def logged_coefficient(rng: Generator) -> Card:
    b, units = rng.integers(4, 16) / 100, rng.integers(3, 8)
    percent = 100 * np.expm1(b * units)
    return calculation(
        f"In a model for log y, x has coefficient {b}. By what percentage does the median of y "
        f"rise when x rises by {units}?",
        percent,
        f"y is multiplied by exp({units} × {b}) = {1 + percent / 100:.4f}: up {percent:.3g}%.",
        (100 * b * units, "100β is close only for small changes. Use exp(β × change) − 1."),
        (1 + percent / 100, "That is the multiplier. Subtract 1, and multiply by 100."),
        (100 * units * np.expm1(b), "The rises compound: each multiplies the last."),
    )


@topic("07")
def mean_from_logs(rng: Generator) -> Card:
    fitted, sigma = rng.integers(20, 50) / 10, rng.integers(4, 10) / 10
    mean = np.exp(fitted + sigma**2 / 2)
    return calculation(
        f"A model for log y has normal errors with σ̂ = {sigma}, and predicts {fitted} for a new "
        "row. Estimate the mean of y there.",
        mean,
        f"exp(fitted + σ̂²/2) = exp({fitted} + {sigma**2 / 2:.3g}) = {mean:.4g}.",
        (np.exp(fitted), "That is the median. The long upper tail puts the mean above it."),
        (np.exp(fitted + sigma**2), "The correction is half of σ̂²."),
        (np.exp(fitted + sigma / 2), "The correction uses the variance, σ̂², and not σ̂."),
    )
