"""Every student's data must support a clear answer, and the right decision must differ."""

from collections import Counter
from pathlib import Path

import pytest

import regkit as rk
from regkit.teaching.labs.cells import role
from regkit.teaching.labs.checking import check
from regkit.teaching.labs.handout import parse_table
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
                assert 0 <= slip.credit <= 1 and slip.message
                if slip.credit < 1:  # with full credit, it is another right answer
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


def by_remedy(master):
    """One student's key for each remedy that a lab can call for."""
    labs = {}
    for seed in range(1, SEEDS):
        lab = master.work(seed).lab
        labs.setdefault(lab.items["remedy"]["answer"], lab)
        if len(labs) > len(lab.items["remedy"]["slips"]):
            return labs
    raise AssertionError(f"Only {list(labs)} were ever right.")


def advised(first):
    return eval(rk.diagnose(first).findings[0].remedy, {"rk": rk, "fit": first})


def is_right(lab, question, answer):
    return to_question(lab.items[question]).judge(answer).status == "right"


def test_following_diagnose_earns_lab_6s_marks():
    busy_day = {"flow": 55, "silt": 20, "lift": 40, "pump": "C"}
    for remedy, lab in by_remedy(MasterNotebook(MASTERS[5])).items():
        first = rk.lm("energy ~ flow + silt + lift", parse_table(lab.csv))
        if remedy == "drop days":  # as the lab says, since a robust fit has no prediction interval
            fits = [rk.without(first, rk.diagnose(first).findings[0].rows)]
        else:
            fits = [advised(first)]
        if remedy == "log input":
            fits.append(rk.update(first, f". ~ . + log({lab.items['column']['answer']})"))
        for fit in fits:
            ends = fit.predict(busy_day, "prediction", original_scale=remedy == "log response")
            after = [rk.durbin_watson(fit).statistic, fit.rstudent.abs().max()]
            assert is_right(lab, "mended_forecast", list(ends.loc[0])), remedy
            assert is_right(lab, "recheck", after), remedy


def test_following_diagnose_earns_lab_7s_marks():
    order = {"speed": [660, 660], "yarn": ["plain", "waxed"]}
    for remedy, lab in by_remedy(MasterNotebook(MASTERS[6])).items():
        fit = advised(rk.lm("faults ~ speed + yarn", parse_table(lab.csv)))
        ends = fit.predict(order, "confidence", original_scale=remedy == "glm")
        assert is_right(lab, "limits", list(ends["upper"])), remedy
