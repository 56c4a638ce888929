"""What the exercises of lesson 06 expect. The worked solutions are in the notebook."""

import numpy as np

import regkit as rk
from regkit.teaching.questions import Choice, Function, Numbers, Slip


def _best(formula: str, table: str) -> float:
    return rk.boxcox(rk.lm(formula, rk.load(table))).estimate


def square_root() -> Numbers:
    formula = "Species ~ Area + Elevation + Nearest + Scruz + Adjacent"
    result = rk.boxcox(rk.lm(formula, rk.load("gala")))
    test = result.test(0.5)
    savings = rk.boxcox(rk.lm("sr ~ pop15 + pop75 + dpi + ddpi", rk.load("savings")))
    return Numbers(
        test.statistic,
        hint="Start from rk.boxcox(plants). Compare its .loglik at the estimate and at 0.5.",
        why="That is under 3.84, so there is no clear evidence against the square root.",
        slips=[
            Slip(test.statistic / 2, "That is the drop from the peak. The statistic is twice it."),
            Slip(test.p, "That is the p-value. The question asks for the statistic behind it."),
            Slip(
                2 * (result.loglik(0.5) - result.loglik(1)),
                "That compares 0.5 with 1. The test compares 0.5 with the best power.",
            ),
            Slip(
                savings.test(0.5).statistic,
                "That belongs to the savings model. Run rk.boxcox on plants.",
            ),
        ],
    )


def three_profiles() -> Choice:
    return Choice(
        "C",
        hint="No transformation is power 1. How far has each curve dropped by then?",
        why="Its peak is the furthest from 1, but its profile is so flat that 1 is still inside.",
        slips=[
            Slip(
                "A",
                "A has the peak nearest to 1, but its interval stops just short of 1. Judge by "
                "the interval, and not by the peak.",
            ),
            Slip("B", "B has dropped out of the panel by power 1: its evidence is the strongest."),
        ],
    )


def write_profile() -> Function:
    def normal(X: np.ndarray, y: np.ndarray, a: float, lost: int = 0) -> float:
        n, logs = len(y), np.log(y + a)
        e = logs - X @ np.linalg.lstsq(X, logs, rcond=None)[0]
        return float(-n / 2 * (np.log(2 * np.pi * (e @ e) / (n - lost)) + 1))

    rng = np.random.default_rng(6)
    return Function(
        lambda X, y, a: normal(X, y, a) - np.log(y + a).sum(),
        cases=[
            (np.column_stack([np.ones(n), rng.normal(size=n)]), rng.lognormal(1, 1, n), a)
            for n, a in [(15, 0.5), (24, 4.0)]
        ],
        hint="Regress np.log(y + a) on X, with n = len(y). After the normal part, subtract the "
        "sum of those same logs.",
        why="A normal log-likelihood plus a log Jacobian: the recipe works for any family.",
        slips=[
            Slip(normal, "That is the likelihood of the logs. Add the log Jacobian."),
            Slip(
                lambda X, y, a: normal(X, y, a) + np.log(y + a).sum(),
                "The slope is 1/(y + a), so its log is negative log(y + a). Subtract the sum.",
            ),
            Slip(
                lambda X, y, a: normal(X, y, a) - np.log(y).sum(),
                "The Jacobian needs the shift too: sum log(y + a), and not log(y).",
            ),
            Slip(
                lambda X, y, a: normal(X, y, a, X.shape[1]) - np.log(y + a).sum(),
                "Maximum likelihood divides the RSS by n, and not by n - p.",
            ),
        ],
    )


def timber() -> Numbers:
    plain = _best("Volume ~ Girth + Height", "trees")
    logs = _best("Volume ~ log(Girth) + log(Height)", "trees")
    return Numbers(
        [plain, logs],
        hint="Fit two models with Volume itself on the left, and take each Box-Cox .estimate.",
        why="The cube root for plain lengths, the log for logged ones: the predictors matter.",
        slips=[
            Slip([1 / 3, 0], "Those are the suggested powers. Give each .estimate, unrounded."),
            Slip(
                [plain, _best("log(Volume) ~ log(Girth) + log(Height)", "trees")],
                "The second is a power of log(Volume). Log only the predictors.",
            ),
            Slip([plain, plain], "Both come from the plain predictors. Refit with their logs."),
        ],
    )


def two_shifts() -> Numbers:
    def best(predictors: str, shifts: tuple[float, float] = (0.01, 10)) -> list[float]:
        return [_best(f"I(women + {a}) ~ {predictors}", "prestige") for a in shifts]

    return Numbers(
        best("income + education"),
        hint='The first formula is "I(women + 0.01) ~ income + education". Take its .estimate.',
        why="The shift alone changed the sign of the power.",
        slips=[
            Slip([1 / 3, 0], "Those are the suggested powers. The question asks for .estimate."),
            Slip(best("1"), "Those ignore the predictors. Put income and education in the model."),
            Slip(
                best("income + education", (0.1, 10)),
                "The first comes from a shift of 0.1. Use 0.01: even that difference matters.",
            ),
        ],
    )
