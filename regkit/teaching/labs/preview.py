"""Tell a lab's author what a student will see, and how the answers vary over a class."""

import textwrap
from collections import Counter
from collections.abc import Iterator

import numpy as np

from regkit.errors import counted, listing
from regkit.teaching.labs.cells import HIDDEN, role
from regkit.teaching.labs.changes import asks_for
from regkit.teaching.labs.handout import parse_table
from regkit.teaching.labs.items import Item, to_question
from regkit.teaching.labs.master_notebook import MasterNotebook, Worked

NEARLY_ALL = 0.9  # an answer that suits this share of a class may as well be copied
OFTEN = 0.05


def student_view(master: MasterNotebook, worked: Worked) -> Iterator[str]:
    """The handout as text. Each cell has its number in the master."""
    table = parse_table(worked.lab.csv)
    for i, cell in enumerate(master.cells):
        if i == master.recipes[0]:
            text = f"(Folded. It loads their own {counted(len(table), 'row')}, such as these.)\n"
            text += table.head(3).to_string()
        elif role(cell) in HIDDEN:
            continue
        else:
            text = cell.source
        yield f"{i + 1:>4}" + textwrap.indent(text or " ", "     | ", lambda line: True)[4:] + "\n"


def answers(runs: list[Worked]) -> Iterator[str]:
    """A line for each question."""
    questions = _by_question(runs)
    width = max(map(len, questions))
    for name, items in questions.items():
        yield f"  {name:<{width}}  {items[0]['points']:>3g}  {_spread(items)}"


def verdict(runs: list[Worked]) -> Iterator[str]:
    """Whether a student can pass on a neighbour's work."""
    questions = _by_question(runs)
    choices = [name for name, items in questions.items() if items[0]["kind"] == "choice"]
    alike = [name for name, items in questions.items() if _copying_pays(items) >= NEARLY_ALL]
    if differing := [name for name in choices if name not in alike]:
        yield f"The right decision differs between students, in {listing(differing)}."
    elif choices:
        yield "The right decision does not differ between students. Have the recipe draw it."
    else:
        yield "No question is a Choice, so only the digits differ between students."
    if alike:
        yield f"Nearly every student has the same answer to {listing(alike)}."
    if (tables := len({worked.lab.csv for worked in runs})) < len(runs):
        yield f"Some students share their data: {len(runs):,} got {counted(tables, 'table')}."
    for name, items in questions.items():
        if (share := np.mean([_slip_passes(item) for item in items])) > OFTEN:
            yield f"For {share:.0%} of students, a slip in {name} is marked as right."


def _by_question(runs: list[Worked]) -> dict[str, list[Item]]:
    return {name: [worked.lab.items[name] for worked in runs] for name in runs[0].lab.items}


def _spread(items: list[Item]) -> str:
    if items[0]["kind"] == "written":
        return "words, marked by you"
    if items[0]["kind"] == "choice":
        counts = Counter(item["answer"] for item in items).most_common()
        return listing(f'"{option}" {count / len(items):.0%}' for option, count in counts)
    firsts = [np.ravel(item["answer"])[0] for item in items]
    which = ", the first" if np.ndim(items[0]["answer"]) else ""
    return f"{asks_for(items[0])}{which} from {min(firsts):.4g} to {max(firsts):.4g}"


def _copying_pays(items: list[Item]) -> float:
    """The share of students for whom the commonest answer is right."""
    if items[0]["kind"] == "written":
        return 0.0
    commonest = Counter(repr(item["answer"]) for item in items).most_common(1)[0][0]
    answer = next(item["answer"] for item in items if repr(item["answer"]) == commonest)
    return float(np.mean([to_question(item).judge(answer).status == "right" for item in items]))


def _slip_passes(item: Item) -> bool:
    question = to_question(item)
    slips = [slip for slip in question.slips if slip.credit < 1]
    return any(question.judge(slip.answer).status == "right" for slip in slips)
