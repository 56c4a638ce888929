"""How well does a model predict rows that it has not seen?"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from regkit.display import Block, Shown, number
from regkit.errors import RegkitError, name_rows, require_choice, require_count
from regkit.formula.columns import as_table
from regkit.formula.design import evaluate_numbers
from regkit.formula.expression import Evaluator
from regkit.models.additive.gam import AdditiveFit
from regkit.models.fit import Fit, require_any_fit, require_fit
from regkit.models.grouped import GroupedFit
from regkit.models.working import WorkingProblem
from regkit.progress import progress
from regkit.seeds import generator

FLATTERED = (
    "With correlated errors a held-out row is much like its neighbours, so this flatters the "
    "model. To judge a forecast, fit the early rows and use rk.prediction_error on the later ones."
)
FLATTERED_BY_GROUPS = (
    "The rest of a held-out row's group stays in the fit, so this flatters the model. To judge it "
    "on new groups, fit some groups and use rk.prediction_error on the others."
)


@dataclass(frozen=True, repr=False)
class PredictionError(Shown):
    """`mse` is the mean squared error of prediction, and `rmse` its square root."""

    mse: float
    method: str
    caution: str = ""

    @property
    def rmse(self) -> float:
        return float(np.sqrt(self.mse))

    def __float__(self) -> float:
        return self.mse

    def _blocks(self) -> Sequence[Block]:
        line = f"Mean squared error {number(self.mse, 5)} (root {number(self.rmse)}), {self.method}"
        return [line, self.caution] if self.caution else [line]


def held_out_sets(
    n: int, method: str, k: int, d: int | None, repeats: int | None, seed: int | None
) -> list[np.ndarray]:
    """The positions of the rows that each round holds out."""
    rng = generator(seed)
    if repeats is None:
        repeats = 1 if method == "k-fold" else 10
    require_count("repeats", repeats, 1, 10_000)
    if method == "k-fold":
        require_count("k", k, 2, n)
        folds = []
        for _ in range(repeats):
            folds += np.array_split(rng.permutation(n), k)
        return folds
    if d is None:
        d = _default_d(n)
    require_count("d", d, 1, n - 1)
    return [rng.permutation(n)[:d] for _ in range(repeats)]


def _default_d(n: int) -> int:
    """Shao's rule, under which the chance of finding the true model tends to 1."""
    if np.log(n) <= 2:  # with 7 rows or fewer, the rule would hold out none
        return 1
    return int(np.ceil(n * (1 - 1 / (np.log(n) - 1))))


def held_out_error(working: WorkingProblem, sets: list[np.ndarray]) -> float:
    """The mean squared error on the left-out sets; infinite if the rest cannot be fitted."""
    total = 0.0
    for held in progress(sets, "Cross-validating"):
        errors = working.held_out_errors(held)
        if errors is None:
            return np.inf
        total += errors @ errors
    return total / sum(map(len, sets))


def cross_validate(
    fit: Fit,
    method: str | None = None,
    k: int | None = None,
    d: int | None = None,
    repeats: int | None = None,
    seed: int | None = 0,
) -> PredictionError:
    """Estimate the error of prediction, by predicting rows that were held out of the fit.

    Smaller is better, among models with the same response. It flatters a model whose terms were
    chosen on these rows, or whose errors are correlated. In a weighted fit each squared error is
    multiplied by its weight.

    Parameters
    ----------
    fit : Fit
        The model to judge.
    method : str
        "leave-one-out" (the default), "k-fold" or "delete-d". Giving k or d picks its method.
    k : int
        The number of folds, each of which is held out once. By default, 10.
    d : int
        The number of rows held out at random in each round. By default ⌈n(1 - 1/(ln n - 1))⌉, which
        is Shao's rule.
    repeats : int
        How many times to deal the rows: by default once for k-fold, and 10 times for delete-d.
    seed : int
        The same seed gives the same draws. None gives new ones each time.

    Returns
    -------
    PredictionError
        `mse` is the mean squared error. `rmse` is its root, in the units of the response.

    Examples
    --------
    >>> fit = rk.lm("dist ~ speed", rk.load("cars"))
    >>> rk.cross_validate(fit)
    Mean squared error 246.41 (root 15.7), leaving out one row at a time
    >>> round(rk.cross_validate(fit, k=5).rmse, 1)
    15.5

    Lesson
    ------
    17-model-selection
    """
    require_fit(fit)
    caution = FLATTERED if fit.correlated else ""
    if isinstance(fit, GroupedFit):
        caution = FLATTERED_BY_GROUPS
    if method is None:
        method = "leave-one-out"
        if k is not None:
            method = "k-fold"
        elif d is not None:
            method = "delete-d"
    require_choice("method", method, ["leave-one-out", "k-fold", "delete-d"])
    if (k is not None and method != "k-fold") or (d is not None and method != "delete-d"):
        raise RegkitError('k goes with "k-fold" and d with "delete-d". Give only one of them.')
    if method == "leave-one-out":
        alone = fit.rows.labels[np.isnan(fit.working.deletion.room)]
        if len(alone):
            raise RegkitError(
                f"A term rests on {name_rows(alone)} alone, so "
                "the other rows cannot predict it. Leave out that row and its term."
            )
        return PredictionError(fit.press / fit.n, "leaving out one row at a time", caution)
    sets = held_out_sets(fit.n, method, min(10, fit.n) if k is None else k, d, repeats, seed)
    error = held_out_error(fit.working, sets)
    if np.isinf(error):
        raise RegkitError(
            f"With {len(sets[0]):,} of {fit.n:,} rows held out, the rest cannot estimate all "
            f"{fit.p} coefficients. Hold out fewer rows, use fewer terms or merge rare levels."
        )
    return PredictionError(
        error, f"holding out {len(sets[0]):,} rows in each of {len(sets):,} rounds", caution
    )


def split(
    data: pd.DataFrame, validation: float = 0.3, seed: int | None = 0
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Deal the rows at random into a training table and a validation table.

    Choose and fit the model on the first. Then judge it, once, on the second with
    `rk.prediction_error`.

    Parameters
    ----------
    data : DataFrame
        The table to split. It is not changed.
    validation : float
        The share of the rows to hold back.
    seed : int
        The same seed gives the same draws. None gives new ones each time.

    Returns
    -------
    training, validation : DataFrames
        The two tables. Their rows keep their labels and their order.

    Examples
    --------
    >>> training, validation = rk.split(rk.load("cars"), validation=0.2)
    >>> len(training), len(validation)
    (40, 10)

    Lesson
    ------
    17-model-selection
    """
    table = as_table(data)
    count = 0
    if isinstance(validation, float) and 0 < validation < 1:
        count = round(len(table) * validation)
    if not 0 < count < len(table):
        raise RegkitError(
            "validation must be a share, such as 0.3, that leaves rows on both sides."
        )
    held = generator(seed).permutation(len(table)) < count
    return table[~held].copy(), table[held].copy()


def prediction_error(fit: Fit | AdditiveFit, new: pd.DataFrame) -> PredictionError:
    """The mean squared error of a model's predictions for rows that it has not seen.

    It is on the scale of the model's response, such as log(y), and uses no weights.

    Parameters
    ----------
    fit : Fit or AdditiveFit
        The model to judge.
    new : DataFrame
        New rows, with the response and the predictors. Those with a missing value are left out.

    Returns
    -------
    PredictionError
        `mse` and its root `rmse`, as from `rk.cross_validate`.

    Examples
    --------
    >>> training, validation = rk.split(rk.load("cars"))
    >>> rk.prediction_error(rk.lm("dist ~ speed", training), validation)
    Mean squared error 297.75 (root 17.26), on 15 new rows

    Lesson
    ------
    17-model-selection
    """
    if not isinstance(fit, AdditiveFit):
        require_any_fit(fit)
    table = as_table(new)
    is_glm = isinstance(fit, Fit) and not fit.errors_are_added
    predicted = fit.predict(table, original_scale=is_glm)["fit"].to_numpy()
    response = fit.design.formula.response
    evaluator = Evaluator(table, fit.design.memory)
    for name in response.columns:
        if name not in table.columns:
            raise RegkitError(f"The new rows need the response, {name}, to be compared with.")
    rows = ~np.isnan(predicted) & ~evaluator.missing(response)
    if not rows.any():
        raise RegkitError("None of the new rows is complete. Check them with new.isna().sum().")
    errors = evaluate_numbers(evaluator, response, rows) - predicted[rows]
    return PredictionError(float(np.mean(errors**2)), f"on {rows.sum():,} new rows")
