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
                "hold the share that is not explained. Take the root of 1 - R².",
            ),
            Slip(
                [np.sqrt(1 - r2), np.sqrt(r2)],
                "The first is right. But least squares leaves no tilt at all between the "
                "residuals and the fitted values.",
            ),
            Slip([r2, 0], "That is R² itself. The correlation with y is the root of 1 - R²."),
            Slip([np.sqrt(1 - r2**2), 0], "0.36 is already R², so do not square it again."),
            Slip(
                [1 - np.sqrt(r2), 0], "Subtract first, and then take the root: the root of 1 - R²."
            ),
            Slip(
                [0, 0],
                "Residuals are uncorrelated with the fitted values only. They are a part of y, "
                "so they rise with it.",
            ),
            Slip(
                [np.sqrt(r2), np.sqrt(1 - r2)],
                "You have split y into its two parts. Both correlations asked for are those of "
                "the residuals.",
            ),
            Slip(
                [np.sqrt(1 - r2)] * 2,
                "Least squares leaves no correlation between the residuals and the fitted values.",
            ),
            Slip(
                [np.sqrt(1 - r2), 1],
                "No correlation at all is written 0. A correlation of 1 is a perfect line.",
            ),
        ],
        names=["against_y", "against_fitted"],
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
            Slip(
                lambda t: np.sort(t)[::-1] - quantiles(t),
                "You sorted from largest to smallest. Put the smallest first.",
            ),
            Slip(
                lambda t: abs(np.sort(t) - quantiles(t)),
                "You dropped the signs. A point below the line has a negative height.",
            ),
            Slip(
                quantiles, "Those are the quantiles alone. Subtract them from the sorted residuals."
            ),
            Slip(np.sort, "Those are the sorted residuals alone. Subtract their normal quantiles."),
            Slip(
                lambda t: np.sort(t) - stats.norm.cdf(shares(t)),
                "cdf turns a value into a share. To go the other way, use stats.norm.ppf.",
            ),
            Slip(
                lambda t: np.sort(t - quantiles(t)),
                "You sorted after subtracting. Sort the residuals first.",
            ),
            Slip(
                lambda t: np.sort(t - t.mean()) / t.std() - quantiles(t),
                "You standardised the residuals again. Use them as they are given.",
            ),
            Slip(
                lambda t: (
                    np.sort(t)
                    - stats.norm.ppf((np.arange(1, len(t) + 1) - 3 / 8) / (len(t) + 1 / 4))
                ),
                "Some programs do use the shares (i - 3/8)/(n + 1/4). This lesson uses (i - "
                "1/2)/n.",
            ),
            Slip(
                lambda t: np.sort(t) - stats.norm.ppf(np.arange(1, len(t) + 1) / len(t)),
                "The share i/n reaches 1, whose quantile is infinite. Use (i - 1/2)/n.",
            ),
            Slip(
                lambda t: np.sort(t) - stats.norm.ppf(shares(t) - 1 / len(t)),
                "Your ranks start at 0, so the first share is negative. Use np.arange(1, n + 1).",
            ),
            Slip(
                lambda t: np.sort(t) - stats.norm.ppf(np.arange(len(t)) / len(t)),
                "Your first share is 0, whose quantile is infinite. Use (i - 1/2)/n, with i from "
                "1.",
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
            Slip(
                n * tail,
                "That counts the residuals above 2. Those below -2 are flagged too. Double it.",
            ),
            Slip(2 * tail, "That is the chance for one row. There are 500 of them. Multiply."),
            Slip(n * 0.05, "5% lie beyond about 1.96. Use stats.t.sf for the share beyond 2."),
            Slip(
                n * 2 * stats.norm.sf(2),
                "That uses the normal distribution. The tails of t are a little heavier. Use "
                "stats.t.sf.",
            ),
            Slip(
                tail,
                "That is the chance that one row is above 2. Double it, and multiply by the 500 "
                "rows.",
            ),
            Slip(
                n * (1 - 2 * tail),
                "Those are the rows that are not flagged. Count the ones beyond 2.",
            ),
            Slip(
                n * 2 * (1 - tail),
                "cdf gives the chance below 2. Use stats.t.sf for the chance above.",
            ),
            Slip(
                n * (1 - tail),
                "That counts the rows below 2. Use stats.t.sf for those above, and double it.",
            ),
            Slip(
                n * stats.norm.sf(2),
                "That is one tail of the normal distribution. Use both tails of t.",
            ),
            Slip(200 * tail, "That is the percentage of rows. Give the number, out of 500."),
        ],
        also=[n * 2 * round(tail, 3)],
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
        wordings={
            "income": "earnings; salary",
            "women": "woman; female",
        },
    )
