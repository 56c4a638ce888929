"""Read a remedy's line of code as a change of settings, without running it."""

import ast
import inspect
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

from regkit.formula.updating import updated
from regkit.models.autoregressive import ar1
from regkit.models.autoregressive_p import ar
from regkit.models.fit import Fit
from regkit.models.glm import glm
from regkit.models.grouped import grouped
from regkit.models.least_squares import lm
from regkit.models.refit import update
from regkit.models.ridge import ridge
from regkit.models.robust import rlm
from regkit.models.sandwiches import clustered, newey_west
from regkit.remedies.recipe import LEAST_SQUARES, SANDWICHES, Recipe

ESTIMATORS: list[Callable[..., Any]] = [lm, rlm, glm, grouped, ar1, ar, ridge]
OTHERS: list[Callable[..., Any]] = [update, clustered, newey_west]
FUNCTIONS = {f"rk.{function.__name__}": function for function in ESTIMATORS + OTHERS}


def settings_after(line: str, recipe: Recipe, fit: Fit) -> Recipe | None:
    """The recipe that does what a remedy does. None if the line has to be run instead."""
    with suppress(SyntaxError, ValueError):
        match ast.parse(line, mode="eval").body:
            case ast.Call(ast.Attribute(ast.Name("fit"), "table"), [], [ast.keyword("cov", cov)]):
                return _with_errors(cov, recipe, fit)
            case call if not recipe.then:
                return _refitted(call, recipe, fit)
    return None


def _read_call(node: ast.expr, fit: Fit) -> tuple[str, dict[str, Any]]:
    """The function's name, and its arguments by name. A ValueError if any has to be computed."""
    if not isinstance(node, ast.Call) or ast.unparse(node.func) not in FUNCTIONS:
        raise ValueError
    function = FUNCTIONS[ast.unparse(node.func)]
    names = {"fit": fit, "fit.data": fit, "fit.formula": fit.formula}

    def value_of(argument: ast.expr) -> Any:
        text = ast.unparse(argument)
        return names[text] if text in names else ast.literal_eval(argument)

    options = {str(keyword.arg): value_of(keyword.value) for keyword in node.keywords}
    given = inspect.signature(function).bind(*map(value_of, node.args), **options).arguments
    if any(isinstance(value, list | tuple) for value in given.values()):
        raise ValueError
    return function.__name__, given


def _time(given: dict[str, Any], recipe: Recipe) -> str | bool | None:
    time = given.get("time")
    if time is None:
        return recipe.time or None
    return True if isinstance(time, bool) else time


def _with_errors(cov: ast.expr, recipe: Recipe, fit: Fit) -> Recipe | None:
    if isinstance(cov, ast.Constant) and cov.value in SANDWICHES:
        return replace(recipe, errors=str(cov.value))
    name, given = _read_call(cov, fit)
    if name == "newey_west":
        return replace(recipe, errors="Newey-West", lags=given["lags"], time=_time(given, recipe))
    if recipe.estimator == "grouped" and given["by"] != recipe.by:  # there is one setting for both
        return None
    return replace(recipe, errors="clustered", by=given["by"])


def _refitted(call: ast.expr, recipe: Recipe, fit: Fit) -> Recipe | None:
    name, given = _read_call(call, fit)
    if name == "update":
        formula = updated(fit.design.formula, given["formula"], fit.design.table.columns)
        return replace(recipe, formula=str(formula))
    if "formula" not in given or given.get("penalty") is not None or given.get("method") == "ML":
        return None
    estimators = {"lm": LEAST_SQUARES, "rlm": f"robust {given.get('method', 'M')}"}
    estimators |= {"glm": given.get("family", ""), "ar1": "AR", "ar": "AR"}
    return Recipe(
        given["formula"],
        estimators.get(name, name),
        weights=given.get("weights") or "",
        order=given.get("order", 1),
        by=given.get("by", recipe.by),
        time=_time(given, recipe) if name in ("ar1", "ar") else recipe.time,
    )


def lines_in(text: str) -> Iterator[str]:
    """Each call, such as rk.update(fit, "log(.) ~ ."), that stands in a sentence."""
    start = text.find("rk.")
    while start >= 0:
        ends = (place + 1 for place in range(start, len(text)) if text[place] == ")")
        line = next((text[start:end] for end in ends if _is_call(text[start:end])), "")
        if line:
            yield line
        start = text.find("rk.", start + max(len(line), 1))


def _is_call(text: str) -> bool:
    try:
        return isinstance(ast.parse(text, mode="eval").body, ast.Call)
    except (SyntaxError, ValueError):
        return False
