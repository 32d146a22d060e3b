"""Depths that take each row as a point, and the local ones."""

import numpy as np
import pytest

import skdepth as sd
from tests import naive
from tests.helpers import assert_close, on_grid, uneven, walks

pytestmark = pytest.mark.filterwarnings("ignore:.*cannot rank")


@pytest.mark.parametrize("d", [1, 2, 3, 4])
@pytest.mark.parametrize("tied", [False, True])
def test_simplicial_depth_equals_naive(d, tied, monkeypatch):
    monkeypatch.setattr("skdepth._core.parallel._BLOCK_VALUES", 40)
    rng = np.random.default_rng(d)
    X = rng.integers(-1, 2, (12, d)) if tied else rng.normal(size=(12, d))
    X = np.vstack([X, X[:8].mean(axis=0), (X[0] + X[1]) / 2])
    R = X[: 11 if d < 3 else 8]
    assert_close(
        sd.SimplicialDepth().fit(R).score_samples(X), [naive.simplicial_depth(x, R) for x in X]
    )
    held_out = sd.SimplicialDepth().fit_columns(R, leave_out=True)
    assert_close(held_out[0], naive.simplicial_depth(R[0], R[1:]))


def test_the_sweep_in_the_plane_equals_trying_every_triangle():
    X = np.random.default_rng(0).integers(-3, 4, (45, 2)).astype(float)
    exact = sd.SimplicialDepth().fit(X)
    assert_close(exact._count(X), exact._count_among(X, 45 * 44 * 43 // 6))


def test_sampled_simplices_are_near_and_seeded():
    X = np.random.default_rng(0).normal(size=(18, 3))
    sampled = [
        sd.SimplicialDepth(n_simplices=4000, random_state=s).fit_transform(X) for s in (0, 0, 1)
    ]
    assert np.abs(sampled[0] - sd.SimplicialDepth().fit_transform(X)).max() < 0.03
    assert (sampled[0] == sampled[1]).all() and (sampled[0] != sampled[2]).any()


def test_too_many_simplices_are_refused():
    with pytest.raises(ValueError, match="n_simplices"):
        sd.SimplicialDepth().fit(walks(300, 8))
    with pytest.raises(ValueError, match="n_simplices"):
        sd.SimplicialDepth().fit_transform(walks(500, 4))


@pytest.mark.parametrize("decimals", [0, 9])
@pytest.mark.parametrize("quantile", [0.01, 0.15, 0.9])
def test_the_modal_bandwidth_is_the_exact_quantile(decimals, quantile, monkeypatch):
    monkeypatch.setattr("skdepth._stats.bandwidth._MOST_KEPT", 3)
    X = walks(150, 3).round(decimals)
    expected = naive.modal_bandwidth(X, np.full(3, 1 / 3), quantile)
    assert_close(sd.ModalDepth(quantile=quantile).fit(X).bandwidth_, [expected])


def test_a_given_bandwidth():
    assert_close(
        sd.ModalDepth(bandwidth=2).fit([[0, 0], [4, 4]]).score_samples([[2, 2]]), [np.exp(-0.5)]
    )


def test_neighbor_depth_equals_naive():
    X, grid = walks(80, 70, 2), uneven(70)
    w, depth = naive.grid_weights(grid), sd.NeighborDepth().fit(on_grid(X[:70], grid))
    assert_close(depth.score_samples(X), [naive.neighbor_depth(x, X[:70], w) for x in X])
    held_out = depth.fit_columns(on_grid(X, grid), leave_out=True)
    assert_close(held_out[0], naive.neighbor_depth(X[0], X[1:], w))
