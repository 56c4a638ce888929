"""What the estimators that find their own correlations share: ML, REML, and the fit they give.

Residuals are smaller and less alike than the true errors, because the line was fitted to them.
So maximum likelihood (ML) underestimates both σ and the correlations. REML is the likelihood of
the residuals alone, which hold only n - p free numbers. That corrects both, just as dividing by
n - p corrects σ̂².
"""

from dataclasses import dataclass, field

import numpy as np

from regkit.display import number
from regkit.errors import RegkitError
from regkit.formula.design import Design
from regkit.models.fit import Fit, fit_design
from regkit.models.whiten import Whitener

METHODS = ["REML", "ML"]


def search_columns(design: Design, correlations: int) -> np.ndarray:
    """Columns that span the same space as X and then y, and are better conditioned."""
    ordinary = fit_design(design, Whitener())
    ordinary.require_noise()
    if ordinary.df_resid < correlations + 2:
        raise RegkitError(
            f"Estimating the correlations needs at least {correlations + 2} more rows than "
            "coefficients. Use rk.lm."
        )
    return np.column_stack([ordinary.working.Q, ordinary.working.residuals])


def profile_loglik(white: np.ndarray, log_det: float, n: int, method: str) -> float:
    """The log-likelihood less a constant, with β and σ at their best for one covariance V.

    `white` is the search columns once whitened, or any rows with the same cross-products. The
    diagonal of their R holds all that is needed: its last entry is √RSS, and the product of the
    others is √|XᵀV⁻¹X|.
    """
    *log_x, log_residual = np.log(abs(np.diag(np.linalg.qr(white, mode="r"))))
    if method == "REML":
        return float(-(n - len(log_x)) * log_residual - log_det / 2 - sum(log_x))
    return float(-n * log_residual - log_det / 2)


@dataclass(frozen=True, eq=False, repr=False)
class LikelihoodFit(Fit):
    estimated_by: str = field(kw_only=True)

    @property
    def method(self) -> str:
        return self.estimated_by

    @property
    def parameters(self) -> int:
        return self.p + 2

    @property
    def _likelihood_rows(self) -> int:
        return self.df_resid if self.method == "REML" else self.n

    @property
    def sigma(self) -> float:
        return float(np.sqrt(self.rss / self._likelihood_rows))

    @property
    def loglik(self) -> float:
        restriction = self.solution.log_det_R if self.method == "REML" else 0.0
        return self.working.loglik(self.rss, self._likelihood_rows) - restriction

    @property
    def bic(self) -> float:
        return float(-2 * self.loglik + np.log(self._likelihood_rows) * self.parameters)

    def _how_fitted(self) -> str:
        return f"{self.whiten.name} by {self.method}"

    def _closing_lines(self) -> list[str]:
        scores = {"Log-likelihood": self.loglik, "AIC": self.aic, "BIC": self.bic}
        lines = [";  ".join(f"{name} = {number(value, 7)}" for name, value in scores.items())]
        own = self.rows.own_timeline
        return [*lines, own.note] if own and own.note else lines
