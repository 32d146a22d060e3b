import numpy as np
import pytest
from scipy.signal import savgol_filter

import skdepth as sd
from tests.helpers import assert_close, on_grid, uneven, walks


@pytest.mark.parametrize("order", [1, 2])
def test_an_even_grid_gives_savitzky_golay(order):
    X = walks(5, 40, 2)
    found = sd.AddDerivatives([order], scale=False).fit_transform(X)
    assert_close(found, savgol_filter(X, 11, 2, order, 1 / 39, axis=1), 1e-8)


def test_without_smoothing_it_is_the_finite_difference():
    X, grid = walks(5, 12), uneven(12)
    for use_grid, points in [(True, grid), (False, np.arange(12))]:
        step = sd.AddDerivatives(smooth=False, scale=False, use_grid=use_grid)
        found = step.fit_transform(on_grid(X, grid)).data_matrix
        assert_close(found, np.dstack([X, np.gradient(X, points, axis=1, edge_order=2)]))


def test_polynomials_are_exact_on_an_uneven_grid():
    t = uneven(30) / 9
    found = sd.AddDerivatives([1, 2], scale=False).fit_transform(on_grid([3 * t**2 - t], t))
    assert_close(found.data_matrix[0], np.column_stack([6 * t - 1, 6 + 0 * t]), 1e-9)
    assert_close(
        sd.AddDerivatives([3], scale=False).fit_transform(on_grid([t**3], t)).data_matrix, 6, 1e-8
    )


def test_channels_come_on_like_scales():
    X = walks(30, 20, 2) * [5, 1e-4]
    found = sd.AddDerivatives((0, 1, 2)).fit_transform(X)
    assert_close(found[:, :, 0], X[:, :, 0])
    assert_close(found.std(axis=0).mean(axis=0), X[:, :, 0].std(axis=0).mean())


def test_rounding_errors_are_not_scaled_up():
    parallel = np.linspace(0, 1, 20) + np.random.default_rng(0).normal(size=(9, 1))
    assert_close(sd.AddDerivatives().fit_transform(parallel)[:, :, 1], 1)


def test_names_are_kept():
    fd = on_grid(walks(3, 8), sample_names=list("abc"), argument_names=["age"])
    found = sd.AddDerivatives().fit_transform(fd)
    assert (found.sample_names, found.argument_names, found.dim_codomain) == (
        tuple("abc"),
        ("age",),
        2,
    )


def test_too_few_points():
    with pytest.raises(ValueError, match="order 2 needs 3 grid points"):
        sd.AddDerivatives((0, 2)).fit(walks(5, 2))
