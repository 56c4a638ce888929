"""What the exercises of lesson 18 expect. The worked solutions are in the notebook."""

import numpy as np

import regkit as rk
from regkit.teaching.questions import Choice, Function, Numbers, Slip


def _slope(formula: str, term: str, leave_out: tuple[str, ...] = ()) -> np.ndarray:
    fit = rk.lm(formula, rk.load("gala").set_index("island").drop(list(leave_out)))
    return fit.table().loc[term, ["estimate", "lower", "upper"]].to_numpy(dtype=float)


def half_the_land() -> Numbers:
    slope = _slope("log(Species) ~ log(Area) + Nearest", "log(Area)")[0]
    return Numbers(
        100 * (1 - 0.5**slope),
        hint="Multiplying the area by c multiplies the median count by c ** slope. Here c is 0.5.",
        why="Half the land goes with only about a quarter fewer species.",
        slips=[
            Slip(
                100 * 0.5**slope,
                "That is the percentage that remains. How many are lacking? Take it from 100.",
            ),
            Slip(
                50 * slope,
                "Slope times percentage change works only for small changes. For a halving, "
                "raise 0.5 to the power of the slope.",
            ),
            Slip(
                100 * (2**slope - 1),
                "That is the gain from doubling the area. A halving is measured from the larger "
                "island, so use 0.5 ** slope.",
            ),
            Slip(0.5**slope, "That is the factor. Take it from 1, and multiply by 100."),
            Slip(
                100 * (0.5**slope - 1),
                "That is the change. The question asks how much lower, so drop the minus sign.",
            ),
            Slip(
                100 * slope,
                "That is 100 times the slope. For a halving, raise 0.5 to the power of the slope.",
            ),
            Slip(
                100 * slope * np.log(2),
                "That is 100 times the fall in the log. Take the exponential first.",
            ),
            Slip(
                100 * (1 - np.exp(-slope / 2)),
                "Halving subtracts log 2 from the log of the area, and not 0.5.",
            ),
            Slip(
                100 * (1 - np.exp(-slope)),
                "That divides the area by 2.718. For a halving, use 0.5 ** slope.",
            ),
            Slip(50, "Species are not in proportion to area. Raise 0.5 to the power of the slope."),
            Slip(
                100 * (1 - 0.5 ** _slope("log(Species) ~ log(Area)", "log(Area)")[0]),
                "That model leaves out Nearest. Use final.",
            ),
        ],
        percent=True,
    )


def rainfall() -> Numbers:
    def mean(**options: object) -> float:
        text = b"station;rain\nA;1.250\nB;980\nC;-99\nD;1.410\nE;760\n"
        return float(rk.read_table(text, quiet=True, **options)["rain"].mean())  # type: ignore[arg-type]

    return Numbers(
        mean(decimal=",", missing=["-99"]),
        hint="Two options are needed. The error names one, and the notes then name the other.",
        why="One doubt stopped the reading, and the other was only a note. Both mattered.",
        slips=[
            Slip(
                mean(decimal=","),
                "That counts -99 as rain. Read the last note that read_table printed.",
            ),
            Slip(
                mean(decimal=".", missing=["-99"]),
                "That gives station A 1.25 mm in a year. The points mark thousands, so the "
                "decimal mark is the comma.",
            ),
            Slip(
                mean(decimal="."),
                "That takes 1.250 as one and a quarter, and -99 as rain. Neither is believable. "
                "Pass decimal= and missing=.",
            ),
            Slip(
                mean(decimal=",", missing=["-99"]) * 4 / 5,
                "You counted the broken gauge as 0. Leave it out, and divide by 4.",
            ),
            Slip(
                mean(decimal=",", missing=["-99"]) * 4,
                "That is the total. Divide by the four stations with a reading.",
            ),
            Slip(
                mean(decimal=".", missing=["-99"]) * 4 / 5,
                "That takes 1.250 as one and a quarter, and the broken gauge as 0. Pass decimal= "
                "and missing=.",
            ),
            Slip((980 + 1250) / 2, "That is the median. Take the mean."),
            Slip(
                (980 + 760) / 2,
                'That leaves out A and D. Their points mark thousands: pass decimal=",".',
            ),
        ],
    )


def mend_first() -> Choice:
    return Choice(
        "the mean",
        hint="Cover the right panel. Could the left one alone account for the long runs?",
        why="The rows are sorted by x, so an omitted curve shows up as runs in the sequence.",
        slips=[
            Slip(
                "the correlation",
                "The runs are real, but the rows are in order of x. Look at the left panel: what "
                "would that shape do to neighbouring rows?",
            ),
            Slip(
                "the spread",
                "Follow the smoother in the left panel. The scatter around it is much the same "
                "all the way along.",
            ),
            Slip(
                "the outliers",
                "The largest residuals are not alone: they continue a pattern that the other "
                "rows share.",
            ),
        ],
        wordings={
            "the mean": "curve; curvature; bend; nonlinear; nonlinearity; non linear; non "
            "linearity; linearity; functional form",
            "the correlation": "autocorrelation; correlated errors; dependence; independence",
            "the spread": "variance; heteroscedasticity; heteroskedasticity; non constant variance",
            "the outliers": "strays; influential points",
        },
    )


def write_aic() -> Function:
    rng = np.random.default_rng(18)
    return Function(
        lambda aic, y: aic + 2 * np.log(y).sum(),
        cases=[(rng.uniform(20, 90), rng.uniform(2, 300, n)) for n in (8, 25)],
        hint="The log-likelihood of y is that of log y, minus the sum of log y. AIC is -2 times "
        "the log-likelihood, plus a penalty that does not change.",
        why="Now both AICs describe the same numbers, and their difference means something.",
        slips=[
            Slip(
                lambda aic, y: aic - 2 * np.log(y).sum(),
                "The sign is the other way: the log-likelihood falls, so the AIC rises.",
            ),
            Slip(
                lambda aic, y: aic + np.log(y).sum(),
                "AIC holds -2 times the log-likelihood, so the correction is doubled too.",
            ),
            Slip(
                lambda aic, y: aic + 2 * np.log(y).mean(),
                "Every row adds its own log y. Take the sum, not the mean.",
            ),
            Slip(
                lambda aic, y: aic + 2 * np.log(y.sum()),
                "That is the log of the sum. Take each log first, then add them up.",
            ),
            Slip(
                lambda aic, y: aic - np.log(y).sum(),
                "That is the correction to the log-likelihood. For AIC, multiply it by -2.",
            ),
            Slip(lambda aic, y: aic + 2 * np.log10(y).sum(), "That log is to base 10. Use np.log."),
            Slip(lambda aic, y: aic + 2 * y.sum(), "You added up y itself. Add up its logs."),
            Slip(
                lambda aic, y: aic + 2 * np.log(y),
                "That gives a number for each row. Add the logs up with np.sum.",
            ),
            Slip(
                lambda aic, y: 2 * np.log(y).sum(),
                "That is the correction alone. Add it to the AIC.",
            ),
            Slip(
                lambda aic, y: aic,
                "That is the AIC as it was given. Add the correction for the Jacobian.",
            ),
            Slip(
                lambda aic, y: np.exp(aic),
                "An AIC is not carried back with exp. Add the correction for the Jacobian.",
            ),
        ],
    )


def without_the_three() -> Numbers:
    formula, three = "log(Species) ~ log(Area) + Nearest", ("Isabela", "Fernandina", "SantaMaria")
    return Numbers(
        _slope(formula, "log(Area)", three)[0],
        hint="rk.without(final, [...]) takes the islands' names. Then look in its .coef.",
        why="The conclusion does not rest on the three islands, so there is no case against them.",
        slips=[
            Slip(
                _slope(formula, "log(Area)")[0],
                "That is the slope with all 30 islands. Refit without the three.",
            ),
            Slip(
                _slope("Species ~ Area + Nearest", "Area", three)[0],
                "That comes from the first, straight-line model. Start from final.",
            ),
            Slip(
                _slope(formula, "log(Area)", three[:1])[0],
                "You left out only Isabela. Leave out all three.",
            ),
            Slip(
                _slope(formula, "log(Area)", three[:2])[0],
                "SantaMaria is still in. Leave out all three.",
            ),
            Slip(
                _slope(formula, "log(Area)", three[1:])[0],
                "Isabela is still in. Leave out all three.",
            ),
            Slip(
                _slope(formula, "log(Area)", three[::2])[0],
                "Fernandina is still in. Leave out all three.",
            ),
            Slip(
                _slope(formula, "Nearest", three)[0],
                "That is the slope of Nearest. Read that of log(Area).",
            ),
            Slip(
                _slope("Species ~ log(Area) + Nearest", "log(Area)", three)[0],
                "That model does not log Species. Start from final.",
            ),
            Slip(
                _slope("log(Species) ~ log(Area)", "log(Area)", three)[0],
                "That model leaves out Nearest. Start from final.",
            ),
        ],
        held_in="coef.estimate.log(Area)",
    )


def timber() -> Numbers:
    def volume(formula: str, original_scale: bool = True) -> float:
        fit, tree = rk.lm(formula, rk.load("trees")), {"Girth": 20.0, "Height": 80.0}
        return float(fit.predict(tree, original_scale=original_scale)["fit"].iloc[0])

    root = volume("Volume^(1/3) ~ Girth + Height", False)
    return Numbers(
        volume("Volume^(1/3) ~ Girth + Height"),
        hint="Run the line of code that the finding offers, and predict with original_scale=True.",
        why="One finding, one remedy, and a second diagnosis to see that it worked.",
        slips=[
            Slip(
                volume("Volume ~ Girth + Height", False),
                "That is from the first model, whose mean bends. Apply the remedy first.",
            ),
            Slip(
                volume("Volume^(1/3) ~ Girth + Height", False),
                "That is the cube root of the volume. Ask for original_scale=True.",
            ),
            Slip(
                volume("log(Volume) ~ log(Girth) + log(Height)"),
                "The log-log model is a good one, but the question asks for the report's remedy.",
            ),
            Slip(
                volume("log(Volume) ~ Girth + Height"),
                "That takes the log of Volume. Use the power that the report offers.",
            ),
            Slip(
                volume("sqrt(Volume) ~ Girth + Height"),
                "That takes the square root of Volume. Use the power that the report offers.",
            ),
            Slip(
                volume("Volume ~ Girth + I(Girth^2) + Height", False),
                "That adds the square of Girth. The report's remedy transforms the response.",
            ),
            Slip(
                volume("log(Volume) ~ Girth + Height", False),
                "That is a log of the volume. Use the power that the report offers, and "
                "original_scale=True.",
            ),
            Slip(np.exp(root), "exp undoes a log. To undo a cube root, cube it."),
            Slip(root**2, "You squared it. To undo a cube root, cube it."),
            Slip(
                root**9,
                "That was cubed twice. original_scale=True has cubed it already. Cube only once.",
            ),
        ],
        held_in="fit",
        also=[round(root, 2) ** 3],
    )
