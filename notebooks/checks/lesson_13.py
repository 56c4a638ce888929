"""What the exercises of lesson 13 expect. The worked solutions are in the notebook."""

from math import comb

import numpy as np

import regkit as rk
from regkit.teaching.questions import Choice, Function, Numbers, Slip


def other_slope() -> Numbers:
    _, children, growth, product = rk.lm("sr ~ pop15*ddpi", rk.load("savings")).coef
    return Numbers(
        children + 6 * product,
        hint="Two terms contain pop15. What multiplies it in each, when ddpi is 6?",
        why="The faster a country grows, the more its share of children matters.",
        slips=[
            Slip(children, "That is the slope where growth is zero. Add the product's share."),
            Slip(6 * product, "That is the product's share alone. Add pop15's own coefficient."),
            Slip(
                growth + 6 * product,
                "You started from the coefficient of ddpi. The slope along pop15 starts from "
                "the coefficient of pop15.",
            ),
            Slip(children + product, "That is the slope at 1% growth. Multiply the product by 6."),
            Slip(
                children - 6 * product,
                "The product's coefficient is negative already. Add 6 times it.",
            ),
            Slip(children + 0.06 * product, "ddpi is in per cent already. Use 6, and not 0.06."),
            Slip(
                6 * (children + product),
                "Only the product is multiplied by 6. Leave the coefficient of pop15 as it is.",
            ),
            Slip(
                children + 6 * growth,
                "You multiplied the coefficient of ddpi by 6. Use that of the product.",
            ),
            Slip(
                children + 6 * (growth + product),
                "ddpi's own coefficient moves the line but does not tilt it. Leave it out.",
            ),
            Slip(
                product,
                "That is the product's coefficient. Multiply it by 6, and add that of pop15.",
            ),
            Slip(
                rk.lm("sr ~ pop15 + ddpi", rk.load("savings")).coef["pop15"],
                "That comes from the model with no interaction. Use crossed.",
            ),
        ],
        also=[round(children, 3) + 6 * round(product, 3)],
    )


def read_the_lines() -> Choice:
    fit = rk.lm("prestige ~ income*education", rk.load("prestige"))
    signs = ["negative", "positive"]
    right, wrong = signs if fit.coef["income:education"] < 0 else signs[::-1]
    return Choice(
        right,
        hint="Ignore how high the lines are. As education rises, what happens to their slope?",
        why="Income counts for less where education is already high.",
        slips=[
            Slip(
                wrong,
                "Every line rises, and education lifts the line, but those are the two separate "
                "effects. The product is about how the steepness changes.",
            ),
            Slip("zero", "With no product the lines would be parallel. These close in."),
            Slip(
                "impossible to tell",
                "Its p-value cannot be read here, but its sign can. Compare the three slopes.",
            ),
        ],
        wordings={
            "negative": "minus; below zero; less than zero; below 0; less than 0; < 0; neg",
            "positive": "plus; above zero; greater than zero; above 0; greater than 0; > 0; pos",
            "zero": "0; no interaction",
            "impossible to tell": "impossible; cannot tell; cannot say; unknown",
        },
    )


def counting() -> Numbers:
    knots, k = 5, 4
    counts = np.array([4 + knots, 2 + knots, 1 + 2 * k + comb(k, 2)])
    return Numbers(
        counts,
        hint="The lesson's splines had 3 knots, and 7 and 5 coefficients. For the surface, count "
        "the intercept, the slopes, the squares and the pairs.",
        why="A knot costs one coefficient, while a surface grows with the square of its inputs.",
        slips=[
            Slip(counts - 1, "Each is one short. Count the intercept too."),
            Slip(
                counts + np.array([0, 2, 0]),
                "A natural spline has no curvature at either end, which saves two coefficients.",
            ),
            Slip(
                counts - np.array([0, 0, comb(k, 2)]),
                "The splines are right. The surface also needs a product for every pair.",
            ),
            Slip(
                counts + np.array([0, 0, comb(k, 2)]),
                "The splines are right, but you counted each product twice: a:b is b:a.",
            ),
            Slip(
                counts - np.array([1, 1, 0]),
                "The splines are each one short. Count the intercept too.",
            ),
            Slip(
                counts + np.array([1, 1, 0]),
                "The splines each have one too many. The cubic's four include the intercept.",
            ),
            Slip(
                counts - np.array([0, 2, 0]),
                "The two ends save two coefficients in all, and not four: 5 inner knots give 5 + "
                "2.",
            ),
            Slip(
                counts - np.array([0, 0, k]),
                "The surface lacks four terms. It needs the four slopes and the four squares.",
            ),
            Slip(
                [4 * (knots + 1), counts[1], counts[2]],
                "That counts six separate cubics. They join smoothly, so each knot adds only one "
                "coefficient.",
            ),
            Slip(
                [7, 5, counts[2]],
                "Those are the lesson's splines, with 3 knots. Add one for each further knot.",
            ),
            Slip(
                counts + np.array([2, 2, 0]),
                "You counted the two ends as knots. Count the 5 inner ones.",
            ),
            Slip(
                [counts[0], counts[1], 2**k],
                "That counts every interaction. A second-order surface has slopes, squares and "
                "pairs.",
            ),
        ],
        names=["cubic", "natural", "surface"],
    )


def broken_stick() -> Function:
    def slopes(y: np.ndarray, *columns: np.ndarray) -> np.ndarray:
        return np.linalg.lstsq(np.column_stack([np.ones(len(y)), *columns]), y, rcond=None)[0][1:]

    def apart(x: np.ndarray, y: np.ndarray, knot: float) -> np.ndarray:
        return np.concatenate([slopes(y[side], x[side]) for side in (x <= knot, x > knot)])

    def coefficients(x: np.ndarray, y: np.ndarray, knot: float) -> np.ndarray:
        X = np.column_stack([np.ones(len(y)), x, np.maximum(x - knot, 0)])
        return np.linalg.lstsq(X, y, rcond=None)[0]

    rng = np.random.default_rng(13)
    return Function(
        lambda x, y, knot: np.cumsum(slopes(y, x, np.maximum(x - knot, 0))),
        cases=[(rng.uniform(0, 10, n), rng.normal(size=n), knot) for n, knot in [(20, 4), (30, 7)]],
        hint="The hinge is np.maximum(x - knot, 0). To the right of the knot, both x and the "
        "hinge rise by 1 for each unit of x.",
        why="One extra column buys a second slope, and the pieces still meet.",
        slips=[
            Slip(
                lambda x, y, knot: slopes(y, x, np.maximum(x - knot, 0)),
                "Your second number is the change of slope. Add the first slope to it.",
            ),
            Slip(apart, "Two separate lines need not meet at the knot. Fit once, with a hinge."),
            Slip(
                lambda x, y, knot: np.cumsum(slopes(y, x, x * (x > knot))),
                "That column leaps from 0 to the knot's value. A hinge starts from 0: subtract "
                "the knot from x.",
            ),
            Slip(
                lambda x, y, knot: slopes(y, x, np.maximum(x - knot, 0)) @ [[1, 1], [0, -1]],
                "You subtracted the hinge's coefficient. Add it to the first slope.",
            ),
            Slip(
                lambda x, y, knot: np.cumsum(slopes(y, x, x > knot)),
                "That column is a step. A hinge is np.maximum(x - knot, 0).",
            ),
            Slip(
                lambda x, y, knot: np.cumsum(slopes(y, x, abs(x - knot))),
                "abs bends both sides of the knot. A hinge is 0 on the left: use np.maximum(x - "
                "knot, 0).",
            ),
            Slip(
                lambda x, y, knot: np.cumsum(slopes(y, x, np.minimum(x - knot, 0))),
                "np.minimum puts the hinge on the left, which swaps the slopes. Use np.maximum.",
            ),
            Slip(
                lambda x, y, knot: np.cumsum(coefficients(x, y, knot)[:2]),
                "Coefficient 0 is the intercept. The slopes come from coefficients 1 and 2.",
            ),
            Slip(
                lambda x, y, knot: coefficients(x, y, knot)[:2],
                "Those are the intercept and the first slope. Return beta[1] and beta[1] + "
                "beta[2].",
            ),
            Slip(
                coefficients,
                "Those are the three coefficients. Return the two slopes that they give.",
            ),
            Slip(
                lambda x, y, knot: np.cumsum(
                    np.linalg.lstsq(np.c_[x, np.maximum(x - knot, 0)], y, rcond=None)[0]
                ),
                "The column of ones is missing, so the line is forced through zero. Add it.",
            ),
        ],
        names=["left", "right"],
    )


def income_curve() -> Numbers:
    def edf(terms: str, smooth: str = "s(income)") -> float:
        return float(rk.gam(f"prestige ~ {terms}", rk.load("prestige")).edf[smooth])

    both = "s(income) + s(education)"
    return Numbers(
        edf(both),
        hint='Wrap each predictor in s() and call rk.gam. Then look in .edf["s(income)"].',
        why="That is well above 1: the data ask for a real bend.",
        slips=[
            Slip(
                edf(both, "s(education)"),
                "That is the edf of the education curve. Read that of s(income).",
            ),
            Slip(edf("s(income)"), "That is income on its own. Add s(education) to the model."),
            Slip(edf("s(income) + education"), "Education is straight there. Wrap it in s() too."),
            Slip(
                edf(both) + edf(both, "s(education)"),
                "That adds both curves. Give the edf of income alone.",
            ),
            Slip(
                edf(both) + edf(both, "s(education)") + 1,
                "That is the whole model's edf. Give that of the income curve.",
            ),
            Slip(
                edf(both + " + s(women)"),
                "That model has women in it too. Use just the two smooths.",
            ),
        ],
        held_in="edf.s(income)",
    )
