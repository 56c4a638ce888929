"""The command that diagnoses a model of the user's own file."""

import argparse
import os
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

import regkit as rk
from regkit.advice.report import Report
from regkit.cli.command import AddCommand
from regkit.cli.hints import READING, as_flags, flag, for_the_shell
from regkit.cli.model_flags import add_flags, flags_for, read_recipe
from regkit.errors import RegkitError, counted
from regkit.formula.parsing import parse_formula
from regkit.formula.tokens import quote
from regkit.remedies.following import lines_in, settings_after
from regkit.remedies.recipe import Recipe, run_remedy


def diagnose(options: argparse.Namespace) -> int:
    if options.html and options.html.exists() and options.html.suffix not in (".html", ".htm"):
        raise RegkitError(f"{options.html} exists and is not a web page. Give --html a new name.")
    recipe = read_recipe(options)
    try:
        data = rk.read_table(options.file, quiet=True, **_reading(options))
        print(*map(as_flags, data.attrs["assumed"]), sep="\n")
        _require_family_for_words(recipe, data)
        recipe, report, outcome = _followed(recipe, data, options.follow)
        summary = recipe.summary(report.fit)
    except RegkitError as error:
        raise RegkitError(as_flags(str(error))) from None
    worded = replace(
        report, notes=[_with_commands(n, options, recipe, report) for n in report.notes]
    )
    print(f"\n{summary!r}\n\n{worded!r}")
    if outcome is not None:
        print(f"\nRemedy {options.follow[-1]} gives:\n{outcome!r}")
    else:
        _print_commands(options, recipe, report)
    if options.html:
        options.html.write_text(_page(report, summary), encoding="utf-8")
        print(f"\nThe report, with its plots, is in {options.html}.")
    return 0


def _reading(options: argparse.Namespace) -> dict[str, Any]:
    return {name: getattr(options, name) for name in READING if getattr(options, name) is not None}


def _require_family_for_words(recipe: Recipe, data: pd.DataFrame) -> None:
    response = parse_formula(recipe.formula, data.columns).response
    column = data[response.columns[0]]
    is_two_words = column.nunique() == 2 and isinstance(column.dropna().iloc[0], str)
    is_bare = response.label == quote(response.columns[0])
    if is_two_words and is_bare and not recipe.estimator.endswith("binomial"):
        raise RegkitError(f"{response.label} is a yes or no. Fit it with --family binomial.")


def _followed(recipe: Recipe, data: pd.DataFrame, places: list[int]) -> tuple[Recipe, Report, Any]:
    """Diagnose, and apply each chosen remedy in turn. The last may give a table and not a fit."""
    report = rk.diagnose(recipe.fit(data), **recipe.for_diagnosis)
    outcome = None
    for place in places:
        if outcome is not None:
            raise RegkitError(
                "A remedy that gives a table ends the chain. Leave out later --follow."
            )
        if not 1 <= place <= len(report.findings):
            found = counted(len(report.findings), "finding")
            raise RegkitError(f"--follow {place} names no finding: {recipe.label} has {found}.")
        line = report.findings[place - 1].remedy
        if _is_plot(line):
            raise RegkitError(f"Remedy {place} is a plot. Run {line} in a notebook.")
        print(f"Following remedy {place}: {line}")
        result = run_remedy(line, report.fit)
        if isinstance(result, rk.Fit):
            recipe = replace(recipe, errors="usual", then=(*recipe.then, line))
            report = rk.diagnose(result, **recipe.for_diagnosis)
        else:
            outcome = result
    return recipe, report, outcome


def _is_plot(line: str) -> bool:
    return line.startswith("rk.plot")


def _command(options: argparse.Namespace, recipe: Recipe, follow: list[int]) -> str:
    """As this user would type it. run.py says what the program is called."""
    words = [os.environ.get("REGKIT_COMMAND", "regkit"), "diagnose"]
    words += [for_the_shell(options.file), for_the_shell(recipe.formula)]
    words += [flag(name, value) for name, value in _reading(options).items()]
    return " ".join([*words, *flags_for(recipe), *(flag("follow", place) for place in follow)])


def _print_commands(options: argparse.Namespace, recipe: Recipe, report: Report) -> None:
    if report.findings:
        print("\nTo follow a remedy, and diagnose again:")
    for place, finding in enumerate(report.findings, start=1):
        after = None if options.follow else settings_after(finding.remedy, recipe, report.fit)
        if after == recipe:
            how = "The table above already has these standard errors."
        elif after:
            how = _command(options, after, [])
        elif _is_plot(finding.remedy):
            how = "This one is a plot, so run its line in a notebook."
        else:
            how = _command(options, read_recipe(options), [*options.follow, place])
        print(f"{place}. {how}")


def _with_commands(note: str, options: argparse.Namespace, recipe: Recipe, report: Report) -> str:
    """A note, with a command in place of each line of Python that has one."""
    pieces = []
    for line in lines_in(note):
        before, _, note = note.partition(line)
        if line.startswith("rk.diagnose(fit, "):
            line = as_flags(line.removeprefix("rk.diagnose(fit, ").removesuffix(")"))
        elif not options.follow and (after := settings_after(line, recipe, report.fit)):
            line = _command(options, after, [])
        pieces += [as_flags(before), line]
    return "".join([*pieces, as_flags(note)])


def _page(report: Report, summary: Any) -> str:
    """The page shows the standard errors that were asked for."""
    return report.page().replace(report.fit._repr_html_(), summary._repr_html_(), 1)


def add_commands(command: AddCommand) -> None:
    added = command(diagnose, "fit a model to a file, and say what is wrong with it")
    added.add_argument(
        "file", metavar="FILE", help="text, a workbook, or from Stata, SPSS, SAS or R"
    )
    added.add_argument("formula", metavar="FORMULA", help='in quotes, such as "y ~ x + log(z)"')
    added.add_argument("--html", type=Path, metavar="OUT", help="also write a one-file report")
    add_flags(added)
    reading = added.add_argument_group("how to read the file")
    reading.add_argument("--decimal", help="the decimal mark: . or ,")
    reading.add_argument("--dayfirst", action=argparse.BooleanOptionalAction, help="in dates")
    reading.add_argument("--header", type=int, metavar="ROW", help="the row that names the columns")
    reading.add_argument(
        "--no-header", dest="header", action="store_const", const=False, help="no row names them"
    )
    reading.add_argument("--missing", action="append", help="another way of writing no value")
    reading.add_argument("--text", action="append", metavar="COLUMN", help="keep it as written")
    reading.add_argument("--sep", help="the character between columns")
    reading.add_argument("--encoding", help="such as cp1250")
    reading.add_argument("--sheet", help="which sheet of a workbook, or table of an R or SAS file")
    reading.add_argument("--codes", action="append", metavar="COLUMN", help="not its value labels")
