"""How one try compares with the last. A number is given only if it means the same in both."""

import numpy as np

from regkit.display import number
from regkit.errors import RegkitError
from regkit.models.comparison import compare
from regkit.models.fit import Fit
from regkit.models.glm_fit import GLMFit
from regkit.models.ridge import RidgeFit
from regkit.models.robust import RobustFit


def comparison(old: Fit, new: Fit) -> str:
    """For two fits to one table."""
    if old.y.name != new.y.name and not _same_values(old, new):
        return "The response differs, so AIC and R² do not compare: judge by the plots."
    if not old.design.index.equals(new.design.index):
        counts = f"{old.n:,} then, {new.n:,} now"
        return f"The rows used differ ({counts}), so AIC and R² do not compare.{_moved(old, new)}"
    if why := _why_no_aic(old, new):
        return why + _moved(old, new)
    try:
        note = compare(old, new).note
    except RegkitError:
        if isinstance(new, GLMFit):
            return "The weights differ, so AIC does not compare."
        return "A perfect fit has no AIC to compare."
    aic = f"AIC went from {old.aic:.1f} to {new.aic:.1f} (lower is better)"
    if isinstance(new, GLMFit) or new.correlated:
        return f"{aic}."
    if note:
        same = old.design.formula.intercept == new.design.formula.intercept
        why = "the weights differ" if same else "only one has an intercept"
        return f"{aic}. R² does not compare, as {why}."
    if not np.array_equal(old.design.offset, new.design.offset):
        return f"{aic}. R² does not compare, as the offsets differ."
    return f"{aic}, and R² from {old.r2:.3f} to {new.r2:.3f}."


def _same_values(old: Fit, new: Fit) -> bool:
    return np.array_equal(old.design.y, new.design.y)


def _plain_family(fit: Fit) -> str:
    """A quasi family has the same coefficients as its plain one."""
    return fit.family.removeprefix("quasi") if isinstance(fit, GLMFit) else "normal"


def _why_no_aic(old: Fit, new: Fit) -> str:
    if _plain_family(old) != _plain_family(new):
        return "The family differs, so AIC and the coefficients do not compare."
    for fit in (new, old):
        if isinstance(fit, RobustFit | RidgeFit):
            kind = "robust" if isinstance(fit, RobustFit) else "ridge"
            return f"A {kind} fit has no AIC or R² to compare."
        if isinstance(fit, GLMFit) and fit.is_quasi:
            return "A quasi family has no AIC or R² to compare."
    if old.correlated != new.correlated:
        return "Only one is fitted by REML, so AIC and R² do not compare."
    if new.correlated and not np.array_equal(old.design.X, new.design.X):
        return "The terms differ, so the AIC of these REML fits does not compare."
    return ""


def _moved(old: Fit, new: Fit) -> str:
    """The coefficient whose change moves the fit most, if both have the same terms and link."""
    same_terms = old.formula == new.formula and old.design.names == new.design.names
    if not same_terms or _plain_family(old) != _plain_family(new):
        return ""
    shared = old.design.index.intersection(new.design.index)
    if not np.allclose(old.X.loc[shared], new.X.loc[shared]):
        return ""  # a spline's columns depend on the rows
    if np.allclose(old.coef, new.coef, rtol=1e-7, atol=0):
        return " The coefficients are the same."
    name = ((new.coef - old.coef).abs() * new.X.std()).idxmax()
    before, after = number(old.coef[name]), number(new.coef[name])
    return f" The coefficient of {name} went from {before} to {after}."
