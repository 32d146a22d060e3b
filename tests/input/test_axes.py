"""Headers that are numbers, with or without a unit, are the axis of a table."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from sklearn.pipeline import make_pipeline

import skdepth as sd
from skdepth._input.axis import gaps_in
from tests.helpers import assert_close, on_grid, peaks

NM = np.arange(1100, 1700, 10)
WIDER, MOVED = np.arange(1000, 1800, 8), NM + 60
CUT = NM[(NM < 1300) | (NM >= 1600)]
Y = np.arange(60) % 2

FORMS = {
    "numbers": lambda X: X,
    "text": lambda X: X.rename(columns=str),
    "a unit": lambda X: X.add_suffix(" nm"),
    "decimal commas": lambda X: X.add_suffix(",0nm"),
    "descending": lambda X: X.iloc[:, ::-1],
    "xarray": xr.DataArray,
}
each_form = pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
each_table = pytest.mark.parametrize("form", list(FORMS.values())[:-1], ids=list(FORMS)[:-1])


def lines(places):
    """Straight lines, which interpolation keeps exactly."""
    return pd.DataFrame(np.outer([1, -2, 0.5], places) + 0.25, columns=places)


def fill(**options):
    return sd.GridInterpolator(**options).set_output(transform="pandas")


@each_form
def test_another_instrument_is_interpolated_by_its_headers(form):
    step, expected = sd.GridInterpolator().fit(form(lines(NM))), np.asarray(form(lines(NM)))
    assert sorted(step.grid_) == NM.tolist()
    for other in FORMS.values():
        assert_close(step.transform(other(lines(WIDER))), expected)
    assert_close(step.transform([(WIDER, row) for row in lines(WIDER).to_numpy()]), expected)


def test_a_classifier_serves_other_instruments():
    model = make_pipeline(sd.GridInterpolator(), sd.VOMClassifier()).fit(peaks(NM), Y)
    assert model.score(peaks(WIDER, seed=1), Y) == 1
    assert model.score(on_grid(peaks(WIDER, seed=1).to_numpy(), WIDER), Y) == 1
    moved = peaks(MOVED, seed=1)
    for X in (moved, on_grid(moved.to_numpy(), MOVED)):
        with pytest.warns(sd.InputWarning, match="no reading near 5 .* from 1100 to 1140"):
            assert model.score(X, Y) == 1


def test_readings_without_an_axis_are_not_placed_in_silence():
    step, other = sd.GridInterpolator().fit(peaks(NM)), peaks(WIDER).to_numpy()
    with pytest.raises(ValueError, match=r"100 features.* headers .* from 1100 to 1690"):
        step.transform(other)
    with pytest.warns(sd.InputWarning, match="matched to the fitted headers by position"):
        step.transform(list(other))
    with pytest.raises(ValueError, match="one axis and one unit"):
        step.transform(peaks(WIDER).rename(columns=lambda nm: nm / 1000))
    with pytest.raises(ValueError, match="in the unit of the fitted ones"):
        step.fit(peaks(NM).add_suffix(" nm")).transform(peaks(WIDER).add_suffix(" cm-1"))


@each_table
@pytest.mark.parametrize("places", [WIDER, MOVED], ids=["wider", "moved"])
def test_other_estimators_point_to_the_interpolator(form, places):
    depth = sd.ModifiedBandDepth().fit(form(peaks(NM)))
    with pytest.raises((ValueError, sd.InputWarning), match="GridInterpolator"):
        depth.transform(form(peaks(places)))


@each_table
def test_new_points_are_labelled_on_the_axis(form):
    finer = np.arange(1100, 1691, 5)
    found, expected = fill(n_points=119).fit_transform(form(lines(NM))), form(lines(finer))
    assert_close(found, expected)
    assert found.columns.astype(str).tolist() == [
        str(label).replace(",0", "") for label in expected
    ]


def test_a_spike_is_located_by_its_wavelength():
    X = peaks(NM)[Y == 0]
    X.loc[4, 1450] += 1
    curves = fill(n_points=119).fit_transform(X)
    assert sd.OutlierScreen().fit(curves).explain(curves)["location"][4] == 1450


@pytest.mark.parametrize(
    "labels", [[0, 1, 10], ["0", "1", "10"], pd.to_timedelta([0, 1, 10], unit="h")], ids=str
)
def test_a_missing_reading_is_filled_along_the_headers(labels):
    X = pd.DataFrame([[0, np.nan, 10], [0, 1, 10]], columns=labels)
    assert_close(sd.GridInterpolator().fit_transform(X)[0], [0, 1, 10])


@each_form
def test_a_removed_band_carries_no_weight(form):
    X = peaks(CUT)
    with pytest.warns(sd.InputWarning, match="leave a gap from 1[26][09]0") as caught:
        depths = sd.ModifiedBandDepth().fit_transform(form(X))
    assert "FDataGrid" not in str(caught[0].message)
    assert_close(depths, sd.ModifiedBandDepth().fit_transform(X.to_numpy()))
    grid = sd.GridInterpolator(n_points=100).fit(form(X)).grid_
    assert len(grid) == 100
    assert not ((grid > 1290) & (grid < 1600)).any()


def test_a_stated_grid_tells_the_weight_of_its_gap():
    with pytest.warns(sd.InputWarning, match="1290.0 to 1600.* 53% of the weight"):
        sd.ModifiedBandDepth().fit(on_grid(peaks(CUT).to_numpy(), CUT))


def test_a_band_that_only_the_new_instrument_lacks_is_told():
    with pytest.warns(sd.InputWarning, match="no reading near 28 .* from 1310 to 1580"):
        sd.GridInterpolator().fit(peaks(NM)).transform(peaks(CUT))


@pytest.mark.parametrize(
    ("places", "n_gaps"),
    [
        (CUT, 1),
        (CUT[::-1], 1),
        (np.delete(NM, np.r_[10:14, 40:50]), 2),
        (np.delete(1e7 / np.arange(4000, 9000, 50), np.s_[30:50]), 1),
        (np.delete(NM, 9), 0),
        (np.arange(0, 90, 1.4).round(), 0),
        (np.geomspace(1, 1000, 20), 0),
        (np.array([0, 0.25, 0.5, 1, 2, 4, 6, 8, 12, 24]), 0),
        (np.r_[np.arange(20), np.arange(20, 100, 5)], 0),
    ],
)
def test_a_gap_is_told_from_an_uneven_axis(places, n_gaps):
    assert gaps_in(places).sum() == n_gaps


@pytest.mark.parametrize("unit", ["", " nm", "nm", " cm-1", " (1/cm)", "%"])
def test_the_checks_read_numbers_that_share_a_unit(unit):
    X, depth = peaks(NM).add_suffix(unit), sd.ModifiedBandDepth()
    with pytest.warns(sd.InputWarning, match="not in order"):
        depth.fit(X.sample(frac=1, axis=1, random_state=0))
    with pytest.warns(sd.InputWarning, match="'moisture' is not labelled like"):
        depth.fit(X.assign(moisture=X.iloc[:, -1] + 0.01))
    assert_close(depth.fit(X).transform(X.iloc[:, ::-1]), depth.transform(X))


def test_a_first_curve_that_became_the_header_is_no_axis():
    totals = np.random.default_rng(0).gamma(2, size=(20, 24)).cumsum(axis=1)
    with pytest.warns(sd.InputWarning, match="one of its curves.*header=None"):
        sd.GridInterpolator().fit(pd.DataFrame(totals[1:], columns=totals[0].astype(str)))


def test_hours_that_pass_midnight_keep_their_order():
    night = pd.DataFrame([range(12)], columns=[*range(18, 24), *range(6)])
    step = sd.GridInterpolator(rescale=True).fit(night.set_axis(range(6, 18), axis=1))
    with pytest.warns(sd.InputWarning, match="matched by position"):
        assert_close(step.transform(night), night)


@each_table
def test_the_result_is_headed_as_the_fitted_table_was(form):
    step = fill().fit(form(lines(NM)))
    for other in FORMS.values():
        for places in (NM, WIDER):
            assert step.transform(other(lines(places))).columns.equals(form(lines(NM)).columns)


def test_the_joined_tables_of_two_instruments():
    X = pd.concat([lines(NM), lines(WIDER)])
    with pytest.warns(sd.InputWarning) as caught:
        sd.GridInterpolator().fit(X)
    assert "Sort the columns" in str(caught[0].message)
    assert_close(fill().fit_transform(X.sort_index(axis=1))[NM], np.vstack([lines(NM)] * 2))
