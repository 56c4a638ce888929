"""What the exercises of lesson 19 expect. The worked solutions are in the notebook."""

import numpy as np

import regkit as rk
from regkit.teaching.questions import Choice, Function, Numbers, Slip


def _weights(fit: rk.Fit) -> np.ndarray:
    return np.asarray(fit.robustness_weights)  # type: ignore[attr-defined]


def one_round() -> Numbers:
    e = np.array([-4, -2.5, -1, 0.5, 2, 3, 15])
    s = np.median(abs(e)) / 0.6745

    def with_scale(scale: float) -> list[float]:
        return [scale, 1.345 * scale / 15]

    return Numbers(
        with_scale(s),
        hint="Drop the signs, take the middle value and divide it by 0.6745. Then u is 15 over "
        "that scale, and the weight is 1.345 over u.",
        why="The 15 could have been 1,500, and the scale would be the same.",
        slips=[
            Slip(with_scale(2.5), "2.5 is the median size. Divide it by 0.6745 to get the scale."),
            Slip(with_scale(2.5 * 0.6745), "You multiplied by 0.6745. Divide by it."),
            Slip(
                with_scale(0.5 / 0.6745),
                "You took the median with the signs left on. Take absolute values first.",
            ),
            Slip(
                with_scale(abs(e).mean() / 0.6745),
                "That uses the mean size, which the 15 inflates. Use the median.",
            ),
            Slip(
                with_scale(e.std(ddof=1)),
                "That is the standard deviation, which the 15 inflates. Use the MAD.",
            ),
            Slip([s, 1.345 / 15], "The scale is right. Divide the 15 by it before you weigh it."),
            Slip([s, 15 / s], "The scale is right, but that is u. The weight is 1.345 over u."),
            Slip([s, 1.345], "The scale is right, but 1.345 is the pull ψ. Divide it by u."),
            Slip([s, s / 15], "The scale is right, but that is 1/u. Multiply it by 1.345."),
            Slip(
                [s, (1 - (15 / s / 4.685) ** 2) ** 2],
                "The scale is right, but that is the bisquare's weight. Use Huber's.",
            ),
        ],
        tolerance=0.005,
        names=["scale", "weight"],
    )


def name_the_line() -> Choice:
    return Choice(
        "Huber",
        hint="Rank the methods by how hard a distant point may pull. Then rank the lines.",
        why="Huber caps a row's pull, but does not remove it.",
        slips=[
            Slip(
                "least squares",
                "Least squares puts no limit on the pull of the low points, so its line is the "
                "one that they have moved furthest. Is that B?",
            ),
            Slip(
                "MM",
                "MM gives such distant points no weight, so its line runs through the middle of "
                "the others. B has been pulled a little way down.",
            ),
        ],
        wordings={
            "Huber": "M; Huber's; Huber's M; Huber M; M-estimate; M-estimator",
            "least squares": "OLS; LS; lm; ordinary; ordinary least squares",
            "MM": "MM-estimate; MM-estimator; bisquare",
        },
    )


def write_loss() -> Function:
    def loss(u: np.ndarray, k: float) -> np.ndarray:
        return np.where(abs(u) <= k, u**2 / 2, k * abs(u) - k**2 / 2)

    return Function(
        loss,
        cases=[
            (np.array([-5.0, -1.2, 0.3, 1.0, 2.5, 8.0]), 1.345),
            (np.array([-3.5, -1.8, -0.4, 1.6, 6.0]), 2.0),
        ],
        hint="The condition is abs(u) <= k. Give np.where that, then the square piece, and then "
        "the straight piece, from the formula under M-estimation.",
        why="A square for the ordinary rows, and a straight line for the wild ones.",
        slips=[
            Slip(
                lambda u, k: np.where(abs(u) <= k, u**2 / 2, k * abs(u)),
                "Your loss jumps at k. Take k²/2 off the straight piece, so that the two meet.",
            ),
            Slip(
                lambda u, k: np.where(u <= k, u**2 / 2, k * abs(u) - k**2 / 2),
                "Large negative residuals still get the square. Compare abs(u) with k.",
            ),
            Slip(
                lambda u, k: np.where(abs(u) <= k, u**2 / 2, k * u - k**2 / 2),
                "Large negative residuals get a negative loss. The straight piece needs abs(u).",
            ),
            Slip(
                lambda u, k: np.where(abs(u) <= k, u**2, k * abs(u) - k**2 / 2),
                "The middle piece is half of the square.",
            ),
            Slip(
                lambda u, k: np.where(abs(u) > k, u**2 / 2, k * abs(u) - k**2 / 2),
                "The pieces are the wrong way round. The square is for the small residuals.",
            ),
            Slip(lambda u, k: loss(u, 1.345), "You wrote 1.345 into it. Use the k that is given."),
            Slip(lambda u, k: loss(u, k).sum(), "That is the total. Return the loss of each row."),
            Slip(lambda u, k: np.clip(u, -k, k), "That is the pull ψ, the derivative of the loss."),
            Slip(
                lambda u, k: k / np.maximum(abs(u), k),
                "Those are the weights. The loss is what the fit minimises.",
            ),
            Slip(
                lambda u, k: u**2 / 2,
                "That is the loss of least squares. Beyond k it should be a straight line.",
            ),
        ],
    )


def minister() -> Numbers:
    duncan = rk.load("duncan").set_index("occupation")
    formula = "prestige ~ income + education"
    mm = rk.rlm(formula, duncan, method="MM")
    huber = rk.rlm(formula, duncan)
    row = duncan.index.get_loc("minister")
    slope = mm.coef["income"]
    weight = _weights(mm)[row]
    return Numbers(
        [slope, weight],
        hint='Give rk.rlm method="MM". Look up "income" in its coef, and "minister" in its '
        "robustness_weights.",
        why="The bisquare all but lets go of the minister, where Huber only capped the pull.",
        slips=[
            Slip(
                [huber.coef["income"], _weights(huber)[row]],
                'That is Huber\'s fit, which is the default. Add method="MM".',
            ),
            Slip(
                [slope, _weights(huber)[row]],
                "The slope is right, but that weight is Huber's. Take both from the MM fit.",
            ),
            Slip([mm.coef["education"], weight], "That is the slope of education. Give income's."),
            Slip(
                [slope, mm.residuals["minister"]],
                "The slope is right, but that is the minister's residual. Use robustness_weights.",
            ),
            Slip([slope, 0], "The slope is right. The weight is small, but it is not zero."),
            Slip(
                [rk.lm(formula, duncan).coef["income"], 1],
                "That is least squares, in which every row has weight 1. Use rk.rlm.",
            ),
        ],
        names=["income_slope", "minister_weight"],
    )


def rejected_islands() -> Numbers:
    gala = rk.load("gala")

    def count(formula: str, method: str = "MM") -> int:
        return int(np.sum(_weights(rk.rlm(formula, gala, method)) < 0.25))

    raw = "Species ~ Area"
    logs = "log(Species) ~ log(Area)"
    return Numbers(
        [count(raw), count(logs)],
        hint="For each MM fit, (fit.robustness_weights < 0.25).sum() counts the islands.",
        why="When a robust fit rejects a fifth of the rows, suspect the model.",
        slips=[
            Slip(
                [count(raw, "M"), count(logs, "M")],
                'Those counts are from Huber\'s fit, which is the default. Add method="MM".',
            ),
            Slip(
                [len(gala) - count(raw), len(gala) - count(logs)],
                "Those are the islands that keep their weight. Count the ones under 0.25.",
            ),
            Slip(
                [count(raw) - 1, count(logs)],
                "One is missing from the first count. The printed fit names only five, and then "
                "says how many more there are.",
            ),
            Slip(
                [count(raw), count("log(Species) ~ Area")],
                "The first count is right. For the second, take the log of Area too.",
            ),
        ],
        names=["raw_count", "log_count"],
    )
