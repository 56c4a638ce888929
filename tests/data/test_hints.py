"""Each hint in a note or a refusal is followed: in Python, as flags and in the workbench."""

import ast
import doctest
import re
import shlex
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import regkit as rk
from regkit import cli
from regkit.cli.own_data import as_flags
from regkit.explore.apps.workbench import controls as bench_controls

FILES = Path(__file__).with_name("files")
XY = "1,2.5\n2,4.5\n3,5.1\n4,9\n"


def column(*cells):
    return "x\ty\tv\n" + "".join(f"{i}\t{i * i % 5}\t{cell}\n" for i, cell in enumerate(cells))


# A file, and the options that have been given so far.
CASES = {
    "thousands": (column("1,234", "2,500", "7"), {}),
    "two marks": ("a;b;c\n1.5;2,5;1,234\n2.5;3,5;2,345\n3.5;1,5;7\n", {}),
    "day first": (column("01/02/2020", "03/04/2020", "05/06/2020"), {}),
    "no such date": (column("2020-02-30", "2020-03-01", "2020-03-02"), {}),
    "stray": (column(5, "lost", 7, 8), {}),
    "two strays": (column(5, "lost", 7, "gone", 8, 9), {}),
    "one stray more": (column(5, "lost", 7, "gone", 8, 9), {"missing": ["lost"]}),
    "long stray": (column(5, "the sample was dropped on the way to the laboratory", 7, 8), {}),
    "awkward stray": (column(5, '-it\'s $HOME; \\ `or` "so" [1]', 7, 8), {}),
    "-99": (column("-99.0", "1.5", "2.5"), {}),
    "-99 with commas": (column("-99,00", "1,5", "2,5"), {}),
    "mixed marks": (column("1.5", "2,5", "3.5"), {}),
    "mixed units": (column("5%", "0.2", "7%"), {}),
    "with units": (column(*(f"{i}kg" for i in range(10))), {}),
    "capitals": (column("Male", "male", "Male"), {}),
    "Namibia": (column("NA", "ZA", "BW"), {}),
    "NA in text": (column("NA", "one", "two"), {}),
    "no header": (f"A title of some words\n{XY}", {}),
    "years": ("Country,2019,2020\nAa,5.5,6.1\nBb,7.2,7.0\nCc,3.1,3.9\n", {}),
    "doses": ("dose,10,20\nAa,5.5,6.1\nBb,7.2,7.0\nCc,3.1,3.9\n", {}),
    "two headers": (f"Before,After\nx,y\n{XY}", {}),
    "no such row": (f"\nx,y\n{XY}", {"header": 1}),
    "second table": (f"x,y\n{XY}\nx,y\n{XY}", {}),
    "second table or a gap": (f"x,y\n{XY}lost,gone\n{XY}", {}),
    "second title": (f"x,y\n{XY}\nSecond run\n{XY}", {}),
    "encoding": (column("Plzeò", "Brno", "Zlín").encode("cp1252"), {}),
    **{name: ((FILES / name).read_bytes(), {}) for name in ["several.rda", "awkward.sav"]},
}


def hints(message):
    """Each name=value in a message, found without the command's own pattern."""
    found = []
    for start in re.finditer(r"\b(\w+)=", message):
        for end in range(len(message), start.end(), -1):
            with suppress(SyntaxError, ValueError):
                written = message[start.end() : end]
                value = ast.literal_eval(written)
                if not isinstance(value, float | tuple):
                    found.append((start[1], value, start[0] + written.strip()))
                    break
        else:
            pytest.fail(f"{start[0]} has no value in: {message}")
    return found


def said(content, options):
    try:
        return " ".join(rk.read_table(content, quiet=True, **options).attrs["assumed"])
    except rk.RegkitError as error:
        return str(error)


@pytest.fixture(scope="module")
def bench():
    return rk.explore.workbench()


@pytest.mark.filterwarnings("ignore::SyntaxWarning", "ignore::DeprecationWarning")
@pytest.mark.parametrize("case", CASES)
def test_each_hint_works(case, bench):
    content, given = CASES[case]
    content = content.encode() if isinstance(content, str) else content
    message = said(content, given)
    assert hints(message)
    for name, value, written in hints(message):
        table = rk.read_table(content, quiet=True, **given | {name: value})
        assert written not in " ".join(table.attrs["assumed"])

        flags = shlex.split(as_flags(written))
        assert as_flags(written) in as_flags(message)
        assert getattr(cli.parser().parse_args(["diagnose", "f", "y ~ x", *flags]), name) == value

        with suppress(rk.RegkitError):
            bench.upload(case, content)
        with suppress(rk.RegkitError):
            bench.set(**given)
        for typed in [written, written.partition("=")[2]]:
            is_menu = hasattr(bench.controls[name], "options")
            bench.controls[name].value = value if is_menu else typed
            assert bench_controls.reading_options(bench.controls) == given | {name: value}
        assert not bench.unread
        pd.testing.assert_frame_equal(bench._table, table)


def test_the_hint_for_minus_99_removes_it():
    for case in ["-99", "-99 with commas"]:
        table = rk.read_table(CASES[case][0].encode(), missing=["-99"], quiet=True)
        np.testing.assert_array_equal(table["v"], [np.nan, 1.5, 2.5])


def test_the_command_gives_its_notes_as_flags_and_takes_them(capsys):
    command = ["diagnose", str(FILES / "awkward.dta"), "y ~ age"]
    assert cli.main(command) == 0
    printed = capsys.readouterr().out
    assert '--missing "Refused"' in printed and '--codes "region"' in printed
    assert cli.main([*command, "--missing", "Refused", "--codes", "region"]) == 0
    assert "Refused" not in capsys.readouterr().out


@pytest.mark.parametrize("function", [rk.read_table, rk.load, rk.catalog, rk.about])
def test_the_examples_in_the_help(function):
    (test,) = doctest.DocTestFinder().find(function, globs={"rk": rk, "np": np, "pd": pd})
    failed, tried = doctest.DocTestRunner().run(test)
    assert tried and not failed


def test_the_examples_in_the_manual():
    page = FILES.parents[2] / "docs" / "reading-files.md"
    failed, tried = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert tried and not failed
