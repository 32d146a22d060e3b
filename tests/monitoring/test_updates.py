"""An update is whole or nothing, and does not depend on how the stream is cut."""

import copy
import pickle

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from pandas.testing import assert_frame_equal

import skdepth as sd
from tests.helpers import assert_close, walks
from tests.monitoring.logs import office

DAYS, WEATHER = office(130)
DAYS.iloc[70:] += 20  # a change, and later a refit that is due
DAYS.iloc[55, 5] = DAYS.iloc[60, 12:] = np.nan


@pytest.fixture
def monitor():
    return sd.CurveMonitor().fit(DAYS[:50], covariates=WEATHER)


def update(monitor, days=DAYS[50:53], covariates=WEATHER):
    return monitor.update(days, covariates=covariates)


def test_calls_and_saving_change_nothing(monitor):
    whole, parts = update(copy.deepcopy(monitor), DAYS[50:]), []
    for start, stop in zip(cuts := [50, 51, 60, 61, 77, 78, 110], [*cuts[1:], 130], strict=True):
        monitor.explain(DAYS[:3], covariates=WEATHER)
        parts.append(update(monitor, DAYS[start:stop]))
        monitor = pickle.loads(pickle.dumps(monitor))
    assert whole.change.sum() == 1
    assert_frame_equal(pd.concat(parts), whole, check_exact=True, check_freq=False)
    assert (monitor.n_samples_seen_, monitor.last_label_) == (130, DAYS.index[-1])


def test_explain_says_what_update_will(monitor):
    for k in range(50, 62):
        day = DAYS[k : k + 1]
        scored = [
            getattr(monitor, name)(day, covariates=WEATHER) for name in ("p_values", "predict")
        ]
        before, report = monitor.explain(day, covariates=WEATHER), update(monitor, day)
        assert_frame_equal(before, report.drop(columns=["change", "drift"]))
        assert scored == [report.p_value.iloc[0], -1 if report.outlier.iloc[0] else 1]


def test_the_report_has_the_screens_columns_and_two_more():
    X = walks(40, 8)
    report = sd.CurveMonitor().fit(X[:30]).update(X[30:])
    assert list(report) == [*sd.OutlierScreen().fit(X).explain(X), "change", "drift"]


def test_partial_fit_fits_and_then_updates(monitor):
    other = sd.CurveMonitor().partial_fit(DAYS[:50], covariates=WEATHER)
    assert other.partial_fit(DAYS[50:53], covariates=WEATHER) is other
    update(monitor)
    assert_frame_equal(update(other, DAYS[53:55]), update(monitor, DAYS[53:55]))


def test_the_state_does_not_grow(monkeypatch):
    monkeypatch.setattr("skdepth.monitoring._watch.MEMORY", 20)
    X, sizes = walks(240, 6), []
    monitor = sd.CurveMonitor(alpha=1e-9).fit(X[:20])
    for chunk in np.split(X[20:], 22):
        sizes.append(len(pickle.dumps(monitor.partial_fit(chunk))))
    assert max(sizes[11:]) < 1.1 * max(sizes[:11])


def test_the_input_is_neither_changed_nor_kept():
    X = walks(60, 8)
    given = X.copy()
    monitor = sd.CurveMonitor().fit(given[:40]).partial_fit(given[40:50])
    np.testing.assert_array_equal(given, X)
    given[:] = 0
    fresh = sd.CurveMonitor().fit(X[:40]).partial_fit(X[40:50])
    assert_frame_equal(monitor.update(X[40:]), fresh.update(X[40:]))


def test_an_interrupted_update_learns_nothing(monitor, monkeypatch):
    before = pickle.dumps(monitor)
    monkeypatch.setattr("skdepth.monitoring._watch.Watch._fit", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        update(monitor, DAYS[50:])
    assert pickle.dumps(monitor) == before


NEXT = DAYS[50:53]
FLEET = pd.concat({"a": NEXT, "b": NEXT}, names=["meter"])
TWICE = pd.concat([WEATHER, WEATHER[51:52]])
# Each is the curves, the covariates, and the cure that the message must offer.
REFUSED = {
    "again": (DAYS[48:53], WEATHER, "X[X.index > monitor.last_label_]"),
    "out of order": (NEXT.iloc[[1, 0, 2]], WEATHER, "X.sort_index()"),
    "twice": (NEXT.iloc[[0, 1, 2, 1]], WEATHER, "X[~X.index.duplicated()].sort_index()"),
    "no date": (pd.concat([NEXT, NEXT[:1].set_axis([pd.NaT])]), WEATHER, "X[X.index.notna()]"),
    "two rows": (NEXT, TWICE, "covariates[~covariates.index.duplicated()]"),
    "dates as a column": (NEXT, WEATHER.reset_index(), "covariates.set_index('index')"),
}


@pytest.mark.parametrize(("X", "covariates", "cure"), REFUSED.values(), ids=REFUSED)
def test_a_refusal_learns_nothing_and_its_cure_works(monitor, X, covariates, cure):
    before = pickle.dumps(monitor)
    with pytest.raises(ValueError) as error:
        update(monitor, X, covariates)
    assert cure in str(error.value) and pickle.dumps(monitor) == before
    given = {"X": X, "covariates": covariates, "monitor": monitor}
    given["X" if cure[0] == "X" else "covariates"] = eval(cure, dict(given))
    assert_close(
        update(monitor, given["X"], given["covariates"]).score, update(pickle.loads(before)).score
    )


@pytest.mark.parametrize(
    ("covariates", "cure"),
    [
        (WEATHER[:52], "covariates.reindex(X.index, method='ffill')"),
        (WEATHER.mask(WEATHER.index == NEXT.index[2]), "covariates.ffill()"),
    ],
)
def test_a_missing_covariate_is_named_and_can_be_carried_forward(monitor, covariates, cure):
    with pytest.raises(ValueError, match="2024-02-22") as error:
        update(monitor, NEXT, covariates)
    assert cure in str(error.value)
    cured = update(copy.copy(monitor), NEXT, eval(cure, {"X": NEXT, "covariates": covariates}))
    assert_frame_equal(cured, update(monitor, NEXT, WEATHER.to_numpy()[[50, 51, 51]]))


@pytest.mark.parametrize(
    ("X", "covariates", "message"),
    [
        (NEXT, None, r"fitted with the covariates \['temperature'\], but got no covariates"),
        (NEXT, WEATHER.rename("rain"), r"but got the covariates \['rain'\]"),
        (NEXT, [1.0, 2.0], "3 curve.s., but covariates has 2 row"),
        (NEXT, ["warm"] * 3, "is warm for curve 2024-02-20.*finite number"),
        (NEXT.to_numpy(), [1, 2, 3], r"each curve needs its date.*weekly=False"),
        (NEXT.mul([1, 1, np.inf], axis=0), WEATHER, "infinit"),
        (NEXT.iloc[:, 1:], WEATHER, "24"),
        (FLEET, WEATHER, r"2 streams.*X.groupby\(level='meter'\)"),
    ],
)
def test_a_bad_batch_is_refused_whole(monitor, X, covariates, message):
    before = pickle.dumps(monitor)
    with pytest.raises(ValueError, match=message):
        update(monitor, X, covariates)
    assert pickle.dumps(monitor) == before


@pytest.mark.parametrize(
    ("X", "covariates"),
    [
        (NEXT, WEATHER[::-1]),
        (NEXT, WEATHER.to_frame().assign(rain=0)),
        (NEXT, WEATHER.to_numpy()[50:53]),
        (NEXT, {"temperature": WEATHER}),
        (NEXT, xr.DataArray(WEATHER[::-1])),
        (NEXT, WEATHER.set_axis(WEATHER.index.date)),
        (NEXT.set_axis(NEXT.index.strftime("%Y-%m-%d")), WEATHER),
        (NEXT.to_period("D"), WEATHER),
        (NEXT.tz_localize("Asia/Tokyo"), WEATHER),
        (FLEET.loc[["b"]], WEATHER),
    ],
)
def test_labels_and_covariates_in_any_form_give_one_answer(monitor, X, covariates):
    report = update(copy.copy(monitor), X, covariates)
    assert report.index.equals(X.index)
    assert_close(report.score, update(monitor).score)


@pytest.mark.parametrize("labels", [np.arange(100, 140), [f"lot {k**3 % 41}" for k in range(40)]])
def test_curves_that_come_again_are_told_by_any_labels(labels):
    X = pd.DataFrame(walks(40, 8), labels)
    monitor = sd.CurveMonitor().fit(X.iloc[:30])
    with pytest.raises(ValueError, match="has been learned already"):
        monitor.update(X.iloc[29:])
    assert len(monitor.update(X.iloc[30:])) == 10


def test_the_fitted_time_zone_gives_the_weekdays():
    days = DAYS.tz_localize("Europe/London")
    monitor, later = (
        sd.CurveMonitor().fit(days[:50]),
        days[86:96] - 20,
    )  # over a change of the clocks
    for labels in (later.index.tz_convert("UTC"), later.index.astype(str)):
        assert_close(monitor.score_samples(later.set_axis(labels)), monitor.score_samples(later))


def test_hourly_covariates_for_daily_curves_are_refused(monitor):
    covariates = WEATHER.resample("h").ffill()
    with pytest.raises(ValueError, match=r"covariates\.resample\('D'\)\.mean\(\)"):
        sd.CurveMonitor().fit(DAYS[:50], covariates=covariates)
    cured = sd.CurveMonitor().fit(DAYS[:50], covariates=covariates.resample("D").mean())
    assert_close(update(cured).score, update(monitor).score)


def test_rows_that_count_from_0_again_do_not_pick_the_first_covariates():
    X, covariates = DAYS.reset_index(drop=True), WEATHER.reset_index(drop=True)
    monitor = sd.CurveMonitor().fit(X[:50], covariates=covariates)
    with pytest.raises(ValueError, match=r"3 curve.s., but covariates has 130"):
        update(monitor, X[50:53].reset_index(drop=True), covariates)
    assert len(update(monitor, X[50:53], covariates)) == 3


def test_rows_that_are_only_counted_may_start_again_from_0():
    X = walks(40, 8)
    monitor = sd.CurveMonitor().fit(pd.DataFrame(X[:30])).partial_fit(pd.DataFrame(X[30:35]))
    assert monitor.partial_fit(pd.DataFrame(X[35:])).n_samples_seen_ == 40
