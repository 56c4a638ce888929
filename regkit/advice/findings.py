"""A finding: one fault, with its evidence, what it harms and a remedy that runs on this fit."""

import re
from dataclasses import dataclass, field, replace
from typing import Any

from regkit.advice.treatments.remedy import Remedy

# For each kind: its title, what it harms, and the lesson that teaches it.
KINDS = {
    "response": (
        "The response needs another kind of model",
        "predictions, which can be impossible, and standard errors",
        "21-counts-and-yes-no",
    ),
    "groups": (
        "The rows come in groups",
        "standard errors and p-values, which count every row as new evidence",
        "22-groups-and-longer-memory",
    ),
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
        "the estimates, and their standard errors",
        "15-outliers-and-influence",
    ),
    "influence": ("The fit rests on one row", "the estimates", "15-outliers-and-influence"),
    "collinearity": (
        "Predictors overlap",
        "the separate coefficients of those terms, but not predictions for rows like these",
        "23-collinearity-and-ridge",
    ),
}


@dataclass(frozen=True)
class Finding:
    """`remedy` is a line of code that needs only the names rk and fit; `advice` says why.

    `rows` holds the labels of the rows that it is about, worst first. It is empty for a fault of
    the whole model.
    """

    kind: str
    title: str
    evidence: str
    harms: str
    advice: str
    remedy: str
    lesson: str
    rows: list[Any] = field(default_factory=list, hash=False)


def finding(kind: str, evidence: str, remedy: Remedy, **others: Any) -> Finding:
    title, harms, lesson = KINDS[kind]
    usual = Finding(
        kind, title, evidence, harms, remedy.advice, remedy.code, remedy.lesson or lesson
    )
    return replace(usual, **others)


def for_statsmodels(found: Finding) -> Finding:
    """The same finding for a user whose `fit` is a statsmodels result."""
    # Quoted text is matched too, so that a column called fit is passed over.
    text_or_fit = r'"(?:[^"\\]|\\.)*"|\bfit\b'
    converted = {"fit": "rk.from_statsmodels(fit)"}
    code = re.sub(text_or_fit, lambda match: converted.get(match[0], match[0]), found.remedy)
    return replace(found, remedy=code)
