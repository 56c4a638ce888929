"""Revision cards for lessons 01 to 03."""

import numpy as np
from numpy.random import Generator

from regkit.teaching.study.revision.cards import Card, calculation, judgement, topic


@topic("01")
def residual_sd(rng: Generator) -> Card:
    n, k, rss = rng.integers(12, 40), rng.integers(2, 6), 10 * rng.integers(20, 200)
    df = n - k - 1
    return calculation(
        f"A model with an intercept and {k} predictors is fitted to {n} rows, and has RSS {rss}. "
        "What is σ̂?",
        np.sqrt(rss / df),
        f"There are {k + 1} coefficients, so σ̂ = √({rss}/{df}) = {np.sqrt(rss / df):.4g}.",
        (rss / df, "That is σ̂². Take its square root."),
        (
            np.sqrt(rss / (n - k)),
            "The intercept is a coefficient too, and uses a degree of freedom.",
        ),
        (np.sqrt(rss / n), "Dividing by n gives the maximum likelihood estimate. σ̂ uses n − p."),
    )


@topic("01")
def standardised_residual(rng: Generator) -> Card:
    e, sigma, h = rng.integers(5, 30), rng.integers(4, 12), rng.integers(15, 70) / 100
    r = e / sigma / np.sqrt(1 - h)
    return calculation(
        f"A row has residual {e} and leverage {h}, in a fit with σ̂ = {sigma}. What is its "
        "standardised residual?",
        r,
        f"A residual's standard error is σ̂√(1 − h), so r = {e}/({sigma}√{1 - h:.2f}) = {r:.3g}.",
        (e / sigma, "That ignores leverage. A residual's standard error is σ̂√(1 − h)."),
        (e / sigma / (1 - h), "The variance has 1 − h in it, so the standard error has its root."),
        (e / sigma / np.sqrt(h), "The factor is √(1 − h): high leverage leaves less room to vary."),
    )


@topic("01")
def adjusted_r2(rng: Generator) -> Card:
    n, p, r2 = rng.integers(12, 25), rng.integers(3, 7), rng.integers(45, 80) / 100
    adjusted = 1 - (1 - r2) * (n - 1) / (n - p)
    return calculation(
        f"A fit to {n} rows has {p} coefficients, counting the intercept, and R² = {r2}. What is "
        "its adjusted R²?",
        adjusted,
        f"1 − (1 − R²)(n − 1)/(n − p) = 1 − {1 - r2:.2f} × {n - 1}/{n - p} = {adjusted:.3f}.",
        (1 - (1 - r2) * (n - 1) / (n - p - 1), "The intercept is already among the coefficients."),
        (1 - adjusted, "That is the share left unexplained. Take it from 1."),
        (r2 * (n - p) / (n - 1), "It is the unexplained share, 1 − R², that is scaled."),
    )


@topic("02")
def residual_pattern(rng: Generator) -> Card:
    n = rng.integers(8, 40) * 10
    seen = {
        "a curved mean": "against the fitted values, lie above zero at both ends and below it "
        "in the middle",
        "unequal variance": "against the fitted values, stay centred on zero and spread out "
        "towards the right",
        "correlated errors": "in time order, stay on one side of zero for long stretches",
    }
    answer = str(rng.choice(list(seen)))
    signs = {
        "a curved mean": "A curved mean moves the centre of the cloud as the fitted value changes.",
        "unequal variance": "Unequal variance changes the cloud's height, and not its centre.",
        "correlated errors": "Correlated errors show as long runs of residuals in time order.",
    }
    text = f"The {n} residuals of a fit, plotted {seen[answer]}. What does that suggest?"
    return judgement(text, answer, signs[answer], signs)


@topic("02")
def qq_shape(rng: Generator) -> Card:
    far, near = rng.integers(38, 55) / 10, rng.integers(12, 18) / 10
    ends = {
        "skewed to the right": (near, far),
        "skewed to the left": (far, near),
        "heavy-tailed": (far, far - 0.2),
        "short-tailed": (near, near + 0.1),
    }
    signs = {
        "skewed to the right": "Right skew stretches the upper end and cuts the lower one short.",
        "skewed to the left": "Left skew stretches the lower end and cuts the upper one short.",
        "heavy-tailed": "Heavy tails reach further than the normal at both ends.",
        "short-tailed": "Short tails stop before the normal would, at both ends.",
    }
    answer = str(rng.choice(list(ends)))
    low, high = ends[answer]
    text = (
        "In a smooth Q-Q plot, the normal quantiles run from −2.6 to 2.6 and the studentised "
        f"residuals from −{low:.1f} to {high:.1f}. What shape do the errors have?"
    )
    return judgement(text, answer, signs[answer], signs)


@topic("03")
def bonferroni(rng: Generator) -> Card:
    terms, p = rng.integers(3, 9), rng.integers(11, 80) / 1000
    return calculation(
        f"You test each of {terms} terms for curvature, and the smallest p-value is {p}. What is "
        "its Bonferroni p-value?",
        terms * p,
        f"You picked the smallest of {terms}, so multiply: {terms} × {p} = {terms * p:.3g}.",
        (p / terms, "It is the threshold that is divided. The p-value is multiplied."),
        (0.05 / terms, "That is the Bonferroni threshold. The question asks for the p-value."),
        (p, "That takes no account of how many tests you looked at."),
    )


@topic("03")
def nested_f(rng: Generator) -> Card:
    df, q = rng.integers(15, 50), rng.integers(2, 4)
    large, drop = 10 * rng.integers(30, 90), 10 * rng.integers(6, 40)
    F = drop / q / (large / df)
    return calculation(
        f"Adding {q} squared terms lowers the RSS from {large + drop} to {large}, and leaves {df} "
        "residual degrees of freedom. What is F?",
        F,
        f"F = ({drop}/{q}) / ({large}/{df}) = {F:.3g}, on {q} and {df} degrees of freedom.",
        (F * q, "Divide the fall in RSS by the number of terms added."),
        (drop / q / ((large + drop) / (df + q)), "Estimate σ² from the larger model."),
        (drop / large, "Each sum of squares needs dividing by its degrees of freedom."),
    )
