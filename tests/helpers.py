"""Data and look-ups that several test modules share."""

import json
import os
import warnings
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import skdepth as sd
from tests.documents import ROOT


def walks(n=30, n_points=12, n_channels=None, seed=0):
    """Random walks from random levels: curves that cross, but not all the time."""
    rng = np.random.default_rng(seed)
    tail = () if n_channels is None else (n_channels,)
    steps = rng.normal(size=(n, n_points, *tail)) / np.sqrt(n_points)
    return rng.normal(size=(n, 1, *tail)) + steps.cumsum(axis=1)


def uneven(n_points, seed=0):
    """A grid with few distinct steps, so that unequal sets can be equally long."""
    return np.random.default_rng(seed).integers(1, 4, n_points).cumsum().astype(float)


def on_grid(values, grid=None, **labels):
    from skfda import FDataGrid

    grid = np.linspace(0, 1, np.shape(values)[1]) if grid is None else grid
    labels.setdefault("domain_range", (min(grid), max(grid)))
    return FDataGrid(values, grid, **labels)


def reference_data(name):
    """A real data set, and its expected values if it has any."""
    folder = reference_folder()
    expected = Path(folder, f"{name}.expected.json")
    values = json.loads(expected.read_text()) if expected.exists() else None
    return np.load(Path(folder, f"{name}.npz")), values


WITH_EXPECTED = [
    *("canadian_weather", "growth", "octane", "poblenou", "world_population"),
    *("r_distinct", "r_tied"),
]


def expected_values(name):
    """Curves of one channel, and what brute force or the R packages give for them."""
    if name.startswith("r_"):
        values = json.loads((ROOT / "tests/data/r_packages.expected.json").read_text())[name[2:]]
        return np.array(values["X"]), values
    data, values = reference_data(name)
    return (data["X"][:, :, 0] if data["X"].ndim == 3 else data["X"]), values


def assert_close(actual, desired, tolerance=1e-10):
    np.testing.assert_allclose(actual, desired, rtol=tolerance, atol=tolerance)


def reference_folder():
    folder = os.environ.get("SKDEPTH_REFERENCE_DATA")
    if not folder:
        pytest.skip("SKDEPTH_REFERENCE_DATA does not name the folder of reference data")
    return Path(folder)


def spectra(n=40, n_points=12, seed=0):
    """A table of small differences on a rising baseline, labelled by wavelength."""
    values = 0.02 * walks(n, n_points, seed=seed) + np.linspace(0, 1, n_points)
    return pd.DataFrame(values, columns=range(900, 900 + 2 * n_points, 2))


def peaks(nm, seed=0):
    """Sixty spectra at these wavelengths, with a peak at 1400 in even rows and at 1460 in odd."""
    peak = np.exp(-(((nm - 1400 - 60 * (np.arange(60)[:, None] % 2)) / 25) ** 2))
    return pd.DataFrame(np.random.default_rng(seed).normal(peak, 0.05), columns=nm)


@contextmanager
def no_warning():
    with warnings.catch_warnings():
        warnings.simplefilter("error", sd.InputWarning)
        yield
