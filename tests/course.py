"""Run a lesson in this process, as a student who then types in every worked solution."""

import ast
import re
from contextlib import chdir
from dataclasses import dataclass, field
from functools import cache

import nbformat

from regkit.advice.report import Report
from regkit.explore import Explorer
from regkit.explore.apps.workbench.bench import Workbench
from regkit.plot import Picture
from regkit.plot.figures import off_screen
from regkit.teaching.exercises import Feedback
from regkit.teaching.notebooks import lesson_files

LESSONS = {path.name[:2]: path for path in lesson_files()}


@dataclass
class Run:
    names: dict = field(default_factory=dict)
    untouched: list = field(default_factory=list)
    solved: list = field(default_factory=list)
    explorers: list = field(default_factory=list)
    pictures: list = field(default_factory=list)
    reports: list = field(default_factory=list)


def read(number):
    return nbformat.read(LESSONS[number], as_version=4)


def tags(cell):
    return cell.metadata.get("tags", [])


def python_blocks(cell):
    return re.findall(r"```python\n(.*?)```", cell.source, re.DOTALL)


def last_value(source, names):
    body = ast.parse(source).body
    last = body.pop() if body and isinstance(body[-1], ast.Expr) else None
    exec(compile(ast.Module(body, []), "<cell>", "exec"), names)
    return last and eval(compile(ast.Expression(last.value), "<cell>", "eval"), names)


@cache
def run(number):
    # Jupyter too runs a lesson in its folder, where it finds its files.
    with chdir(LESSONS[number].parent), off_screen():
        return _run_cells(number)


def _run_cells(number):
    result = Run()
    kinds = {Explorer: result.explorers, Workbench: result.explorers}
    kinds |= {Picture: result.pictures, Report: result.reports}
    for cell in read(number).cells:
        if cell.cell_type == "code":
            value = last_value(cell.source, result.names)
            kinds.get(type(value), []).append(value)
            if "exercise" in tags(cell):
                result.untouched.append(value)
        elif "solution" in tags(cell):
            values = [last_value(block, result.names) for block in python_blocks(cell)]
            result.solved += [value for value in values if isinstance(value, Feedback)]
    return result


def ends(control):
    """The settings at which a control is most likely to break something."""
    if hasattr(control, "options"):
        values = [option[1] if isinstance(option, tuple) else option for option in control.options]
        return values if len(values) <= 8 else [*values[:3], *values[-2:]]
    return [control.min, control.max] if hasattr(control, "min") else [False, True]


def drive_workbench(bench):
    """Its menus depend on the data, so take each setting in turn. Each must change the picture."""
    data, response, transformation = map(bench.controls.get, ["data", "response", "transformation"])
    moves = [{"transformation": v} for v in ends(transformation) if v != transformation.value]
    moves += [{"response": v} for v in ends(response) if v != response.value]
    moves += [{"data": v} for v in ends(data) if v not in (data.value, "trees")]
    moves += [{"data": "trees", "response": "Volume"}]
    moves += [{"terms": "log(Girth) + Height"}, {"weights": "1/Girth^2"}]
    for move in moves:
        before = bytes(bench.image.value), bench.sentence
        bench.set(**move)
        assert bytes(bench.image.value) != before[0], f"{move} changes nothing in the picture"
        assert bench.sentence != before[1] and not re.search(r"\b(nan|inf)\b", bench.sentence)


def drive(explorer):
    """Move each control alone to its ends, then all together. `set` raises what goes wrong."""
    if isinstance(explorer, Workbench):
        drive_workbench(explorer)
        return
    start = {name: control.value for name, control in explorer.controls.items()}
    sentences = {explorer.sentence}
    for name, control in explorer.controls.items():
        pictures = {bytes(explorer.set(**start).image.value)}
        for value in ends(control):
            pictures.add(bytes(explorer.set(**{name: value}).image.value))
            sentences.add(explorer.sentence)
        assert len(pictures) > 1, f"{name} changes nothing in the picture"
    for side in (0, -1):
        explorer.set(**{name: ends(control)[side] for name, control in explorer.controls.items()})
        sentences.add(explorer.sentence)
    explorer.set(**start)  # other tests share it
    assert len(sentences) > 1
    assert not [s for s in sentences if re.search(r"\b(nan|inf)\b", s) or not s]
