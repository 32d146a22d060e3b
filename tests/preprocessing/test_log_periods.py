"""Periods start where the caller and the calendar say, for each meter of a log."""

import numpy as np
import pandas as pd
import polars as pl
import pytest

import skdepth as sd
from tests.helpers import assert_close, no_warning, reference_folder
from tests.preprocessing.logs import HOURS, filled, log

DAYS = pd.date_range("2013-01-01", "2024-12-31")
SALES = pd.Series(
    np.random.default_rng(0).normal(10.0 * (DAYS.strftime("%m%d") == "1225"), 0.3), DAYS
)


@pytest.mark.parametrize(
    ("period", "as_in_pandas"),
    [
        *((f"W-{day}",) * 2 for day in ("MON", "TUE", "WED", "THU", "FRI", "SAT", "SUN")),
        *((period, "Y-SEP") for period in ("Y-SEP", "YE-SEP", "YS-OCT", "A-SEP", "4QS-OCT")),
        *((period, "Q-NOV") for period in ("Q-NOV", "QE-FEB", "QS-DEC", pd.offsets.QuarterBegin())),
        *((period, "M") for period in ("M", "ME", "MS", pd.offsets.MonthBegin())),
        *((period, "Y") for period in ("A", "YS", "12M", pd.offsets.YearEnd())),
        (pd.offsets.Week(weekday=2), "W-WED"),
        ("1w", "W"),
    ],
    ids=str,
)
def test_periods_are_those_of_pandas(period, as_in_pandas):
    series = SALES["2021-02-09":"2023"]
    starts = series.index.to_period(as_in_pandas).start_time
    expected = pd.Series(series.to_numpy(), [starts, series.index - starts]).to_dict()
    assert sd.curves_from_series(series, period).stack().dropna().to_dict() == expected


@pytest.mark.parametrize("step", ["MS", "M", "ME", pd.offsets.MonthBegin()], ids=str)
def test_a_step_of_months(step):
    years = sd.curves_from_series(SALES, "Y", step=step)
    assert_close(years, SALES.resample("MS").mean().to_numpy().reshape(12, 12))
    long = SALES.rename_axis("day").reset_index(name="sales").assign(shop=1)
    with pytest.raises(ValueError, match="cannot be months"):
        sd.curves_from_table(long, id="shop", time="day", values="sales", step=step)
    with pytest.raises(ValueError, match="cannot be months"):
        sd.curves_from_series(SALES, "W", step=step)


def test_quarters_of_a_year_that_starts_in_october():
    series = SALES["2013-10":"2024-09"]
    quarters = series.resample("QS").mean()
    for years in (
        sd.curves_from_series(series, "Y-SEP", step="Q"),
        sd.curves_from_series(quarters, "Y-SEP"),
    ):
        assert_close(years, quarters.to_numpy().reshape(11, 4))
        assert set(years.index.strftime("%m-%d")) == {"10-01"}


@pytest.mark.parametrize(
    ("period", "first"), [("Y", "01-01"), ("Y-SEP", "10-01"), ("Y-FEB", "03-01")]
)
def test_one_date_is_one_column_in_every_year(period, first):
    dates = pd.Series(100 * DAYS.month + DAYS.day, DAYS)
    years = sd.curves_from_series(dates, period, min_coverage=1)
    common = pd.date_range(f"2021-{first}", periods=365)
    expected = np.tile(100.0 * common.month + common.day, (len(years), 1))
    is_leap = (years.index + pd.DateOffset(years=1) - years.index).days == 366
    expected[is_leap, expected[0].tolist().index(228)] = 228.5
    assert len(years) >= 11
    assert_close(years, expected)


def test_leap_years_are_ordinary_years():
    for series in (SALES, SALES[DAYS.strftime("%m%d") != "0229"], SALES["2021":"2023"]):
        years = sd.curves_from_series(series, "Y", min_coverage=1)
        assert years.notna().all(axis=None) and set(years.to_numpy().argmax(axis=1)) == {358}
    years = sd.curves_from_series(SALES, "Y")
    assert (sd.OutlierScreen().fit_predict(years) == 1).all()
    hourly = sd.curves_from_series(log("2024-01-01", 731), "Y")
    assert_close(hourly, np.tile(np.arange(24), (2, 365)))


@pytest.mark.parametrize("start", ["2025-03-28 06:00", "2025-10-24 06:00"])
@pytest.mark.parametrize("offset", ["6h", "-18h", 6 * HOURS])
def test_an_offset_follows_the_local_clock(start, offset):
    series = log(start, tz="Europe/Berlin")
    days = sd.curves_from_series(series, offset=offset)
    assert days.index.tolist() == pd.date_range(start, periods=4, tz="Europe/Berlin").tolist()
    assert_close(filled(days), np.tile(np.roll(np.arange(24), -6), (4, 1)))
    shifts = sd.curves_from_series(series, "8h", offset=offset)
    assert shifts.index.hour.tolist() == shifts.iloc[:, 0].tolist() == [6, 14, 22] * 4


@pytest.mark.parametrize(
    ("period", "first"), [("h", "04-30 23:30"), ("W", "04-29 06:30"), ("M", "04-01 06:30")]
)
def test_an_offset_moves_any_period(period, first):
    series = log("2024-05-01", 9, "15min").cumsum()
    curves = sd.curves_from_series(series, period, offset="6h30min")
    assert curves.index[0] == pd.Timestamp(f"2024-{first}")
    assert {a + b: v for (a, b), v in curves.stack().dropna().items()} == series.to_dict()


METERS = {"a": log(), "b": 10 * log("2024-05-07", 2)}
STACKED = pd.concat(METERS, names=["meter"])


@pytest.mark.parametrize(
    ("form", "by"),
    [
        (STACKED, None),
        (STACKED.swaplevel(), "meter"),
        (STACKED.reset_index("meter").sample(frac=1, random_state=0), "meter"),
        (STACKED.reset_index("stamp").sort_values("stamp"), ["meter"]),
        (STACKED.reset_index().astype({"meter": "category"}), "meter"),
        (STACKED.reset_index().convert_dtypes(dtype_backend="pyarrow"), "meter"),
        (pl.from_pandas(STACKED.reset_index()), "meter"),
    ],
)
def test_each_meter_has_its_own_curves(form, by):
    expected = pd.concat({name: sd.curves_from_series(own) for name, own in METERS.items()})
    with no_warning():
        found = sd.curves_from_series(form, by=by)
    assert found.index.tolist() == expected.index.tolist()
    assert found.index.names == ["meter", "stamp"]
    assert_close(found, expected)


def test_meters_that_read_at_their_own_moments():
    late = log().shift(freq="7min")
    frame = pd.concat({("north", 1): log(), ("north", 2): late}, names=["site", "meter"])
    days = sd.curves_from_series(frame.reset_index(), by=["site", "meter"])
    assert days.index.names == ["site", "meter", "stamp"]
    assert_close(days, np.tile(np.arange(24), (8, 1)))


@pytest.mark.parametrize("zone", [None, "Asia/Kolkata"])
def test_arrow_columns(zone):
    table = log(days=3, tz=zone).reset_index()
    table = table.assign(day=table.stamp.dt.day, since=table.load * HOURS)
    table = table.convert_dtypes(dtype_backend="pyarrow")
    for curves in (
        sd.curves_from_series(table[["stamp", "load"]]),
        sd.curves_from_series(table.set_index("stamp")["load"]),
        *(
            sd.curves_from_table(table, id="day", time=t, values="load")
            for t in table.drop(columns="day")
        ),
    ):
        assert_close(curves, np.tile(np.arange(24), (3, 1)))


@pytest.mark.parametrize("empty_rows", [[], [None]])
@pytest.mark.parametrize("first", [7, 2**53])
def test_the_integer_ids_of_polars_stay_exact(first, empty_rows):
    columns = {"id": [first, first, first + 1, first + 1], "t": [0, 1, 0, 1], "v": [1, 2, 11, 12]}
    long = pl.DataFrame({name: cells + empty_rows for name, cells in columns.items()})
    curves = sd.curves_from_table(long, id="id", time="t", values="v")
    assert curves.index.tolist() == [first, first + 1] and curves.index.dtype.kind == "i"
    assert_close(curves, [[1, 2], [11, 12]])


@pytest.mark.parametrize("name", ["nyc_taxi", "dutch_power"])
@pytest.mark.parametrize("period", ["8h", "D", "W", "M"])
def test_real_logs_give_no_warning(name, period):
    table = pd.read_csv(reference_folder() / f"logs/{name}.csv", index_col=0, parse_dates=True)
    with no_warning():
        curves = sd.curves_from_series(table, period)
    assert_close(curves.stack().dropna(), table["value"])
