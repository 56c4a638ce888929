"""The quick way through a large file gives just what the careful way gives."""

import gzip
import random
from datetime import datetime, timedelta
from unittest import mock

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import regkit as rk
from regkit.data import column_types, reading
from regkit.data.column_types import Column
from regkit.data.large import columns, ends, middle, table

ROWS = 3600


def moment(rng):
    return datetime(2020, 1, 1) + timedelta(days=rng.randrange(40), seconds=rng.uniform(0, 86400))


NUMBERS = {
    "short": lambda rng: str(round(rng.gauss(0, 50), 2)),
    "long": lambda rng: repr(rng.gauss(0, 1) * 10.0 ** rng.randint(-8, 18)),
    "whole": lambda rng: str(rng.randrange(-3, 40)),
    "huge": lambda rng: str(rng.randrange(10**18)),
    "three places": lambda rng: f"{rng.uniform(1, 3):.3f}",
    "years": lambda rng: str(rng.randrange(2000, 2004)),
    "serial date": lambda rng: str(rng.randrange(40_000, 40_050)),
    "per cent": lambda rng: f"{rng.randrange(50)}%",
}
WORDS = {
    "levels": lambda rng: rng.choice(["north", "south", "Malmö", "far east"]),
    "quoted": lambda rng: rng.choice(["a, b", "c; d", 'a "big" one', "plain"]),
    "two lines": lambda rng: rng.choice(["one\ntwo"] + ["plain"] * 20),
    "ids": lambda rng: f"P{rng.randrange(10**6):06}",
    "truth": lambda rng: rng.choice(["TRUE", "FALSE"]),
    "dates": lambda rng: f"{moment(rng):%Y-%m-%d}",
    "day first": lambda rng: f"{moment(rng):%d/%m/%Y %H:%M}",
    "times": lambda rng: f"{moment(rng):%Y-%m-%d %H:%M:%S}",
    "zoned": lambda rng: moment(rng).isoformat() + rng.choice(["Z", "+02:00"]),
    "empty": lambda rng: "",
}
ODD_CELLS = ["", " ", "NA", "n/a", "nan", ".", ":", "#N/A", "lost", "inf", "True", "12kg", "<5"]
ODD_CELLS += ["1,5", "1.5", "1,234", "1.234", "0.234", "1.2e5", "5.", "+7", "007", " 8 ", "1e999"]
ODD_CELLS += ["$5", "5%", "(3)", "−4", "٣", "1 000", "1_000", "0x1F", "9" * 25, "." + "3" * 70]
ODD_CELLS += ["-99", "-999.0", "North", "north.", "Total", "# note", "\u00a0", "\ufeff1", "a\tb"]
ODD_CELLS += ["2020-02-30", "2020-01-05 25:00:00", "2020-01-05 9:05", "13/13/2020 10:00", "é"]
ODD_LINES = ["", "  ", "{s}{s}", "# a remark", "```", "{header}", "Second table", "\nTitle", "7"]
ODD_LINES += ["{row}{s}9", "{row}{s}", '"{row}', '5" pipe{s}1', "{row}\r{row}", "\x01{row}"]
ODD_LINES += ["\n{words}", "{words}", "Source: a survey of homes", "{gaps}", "{blank}"]


def file_of(kinds, seed=0, sep=",", mark=".", gap=None, quoting=False, labels=None, odd=()):
    """A file's lines. `odd` lists (row, column, text), with None for a whole line."""
    rng = random.Random(seed)

    def cell(kind):
        if gap is not None and rng.random() < 0.03:
            return gap
        return NUMBERS[kind](rng).replace(".", mark) if kind in NUMBERS else WORDS[kind](rng)

    def line(cells):
        plain = [not (quoting or set(c) & {sep, '"', "\n"} or sep == " " and not c) for c in cells]
        quoted = ['"' + c.replace('"', '""') + '"' for c in cells]
        return sep.join(c if p else q for c, q, p in zip(cells, quoted, plain, strict=True))

    names = [f"{kind.replace(' ', '_')}_{j}" for j, kind in enumerate(kinds)]
    rows = [[cell(kind) for kind in kinds] for _ in range(ROWS)]
    if labels:
        heading, form = labels
        names = [""] * heading + names
        rows = [[form.format(n), *row] for n, row in enumerate(rows, start=1)]
    for at, column, text in odd:
        if column is not None:
            rows[at][column % len(rows[at])] = text
    lines = [line(row) for row in rows]
    width = len(rows[0])
    parts = {"s": sep, "header": line(names), "row": lines[0], "blank": line([""] * width)}
    parts |= {"words": line([f"w{c}" for c in "abcdefg"[:width]]), "gaps": line(["NA"] * width)}
    for at, column, text in odd:
        if column is None:
            lines[at] = text.format(**parts)
    return [line(names), *lines]


def outcome(content, **options):
    try:
        return rk.read_table(content, quiet=True, **options)
    except rk.RegkitError as error:
        return str(error)


def both_ways(content, **options):
    """Check that they agree, and say whether the quick way read the file."""
    with (
        mock.patch.object(reading, "find_large_table", return_value=None),
        mock.patch.object(reading, "column_of", Column),
    ):
        careful = outcome(content, **options)
    with (
        mock.patch.object(ends, "BLOCK_LINES", 500),
        mock.patch.object(table, "SMALLEST_FILE", 0),
        mock.patch.object(reading, "split_cells", wraps=reading.split_cells) as careful_way,
    ):
        quick = outcome(content, **options)
    if isinstance(careful, str) or isinstance(quick, str):
        assert type(quick) is type(careful) and quick == careful
    else:
        pd.testing.assert_frame_equal(quick, careful, check_exact=True, check_index_type=True)
        assert quick.attrs == careful.attrs
    return not careful_way.called


# The ends are read the careful way, so rows near where they stop matter most.
places = st.sampled_from([*range(1496, 1502), -1, -2]) | st.integers(1500, ROWS - 1)
odd_cells = st.tuples(places, st.integers(0, 4), st.sampled_from(ODD_CELLS))
odd_lines = st.tuples(places, st.none(), st.sampled_from(ODD_LINES))
files = st.builds(
    file_of,
    kinds=st.lists(st.sampled_from([*NUMBERS, *NUMBERS, *WORDS]), min_size=1, max_size=4),
    seed=st.integers(0, 99),
    sep=st.sampled_from(",,;\t| "),
    mark=st.sampled_from("..,"),
    gap=st.sampled_from([None, None, "", "NA", ".", "-99", "lost"]),
    quoting=st.booleans(),
    labels=st.none() | st.tuples(st.booleans(), st.sampled_from(["{}", "{}0", "r{}", "{:05}"])),
    odd=st.lists(odd_cells | odd_cells | odd_lines, max_size=2),
)
options = st.sampled_from(
    [{}] * 6
    + [{"decimal": ","}, {"decimal": "."}, {"dayfirst": True}, {"header": 1}, {"header": False}]
    + [{"missing": ["lost", "-99"]}, {"missing": ["2000", "1,5"]}, {"text": ["short_0"]}]
)


@settings(max_examples=60, deadline=None, derandomize=True, database=None)
@given(
    files,
    st.sampled_from(["", "", "", "A title\n\n", "# made, 2020\n"]),
    st.sampled_from(["\n", "\r\n"]),
    st.sampled_from(["utf-8", "utf-8", "utf-8-sig", "cp1252", "utf-16"]),
    st.sampled_from(["", "\n", "\n\n"]),
    options,
)
def test_the_two_ways_agree(lines, title, newline, encoding, ending, options):
    text = (title + "\n".join(lines) + ending).replace("\n", newline)
    both_ways(text.encode(encoding, errors="replace"), **options)


USUAL = ["short", "whole", "levels", "dates"]
CLEAN = {
    "numbers": {"kinds": ["long", "huge", "three places", "whole"]},
    "one column": {"kinds": ["long"], "gap": ""},
    "words alone": {"kinds": ["levels", "ids", "truth"]},
    "quoted text": {"kinds": ["quoted", "two lines", "short", "whole"]},
    "times": {"kinds": ["times", "day first", "zoned", "short"], "gap": ""},
    "blank rows": {"kinds": ["short", "long"], "odd": [(2000, None, ""), (2500, None, ",")]},
    "decimal commas": {"kinds": USUAL, "sep": ";", "mark": ",", "gap": ""},
    "quoted decimal commas": {"kinds": USUAL, "mark": ","},
    "tabs": {"kinds": USUAL, "sep": "\t", "gap": "."},
    "write.csv": {"kinds": USUAL, "quoting": True, "labels": (True, "{}"), "gap": "NA"},
    "write.table": {"kinds": USUAL, "sep": " ", "quoting": True, "labels": (False, "r{}")},
    "unquoted row names": {"kinds": USUAL, "labels": (False, "{}")},
}


@pytest.mark.parametrize("form", CLEAN)
def test_clean_files_go_the_quick_way(form):
    assert both_ways("\n".join(file_of(**CLEAN[form])).encode())


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252", "utf-16"])
def test_so_do_files_from_windows(encoding, tmp_path):
    path = tmp_path / "data.csv"
    path.write_bytes("\r\n".join(file_of(USUAL, sep=";", mark=",")).encode(encoding))
    assert both_ways(path)


def test_so_does_a_packed_file():
    assert both_ways(gzip.compress("\n".join(file_of(USUAL)).encode()))


@pytest.mark.parametrize("row", [2500, -1])
@pytest.mark.parametrize(
    ("column", "cell"),
    [(0, "n/a"), (0, "12kg"), (0, "1,5"), (0, "5%"), (0, "inf"), (0, "-999"), (1, "1.234")]
    + [(1, "0.5"), (2, "North"), (3, "2020-02-30")],
)
def test_one_odd_cell_far_down_is_seen(row, column, cell):
    content = "\n".join(file_of(USUAL, sep=";", odd=[(row, column, cell)])).encode()
    assert both_ways(content)


@pytest.mark.parametrize("line", ["# a remark", "{header}", "\n{words}", "{row}{s}9", '"{row}'])
def test_a_line_that_is_not_data_is_left_to_the_careful_way(line):
    assert not both_ways("\n".join(file_of(USUAL, odd=[(2500, None, line)])).encode())


@pytest.fixture(scope="module")
def many_rows():
    return b"x,y,g\n" + b"".join(b"%d.25,%d,a\n" % (n, n % 7) for n in range(250_000))


@pytest.mark.parametrize(
    ("last", "said"),
    [
        (b"lost,1,a", 'Column x holds numbers, but has "lost" in row 250002'),
        (b"1.5,1,A", '"A" in row 250002 and "a" in row 2'),
        (b"1.5,3%,a", 'mixes units: "1" in row 3 and "3%" in row 250002'),
        (b"n/a,1,a", "In x, n/a means missing."),
        (b"1.5,-99,a", "y holds -99."),
        (b"1.5,2", "Cells are missing from the end of row 250002."),
    ],
)
def test_the_last_row_of_a_file_of_several_full_blocks(many_rows, last, said):
    found = outcome(many_rows + last)
    assert said in (found if isinstance(found, str) else " ".join(found.attrs["assumed"]))


@pytest.mark.parametrize(
    "value, words, said",
    [
        ("{}", 49, "holds numbers, but"),
        ("{}", 51, "Text: x"),
        ("19{:02}-01-31", 49, "holds dates, but"),
        ("19{:02}-01-31", 51, "Text: x"),
        ("{} kg", 10, "numbers with units"),
        ("{} kg", 11, "Text: x"),
    ],
)
def test_a_column_is_not_given_up_while_its_last_rows_could_decide_it(value, words, said):
    cells = [f"{n} High Street" if n < words else value.format(n) for n in range(100)]
    with mock.patch.object(column_types, "BATCH", 7):
        found = outcome("\n".join(["x,y", *(f"{cell},1" for cell in cells)]).encode())
    assert said in (found if isinstance(found, str) else found.attrs["assumed"][0])


@pytest.mark.parametrize("first", [10**17, 10**19, 10**25])
def test_ids_too_long_for_a_float_get_a_hint_that_works(first):
    content = "\n".join(["id,y", *(f"{first + n},{n}.5" for n in range(ROWS))]).encode()
    assert both_ways(content) and "give text=['id']" in outcome(content).attrs["assumed"][-1]
    assert outcome(content, text=["id"])["id"].nunique() == ROWS


def test_an_odd_column_leaves_the_others_parsed():
    content = "\n".join(file_of(["long", "per cent", "long"])).encode()
    with (
        mock.patch.object(columns, "Column", wraps=Column) as from_text,
        mock.patch.object(middle.Middle, "texts") as read_again,
    ):
        rk.read_table(content, quiet=True)
    assert [call.args[0] for call in from_text.call_args_list] == ["per_cent_1"]
    assert not read_again.called
