"""The price of an omitted variable, which is bias, and of needless ones, which is variance."""

from functools import lru_cache

import numpy as np

from regkit import plot
from regkit.errors import RegkitError, counted
from regkit.explore.frame import Explorer, slider, stops
from regkit.models.fit import Fit, require_fit
from regkit.plot import marks
from regkit.plot.theme import COLOURS, DASHES
from regkit.seeds import generator

MOST_NOISE = 40  # columns on the slider
MOST_NAMED = 5  # coefficients with a line each; of more, only the extremes are drawn
LOG_SCALE_FROM = 4  # a larger rise in variance would flatten the start of each line


def omitted_variable() -> Explorer:
    """Estimate β₁ = 1 in y = β₀ + β₁x₁ + β₂x₂ + ε, with x₂ in the model and without it.

    Leaving x₂ out biases the estimate, but makes it vary less. The right panel shows which matters
    more. Both inputs and the error have standard deviation 1. The curves are exact, not simulated.

    Controls
    --------
    correlation
        Between x₁ and x₂, from -0.9 to 0.9.
    effect
        β₂, from -1 to 1.
    n
        The number of rows: 10, 21, 50, 100 or 400.

    Returns
    -------
    Explorer
        A live figure. Its `sentence` reads the picture, and `set` moves the controls from code.

    Examples
    --------
    >>> explorer = rk.explore.omitted_variable().set(correlation=0.8, effect=0.1)
    >>> print(explorer.sentence.split(". ")[1])
    The smaller model wins; they tie when β₂ is ±0.36

    Lesson
    ------
    16-too-few-too-many-stackloss
    """
    estimates = np.linspace(-0.8, 2.8, 400)
    effects = np.linspace(-1, 1, 201)

    def draw(axes: list, correlation: float, effect: float, n: int) -> str:
        left, right = axes
        sd_small, sd_full = np.sqrt(1 / n), np.sqrt(1 / (n * (1 - correlation**2)))
        models = [
            ("without x₂", correlation, sd_small, {"color": plot.ORANGE}),
            ("with x₂", 0.0, sd_full, {"color": plot.BLUE, "linestyle": "--"}),
        ]
        for name, alias, sd, look in models:  # the bias is alias times effect
            density = np.exp(-(((estimates - 1 - alias * effect) / sd) ** 2) / 2) / sd
            left.plot(estimates, density / np.sqrt(2 * np.pi), label=name, **look)
            right.plot(effects, np.hypot(alias * effects, sd), label=name, **look)
            right.plot(effect, np.hypot(alias * effect, sd), "o", color=look["color"])
        left.axvline(1, color=plot.GREY, linestyle=":")
        left.set(xlim=(-0.8, 2.8), ylim=(0, 0.55 / sd_small))
        right.set(xlim=(-1.05, 1.05), ylim=(0, 1.05))
        marks.legend(left, "upper left")
        marks.titles(left, "estimate of β₁ (dotted: the truth)", "density", "Where estimates fall")
        marks.titles(right, "β₂, the effect of x₂", "root mean squared error", "The typical error")

        bias = round(correlation * effect, 6)  # a slider's zero may be off by rounding error
        if abs(correlation) < 1e-9:
            verdict = "The inputs are uncorrelated, so the two estimates are the same."
        else:
            winner = "smaller" if abs(effect) < sd_full else "full"
            verdict = f"The {winner} model wins; they tie when β₂ is ±{sd_full:.2f}."
        inflation = 1 + effect**2 * n * (1 - correlation**2) / (n - 2)
        return (
            f"Leaving out x₂ gives a bias of {bias:z.3g} and a typical error of "
            f"{np.hypot(bias, sd_small):.3f}, against {sd_full:.3f} with it. {verdict} "
            f"Without x₂, σ̂² averages {inflation:.2f} times the true σ²."
        )

    return Explorer(
        draw,
        "The distribution of a slope with and without a second predictor, and its typical error.",
        correlation=slider("correlation of inputs", -0.9, 0.9, 0.8, step=0.1),
        effect=slider("effect β₂", -1.0, 1.0, 0.7, step=0.05),
        n=stops("rows", [10, 21, 50, 100, 400], 21),
    )


def noise_columns(fit: Fit, seed: int = 0) -> Explorer:
    """Add columns of pure noise to a fit, and watch its variances and its R².

    Neither can fall, so the fit looks better while its coefficients grow less precise.

    Parameters
    ----------
    fit : Fit
        The noise joins its whitened rows, so weights and correlations stay as they are.
    seed : int
        The same seed gives the same noise.

    Controls
    --------
    columns
        How many to add: from 0 to 40, or fewer if the rows run out.
    sample
        Which draw of the noise, from 1 to 20.

    Returns
    -------
    Explorer
        A live figure. Its `sentence` reads the picture, and `set` moves the controls from code.

    Examples
    --------
    >>> fit = rk.lm("dist ~ speed", rk.load("cars"))
    >>> print(rk.explore.noise_columns(fit).set(columns=30).sentence.split(". ")[1])
    Yet R² goes from 0.6511 to 0.8208

    Lesson
    ------
    16-too-few-too-many-stackloss
    """
    require_fit(fit)
    generator(seed)  # refuses a seed that will not do
    if seed is None:
        seed = int(generator(None).integers(2**32))
    df = fit.df_resid
    df_total = fit.n - 1 if fit.design.formula.intercept else fit.n
    most = min(df - 2, MOST_NOISE)
    if most < 1:
        raise RegkitError(
            "There is no room for a noise column: it needs 3 more rows than coefficients. "
            "Use fewer terms or more rows."
        )
    counts = np.arange(most + 1)
    average = (df - 1) / (df - 1 - counts)  # the mean rise in any one variance, over all draws

    @lru_cache(maxsize=20)
    def path(sample: int) -> tuple[np.ndarray, np.ndarray]:
        noise = generator([seed, sample]).normal(size=(most, fit.n))
        return _add_columns(fit, noise.T)

    def draw(axes: list, columns: int, sample: int) -> str:
        left, right = axes
        ratios, r2 = path(sample)
        adjusted = 1 - (1 - r2) * df_total / (df - counts)
        lines = dict(zip(fit.design.names, ratios, strict=True))
        if fit.p > MOST_NAMED:
            lines = {"largest": ratios.max(axis=0), "smallest": ratios.min(axis=0)}
        now = {"marker": "o", "markevery": [columns]}
        for j, (name, line) in enumerate(lines.items()):
            left.plot(line, color=COLOURS[j], ls=DASHES[j], label=marks.plain(name[:20]), **now)
        if average[-1] > LOG_SCALE_FROM:
            left.set_yscale("log")
            left.set_yticks([1, 2, 5, 10, 20, 50], ["1", "2", "5", "10", "20", "50"])
            left.set_yticks([], minor=True)
        top = max(1 + 3 * (average[-1] - 1), 1.1 * ratios[:, columns].max() - 0.1)
        left.set_ylim(top**-0.04, top)
        right.plot(r2, color=plot.BLUE, label="R²", **now)
        right.plot(adjusted, color=plot.ORANGE, linestyle="--", label="adjusted R²", **now)
        reach = (1 - fit.adj_r2) * min(1.2, 3 * most / df)
        right.set_ylim(min(fit.adj_r2 - reach, adjusted[columns] - reach / 10), fit.r2 + reach)
        for ax, corner in [(left, "upper left"), (right, "lower left")]:
            ax.locator_params(axis="x", integer=True)
            marks.legend(ax, corner)
        marks.titles(left, "noise columns", "times the original", "Variance of each coefficient")
        marks.titles(right, "noise columns", "share explained", "How good the fit looks")
        if not columns:
            return f"With no noise columns, R² is {fit.r2:.4f} (adjusted {fit.adj_r2:.4f})."
        return (
            f"With {counted(columns, 'noise column')}, the coefficients' variances are "
            f"{ratios[:, columns].min():.3f} to {ratios[:, columns].max():.3f} times what they "
            f"were ({average[columns]:.3f} on average over all draws). Yet R² goes from "
            f"{fit.r2:.4f} to {r2[columns]:.4f}. Adjusted R² goes from {fit.adj_r2:.4f} to "
            f"{adjusted[columns]:.4f}."
        )

    return Explorer(
        draw,
        "The variance of each coefficient as columns of noise are added, beside R².",
        columns=slider("noise columns", 0, most, 1),
        sample=slider("draw of the noise", 1, 20, 1),
    )


def _add_columns(fit: Fit, Z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each variance over its original, and R², as Z's columns join one by one. One QR does it."""
    working = fit.working
    overlap = working.Q.T @ Z
    Q, R = np.linalg.qr(Z - working.Q @ overlap)  # what is new in each column
    alias = working.R_inverse @ overlap @ np.linalg.inv(R)
    diagonal = np.sum(working.R_inverse**2, axis=1)
    # Each new column adds the square of its alias to that diagonal of (XᵀX)⁻¹.
    ratios = np.cumsum(np.c_[diagonal, alias**2], axis=1) / diagonal[:, None]
    explained = np.cumsum(np.r_[0, (Q.T @ working.residuals) ** 2])
    return ratios, fit.r2 + (1 - fit.r2) * explained / fit.rss
