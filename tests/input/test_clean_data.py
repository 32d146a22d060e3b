"""A warning about clean data is a fault too. Any warning fails these tests."""

import numpy as np
import pandas as pd
import pytest

import skdepth as sd
from skdepth._input.reading import read_curves
from tests.helpers import reference_folder

NOISE = np.random.default_rng(0).standard_normal((8, 20))
SHAPES = {
    "peak": np.hanning(20),
    "decay": np.exp(-np.arange(20.0)),
    "growth": 2.0 ** np.arange(20),
    "line": np.arange(1.0, 21),
}
AMOUNTS = {
    "halved": 0.5 ** np.arange(10),
    "doubled": 2.0 ** np.arange(12),
    "even": np.arange(1, 9),
    "from zero": np.arange(30),
    "standards": np.array([1, 2, 5, 10, 20, 50, 88]),
}


@pytest.mark.parametrize("noise", [0, 1e-3])
@pytest.mark.parametrize("amounts", AMOUNTS.values(), ids=AMOUNTS)
def test_a_dilution_series(amounts, noise):
    errors = np.random.default_rng(0).normal(1, noise, (len(amounts), 20))
    for shape in SHAPES.values():
        read_curves(np.outer(amounts, shape) * errors)


@pytest.mark.parametrize("name", ["Max", "Min", "SD", "Sum", "Mean"])
def test_a_name_that_is_also_that_of_a_summary(name):
    X = pd.DataFrame(NOISE[:5].copy(), ["Anna", "Ben", "Eva", "Lena", name])
    read_curves(X)
    X.loc[name] = X[:4].agg(name.lower().replace("sd", "std")).round(2)
    with pytest.warns(sd.InputWarning, match=f"'{name}'.* summary"):
        read_curves(X)


@pytest.mark.parametrize(("rate", "shape"), [(5, (6, 24)), (2, (9, 7)), (3, (15, 12))])
def test_small_tables_of_counts(rate, shape):
    for seed in range(60):
        read_curves(pd.DataFrame(np.random.default_rng(seed).poisson(rate, shape)).add_prefix("h"))


@pytest.mark.parametrize("lost", [26, 44, 45, 46, 47])
def test_counts_with_a_reading_filled_in(lost):
    hours = pd.date_range("2024-01-01", periods=720, freq="h")
    counts = pd.Series(np.random.default_rng(0).poisson(20, 720), hours)
    days = sd.curves_from_series(counts.drop(hours[lost]))
    read_curves(days.interpolate(axis=1))
    read_curves(days.fillna(days.mean()))


def test_a_column_is_called_by_its_time_of_day():
    days = pd.DataFrame(NOISE, columns=pd.timedelta_range("4h", periods=20, freq="h"))
    days[days.columns[-1]] = [0, 1] * 4
    with pytest.warns(sd.InputWarning, match="Column 23:00:00 seems"):
        read_curves(days)


def test_no_reference_set_warns():
    """They are read as they are, summed and rounded, and the spectra under their own axis."""
    for path in sorted(reference_folder().rglob("*.npz")):
        with np.load(path) as data:
            for X in (data[key] for key in data if key.startswith("X")):
                for form in (X, X.cumsum(axis=1), X.round(), X.cumsum(axis=1).round()):
                    read_curves(form)
                    if form.ndim == 2:
                        read_curves(pd.DataFrame(form))
                if "grid" in data and X.ndim == 2:
                    table = pd.DataFrame(X, columns=data["grid"])
                    sd.GridInterpolator().fit_transform(table)
                    if path.stem != "growth":  # whose ages are uneven, and rightly told
                        read_curves(table)
                        read_curves(table.add_suffix(" nm"))


@pytest.mark.parametrize("rate", [3, 20, 200])
def test_counts_that_were_interpolated_or_smoothed(rate):
    counts = np.random.default_rng(0).poisson(rate, (30, 24))
    for n_points in (12, 30, 100):
        read_curves(sd.GridInterpolator(n_points=n_points).fit_transform(counts))
    read_curves(pd.DataFrame(counts.T).ewm(span=3).mean().T)
    with pytest.warns(sd.InputWarning, match="ids or class codes"):
        read_curves(np.c_[np.arange(30) % 2, counts / 7.3 + 0.01])


@pytest.mark.parametrize("starts", [np.arange(1, 13), [50, 170, 80, 120, 200, 60, 90, 150]])
def test_decays_from_whole_numbers_each_at_its_own_rate(starts):
    for seed in range(20):
        rates = np.random.default_rng(seed).uniform(0.3, 1, len(starts))
        read_curves(np.c_[starts] * np.exp(-np.outer(rates, np.arange(20))))
