"""What the exercises of lesson 16 expect. The worked solutions are in the notebook."""

import numpy as np

import regkit as rk
from regkit.teaching.questions import Choice, Function, Numbers, Slip


def fertiliser() -> Numbers:
    own, other, alias = 2, 3, -0.9
    return Numbers(
        own + alias * other,
        hint="The small model estimates β₁ + Aβ₂. Which of the three numbers is A?",
        why="Fertiliser takes the blame for the weeding that was not done.",
        slips=[
            Slip(alias * other, "That is the bias alone. Add fertiliser's own effect."),
            Slip(
                own - alias * other,
                "More fertiliser goes with less weeding, so A is negative. Keep its minus sign.",
            ),
            Slip(
                own,
                "That is the true effect. With weeding left out, the slope is biased. Add the "
                "bias, Aβ₂.",
            ),
            Slip(own + alias, "A is in hours of weeding. Multiply it by the effect of an hour."),
            Slip(other + alias * own, "The effects are swapped: β₂ belongs to the omitted input."),
            Slip(own + other, "You added the two effects. Multiply the second by A first."),
            Slip(own + other / alias, "You divided by A. Multiply the effect of weeding by it."),
            Slip(
                own + alias * own,
                "You multiplied A by fertiliser's effect. Multiply it by the effect of weeding.",
            ),
            Slip(
                own * alias,
                "You scaled fertiliser's own effect. Add A times the effect of weeding to it.",
            ),
            Slip(own + other + alias, "A multiplies the effect of weeding. Use β₁ + Aβ₂."),
            Slip((own + alias) * other, "Multiply A by β₂ first, and then add β₁."),
            Slip(alias, "That is A alone. Use β₁ + Aβ₂."),
        ],
    )


def direction() -> Choice:
    return Choice(
        "biased upward",
        hint="The left panel gives the sign of A, and the right the sign of β₂. Multiply them.",
        why="Older countries have fewer children, and pop75 takes the credit for that.",
        slips=[
            Slip(
                "biased downward",
                "Both panels slope down, but the bias is the product of the two slopes.",
            ),
            Slip(
                "nearly unbiased",
                "That needs one of the panels to be flat: either the inputs are unrelated, or "
                "pop15 has no effect. Neither is.",
            ),
        ],
        wordings={
            "biased upward": "up; upward; biased up; positive bias; too high; too large; "
            "overestimate; overstated; inflated",
            "biased downward": "down; downward; biased down; negative bias; too low; too small; "
            "underestimate; understated",
            "nearly unbiased": "unbiased; no bias; not biased",
        },
    )


def write_variance() -> Function:
    def rest(X1: np.ndarray, effect: np.ndarray) -> float:
        residuals = effect - X1 @ np.linalg.lstsq(X1, effect, rcond=None)[0]
        return float(residuals @ residuals)

    def extra(X1: np.ndarray, effect: np.ndarray) -> float:
        return rest(X1, effect) / (len(X1) - X1.shape[1])

    rng = np.random.default_rng(16)
    return Function(
        lambda X1, X2, b, sigma: sigma**2 + extra(X1, X2 @ b),
        cases=[
            (rng.normal(1, 1, (n, p1)), rng.normal(1, 1, (n, p2)), rng.normal(size=p2), sigma)
            for n, p1, p2, sigma in [(12, 2, 2, 1.5), (20, 3, 1, 0.4)]
        ],
        hint="Regress X2 @ beta2 on X1. Divide that fit's RSS by n - p1, and add sigma squared.",
        why="Only the part that the kept columns cannot imitate reaches the residuals.",
        slips=[
            Slip(
                lambda X1, X2, b, sigma: extra(X1, X2 @ b),
                "That is the inflation alone. Add the true error variance.",
            ),
            Slip(
                lambda X1, X2, b, sigma: sigma + extra(X1, X2 @ b),
                "sigma is a standard deviation. Square it before you add.",
            ),
            Slip(
                lambda X1, X2, b, sigma: sigma**2 + rest(X1, X2 @ b) / len(X1),
                "You divided by n. The small model has n - p1 degrees of freedom.",
            ),
            Slip(
                lambda X1, X2, b, sigma: sigma**2 + np.sum((X2 @ b) ** 2) / (len(X1) - X1.shape[1]),
                "You used the whole omitted effect. First take out the part that X1 explains.",
            ),
            Slip(
                lambda X1, X2, b, sigma: sigma**2 + rest(X1, X2 @ b),
                "Divide the extra sum of squares by n - p1 before you add it.",
            ),
            Slip(
                lambda X1, X2, b, sigma: (
                    sigma**2 + rest(X1, X2 @ b) / (len(X1) - X1.shape[1] - len(b))
                ),
                "That uses the full model's degrees of freedom. The small model has n - p1.",
            ),
            Slip(
                lambda X1, X2, b, sigma: sigma**2 + rest(X1, X2 @ b) / (len(X1) - X1.shape[1] - 1),
                "p1 counts every column of X1 already. Divide by n - p1.",
            ),
            Slip(
                lambda X1, X2, b, sigma: sigma**2 + rest(X1, X2 @ b) / (len(X1) - 1),
                "You divided by n - 1. Divide by n - p1.",
            ),
            Slip(
                lambda X1, X2, b, sigma: (sigma**2 + rest(X1, X2 @ b)) / (len(X1) - X1.shape[1]),
                "You divided σ² by n - p1 too. Divide only the extra sum of squares.",
            ),
            Slip(
                lambda X1, X2, b, sigma: (
                    sigma**2 + (np.sum((X2 @ b) ** 2) - rest(X1, X2 @ b)) / (len(X1) - X1.shape[1])
                ),
                "You used H, the part that X1 explains. Use I - H, the part that it does not.",
            ),
            Slip(
                lambda X1, X2, b, sigma: sigma**2,
                "That is the true variance alone. Add what the omitted columns leave in the "
                "residuals.",
            ),
        ],
    )


def in_or_out() -> Numbers:
    sd_with, sd_without, bias = 0.5, 0.3, 0.2
    right = np.array([sd_with**2, sd_without**2 + bias**2])
    return Numbers(
        right,
        hint="MSE is the variance plus the squared bias, and a variance is a squared sd.",
        why="A little bias has bought a large cut in variance.",
        slips=[
            Slip(np.sqrt(right), "Those are the root mean squared errors. Square them."),
            Slip([sd_with**2, sd_without**2], "The second is the variance alone. Add the bias²."),
            Slip([sd_with**2, sd_without**2 + bias], "The bias must be squared too."),
            Slip([sd_with**2, (sd_without + bias) ** 2], "Square each part first, and then add."),
            Slip(
                [sd_with, sd_without + bias**2],
                "Those use the standard deviations. Square them to get variances.",
            ),
            Slip([sd_with**2, sd_without**2 - bias**2], "You subtracted the squared bias. Add it."),
            Slip([sd_with, sd_without + bias], "Nothing is squared there. MSE is sd² plus bias²."),
            Slip(
                [sd_with**2 + bias**2, right[1]],
                "With the column in, there is no bias. The first is the variance alone. Leave "
                "the bias out of it.",
            ),
            Slip(
                [sd_with**2 + bias**2, sd_without**2],
                "The bias belongs to the model without the column. Move it to the second.",
            ),
            Slip([sd_with**2, bias**2], "The second is the squared bias alone. Add the variance."),
            Slip([0, right[1]], "An unbiased estimate still has its variance. Square 0.5."),
        ],
        names=["mse_with", "mse_without"],
    )


def tall_trees() -> Numbers:
    def slope(formula: str, name: str) -> float:
        return float(rk.lm(formula, rk.load("trees")).coef[name])

    def answer(alias: float, effect: float) -> list[float]:
        return [alias, effect, alias * effect]

    alias, effect = slope("Girth ~ Height", "Height"), slope("Volume ~ Height + Girth", "Girth")
    own = slope("Volume ~ Height + Girth", "Height")
    return Numbers(
        answer(alias, effect),
        hint='A comes from "Girth ~ Height", and the effect from "Volume ~ Height + Girth".',
        why="More than three quarters of the simple slope belongs to girth.",
        slips=[
            Slip(
                answer(slope("Height ~ Girth", "Girth"), effect),
                "That regresses height on girth. Regress the missing variable on the kept one.",
            ),
            Slip(
                answer(alias, slope("Volume ~ Girth", "Girth")),
                "That effect of girth comes from a model without height, so it is biased too. "
                "Take it from the model with both.",
            ),
            Slip(
                answer(rk.load("trees")[["Girth", "Height"]].corr().to_numpy()[0, 1], effect),
                "That uses the correlation. A is a regression slope, in inches of girth per foot.",
            ),
            Slip(
                answer(alias, own),
                "That is the coefficient of Height. Take that of Girth, from the same model.",
            ),
            Slip(
                [alias, effect, own],
                "The third is height's own effect. The borrowed part is A times the effect of "
                "girth.",
            ),
            Slip(
                [alias, effect, own + alias * effect],
                "The third is the whole simple slope. Give only the borrowed part, A times the "
                "effect.",
            ),
            Slip(
                [alias, effect, alias * effect / (own + alias * effect)],
                "The third is a share of the slope. Give the product itself.",
            ),
            Slip(
                answer(own + alias * effect, effect),
                "That is the slope of Volume on Height. For A, regress Girth on Height.",
            ),
            Slip(
                answer(slope("Height ~ Girth", "Girth"), own),
                "The roles are swapped. Height is kept, and Girth is left out.",
            ),
            Slip(
                answer(rk.lm("Girth ~ Height", rk.load("trees")).coef.iloc[0], effect),
                "That is the intercept of Girth on Height. Take the slope.",
            ),
        ],
        names=["alias", "girth_effect", "borrowed"],
        also=[answer(round(alias, places), round(effect, 2)) for places in (2, 3)],
    )
