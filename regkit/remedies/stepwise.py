"""Stepwise selection, move for move as R's step does it."""

from dataclasses import replace

import numpy as np
from scipy.linalg import solve_triangular

from regkit.display import Table
from regkit.errors import RegkitError, require_choice
from regkit.models.fit import Fit, require_fit
from regkit.models.formula import Term, parse_formula, term_label
from regkit.models.refit import redesign, refit
from regkit.progress import progress


def with_terms(fit: Fit, terms: list[Term]) -> Fit:
    """The model with only these terms, on the same rows."""
    return refit(fit, redesign(fit, fit.design.formula.with_terms(terms)))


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
        self.quick = columns_are_fixed(fit) and fit.phi is None
        # Regressing Qᵀy on columns of R gives each sub-model from p rows instead of n.
        self.R = solve_triangular(fit.solution.R_inverse, np.eye(fit.p))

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
        y = self.fit.solution.effects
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
    fit: Fit, direction: str = "both", criterion: str = "aic", start: str | None = None
) -> Fit:
    """Drop or add one whole term at a time, while that lowers the "aic" or "bic".

    The candidates are the fit's terms. "both" and "backward" start from all of them and "forward"
    from none, unless `start` names some ("1" for none). A term stays while an interaction holds
    it. The result's `path` lists the moves.
    """
    require_selectable(fit)
    require_choice("direction", direction, ["both", "backward", "forward"])
    require_choice("criterion", criterion, ["aic", "bic"])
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
    return replace(with_terms(fit, [formula.terms[i] for i in model]), path=table)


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
