"""The control chart draws what the report says."""

import pickle

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import skdepth as sd
from skdepth.plotting import MonitorDisplay
from tests.helpers import assert_close, on_grid, walks
from tests.monitoring.logs import office

DAYS = office(110, cold=0)[0]
DAYS.iloc[70, 5] += 20
DAYS.iloc[90:] += 40


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


@pytest.fixture(scope="module")
def watched():
    monitor = sd.CurveMonitor().fit(DAYS[:60])
    return monitor.update(DAYS[60:]), monitor


def test_the_report_alone_gives_scores_limit_alarms_changes_and_drift(watched):
    report = watched[0]
    shown = MonitorDisplay.from_report(pd.concat([report[:20], report[20:]]))
    shown.figure_.canvas.draw()
    assert len(shown.ax_) == 2 and shown.limit == pytest.approx(-2)
    assert_close(shown.score_line_.get_ydata(), report.score)
    assert_close(shown.drift_line_.get_ydata(), report.drift)
    assert_close(shown.alarm_points_.get_offsets()[:, 1].data, report.score[report.outlier])
    assert [line.get_xdata()[0] for line in shown.change_lines_] == list(
        report.index[report.change]
    )


def test_an_alarm_is_drawn_beside_what_was_expected_then(watched):
    curve, expected = MonitorDisplay.from_report(*watched, alarm="2024-03-11").curve_lines_
    then = sd.CurveMonitor().fit(DAYS[:60]).partial_fit(DAYS[60:70])
    assert_close(curve.get_ydata(), DAYS.iloc[70])
    assert_close(expected.get_ydata(), then.expected().curve[0])
    assert curve.get_label() == "2024-03-11: spike"
    assert MonitorDisplay.from_report(*watched).row == watched[0].score.argmin()


def test_from_estimator_learns_nothing_and_shows_the_faulty_channel():
    X, grid = walks(70, 12, 3), np.linspace(1, 0, 12)
    X[65, 3, 2] += 50
    monitor = sd.CurveMonitor().fit(on_grid(X[:60], grid, coordinate_names=list("xyz")))
    before, shown = pickle.dumps(monitor), MonitorDisplay.from_estimator(monitor, X[60:])
    assert pickle.dumps(monitor) == before and shown.ax_[2].get_ylabel() == "z"
    assert [grid[3], X[65, 3, 2]] in shown.curve_lines_[0].get_xydata().tolist()


def test_refusals(watched):
    with pytest.raises(ValueError, match="not among the alarms"):
        MonitorDisplay.from_report(*watched, alarm="2024-03-02")
    with pytest.raises(ValueError, match=r"CurveMonitor\.update returns"):
        MonitorDisplay.from_report(watched[1].explain(DAYS[-2:]))
    with pytest.raises(TypeError, match="needs a fitted CurveMonitor"):
        MonitorDisplay.from_estimator(sd.OutlierScreen(), DAYS)
