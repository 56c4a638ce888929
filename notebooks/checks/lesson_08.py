"""What the exercises of lesson 08 expect. The worked solutions are in the notebook."""

import numpy as np

import regkit as rk
from regkit.teaching.questions import Choice, Function, Numbers, Slip


def _interval(
    fit: rk.Fit, new: dict[str, float], kind: str = "prediction", **options: float
) -> np.ndarray:
    return fit.predict(new, kind, **options)[["lower", "upper"]].to_numpy()[0]  # type: ignore[arg-type]


def small_plant() -> Numbers:
    plants, new = rk.load("supervisor"), {"X": 300.0}
    fit = rk.lm("Y ~ X", plants, weights="1/X^2")
    return Numbers(
        _interval(fit, new),
        hint='Call fit.predict with {"X": [300]} and interval="prediction", as we did for 1,000.',
        why="Small plants vary little, and the weighted interval knows it.",
        slips=[
            Slip(
                _interval(fit, new, "confidence"),
                "That is the interval for the mean. The question asks about one new plant, so add "
                'its own error: ask for "prediction", and let predict work out the weight.',
            ),
            Slip(
                _interval(rk.lm("Y ~ X", plants), new),
                "That comes from the ordinary fit, which gives a small plant the noise of an "
                "average one. Use the weighted fit.",
            ),
            Slip(
                _interval(fit, new, weights=1 / 1000**2),
                "That keeps the weight of the 1,000-worker plant. This one has weight 1/300².",
            ),
            Slip(
                _interval(fit, new, weights=1 / 300),
                "That gives the new plant weight 1/300. The rule is 1/X², so square it.",
            ),
            Slip(_interval(fit, new, level=0.9), "That is the 90% interval. Leave level at 0.95."),
            Slip(
                _interval(fit, {"X": 1000.0}),
                "That is the plant of 1,000 workers. Change X to 300.",
            ),
            Slip(
                _interval(rk.lm("Y ~ X", plants), new, "confidence"),
                "That is the ordinary fit's interval for the mean. Ask the weighted fit for a "
                "prediction interval.",
            ),
            Slip(
                _interval(rk.lm("Y ~ X", plants, weights="1/X"), new),
                "That uses weights 1/X. The weighted fit has 1/X².",
            ),
            Slip(
                _interval(rk.lm("Y ~ X + I(X^2)", plants, weights="1/X^2"), new),
                "That comes from the quadratic. Use the weighted straight line, fit.",
            ),
        ],
        names=["lower", "upper"],
        also=[[_interval(fit, new).mean(), *_interval(fit, new)]],
    )


def read_the_plot() -> Choice:
    return Choice(
        "too strong",
        hint="With no weights, the fan opened to the right. Which way does it open here?",
        why="A fan that has turned round means that the weights overshot.",
        slips=[
            Slip(
                "too weak",
                "Weak weights leave the large plants with the large residuals. Here the large "
                "plants have the smallest.",
            ),
            Slip(
                "about right",
                "Good weights give a band of even height. Compare the height of the cloud at 300 "
                "workers with its height at 1,500.",
            ),
        ],
        wordings={
            "too strong": "overweighted; overcorrected; overshoot; overshot; too heavy; too "
            "much; too aggressive; weights strong",
            "too weak": "underweighted; undercorrected; not strong enough; too light; weights weak",
        },
    )


def write_wls() -> Function:
    def scaled(X: np.ndarray, y: np.ndarray, by: np.ndarray) -> np.ndarray:
        return np.linalg.lstsq(X * by[:, None], y * by, rcond=None)[0]

    rng = np.random.default_rng(8)
    return Function(
        lambda X, y, w: scaled(X, y, np.sqrt(w)),
        cases=[
            (rng.normal(size=(n, p)), rng.normal(size=n), rng.uniform(0.2, 5, n))
            for n, p in [(12, 2), (20, 3)]
        ],
        hint="With root = np.sqrt(w), the whitened rows are X * root[:, None] and y * root. "
        "lstsq returns four things, and the coefficients are the first: take [0].",
        why="Whiten, then least squares: that is all there is to it.",
        slips=[
            Slip(
                lambda X, y, w: scaled(X, y, w),
                "You multiplied the rows by w. Least squares then squares them, which weights by "
                "w². Multiply by the square root.",
            ),
            Slip(
                lambda X, y, w: scaled(X, y, w**-0.5),
                "You divided by the root of w, which favours the noisy rows. Multiply by it.",
            ),
            Slip(
                lambda X, y, w: scaled(X, y, w**0),
                "Those are the ordinary coefficients: the weights were never used. Whiten X and "
                "y first.",
            ),
            Slip(
                lambda X, y, w: np.linalg.lstsq(X * np.sqrt(w)[:, None], y, rcond=None)[0],
                "You whitened X but not y. Both sides of the equation need it.",
            ),
            Slip(
                lambda X, y, w: scaled(X, y, 1 / w),
                "You divided the rows by w. Multiply them by its square root.",
            ),
            Slip(
                lambda X, y, w: scaled(X, y, w**2),
                "You squared w. Multiply the rows by its square root.",
            ),
            Slip(
                lambda X, y, w: np.linalg.lstsq(X, y * np.sqrt(w), rcond=None)[0],
                "You whitened y but not X. Both sides of the equation need it.",
            ),
            Slip(
                lambda X, y, w: np.linalg.lstsq(X * w[:, None], y, rcond=None)[0],
                "You multiplied X alone, and by w. Multiply both X and y by the square root of w.",
            ),
            Slip(
                lambda X, y, w: np.linalg.lstsq(X, y * w, rcond=None)[0],
                "The weights reach only y. Multiply both X and y by the square root of w.",
            ),
            Slip(
                lambda X, y, w: X @ scaled(X, y, np.sqrt(w)),
                "Those are the fitted values. Return the coefficients.",
            ),
        ],
    )


def averages() -> Numbers:
    ratio = np.array([8, 18]) / 2
    return Numbers(
        ratio,
        hint="What is the variance of the mean of m measurements? A weight is one over that.",
        why="An average counts as much as the measurements that went into it.",
        slips=[
            Slip(np.sqrt(ratio), "That is one over the standard deviation. Use the variance."),
            Slip(1 / ratio, "Those are the relative variances. Weights are their reciprocals."),
            Slip(2 * ratio, "The right idea, but then the first has weight 2. Rescale it to 1."),
            Slip(
                ratio**2,
                "You squared the counts. The variance of a mean is σ²/m, so its weight grows as m.",
            ),
            Slip(
                ratio**-0.5,
                "Those are the relative standard deviations. A weight is one over the variance.",
            ),
            Slip(
                1 / (2 * ratio),
                "Those are the variances, in units of σ². Turn them over, and rescale the first "
                "to 1.",
            ),
            Slip(
                np.sqrt(2 * ratio),
                "Those are roots of the counts. Use the counts, rescaled so that the first is 1.",
            ),
            Slip(
                [1, 1],
                "Single measurements have equal variance, but their means do not. Weight each by "
                "its count.",
            ),
            Slip(
                [ratio[0], 18 / 8],
                "You compared the third with the second. Compare both with the first.",
            ),
        ],
        names=["second", "third"],
        also=[[1, *ratio]],
    )


def stopping() -> Numbers:
    def upper(weights: str | None, kind: str = "prediction") -> float:
        fit = rk.lm("dist ~ speed", rk.load("cars"), weights=weights)
        return float(_interval(fit, {"speed": 20}, kind)[1])

    weighted = rk.lm("dist ~ speed", rk.load("cars"), weights="1/speed")
    new = {"speed": 20.0}
    return Numbers(
        upper("1/speed"),
        hint="The weight is one over the variance. Give it to rk.lm as an expression in quotes.",
        why="It is longer than the unweighted answer, because 20 mph is a noisy speed.",
        slips=[
            Slip(
                upper("1/speed^2"),
                "Weights 1/speed² say that the standard deviation is proportional to speed. Here "
                "it is the variance that is. Use 1/speed.",
            ),
            Slip(upper("speed"), "Those weights are the variances themselves. Turn them over."),
            Slip(upper(None), "That is the unweighted interval. Pass weights= to rk.lm."),
            Slip(
                upper("1/speed", "confidence"),
                "That bounds the mean distance at 20 mph. One car needs a prediction interval.",
            ),
            Slip(
                upper("1/sqrt(speed)"),
                "Those weights are one over the standard deviation. Use one over the variance.",
            ),
            Slip(upper("speed^2"), "Those weights favour the noisy cars. Use 1/speed."),
            Slip(
                upper(None, "confidence"),
                "That bounds the mean of the unweighted fit. Pass weights=, and ask for a "
                "prediction interval.",
            ),
            Slip(_interval(weighted, new)[0], "That is the lower end. Give the upper."),
            Slip(
                _interval(weighted, new).mean(),
                "That is the prediction itself. Give the upper end of its interval.",
            ),
            Slip(
                _interval(weighted, new, weights=1)[1],
                "That gives the new car weight 1. Its weight is 1/20.",
            ),
            Slip(
                _interval(weighted, new, level=0.9)[1],
                "That ends the 90% interval. Leave level at 0.95.",
            ),
        ],
        held_in="upper",
    )
