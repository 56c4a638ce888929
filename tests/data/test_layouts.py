"""Titles, comments, units, wrapped records and stacked tables: the right table, or the cause."""

import numpy as np
import pandas as pd
import pytest

import regkit as rk

XY = "1,2.5\n2,4.5\n3,5.1\n4,9\n"
SPACED = XY.replace(",", " ")
COUNTRIES = "Aa,5.5,6.1\nBb,7.2,7.0\nCc,3.1,3.9\nDd,4.4,5.2\n"
TREES = "".join(f"Ash{i}  tall  {10.5 + i} 20 {i} 100\n{900 + i} 1 0.2\n" for i in range(12))


def read(text, **options):
    return rk.read_table(text.encode(), quiet=True, **options)


def notes(table):
    return " ".join(table.attrs["assumed"])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("year,month,level\n2000,1,10,0\n2000,2,11,0\n2001,1,12,0", 'repeats "2000"'),
        ("year month level\n2000 1 10 0\n2000 2 11 0\n2001 1 12 0", 'repeats "2000"'),
        ("year,level\n2000,10,5\n2001,11,2\n2002,3,1", "do not look like row names"),
        ("x\ty\n0.5\t1\t2\n0.7\t2\t3\n0.9\t5\t5", "do not look like row names"),
        ("name,weight\nAl,70,5\nBo,80,2\nCy,63,1", "may be one number"),
        ("name,weight\nAl,70,5\nBo,80\nCy,63,1\nDi,50,2", "no cell to spare"),
    ],
)
def test_a_header_with_a_name_too_few(text, cause):
    with pytest.raises(rk.RegkitError, match=f"Row 2 has . cells.*{cause}.*Add the missing name"):
        read(text)


@pytest.mark.parametrize("text", ['"x","y"\n"3",1,2\n"7",4,5\n', "x y\n3 1 2\n7 4 5\n"])
def test_rs_row_names_are_still_read(text):
    assert read(text)["y"].to_dict() == {3: 2, 7: 5}


@pytest.mark.parametrize(
    "top",
    [
        "",
        "Growth of GDP\n\n",
        '"Data Source","World Development Indicators",\n\n"Last Updated Date","2024-06-28",\n\n',
        "Data Source,Indicators,\n,,\nLast Updated Date,2024-06-28,\n,,\n",
        "# growth\n# ",
    ],
)
def test_a_header_of_years(top):
    table = read(f"{top}Country,2019,2020\n{COUNTRIES}")
    assert list(table) == ["Country", "2019", "2020"] and len(table) == 4
    assert rk.lm("`2020` ~ `2019`", table).coef.iloc[1] == pytest.approx(0.7525, abs=5e-5)


@pytest.mark.parametrize(
    "names", ["2010,2017", "2020,2019", "1/22/20,1/23/20", "2019Q1,2019Q2", "10mg,20mg"]
)
def test_other_headers_that_look_like_data(names):
    table = read(f"Country,{names}\n{COUNTRIES}")
    assert list(table)[1:] == names.split(",") and len(table) == 4


@pytest.mark.parametrize("text", [f"dose,10,20\n{COUNTRIES}", "0,1\n5.5,6.1\n7.2,7\n3.1,3\n4,5\n"])
def test_a_first_row_that_could_be_either(text):
    with pytest.raises(rk.RegkitError, match="could name the columns, or could be data"):
        read(text)
    assert len(read(text, header=1)) == 4 and len(read(text, header=False)) == 5


@pytest.mark.parametrize(
    "text", ["A,1990,1997\nB,1980,1991\nC,2001,2004\n", "1,2,3\n4,5,6\n7,8,9\n", COUNTRIES, XY]
)
def test_data_with_no_header_lose_no_row(text):
    assert len(read(text)) == text.count("\n")


@pytest.mark.parametrize(
    "top", ["", "Trees of the north\n", "a b c d e f g h i\n", "a b c d e f\ng h i\n"]
)
def test_records_on_two_lines(top):
    table = read(top + TREES)
    assert len(table) == 12 and "over 2 lines" in notes(table)
    assert table.iloc[1].tolist() == ["Ash1", "tall", 11.5, 20, 1, 100, 901, 1, 0.2]


@pytest.mark.parametrize(
    "record",
    ["1 2.5 3 4\n5 6\n", "Ash 2.5 3\n4 5 6\n", "Ash\n4 5 6\n", "A 1 2\n4 5 6\n8\n", "A,1,2\n4,5\n"],
)
def test_other_wrapped_records(record):
    assert read(record * 5).shape == (5, len(record.replace(",", " ").split()))


@pytest.mark.parametrize(
    ("text", "row"), [(TREES + "Elm tall 1 2 3 4\n", 25), (TREES.replace("Ash4", "Red Oak"), 9)]
)
def test_a_broken_record_is_refused(text, row):
    with pytest.raises(rk.RegkitError, match=f"over 2 lines.*row {row} does not"):
        read(text)


@pytest.mark.parametrize(
    ("header", "pair"),
    [
        ("g  x  y\n", "A  1  2\n   3  4\n"),
        ("x,y,z\n", "1,2,3\n4,5\n"),
        ("x,y,z,w\n", "1,2,3,7\n4,5\n"),
        (
            "dose           body mass  n\n",
            "very low dose  1.5        2\nhigh           3.5        4\n",
        ),
        ("", "New York  1  2\nBoston    3  4\n"),
    ],
)
def test_rows_that_alternate_are_not_joined(header, pair):
    assert len(read(header + pair * 6)) == 12


@pytest.mark.parametrize(
    "time",
    [
        *(
            f"2024/03/10 1:05:00 PM {zone}"
            for zone in ["GMT+8", "GMT-5", "EST", "UTC+05:30", "CET"]
        ),
        "2024-03-10T13:05:00+08:00",
        "2024-03-10T13:05:00Z",
        "2024-03-10 13:05 Europe/Paris",
        "Sun Mar 10 2024 13:05:00 GMT+0800 (China Standard Time)",
    ],
)
def test_a_time_stays_as_written(time):
    table = read(f"when,y\n{time},1\n,2\n")
    assert table["when"][0] == pd.Timestamp("2024-03-10 13:05") and "as written" in notes(table)


def test_times_in_several_zones_keep_their_true_gaps():
    table = read("when,y\n2024/03/31 1:30 AM GMT+1,1\n2024/03/31 3:30 AM GMT+2,2\n")
    assert table["when"].dt.strftime("%H:%M").tolist() == ["00:30", "01:30"]
    assert "moved to UTC" in notes(table)


ABOVE_AND_BELOW = {
    "45 comments": '# a note, with a "quote\n' * 45 + f"x,y\n{XY}",
    "500 comments": "# a note\n" * 500 + f"x y\n{SPACED}",
    "header behind #": f"# made today\n# x,y\n{XY}",
    "header touching #": f"#x y\n{SPACED}",
    "header and units behind #": f"# made by me\n# x y\n# s kg\n#\n{SPACED}",
    "comments among the rows": "x,y\n1,2.5\n# a, b\n#9,9\n2,4.5\n3,5.1\n4,9\n" + "# end\n" * 9,
    "long prose": "Some words about it\n" * 50 + "x;y\n" + XY.replace(",", ";"),
    "Qualtrics": f'x,y\nHow old?,"Tall, in cm"\n{{"ImportId":"QID1"}},{{"ImportId":"QID2"}}\n{XY}',
    "questions": f"x,y\nYour age,Your height\n{XY}",
    "units": f"x,y\ncm,kg\n{XY}",
    "one unit": f"x,y\n,(kg)\n{XY}",
    "signs as units": f"x,y\n%,°C\n{XY}",
    "no units": f"x,y\n-,-\n{XY}",
    "a ruled line": f"x,y\n---,---\n{XY}",
}


@pytest.mark.parametrize("kind", ABOVE_AND_BELOW)
def test_what_is_not_data_is_skipped_with_a_note(kind):
    table = read(ABOVE_AND_BELOW[kind])
    assert table.to_dict("list") == {"x": [1, 2, 3, 4], "y": [2.5, 4.5, 5.1, 9]}
    assert "Skipped" in notes(table) or "like a comment" in notes(table)


def test_a_hash_may_be_part_of_the_table():
    assert list(read(f"#,y\n{XY}")) == ["#", "y"]
    assert list(read(f"# of rooms,y\n{XY}")) == ["# of rooms", "y"]
    assert read("#ff0000,1\n#00ff00,5\n#0000ff,2\n").shape == (3, 2)
    assert read("tag,y\n#one,2\n#two,3\nthree,5\n")["tag"].tolist() == ["#one", "#two", "three"]


def test_a_first_row_with_no_value_is_not_taken_for_units():
    with pytest.raises(rk.RegkitError, match='"lost" in row 2'):
        read("name,y\nAl,lost\nBo,1\nCy,2\n")


@pytest.mark.parametrize(
    ("first", "between", "second"),
    [
        (f"x,y\n{XY}", "", f"x,y\n{XY}7,7\n"),
        (f"x,y\n{XY}", "", f"a,b\n{XY}"),
        (f"x,y\n{XY}", "\nTable 2\n", f"g,a,b\n{COUNTRIES * 5}"),
        (f"g,a,b\n{COUNTRIES}", "\n", f"x,y\n{XY}"),
        ("g,y\na,1\nb,2\nc,3\n", "\n", "h,z\nq,1\nr,2\n"),
        (f"Country,2019,2020\n{COUNTRIES}", "\n", f"Country,2021,2022\n{COUNTRIES}"),
    ],
)
def test_a_second_table_is_pointed_out_and_either_can_be_picked(first, between, second):
    text = first + between + second
    row = (first + between).count("\n") + 1
    with pytest.raises(rk.RegkitError, match=f"second table starts.*header=1 .*header={row} "):
        read(text)
    pd.testing.assert_frame_equal(read(text, header=1), read(first))
    pd.testing.assert_frame_equal(read(text, header=row), read(second))


def test_a_first_table_with_no_header_is_not_skipped_as_a_title():
    with pytest.raises(rk.RegkitError, match="second table starts at row 6.*header=False"):
        read(f"{XY}\na,b\n7,8\n9,9\n")
    pd.testing.assert_frame_equal(read(f"{XY}\na,b\n7,8\n9,9\n", header=False), read(XY))


@pytest.mark.parametrize("lone", ["a,,,", "a", ",,,broken"])
def test_a_lone_value_after_a_blank_row_is_not_a_title(lone):
    rows = "a,1,2,\nb,2,3,ok\nb,3,5,\n"
    assert len(read(f"g,x,y,note\n{rows}\n{lone}\n{rows}")) == 7


def test_a_lone_name_after_a_blank_row_could_be_a_title_or_data():
    with pytest.raises(rk.RegkitError, match="second table.*delete the blank row above it"):
        read(f"g,x,y\n{COUNTRIES}\nPine,,\n{COUNTRIES}")
    assert "Pine" in read(f"g,x,y\n{COUNTRIES}Pine,,\n{COUNTRIES}")["g"].tolist()


@pytest.mark.parametrize("sep", [",", ";", "\t", " "])
@pytest.mark.parametrize("plain_rows", [0, 4000])
def test_a_quote_behind_a_backslash_swallows_no_rows(sep, plain_rows):
    plain = ["six feet"] * plain_rows
    heights = [*plain, '5ft 10"', "6ft", '5ft 2"', 'a "tall" one', *plain]
    escaped = (height.replace('"', '\\"') for height in heights)
    text = f'"h"{sep}"y"\n' + "".join(f'"{h}"{sep}{y}\n' for y, h in enumerate(escaped))
    assert read(text).to_dict("list") == {"h": heights, "y": list(range(len(heights)))}


def test_two_unclosed_quotes_do_not_close_each_other():
    text = 'id,said,y\n1,ok,4\n2,"Hello{},5\n3,b,6\n4,{}Bye{},7\n5,c,8\n6,d,9\n'
    with pytest.raises(rk.RegkitError, match="Row 3 opens a quotation mark"):
        read(text.format("", '"', ""))
    assert len(read(text.format("", "", '" '))) == 4  # one cell of three lines


def test_a_quoted_cell_may_end_in_a_backslash():
    assert read('folder,y\n"C:\\",1\n"D:\\",2\n')["folder"].tolist() == ["C:\\", "D:\\"]


@pytest.mark.parametrize("name", ["10mg", "2nd", "2019Q1"])
def test_the_only_column_of_numbers_may_have_a_name_that_starts_with_one(name):
    assert list(read(f"g,{name}\na,1\nb,2\nc,4\n")) == ["g", name]
    assert list(read(f"{name}\n1\n2\n4\n")) == [name]


def test_a_first_value_below_a_limit_is_not_skipped_as_a_title():
    with pytest.raises(rk.RegkitError, match='has "<5" in row 1'):
        read("a,<5\nb,7\nc,9\nd,12\n")


def test_settings_above_a_table_are_a_title():
    assert list(read(f"Station,Oslo\nLat,59.9\nLon,10.7\n\ng,x,y\n{COUNTRIES}")) == ["g", "x", "y"]


@pytest.mark.parametrize("mark", ["***", ":", "---", "....", ": c", "(D)", "[x]", ".a", "n.d."])
def test_a_mark_among_numbers_is_missing(mark):
    table = read(f"x,y\n1,{mark}\n2,5\n3,{mark}\n4,7\n")
    np.testing.assert_array_equal(table["y"], [np.nan, 5, np.nan, 7])
    assert f"In y, {mark} means missing." in table.attrs["assumed"]


def test_a_column_of_stars_alone_is_text():
    assert read("x,stars\n1,***\n2,*\n3,**\n")["stars"].tolist() == ["***", "*", "**"]


def test_text_from_terminals_and_east_asian_keyboards():
    table = read("g,y\n\x1b[31ma\x1b[0m,１．５\nb,2\nc,3\n")
    assert table.to_dict("list") == {"g": ["a", "b", "c"], "y": [1.5, 2, 3]}
    with pytest.raises(rk.RegkitError, match="Row 3 holds an invisible"):
        read("g,y\na,1\nb\0,2\n")


@pytest.mark.parametrize("twin", ["prof.", "ｐｒｏｆ"])
def test_a_level_typed_two_ways_is_refused(twin):
    with pytest.raises(rk.RegkitError, match="Spell them one way"):
        read(f"type,y\nprof,1\n{twin},2\nprof,3\nbc,4\n")


def test_a_spreadsheets_day_numbers_are_pointed_out():
    assert "may be a spreadsheet's dates" in notes(read("date,y\n45365,1\n45366,2\n"))
