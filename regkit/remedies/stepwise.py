"""Stepwise selection, move for move as R's step does it."""

from dataclasses import replace

import numpy as np
import pandas as pd

from regkit.display import Table
from regkit.errors import RegkitError, require_choice
from regkit.formula.parsing import parse_formula, term_label
from regkit.formula.tokens import quote
from regkit.formula.updating import updated
from regkit.models.fit import Fit, require_fit
from regkit.models.refit import with_terms
from regkit.progress import progress

LEAST_GAIN = 1e-9  # a smaller fall in the criterion is rounding error, and no reason to move


def columns_are_fixed(fit: Fit) -> bool:
    """Whether every term keeps its columns as others come and go. A factor may not, when it
    stands in for the intercept or for a missing main effect."""
    design = fit.design
    present = {frozenset(term) for term in design.formula.terms}
    if design.formula.intercept:
        present.add(frozenset())  # the term with no variables
    for term in present:
        for factor in term & set(design.levels):
            if term - {factor} not in present:
                return False
    return True


def require_selectable(fit: Fit) -> None:
    require_fit(fit)
    if fit.method == "REML":
        raise RegkitError('REML likelihoods do not compare across terms. Fit with method="ML".')


class _Scorer:
    """Scores sub-models of one fit, which are lists of positions among its terms."""

    def __init__(self, fit: Fit, criterion: str) -> None:
        self.fit = fit
        self.criterion = criterion
        self.penalty = 2.0 if criterion == "aic" else np.log(fit.n)
        self.full_score = getattr(fit, criterion)
        self.spans = [list(range(s.start, s.stop)) for s in fit.design.slices.values()]
        # A sub-model needs a refit only if its columns change, or φ has to be estimated afresh.
        self.must_refit = bool(fit.method) or not columns_are_fixed(fit)

    def scores(self, model: list[int], moves: list[int]) -> np.ndarray:
        """The criterion of the model itself, then of the model with each term dropped or added."""
        if self.must_refit:
            models = [model, *(_moved(model, move) for move in moves)]
            return np.array([getattr(_sub_model(self.fit, m), self.criterion) for m in models])
        rss, sizes = np.array(self._rss_and_sizes(model, moves)).T
        misfit = self.fit.n * np.log(rss / self.fit.rss)
        return self.full_score + misfit + self.penalty * (sizes - self.fit.p)

    def _rss_and_sizes(self, model: list[int], moves: list[int]) -> list[tuple[float, int]]:
        columns = [0] if self.fit.design.formula.intercept else []
        for term in model:
            columns += self.spans[term]
        # Regressing Qᵀy on columns of R gives each sub-model from p rows instead of n.
        X = self.fit.working.R
        y = self.fit.working.effects
        Q, R = np.linalg.qr(X[:, columns])
        explained = Q.T @ y
        left = y - Q @ explained
        new_parts = X - Q @ (Q.T @ X)
        # A row of R⁻¹ points along what its column alone brings to the model.
        own_part = dict(zip(columns, np.linalg.inv(R), strict=True))
        rss = self.fit.rss + left @ left
        outcomes = [(rss, len(columns))]
        for move in moves:
            span = self.spans[move]
            if move in model:
                lost = _projected(np.array([own_part[j] for j in span]).T, explained)
                outcomes.append((rss + lost, len(columns) - len(span)))
            else:
                gained = _projected(new_parts[:, span], left)
                outcomes.append((max(rss - gained, self.fit.rss), len(columns) + len(span)))
        return outcomes


def _projected(columns: np.ndarray, vector: np.ndarray) -> float:
    """The squared length of a vector's projection on some columns."""
    if columns.shape[1] == 1:
        return float((columns[:, 0] @ vector) ** 2 / (columns[:, 0] @ columns[:, 0]))
    return float(np.sum((np.linalg.qr(columns)[0].T @ vector) ** 2))


def _moved(model: list[int], move: int) -> list[int]:
    """The model with this term dropped if it has it, and added if not."""
    if move in model:
        return [term for term in model if term != move]
    return [*model, move]


def _sub_model(fit: Fit, model: list[int]) -> Fit:
    return with_terms(fit, [fit.design.formula.terms[i] for i in model])


def step(
    fit: Fit,
    direction: str = "both",
    criterion: str = "aic",
    start: str | None = None,
    scope: str | list[str] | Fit | None = None,
) -> Fit:
    """Choose terms by dropping or adding one at a time, while that lowers the AIC or BIC.

    A factor moves as a whole, and a term stays while an interaction holds it. The search may miss
    the best model, which `rk.best_subsets` finds. After either, the p-values are too small.

    Parameters
    ----------
    fit : Fit
        The model whose terms are the candidates. A fit from `rk.ar1` needs method="ML".
    direction : str
        "backward" only drops, "forward" only adds, and "both" may do either at each move.
    criterion : str
        "aic", or "bic", which charges more for a coefficient and so tends to keep fewer.
    start : str
        The terms to start from, such as "a + b", or "1" for none. By default the search starts from
        the fit's terms, except that "forward" with no scope starts from none.
    scope : str, list or Fit
        More candidates, which the search may add to the fit's own: "~ a + b", "." for every column,
        "~ .^2" for the interactions of the fit's terms, a list of terms, or a larger fit. They must
        have no missing values in the fit's rows.

    Returns
    -------
    Fit
        The chosen model. Its `path` has a row for each step: the `move`, the number of `terms` and
        the criterion. `rk.plot.selection` draws it.

    Examples
    --------
    >>> men = rk.load("prostate")
    >>> rk.step(rk.lm("lpsa ~ .", men), criterion="bic").formula
    'lpsa ~ lcavol + lweight + svi'
    >>> chosen = rk.step(rk.lm("lpsa ~ 1", men), "forward", "bic", scope=".")
    >>> chosen.path["move"].tolist()
    ['start', '+ lcavol', '+ lweight', '+ svi']

    Lesson
    ------
    17-model-selection
    """
    require_selectable(fit)
    require_choice("direction", direction, ["both", "backward", "forward"])
    require_choice("criterion", criterion, ["aic", "bic"])
    if scope is not None:
        if start is None:
            start = fit.design.formula.right_side
        fit = _widened(fit, scope)
    if not fit.terms and direction != "backward":
        raise RegkitError(
            f"{fit.formula} has no terms, so there is nothing to choose from. Name the candidates, "
            'as in scope="~ a + b", or write scope="." for every column.'
        )
    if start is None and direction == "forward":
        start = "1"
    model, path = _walk(fit, _starting_model(fit, start), direction, criterion)
    return replace(_sub_model(fit, model), path=path, searched=True)


def _walk(fit: Fit, model: list[int], direction: str, criterion: str) -> tuple[list[int], Table]:
    """Make the best move until none helps. This gives the last model, and the path to it."""
    formula = fit.design.formula
    scorer = _Scorer(fit, criterion)
    sets = [frozenset(term) for term in formula.terms]
    parts = []  # the terms that each term needs: a:b needs a and b
    for whole in sets:
        parts.append({i for i, part in enumerate(sets) if part < whole})
    path = []
    made = "start"
    with progress(None, "Stepping") as bar:
        while True:
            moves = []
            if direction != "forward" and (formula.intercept or len(model) > 1):
                needed = set().union(*(parts[i] for i in model))
                moves += [i for i in model if i not in needed]
            if direction != "backward":
                moves += [i for i in range(len(sets)) if i not in model and parts[i] <= set(model)]
            now, *after = scorer.scores(model, moves)
            path.append((made, len(model), now))
            if not moves or min(after) >= now - LEAST_GAIN:
                break
            move = moves[int(np.argmin(after))]
            sign = "-" if move in model else "+"
            made = f"{sign} {term_label(formula.terms[move])}"
            model = _moved(model, move)
            bar.update()
    return model, Table(path, columns=["move", "terms", criterion]).rename_axis("step")


def _widened(fit: Fit, scope: str | list[str] | Fit) -> Fit:
    """The fit with every candidate in it."""
    formula = fit.design.formula
    columns = fit.design.table.columns
    if isinstance(scope, Fit):
        scope = scope.formula
    elif isinstance(scope, list | tuple | pd.Index):
        scope = " + ".join(quote(name) if name in columns else str(name) for name in scope)
    elif not isinstance(scope, str):
        raise RegkitError('Give the scope as text, as in scope="~ a + b", or as a list of terms.')
    right_side = scope.rpartition("~")[2].strip()
    if right_side == "." or not fit.terms:
        offered = parse_formula(f"{formula.response.label} ~ {right_side}", columns)
    else:  # as in R, the dot in ". + z" stands for the fit's terms
        offered = updated(formula, f". ~ {right_side}", columns)
    own = {frozenset(term) for term in formula.terms}
    return with_terms(fit, [*formula.terms, *(t for t in offered.terms if frozenset(t) not in own)])


def _starting_model(fit: Fit, start: str | None) -> list[int]:
    sets = [frozenset(term) for term in fit.design.formula.terms]
    if start is None:
        return list(range(len(sets)))
    text = f"{fit.design.formula.response.label} ~ {str(start).rpartition('~')[2]}"
    wanted = [frozenset(term) for term in parse_formula(text, fit.design.table.columns).terms]
    if not set(wanted) <= set(sets) or not (wanted or fit.design.formula.intercept):
        raise RegkitError(
            f"start must name some of the fit's own terms ({' + '.join(fit.terms)}), and at "
            "least one if there is no intercept."
        )
    return [sets.index(term) for term in wanted]
