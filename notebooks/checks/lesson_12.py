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
        why="The group means lie further from the curve than the repeats would explain.",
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
            Slip(
                lack / (m - p) / (pure / (n - p)),
                "Pure error has n - m degrees of freedom, and not n - p.",
            ),
            Slip(
                lack / (m - p) / (pure / n),
                "You divided the pure error by n. Its six means leave n - m.",
            ),
            Slip(
                lack / (m - 1) / variance,
                "Lack of fit has m - p degrees of freedom, and not m - 1.",
            ),
            Slip(
                lack / (m - p) / (pure / (n - 4)),
                "There are 6 groups, of 4 trials each. Pure error has 24 - 6 degrees of freedom.",
            ),
            Slip(
                rss / (n - p) / variance,
                "That divides the quadratic's whole mean square. Put the lack of fit on top.",
            ),
            Slip(lack / variance, "Divide the lack of fit by its m - p degrees of freedom."),
            Slip(
                lack / (m - 4) / variance,
                "You counted the intercept twice. A quadratic has three coefficients.",
            ),
            Slip(
                rss / pure,
                "That is the ratio of the two RSS. Subtract first, then divide each part by its "
                "degrees of freedom.",
            ),
            Slip(
                pure / (m - p) / (lack / (n - m)),
                "The parts are swapped: 54 is the pure error, and 36 is the lack of fit.",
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
                "that lie wholly off the line.",
            ),
        ],
    )


def write_pure_sigma() -> Function:
    def squares(x: np.ndarray, y: np.ndarray) -> float:
        return float(sum(np.var(y[x == value]) * np.sum(x == value) for value in np.unique(x)))

    def groups(x: np.ndarray, y: np.ndarray) -> list[np.ndarray]:
        return [y[x == value] for value in np.unique(x)]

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
            Slip(
                lambda x, y: np.sqrt(squares(x, y) / (len(x) - 1)),
                "You divided by n - 1. There are m means, which leaves n - m.",
            ),
            Slip(
                lambda x, y: np.sqrt(squares(x, y) / len(np.unique(x))),
                "You divided by the number of groups. Divide by n - m.",
            ),
            Slip(
                lambda x, y: np.sqrt(squares(x, y) / (df(x) - 1)),
                "You took off one too many. Divide by n - m.",
            ),
            Slip(
                lambda x, y: np.sqrt(squares(x, y)),
                "Divide the sum of squares by n - m before you take the root.",
            ),
            Slip(
                lambda x, y: np.sqrt(squares(x, y)) / df(x),
                "The root goes round the whole fraction, n - m included.",
            ),
            Slip(
                lambda x, y: np.mean([g.std() for g in groups(x, y)]),
                "You averaged the groups' standard deviations. Pool their sums of squares instead.",
            ),
            Slip(
                lambda x, y: np.mean([g.std(ddof=1) for g in groups(x, y) if len(g) > 1]),
                "A plain average of sds ignores the sizes of the groups. Pool their sums of "
                "squares.",
            ),
            Slip(
                lambda x, y: np.sqrt(np.mean([g.var() for g in groups(x, y)])),
                "You averaged the groups' variances. Add their sums of squares, and divide by n "
                "- m.",
            ),
            Slip(
                lambda x, y: np.sqrt(np.mean([g.var(ddof=1) for g in groups(x, y) if len(g) > 1])),
                "A plain average of variances ignores the sizes of the groups. Pool their sums "
                "of squares.",
            ),
            Slip(
                lambda x, y: np.sqrt(np.var(y) * len(y) / df(x)),
                "You measured from the overall mean. Measure each y from its own group's mean.",
            ),
            Slip(
                lambda x, y: np.std(y, ddof=1),
                "That is the sd of all the y. Measure each from its own group's mean.",
            ),
            Slip(
                lambda x, y: np.sqrt(
                    sum((len(g) - 1) * g.var(ddof=1) for g in groups(x, y)) / df(x)
                ),
                "The pooling is right, but a group of one row has no variance, and gives NaN. "
                "Add up the squared distances from each mean instead.",
            ),
            Slip(
                lambda x, y: np.sqrt(np.mean([g.var(ddof=1) for g in groups(x, y)])),
                "You averaged the variances, and a group of one row has none. Pool the sums of "
                "squares.",
            ),
            Slip(
                lambda x, y: np.mean([g.std(ddof=1) for g in groups(x, y)]),
                "You averaged the sds, and a group of one row has none. Pool the sums of squares.",
            ),
        ],
    )


def stopping() -> Numbers:
    cars = rk.load("cars")
    line = rk.lm("dist ~ speed", cars)
    test = rk.lack_of_fit(line)

    def lack_of_fit(formula: str) -> float:
        return rk.lack_of_fit(rk.lm(formula, cars)).p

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
            Slip(lack_of_fit("sqrt(dist) ~ speed"), "That is for sqrt(dist). Test dist itself."),
            Slip(lack_of_fit("log(dist) ~ speed"), "That is for log(dist). Test dist itself."),
            Slip(
                lack_of_fit("dist ~ speed + I(speed^2)"),
                "That tests the quadratic. Test the straight line.",
            ),
            Slip(
                lack_of_fit("speed ~ dist"),
                "The formula is the wrong way round. dist is the response.",
            ),
            Slip(
                rk.lack_of_fit(rk.lm("loss ~ Fe", rk.load("corrosion"))).p,
                "That is for the corrosion data. Fit a new line to the cars.",
            ),
            Slip(
                line.table()["p"]["speed"],
                "That tests whether the slope is zero. Use rk.lack_of_fit.",
            ),
        ],
        held_in="p",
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
            Slip(
                (F - 1) * (m - 1) / ratio**2,
                "The line has two coefficients, so m - p is 19, and not 20.",
            ),
            Slip(
                (F - 1) * (m - 3) / ratio**2,
                "The line has only two coefficients, so m - p is 19, and not 18.",
            ),
            Slip((F - 1) / ratio**2, "You left out m - p. Multiply by it."),
            Slip((F - 1) * (m - p) * ratio**2, "You multiplied by (d/σ)². Divide by it."),
            Slip((F - 1) * (m - p) * 2 / 0.1**2, "σ must be squared too."),
            Slip((F - 1) * (m - p) * 2**2 / 0.1, "The gap must be squared too."),
            Slip(
                (F - 1) * (m - p) / ratio**2 / m,
                "That is the number in each group. Give the total.",
            ),
            Slip(F * m / ratio**2, "Use F - 1 in place of F, and m - p in place of m."),
        ],
    )
