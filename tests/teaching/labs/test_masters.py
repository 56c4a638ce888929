"""Every student's data must support a clear answer, and the right decision must differ."""

from collections import Counter
from pathlib import Path

import pytest

from regkit.teaching.labs.cells import role
from regkit.teaching.labs.checking import check
from regkit.teaching.labs.items import to_question
from regkit.teaching.labs.master_notebook import MasterNotebook

MASTERS = sorted((Path(__file__).parents[3] / "notebooks" / "labs").glob("*.ipynb"))
SEEDS = 200


@pytest.mark.parametrize("path", MASTERS, ids=lambda path: path.stem)
def test_a_stock_lab_over_many_students(path):
    master, decisions, tables, mistaken_for_right = MasterNotebook(path), {}, set(), Counter()
    # Each key cell asserts that the data point clearly to what the recipe planted.
    assert any("assert " in cell.source for cell in master.notebook.cells if role(cell) == "key")
    runs, doubts = check(master, range(1, SEEDS + 1))
    assert not doubts
    for lab in (worked.lab for worked in runs):
        tables.add(lab.csv)
        for name, item in lab.items.items():
            question = to_question(item)
            if item["kind"] == "choice":
                decisions.setdefault(name, Counter())[item["answer"]] += 1
            for slip in question.slips:
                assert 0 <= slip.credit < 1 and slip.message
                mistaken_for_right[name] += question.judge(slip.answer).status == "right"
    assert len(tables) == SEEDS
    assert max(mistaken_for_right.values()) <= 0.02 * SEEDS, mistaken_for_right
    assert any(max(counts.values()) < 0.6 * SEEDS for counts in decisions.values())
    automatic = sum(item["points"] for item in lab.items.values() if item["kind"] != "written")
    assert 0.7 <= automatic / sum(item["points"] for item in lab.items.values()) < 1
    stubs = "\n".join(cell.source for cell in master.notebook.cells if role(cell) == "answer")
    assert all(f'"{name}"' in stubs for name in lab.items)
    assert master.notebook.cells[-1].source == "lab.summary()"
    assert path.stat().st_size < 700_000
