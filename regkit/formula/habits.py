"""What to say to a habit from R, patsy or numpy that formulas here do not take."""

import re
from collections.abc import Iterable
from difflib import get_close_matches

from regkit.errors import RegkitError, listing

NEW_COLUMN = "Work it out as a new column of the data, and name that column in the formula."
BARE_NAMES = "Name the column alone, as in y ~ x, and pass the table as the data."
BACKTICKS = "A name with spaces or signs needs backticks, as in `unit price`."
OTHER_CODING = (
    "Factors are always coded against a baseline level here. Write factor(g), or choose the "
    'baseline with relevel(g, ref="b").'
)
# The contrasts of patsy, then those of R.
CONTRASTS = ["Sum", "Poly", "Helmert", "Diff", "SAS", "sum", "poly", "helmert"]
MISSING_VALUES = ["NA", "NaN", "nan", "np.nan", "NULL", "None", "Inf", "np.inf"]
WORDS_FOR_OPERATORS = {"and": "&", "or": "|", "not": "!", "in": "%in%", "if": "ifelse(test, a, b)"}
SIMILAR_ENOUGH = 0.8  # takes logg for log and sqr for sqrt, but not sign for tan

FOR_FUNCTION = {
    "s": "A smooth such as s(x) is a term of its own in rk.gam.",
    "ln": "The natural logarithm is log().",
    "Q": 'Q takes one name in quotes, as in Q("unit price").',
    "cut": 'Make the groups first, as in data["band"] = pd.cut(data["x"], [0, 10, 20]).',
    "cbind": "A model has one response, and its predictors are joined by +. For successes and "
    'failures, give rk.glm "s/(s + f) ~ x" with weights="s + f".',
    "interaction": "For a mean in every cell, write g*h.",
    "center": "Write scale(x, scale=FALSE).",
    "standardize": "Write scale(x), which divides by the standard deviation on n - 1.",
    "std": "Write sd(x), which divides by n - 1.",
    "var": "Write sd(x)^2.",
    "cr": "For a natural cubic spline, write ns(x, 4).",
    "rcs": "For a natural cubic spline, write ns(x, 4).",
    "pow": "Write I(x^2).",
    "as_integer": "Write as.numeric(x), or floor(x) to round down.",
    "lag": 'Make the column first, as in data["before"] = data["x"].shift(1).',
    "diff": 'Make the column first, as in data["change"] = data["x"].diff().',
    "quantile": "Work the quantiles out first, and type them, as in knots = c(10, 20).",
    "is_na": 'Make the column first, as in data["unknown"] = data["x"].isna().',
    "sum": NEW_COLUMN,
    "sign": "Write I((x > 0) - (x < 0)).",
}


def stray_character(text: str, position: int) -> RegkitError:
    character = text[position]
    if character == "$":
        advice = f"{BARE_NAMES} {BACKTICKS}"
    elif re.match(r"%[%/*]", text[position:]):
        advice = f"The only operator of that kind here is %in%. {NEW_COLUMN}"
    elif character in "“”‘’":
        advice = 'Type straight quotes, as in "yes".'
    elif character in "\"'`":
        advice = f"Close the quotes that it opens. {BACKTICKS}"
    else:
        advice = (
            "If it is part of a column's name, put the whole name between backticks, "
            "as in `unit price`."
        )
    return RegkitError(f"A formula cannot hold {character!r} (character {position + 1}). {advice}")


def is_contrast(name: str) -> bool:
    return name in CONTRASTS or name.startswith("contr.")


def unknown_function(typed: str, name: str, known: Iterable[str]) -> RegkitError:
    """`typed` is as the user wrote it, and `name` is as `known` would list it."""
    names = [each.replace("_", ".") for each in known]
    by_lower_case = {each.lower(): each for each in names}
    close = get_close_matches(name.lower(), by_lower_case, n=1, cutoff=SIMILAR_ENOUGH)
    if name in FOR_FUNCTION:
        advice = FOR_FUNCTION[name]
    elif is_contrast(typed):
        advice = OTHER_CODING
    elif close:
        advice = f"Did you mean {by_lower_case[close[0]]}? If not, make a new column first."
    else:
        advice = f"{NEW_COLUMN} The known ones are {listing(names, most=len(names))}."
    return RegkitError(f"{typed}() is not a function that formulas know. {advice}")


def advice_for_name(name: str, columns: tuple[str, ...]) -> str | None:
    """Why a name that is not a column may have been typed, if it looks like a habit."""
    if name in MISSING_VALUES:
        return f"A formula cannot make missing or infinite values. {NEW_COLUMN}"
    if name in WORDS_FOR_OPERATORS:
        return f"Write {WORDS_FOR_OPERATORS[name]}, inside I()."
    if name == ".":
        return "A dot stands for the other columns only as a term on the right, as in y ~ ."
    if name.partition(".")[2] in columns:
        return f"Did you mean {name.partition('.')[2]}? {BARE_NAMES}"
    return None
