"""Deal fair practice cases and keep the score. There are no widgets here."""

from dataclasses import dataclass, field, replace

import numpy as np
from scipy.special import expit, fdtrc, ndtri

from regkit.advice.diagnosis import diagnose
from regkit.data.simulated import FAULTS, Case, simulate
from regkit.diagnostics.curvature import curvature_test
from regkit.diagnostics.normality import shapiro
from regkit.errors import RegkitError, require_choice
from regkit.models.autoregressive import ar1
from regkit.models.fit import Fit
from regkit.models.glm import glm
from regkit.models.grouped import grouped
from regkit.models.least_squares import lm
from regkit.models.refit import update, without
from regkit.models.robust import rlm
from regkit.seeds import generator


@dataclass(frozen=True)
class Level:
    """Every case at a level has the same size, so that the size is no clue."""

    n: int
    predictors: int
    strength: float
    loudness: tuple[float, float]  # the least and most for the planted fault's sign


LEVELS = {
    "easy": Level(150, 1, 1.15, (5.8, np.inf)),
    "medium": Level(100, 2, 0.95, (4.6, 5.8)),
    "hard": Level(70, 3, 0.8, (3.6, 4.6)),
}
# Each remedy, and the fault that it cures. The order is unlike that of FAULTS on purpose.
CURES = {
    "weights": "variance",
    "drop": "outlier",
    "ar1": "autocorrelation",
    "square": "nonlinearity",
    "leave": "none",
    "log": "normality",
    "robust": "outlier",
    "grouped": "groups",
    "glm": "response",
}
RIGHT_REMEDY = {fault: remedy for remedy, fault in CURES.items()}  # of two, the later is better
WIDER_FAULTS = ("response", "groups")  # dealt only on request, since they need two more plots
GROUPS = 10  # in every case of the wider game, so that having groups is no clue
QUIET = 1.8  # a sign below this passes for noise
AUDIBLE = 2.5  # and one above this can be seen
FAR_OUT = 2.8  # a studentised residual past this might be taken for an outlier
PLAINLY_NORMAL = 0.1  # a Shapiro-Wilk p above this is not even borderline
OUTLIER_HEAD_START = 0.2  # an outlier is far out even at strength 0, so it needs this much less
MOST_TRIES = 2000  # so that the search for a fair case always ends
MEMORY = 4  # how many of the latest cases of a kind say how weak it is


def faults_in(wider: bool) -> tuple[str, ...]:
    return FAULTS + WIDER_FAULTS if wider else FAULTS


def remedies_in(wider: bool) -> list[str]:
    return [remedy for remedy, fault in CURES.items() if fault in faults_in(wider)]


def has_groups(fit: Fit) -> bool:
    return "group" in fit.design.table


@dataclass(frozen=True)
class Sign:
    """One thing to see in the plots. `loudness` is roughly its `size` in standard errors."""

    size: float
    loudness: float


def signs(fit: Fit) -> dict[str, Sign]:
    """Measure each fault's pattern in just what is plotted: residuals, fitted values and order."""
    t = fit.rstudent.to_numpy()
    fitted = fit.fitted.to_numpy()
    x = fitted - fitted.mean()
    parabola = x**2 - np.polyval(np.polyfit(x, x**2, 1), x)
    by_size = t[np.argsort(abs(t))]
    rest = by_size[:-1] - by_size[:-1].mean()  # one far row is not a long tail
    skewness = float(np.mean(rest**3) / rest.std() ** 3)
    gap = float(abs(by_size[-1]) - abs(by_size[-2]))

    def correlation(a: np.ndarray, b: np.ndarray) -> Sign:
        r = float(np.corrcoef(a, b)[0, 1])
        return Sign(r, abs(r) * fit.n**0.5)

    found = {
        "nonlinearity": correlation(t, parabola),
        "variance": correlation(abs(t), fitted),
        "normality": Sign(skewness, abs(skewness) * (fit.n / 6) ** 0.5),  # its se is √(6/n)
        "autocorrelation": correlation(t[1:], t[:-1]),
        "outlier": Sign(gap, 2 * gap),
    }
    if has_groups(fit):
        means = fit.rstudent.groupby(fit.data["group"]).transform("mean")
        share = float(means.var(ddof=0) / t.var())
        F = share / (1 - share) * (fit.n - GROUPS) / (GROUPS - 1)
        found["groups"] = Sign(share, float(-ndtri(fdtrc(GROUPS - 1, fit.n - GROUPS, F))))
    return found


def is_yes_or_no(fit: Fit) -> bool:
    return bool(fit.y.isin([0, 1]).all())


def impossible_values(fit: Fit) -> int:
    """How many fitted values could not be the mean of a count, or of a yes or no."""
    return int((~fit.fitted.between(0, 1 if is_yes_or_no(fit) else np.inf)).sum())


@dataclass(frozen=True, eq=False)
class Treated:
    """A fit after a remedy, and a line of code that makes it from the names rk and fit."""

    fit: Fit
    code: str
    failed: bool = False


def treat(fit: Fit, remedy: str) -> Treated:
    """Apply a remedy as a student would, knowing nothing of how the case was made."""
    require_choice("remedy", remedy, remedies_in(has_groups(fit)))
    match remedy:
        case "square" | "log":
            log = "log(.) ~ ." if fit.y.min() > 0 else "log(. + 1) ~ ."
            change = ". ~ . + I(x1^2)" if remedy == "square" else log
            return Treated(update(fit, change), f'rk.update(fit, "{change}")')
        case "weights":
            fits = {w: lm(fit.formula, fit.data, w) for w in ("1/x1", "1/x1^2", "1/x1^3")}
            best = max(fits, key=lambda weights: fits[weights].loglik)
            return Treated(fits[best], f'rk.lm(fit.formula, fit.data, weights="{best}")')
        case "ar1":
            return Treated(ar1(fit.formula, fit.data), "rk.ar1(fit.formula, fit.data)")
        case "drop":
            row = int(fit.rstudent.abs().idxmax())
            return Treated(without(fit, [row]), f"rk.without(fit, [{row}])")
        case "robust":
            code = 'rk.rlm(fit.formula, fit.data, method="MM")'
            try:
                return Treated(rlm(fit.formula, fit.data, method="MM"), code)
            except RegkitError:  # half the rows have the same y
                return Treated(fit, code, failed=True)
        case "grouped":
            code = 'rk.grouped(fit.formula, fit.data, by="group")'
            return Treated(grouped(fit.formula, fit.data, by="group"), code)
        case "glm":
            family = "poisson" if (fit.y % 1 == 0).all() else "quasipoisson"
            family = "binomial" if is_yes_or_no(fit) else family
            code = f'rk.glm(fit.formula, fit.data, "{family}")'
            return Treated(glm(fit.formula, fit.data, family), code)
    return Treated(fit, "fit")


def draw_case(fault: str, level: Level, rng: np.random.Generator) -> Case:
    seed = int(rng.integers(2**32))
    if fault != "normality":
        strength = level.strength
        if fault == "outlier":
            strength -= OUTLIER_HEAD_START
        return simulate(fault, level.n, level.predictors, strength, seed=seed)
    # simulate adds its skewed errors, and no transformation undoes that. These multiply. The
    # fitted values keep the range of a clean case, so that the axis is no clue.
    clean = simulate("none", level.n, level.predictors, seed=seed)
    mean = lm(clean.formula, clean.data).fitted
    sigma = 0.5 * level.strength
    logs = mean / mean.mean() - 1 + sigma * rng.normal(size=level.n) - sigma**2 / 2
    truth = (
        f"log y is a straight line plus normal errors with standard deviation {sigma:.2f}, so y "
        "has a long tail to the right. Its mean changes too little to show a bend or a fan."
    )
    data = clean.data.assign(y=mean.mean() * np.exp(logs))
    return replace(clean, data=data, fault=fault, truth=truth)


def draw_wider_case(fault: str, level: Level, rng: np.random.Generator) -> Case:
    """The groups are scattered through the rows, or they would show as waves in the sequence."""
    case = draw_case("none" if fault in WIDER_FAULTS else fault, level, rng)
    codes = rng.permutation(np.arange(level.n) % GROUPS)
    data = case.data.assign(group=np.array(list("ABCDEFGHIJ"))[codes])
    truth = case.truth
    if fault == "groups":
        shift = 0.8 * level.strength
        data["y"] += rng.normal(0, shift, GROUPS)[codes]
        truth = (
            f"Each group has its own shift, drawn with standard deviation {shift:.2f}. "
            "Each row adds an error of its own, with standard deviation 1."
        )
    elif fault == "response":
        mean = lm(case.formula, data).fitted
        z = (mean - mean.mean()) / mean.std()
        if rng.random() < 0.5:
            data["y"] = rng.poisson(np.exp(0.2 + 0.9 * z))
            truth = "y is a Poisson count, and the log of its mean is straight."
        else:
            data["y"] = rng.binomial(1, expit(1.8 * z))
            truth = "y is 1 for yes and 0 for no, and the log odds of a yes are straight."
    return replace(case, data=data, fault=fault, truth=truth)


def looks_clean(fit: Fit) -> bool:
    return (
        all(sign.loudness < QUIET for sign in signs(fit).values())
        and fit.rstudent.abs().max() < FAR_OUT
        and shapiro(fit).p > PLAINLY_NORMAL
        and curvature_test(fit)["p"]["Tukey"] > 0.05  # a square can leave part of a log's bend
        and not diagnose(fit).findings
    )


def is_fair(fit: Fit, fault: str, level: Level) -> bool:
    """The fault shows and no other does. Its own remedy cures it and no other does."""
    if fault == "none":
        return looks_clean(fit)
    if fault == "response":
        return _is_fair_response(fit)
    others = signs(fit)
    own = others.pop(fault)
    least, most = level.loudness
    # A robust fit leaves every fault in the plots, even an outlier, so it is not tried here.
    cure = "drop" if fault == "outlier" else RIGHT_REMEDY[fault]
    return (
        least <= own.loudness <= most
        and all(sign.loudness < QUIET for sign in others.values())
        and fit.y.min() > 0  # so that the log can be tried
        and looks_clean(treat(fit, cure).fit)
        and [finding.kind for finding in diagnose(fit).findings] == [fault]
        and all(
            signs(treat(fit, remedy).fit)[fault].loudness > AUDIBLE
            for remedy in remedies_in(has_groups(fit))
            if CURES[remedy] != fault and remedy != "robust"
        )
    )


def _is_fair_response(fit: Fit) -> bool:
    """Such a response imitates several faults at once. That is the lesson, so they may show."""
    found = signs(fit)
    return (
        impossible_values(fit) > 0
        and max(found["groups"].loudness, found["autocorrelation"].loudness) < QUIET
        and [finding.kind for finding in diagnose(fit).findings[:1]] == ["response"]
        and not diagnose(treat(fit, "glm").fit).findings
    )


@dataclass(eq=False)
class Round:
    """A case, its fit, and the first answers given, which are the ones that score."""

    case: Case
    fit: Fit
    named: str | None = None
    remedy: str | None = None

    def name(self, fault: str) -> None:
        require_choice("fault", fault, faults_in(has_groups(self.fit)))
        self.named = self.named or fault

    def apply(self, remedy: str) -> Treated:
        if self.named is None:
            raise RegkitError("Name the fault before you choose a remedy.")
        treated = treat(self.fit, remedy)
        self.remedy = self.remedy or remedy
        return treated


def fair_round(fault: str, level: str, rng: np.random.Generator, wider: bool = False) -> Round:
    """Draw cases until one is fair."""
    require_choice("level", level, LEVELS)
    draw = draw_wider_case if wider or fault in WIDER_FAULTS else draw_case
    for _ in range(MOST_TRIES):
        case = draw(fault, LEVELS[level], rng)
        fit = lm(case.formula, case.data)
        if is_fair(fit, fault, LEVELS[level]):
            return Round(case, fit)
    raise RegkitError("No fair case turned up. Ask for the next case.")


@dataclass
class Record:
    """For one kind of fault, whether each naming and each first remedy was right."""

    named: list[bool] = field(default_factory=list)
    remedied: list[bool] = field(default_factory=list)

    @property
    def weakness(self) -> float:
        """The share of recent answers that were wrong."""
        recent = self.named[-MEMORY:] + self.remedied[-MEMORY:]
        return recent.count(False) / max(len(recent), 1)


class Dealer:
    """Deals rounds, more often of the kinds that went badly. With no seed, every game is new."""

    def __init__(self, seed: int | None = None) -> None:
        self.rng = generator(seed)
        self.rounds: list[Round] = []
        self.wider = False

    def deal(self, level: str = "easy", wider: bool = False) -> Round:
        self.wider = wider
        chances = self.chances()
        fault = str(self.rng.choice(list(chances), p=list(chances.values())))
        self.rounds.append(fair_round(fault, level, self.rng, wider))
        return self.rounds[-1]

    def score(self) -> dict[str, Record]:
        """Counted afresh from the rounds, so none can count twice. A skipped case is left out."""
        records = {fault: Record() for fault in faults_in(True)}
        for played in self.rounds:
            fault = played.case.fault
            if played.named:
                records[fault].named.append(played.named == fault)
            if played.remedy:
                records[fault].remedied.append(CURES[played.remedy] == fault)
        return {fault: records[fault] for fault in faults_in(self.wider)}

    def chances(self) -> dict[str, float]:
        """A mastered kind has weight 1, an unseen kind 2, and a weak kind up to 5."""
        weights = {
            fault: 1 + 4 * record.weakness if record.named else 2
            for fault, record in self.score().items()
        }
        return {fault: weight / sum(weights.values()) for fault, weight in weights.items()}

    def weakest(self) -> str | None:
        """The kind with the most recent mistakes, if there are any."""
        weakness = {fault: record.weakness for fault, record in self.score().items()}
        return max(weakness, key=weakness.__getitem__) if any(weakness.values()) else None
