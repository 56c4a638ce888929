"""What a student alone needs from a lesson: answers to guesses, honest times and a way on."""

import ast
import re

import pytest
from course import LESSONS, python_blocks, read, tags

pytestmark = pytest.mark.parametrize("number", LESSONS)

# A careful first reading of mathematics, with each cell run and its output looked at.
WORDS_A_MINUTE = 100
MINUTES = {"code": 0.75, "formula": 0.5, "explorer": 4, "exercise": 6}
ONE_SITTING = 50  # minutes
MOST_FIGURE_LINES = 4


def minutes_to_read(number):
    """Up to the exercises, and leaving out what is folded."""
    total = 0
    for cell in read(number).cells:
        if cell.source.startswith("## Exercises"):
            break
        if cell.cell_type == "markdown":
            text = cell.source
            if "answer" not in tags(cell):
                text = re.sub(r"<details>.*?</details>", "", text, flags=re.DOTALL)
            total += len(text.split()) / WORDS_A_MINUTE + text.count("$$") / 2 * MINUTES["formula"]
        else:
            total += MINUTES["explorer" if "rk.explore." in cell.source else "code"]
    return total


def test_the_stated_time_is_honest(number):
    cells = read(number).cells
    stated = re.search(r"\*\*Time:\*\* about (\d+) minutes(?:, and (\d+) more)?", cells[0].source)
    assert int(stated[1]) == pytest.approx(minutes_to_read(number), abs=8)
    if number != "00":  # its exercises are part of the tour
        exercises = sum("exercise" in tags(cell) for cell in cells)
        assert int(stated[2]) >= exercises * MINUTES["exercise"]
    stops = sum("**A good place to stop.**" in cell.source for cell in cells)
    assert stops or int(stated[1]) < ONE_SITTING


def test_every_guess_has_its_answer_folded_beneath_it(number):
    cells = read(number).cells
    guesses = [i for i, cell in enumerate(cells) if "**Guess first.**" in cell.source]
    assert guesses
    assert [i + 1 for i in guesses] == [i for i, cell in enumerate(cells) if "answer" in tags(cell)]
    for i in guesses:
        assert cells[i + 1].source.startswith("<details><summary>Answer</summary>")


def test_long_plotting_code_is_folded_and_exercises_never_are(number):
    for cell in read(number).cells:
        folded = cell.metadata.get("jupyter", {}).get("source_hidden", False)
        if "exercise" in tags(cell):
            assert not folded
        elif cell.cell_type == "code" and ".describe(" in cell.source:
            assert folded or len(cell.source.splitlines()) <= MOST_FIGURE_LINES, cell.source


def names_in(source):
    """The names that some code makes, and those that it needs from earlier cells."""
    nodes = list(ast.walk(ast.parse(source)))
    names = [node for node in nodes if isinstance(node, ast.Name)]
    made = {name.id for name in names if isinstance(name.ctx, ast.Store)}
    made |= {node.name for node in nodes if isinstance(node, ast.FunctionDef)}
    made |= {node.asname or node.name for node in nodes if isinstance(node, ast.alias)}
    arguments = {node.arg for node in nodes if isinstance(node, ast.arg)}
    return made, {name.id for name in names} - made - arguments


def test_skipping_a_folded_cell_does_no_harm(number):
    """A folded cell is one grey line, which a beginner easily passes over."""
    only_folded, needed = set(), []
    for cell in read(number).cells:
        solutions = python_blocks(cell) if "solution" in tags(cell) else []
        for source in [cell.source] if cell.cell_type == "code" else solutions:
            made, used = names_in(source)
            needed += [(cell.id, name) for name in used & only_folded]
            if cell.metadata.get("jupyter", {}).get("source_hidden"):
                only_folded |= made
            else:
                only_folded -= made
    assert not needed


def test_it_leads_on_and_back_home(number):
    ending = read(number).cells[-1].source
    later = [path.name for other, path in LESSONS.items() if other > number]
    assert "](home.md)" in ending and f"]({[*later, 'revision.ipynb'][0]})" in ending
