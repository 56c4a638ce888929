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
        ],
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
    )


def write_interval() -> Function:
    def ends(
        powers: np.ndarray, rss: np.ndarray, df: int, point: float = 0.975, exponent: int = 2
    ) -> tuple[float, float]:
        kept = powers[rss <= rss.min() * (1 + stats.t.ppf(point, df) ** exponent / df)]
        return kept.min(), kept.max()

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
        ],
    )


def new_customer() -> Numbers:
    def predicted(response: str) -> float:
        fit = rk.lm(f"{response} ~ usage", rk.load("electric"))
        return float(fit.predict({"usage": [1500]}).loc[0, "fit"])

    root = predicted("sqrt(demand)")
    return Numbers(
        root**2,
        hint="Put 1500 into the line whose coefficients are rooted.coef. What scale is that on?",
        why="Predict on the transformed scale, then undo the transformation.",
        slips=[
            Slip(root, "That is the square root of the demand. Square it to get kilowatts."),
            Slip(np.sqrt(root), "You took a second root. Squaring is what undoes the first."),
            Slip(predicted("demand"), "That comes from the untransformed line. Use rooted."),
        ],
        tolerance=3e-3,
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
        ],
    )
