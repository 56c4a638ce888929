"""What the exercises of lesson 05 expect. The worked solutions are in the notebook."""

from functools import partial

import numpy as np
from scipy import stats

import regkit as rk
from regkit.teaching.questions import Choice, Function, Numbers, Slip


def on_paper() -> Numbers:
    y = np.array([1.0, 9.0, 81.0])
    g, unscaled = stats.gmean(y), (np.sqrt(y) - 1) / 0.5
    return Numbers(
        rk.scaled_power(y, 0.5),
        hint="The geometric mean of three values is the cube root of their product. Then divide "
        "√y - 1 by 0.5 times g to the power -0.5.",
        why="These are in the units of y again, so their RSS can be set beside any other power's.",
        slips=[
            Slip(np.sqrt(y), "Those are the plain roots. Subtract 1, then divide by λ·g^(λ - 1)."),
            Slip(unscaled, "That is (y^λ - 1)/λ. It still has to be divided by g^(λ - 1)."),
            Slip(
                unscaled * np.sqrt(y.mean()),
                "You scaled by the ordinary mean. Use the geometric mean.",
            ),
            Slip(
                unscaled / np.sqrt(g),
                "The exponent λ - 1 is -0.5, so dividing by g^(λ - 1) multiplies by √g.",
            ),
            Slip(0.5 * unscaled * np.sqrt(g), "The divisor has a λ in it too: divide by 0.5."),
            Slip(unscaled * g, "You multiplied by g. Dividing by g^(λ - 1) multiplies by √g."),
            Slip(unscaled / g, "You divided by g. Divide by g to the power λ - 1, which is -0.5."),
            Slip(
                np.sqrt(y) / 0.5 * np.sqrt(g),
                "You did not subtract 1 from each root. Subtract it before you divide.",
            ),
            Slip(g * np.log(y), "That is the formula for λ = 0. Use λ = 0.5."),
            Slip(np.sqrt(y) - 1, "That is the numerator alone. Divide it by λ·g^(λ - 1)."),
            Slip(
                unscaled * y.prod() ** 0.25,
                "The geometric mean of three values is the cube root of their product, and not "
                "the square root.",
            ),
            Slip(unscaled / 4 * np.sqrt(g), "You multiplied by λ. Divide by it."),
            Slip(g, "That is the geometric mean. Now use it to find the three scaled powers."),
        ],
        also=[[g, *rk.scaled_power(y, 0.5)]],
    )


def read_the_valley() -> Choice:
    return Choice(
        "log(y)",
        hint="Turn each choice into a power. Of those in the shaded range, which can you explain?",
        why="Power 0 is under the cut-off, and the log is easy to explain.",
        slips=[
            Slip("y", "That is power 1, where the curve is far above the cut-off."),
            Slip("sqrt(y)", "That is power 0.5, which lies to the right of the shaded range."),
            Slip("1/sqrt(y)", "That is power -0.5, which lies to the left of the shaded range."),
            Slip(
                "y^0.14",
                "That has the least RSS, but the data cannot tell it from any other shaded power. "
                "One of those is much easier to explain.",
            ),
        ],
        wordings={
            "log(y)": "0; 0 log; 0 log(y)",
            "y": "1; y^1; none; no transformation; untransformed",
            "sqrt(y)": "0.5; 1/2",
            "1/sqrt(y)": "-0.5; -1/2",
            "y^0.14": "0.14",
        },
    )


def write_interval() -> Function:
    def ends(
        powers: np.ndarray, rss: np.ndarray, df: int, point: float = 0.975, exponent: int = 2
    ) -> tuple[float, float]:
        return under(powers, rss, rss.min() * (1 + stats.t.ppf(point, df) ** exponent / df))

    def under(values: np.ndarray, rss: np.ndarray, cutoff: float) -> tuple[float, float]:
        kept = values[rss <= cutoff]
        return kept.min(), kept.max()

    def rise(df: int) -> float:
        return stats.t.ppf(0.975, df) ** 2 / df

    grid = np.linspace(-1, 2, 601)
    return Function(
        ends,
        cases=[(grid, 40 + 30 * (grid - 0.3) ** 2, 12), (grid, 5 + 2 * (grid - 0.8) ** 2, 40)],
        hint="Find t with stats.t.ppf(0.975, df), and the cut-off from rss.min(). "
        "Then powers[rss <= cutoff] holds the powers to keep.",
        why="Fewer degrees of freedom raise the cut-off, and so widen the interval.",
        slips=[
            Slip(partial(ends, exponent=1), "The cut-off needs t squared, and you used t itself."),
            Slip(
                partial(ends, point=0.95),
                "A 95% interval leaves 2.5% in each tail of t, so ask for the 0.975 point.",
            ),
            Slip(
                lambda powers, rss, df: ends(powers, rss, 51),
                "You kept the 51 degrees of freedom of the electricity data. Use df.",
            ),
            Slip(
                lambda powers, rss, df: ends(powers, rss, df)[::-1],
                "Those are the right ends in the wrong order. Return the lowest first.",
            ),
            Slip(
                lambda powers, rss, df: under(powers, rss, rss.min() * (1 + 1.96**2 / df)),
                "1.96 is for a known σ. Use the t point on df degrees of freedom.",
            ),
            Slip(
                lambda powers, rss, df: under(powers, rss, rss.min() * (1 + 4 / df)),
                "2 is only a rule of thumb. Use stats.t.ppf(0.975, df).",
            ),
            Slip(
                lambda powers, rss, df: under(powers, rss, rss.min() + rise(df)),
                "You added t²/df to the least RSS. Multiply the least RSS by 1 + t²/df.",
            ),
            Slip(
                lambda powers, rss, df: under(rss, rss, rss.min() * (1 + rise(df))),
                "Those are values of the RSS. Return the powers that go with them.",
            ),
            Slip(
                lambda powers, rss, df: (powers.min(), powers.max()),
                "Those are the ends of the whole grid. Keep only the powers with rss <= cutoff, "
                "and check that t² is divided by df.",
            ),
            Slip(
                lambda powers, rss, df: powers[rss <= rss.min() * (1 + rise(df))],
                "Those are all the powers under the cut-off. Return just the lowest and the "
                "highest.",
            ),
            Slip(
                lambda powers, rss, df: ends(powers, rss, df - 1),
                "df is already the residual degrees of freedom. Subtract nothing.",
            ),
        ],
        names=["lower", "upper"],
    )


def new_customer() -> Numbers:
    def predicted(response: str) -> float:
        fit = rk.lm(f"{response} ~ usage", rk.load("electric"))
        return float(fit.predict({"usage": [1500]}).loc[0, "fit"])

    root = predicted("sqrt(demand)")
    rooted = rk.lm("sqrt(demand) ~ usage", rk.load("electric"))
    return Numbers(
        root**2,
        hint="Put 1500 into the line whose coefficients are rooted.coef. What scale is that on?",
        why="Predict on the transformed scale, then undo the transformation.",
        slips=[
            Slip(root, "That is the square root of the demand. Square it to get kilowatts."),
            Slip(np.sqrt(root), "You took a second root. Squaring is what undoes the first."),
            Slip(predicted("demand"), "That comes from the untransformed line. Use rooted."),
            Slip(np.exp(predicted("log(demand)")), "That comes from the log model. Use rooted."),
            Slip(
                predicted("log(demand)"),
                "That comes from the log model, on its log scale. Use rooted, and square the "
                "result.",
            ),
            Slip(np.exp(root), "exp undoes a log. To undo a square root, square."),
            Slip(2 * root, "You doubled it. To square, write ** 2."),
            Slip(
                predicted("demand") ** 2,
                "You squared the prediction of the untransformed line. Use rooted.",
            ),
            Slip(
                root**4,
                "That was squared twice. original_scale=True has squared it already. Square only "
                "once.",
            ),
            Slip(
                root**2 + rooted.sigma**2,
                "That estimates the mean demand. The typical one is the median: just square the "
                "prediction.",
            ),
            Slip(
                (rooted.coef @ [1, 1.5]) ** 2, "Usage is in kWh, and not in thousands. Put in 1500."
            ),
            Slip(
                (rooted.coef @ [1, np.sqrt(1500)]) ** 2,
                "You took the root of usage. Only demand was transformed. Put in plain 1500.",
            ),
        ],
        tolerance=3e-3,
        held_in="fit",
    )


def braking() -> Numbers:
    def search(formula: str, powers: np.ndarray | None) -> tuple[float, float]:
        return rk.boxcox(rk.lm(formula, rk.load("cars")), powers).rss_view.interval

    grid = np.linspace(0, 1, 101)
    return Numbers(
        search("dist ~ speed", grid),
        hint='Fit "dist ~ speed", and pass the fit to rk.boxcox with powers=.',
        why="The square root is inside, as the physics suggests.",
        slips=[
            Slip(
                search("dist ~ speed", None),
                "That comes from the default grid, which is coarser. Pass the 101 powers.",
            ),
            Slip(
                search("sqrt(dist) ~ speed", grid),
                "Those are powers of the square root. Give rk.boxcox the untransformed fit.",
            ),
            Slip(
                search("speed ~ dist", grid),
                "Those are powers of speed. The response, dist, goes on the left of the formula.",
            ),
            Slip(
                rk.boxcox(rk.lm("dist ~ speed", rk.load("cars"))).interval,
                "That is the likelihood interval. The cut-off's is in .rss_view.interval.",
            ),
            Slip(
                search("dist ~ speed", np.linspace(0, 1, 11)),
                "That grid has 11 powers. Use np.linspace(0, 1, 101).",
            ),
            Slip(
                search("dist ~ speed", np.linspace(0.1, 1, 101)),
                "That is the lesson's grid, which starts at 0.1. Start at 0.",
            ),
            Slip(search("dist ~ I(speed^2)", grid), "That model squares speed. Fit dist ~ speed."),
            Slip(
                rk.boxcox(rk.lm("demand ~ usage", rk.load("electric")), grid).rss_view.interval,
                "That is for the electricity data. Fit the cars.",
            ),
            Slip(
                rk.boxcox(
                    rk.lm("demand ~ usage", rk.load("electric")), np.linspace(0.1, 1, 101)
                ).rss_view.interval,
                "That is the lesson's result, for the electricity data. Make a new one for the "
                "cars.",
            ),
            Slip([0, 1], "Those are the ends of the grid. Give those of .rss_view.interval."),
        ],
        names=["lower", "upper"],
        held_in="rss_view.interval",
    )
