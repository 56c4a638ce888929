"""Revision cards for lesson 22."""

from numpy.random import Generator

from regkit.teaching.study.revision.cards import Card, calculation, judgement, topic


@topic("22")
def intraclass_correlation(rng: Generator) -> Card:
    between = int(rng.integers(2, 6))
    within = int(rng.integers(7, 13))
    rho = between**2 / (between**2 + within**2)
    return calculation(
        f"A random intercept has standard deviation {between}, and the errors within a group have "
        f"standard deviation {within}. What is the correlation of two rows in one group?",
        rho,
        f"ρ = τ²/(τ² + σ²) = {between**2}/({between**2} + {within**2}) = {rho:.3g}.",
        (between / (between + within), "It is variances that add. Square both first."),
        (between**2 / within**2, "Divide by the whole variance, τ² + σ²."),
        (1 - rho, "That is the share that the two rows do not have in common."),
    )


@topic("22")
def design_effect(rng: Generator) -> Card:
    size = int(rng.integers(5, 16))
    rho = int(rng.integers(15, 60)) / 100
    effect = 1 + (size - 1) * rho
    return calculation(
        f"A diet is given to whole litters of {size} mice, and the intraclass correlation is "
        f"{rho}. By what factor should the diet's OLS standard error be multiplied?",
        effect**0.5,
        f"The design effect is 1 + {size - 1} × {rho} = {effect:.3g}, and its root is "
        f"{effect**0.5:.3g}.",
        (effect, "That multiplies the variance. Take its root."),
        ((1 - rho) ** 0.5, "That is for a predictor that varies within each litter."),
        (size**0.5, "That counts a litter as one mouse, which is right only when ρ is 1."),
    )


@topic("22")
def between_or_within(rng: Generator) -> Card:
    count = int(rng.integers(20, 90))
    studies = {
        f"Each of {count} farms uses one of two seeds on all its fields": "too narrow",
        f"Each of {count} farms sows half its fields with each of two seeds": "too wide",
        f"Each of {count} runners is timed four times in one of two shoes": "too narrow",
        f"Each of {count} runners is timed twice in each of two shoes": "too wide",
    }
    study = str(rng.choice(list(studies)))
    reasons = {
        "too narrow": "The comparison is between groups, whose own levels do not average away.",
        "too wide": "The comparison is within groups, whose own levels cancel.",
    }
    return judgement(
        f"{study}. The rows of a group share a random intercept, which OLS ignores. What is wrong "
        "with its interval for the difference between the two?",
        studies[study],
        reasons[studies[study]],
        {
            "too narrow": "That holds when a whole group gets one of the two. Here each gets both.",
            "too wide": "That holds when each group gets both. Here a whole group gets only one.",
        },
    )
