"""What the practice game says: a reason for every right answer and for every confusion."""

from regkit.explore.apps.practice.dealer import AUDIBLE, CURES, Round, Treated, signs
from regkit.models.fit import Fit

FAULT_NAMES = {
    "none": "Nothing wrong",
    "nonlinearity": "A bend",
    "variance": "Unequal spread",
    "normality": "Skewed errors",
    "autocorrelation": "Correlated errors",
    "outlier": "An outlier",
}
REMEDY_NAMES = {
    "weights": "Use weights",
    "drop": "Set a row aside",
    "ar1": "Fit AR(1) errors",
    "square": "Add a square",
    "leave": "Leave it alone",
    "log": "Take log y",
}
LESSONS = {
    "none": "02-reading-residual-plots",
    "nonlinearity": "03-curvature-fuel",
    "variance": "08-weighted-least-squares-supervisor",
    "normality": "09-normality-wages",
    "autocorrelation": "14-correlated-errors-divorce",
    "outlier": "15-outliers-and-influence",
}
MEASURES = {
    "nonlinearity": "the correlation of the residuals with a parabola",
    "variance": "the correlation of the residuals' size with the fitted values",
    "normality": "the skewness without the largest residual",
    "autocorrelation": "the correlation of each residual with the one before",
    "outlier": "the gap in size between the two largest residuals",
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
    },
    "outlier": {
        "drop": "The other rows are sound. With real data, check the record first, and if it is "
        "right report the fit both with and without it.",
        "leave": "That one row inflates σ̂ and so widens every interval. At the least, see what the "
        "fit would be without it.",
        "square": "A square bends the mean for every row. It cannot reach out to one and stay with "
        "the rest.",
        "weights": "These weights follow x1, but the trouble is one row. The sound rows with a "
        "similar x1 get the same weight as it does.",
        "log": "The log changes the scale of every row for the sake of one, and that one still "
        "stands apart.",
        "ar1": "The stray error owes nothing to the row before it, so whitening leaves it there.",
    },
}


def _size(fit: Fit, fault: str) -> str:
    return f"{signs(fit)[fault].size:z.2f}"


def measurements(fit: Fit) -> str:
    """The plots in numbers, for a reader who cannot see them. The words are always the same."""
    sizes = "; ".join(f"{words} is {_size(fit, fault)}" for fault, words in MEASURES.items())
    return f"In {fit.n} rows, {sizes}."


def on_naming(played: Round, named: str) -> tuple[str, str]:
    """A verdict on the fault that was named, and the reason for it."""
    fault = played.case.fault
    reason = NAMING[fault][named]
    if named == fault:
        return f"✓ Right: {FAULT_NAMES[fault].lower()}.", reason
    if named != "none":
        reason += f" Here {MEASURES[named]} is only {_size(played.fit, named)}."
    return f"✗ The answer is “{FAULT_NAMES[fault]}”, not “{FAULT_NAMES[named]}”.", reason


def on_treating(played: Round, remedy: str, treated: Treated) -> tuple[str, str]:
    """A verdict on a remedy, and the reason, with what the remedy really did to this case."""
    fault = played.case.fault
    after = treated.fit
    reason = TREATING[fault][remedy]
    if fault != "none" and remedy != "leave":
        sizes = f"{_size(played.fit, fault)} before, {_size(after, fault)} after"
        reason += f" Compare {MEASURES[fault]}: {sizes}."
    new = [kind for kind, sign in signs(after).items() if kind != fault and sign.loudness > AUDIBLE]
    if new:
        faults = " and ".join(FAULT_NAMES[kind].lower() for kind in new)
        reason += f" The plots now also suggest {faults}."
    if CURES[remedy] == fault:
        return f"✓ “{REMEDY_NAMES[remedy]}” is right.", reason
    return f"✗ “{REMEDY_NAMES[remedy]}” is not the remedy here.", reason
