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


def columns_are_fixed(fit: Fit) -> bool:
    """Whether every term keeps its columns as others come and go. A factor may not, when it
    stands in for the intercept or for a missing main effect."""
    design = fit.design
    present = {frozenset(term) for term in design.formula.terms}
    present |= {frozenset()} if design.formula.intercept else set()
    return all(
        term - {factor} in present for term in present for factor in term & set(design.levels)
    )


def require_selectable(fit: Fit) -> None:
    require_fit(fit)
    if fit.method == "REML":
        raise RegkitError('REML likelihoods do not compare across terms. Fit with method="ML".')


class _Scorer:
    """Scores sub-models of one fit, which are lists of positions among its terms."""

    def __init__(self, fit: Fit, criterion: str) -> None:
        self.fit, self.criterion = fit, criterion
        self.penalty = 2.0 if criterion == "aic" else np.log(fit.n)
        self.full, self.full_rss = getattr(fit, criterion), fit.rss
        self.spans = [list(range(s.start, s.stop)) for s in fit.design.slices.values()]
        self.quick = columns_are_fixed(fit) and not fit.method
        # Regressing Qᵀy on columns of R gives each sub-model from p rows instead of n.
        self.R = fit.working.R

    def scores(self, model: list[int], moves: list[int]) -> np.ndarray:
        """The criterion of the model itself, then of the model with each term dropped or added."""
        if not self.quick:
            terms = self.fit.design.formula.terms
            models = [model, *(_moved(model, move) for move in moves)]
            fits = (with_terms(self.fit, [terms[i] for i in each]) for each in models)
            return np.array([getattr(fit, self.criterion) for fit in fits])
        columns = [0] * self.fit.design.formula.intercept + [
            j for i in model for j in self.spans[i]
        ]
        Q, R = np.linalg.qr(self.R[:, columns])
        y = self.fit.working.effects
        explained, left, unexplained = Q.T @ y, y - Q @ (Q.T @ y), self.R - Q @ (Q.T @ self.R)
        row_of = dict(zip(columns, np.linalg.inv(R), strict=True))
        rss, size = self.full_rss + left @ left, len(columns)
        outcomes = [(rss, size)]
        for move in moves:
            span = self.spans[move]
            if move in model:
                lost = _projected(np.array([row_of[j] for j in span]).T, explained)
                outcomes.append((rss + lost, size - len(span)))
            else:
                gained = _projected(unexplained[:, span], left)
                outcomes.append((max(rss - gained, self.full_rss), size + len(span)))
        sums, sizes = np.array(outcomes).T
        return (
            self.full
            + self.fit.n * np.log(sums / self.full_rss)
            + self.penalty * (sizes - self.fit.p)
        )


def _projected(columns: np.ndarray, vector: np.ndarray) -> float:
    """The squared length of a vector's projection on some columns."""
    if columns.shape[1] == 1:
        return float((columns[:, 0] @ vector) ** 2 / (columns[:, 0] @ columns[:, 0]))
    return float(np.sum((np.linalg.qr(columns)[0].T @ vector) ** 2))


def _moved(model: list[int], move: int) -> list[int]:
    return [i for i in model if i != move] if move in model else [*model, move]


def step(
    fit: Fit,
    direction: str = "both",
    criterion: str = "aic",
    start: str | None = None,
    scope: str | list[str] | Fit | None = None,
) -> Fit:
    """Drop or add one whole term at a time, while that lowers the "aic" or "bic".

    The candidates are the fit's terms. "both" and "backward" start from all of them and "forward"
    from none, unless `start` names some ("1" for none). A term stays while an interaction holds
    it. The result's `path` lists the moves. With a `scope`, such as "~ a + b" or "." for every
    column, the search starts from the fit's own terms and may add those.
    """
    require_selectable(fit)
    require_choice("direction", direction, ["both", "backward", "forward"])
    require_choice("criterion", criterion, ["aic", "bic"])
    if scope is not None:
        start = fit.design.formula.right_side if start is None else start
        fit = _widened(fit, scope)
    if not fit.terms and direction != "backward":
        raise RegkitError(
            f"{fit.formula} has no terms, so there is nothing to choose from. Name the candidates, "
            'as in scope="~ a + b", or write scope="." for every column.'
        )
    formula, scorer = fit.design.formula, _Scorer(fit, criterion)
    sets = [frozenset(term) for term in formula.terms]
    inside = [{i for i, part in enumerate(sets) if part < whole} for whole in sets]
    model = _starting_model(
        fit, sets, start if start is not None or direction != "forward" else "1"
    )
    path, bar = [], progress(None, "Stepping")
    made = "start"
    while True:
        held = set().union(*(inside[i] for i in model))
        can_drop = direction != "forward" and (formula.intercept or len(model) > 1)
        moves = [i for i in model if i not in held] if can_drop else []
        if direction != "backward":
            moves += [i for i in range(len(sets)) if i not in model and inside[i] <= set(model)]
        now, *after = scorer.scores(model, moves)
        path.append((made, len(model), now))
        if not moves or min(after) >= now - 1e-9:
            break
        move = moves[int(np.argmin(after))]
        made = ("- " if move in model else "+ ") + term_label(formula.terms[move])
        model = _moved(model, move)
        bar.update()
    bar.close()
    table = Table(path, columns=["move", "terms", criterion]).rename_axis("step")
    return replace(with_terms(fit, [formula.terms[i] for i in model]), path=table, searched=True)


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


def _starting_model(fit: Fit, sets: list[frozenset], start: str | None) -> list[int]:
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
