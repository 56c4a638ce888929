"""Put each fault into words, with a remedy that runs on this very fit."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from regkit.advice.suspects.suspect import Suspect
from regkit.advice.treatments import Remedy, bend_remedy, code_for_update, spread_remedy
from regkit.diagnostics.influence import inflation
from regkit.diagnostics.values import values_of
from regkit.display import literal, number, p_equals
from regkit.errors import listing, name_rows
from regkit.formula.parsing import term_columns, term_label
from regkit.models.fit import Fit

# For each kind: its title, what it harms, and the lesson that teaches it.
KINDS = {
    "nonlinearity": (
        "The mean is not straight",
        "the estimates, and every prediction",
        "03-curvature-fuel",
    ),
    "autocorrelation": (
        "Neighbouring errors are correlated",
        "standard errors and p-values",
        "14-correlated-errors-divorce",
    ),
    "variance": (
        "The spread is uneven",
        "standard errors and prediction intervals",
        "10-unequal-variance-wages",
    ),
    "normality": (
        "The errors are not normal",
        "prediction intervals; tests only in small samples",
        "09-normality-wages",
    ),
    "outlier": (
        "Outlying rows",
        "the estimates, and the standard errors through σ̂",
        "15-outliers-and-influence",
    ),
    "influence": ("The fit rests on one row", "the estimates", "15-outliers-and-influence"),
    "collinearity": (
        "Predictors overlap",
        "the standard errors of those terms, but not predictions",
        "15-outliers-and-influence",
    ),
}
LARGE_VIF = 10  # the usual rule of thumb: a standard error over three times what it need be
LARGE_COOK = 0.5  # about the edge of a 20% confidence region for the coefficients
UNOPPOSED = 0.98  # a leverage at which the fit goes through the row, wherever it lies
CLEAR_SKEW = 0.5


@dataclass(frozen=True)
class Finding:
    """`remedy` is a line of code that needs only the names rk and fit; `advice` says why."""

    kind: str
    title: str
    evidence: str
    harms: str
    advice: str
    remedy: str
    lesson: str


def finding(kind: str, evidence: str, remedy: Remedy) -> Finding:
    title, harms, lesson = KINDS[kind]
    return Finding(
        kind, title, evidence, harms, remedy.advice, remedy.code, remedy.lesson or lesson
    )


def for_statsmodels(found: Finding) -> Finding:
    """The same finding for a user whose `fit` is a statsmodels result."""
    # Quoted text is matched too, so that a column called fit is passed over.
    text_or_fit = r'"(?:[^"\\]|\\.)*"|\bfit\b'
    converted = {"fit": "rk.from_statsmodels(fit)"}
    code = re.sub(text_or_fit, lambda match: converted.get(match[0], match[0]), found.remedy)
    return replace(found, remedy=code)


def _short_name(suspect: Suspect) -> str:
    if suspect.kind == "nonlinearity":
        what = "interaction" if suspect.facts["shape"] == "product" else "bend in"
        return f"the {what} {suspect.facts['label']}"
    names = {"autocorrelation": "correlation", "variance": "spread", "outlier": "outlying rows"}
    return f"the {names[suspect.kind]}"


def evidence_for(fit: Fit, suspect: Suspect) -> str:
    facts = suspect.facts
    p = p_equals(suspect.p)
    if suspect.after:
        *earlier, last = map(_short_name, suspect.after)
        repairs = f"{', '.join(earlier)} and {last}" if earlier else last
        p += f", after allowing for {repairs}"
    match suspect.kind:
        case "nonlinearity":
            what = "The interaction" if facts["shape"] == "product" else "A bend in"
            return (
                f"{what} {facts['label']} explains {number(100 * facts['share'], 2)}% of what "
                f"the model leaves ({p})."
            )
        case "autocorrelation":
            order = fit.rows.timeline().name or "row"
            return (
                f"In {order} order, "
                f"each residual has correlation {facts['phi']:.2f} with the last ({p})."
            )
        case "variance" if facts["factor"]:
            groups = values_of(fit, facts["label"]).to_numpy()[facts["rows"]]
            widest = groups[facts["logs"].argmax()]
            narrowest = groups[facts["logs"].argmin()]
            return (
                f"The residuals are about {facts['ratio']:.1f} times as large where "
                f"{facts['label']} is {widest} as where it is {narrowest} ({p})."
            )
        case "variance":
            where = facts["label"] or "the fitted values"
            return (
                f"The residuals are about {facts['ratio']:.1f} times as large at one end of "
                f"{where} as at the other ({p})."
            )
        case "outlier":
            rows = name_rows(fit.rows.names[facts["rows"]])
            how = "Judged by the other rows"
            size = number(abs(facts["t"]), 2)
            if len(facts["rows"]) > 1:
                how = "As each is left out in turn"
                size = f"up to {size}"
            if not facts["next"]:
                return f"The fit would be exact but for {rows} (Bonferroni {p})."
            return f"{how}, the residual of {rows} is {size} standard errors (Bonferroni {p})."
    if abs(facts["skew"]) > CLEAR_SKEW:
        look = f"skewed to the {'right' if facts['skew'] > 0 else 'left'}"
    else:
        look = "heavy-tailed" if facts["kurtosis"] > 0 else "short-tailed, or in two humps"
    return f"The residuals are {look} (Shapiro-Wilk W = {facts['W']:.3f}, {p})."


def remedy_for(fit: Fit, suspect: Suspect) -> Remedy:
    match suspect.kind:
        case "nonlinearity":
            return bend_remedy(fit, suspect.facts["shape"], suspect.facts["label"])
        case "variance":
            return spread_remedy(fit, suspect)
        case "outlier":
            return _leave_out(fit, suspect.facts["rows"])
        case "autocorrelation" if fit.correlated:
            advice = (
                "The correlation model is too simple. See which lags remain, "
                "and treat the standard errors as rough."
            )
            return Remedy(advice, "rk.plot.pacf(fit)")
        case "autocorrelation":
            return _model_the_correlation(fit)
    advice = (
        "Look for a missing group or variable. "
        "Meanwhile take the ends of a prediction interval from the residuals themselves."
    )
    return Remedy(advice, "fit.whitened_residuals.quantile([0.025, 0.975])")


def _model_the_correlation(fit: Fit) -> Remedy:
    timeline = fit.rows.timeline()
    advice = "Model the correlation."
    if timeline.name is None:
        advice = (
            "If the rows are in time order, model the correlation; if not, "
            "look for a grouping that the order reflects."
        )
    if fit.weights is not None:
        advice += " This drops the weights."
    option = f", time={literal(timeline.column)}" if timeline.column else ""
    return Remedy(advice, f"rk.ar1(fit.formula, fit.data{option})")


def _leave_out(fit: Fit, positions: list[int]) -> Remedy:
    labels = fit.design.index[positions].tolist()
    simple = fit.design.index.is_unique and all(isinstance(label, int | str) for label in labels)
    rows = literal(labels) if simple else f"positions={positions}"
    return Remedy(
        "Check the record. If it is right, report the fit with and without it.",
        f"rk.without(fit, {rows})",
    )


def influential_rows(fit: Fit) -> Iterator[Finding]:
    """High leverage alone is no fault: the row must also pull the fit, or decide it unopposed."""
    cook = fit.cooks_distance.fillna(0).to_numpy()
    h = fit.working.deletion.leverage
    t = abs(fit.working.deletion.studentised)
    worst = int(cook.argmax())
    large_t = 3 + 10 / fit.df_resid**1.3  # with few rows, t has longer tails
    if fit.df_resid > 5 and cook[worst] > LARGE_COOK and t[worst] > large_t:
        evidence = (
            f"Row {fit.rows.names[worst]} has Cook's distance {number(cook[worst], 2)} and "
            f"leverage {h[worst]:.2f}."
        )
        yield finding("influence", evidence, _leave_out(fit, [worst]))
    elif h.max() > UNOPPOSED and fit.n > 4 * fit.p:
        evidence = (
            f"Row {fit.rows.names[h.argmax()]} has leverage {h.max():.2f}, "
            "so no other row can check it."
        )
        advice = (
            "Get more rows like it, or merge its level with another. See how far apart it stands."
        )
        yield finding("influence", evidence, Remedy(advice, "rk.plot.influence(fit)"))


def overlapping_terms(fit: Fit) -> Iterator[Finding]:
    """Terms built from the same columns, such as x and its square, overlap harmlessly."""
    design = fit.design
    families: list[tuple[set[str], list[str]]] = []
    for term in design.formula.terms:
        columns = term_columns(term)
        labels = [term_label(term)]
        for kin in [family for family in families if family[0] & columns]:
            families.remove(kin)
            columns |= kin[0]
            labels = kin[1] + labels
        families.append((columns, labels))
    if len(families) < 2 or not design.formula.intercept:
        return
    factors = {}
    for _, labels in families:
        places = np.r_[tuple(design.slices[label] for label in labels)]
        factors[tuple(labels)] = round(inflation(fit, places) ** (1 / len(places)), 6)
    large = sorted(
        (labels for labels in factors if factors[labels] > LARGE_VIF), key=lambda k: -factors[k]
    )
    if large:
        evidence = "Variance inflation: " + listing(
            f"{k[0]} {number(factors[k], 3)}" for k in large
        )
        advice = "If you need the separate effects, keep one of these or combine them."
        yield finding(
            "collinearity",
            evidence + ".",
            Remedy(advice, code_for_update(f". ~ . - {' - '.join(large[0])}")),
        )
