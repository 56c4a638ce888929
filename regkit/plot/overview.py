"""The four plots to look at first."""

from matplotlib.axes import Axes

from regkit.models.fit import Fit
from regkit.plot import marks
from regkit.plot.distribution_plots import qq
from regkit.plot.figures import closing_on_error
from regkit.plot.model_plots import influence as influence_plot
from regkit.plot.picture import Picture
from regkit.plot.residual_plots import residuals, sequence
from regkit.plot.spread_plots import spread
from regkit.plot.theme import canvas, panels

QUESTIONS = (
    "Does it bend?",
    "Does the spread change?",
    "Is the shape normal?",
    "Do neighbours go together?",
)


@closing_on_error()
def overview(
    fit: Fit,
    time: str | None = None,
    influence: bool = False,
    names: int = 1,
    axes: list[Axes] | None = None,
) -> Picture:
    """Residuals and their size against the fitted values, a Q-Q plot, and the residuals in
    sequence (of `time`, if given) or else an `influence` plot. Four `axes` may be given."""
    axes = panels(4)[1] if axes is None else axes
    residuals(fit, names=names, ax=axes[0])
    spread(fit, ax=axes[1])
    if fit.df_resid >= 3 and not fit.rstudent.abs().eq(float("inf")).any():
        qq(fit, simulations=200 if fit.n <= 50_000 else 0, ax=axes[2])
    else:
        marks.footnote(axes[2], "Too little is left over for a Q-Q plot")
    if influence:
        influence_plot(fit, names=names, ax=axes[3])
    else:
        sequence(fit, time, ax=axes[3])
    last = "Does a row pull the fit?" if influence else QUESTIONS[3]
    for ax, title in zip(axes, [*QUESTIONS[:3], last], strict=True):
        marks.titles(ax, title=title)
    return canvas(axes[0])[0]
