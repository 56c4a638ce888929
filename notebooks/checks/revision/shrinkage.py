"""Revision cards for lesson 23."""

from numpy.random import Generator

from regkit.teaching.study.revision.cards import Card, calculation, topic


@topic("23")
def ridge_along_a_direction(rng: Generator) -> Card:
    strength = int(rng.integers(2, 10)) / 10
    penalty = int(rng.integers(11, 30)) / 10
    estimate = int(rng.integers(4, 20))
    kept = strength / (strength + penalty)
    return calculation(
        f"Along a direction of strength d² = {strength}, the least squares slope is {estimate}. "
        f"What is the ridge slope along it, with a penalty of {penalty}?",
        kept * estimate,
        f"Ridge keeps d²/(d² + λ) = {strength}/{strength + penalty:.1f} of it, which is "
        f"{kept * estimate:.3g}.",
        ((1 - kept) * estimate, "That is the part removed. The share kept has d² on top."),
        (kept, "That is the share kept. Multiply the least squares slope by it."),
        (strength**2 / (strength**2 + penalty) * estimate, "The strength is d² already."),
    )


@topic("23")
def error_after_shrinking(rng: Generator) -> Card:
    truth = int(rng.integers(3, 7))
    variance = int(rng.integers(10, 40))
    kept = int(rng.integers(2, 5)) / 10
    bias = (1 - kept) * truth
    error = bias**2 + kept**2 * variance
    return calculation(
        f"A slope is truly {truth}, and its least squares estimate has variance {variance}. You "
        f"multiply the estimate by {kept}. What is its mean squared error now?",
        error,
        f"It falls short by {bias:.3g} on average, and its variance is {kept}² × {variance}. So "
        f"the MSE is {bias**2:.4g} + {kept**2 * variance:.3g} = {error:.3g}.",
        (kept**2 * variance, "That is the variance. Add the squared bias."),
        (bias**2 + kept * variance, "Multiplying by k multiplies the variance by k²."),
        (bias + kept**2 * variance, "Square the bias before you add it."),
    )
