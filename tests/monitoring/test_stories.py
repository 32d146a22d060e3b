"""What a monitor must do through steps, wear and faults. The benchmark tries more seeds."""

import numpy as np
import pytest

import skdepth as sd
from tests.benchmarks import stream_stories as stories
from tests.benchmarks.stream_stories import START, gaussian, watched
from tests.monitoring.logs import office


def test_a_steady_stream_has_about_alpha_alarms_and_no_change():
    report = watched(gaussian(START + 1000, 0))
    assert 0.003 <= report.outlier.mean() <= 0.02 and not report.change.any()
    assert 0.03 <= (report.p_value < 0.05).mean() <= 0.08
    assert report.drift.max() < 0.75


@pytest.mark.parametrize("size", [5, -1e6])
def test_a_step_is_an_alarm_then_one_change_then_quiet(size):
    found = stories.step(0, size, at=10, n=120)
    assert found["alarm at once"] and found["changes"] == 1
    assert found["curves until the change"] <= 12 and found["alarms after it"] <= 0.04


@pytest.mark.parametrize("sign", [1, -1])
def test_a_chance_alarm_just_before_a_step_is_no_part_of_it(sign):
    X = gaussian(START + 60, 0)
    X[START + 8] += 4 * sign
    X[START + 10 :] += 30
    report = watched(X)
    assert np.flatnonzero(report.change).tolist() == [17] and report.outlier[18:].sum() <= 2


def test_lasting_noise_is_a_change_too():
    X = gaussian(START + 100, 0)
    X[START + 10 :] += np.random.default_rng(0).normal(size=(90, 50))
    report = watched(X)
    assert report.outlier[10:18].all() and report.change.sum() == 1
    assert report.outlier[35:].mean() < 0.1


def test_a_short_burst_is_not_learned():
    X = gaussian(START + 50, 0)
    X[START + 10 : START + 16] += 6
    report = watched(X)
    assert report.outlier[10:16].all() and report.outlier[16:].sum() <= 2
    assert not report.change.any()


def test_wear_is_followed_and_shown():
    found = stories.wear(0)
    assert found["alarms"] <= 0.04 and 8 < found["last drift"] < 12


def test_a_smooth_trend_far_above_the_noise_is_carried_on():
    decays = np.exp(-np.outer(1 + np.arange(250) / 200, np.linspace(0, 1, 30)))
    X = decays + np.random.default_rng(0).normal(0, 1e-4, decays.shape)
    X[240, 12] += 2e-3
    report = sd.CurveMonitor().fit(X[:100]).update(X[100:])
    assert report.outlier[140] and report.outlier.mean() <= 0.04


def test_a_frequent_fault_is_not_learned():
    found = stories.recurring_fault(0)
    assert found["found after 900"] >= 0.9 and found["alarms"] <= 0.02


def test_a_running_curve_is_judged_on_its_part():
    found = stories.half_run(0)
    assert found["found"] >= 0.9 and found["alarms"] <= 0.03


def test_a_stuck_sensor_is_found_in_its_channel():
    X = np.stack([gaussian(101, seed) for seed in range(3)], axis=2)
    X[100, 15:, 1] = X[100, 15, 1]
    found = sd.CurveMonitor().fit(X[:100]).explain(X[100:]).iloc[0]
    assert (found.outlier, found.kind, found.channel) == (True, "roughness", 1)
    assert found.point in (15, 16)


def test_a_change_of_the_weekends_alone_leaves_the_working_days():
    days, _ = office(200, cold=0)
    weekend = days.index.day_of_week > 4
    days[weekend & (np.arange(200) >= 100)] += 15
    report = sd.CurveMonitor().fit(days[:100]).update(days[100:])
    assert report.outlier[weekend[100:]].iloc[0] and report.outlier[weekend[100:]][-8:].sum() <= 1
    assert report.outlier[~weekend[100:]].mean() < 0.07


@pytest.mark.parametrize(
    ("working_day", "weekend"), [((1, 10), (1, 0)), ((1, 0), (1, 10)), ((1.3, 0), (1.3, 0))]
)
def test_each_kind_takes_its_own_step(working_day, weekend):
    days, _ = office(200, cold=0)
    factor, offset = np.where(
        days.index[100:].day_of_week.to_numpy()[:, None] < 5, working_day, weekend
    ).T
    report = (
        sd.CurveMonitor().fit(days[:100]).update(days[100:].mul(factor, axis=0).add(offset, axis=0))
    )
    assert 1 <= report.change.sum() <= 2 and report.outlier[40:].mean() <= 0.07


@pytest.mark.parametrize("noise", [0, 1e-4])
def test_a_move_within_the_tolerance_does_not_count(noise):
    rng = np.random.default_rng(0)
    X = np.stack([gaussian(200, 0), rng.normal(50, noise, (200, 50))], axis=2)
    X[110:, :, 1] += 0.01
    X[180, :, 1] += 1
    strict, lenient = (
        sd.CurveMonitor(tolerance=t).fit(X[:100]).update(X[100:]) for t in (None, {1: 0.05})
    )
    assert strict.outlier[10:16].all() and strict.change.any()
    assert lenient.outlier.sum() <= 4 and not lenient.change.any()
    assert lenient.outlier[80] and lenient.channel[80] == 1


def test_a_wide_tolerance_silences_the_noise_for_good():
    X = gaussian(400, 0)
    X[390] += 30
    report = sd.CurveMonitor(alpha=0.05, tolerance=6).fit(X[:60]).update(X[60:])
    assert np.flatnonzero(report.outlier).tolist() == [330]


def test_the_days_of_a_log_come_with_their_gaps():
    days, _ = office(cold=0)
    log = days.stack().set_axis(np.arange("2024-01-01", len(days) * 24, dtype="M8[h]"))
    log["2024-05-02 08:00"] += 15
    lost = np.random.default_rng(0).random(len(log)) < 0.03
    lost[log.index.get_loc("2024-05-02 08:00")] = False
    log = log[~lost].drop(log["2024-05-02 14:00":"2024-05-02 23:00"].index, errors="ignore")
    with pytest.warns(sd.InputWarning):
        days = sd.curves_from_series(log.drop(log["2024-05-07":"2024-05-08"].index))
    report = sd.CurveMonitor().fit(days[:100]).update(days[100:])
    assert report.score.idxmin().day == 2 and report.point["2024-05-02"] == 8
    assert report.outlier.mean() < 0.12
