"""Test any straight-line claim about the coefficients, such as that two are equal."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import chdtrc, fdtrc

from regkit.diagnostics.result import HypothesisTest, evidence
from regkit.display import number
from regkit.errors import RegkitError, listing, require_level, suggest
from regkit.formula.expression import Evaluator, parse_expression
from regkit.models.covariance import t_multiplier
from regkit.models.fit import Fit, require_any_fit

FAR_OUT = 2.0**200  # so large that a claim's constant costs its multipliers no digits


@dataclass(frozen=True, repr=False)
class LinearTest(HypothesisTest):
    """For a single claim, also what was estimated: the claim's coefficients, moved to its left."""

    estimate: float | None = None
    se: float | None = None
    interval: tuple[float, float] | None = None


def linear_test(
    fit: Fit, hypothesis: str | list[str], cov: Any = "classical", level: float = 0.95
) -> LinearTest:
    """Test a claim about the coefficients, such as "a = b" or "a + 2*b = 1", by Wald's F.

    Parameters
    ----------
    fit : Fit
        Your model.
    hypothesis : str or list of str
        An equation in the names of `fit.coef`. With no =, it means "= 0". A list tests several
        at once.
    cov : str or Sandwich
        The kind of standard error, as in `fit.cov`.
    level : float
        The confidence level of the interval.

    Returns
    -------
    HypothesisTest
        `statistic` is F, with its `df` and `p`. For one claim there are also `estimate`, `se` and
        `interval`, of the coefficients' part when all are moved to the left: a - b for "a = b + 1".

    Examples
    --------
    >>> fit = rk.lm("prestige ~ income + education", rk.load("duncan"))
    >>> round(rk.linear_test(fit, "income = education").p, 3)
    0.795

    Lesson
    ------
    22-groups-and-longer-memory
    """
    require_any_fit(fit)
    require_level(level)
    claims: list[Any] = list(hypothesis) if pd.api.types.is_list_like(hypothesis) else [hypothesis]
    if not claims or not all(isinstance(claim, str) for claim in claims):
        raise RegkitError('Write the claim as text, such as "a = b", or give a list of claims.')
    covariance = fit.covariance(cov)
    rows = np.array([_read(claim, fit.design.names) for claim in claims])
    L, target = rows[:, 1:], -rows[:, 0]
    rotated = L @ covariance.R_inverse
    variance = rotated @ covariance.middle @ rotated.T
    se = np.sqrt(np.diag(variance))
    if not se.all() or np.linalg.eigvalsh(variance / np.outer(se, se))[0] < 1e-12:
        raise RegkitError(
            "Some of these claims follow from the others or contradict them, or there are more "
            "claims than this covariance has groups for. Test fewer."
        )
    estimates = L @ fit.coef.to_numpy()
    count = len(claims)
    F = float((estimates - target) @ np.linalg.solve(variance, estimates - target) / count)
    df = covariance.df_for(L)
    p = float(chdtrc(count, count * F) if np.isinf(df) else fdtrc(count, df, F))
    equations = [c if "=" in _numbered(c, fit.design.names) else f"{c} = 0" for c in claims]
    sentence = evidence(p, f"against {' and '.join(equations)}")
    note = " ".join(covariance.notes)
    degrees: Any = count, df if np.isinf(df) else int(df)
    if count > 1:
        return LinearTest("F", F, degrees, p, f"{sentence} {note}".strip())
    estimate = float(estimates[0])
    reach = float(t_multiplier(df, level) * se[0])
    ends = estimate - reach, estimate + reach
    sentence += (
        f" {_in_words(L[0], fit.design.names)} is {number(estimate)} ({100 * level:g}% interval "
        f"{number(ends[0])} to {number(ends[1])}). {note}"
    )
    return LinearTest("F", F, degrees, p, sentence.strip(), estimate, float(se[0]), ends)


def _spelling(name: str) -> str:
    """A pattern for a name, with any spaces between its parts."""
    parts = re.findall(r"`[^`]*`|\w+(?: +\w+)*|\S", name)
    pattern = r"\s*".join(map(re.escape, parts))
    if name == "(Intercept)":
        pattern += "|Intercept"
    return f"{pattern}|`{re.escape(name)}`"


def _numbered(claim: str, names: tuple[str, ...]) -> str:
    """The claim with b0, b1 and so on in place of the coefficients' names."""
    # The longest name is tried first, and no name may be the start or end of a longer word.
    either = "|".join(map(_spelling, sorted(names, key=len, reverse=True)))
    pieces = re.split(rf"(?<![\w.`:])({either})(?![\w.\[(`:])", claim)
    for between in pieces[::2]:
        if unknown := re.search(r"(`.*?`|(?<![\d.])[^\W\d])[\w.:]*(\(.*?\)|\[.*?\])?", between):
            raise RegkitError(f"{unknown[0]} is not a coefficient. {suggest(unknown[0], names)}")
    for i in range(1, len(pieces), 2):
        typed = pieces[i]
        if typed not in names:
            typed = next(name for name in names if re.fullmatch(_spelling(name), typed))
        pieces[i] = f"b{names.index(typed)}"
    return "".join(pieces)


def _read(claim: str, names: tuple[str, ...]) -> np.ndarray:
    """The left side less the right, as a constant and then a multiplier for each coefficient."""
    sides = [side.strip() for side in re.split("==?", _numbered(claim, names))]
    unreadable = RegkitError(
        f"Could not use {claim!r}. Write one equation that adds up multiples of coefficients, "
        f'such as "{names[-1]} = 1", and use a list for several. There are: {listing(names)}.'
    )
    if len(sides) > 2 or not all(sides) or re.search("[<>!]", "".join(sides)):
        raise unreadable
    # A straight line is fixed by its values at 0 and far out along each axis. Two points check it.
    checks = np.outer([1, FAR_OUT], np.sqrt(np.arange(len(names)) + np.pi))
    points = np.vstack([np.zeros(len(names)), FAR_OUT * np.eye(len(names)), checks])
    table = pd.DataFrame(points).add_prefix("b")
    try:
        expression = parse_expression("-".join(f"({side})" for side in sides), tuple(table))
        values = Evaluator(table).evaluate(expression)[0] + np.zeros(len(points))
    except RegkitError:
        raise unreadable from None
    if not np.isfinite(values).all():
        raise unreadable
    multipliers = (values[1:-2] - values[0]) / FAR_OUT
    if not multipliers.any() or not np.allclose(values[0] + checks @ multipliers, values[-2:]):
        raise unreadable
    return np.r_[values[0], multipliers]


def _in_words(multipliers: np.ndarray, names: tuple[str, ...]) -> str:
    text = ""
    for multiplier, name in zip(multipliers, names, strict=True):
        if multiplier:
            size = number(abs(multiplier))
            text += " + " if multiplier > 0 else " - "
            text += name if size == "1" else f"{size}*{name}"
    return text.removeprefix(" + ").strip()
