"""What the workbench's menus offer for a table, and the model that a set of choices stands for."""

from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from regkit.errors import RegkitError
from regkit.formula.design import build_design, level_name
from regkit.formula.parsing import Formula, parse_formula, term_columns, term_label
from regkit.formula.tokens import quote
from regkit.models.families import FAMILIES
from regkit.models.least_squares import read_model
from regkit.remedies.recipe import LEAST_SQUARES, TAKE_SANDWICHES, TAKE_WEIGHTS, Recipe

Settings = dict[str, Any]

TRANSFORMATIONS = {
    "none": "{}",
    "square root": "sqrt({})",
    "cube root": "{}^(1/3)",
    "log": "log({})",
    "log(y + 1)": "log({} + 1)",
    "1/√y": "1/sqrt({})",
    "1/y": "1/{}",
    "square": "{}^2",
}
SHAPES = ["{}", "I({}^2)", "log({})", "sqrt({})", "I(1/{})", "ns({}, 3)", "factor({})"]
# These controls have the names of a Recipe's fields, and start at its defaults.
METHOD = {
    name: getattr(Recipe, name)
    for name in ["estimator", "weights", "order", "by", "time", "errors", "lags"]
}
MODEL = ["response", "transformation", "terms", *METHOD]
MOST_LAGS = 24


def numeric_columns(table: pd.DataFrame) -> list[str]:
    return [str(name) for name, column in table.items() if column.dtype.kind in "iuf"]


def _is_two_words(column: pd.Series) -> bool:
    """Both must repeat, or any file of two rows would pass."""
    if column.dtype.kind in "iufM":
        return False
    counts = column.value_counts()
    return column.nunique() == 2 and counts.iloc[1] > 1


def responses(table: pd.DataFrame) -> list[str]:
    """The columns of numbers, then those that hold a yes or no in words."""
    words = [str(name) for name, column in table.items() if _is_two_words(column)]
    return numeric_columns(table) + words


def group_columns(table: pd.DataFrame) -> list[str]:
    return [str(name) for name, column in table.items() if 1 < column.nunique() < column.count()]


def time_columns(table: pd.DataFrame) -> list[str]:
    return [str(name) for name, column in table.items() if column.dtype.kind in "iufM"]


def right_side(terms: str, table: pd.DataFrame, response: str) -> Formula:
    return parse_formula(f"{quote(response)} ~ {terms.strip() or 1}", table.columns)


def term_changes(table: pd.DataFrame, formula: Formula) -> list[tuple[str, str]]:
    """Each term that could go or come, with the right side that would result."""
    changes = []
    for gone in formula.terms:
        smaller = formula.with_terms(term for term in formula.terms if term != gone)
        changes.append((f"remove {term_label(gone)}", smaller.right_side))
    present = [term_label(term) for term in formula.terms]
    start = "" if formula.right_side == "1" else f"{formula.right_side} + "
    numeric = numeric_columns(table)
    for column in table.columns:
        if column not in formula.response.columns:
            shapes = SHAPES if column in numeric else ["{}"]
            terms = [shape.format(quote(column)) for shape in shapes]
            changes += [(f"add {term}", start + term) for term in terms if term not in present]
    return changes


def terms_without(column: str, formula: Formula) -> str:
    """The right side, less the terms that read a column."""
    kept = (term for term in formula.terms if column not in term_columns(term))
    return formula.with_terms(kept).right_side


def knock_on(old: Settings, moved: Settings, table: pd.DataFrame) -> Settings:
    """What else must change when some controls move, since it would no longer make sense."""
    changes: Settings = {}
    if moved.get("response", old["response"]) != old["response"]:
        if moved["response"] not in numeric_columns(table):
            changes = {"estimator": "binomial", "transformation": "none"}
        elif old["estimator"] in FAMILIES:  # the family was chosen to suit the old response
            changes = {"estimator": LEAST_SQUARES}
    estimator = (old | changes | moved)["estimator"]
    if estimator.removeprefix("quasi") != old["estimator"].removeprefix("quasi"):
        changes["weights"] = ""
        if estimator in FAMILIES:  # its link takes the place of a transformation
            changes["transformation"] = "none"
        if estimator not in TAKE_SANDWICHES:
            changes["errors"] = "usual"
    return {name: value for name, value in changes.items() if name not in moved}


def _left_side(settings: Settings, table: pd.DataFrame) -> str:
    response = settings["response"]
    left = TRANSFORMATIONS[settings["transformation"]].format(quote(response))
    is_number = response in numeric_columns(table)
    if not settings["estimator"].endswith("binomial"):
        if not is_number:
            raise RegkitError(f"{response} is a yes or no. Under Fit by, choose binomial.")
        return left
    if is_number and settings["transformation"] == "none" and table[response].max() > 1:
        if trials := settings["weights"]:
            return f"{left}/{trials}" if trials in map(quote, table) else f"{left}/({trials})"
        if table[response].nunique() == 2:
            return f"I({left} == {level_name(table[response].max())})"
        raise RegkitError(
            f"{response} is not a yes or no. If it counts successes, type the column that has the "
            "number of trials in the box called Trials. For other counts, choose poisson."
        )
    return left


def recipe_for(settings: Settings, table: pd.DataFrame, then: tuple[str, ...] = ()) -> Recipe:
    formula = f"{_left_side(settings, table)} ~ {settings['terms'] or 1}"
    recipe = Recipe(formula, **{name: settings[name] for name in METHOD}, then=then)
    if recipe.weights and recipe.estimator not in TAKE_WEIGHTS:
        raise RegkitError(f"The {recipe.estimator} fit takes no weights. Empty that box.")
    if recipe.by is None and (recipe.estimator == "grouped" or recipe.errors == "clustered"):
        raise RegkitError("Under Groups, choose the column that says which group a row is in.")
    if recipe.time is False and (recipe.estimator == "AR" or recipe.errors == "Newey-West"):
        raise RegkitError("That needs a time. Under Time, choose a column, or the rows' order.")
    return recipe


def settings_for(recipe: Recipe, table: pd.DataFrame) -> Settings | None:
    """The choices that give a recipe, if the menus have them."""
    in_menus = recipe.by in [None, *group_columns(table)] and 1 <= recipe.lags <= MOST_LAGS
    if not in_menus or recipe.time not in [None, True, False, *time_columns(table)]:
        return None
    formula = parse_formula(recipe.formula, table.columns)
    settings = {name: getattr(recipe, name) for name in METHOD} | {"terms": formula.right_side}
    for response in set(formula.response.columns) & set(responses(table)):
        for transformation in TRANSFORMATIONS:
            tried = settings | {"response": response, "transformation": transformation}
            with suppress(RegkitError):
                ours = parse_formula(recipe_for(tried, table).formula, table.columns).response
                label = formula.response.label
                is_binomial = recipe.estimator.endswith("binomial") and not recipe.weights
                if label == ours.label or (is_binomial and _is_later(label, table, response)):
                    return tried
    return None


def _is_later(label: str, table: pd.DataFrame, response: str) -> bool:
    """There are many ways to write "the later of its two values", so judge by what one gives."""
    if table[response].nunique() != 2:
        return False
    design = build_design(*read_model(f"{label} ~ 1", table))
    codes = pd.Categorical(table[response]).remove_unused_categories().codes
    return np.array_equal(design.y, codes[design.positions])
