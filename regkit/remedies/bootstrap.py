"""The bootstrap: see how the coefficients vary, by fitting again to data made from the data."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from regkit.display import Block, Table
from regkit.errors import RegkitError, listing, require_choice, require_count, require_level
from regkit.habits import Result
from regkit.models.fit import Fit, require_any_fit
from regkit.models.groups import Groups
from regkit.models.sandwiches import fitted_alone
from regkit.models.working import LEAST_INFORMATION
from regkit.progress import progress
from regkit.seeds import generator

METHODS = ["cases", "residuals", "wild", "parametric"]
# If more than this share cannot be fitted, those that can are no longer a fair sample.
MOST_FAILING = 0.25

Draw = Callable[[], np.ndarray]


@dataclass(frozen=True, eq=False, repr=False)
class Bootstrap(Result):
    """`draws` has a row for each resample and a column for each coefficient."""

    fit: Fit
    method: str
    draws: pd.DataFrame
    pulls: np.ndarray  # how far each row, or each group, moves each coefficient
    notes: list[str]

    @property
    def se(self) -> pd.Series:
        return self.draws.std().rename("se")

    def table(self, interval: str = "percentile", level: float = 0.95) -> Table:
        """Each estimate with its bias, standard error and "percentile" or "bca" interval."""
        kind = interval.lower() if isinstance(interval, str) else interval
        require_choice("interval", kind, ["percentile", "bca"])
        require_level(level)
        estimates = self.fit.coef
        draws = self.draws.to_numpy()
        tails = np.array([[(1 - level) / 2], [(1 + level) / 2]]) + np.zeros(len(estimates))
        if kind == "bca":
            tails = self._corrected(tails)
        # The k-th of B sorted draws stands for the quantile k/(B + 1).
        ends = [np.quantile(d, t, method="weibull") for d, t in zip(draws.T, tails.T, strict=True)]
        table = Table({"estimate": estimates, "bias": self.draws.mean() - estimates, "se": self.se})
        table[["lower", "upper"]] = ends
        notes = self.notes
        if np.minimum(tails, 1 - tails).min() * (len(draws) + 1) < 1 - 1e-9:
            notes = [*notes, "An end of an interval is the most extreme draw: use more repeats."]
        return table.with_note(" ".join(notes))

    def _corrected(self, tails: np.ndarray) -> np.ndarray:
        """Efron's BCa: shift the tails for the draws' bias, and for a spread that changes."""
        below = (self.draws < self.fit.coef).mean().to_numpy()
        bias = ndtri(below.clip(1 / len(self.draws), 1 - 1 / len(self.draws)))
        # Resampling errors leaves the spread as it is, wherever the coefficients lie.
        acceleration = np.zeros(len(below))
        if self.method == "cases":
            pulls = self.pulls - self.pulls.mean(axis=0)
            acceleration = np.sum(pulls**3, axis=0) / (6 * np.sum(pulls**2, axis=0) ** 1.5)
        z = bias + ndtri(tails)
        return ndtr(bias + z / (1 - acceleration * z))

    def _blocks(self) -> Sequence[Block]:
        heading = f"Bootstrap of {self.fit.formula}: {len(self.draws):,} resamples ({self.method})"
        return [heading, self.table(), "The intervals are 95% percentile ones.", *self.notes]


def bootstrap(
    fit: Fit, method: str = "cases", repeats: int = 1999, by: Any = None, seed: int | None = 0
) -> Bootstrap:
    """Estimate how the coefficients vary by resampling, where a formula is missing or in doubt.

    Parameters
    ----------
    fit : Fit
        Your model. Each resample is fitted in the same way.
    method : str
        "cases" draws whole rows, and assumes only that they are independent. The others keep X.
        "residuals" shuffles the residuals, and so assumes equal variance. "wild" gives each its
        own residual with a random sign. "parametric" draws from the model's own distribution.
    repeats : int
        How many resamples.
    by : str, list or Series
        A column of groups, to draw or to flip whole groups, with "cases" or "wild".
    seed : int
        Fixes the resamples.

    Returns
    -------
    Bootstrap
        With `se`; `draws`, a row for each resample, from which any function of the coefficients
        can be worked out; and `table(interval, level)`, with "percentile" or "bca" intervals.

    Examples
    --------
    >>> fit = rk.lm("prestige ~ income + education", rk.load("duncan"))
    >>> print(rk.bootstrap(fit).se["income"].round(2), fit.se["income"].round(2))
    0.17 0.12

    Lesson
    ------
    20-bootstrap
    """
    require_any_fit(fit)
    fit.covariance()  # a fit that can have no intervals says why
    require_choice("method", method, METHODS)
    require_count("repeats", repeats, 10, 1_000_000)
    groups = _units(fit, method, by)
    rng = generator(seed)
    draw = (
        _cases(fit, groups, rng) if method == "cases" else _new_responses(fit, method, groups, rng)
    )
    draws = np.empty((repeats, fit.p))
    failures: list[str] = []
    most = MOST_FAILING / (1 - MOST_FAILING) * repeats
    for i in progress(range(repeats), "Resampling"):
        draws[i] = _until_fitted(draw, failures, most, method)
    notes = groups.cautions if by is not None else []
    if method == "wild":
        notes += fitted_alone(fit.working, groups)
    if fit.searched:
        notes.append("The search for these terms is not repeated, so the intervals are too narrow.")
    if failures:
        notes.append(
            f"{len(failures):,} more could not be fitted and were drawn again, which makes the "
            f"intervals a little too narrow. In the first: {failures[0]}"
        )
    pulls = groups.sums(fit.row_scores()) @ fit.working.R_inverse.T
    return Bootstrap(fit, method, pd.DataFrame(draws, columns=fit.coef.index), pulls, notes)


def _units(fit: Fit, method: str, by: Any) -> Groups:
    """What is drawn or flipped as a whole: the groups, or else each row by itself."""
    if method in ("residuals", "parametric") and by is not None:
        raise RegkitError('by= goes with method="cases" or "wild", which keep a group together.')
    if by is None:
        if fit.correlated and method in ("cases", "wild"):
            raise RegkitError(
                f'"{method}" takes rows to be independent, and this fit\'s are correlated. Use '
                'method="parametric" or "residuals", or by= if the rows come in groups.'
            )
        return Groups(np.arange(fit.n), fit.rows.labels, "row")
    groups = fit.rows.groups(by)
    fit.working.require_unmixed(groups.codes)
    return groups


def _until_fitted(draw: Draw, failures: list[str], most: float, method: str) -> np.ndarray:
    while len(failures) <= most:
        try:
            return draw()
        except RegkitError as error:
            failures.append(str(error))
    message = (
        f"Over {MOST_FAILING:.0%} of the resamples cannot be fitted. In the first: {failures[0]}"
    )
    if method == "cases":
        message += ' method="parametric" keeps every row.'
    raise RegkitError(message)


def _cases(fit: Fit, groups: Groups, rng: np.random.Generator) -> Draw:
    working = fit.working
    coef = fit.coef.to_numpy()
    Qt = np.ascontiguousarray(working.Q.T)

    def draw() -> np.ndarray:
        drawn = rng.integers(groups.count, size=groups.count)
        times = np.bincount(drawn, minlength=groups.count)[groups.codes]
        # A row drawn twice is a row of weight 2, so least squares needs no new QR.
        weighted = Qt * times
        information = weighted @ working.Q
        if np.linalg.eigvalsh(information)[0] < LEAST_INFORMATION:
            raise _lost_level(fit, times > 0)
        if fit.not_least_squares or fit.method:
            positions = np.repeat(np.arange(fit.n), times)
            return fit.refit(fit.design.take(positions), positions).coef.to_numpy()
        return coef + working.R_inverse @ np.linalg.solve(information, weighted @ working.residuals)

    return draw


def _lost_level(fit: Fit, drawn: np.ndarray) -> RegkitError:
    for variable, levels in fit.design.levels.items():
        lost = levels.difference(pd.unique(np.asarray(fit.design.values_of(variable))[drawn]))
        if len(lost):
            return RegkitError(
                f"No row was drawn in which {variable.label} is {listing(lost)}. Merge such a rare "
                "level with another."
            )
    X = fit.design.X
    constant = (np.ptp(X[drawn], axis=0) == 0) & (np.ptp(X, axis=0) > 0)
    if constant.any():
        name = fit.design.names[np.argmax(constant)]
        return RegkitError(f"{name} was the same in every row drawn. It rests on too few rows.")
    return RegkitError("Too few different rows were drawn for so many terms. Use fewer terms.")


def _new_responses(fit: Fit, method: str, groups: Groups, rng: np.random.Generator) -> Draw:
    working = fit.working
    fitted = fit.fitted.to_numpy()
    coef = fit.coef.to_numpy()
    if method != "parametric" and not fit.errors_are_added:
        raise RegkitError(
            'A count or a yes or no cannot take another row\'s residual. Use method="cases" or '
            '"parametric".'
        )
    if method == "parametric":
        fit.simulate(generator(0))  # a fit that has no distribution says why
    errors = working.enlarged_residuals if method == "wild" else fit.errors_to_resample()

    def new_response() -> np.ndarray:
        if method == "parametric":
            return fit.simulate(rng)
        if method == "wild":
            signs = rng.choice([-1, 1], groups.count)[groups.codes]
            return fitted + working.untransform(signs * errors)
        return fitted + working.untransform(rng.choice(errors, fit.n))

    def draw() -> np.ndarray:
        y = new_response()
        if fit.not_least_squares or fit.method:
            return fit.refit(replace(fit.design, y=y)).coef.to_numpy()
        return coef + working.coefficients(y - fitted)

    return draw
