"""What the practice game says: a reason for every right answer and for every confusion."""

from regkit.explore.apps.practice.dealer import (
    AUDIBLE,
    CURES,
    RIGHT_REMEDY,
    Round,
    Treated,
    has_groups,
    impossible_values,
    signs,
)
from regkit.models.fit import Fit

FAULT_NAMES = {
    "none": "Nothing wrong",
    "nonlinearity": "A bend",
    "variance": "Unequal spread",
    "normality": "Skewed errors",
    "autocorrelation": "Correlated errors",
    "outlier": "An outlier",
    "response": "Counts or yes/no",
    "groups": "Shifted groups",
}
REMEDY_NAMES = {
    "weights": "Use weights",
    "drop": "Set a row aside",
    "ar1": "Fit AR(1) errors",
    "square": "Add a square",
    "leave": "Leave it alone",
    "log": "Take log y",
    "robust": "Fit robustly",
    "grouped": "Fit group effects",
    "glm": "Fit a GLM",
}
LESSONS = {
    "none": "02-reading-residual-plots",
    "nonlinearity": "03-curvature-fuel",
    "variance": "08-weighted-least-squares-supervisor",
    "normality": "09-normality-wages",
    "autocorrelation": "14-correlated-errors-divorce",
    "outlier": "15-outliers-and-influence",
    "response": "21-counts-and-yes-no",
    "groups": "22-groups-and-longer-memory",
}
MEASURES = {
    "nonlinearity": "the correlation of the residuals with a parabola",
    "variance": "the correlation of the residuals' size with the fitted values",
    "normality": "the skewness without the largest residual",
    "autocorrelation": "the correlation of each residual with the one before",
    "outlier": "the gap in size between the two largest residuals",
    "groups": "the share of the residuals' variance that lies between groups",
}

# NAMING[the true fault][the fault that was named]
NAMING = {
    "none": {
        "none": "No pattern in the four plots is stronger than chance makes. Saying so is a skill.",
        "nonlinearity": "A smoother always wanders, most at its ends, where a few points steer it. "
        "In a real bend the whole cloud leaves the zero line with it.",
        "variance": "A cloud looks taller wherever it has more points. Judge by the smoother in "
        "the spread plot, which here makes no steady climb.",
        "normality": "The ends of a Q-Q plot always straggle, and a few points may leave the "
        "envelope by chance. Skew would bow the whole line of points.",
        "autocorrelation": "Independent errors make short runs, as a tossed coin does. Correlated "
        "ones stay on one side of zero for long stretches, again and again.",
        "outlier": "Some row has to be the largest, and it is named in every case. This one is "
        "within 3 of zero, which is ordinary among so many rows.",
        "response": "The values of y fill a whole range, and the residuals form no stripes. A "
        "count or a yes or no would stand in a few separate bars.",
        "groups": "The means of small groups always differ a little. Here each group straddles "
        "zero, and they differ no more than rows drawn at random would.",
    },
    "nonlinearity": {
        "nonlinearity": "Against the fitted values, both ends of the cloud lie on one side of zero "
        "and its middle lies on the other.",
        "none": "Follow the cloud against the fitted values: both ends lie on one side of zero and "
        "the middle on the other. Chance does not move so many points together.",
        "variance": "A bend can lift the ends of the spread plot, because the line misses most "
        "there. But in the first plot the band curves without widening. Read that plot first.",
        "normality": "A Q-Q plot pools all the rows, so a missed curve can distort it. Skew would "
        "not move the middle of the cloud off zero as the fitted values change, and here it moves.",
        "autocorrelation": "The residuals do go in runs, but along the fitted values, which is a "
        "wrong mean. Correlated errors make runs in the order of the rows, in the last plot.",
        "outlier": "The furthest point has company: the cloud itself curves away from zero. An "
        "outlier stands apart from a level band.",
        "response": "A line through counts does miss a curve, but it also leaves stripes. Here y "
        "takes any value, and the bend is all that is wrong.",
        "groups": "The pattern follows the fitted values. Each group has rows all along the "
        "curve, so the groups come out level.",
    },
    "variance": {
        "variance": "The cloud opens to the right like a fan, and the smoother in the spread plot "
        "climbs.",
        "none": "The residuals do average zero all the way along, but compare their size at the "
        "two ends. The smoother in the spread plot climbs.",
        "nonlinearity": "The smoother that climbs is in the spread plot, which shows size and "
        "ignores sign. In the first plot the cloud widens on both sides of zero.",
        "normality": "Mixing quiet rows with noisy ones can stretch both ends of a Q-Q plot. Skew "
        "stretches only one, and would not gather the large residuals at large fitted values.",
        "autocorrelation": "Noisy rows put spikes in the sequence, but a spike says nothing of the "
        "next sign. It is the fitted value that predicts a residual's size here.",
        "outlier": "The largest residual has others nearly as large, and they gather at the wide "
        "end of a fan. For that end it is an ordinary row.",
        "response": "Counts do fan out as their mean grows, so it is a fair guess. But y is not "
        "in whole numbers, and the fan has no stripes.",
        "groups": "A group that drew some noisy rows looks taller, but it is still centred on "
        "zero. The spread follows the fitted values.",
    },
    "normality": {
        "normality": "The Q-Q plot bows upwards: many small negative residuals balance a few large "
        "positive ones.",
        "none": "Compare the two sides of zero: the residuals reach much further up than down, and "
        "the Q-Q plot bows. A level smoother does not rule that out.",
        "nonlinearity": "The curve is in the Q-Q plot, which is about the shape of the errors. A "
        "bent mean would curve the cloud against the fitted values.",
        "variance": "The large residuals are on one side of zero, and not at one end of the fitted "
        "values. A fan opens on both sides and makes the spread plot climb steadily.",
        "autocorrelation": "More than half of skewed residuals lie below zero, which can look like "
        "runs. But the peaks drop straight back, where correlated errors would linger.",
        "outlier": "The largest residual is the tip of a tail: the Q-Q plot curves up to it via "
        "several others. An outlier jumps away from points that lie straight.",
        "response": "Small counts are skewed too, because they pile up at zero. This y is far "
        "from zero, and takes any value.",
        "groups": "A high residual or two lifts the top of a group, and not the whole of it. The "
        "long tail is spread over the groups.",
    },
    "autocorrelation": {
        "autocorrelation": "In sequence, the residuals drift in waves and cross zero too seldom.",
        "none": "Three of the plots ignore the order of the rows, so they cannot show this. In the "
        "sequence plot the residuals drift in waves and cross zero too seldom.",
        "nonlinearity": "The waves are in the order of the rows, not along the fitted values. A "
        "wrong curve in x1 would show in the first plot.",
        "variance": "In the sequence plot, stretches far from zero can pass for noisy ones. But "
        "neighbours there share a sign, and a change of spread would leave the signs random.",
        "normality": "Correlated rows repeat each other, so their Q-Q plot can be lumpier than the "
        "envelope expects. It has no long tail, and skew could not make waves in the sequence.",
        "outlier": "In the sequence plot the furthest residual is the crest of a wave. An outlier "
        "would be one spike, far beyond all the rest.",
        "response": "The values of y are ordinary measurements, with no stripes in the first "
        "plot. What is odd is their order.",
        "groups": "Rows do share their errors, but with their neighbours in time. The groups are "
        "scattered through the waves, and come out level.",
    },
    "outlier": {
        "outlier": "One residual stands far beyond the rest, in all four plots.",
        "none": "All but one of the rows are sound. Read the scale beside the named row: normal "
        "errors almost never go so far, or leave such a gap behind them.",
        "nonlinearity": "One far point can tug a smoother towards it. Cover that point with a "
        "finger, and the rest of the cloud is level.",
        "variance": "One large residual is not a fan. Unequal spread needs many rows to grow "
        "together, and the others here keep to one band.",
        "normality": "A test of normality may well reject, but because of one row. The Q-Q plot "
        "runs straight and then jumps, where skew would bow it gradually.",
        "autocorrelation": "The sequence has one spike, and the next row is back among the rest. "
        "Correlated errors would fade back over several rows.",
        "response": "One odd value does not change what kind of thing y is. The rest fill a "
        "range, as measurements do.",
        "groups": "One row stands apart from its own group as well. A group effect would move all "
        "of that group's rows together.",
    },
    "response": {
        "response": "y takes only a few whole values, and each of them makes one slanting stripe "
        "in the first plot. Ask what y is before you read anything else.",
        "none": "Look at the values of y: a few separate bars. Errors about a line cannot be "
        "normal then, and the line runs to values that y cannot average.",
        "nonlinearity": "The mean does bend, because it cannot go below zero. But that is one "
        "symptom of several, and the stripes give the cause: y takes a few whole values.",
        "variance": "The spread does change with the mean. It has to, when y takes a few whole "
        "values from zero up, and the stripes show that it does.",
        "normality": "The errors are not normal, and no change of scale could make them so: each "
        "row can take only a few whole values.",
        "autocorrelation": "The stripes lie along the fitted values, one for each value of y. In "
        "the order of the rows there are no waves.",
        "outlier": "The furthest row is only the end of a stripe. It looks odd because a line "
        "expects normal errors, and y takes a few whole values.",
        "groups": "The bands in the first plot are the values of y, and not the groups. Every "
        "group has rows in several of them.",
    },
    "groups": {
        "groups": "Some groups lie mostly above zero and others mostly below. The rows of a group "
        "share part of their error.",
        "none": "The first four plots take no notice of the groups, so they cannot show this. In "
        "the fifth, whole groups sit above or below zero.",
        "nonlinearity": "Each group has rows all along the fitted values, so its shift widens the "
        "band without bending it. See the plot by group.",
        "variance": "The groups differ in where they are centred, and not in how widely they "
        "scatter. The spread plot is level.",
        "normality": "Pooling shifted groups can make a Q-Q plot lumpy, but gives it no long "
        "tail. Sort the residuals by group, as the fifth plot does.",
        "autocorrelation": "The errors are correlated, but within groups and not along the "
        "sequence. Neighbouring rows mostly belong to different groups.",
        "outlier": "The furthest row is carried there by its group, whose other rows lie on the "
        "same side of zero.",
        "response": "y fills a range, as a measurement does, and there are no stripes. It is the "
        "groups that stand apart.",
    },
}

# TREATING[the true fault][the remedy that was chosen]
TREATING = {
    "none": {
        "leave": "The plain fit is the easiest to explain, and its intervals can be trusted.",
        "square": "There is no bend for a square to take up. It spends a coefficient on noise and "
        "makes the slope harder to read.",
        "weights": "The rows are equally precise, so unequal weights throw information away, and "
        "tend to open a fan to the left.",
        "log": "The errors are already normal on this scale. The log changes what every "
        "coefficient means, and can bend a mean that was straight.",
        "ar1": "There is no memory to model, so the estimate of φ is near zero and the fit barely "
        "moves. It does little harm, but it is a parameter for nothing.",
        "drop": "That row was sound. Removing the largest residual by habit makes σ̂ too small and "
        "every interval too narrow.",
        "robust": "No row needs resisting, so the line barely moves. It costs a little precision, "
        "and you lose R² and the F test.",
        "grouped": "The groups share nothing, so their standard deviation comes out near zero. If "
        "the design has groups this does no harm, but it mends nothing.",
        "glm": "y is a measurement with even spread. A model for counts puts a curve and a fan "
        "where there were none.",
    },
    "nonlinearity": {
        "square": "The square of x1 lets the mean bend, and what is left is noise.",
        "leave": "The line is too high for some values of x1 and too low for others, so its "
        "predictions are biased. More rows would not cure that.",
        "weights": "Weights choose which rows the line follows most closely, but it is still a "
        "line. The mean needs a new term.",
        "log": "The log can straighten a curve that steepens as its spread grows. Here the spread "
        "was even, and the bend survives. Change the x side and leave y alone.",
        "ar1": "AR(1) links each row to the one before. This pattern follows x1, not the order of "
        "the rows, so the bend passes straight through.",
        "drop": "The curve is made by all the rows. Remove the furthest, and another takes its "
        "place.",
        "robust": "A robust line is still a line. It may discount the ends of the curve, and "
        "those rows are telling the truth.",
        "grouped": "Every group lies along the same curve, so giving each its own level leaves "
        "the curve as it was.",
        "glm": "A log link bends the mean in one fixed way, and too gently for this. It is meant "
        "for counts, and y is not one.",
    },
    "variance": {
        "weights": "The noisy rows now count for less, and the studentised residuals are even. Of "
        "1/x1, 1/x1² and 1/x1³, these weights had the highest likelihood.",
        "leave": "The slope is unbiased, but its standard error is unreliable, and prediction "
        "intervals are too wide at one end and too narrow at the other.",
        "square": "A square changes the mean, and the mean was right. The rows scatter round the "
        "curve as unevenly as they did round the line.",
        "log": "A fair thought: the log evens a spread that is proportional to the mean. This one "
        "grows much faster than the mean does, so the fan survives.",
        "ar1": "AR(1) errors are correlated, but all have the same variance. These are the "
        "opposite: independent, with unequal variances.",
        "drop": "That row is only the noisiest of many. It deserves less weight, not none, and so "
        "do the others at its end of the fan.",
        "robust": "It discounts the rows that happened to land far out, and trusts the noisy rows "
        "that happened to land close. Weights from x1 treat them alike.",
        "grouped": "Group effects move whole groups up or down. They leave every row with the "
        "same variance.",
        "glm": "It lets the variance grow in proportion to the mean. This spread grows much "
        "faster, so the fan survives.",
    },
    "normality": {
        "log": "The log pulls in the long right tail. The coefficients now describe relative "
        "changes in y.",
        "leave": "With this many rows the tests of the slopes would be roughly right. But a "
        "symmetric prediction interval would reach too far down and not far enough up.",
        "square": "A square bends the mean. The errors are lopsided about the mean wherever it "
        "goes, so it is the scale of y that must change.",
        "weights": "Weights stretch or shrink a residual alike whether it is above zero or below. "
        "They cannot shorten just one tail.",
        "ar1": "AR(1) takes out what a row shares with the one before. These rows share nothing, "
        "so each error keeps its lopsided shape.",
        "drop": "The tail is part of the distribution, not a mistake. Cut off its tip and the next "
        "row becomes the tip, while the fitted mean is biased downwards.",
        "robust": "It treats the long tail as stray rows, and so fits below the mean. The tail is "
        "still there, and belongs to the data.",
        "grouped": "The errors are lopsided within every group, and moving a group does not "
        "change its shape.",
        "glm": "A log link takes the log of the mean, and not of y itself. So the errors keep "
        "their long tail.",
    },
    "autocorrelation": {
        "ar1": "The fit allows for what each error inherits from the last. The plots now show the "
        "whitened residuals, and the waves have gone.",
        "leave": "The slope is unbiased, but the usual standard errors treat every row as fresh "
        "evidence, and these rows partly repeat each other.",
        "square": "A square follows x1, and the waves follow the order of the rows. No curve in x1 "
        "can track them.",
        "weights": "Weights say how precise each row is, but still treat the rows as independent. "
        "Correlation lies off the diagonal of the covariance matrix, where weights do not reach.",
        "log": "The log changes each y separately. Neighbours that were high together are still "
        "high together.",
        "drop": "Every row carries part of the one before. Taking one out leaves all the other "
        "links in place.",
        "robust": "A robust fit resists single rows, and still treats them all as independent. "
        "The waves pass through.",
        "grouped": "That links the rows of a group, wherever they stand. These errors are linked "
        "to their neighbours in time.",
        "glm": "A GLM changes the shape of the mean and the variance. Its rows are still "
        "independent, and these are not.",
    },
    "outlier": {
        "drop": "The other rows are sound. But deleting a row needs a reason, such as a slip in "
        "the record. A robust fit does as well here, and hides nothing.",
        "leave": "That one row inflates σ̂ and so widens every interval. At the least, see what the "
        "fit would be without it.",
        "square": "A square bends the mean for every row. It cannot reach out to one and stay with "
        "the rest.",
        "weights": "These weights follow x1, but the trouble is one row. The sound rows with a "
        "similar x1 get the same weight as it does.",
        "log": "The log changes the scale of every row for the sake of one, and that one still "
        "stands apart.",
        "ar1": "The stray error owes nothing to the row before it, so whitening leaves it there.",
        "robust": "The row stays in the plots, but it no longer pulls the line. Nothing was "
        "deleted, and you did not have to pick the row (lesson 19).",
        "grouped": "The stray row's group moves a little towards it, at the cost of its sound "
        "rows. The row still stands apart.",
        "glm": "A GLM is pulled by a stray row just as least squares is, and y is not a count.",
    },
    "response": {
        "glm": "The mean now stays where y can be, and the variance follows it. The stripes "
        "remain, as they must. Judge by the Q-Q plot, whose residuals allow for whole numbers.",
        "leave": "The slopes give a rough summary, but the standard errors assume an even spread, "
        "and some predictions are impossible.",
        "square": "A parabola can follow part of the bend, but it turns back where the mean "
        "should level off. It does nothing for the spread.",
        "weights": "Weights can allow for some of the uneven spread, but the mean is still a "
        "line, which runs out of the range of y.",
        "log": "Zero has no log, so this takes log(y + 1). The stripes only move, and the answer "
        "depends on the 1 that was added.",
        "ar1": "The rows are independent. Linking each to the last leaves y with the same few "
        "values.",
        "drop": "That row is an ordinary one for this kind of response. Take it out, and all the "
        "stripes are still there.",
        "robust": "A robust line follows the commonest values of y, and discounts the rest. But "
        "those rows are what there is to explain.",
        "grouped": "The groups are alike. With or without them, this is a straight line with "
        "normal errors, which y cannot follow.",
    },
    "groups": {
        "grouped": "Each group gets a random intercept, and the standard errors allow for it. The "
        "plots now show the whitened residuals, and the groups are level.",
        "leave": "The slopes are unbiased, but the rows of a group partly repeat each other. The "
        "intercept looks far more precise than it is, and so would any term that is constant in a "
        "group.",
        "square": "A square follows x1, and each group has rows at every x1. No curve can lift "
        "one group and lower another.",
        "weights": "The rows are equally precise. What they lack is independence within a group, "
        "and weights do not reach that.",
        "log": "The log keeps the values in order, so a group that was high is still high.",
        "ar1": "AR(1) links each row to the one before it, which is usually in another group.",
        "drop": "The rest of that row's group is shifted just as it was. Deleting rows one by one "
        "would never finish.",
        "robust": "No single row is far out, so nearly all keep their weight. The groups stay "
        "where they were.",
        "glm": "The shape of the mean and the variance were right. A GLM still takes the rows of "
        "a group as independent.",
    },
}


def _size(fit: Fit, fault: str) -> str:
    return f"{signs(fit)[fault].size:z.2f}"


def measurements(fit: Fit) -> str:
    """The plots in numbers, for a reader who cannot see them. The words are always the same."""
    sizes = "; ".join(
        f"{MEASURES[fault]} is {sign.size:z.2f}" for fault, sign in signs(fit).items()
    )
    if has_groups(fit):
        sizes += f"; y takes {fit.y.nunique()} different values"
    return f"In {fit.n} rows, {sizes}."


def on_naming(played: Round, named: str) -> tuple[str, str]:
    """A verdict on the fault that was named, and the reason for it."""
    fault = played.case.fault
    reason = NAMING[fault][named]
    if named == fault:
        return f"✓ Right: {FAULT_NAMES[fault].lower()}.", reason
    if "response" in (named, fault):
        reason += f" Here y takes {played.fit.y.nunique()} different values."
    elif named != "none":
        reason += f" Here {MEASURES[named]} is only {_size(played.fit, named)}."
    return f"✗ The answer is “{FAULT_NAMES[fault]}”, not “{FAULT_NAMES[named]}”.", reason


def _effect(before: Fit, after: Fit, fault: str, remedy: str) -> str:
    """What a remedy really did to this case."""
    if fault == "response":
        if remedy == "log":
            return ""
        counts = f"{impossible_values(before)} before, {impossible_values(after)} after"
        return f" Count the fitted values outside the range that y allows: {counts}."
    if (fault, remedy) == ("outlier", "robust"):
        weight = after.robustness_weights.min()  # type: ignore[attr-defined]
        return f" Its weight is {weight:.2f}, where least squares gave it 1."
    effect = ""
    if fault != "none":
        sizes = f"{_size(before, fault)} before, {_size(after, fault)} after"
        effect = f" Compare {MEASURES[fault]}: {sizes}."
    new = [kind for kind, sign in signs(after).items() if kind != fault and sign.loudness > AUDIBLE]
    if new:
        faults = " and ".join(FAULT_NAMES[kind].lower() for kind in new)
        effect += f" The plots now also suggest {faults}."
    return effect


def on_treating(played: Round, remedy: str, treated: Treated) -> tuple[str, str]:
    """A verdict on a remedy, and the reason for it."""
    fault = played.case.fault
    reason = TREATING[fault][remedy]
    if treated.failed:
        reason += " Here so many rows share one value that it cannot be fitted at all."
    elif remedy != "leave":
        reason += _effect(played.fit, treated.fit, fault, remedy)
    if remedy == RIGHT_REMEDY[fault]:
        return f"✓ “{REMEDY_NAMES[remedy]}” is right.", reason
    if CURES[remedy] == fault:
        return f"✓ “{REMEDY_NAMES[remedy]}” works, but there is a better way.", reason
    return f"✗ “{REMEDY_NAMES[remedy]}” is not the remedy here.", reason
