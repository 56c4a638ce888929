"""Standard errors that allow for correlated rows, without a model of the correlation.

A row's score is its row of Q times its residual. The plain sandwich adds up each score's product
with itself. These add the products of the rows that may be correlated as well.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from regkit.errors import RegkitError, listing, require_count
from regkit.models.covariance import Covariance, Sandwich
from regkit.models.groups import Groups
from regkit.models.rows import Rows
from regkit.models.working import WorkingProblem


def clustered(by: Any) -> Sandwich:
    """Standard errors for rows that come in groups, with any correlation inside a group.

    The groups must be independent of each other, and there should be 20 or more. The t tests have
    one degree of freedom fewer than there are groups.

    Parameters
    ----------
    by : str, list or Series
        The column that names each row's group, or several that do so together.

    Returns
    -------
    Sandwich
        A value for `cov=` in `fit.table`, `fit.predict` and `rk.linear_test`, or for `fit.cov`.

    Examples
    --------
    >>> fit = rk.lm("distance ~ age + Sex", rk.load("orthodont"))
    >>> fit.table(cov=rk.clustered("Subject"))["se"].round(3).tolist()[1:]
    [0.072, 0.771]

    Lesson
    ------
    22-groups-and-longer-memory
    """
    return Clustered(by)


@dataclass(frozen=True, eq=False)
class Clustered(Sandwich):
    by: Any

    def estimate(self, working: WorkingProblem, rows: Rows) -> Covariance:
        groups = rows.groups(self.by)
        working.require_unmixed(groups.codes)
        totals = groups.sums(working.scores)
        if np.linalg.norm(totals) <= 1e-9 * np.linalg.norm(working.scores):
            raise RegkitError(
                f"The terms fit each {groups.name} separately, so the groups' scores are all 0 and "
                "show nothing of the error. Take the group out of the formula, or use more groups."
            )
        n, count = len(groups.codes), groups.count
        small_sample = count / (count - 1) * (n - 1) / working.df  # HC1
        middle = small_sample * totals.T @ totals
        notes = (*groups.cautions, *fitted_alone(working, groups))
        return Covariance(working.R_inverse, middle, count - 1, notes)


def fitted_alone(working: WorkingProblem, groups: Groups) -> list[str]:
    """A group with a mean of its own has residuals that add up to 0, whatever its error was."""
    ones = working.transform(np.ones(len(groups.codes)))
    explained = np.sum(groups.sums(working.Q * ones[:, None]) ** 2, axis=1)
    alone = explained > (1 - 1e-9) * groups.sums(ones**2)
    if not alone.any():
        return []
    return [
        f"The terms fit a separate mean to {groups.name} {listing(groups.labels[alone], most=3)}. "
        "The standard error of any coefficient that rests on such a mean is far too small."
    ]


def newey_west(lags: int, time: Any = None) -> Sandwich:
    """Standard errors for a time series, with any correlation between rows up to `lags` apart.

    They are too small if the errors remember much further back than that. Nothing is prewhitened.

    Parameters
    ----------
    lags : int
        How many rows back to look. Nearer rows get more weight, and 0 gives "HC0".
    time : str, numbers or dates
        What puts the rows in order, as in `rk.durbin_watson`. Gaps are ignored.

    Returns
    -------
    Sandwich
        A value for `cov=` in `fit.table`, `fit.predict` and `rk.linear_test`, or for `fit.cov`.

    Examples
    --------
    >>> fit = rk.lm("divorce ~ year", rk.load("divusa"))
    >>> print(fit.table(cov=rk.newey_west(4)).loc["year", "se"].round(4))
    0.02

    Lesson
    ------
    22-groups-and-longer-memory
    """
    return NeweyWest(lags, time)


@dataclass(frozen=True, eq=False)
class NeweyWest(Sandwich):
    lags: int
    time: Any

    def estimate(self, working: WorkingProblem, rows: Rows) -> Covariance:
        require_count("lags", self.lags, 0, len(working.Q) - 1)
        timeline = rows.timeline(self.time)
        scores = working.scores[timeline.order]
        middle = scores.T @ scores
        for lag in range(1, self.lags + 1):
            products = scores[lag:].T @ scores[:-lag]
            # Bartlett's weights, which fall in a straight line, keep every variance positive.
            middle += (1 - lag / (self.lags + 1)) * (products + products.T)
        notes = (timeline.note,) if timeline.note else ()
        return Covariance(working.R_inverse, middle, working.test_df, notes)
