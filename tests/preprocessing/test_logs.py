"""Logs and long tables become curves, and records with dates keep their place on the clock."""

import datetime

import numpy as np
import pandas as pd
import polars as pl
import pytest

import skdepth as sd
from tests.helpers import assert_close, no_warning, reference_folder, spectra
from tests.preprocessing.logs import HOURS, log

RNG = np.random.default_rng(0)


def by_day(series):
    return [day for _, day in series.groupby(series.index.date)]


@pytest.mark.parametrize(
    "spoil",
    [
        lambda s: s,
        lambda s: s.sample(frac=1, random_state=0),
        lambda s: pd.concat([s, s[5:9] + 1, s[5:9] - 1]),
        lambda s: s.set_axis(s.index + pd.to_timedelta(RNG.integers(-600, 600, len(s)), "s")),
        lambda s: s.set_axis(s.index + pd.to_timedelta(RNG.integers(0, 3, len(s)), "s")),
        lambda s: s.reset_index(),
        lambda s: s.to_period(),
        lambda s: pl.from_pandas(s.reset_index()).lazy(),
    ],
)
def test_a_curve_for_each_day(spoil):
    with no_warning():
        days = sd.curves_from_series(spoil(log()))
    assert days.index.tolist() == pd.date_range("2024-05-06", periods=4).tolist()
    assert (days.columns / HOURS).tolist() == list(range(24))
    assert_close(days, np.tile(np.arange(24), (4, 1)))


@pytest.mark.parametrize(("start", "gaps"), [("2024-03-30", [[1, 2]]), ("2024-10-26", [])])
def test_days_follow_the_local_clock(start, gaps):
    series = log(start, 3, tz="Europe/Amsterdam")
    for form in (series, pl.from_pandas(series.reset_index())):
        days = sd.curves_from_series(form)
        assert days.index.tolist() == pd.date_range(start, periods=3, tz=series.index.tz).tolist()
        assert np.argwhere(days.isna()).tolist() == gaps
        assert_close(sd.GridInterpolator().fit_transform(days), np.tile(np.arange(24), (3, 1)))
    hours = sd.curves_from_series(log(start, 3, "15min", "Europe/Amsterdam"), "h")
    assert hours.index.tolist() == series.index.tolist() and hours.notna().all(axis=None)


def test_gaps_and_partly_covered_periods():
    series = log().iloc[np.r_[3:24, 48:60, 61:96]]
    with pytest.warns(sd.InputWarning, match="1 period.* first 2024-05-07"):
        days = sd.curves_from_series(series)
    assert days.index.day.tolist() == [6, 8, 9] and days[12 * HOURS].fillna(0).tolist() == [
        12,
        0,
        12,
    ]
    assert days.isna().sum(axis=1).tolist() == [3, 1, 0]
    assert sd.curves_from_series(series, min_coverage=0.9).index.day.tolist() == [8, 9]
    assert sd.curves_from_series(series, min_coverage=1).index.day.tolist() == [9]
    sparse = sd.curves_from_series(log(days=30).sample(frac=0.4, random_state=0))
    assert_close(sparse.mean(), np.arange(24))


@pytest.mark.parametrize(
    ("period", "first", "shape"),
    [
        ("8h", "2024-01-03", (180, 8)),
        (datetime.timedelta(days=2), "2024-01-03", (30, 48)),
        ("W", "2024-01-01", (9, 168)),
        ("W-SAT", "2023-12-31", (9, 168)),
        ("MS", "2024-01-01", (3, 744)),
        ("Q", "2024-01-01", (1, 2208)),
    ],
)
def test_each_reading_lies_at_its_row_plus_its_column(period, first, shape):
    series = log("2024-01-03", 60).cumsum()
    curves = sd.curves_from_series(series, period)
    assert (curves.index[0], curves.shape) == (pd.Timestamp(first), shape)
    assert {a + b: v for (a, b), v in curves.stack().dropna().items()} == series.to_dict()


def test_steps_phases_months_and_channels():
    assert_close(sd.curves_from_series(log(freq="15min"), step="h").iloc[0], np.arange(24) + 0.375)
    halves = sd.curves_from_series(log("2024-05-06 00:30"))
    assert_close(halves, np.tile(halves.columns / HOURS, (4, 1)))
    years = sd.datasets.load_el_nino().data
    monthly = pd.Series(years.ravel(), pd.date_range("1950", periods=years.size, freq="ME"))
    assert_close(sd.curves_from_series(monthly, "Y"), years)
    frame = pd.DataFrame({"target": log(), "heat": -log()})
    assert sd.depth_median(sd.curves_from_series(frame))[5].tolist() == [5, -5]
    frame.iloc[:24, 1] = np.nan
    with pytest.warns(
        sd.InputWarning, match="first 2024-05-06.* no reading in one of the channels"
    ):
        assert len(sd.curves_from_series(frame)) == 3


@pytest.mark.parametrize(
    ("series", "options", "words"),
    [
        (log(), {"period": "1ms"}, "only one point"),
        (log(freq="s", days=0.01), {"period": "100Y"}, "from only 864 readings"),
        (log(), {"step": "1us"}, "longer step"),
        (log(), {"period": "fortnight"}, "'period' parameter"),
        (log(), {"period": 24}, "'period' parameter"),
        (log().reset_index(drop=True), {}, "parse_dates="),
        (log().rename(lambda t: pd.NaT if t.hour == 3 else t), {}, "Row 3 has no time stamp"),
        (log().replace(2, np.inf), {}, "infinity"),
        (log().to_frame().assign(site="north"), {}, "Column 'site'"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(series, options, words):
    with pytest.raises(ValueError, match=words):
        sd.curves_from_series(series, **options)


def test_from_the_taxi_log_to_its_odd_days():
    table = pd.read_csv(reference_folder() / "logs/nyc_taxi.csv", index_col=0, parse_dates=True)
    days = sd.curves_from_series(table)
    odd = sd.OutlierScreen().fit(days).explain(days).query("outlier")
    assert {"2015-01-01", "2015-01-27"} <= set(odd.index.strftime("%F")) and len(odd) < 25


WIDE = spectra(8, 6).rename_axis(index="id", columns="time")
LONG = WIDE.stack().rename("value").reset_index()
NAMES = {"id": "id", "time": "time", "values": "value"}


@pytest.mark.parametrize(
    "form",
    [
        LONG.sample(frac=1, random_state=0),
        LONG.set_index(["id", "time"]),
        pd.concat([LONG, LONG[:5]]),
        LONG.assign(time=LONG.time + RNG.uniform(-0.3, 0.3, len(LONG))),
        pl.from_pandas(LONG),
    ],
    ids=["shuffled", "sktime", "repeated", "jittered", "polars"],
)
def test_a_long_table(form):
    found = sd.curves_from_table(form, **NAMES)
    pd.testing.assert_frame_equal(found, WIDE, check_column_type=False, check_index_type=False)


def test_a_long_table_with_channels_several_ids_and_gaps():
    long = LONG.assign(target=-LONG.value, site=LONG.id % 2).drop(index=[5, 8])
    found = sd.curves_from_table(long, id=["site", "id"], time="time", values=["value", "target"])
    expected = long.pivot(index=["site", "id"], columns="time", values=["value", "target"])
    pd.testing.assert_frame_equal(found, expected)
    assert sd.GridInterpolator().fit_transform(found).shape == (8, 6, 2)


def test_a_long_table_of_dates():
    series = log("2024-03-30", tz="Europe/Amsterdam").iloc[np.r_[:72, 74:95]]
    long = series.rename("value").rename_axis("time").reset_index()
    days = sd.curves_from_table(long.assign(id=long.time.dt.date), **NAMES)
    assert_close(days.fillna(-1), sd.curves_from_series(series).fillna(-1))
    assert days.columns[12] == 12 * HOURS
    sites = sd.curves_from_table(pd.concat([long[:9].assign(id=k) for k in "ab"]), **NAMES)
    assert sites.columns.tolist() == series.index[:9].tolist()
    starts = pd.Timestamp("2024") + pd.to_timedelta(LONG.id**2 * 1013, "s")
    runs = LONG.assign(time=starts + pd.to_timedelta(LONG.time - 900, "s"))
    assert_close(sd.curves_from_table(runs, **NAMES), WIDE)
    with pytest.raises(ValueError, match="from_start=True"):
        far = runs.assign(time=runs.time + pd.to_timedelta(100 * runs.id, "D"))
        sd.curves_from_table(far, **NAMES, from_start=False)


@pytest.mark.parametrize(
    ("frame", "words"),
    [
        (LONG.drop(columns="time"), "no column 'time'"),
        (LONG.assign(time="noon"), "pd.to_datetime"),
        (LONG.assign(id=LONG.id.where(LONG.index != 4)), "'id' is empty in row 4"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_long_table(frame, words):
    with pytest.raises(ValueError, match=words):
        sd.curves_from_table(frame, **NAMES)


def test_a_grid_that_would_lose_a_peak():
    doses = [pd.Series([0, 4, 8, 10, 6, 3, 1, 0], [0, 0.25, 0.5, 1, 2, 4, 8, 24])] * 3
    with pytest.warns(sd.InputWarning, match="too coarse.*n_points=97"):
        sd.GridInterpolator().fit(doses)
    with no_warning():
        assert sd.GridInterpolator(n_points=97).fit_transform(doses).max() == 10
        sd.GridInterpolator().fit([(np.sort(RNG.random(30)), np.ones(30)) for _ in range(20)])


def test_records_that_would_move_against_the_clock():
    days = by_day(log())
    with no_warning():
        model = sd.GridInterpolator().fit(days)
        sd.GridInterpolator().fit([day[k : k + 9] for k, day in enumerate(days)])
    for use in (
        lambda late: sd.GridInterpolator().fit_transform([*days, late]),
        lambda late: model.transform([late]),
    ):
        with pytest.warns(sd.InputWarning, match="4:00:00 later on the clock.*curves_from_series"):
            use(days[0][4:])
    for start in ("2024-03-29", "2024-10-25"):
        with pytest.warns(sd.InputWarning, match="clocks change during curve 2"):
            sd.GridInterpolator().fit_transform(by_day(log(start, tz="Europe/Amsterdam")))
    with pytest.raises(ValueError, match="2024-10-27 02:00:00 twice"):
        model.transform(by_day(log("2024-10-27", 1, tz="Europe/Amsterdam").tz_localize(None)))
    with pytest.raises(ValueError, match="covers 0:00:00 to 19:00:00, but the grid 0:00:00 to 23"):
        model.set_params(extrapolate="error").transform([days[0][:20]])


def test_groups_and_times_of_day():
    series = log()
    grouped = series.groupby(series.index.date)
    timed = [day.set_axis(day.index.time) for day in by_day(series)]
    for form in (grouped, list(grouped), dict(list(grouped)), series.resample("D"), timed):
        assert_close(sd.GridInterpolator().fit_transform(form), np.tile(np.arange(24), (4, 1)))
    with pytest.raises(ValueError, match="curves_from_series"):
        sd.OutlierScreen().fit(grouped)
    with pytest.raises(ValueError, match="curves_from_table"):
        sd.GridInterpolator().fit(LONG.groupby("id"))


def runs(times):
    """The table of runs at these times, whose readings count up."""
    parts = (
        pd.DataFrame({"id": k, "time": own, "value": np.arange(len(own))})
        for k, own in enumerate(times)
    )
    return sd.curves_from_table(pd.concat(parts), id="id", time="time", values="value")


def test_a_run_may_start_early_or_at_quite_another_time():
    starts = pd.date_range("2024-01-01 08:00", periods=9).to_list()
    starts[3], starts[5] = starts[3] - pd.Timedelta("5min"), starts[5] + 9 * HOURS
    times = [pd.date_range(start, periods=60, freq="min") for start in starts]
    table = runs(times)
    assert table.shape == (9, 65)
    assert table[pd.Timedelta(0)].tolist() == [0, 0, 0, 5, 0, 0, 0, 0, 0]


@pytest.mark.parametrize(
    ("minutes", "words"),
    [
        (-5, "0:05:00 earlier"),
        (-40, "0:40:00 earlier"),
        (50, "0:50:00 later"),
        (-200, ""),
        (540, ""),
    ],
)
def test_tables_and_records_agree_on_what_starts_early_or_late(minutes, words):
    starts = pd.date_range("2024-01-01 08:00", periods=9).to_list()
    starts[3] += pd.Timedelta(minutes=minutes)
    times = [pd.date_range(start, periods=90, freq="min") for start in starts]
    assert runs(times).loc[3].first_valid_index() == pd.Timedelta(minutes=minutes if words else 0)
    with pytest.warns(sd.InputWarning, match=words) if words else no_warning():
        sd.GridInterpolator().fit_transform([pd.Series(1.0, own) for own in times])


@pytest.mark.parametrize("n_jittered", [1, 20])
@pytest.mark.parametrize("size", [1e-15, 0.02])
@pytest.mark.parametrize("usual", [np.arange(8.0), np.array([0, 0.25, 0.5, 1, 2, 4, 8, 24])])
def test_nearly_equal_times_are_one_point(usual, size, n_jittered):
    jitter = np.random.default_rng(0).normal(0, size, (20, 8))
    table = runs(usual + jitter * (np.arange(20) < n_jittered)[:, None])
    np.testing.assert_allclose(table.columns, usual, atol=0.02)
    assert (table == np.arange(8)).all(axis=None)


def test_times_that_really_differ_are_kept():
    assert runs([[0, 1, 10], [0, 1, 12], [0, 1, 10]]).columns.tolist() == [0, 1, 10, 12]


@pytest.mark.parametrize("every", [1, 8])
def test_readings_that_are_sent_again_a_second_later(every):
    series = log(freq="15min")
    twice = pd.concat([series, series[::every].shift(freq="1s")])
    pd.testing.assert_frame_equal(sd.curves_from_series(twice), sd.curves_from_series(series))


def test_stamps_with_offsets_but_no_zone_keep_their_own_clock():
    series = log("2024-03-28", 6, tz="Europe/Amsterdam")
    stamps = pd.Index([datetime.datetime.fromisoformat(str(t)) for t in series.index], object)
    long = pd.DataFrame({"day": series.index.day, "time": stamps, "load": series.to_numpy()})
    for table in (
        sd.curves_from_series(series.set_axis(stamps)),
        sd.curves_from_table(long, id="day", time="time", values="load"),
    ):
        assert table[12 * HOURS].tolist() == [12] * 6
    text = series.index.astype(str)
    with pytest.raises(ValueError, match=r"utc=True\).tz_convert"):
        sd.curves_from_series(series.set_axis(text))
    cured = series.set_axis(pd.to_datetime(text, utc=True).tz_convert("Europe/Amsterdam"))
    assert sd.curves_from_series(cured)[12 * HOURS].tolist() == [12] * 6


def test_a_short_month_counts_as_whole():
    months = sd.curves_from_series(log("2023-01-02", 364, "D"), "M", min_coverage=1)
    assert months.index.month.tolist() == list(range(2, 13))
    with pytest.raises(ValueError, match="column 28 days"):
        sd.ModifiedBandDepth().fit(months)
