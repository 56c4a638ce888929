"""What the exercises of lesson 20 expect. The worked solutions are in the notebook."""

import numpy as np

import regkit as rk
from regkit.teaching.questions import Choice, Function, Numbers, Slip

TAILS = [0.025, 0.975]


def lost_level() -> Numbers:
    return Numbers(
        (10 / 12) ** 12,
        hint="What is the chance that one draw avoids both rows? A resample makes 12 such draws.",
        why="About one resample in nine has no row from which to estimate that coefficient.",
        slips=[
            Slip(
                (11 / 12) ** 12,
                "That is the chance of losing one given row. Each draw must avoid both of them.",
            ),
            Slip(
                (11 / 12) ** 24,
                "You squared the chance for one row, but the two losses are not independent. Work "
                "draw by draw: each must land on one of the other 10 rows.",
            ),
            Slip(
                1 - (10 / 12) ** 12,
                "That is the chance of keeping at least one of them. Subtract it from 1.",
            ),
            Slip(10 / 12, "That is one draw. All 12 draws must avoid the two rows."),
            Slip((10 / 12) ** 2, "The power is the number of draws, which is 12."),
            Slip((10 / 12) ** 10, "A resample has as many rows as the data, so make 12 draws."),
            Slip(np.exp(-2), "That is the limit for a large table. With 12 rows, be exact."),
        ],
    )


def which_method() -> Choice:
    return Choice(
        "wild",
        hint="Ask two things of each method. Does it keep X? Does a residual stay in its own row?",
        why="It keeps the doses as they were set, and each row keeps the size of its own residual.",
        slips=[
            Slip(
                "cases",
                "That allows for the fan, but it changes how many plants get each dose. The "
                "botanist wants to keep the design.",
            ),
            Slip(
                "residuals",
                "That keeps the doses, but hands large residuals to low doses and small ones to "
                "high doses. The resamples would have no fan.",
            ),
            Slip(
                "parametric",
                "That keeps the doses, but draws every error with the same σ, because the fit has "
                "no weights. The resamples would have no fan.",
            ),
        ],
        wordings={
            "wild": "wild bootstrap; random signs; flip signs; sign flipping",
            "cases": "case; case resampling; case bootstrap; pairs; rows",
            "residuals": "residual; residual resampling; residual bootstrap",
            "parametric": "parametric bootstrap; normal errors",
        },
    )


def write_bootstrap() -> Function:
    def slopes(x: np.ndarray, y: np.ndarray, resamples: np.ndarray) -> np.ndarray:
        return np.array([np.polyfit(x[rows], y[rows], 1)[0] for rows in resamples])

    def spread(values: list[float] | np.ndarray) -> float:
        return float(np.std(values, ddof=1))

    rng = np.random.default_rng(20)
    return Function(
        lambda x, y, resamples: spread(slopes(x, y, resamples)),
        cases=[
            (rng.uniform(0, 9, n), rng.normal(0, 4, n), rng.integers(n, size=(repeats, n)))
            for n, repeats in [(12, 6), (20, 9)]
        ],
        hint="Start an empty list. In a loop, for rows in resamples, append "
        "np.polyfit(x[rows], y[rows], 1)[0]. After the loop, return np.std of it, with ddof=1.",
        why="Draw, refit, and take the standard deviation: it is the same for any estimator.",
        slips=[
            Slip(
                lambda x, y, resamples: np.std(slopes(x, y, resamples)),
                "That divides by B. Give np.std ddof=1, to divide by B − 1.",
            ),
            Slip(
                lambda x, y, resamples: spread(slopes(x, y, resamples)) / np.sqrt(len(resamples)),
                "You divided by the root of B. The standard deviation of the slopes is already "
                "the standard error: more resamples are not more data.",
            ),
            Slip(
                lambda x, y, resamples: spread(slopes(x, y, resamples)) / np.sqrt(len(x)),
                "You divided by the root of n. Each slope already rests on n rows, so their "
                "standard deviation is the standard error.",
            ),
            Slip(
                lambda x, y, resamples: spread(slopes(x, y, resamples)) ** 2,
                "That is the variance of the slopes. Take its root.",
            ),
            Slip(
                lambda x, y, resamples: spread([np.polyfit(x, y[r], 1)[0] for r in resamples]),
                "You resampled y and left x, which tears the rows apart. Use x[rows] too.",
            ),
            Slip(
                lambda x, y, resamples: spread([np.polyfit(x[r], y, 1)[0] for r in resamples]),
                "You resampled x and left y, which tears the rows apart. Use y[rows] too.",
            ),
            Slip(
                lambda x, y, resamples: spread([np.polyfit(x[r], y[r], 1)[1] for r in resamples]),
                "That is for the intercept. np.polyfit gives the slope first, so take [0].",
            ),
            Slip(
                lambda x, y, resamples: spread(slopes(y, x, resamples)),
                "That regresses x on y. np.polyfit takes the predictor first.",
            ),
            Slip(slopes, "Those are the slopes. Return their standard deviation."),
            Slip(
                lambda x, y, resamples: slopes(x, y, resamples).mean(),
                "That is the mean of the slopes. The standard error is their standard deviation.",
            ),
        ],
    )


def difference() -> Numbers:
    fit = rk.lm("prestige ~ income + education", rk.load("duncan"))
    draws = rk.bootstrap(fit).draws
    income = draws["income"].to_numpy()
    education = draws["education"].to_numpy()
    gap = income - education
    ends = np.quantile(gap, TAILS)
    estimate = fit.coef["income"] - fit.coef["education"]
    return Numbers(
        ends,
        hint='Subtract boot.draws["education"] from boot.draws["income"], and give the result to '
        "np.quantile with [0.025, 0.975].",
        why="It holds 0, just as the interval for the ratio holds 1.",
        slips=[
            Slip(
                np.quantile(income, TAILS) - np.quantile(education, TAILS),
                "You subtracted the ends of two intervals. Subtract within each resample first, "
                "and take the quantiles last.",
            ),
            Slip(-ends[::-1], "That is education minus income. Subtract the other way round."),
            Slip(
                np.quantile(gap, [0.05, 0.95]),
                "That is the 90% interval. Leave 2.5% in each tail.",
            ),
            Slip(
                estimate + np.array([-1.96, 1.96]) * gap.std(ddof=1),
                "That is the estimate ± 1.96 standard errors, which ignores the skew. Take the "
                "quantiles of the differences.",
            ),
            Slip(
                np.quantile(income / education, TAILS),
                "That is the interval for the ratio. Subtract the slopes instead.",
            ),
            Slip(
                np.percentile(gap, TAILS),
                "np.percentile counts in percent. Give it [2.5, 97.5], or use np.quantile.",
            ),
        ],
        tolerance=0.02,  # the rules for a quantile differ a little
        also=[np.quantile(gap, TAILS, method="weibull")],
        names=["lower", "upper"],
    )


def no_peak() -> Numbers:
    fit = rk.lm("sr ~ ddpi + I(ddpi^2)", rk.load("savings"))
    draws = rk.bootstrap(fit).draws
    upward = draws["I(ddpi^2)"] > 0
    from_residuals = rk.bootstrap(fit, "residuals").draws["I(ddpi^2)"] > 0
    return Numbers(
        upward.mean(),
        hint="A parabola has a peak only if its square term is negative. Compare the column "
        '"I(ddpi^2)" of the draws with 0, and take np.mean of the result.',
        why="The bend is far less sure than its classical p-value of 0.013 suggests.",
        slips=[
            Slip(1 - upward.mean(), "That is the share with a peak. Count those that bend upward."),
            Slip(upward.sum(), "That is how many. Divide by the number of resamples."),
            Slip(
                from_residuals.mean(),
                "That resamples residuals, which keeps the fastest-growing countries in every "
                "time. Resample cases.",
            ),
            Slip(
                (draws["ddpi"] < 0).mean(),
                "That looks at the coefficient of ddpi. The sign of the square decides whether "
                "there is a peak.",
            ),
        ],
    )
