import numpy as np
import pandas as pd
import pytest
from fdars.datasets import load_tecator

import skdepth as sd
from skdepth.datasets import make_gaussian_curves
from tests import naive
from tests.benchmarks import screening_tasks as tasks
from tests.helpers import assert_close, on_grid, reference_data, reference_folder, uneven, walks


def test_explain_names_the_kind_the_channel_and_the_place():
    X = np.dstack([make_gaussian_curves(200, random_state=seed) for seed in (0, 1)])
    new, t = X[:6].copy(), np.linspace(0, 1, 50)
    new[0, :, 1] += 10
    new[1, :, 0] += 5 * np.exp(-50 * (t - 0.3) ** 2)
    new[2, 40, 1] -= 5
    new[3, :, 0] += np.random.default_rng(0).normal(size=50)
    new[4, :, 1] = 0.1
    screen = sd.OutlierScreen().fit(on_grid(X, 100 + 2 * np.arange(50)))
    table = screen.explain(on_grid(new, 100 + 2 * np.arange(50), sample_names=list("abcdef")))
    assert table.index.tolist() == list("abcdef")
    assert table["outlier"].tolist() == [True] * 5 + [False]
    assert table["kind"][:5].tolist() == ["magnitude", "shape", "spike", "roughness", "roughness"]
    assert table["channel"][:5].tolist() == [1, 0, 1, 0, 1]
    assert abs(table["point"]["b"] - 15) <= 3
    assert table["location"]["c"] == 180
    assert_close(table["score"], screen.score_samples(new))


def test_a_spike_is_a_spike_in_a_sample_of_two_kinds():
    X, _ = sd.datasets.make_curve_classes(model=2, random_state=0)
    X[7, 20] += 5
    assert sd.OutlierScreen().fit(X).explain(X[7:8])[["kind", "point"]].values.tolist() == [
        ["spike", 20]
    ]


def test_explain_uses_column_names():
    X = pd.DataFrame(walks(60, 12)).add_prefix("h")
    X.loc[5, "h7"] += 9
    assert sd.OutlierScreen().fit(X).explain(X)["location"][5] == "h7"


def test_a_departure_from_the_correlation_between_channels():
    X = walks(201, 30)
    both = np.dstack([X, X + 0.05 * walks(201, 30, seed=1)])
    both[200] = (X[0] - X[0].mean())[:, None] + [0.8, -0.8]
    screen = sd.OutlierScreen().fit(both[:200])
    assert screen.predict(both[200:]) == -1


@pytest.mark.parametrize("n", [100, 3000])
def test_an_absurd_reading_is_flagged_and_harms_no_other_curve(n):
    X = walks(n, 30)
    X[4, 9] = 1e300
    flagged = sd.OutlierScreen().fit_predict(X) == -1
    assert flagged[4] and flagged.mean() < 0.03


def G(n, seed=0):
    return make_gaussian_curves(n, random_state=seed)


def test_the_nine_models():
    f1, clean = tasks.nine_models(sd.OutlierScreen().fit_predict, n_runs=8)
    assert f1.mean() >= 0.96 and clean <= 0.01


def test_octane_el_nino_and_the_dutch_holidays():
    years = sd.datasets.load_el_nino(as_frame=True).data
    assert years.index[sd.OutlierScreen().fit_predict(years) == -1].tolist() == [1983, 1997]
    data, _ = reference_data("octane")
    np.testing.assert_array_equal(sd.OutlierScreen().fit_predict(data["X"]) == -1, data["y"] == 1)
    holidays, flagged = tasks.dutch_holidays(sd.OutlierScreen(), reference_folder())
    assert holidays == 9 and flagged <= 20


def test_real_sets():
    names = ["CBF", "ECG200", "ERing", "GunPoint", "ShapeletSim", "ToeSegmentation1", "Trace"]
    found = tasks.real_sets(
        sd.OutlierScreen(), tasks.archive(reference_folder() / "ucr", names)
    ).mean()
    assert found["contaminated"] > 0.88 and found["recall"] > 0.3
    assert 0.002 < found["alarms"] < 0.04 and found[tasks.FAULTS].mean() > 0.86


@pytest.mark.parametrize(("n", "n_shifted"), [(7, 1), (9, 1), (12, 1), (10, 2)])
def test_small_samples(n, n_shifted):
    recall, alarms = tasks.small_samples(sd.OutlierScreen(), n, n_shifted, n_runs=30)
    assert recall >= 0.9 and alarms <= 0.025
    assert sd.OutlierScreen().fit(G(6)).predict(G(1, 5) + 100) == -1


@pytest.mark.parametrize("n_channels", [1, 3])
def test_pointwise_measures_equal_naive(n_channels):
    X, grid = walks(30, 25, n_channels).round(1), uneven(25)
    screen = sd.OutlierScreen().fit(on_grid(X[:25], grid))
    model, w = screen._measures.departures, naive.grid_weights(grid)
    expected = np.log([naive.pointwise_measures(x, model, w) + model.cushion for x in X])
    assert_close(model.logs(X)[0], expected * np.c_[[1] * 6 + [-1]], 1e-8)


def test_the_distance_to_the_neighbors_equals_naive():
    X, grid = np.random.default_rng(0).normal(size=(16, 70, 2)), uneven(70)
    model, w = (
        sd.OutlierScreen().fit(on_grid(X[:12], grid))._measures.neighbors,
        naive.grid_weights(grid),
    )
    assert len(model.core) == 12
    distances = np.sort([[naive.stretch_distance(x, z, model, w) for z in X[:12]] for x in X[12:]])
    assert_close(model.logs(X[12:]), np.log(distances[:, :2].mean(axis=1) + model.cushion))


@pytest.mark.parametrize("n_channels", [1, 12])
def test_training_curves_are_measured_like_new_ones_in_any_number_of_channels(n_channels):
    biases, alarms = [], []
    for seed in range(8):  # the median of 30 curves errs by a quarter of a spread
        X = walks(130, 30, n_channels, seed)
        screen = sd.OutlierScreen().fit(X[:30])
        own = screen.measures(X[:30])
        assert own.columns.tolist() == screen.measure_names_ and own.shape == (30, 12)
        assert own.median().abs().max() < 1e-9
        biases.append(screen.measures(X[30:]).median())
        alarms.append(screen.predict(X[30:]) == -1)
    assert np.abs(np.mean(biases, axis=0)).max() < 0.6 and np.mean(alarms) < 0.03


def test_a_pattern_that_moves_in_time_is_found_and_placed():
    rng, t = np.random.default_rng(0), np.arange(300)
    waves = np.sin(t / 5 + rng.uniform(0, 7, (110, 1))) + 0.05 * rng.normal(size=(110, 300))
    bumps = np.exp(-(((t - rng.uniform(30, 270, (110, 1))) / 8) ** 2))
    X = np.dstack([bumps + 0.01 * walks(110, 300), waves])
    X[100:, 150:230, 1] = np.abs(X[100:, 150:230, 1]) * 2 - 1
    screen = sd.OutlierScreen().fit(X[:100])
    table, z = screen.explain(X[100:]), screen.measures(X[100:])
    assert table["outlier"].all() and (z["patterns"] > 3).all()
    assert (table["channel"] == 1).all() and table["point"].between(120, 260).all()


def test_a_curve_between_two_modes_and_a_common_curve():
    X = 0.3 * G(200) + np.where(np.arange(200) % 2, 5, -5)[:, None]
    screen = sd.OutlierScreen().fit(X)
    found = screen.explain(0.3 * G(5, 1))
    assert found["outlier"].all() and (found["kind"] == "magnitude").all()
    assert screen.measures(0.3 * G(5, 1)).idxmax(axis=1).eq("neighbors").all()
    X[:50] = 0
    assert (sd.OutlierScreen().fit_predict(X)[:50] == 1).all()


def test_copies_change_nothing():
    once, twice = (
        sd.OutlierScreen().fit(X).score_samples(G(99, 1)) for X in (G(60), G(60).repeat(2, 0))
    )
    assert_close(twice, once)


@pytest.mark.parametrize(("n", "noise"), [(30, 0.02), (30, 0.2), (400, 0.05)])
def test_repeated_scans_do_not_raise_false_alarms(n, noise):
    rng = np.random.default_rng(0)
    scans, new = (X + noise * rng.normal(size=X.shape) for X in (G(n).repeat(3, 0), G(600, 1)))
    for groups in (None, np.arange(3 * n) // 3):
        assert (sd.OutlierScreen().fit(scans, groups=groups).predict(new) == -1).mean() < 0.02


def test_outliers_among_the_training_curves_do_not_vouch_for_new_ones():
    X, wave = G(110), 4 * np.sin(np.arange(50) / 2)
    X[:6] += wave
    clean, dirty = (
        sd.OutlierScreen().fit(Z).measures(G(30, 1) + wave).median() for Z in (X[6:], X)
    )
    assert (dirty[["neighbors", "patterns"]] > 0.75 * clean[["neighbors", "patterns"]]).all()


def test_noise_on_smooth_spectra_is_roughness_and_a_spike_is_a_spike():
    _, spectra, _ = load_tecator(return_fdata=False)
    screen, new = sd.OutlierScreen().fit(spectra[:200]), spectra[200:215]
    noisy = new + 0.05 * np.random.default_rng(0).normal(size=new.shape)
    assert (screen.explain(noisy)["kind"] == "roughness").all()
    assert (screen.explain(new + 0.2 * (np.arange(100) == 30))["kind"] == "spike").all()


@pytest.mark.parametrize("spread", [1, 2, 3])
def test_whole_number_readings_raise_no_false_alarms(spread):
    X, new = np.split((spread * G(1100) + 20).round(), [100])
    screen = sd.OutlierScreen().fit(X)
    assert (screen.predict(new) == -1).mean() < 0.02
    new[:, 20] += 5 * spread
    assert (screen.predict(new) == -1).mean() > 0.95


@pytest.mark.parametrize("noise", [0.08, 0.15])
@pytest.mark.parametrize("step", [1, 0.1])
def test_readings_rounded_more_coarsely_than_they_waver_may_tip_over(noise, step):
    wave = 2 * np.sin(np.linspace(0, 2 * np.pi, 96))
    readings = step * (wave + np.random.default_rng(0).normal(0, noise, (650, 96))).round()
    X, new = np.split(20 + readings, [150])
    screen = sd.OutlierScreen().fit(X)
    assert (screen.predict(new) == -1).mean() < 0.01
    assert (screen.p_values(new) <= 0.01).mean() < 0.03
    new[:, 40] += 3 * step
    assert (screen.predict(new) == -1).mean() > 0.95


def test_explain_follows_an_overridden_score():
    class Shifted(sd.OutlierScreen):
        def score_samples(self, X):
            return super().score_samples(X) + 10

    screen = Shifted(0.1).fit(G(100))
    table = screen.explain(G(100))
    assert_close(table["score"], screen.score_samples(G(100)))
    assert table["outlier"].sum() == 10
