"""The flags that say how `regkit diagnose` fits its model: reading them, and writing them."""

import argparse
from typing import Any

from regkit.cli.hints import flag
from regkit.errors import RegkitError
from regkit.models.families import FAMILIES
from regkit.remedies.recipe import LEAST_SQUARES, ROBUST, SANDWICHES, Recipe

ESTIMATORS = ["robust", "family", "grouped", "ar", "ridge"]
ERRORS = ["sandwich", "clustered", "newey-west"]
# Flags of which no two go together, and why not.
ONE_OF = [
    (ESTIMATORS, "a model is fitted in one way"),
    (ERRORS, "the table has one kind of standard error"),
    (["time", "in-time-order", "no-time"], "each says what the time is"),
    *((["weights", name], "that fit takes no weights") for name in ESTIMATORS if name != "family"),
    *((["robust", name], "a robust fit has its own standard errors") for name in ERRORS),
    *((["ridge", name], "ridge has no standard errors") for name in ERRORS),
    *((["no-time", name], "that needs a time order") for name in ["ar", "newey-west"]),
]


def add_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("what kind of data this is").add_argument
    add("--time", metavar="COLUMN", help="the column of times")
    add("--in-time-order", action="store_const", const=True, help="the rows are in time order")
    add("--no-time", action="store_const", const=True, help="the rows are not a series")
    add("--by", metavar="COLUMN", help="the column that puts the rows in groups")

    add = parser.add_argument_group("how to fit (by default, least squares)").add_argument
    add("--weights", help='1/variance, such as "1/x^2"; for a proportion, its number of trials')
    resist = "resist outlying rows; alone, it means MM"
    add("--robust", nargs="?", const="MM", choices=["M", "MM"], type=str.upper, help=resist)
    add("--family", choices=FAMILIES, type=str.lower, help="for a yes or no, or a count")
    add("--grouped", metavar="COLUMN", help="a random intercept for each group")
    add("--ar", type=int, metavar="ORDER", help="autoregressive errors, such as --ar 1")
    add("--ridge", action="store_const", const=True, help="shrink the slopes, by GCV's penalty")
    follow = "apply the remedy of finding N, and diagnose again; it may be repeated"
    add("--follow", type=int, action="append", default=[], metavar="N", help=follow)

    add = parser.add_argument_group("other standard errors").add_argument
    unequal = "for unequal variance; alone, it means HC3"
    add("--sandwich", nargs="?", const="HC3", choices=SANDWICHES, type=str.upper, help=unequal)
    add("--clustered", metavar="COLUMN", help="for rows in groups")
    add("--newey-west", type=int, metavar="LAGS", help="for a time series")


def _refuse_conflicts(options: argparse.Namespace) -> None:
    for names, why in ONE_OF:
        given = [name for name in names if getattr(options, name.replace("-", "_")) is not None]
        if len(given) > 1:
            raise RegkitError(f"--{given[0]} does not go with --{given[1]}: {why}. Leave one out.")
    if len({options.by, options.grouped, options.clustered} - {None}) > 1:
        raise RegkitError("--by, --grouped and --clustered name different columns. Choose one.")


def read_recipe(options: argparse.Namespace) -> Recipe:
    _refuse_conflicts(options)
    estimators = {
        "robust": f"robust {options.robust}",
        "family": options.family,
        "grouped": "grouped",
        "ar": "AR",
        "ridge": "ridge",
    }
    errors = {"sandwich": options.sandwich, "clustered": "clustered", "newey_west": "Newey-West"}
    times = {"time": options.time, "in_time_order": True, "no_time": False}
    groups = {name: getattr(options, name) for name in ["by", "grouped", "clustered"]}

    def chosen(meanings: dict[str, Any], otherwise: Any) -> Any:
        given = (name for name in meanings if getattr(options, name) is not None)
        return next((meanings[name] for name in given), otherwise)

    return Recipe(
        options.formula,
        chosen(estimators, LEAST_SQUARES),
        weights=options.weights or "",
        order=chosen({"ar": options.ar}, Recipe.order),
        by=chosen(groups, None),
        time=chosen(times, None),
        errors=chosen(errors, "usual"),
        lags=chosen({"newey_west": options.newey_west}, Recipe.lags),
    )


def flags_for(recipe: Recipe) -> list[str]:
    """The flags from which `read_recipe` would make this recipe again."""
    by = recipe.by or ""
    meanings = {
        **{name: f"--robust {method}" for name, method in ROBUST.items()},
        **{family: f"--family {family}" for family in FAMILIES},
        "grouped": flag("grouped", by),
        "AR": flag("ar", recipe.order),
        "ridge": "--ridge",
        **{kind: f"--sandwich {kind}" for kind in SANDWICHES},
        "clustered": flag("clustered", by),
        "Newey-West": flag("newey-west", recipe.lags),
    }
    flags = [meanings[choice] for choice in (recipe.estimator, recipe.errors) if choice in meanings]
    if recipe.weights:
        flags.append(flag("weights", recipe.weights))
    if by and recipe.estimator != "grouped" and recipe.errors != "clustered":
        flags.append(flag("by", by))
    if recipe.time is not None:
        flags.append(flag("time", recipe.time))
    return flags
