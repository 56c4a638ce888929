"""The distribution of the studentised residuals, and lineups."""

import numpy as np
from matplotlib.axes import Axes
from scipy.special import ndtr

from regkit.diagnostics import normality
from regkit.errors import require_choice, require_count
from regkit.models.fit import Fit
from regkit.plot import marks
from regkit.plot.figures import closing_on_error
from regkit.plot.picture import Picture
from regkit.plot.residual_plots import residuals_of
from regkit.plot.theme import BLUE, GREY, ORANGE, canvas, panels
from regkit.seeds import generator

LINEUP_KINDS = ("residuals", "qq", "sequence")


@closing_on_error()
def qq(
    fit: Fit,
    simulations: int = 500,
    level: float = 0.95,
    seed: int | None = 0,
    names: int = 0,
    ax: Axes | None = None,
) -> Picture:
    """Sorted studentised residuals against t quantiles, with a simulated pointwise envelope.

    With simulations=0 there is no envelope.
    """
    count, (figure, ax) = len(normality.studentised(fit)), canvas(ax)
    t = residuals_of(fit, "studentised", ax).to_numpy()
    order = np.argsort(t, kind="stable")[:count]
    expected = normality.t_quantiles(count, fit.df_resid - 1)
    if simulations:
        band = normality.qq_envelope(fit, simulations, level, seed)
        edges = band[["expected", "lower", "upper"]].to_numpy()[marks.spaced(expected)].T
        ax.fill_between(*edges, color=ORANGE, alpha=0.2, lw=0, label=f"{100 * level:g}% envelope")
        marks.legend(ax, "upper left")
    ax.plot(expected[[0, -1]], expected[[0, -1]], color=GREY, linewidth=1)
    # Sorted points overlap in the middle and stand alone in the tails, so they must not fade.
    distinct = np.unique(
        (np.column_stack([expected, t[order]]) * 100).round(), axis=0, return_index=True
    )[1]
    marks.points(ax, expected[distinct], t[order][distinct], alpha=0.8)
    if names:
        ax.margins(y=0.12)  # the largest is at the very top, with neighbours beside it
    marks.name_points(ax, expected, t[order], fit.rows.names[order], marks.largest(t[order], names))
    marks.titles(ax, "expected t quantile", "studentised residual")
    return figure


@closing_on_error()
def density(fit: Fit, ax: Axes | None = None) -> Picture:
    """A smoothed histogram of the studentised residuals, beside the t density to expect."""
    from scipy import stats

    t, (figure, ax) = normality.studentised(fit), canvas(ax)
    residuals_of(fit, "studentised", ax)
    grid = np.linspace(min(t.min() - 1, -4), max(t.max() + 1, 4), 300)
    counts, edges = np.histogram(t, bins=1_000)
    scale = min(t.std(), stats.iqr(t) / 1.34) or t.std()
    width = 0.9 * scale * len(t) ** -0.2  # Silverman's rule
    height = stats.norm.pdf(grid[:, None], (edges[1:] + edges[:-1]) / 2, width) @ counts / len(t)
    ax.fill_between(grid, height, color=BLUE, alpha=0.15, linewidth=0)
    ax.plot(grid, height, color=BLUE, linewidth=2, label="residuals")
    ax.plot(grid, stats.t.pdf(grid, fit.df_resid - 1), "--", color=ORANGE, label="if normal")
    ax.set_ylim(bottom=0)
    marks.legend(ax, "upper right")
    marks.titles(ax, "studentised residual", "density")
    return figure


@closing_on_error()
def ecdf(fit: Fit, level: float = 0.95, ax: Axes | None = None) -> Picture:
    """The gap between the residuals' step function and the normal CDF, with the DKW bound."""
    t, (figure, ax) = np.sort(normality.studentised(fit)), canvas(ax)
    residuals_of(fit, "studentised", ax)
    steps = np.repeat(np.arange(len(t) + 1), 2)[1:-1] / len(t)
    bound = normality.dkw_bound(len(t), level)
    marks.zero_line(ax)
    ax.axhspan(-bound, bound, color=ORANGE, alpha=0.15, lw=0, label=f"{100 * level:g}% DKW bound")
    ax.plot(np.repeat(t, 2), steps - ndtr(np.repeat(t, 2)), color=BLUE, linewidth=1.3)
    marks.legend(ax, "upper right")
    marks.titles(ax, "studentised residual", "observed minus normal CDF")
    return figure


def lineup_answer(count: int = 10, seed: int = 0) -> int:
    """The number of the panel that holds the real residuals in the lineup with this seed."""
    return int(generator(seed).integers(count)) + 1


def draw_lineup(axes: list[Axes], fit: Fit, kind: str, seed: int) -> None:
    require_choice("kind", kind, LINEUP_KINDS)
    rows = list(normality.null_residuals(fit, len(axes) - 1, seed))
    rows.insert(lineup_answer(len(axes), seed) - 1, fit.rstudent.to_numpy())
    reach = 1.08 * np.nanmax(np.abs(rows))
    x = {
        "residuals": fit.fitted.to_numpy(),
        "qq": normality.t_quantiles(fit.n, fit.df_resid - 1),
        "sequence": np.argsort(fit.rows.timeline().order),
    }[kind]
    for place, (ax, t) in enumerate(zip(axes, rows, strict=True), start=1):
        ax.plot(
            [x.min(), x.max()], [x.min(), x.max()] if kind == "qq" else [0, 0], color=GREY, lw=0.8
        )
        if kind == "sequence":
            ax.plot(t[fit.rows.timeline().order], color=BLUE, linewidth=0.8)
        else:
            marks.points(
                ax, x, np.sort(t) if kind == "qq" else t, markersize=3 if fit.n < 300 else 1.5
            )
        ax.set(xticks=[], yticks=[], ylim=(-reach, reach))
        marks.titles(ax, title=str(place))


@closing_on_error()
def lineup(fit: Fit, kind: str = "residuals", count: int = 10, seed: int = 0) -> Picture:
    """Hide the real plot among plots simulated from the fitted model.

    `kind` is "residuals" (against fitted values), "qq" or "sequence". `lineup_answer` tells which.
    """
    require_count("count", count, 2, 20)
    figure, axes = panels(count, columns=min(count, 5), height=1.65 * -(-count // 5))
    draw_lineup(axes, fit, kind, seed)
    return figure
