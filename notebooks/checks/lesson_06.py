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
            Slip(
                -test.statistic,
                "You subtracted the other way. Take the height at 0.5 from the height at the peak.",
            ),
            Slip(
                -test.statistic / 2,
                "Take the height at 0.5 from the height at the peak, and then double it.",
            ),
            Slip(result.test(1).statistic, "That tests power 1. Test 0.5."),
            Slip(result.test(0).statistic, "That tests power 0, the log. The square root is 0.5."),
            Slip(
                result.estimate,
                "That is the best power. Compare the profile there with the profile at 0.5.",
            ),
            Slip(
                result.loglik(0.5),
                "That is the height at 0.5. Take it from the height at the peak, and double that.",
            ),
            Slip(
                2 * (result.loglik(1 / 3) - result.loglik(0.5)),
                "That compares 0.5 with the suggested power. Use .estimate, where the peak is.",
            ),
            Slip(
                2 * (result.estimate - 0.5),
                "You subtracted the powers. Subtract their log-likelihoods.",
            ),
        ],
        held_in="statistic",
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
            Slip(
                lambda X, y, a: normal(X, y, a) - np.log(y + a).sum() + len(y) / 2,
                "The constant -n/2 is missing. Keep it, as in the formula.",
            ),
            Slip(
                lambda X, y, a: (
                    normal(X, y, a) - np.log(y + a).sum() + len(y) / 2 * np.log(2 * np.pi)
                ),
                "The 2π is missing from inside the log. Keep it, as in the formula.",
            ),
            Slip(
                lambda X, y, a: (
                    normal(X, y, a) - np.log(y + a).sum() + len(y) / 2 * np.log(2 * np.pi * np.e)
                ),
                "The shape is right, but the constants are missing. Keep the 2π and the -n/2.",
            ),
            Slip(
                lambda X, y, a: normal(X, y, a) - np.log(y + a).sum() - len(y) / 2 * np.log(len(y)),
                "You took the log of the RSS itself. Divide it by n first.",
            ),
            Slip(
                lambda X, y, a: normal(X, y, a) - np.log(y + a).mean(),
                "Every row adds its own term to the Jacobian. Take the sum, and not the mean.",
            ),
            Slip(
                lambda X, y, a: normal(X, y, a) + (a - 1) * np.log(y).sum(),
                "That is Box-Cox's Jacobian. For this family, subtract the sum of log(y + a).",
            ),
            Slip(
                lambda X, y, a: normal(X, y, a) + (a - 1) * np.log(y + a).sum(),
                "a is a shift, and not a power. The factor before the sum is just -1.",
            ),
            Slip(
                lambda X, y, a: normal(X, y, 0) - np.log(y + a).sum(),
                "You regressed log(y), with no shift. Regress log(y + a).",
            ),
            Slip(
                lambda X, y, a: normal(X, np.exp(y), 0) - np.log(y + a).sum(),
                "You regressed y itself. Regress log(y + a).",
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
            Slip(
                [plain, _best("Volume ~ log(Girth) + Height", "trees")],
                "The second model logs only Girth. Log Height too.",
            ),
            Slip(
                [plain, _best("Volume ~ Girth + log(Height)", "trees")],
                "The second model logs only Height. Log Girth too.",
            ),
            Slip(
                [_best("Volume ~ Girth", "trees"), _best("Volume ~ log(Girth)", "trees")],
                "Those leave out Height. Put it in both models.",
            ),
        ],
        names=["with_plain", "with_logs"],
        held_in="estimate",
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
            Slip(best("income"), "Those leave out education. Use both predictors."),
            Slip(best("education"), "Those leave out income. Use both predictors."),
            Slip(
                best("income + education + prestige"),
                "Those have prestige as a predictor too. Use income + education.",
            ),
            Slip(
                best("income + education", (1, 10)), "The first comes from a shift of 1. Use 0.01."
            ),
            Slip(
                best("income + education", (0.001, 10)),
                "The first comes from a shift of 0.001. Use 0.01.",
            ),
            Slip(
                best("income + education", (0.01, 1)), "The second comes from a shift of 1. Use 10."
            ),
            Slip(
                best("income + education", (0.01, 0.01)),
                "Both come from the shift of 0.01. Refit with 10.",
            ),
        ],
        names=["small_shift", "large_shift"],
        held_in="estimate",
    )
