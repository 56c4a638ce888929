"""What every lesson owes its reader. nbval compares the outputs; this checks the rest."""

import re
from itertools import product

import pytest
from course import LESSONS, drive, python_blocks, read, run, tags
from things_to_try import ALL, ASKED, EVERYTHING

from regkit.explore import Explorer
from regkit.explore.recording.dials import dial_of
from regkit.explore.recording.settings import chosen_settings, listed_settings
from regkit.teaching.lectures.slides import slide_plan
from regkit.teaching.notebooks import WIDGET
from regkit.teaching.questions import Choice, Function, Numbers

pytestmark = pytest.mark.parametrize("number", LESSONS)


def outputs(number):
    return [output for cell in read(number).cells for output in cell.get("outputs", [])]


def test_untouched_exercises_read_as_not_attempted(number):
    assert {feedback.status for feedback in run(number).untouched} == {"unattempted"}


def test_every_worked_solution_passes_its_check(number):
    lesson = run(number)
    assert [feedback.status for feedback in lesson.solved] == ["right"] * len(lesson.untouched)
    assert set(lesson.names["check"].results.values()) == {"right"}


def test_every_slip_gets_its_own_message(number):
    check = run(number).names["check"]
    for name in check.results:
        question = check.question(name)
        assert question.hint and question.why and question.slips, name
        assert len({slip.message for slip in question.slips}) == len(question.slips), name
        for slip in question.slips:
            assert question.judge(slip.answer)[:2] == ("wrong", slip.message), name


def test_exercises_are_of_every_kind(number):
    check = run(number).names["check"]
    kinds = [type(check.question(name)) for name in check.results]
    assert len(kinds) >= (2 if number == "00" else 4)
    assert set(kinds) >= ({Numbers, Choice} if number == "00" else {Numbers, Choice, Function})


def test_explorers_survive_the_ends_of_every_control(number):
    assert run(number).explorers
    for explorer in run(number).explorers:
        drive(explorer)


def test_an_exported_page_has_the_settings_that_the_text_asks_for(number):
    cells = [cell for cell in read(number).cells if cell.cell_type == "code"]
    cells = [cell for cell in cells if re.search(r"rk\.explore\.(?!workbench)", cell.source)]
    lists = [cell.metadata.get("page_settings") for cell in cells]
    explorers = [explorer for explorer in run(number).explorers if isinstance(explorer, Explorer)]
    for explorer, listed, asked in zip(explorers, lists, ASKED[number], strict=True):
        dials = {name: dial_of(control) for name, control in explorer.controls.items()}
        drawn = set(listed_settings(dials, listed) if listed else chosen_settings(dials, ""))
        for stops in zip(*drawn, strict=True):
            assert len(set(stops)) > 1, "every control moves"
        for grid in [dict.fromkeys(dials, ALL)] if asked == EVERYTHING else asked:
            assert set(grid) <= set(dials)
            wanted = [_stops(dial, grid.get(name)) for name, dial in dials.items()]
            assert set(product(*wanted)) <= drawn, grid


def _stops(dial, values):
    if values is None:
        return [dial.start]
    return range(len(dial.texts)) if values == ALL else map(dial.find, values)


def test_every_figure_has_a_written_description(number):
    lesson = run(number)
    assert all(len(picture.caption.split()) >= 8 for picture in lesson.pictures)
    assert all(len(report.plot().description.split()) >= 8 for report in lesson.reports)
    stored = [output for output in outputs(number) if "image/png" in output.get("data", {})]
    assert len(stored) == len(lesson.pictures) + len(lesson.explorers) + len(lesson.reports)
    assert all(output.metadata["image/png"]["alt"] for output in stored)


def test_stored_outputs_are_fit_to_open_and_compare(number):
    assert LESSONS[number].stat().st_size < 700_000
    assert all(cell.execution_count for cell in read(number).cells if cell.cell_type == "code")
    for output in outputs(number):
        data = output.get("data", {})
        assert output.output_type != "error" and output.get("name") != "stderr"
        assert WIDGET not in data
        text = output.get("text") or data.get("text/plain", "")
        assert not re.search(r"\de-(1[2-9]|[2-9]\d)|np\.float|-0\.0+\b|\d\.\d{12}", text), text
    assert "nbval" not in LESSONS[number].read_text(encoding="utf-8").lower()


def test_it_makes_a_lecture(number):
    slides = sum(place.starts_slide for place in slide_plan(read(number)))
    assert (8 if number == "00" else 15) <= slides <= 30


@pytest.mark.filterwarnings("ignore")
def test_the_statsmodels_version_runs(number):
    cells = [cell for cell in read(number).cells if "## The same in R" in cell.source]
    assert len(cells) == (number != "00")
    for cell in cells:
        assert "```r" in cell.source and "solution" not in tags(cell)
        for block in python_blocks(cell):
            exec(block, dict(run(number).names))
