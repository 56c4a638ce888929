"""The benchmarks are too slow to run here, but what they ask of the package must stay valid."""

from importlib import import_module
from pathlib import Path

import pytest

from regkit.explore import Explorer
from regkit.explore.frame import menu, slider, stops

BENCHMARKS = Path(__file__).parents[1] / "benchmarks"


@pytest.mark.parametrize(
    "control",
    [
        lambda: slider("whole", 1, 20, 1),
        lambda: slider("few", 0, 3, 0),
        lambda: slider("fractional", -1, 1, 0, 0.1),
        lambda: stops("stops", [("a", 1), ("b", 2), ("c", 3)], 1),
        lambda: menu("menu", ["a", "b", "c"]),
    ],
)
def test_every_timed_move_is_allowed_and_changes_the_setting(control, monkeypatch):
    monkeypatch.syspath_prepend(BENCHMARKS)
    explorer = Explorer(lambda axes, setting: str(setting), "Empty panels.", setting=control())
    moves = import_module("course_speed").moves(explorer)
    seen = [explorer.sentence, *(move().sentence for move in moves)]
    assert len(set(seen)) >= 3 and seen[-1] == seen[0]
    assert all(before != after for before, after in zip(seen, seen[1:], strict=False))
