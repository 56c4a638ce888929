"""Regression with AR(1) errors: two errors d steps apart have correlation φ^d."""

from typing import Any

import numpy as np
import pandas as pd

from regkit.errors import RegkitError, name_rows, require_choice
from regkit.models.design import Design, build_design
from regkit.models.expression import Evaluator
from regkit.models.fit import Fit
from regkit.models.least_squares import fit_design, read_model
from regkit.models.solve import maximise
from regkit.models.weights import aligned, per_row
from regkit.models.whiten import Autoregression, Whitener


def ar1(formula: str, data: pd.DataFrame, time: Any = None, method: str = "REML") -> Fit:
    """Fit a linear model with AR(1) errors, estimating φ by "REML" or "ML".

    `time` is a column's name, or a number or date for each row. Without it the rows are one step
    apart, and a dropped row leaves a gap. Time and memory grow linearly with the rows.
    """
    require_choice("method", method, ["REML", "ML"])
    parsed, evaluator = read_model(formula, data)
    times = read_times(time, evaluator)
    design = build_design(parsed, evaluator, keep=np.isfinite(times))
    return fit_ar1(design, times[design.used], method, time if isinstance(time, str) else None)


def read_times(time: Any, evaluator: Evaluator) -> np.ndarray:
    """A number for each row. Dates are counted in their own regular step, such as months."""
    table = evaluator.data
    if time is None:
        return np.arange(len(table), dtype=float)
    if isinstance(time, str) and time in table.columns:
        given = table[time]
    else:
        given = aligned(time, table.index, "times") if isinstance(time, pd.Series) else time
    holds = pd.api.types.infer_dtype(given) if np.ndim(given) == 1 else None
    if holds not in ("datetime64", "datetime", "date", "period") or len(given) != len(table):
        return per_row(time, evaluator, "times")
    dates = pd.PeriodIndex(given).to_timestamp() if holds == "period" else pd.DatetimeIndex(given)
    known = dates.dropna()
    if (known == known.normalize()).all():
        dates = dates.tz_localize(None)  # a change of clocks does not shorten a day
    months = np.asarray(12 * dates.year + dates.month, dtype=float)
    monthly = known.day.nunique() == 1 or known.is_month_end.all()
    if monthly and len(np.unique(12 * known.year + known.month)) == len(known):
        counts = months
    else:
        counts = np.asarray((dates - dates.min()).total_seconds(), dtype=float)
    gaps = np.diff(np.unique(counts[np.isfinite(counts)]))
    return counts / _step(gaps)[0] if len(gaps) else counts


def _step(gaps: np.ndarray) -> tuple[float, bool]:
    """A typical gap, and whether every gap is a whole number of them."""
    step = gaps.min()
    if np.all(gaps == np.round(gaps)) and gaps.max() < 2**53:
        common = np.gcd.reduce(gaps.astype(np.int64))
        step = common if np.median(gaps) < 10 * common else step
    if np.allclose(gaps / step, np.round(gaps / step), rtol=0, atol=1e-6):
        return float(step), True
    return float(np.median(gaps)), False


def fit_ar1(design: Design, times: np.ndarray, method: str, time: str | None) -> Fit:
    ordinary = fit_design(design, Whitener())
    ordinary.require_noise()
    if ordinary.df_resid < 3:
        raise RegkitError("Estimating φ needs at least 3 more rows than coefficients. Use rk.lm.")
    order = np.argsort(times, kind="stable")
    gaps = np.diff(times[order])
    if (gaps == 0).any():
        raise RegkitError(
            f"A time is repeated in {name_rows(design.index[order[1:][gaps == 0]])}. AR(1) needs "
            "one row per time: average the repeats, or fit each series separately."
        )
    step, regular = _step(gaps)
    steps = np.round(gaps / step) if regular else gaps / step
    # Q and the residuals span the same space as X and y, and are better conditioned.
    columns = np.column_stack([ordinary.solution.Q, ordinary.solution.residuals])[order]
    likelihood = _Likelihood(columns, steps, restricted=method == "REML")
    # A negative correlation has no fractional power, so irregular times allow only φ > 0.
    grid = np.linspace(-7, 7, 29) if regular else np.r_[2e-4, 0.02, np.linspace(0.1, 7, 24)]
    rho = np.tanh(maximise(likelihood, grid, np.array([likelihood(z) for z in grid])))

    previous, correlation = np.zeros(len(times), dtype=int), np.zeros(len(times))
    previous[order[1:]], correlation[order[1:]] = order[:-1], rho**steps
    phi = float(np.sign(rho) * abs(rho) ** (1 / step))
    return fit_design(design, Autoregression(times, previous, correlation, phi, method, time))


class _Likelihood:
    """The log-likelihood of z = artanh(φ), with β and σ at their best values for that φ."""

    def __init__(self, columns: np.ndarray, steps: np.ndarray, restricted: bool) -> None:
        self.first, self.restricted = columns[:1], restricted
        self.n, width = columns.shape
        self.gaps, self.counts = np.unique(steps, return_counts=True)
        pairs = np.hstack([columns[1:], columns[:-1]])
        # Rows with the same gap matter only through their cross-products, which a QR preserves.
        # So a regular series of any length shrinks to a few rows before the search begins.
        for gap in self.gaps[self.counts > max(2 * width, self.n / 20)]:
            same = steps == gap
            pairs = np.vstack([pairs[~same], np.linalg.qr(pairs[same], mode="r")])
            steps = np.r_[steps[~same], np.full(2 * width, gap)]
        self.now, self.before, self.steps = pairs[:, :width], pairs[:, width:], steps[:, None]

    def __call__(self, z: float) -> float:
        phi = np.tanh(z)
        correlation = phi**self.steps
        white = (self.now - correlation * self.before) / np.sqrt(1 - correlation**2)
        *log_x, log_residual = np.log(abs(np.diag(np.linalg.qr(np.r_[self.first, white], "r"))))
        log_det = self.counts @ np.log1p(-((phi**self.gaps) ** 2))
        if self.restricted:
            return float(-(self.n - len(log_x)) * log_residual - log_det / 2 - sum(log_x))
        return float(-self.n * log_residual - log_det / 2)
