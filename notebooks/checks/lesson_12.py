"""What the exercises of lesson 12 expect. The worked solutions are in the notebook."""

import numpy as np

import regkit as rk
from regkit.teaching.questions import Choice, Function, Numbers, Slip


def from_a_report() -> Numbers:
    n, m, p, rss, pure = 24, 6, 3, 90, 54
    lack, variance = rss - pure, pure / (n - m)
    return Numbers(
        lack / (m - p) / variance,
        hint="The separate means leave only pure error. Count n, m and p before you divide.",
        why="The group means miss the curve by more than the repeats would explain.",
        slips=[
            Slip(
                lack / (m - 2) / variance,
                "You counted two coefficients, as for a line. A quadratic has three.",
            ),
            Slip(
                rss / (m - p) / variance,
                "The RSS of 90 includes the pure error. Subtract it to get the lack of fit.",
            ),
            Slip(lack / pure, "Divide each sum of squares by its degrees of freedom first."),
            Slip(
                lack / (m - p) / (rss / (n - p)),
                "You divided by the quadratic's own mean square, which any misfit inflates. "
                "Divide by that of the pure error.",
            ),
        ],
    )


def by_eye() -> Choice:
    return Choice(
        "C",
        hint="In each panel, compare a stack's distance from the line with the stack's own height.",
        why="Lack of fit is measured against the scatter of the repeats, and C has almost none.",
        slips=[
            Slip(
                "A",
                "A has the largest residuals, but its repeats are just as far from one another. "
                "That is pure error, which goes on the bottom of F.",
            ),
            Slip(
                "B",
                "B's line touches every stack, as a right model's should. Look for stacks "
                "that miss the line altogether.",
            ),
        ],
    )


def write_pure_sigma() -> Function:
    def squares(x: np.ndarray, y: np.ndarray) -> float:
        return float(sum(np.var(y[x == value]) * np.sum(x == value) for value in np.unique(x)))

    def df(x: np.ndarray) -> int:
        return len(x) - len(np.unique(x))

    rng = np.random.default_rng(12)
    doses = [rng.permutation(np.repeat([1.0, 2, 4, 7], n)) for n in ([2, 5, 3, 4], [3, 1, 6, 2])]
    return Function(
        lambda x, y: np.sqrt(squares(x, y) / df(x)),
        cases=[(x, x**2 + rng.normal(0, 2, len(x))) for x in doses],
        hint="For each distinct x, add up the squared distances from that group's mean. Divide "
        "the total by the number of rows less the number of groups.",
        why="That estimates σ whatever shape the mean has.",
        slips=[
            Slip(
                lambda x, y: squares(x, y) / df(x),
                "That is the variance. Take its square root.",
            ),
            Slip(
                lambda x, y: np.sqrt(squares(x, y) / len(x)),
                "You divided by n. Each group's mean uses up a degree of freedom, leaving n - m.",
            ),
            Slip(
                lambda x, y: np.sqrt(squares(x, y) / (len(x) - 2)),
                "n - 2 belongs to a straight line. Here m means were estimated, leaving n - m.",
            ),
            Slip(squares, "That is the sum of squares. Divide by n - m, then take the root."),
        ],
    )


def stopping() -> Numbers:
    cars = rk.load("cars")
    line = rk.lm("dist ~ speed", cars)
    test = rk.lack_of_fit(line)
    return Numbers(
        test.p,
        hint="Fit the line with rk.lm, hand it to rk.lack_of_fit, and take .p of the result.",
        why="No clear evidence of lack of fit, which is not the same as evidence of a line.",
        slips=[
            Slip(test.statistic, "That is F itself. The question asks for its p-value."),
            Slip(1 - test.p, "That is the lower tail. Lack of fit makes F large: use the upper."),
            Slip(
                rk.anova(line, rk.lm("dist ~ speed + I(speed^2)", cars))["p"].iloc[-1],
                "That tests the line against a quadratic. Test it against a mean for each speed.",
            ),
        ],
    )


def how_many() -> Numbers:
    F, m, p, ratio = 3, 21, 2, 0.1 / 2
    return Numbers(
        (F - 1) * (m - p) / ratio**2,
        hint="Use F ≈ 1 + n(d/σ)²/(m - p), and solve it for n.",
        why="Halve the gap, and four times as many people will find it just as surely.",
        slips=[
            Slip(F * (m - p) / ratio**2, "F starts from 1 when there is no gap. Use F - 1."),
            Slip((F - 1) * (m - p) / ratio, "The ratio of the gap to σ must be squared."),
            Slip((F - 1) * m / ratio**2, "The line uses up two of the 21 groups: m - p is 19."),
            Slip((F - 1) * (m - p) / 0.1**2, "Measure the gap against the noise: divide it by σ."),
        ],
    )
