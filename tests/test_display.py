"""Tables line their figures up, and never show a digit that they do not have."""

import numpy as np
import pytest

import regkit as rk


@pytest.mark.parametrize(
    ("name", "values", "shown"),
    [
        ("x", [2.92, 2.8, 3.0, np.nan, -0.0], ["2.92", "2.80", "3.00", "0.00"]),
        ("x", [1234567.25, 0.25], ["1234567", "0.25"]),
        ("x", [21.73, 0.1817], ["21.73", "0.1817"]),
        ("x", [1 / 3, 0.5], ["0.3333333", "0.5"]),
        ("x", [1, 20], ["1", "20"]),
        ("x", ["1.5", "2"], ["1.5", "2"]),
        ("p", [0.0, 0.02, 0.053], ["<", "0.0001", "0.020", "0.053"]),
    ],
)
def test_a_rounded_column_keeps_its_zeros(name, values, shown):
    assert repr(rk.Table({name: values}, index=[""] * len(values))).split() == [name, *shown]


@pytest.mark.parametrize("name", ["p", "p_in", "t"])
@pytest.mark.parametrize("size", [1, 1e-9])
def test_a_predictors_name_does_not_choose_its_format(name, size):
    def shown(name):
        data = (rk.load("cars") * size).rename(columns={"speed": name})
        return repr(rk.partial_residuals(rk.lm(f"dist ~ {name}", data)).abs().head()).split()[1:]

    assert shown(name) == shown("x")


def test_what_cannot_be_a_p_value_is_not_shown_as_one():
    assert "-40.98" in repr(rk.Table({"p": [-40.98, 0.5]}))


def test_notes_and_formats_survive_pandas():
    table = rk.anova(rk.lm("dist ~ speed", rk.load("cars")))
    for changed in [table.round(3), table.copy(), table.head(1), table[["F", "p"]]]:
        assert "order matters" in repr(changed)
    assert "< 0.0001" in repr(table.rename(columns={"p": "Pr(>F)"}))
