import re
from html import unescape
from pathlib import Path

import numpy as np
import pytest
from course import drive

import regkit as rk
from regkit.data.bundled import course_folder
from regkit.explore.apps.workbench.tries import Source, opening
from regkit.formula.tokens import quote
from regkit.teaching.notebooks import WIDGET

AWKWARD = ["<b>dose</b>", "cost in $ or US$", "yield_per_m_2", 'the "`odd`" \\one']


def csv(names, sep=","):
    rng = np.random.default_rng(1)
    values = rng.uniform(1, 9, (40, len(names))).round(2)
    header = sep.join('"' + name.replace('"', '""') + '"' for name in names)
    return "\n".join([header, *(sep.join(map(str, row)) for row in values)]).encode()


IN_DOUBT = b"when;x;y\n" + b"".join(
    b"0%d/0%d/2021;%d;1.%d\n" % (i, 10 - i, i, 100 + i * 379 % 800) for i in range(1, 10)
)


@pytest.fixture
def bench():
    return rk.explore.workbench("trees", terms="Girth + Height")


def choose(bench, text):
    bench.changes.label = text
    assert bench.error is None


def assert_the_code_repeats_the_fit(bench):
    shown = unescape(re.search("<pre.*?>(.*)</pre>", bench.pages["Code"].value, re.DOTALL)[1])
    names = {}
    exec(shown, names)
    assert shown == bench.code and names["fit"].formula == bench.fit.formula
    assert names["fit"].coef.equals(bench.fit.coef) and names["fit"].aic == bench.fit.aic


def test_every_control_changes_the_picture(bench):
    drive(bench)


@pytest.mark.parametrize("name", rk.catalog().index)
def test_every_bundled_table_opens_on_a_model_that_fits(name):
    table = Source(name).read({})
    model = opening(name, table)
    assert rk.lm(f"{quote(model['response'])} ~ {model['terms']}", table).p == 2


def test_it_reports_what_diagnose_does_and_its_code_repeats_it(bench):
    (finding,) = rk.diagnose(rk.lm("Volume ~ Girth + Height", rk.load("trees"))).findings
    assert finding.evidence in unescape(bench.pages["Findings"].value)
    bench.set(transformation="cube root", weights="1/Girth")
    expected = rk.lm("Volume^(1/3) ~ Girth + Height", rk.load("trees"), weights="1/Girth")
    assert bench.fit.coef.equals(expected.coef)
    assert finding.title not in bench.pages["Findings"].value
    assert_the_code_repeats_the_fit(bench)


def test_terms_come_and_go_by_the_menu(bench):
    for text in ["add I(Girth^2)", "remove Height", "add log(Height)"]:
        choose(bench, text)
    assert bench.fit.formula == "Volume ~ Girth + I(Girth^2) + log(Height)"
    assert bench.changes.index == 0
    bench.controls["response"].value = "Girth"
    assert bench.fit.formula == "Girth ~ log(Height)"
    choose(bench, "remove log(Height)")
    assert bench.fit.formula == "Girth ~ 1"


def test_aic_and_r2_are_given_only_where_they_compare(bench):
    old, new = bench.fit, bench.set(terms="Girth").fit
    assert f"AIC went from {old.aic:.1f} to {new.aic:.1f}" in bench.sentence
    assert f"R² from {old.r2:.3f} to {new.r2:.3f}" in bench.sentence
    assert bench.sentence == bench.set().sentence  # the same try is not its own predecessor
    for move, why, has_aic in [
        ({"weights": "1/Girth^2"}, "the weights differ", True),
        ({"terms": "0 + Girth"}, "only one has an intercept", True),
        ({"transformation": "log"}, "The response differs", False),
        ({"data": "prestige"}, "The data differ", False),
        ({"terms": "education + type"}, "The rows used differ (102 then, 98 now)", False),
    ]:
        sentence = bench.set(**move).sentence
        assert why in sentence and "R² from" not in sentence
        assert ("AIC went" in sentence) == has_aic
    assert "on 98 of the 102 rows" in sentence


def test_a_file_in_doubt_is_settled_in_place(bench, tmp_path, monkeypatch):
    before = bench.fit, bytes(bench.image.value), bench.code
    with pytest.raises(rk.RegkitError, match="dayfirst"):
        bench.upload("my data.csv", IN_DOUBT)
    assert 'role="alert"' in bench.reading.value and bench.tabs.selected_index == 3
    bench.controls["dayfirst"].value = True
    assert "decimal" in bench.sentence
    assert (bench.fit, bytes(bench.image.value), bench.code) == before
    bench.controls["decimal"].value = ","
    assert bench.error is None and bench.fit.y.min() > 1000 and bench.tabs.selected_index == 0
    assert bench.fit.data["when"].iloc[0].month == 9
    assert bench.set(missing=["9"], header=1).fit.n == 8
    monkeypatch.chdir(tmp_path)
    (tmp_path / "my data.csv").write_bytes(IN_DOUBT)
    assert_the_code_repeats_the_fit(bench)


@pytest.mark.parametrize("content", [b"", b"%PDF-1.4", b"PK\x03\x04torn", b"a,b\nx,y\nz,w\n"])
def test_a_bad_file_loses_nothing_even_under_the_same_name(bench, content):
    good = bench.upload("mine.csv", csv(["x", "y"])).set(terms="log(x)", weights="x").fit
    with pytest.raises(rk.RegkitError):
        bench.upload("mine.csv", content)
    assert bench.fit is good and "The file was not read" in bench.sentence
    assert bench.set(data="mine.csv").fit.coef.equals(good.coef)


def test_each_table_keeps_its_model_and_a_corrected_file_inherits_it(bench):
    bench.upload("a.csv", csv(["x", "y"])).set(transformation="log")
    assert bench.upload("b.csv", csv(["x", "y"], ";")).fit.formula == "log(y) ~ x"
    assert bench.set(data="trees").fit.formula == "Volume ~ Girth + Height"


def test_awkward_names_work_and_stay_text(bench, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "odd.csv").write_bytes(csv(AWKWARD))
    bench.upload("odd.csv", csv(AWKWARD)).set(response=AWKWARD[1], transformation="log")
    choose(bench, f"add log({AWKWARD[2]})")
    choose(bench, f"add I({quote(AWKWARD[3])}^2)")
    assert bench.set(weights=f"1/{quote(AWKWARD[0])}").fit.p == 4
    assert_the_code_repeats_the_fit(bench)
    assert bench._repr_mimebundle_()[0]["image/png"]
    bench.controls["terms"].value = "`<b>dose</b>x`"
    for html in (bench.reading.value, *(page.value for page in bench.pages.values())):
        assert "<b>dose" not in html
        assert "$" not in re.sub(r"<span>\$</span>|<pre.*</pre>", "", html, flags=re.DOTALL)


def test_mistakes_and_bugs_are_shown_and_raised(bench, monkeypatch):
    for move, message in [
        ({"terms": "Grith"}, "Did you mean Girth"),
        ({"transformation": "ln"}, "Use one of"),
        ({"terms": "Girth", "weights": "-Girth"}, "negative"),
    ]:
        with pytest.raises(rk.RegkitError, match=message):
            bench.set(**move)
        assert message in bench.reading.value and bench.fit.p == 3
    monkeypatch.setattr("regkit.explore.apps.workbench.bench.diagnose", lambda fit: 1 / 0)
    bench.controls["weights"].value = ""
    assert isinstance(bench.error, ZeroDivisionError) and 'role="alert"' in bench.reading.value


def test_it_can_start_on_a_file_in_doubt_and_saves_as_a_picture(tmp_path):
    (tmp_path / "doubt.csv").write_bytes(IN_DOUBT)
    bench = rk.explore.workbench(tmp_path / "doubt.csv")
    data, metadata = bench._repr_mimebundle_()
    assert {WIDGET, "image/png"} <= set(data) and "dayfirst" in metadata["image/png"]["alt"]
    assert_the_code_repeats_the_fit(bench.set(dayfirst=False, decimal="."))
    with pytest.raises(rk.RegkitError, match="no file"):
        rk.explore.workbench(tmp_path / "absent.csv")


def test_the_lessons_file_holds_the_bundled_figures():
    path = course_folder("notebooks") / "files" / "galapagos.csv"
    table, gala = rk.read_table(path, decimal=",", quiet=True), rk.load("gala")
    expected = gala[["Species", "Area", "Elevation", "Nearest"]] * [1, 100, 1, 1000]
    np.testing.assert_allclose(table.iloc[:, 1:], expected)


@pytest.mark.parametrize("name", ["awkward.dta", "awkward.sav", "awkward.rds"])
def test_an_upload_with_value_labels(bench, name, monkeypatch):
    monkeypatch.chdir(Path(__file__).parents[2] / "data" / "files")
    bench.upload(name, Path(name).read_bytes()).set(response="y", terms="job")
    np.testing.assert_allclose(bench.fit.coef, [4.5, 0.5, 1.5])
    assert bench.set(codes=["job"]).fit.p == 2
    assert_the_code_repeats_the_fit(bench)
