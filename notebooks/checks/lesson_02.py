"""What the exercises of lesson 02 expect. The worked solutions are in the notebook."""

import numpy as np
from scipy import stats

import regkit as rk
from regkit.teaching.questions import Choice, Function, Numbers, Slip


def worried_colleague() -> Numbers:
    r2 = 0.36
    return Numbers(
        [np.sqrt(1 - r2), 0],
        hint='Look under "Why y misleads". Only one of the two correlations depends on R².',
        why="The trend comes from the plot, not from the model: e is a part of y.",
        slips=[
            Slip([1 - r2, 0], "1 - R² is the square of the first correlation. Take its root."),
            Slip(
                [np.sqrt(r2), 0],
                "The root of R² is the correlation of y with the fitted values. The residuals "
                "hold the share that is not explained.",
            ),
            Slip(
                [np.sqrt(1 - r2), np.sqrt(r2)],
                "The first is right. But least squares leaves no tilt at all between the "
                "residuals and the fitted values.",
            ),
        ],
    )


def read_the_plot() -> Choice:
    return Choice(
        "left skew",
        hint="Take each end alone. Are its residuals further from zero than the line, or nearer?",
        why="A long tail below and a short one above put both ends under the line.",
        slips=[
            Slip(
                "right skew",
                "A long right tail would lift the largest residuals above the line. Here they "
                "fall short of it.",
            ),
            Slip(
                "heavy tails",
                "The left tail is heavy, but look at the right end: a heavy tail there would "
                "rise above the line.",
            ),
            Slip(
                "short tails",
                "The right tail is short, but the lowest residuals lie further out than normal "
                "ones would.",
            ),
        ],
    )


def write_qq() -> Function:
    def shares(t: np.ndarray) -> np.ndarray:
        return (np.arange(1, len(t) + 1) - 0.5) / len(t)

    def quantiles(t: np.ndarray) -> np.ndarray:
        return stats.norm.ppf(shares(t))

    rng = np.random.default_rng(2)
    return Function(
        lambda t: np.sort(t) - quantiles(t),
        cases=[(rng.standard_t(4, size=n),) for n in (12, 31)],
        hint="With n = len(t), the ranks are np.arange(1, n + 1). Take off a half, divide by n, "
        "and pass the shares to stats.norm.ppf.",
        why="Sort, and compare with where a normal sample would be: that is the whole plot.",
        slips=[
            Slip(
                lambda t: t - quantiles(t),
                "The residuals are still in their original order. Sort them first.",
            ),
            Slip(
                lambda t: quantiles(t) - np.sort(t),
                "That is the depth below the line. Subtract the quantile from the residual.",
            ),
            Slip(
                lambda t: np.sort(t) - shares(t),
                "You subtracted the shares. Turn them into quantiles with stats.norm.ppf.",
            ),
            Slip(
                lambda t: np.sort(t) - stats.norm.ppf(np.arange(1, len(t) + 1) / (len(t) + 1)),
                "Some books do use the shares i/(n + 1). This lesson uses (i - 1/2)/n.",
            ),
        ],
    )


def strays() -> Numbers:
    n, p = 500, 2
    tail = stats.t.sf(2, n - p - 1)
    return Numbers(
        n * 2 * tail,
        hint="Find the chance that one row is flagged, above or below. Then multiply by the rows.",
        why="With many rows, residuals beyond 2 are part of what a sound model looks like.",
        slips=[
            Slip(n * tail, "That counts the residuals above 2. Those below -2 are flagged too."),
            Slip(2 * tail, "That is the chance for one row. There are 500 of them."),
            Slip(n * 0.05, "5% lie beyond about 1.96. Use stats.t.sf for the share beyond 2."),
            Slip(
                n * 2 * stats.norm.sf(2),
                "That uses the normal distribution. The tails of t are a little heavier.",
            ),
        ],
    )


def left_out() -> Choice:
    jobs = rk.load("prestige")
    t = rk.lm("prestige ~ education", jobs).rstudent
    messages = {
        "education": "There is a slight bend against education, but no tilt: it is in the model "
        "already. Another smoother strays much further.",
        "women": "Against the share of women the smoother stays fairly near zero. Compare all "
        "three on one scale.",
        "income": "Against income the smoother stays nearer to zero than against another column.",
    }
    furthest = max(messages, key=lambda name: abs(rk.smooth(jobs[name], t)[1]).max())
    return Choice(
        furthest,
        hint="Draw each plot in a cell of its own, and read off the orange line's extremes.",
        why="A pattern against a column that was left out is an invitation to put it in.",
        slips=[Slip(name, message) for name, message in messages.items() if name != furthest],
    )
