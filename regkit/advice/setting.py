"""What kind of fit and what kind of data are these? It is worked out once, before any test."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from regkit.advice.groupings import Grouping, groupings_of
from regkit.advice.predictors import Predictors, predictors_of
from regkit.advice.sample import sample_of
from regkit.advice.trial import is_sorted
from regkit.errors import RegkitError
from regkit.models.fit import Fit, require_any_fit, require_least_squares
from regkit.models.refit import on_rows, with_errors_held
from regkit.models.times import Timeline, evenly_spaced

DISCOUNTED = 3  # a robust fit has already dealt with a row that is this many scales away


@dataclass(frozen=True, eq=False)
class Setting:
    whole: Fit  # the user's own
    fit: Fit  # the same, or a sample of it: remedies are chosen on this
    examined: Fit  # the same, or the least squares fit that stands in for it: tests run on this
    predictors: Predictors
    timeline: Timeline | None  # of the examined rows, if they have a time
    time: Any  # as the user gave it
    groupings: list[Grouping]  # of the whole fit's rows

    @property
    def is_glm(self) -> bool:
        return not self.fit.errors_are_added

    @property
    def is_robust(self) -> bool:
        return is_robust(self.fit)

    @property
    def is_sample(self) -> bool:
        return self.fit is not self.whole

    @property
    def is_plain(self) -> bool:
        """Another estimator can take the place of plain least squares, and undo nothing."""
        fit = self.fit
        return not (fit.not_least_squares or fit.correlated or fit.weights is not None)

    @cached_property
    def place_in_whole(self) -> np.ndarray:
        """For each examined row, its position among the rows of the user's fit."""
        used = self.whole.design.positions
        order = np.argsort(used, kind="stable")
        return order[np.searchsorted(used[order], self.examined.design.positions)]


def setting_of(whole: Fit, time: Any, by: Any) -> Setting:
    require_any_fit(whole)
    if whole.errors_are_added and not (is_robust(whole) or is_ridge(whole)):
        require_least_squares(whole)
    whole.require_noise()
    timeline = _timeline(whole, time)
    groupings = groupings_of(whole, by)
    fit = sample_of(whole, timeline)
    examined = _stand_in(fit)
    setting = Setting(whole, fit, examined, predictors_of(examined), None, time, groupings)
    if timeline is None:
        return setting
    return replace(setting, timeline=timeline.take(setting.place_in_whole))


def is_robust(fit: Fit) -> bool:
    return hasattr(type(fit), "robustness_weights")


def is_ridge(fit: Fit) -> bool:
    return hasattr(type(fit), "trace")


def discounted(fit: Fit) -> np.ndarray:
    """The positions of the rows that a robust fit has set aside."""
    return np.flatnonzero(abs(fit.residuals.to_numpy()) > DISCOUNTED * fit.sigma)


def _stand_in(fit: Fit) -> Fit:
    """Robust and ridge fits have no tests of their own. Least squares on the same rows has."""
    if not (is_robust(fit) or is_ridge(fit)):
        return fit
    if fit.n <= fit.p:
        raise RegkitError(
            "With as many coefficients as rows, the residuals cannot show what is wrong. Judge "
            "this fit by rk.prediction_error on new rows, or diagnose one with fewer terms."
        )
    ordinary = with_errors_held(fit, fit.design)
    if is_robust(fit):
        return on_rows(ordinary, np.delete(np.arange(fit.n), discounted(fit)))
    return ordinary


def _timeline(fit: Fit, time: Any) -> Timeline | None:
    """The rows' times, if there is reason to think that they have any."""
    if time is False:
        return None
    if time is True:
        return fit.rows.timeline(False)
    timeline = fit.rows.timeline(time)
    if time is not None or fit.rows.own_timeline:
        return timeline
    if timeline.name is None:
        return None
    column = fit.design.table[timeline.column] if timeline.column else None
    if column is not None and column.dtype.kind in "iuf":
        # Numbers in no order and at odd steps are how long something took, and not when.
        values = column.to_numpy(dtype=float, na_value=np.nan)[fit.design.positions]
        if not (is_sorted(values) or evenly_spaced(values)):
            return None
    return timeline
