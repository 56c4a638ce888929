"""Does the mean bend? Try a square, a log and a spline in each predictor, and each product."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np
from scipy.special import fdtrc

from regkit.advice.predictors import Predictors
from regkit.advice.suspects.suspect import Suspect
from regkit.advice.trial import Trial, is_sorted
from regkit.formula.bases import b_splines
from regkit.ties import has_more_values_than, tied

LEAST_SHARE = 0.03  # of the RSS
# With enough rows some bend is always left, so each one that is mended makes the next dearer.
DEARER = 1.8
ALWAYS_MATTERS = 0.25
LEAST_RATIO_FOR_LOG = 3  # over a narrower range, a log is nearly a straight line
# A spline of 5 columns, or one of 10 for waves, needs several rows for each.
LEAST_ROWS_FOR_SPLINE = 30
LEAST_ROWS_FOR_WAVES = 80
# Past this many predictors or levels, there are too many products to try.
MOST_TO_CROSS = 6
TESTS_PER_SHAPE = 0.7  # the shapes for one predictor overlap, so each is less than a whole test
WAVES_DISCOUNT = (
    0.85  # correlated errors wander too, so along sorted rows a spline must win by a margin
)

Bend = tuple[str, str, np.ndarray]  # its shape, the term that bends, and the columns to add


def curve(work: Trial, predictors: Predictors) -> Suspect | None:
    best = None
    tried = 0
    for shape, label, columns in _bends(predictors):
        basis = work.new_directions(columns)
        df = basis.shape[1]
        if not 0 < df < work.df - 2:
            continue
        tried += 1
        share = min(np.sum((basis.T @ work.e) ** 2) / work.rss, 1 - 1e-12)
        gain = -work.n / 2 * np.log1p(-share)
        if shape == "waves" or (shape == "spline" and is_sorted(predictors.numbers[label])):
            gain *= WAVES_DISCOUNT
        gain -= work.charge(df)
        if best is None or gain > best[0]:
            best = gain, basis, share, {"shape": shape, "label": label, "share": share}
    if best is None:
        return None
    gain, basis, share, facts = best
    df = basis.shape[1]
    F = (share / df) / ((1 - share) / (work.df - df))
    tests = max(TESTS_PER_SHAPE * tried, 1)
    p = fdtrc(df, work.df - df, F) * tests
    matters = share > min(LEAST_SHARE * DEARER**predictors.patches, ALWAYS_MATTERS)
    return Suspect(
        "nonlinearity", p, gain - np.log(tests), matters, lambda: work.extended(basis), facts
    )


def _bends(predictors: Predictors) -> Iterator[Bend]:
    numbers, factors, _ = predictors
    few_predictors = len(numbers) + len(factors) <= MOST_TO_CROSS
    for label, x in numbers.items():
        yield from _bends_in(label, x)
        for group, codes in factors.items():
            if few_predictors and codes.max() < MOST_TO_CROSS:
                dummies = codes[:, None] == np.arange(codes.max())
                yield "product", f"{label}:{group}", (x - x.mean())[:, None] * dummies
    for (a, first), (b, second) in combinations(factors.items(), 2):
        if few_predictors and first.max() * second.max() <= MOST_TO_CROSS:
            cells = first * (second.max() + 1) + second
            yield "product", f"{a}:{b}", (cells[:, None] == np.unique(cells)).astype(float)
    if len(numbers) <= MOST_TO_CROSS:
        for (a, x), (b, z) in combinations(numbers.items(), 2):
            yield "product", f"{a}:{b}", ((x - x.mean()) * (z - z.mean()))[:, None]


def _bends_in(label: str, x: np.ndarray) -> Iterator[Bend]:
    if has_more_values_than(2, x):
        yield "square", label, (x[:, None] - x.mean()) ** 2
        if x.min() > 0 and x.max() > LEAST_RATIO_FOR_LOG * x.min():
            yield "log", label, np.log(x[:, None])
    knots = np.unique(tied(np.quantile(x, [0, 0.33, 0.67, 1])))
    if len(knots) == 4 and len(x) >= LEAST_ROWS_FOR_SPLINE and has_more_values_than(8, x):
        yield "spline", label, b_splines(knots, 3)(x)
        # Along sorted rows, a curve too wavy for that spline would pass for autocorrelation.
        if len(x) >= LEAST_ROWS_FOR_WAVES and is_sorted(x):
            fine_knots = np.unique(np.quantile(x, np.linspace(0, 1, 9)))
            yield "waves", label, b_splines(fine_knots, 3)(x)
