"""Describe what a release promises, as plain data.

On releasing, run `python tests/promises/surface.py` and commit the file that it writes. The files
of earlier releases are never edited.
"""

import argparse
import dataclasses
import inspect
import json
import re
import tomllib
from importlib import import_module
from pathlib import Path

import nbformat

import regkit as rk
from regkit.cli import parser
from regkit.data.bundled import course_folder

MODULES = ["regkit", "regkit.plot", "regkit.explore", "regkit.lab"]
# Hubs name the first in their settings, and the checks of a lesson import the others.
LONE_NAMES = [
    "regkit.teaching.notebooks.keep_pictures",
    *(f"regkit.teaching.questions.{name}" for name in ["Choice", "Function", "Numbers", "Slip"]),
]


def find(dotted):
    module, _, name = dotted.rpartition(".")
    return getattr(import_module(module), name)


def arguments(function):
    """Each parameter as [name, kind, default]; None for what is not a function."""
    if inspect.ismodule(function) or not callable(function):
        return None
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:  # an exception takes whatever its built-in parent takes
        return None
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)] for p in parameters
    ]


def members(thing):
    """The public attributes that regkit itself gives an object, with the arguments of methods."""
    ours = [kind for kind in type(thing).__mro__ if kind.__module__.startswith("regkit")]
    names = {name for kind in ours for name in vars(kind)}
    if dataclasses.is_dataclass(thing):
        names |= {field.name for field in dataclasses.fields(thing)}
    return {
        name: method_arguments(thing, name)
        for name in sorted(names)
        if (not name.startswith("_") or name == "__call__") and is_offered(thing, name)
    }


def is_offered(thing, name):
    """A robust fit refuses r2, and so does not promise it."""
    try:
        getattr(thing, name)
    except rk.RegkitError:
        return False
    return True


def method_arguments(thing, name):
    is_method = inspect.isfunction(getattr(type(thing), name, None))
    return arguments(getattr(thing, name)) if is_method else None


def results():
    """One of each kind of object that the public functions hand back."""
    homes = rk.load("electric")
    fit = rk.lm("demand ~ usage", homes)
    report = rk.diagnose(fit)
    check = rk.exercises("08")
    return {
        "lm": fit,
        "ar1": rk.ar1("divorce ~ year", rk.load("divusa"), "year"),
        "gam": rk.gam("demand ~ s(usage)", homes),
        "ar": rk.ar("divorce ~ year", rk.load("divusa"), 2, "year"),
        "rlm": rk.rlm("demand ~ usage", homes),
        "glm": rk.glm("low ~ lwt", rk.load("birthwt"), "binomial"),
        "grouped": rk.grouped("distance ~ age", rk.load("orthodont"), "Subject"),
        "ridge": rk.ridge("Employed ~ .", rk.load("longley")),
        "bootstrap": rk.bootstrap(fit, repeats=99),
        "linear_test": rk.linear_test(fit, "usage = 0"),
        "table": fit.table(),
        "diagnose": report,
        "finding": report.findings[0],
        "shapiro": rk.shapiro(fit),
        "ks_test": rk.ks_test(fit),
        "outlier_test": rk.outlier_test(fit),
        "spread_level": rk.spread_level(fit),
        "boxcox": rk.boxcox(fit),
        "rss_view": rk.boxcox(fit).rss_view,
        "log_shift": rk.log_shift(fit),
        "best_subsets": rk.best_subsets(fit),
        "cross_validate": rk.cross_validate(fit),
        "simulate": rk.simulate("variance"),
        "exercises": check,
        "feedback": check("averages", [4, 9]),
        "picture": rk.plot.residuals(fit),
        "explorer": rk.explore.weights(fit),
        "workbench": rk.explore.workbench(),
        "practice": rk.explore.practice(),
        "revision": rk.revision(),
    }


def names():
    dotted = [f"{m}.{name}" for m in MODULES for name in import_module(m).__all__] + LONE_NAMES
    found = {name: arguments(find(name)) for name in dotted}
    for kind in ["Handout", "Master"]:
        for name, method in vars(find(f"regkit.lab.{kind}")).items():
            if inspect.isfunction(method) and (name == "__call__" or not name.startswith("_")):
                found[f"regkit.lab.{kind}:{name}"] = arguments(method)
    return found


def commands():
    """For each command: its positional arguments in order, and its flags."""
    (menu,) = [a for a in parser()._actions if isinstance(a, argparse._SubParsersAction)]
    found = {}
    for name, command in menu.choices.items():
        found[name] = {"positional": [], "flags": {}}
        for action in command._actions:
            needed = action.required and action.nargs not in ("?", "*")
            form = {"nargs": action.nargs, "required": needed, "default": str(action.default)}
            if action.option_strings:
                found[name]["flags"] |= dict.fromkeys(action.option_strings, form)
            else:
                found[name]["positional"].append(form)
    return found


def lessons():
    """Each notebook's exercise names, and its code with the worked solutions typed in."""
    found = {}
    for path in sorted(course_folder("notebooks").glob("*.ipynb")):
        code = []
        for cell in nbformat.read(path, as_version=4).cells:
            if cell.cell_type == "code":
                code.append(cell.source)
            elif "solution" in cell.metadata.get("tags", []):
                code += re.findall(r"```python\n(.*?)```", cell.source, re.DOTALL)
        exercises = list(rk.exercises(path.name[:2]).results) if path.name[:2].isdigit() else []
        found[path.name] = {"exercises": exercises, "code": code}
    return found


if __name__ == "__main__":
    here = Path(__file__).parent
    version = tomllib.loads((here.parents[1] / "pyproject.toml").read_text())["project"]["version"]
    surface = {
        "names": names(),
        "results": {name: members(thing) for name, thing in results().items()},
        "commands": commands(),
        "tables": {name: list(rk.load(name).columns) for name in rk.catalog().index},
        "lessons": lessons(),
    }
    text = json.dumps(surface, indent=1, ensure_ascii=False)
    text = re.sub(r"\n {4,}(?=[^\n]{,40}\n)", " ", text)  # short items share a line
    with open(here / f"release-{version}.json", "x", encoding="utf-8", newline="\n") as file:
        file.write(text + "\n")
