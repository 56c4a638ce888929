"""Revision cards for lessons 14 to 18."""

import numpy as np
from numpy.random import Generator

from regkit.teaching.study.revision.cards import Card, calculation, judgement, topic


@topic("14")
def durbin_watson(rng: Generator) -> Card:
    d = rng.integers(25, 160) / 100
    return calculation(
        f"A long series has Durbin-Watson d = {d}. About what is the correlation of neighbouring "
        "residuals?",
        1 - d / 2,
        f"d is close to 2(1 − r), so r is about 1 − {d}/2 = {1 - d / 2:.3g}.",
        (d / 2, "That is 1 − r. A small d means that neighbours are much alike."),
        (2 - d, "d is close to 2(1 − r), so halve it before you subtract."),
    )


@topic("14")
def correlation_at_a_lag(rng: Generator) -> Card:
    phi, year, gap = rng.integers(55, 95) / 100, rng.integers(1950, 2010), rng.integers(3, 7)
    return calculation(
        f"Yearly errors are AR(1) with φ = {phi}. What is the correlation of the errors in {year} "
        f"and {year + gap}?",
        phi**gap,
        f"They are {gap} steps apart, and each step multiplies by φ: {phi}^{gap} = {phi**gap:.3g}.",
        (phi, "That is for neighbouring years. It fades with each further step."),
        (0, "The partial autocorrelation is 0 past lag 1, but the correlation only fades."),
        (phi ** (gap + 1), "Count the steps between the years, and not the years themselves."),
    )


@topic("15")
def cooks_distance(rng: Generator) -> Card:
    r, h, p = rng.integers(12, 35) / 10, rng.integers(15, 55) / 100, rng.integers(3, 7)
    D = r**2 / p * h / (1 - h)
    return calculation(
        f"In a fit with {p} coefficients, a row has standardised residual {r} and leverage {h}. "
        "What is its Cook's distance?",
        D,
        f"D = (r²/p) × h/(1 − h) = ({r}²/{p}) × {h}/{1 - h:.2f} = {D:.3g}.",
        (D * p, "Divide by the number of coefficients."),
        (D / r, "The standardised residual is squared."),
        (D / (1 - h), "That form is for the raw residual. r already holds one factor of 1 − h."),
    )


@topic("15")
def inflation(rng: Generator) -> Card:
    r2 = rng.integers(70, 98) / 100
    return calculation(
        f"Regressing one predictor on the others gives R² = {r2}. How many times larger is its "
        "coefficient's standard error than it would be with no collinearity?",
        (1 - r2) ** -0.5,
        f"The VIF is 1/(1 − {r2}) = {1 / (1 - r2):.3g}, and its root is {(1 - r2) ** -0.5:.3g}.",
        (1 / (1 - r2), "That is the VIF, which inflates the variance. Take its root."),
        ((1 - r2**2) ** -0.5, "R² is a square already."),
    )


@topic("16")
def omitted_variable(rng: Generator) -> Card:
    b1, b2 = rng.integers(2, 9), rng.integers(2, 7)
    slope = rng.choice([-1, 1]) * rng.integers(2, 9) / 10
    return calculation(
        f"The true mean is 1 + {b1}x + {b2}z, and the regression of z on x has slope {slope}. You "
        "leave z out. What is the expected slope of x?",
        b1 + b2 * slope,
        f"x takes the credit for the z that goes with it: {b1} + {b2} × {slope} = "
        f"{b1 + b2 * slope:.3g}.",
        (b2 * slope, "That is the bias. Add it to the true slope."),
        (b1, "That holds only if z has no effect, or is uncorrelated with x."),
        (b1 - b2 * slope, "The bias is added: it is z's effect times z's slope on x."),
    )


@topic("16")
def smaller_model_wins(rng: Generator) -> Card:
    bias, small, large = rng.integers(2, 9) / 10, rng.integers(2, 6) / 10, rng.integers(6, 10) / 10
    error = bias**2 + small**2
    verdict = "less" if error < large**2 else "no less"
    return calculation(
        f"Leaving a variable out gives a slope a bias of {bias}, but cuts its standard error from "
        f"{large} to {small}. What is its mean squared error in the smaller model?",
        error,
        f"Bias² + variance = {bias}² + {small}² = {error:.2f}, which is {verdict} than the full "
        f"model's {large**2:.2f}.",
        (bias + small**2, "The bias is squared too."),
        (bias**2 + small, "Use the variance, which is the square of the standard error."),
        (error**0.5, "That is the root of the mean squared error."),
    )


@topic("17")
def change_in_bic(rng: Generator) -> Card:
    n, extra, gain = 10 * rng.integers(5, 60), rng.integers(2, 5), rng.integers(20, 120) / 10
    change = extra * np.log(n) - 2 * gain
    verdict = "smaller" if change > 0 else "larger"
    return calculation(
        f"On {n} rows, adding {extra} predictors raises the log-likelihood by {gain}. By how much "
        "does BIC change? Give a fall as a negative number.",
        change,
        f"−2 × {gain} + {extra} log {n} = {change:.3g}, so BIC prefers the {verdict} model.",
        (2 * extra - 2 * gain, "That is the change in AIC. BIC charges log n for each, and not 2."),
        (extra * np.log(n) - gain, "The log-likelihood is multiplied by −2."),
        (extra * np.log10(n) - 2 * gain, "The penalty uses the natural log."),
    )


@topic("17")
def deleted_residual(rng: Generator) -> Card:
    e, h = rng.integers(2, 12), rng.integers(15, 70) / 100
    return calculation(
        f"A row has residual {e} and leverage {h}. What is its prediction error when the model is "
        "fitted without it?",
        e / (1 - h),
        f"e/(1 − h) = {e}/{1 - h:.2f} = {e / (1 - h):.3g}. PRESS adds up the squares of these.",
        (e * (1 - h), "Without the row the line moves away from it, so the error grows. Divide."),
        (e / np.sqrt(1 - h), "The root belongs to standardising. Here it is 1 − h itself."),
        ((e / (1 - h)) ** 2, "That is its share of PRESS. The question asks for the error itself."),
    )


@topic("18")
def what_to_remedy_first(rng: Generator) -> Card:
    signs = {
        "the curved mean": "A wrong mean biases the estimates, and can imitate the other faults.",
        "the unequal variance": "Unequal variance spoils the standard errors, so it comes after "
        "the mean and before the shape of the errors.",
        "the non-normal errors": "Non-normality does the least harm, and often goes when the other "
        "faults are remedied.",
    }
    faults = list(signs)[rng.integers(2) :]
    found = [f"{fault} (p = {rng.integers(1, 30) / 1000})" for fault in rng.permutation(faults)]
    text = (
        f"A fit to {10 * rng.integers(8, 50)} rows shows {' and '.join(found)}. Which comes first?"
    )
    working = f"Go by the harm done, and not by the smallest p. {signs[faults[0]]}"
    return judgement(text, faults[0], working, {fault: signs[fault] for fault in faults})


@topic("18")
def coded_gap(rng: Generator) -> Card:
    n, gaps, mean = 10 * rng.integers(8, 30), rng.integers(2, 7), rng.integers(35, 60)
    printed = round(((n - gaps) * mean - 999 * gaps) / n, 2)
    true = (n * printed + 999 * gaps) / (n - gaps)
    return calculation(
        f"A column of {n} ages has mean {printed}. You find that {gaps} of them are −999, the "
        "file's code for a missing value. What is the mean of the real ages?",
        true,
        f"({n} × {printed} + {gaps} × 999)/{n - gaps} = {true:.3g}. Tell read_table of such a code "
        'with missing=["-999"].',
        (
            true * (n - gaps) / n,
            "That counts each missing age as 0. Divide by the real ones alone.",
        ),
        (printed, "That still has the codes in it."),
    )
