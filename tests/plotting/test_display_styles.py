"""Each styling argument reaches its own artists, in ``from_estimator`` and in ``plot``."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D
from sklearn.pipeline import make_pipeline

import skdepth as sd
from skdepth import plotting
from tests.helpers import assert_close, walks

X, Y = walks(60, 12), np.arange(60) % 2
X[0, 5] += 30
X[1, ::2] += 30
POINTS = {"scatter_kw": "inlier_points_", "outlier_kw": "outlier_points_"}
# Each display, its estimator, and the attribute that holds the artists of each argument.
CASES = {
    "Depth": (sd.ModifiedBandDepth, {"line_kw": "lines_", "median_kw": "median_lines_"}),
    "FunctionalBoxplot": (
        sd.BoxplotOutlierDetector,
        {
            "band_kw": "regions_",
            "median_kw": "median_lines_",
            "fence_kw": "fence_lines_",
            "outlier_kw": "outlier_lines_",
        },
    ),
    "Screening": (
        sd.OutlierScreen,
        {"line_kw": "inlier_lines_", "outlier_kw": "outlier_lines_", "scatter_kw": "markers_"},
    ),
    "MSPlot": (sd.MSPlotOutlierDetector, POINTS | {"line_kw": "boundary_lines_"}),
    "Outliergram": (sd.OutliergramOutlierDetector, POINTS | {"line_kw": "boundary_lines_"}),
    "OutlierMap": (sd.OutlierMapDetector, POINTS | {"line_kw": "boundary_line_"}),
    "DDPlot": (sd.DDClassifier, {"scatter_kw": "points_"}),
    "Importance": (sd.CurveClassifier, {"line_kw": "mean_lines_", "area_kw": "areas_"}),
}


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def show(name, **styles):
    data = (X, Y) if name == "DDPlot" else (X[:4] if name == "Importance" else X,)
    model = CASES[name][0]().fit(X, Y)
    return getattr(plotting, f"{name}Display").from_estimator(model, *data, **styles)


def first(artists):
    return first(artists[0]) if isinstance(artists, list) else artists


def color_of(artist):
    if isinstance(artist, Line2D):
        return to_rgba(artist.get_color())[:3]
    return tuple([*artist.get_facecolor(), *artist.get_edgecolor()][0][:3])


@pytest.mark.parametrize("name", CASES)
def test_each_style_reaches_its_own_artists(name):
    artists = CASES[name][1]
    styles = {key: {"lw": 5 + k, "color": "red"} for k, key in enumerate(artists)}
    shown = show(name, **styles)
    shown.figure_.canvas.draw()
    for k, (key, attribute) in enumerate(artists.items()):
        artist = first(getattr(shown, attribute))
        assert styles[key] == {"lw": 5 + k, "color": "red"}, "the caller's dict was changed"
        assert np.ravel(artist.get_linewidth())[0] == 5 + k
        assert color_of(artist) == ((1, 0.75, 0.75) if key == "band_kw" else (1, 0, 0))
    shown.plot()  # a style lasts for one drawing
    assert all(np.max(first(getattr(shown, a)).get_linewidth()) < 5 for a in artists.values())


def test_other_spellings_override_the_defaults_too():
    shown = show("Screening", line_kw={"colors": "blue"}, scatter_kw={"c": "red", "marker": "s"})
    assert color_of(shown.inlier_lines_[0]) == (0, 0, 1) == color_of(shown.legend_.get_lines()[0])
    assert color_of(shown.markers_[0]) == (1, 0, 0)
    assert show("Depth", line_kw={"cmap": "Greys"}).colorbar_.cmap.name == "Greys"
    shown = show("DDPlot", line_kw={"linestyle": "-"}, region_kw={"cmap": "Greys", "alpha": 0.5})
    assert shown.regions_.get_alpha() == 0.5 and shown.ax_.lines[0].get_linestyle() == "-"


def test_a_style_must_be_a_dict():
    with pytest.raises(TypeError, match="line_kw must be a dict"):
        show("Depth", line_kw="red")


def test_importance_looks_through_a_screen_at_the_end_of_a_pipeline():
    screened = sd.ScreenedEstimator(sd.OutlierScreen(), sd.CurveClassifier())
    model = make_pipeline(sd.GridInterpolator(), screened).fit(X, Y)
    shown = plotting.ImportanceDisplay.from_estimator(model, X[:4])
    plain = plotting.ImportanceDisplay.from_estimator(screened.estimator_, X[:4])
    assert_close(shown.importance, plain.importance)
    assert shown.ax_.get_zorder() > shown.importance_ax_.get_zorder()
