"""The forecast is the mean of a Gaussian process, and learns what the stream's curves depend on."""

import numpy as np
import pandas as pd
import pytest

import skdepth as sd
from skdepth.monitoring._forecast import _MEMORIES
from tests import naive
from tests.helpers import assert_close, on_grid, uneven, walks
from tests.monitoring.logs import office


@pytest.mark.parametrize("decimals", [1, 9])
def test_it_is_the_slow_conditional_mean(decimals):
    rng, X = np.random.default_rng(0), walks(50, 9, 2).round(decimals)
    numbers, kinds = rng.normal(size=51), rng.choice(["a", "b"], 51)
    X += numbers[:50, None, None] + (kinds[:50, None, None] == "a")
    table = pd.DataFrame({"heat": numbers, "product": kinds})
    monitor = sd.CurveMonitor().fit(on_grid(X[:40], uneven(9)), covariates=table[:40])
    assert not monitor.update(X[40:], covariates=table[40:50]).change.any()
    forecast = monitor._watch.forecast
    standard = (numbers - numbers[:40].mean()) / numbers[:40].std()
    known = [(k, [standard[k]], [kinds[k]]) for k in range(51)]
    alike = np.array(
        [[naive.likeness(a, b, forecast.shares, _MEMORIES) for b in known] for a in known]
    )
    factor = np.zeros((50, 50))
    factor[np.tri(50, dtype=bool)] = forecast.factor
    own = np.diag(factor @ factor.T) - np.diag(alike)[:50]  # larger for the curves that it doubts
    assert own.min() == pytest.approx(1)
    median = np.median(X[:40], axis=0)
    slow = median + naive.gaussian_forecast(
        X - median, alike[:50, :50] + np.diag(own), alike[50, :50]
    )
    assert_close(monitor.expected(covariates=table[50:]).curve[0], slow, 1e-8)


def test_the_memory_is_learned_from_the_stream():
    noise = np.random.default_rng(0).normal(size=(150, 12))
    steady, wandering = (
        sd.CurveMonitor().fit(X).expected().curve[0] for X in (noise, noise.cumsum(0))
    )
    assert np.abs(steady).mean() < 0.25
    assert np.abs(wandering - noise.sum(axis=0)).mean() < 0.4


def test_a_gross_fault_does_not_move_it():
    X = walks(120, 12)
    faulty = X.copy()
    faulty[[30, 99, 119]] += 1e6
    clean, found = (
        sd.CurveMonitor().fit(Y[:100]).partial_fit(Y[100:]).expected() for Y in (X, faulty)
    )
    assert np.abs(found.curve - clean.curve).max() < 0.5


def test_a_quiet_wednesday_is_odd_only_by_the_calendar():
    days, _ = office(cold=0)
    days.loc["2024-05-01"] = days.loc["2024-04-21"]
    weekly, plain = (
        sd.CurveMonitor(weekly=weekly).fit(days[:100]).update(days[100:])
        for weekly in (True, False)
    )
    assert weekly.score.idxmin() == pd.Timestamp("2024-05-01")
    assert weekly.outlier["2024-05-01"] and not plain.outlier["2024-05-01"]


def test_a_covariate_explains_a_cold_day_and_exposes_a_false_one():
    days, weather = office()
    monitor, day = sd.CurveMonitor().fit(days[:130], covariates=weather), days[130:131]
    assert monitor.predict(day + 12, covariates=weather - 12) == 1
    assert monitor.predict(day + 12, covariates=weather) == -1
    assert monitor.predict(day, covariates=weather - 12) == -1


def test_a_curve_of_the_wrong_product_is_flagged_and_a_new_product_is_learned():
    rng, t = np.random.default_rng(0), np.linspace(0, 1, 20)
    shapes = {"a": np.sin(6 * t), "b": 2 * t, "c": np.cos(9 * t)}
    products = np.r_[rng.choice(list("ab"), 100), rng.choice(list("abc"), 90)]
    X = np.array([shapes[name] for name in products]) + rng.normal(0, 0.05, (190, 20))
    monitor = sd.CurveMonitor().fit(X[:100], covariates=products[:100])
    assert monitor.predict(X[products == "a"][-2:], covariates=["a", "b"]).tolist() == [1, -1]
    with pytest.warns(sd.InputWarning, match="is 'c', as it was for none"):
        report = monitor.update(X[100:], covariates=products[100:])
    assert report.outlier[products[100:] != "c"].mean() < 0.05
    assert report.outlier[products[100:] == "c"][-10:].mean() <= 0.1


def test_equal_categories_are_one_kind():
    kinds = np.arange(61) % 2
    X = walks(61, 8) + 9 * kinds[:, None]
    monitor = sd.CurveMonitor().fit(X[:60], covariates=kinds[:60] == 1)
    bands = [monitor.expected(covariates=[kind]).upper for kind in (True, 1, 1.0)]
    assert_close(bands[:2], bands[1:])


def test_a_wild_covariate_does_not_blind_it():
    days, weather = office()
    weather.iloc[50] = -9999
    monitor = sd.CurveMonitor().fit(days[:130], covariates=weather)
    assert monitor.p_values(days[130:131] + 12, covariates=weather) < 1e-6


def test_the_band_holds_ordinary_curves():
    X = sd.datasets.make_gaussian_curves(900, 20, random_state=0)
    band = sd.CurveMonitor(alpha=0.1).fit(X[:300]).expected()
    assert 0.84 < ((band.lower <= X[300:]) & (X[300:] <= band.upper)).all(axis=1).mean() < 0.96


def test_expected_takes_dates_and_keeps_labels():
    days, _ = office(cold=0)
    monitor = sd.CurveMonitor().fit(days[:"2024-04-12"])  # a Friday
    saturday = monitor.expected(as_frame=True)
    monday = monitor.expected("2024-04-15", as_frame=True)
    assert saturday.curve.index == "2024-04-13" and saturday.upper.columns.equals(days.columns)
    assert saturday.curve.max(axis=None) < 25 and monday.curve.max(axis=None) > 50
    assert_close(monitor.expected(days["2024-04-13":"2024-04-15"]).curve[2], monday.curve.iloc[0])
