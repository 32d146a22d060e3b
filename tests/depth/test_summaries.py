import numpy as np
import pytest

import skdepth as sd
from tests import naive
from tests.helpers import assert_close, on_grid, uneven, walks


def deepest_first(X, w=None):
    w = np.full(X.shape[1], 1 / X.shape[1]) if w is None else w
    return X[np.argsort([-naive.modified_band_depth(x, X, w) for x in X])]


def test_summaries_follow_their_definitions():
    X, grid = walks(15, 9), uneven(9)
    ordered = deepest_first(X, naive.grid_weights(grid))
    fd = on_grid(X, grid, coordinate_names=["height"])
    for found, expected in [
        (sd.depth_median(fd), ordered[:1]),
        (sd.trimmed_mean(fd, 0.25), [ordered[:12].mean(axis=0)]),
        (sd.central_region(fd), [ordered[:8].min(axis=0), ordered[:8].max(axis=0)]),
    ]:
        assert_close(found.data_matrix[:, :, 0], expected)
        assert_close(found.grid_points[0], grid)
        assert found.coordinate_names == ("height",)


@pytest.mark.parametrize("shape", [(6,), (6, 1), (3, 2), (3, 1, 2)])
def test_an_array_gives_the_shape_of_its_rows(shape):
    X = walks(10, 6).reshape(10, *shape)
    assert sd.depth_median(X).shape == sd.trimmed_mean(X).shape == shape
    assert sd.central_region(X).shape == (2, *shape)


def test_ties_share_the_places():
    X = np.array([[0], [1], [5], [30]]) + np.zeros(3)
    assert_close(sd.depth_median(X), [3] * 3)
    assert_close(sd.trimmed_mean(X, 0.25), [(1 + 5 + 30 / 2) / 3] * 3)
    assert_close(sd.central_region(X, 0.75)[:, 0], [0, 30])


def test_shares_are_not_lost_to_rounding():
    X = np.arange(100.0)[:, None] ** 2 + np.zeros(2)
    assert_close(sd.trimmed_mean(X, 0.58), X[29:71].mean(axis=0))
    assert_close(sd.central_region(X, 0.9), X[[5, 94]])
    assert_close(sd.trimmed_mean(X, 0), X.mean(axis=0))


def test_stepwise_trimming_recomputes_the_depths():
    X = walks(14, 30, seed=3)
    X[:3] += 9
    left = X
    for _ in range(5):
        left = deepest_first(left)[:-1]
    assert_close(sd.trimmed_mean(X, 5 / 14, stepwise=True), left.mean(axis=0))
    assert not np.allclose(sd.trimmed_mean(X, 5 / 14), left.mean(axis=0))


@pytest.mark.parametrize("stepwise", [False, True])
def test_an_extremality_leaves_equal_tails(stepwise):
    X = walks(20, 9) / 9 + np.arange(20)[:, None] ** 2
    by = sd.Extremality(modified=True)
    assert_close(sd.central_region(X, 0.8, by), X[[2, 17]])
    assert_close(sd.trimmed_mean(X, 0.2, by, stepwise=stepwise), X[2:18].mean(axis=0))
    assert_close(sd.depth_median(X[1:], by), X[10])


@pytest.mark.parametrize(
    ("function", "bad"),
    [
        (sd.trimmed_mean, {"trim": 1}),
        (sd.central_region, {"coverage": 0}),
        (sd.depth_median, {"depth": "mbd"}),
    ],
)
def test_bad_parameters_are_named(function, bad):
    with pytest.raises(ValueError, match=next(iter(bad))):
        function(walks(), **bad)
