"""Outages, mixed meters and badly read files are told, and clean logs stay quiet."""

import numpy as np
import pandas as pd
import pytest

import skdepth as sd
from tests.helpers import assert_close, no_warning
from tests.preprocessing.logs import filled, log, read

LOG = log("2025-01-06", 42)
DAY, HOUR, WEEKDAY = LOG.index.normalize(), LOG.index.hour, LOG.index.day_of_week


@pytest.mark.parametrize("lose", [lambda lost: LOG[~lost], LOG.mask])
@pytest.mark.parametrize(
    ("lost", "options", "words"),
    [
        (DAY == "2025-02-03", {}, "^1 period.*first 2025-02-03 00:00"),
        (DAY == "2025-02-01", {}, "^1 period.*first 2025-02-01"),
        ((DAY >= "2025-01-20") & (DAY < "2025-02-05"), {}, "^16 period.*first 2025-01-20"),
        ((DAY >= "2025-01-20") & (DAY < "2025-02-05"), {"period": "W"}, "^2 period.*2025-01-20"),
        ((WEEKDAY > 4) | (DAY == "2025-01-22"), {}, "^1 period.*first 2025-01-22"),
        (DAY == "2025-02-03", {"period": "8h", "offset": "6h"}, "^2 period.*2025-02-03 06:00"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_outage_is_told(lose, lost, options, words):
    with pytest.warns(sd.InputWarning, match=words):
        sd.curves_from_series(lose(lost), **options)
    with no_warning():
        sd.curves_from_series(lose(lost), **options, min_coverage=0.1)


def test_an_outage_of_a_short_log_of_one_meter_or_of_decades():
    for series, period, words in [
        (LOG[: 24 * 4].drop(LOG["2025-01-07":"2025-01-07"].index), "D", "first 2025-01-07"),
        (pd.concat({"a": LOG, "b": LOG[WEEKDAY < 5].drop(LOG.index[24:48])}), "D", "^1 .* of b,"),
        (pd.concat({"a": LOG, "b": LOG * np.nan}), "D", "^42 .*2025-01-06 00:00:00 of b,"),
        (pd.concat([log(start, 1, "30s") for start in ("1970", "2025")]), "min", "^28,926,720 "),
    ]:
        with pytest.warns(sd.InputWarning, match=words):
            sd.curves_from_series(series, period)


@pytest.mark.parametrize(
    ("series", "period"),
    [
        (LOG[WEEKDAY < 5], "D"),
        (LOG[WEEKDAY < 5][: 24 * 7], "D"),
        (LOG[WEEKDAY.isin([0, 2, 5])], "D"),
        (LOG[(HOUR >= 8) & (HOUR < 18) & (WEEKDAY < 5)][:70], "2h"),
        (pd.concat({"a": LOG[:48], "b": LOG[-48:]}), "D"),
        (pd.concat([LOG, LOG]), "D"),
        (log("2025-10-25 22:00", 1 / 3, "15min", "Europe/Berlin").tz_localize(None), "4h"),
        (log("2025-01-01", 12), "D"),
        (log("2025-01-01", 365).sample(frac=0.5, random_state=0), "W"),
        (pd.Series(1.0, pd.date_range("2025", periods=12, freq="MS")), "Q"),
        (pd.concat([LOG.to_frame("heat"), LOG.to_frame("power")]), "D"),
    ],
)
def test_clean_logs_stay_quiet(series, period):
    with no_warning():
        assert len(sd.curves_from_series(series, period))


def test_a_day_that_is_largely_invented_is_told():
    half = LOG[~((DAY == "2025-02-03") & (HOUR >= 12))]
    for options in ({}, {"n_points": 48}):
        with pytest.warns(sd.InputWarning, match="2025-02-03.* lacks 12 of its 24.*min_coverage"):
            filled(sd.curves_from_series(half), **options)
    middle = LOG[~((DAY == "2025-02-03") & (HOUR >= 8) & (HOUR < 18))]
    with pytest.warns(sd.InputWarning, match="2025-02-03.* lacks 10 of"):
        filled(sd.curves_from_series(middle), rescale=True)
    with no_warning():
        filled(sd.curves_from_series(LOG.sample(frac=0.85, random_state=0)))
        filled(sd.curves_from_series(half), rescale=True)


TWO = pd.concat({1: LOG + 1, 2: 10 * LOG}, names=["meter"])


@pytest.mark.parametrize(
    ("series", "options", "words"),
    [
        (TWO.droplevel("meter"), {}, "Most time stamps repeat with different readings.*by="),
        (TWO.droplevel("meter"), {"step": "3h"}, "Most time stamps repeat"),
        (pd.concat([LOG, 10 * LOG.shift(freq="2s")]), {}, "Most time stamps repeat"),
        (pd.concat([LOG, 10 * LOG[:240]]), {}, "Many time stamps repeat"),
        (TWO.reset_index("meter"), {}, "Column 'meter' tells them apart: pass by='meter'"),
        (TWO.reset_index().assign(site=0), {"by": "site"}, r"by=\['site', 'meter'\]"),
        (TWO.reset_index("stamp"), {}, "by='meter'"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_meters_that_would_be_averaged(series, options, words):
    with pytest.warns(sd.InputWarning, match=words):
        sd.curves_from_series(series, **options)


@pytest.mark.parametrize("dtype", [str, object, "category"])
def test_a_column_of_names(dtype):
    named = TWO.rename({1: "a", 2: "b"}, level="meter").reset_index("meter")
    with pytest.raises(ValueError, match="pass by='meter'"):
        sd.curves_from_series(named.astype({"meter": dtype}))


def test_kinds_of_readings_that_would_be_averaged():
    index = pd.MultiIndex.from_product(
        [range(4), range(5), ["temp", "bar"]], names=["run", "t", "kind"]
    )
    long = pd.DataFrame({"value": [80, 2] * 20, "row": range(40)}, index)
    for form in (long, long.reset_index(), long.reset_index().sort_values("kind")):
        with pytest.warns(sd.InputWarning, match="'kind' tells them apart.*channels"):
            sd.curves_from_table(form, id="run", time="t", values="value")
    with pytest.warns(sd.InputWarning, match="Most time stamps repeat.*add the column"):
        sd.curves_from_table(long.droplevel("kind"), id="run", time="t", values="value")


MARCH = log("2024-03-01", 12).to_frame("power").rename_axis("timestamp")
LINES = MARCH.to_csv().splitlines()


@pytest.mark.parametrize(
    "lines",
    [[f"{line}," for line in LINES], [*LINES, ",", ","], [*LINES[:9], ",", *LINES[9:]]],
)
def test_what_holds_nothing_is_skipped(lines):
    with no_warning():
        assert_close(sd.curves_from_series(read(lines)), np.tile(np.arange(24), (12, 1)))


def test_an_empty_column_is_left_out_and_named():
    with pytest.warns(sd.InputWarning, match=r"'heat' is empty, and was left out.$"):
        assert sd.curves_from_series(MARCH.assign(heat=np.nan)).shape == (12, 24)
    with pytest.raises(ValueError, match=r"no readings.*'power'"):
        sd.curves_from_series(MARCH * np.nan)


@pytest.mark.parametrize(
    ("series", "words"),
    [
        (read([LINES[0], ",kW", *LINES[1:]]), "Row 0 has no time stamp.*'kW'.*skiprows="),
        (read([*LINES[:50], *LINES[:1], *LINES[50:]]), "Row 49 is stamped 'timestamp'"),
        (read([line.replace("00:00:00", "24:00:00") for line in LINES[:1] + LINES[2:]]), "24:00"),
        (read([line.replace(",", " ") for line in LINES]), "no column of readings.*sep="),
        (pd.concat([MARCH, MARCH.sum().to_frame("Total").T]), "Row 288 is stamped 'Total'"),
        (MARCH.astype(str) + " kW", "'0.0 kW' in row 2024-03-01 00:00:00.*without a unit"),
        *(
            (MARCH.astype(str).replace("2.0", minus_two), "with a plain '-' in front")
            for minus_two in ("\u22122.0", "(2.0)", "2.0-")
        ),
        (MARCH.assign(saved=MARCH.index), "'saved' holds"),
        (MARCH.assign(saved=MARCH.index).reset_index(), "has several"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_is_no_log_yet(series, words):
    with pytest.raises(ValueError, match=words):
        sd.curves_from_series(series)


@pytest.mark.parametrize("days", [2, 12, 31, 400])
def test_day_and_month_swapped_wherever_they_can_be(days):
    series = log("2024-03-01", days)
    stamps = pd.to_datetime(
        series.index.strftime("%d/%m/%Y %H:%M"), format="%m/%d/%Y %H:%M", errors="coerce"
    )
    with pytest.warns(sd.InputWarning, match="day and month seem swapped.*dayfirst=True"):
        sd.curves_from_series(series.set_axis(stamps.where(stamps.notna(), series.index)))


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        (["stamp;meter;kW", "2024-05-06;a;1"], "sep=';'"),
        (["stamp, Meter, kW", "2024-05-06, a, 1"], "spelled ' Meter'"),
        (["Report,,,", "stamp,meter,kW,V", "2024-05-06,a,1,2"], "title.*skiprows="),
    ],
)
def test_a_column_that_is_missing_because_the_file_was_misread(lines, words):
    with pytest.raises(ValueError, match=words):
        sd.curves_from_series(read(lines), by="meter")


@pytest.mark.parametrize("typo", [" north", "NORTH", "north.", "\uff4eorth"])
def test_a_meter_that_is_spelled_in_two_ways(typo):
    frame = log().to_frame().assign(meter="north")
    sd.curves_from_series(pd.concat([frame, frame.assign(meter="North")]), by="meter")
    frame.iloc[5, 1] = typo
    with pytest.warns(sd.InputWarning, match="both 'north' and"):
        sd.curves_from_series(frame, by="meter")


def test_a_log_that_reads_only_by_day():
    series = log().between_time("08:00", "17:00")
    with pytest.warns(sd.InputWarning, match="fullest has readings at 10 of its 24 points"):
        assert sd.curves_from_series(series, min_coverage=0.75).empty
