"""Files as people save them each give the same table, or a message that settles the doubt."""

import io
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

import regkit as rk

CLEAN = pd.DataFrame(
    {"x": [1200.5, -3.25, np.nan, 7], "y": [1, 2, 3, 4], "gé": ["None", "a b", "None", "c"]}
)
CSV = "x,y,gé\n1200.5,1,None\n-3.25,2,a b\n,3,None\n7,4,c\n"


def read(content, **options):
    return rk.read_table(
        content.encode() if isinstance(content, str) else content, quiet=True, **options
    )


def workbook(rows):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(buffer)
    return buffer.getvalue()


FILES = {
    **{name: CSV.encode(name) for name in ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]},
    "old Mac": CSV.replace("\n", "\r"),
    "tabs": CSV.replace(",", "\t").replace("\n", "\r\n"),
    "fenced": f"```csv\n{CSV}```\n",
    "stray spaces": CSV.replace(",", " , "),
    "German": "sep=;\nx;y;gé\n1.200,5;1;None\n−3,25;2;a b\nn/a;3;None\n7;4;c\n",
    "signs": 'x,y,gé\n"$1,200.50",1%,None\n($3.25),2%,a b\n-,3%,None\n$7,4%,c\n',
    "title and gaps": (
        ",My survey,,\n,,,\n,x,y,gé\n,1200.5,1,None\n\n,-3.25,2,a b\n,#N/A,3,None\n,7,4,c\n,,,\n"
    ),
    "title and source": f"Survey, 2020\n{CSV}Source: the survey itself\n",
    "write.csv": (
        '"","x","y","gé"\n"1",1200.5,1,"None"\n"2",-3.25,2,"a b"\n"3",NA,3,"None"\n"4",7,4,"c"\n'
    ),
    "write.table": (
        '"x" "y" "gé"\n"1" 1200.5 1 "None"\n"2" -3.25 2 "a b"\n"3" NA 3 "None"\n"4" 7 4 "c"\n'
    ),
    "aligned": "     x  y  gé\n1200.5  1  None\n -3.25  2  a b\n     .  3  None\n     7  4  c\n",
    "aligned with a hole": (
        "     x  y  gé\n1200.5  1  None\n -3.25  2  a b\n        3  None\n     7  4  c\n"
    ),
    "workbook": workbook(
        [
            ["A title"],
            [],
            list(CLEAN),
            *CLEAN.astype(object).where(CLEAN.notna(), None).to_numpy().tolist(),
        ]
    ),
}


@pytest.mark.parametrize("kind", FILES)
def test_every_form_gives_the_same_table(kind):
    pd.testing.assert_frame_equal(
        read(FILES[kind]).reset_index(drop=True), CLEAN, check_dtype=False
    )


def test_a_letter_pasted_from_another_encoding_spoils_no_other():
    table = read("town,y\nZürich,1\nMalmö,2\n".encode() + "Besançon,3\n".encode("cp1252"))
    assert list(table.town) == ["Zürich", "Malmö", "Besançon"]


def test_a_row_of_dashes_is_pointed_out():
    assert "There is no value at all in row 2." in read("x,y\n-,-\n1,2\n3,4\n").attrs["assumed"]


@pytest.mark.parametrize("name", rk.catalog().index)
def test_the_bundled_tables_are_described_and_survive_a_round_trip(name):
    table = rk.load(name)
    assert list(rk.about(name).columns) == list(table)
    pd.testing.assert_frame_equal(read(table.to_csv(index=False)), table, check_dtype=False)


def test_no_header(capsys):
    assert rk.read_table(b" 1.5  2\n 3    4\n 5    6\n").to_dict("list") == {
        "V1": [1.5, 3, 5],
        "V2": [2, 4, 6],
    }
    assert "There is no header" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("cells", "message", "option", "first"),
    [
        (["1,234", "2,500", "7"], '"1,234" in row 2.*decimal=', {"decimal": ","}, 1.234),
        (
            ["01/02/2020", "03/04/2020", "05/06/2020"],
            "row 2.*dayfirst=",
            {"dayfirst": True},
            pd.Timestamp("2020-02-01"),
        ),
        (["5", "12kg", "7"], '"12kg" in row 3.*missing=', {"missing": "12kg"}, 5),
        (["Male", "male", "Male"], '"Male" in row 2 and "male" in row 3', {"text": "v"}, "Male"),
        (["1.5", "2,5", "3.5"], '"2,5" in row 3', {"text": "v"}, "1.5"),
        (["5%", "0.2", "7%"], "mixes units", {"text": "v"}, "5%"),
    ],
)
def test_doubt_is_refused_and_an_option_settles_it(cells, message, option, first):
    text = "y;v\n" + "".join(f"{i};{cell}\n" for i, cell in enumerate(cells))
    with pytest.raises(rk.RegkitError, match=f"Column v .*{message}"):
        read(text)
    assert read(text, **option)["v"][0] == first


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("x,x\n1,2\n3,4\n", "Columns 1 and 2"),
        ("x,y\n1,2\n3,4\nx,y\n5,6\n", "Row 4 repeats the header"),
        ("x,y\n1,2\n3,4,5\n6,7\n", "Row 3 has 3 cells"),
        ("g,y\na,2\nb,4\nTotal,6\n", "Row 4 is a summary"),
        ('x,y\n1,2\n1,3\n2,3\n3,"4\n5,6\n', "Row 5"),
        ("", "empty"),
        (b"PK\x03\x04broken", "damaged"),
    ],
)
def test_refusals(content, message):
    with pytest.raises(rk.RegkitError, match=message):
        read(content)


def test_files_past_the_limit(tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(200_000_001)
    with zipfile.ZipFile(
        tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1
    ) as archive:
        archive.write(tmp_path / "big.csv", "sheet.xml")
    for name in ["big.csv", "big.xlsx"]:
        with pytest.raises(rk.RegkitError, match="limit of 200 MB"):
            rk.read_table(tmp_path / name)


def test_dates_serve_as_time():
    data = rk.load("divusa").drop([5, 6])
    dated = read(data.assign(year=[f"31/12/{year}" for year in data.year]).to_csv(index=False))
    assert np.allclose(*(rk.ar1("divorce ~ femlab", d, time="year").coef for d in (dated, data)))
