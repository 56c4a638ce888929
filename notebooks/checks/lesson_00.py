"""What the exercises of lesson 00 expect. The worked solutions are in the notebook."""

import regkit as rk
from regkit.teaching.questions import Choice, Numbers, Slip


def centimetres() -> Numbers:
    inches = rk.load("trees")["Girth"].max()
    return Numbers(
        inches * 2.54,
        hint="Each inch is 2.54 centimetres, and Python multiplies with a star, as in 3 * 4.",
        why="That is all there is to it: answer, run, read.",
        slips=[
            Slip(
                inches / 2.54,
                "You divided by 2.54. A centimetre is shorter than an inch, so it takes more of "
                "them to cross the trunk.",
            ),
            Slip(inches, "That is still in inches. Each of them is 2.54 centimetres. Multiply."),
            Slip(inches + 2.54, "You added 2.54 once, but every inch is that long. Multiply."),
            Slip(inches * 2.5, "You multiplied by 2.5. An inch is a little more: use 2.54."),
            Slip(inches**2.54, "Two stars raise to a power. Multiply with one star."),
            Slip(2.54 / inches, "You divided 2.54 by the inches. Multiply the two."),
            Slip(
                inches * 2.54 * 3.14159,
                "That is the distance round the trunk. Give the width across.",
            ),
        ],
    )


def timber() -> Numbers:
    def volume(formula: str, inches: float) -> float:
        return float(rk.lm(formula, rk.load("trees")).predict({"Girth": [inches]})["fit"].iloc[0])

    return Numbers(
        volume("Volume ~ I(Girth^2)", 14),
        hint='Copy curve.predict({"Girth": [6, 18]}) from above, and put 14 alone in the square '
        "brackets.",
        why="You have made a prediction from a model of your own.",
        slips=[
            Slip(
                volume("Volume ~ Girth", 14),
                "That comes from the straight line, which runs too high for middling trees. Ask "
                "the model named curve.",
            ),
            Slip(
                volume("Volume ~ I(Girth^2)", 14**2),
                "You squared the diameter, and then the model squared it again. Give it plain 14.",
            ),
            Slip(
                volume("Volume ~ I(Girth^2)", 18),
                "That is the 18-inch tree from the lesson. Change the diameter to 14.",
            ),
            Slip(
                volume("Volume ~ Girth + I(Girth^2)", 14),
                "That model has Girth as well as its square. Ask the model named curve.",
            ),
            Slip(
                volume("Volume ~ I(Girth^2)", 6),
                "That is the 6-inch tree from the lesson. Change the diameter to 14.",
            ),
            Slip(
                volume("Volume ~ I(Girth^2)", 14 * 2.54),
                "You gave the diameter in centimetres. The model wants inches: 14.",
            ),
            Slip(
                volume("Volume ~ I(Girth^2)", 7),
                "You gave the radius. The model wants the diameter, 14.",
            ),
            Slip(
                rk.lm("Volume ~ I(Girth^2)", rk.load("trees")).coef @ [1, 14],
                "You multiplied the coefficient by 14. It belongs to the square of 14.",
            ),
            Slip(
                rk.lm("Volume ~ I(Girth^2)", rk.load("trees")).coef.iloc[1] * 14**2,
                "You left out the intercept. Add it, or use curve.predict.",
            ),
        ],
        held_in="fit",
    )


def read_the_plot() -> Choice:
    return Choice(
        "spread",
        hint="Cover the right half of the plot with your hand, and then the left. What differs?",
        why="The residuals grow from left to right, so one margin of error cannot suit them all.",
        slips=[
            Slip(
                "bend",
                "A bend, like that of the trees, carries the whole cloud above zero and then "
                "below. Here large factories lie far out on both sides of zero.",
            ),
            Slip(
                "stray",
                "A stray is one point far from all the rest. Cover any one point here, and the "
                "pattern is still there.",
            ),
        ],
        wordings={
            "spread": "fan; funnel; cone; megaphone; heteroscedasticity; heteroskedasticity; "
            "variance; variability; uneven; uneven scatter; scatter grows; non "
            "constant variance; variance not constant; non constant spread; spread not "
            "constant; spread not even",
            "bend": "curve; curvature; bent; nonlinear; nonlinearity; non linear; non linearity",
            "stray": "outlier",
        },
    )
