"""Regression with AR(p) errors: each error depends on the p errors before it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy.linalg import solve_toeplitz

from regkit.display import number
from regkit.errors import require_choice, require_count
from regkit.formula.design import Design
from regkit.models.autoregressive import EDGE, GRID, timed_design
from regkit.models.fit import Fit
from regkit.models.likelihood import METHODS, LikelihoodFit, profile_loglik, search_columns
from regkit.models.long_memory import LongMemory, Pattern
from regkit.models.rows import Rows
from regkit.models.solve import solve
from regkit.models.times import Timeline, require_distinct, typical_step
from regkit.progress import progress

MOST_ORDER = 24  # two years of months
ROWS_AT_ONCE = 20_000
PAST_COMPUTING = 100.0  # a misfit per row that is worse than any real one


def ar(formula: str, data: pd.DataFrame, order: int, time: Any = None, method: str = "REML") -> Fit:
    """Fit a linear model whose errors remember several steps: AR(2), AR(3) and so on.

    Parameters
    ----------
    formula : str
        The model, such as "y ~ x".
    data : DataFrame
        The table that holds its columns, with one row for each time.
    order : int
        How many earlier errors each error depends on. `rk.plot.pacf` of a plain fit suggests it.
    time : str, numbers or dates
        As in `rk.ar1`. There may be gaps, but each must be a whole number of steps.
    method : str
        "REML", or "ML" to compare the AIC of models with different terms.

    Returns
    -------
    Fit
        With `phi`, an array that has a coefficient for each step back. `sigma` is the standard
        deviation of an error, and not of the fresh shock in it.

    Examples
    --------
    >>> fit = rk.ar("divorce ~ year", rk.load("divusa"), 2, time="year", method="ML")
    >>> fit.phi.round(3).tolist()
    [1.267, -0.347]

    Lesson
    ------
    22-groups-and-longer-memory
    """
    require_choice("method", method, METHODS)
    require_count("order", order, 1, MOST_ORDER)
    return fit_ar(*timed_design(formula, data, time), order, method)


def fit_ar(design: Design, timeline: Timeline, order: int, method: str) -> "ARFit":
    columns = search_columns(design, order)[timeline.order]
    require_distinct(timeline, design)
    pattern = Pattern(timeline, typical_step(np.diff(timeline.times[timeline.order])), order)
    whiten = LongMemory(pattern, best_partials(columns, pattern, method))
    return ARFit(design, whiten, solve(design, whiten), estimated_by=method)


def best_partials(columns: np.ndarray, pattern: Pattern, method: str) -> np.ndarray:
    """Any partial autocorrelations between -1 and 1 make a stationary series, so search on those.

    As for AR(1), the search is over z = artanh(partial). The columns are in time order.
    """
    from scipy.optimize import minimize, root

    misfit = _misfit(columns / np.linalg.norm(columns, axis=0), pattern, method)

    def slope(z: np.ndarray, h: float = 1e-4) -> np.ndarray:
        return (
            np.array([misfit(z + step) - misfit(z - step) for step in h * np.eye(len(z))]) / 2 / h
        )

    own = np.arctanh(_sample_partials(columns[:, -1], pattern.order).clip(-0.99, 0.99))
    # The likelihood may have a second peak, where the errors are nearly a random walk.
    starts = [own, np.zeros_like(own), np.r_[3, own[1:]]]
    with progress(None, "Searching") as bar:
        search: Any = {"bounds": [GRID[[0, -1]]] * len(own), "callback": lambda _: bar.update()}
        rough = [minimize(misfit, start, tol=1e-7, **search) for start in starts]
        best = minimize(misfit, min(rough, key=lambda r: r.fun).x, jac=slope, tol=1e-13, **search)
    # Finding where the slope is zero gives nearly twice the digits that comparing heights can.
    level = root(slope, best.x, tol=1e-9, options={"eps": 1e-8}).x
    is_better = abs(level).max() < GRID[-1] and misfit(level) < best.fun + 1e-12
    return np.tanh(level if is_better else best.x)


def _sample_partials(e: np.ndarray, order: int) -> np.ndarray:
    r = np.array([e[lag:] @ e[: len(e) - lag] for lag in range(order + 1)])
    return np.array([solve_toeplitz(r[:k], r[1 : k + 1])[-1] for k in range(1, order + 1)])


def _misfit(columns: np.ndarray, pattern: Pattern, method: str) -> Callable[[np.ndarray], float]:
    """Minus the log-likelihood per row, as a function of z."""
    n, width = columns.shape
    lags = np.arange(pattern.order + 1)
    # Unbroken rows and their lags matter only through their cross-products, which a QR preserves.
    lagged: Any = np.empty((0, len(lags) * width))
    for rows in np.array_split(pattern.plain, n // ROWS_AT_ONCE + 1):
        more = columns[rows[:, None] - lags].reshape(len(rows), len(lags) * width)
        lagged = np.vstack([lagged, more])
        if len(lagged) > lagged.shape[1]:
            lagged = np.linalg.qr(lagged, mode="r")
    lagged = lagged.reshape(len(lagged), len(lags), width)

    def misfit(z: np.ndarray) -> float:
        if not abs(z).max() < 2 * GRID[-1]:
            return PAST_COMPUTING
        whiten = LongMemory(pattern, np.tanh(z))
        white = [whiten.shock @ lagged]
        log_det = -2 * len(pattern.plain) * np.log(whiten.shock[0])
        try:
            for places, inverse in whiten.stretches():
                white.append((inverse @ columns[places]).reshape(-1, width))
                log_det -= 2 * len(places) * np.log(np.diag(inverse[:, -len(inverse) :])).sum()
        except np.linalg.LinAlgError:  # several partials are at the edge at once
            return PAST_COMPUTING
        return -profile_loglik(np.vstack(white), log_det, n, method) / n

    return misfit


@dataclass(frozen=True, eq=False, repr=False)
class ARFit(LikelihoodFit):
    whiten: LongMemory

    def refit(self, design: Design, positions: np.ndarray | None = None) -> Fit:
        timeline = self.whiten.pattern.timeline
        if positions is not None:
            timeline = timeline.take(positions)
        return fit_ar(design, timeline, len(self.phi), self.method)

    @cached_property
    def rows(self) -> Rows:
        return Rows(self.design, self.whiten.pattern.timeline)

    @property
    def phi(self) -> np.ndarray:
        return self.whiten.phi

    @property
    def parameters(self) -> int:
        return self.p + 1 + len(self.phi)

    @property
    def cautions(self) -> list[str]:
        found = super().cautions
        if abs(self.whiten.partials).max() > EDGE:
            found.append(
                "φ is at the edge: the errors never return to a mean, so σ̂ and the intercept mean "
                "nothing. Consider a model of the changes from one time to the next."
            )
        return found

    def _closing_lines(self) -> list[str]:
        phi = ", ".join(number(each, 4) for each in self.phi)
        spread = f"σ̂ = {number(self.sigma, 4)} on {self.df_resid:,} df;  φ = {phi}"
        return [spread, *super()._closing_lines()]
