"""Do the rows of a group share part of their error? The test is a one-way F on the residuals."""

import numpy as np
from scipy.special import fdtrc

from regkit.advice.groupings import Grouping
from regkit.advice.suspects.suspect import Suspect
from regkit.advice.trial import Trial

# Correlations within a group. A category may differ a little and do no harm, as most do.
LEAST_FOR_UNITS = 0.03
LEAST_FOR_CATEGORIES = 0.35
SURE = 1e-3  # the p that a column needs to come first, if its name does not say what it is
LEAST_INFLATION = 1.25  # of the variance of a mean, by the correlation


def shared_errors(work: Trial, groupings: list[Grouping]) -> Suspect | None:
    """The codes of each grouping are for the real fit's rows."""
    found = [_in_groups(work, grouping, len(groupings)) for grouping in groupings]
    return max(filter(None, found), key=_standing, default=None)


def leads(suspect: Suspect) -> bool:
    """That the same things were measured again and again comes before any other pattern."""
    if suspect.kind != "groups":
        return False
    grouping = suspect.facts["grouping"]
    is_sure = grouping.is_named or suspect.p < SURE
    return bool(grouping.is_unit and not grouping.is_factor and is_sure)


def _standing(suspect: Suspect) -> tuple[bool, bool, float]:
    clear = suspect.matters and suspect.is_clear
    return clear, clear and leads(suspect), suspect.gain


def _in_groups(work: Trial, grouping: Grouping, tests: int) -> Suspect | None:
    codes = grouping.codes[work.rows]
    counts = np.bincount(codes)
    sizes = np.maximum(counts, 1)
    count = np.count_nonzero(counts)

    def means(a: np.ndarray) -> np.ndarray:
        return np.bincount(codes, a) / sizes

    # The terms have already used up some of the differences between groups.
    used = sum(sizes @ means(column) ** 2 for column in work.Q.T)
    between_df = count - used
    within_df = work.df - between_df
    if between_df < 0.9 or within_df < 3:
        return None
    between = sizes @ means(work.e) ** 2
    F = (between / between_df) / max((work.rss - between) / within_df, 1e-12 * between, 1e-300)
    size = work.n / count
    ratio = max(F - 1, 0) / size  # of the variance between groups to that within
    correlation = ratio / (1 + ratio)
    are_units = grouping.is_unit and not grouping.is_factor
    least = LEAST_FOR_UNITS if are_units else LEAST_FOR_CATEGORIES
    matters = bool(correlation > least and 1 + (size - 1) * correlation > LEAST_INFLATION)
    share = 1 - 1 / np.sqrt(1 + counts * ratio)

    def whiten(a: np.ndarray) -> np.ndarray:
        return a - np.apply_along_axis(lambda column: (share * means(column))[codes], 0, a)

    # Large fits are tested whole and never repaired, so the gain is found without the repair.
    left = work.rss - (counts * (1 - (1 - share) ** 2)) @ means(work.e) ** 2
    gain = work.n / 2 * np.log(work.rss / max(left, 1e-12 * work.rss)) + np.log(1 - share).sum()
    facts = {"grouping": grouping, "correlation": correlation}
    facts["share"] = between / work.rss
    p = fdtrc(between_df, within_df, F) * (1 if grouping.is_named else tests)
    return Suspect("groups", p, gain - work.charge(1), matters, lambda: work.changed(whiten), facts)
