"""Test each term for a bend, and see how much the answer rests on one row."""

from functools import lru_cache

import numpy as np
from matplotlib.axes import Axes
from scipy.special import stdtrit

from regkit.diagnostics.curvature import curvature_test
from regkit.diagnostics.result import evidence
from regkit.display import Table, p_equals
from regkit.errors import RegkitError, row_name
from regkit.explore.frame import Explorer, menu
from regkit.models.fit import Fit, require_fit
from regkit.plot import marks
from regkit.plot.theme import BLUE, GREY, INK, ORANGE

NO_ROW = "no row"
MOST_ROWS = 60  # in the menu
MOST_TESTS = 8  # in the right-hand panel


def curvature(fit: Fit) -> Explorer:
    """Test each term for a bend, and see how much the answer rests on one row.

    The left panel fits a quadratic to the residuals. The right one shows the t values of
    `rk.curvature_test`, each with a tail back to where it stood before the row was dropped.

    Parameters
    ----------
    fit : Fit
        From `rk.lm`, with a numeric term that takes three or more values.

    Controls
    --------
    term
        The term to square, by name. "Tukey" squares the fitted values.
    drop
        The row to leave out, such as "Alaska" or "row 49", or "no row". For a long table, the menu
        offers the 60 rows with the largest Cook's distance.

    Returns
    -------
    Explorer
        A live figure. Its `sentence` reads the picture, and `set` moves the controls from code.

    Examples
    --------
    >>> fit = rk.lm("dist ~ speed", rk.load("cars"))
    >>> print(rk.explore.curvature(fit).set(drop="row 49").sentence.split(". ")[0])
    Without row 49, the square of speed has t = 1.48 (it was 1.52) and p = 0.14

    Lesson
    ------
    03-curvature-fuel
    """
    require_fit(fit)
    if fit.correlated:
        raise RegkitError(
            "A row cannot simply be dropped when errors are correlated. Give a fit from rk.lm, "
            "or use rk.plot.curvature(fit)."
        )
    if fit.df_resid < 3:
        raise RegkitError(
            "Dropping a row and adding a square needs three more rows than coefficients. "
            "Use fewer terms or more rows."
        )
    whole = curvature_test(fit)["statistic"].dropna()
    if whole.empty:
        raise RegkitError(
            f"{fit.formula} has nothing to square. Give it a numeric term with 3 or more values."
        )
    rows = _droppable(fit)
    deleted = fit.working.deleted_residuals
    reach = 1.3 * max(abs(deleted[list(rows.values())]).max(), abs(fit.working.residuals).max())

    @lru_cache(maxsize=8)
    def tested(drop: str) -> tuple[Fit, Table]:
        kept = fit if drop == NO_ROW else _without(fit, rows[drop])
        return kept, curvature_test(kept)

    def draw(axes: list[Axes], term: str, drop: str) -> str:
        kept, tests = tested(drop)
        x = _along(kept, fit, term)
        e = kept.working.residuals
        left = axes[0]
        marks.zero_line(left)
        if drop != NO_ROW:  # shown where the fit to the other rows puts it
            i = rows[drop]
            left.plot(x[i], deleted[i], "x", color=INK, markersize=8, markeredgewidth=2)
            marks.name_points(left, x, deleted, [drop] * len(x), [i])
            x = np.delete(x, i)
        marks.points(left, x, e)
        marks.quadratic(left, x, e)
        left.set_ylim(-reach, reach)
        across = "fitted value" if term == "Tukey" else marks.in_words(fit.design.table, term)
        marks.titles(left, across, "residual" if fit.weights is None else "whitened residual")
        _statistics(axes[1], whole, tests, term, kept.df_resid - 1)
        return _reading(tests, term, drop, whole[term])

    choices = [("fitted values (Tukey)" if t == "Tukey" else t, t) for t in whole.index]
    return Explorer(
        draw,
        "Residuals against one term with their quadratic, beside the t of each added square.",
        term=menu("term to square", choices),
        drop=menu("row to drop", [NO_ROW, *rows]),
    )


def _droppable(fit: Fit) -> dict[str, int]:
    """Positions of rows, by name. A row of leverage 1 has no say in the tests, and is left off."""
    pull = fit.cooks_distance.to_numpy()
    chosen = [int(i) for i in marks.largest(pull, MOST_ROWS) if np.isfinite(pull[i])]
    labels = fit.rows.names
    names = {i: row_name(labels[i]) for i in sorted(chosen)}
    offered = [NO_ROW, *names.values()]
    if len(set(offered)) < len(offered):  # two rows share a name
        names = {i: f"{name} (position {i})" for i, name in names.items()}
    if labels.dtype.kind in "iuf":  # numbered rows stay in their order, and names are sorted
        return {name: i for i, name in names.items()}
    return dict(sorted((name, i) for i, name in names.items()))


def _without(fit: Fit, i: int) -> Fit:
    others = np.delete(np.arange(fit.n), i)
    return fit.refit(fit.design.take(others), others)


def _along(kept: Fit, fit: Fit, term: str) -> np.ndarray:
    """What is squared, for every row of the whole fit."""
    X = fit.design.X
    return X @ kept.coef.to_numpy() if term == "Tukey" else X[:, fit.design.slices[term].start]


def _statistics(ax: Axes, whole: Table, tests: Table, term: str, df: int) -> None:
    """A dot for each test, with a tail back to where it stood with every row."""
    shown = {term, *whole.drop(term).abs().nlargest(MOST_TESTS - 1).index}
    names = [name for name in whole.index if name in shown]
    before, now = whole[names].to_numpy(), tests["statistic"][names].to_numpy()
    heights = np.arange(len(names))
    chosen = names.index(term)
    for side in (-1, 1):
        ax.axvline(side * stdtrit(df, 0.975), color=GREY, linestyle="--", linewidth=1)
    ax.hlines(heights, before, now, color=GREY, linewidth=2)
    ax.plot(now, heights, "o", color=BLUE)
    ax.plot(now[chosen], chosen, "D", color=ORANGE, markersize=9)
    ax.set_yticks(heights, [marks.plain(n if len(n) <= 10 else f"{n[:9]}…") for n in names])
    ax.set_ylim(len(names) - 0.5, -0.5)
    reach = 1.1 * np.nanmax(abs(np.r_[3, stdtrit(df, 0.975), before, now]))
    ax.set_xlim(-reach, reach)
    marks.titles(ax, "t of the added square", title="Dashes: p = 0.05 for one t test")


def _reading(tests: Table, term: str, drop: str, before: float) -> str:
    t, p, adjusted = tests.loc[term]
    rows = "With every row" if drop == NO_ROW else f"Without {drop}"
    what = "the fitted values" if term == "Tukey" else term
    if np.isnan(t):
        return f"{rows}, the square of {what} adds nothing new, so there is no bend to test."
    was = "" if drop == NO_ROW else f" (it was {before:.2f})"
    text = f"{rows}, the square of {what} has t = {t:.2f}{was} and {p_equals(p)}."
    count = int(tests["p"].iloc[:-1].notna().sum())  # the last test is Tukey's
    if term != "Tukey" and count > 1:
        text += f" Allowing for the {count} terms tested, {p_equals(adjusted)}."
    return f"{text} {evidence(adjusted, 'of curvature')}"
