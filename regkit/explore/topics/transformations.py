"""Change the scale: to straighten a curve, or to even out a spread."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import logit, stdtr

from regkit.diagnostics.curvature import added_t, squared
from regkit.diagnostics.values import lone_terms
from regkit.diagnostics.variance import spread_ratio
from regkit.errors import RegkitError, name_rows, require_choice
from regkit.explore.frame import Explorer, menu, slider, stops
from regkit.models.fit import Fit, require_fit, require_no_offset
from regkit.models.refit import with_errors_held
from regkit.plot import marks
from regkit.plot.theme import ORANGE
from regkit.ties import count_distinct

Curve = Callable[[np.ndarray], np.ndarray]

RUNGS = {
    -2: "-1/{}²",
    -1: "-1/{}",
    -1 / 2: "-1/√{}",
    0: "log {}",
    1 / 3: "∛{}",
    1 / 2: "√{}",
    1: "{}",
    2: "{}²",
    3: "{}³",
}


def on_rung(values: np.ndarray, power: float) -> np.ndarray:
    """The log stands at 0. Below it, a minus sign keeps the values in their order."""
    return np.sign(power) * values**power if power else np.log(values)


def _rung_name(name: str, power: float) -> str:
    is_word = name.replace(".", "_").isidentifier()
    return RUNGS[power].format(name if is_word or power == 1 else f"({name})")


def _column_to_transform(fit: Fit, x: str | None) -> int:
    """The place in X of a numeric term whose variable appears in no other term."""
    design = fit.design
    columns = {term: design.slices[term].start for term in lone_terms(fit)}
    columns = {term: j for term, j in columns.items() if count_distinct(design.X[:, j]) > 2}
    if not columns:
        raise RegkitError(
            "The ladder needs a numeric predictor that takes three or more values and appears in "
            f"one term only. {fit.formula} has none: fit plain terms, as in y ~ x + z."
        )
    if x is None:
        positive = [term for term, j in columns.items() if design.X[:, j].min() > 0]
        x = (positive or list(columns))[0]
    require_choice("x", x, columns)
    return columns[x]


def _read_bend(fit: Fit, column: int) -> str:
    """The t of an added square, and the way that it points along each ladder."""
    t = added_t(fit, squared(fit, fit.design.X[:, column]))
    if np.isnan(t):
        return "The other terms already allow for a bend."
    if 2 * stdtr(fit.df_resid - 1, -abs(t)) > 0.05:
        return f"No clear evidence of a bend (an added square has t = {t:z.1f})."
    rising = fit.coef.to_numpy()[column] > 0
    shape, y_way = ("sag", "down") if t > 0 else ("arch", "up")
    x_way = "up" if (t > 0) == rising else "down"  # up for a rising sag or a falling arch
    return (
        f"The points {shape} (an added square has t = {t:.1f}): take y {y_way} the ladder, "
        f"or x {x_way}."
    )


def ladder(fit: Fit, x: str | None = None) -> Explorer:
    """Refit with x and y each on a rung of the ladder of powers.

    Look for rungs on which the points are straight and the residuals evenly spread. While a bend is
    left, the sentence says which way to go.

    Parameters
    ----------
    fit : Fit
        A fit with a positive response. Its other terms, and its weights, stay as they are.
    x : str
        A positive numeric term whose column is in no other term. The default is the first.

    Controls
    --------
    x_power, y_power
        -2, -1, -1/2, 0 (the log), 1/3, 1/2, 1, 2 or 3.

    Returns
    -------
    Explorer
        A live figure. Its `sentence` reads the picture, and `set` moves the controls from code.

    Examples
    --------
    >>> explorer = rk.explore.ladder(rk.lm("Volume ~ Girth", rk.load("trees")))
    >>> print(explorer.sentence.split(". ")[1])
    The points sag (an added square has t = 4.4): take y down the ladder, or x up
    >>> print(explorer.set(x_power=0, y_power=0).sentence.split(". ")[1])
    No clear evidence of a bend (an added square has t = 0.0)

    Lesson
    ------
    04-linearising-and-stabilising
    """
    require_fit(fit)
    require_no_offset(fit)
    if fit.df_resid < 3:
        raise RegkitError("Judging a bend needs three more rows than coefficients.")
    design = fit.design
    column = _column_to_transform(fit, x)
    x_name, y_name = design.names[column], design.formula.response.label
    for name, values in ((x_name, design.X[:, column]), (y_name, design.y)):
        if values.min() <= 0:
            raise RegkitError(
                f"The ladder needs positive values, and {name} is zero or less in "
                f"{name_rows(design.index[values <= 0])}. Fit it untransformed, or shift it, as "
                f"in I({name} + {np.floor(1 - values.min()):g})."
            )
    first = 1 if design.formula.intercept else 0
    others = [j for j in range(first, fit.p) if j != column]
    other_columns = design.X[:, others] - design.X[:, others].mean(axis=0)

    def draw(axes: list, x_power: float, y_power: float) -> str:
        X = design.X.copy()
        across = on_rung(X[:, column], x_power)
        X[:, column] = across
        moved = with_errors_held(fit, replace(design, X=X, y=on_rung(design.y, y_power)))
        taken_out = other_columns @ moved.coef.to_numpy()[others]
        fitted = moved.fitted.to_numpy()
        ends = [across.argmin(), across.argmax()]
        x_title, y_title = _rung_name(x_name, x_power), _rung_name(y_name, y_power)
        marks.points(axes[0], across, moved.design.y - taken_out)
        axes[0].plot(across[ends], (fitted - taken_out)[ends], color=ORANGE, linewidth=2)
        marks.titles(axes[0], x_title, y_title, "Other terms held fixed" if others else None)
        if y_power < 0 or y_power > 1:  # long numbers, in no useful units, would hide the title
            axes[0].set_yticks([])
        if moved.perfect:
            return f"{y_title} against {x_title} is exactly straight: no residuals are left."
        t = moved.rstudent.replace([-np.inf, np.inf], np.nan).to_numpy()
        marks.zero_line(axes[1])
        marks.points(axes[1], across, t)
        marks.trend(axes[1], across, t)
        marks.titles(axes[1], x_title, "studentised residual")
        axes[1].set_ylim(np.array([-1.1, 1.1]) * max(3.5, np.nanmax(abs(t))))
        ratio = spread_ratio(t, fitted)
        return (
            f"{y_title} against {x_title}. {_read_bend(moved, column)} Residuals in the upper "
            f"half of the fitted values are {ratio:.2f} times the size of those in the lower half."
        )

    about = "The transformed data with their straight line, beside the studentised residuals."
    x_rungs = [(form.format("x"), power) for power, form in RUNGS.items()]
    y_rungs = [(form.format("y"), power) for power, form in RUNGS.items()]
    return Explorer(
        draw,
        about,
        x_power=stops(f"x ({x_name})", x_rungs, 1),
        y_power=stops(f"y ({y_name})", y_rungs, 1),
    )


class Law(NamedTuple):
    variance: Curve
    means: np.ndarray
    cure: str


# Every response lies between 0 and 1, so that every transformation is defined on it.
TENFOLD = np.linspace(0.04, 0.4, 10)
LAWS = {
    "a constant": Law(np.ones_like, TENFOLD, "y"),
    "μ": Law(lambda mu: mu, TENFOLD, "√y"),
    "μ²": Law(lambda mu: mu**2, TENFOLD, "log y"),
    "μ³": Law(lambda mu: mu**3, TENFOLD, "1/√y"),
    "μ⁴": Law(lambda mu: mu**4, TENFOLD, "1/y"),
    "μ(1 - μ)": Law(lambda mu: mu * (1 - mu), np.linspace(0.05, 0.95, 10), "arcsin √y"),
}
TRANSFORMATIONS: dict[str, Curve] = {
    "y": lambda y: y,
    "√y": np.sqrt,
    "log y": np.log,
    "1/√y": lambda y: y**-0.5,
    "1/y": lambda y: 1 / y,
    "arcsin √y": lambda y: np.arcsin(np.sqrt(y)),
    "logit y": logit,
}
DRAWS = 4_000  # at each mean, which gives its standard deviation to a percent or two
DRAWN = 40  # of those, as points
ABOUT_EVEN = 1.2  # the eye hardly tells standard deviations apart within this ratio
NUDGE = 1e-6  # the change in μ over which a slope is taken


def simulate(law: str, noise: float) -> tuple[np.ndarray, np.ndarray]:
    """Beta draws that obey a law, a column for each mean; and each column's standard deviation.

    `noise` is the largest ratio of a standard deviation to its mean.
    """
    variance, mu, _ = LAWS[law]
    sd = np.sqrt(variance(mu))
    sd *= noise / np.max(sd / mu)
    size = mu * (1 - mu) / sd**2 - 1  # the a + b that gives a beta distribution this sd
    return np.random.default_rng(4).beta(mu * size, (1 - mu) * size, (DRAWS, len(mu))), sd


def _widest(sd: np.ndarray) -> str:
    if 0 < sd.argmax() < len(sd) - 1:
        return "middle"
    if np.isclose(sd[0], sd[-1]):
        return "two ends"
    return "lowest mean" if sd.argmax() == 0 else "highest mean"


def variance_law() -> Explorer:
    """Choose how the variance depends on the mean, then find the scale on which it does not.

    On the right scale, the standard deviations in the right panel lie level. The curve through them
    is what the delta method foretells.

    Controls
    --------
    law
        What the variance is proportional to: "a constant", "μ", "μ²", "μ³", "μ⁴" or "μ(1 - μ)".
    scale
        "y", "√y", "log y", "1/√y", "1/y", "arcsin √y" or "logit y".
    noise
        The largest standard deviation as a percentage of its mean, from 5 to 50.

    Returns
    -------
    Explorer
        A live figure. Its `sentence` reads the picture, and `set` moves the controls from code.

    Examples
    --------
    >>> explorer = rk.explore.variance_law().set(law="μ²", scale="log y")
    >>> print(explorer.sentence.split(". ")[-1])
    This is the scale that suits the law: the spread is about even.

    Lesson
    ------
    04-linearising-and-stabilising
    """

    def draw(axes: list, law: str, scale: str, noise: int) -> str:
        _, mu, cure = LAWS[law]
        g = TRANSFORMATIONS[scale]
        y, sd = simulate(law, noise / 100)
        seen = g(y).std(axis=0, ddof=1)
        slope = (g(mu + NUDGE) - g(mu - NUDGE)) / (2 * NUDGE)
        foretold = abs(slope) * sd  # the delta method
        jitter = np.linspace(-0.15, 0.15, DRAWN)[:, None] * (mu[1] - mu[0])
        marks.points(axes[0], (mu + jitter).ravel(), g(y[:DRAWN]).ravel())
        marks.titles(axes[0], "mean of y, μ", scale)
        axes[1].plot(mu, foretold / seen.max(), color=ORANGE, linewidth=2, label="delta method")
        marks.points(axes[1], mu, seen / seen.max(), alpha=1, label="simulated")
        axes[1].set(ylim=(0, 1.35), yticks=[0, 0.5, 1])
        marks.legend(axes[1], "upper center", ncols=2)
        marks.titles(axes[1], "mean of y, μ", "standard deviation / largest")
        ratio = seen.max() / seen.min()
        if scale == cure and ratio < ABOUT_EVEN:
            verdict = "This is the scale that suits the law: the spread is about even."
        elif scale == cure:
            verdict = "This scale suits the law, but the delta method needs less noise than this."
        else:
            verdict = f"It is widest at the {_widest(foretold)}. Try another scale."
        return (
            f"With variance proportional to {law}, the largest standard deviation of {scale} is "
            f"{ratio:.1f} times the smallest. {verdict}"
        )

    return Explorer(
        draw,
        "Simulated responses at ten means, on the chosen scale, beside their standard deviations.",
        law=menu("variance ∝", LAWS, "μ²"),
        scale=menu("scale", TRANSFORMATIONS),
        noise=slider("most noise (%)", 5, 50, 20, step=5),
    )
