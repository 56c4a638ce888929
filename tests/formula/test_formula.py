"""A formula gives R's model or a refusal, never a different model."""

import numpy as np
import pandas as pd
import pytest

import regkit as rk


@pytest.fixture
def data():
    rng = np.random.default_rng(1)
    table = pd.DataFrame({name: rng.integers(1, 10, 40) for name in ["x", "a", "b"]})
    return table.assign(y=rng.uniform(1, 9, 40), g=list("pqrs") * 10, k=[1, 2, 3, 3] * 10)


def same(one, other):
    np.testing.assert_allclose(one.coef.to_numpy(), other.coef.to_numpy(), rtol=1e-10)
    assert one.n == other.n


@pytest.mark.parametrize("power", ["^", "**", " ^ ", "ˆ"])
def test_a_power_inside_a_call_is_a_power(data, power):
    assert (rk.lm(f"y ~ x + I(x{power}2)", data).X["I(x^2)"] == data.x * data.x).all()


def test_whole_numbers_do_not_overflow(data):
    fit = rk.lm(
        "y ~ I(x^3) + a:b", data.assign(x=data.x * 1_000_000, a=data.a * 10**10, b=data.b * 10**10)
    )
    assert (fit.X["I(x^3)"][data.x == 3] == 2.7e19).all()
    np.testing.assert_allclose(fit.X["a:b"], data.a * data.b * 1e20)


@pytest.mark.parametrize(
    ("formula", "terms"),
    [
        ("y ~ (a + b)^2", ["a", "b", "a:b"]),
        ("y ~ (a + b + x)**9 - a:b:x", ["a", "b", "x", "a:b", "a:x", "b:x"]),
        ("y ~ b + a:b + x", ["b", "x", "b:a"]),
        ("log(y) ~ . - g", ["x", "a", "b", "k"]),
        ("y/x ~ I(1/x)", ["I(1/x)"]),
        ("y ~ -1 + x + x", ["x"]),
        ("y ~ x − 1", ["x"]),
        ("y ~ a*b - a", ["b", "a:b"]),
    ],
)
def test_term_algebra(data, formula, terms):
    assert rk.lm(formula, data).terms == terms


@pytest.mark.parametrize(
    ("side", "has"), [("x - 1", 0), ("0 + x", 0), ("x + 0 + 1", 1), ("x - 0", 1)]
)
def test_intercept(data, side, has):
    assert rk.lm(f"y ~ {side}", data).p == 1 + has


@pytest.mark.parametrize("left", ["1/y", "y**(1/3)", "y - x", "-y**2", "2**-y"])
def test_the_left_side_is_arithmetic(data, left):
    np.testing.assert_allclose(rk.lm(f"{left.replace('**', '^')} ~ a", data).y, data.eval(left))


@pytest.mark.parametrize(
    "name",
    [
        "Air.Flow",
        "Acid.Conc.",
        "yield",
        "µg",
        "`unit price`",
        "C",
        "I",
        "Intercept",
        "log",
        "T",
        "c0",
        "v0",
        "`1st`",
        "`a~b`",
        "`print(1)`",
        "आयु",
    ],
)
def test_any_column_name_works(data, name):
    renamed = data[["y", "x", "a"]].rename(columns={"x": name.strip("`")})
    same(rk.lm(f"y ~ log({name}) + I(a^2)", renamed), rk.lm("y ~ log(x) + I(a^2)", data))
    same(rk.lm("y ~ .", renamed), rk.lm("y ~ x + a", data))


@pytest.mark.parametrize(
    ("one", "other"),
    [("np.log(x)", "log(x)"), ("C(k)", "factor(k)"), ("log(x, base=2)", "log2(x)")],
)
def test_synonyms(data, one, other):
    same(rk.lm(f"y ~ {one}", data), rk.lm(f"y ~ {other}", data))


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("y ~ x + x^2", r"I\(x\^2\)"),
        ("y ~ x + x**2", r"I\(x\^2\)"),
        ("y ~ log(x)^2", r"I\(log\(x\)\^2\)"),
        ("y ~ x^0.5", r"I\(x\^0.5\)"),
        ("y ~ 1/x", r"inside I\(\)"),
        ("y ~ 2*x", r"inside I\(\)"),
        ("y ~ x > 4", r"inside I\(\)"),
        ("y ~ X", "Did you mean x"),
        ("y ~ data", "not a column"),
        ("y ~ logg(x)", "Did you mean log"),
        ("y ~ print(x)", "not a function"),
        ("y ~ x.sum()", "not a function"),
        ("y ~ I(x[0])", "Could not"),
        ("y ~ log(x - 1)", r"undefined in \d+ rows? where x is 1 \(rows? \d"),
        ("y ~ I(log(x - 5) > 0)", "undefined"),
        ("y ~ poly(k, 3)", "distinct values"),
        ("y ~ poly(x, a)", "one column"),
        ("y ~ log(x, 2, 3)", "arguments"),
        ("g ~ x", "holds text"),
        ("y ~ log(g)", "holds text"),
        ("y ~ x + y", "both sides"),
        ("log(y) ~ x + I(y^2)", "both sides"),
        ("y ~ x +", "Could not read"),
        ("y ~ x a", "Could not read"),
        ("y ~ (x", "brackets"),
        ("y = x", "one ~"),
        ("y ~ 0", "nothing to fit"),
        ("y ~ a:offset(x)", "on its own"),
        ("y ~ " + "x + " * 3000 + "x", "10,000"),
        ("y ~ " + "(" * 51 + "x" + ")" * 51, "50 levels"),
        ("y ~ (" + "+".join(f"I(x+{i})" for i in range(40)) + ")^30", "5,000 terms"),
        ("y ~ " + "*".join(f"I(x+{i})" for i in range(40)), "5,000 terms"),
    ],
    ids=lambda text: text[:30],
)
def test_refusals(data, formula, message):
    with pytest.raises(rk.RegkitError, match=message):
        rk.lm(formula, data)


@pytest.mark.parametrize(
    "term", ["scale(x)", "I(x > 4)", "poly(x, 2)", "ns(x, 2)", "factor(x)", "I(x - mean(x))"]
)
def test_a_missing_value_drops_its_row(data, term):
    holed = data.assign(x=data.x.where(data.index != 5))
    same(rk.lm(f"y ~ {term}", holed), rk.lm(f"y ~ {term}", data.drop(5)))


def test_a_log_of_zero_in_a_dropped_row_is_harmless(data):
    data.loc[3, ["x", "y"]] = 0, np.nan
    assert rk.lm("y ~ log(x)", data).n == 39


@pytest.mark.parametrize(
    ("column", "dtype"),
    [
        ("x", "Int64"),
        ("x", "Float64"),
        ("x", object),
        ("x", "uint8"),
        ("y", object),
        ("g", "string"),
        ("g", object),
        ("g", pd.CategoricalDtype(list("opqrs"))),
        ("flag", "boolean"),
        ("flag", object),
        ("flag", int),
    ],
)
def test_dtypes_make_no_difference(data, column, dtype):
    data["flag"] = data.a > 4
    changed, formula = data.astype({column: dtype}), "y ~ I(x^5) + g + flag"
    same(rk.lm(formula, changed), rk.lm(formula, data))
    changed[column] = changed[column].mask(data.index == 7)
    same(rk.lm(formula, changed), rk.lm(formula, data.drop(7)))


def test_numbers_stored_as_text_never_become_a_factor_unasked(data):
    text = data.astype({"x": str})
    with pytest.raises(rk.RegkitError, match=r"as.numeric\(x\)"):
        rk.lm("y ~ x", text)
    same(rk.lm("y ~ as.numeric(x)", text), rk.lm("y ~ x", data))
    text.loc[2, "x"] = "12kg"
    with pytest.raises(rk.RegkitError, match="'12kg' in row 2"):
        rk.lm("y ~ x", text)


def test_size_limits():
    n = 250_000
    wide = pd.DataFrame({"y": np.arange(n), "id": np.arange(n) % 1001, "g": np.arange(n) % 999})
    with pytest.raises(rk.RegkitError, match="limit of 1,000"):
        rk.lm("y ~ factor(id)", wide)
    with pytest.raises(rk.RegkitError, match="200 million cells"):
        rk.lm("y ~ factor(g)", wide)
