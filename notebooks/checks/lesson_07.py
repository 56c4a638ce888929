"""What the exercises of lesson 07 expect. The worked solutions are in the notebook."""

from collections.abc import Callable

import numpy as np
from scipy import stats

import regkit as rk
from regkit.teaching.questions import Choice, Function, Numbers, Slip


def _pay() -> rk.Fit:
    return rk.lm("log(wages) ~ education + age", rk.load("slid"))


def five_hundred() -> Numbers:
    fit = rk.lm("log(Y) ~ log(X)", rk.load("supervisor"))

    def other(formula: str) -> np.ndarray:
        model = rk.lm(formula, rk.load("supervisor"))
        interval = model.predict({"X": [500]}, "prediction", 0.9, original_scale=True)
        return interval[["lower", "upper"]].to_numpy()[0]

    def ends(kind: str = "prediction", level: float = 0.9, workers: float = 500) -> np.ndarray:
        interval = fit.predict({"X": [workers]}, kind, level, original_scale=True)
        return interval[["lower", "upper"]].to_numpy()[0]

    return Numbers(
        ends(),
        hint='Call power.predict with {"X": [500]}, "prediction", level= and original_scale=True.',
        why="It reaches further above the prediction of 64 than below it.",
        slips=[
            Slip(np.log(ends()), "Those are logs of supervisors. Carry both ends back."),
            Slip(ends(level=0.95), "That is the 95% interval. Pass level=0.9."),
            Slip(
                ends("confidence"),
                "That is the interval for the median plant. One new plant has its own error too. "
                'Ask for "prediction".',
            ),
            Slip(
                ends(workers=np.log(500)),
                "The workers were logged twice. Give 500, and the formula takes the log.",
            ),
            Slip(
                other("Y ~ X"), "That comes from the straight line. Use the log-log model, power."
            ),
            Slip(
                other("Y ~ X + I(X^2)"),
                "That comes from the quadratic. Use the log-log model, power.",
            ),
            Slip(
                other("log(Y) ~ X + I(X^2)"),
                "That comes from the model named logged. Use power, which logs X too.",
            ),
            Slip(
                ends("confidence", 0.95),
                'That is the 95% interval for the median plant. Pass "prediction" and level=0.9.',
            ),
            Slip(
                np.log(ends(level=0.95)),
                "Those are logs, and at 95%. Pass level=0.9 and original_scale=True.",
            ),
            Slip(
                np.log(ends("confidence")),
                'Those are logs, for the median plant. Pass "prediction" and original_scale=True.',
            ),
            Slip(
                ends(level=0.8),
                "That leaves 10% in each tail. A 90% interval leaves 5%: pass level=0.9.",
            ),
            Slip(ends(level=0.1), "level is the share inside the interval. Pass 0.9, and not 0.1."),
            Slip(10 ** np.log(ends()), "Those logs are natural. Undo them with np.exp."),
            Slip(ends(workers=1000), "That is for 1,000 workers. Change X to 500."),
        ],
        names=["lower", "upper"],
        also=[[np.sqrt(ends().prod()), *ends()]],
    )


def read_the_band() -> Choice:
    return Choice(
        "fewer",
        hint="Cover everything to the right of x = 2. What share of the rest is in the band?",
        why="One σ for all rows is too small wherever the scatter is greatest.",
        slips=[
            Slip(
                "more",
                "That was so for the supervisors, whose fan opened to the right. See which end "
                "is the noisy one here.",
            ),
            Slip(
                "as many",
                "The 95% is an average over all x. Look at where the points outside the band are.",
            ),
        ],
        wordings={
            "fewer": "less; lower; under 95; below 95; < 95; undercover; undercoverage",
            "more": "higher; over 95; above 95; > 95; overcover",
            "as many": "same; equal; just as many",
        },
    )


def write_se() -> Function:
    def se(factor: Callable[[float], float], by_n: bool = False) -> Callable[..., float]:
        """A function that returns σ̂ times factor(h₀)."""

        def function(X: np.ndarray, y: np.ndarray, x0: np.ndarray) -> float:
            (n, p), inverse = X.shape, np.linalg.inv(X.T @ X)
            e = y - X @ inverse @ X.T @ y
            return float(np.sqrt(e @ e / (n if by_n else n - p)) * factor(x0 @ inverse @ x0))

        return function

    def rescaled(X: np.ndarray, lost: int) -> float:
        """What dividing the RSS by n - lost, in place of n - p, does to σ̂."""
        return np.sqrt((len(X) - X.shape[1]) / (len(X) - lost))

    right = se(lambda h: np.sqrt(1 + h))
    rng = np.random.default_rng(7)
    return Function(
        right,
        cases=[
            (rng.normal(size=(n, p)), rng.normal(size=n), rng.normal(size=p))
            for n, p in [(11, 2), (18, 4)]
        ],
        hint="Find the residuals, then sigma2 = e @ e / (n - p), then h0 as in the lesson.",
        why="The 1 is the new row's own error, and h₀ is our doubt about the fit.",
        slips=[
            Slip(se(np.sqrt), "That is the standard error of the mean. Add the new row's own 1."),
            Slip(se(lambda h: 1), "That is σ̂ alone, as if the fit were exact. Bring in h₀."),
            Slip(
                se(lambda h: 1 + np.sqrt(h)),
                "You added two standard errors. Add the variances, then take the root.",
            ),
            Slip(
                se(lambda h: np.sqrt(1 + h), by_n=True),
                "You divided the RSS by n. The estimate of σ² divides by n - p.",
            ),
            Slip(
                se(lambda h: 1 + h),
                "You multiplied σ̂ by 1 + h₀. That scales the variance, so take its square root.",
            ),
            Slip(
                se(lambda h: np.sqrt(abs(1 - h))),
                "1 - h is for the residual of a fitted row. A new row has 1 + h₀.",
            ),
            Slip(
                se(lambda h: np.sqrt(1 + h**2)),
                "h₀ is a ratio of variances already. Do not square it.",
            ),
            Slip(
                lambda X, y, x0: right(X, y, x0) ** 2, "That is the variance. Take its square root."
            ),
            Slip(
                lambda X, y, x0: right(X, y, x0) * se(lambda h: 1)(X, y, x0),
                "You multiplied by σ̂². Use σ̂, its square root.",
            ),
            Slip(
                lambda X, y, x0: right(X, y, x0) * rescaled(X, 1),
                "You divided the RSS by n - 1. Divide by n - p.",
            ),
            Slip(
                lambda X, y, x0: right(X, y, x0) * rescaled(X, 2),
                "n - 2 suits only a straight line. Divide the RSS by n - p.",
            ),
            Slip(
                lambda X, y, x0: right(X, y, x0) * rescaled(X, X.shape[1] + 1),
                "p counts every column of X already. Divide the RSS by n - p.",
            ),
            Slip(
                lambda X, y, x0: right(X, y, x0) * stats.t.ppf(0.975, len(y) - X.shape[1]),
                "That is the half-width of the interval. Leave out the t.",
            ),
        ],
    )


def four_years() -> Numbers:
    beta = _pay().coef["education"]
    return Numbers(
        100 * np.expm1(4 * beta),
        hint='Four years add 4 * pay.coef["education"] to the log. What does that multiply by?',
        why="Each year multiplies the wage by the same factor, so the years compound.",
        slips=[
            Slip(400 * beta, "That is 100 times the rise in the log. Take the exponential first."),
            Slip(
                400 * np.expm1(beta),
                "You added four one-year rises. They multiply. Take the exponential of 4β.",
            ),
            Slip(
                100 * np.expm1(beta),
                "That is the rise for one year. The question has four. Use 4β.",
            ),
            Slip(np.exp(4 * beta), "That is the factor. Subtract 1, and multiply by 100."),
            Slip(100 * np.exp(4 * beta), "That includes the 100% that you began with. Remove it."),
            Slip(
                4 * beta,
                "That is the rise in the log. Take its exponential, subtract 1, and multiply by "
                "100.",
            ),
            Slip(
                100 * beta,
                "That is 100 times one year's rise in the log. Take four years, and the "
                "exponential.",
            ),
            Slip(
                100 * np.expm1(4 * _pay().coef["age"]),
                "That is for four years of age. Use the coefficient of education.",
            ),
            Slip(
                100 * ((1 + beta) ** 4 - 1),
                "One year multiplies the wage by exp(β), which is a little more than 1 + β.",
            ),
            Slip(100 * (10 ** (4 * beta) - 1), "The log is natural. Undo it with np.exp."),
            Slip(
                -100 * np.expm1(-4 * beta),
                "That is the fall for four years fewer. Measure the rise from the lower wage.",
            ),
            Slip(
                100
                * np.expm1(4 * rk.lm("log(wages) ~ education", rk.load("slid")).coef["education"]),
                "That model leaves out age. Use pay.",
            ),
        ],
        percent=True,
        also=[100 * np.expm1(4 * round(beta, places)) for places in (3, 4)],
    )


def wage_bill() -> Numbers:
    fit = _pay()
    median = fit.predict({"education": [16], "age": [40]}, original_scale=True).loc[0, "fit"]
    smearing = np.exp(fit.residuals).mean()
    return Numbers(
        100 * median * smearing,
        hint="Predict one wage on the original scale, then multiply by the mean of "
        "np.exp(pay.residuals), and by the number of people.",
        why="Totals are made of means, and the mean wage is well above the median.",
        slips=[
            Slip(100 * median, "That is 100 medians. A total needs the mean, so smear it."),
            Slip(median * smearing, "That is the mean for one person. There are 100. Multiply."),
            Slip(
                100 * median * np.exp(fit.sigma**2 / 2),
                "That is the correction for normal errors, and it is very close. The question "
                "asks for smearing, which uses the residuals themselves.",
            ),
            Slip(100 * np.log(median) * smearing, "Your wage is still a log. Carry it back first."),
            Slip(median, "That is the median for one person. Smear it, and multiply by 100."),
            Slip(100 * np.log(median), "That is 100 log wages. Carry the wage back, and smear it."),
            Slip(100 * median * smearing**2, "You smeared twice. Multiply by the factor once."),
            Slip(
                100 * median / smearing,
                "You divided by the smearing factor. The mean is above the median, so multiply.",
            ),
            Slip(
                100 * median * np.exp(fit.sigma**2),
                "That multiplies by exp(σ̂²). Smearing multiplies by the mean of "
                "np.exp(pay.residuals).",
            ),
            Slip(
                smearing,
                "That is the smearing factor. Multiply it by the predicted wage, and by 100.",
            ),
            Slip(
                100 * np.exp(fit.coef @ [1, 40, 16]) * smearing,
                "Age and education are swapped. Education is 16, and age is 40.",
            ),
        ],
        also=[100 * round(median, 1) * round(smearing, 2)],
    )
