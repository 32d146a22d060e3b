"""Batches of unequal length lose nothing in silence: readings, durations or names."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from sklearn.pipeline import make_pipeline

import skdepth as sd
from tests.helpers import assert_close, no_warning, on_grid, walks
from tests.preprocessing.logs import filled


def batch(n, seed):
    return np.sin(np.linspace(0, np.pi, n)) + np.random.default_rng(seed).normal(0, 0.02, n)


GOOD = [batch(48 + seed % 5, seed) for seed in range(60)]
FRAMES = {f"b{k}": pd.DataFrame({"temp": b, "bar": b**2}) for k, b in enumerate(GOOD)}
FORMS = {
    "arrays": list,
    "pairs": lambda batches: [(np.arange(len(b)) / 2, b) for b in batches],
    "series": lambda batches: dict(enumerate(map(pd.Series, batches))),
    "durations": lambda batches: [
        pd.Series(b, pd.timedelta_range(0, periods=len(b), freq="min")) for b in batches
    ],
    "table": lambda batches: pd.DataFrame(map(pd.Series, batches)).rename_axis(columns="minute"),
}
each_form = pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)


@each_form
def test_an_overrun_is_told(form):
    step = sd.GridInterpolator().fit(form(GOOD))
    with pytest.warns(sd.InputWarning, match=r"Curve 1 .* 30 of its 82 readings were cut off"):
        step.transform(form([GOOD[0], np.r_[batch(52, 99), np.full(30, 5.0)]]))
    step.transform(form([batch(54, 99)]))


def test_any_overrun_is_told_if_extrapolation_is_an_error():
    step = sd.GridInterpolator(extrapolate="error").fit([[0, 1, 2], [0, 1, 2]])
    with pytest.warns(sd.InputWarning, match="Curve 0 covers 0 to 4, but the grid only 0 to 2"):
        step.transform([[0, 1, 2, 50, 90], [0, 1, 2]])


@pytest.mark.parametrize(("form", "tick"), list(zip(FORMS, [1, 0.5, 1, 60, 1], strict=True)))
def test_the_duration_is_a_last_channel(form, tick):
    step = sd.GridInterpolator(n_points=9, rescale=True, keep_duration=True).fit(FORMS[form](GOOD))
    found = step.transform(FORMS[form]([np.arange(5.0), np.arange(101.0)]))
    assert_close(found[:, :, 0], [np.linspace(0, 4, 9), np.linspace(0, 100, 9)])
    assert_close(found[:, :, 1], np.outer([4 * tick, 100 * tick], np.ones(9)))


def test_a_slow_batch_is_found_after_rescaling():
    slow, usual = ([batch(n, 100 + seed) for seed in range(20)] for n in (100, 50))
    step = sd.GridInterpolator(rescale=True, keep_duration=True)
    model = make_pipeline(step, sd.OutlierScreen()).fit(GOOD)
    assert (model.predict(slow) == -1).all()
    assert (model.predict(usual) == 1).mean() >= 0.9


def test_the_names_of_batches_and_channels_reach_the_report():
    frames = FRAMES | {"b7": FRAMES["b7"].assign(bar=lambda f: f["bar"] + 2 * (f.index == 20))}
    curves = filled(frames)
    report = sd.OutlierScreen().fit(curves).explain(curves)
    assert report.loc["b7", ["channel_name", "location"]].tolist() == ["bar", 20]


@pytest.mark.parametrize("first", [0, 1])
@pytest.mark.parametrize("options", [{}, {"rescale": True}, {"n_points": 9}], ids=str)
def test_the_channels_of_a_long_table_keep_their_names(first, options):
    long = pd.concat(FRAMES, names=["run", "t"]).reset_index().eval(f"t = t + {first}")
    wide = sd.curves_from_table(long, id="run", time="t", values=["temp", "bar"])
    curves = filled(wide, **options)
    assert curves.columns.unique(0).tolist() == ["temp", "bar"]
    assert curves.index.equals(wide.index)
    expected = sd.GridInterpolator(**options).fit_transform([FRAMES[run] for run in wide.index])
    assert_close(curves["bar"], expected[:, :, 1])


def test_named_channels_are_matched_by_name():
    frame = pd.DataFrame({"temp": [20.0, 21, 22], "rpm": [900.0, 950, 990]})
    step, swapped = sd.GridInterpolator().fit([frame, frame]), frame[["rpm", "temp"]]
    for X in ([swapped], {"a": swapped}, [xr.DataArray(swapped)], [(range(3), swapped)]):
        assert_close(step.transform(X)[0], frame)
    with pytest.warns(sd.InputWarning, match="volts was taken for rpm"):
        step.transform([frame.rename(columns={"rpm": "volts"})])


@pytest.mark.parametrize("first", ["passthrough", sd.GridInterpolator()], ids=str)
def test_the_named_channels_of_an_fdatagrid(first):
    X = walks(30, 12, 2) + np.array([0, 10])
    known = on_grid(X, coordinate_names=["temp", "rpm"])
    swapped = on_grid(X[:, :, ::-1], coordinate_names=["rpm", "temp"])
    model = make_pipeline(first, sd.DirectionalOutlyingness()).fit(known)
    assert_close(model.transform(swapped), model.transform(known))


def test_the_coordinates_of_xarray_are_times():
    curve = xr.DataArray([0.0, 1, 10], {"time": [0, 1, 10]})
    aside = xr.DataArray([0.0, 1, 10], {"time": ("reading", [0, 1, 10])}, "reading")
    for X in (
        [curve, curve],
        [aside, aside],
        {"a": curve, "b": curve},
        xr.concat([curve, curve], "run"),
    ):
        assert_close(sd.GridInterpolator(n_points=11).fit_transform(X), [range(11)] * 2)


def test_a_column_of_times_that_was_read_as_a_channel_is_told():
    table = pd.DataFrame({"time": [0, 1, 10], "volts": [0.0, 1, 10]})
    with pytest.warns(sd.InputWarning, match=r"set_index\('time'\)"):
        sd.GridInterpolator().fit([table, table[:2]])
    with no_warning():
        result = sd.GridInterpolator(n_points=11).fit_transform([table.set_index("time")] * 2)
        sd.GridInterpolator().fit([table.assign(time=[5, 4, 6])] * 2)  # a reading of that name
    assert_close(result[0].ravel(), np.arange(11))
