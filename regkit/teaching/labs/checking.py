"""Find a master's faults before anyone gets it. `regkit check` and `regkit release` share this."""

from collections.abc import Iterable, Iterator
from contextlib import suppress

import numpy as np

from regkit.errors import RegkitError, counted, listing
from regkit.teaching.labs import proofreading
from regkit.teaching.labs.changes import marked_differently
from regkit.teaching.labs.handout import parse_table
from regkit.teaching.labs.master_notebook import Failed, MasterNotebook, Worked
from regkit.teaching.labs.proofreading import Fault
from regkit.teaching.labs.rehearsal import rehearse

NEIGHBOURS = 12  # if so many other seeds give the same table, the seed makes no difference


def read_through(master: MasterNotebook, in_use: bool = False) -> list[Fault]:
    """The faults that show without a run. A recipe that is `in_use` is past changing."""
    faults = list(proofreading.leaks(master))
    if any(fault.refuses for fault in faults):  # with a tag astray, all else would mislead
        raise refusal(master, faults)
    if not master.recipes:
        raise RegkitError(
            f'{master.path} has no code cell tagged "recipe". Start from a copy of a stock lab.'
        )
    faults += proofreading.borrowed_names(master)
    return faults if in_use else [*faults, *proofreading.other_chance(master)]


def try_out(
    master: MasterNotebook, seed: int, worked: Worked, in_use: bool = False
) -> Iterator[Fault]:
    """The faults that show in the run for one student, whose seed gave `worked`."""
    yield from rehearse(master, worked)
    if not _data_are_dealt(worked):
        says = "leaves `data` unlike the table that students get. End with data = lab.deal(table)."
        yield Fault(worked.dealt_in, says)
    again = master.work(seed)
    if again.lab.csv != worked.lab.csv:
        says = "deals other data each time that it is run for one student. Draw only from lab.rng."
        yield Fault(worked.dealt_in, says)
    elif list(again.lab.items) == list(worked.lab.items):
        for question in marked_differently(worked.lab.items, again.lab.items):
            yield Fault(
                worked.keyed_in[question],
                f"has another key to {question} each time that it is run for one student, so "
                "nobody could match it. Set a seed in the solution, and state it in the question.",
            )
    if not in_use and not _data_differ(master, seed, worked):
        says = "deals every student the same data. Draw from lab.rng, and set no seed."
        yield Fault(worked.dealt_in, says)


def unlike(first: Worked, other: Worked) -> Iterator[Fault]:
    """Every student must have the same questions, for the same points."""
    ours, theirs = ({q: item["points"] for q, item in w.lab.items.items()} for w in (first, other))
    for question, i in (first.keyed_in | other.keyed_in).items():
        if ours.get(question) != theirs.get(question):
            yield Fault(i, f"does not give every student {question}, for the same points.")


def require_none(master: MasterNotebook, faults: list[Fault]) -> list[str]:
    """Refuse the master if any fault calls for that. Otherwise give what is worth a look."""
    if any(fault.refuses for fault in faults):
        raise refusal(master, faults)
    return [f"{master.name_of(fault.cell)} {fault.says}" for fault in dict.fromkeys(faults)]


def refusal(
    master: MasterNotebook, faults: list[Fault], failures: Iterable[str] = ()
) -> RegkitError:
    first_in_cell: dict[int, str] = {}  # a second fault in one cell is mostly the first again
    for fault in sorted(faults, key=lambda fault: fault.cell):
        if fault.refuses:
            first_in_cell.setdefault(fault.cell, f"{master.name_of(fault.cell)} {fault.says}")
    lines = [*first_in_cell.values(), *failures]
    heading = f"{master.path} has {counted(len(lines), 'fault')}, and cannot be released."
    return RegkitError("\n  ".join([heading, *lines]))


def check(master: MasterNotebook, seeds: Iterable[int]) -> tuple[list[Worked], list[str]]:
    """Run a trial student for each seed. Give their runs, and what is worth a look."""
    faults = read_through(master)
    runs: list[Worked] = []
    failures: dict[str, list[tuple[int, Failed]]] = {}
    for seed in seeds:
        try:
            worked = master.work(seed, f"trial student {seed}")
            faults += unlike(runs[0], worked) if runs else try_out(master, seed, worked)
            runs.append(worked)
        except Failed as failure:
            failures.setdefault(failure.place, []).append((seed, failure))
    if failures:
        raise refusal(master, faults, map(_counted, failures.values()))
    return runs, require_none(master, faults)


def _counted(alike: list[tuple[int, Failed]]) -> str:
    (_, first), *rest = alike
    others = listing((seed for seed, _ in rest), most=5)
    return f"{first} It also failed for {others}." if rest else str(first)


def _data_are_dealt(worked: Worked) -> bool:
    if worked.data is None:
        return True
    dealt = parse_table(worked.lab.csv).select_dtypes("number")
    shared = dealt.columns.intersection(worked.data.select_dtypes("number").columns)
    return len(dealt) == len(worked.data) and np.allclose(
        dealt[shared].astype(float), worked.data[shared].astype(float), atol=0, equal_nan=True
    )


def _data_differ(master: MasterNotebook, seed: int, worked: Worked) -> bool:
    compared = False
    for other in range(seed + 1, seed + 1 + NEIGHBOURS):
        with suppress(Failed):
            if master.work(other).lab.csv != worked.lab.csv:
                return True
            compared = True
    return not compared
