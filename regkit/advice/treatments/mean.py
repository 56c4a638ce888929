"""For a bend: the term that mends the most for what it spends."""

import ast
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from regkit.advice.setting import Setting
from regkit.advice.suspects.curve import LEAST_RATIO_FOR_LOG
from regkit.advice.suspects.suspect import Suspect
from regkit.advice.treatments.remedy import Remedy, has_room, updating
from regkit.advice.trial import first_trial
from regkit.diagnostics.values import values_of
from regkit.errors import RegkitError
from regkit.formula.expression import parse_expression
from regkit.formula.parsing import term_label
from regkit.formula.updating import updated
from regkit.models.fit import Fit
from regkit.models.refit import redesign, with_errors_held

SPLINES = "13-polynomials-splines-savings"
LOGS = "11-partial-residuals-wages"
ROWS_PER_SPLINE_COLUMN = 8
MOST_SPLINE_COLUMNS = 9  # a curve that needs more wants an additive model
LEAST_MENDED = 0.4  # of the gain that the test saw

Option = tuple[str, str, str]  # the change to the right side, the advice and the lesson


def bend_remedies(setting: Setting, suspect: Suspect) -> Iterator[Remedy]:
    examined, label = setting.examined, suspect.facts["label"]
    options = [(f"+ {label}", "Let the effect of each depend on the other.", SPLINES)]
    if suspect.facts["shape"] != "product":
        options = list(
            _curves(examined, label, suspect.facts["shape"] == "waves" and not suspect.after)
        )
    scored = []
    for option in options:
        with suppress(RegkitError):
            gain, charge = _gain(examined, f". ~ . {option[0]}")
            if gain > (0 if suspect.after else LEAST_MENDED * suspect.gain):
                scored.append((round(charge - gain, 6), option))
    for _, (change, advice, lesson) in sorted(scored):
        yield updating(setting.fit, f". ~ . {change}", advice, lesson)
    advice = "No simple term mends it. Look at its shape, and think what could cause it."
    if not has_room(examined, examined.p + 1):
        advice = "There are too few rows for another term. Look at its shape, and get more rows."
    yield Remedy(advice, "rk.plot.residuals(fit)")


def _curves(fit: Fit, label: str, has_waves: bool) -> Iterator[Option]:
    design = fit.design
    read = parse_expression(label, tuple(design.table.columns))
    terms = design.formula.terms
    own = [term_label(t) for t in terms if len(t) == 1 and t[0].columns == read.columns]
    crossed = any(len(term) > 1 and read in term for term in terms)
    removal = "".join(f"- {term} " for term in own if not crossed)
    columns = sum(design.slices[term].stop - design.slices[term].start for term in own)
    base = label if isinstance(read.tree, ast.Name | ast.Call) else f"({label})"
    if columns <= 1:
        yield f"+ I({base}^2)", f"Add the square of {label}.", ""
    # To swap a term that is itself a remedy for a simpler one would go round in a circle.
    x = values_of(fit, label)
    if columns <= 1 and isinstance(read.tree, ast.Name):
        if not crossed:
            yield f"{removal}+ log({label})", f"Use the log of {label}.", LOGS
        if x.max() > LEAST_RATIO_FOR_LOG * x.min():
            yield f"+ log({label})", f"Add the log of {label}.", LOGS
    if columns <= 2:
        yield f"+ I({base}^2) + I({base}^3)", f"Add the cube of {label}.", SPLINES
    splines = [("ns", columns + 3), ("bs", columns + 5)]
    if has_waves:
        splines.append(("ns", columns + 8))
    for name, width in splines:
        if width <= min(MOST_SPLINE_COLUMNS, fit.n / ROWS_PER_SPLINE_COLUMN):
            yield f"{removal}+ {name}({label}, {width})", f"Give {label} a spline.", SPLINES


def _gain(fit: Fit, change: str) -> tuple[float, float]:
    """What a change gains in log-likelihood, and BIC's charge for it, or more on few rows."""
    design = redesign(fit, updated(fit.design.formula, change, fit.design.table.columns))
    work = first_trial(fit)
    added = len(design.names) - fit.p
    charge = max(np.log(fit.n) / 2 * added, work.charge(added))
    if not fit.errors_are_added:
        fall = fit.deviance - fit.refit(design).deviance  # type: ignore[attr-defined]
        return fall / 2 / (work.rss / work.df), charge
    left = max(with_errors_held(fit, design).working.rss, 1e-18 * work.rss)
    return fit.n / 2 * np.log(work.rss / left), charge
