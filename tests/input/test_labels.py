"""The labels of points and channels reach explanations, plots and summaries."""

import datetime

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from skfda.representation.basis import FourierBasis
from sklearn.pipeline import make_pipeline

import skdepth as sd
from skdepth import plotting
from tests.helpers import assert_close, on_grid, spectra, walks

DF = spectra(60, 20)
DF.iloc[5, 4] += 0.2
each_index = pytest.mark.parametrize(
    ("columns", "shown"),
    [
        (DF.columns, None),
        (DF.columns[::-1] / 2, None),
        (DF.columns.astype(str), None),
        (pd.date_range("2024-01-01", periods=20), "2024-01-01"),
        (
            pd.date_range("2024-01-01 06:00", periods=20, freq="h", tz="Asia/Tokyo"),
            "2024-01-01 06:00",
        ),
        (pd.timedelta_range("0h", periods=20, freq="30min"), "00:00"),
        (pd.Index([datetime.time(hour) for hour in range(20)]), "00:00"),
    ],
    ids=lambda value: str(getattr(value, "dtype", "")),
)


@each_index
def test_explain_plots_and_summaries_use_the_columns(columns, shown):
    X = DF.set_axis(columns, axis=1)
    screen = sd.OutlierScreen().fit(X)
    for form in (X, X.to_numpy()) if shown else (X,):
        assert screen.explain(form).iloc[5][["point", "location"]].tolist() == [4, columns[4]]
    display = plotting.ScreeningDisplay.from_estimator(screen, X)
    marks = np.vstack([marks.get_offsets() for marks in display.markers_]).tolist()
    assert [4 if shown else float(columns[4]), X.iloc[5, 4]] in marks
    assert not shown or display.ax_.get_xticklabels()[0].get_text() == shown
    plt.close("all")
    median = sd.depth_median(X, as_frame=True)
    assert median.index.tolist() == columns.tolist()
    assert_close(median, sd.depth_median(X))
    assert_close(sd.central_region(X, as_frame=True).loc["upper"], sd.central_region(X)[1])


def test_a_point_is_the_callers_position():
    turned = DF.iloc[:, ::-1]
    descending = on_grid(turned.to_numpy(), turned.columns)
    for known, new in [(DF, turned), (descending, descending), (descending, turned.to_numpy())]:
        screen = sd.OutlierScreen().fit(known)
        assert screen.explain(new).iloc[5][["point", "location"]].tolist() == [15, 908]
        marks = plotting.ScreeningDisplay.from_estimator(screen, new).markers_
        assert [908, DF.iloc[5, 4]] in np.vstack([m.get_offsets() for m in marks]).tolist()
    plt.close("all")


def test_channels_and_coordinates():
    wide = pd.concat({"flow": spectra(60, 20, seed=1), "heat": DF}, axis=1, names=[None, "nm"])
    coordinates = {"sample": DF.index + 100, "nm": DF.columns, "sensor": ["flow", "heat"]}
    cube = xr.DataArray(np.dstack([wide["flow"], wide["heat"]]), coordinates)
    for X, name in [(wide, 5), (cube, 105), (cube.to_dataset("sensor"), 105)]:
        screen = sd.OutlierScreen().fit(X)
        found = screen.explain(X).loc[name, ["channel", "channel_name", "location"]]
        assert found.tolist() == [1, "heat", 908]
        ax = plotting.ScreeningDisplay.from_estimator(screen, X).ax_[1]
        assert (ax.get_xlabel(), ax.get_ylabel()) == ("nm", "heat")
        assert sd.trimmed_mean(X, as_frame=True)["heat", 908] == sd.trimmed_mean(X)[4, 1]
    plt.close("all")


@pytest.mark.parametrize("X", [DF, pd.concat({"a": DF + 1, "b": DF}, axis=1)], ids=["one", "two"])
def test_labels_pass_through_the_interpolator(X):
    pipeline = make_pipeline(sd.GridInterpolator(), sd.OutlierScreen())
    filled = pipeline.set_output(transform="pandas").fit(X)[:-1].transform(X)
    pd.testing.assert_frame_equal(filled, X)
    assert pipeline[-1].explain(filled)["location"][5] == 908


def test_an_fdatagrid_keeps_its_domain_and_extrapolation():
    fd = on_grid(walks(20, 12), np.arange(12) + 0.5, domain_range=(0, 12), extrapolation="periodic")
    for result in [
        *(sd.depth_median(fd), sd.trimmed_mean(fd), sd.central_region(fd)),
        *(step.fit_transform(fd) for step in (sd.AddDerivatives(), sd.GridInterpolator())),
    ]:
        assert (result.domain_range, result.extrapolation) == (((0, 12),), fd.extrapolation)
    ours, theirs = (
        f.to_basis(FourierBasis(n_basis=5)) for f in (sd.trimmed_mean(fd, 0), fd.mean())
    )
    assert_close(ours.coefficients, theirs.coefficients)
    assert sd.GridInterpolator(rescale=True).fit_transform(fd).domain_range == ((0, 1),)


def test_other_dates_are_matched_from_first_to_last():
    old, new = (
        spectra().set_axis(pd.date_range(year, periods=12), axis=1) for year in ("2023", "2024")
    )
    depth = sd.ModifiedBandDepth().fit(old)
    assert_close(depth.score_samples(new.iloc[:, ::-1]), depth.score_samples(old))


def test_the_name_of_a_single_channel_is_checked():
    wide = pd.concat({"temp": DF, "rpm": DF + 9}, axis=1)
    model = sd.DirectionalOutlyingness().fit(wide[["temp"]])
    assert_close(model.transform(wide[["temp"]]), model.transform(DF))
    with pytest.warns(sd.InputWarning, match="rpm was taken for temp"):
        model.transform(wide[["rpm"]])
