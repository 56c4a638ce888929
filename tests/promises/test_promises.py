"""What was released keeps working: its names, arguments, commands and lessons."""

import json
from contextlib import chdir
from pathlib import Path

import pytest
from promises import surface

import regkit as rk
from regkit.data.bundled import course_folder

RELEASES = {
    path.stem: json.loads(path.read_text(encoding="utf-8"))
    for path in sorted(Path(__file__).parent.glob("release-*.json"))
}
each_release = pytest.mark.parametrize("release", RELEASES.values(), ids=list(RELEASES))
TODAY = surface.lessons()
# Code that is still today's is run, and its answers are checked, in test_lessons.py.
each_changed_lesson = pytest.mark.parametrize(
    "name, lesson",
    [
        pytest.param(name, lesson, id=f"{version}-{name}")
        for version, release in RELEASES.items()
        for name, lesson in release["lessons"].items()
        if lesson != TODAY.get(name)
    ],
)


def breaks(old, new):
    """The parameters on which a call that suited `old` would fail, or mean something else."""
    if old is None:
        return []
    if new is None:
        return ["it is no longer a function"]
    now = {name: (place, kind, default) for place, (name, kind, default) in enumerate(new)}
    broken = []
    for place, (name, kind, default) in enumerate(old):
        new_place, new_kind, new_default = now.pop(name, (None, None, None))
        moved = kind == "POSITIONAL_OR_KEYWORD" and new_place != place
        if new_kind != kind or moved or default not in (None, new_default):
            broken.append(name)
    needed = [n for n, (_, kind, default) in now.items() if default is None and "VAR" not in kind]
    return broken + needed


@pytest.mark.parametrize(
    "changed, expected",
    [
        (lambda a, b=1, c=2: 0, []),
        (lambda a=0, b=1, **more: 0, []),
        (lambda a, c=1: 0, ["b"]),
        (lambda a, c=2, b=1: 0, ["b"]),
        (lambda a, b=2: 0, ["b"]),
        (lambda a, *, b=1: 0, ["b"]),
        (lambda a, b=1, *, c: 0, ["c"]),
    ],
)
def test_a_break_is_noticed(changed, expected):
    assert breaks(surface.arguments(lambda a, b=1: 0), surface.arguments(changed)) == expected


@each_release
def test_public_names_take_the_same_arguments(release):
    today = surface.names()
    for name, old in release["names"].items():
        assert not breaks(old, today[name]), name


@each_release
def test_results_keep_their_attributes(release):
    today = surface.results()
    for kind, members in release["results"].items():
        for name, old in members.items():
            assert hasattr(today[kind], name), (kind, name)
            assert not breaks(old, surface.method_arguments(today[kind], name)), (kind, name)


@each_release
def test_commands_keep_their_flags(release):
    today = surface.commands()
    for name, old in release["commands"].items():
        flags, positional = today[name]["flags"], today[name]["positional"]
        assert {flag: flags.get(flag) for flag in old["flags"]} == old["flags"], name
        assert positional[: len(old["positional"])] == old["positional"], name
        added = [form for flag, form in flags.items() if flag not in old["flags"]]
        added += positional[len(old["positional"]) :]
        assert not any(form["required"] for form in added), name


@each_release
def test_bundled_tables_keep_their_columns(release):
    for name, columns in release["tables"].items():
        assert list(rk.load(name).columns) == columns


@each_changed_lesson
def test_a_students_copy_still_runs_and_its_answers_are_still_right(name, lesson):
    folder = course_folder("notebooks")
    assert (folder / name).is_file()
    names = {}
    with chdir(folder):
        for source in lesson["code"]:
            exec(source, names)
    for exercise in lesson["exercises"]:
        assert names["check"].results[exercise] == "right", exercise
