"""What is drawn is what ``predict`` says."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from matplotlib.path import Path
from sklearn.ensemble import IsolationForest
from sklearn.pipeline import make_pipeline

import skdepth as sd
from skdepth import plotting
from skdepth.datasets import make_curve_classes, make_outlier_curves
from tests.helpers import assert_close, on_grid, walks

DISPLAYS = [
    (plotting.DepthDisplay, sd.ModifiedBandDepth),
    (plotting.FunctionalBoxplotDisplay, sd.BoxplotOutlierDetector),
    (plotting.ScreeningDisplay, sd.OutlierScreen),
    (plotting.ScreeningDisplay, sd.MUODOutlierDetector),
    (plotting.MSPlotDisplay, sd.MSPlotOutlierDetector),
    (plotting.OutliergramDisplay, sd.OutliergramOutlierDetector),
]
each_display = pytest.mark.parametrize(("display", "estimator"), DISPLAYS)


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


@pytest.fixture
def curves():
    return np.vstack([make_outlier_curves(60, model=m, random_state=m)[0] for m in (1, 5)])


def heights(lines):
    return np.array(lines.get_segments())[:, :, 1]


def legend(display):
    return [text.get_text() for text in display.legend_.get_texts()]


@pytest.mark.parametrize(("display", "estimator"), DISPLAYS[1:4])
def test_highlighted_curves_are_those_of_predict(display, estimator, curves):
    detector = estimator().fit(curves[::2])
    shown, flagged = display.from_estimator(detector, curves), detector.predict(curves) == -1
    assert_close(
        np.sort(heights(shown.outlier_lines_[0]), axis=0), np.sort(curves[flagged], axis=0)
    )
    counts = [
        int(text.split("(")[1][:-1])
        for text in legend(shown)
        if "(" in text and "inliers" not in text
    ]
    assert sum(counts) == flagged.sum()


def test_boxplot_fences_and_regions(curves):
    detector = sd.BoxplotOutlierDetector(factor=1).fit(curves)
    shown = plotting.FunctionalBoxplotDisplay.from_estimator(detector, curves)
    lower, upper = heights(shown.fence_lines_[0])
    np.testing.assert_array_equal(
        ((curves < lower) | (curves > upper)).any(axis=1), detector.predict(curves) == -1
    )
    for region, coverage in zip(shown.regions_[0], (0.75, 0.5, 0.25), strict=True):
        assert set(region.get_paths()[0].vertices[:, 1]) == set(
            sd.central_region(curves, coverage).ravel()
        )


@pytest.mark.parametrize("contamination", ["auto", 0.25])
def test_drawn_boundaries_are_those_of_predict(curves, contamination):
    for display, estimator in DISPLAYS[4:]:
        detector = estimator(contamination).fit(curves[::2])
        shown, flagged = display.from_estimator(detector, curves), detector.predict(curves) == -1
        boundary = shown.boundary_lines_[0].get_xydata()
        for artist, outside in [(shown.inlier_points_[0], False), (shown.outlier_points_[0], True)]:
            points = np.asarray(artist.get_offsets())
            assert len(points) == (flagged == outside).sum()
            if display is plotting.MSPlotDisplay:
                assert (Path(boundary).contains_points(points) != outside).all()
            else:
                assert ((points[:, 1] <= np.interp(points[:, 0], *boundary.T)) == outside).all()


def test_the_screen_marks_the_place():
    X = walks(80, 20)
    X[5, 12] += 9
    shown = plotting.ScreeningDisplay.from_estimator(sd.OutlierScreen().fit(X), X)
    assert [12, X[5, 12]] in np.vstack([marks.get_offsets() for marks in shown.markers_]).tolist()
    assert "spike (1)" in legend(shown)


@each_display
def test_names_are_plain_text(display, estimator, curves):
    frame = pd.DataFrame(curves, [rf"_$\nonsense{k}^$" for k in range(len(curves))]).add_prefix(
        "$^$"
    )
    shown = display.from_estimator(estimator().fit(frame), frame)
    shown.figure_.canvas.draw()
    assert shown.labels_ and all(label.get_text() in frame.index for label in shown.labels_)


@each_display
def test_one_panel_a_channel(display, estimator):
    fd = on_grid(walks(60, 9, 3), coordinate_names=["x", "y", "$z^$"])
    model, (figure, axes) = estimator().fit(fd), plt.subplots(3)
    shown = display.from_estimator(model, fd, ax=axes)
    figure.canvas.draw()
    assert shown.figure_ is figure and "$z^$" in axes[2].get_xlabel() + axes[2].get_ylabel()
    with pytest.raises(ValueError, match="3 panel"):
        display.from_estimator(model, fd, ax=axes[0])


@each_display
@pytest.mark.filterwarnings("ignore:.* so its rule does not suit")
def test_pipelines_flat_data_and_wrong_estimators(display, estimator):
    X = walks(40, 9)
    assert (
        len(display.from_estimator(make_pipeline(sd.AddDerivatives(), estimator()).fit(X), X).ax_)
        == 2
    )
    for few in (np.zeros((10, 9)), X[:1]):
        display.from_estimator(
            estimator().fit(few if len(few) > 1 else X), few
        ).figure_.canvas.draw()
    with pytest.raises(TypeError, match="needs a fitted"):
        display.from_estimator(sd.AddDerivatives().fit(X), X)


def test_a_large_sample_is_thinned_but_keeps_its_extremes():
    X = walks(10_000, 9)
    depth = sd.ModifiedBandDepth().fit(X)
    drawn = plotting.DepthDisplay.from_estimator(depth, X).lines_[0].get_array()
    assert len(drawn) < 700
    assert_close([drawn.min(), drawn.max()], np.quantile(depth.score_samples(X), [0, 1]))


def test_dd_plot():
    X, y = make_curve_classes(120, model=3, random_state=0)
    model = sd.DDClassifier().fit(X, y)
    shown = plotting.DDPlotDisplay.from_estimator(model, X, y)
    assert_close(shown.points_[1].get_offsets(), model.class_depths_.transform(X)[y == 1])
    shaded = shown.regions_.get_paths()[1].contains_points(shown.depths)
    assert (shaded == model.predict(X)).mean() > 0.97  # the shading has a finite mesh
    three = np.arange(120) % 3
    columns = sd.ClassDepths().fit(X, three)
    assert len(plotting.DDPlotDisplay.from_estimator(columns, X, three).ax_) == 3
    assert (
        plotting.DDPlotDisplay.from_estimator(columns, X, three, classes=[2, 0])
        .ax_.get_xlabel()
        .endswith("2")
    )


@pytest.mark.parametrize(
    "detector",
    [
        sd.ConformalOutlierDetector(),
        sd.ConformalOutlierDetector(sd.SpatialDepth()),
        IsolationForest(),
    ],
    ids=repr,
)
def test_screening_by_wrappers_and_by_other_libraries(detector, curves):
    shown = plotting.ScreeningDisplay.from_estimator(detector.fit(curves[::2]), curves)
    flagged = detector.predict(curves) == -1
    assert flagged.any() and len(heights(shown.outlier_lines_[0])) == flagged.sum()
    assert (shown.departures is not None) == hasattr(detector, "explain")


def test_a_reading_between_two_gaps_is_drawn():
    X = walks(30, 12)
    X[0] += 100
    X[0, 1::2] = np.nan
    depth = sd.PartiallyObservedDepth().fit(X)
    paths = plotting.DepthDisplay.from_estimator(depth, X).lines_[0].get_paths()
    steps = np.diff(max((path.vertices for path in paths), key=lambda v: v[0, 1]), axis=0)
    assert ((steps[:, 0] > 0) & (steps[:, 1] == 0)).sum() == 6
    plt.close("all")
