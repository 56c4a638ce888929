"""What the exercises of lesson 11 expect. The worked solutions are in the notebook."""

import numpy as np

import regkit as rk
from regkit.teaching.questions import Choice, Function, Numbers, Slip


def peak_age() -> Numbers:
    slid = rk.load("slid").dropna(subset=["wages", "education", "age", "sex"])

    def peak(formula: str) -> float:
        b = rk.lm(formula, slid).coef
        return float(-b["age"] / (2 * b["I(age^2)"]))

    answer = peak("log(wages) ~ I(education^2) + age + I(age^2) + sex")
    b = rk.lm("log(wages) ~ I(education^2) + poly(age, 2) + sex", slid).coef
    return Numbers(
        answer,
        hint='The coefficients are b["age"] and b["I(age^2)"]. Where is the slope of the '
        "quadratic zero?",
        why="No single power of age could have put a peak there, or anywhere.",
        slips=[
            Slip(2 * answer, "The slope of b₂x² is 2b₂x. You have lost the 2."),
            Slip(-answer, "Solving b₁ + 2b₂x = 0 brings in a minus sign."),
            Slip(
                -b["poly(age, 2)[1]"] / (2 * b["poly(age, 2)[2]"]),
                "Those coefficients belong to poly's rescaled columns, which are not in years. "
                "Refit with age + I(age^2).",
            ),
            Slip(
                peak("wages ~ I(education^2) + age + I(age^2) + sex"),
                "That is the peak for wages themselves. Keep log(wages) as the response.",
            ),
        ],
    )


def prescribe() -> Choice:
    return Choice(
        "poly(x, 2)",
        hint="Follow the points from left to right. Do they keep going the same way?",
        why="The curve turns round, and that takes two columns.",
        slips=[
            Slip(
                "log(x)",
                "A log flattens, but it never stops rising. These points come down again.",
            ),
            Slip(
                "I(x^2)",
                "Without x beside it, a square can turn only at zero. Over positive x it is "
                "monotone, like any other power.",
            ),
            Slip(
                "I(x^-2)",
                "A negative power can climb to a ceiling, but it cannot fall back from it.",
            ),
        ],
    )


def write_partial() -> Function:
    def slopes(X: np.ndarray, y: np.ndarray) -> np.ndarray:
        return np.linalg.lstsq(X, y, rcond=None)[0]

    def residuals(X: np.ndarray, y: np.ndarray) -> np.ndarray:
        return y - X @ slopes(X, y)

    def component(X: np.ndarray, y: np.ndarray, j: int) -> np.ndarray:
        return slopes(X, y)[j] * (X[:, j] - X[:, j].mean())

    rng = np.random.default_rng(11)
    return Function(
        lambda X, y, j: component(X, y, j) + residuals(X, y),
        cases=[
            (np.c_[np.ones(n), rng.uniform(1, 5, (n, k))], rng.normal(size=n), j)
            for n, k, j in [(12, 2, 1), (20, 3, 3)]
        ],
        hint="The residuals are y - X @ beta. Add beta[j] times column j less its mean.",
        why="Component plus residual, just as the name says.",
        slips=[
            Slip(
                lambda X, y, j: slopes(X, y)[j] * X[:, j] + residuals(X, y),
                "The shape is right, but it sits at the wrong height. Subtract the column's mean "
                "before you multiply.",
            ),
            Slip(
                lambda X, y, j: residuals(X, y),
                "Those are the ordinary residuals. Add column j's part of the fit back on.",
            ),
            Slip(component, "That is the component alone, a straight line. Add the residuals."),
            Slip(
                lambda X, y, j: residuals(np.delete(X, j, axis=1), y),
                "You refitted without column j, which gives the height in an added-variable plot. "
                "Take every coefficient from the full model.",
            ),
        ],
    )


def one_step() -> Numbers:
    trees, formula = rk.load("trees"), "Volume ~ Girth + Height"
    before = rk.lm(formula, trees)
    after = rk.lm(f"{formula} + I(Girth*log(Girth))", trees).coef
    slope, gamma = before.coef["Girth"], after.iloc[-1]
    return Numbers(
        1 + gamma / slope,
        hint="Fit twice, without and with I(Girth*log(Girth)). The power is 1 + γ/β.",
        why="Volume grows much faster than in proportion to girth.",
        slips=[
            Slip(gamma / slope, "That is the change in the power. It started at 1."),
            Slip(
                1 + gamma / after["Girth"],
                "You took the slope of Girth from the larger model, where the new column has "
                "disturbed it. Take it from the model without.",
            ),
            Slip(
                1 + rk.lm(f"{formula} + log(Girth)", trees).coef.iloc[-1] / slope,
                "You added log x. The derivative of a power is x times log x.",
            ),
            Slip(
                rk.box_tidwell(before, "Girth")["power"].iloc[0],
                "That is where the whole search ends. The question asks for its first step.",
            ),
        ],
    )


def doubling() -> Numbers:
    jobs = rk.load("prestige")
    slope = rk.lm("prestige ~ log(income) + education + women", jobs).coef["log(income)"]
    alone = rk.lm("prestige ~ log(income)", jobs).coef["log(income)"]
    return Numbers(
        slope * np.log(2),
        hint='Start with rk.box_tidwell(standing, "income"). What does doubling do to a log?',
        why="On a log scale, every doubling is worth the same.",
        slips=[
            Slip(
                slope,
                "That is the gain when log income rises by 1, which multiplies income by 2.718. "
                "Doubling adds log 2.",
            ),
            Slip(2 * slope, "Doubling income does not add 2 to its log. It adds log 2."),
            Slip(alone * np.log(2), "That leaves out education and women. Keep them in the model."),
        ],
    )
