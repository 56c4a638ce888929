"""Rows are found by whatever a result calls them, and have one time order."""

import datetime
import re

import numpy as np
import pandas as pd
import pytest

import regkit as rk

DAYS = pd.date_range("2020-02-01", periods=50)
INDEXES = {
    "numbers": pd.RangeIndex(100, 150),
    "floats": pd.Index(np.arange(50) / 4),
    "dates": DAYS,
    "zoned hours": pd.date_range("2020-02-01", periods=50, freq="h", tz="Asia/Tokyo"),
    "months": pd.period_range("2020-01", periods=50, freq="M"),
    "plain dates": pd.Index(DAYS.date),
    "pairs": pd.MultiIndex.from_product([["a", "b"], range(25)]),
    "categories": pd.CategoricalIndex([f"c{i}" for i in range(50)]),
    "intervals": pd.interval_range(0, 50),
}


def cars_with(index):
    return rk.lm("dist ~ speed", rk.load("cars").set_axis(index))


@pytest.mark.parametrize("index", INDEXES.values(), ids=list(INDEXES))
def test_a_row_goes_by_its_label_its_printed_name_or_its_position(index):
    fit = cars_with(index)
    test = rk.outlier_test(fit)
    printed = re.search(r"is in row (.*)\. Alone", test.sentence)[1]
    expected = rk.lm("dist ~ speed", rk.load("cars").drop(48)).coef
    for rows in [test.row, [test.row], printed, [printed], f"row {printed}", fit.rstudent > 3.1]:
        assert np.allclose(rk.without(fit, rows).coef, expected), rows
    assert np.allclose(rk.without(fit, positions=48).coef, expected)


def test_a_day_goes_however_it_is_given():
    for day in ["2020-02-18", datetime.date(2020, 2, 18), np.datetime64("2020-02-18")]:
        assert DAYS.difference(rk.without(cars_with(DAYS), [day]).y.index).day.tolist() == [18]


def test_a_name_from_a_text_column_goes():
    data = rk.load("savings").reset_index(drop=True)
    left = rk.without(rk.lm("sr ~ ddpi", data), ["Zambia", 0]).data["country"]
    assert set(data["country"]) - set(left) == {"Zambia", "Australia"}


@pytest.mark.parametrize(
    "index, given, cause",
    [
        ("dates", {"rows": "2020-02"}, "has no row 2020-02"),
        ("dates", {"rows": "02/03/2020"}, "called 2020-02-01"),
        ("pairs", {"rows": ["a"]}, "has no row a"),
        ("numbers", {"rows": [3]}, "positions="),
        ("numbers", {"rows": [True, False]}, "each of the fit's 50 rows"),
        ("numbers", {"positions": [50]}, "from 0 to 49"),
        ("numbers", {"positions": "a"}, "rows="),
        ("numbers", {"positions": range(50)}, "leaves no rows"),
    ],
)
def test_what_names_no_row_is_refused(index, given, cause):
    with pytest.raises(rk.RegkitError, match=cause):
        rk.without(cars_with(INDEXES[index]), **given)


def timed_tables():
    data = rk.load("divusa")[["divorce", "femlab", "year"]]
    bare = data.drop(columns="year")
    months = pd.date_range("2001-05-01", periods=len(data), freq="MS")
    return {
        "year": data,
        "named index": data.set_index("year"),
        "date index": bare.set_axis(months),
        "dates": bare.assign(when=months),
        "periods": bare.assign(when=months.to_period("M")),
        "dates as text": bare.assign(Date=months.strftime("%Y-%m-%d")),
        "year and month": bare.assign(month=months.month, year=months.year),
    }


@pytest.mark.parametrize("kind", timed_tables())
def test_shuffling_timed_rows_changes_nothing(kind):
    table = timed_tables()[kind]
    shuffled = table.sample(frac=1, random_state=0)
    fit, mixed = (rk.lm("divorce ~ femlab", data) for data in (table, shuffled))
    test = rk.durbin_watson(mixed)
    assert test.statistic == pytest.approx(rk.durbin_watson(fit, time=False).statistic)
    assert test.p < 1e-10 and "put in order of" in test.sentence
    assert "put in order" not in rk.durbin_watson(fit).sentence
    assert rk.durbin_watson(mixed, time=False).p > 0.01
    assert np.allclose(rk.pacf(mixed), rk.pacf(fit))
    assert np.allclose(rk.plot.sequence(mixed).axes[0].lines[-1].get_ydata(), fit.residuals)
    serial = rk.ar1("divorce ~ femlab", shuffled)
    assert serial.phi == pytest.approx(rk.ar1("divorce ~ femlab", table, time=False).phi)
    assert "put in order of" in repr(serial)
    (found,) = (f for f in rk.diagnose(mixed).findings if f.kind == "autocorrelation")
    assert eval(found.remedy, {"rk": rk, "fit": mixed}).phi == pytest.approx(serial.phi)


def test_a_time_of_any_name_can_be_given():
    data = rk.load("divusa").rename(columns={"year": "wave"})
    mixed = rk.lm("divorce ~ wave", data.sample(frac=1, random_state=0))
    for time in ["wave", data["wave"], mixed.data["wave"].to_numpy()]:
        assert rk.durbin_watson(mixed, time=time).statistic == pytest.approx(0.12076, abs=1e-5)
        assert rk.acf(mixed, 1, time).iloc[0] == pytest.approx(0.926, abs=1e-3)
    with pytest.raises(rk.RegkitError, match="time is repeated"):
        rk.durbin_watson(mixed, time="floor(wave/10)")


def test_a_day_of_the_month_is_not_the_whole_time():
    days = pd.date_range("2020-01-20", periods=25)
    for month in [days.month, days.month_name()]:
        data = rk.load("divusa").head(25).drop(columns="year").assign(day=days.day, month=month)
        assert not rk.lm("divorce ~ femlab", data).rows.timeline().reorders
