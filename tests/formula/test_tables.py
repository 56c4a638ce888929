"""A table may come from another library, or be plain Python."""

import datetime

import numpy as np
import pandas as pd
import polars as pl
import pytest

import regkit as rk
from regkit.formula.columns import as_table

COLUMNS = {
    "y": [1.0, 3.5, 2.0, 5.5, 4.0, 7.5, 6.0, 9.5, 8.0, 8.5],
    "x": [1, 2, 3, 5, 8, 13, None, 21, 34, 35],
    "g": ["a", "b", "a", "b", None, "b", "a", "a", "b", "a"],
    "flag": [True, True, False, False, True, False, True, None, True, False],
    "day": [datetime.date(2024, month, 1) for month in range(1, 11)],
}
FORMULA = "y ~ x + g + flag + day"


class HasToPandas:
    """Stands in for a pyarrow table, which is asked for nothing else."""

    def to_pandas(self):
        return pd.DataFrame(COLUMNS)


@pytest.mark.parametrize(
    "table",
    [
        pl.DataFrame(COLUMNS),
        pl.LazyFrame(COLUMNS),
        pl.DataFrame(COLUMNS).cast({"g": pl.Categorical, "day": pl.Datetime, "x": pl.UInt8}),
        pl.DataFrame(COLUMNS).to_dict(),
        pl.DataFrame(COLUMNS).to_dicts(),
        list(pd.DataFrame(COLUMNS).itertuples(index=False)),
        pd.DataFrame(COLUMNS).to_records(index=False),
        HasToPandas(),
    ],
    ids=lambda table: type(table).__name__,
)
def test_every_kind_of_table_gives_the_same_fit(table):
    expected = rk.lm(FORMULA, pd.DataFrame(COLUMNS))
    fit = rk.lm(FORMULA, table)
    pd.testing.assert_series_equal(fit.coef, expected.coef)
    np.testing.assert_allclose(expected.predict(table)["fit"].dropna(), fit.fitted)


def test_a_polars_enum_keeps_its_order():
    table = pl.DataFrame(COLUMNS).cast({"g": pl.Enum(["b", "a"])})
    assert list(rk.lm("y ~ g", table).coef.index) == ["(Intercept)", "g[a]"]
    assert list(rk.lm('y ~ I(g > "b")', table).coef) == list(rk.lm("y ~ g", table).coef)


def test_bytes_in_a_structured_array_are_text():
    array = np.array([(1.0, b"no"), (2.0, b"yes")], dtype=[("y", float), ("g", "S3")])
    assert list(as_table(array)["g"]) == ["no", "yes"]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("cars.csv", "read_table"),
        (np.ones((5, 2)), "no column names"),
        ([[1, 2], [3, 4]], "no column names"),
        (pl.Series("x", [1, 2]), "single column"),
        (pl.LazyFrame(COLUMNS).select("absent"), "could not collect"),
        ({"x": [1, 2], "y": [1, 2, 3]}, "do not make a table"),
        ({"x": [[1, 2], [3]]}, "do not make a table"),
        (None, "must be a table"),
    ],
    ids=lambda value: type(value).__name__,
)
def test_what_is_not_a_table_is_refused(data, message):
    with pytest.raises(rk.RegkitError, match=message):
        as_table(data)
