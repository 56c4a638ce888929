"""What the exercises of lesson 23 expect. The worked solutions are in the notebook."""

import numpy as np
import pandas as pd

import regkit as rk
from regkit.teaching.questions import Choice, Function, Numbers, Slip


def shares_kept() -> Numbers:
    def kept(strengths: np.ndarray, penalty: float = 3) -> np.ndarray:
        return strengths / (strengths + penalty)

    strengths = 25 * np.array([1 + 0.96, 1 - 0.96])
    return Numbers(
        kept(strengths),
        hint="The two strengths are n(1 + r) and n(1 − r). Each keeps d²/(d² + λ).",
        why="One penalty barely touches the sum of the slopes, and removes most of the difference.",
        slips=[
            Slip(1 - kept(strengths), "Those are the shares removed. Put d² on top, and not λ."),
            Slip(kept(strengths / 25), "You left out n. The strengths are n(1 + r) and n(1 − r)."),
            Slip(kept(strengths**2), "n(1 + r) is d² already. Do not square it again."),
            Slip(
                kept(np.sqrt(strengths)), "You used d. The share is d²/(d² + λ), so take no root."
            ),
            Slip(kept(strengths, 9), "You squared the penalty. Add λ itself to each strength."),
            Slip(strengths, "Those are the strengths. Now find d²/(d² + λ) for each."),
            Slip(
                kept(25 * np.array([1 + 0.96**2, 1 - 0.96**2])),
                "You used r², as a VIF does. The strengths use r itself.",
            ),
            Slip(
                kept(strengths) ** 2,
                "Those multiply the variances. The estimates are multiplied by k, and not by k².",
            ),
        ],
        names=["strong", "weak"],
    )


def units() -> Choice:
    return Choice(
        "less",
        hint="The penalty charges for the slope. What happens to a slope when its column's numbers "
        "become 1,000 times as large?",
        why="A column of large numbers needs only a small slope, which costs almost nothing.",
        slips=[
            Slip(
                "more",
                "The penalty charges for the slope, and not for the column. Is the slope per "
                "million dollars larger or smaller than the slope per billion?",
            ),
            Slip(
                "the same",
                "That holds for least squares, and for ridge on standardised columns. His program "
                "charges for the slope in whatever units it comes.",
            ),
        ],
        wordings={
            "less": "shrunk less; less shrunk; less shrinkage; weaker",
            "more": "shrunk more; more shrunk; more shrinkage; stronger",
            "the same": "same; unchanged; no change; equally",
        },
    )


def write_ridge() -> Function:
    def solved(Z: np.ndarray, y: np.ndarray, penalty: float) -> np.ndarray:
        return np.linalg.solve(Z.T @ Z + penalty * np.eye(Z.shape[1]), Z.T @ (y - y.mean()))

    def standardised(X: np.ndarray, ddof: int = 0) -> np.ndarray:
        return (X - X.mean(axis=0)) / X.std(axis=0, ddof=ddof)

    def slopes(X: np.ndarray, y: np.ndarray, penalty: float, ddof: int = 0) -> np.ndarray:
        return solved(standardised(X, ddof), y, penalty) / X.std(axis=0, ddof=ddof)

    def with_intercept(X: np.ndarray, y: np.ndarray, penalty: float) -> np.ndarray:
        b = slopes(X, y, penalty)
        return np.r_[y.mean() - X.mean(axis=0) @ b, b]

    def added_everywhere(X: np.ndarray, y: np.ndarray, penalty: float) -> np.ndarray:
        Z = standardised(X)
        return np.linalg.solve(Z.T @ Z + penalty, Z.T @ y) / X.std(axis=0)

    rng = np.random.default_rng(23)
    cases = []
    for n, p, penalty in [(12, 2, 3.0), (20, 4, 0.5)]:
        X = rng.normal(5, 1, (n, p)) * rng.uniform(2, 9, p)
        cases.append((X, X.sum(axis=1) + rng.normal(size=n), penalty))
    return Function(
        slopes,
        cases=cases,
        hint="Make Z inside the function, from the X that it is given. Solve as ridge_slopes does, "
        "with np.eye(X.shape[1]), and divide the answer by X.std(axis=0).",
        why="Standardise, add the penalty to the diagonal, solve, and scale back.",
        slips=[
            Slip(
                lambda X, y, penalty: solved(standardised(X), y, penalty),
                "Those are slopes per standard deviation. Divide them by X.std(axis=0).",
            ),
            Slip(
                lambda X, y, penalty: solved(standardised(X), y, penalty) * X.std(axis=0),
                "You multiplied by the standard deviations. To get a slope per unit, divide.",
            ),
            Slip(
                lambda X, y, penalty: solved(X - X.mean(axis=0), y, penalty),
                "You centred the columns but did not scale them, so the penalty depends on their "
                "units. Divide each by its standard deviation.",
            ),
            Slip(
                lambda X, y, penalty: np.linalg.solve(
                    X.T @ X + penalty * np.eye(X.shape[1]), X.T @ y
                ),
                "That is the formula on the raw columns. Standardise them first.",
            ),
            Slip(
                lambda X, y, penalty: solved(X / X.std(axis=0), y, penalty) / X.std(axis=0),
                "You scaled the columns but did not centre them. Subtract X.mean(axis=0) first.",
            ),
            Slip(
                lambda X, y, penalty: slopes(X, y, 0),
                "Those are the least squares slopes: the penalty was never used.",
            ),
            Slip(
                added_everywhere,
                "You added the penalty to every entry of ZᵀZ. It belongs on the diagonal alone, so "
                "multiply it by np.eye(X.shape[1]).",
            ),
            Slip(
                lambda X, y, penalty: slopes(X, y, penalty, ddof=1),
                "Your standard deviations divide by n − 1. Some programs do, but ours divide by n: "
                "use X.std(axis=0).",
            ),
            Slip(with_intercept, "The first of those is the intercept. Return the slopes alone."),
        ],
    )


def worth_it() -> Numbers:
    k = 0.5 / (0.5 + 0.75)
    variance = 2**2 / 0.5
    bias = (1 - k) * 3
    return Numbers(
        [variance, bias**2 + k**2 * variance],
        hint="Least squares has variance σ²/d². Find k = d²/(d² + λ). Ridge has bias (1 − k)γ in "
        "size, and k² times the variance.",
        why="The squared bias costs less than the variance that it saves.",
        slips=[
            Slip([variance, k**2 * variance], "That is ridge's variance. Add its squared bias."),
            Slip([variance, bias**2], "That is ridge's squared bias. Add its variance."),
            Slip([variance, bias + k**2 * variance], "Square the bias before you add it."),
            Slip(
                [variance, bias**2 + k * variance],
                "Multiplying an estimate by k multiplies its variance by k².",
            ),
            Slip(
                [variance, (k * 3) ** 2 + k**2 * variance],
                "kγ is the mean of the ridge estimate. Its bias is the shortfall, (1 − k)γ.",
            ),
            Slip(
                [variance, (k * 3) ** 2 + (1 - k) ** 2 * variance],
                "You kept the share λ/(d² + λ), which is the part removed. Put d² on top.",
            ),
            Slip(
                [variance / 2, bias**2 + k**2 * variance / 2],
                "You used σ in the variance. It is σ²/d², and σ² is 4.",
            ),
            Slip(
                [2**2 / 0.25, (0.75 * 3) ** 2 + 0.25**2 * 2**2 / 0.25],
                "0.5 is d² already. Do not square it again.",
            ),
        ],
        names=["least_squares", "ridge"],
    )


def few_men() -> Numbers:
    men = rk.load("prostate")
    few, rest = rk.split(men, validation=0.8, seed=0)
    plain = rk.lm("lpsa ~ .", few)

    def errors(*fits: rk.Fit, on: pd.DataFrame = rest) -> np.ndarray:
        return np.array([rk.prediction_error(fit, on).mse for fit in fits])

    shrunk = rk.ridge("lpsa ~ .", few)
    return Numbers(
        errors(plain, shrunk),
        hint="Fit rk.lm and rk.ridge to few. Give each to rk.prediction_error with rest, and take "
        ".mse.",
        why="With so few rows, the variance that ridge removes outweighs the bias that it adds.",
        slips=[
            Slip(
                np.sqrt(errors(plain, shrunk)),
                "Those are the roots. Give the mean squared errors, .mse.",
            ),
            Slip(
                errors(plain, shrunk, on=few),
                "Those are errors on the 19 men who were fitted, where least squares always wins. "
                "Predict rest.",
            ),
            Slip(
                errors(rk.lm("lpsa ~ .", men), rk.ridge("lpsa ~ .", men)),
                "You fitted all 97 men, so the 78 had a say in the models. Fit few alone.",
            ),
            Slip(
                errors(rk.lm("lpsa ~ .", rest), rk.ridge("lpsa ~ .", rest), on=few),
                "You fitted the 78 and predicted the 19. Swap them.",
            ),
            Slip(
                errors(plain, rk.ridge("lpsa ~ .", few, penalty=0.0028)),
                "0.0028 was the penalty for the employment data. Leave penalty= out, and GCV will "
                "choose one for these men.",
            ),
        ],
        names=["least_squares", "ridge"],
        held_in="mse",
    )
