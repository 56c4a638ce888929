"""Predictions and their intervals."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from regkit.display import Table
from regkit.errors import RegkitError, require_choice, require_level
from regkit.models.expression import Evaluator
from regkit.models.original_scale import undo_response
from regkit.models.weights import read_weights
from regkit.models.whiten import Cholesky, Weights

if TYPE_CHECKING:
    from regkit.models.fit import Fit


def predict(
    fit: "Fit", new: Any, interval: str | None, level: float, weights: Any, original_scale: bool
) -> Table:
    X, table = (fit.design.X, None) if new is None else fit.design.matrix_for(new)
    variance = np.sum((X @ fit.solution.R_inverse) ** 2, axis=1)  # x(XᵀX)⁻¹xᵀ
    spread, options = np.sqrt(fit.mean_square), (interval, level, weights, original_scale)
    return with_interval(
        fit, table, X @ fit.solution.coef, variance, spread, fit.df_resid, *options
    )


def with_interval(
    fit: "Fit",
    new: pd.DataFrame | None,
    value: np.ndarray,
    variance: np.ndarray,
    sigma: float,
    df: float,
    interval: str | None,
    level: float,
    weights: Any,
    original_scale: bool,
) -> Table:
    """Put an interval round predictions whose own variance is σ² times `variance`."""
    require_choice("interval", interval, [None, "confidence", "prediction"])
    require_level(level)
    columns = {"fit": value}
    if interval:
        fit.require_noise()
        if interval == "prediction":
            given = fit.weights if weights is None and new is None else weights
            with np.errstate(divide="ignore"):
                variance = variance + 1 / _new_weights(fit, fit.data if new is None else new, given)
        reach = stdtrit(df, (1 + level) / 2) * sigma * np.sqrt(variance)
        columns |= {"lower": value - reach, "upper": value + reach}
    if original_scale:
        undo = undo_response(fit.design)
        columns = {name: undo(values) for name, values in columns.items()}
        if interval:  # a reciprocal reverses the order
            ends = columns["lower"], columns["upper"]
            columns |= {"lower": np.minimum(*ends), "upper": np.maximum(*ends)}
    return Table(columns, index=fit.design.index if new is None else new.index)


def _new_weights(fit: "Fit", table: pd.DataFrame, weights: Any) -> np.ndarray | float:
    if weights is None and isinstance(fit.whiten, Weights):
        weights = fit.whiten.expression
    if weights is not None:
        return read_weights(weights, Evaluator(table, dict(fit.design.memory)))
    if isinstance(fit.whiten, Weights | Cholesky):
        raise RegkitError(
            "A prediction interval needs the variance of each new row, and this fit's weights or "
            "covariance were given as numbers. Pass weights= (1/variance, on the same scale)."
        )
    return 1.0
