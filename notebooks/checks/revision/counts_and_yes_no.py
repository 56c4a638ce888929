"""Revision cards for lesson 21."""

import numpy as np
from numpy.random import Generator

from regkit.teaching.study.revision.cards import Card, calculation, topic


@topic("21")
def odds_to_chance(rng: Generator) -> Card:
    chance = float(rng.choice([0.1, 0.15, 0.2, 0.25, 0.3]))
    ratio = float(rng.choice([1.5, 2, 2.5, 3]))
    odds = ratio * chance / (1 - chance)
    answer = odds / (1 + odds)
    return calculation(
        f"In a logistic regression, smoking has an odds ratio of {ratio:g}. A non-smoker's "
        f"probability of the outcome is {chance:g}. What is a similar smoker's?",
        answer,
        f"The odds become {ratio:g} × {chance:g}/{1 - chance:g} = {odds:.3g}, so the probability "
        f"is {odds:.3g}/(1 + {odds:.3g}) = {answer:.3g}.",
        (ratio * chance, "An odds ratio multiplies the odds, p/(1 − p), and not the probability."),
        (odds, "Those are the smoker's odds. The probability is odds/(1 + odds)."),
        (1 - answer, "That is the probability that the outcome does not happen."),
    )


@topic("21")
def quasi_standard_error(rng: Generator) -> Card:
    df = int(rng.integers(20, 60))
    dispersion = int(rng.integers(3, 13))
    se = int(rng.integers(11, 60)) / 1000
    answer = se * float(np.sqrt(dispersion))
    return calculation(
        f"A Poisson fit gives a slope a standard error of {se:g}. Its squared Pearson residuals "
        f"add up to {df * dispersion}, on {df} degrees of freedom. What is the quasi-Poisson "
        "standard error?",
        answer,
        f"The dispersion is {df * dispersion}/{df} = {dispersion}, and {se:g} × √{dispersion} = "
        f"{answer:.3g}.",
        (se * dispersion, "The dispersion multiplies the variance. Use its square root."),
        (se / dispersion**0.5, "More variation means a larger standard error: multiply."),
        (se * (df * dispersion) ** 0.5, "Divide the sum by its degrees of freedom first."),
        (se, "The coefficients stay as they were, but the standard errors do not."),
    )


@topic("21")
def working_response(rng: Generator) -> Card:
    mean = int(rng.integers(3, 9))
    count = mean + int(rng.integers(2, 8))
    eta = float(np.log(mean))
    step = (count - mean) / mean
    return calculation(
        f"A Poisson model with a log link is being fitted by reweighting. A row has the count "
        f"{count}, and its current mean is {mean}. What is its working response z?",
        eta + step,
        f"z = log μ + (y − μ)/μ = {eta:.3f} + {count - mean}/{mean} = {eta + step:.3f}.",
        (float(np.log(count)), "That is log y. Follow the tangent to the log at μ instead."),
        (eta + count - mean, "Divide y − μ by μ, to carry it to the log scale."),
        (step, "That is the step along the tangent. Add it to log μ."),
        (eta + (count - mean) / mean**0.5, "The slope of the log is 1/μ, so divide by μ, not √μ."),
    )
