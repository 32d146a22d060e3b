"""The faults of spectra, and what ``explain`` calls them."""

import numpy as np
import pandas as pd
import pytest
from fdars.datasets import load_tecator
from sklearn.pipeline import make_pipeline

import skdepth as sd
from skdepth.outliers._screen.core import ridge_modes
from tests import naive
from tests.benchmarks import spectra
from tests.documents import ROOT, blocks
from tests.helpers import assert_close, on_grid, reference_folder, uneven, walks

T = np.arange(200)


def peaks(n, seed, shift=0.0):
    rng = np.random.default_rng(seed)
    bands = np.exp(-(((T - np.c_[[70, 130]] - shift) / np.c_[[8, 12]]) ** 2))
    return rng.normal([1, 0.6], 0.1, (n, 2)) @ bands + rng.normal(0, 0.005, (n, 200))


NEW = peaks(20, 1)
FAULTS = {
    **{f"moved by {lag}": (peaks(20, 1, lag), "shift") for lag in (0.5, 1, -2, 5, 30)},
    "clipped": (NEW.clip(None, 0.6), "shape"),  # well under the lowest peak, which is 0.73
    "at the rail": (np.where(abs(T - 100) < 2, 2, NEW), "shape"),
    "dropped out": (np.where(abs(T - 70) < 8, 0, NEW), "shape"),
    "foreign band": (NEW + 0.08 * np.exp(-(((T - 170) / 8) ** 2)), "shape"),
    "raised": (NEW + 0.3, "magnitude"),
    "ray": (NEW + 0.06 * (T == 100), "spike"),
    "ray at the end": (NEW + 0.5 * (T == 199), "spike"),
    "wide ray": (NEW + 0.5 * (abs(T - 100.5) < 1), "spike"),
}


@pytest.fixture(scope="module")
def screen():
    return sd.OutlierScreen().fit(peaks(100, 0))


@pytest.mark.parametrize("name", FAULTS)
def test_each_fault_is_flagged_and_named(screen, name):
    table = screen.explain(FAULTS[name][0])
    assert table["outlier"].all() and (table["kind"] == FAULTS[name][1]).all()


def test_a_spike_with_flanks_is_placed_at_its_tip(screen):
    assert (screen.explain(NEW + (1 - abs(T - 100) / 2).clip(0))["point"] == 100).all()


def test_faults_far_smaller_than_the_spread_of_real_spectra():
    X = load_tecator(return_fdata=False)[1]
    screen, new = sd.OutlierScreen().fit(X[:180, 1:]), X[180:215]
    ray = screen.explain(new[:, 1:] + 0.01 * (np.arange(99) == 40))
    assert ray["outlier"].all() and (ray["kind"] == "spike").all() and (ray["point"] == 40).all()
    usual, moved = (screen.measures(Z)["shift"] for Z in (new[:, 1:], new[:, :-1]))
    assert moved.median() > usual.quantile(0.9)


@pytest.mark.parametrize("power", [0, 1])
def test_the_span_does_not_follow_the_amplitude_whether_or_not_the_noise_does(power):
    rng = np.random.default_rng(0)
    gains = np.exp(rng.uniform(-1, 1, (300, 1)))
    X = gains * np.sin(T / 10) + 0.01 * gains**power * rng.normal(size=(300, 200))
    spans = sd.OutlierScreen().fit(X[:200]).measures(X[200:])["span"]
    large = gains[200:, 0] > 1
    assert abs(spans[large].mean() - spans[~large].mean()) < 0.5


def test_real_spectra():
    found = spectra.real_spectra(sd.OutlierScreen(), reference_folder(), ["collagen", "oregano"])
    assert (found[spectra.DEPARTURES].mean() > 0.93).all() and found["alarms"].mean() < 0.05


@pytest.mark.parametrize("n_channels", [1, 3])
def test_the_measures_of_the_rest_equal_naive(n_channels):
    X, grid = walks(30, 25, n_channels), uneven(25)
    measures = sd.OutlierScreen().fit(on_grid(X[:25], grid))._measures
    expected = [naive.rest_measures(x, measures.residuals, naive.grid_weights(grid)) for x in X]
    assert_close(measures.logs(X)[:, -3:], np.log(expected), 1e-8)


@pytest.mark.parametrize("shape", [(300, 200), (150, 480), (40, 300), (300, 20)])
def test_the_main_modes_are_those_of_a_full_decomposition(shape):
    rows = np.random.default_rng(0).normal(size=shape).cumsum(axis=1)
    modes, exact = ridge_modes(rows, 16)[0], np.linalg.svd(rows, full_matrices=False)[2]
    assert_close(modes @ modes.T, np.eye(16), 1e-9)
    assert_close(np.abs((modes[::-1] * exact[:16]).sum(axis=1))[:8], np.ones(8), 1e-3)


def test_the_manuals_scatter_correction_keeps_the_wavelengths():
    pytest.importorskip("chemotools")
    (code, _), X = *blocks(ROOT / "docs/outliers.md", "py"), peaks(60, 0)
    X[7, 100] += 0.5
    names = {"sd": sd, "make_pipeline": make_pipeline, "spectra": pd.DataFrame(X, columns=T + 900)}
    exec(code, names)
    assert names["report"].loc[7, ["outlier", "location"]].tolist() == [True, "1000"]
