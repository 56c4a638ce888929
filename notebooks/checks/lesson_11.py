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
            Slip(2 * answer, "The slope of b₂x² is 2b₂x. You have lost the 2. Divide by it."),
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
            Slip(
                peak("log(wages) ~ education + age + I(age^2) + sex"),
                "That model has plain education. Keep I(education^2), as in curved.",
            ),
            Slip(
                peak("log(wages) ~ age + I(age^2)"),
                "That model has age alone. Keep education and sex, as in curved.",
            ),
            Slip(
                peak("log(wages) ~ I(education^2) + age + I(age^2)"),
                "That model leaves out sex. Keep it, as in curved.",
            ),
            Slip(-2 * answer, "The peak is at -b₁/(2b₂). You have lost the minus sign and the 2."),
            Slip(1 / (4 * answer), "The coefficients are swapped. That of age goes on top."),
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
        wordings={
            "poly(x, 2)": "poly; polynomial; poly 2; polynomial 2; poly(x, degree=2); quadratic; "
            "quadratic x; parabola; x + x^2; x and x^2; poly(fertiliser, 2)",
            "I(x^2)": "x squared; square x",
            "I(x^-2)": "1/x^2; inverse square",
        },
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
            Slip(
                lambda X, y, j: residuals(X, y) - component(X, y, j),
                "You subtracted the component. Add it to the residuals.",
            ),
            Slip(
                lambda X, y, j: y + component(X, y, j),
                "You added the component to y. Add it to the residuals.",
            ),
            Slip(
                lambda X, y, j: y - component(X, y, j),
                "You took column j's part from y. Add it to the residuals instead.",
            ),
            Slip(
                lambda X, y, j: residuals(X, y) + X[:, j] - X[:, j].mean(),
                "The coefficient is missing. Multiply the centred column by beta[j].",
            ),
            Slip(
                lambda X, y, j: residuals(X, y) + slopes(X, y)[j] * X[:, j] - X[:, j].mean(),
                "Put brackets round the column less its mean, and then multiply.",
            ),
            Slip(
                lambda X, y, j: residuals(X, y) + slopes(X, y)[j] * (X[:, j] - X.mean()),
                "That is the mean of the whole matrix. Use X[:, j].mean().",
            ),
            Slip(
                lambda X, y, j: residuals(X, y) + component(X, y, j - 1),
                "That is column j - 1. j counts from 0 already, so use it as it is.",
            ),
            Slip(
                lambda X, y, j: residuals(X, y) + slopes(X, y)[j - 1] * (X[:, j] - X[:, j].mean()),
                "That coefficient is one place early. Use beta[j].",
            ),
            Slip(
                lambda X, y, j: component(X, y, j) - residuals(X, y),
                "Your residuals are fitted minus observed. Use y - X @ beta.",
            ),
        ],
    )


def one_step() -> Numbers:
    trees, formula = rk.load("trees"), "Volume ~ Girth + Height"
    before = rk.lm(formula, trees)
    after = rk.lm(f"{formula} + I(Girth*log(Girth))", trees).coef
    slope, gamma = before.coef["Girth"], after.iloc[-1]
    alone = rk.lm("Volume ~ Girth + I(Girth*log(Girth))", trees).coef
    both = rk.lm(f"{formula} + I(Girth*log(Girth)) + I(Height*log(Height))", trees).coef
    return Numbers(
        1 + gamma / slope,
        hint="Fit twice, without and with I(Girth*log(Girth)). The power is 1 + γ/β.",
        why="Volume grows much faster than in proportion to girth.",
        slips=[
            Slip(gamma / slope, "That is the change in the power. It started at 1. Add the 1."),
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
                "That is where the whole search ends. The question asks for its first step. Work "
                "out 1 + γ/β once.",
            ),
            Slip(1 + slope / gamma, "The ratio is upside down. Divide γ by the slope."),
            Slip(1 - gamma / slope, "You subtracted γ/β. Add it to 1."),
            Slip(
                gamma, "That is γ. Divide it by the slope of Girth in the first model, and add 1."
            ),
            Slip(1 + gamma, "Divide γ by the slope of Girth before you add 1."),
            Slip(
                gamma / after["Girth"],
                "Divide γ by the slope from the model without the new column, and add 1.",
            ),
            Slip(
                1 + alone.iloc[-1] / rk.lm("Volume ~ Girth", trees).coef["Girth"],
                "Those models leave out Height. Keep it in both.",
            ),
            Slip(
                1 + both.iloc[-2] / slope,
                "You added a column for Height too. Take the step for Girth alone.",
            ),
            Slip(1 + gamma * np.log(10) / slope, "That log is to base 10. Use the natural log."),
        ],
    )


def doubling() -> Numbers:
    jobs = rk.load("prestige")
    slope = rk.lm("prestige ~ log(income) + education + women", jobs).coef["log(income)"]
    alone = rk.lm("prestige ~ log(income)", jobs).coef["log(income)"]

    def coefficient(terms: str) -> float:
        return float(rk.lm(f"prestige ~ {terms}", jobs).coef.iloc[1])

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
            Slip(
                slope * np.log10(2),
                "That log of 2 is to base 10. Use np.log(2), as the formula does.",
            ),
            Slip(
                slope * np.log(10), "That is for ten times the income. Multiply the slope by log 2."
            ),
            Slip(slope / np.log(2), "You divided by log 2. Multiply by it."),
            Slip(
                2**slope,
                "2 to the slope suits a logged response. Prestige is not logged: multiply the "
                "slope by log 2.",
            ),
            Slip(
                coefficient("log(income) + education") * np.log(2),
                "That leaves out women. Keep it in the model.",
            ),
            Slip(
                coefficient("log(income) + education + women + income") * np.log(2),
                "That keeps income beside its log. Put the log in its place.",
            ),
            Slip(
                coefficient("sqrt(income) + education + women"),
                "That is the slope of the square root. The power is nearest to 0, so use the log.",
            ),
            Slip(
                coefficient("income + education + women"),
                "That is the slope for one more dollar. Refit with log(income).",
            ),
        ],
        also=[slope * 0.69, round(slope, 1) * np.log(2)],
    )
