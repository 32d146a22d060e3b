"""Displays follow the caller's axis, show the channels that matter, and cover no title."""

import pickle

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from matplotlib.collections import LineCollection, PolyCollection
from sklearn.pipeline import make_pipeline

import skdepth as sd
from skdepth import plotting
from tests.helpers import assert_close, on_grid, peaks

pytestmark = pytest.mark.filterwarnings("ignore:The points of X leave a gap", "ignore:.*not suit")

NM = np.arange(1100, 1700, 20)
CUT = NM[(NM < 1200) | (NM >= 1300)]
Y = np.arange(60) % 2
ESTIMATORS = {
    plotting.DepthDisplay: sd.ModifiedBandDepth,
    plotting.FunctionalBoxplotDisplay: sd.BoxplotOutlierDetector,
    plotting.ScreeningDisplay: sd.OutlierScreen,
    plotting.ImportanceDisplay: sd.CurveClassifier,
    plotting.MSPlotDisplay: sd.MSPlotOutlierDetector,
    plotting.OutliergramDisplay: sd.OutliergramOutlierDetector,
}


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def show(display, X, **options):
    n_shown = 4 if display is plotting.ImportanceDisplay else None
    return display.from_estimator(ESTIMATORS[display]().fit(X, Y), X[:n_shown], **options)


def places_drawn(figure):
    """The horizontal places along each line and around each area."""
    for ax in figure.axes:
        yield from (line.get_xdata() for line in ax.lines)
        for artist in ax.collections:
            if isinstance(artist, LineCollection | PolyCollection):
                yield from (path.vertices[:, 0] for path in artist.get_paths())


@pytest.mark.parametrize("display", list(ESTIMATORS)[:4])
def test_lines_break_at_a_gap_and_run_as_the_columns_do(display):
    X = peaks(CUT).iloc[:, ::-1].add_suffix(" nm").rename_axis(columns="wavelength")
    X.iloc[3] += 5
    shown = show(display, X)
    assert shown.ax_.xaxis_inverted()
    assert shown.ax_.get_xlabel() == "wavelength (nm)"
    assert max(np.nanmax(np.abs(np.diff(x)), initial=0) for x in places_drawn(shown.figure_)) == 20


def test_the_heat_map_leaves_a_gap_blank():
    X = peaks(CUT)
    mesh = plotting.HeatMapDisplay.from_estimator(sd.OutlierMapDetector().fit(X), X).mesh_
    assert_close(mesh.get_coordinates()[0, 4:8, 0], [1170, 1190, 1290, 1310])
    assert np.flatnonzero(np.ma.getmaskarray(mesh.get_array()).any(axis=0)).tolist() == [5]


def test_the_axis_follows_the_curves_that_are_drawn():
    rising, falling = peaks(NM), peaks(NM).iloc[:, ::-1]
    stated = on_grid(falling.to_numpy(), NM[::-1])
    for known, X in [(rising, falling), (falling, rising), (rising, rising), (stated, stated)]:
        shown = plotting.DepthDisplay.from_estimator(sd.ModifiedBandDepth().fit(known), X)
        assert shown.ax_.xaxis_inverted() == (X is not rising)


@pytest.mark.parametrize("other", [NM + 10, np.arange(1000, 1800, 8)], ids=["moved", "wider"])
def test_a_pipeline_is_drawn_on_the_grid_of_its_interpolator(other):
    model = make_pipeline(sd.GridInterpolator(), sd.ModifiedBandDepth()).fit(peaks(NM))
    shown = plotting.DepthDisplay.from_estimator(model, peaks(other))
    assert_close(shown.median_lines_[0].get_xdata(), NM)


def test_uneven_durations_are_drawn_to_scale():
    X = peaks(NM[:5]).set_axis(pd.to_timedelta([0, 1, 2, 4, 12], "h"), axis=1)
    with pytest.warns(sd.InputWarning, match="uneven"):
        places = show(plotting.DepthDisplay, X).median_lines_[0].get_xdata()
    assert_close(12 * places / places[-1], [0, 1, 2, 4, 12])


def many_channels(classes=False):
    X = np.dstack([sd.datasets.make_gaussian_curves(60, 12, random_state=c) for c in range(9)])
    X[:, :, 2] *= 1000
    X[:, :, 4] = 50
    X[Y == 1 if classes else 3, :, 7] += 12 * (-1) ** np.arange(12)
    return X


@pytest.mark.parametrize("display", ESTIMATORS)
def test_of_many_channels_those_that_matter_are_shown(display):
    X = many_channels(classes=display is plotting.ImportanceDisplay)
    shown = show(display, X if display is not plotting.MSPlotDisplay else np.delete(X, 4, axis=2))
    first = 6 if display is plotting.MSPlotDisplay else 7
    assert (len(shown.ax_), shown.channels_[0]) == (6, first)
    assert f"channel {first}" in shown.ax_[0].get_xlabel() + shown.ax_[0].get_ylabel()
    assert shown.legend_.get_title().get_text().startswith("6 of ")
    assert shown.plot(plt.subplots()[1]).channels_.tolist() == [first]


def test_channels_can_be_chosen():
    X = many_channels()
    shown = show(plotting.ScreeningDisplay, on_grid(X, coordinate_names=list("abcdefghi")))
    assert shown.plot(channels=["c", 7]).channels_.tolist() == [2, 7]
    (point,) = np.vstack([marks.get_offsets() for marks in shown.markers_])[:, 1].round(9)[-1:]
    assert point in X[3, :, 7].round(9)
    assert shown.plot(channels="b").ax_.get_ylabel() == "b"
    for options in ({"channels": "all"}, {"ax": plt.subplots(9)[1]}):
        assert shown.plot(**options).channels_.tolist() == list(range(9))
    for wrong, words in [("z", "no channel 'z'"), ([9], "0 to 8"), ([], "empty")]:
        with pytest.raises(ValueError, match=words):
            shown.plot(channels=wrong)


@pytest.mark.parametrize("layout", [None, "constrained"])
def test_a_legend_covers_no_title(layout):
    figure, axes = plt.subplots(1, 2, figsize=(7, 4), layout=layout)
    axes[0].set_title("set before", loc="left")
    shown = show(plotting.FunctionalBoxplotDisplay, peaks(NM), ax=axes[0])
    axes[0].set_title("set after")
    axes[1].set_title("beside", loc="left")
    figure.canvas.draw()
    legend = shown.legend_.get_window_extent()
    titles = [text for text in figure.findobj(plt.Text) if text.get_text()[:3] in ("set", "bes")]
    assert len(titles) == 3
    assert not any(legend.overlaps(title.get_window_extent()) for title in titles)
    assert not legend.overlaps(axes[0].bbox)
    assert len(pickle.loads(pickle.dumps(figure)).axes) == 2


@pytest.mark.parametrize("size", [(6.4, 4.8), (6, 3)])
def test_a_title_keeps_its_place_in_a_figure_without_a_layout(size):
    figure, axes = plt.subplots(1, 3, figsize=size)
    result = sd.group_test(peaks(NM), Y, random_state=0)
    for _ in range(3):
        axes[0].clear()
        plotting.BandDisplay.from_result(result, ax=axes[:2])
    titles = [ax.set_title("a title") for ax in axes]
    figure.canvas.draw()
    assert_close(titles[0].get_window_extent().y1, titles[2].get_window_extent().y1, 4)
    assert axes[0].bbox.y1 == axes[1].bbox.y1
    figure.tight_layout()
    assert axes[0].bbox.y1 == axes[2].bbox.y1


def test_the_panels_of_groups_are_not_counted_as_channels():
    result = sd.group_test(many_channels(), np.arange(60) % 3, random_state=0)
    assert (
        plotting.BandDisplay.from_result(result).legend_.get_title().get_text() == "6 of 27 panels"
    )


def test_panels_that_share_an_axis_stay_in_line():
    left, right = plt.subplots(1, 2, sharey=True)[1]
    top = right.bbox.y1
    show(plotting.ScreeningDisplay, peaks(NM), ax=left)
    assert left.bbox.y1 == right.bbox.y1 < top
