"""A log is cut into cycles, at given moments or wherever a state holds."""

import numpy as np
import pandas as pd
import polars as pl
import pytest

import skdepth as sd
from tests import naive
from tests.helpers import assert_close, no_warning
from tests.preprocessing.logs import log, press

LENGTHS = 38 + np.arange(30) % 6
PRESS = press(LENGTHS)
RISES = PRESS["on"].diff().fillna(1) == 1
STARTS = PRESS.index[RISES]
SECOND = pd.Timedelta("1s")


def stretches(lengths):
    return [
        PRESS["force"][start:].iloc[:n].tolist() for start, n in zip(STARTS, lengths, strict=True)
    ]


def readings(curves):
    return [row.dropna().tolist() for _, row in curves.iterrows()]


@pytest.mark.parametrize(
    ("series", "state"),
    [
        (PRESS, "on"),
        (PRESS.sample(frac=1, random_state=0), "on"),
        (pd.concat([PRESS, PRESS[::7]]), "on"),
        (PRESS.assign(on=PRESS["on"].where(np.arange(len(PRESS)) != 9)), "on"),
        (PRESS.astype({"on": "category"}), "on"),
        (PRESS.astype({"on": bool}).reset_index().convert_dtypes(dtype_backend="pyarrow"), "on"),
        (pl.from_pandas(PRESS.reset_index()), "on"),
        (pl.from_pandas(PRESS["force"].reset_index()), pl.Series(PRESS["on"] == 1)),
        (PRESS["force"], PRESS["force"] > 0.5),
        (PRESS["force"], PRESS["on"].tolist()),
        (PRESS["force"], PRESS["on"][::-1]),
        (PRESS["force"], PRESS["on"][PRESS["on"].diff() != 0]),
    ],
)
def test_a_curve_for_each_stretch_of_a_state(series, state):
    with no_warning():
        strokes = sd.curves_from_events(series, state)
    assert strokes.index.tolist() == STARTS.tolist()
    assert (strokes.columns / SECOND).tolist() == list(range(43))
    assert readings(strokes) == stretches(LENGTHS)


@pytest.mark.parametrize(
    "starts",
    [
        STARTS,
        STARTS[::-1].append(STARTS[:2]),
        STARTS.to_series(),
        STARTS.to_numpy(),
        STARTS.astype(str).tolist(),
        pl.Series(STARTS),
        STARTS + 0.3 * SECOND,
        STARTS - 0.3 * SECOND,
        RISES,
    ],
)
def test_from_each_moment_to_the_next_or_around_it(starts):
    with no_warning():
        cycles = sd.curves_from_events(PRESS["force"], starts)
        windows = sd.curves_from_events(PRESS["force"], starts, before="2s", after="30s")
    assert readings(cycles) == stretches(LENGTHS + 10)
    assert (windows.columns / SECOND).tolist() == list(range(-2, 30))
    assert readings(windows.iloc[:, 2:]) == stretches([30] * 30)
    assert_close(windows.iloc[1:, 0], PRESS["force"][STARTS[1:] - 2 * SECOND])


@pytest.mark.parametrize("stamp", [pd.Index, lambda times: pd.to_timedelta(times, "s")])
@pytest.mark.parametrize("seed", range(3))
def test_cycles_agree_with_their_definition(seed, stamp):
    rng = np.random.default_rng(seed)
    times = np.sort(rng.choice(400, 380, replace=False) + rng.uniform(-0.2, 0.2, 380)) / 2
    times = np.sort(np.r_[times, times[::40]]).round(6)
    values, state = rng.normal(size=len(times)), np.sin(times / 2) < -0.1
    moments = np.r_[np.arange(3, 190, 12) + rng.uniform(-2, 2, 16)].round(6)
    series, half = pd.Series(values, stamp(times)), stamp([0.5])[0]
    for expected, starts, options in [
        (naive.cycles_of_a_state(times, values, state, 0.5), state, {}),
        (naive.cycles_from_moments(times, values, moments, 0.5), stamp(moments), {}),
        (
            naive.cycles_from_moments(times, values, moments, 0.5, 4, 40),
            stamp(moments),
            {"before": 4 * half, "after": 40 * half},
        ),
    ]:
        found = sd.curves_from_events(series, starts, **options).stack().dropna()
        slots = [(start / half / 2, point / half) for start, point in found.index]
        assert_close(slots, list(expected), 1e-6)
        assert_close(found, [np.mean(own) for own in expected.values()])


def test_a_signal_and_the_places_of_its_peaks():
    signal, peaks = np.arange(100.0), [10, 35, 50]
    expected = np.add.outer(peaks, np.arange(-3, 5))
    assert_close(sd.curves_from_events(signal, peaks, before=3, after=5), expected)
    timed = pd.Series(signal, 1000 + signal / 10)
    beats = sd.curves_from_events(timed, timed.index[peaks], before=0.3, after=0.5)
    assert beats.columns.tolist() == [k / 10 for k in range(-3, 5)]
    assert_close(beats, expected)


def test_cycles_count_the_time_that_passes_when_clocks_change():
    stamps = log("2025-10-26", 1, tz="Europe/Berlin").index
    series = pd.Series(np.arange(25), stamps)
    for starts in (
        stamps[[0, 13]],
        stamps[[0, 13]].tz_convert("UTC"),
        ["2025-10-26", "2025-10-26 12:00"],
    ):
        cycles = sd.curves_from_events(series, starts)
        assert cycles.index.tolist() == stamps[[0, 13]].tolist()
        assert readings(cycles) == [list(range(13)), list(range(13, 25))]


@pytest.mark.parametrize(
    ("starts", "options"), [("on", {}), (STARTS[:3], {"after": "20s"}), (STARTS[:3], {})]
)
def test_each_machine_is_cut_on_its_own(starts, options):
    machines = {"a": PRESS[:120].assign(heat=1.0), "b": press([20, 50, 30], 1).assign(heat=2.0)}
    both = pd.concat(machines, names=["machine"]).reset_index().sort_values("stamp")
    found = sd.curves_from_events(both, starts, by="machine", **options)
    for name, own in machines.items():
        expected = sd.curves_from_events(own, starts, **options)
        pd.testing.assert_frame_equal(found.loc[name].dropna(axis=1, how="all"), expected)


def test_a_longer_step_and_the_least_coverage():
    pairs = sd.curves_from_events(PRESS, "on", step="2s", after="30s")
    assert_close(pairs, np.reshape(stretches([30] * 30), (30, 15, 2)).mean(axis=2))
    holed = PRESS.drop(PRESS.index[55:60])
    assert sd.curves_from_events(holed, "on", min_coverage=1).index.equals(STARTS.delete(1))


def test_cycles_that_the_log_does_not_cover():
    for part, start in [(PRESS[20:], "08:00:20"), (PRESS[:-35], STARTS[-1].time())]:
        with pytest.warns(sd.InputWarning, match=f"{start} is much shorter.*end of the log"):
            assert len(sd.curves_from_events(part, "on")) == 30
    outage = PRESS["force"].drop(PRESS[STARTS[3] : STARTS[5] - SECOND].index)
    with pytest.warns(sd.InputWarning, match=f"2 cycle.*first {STARTS[3]}, have no reading"):
        assert sd.curves_from_events(outage, STARTS).index.equals(STARTS.delete([3, 4]))


@pytest.mark.parametrize(
    ("starts", "options", "words"),
    [
        ("running", {}, "no column 'running'"),
        ("force", {}, "state > 0"),
        (np.where(PRESS["on"], "run", "idle"), {}, "state == 'run'"),
        (PRESS["on"] > 1, {}, "never holds"),
        (PRESS["on"].to_numpy()[1:], {}, "do not match"),
        (PRESS["on"].reset_index(drop=True), {}, "do not match"),
        (PRESS, {}, "not a table"),
        ([], {}, "at least one moment"),
        ([STARTS[0], pd.NaT], {}, "no missing"),
        ([5, 60], {}, r"series.index\[starts\]"),
        (STARTS.tz_localize("UTC"), {}, "the log has none"),
        (STARTS + pd.Timedelta("1D"), {}, "log runs from 2025-01-06 08:00:00"),
        (STARTS, {"after": 30}, "'after' parameter.*duration"),
        (STARTS, {"before": "-1s"}, "'before' parameter"),
        (STARTS, {"after": "1s"}, "only one point"),
        (STARTS, {"after": "400D"}, "Set after="),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(starts, options, words):
    with pytest.raises(ValueError, match=words):
        sd.curves_from_events(PRESS, starts, **options)


@pytest.mark.parametrize("starts", ["on", STARTS, RISES])
def test_events_are_no_period(starts):
    with pytest.raises(ValueError, match="curves_from_events") as error:
        sd.curves_from_series(PRESS, starts)
    assert "2025" not in str(error.value)


def test_a_cycle_does_not_run_through_a_pause_of_the_log():
    today = press([40] * 8)
    tomorrow = today.shift(1, freq="D")
    with pytest.warns(sd.InputWarning, match="08:05:50 .* a pause"):
        found = sd.curves_from_events(pd.concat([today[:-30], tomorrow[5:]]), "on")
    assert found.count(axis=1).tolist() == [40] * 7 + [20, 35] + [40] * 7
    both = pd.concat([today, tomorrow[45:]])
    found = sd.curves_from_events(both["force"], both.index[both["on"].diff() == 1])
    assert found.count(axis=1).tolist() == [50] * 14
    assert sd.curves_from_events(today.drop(today.index[55:80]), "on").shape == (8, 40)


def test_cycles_reach_the_screen_the_monitor_and_the_classifier_with_their_labels():
    known = sd.curves_from_events(press(np.resize([38, 40, 43, 41], 32)), "on")
    later = sd.curves_from_events(press([40, 90, 42], seed=1).shift(1, freq="D"), "on")
    step = sd.GridInterpolator(rescale=True, keep_duration=True).set_output(transform="pandas")
    old, new = step.fit_transform(known), step.transform(later)
    for report in (
        sd.OutlierScreen().fit(old).explain(new),
        sd.CurveMonitor().fit(old).update(new),
    ):
        assert report["score"].idxmin() == later.index[1]
        assert report.loc[later.index[1], ["outlier", "channel_name"]].tolist() == [
            True,
            "duration",
        ]
    slow = known.count(axis=1) > 40
    report = sd.CurveClassifier().fit(old, slow).explain(new.iloc[[0, 2]])
    assert report["prediction"].to_dict() == {later.index[0]: False, later.index[2]: True}
