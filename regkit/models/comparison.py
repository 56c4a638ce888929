"""Compare models: nested ones by F tests, any by their criteria."""

import numpy as np
from scipy.special import fdtrc

from regkit.display import Shown, Table
from regkit.errors import RegkitError
from regkit.models.deviance_tests import (
    deviance_criteria,
    nested_deviances,
    require_one_family,
    sequential_deviances,
)
from regkit.models.fit import Fit, require_any_fit, require_fit
from regkit.models.glm_fit import GLMFit
from regkit.showing import shown

# The share of a column that may lie outside a larger model, and still be only rounding.
MOST_OUTSIDE = 1e-7


def summary(fit: Shown) -> Shown:
    """A fit's summary, as in R. Printing the fit, or ending a cell with it, gives the same.

    Parameters
    ----------
    fit : Fit
        Any fitted model.

    Returns
    -------
    Fit
        The fit itself, which shows as its coefficients, σ̂, R² and F.

    Examples
    --------
    >>> print(rk.summary(rk.lm("dist ~ speed", rk.load("cars"))))  # doctest: +ELLIPSIS
    Least squares: dist ~ speed (50 rows)
    ...

    Lesson
    ------
    01-least-squares
    """
    if hasattr(fit, "describe"):
        raise RegkitError("This sums up a fit. For a table or a column, write data.describe().")
    if not isinstance(fit, Shown):
        require_any_fit(fit)
    return shown(fit)


def anova(*fits: Fit) -> Table:
    """F tests of terms: is the larger model better by more than chance?

    Parameters
    ----------
    *fits : Fit
        One fit, to test each term after those before it. Or several nested fits, to test each
        against the one before; as in R, the largest supplies the estimate of σ².

    Returns
    -------
    Table
        A row for each term or model: `df_resid` and `rss` after it, the change in each (`df` and
        `ss`), then `F` and `p`. For GLMs, `deviance` and its `fall` take the place of the sums of
        squares, and the test is χ² unless the family is quasi.

    Examples
    --------
    >>> line = rk.lm("dist ~ speed", rk.load("cars"))
    >>> curve = rk.update(line, ". ~ . + I(speed^2)")
    >>> print(rk.anova(line, curve)["p"].iloc[1].round(3))
    0.136

    Lesson
    ------
    03-curvature-fuel
    """
    glms = _require_comparable(fits)
    if len(fits) == 1:
        table = sequential_deviances(glms[0]) if glms else _sequential(fits[0])
        return table.with_note("Each term is tested after those above it, so their order matters.")
    for before, after in zip(fits, fits[1:], strict=False):
        small, large = sorted([before, after], key=lambda fit: fit.p)
        if not glms and not _same_errors(small, large):
            raise RegkitError(
                "An F test needs the same weights or error covariance in both models. Test the "
                "extra terms with rk.linear_test, or use rk.compare for their AIC (with "
                'method="ML" for fits that estimate correlations).'
            )
        _require_nested(small, large)
    if glms:
        return nested_deviances(glms, _labels(fits))
    df_resid = np.array([fit.df_resid for fit in fits])
    rss = np.array([fit.rss for fit in fits])
    df = np.r_[np.nan, -np.diff(df_resid)]
    ss = np.r_[np.nan, -np.diff(rss)]
    largest = max(fits, key=lambda fit: fit.p)
    return _f_table(df_resid, rss, df, np.where(df == 0, 0, ss), largest, _labels(fits))


def _sequential(fit: Fit) -> Table:
    spans = fit.design.slices.values()
    df = np.array([span.stop - span.start for span in spans], dtype=float)
    ss = np.array([np.sum(fit.working.effects[span] ** 2) for span in spans])
    df_resid = np.array([fit.n - span.stop for span in spans], dtype=int)
    rss = np.array([fit.rss + np.sum(fit.working.effects[span.stop :] ** 2) for span in spans])
    table = _f_table(df_resid, rss, df, ss, fit, fit.terms)
    # With rows in groups, a term is tested on the degrees of freedom of its own level.
    each_df = [fit.covariance().df_for(np.eye(fit.p)[span]) for span in spans]
    table["p"] = fdtrc(df, each_df, table["F"].to_numpy())
    return table


def _f_table(
    df_resid: np.ndarray,
    rss: np.ndarray,
    df: np.ndarray,
    ss: np.ndarray,
    largest: Fit,
    labels: list[str],
) -> Table:
    F = ss / np.where(df == 0, np.nan, df) / largest.mean_square
    p = fdtrc(abs(df), largest.df_resid, F)
    columns = {"df_resid": df_resid, "rss": rss, "df": df, "ss": ss, "F": F, "p": p}
    return Table(columns, index=labels)


def compare(*fits: Fit) -> Table:
    """Set models side by side. They must share their response and rows, but need not be nested.

    Parameters
    ----------
    *fits : Fit
        The models.

    Returns
    -------
    Table
        A row for each: `coefficients`, `rss`, `sigma`, `r2`, `adj_r2`, `aic`, `bic` and `press`.
        Smaller is better for the last three, and only their differences matter. GLMs get their
        `deviance`, `aic` and `bic`.

    Examples
    --------
    >>> cars = rk.load("cars")
    >>> table = rk.compare(rk.lm("dist ~ speed", cars), rk.lm("dist ~ I(speed^2)", cars))
    >>> table["aic"].idxmin()
    'dist ~ I(speed^2)'

    Lesson
    ------
    03-curvature-fuel
    """
    if glms := _require_comparable(fits):
        return deviance_criteria(glms, _labels(fits))
    restricted = [fit for fit in fits if fit.method == "REML"]
    same_mean = all(np.array_equal(fit.design.X, fits[0].design.X) for fit in fits)
    if restricted and (len(restricted) < len(fits) or not same_mean):
        raise RegkitError(
            "A REML likelihood compares only with other REML fits of the same terms. "
            'Fit again with method="ML".'
        )
    measures = ["rss", "sigma", "r2", "adj_r2", "aic", "bic", "press"]
    columns = {"coefficients": [fit.p for fit in fits]}
    columns |= {name: [getattr(fit, name) for fit in fits] for name in measures}
    table = Table(columns, index=_labels(fits))
    if not all(_same_errors(fits[0], fit) for fit in fits):
        return table.with_note("The weights or correlations differ, so only AIC and BIC compare.")
    if len({fit.design.formula.intercept for fit in fits}) > 1:
        return table.with_note("R² is uncentred where there is no intercept, and does not compare.")
    return table


def _labels(fits: tuple[Fit, ...]) -> list[str]:
    labels = [fit.formula for fit in fits]
    unique = len(set(labels)) == len(labels)
    return labels if unique else [f"{i}: {label}" for i, label in enumerate(labels, start=1)]


def _in_order_of(reference: Fit, fit: Fit) -> np.ndarray:
    """Where each of the reference's rows is in the other fit."""
    ours = reference.rows.labels
    theirs = fit.rows.labels
    if ours.equals(theirs):
        return np.arange(len(ours))
    if len(ours) == len(theirs) and theirs.is_unique and ours.isin(theirs).all():
        return theirs.get_indexer(ours)
    raise RegkitError(
        f"The models use different rows ({reference.n:,} for {reference.formula}, {fit.n:,} for "
        f"{fit.formula}), so they do not compare. Fit both to the rows complete in both."
    )


def _require_comparable(fits: tuple[Fit, ...]) -> list[GLMFit]:
    """If the fits are generalised linear models, they come back as such."""
    if not fits:
        raise RegkitError("Give at least one fit, as in rk.anova(small, large).")
    for fit in fits:
        require_any_fit(fit)
        if fit.errors_are_added:
            require_fit(fit)
        y = fits[0].design.y
        other = fit.design.y[_in_order_of(fits[0], fit)]
        if abs(y - other).max() > 1e-9 * np.ptp(y):
            raise RegkitError(
                f"{fits[0].formula} and {fit.formula} have different responses, so their sums of "
                "squares, R² and AIC do not compare. To choose a transformation, use rk.boxcox."
            )
    if all(fit.errors_are_added for fit in fits):
        return []
    return require_one_family(fits, [_in_order_of(fits[0], fit) for fit in fits])


def _same_errors(one: Fit, other: Fit) -> bool:
    """Whether two fits measure distance alike, judged on a few arbitrary vectors."""
    probes = np.sin(np.outer(np.arange(1, one.n + 1), [1.0, 0.37, 2.9]))
    ours = one.working.transform(probes)
    theirs = other.working.transform(probes[np.argsort(_in_order_of(one, other))])
    sizes = np.sum(ours**2, axis=0), np.sum(theirs**2, axis=0)
    return bool(np.allclose(*sizes, rtol=1e-9, atol=0))


def _require_nested(small: Fit, large: Fit) -> None:
    order = _in_order_of(large, small)
    X = small.design.X[order]
    names = list(small.design.names)
    # An offset is a term with its coefficient fixed at 1, so the larger model must fit it too.
    offsets = (np.zeros(small.n) + small.design.offset)[order] - large.design.offset
    if offsets.any():
        X = np.column_stack([X, offsets])
        names.append("the offset")
    if large.design.formula.intercept:  # or a large mean would hide what is outside
        X = np.where(np.ptp(X, axis=0) > 0, X - X.mean(axis=0), X)
    sizes = np.linalg.norm(large.working.transform(X), axis=0)
    outside = np.linalg.norm(large.residualise(X), axis=0) / sizes
    if outside.max() > MOST_OUTSIDE:
        raise RegkitError(
            f"The models are not nested: {large.formula} cannot reproduce "
            f"{names[outside.argmax()]} of {small.formula}. Use rk.compare instead."
        )
