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
            Slip(inches, "That is still in inches. Each of them is 2.54 centimetres."),
            Slip(inches + 2.54, "You added 2.54 once, but every inch is that long. Multiply."),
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
        ],
    )


def read_the_plot() -> Choice:
    return Choice(
        "spread",
        hint="Cover the right half of the plot with your hand, and then the left. What differs?",
        why="The misses grow from left to right, so one margin of error cannot suit them all.",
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
    )
