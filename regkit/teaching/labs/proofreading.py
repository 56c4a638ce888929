"""The faults that can be found in a master by reading it, without running it."""

import ast
import builtins
import re
import symtable
from collections.abc import Iterator
from dataclasses import dataclass
from difflib import get_close_matches

from regkit.errors import listing
from regkit.teaching.labs.cells import HIDDEN, ROLES, parse, role, tags
from regkit.teaching.labs.master_notebook import MasterNotebook

MEANS_HIDDEN = r"sol(n|ution.*)?\b|.*solution|hidden|hide$|(hide|remove)\W?cell|private|secret"
MEANS_HIDDEN += r"|instructor|teacher|rubric|marking"
OTHER_TOOLS_TAGS = r"nbval-|raises-exception|parameters"
MARKED_SOLUTION = r"(?im)^\W*(BEGIN (SOLUTION|HIDDEN TESTS)\b)|#+ *SOLUTION *$"
ONLY_IN_A_MASTER = r"\blab\.(key|rng|deal|items|given|csv)\b|\bMaster\("
GENERATORS = ("default_rng", "RandomState", "Random", "Generator", "SeedSequence", "PCG64", "seed")


@dataclass(frozen=True)
class Fault:
    cell: int  # counted from 0
    says: str  # the rest of a sentence that begins with the cell's name
    refuses: bool = True  # otherwise it is only worth a look


def code_of(master: MasterNotebook, i: int) -> ast.Module:
    """Empty for words, and for a stub that is not Python until the student fills it in."""
    try:
        return parse(master.cells[i].source if master.cells[i].cell_type == "code" else "")
    except (SyntaxError, ValueError):
        return ast.Module([], [])


def leaks(master: MasterNotebook) -> Iterator[Fault]:
    """Cells that would reach students, and seem not to be meant for them."""
    previous = ""
    for i, cell in enumerate(master.cells):
        if role(cell) not in HIDDEN:
            fault = _wrong_tag(master, i) or _masters_code(master, i)
            following = [role(later) for later in master.cells[i + 1 : i + 2]]
            amid = previous in ("answer", "solution") and following in (["solution"], ["key"])
            titled = re.match(r"(?i)\W*(model answer|solution|rubric)\b", cell.source)
            if fault:
                yield fault
            elif not role(cell) and cell.source.strip() and (amid or titled):
                says = 'goes to students, but may be part of a solution. If so, tag it "solution".'
                yield Fault(i, says, refuses=False)
        previous = role(cell)


def _wrong_tag(master: MasterNotebook, i: int) -> Fault | None:
    unknown = [
        t for t in tags(master.cells[i]) if t not in ROLES and not re.match(OTHER_TOOLS_TAGS, t)
    ]
    for tag in unknown:
        words = re.findall(r"[a-z]+", tag.lower())
        meant = [near for word in words for near in get_close_matches(word, ROLES, 1, cutoff=0.75)]
        if meant or re.match(MEANS_HIDDEN, tag.strip().lower()):
            return Fault(
                i,
                f'has the tag "{tag}", which regkit does not know, so students would get the cell '
                f'as it is. Spell it "{meant[0] if meant else "solution"}", or take it off.',
            )
    if unknown and not _masters_code(master, i):
        return Fault(i, f'goes to students: the tag "{unknown[0]}" does nothing.', refuses=False)
    return None


def _masters_code(master: MasterNotebook, i: int) -> Fault | None:
    cell = master.cells[i]
    if not role(cell) and cell.metadata.get("nbgrader", {}).get("solution"):
        return Fault(i, 'is a solution for nbgrader, and would reach students. Tag it "solution".')
    if cell.cell_type != "code":
        if re.search(r"""\blab\.key\(["']""", cell.source):
            return Fault(i, 'would show students a key. Make it a code cell, tagged "key".')
        return None
    if found := re.search(ONLY_IN_A_MASTER, cell.source):
        return Fault(i, f'would reach students with {found[0]} in it. Tag it "key" or "recipe".')
    if re.search(MARKED_SOLUTION, cell.source):
        return Fault(i, 'would reach students whole. Give its solution a cell tagged "solution".')
    if not role(cell) and "lab.answer(" in cell.source:
        return Fault(i, 'gives an answer. Tag it "answer" or "solution".')
    return None


def other_chance(master: MasterNotebook) -> Iterator[Fault]:
    """Draws in the recipe that do not come from `lab.rng`."""
    for i in master.recipes:
        calls = [node for node in ast.walk(code_of(master, i)) if isinstance(node, ast.Call)]
        if strays := [ast.unparse(call.func) for call in calls if _draws_elsewhere(call)]:
            yield Fault(
                i,
                f"draws with {listing(dict.fromkeys(strays))}, so the data would be alike for "
                "every student, or could not be made again. Use lab.rng and set no seed, as in "
                "lab.rng.normal(size=30) or table.sample(30, random_state=lab.rng).",
            )


def _draws_elsewhere(call: ast.Call) -> bool:
    *owners, function = ast.unparse(call.func).split(".")
    if owners[-1:] != ["random"] and function not in ("default_rng", "RandomState"):
        return False
    given = [*call.args, *(keyword.value for keyword in call.keywords)]
    fixed = all(isinstance(value, ast.Constant) for value in given)
    return fixed if function in GENERATORS else True


def borrowed_names(master: MasterNotebook) -> Iterator[Fault]:
    """Names that a student's cell uses, and only a cell that they do not get defines."""
    made, used = zip(*(_names(code_of(master, i)) for i in range(len(master.cells))), strict=True)
    seen = [i for i, cell in enumerate(master.cells) if role(cell) not in HIDDEN]
    theirs = {"lab", "data", *dir(builtins)}.union(*(made[i] for i in seen))
    for i in seen:
        for name in sorted(used[i] - theirs):
            maker = next((j for j, names in enumerate(made) if name in names), None)
            if maker is None:
                continue
            # The text may ask students to make the name that the solution makes.
            asked = any(f"`{name}`" in master.cells[j].source for j in seen if j < i)
            if not (asked and role(master.cells[maker]) == "solution"):
                yield Fault(i, lacks(name, f"cell {maker + 1}, a {role(master.cells[maker])},"))


def lacks(name: str, maker: str) -> str:
    return (
        f"uses {name}, which {maker} defines, so students would not have it. "
        "Define or import it in an untagged cell, or put it in the table."
    )


def _names(code: ast.Module) -> tuple[set[str], set[str]]:
    """The notebook's own names that some code defines, and those that it uses."""
    try:
        top = symtable.symtable(ast.unparse(code), "cell", "exec")
    except SyntaxError:
        return set(), set()
    made = {symbol.get_name() for symbol in top.get_symbols() if symbol.is_local()}
    used, scopes = set(), [top]
    while scopes:
        scope = scopes.pop()
        scopes += scope.get_children()
        used |= {s.get_name() for s in scope.get_symbols() if s.is_global() and s.is_referenced()}
    return made, used
