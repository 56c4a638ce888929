"""What the exercises of lesson 04 expect. The worked solutions are in the notebook."""

import numpy as np

import regkit as rk
from regkit.teaching.questions import Choice, Function, Numbers, Slip


def hyperbola() -> Numbers:
    intercept, slope, x = 0.04, 0.6, 10
    straight = np.array([intercept + slope / x, intercept])
    return Numbers(
        1 / straight,
        hint="The fitted line is 1/y = 0.04 + 0.6 (1/x). What happens to 1/x as x grows?",
        why="The intercept of the straight form is one over the ceiling.",
        slips=[
            Slip(straight, "Those are values of 1/y. Turn them over to get y."),
            Slip(
                [1 / (intercept + slope * x), 1 / intercept],
                "The ceiling is right. But the slope multiplies 1/x, and you gave it x. Put in "
                "1/10.",
            ),
            Slip(
                [1 / (intercept - slope / x), 1 / intercept],
                "The fitted slope is already -β₁, sign included. Add 0.6/x to the intercept.",
            ),
            Slip(
                [1 / straight[0], intercept],
                "The prediction is right. It is 1/y that levels off at the intercept, not y. "
                "Turn the intercept over.",
            ),
            Slip(
                [1 / straight[0], 1 / slope],
                "The ceiling is one over the intercept, and not one over the slope.",
            ),
            Slip(
                [1 / straight[0], slope / intercept],
                "That is the x at which y is half way up. The ceiling is one over the intercept.",
            ),
            Slip(
                [1 / straight[0], 0],
                "It is 1/x that goes to 0. That leaves 1/y equal to the intercept: turn it over.",
            ),
            Slip([straight[0], 1 / intercept], "The first number is 1/y. Turn it over."),
            Slip(
                [intercept + slope * x, intercept],
                "You used the line as if it were y on x. Put in 1/x, and turn the result over.",
            ),
            Slip(
                [intercept + slope * x, 1 / intercept],
                "The line takes 1/x and gives 1/y. Put in 1/10, and turn the result over.",
            ),
            Slip(
                1 / np.array([slope + intercept / x, slope]),
                "The intercept and the slope are swapped. 0.6 multiplies 1/x.",
            ),
        ],
        names=["at_ten", "ceiling"],
    )


def read_the_plot() -> Choice:
    return Choice(
        "x down",
        hint="The bulge allows two moves. Which of them leaves the vertical scatter alone?",
        why="When only the shape is wrong, transform the predictor.",
        slips=[
            Slip(
                "y down",
                "That would ease the bend, but it would also stretch the scatter of the low "
                "readings, and the spread is even now.",
            ),
            Slip(
                "x up",
                "That stretches the long flat end still further. The curve bulges towards small x.",
            ),
            Slip(
                "y up",
                "That makes the steep end steeper. The curve bulges towards the lower left.",
            ),
        ],
        wordings={
            "x down": "log x; sqrt x; 1/x; lower x; x downward; predictor down",
            "y down": "log y; sqrt y; 1/y; lower y; y downward; response down",
            "x up": "x^2; square x; raise x; x upward; predictor up",
            "y up": "y^2; square y; raise y; y upward; response up",
        },
    )


def write_delta() -> Function:
    def slope(mu: float, power: float) -> float:
        return power * mu ** (power - 1)

    return Function(
        lambda mu, sd, power: abs(slope(mu, power)) * sd,
        cases=[(36.0, 6.0, 0.5), (5.0, 0.4, 2.0), (8.0, 1.5, -1.0)],
        hint="Multiply sd by the size of the slope of y**power at mu. abs() drops a sign.",
        why="A spread is magnified by the steepness of the transformation at the mean.",
        slips=[
            Slip(
                lambda mu, sd, power: slope(mu, power) * sd,
                "For a negative power that gives a negative standard deviation. Use abs().",
            ),
            Slip(
                lambda mu, sd, power: (slope(mu, power) * sd) ** 2,
                "That is the variance. The question asks for its square root.",
            ),
            Slip(
                lambda mu, sd, power: slope(mu, power) ** 2 * sd,
                "The squared slope goes with the variance. A standard deviation takes it once.",
            ),
            Slip(
                lambda mu, sd, power: sd**power,
                "That transforms the standard deviation itself. Use the slope at the mean.",
            ),
            Slip(
                lambda mu, sd, power: mu ** (power - 1) * sd,
                "The derivative of y**power has a factor of power in front.",
            ),
            Slip(
                lambda mu, sd, power: abs(slope(mu, power)) * sd**2,
                "You multiplied by the variance. Multiply the slope by sd itself.",
            ),
            Slip(
                lambda mu, sd, power: slope(mu, power) * sd**2,
                "You multiplied by the variance. Multiply the size of the slope by sd itself.",
            ),
            Slip(
                lambda mu, sd, power: abs(power) * mu**power * sd,
                "The derivative lowers the exponent by one. Use mu ** (power - 1).",
            ),
            Slip(
                lambda mu, sd, power: power * mu**power * sd,
                "The slope has mu ** (power - 1) in it. Lower the exponent, and use abs().",
            ),
            Slip(
                lambda mu, sd, power: abs(power * mu**power - 1) * sd,
                "Put brackets round the exponent: mu ** (power - 1).",
            ),
            Slip(
                lambda mu, sd, power: abs(slope(mu, power)),
                "That is the slope alone. Multiply it by sd.",
            ),
            Slip(
                lambda mu, sd, power: abs(slope(mu, power)) * sd**0.5,
                "sd is a standard deviation already. Do not take its root.",
            ),
            Slip(
                lambda mu, sd, power: abs(slope(sd, power)) * mu,
                "mu and sd are swapped. Take the slope at mu.",
            ),
        ],
    )


def find_the_law() -> Numbers:
    means, sds = np.array([4, 16, 64]), np.array([0.25, 2, 16])
    a = np.polyfit(np.log(means), np.log(sds**2), 1)[0]
    return Numbers(
        1 - a / 2,
        hint="When the mean is multiplied by 4, the variance is multiplied by 4 to what power?",
        why="The variance goes as the cube of the mean, which calls for one over the square root.",
        slips=[
            Slip(1 - a / 4, "You used the law of the standard deviation. Square it first."),
            Slip(a, "That is the power in the variance law. Now find the rung that undoes it."),
            Slip(a / 2, "That is how the standard deviation grows. The rung is 1 minus that."),
            Slip(1 - a, "The rule is 1 - a/2: the slope cancels the root of the variance."),
            Slip(
                0,
                "The log suits a standard deviation in proportion to the mean. This one grows "
                "faster. Find how fast, from the logs of the means and the sds.",
            ),
            Slip(a / 2 - 1, "That is the slope minus 1. The power is 1 minus the slope."),
            Slip(
                -1,
                "The reciprocal suits an sd that grows as the square of the mean. Find the slope "
                "of log sd on log mean: it is less than 2.",
            ),
            Slip(
                1 - np.polyfit(means, sds, 1)[0],
                "That slope is on plain axes. Take logs of the means and the sds first.",
            ),
            Slip(
                2,
                "2 is how much faster the sd multiplies than the mean. Divide log 8 by log 4, "
                "and take that from 1.",
            ),
        ],
    )


def islands() -> Numbers:
    def slope(formula: str) -> float:
        return float(rk.lm(formula, rk.load("gala")).coef.iloc[1])

    power = slope("log(Species) ~ log(Area)")
    return Numbers(
        10**power,
        hint="Regress log(Species) on log(Area). If y = b x^power, what does 10x do to y?",
        why="Under a power law, multiplying x always multiplies y by the same factor.",
        slips=[
            Slip(power, "That is the power. Raise 10 to it."),
            Slip(10 * power, "The slope is an exponent: raise 10 to it, rather than multiplying."),
            Slip(
                np.exp(power),
                "That is the factor for an area 2.718 times as large, not 10. Raise 10 to the "
                "slope.",
            ),
            Slip(power * np.log(10), "That is the rise in log(Species). Undo the log."),
            Slip(
                np.exp(10 * slope("log(Species) ~ Area")),
                "That is an exponential curve, with 10 km² added. A power law logs both columns.",
            ),
            Slip(
                10 ** slope("Species ~ Area"),
                "That slope is from the plain columns. Take logs of both.",
            ),
            Slip(
                10 * slope("Species ~ Area"),
                "That is a straight line, with 10 km² added. Regress log(Species) on log(Area).",
            ),
            Slip(
                slope("Species ~ log(Area)") * np.log(10),
                "That is a number of species added. For a factor, log the response too.",
            ),
            Slip(
                10 ** slope("log(Area) ~ log(Species)"),
                "The formula is the wrong way round. Species is the response.",
            ),
            Slip(10**power - 1, "That is the rise as a share. The factor is 1 more."),
            Slip(
                100 * (10**power - 1),
                "That is the percentage rise. Give the factor that multiplies.",
            ),
            Slip(
                np.exp(10 * power),
                "Ten times the area adds log 10 to its log, and not 10. Raise 10 to the slope.",
            ),
            Slip(2**power, "That is for twice the area. Use 10."),
            Slip(power**10, "The base and the exponent are swapped. Use 10 ** slope."),
        ],
        also=[10 ** round(power, 2), 10 ** round(power, 3)],
    )
