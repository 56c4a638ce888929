"""Let a curve bend: a spline's degree, knots and penalty."""

from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from regkit.diagnostics.values import values_of
from regkit.display import number
from regkit.errors import RegkitError, counted
from regkit.explore.frame import Explorer, slider, stops
from regkit.formula.bases import bs
from regkit.formula.parsing import term_columns, term_label
from regkit.models.fit import Fit, require_fit, require_no_offset
from regkit.plot import marks
from regkit.plot.fit_plots import choose_predictor
from regkit.plot.theme import BLUE, GREY, ORANGE
from regkit.ties import count_distinct, tied

# With x rescaled to run from 0 to 1, these go from no penalty to a straight line.
PENALTIES = np.r_[0, 10 ** np.linspace(-8, 0, 17)]
MOST_DEGREE = 6
MOST_KNOTS = 12
STEPS = 400  # of the grid on which a curve's roughness is added up
AS_GOOD = 1.002  # a GCV within this factor of the least is not noticeably worse


class _Curves:
    """Penalised splines in u, which runs from 0 to 1, beside columns that stay as they are."""

    def __init__(self, fit: Fit, u: np.ndarray, kept: np.ndarray) -> None:
        self.fit = fit
        self.u = u
        self.others = fit.design.X[:, kept]
        self.rest = fit.working.keeping(np.flatnonzero(kept))

    def family(self, degree: int, knots: int) -> tuple[Any, np.ndarray, pd.DataFrame]:
        """The basis, the knots, and a row of results for each penalty."""
        fit = self.fit
        places = np.quantile(np.unique(tied(self.u)), np.linspace(0, 1, knots + 2)[1:-1])
        basis = bs(self.u, knots=places, degree=degree)
        left_over = self.rest.residualise(np.column_stack([basis(self.u), fit.design.y]))
        # Least squares needs only the R of these columns, which is small even for a long table.
        reduced: Any = np.linalg.qr(left_over, mode="r")
        Z, y = reduced[:, :-1], reduced[:, -1]
        # Squared second differences on a fine grid add up to ∫f″², and cope with corners too.
        bends = np.diff(basis(np.linspace(0, 1, STEPS + 1)), 2, axis=0) * STEPS**1.5
        bends = np.asarray(np.linalg.qr(bends, mode="r")) * np.linalg.norm(fit.working.root_weights)
        rows = []
        for penalty in PENALTIES:  # a penalty is least squares with some extra rows
            solver = np.linalg.pinv(np.vstack([Z, np.sqrt(penalty) * bends]), 1e-11)[:, : len(y)]
            coef = solver @ y
            edf = np.trace(solver @ Z)
            left = fit.n - self.others.shape[1] - edf
            rows.append((coef, edf, fit.n * np.sum((y - Z @ coef) ** 2) / left**2))
        return basis, places, pd.DataFrame(rows, columns=["coef", "edf", "gcv"])

    def adjusted(self, curve: np.ndarray) -> tuple[np.ndarray, float]:
        """The response with the other columns held at their means, and the curve's constant."""
        y = self.fit.design.y
        means = self.others.mean(axis=0)
        beta = self.rest.coefficients(y - curve)
        return y - (self.others - means) @ beta, means @ beta


def _columns_without(fit: Fit, x: str) -> np.ndarray:
    """True for each column that stays when the spline takes the place of the terms in x."""
    design = fit.design
    if not design.formula.intercept:
        raise RegkitError("A free curve brings its own constant. Give a fit with an intercept.")
    kept = np.ones(fit.p, dtype=bool)
    for term in design.formula.terms:
        if term_columns(term) == {x}:
            kept[design.slices[term_label(term)]] = False
        elif x in term_columns(term):
            raise RegkitError(
                f"{x} has no one curve, because of {term_label(term)}. Leave that term out, or "
                "use rk.explore.interaction."
            )
    return kept


def flexibility(fit: Fit, x: str | None = None) -> Explorer:
    """Replace the terms in x by a spline, and choose its degree, knots and roughness penalty.

    The right panel shows GCV, an estimate of the squared error on new rows, at every penalty. Lower
    is better: a curve that is too stiff misses the shape, and one too free chases noise.

    Parameters
    ----------
    fit : Fit
        A fit with an intercept, in which x is in no interaction.
    x : str
        The predictor to bend along, by name. The default is the first numeric predictor.

    Controls
    --------
    degree
        From 1 to 6, or less if x has few values.
    knots
        From 0 to 12, or fewer likewise. With none, the spline is a polynomial.
    penalty
        0, or a stop from 1e-8 to 1 (1e-8, 3e-8, 1e-7, ...). The largest gives nearly a line.

    Returns
    -------
    Explorer
        A live figure. Its `sentence` reads the picture, and `set` moves the controls from code.

    Examples
    --------
    >>> fit = rk.lm("dist ~ speed", rk.load("cars"))
    >>> explorer = rk.explore.flexibility(fit).set(degree=3, knots=8, penalty=0)
    >>> print(explorer.sentence.split(". ")[-1])
    It bends more than GCV would choose: raise the penalty.

    Lesson
    ------
    13-polynomials-splines-savings
    """
    require_fit(fit)
    require_no_offset(fit)
    x = choose_predictor(fit, x)
    kept = _columns_without(fit, x)
    values = values_of(fit, x).to_numpy(dtype=float)
    # Degree and knots share the columns that x's values, and the spare rows, can support.
    room = int(min(count_distinct(values) - 1, fit.n - kept.sum() - 2))
    if room < 3:
        raise RegkitError(
            f"A spline needs 4 distinct values of {x} and {kept.sum() + 5} rows. "
            "Choose another predictor with x=, or use more rows."
        )
    most_degree = min(MOST_DEGREE, room // 2 + 1)
    most_knots = min(MOST_KNOTS, room - most_degree)
    low = values.min()
    width = np.ptp(values)
    curves = _Curves(fit, (values - low) / width, kept)
    family = cache(curves.family)
    grid = np.linspace(-0.08, 1.08, 233)  # a little past the data, where a curve goes wild
    _, _, straight = family(1, 0)
    _, _, cubic = family(min(3, most_degree), most_knots)
    line = straight.iloc[0]
    heights = marks.around(curves.adjusted(curves.u * line["coef"])[0], 0.3)
    usual = np.r_[cubic["gcv"], line["gcv"]]  # always in view, so that the axis seldom moves
    across, up = (marks.in_words(fit.design.table, name) for name in (x, fit.y.name))

    def draw(axes: list, degree: int, knots: int, penalty: float) -> str:
        basis, places, results = family(degree, knots)
        coef, edf, gcv = results.iloc[int(np.argmin(abs(PENALTIES - penalty)))]
        y, constant = curves.adjusted(basis(curves.u) @ coef)
        left, right = axes
        marks.points(left, values, y)
        left.plot(low + width * grid, constant + basis(grid) @ coef, color=ORANGE, linewidth=2)
        left.vlines(low + width * places, *heights, color=GREY, linestyle=":", linewidth=0.8)
        left.set(xlim=low + width * grid[[0, -1]], ylim=heights)
        marks.titles(left, across, up, "other terms at their means" if kept.sum() > 1 else None)
        right.axhline(line["gcv"], color=GREY, linestyle="--", linewidth=1)
        right.plot(results["edf"], results["gcv"], color=BLUE)
        right.plot(edf, gcv, "D", color=ORANGE, markersize=8)
        right.set(xlim=(0, most_degree + most_knots + 1), ylim=marks.around(np.r_[usual, gcv], 0.2))
        marks.titles(right, "effective degrees of freedom", "GCV", "dashed: a straight line")

        shape = f"A polynomial of degree {degree}"
        if knots:
            shape = f"A spline of degree {degree} with {counted(knots, 'knot')}"
        if degree + knots == 1:
            return f"A straight line has GCV {number(gcv)}. It has no bend for a penalty to act on."
        best = results.iloc[int(results["gcv"].argmin())]
        if gcv <= best["gcv"] * AS_GOOD:
            advice = "No other penalty does noticeably better."
        elif best["edf"] < edf:
            advice = "It bends more than GCV would choose: raise the penalty."
        else:
            advice = "It is stiffer than GCV would choose: lower the penalty."
        return (
            f"{shape} uses {edf:.1f} of its {degree + knots} degrees of freedom. GCV is "
            f"{number(gcv)}, against {number(line['gcv'])} for a straight line. {advice}"
        )

    labels = [f"{value:.0e}" for value in PENALTIES[1:]]
    penalties = [("none", 0.0), *((label, float(label)) for label in labels)]
    return Explorer(
        draw,
        "The data with a spline and its knots, beside GCV against effective degrees of freedom.",
        degree=slider("degree", 1, most_degree, 2),
        knots=slider("knots", 0, most_knots, 0),
        penalty=stops("penalty", penalties, 0.0),
    )
