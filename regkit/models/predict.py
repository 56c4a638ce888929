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
    require_choice("interval", interval, [None, "confidence", "prediction"])
    require_level(level)
    X, table = (fit.design.X, fit.data) if new is None else fit.design.matrix_for(new)
    columns = {"fit": X @ fit.solution.coef}
    if interval:
        fit.require_noise()
        variance = np.sum((X @ fit.solution.R_inverse) ** 2, axis=1)  # x(XᵀX)⁻¹xᵀ
        if interval == "prediction":
            given = fit.weights if weights is None and new is None else weights
            with np.errstate(divide="ignore"):
                variance = variance + 1 / _new_weights(fit, table, given)
        reach = stdtrit(fit.df_resid, (1 + level) / 2) * np.sqrt(fit.mean_square * variance)
        columns |= {"lower": columns["fit"] - reach, "upper": columns["fit"] + reach}
    if original_scale:
        undo = undo_response(fit.design)
        columns = {name: undo(values) for name, values in columns.items()}
        if interval:  # a reciprocal reverses the order
            ends = columns["lower"], columns["upper"]
            columns |= {"lower": np.minimum(*ends), "upper": np.maximum(*ends)}
    return Table(columns, index=table.index)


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
