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
            Slip(both(np.log(1 / 0.05)), "That drops the 2 in front. A gap can go either way."),
            Slip(both(np.log(2 / 0.95)), "Use the chance of breaking the bound: 0.05, not 0.95."),
            Slip(both(np.log10(2 / 0.05)), "That is the log to base 10. To undo exp, use np.log."),
            Slip([bound**2, rows], "The first number is d². Take its square root."),
            Slip([bound, rows * 0.01], "For the rows, divide by 2d². You left d unsquared."),
        ],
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

    rng = np.random.default_rng(9)
    return Function(
        lambda values: max(gaps(np.sort(values))),
        cases=[(rng.normal(centre, size=n),) for centre, n in [(-0.8, 15), (0.9, 24)]],
        hint="Adapt the by-hand cell. Start with n = len(values), and sort with np.sort.",
        why="D is the widest gap between the staircase and the curve, above or below.",
        slips=[
            Slip(
                lambda values: max(gaps(values)),
                "The values were not sorted, so each was compared with the wrong step.",
            ),
            Slip(
                lambda values: gaps(np.sort(values))[0],
                "That finds where the staircase is above the curve. It can also be below.",
            ),
            Slip(
                lambda values: gaps(np.sort(values))[1],
                "That finds where the staircase is below the curve. It can also be above.",
            ),
            Slip(tops_only, "That checks only the top of each step, i/n. Check its foot too."),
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
    )


def stopping() -> Numbers:
    fits = [rk.lm(f"{y} ~ speed", rk.load("cars")) for y in ("dist", "sqrt(dist)")]
    return Numbers(
        [rk.shapiro(fit).p for fit in fits],
        hint='For the first, use rk.shapiro(rk.lm("dist ~ speed", cars)).p.',
        why="After the square root there is no clear evidence against normal errors.",
        slips=[
            Slip([rk.shapiro(fit).statistic for fit in fits], "Those are W. Ask each for its .p."),
            Slip(
                [rk.ks_test(fit).p for fit in fits],
                "Those come from Kolmogorov-Smirnov, which misses the skew here. Use rk.shapiro.",
            ),
            Slip(
                [stats.shapiro(fit.residuals).pvalue for fit in fits],
                "Those test the raw residuals, whose variances differ. Use the studentised ones.",
            ),
            Slip(
                [stats.shapiro(fit.y).pvalue for fit in fits],
                "Those test the response. It is the errors that should be normal, not y.",
            ),
        ],
    )
