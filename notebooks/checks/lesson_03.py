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
        ],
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
    )


def write_press() -> Function:
    def total(X: np.ndarray, y: np.ndarray, power: float) -> float:
        H = X @ np.linalg.pinv(X)
        return float(np.sum((y - H @ y) ** 2 / (1 - np.diag(H)) ** power))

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
                "You multiplied by 1 - h. A row left out is missed by more, so divide.",
            ),
            Slip(lambda X, y: total(X, y, 2) / len(y), "That is the mean. PRESS is the sum."),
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
                0.05 / tests, "That is the corrected threshold. The question asks for the p-value."
            ),
            Slip((tests + 1) * p, "The intercept has no square to test, so it does not count."),
            Slip(
                1 - (1 - p) ** tests,
                "That is exact for independent tests. Bonferroni's bound is simpler, and does "
                "not need independence.",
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
            Slip(fall("education"), "You squared education. Another term has a far larger t."),
            Slip(fall("women"), "You squared women. Look for the t that is furthest from zero."),
            Slip(fall("education", "income", "women"), "You added all three squares. Add one."),
            Slip(
                straight.aic - fall("income"),
                "That is the new model's AIC. Subtract it from the straight model's.",
            ),
        ],
    )
