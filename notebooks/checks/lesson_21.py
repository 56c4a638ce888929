"""What the exercises of lesson 21 expect. The worked solutions are in the notebook."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from scipy.special import expit

import regkit as rk
from regkit.teaching.questions import Choice, Function, Numbers, Slip


def ten_pounds() -> Numbers:
    births, formula = rk.load("birthwt"), "low ~ age + lwt + smoke + ht"
    slope = rk.glm(formula, births, "binomial").coef["lwt"]
    return Numbers(
        np.exp(10 * slope),
        hint='Ten pounds add 10 * fit.coef["lwt"] to the log odds. Undo the log with np.exp.',
        why="Effects add on the scale of the log odds, so they multiply the odds.",
        slips=[
            Slip(np.exp(slope), "That is for one pound. Multiply the coefficient by 10 first."),
            Slip(10 * slope, "That is the change in the log odds. Put it through np.exp."),
            Slip(slope, "That is the coefficient. Multiply it by 10, then use np.exp."),
            Slip(
                10 * np.exp(slope),
                "Ten pounds apply one pound's factor ten times over. The 10 goes inside np.exp.",
            ),
            Slip(
                np.exp(-10 * slope),
                "That compares the lighter mother with the heavier. Keep the coefficient's sign.",
            ),
            Slip(
                1 - np.exp(10 * slope),
                "That is the share by which the odds fall. Give the factor that multiplies them.",
            ),
            Slip(
                expit(10 * slope),
                "That turns a log odds into a probability. A difference of log odds needs np.exp.",
            ),
            Slip(10 ** (10 * slope), "The logit uses natural logs. Undo it with np.exp."),
        ],
    )


def read_the_plot() -> Choice:
    return Choice(
        "overdispersion",
        hint="Read the vertical axis. Between what values should standard normal residuals lie?",
        why="The residuals are too large at both ends, so the counts vary more than Poisson's.",
        slips=[
            Slip(
                "underdispersion",
                "Counts that varied too little would give residuals close to zero, on a slope "
                "flatter than the band's. These are steeper.",
            ),
            Slip(
                "one outlier",
                "One outlier would leave the other points in the band. Here most are outside it.",
            ),
            Slip(
                "nothing wrong",
                "The points are fairly straight, but the Poisson family fixes the spread too. "
                "Nearly all should lie between -3 and 3.",
            ),
        ],
        wordings={
            "overdispersion": "overdispersed; over dispersion; over dispersed; too much variance",
            "underdispersion": "underdispersed; under dispersion; too little variance",
            "one outlier": "outlier; an outlier; outliers",
            "nothing wrong": "nothing; fine; no problem",
        },
    )


def write_round() -> Function:
    def variance(mu: np.ndarray) -> np.ndarray:
        return mu * (1 - mu)

    def round_with(
        mean: Callable = expit,
        weight: Callable = variance,
        response: Callable = lambda eta, y, mu: eta + (y - mu) / variance(mu),
    ) -> Callable:
        def one_round(X: np.ndarray, y: np.ndarray, beta: np.ndarray) -> np.ndarray:
            eta = X @ beta
            mu = mean(eta)
            weighted = X.T * weight(mu)
            return np.linalg.solve(weighted @ X, weighted @ response(eta, y, mu))

        return one_round

    def as_for_counts(eta: np.ndarray, y: np.ndarray, mu: np.ndarray) -> np.ndarray:
        return eta + (y - mu) / mu

    rng = np.random.default_rng(21)
    cases = []
    for n, p in [(25, 2), (40, 3)]:
        X = np.column_stack([np.ones(n), rng.normal(size=(n, p - 1))])
        cases.append((X, rng.integers(0, 2, n).astype(float), rng.uniform(0.3, 0.8, p)))
    return Function(
        round_with(),
        cases=cases,
        hint="Copy the body of the Poisson loop, starting from eta = X @ beta. Now mu is "
        "1 / (1 + np.exp(-eta)), and mu * (1 - mu) is both the weight and the divisor in z.",
        why="Repeat that until nothing changes, and you have logistic regression.",
        slips=[
            Slip(
                round_with(np.exp, lambda mu: mu, as_for_counts),
                "That is the Poisson round. Change the mean, the weight and the divisor in z.",
            ),
            Slip(
                round_with(weight=lambda mu: mu, response=as_for_counts),
                "The mean is right, but the weight and the divisor in z are still Poisson's. "
                "Both become mu * (1 - mu).",
            ),
            Slip(
                round_with(response=as_for_counts),
                "Your z still divides by mu. For the logit, divide y - mu by mu * (1 - mu).",
            ),
            Slip(round_with(weight=lambda mu: mu), "The weight is still mu. Use mu * (1 - mu)."),
            Slip(
                round_with(weight=lambda mu: 1 / variance(mu)),
                "That is one over the variance of y. We are fitting z, whose variance is "
                "1 / (mu * (1 - mu)), so the weight is mu * (1 - mu).",
            ),
            Slip(round_with(weight=np.ones_like), "Your z is right, but the weights go unused."),
            Slip(
                round_with(response=lambda eta, y, mu: y),
                "You regressed y itself. Regress the working response z.",
            ),
            Slip(
                round_with(response=lambda eta, y, mu: (y - mu) / variance(mu)),
                "That is the change in the coefficients. Add eta to your z.",
            ),
            Slip(
                round_with(response=lambda eta, y, mu: eta + (y - mu) / mu * (1 - mu)),
                "The divisor needs brackets of its own: (y - mu) / (mu * (1 - mu)).",
            ),
            Slip(
                round_with(mean=lambda eta: expit(-eta)),
                "That mu is the chance of a no. Put a minus sign in: 1 / (1 + np.exp(-eta)).",
            ),
        ],
    )


def infections() -> Numbers:
    wards = pd.DataFrame(
        {
            "infections": [9, 14, 4, 16, 11, 15],
            "months": [3, 6, 1, 12, 4, 9],
            "routine": [0, 0, 0, 1, 1, 1],
        }
    )

    def ratio(terms: str) -> float:
        return float(np.exp(rk.glm(f"infections ~ {terms}", wards, "poisson").coef["routine"]))

    right = ratio("routine + offset(log(months))")
    rates = (wards["infections"] / wards["months"]).groupby(wards["routine"]).mean()
    return Numbers(
        right,
        hint="Add offset(log(months)) to the formula, and use np.exp on routine's coefficient.",
        why="Those wards had more infections only because they were watched for longer.",
        slips=[
            Slip(
                ratio("routine"),
                "That compares the counts, and ignores how long each ward was watched. Add "
                "offset(log(months)).",
            ),
            Slip(np.log(right), "That is the log of the rate ratio. Put it through np.exp."),
            Slip(
                np.log(ratio("routine")),
                "That is the coefficient with no offset. Add offset(log(months)), then use np.exp.",
            ),
            Slip(
                ratio("routine + offset(months)"),
                "The offset is on the log scale, so it must be offset(log(months)).",
            ),
            Slip(
                ratio("routine + log(months)"),
                "That estimates a coefficient for log(months). Wrap it in offset() to fix it at 1.",
            ),
            Slip(1 / right, "That is the old routine against the new. Turn it over."),
            Slip(
                1 - right,
                "That is the share by which the rate is lower. Give the ratio of the rates.",
            ),
            Slip(
                rates[1] / rates[0],
                "That averages the wards' rates, so one month counts as much as six. Fit the "
                "counts, with an offset.",
            ),
        ],
    )


def interlocks() -> Numbers:
    def ends(family: str = "quasipoisson") -> np.ndarray:
        fit = rk.glm("interlocks ~ log(assets)", rk.load("ornstein"), family)
        return fit.table().loc["log(assets)", ["lower", "upper"]].to_numpy(dtype=float)

    return Numbers(
        2 ** ends(),
        hint='Use the family "quasipoisson". Doubling adds log(2) to log(assets), so it multiplies '
        "the mean by 2 to the power of the slope. Do that to each end of the slope's interval.",
        why="The dispersion is 8, so this is nearly three times as wide as the Poisson interval.",
        slips=[
            Slip(
                2 ** ends("poisson"),
                "That is the Poisson interval, which is too narrow for these counts. Use the "
                'family "quasipoisson".',
            ),
            Slip(ends(), "That is the interval for the slope. Raise 2 to the power of each end."),
            Slip(
                ends("poisson"),
                'That is the Poisson interval for the slope. Use "quasipoisson", then raise 2 to '
                "the power of each end.",
            ),
            Slip(
                np.exp(ends()),
                "That is for assets multiplied by e, which is 2.72. For doubling, use 2 ** end.",
            ),
            Slip(10 ** ends(), "That is for ten times the assets. For doubling, use 2 ** end."),
            Slip(
                np.exp(2 * ends()),
                "That adds 2 to log(assets). Doubling adds log(2), which gives 2 ** end.",
            ),
        ],
        names=["lower", "upper"],
    )
