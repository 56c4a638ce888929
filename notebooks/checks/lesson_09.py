"""What the exercises of lesson 09 expect. The worked solutions are in the notebook."""

import numpy as np
from scipy import stats

import regkit as rk
from regkit.teaching.questions import Choice, Function, Numbers, Slip


def dkw() -> Numbers:
    def both(log: float) -> list[float]:
        return [np.sqrt(log / (2 * 50)), log / (2 * 0.01**2)]

    bound, rows = both(np.log(2 / 0.05))
    return Numbers(
        [bound, rows],
        hint="Take logs of 2 exp(-2nd²) = 0.05 to get 2nd² = log(40). Solve for d, then for n.",
        why="The bound shrinks like 1/√n, so halving it takes four times the rows.",
        slips=[
            Slip(
                both(np.log(1 / 0.05)),
                "That drops the 2 in front. A gap can go either way. Keep it.",
            ),
            Slip(both(np.log(2 / 0.95)), "Use the chance of breaking the bound: 0.05, not 0.95."),
            Slip(both(np.log10(2 / 0.05)), "That is the log to base 10. To undo exp, use np.log."),
            Slip([bound**2, rows], "The first number is d². Take its square root."),
            Slip([bound, rows * 0.01], "For the rows, divide by 2d². You left d unsquared."),
            Slip(
                both(np.log(2 / 0.025)),
                "The 2 in front covers both sides already. Do not halve 0.05 as well.",
            ),
            Slip(
                both(2 * np.log(2 / 0.05)),
                "You lost the 2 in the exponent. Divide log(40) by 2n, and by 2d².",
            ),
            Slip([bound, np.sqrt(rows)], "The second number is the root of n. Square it."),
            Slip(
                [bound, 50 * bound / 0.01],
                "The bound falls as 1/√n, and not as 1/n. Square the ratio of the bounds.",
            ),
            Slip(
                [1.96 / np.sqrt(50), (1.96 / 0.01) ** 2],
                "1.96 belongs to the normal distribution. Solve 2 exp(-2nd²) = 0.05.",
            ),
            Slip(both(np.log(2 / 0.01)), "That is the 99% bound. Set the chance to 0.05."),
        ],
        names=["bound", "rows"],
        also=[[1.36 / np.sqrt(50), (1.36 / 0.01) ** 2]],
    )


def read_the_plot() -> Choice:
    return Choice(
        "left skew",
        hint="Take each end in turn. Are its residuals further from zero than expected, or nearer?",
        why="A long left tail and a short right one: this power overshot.",
        slips=[
            Slip("right skew", "Right skew puts both ends above the line. Here both are below."),
            Slip(
                "heavy tails",
                "The left tail is long. But two heavy tails would also lift the right end above "
                "the line, and it lies below.",
            ),
            Slip(
                "short tails",
                "The right tail is short. But two short tails would also lift the left end above "
                "the line, and it plunges below.",
            ),
        ],
    )


def write_ks() -> Function:
    def gaps(values: np.ndarray) -> tuple[float, float]:
        steps, normal = np.linspace(0, 1, len(values) + 1), stats.norm.cdf(values)
        return np.max(steps[1:] - normal), np.max(normal - steps[:-1])

    def tops_only(values: np.ndarray) -> float:
        tops = np.arange(1, len(values) + 1) / len(values)
        return np.max(abs(tops - stats.norm.cdf(np.sort(values))))

    def feet_only(values: np.ndarray) -> float:
        return tops_only(-values)  # seen from the other end, each foot is a top

    rng = np.random.default_rng(9)
    return Function(
        lambda values: max(gaps(np.sort(values))),
        cases=[(rng.normal(centre, size=n),) for centre, n in [(-0.8, 15), (0.9, 24)]],
        hint="Adapt the by-hand cell. Start with n = len(values), and sort with np.sort.",
        why="D is the widest gap between the staircase and the curve, above or below.",
        slips=[
            Slip(
                lambda values: max(gaps(values)),
                "The values were not sorted, so each was compared with the wrong step. Sort them "
                "first.",
            ),
            Slip(
                lambda values: gaps(np.sort(values))[0],
                "That finds where the staircase is above the curve. It can also be below. Take "
                "the larger gap.",
            ),
            Slip(
                lambda values: gaps(np.sort(values))[1],
                "That finds where the staircase is below the curve. It can also be above. Take "
                "the larger gap.",
            ),
            Slip(tops_only, "That checks only the top of each step, i/n. Check its foot too."),
            Slip(
                feet_only, "That checks only the foot of each step, (i - 1)/n. Check its top too."
            ),
            Slip(
                lambda values: max(gaps(np.sort(values))) - 0.5 / len(values),
                "That compares with the middle of each step. Check its top and its foot.",
            ),
            Slip(
                lambda values: max(gaps(np.sort(stats.zscore(values)))),
                "You standardised the values. Compare them with the standard normal as they are.",
            ),
            Slip(
                lambda values: max(gaps(np.sort(stats.zscore(values, ddof=1)))),
                "You used the sample's own mean and sd. Compare the values with the standard "
                "normal.",
            ),
            Slip(
                lambda values: stats.kstest(values, "norm").pvalue,
                "That is the p-value. Return the distance D.",
            ),
            Slip(
                lambda values: np.sqrt(len(values)) * max(gaps(np.sort(values))),
                "That is √n times D. Return D itself.",
            ),
            Slip(
                lambda values: min(gaps(np.sort(values))),
                "That is the smaller of the two gaps. Take the larger.",
            ),
            Slip(
                lambda values: stats.kstest(values, "norm"),
                "That is the test's whole result. Return its .statistic.",
            ),
        ],
    )


def new_envelope() -> Choice:
    return Choice(
        "c",
        hint="The simulated residuals are (I - H)z. Which change alters the hat matrix H?",
        why="Only a new hat matrix needs a new envelope.",
        slips=[
            Slip("a", "That changes the points. The envelope was made from noise and never saw y."),
            Slip(
                "b",
                "That does change X, but the coefficient shrinks by 12 to match. The fitted "
                "values, and so the hat matrix, stay the same.",
            ),
            Slip("d", "The intercept absorbs the rise, and X is as it was."),
        ],
        wordings={
            "a": "1/wages",
            "b": "months",
            "c": "log(age)",
            "d": "rise; raise; dollars",
        },
    )


def stopping() -> Numbers:
    fits = [rk.lm(f"{y} ~ speed", rk.load("cars")) for y in ("dist", "sqrt(dist)")]

    def shapiro(formula: str) -> float:
        return rk.shapiro(rk.lm(formula, rk.load("cars"))).p

    return Numbers(
        [rk.shapiro(fit).p for fit in fits],
        hint='For the first, use rk.shapiro(rk.lm("dist ~ speed", cars)).p.',
        why="After the square root there is no clear evidence against normal errors.",
        slips=[
            Slip([rk.shapiro(fit).statistic for fit in fits], "Those are W. Ask each for its .p."),
            Slip(
                [rk.ks_test(fit).p for fit in fits],
                "Those come from Kolmogorov-Smirnov, which is less sensitive. Use rk.shapiro.",
            ),
            Slip(
                [stats.shapiro(fit.residuals).pvalue for fit in fits],
                "Those test the raw residuals, whose variances differ. Use the studentised ones.",
            ),
            Slip(
                [stats.shapiro(fit.y).pvalue for fit in fits],
                "Those test the response. It is the errors that should be normal, not y. Give "
                "rk.shapiro the fit.",
            ),
            Slip(
                [stats.shapiro(fit.rstandard).pvalue for fit in fits],
                "Those test the standardised residuals. rk.shapiro uses the studentised ones.",
            ),
            Slip(
                [rk.shapiro(fits[0]).p, shapiro("log(dist) ~ speed")],
                "The second is for log(dist). Use sqrt(dist).",
            ),
            Slip(
                [rk.shapiro(fits[0]).p, shapiro("dist ~ sqrt(speed)")],
                "The second takes the root of speed. Take that of dist.",
            ),
            Slip(
                [rk.shapiro(fits[0]).p, shapiro("sqrt(dist) ~ sqrt(speed)")],
                "The second takes the root of speed too. Leave speed as it is.",
            ),
            Slip(
                [rk.shapiro(fits[0]).p] * 2,
                "Both come from the first fit. Test the second fit too.",
            ),
        ],
        names=["plain", "root"],
        held_in="p",
    )
