"""What the exercises of lesson 03 expect. The worked solutions are in the notebook."""

import numpy as np

import regkit as rk
from regkit.teaching.questions import Choice, Function, Numbers, Slip


def nested_f() -> Numbers:
    n, line, cubic = 30, 480, 300
    fall, mean_square = line - cubic, cubic / (n - 4)
    return Numbers(
        fall / 2 / mean_square,
        hint="Two coefficients were added, and the larger model has four, with its intercept.",
        why="Each added term removed nearly eight times what luck would.",
        slips=[
            Slip(fall / mean_square, "Two coefficients share that fall in RSS. Divide it by 2."),
            Slip(
                fall / 2 / (line / (n - 2)),
                "You estimated σ² from the line, whose RSS includes any curve. Use the cubic.",
            ),
            Slip(
                fall / 2 / (cubic / (n - 3)),
                "The intercept counts too, so the cubic leaves 30 - 4 degrees of freedom.",
            ),
            Slip(
                fall / 2 / (cubic / (n - 2)),
                "28 degrees of freedom belong to the line. The denominator needs the cubic's.",
            ),
            Slip(
                fall / 2 / (cubic / n),
                "You divided the RSS by n. The cubic leaves n - 4 degrees of freedom.",
            ),
            Slip(
                fall / 2 / (cubic / (n - 5)),
                "You counted the intercept twice. The cubic has four coefficients in all.",
            ),
            Slip(
                fall / 2 / (cubic / (n - 1)),
                "n - 1 belongs to a mean alone. The cubic leaves n - 4 degrees of freedom.",
            ),
            Slip(
                fall / 2 / (line / (n - 4)),
                "You put the line's RSS in the denominator. Use the cubic's.",
            ),
            Slip(
                fall / 3 / mean_square,
                "The slope was there already. Only two coefficients were added, so divide by 2.",
            ),
            Slip(
                fall / 4 / mean_square,
                "Divide the fall by the two added coefficients, and not by all four.",
            ),
            Slip(fall / cubic, "Divide each sum of squares by its degrees of freedom first."),
            Slip(fall / 2 / cubic, "Divide the cubic's RSS by its 26 degrees of freedom first."),
            Slip(
                line / (n - 2) / mean_square,
                "That is the ratio of the two mean squares. The numerator of F is the fall in "
                "RSS, divided by 2.",
            ),
            Slip(
                line / cubic,
                "That is the ratio of the two RSS. F compares the fall in RSS, per coefficient, "
                "with σ̂².",
            ),
        ],
        also=[fall / 2 / round(mean_square, 1)],
    )


def thick_tree() -> Choice:
    return Choice(
        "too low",
        hint="A residual is observed minus fitted. Which way are they heading at the right?",
        why="A bowl in the residuals means that the line falls short at both ends.",
        slips=[
            Slip(
                "too high",
                "The residuals are high there, so the trees lie above the line. What does that "
                "make the line?",
            ),
            Slip(
                "about right",
                "The residuals average zero over all the trees, but not at each diameter. Follow "
                "them from 14 inches to the right-hand edge.",
            ),
        ],
        wordings={
            "too low": "underestimate; underpredict; too small; falls short; prediction low",
            "too high": "overestimate; overpredict; too large; too big; prediction high",
        },
    )


def write_press() -> Function:
    def total(X: np.ndarray, y: np.ndarray, power: float) -> float:
        H = X @ np.linalg.pinv(X)
        return float(np.sum((y - H @ y) ** 2 / (1 - np.diag(H)) ** power))

    def leverage(X: np.ndarray) -> np.ndarray:
        return np.diag(X @ np.linalg.pinv(X))

    def deleted(X: np.ndarray, y: np.ndarray) -> np.ndarray:
        return (y - X @ np.linalg.pinv(X) @ y) / (1 - leverage(X))

    rng = np.random.default_rng(3)
    return Function(
        lambda X, y: total(X, y, 2),
        cases=[(rng.normal(size=(n, p)), rng.normal(size=n)) for n, p in [(10, 2), (16, 4)]],
        hint="The residuals are y - H @ y. Divide each by 1 - np.diag(H), square, and add up.",
        why="One fit does the work of n.",
        slips=[
            Slip(
                lambda X, y: total(X, y, 0),
                "That is the RSS. Divide each residual by 1 - h before you square it.",
            ),
            Slip(
                lambda X, y: total(X, y, 1),
                "Only the residual was squared. The square goes round the whole of e / (1 - h).",
            ),
            Slip(
                lambda X, y: total(X, y, -2),
                "You multiplied by 1 - h. A deleted residual is larger, so divide.",
            ),
            Slip(lambda X, y: total(X, y, 2) / len(y), "That is the mean. PRESS is the sum."),
            Slip(
                lambda X, y: np.sqrt(total(X, y, 2) / len(y)),
                "That is a root mean square. PRESS is the plain sum of squares.",
            ),
            Slip(lambda X, y: total(X, y, 4), "You squared 1 - h twice. Square e / (1 - h) once."),
            Slip(
                lambda X, y: total(X, y, -1),
                "You multiplied by 1 - h. Divide each residual by it, and then square.",
            ),
            Slip(
                lambda X, y: deleted(X, y).sum() ** 2,
                "You added first and squared after. Square each one, and then add.",
            ),
            Slip(
                lambda X, y: deleted(X, y).sum(),
                "You did not square. PRESS adds up the squares of e / (1 - h).",
            ),
            Slip(
                lambda X, y: abs(deleted(X, y)).sum(),
                "You added the sizes. PRESS adds the squares.",
            ),
            Slip(lambda X, y: deleted(X, y) ** 2, "Those are the separate squares. Add them up."),
            Slip(
                lambda X, y: np.sum((deleted(X, y) * (1 / leverage(X) - 1)) ** 2),
                "You divided by h. Divide by 1 - h.",
            ),
            Slip(
                lambda X, y: np.sum((deleted(X, y) * (1 - leverage(X)) / (1 + leverage(X))) ** 2),
                "You divided by 1 + h. Divide by 1 - h.",
            ),
        ],
    )


def twelve_looks() -> Numbers:
    p, tests = 0.015, 12
    return Numbers(
        tests * p,
        hint="Count the tests that were run, not the ones that were announced.",
        why="Among twelve straight terms, one such p-value is no great surprise.",
        slips=[
            Slip(p / tests, "Searching weakens the evidence, so the p-value must go up. Multiply."),
            Slip(
                0.05 / tests,
                "That is the corrected threshold. The question asks for the p-value. Multiply p "
                "by the number of tests.",
            ),
            Slip(
                (tests + 1) * p,
                "The intercept has no square to test, so it does not count. Multiply by 12.",
            ),
            Slip(
                1 - (1 - p) ** tests,
                "That is exact for independent tests. Bonferroni's bound is simpler, and does "
                "not need independence. Multiply p by the number of tests.",
            ),
            Slip(p, "That is the p-value as announced. Multiply it by the number of tests."),
            Slip((tests - 1) * p, "The 12 terms do not include the intercept. All 12 were tested."),
            Slip(2 * tests * p, "The p-value is two-sided already. Multiply by 12 only."),
            Slip(
                p / (tests + 1), "You divided, and counted the intercept. Multiply by the 12 tests."
            ),
        ],
    )


def prestige() -> Numbers:
    straight = rk.lm("prestige ~ education + income + women", rk.load("prestige"))

    def fall(*terms: str) -> float:
        squares = " + ".join(f"I({term}^2)" for term in terms)
        return straight.aic - rk.update(straight, f". ~ . + {squares}").aic

    return Numbers(
        fall("income"),
        hint="rk.curvature_test names the term, rk.update adds its square, and each fit has .aic.",
        why="A fall of that size is far more than a near tie.",
        slips=[
            Slip(
                fall("education"),
                "You squared education. Another term has a far larger t. Square that one.",
            ),
            Slip(fall("women"), "You squared women. Look for the t that is furthest from zero."),
            Slip(fall("education", "income", "women"), "You added all three squares. Add one."),
            Slip(
                straight.aic - fall("income"),
                "That is the new model's AIC. Subtract it from the straight model's.",
            ),
            Slip(
                straight.aic, "That is the straight model's AIC. Subtract the new model's from it."
            ),
            Slip(
                -fall("income"),
                "That is the change in AIC. The fall is the old AIC minus the new, and is "
                "positive.",
            ),
            Slip(
                straight.bic - rk.update(straight, ". ~ . + I(income^2)").bic,
                "That is the fall in BIC. Use .aic.",
            ),
            Slip(
                straight.aic - rk.update(straight, ". ~ . - income + I(income^2)").aic,
                "You put the square in place of income. Keep both.",
            ),
            Slip(
                straight.aic - rk.update(straight, ". ~ . - income + log(income)").aic,
                "You took the log of income. The question adds its square.",
            ),
            Slip(
                fall("income") + 2,
                "That is the fall in -2 log L. AIC also charges 2 for the new coefficient.",
            ),
            Slip(
                fall("education", "income"),
                "You squared education too. Add only the clearest square.",
            ),
        ],
    )
