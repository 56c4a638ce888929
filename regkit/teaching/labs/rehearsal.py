"""Run an untouched handout, as a student would, to see what fails and what it gives away."""

import ast
import re
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from difflib import SequenceMatcher
from pathlib import Path
from typing import Any

from regkit.errors import suggest
from regkit.teaching.labs.cells import HIDDEN, role, statements_to_run
from regkit.teaching.labs.handout import parse_table
from regkit.teaching.labs.items import to_question
from regkit.teaching.labs.master import Master
from regkit.teaching.labs.master_notebook import MasterNotebook, Worked, unseen
from regkit.teaching.labs.proofreading import Fault, code_of, lacks
from regkit.teaching.questions import is_blank

STUB = re.compile(r"""(?m)^[^#\n]*\blab\.answer\(\s*(?:question\s*=\s*)?["']([^"'\n]*)["']""")
COPIED = 0.6  # a written stub that is this like the model answer is taken to be it


def rehearse(master: MasterNotebook, worked: Worked) -> Iterator[Fault]:
    faults, given = _run_handout(master, worked)
    yield from faults
    stubs = {i: cell for i, cell in enumerate(master.cells) if role(cell) == "answer"}
    asked: set[str] = set()
    for i, cell in stubs.items():
        written = STUB.findall(cell.source) if cell.cell_type == "code" else []
        for question in dict.fromkeys([*written, *given.get(i, {})]):
            asked.add(question)
            if question not in worked.lab.items:
                advice = suggest(question, worked.lab.items)
                yield Fault(i, f'is a stub for "{question}", which has no key. {advice}')
            elif fault := _filled_in(master, worked, i, question, given.get(i, {}).get(question)):
                yield fault
    for question, i in worked.keyed_in.items():
        if question not in asked:
            yield Fault(
                i,
                f"is the key to {question}, which students have nowhere to answer. "
                f'Add a code cell tagged "answer", with lab.answer("{question}", ...).',
            )


class StandIn(Master):
    """Keeps whatever the stubs give it, blank or not."""

    def __init__(self, lab: Master) -> None:
        super().__init__(lab.name)
        self.student, self.data = "a student", parse_table(lab.csv)

    def answer(self, question: str, value: Any = ...) -> Any:
        self.given[str(question)] = value


def _run_handout(
    master: MasterNotebook, worked: Worked
) -> tuple[list[Fault], dict[int, dict[str, Any]]]:
    """The cells that fail or work out an answer, and what each cell gives to `lab.answer`."""
    faults, given = [], {}
    lab = StandIn(worked.lab)
    blanks_above = False  # after the first stub, a cell may fail for want of the student's work
    with tempfile.TemporaryDirectory() as folder, unseen(Path(folder)) as names:
        Path("data.csv").write_text(worked.lab.csv, encoding="utf-8")
        for i, cell in enumerate(master.cells):
            if i == master.recipes[0]:
                names |= {"lab": lab, "data": lab.data}
            if role(cell) in HIDDEN or cell.cell_type != "code":
                continue
            blanks_above |= role(cell) == "answer"
            before = dict(names)
            error = _first_error(cell, names)
            given[i], lab.given = lab.given, {}
            if isinstance(error, FileNotFoundError):
                says = f"reads {error.filename or 'a file'}, which is not in the handout."
                faults.append(Fault(i, says, refuses=False))
            elif isinstance(error, NameError) and not blanks_above:
                faults.append(Fault(i, lacks(str(error.name), "only a hidden cell")))
            elif error and not blanks_above:
                faults.append(Fault(i, f"fails in the handout: {type(error).__name__}: {error}"))
            made = {n: v for n, v in names.items() if n not in before or before[n] is not v}
            for question in given[i]:
                if holder := _holder(made, worked, question):
                    faults.append(Fault(i, _holds(question, f"{holder} = ...")))
    return faults, given


def _first_error(cell: Any, names: dict[str, Any]) -> BaseException | None:
    """Each statement is tried, so that a blank does not hide the `lab.answer` below it."""
    errors = []
    with suppress(SyntaxError, ValueError):
        for statement in statements_to_run(cell):
            try:
                exec(compile(ast.Module([statement], []), "handout", "exec"), names)
            except (Exception, SystemExit) as error:  # the instructor's code may fail in any way
                errors.append(error)
                for node in ast.walk(statement):  # an older value must not pass for the stub's
                    if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
                        names.pop(node.id, None)
    return errors[0] if errors else None


def _holder(made: dict[str, Any], worked: Worked, question: str) -> str:
    """The name, of those that a stub sets, that holds the right answer."""
    if question not in worked.lab.items or worked.lab.items[question]["kind"] == "written":
        return ""
    key = to_question(worked.lab.items[question])
    for name, value in made.items():
        with suppress(Exception):  # a name may hold anything at all
            if key.judge(value).status == "right":
                return name
    return ""


def _filled_in(
    master: MasterNotebook, worked: Worked, i: int, question: str, value: Any
) -> Fault | None:
    holds = Fault(i, _holds(question, "..."))
    if any(_gives_away(master.cells[i].source, w) for w in _workings(master, worked, question)):
        return holds
    if is_blank(list(value.values()) if isinstance(value, dict) else value):
        return None
    if worked.lab.items[question]["kind"] != "written":
        return holds
    model = str(worked.lab.given[question])
    if SequenceMatcher(None, str(value).split(), model.split()).ratio() > COPIED:
        return holds
    return Fault(i, f"has words in {question}, so it counts as answered untouched.", refuses=False)


def _holds(question: str, blank: str) -> str:
    return (
        f"is a stub, which students get, and it holds an answer to {question}. "
        f'Leave only `{blank}` there, and put the working in a cell tagged "solution".'
    )


def _workings(master: MasterNotebook, worked: Worked, question: str) -> Iterator[ast.expr]:
    """The code that the solution gives as its answer, unless that is only names or constants."""
    i = next(i for i, questions in worked.answered_in.items() if question in questions)
    nodes = list(ast.walk(code_of(master, i)))
    assigned = {ast.unparse(n.targets[0]): n.value for n in nodes if isinstance(n, ast.Assign)}
    start = f"lab.answer({question!r}, "
    for call in (n for n in nodes if isinstance(n, ast.Call) and ast.unparse(n).startswith(start)):
        for given in call.args[1:]:
            value = assigned.get(ast.unparse(given), given)
            parts = value.elts if isinstance(value, ast.List | ast.Tuple) else [value]
            if not all(isinstance(part, ast.Name | ast.Constant) for part in parts):
                yield value


def _gives_away(stub: str, working: ast.expr) -> bool:
    """A stub may well end as the solution does, with `upper - lower`, if it leaves those blank."""
    blanks = re.findall(r"\w+", " ".join(re.findall(r"(?m)^([^#=\n]*)=.*(?:\.\.\.|None)", stub)))
    needs = {node.id for node in ast.walk(working) if isinstance(node, ast.Name)}
    return _squeezed(ast.unparse(working)) in _squeezed(stub) and needs.isdisjoint(blanks)


def _squeezed(code: str) -> str:
    return "".join(code.replace('"', "'").split())
