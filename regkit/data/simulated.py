"""Simulated regressions with one planted fault, or none, for practice and for testing advice."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from regkit.errors import require_choice, require_count
from regkit.seeds import generator

FAULTS = ("none", "nonlinearity", "variance", "normality", "autocorrelation", "outlier")


@dataclass(frozen=True, eq=False)
class Case:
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
    """A case whose fault is clear at strength 1, and fades as the strength falls to 0.

    The predictors are positive and correlated. `ordered` sorts the rows by the first of them.
    """
    require_choice("fault", fault, FAULTS)
    require_count("n", n, 10, 1_000_000)
    require_count("predictors", predictors, 1, 20)
    rng = generator(seed)
    shared = rng.uniform(0.2, 0.7)
    z = np.sqrt(shared) * rng.normal(size=(n, 1)) + np.sqrt(1 - shared) * rng.normal(
        size=(n, predictors)
    )
    X = 4 * np.exp(0.6 * z) if skewed else 1 + 9 / (1 + np.exp(-1.7 * z))
    X = X[np.argsort(X[:, 0])] if ordered else X
    x, errors = X[:, 0], rng.normal(size=n)
    mean = (
        20 + (X / X.std(axis=0)) @ np.r_[rng.uniform(2.5, 4), rng.uniform(0.5, 1.5, predictors - 1)]
    )
    truth = "The mean is straight, and the errors are independent, normal and of equal variance."
    if fault == "nonlinearity":
        name, bend = [("x1²", x**2), ("log x1", np.log(x)), ("√x1", np.sqrt(x))][rng.integers(3)]
        bend = bend - np.polyval(np.polyfit(x, bend, 1), x)
        mean = mean + 0.9 * strength * bend / bend.std()
        truth = f"The mean bends like {name}. The errors themselves are well behaved."
    elif fault == "variance":
        power = 1.1 * strength
        errors *= (x / np.median(x)) ** power
        truth = f"The standard deviation of the errors grows like x1 to the power {power:.1f}."
    elif fault == "normality":
        shape = 1.2 / max(strength, 0.05) ** 2
        errors = (rng.gamma(shape, size=n) - shape) / np.sqrt(shape)
        truth = "The errors come from a gamma distribution, which has a long tail to the right."
    elif fault == "autocorrelation":
        phi = min(0.65 * strength, 0.9)
        for i in range(1, n):
            errors[i] = phi * errors[i - 1] + np.sqrt(1 - phi**2) * errors[i]
        truth = f"Each error carries over {phi:.2f} of the one before it: an AR(1) series."
    elif fault == "outlier":
        row, size = rng.integers(n), 2.5 + 4 * strength
        errors[row] = rng.choice([-1, 1]) * size
        truth = (
            f"Row {row} was put {size:.1f} standard deviations off the line. The rest are sound."
        )
    names = [f"x{j + 1}" for j in range(predictors)]
    data = pd.DataFrame(X, columns=names).assign(y=mean + errors)
    return Case(data, f"y ~ {' + '.join(names)}", fault, truth)
