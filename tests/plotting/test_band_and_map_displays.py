"""The displays of bands and of the outlier map draw what the methods return."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import LogNorm, to_rgba
from matplotlib.path import Path

import skdepth as sd
from skdepth import plotting
from tests.helpers import assert_close, on_grid, uneven, walks


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


@pytest.fixture
def frame():
    X = np.exp(walks(60, 8) / 2)
    X[7, 3] += 30
    X[9] -= 5
    return pd.DataFrame(X, [f"run {k}" for k in range(60)], 10 * np.arange(1, 9))


def test_a_group_test_has_a_panel_for_each_group_and_channel():
    X, labels = walks(40, 6, 2), np.repeat(["a", "b"], 20)
    X[20:, 2, 1] += 4
    result = sd.group_test(on_grid(X, uneven(6)), labels, random_state=0)
    shown = plotting.BandDisplay.from_result(result)
    assert [ax.get_ylabel()[::11] for ax in shown.ax_] == ["a0", "a1", "b0", "b1"]
    assert [len(marks.get_offsets()) for marks in shown.markers_] == [0, 1, 0, 1]
    difference = X[20:, 2, 1].mean() - X[:, 2, 1].mean()
    assert_close(shown.markers_[3].get_offsets().data, [[uneven(6)[2], difference]])


def test_a_band_of_many_channels_shows_those_that_leave_it():
    X, labels = walks(40, 6, 9), np.arange(40) % 2
    X[1::2, 2, 7] += 9
    band = plotting.BandDisplay.from_band(sd.prediction_band(X[::2]), X)
    assert len(band.ax_) == 6 and band.channels_[0] == 7
    result = sd.group_test(X, labels, measure="max", random_state=0)
    assert plotting.BandDisplay.from_result(result).channels_[:2].tolist() == [7, 16]
    assert plotting.BandDisplay.from_result(result, channels=1).channels_.tolist() == [1, 10]
    many = sd.group_test(X[:, :, 0], np.arange(40) % 8 + 1, random_state=0)
    assert plotting.BandDisplay.from_result(many).channels_.tolist() == list(range(8))


def test_contrasts_and_slopes_are_drawn_as_they_are():
    X, levels = walks(30, 6), np.arange(30) % 3
    contrasts = sd.group_test(X, levels, contrasts=True, random_state=0)
    slope = sd.regression_test(X, levels, random_state=0)
    for result, n_panels in [(contrasts, 3), (slope, 1)]:
        shown = plotting.BandDisplay.from_result(result)
        assert shown.curve_label == result.quantity
        assert_close(shown.band[1].T, result.upper.reshape(n_panels, 6))


def test_an_envelope_test_is_drawn_on_the_callers_points(frame):
    result = sd.envelope_test(frame.iloc[7], frame.drop("run 7"), measure="area")
    shown = plotting.BandDisplay.from_result(result, line_kw={"color": "k"}, scatter_kw={"c": "g"})
    assert [40, frame.iloc[7, 3]] in shown.markers_[0].get_offsets().tolist()
    assert_close(shown.outlier_lines_[0].get_color()[0], to_rgba("k"))
    assert_close(shown.band[:, :, 0], [result.lower, result.upper])


def test_a_band_marks_the_readings_outside(frame):
    band = sd.prediction_band(frame[10:], as_frame=True)
    shown = plotting.BandDisplay.from_band(band, frame, band_kw={"facecolor": "r", "linewidth": 2})
    outside = (frame < band.loc["lower"]) | (frame > band.loc["upper"])
    assert len(shown.markers_[0].get_offsets()) == outside.sum().sum()
    assert len(shown.outlier_lines_[0].get_segments()) == outside.any(axis=1).sum()
    assert shown.labels_[0].get_text() == "run 7"
    with pytest.raises(ValueError, match="band must be two curves"):
        plotting.BandDisplay.from_band(frame, band)
    with pytest.raises(TypeError, match="use from_band"):
        plotting.BandDisplay.from_result(band)


def test_the_maps_boundary_is_that_of_predict(frame):
    detector = sd.OutlierMapDetector().fit(frame)
    shown = plotting.OutlierMapDisplay.from_estimator(detector, frame, line_kw={"linestyle": ":"})
    inside = Path([[0, 0], *shown.boundary_line_.get_xydata()]).contains_points(shown.points)
    assert (inside == (detector.predict(frame) == 1)).all()
    assert {"run 7", "run 9"} <= {label.get_text() for label in shown.labels_}
    assert shown.boundary_line_.get_linestyle() == ":"


def test_the_heat_map_puts_the_worst_curves_on_top(frame):
    detector = sd.OutlierMapDetector().fit(frame)
    shown = plotting.HeatMapDisplay.from_estimator(
        detector, frame, max_curves=5, mesh_kw={"norm": LogNorm(0.1, 50)}
    )
    worst = frame.iloc[detector.score_samples(frame).argsort()[:5]]
    assert [label.get_text() for label in shown.ax_.get_yticklabels()] == list(worst.index)
    assert_close(shown.mesh_.get_array().data, detector.depth_.pointwise_outlyingness(worst))


@pytest.mark.parametrize(
    ("display", "wrap"),
    [
        (plotting.DepthDisplay, lambda depth: depth),
        (plotting.ScreeningDisplay, sd.DepthOutlierDetector),
        (plotting.FunctionalBoxplotDisplay, sd.BoxplotOutlierDetector),
    ],
)
def test_curves_with_gaps_are_drawn_and_named(display, wrap, frame):
    frame.iloc[1::2, 0] = frame.iloc[::2, 5] = np.nan
    shown = display.from_estimator(wrap(sd.PartiallyObservedDepth()).fit(frame), frame)
    assert shown.labels_ and np.isfinite([label.xy for label in shown.labels_]).all()
