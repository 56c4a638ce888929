"""The summary that a fit shows."""

from typing import TYPE_CHECKING

from regkit.display import Block, Table, number, p_equals
from regkit.models.whiten import Weights

if TYPE_CHECKING:
    from regkit.models.fit import Fit


def summary(fit: "Fit") -> list[Block]:
    how = fit.whiten.name + (f" by {fit.method}" if fit.method else "")
    if isinstance(fit.whiten, Weights) and fit.whiten.expression:
        how += f", weights {fit.whiten.expression}"
    dropped = len(fit.design.table) - fit.n
    formula = fit.design.formula
    holes = fit.design.table.loc[~fit.design.used, [*formula.response.columns, *formula.predictors]]
    reason = " for missing values" * bool(holes.isna().any(axis=1).all())
    rows = f"{fit.n:,} rows" + (f"; {dropped:,} dropped{reason}" if dropped else "")
    heading = f"{how}: {fit.formula} ({rows})"
    if fit.solution.perfect:
        ending = "A perfect fit: the residuals are only rounding error, so there are no tests."
        return [heading, Table(fit.coef.round(10)), ending]
    spread = f"σ̂ = {number(fit.sigma, 7 if fit.method else 4)} on {fit.df_resid:,} df"
    if fit.phi is not None:
        scores = {"Log-likelihood": fit.loglik, "AIC": fit.aic, "BIC": fit.bic}
        lines = [f"{spread};  φ = {number(fit.phi, 7)}"]
        lines += [";  ".join(f"{name} = {number(value, 7)}" for name, value in scores.items())]
    else:
        lines = [";  ".join([spread, *_explained(fit)])]
    caution = ["These terms were picked by a search, so their p-values are too small."]
    return [heading, fit.table(), *lines, *caution * (fit.path is not None)]


def _explained(fit: "Fit") -> list[str]:
    statistic, df, p = fit.f_test
    if not df:
        return []
    kind = "R²" if fit.design.formula.intercept else "uncentred R²"
    return [
        f"{kind} = {fit.r2:.4f} (adjusted {fit.adj_r2:.4f})",
        f"F = {number(statistic)} on {df} and {fit.df_resid:,} df, {p_equals(p)}",
    ]
