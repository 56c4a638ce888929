"""What people type out of habit, from R, patsy or numpy, works or is refused for its true cause."""

import pickle

import numpy as np
import pandas as pd
import pytest

import regkit as rk
from regkit.formula.parsing import parse_formula
from regkit.formula.updating import updated

SIZES = ["low", "mid", "high"]


@pytest.fixture
def data():
    rng = np.random.default_rng(2)
    table = pd.DataFrame({name: rng.uniform(1, 9, 36) for name in ["y", "x", "z", "unit price"]})
    return table.assign(
        g=list("abc") * 12,
        k=[4, 4, 6, 8] * 9,
        size=pd.Categorical(np.repeat(SIZES, 12), SIZES, ordered=True),
        m=table.x.where(table.index >= 4) * table.z,
    )


def column(term, data):
    return rk.lm(f"y ~ {term}", data).X.iloc[:, 1].to_numpy()


def test_in_nests_without_adding_the_outer_term():
    prestige = rk.load("prestige")
    fit = rk.lm("prestige ~ income %in% type", prestige)
    assert (fit.p, round(fit.rss, 2)) == (4, 10744.15)
    crossed = rk.lm("prestige ~ income*women %in% type", prestige)
    assert crossed.terms == ["income", "women:type", "income:women:type"]


@pytest.mark.parametrize(
    ("side", "expanded"),
    [
        ("(x + z) %in% (g + k)", "x:g:k + z:g:k"),
        ("(x + z)/(g + k)", "x + z + x:z:g + x:z:k"),
        ("(x - 1)*z", "0 + x + z + x:z"),
        ("x - (z + 1)", "0 + x"),
        ("0 + x - (z - 1)", "x"),
        ("z + -x", "z"),
        ("x + I(z^.5) + I(g == \"a\") - I(z**0.50) - I(g == 'a')", "x"),
        ('Q("unit price") + np.log(x) - log(x)', "`unit price`"),
    ],
)
def test_expansions(data, side, expanded):
    assert parse_formula(f"y ~ {side}", data.columns).right_side == expanded


def test_ordered_categories_compare_by_their_order_and_text_by_its_spelling(data):
    assert (column('I(size > "low")', data) == (data["size"] != "low")).all()
    assert (column('I(size > "low")', data.astype({"size": str})) == (data["size"] == "mid")).all()
    with pytest.raises(rk.RegkitError, match="no order.*ordered"):
        column('I(size > "low")', data.assign(size=data["size"].cat.as_unordered()))


def test_new_rows_keep_the_order_of_the_training_levels(data):
    fit = rk.lm('y ~ I(size > "low")', data)
    np.testing.assert_allclose(fit.predict({"size": SIZES})["fit"], fit.fitted.iloc[[0, 12, 24]])
    assert fit.predict({"size": [None]})["fit"].isna().all()
    with pytest.raises(rk.RegkitError, match="huge in the new rows"):
        fit.predict({"size": ["huge"]})


@pytest.mark.parametrize(
    ("term", "shift"),
    [
        ("I(speed - min(speed, 0))", 0),
        ("I(speed - max(speed, 30, 2))", 30),
        ("I(speed - mean(speed, 0.2))", 15.4666666667),
        ("I(speed - mean(trim = 0.5, speed))", 15),
        ("scale(speed, TRUE, FALSE)", 15.4),
    ],
)
def test_further_arguments_count(term, shift):
    cars = rk.load("cars")
    np.testing.assert_allclose(cars.speed - rk.lm(f"dist ~ {term}", cars).X[term], shift, atol=1e-9)


def test_a_gap_drops_its_row_only_if_it_reaches_the_term(data):
    assert rk.lm("y ~ I(x - mean(m, na.rm=TRUE))", data).n == 36
    assert rk.lm("y ~ I(k == 4 | m > 30)", data).n == 34


def test_numbers_that_differ_by_rounding_are_one_level(data):
    data["dose"] = [0.1 + 0.2, 0.3, 1, 1] * 9
    assert list(rk.lm("y ~ factor(dose)", data).coef.index) == ["(Intercept)", "factor(dose)[1]"]


def test_as_numeric_counts_levels_unless_the_column_holds_numbers(data):
    assert set(column("as.numeric(size)", data)) == {1, 2, 3}
    assert set(column("as.numeric(factor(k))", data)) == {1, 2, 3}
    assert set(column("as.numeric(k)", data.astype({"k": "category"}))) == {4, 6, 8}


def test_the_bands_of_pd_cut_serve_as_levels(data):
    data["band"] = pd.cut(data.z, [0, 3, 6, 10])
    fit = rk.lm("y ~ x + band", data)
    typed = {"x": data.x, "band": data.band.astype(str)}
    np.testing.assert_allclose(fit.predict(typed)["fit"], fit.fitted)


def test_new_text_for_a_number_is_called_text(data):
    with pytest.raises(rk.RegkitError, match='the text "6".*without quotes'):
        rk.lm("y ~ x", data).predict({"x": ["6"]})


def test_a_date_compares_with_text_in_its_own_time_zone(data):
    data["day"] = pd.date_range("2024-01-01", periods=36, tz="Asia/Tokyo")
    assert column('I(day >= "2024-01-31")', data).sum() == 6


@pytest.mark.parametrize("term", ["factor(k)", 'relevel(factor(k), "6")', "ordered(k)"])
def test_a_new_level_of_the_wrong_kind_is_called_that(data, term):
    with pytest.raises(rk.RegkitError, match='the text "6".*without quotes'):
        rk.lm(f"y ~ {term}", data).predict({"k": ["6"]})
    with pytest.raises(rk.RegkitError, match="the number 6.*are text.*in quotes"):
        rk.lm(f"y ~ {term}", data.astype({"k": str})).predict({"k": [6]})


@pytest.mark.parametrize(
    ("term", "others"),
    [
        ('relevel(g, ref = "b")', "ac"),
        ("relevel(g, 2)", "ac"),
        ('relevel(factor(k), ref = "6")', "48"),
        ('C(g, Treatment("b"))', "ac"),
        ("C(g, Treatment(reference = 'b'))", "ac"),
        ("C(g, Treatment(-1))", "ab"),
        ("C(k, Treatment(6))", "48"),
        ("C(g, Treatment)", "bc"),
        ("C(g, levels = ['c', 'b', 'a'])", "ba"),
        ('factor(g, levels = c("b", "c", "a"))', "ca"),
        ('factor(k, labels = c("p", "q", "r"))', "qr"),
    ],
)
def test_a_chosen_baseline_lasts(data, term, others):
    name = "g" if "(g" in term else "k"
    data["y"] += 9 * pd.factorize(data[name])[0]
    fit = rk.lm(f"y ~ {term} + x", data)
    names = [f"{term}[{level}]" for level in others]
    for later in [fit, rk.update(fit, "log(.) ~ . + z"), rk.step(fit), rk.lm(fit.formula, data)]:
        assert list(later.coef.index[1:3]) == names
    last = data.tail(1).to_dict("list")
    assert np.allclose(pickle.loads(pickle.dumps(fit)).predict(last), fit.fitted.iloc[-1])
    assert rk.update(fit, f". ~ . - {term}").terms == ["x"]
    assert rk.plot.partial_residuals(fit, term).axes[0].get_xlabel() == term
    assert len(rk.plot.interaction(fit, "x", name).axes[0].get_legend().texts) == 3


@pytest.mark.parametrize(
    ("side", "message"),
    [
        ("C(g, Sum)", "baseline level"),
        ("C(g, contr.sum)", "baseline level"),
        ("C(g, Helmert())", "baseline level"),
        ("C(g, base = 2)", "baseline level"),
        ('relevel(g, "B")', "not one of the levels.*a, b, c"),
        ("relevel(factor(k), ref = 6)", 'position from 1 to 3.*ref="6"'),
        ("relevel(g)", r"relevel\(x, ref\)"),
        ('factor(g, levels = c("a", "b"))', "leave out c"),
        ('factor(g, labels = c("a", "b"))', "3 labels"),
        ('I(size > "big")', "not one of the levels"),
        ("d$x", "Name the column alone"),
        ("d.x", "Did you mean x"),
        ('d["x"]', "Name the column alone"),
        ('"x"', "Quotes make text"),
        ("I(g == “a”)", "straight quotes"),
        ("cut(x, 3)", "pd.cut"),
        ("center(x)", "scale=FALSE"),
        ("as.numeric(g)", r"as.numeric\(factor"),
        ("round(x)", "new column"),
        ("I(x %% 2)", "new column"),
        ("x + (1 | g)", "Random effects"),
        ("I(1 < x < 5)", "single comparisons"),
        ("I(x > 1 && z > 1)", "single &"),
        ("I(x > 1 and z > 1)", "write &"),
        ('I(g = "a")', "write =="),
        ('I(g == c("a", "b"))', "%in%"),
        ("I(x:z)", r"write \*"),
        ("ifelse(x > 4, x, NA)", "missing or infinite"),
        ('ifelse(x > 4, "high", 0)', "text in both"),
        ("ifelse(x > 4, size, 0)", "categories"),
        ("ifelse(x > 2, log(x - 5), 0)", "undefined"),
        ("I(x - mean(x, z))", "one column"),
        ("I(x - mean(x, TRUE))", "share to trim"),
        ("I(x - median(x, 0.2))", "TRUE or FALSE"),
        ("I(x - mean(m, na.rm = FALSE))", "missing"),
        ("I(x - np.min(x, 0))", "axis"),
        ("sqrt(x, z)", "arguments"),
        ("log(x, base = 2, base = 3)", "arguments"),
        ("pmax(x, z, na.rm = TRUE)", "arguments"),
        ("bs(x, 4, intercept = TRUE)", "arguments"),
        ('poly(x, 2, raw = "FALSE")', "TRUE or FALSE"),
        ("scale(poly(x, 2))", "one column"),
        ("-x*z", "holds no term"),
    ],
)
def test_refusals_name_the_cause(data, side, message):
    with pytest.raises(rk.RegkitError, match=message):
        rk.lm(f"y ~ {side}", data)


@pytest.mark.parametrize(
    ("old", "change", "new"),
    [
        ("y ~ x - 1", ". ~ z + .", "y ~ 0 + z + x"),
        ("y ~ x - 1", ". ~ z", "y ~ z"),
        ("y ~ x - 1", ". ~ . + 1", "y ~ x"),
        ("y ~ x", ". ~ 0 + .", "y ~ 0 + x"),
        ("y - z ~ x", "2*. ~ .", "2 * (y - z) ~ x"),
        ("y ~ x + z", "~ .^2", "y ~ x + z + x:z"),
        ("y ~ x", "log(.) ~ log(.)", "log(y) ~ log(x)"),
    ],
)
def test_updated(data, old, change, new):
    assert str(updated(parse_formula(old, data.columns), change, data.columns)) == new


@pytest.mark.parametrize(
    ("change", "message"), [("+ z", "one ~"), (". ~ . + I(.^2)", "not a plain sum")]
)
def test_changes_that_are_refused(data, change, message):
    with pytest.raises(rk.RegkitError, match=message):
        updated(parse_formula("y ~ x - z", data.columns), change, data.columns)
