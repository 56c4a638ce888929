"""What the exercises of lesson 07 expect. The worked solutions are in the notebook."""

from collections.abc import Callable

import numpy as np

import regkit as rk
from regkit.teaching.questions import Choice, Function, Numbers, Slip


def _pay() -> rk.Fit:
    return rk.lm("log(wages) ~ education + age", rk.load("slid"))


def five_hundred() -> Numbers:
    fit = rk.lm("log(Y) ~ log(X)", rk.load("supervisor"))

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
                "That is the interval for the median plant. One new plant has its own error too.",
            ),
            Slip(
                ends(workers=np.log(500)),
                "The workers were logged twice. Give 500, and the formula takes the log.",
            ),
        ],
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
    )


def write_se() -> Function:
    def se(factor: Callable[[float], float], by_n: bool = False) -> Callable[..., float]:
        """A function that returns σ̂ times factor(h₀)."""

        def function(X: np.ndarray, y: np.ndarray, x0: np.ndarray) -> float:
            (n, p), inverse = X.shape, np.linalg.inv(X.T @ X)
            e = y - X @ inverse @ X.T @ y
            return float(np.sqrt(e @ e / (n if by_n else n - p)) * factor(x0 @ inverse @ x0))

        return function

    rng = np.random.default_rng(7)
    return Function(
        se(lambda h: np.sqrt(1 + h)),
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
            Slip(400 * np.expm1(beta), "You added four one-year rises. They multiply."),
            Slip(100 * np.expm1(beta), "That is the rise for one year. The question has four."),
            Slip(np.exp(4 * beta), "That is the factor. Subtract 1, and multiply by 100."),
            Slip(100 * np.exp(4 * beta), "That includes the 100% that you began with. Remove it."),
        ],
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
            Slip(median * smearing, "That is the mean for one person. There are 100."),
            Slip(
                100 * median * np.exp(fit.sigma**2 / 2),
                "That is the correction for normal errors, and it is very close. The question "
                "asks for smearing, which uses the residuals themselves.",
            ),
            Slip(100 * np.log(median) * smearing, "Your wage is still a log. Carry it back first."),
        ],
    )
