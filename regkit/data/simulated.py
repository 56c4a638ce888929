"""Simulated regressions with one planted fault, or none, for practice and for testing advice."""

from dataclasses import dataclass
from numbers import Real

import numpy as np
import pandas as pd

from regkit.errors import RegkitError, require_choice, require_count
from regkit.seeds import generator

FAULTS = ("none", "nonlinearity", "variance", "normality", "autocorrelation", "outlier")
STRONGEST_PHI = 0.9  # nearer to 1, a short series drifts and looks like a trend


@dataclass(frozen=True, eq=False)
class Case:
    """Simulated `data`, the `formula` to fit, the planted `fault` and the `truth` in words."""

    data: pd.DataFrame
    formula: str
    fault: str
    truth: str  # how the data were made, in words


def simulate(
    fault: str = "none",
    n: int = 100,
    predictors: int = 1,
    strength: float = 1.0,
    skewed: bool = False,
    ordered: bool = False,
    seed: int | None = 0,
) -> Case:
    """Make up a regression with one planted fault, or none, to practise on.

    The predictors x1, x2, ... are positive and correlated, and the response is y. Whatever the
    fault, the rows are in time order, and the index is named time to say so.

    Parameters
    ----------
    fault : str
        "none", "nonlinearity", "variance", "normality", "autocorrelation" or "outlier".
    n : int
        The number of rows, from 10 to 1,000,000.
    predictors : int
        How many, from 1 to 20. A bend or a change of variance is always along x1.
    strength : float
        The fault is clear at 1, and fades as this falls to 0.
    skewed : bool
        Give the predictors a long right tail, so that a few rows have high leverage.
    ordered : bool
        Sort the rows by x1.
    seed : int
        The same seed gives the same draws. None gives new ones each time.

    Returns
    -------
    Case
        `data` is the table and `formula` the model to fit. `fault` is what was planted, and `truth`
        says in words how the data were made.

    Examples
    --------
    >>> case = rk.simulate("variance", seed=1)
    >>> rk.ncv_test(rk.lm(case.formula, case.data)).p < 0.001
    True
    >>> case.truth
    'The standard deviation of the errors grows like x1 to the power 1.1.'

    Lesson
    ------
    18-your-own-data
    """
    require_choice("fault", fault, FAULTS)
    require_count("n", n, 10, 1_000_000)
    require_count("predictors", predictors, 1, 20)
    if not isinstance(strength, Real) or not np.isfinite(float(strength)):
        raise RegkitError(f"strength is {strength!r}. Give a number: 1 is clear, and 0.5 is faint.")
    rng = generator(seed)
    X = _predictors(rng, n, predictors, skewed)
    if ordered:
        X = X[np.argsort(X[:, 0])]
    x = X[:, 0]
    errors = rng.normal(size=n)
    slopes = np.r_[rng.uniform(2.5, 4), rng.uniform(0.5, 1.5, predictors - 1)]  # x1 matters most
    mean = 20 + (X / X.std(axis=0)) @ slopes
    # Each fault's constants set how plain it is at strength 1.
    truth = "The mean is straight, and the errors are independent, normal and of equal variance."
    if fault == "nonlinearity":
        bends = [("x1²", x**2), ("log x1", np.log(x)), ("√x1", np.sqrt(x))]
        name, bend = bends[rng.integers(len(bends))]
        bend = bend - np.polyval(np.polyfit(x, bend, 1), x)  # keep only what a line cannot fit
        mean = mean + 0.9 * strength * bend / bend.std()
        truth = f"The mean bends like {name}. The errors themselves are well behaved."
    elif fault == "variance":
        power = 1.1 * strength
        errors *= (x / np.median(x)) ** power
        truth = f"The standard deviation of the errors grows like x1 to the power {power:.1f}."
    elif fault == "normality":
        shape = 1.2 / max(strength, 0.05) ** 2  # the larger the shape, the nearer to normal
        errors = (rng.gamma(shape, size=n) - shape) / np.sqrt(shape)
        truth = "The errors come from a gamma distribution, which has a long tail to the right."
    elif fault == "autocorrelation":
        phi = min(0.65 * strength, STRONGEST_PHI)
        if phi < -1:
            raise RegkitError(f"strength is {strength}, which puts φ below -1. Give -1.5 or more.")
        for i in range(1, n):
            errors[i] = phi * errors[i - 1] + np.sqrt(1 - phi**2) * errors[i]
        truth = f"Each error carries over {phi:.2f} of the one before it: an AR(1) series."
    elif fault == "outlier":
        row = rng.integers(n)
        size = 2.5 + 4 * strength
        errors[row] = rng.choice([-1, 1]) * size
        truth = (
            f"Row {row} was put {size:.1f} standard deviations off the line. The rest are sound."
        )
    names = [f"x{j + 1}" for j in range(predictors)]
    data = pd.DataFrame(X, columns=names).assign(y=mean + errors).rename_axis("time")
    return Case(data, f"y ~ {' + '.join(names)}", fault, truth)


def _predictors(rng: np.random.Generator, n: int, count: int, skewed: bool) -> np.ndarray:
    """Normal columns with a part in common, bent so that every value is positive."""
    correlation = rng.uniform(0.2, 0.7)
    common = rng.normal(size=(n, 1))
    own = rng.normal(size=(n, count))
    z = np.sqrt(correlation) * common + np.sqrt(1 - correlation) * own
    if skewed:
        return 4 * np.exp(0.6 * z)
    return 1 + 9 / (1 + np.exp(-1.7 * z))  # close to the normal CDF, so nearly even from 1 to 10
