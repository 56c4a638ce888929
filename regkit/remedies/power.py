"""Let the likelihood choose a transformation of the response."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
from scipy.special import chdtrc, chdtri, exprel, stdtrit

from regkit.diagnostics.result import HypothesisTest, evidence
from regkit.display import Block, Shown, Table, number
from regkit.errors import RegkitError, name_rows, read_numbers, require_level
from regkit.habits import Result
from regkit.models.fit import Fit, require_fit, require_no_offset
from regkit.peak import maximise
from regkit.ties import has_more_values_than

LADDER = {
    -2.0: "the reciprocal square",
    -1.0: "the reciprocal",
    -0.5: "the reciprocal square root",
    0.0: "the log",
    1 / 3: "the cube root",
    0.5: "the square root",
    1.0: "no transformation",
    2.0: "the square",
}
LARGEST_POWER = 20  # to test; much larger powers of y overflow
LEAST_RSS = 1e-30  # as a share of the fit's own, so that a perfect fit still has a logarithm
NOTHING_LEFT = 1e-8  # the model holds a column if it leaves only this share of it unexplained


def scaled_power(y: Any, power: float) -> np.ndarray:
    """A power of y, scaled so that residual sums of squares compare across powers.

    It is (y^λ - 1) / (λ g^(λ - 1)), where g is the geometric mean of y, and g·log y at λ = 0. The
    scaling keeps the units of y. `rk.boxcox` finds the power with the least RSS.

    Parameters
    ----------
    y : numbers
        Positive values, with none missing.
    power : float
        λ: 1 only shifts y, 0.5 is the square root and 0 the log.

    Returns
    -------
    array
        A transformed value for each y.

    Examples
    --------
    >>> rk.scaled_power([1, 4, 16], 0.5).round(2).tolist()
    [0.0, 4.0, 12.0]

    Lesson
    ------
    06-box-cox-savings
    """
    y = read_numbers("y", y)
    if isinstance(power, str) or not np.isfinite(read_numbers("power", power)).all():
        raise RegkitError(f"The power is {power!r}. Give a number such as 0.5, or 0 for the log.")
    if not y.size or not np.isfinite(y).all():
        raise RegkitError("y is empty, or has missing values. Use fit.y, or y.dropna().")
    if y.min() <= 0:
        raise RegkitError("A power transformation needs y > 0. Shift y first, as in y + 1.")
    log_y = np.log(y)
    try:
        exponent = power * log_y
        scale = np.exp((power - 1) * log_y.mean())
    except (TypeError, ValueError):
        raise RegkitError("Give one power at a time, such as 0.5, or 0 for the log.") from None
    # exprel(u) is (eᵘ - 1) / u, and 1 at u = 0. So the log needs no case of its own.
    return log_y * exprel(exponent) / scale


@dataclass(frozen=True, eq=False, repr=False)
class Profile(Result):
    """A log-likelihood in one parameter, with β and σ at their best for each value.

    `rk.log_shift?` and `rk.boxcox?` list its attributes.
    """

    estimate: float
    interval: tuple[float, float]
    level: float
    profile: Table
    loglik: Callable[[float], float] = field(kw_only=True)

    @property
    def _ends(self) -> np.ndarray:
        """The first and last values searched."""
        return self.profile.iloc[[0, -1], 0].to_numpy()

    @property
    def at_edge(self) -> bool:
        """Whether the best value is at an end of the range searched."""
        return self.estimate in self._ends

    @property
    def cutoff(self) -> float:
        """The log-likelihood at the ends of the interval."""
        return self.loglik(self.estimate) - float(chdtri(1, 1 - self.level)) / 2

    def _headline(self, what: str, form: str, option: str) -> list[Block]:
        low, high = self.interval
        ends = self._ends
        interval = f"{100 * self.level:g}% interval {low:{form}} to {high:{form}}"
        lines: list[Block] = [f"{what} {self.estimate:{form}} ({interval})"]
        if self.at_edge or low in ends or high in ends:
            which = "The best value is at" if self.at_edge else "The interval runs past"
            lines.append(
                f"{which} the edge of the search ({ends[0]:.4g} to {ends[1]:.4g}), so the data do "
                f"not pin it down. Look for outliers before you widen {option}."
            )
        return lines

    def _blocks(self) -> Sequence[Block]:
        return self._headline("log(y + a): best shift a =", ".4g", "shifts=")


@dataclass(frozen=True, repr=False)
class RssView(Shown):
    """The same choice read off the grid: powers whose scaled RSS is under RSS·(1 + t²/df)."""

    power: float
    least: float
    cutoff: float
    interval: tuple[float, float]

    def _blocks(self) -> Sequence[Block]:
        return [
            f"Least scaled RSS {number(self.least, 7)}, at power {number(self.power)}",
            f"Cut-off {number(self.cutoff, 7)}: powers from {number(self.interval[0])} "
            f"to {number(self.interval[1])} are under it",
        ]


@dataclass(frozen=True, eq=False, repr=False)
class BoxCox(Profile):
    """The likelihood of each power of the response. `rk.boxcox?` lists its attributes."""

    rss_view: RssView

    @property
    def suggested(self) -> float:
        """1 if the interval allows it; otherwise the nearest power that can be explained."""
        inside = [p for p in LADDER if self.interval[0] <= p <= self.interval[1]]
        if 1 in inside:
            return 1.0
        return min(inside or LADDER, key=lambda power: abs(power - self.estimate))

    def test(self, power: float) -> HypothesisTest:
        """The likelihood-ratio test of one power, such as 1 for no change or 0 for the log."""
        if not isinstance(power, int | float | np.number) or not abs(power) <= LARGEST_POWER:
            raise RegkitError(f"The power is {power!r}. Give a number such as 0.5, or 0 for log.")
        statistic = round(max(2 * (self.loglik(self.estimate) - self.loglik(power)), 0.0), 10)
        p = float(chdtrc(1, statistic))
        name = f"power {number(power, 3)}"
        if power in LADDER:
            name += f" ({LADDER[power]})"
        return HypothesisTest("Likelihood ratio", statistic, 1, p, evidence(p, f"against {name}"))

    def _blocks(self) -> Sequence[Block]:
        inside = self.interval[0] <= self.suggested <= self.interval[1]
        advice = f"Suggested: {number(self.suggested, 3)}, {LADDER[self.suggested]}"
        advice += "." if inside else ", the nearest simple power, though outside the interval."
        return [*self._headline("Box-Cox power", ".3f", "powers="), advice]


def boxcox(fit: Fit, powers: Any = None, level: float = 0.95) -> BoxCox:
    """Let the likelihood choose a power of the response: the Box-Cox method.

    The best power is the one under which a straight mean with normal errors of equal variance fits
    best. Use a simple power inside the interval, such as 0.5, or 0 for the log. If 1 is inside, no
    transformation is needed. One outlier can move the answer, so check the residuals afterwards.

    Parameters
    ----------
    fit : Fit
        A model with an intercept and a positive response. Any weights and correlations are held as
        they are.
    powers : numbers
        Three or more powers to try. By default, -2 to 2 in steps of 0.05.
    level : float
        The confidence level of the interval.

    Returns
    -------
    BoxCox
        `estimate` is the best power, `interval` its two ends, and `suggested` a simple power.
        `at_edge` says whether the best is at an end of the search. `test(power)` is the
        likelihood-ratio test of one power. `profile` has the `loglik` and scaled `rss` at each
        `power`. `rss_view` reads the choice off that RSS, with its own `power`, `least`, `cutoff`
        and `interval`. `rk.plot.boxcox` draws either view.

    Examples
    --------
    >>> result = rk.boxcox(rk.lm("demand ~ usage", rk.load("electric")))
    >>> result
    Box-Cox power 0.552 (95% interval 0.301 to 0.787)
    Suggested: 0.5, the square root.
    >>> result.test(0).sentence
    'Strong evidence against power 0 (the log).'

    Lesson
    ------
    06-box-cox-savings
    """
    _require_transformable(fit, level)
    _require_positive(fit)
    grid = _grid(np.linspace(-2, 2, 81) if powers is None else powers, "powers")
    log_y = np.log(fit.design.y)
    # X does not change with the power, so every trial reuses the fit's QR factors.
    sums = np.array([_power_rss(fit, log_y, power) for power in grid])
    loglik = partial(_power_loglik, fit, log_y)
    heights = np.array([fit.working.loglik(total) for total in sums])
    profile = Table({"power": grid, "loglik": heights, "rss": sums})
    cutoff = sums.min() * (1 + stdtrit(fit.df_resid, (1 + level) / 2) ** 2 / fit.df_resid)
    under = grid[sums <= cutoff]
    view = RssView(grid[sums.argmin()], sums.min(), cutoff, (under.min(), under.max()))
    estimate, interval = _peak(loglik, grid, heights, level)
    return BoxCox(estimate, interval, level, profile, view, loglik=loglik)


def _require_positive(fit: Fit) -> None:
    y = fit.design.y
    if y.min() > 0:
        return
    response = fit.design.formula.response.label
    bare = response
    if response.startswith("I(") and response.count("(") == 1 and response.endswith(")"):
        bare = response[2:-1]
    raise RegkitError(
        f"Box-Cox needs a positive response, and {response} is 0 or less in "
        f"{name_rows(fit.design.index[y <= 0])}. Shift it, as in "
        f"I({bare} + {np.floor(1 - y.min()):g}), or let rk.log_shift choose a shift."
    )


def _power_rss(fit: Fit, log_y: np.ndarray, power: float) -> float:
    # Dividing y by g first shifts the scaled power by a constant, and cannot overflow.
    log_ratio = log_y - log_y.mean()
    z = np.expm1(power * log_ratio) / power if power else log_ratio
    residuals = fit.residualise(np.exp(log_y.mean()) * z)
    return max(float(residuals @ residuals), LEAST_RSS * fit.rss)


def _power_loglik(fit: Fit, log_y: np.ndarray, power: float) -> float:
    # The scaling by g has absorbed the Jacobian, which leaves the ordinary normal likelihood.
    return fit.working.loglik(_power_rss(fit, log_y, power))


def _shift_loglik(fit: Fit, shift: float) -> float:
    return _power_loglik(fit, np.log(fit.design.y + shift), 0)


def log_shift(fit: Fit, shifts: Any = None, level: float = 0.95) -> Profile:
    """Let the likelihood choose the shift a in log(y + a).

    The larger the shift, the gentler the transformation. Unlike `rk.boxcox`, this allows a response
    that is zero or negative.

    Parameters
    ----------
    fit : Fit
        A model with an intercept, whose response is not yet transformed.
    shifts : numbers
        Three or more shifts to try, each of which makes y + a positive. By default they put the
        least y + a between 0.0001 and 10 times the range of y.
    level : float
        The confidence level of the interval.

    Returns
    -------
    Profile
        `estimate` is the best shift, and `interval` its two ends. `at_edge` says whether the best
        is at an end of the search. `profile` has the `loglik` at each `shift`, and
        `rk.plot.log_shift` draws it.

    Examples
    --------
    >>> rk.log_shift(rk.lm("dist ~ speed", rk.load("cars")))
    log(y + a): best shift a = 17.68 (95% interval 5.129 to 59.89)

    Lesson
    ------
    06-box-cox-savings
    """
    _require_transformable(fit, level)
    y = fit.design.y
    default = np.ptp(y) * np.geomspace(1e-4, 10, 101) - y.min()
    grid = _grid(default if shifts is None else shifts, "shifts")
    if grid[0] <= -y.min():
        raise RegkitError(f"Every shift must be above {-y.min():g}, to make y + a positive.")
    loglik = partial(_shift_loglik, fit)
    heights = np.array([loglik(shift) for shift in grid])
    # The search runs over log(least y + a), which has no units and no edge to fall off.
    steps = np.log(grid + y.min())
    best, ends = _peak(lambda u: loglik(np.exp(u) - y.min()), steps, heights, level)
    on_grid = dict(zip(steps, grid, strict=True))  # an end of the grid must come back exactly
    estimate, low, high = (float(on_grid.get(u, np.exp(u) - y.min())) for u in (best, *ends))
    profile = Table({"shift": grid, "loglik": heights})
    return Profile(estimate, (low, high), level, profile, loglik=loglik)


def _require_transformable(fit: Fit, level: float) -> None:
    require_fit(fit)
    require_no_offset(fit)
    require_level(level)
    ones = np.ones(fit.n)
    unexplained = np.linalg.norm(fit.residualise(ones))
    if unexplained > NOTHING_LEFT * np.linalg.norm(fit.working.transform(ones)):
        raise RegkitError(
            "With no intercept, the best transformation depends on the units of the response. "
            "Put the intercept back."
        )
    if not has_more_values_than(2, fit.design.y):
        raise RegkitError(
            "The response takes only two values, and no transformation can change that. "
            "Use logistic regression."
        )


def _grid(values: Any, name: str) -> np.ndarray:
    try:
        grid = np.unique(np.asarray(values, dtype=float))
    except (TypeError, ValueError):
        grid = np.empty(0)
    if len(grid) < 3 or not np.isfinite(grid).all():
        raise RegkitError(f"{name} must be at least three numbers, as in np.linspace(0.1, 1, 101).")
    return grid


def _peak(
    loglik: Callable[[float], float], grid: np.ndarray, heights: np.ndarray, level: float
) -> tuple[float, tuple[float, float]]:
    """The maximum, and where the curve has dropped by χ²/2 on each side, or else the grid ends."""
    from scipy.optimize import brentq

    estimate = maximise(loglik, grid, heights)
    cutoff = loglik(estimate) - chdtri(1, 1 - level) / 2

    def end(side: np.ndarray, edge: float) -> float:
        beyond = grid[side & (heights < cutoff)]
        if not len(beyond):
            return float(edge)
        nearest = beyond[np.argmin(abs(beyond - estimate))]
        return float(brentq(lambda x: loglik(x) - cutoff, estimate, nearest, xtol=1e-10))

    return estimate, (end(grid < estimate, grid[0]), end(grid > estimate, grid[-1]))
