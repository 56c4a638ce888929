"""Files from Stata, SPSS, SAS, R and the spreadsheets. The scripts in files/ wrote them."""

import bz2
import gzip
import io
import lzma
import shlex
import struct
import sys
import tomllib
import tracemalloc
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pyreadstat
import pytest

import regkit as rk
from regkit.data import limits, r_files

FILES = Path(__file__).with_name("files")
LABELLED = ["survey.dta", "survey.sav", "survey.zsav", "survey.rds"]
LABELLED += ["survey-ascii.rds", "survey.rda", "survey.RData"]
SAS = ["survey.sas7bdat", "survey.xpt", "survey-8.xpt"]
OPTIONAL = ["pyreadstat", "xlrd", "python_calamine", "rdata"]


def read(source, **options):
    return rk.read_table(
        FILES / source if isinstance(source, str) else source, quiet=True, **options
    )


def cells(column):
    return [None if pd.isna(value) else value for value in column]


def notes(table):
    return " ".join(table.attrs["assumed"])


def zipped(parts):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return file.getvalue()


def ods(rows):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ["office", "table", "text"]
    )
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="Data">{rows}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        }
    )


def ods_row(values, down=1, across=1):
    written = []
    for value in values:
        kind = f'"float" office:value="{value}"'
        if isinstance(value, str):
            kind = f'"date" office:date-value="{value}"' if value[:4] == "2020" else '"string"'
        start = f'<table:table-cell table:number-columns-repeated="{across}"'
        filled = f" office:value-type={kind}><text:p>{value}</text:p></table:table-cell>"
        written.append(start + ("/>" if value is None else filled))
    start = f'<table:table-row table:number-rows-repeated="{down}">'
    return start + "".join(written) + "</table:table-row>"


ODS = ods(
    ods_row(["y", "n", "name", "day"])
    + ods_row([1.125, 0, "Zoë", "2020-02-18"])
    + ods_row([None, 1, "b", "2020-02-19"])
    + ods_row([2.5, 2, "c", "2020-02-20"])
    + ods_row([None], down=1_000_000, across=1024)  # as LibreOffice pads a formatted sheet
)


@pytest.mark.parametrize("name", LABELLED + SAS)
def test_each_format_gives_the_survey_from_a_path_and_from_bytes(name):
    table = read(name)
    pd.testing.assert_frame_equal(read((FILES / name).read_bytes()), table)
    assert cells(table["y"]) == [1.5, 0, 2.25, None, 4, 5.125]
    assert table["n"].tolist() == list(range(6)) and table["n"].dtype == np.int64
    assert cells(table["name"]) == ["Zoë", "b", None, "d", "e", "f"]
    assert table.attrs["labels"] == {"dose": "Dose given"}
    assert cells(read(name, codes="dose")["dose"]) == [3, 1, 2, 1, 3, None]
    assert cells(table["day"]) == [*pd.date_range("2020-02-18", periods=5), None]
    assert table["when"][1] == pd.Timestamp("2024-03-10 14:05")


@pytest.mark.parametrize("name", LABELLED)
def test_value_labels_are_levels_in_their_coded_order(name):
    table = read(name)
    assert list(table["dose"].cat.categories) == ["low", "mid", "high"]
    assert cells(table["dose"]) == ["high", "low", "mid", "low", "high", None]
    np.testing.assert_allclose(rk.lm("y ~ dose", table).coef, [0, 2.25, 2.75], atol=1e-12)


def test_an_spss_portable_file(tmp_path):
    table = pd.DataFrame({"X": [1.5, np.nan, 3], "G": ["a", "b", "a"]})
    pyreadstat.write_por(table, str(tmp_path / "survey.por"))
    pd.testing.assert_frame_equal(read((tmp_path / "survey.por").read_bytes()), table)


@pytest.mark.parametrize("source", ["survey.xls", ODS], ids=["xls", "ods"])
def test_workbooks(source):
    table = read(source)
    assert cells(table["y"]) == [1.125, None, 2.5] and table["n"].tolist() == [0, 1, 2]
    assert table["name"][0] == "Zoë" and table["day"][2] == pd.Timestamp("2020-02-20")
    with pytest.raises(rk.RegkitError, match="Did you mean Data"):
        read(source, sheet="data")


def test_the_content_decides_and_not_the_name(tmp_path):
    (tmp_path / "a.csv").write_bytes((FILES / "survey.dta").read_bytes())
    (tmp_path / "b.xls").write_bytes(b"x\ty\n1\t2\n3\t5\n")
    assert read(tmp_path / "a.csv").shape == (6, 6) and read(tmp_path / "b.xls").shape == (2, 2)
    for text in [b"X\n1\n2\n", b"A\n2\n3\n", b"RDX2\n1\n2\n", b"BZh9\n1\n2\n", b"PAR1\n1\n2\n"]:
        assert read(text).shape == (2, 1)


@pytest.mark.parametrize("packer", [gzip, bz2, lzma])
def test_a_compressed_csv(packer):
    assert read(packer.compress(b"x,y\n1,2\n3,5\n"))["y"].tolist() == [2, 5]


@pytest.mark.parametrize("name", ["awkward.dta", "awkward.sav", "awkward.rds"])
def test_partial_and_shared_labels(name):
    table = read(name)
    assert table["agree"].tolist() == [1, 2, 3, 4, 5, 2]
    assert table["age"][2] == 99 and "99 is Refused" in notes(table)
    assert cells(read(name, missing="Refused")["age"]) == [31, 45, None, 28, 52, 60]
    assert list(read(name, text="agree")["agree"].cat.categories) == [
        "never",
        "2",
        "3",
        "4",
        "always",
    ]
    assert list(table["region"].cat.categories) == ["North", "South", "East", "4"]
    assert table["job"].tolist()[:3] == ["Other (1)", "Clerk", "Other (3)"]


@pytest.mark.parametrize("name", ["awkward.sav", "awkward.rds"])
def test_declared_gaps_and_labelled_text(name):
    table = read(name)
    assert cells(table["vote"]) == ["no", "yes", None, None, "yes", "no"]
    assert list(table["vote"].cat.categories) == ["yes", "no"]
    assert "the file declares -1, 8 to be missing" in notes(table)
    assert list(table["sex"].cat.categories) == ["Woman", "Man"]


def test_an_older_stata_file():
    pd.testing.assert_frame_equal(read("survey-12.dta"), read("survey.dta").iloc[:, 2:5])


def test_statas_small_types_years_and_old_encodings():
    file = io.BytesIO()
    years = pd.to_datetime(["2001-01-01", "2002-01-01"])
    table = pd.DataFrame({"age": np.int8([90, 100]), "year": years, "town": ["Lodz", "x"]})
    table.to_stata(file, write_index=False, convert_dates={"year": "ty"}, version=114)
    content = file.getvalue().replace(b"Lodz", "Łódź".encode("cp1250"))
    table = read(content, encoding="cp1250")
    assert (table["age"] ** 2).tolist() == [8100, 10000] and table["year"].tolist() == [2001, 2002]
    assert table["town"][0] == "Łódź"


def test_a_transport_file_keeps_its_last_row_and_may_hold_several_tables():
    assert read("blanks.xpt")["y"].tolist() == [2, 5, 0, 1]
    both = (FILES / "survey.xpt").read_bytes() + (FILES / "blanks.xpt").read_bytes()[240:]
    with pytest.raises(rk.RegkitError, match="2 tables: survey, blanks"):
        read(both)
    assert len(read(both, sheet="survey")) == 6 and len(read(both, sheet="blanks")) == 4


def test_rs_kinds_of_column():
    table = read("kinds.rds")
    assert list(table.index) == ["Aa", "Bb", "Cc"]
    assert table["size"].dtype == pd.CategoricalDtype(["low", "mid", "high"], ordered=True)
    assert list(table["group"].cat.categories) == ["b", "a"] and not table["group"].cat.ordered
    assert {name: cells(table[name]) for name in table.columns.drop(["group", "when"])} == {
        "size": ["mid", "low", None],
        "alive": [True, None, False],
        "count": [1, None, 3],
        "id": ["10", None, "100000"],
        "town": ["Malmö", None, "NA"],
        "wait": [5, 10, 20],
        "scaled": [-1, 0, 1],
    }
    assert table["when"].iloc[0] == pd.Timestamp("2024-07-01 09:30")
    assert "nested is left out" in notes(table) and "in mins" in notes(table)
    assert cells(read("kinds.rds", codes="size")["size"]) == [2, 1, None]


def test_an_r_workspace():
    with pytest.raises(rk.RegkitError, match='3 tables: first, second, grid.*sheet="first"'):
        read("several.rda")
    assert read("several.rda", sheet="second")["y"].to_dict() == {2: 3, 4: 9}
    assert read("several.rda", sheet="grid")["v"].to_dict() == {"a": 4, "b": 5, "c": 6}
    assert read("one-table.rda")["y"].to_dict() == {0: 2, 1: 3, 2: 5, 3: 9}
    with pytest.raises(rk.RegkitError, match="no table, but: an object of class lm"):
        read("model.rds")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"%PDF-1.4", "a PDF"),
        (b"PAR1\x15\x04", "Parquet"),
        (b"<html><table><tr><td>1", "web page"),
        (b'[{"x": 1, "y": 2}]', "JSON"),
        (zipped({"a.csv": "x"}), "zip that holds a.csv"),
        (zipped({"[Content_Types].xml": "", "word/document.xml": ""}), "a document"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "has a password"),
        (bytes(range(256)) * 3 + bytes(1000), "not a table of text"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_a_table_is_named(content, cause):
    with pytest.raises(rk.RegkitError, match=cause):
        read(content)


@pytest.mark.parametrize("name", [*LABELLED, *SAS, "survey.xls"])
def test_a_download_that_was_cut_short(name):
    content = (FILES / name).read_bytes()
    with pytest.raises(rk.RegkitError, match="damaged"):
        read(content[: len(content) * 2 // 3 + 1])


def test_stata_and_sas_need_no_optional_reader(monkeypatch):
    for module in OPTIONAL:
        monkeypatch.setitem(sys.modules, module, None)
    for name in ["survey.dta", "survey.sas7bdat", "survey.xpt"]:
        assert len(read(name)) == 6


@pytest.mark.parametrize(
    ("source", "kind", "module"),
    [
        ("survey.sav", "SPSS", "pyreadstat"),
        ("survey-8.xpt", "SAS", "pyreadstat"),
        ("survey.xls", ".xls", "xlrd"),
        pytest.param(ODS, ".ods", "python_calamine", id="ods"),
        ("survey.rda", "R file", "rdata"),
    ],
)
def test_an_absent_reader_is_named_with_a_line_for_this_python(source, kind, module, monkeypatch):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(rk.RegkitError, match=kind) as refusal:
        read(source)
    line = str(refusal.value).split("In a terminal: ")[1]
    assert sys.executable in line
    project = tomllib.loads((FILES.parents[2] / "pyproject.toml").read_text())["project"]
    extra = [entry.split(">=")[0] for entry in project["optional-dependencies"]["formats"]]
    assert shlex.split(line)[-1] == module.replace("_", "-") in extra


@pytest.mark.parametrize("name", [*LABELLED, *SAS[:2], "survey.xls"])
def test_the_limit_on_cells_holds_for_each_format(name, monkeypatch):
    monkeypatch.setattr(limits, "MOST_CELLS", 20)
    with pytest.raises(rk.RegkitError, match="million cells"):
        read(name)


def test_a_zsav_is_measured_unpacked_even_if_it_hides_its_length(tmp_path, monkeypatch):
    path = tmp_path / "zeros.zsav"
    pyreadstat.write_sav(pd.DataFrame({"x": np.zeros(5000)}), str(path), compress=True)
    content = path.read_bytes()
    uncounted = content[:80] + struct.pack("<i", -1) + content[84:]
    assert len(read(uncounted)) == 5000
    monkeypatch.setattr(limits, "MOST_BYTES", 10_000)
    for source in (content, uncounted):
        with pytest.raises(rk.RegkitError, match="Unpacked"):
            read(source)


@pytest.mark.parametrize(
    "source",
    [
        gzip.compress(bytes(10_000_000)) * 21,
        "huge.rds",
        ods(ods_row([1], down=1_000_000, across=1000)),
        ods(ods_row(["long " * 1000], down=1_000_000)),
    ],
    ids=["gzip", "rds", "ods cells", "ods text"],
)
def test_a_small_file_that_unpacks_past_the_limit_costs_no_memory(source):
    read("survey.rds")  # so that imports are not counted
    tracemalloc.start()
    try:
        with pytest.raises(rk.RegkitError, match="limit of 200 MB|50 million cells"):
            read(source)
        assert tracemalloc.get_traced_memory()[1] < 20_000_000
    finally:
        tracemalloc.stop()


def test_the_limit_on_rs_text(monkeypatch):
    monkeypatch.setattr(r_files, "MOST_TEXTS", 5)
    with pytest.raises(rk.RegkitError, match="cells of text"):
        read("survey.rds")
