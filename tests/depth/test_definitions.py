"""Every depth equals its definition."""

from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from sklearn.base import clone

import skdepth as sd
from tests import naive
from tests.helpers import WITH_EXPECTED, assert_close, expected_values, on_grid, uneven, walks

pytestmark = pytest.mark.filterwarnings("ignore:.*cannot rank")

RANKED = [
    (sd.BandDepth(), naive.band_depth),
    (sd.BandDepth(3), partial(naive.band_depth, order=3)),
    (sd.BandDepth(5), partial(naive.band_depth, order=5)),
    (sd.ModifiedBandDepth(), naive.modified_band_depth),
    (sd.ModifiedBandDepth(4), partial(naive.modified_band_depth, order=4)),
    (sd.CorrectedBandDepth(), naive.corrected_band_depth),
    (sd.CorrectedModifiedBandDepth(), naive.corrected_modified_band_depth),
    (sd.ConsecutiveInsideDepth(), naive.consecutive_inside_depth),
    (sd.ConsecutiveOutsideDepth(), naive.consecutive_outside_depth),
    (sd.Extremality(), naive.extremality),
    (sd.Extremality(True), partial(naive.extremality, modified=True)),
    (sd.HalfRegionDepth(), naive.half_region_depth),
    (sd.HalfRegionDepth(True), partial(naive.half_region_depth, modified=True)),
    (sd.IntegratedDepth(), naive.fraiman_muniz),
    (sd.IntegratedDepth("halfspace"), naive.integrated_halfspace),
    (sd.TotalVariationDepth(), naive.total_variation_depth),
    (sd.ExtremalDepth(), naive.extremal_depth),
]
DEFINED = [
    *RANKED,
    (sd.LInfinityDepth(), naive.linfinity_depth),
    (sd.ModalDepth(), naive.modal_depth),
    (sd.SpatialDepth(), naive.spatial_depth),
]


def each(pairs):
    return pytest.mark.parametrize(("depth", "definition"), pairs, ids=[repr(d) for d, _ in pairs])


def by_definition(definition, queries, R, w):
    return np.reshape([definition(x, R, w) for x in queries], (len(queries), -1))


@each(DEFINED)
@pytest.mark.parametrize("n_points", [2, 7, 17, 130, 1000])
@pytest.mark.parametrize("tied", [False, True])
@pytest.mark.parametrize("even", [False, True])
def test_equals_naive(depth, definition, n_points, tied, even):
    X = walks(11, n_points, seed=n_points)
    X = (2 * X).round() if tied else X
    X[1] = X[0]
    grid = np.arange(n_points) if even else uneven(n_points)
    R, w = X[:8], naive.grid_weights(grid)
    expected = by_definition(definition, X, R, w)
    depth = clone(depth)
    assert_close(depth.fit_transform(on_grid(R, grid)), expected[:8])
    assert_close(depth.transform(X), expected)


@each(RANKED)
@given(data=st.data(), n=st.integers(5, 8), n_points=st.integers(2, 20))
def test_equals_naive_on_any_small_integers(depth, definition, data, n, n_points):
    X = data.draw(arrays(float, (n + 2, n_points), elements=st.integers(-1, 2)))
    grid = data.draw(st.sampled_from([np.arange(n_points), uneven(n_points)]))
    found = clone(depth).fit(on_grid(X[:n], grid)).transform(X)
    assert_close(found, by_definition(definition, X, X[:n], naive.grid_weights(grid)))


@each(RANKED)
@given(X=arrays(float, (8, 6), elements=st.integers(-20, 20)), power=st.sampled_from([1, 3, 7]))
def test_rank_depths_ignore_increasing_transformations(depth, definition, X, power):
    bent = np.exp(X / 4) ** power + np.arange(6) * (power == 1)
    np.testing.assert_array_equal(clone(depth).fit_transform(bent), clone(depth).fit_transform(X))


@each([pair for pair in DEFINED if getattr(pair[0], "order", 2) == 2])
@pytest.mark.parametrize("decimals", [0, 9])
def test_references_that_span_several_words_and_tiles(depth, definition, decimals):
    X = walks(264, 5).round(decimals)
    X[:, 0] = 0
    picked = -1 if decimals else -3  # a new curve, or the last of the reference
    found = clone(depth).set_params(n_jobs=2).fit(X[:262]).transform(X)[[picked]]
    assert_close(found, by_definition(definition, X[[picked]], X[:262], np.full(5, 0.2)))


def test_triples_that_span_several_words():
    X = walks(68, 4).round(1)
    expected = naive.band_depth(X[0], X, None, order=3)
    assert_close(sd.BandDepth(3).fit(X).score_samples(X[:1]), [expected])


@each(DEFINED)
def test_a_long_count_cut_into_parts_is_the_same(depth, definition, monkeypatch):
    X = walks(20, 6).round()
    expected = clone(depth).fit_transform(X)
    monkeypatch.setattr("skdepth.depth._shared.masks.BLOCK_STEPS", 1)
    assert_close(clone(depth).fit_transform(X), expected)


@each([p for p in DEFINED if p[1] not in (naive.spatial_depth, naive.integrated_halfspace)])
def test_channels_are_averaged(depth, definition):
    X, w = walks(8, 9, 3).round(1), np.full(9, 1 / 9)
    channels = [by_definition(definition, X[:, :, c], X[:, :, c], w) for c in range(3)]
    assert_close(clone(depth).fit_transform(X), np.mean(channels, axis=0))


@each([pair for pair in DEFINED if not pair[0]._needs_ordered_points])
def test_surfaces_weigh_cells_by_area(depth, definition):
    from skfda import FDataGrid

    X, axes = walks(8, 12).round(1), [[0, 1, 4], [0, 2, 3, 7]]
    w = np.outer(*map(naive.grid_weights, axes)).ravel()
    found = clone(depth).fit_transform(FDataGrid(X.reshape(8, 3, 4, 1), axes))
    assert_close(found, by_definition(definition, X, X, w))


@pytest.mark.parametrize("depth", [sd.ConsecutiveInsideDepth(), sd.ConsecutiveOutsideDepth()])
def test_runs_refuse_surfaces(depth):
    with pytest.raises(ValueError, match="a surface has no such order"):
        depth.fit(np.zeros((5, 3, 4, 1)))


@each([p for p in DEFINED if p[1] not in (naive.extremal_depth, naive.modal_depth)])
def test_held_out_members_equal_refitting_without_them(depth, definition):
    X, grid = (2 * walks(8, 7)).round(), uneven(7)
    X[1] = X[0]
    w = naive.grid_weights(grid)
    expected = [definition(X[i], np.delete(X, i, axis=0), w) for i in range(8)]
    found = clone(depth).fit_columns(on_grid(X, grid), leave_out=True)
    assert_close(found, np.reshape(expected, (8, -1)))


@pytest.mark.parametrize(
    ("depth", "expected"),
    [
        (sd.BandDepth(), [1 / 6]),
        (sd.BandDepth(3), [2 / 3]),
        (sd.ModifiedBandDepth(), [23 / 30]),
        (sd.ModifiedBandDepth(3), [5 / 3]),
        (sd.CorrectedBandDepth(), [1 / 3]),
        (sd.CorrectedModifiedBandDepth(), [31 / 60]),
        (sd.ConsecutiveInsideDepth(), [11 / 15]),
        (sd.ConsecutiveOutsideDepth(), [5 / 6]),
        (sd.Extremality(), [3 / 4, 1]),
        (sd.Extremality(True), [1 / 5, 1 / 2]),
    ],
    ids=repr,
)
def test_worked_example(depth, expected):
    R = [[0, 4, 4, 2, 4], [4, 1, 0, 3, 2], [1, 5, 1, 1, 2], [2, 3, 1, 2, 2]]
    assert_close(depth.fit(R).transform([[3, 4, 1, 2, 4]]), [expected])


@pytest.mark.parametrize("name", WITH_EXPECTED)
def test_expected_values(name):
    X, expected = expected_values(name)
    mo, vo = sd.DirectionalOutlyingness("projection").fit_transform(X).T
    below, above = 1 - sd.Extremality().fit_transform(X).T
    hypograph, epigraph = 1 - sd.Extremality(True).fit_transform(X).T
    found = {
        "projection_mo": mo,
        "projection_vo": vo,
        "share_above_everywhere": above,
        "share_below_everywhere": below,
        "modified_epigraph_index": epigraph,
        "modified_hypograph_index": hypograph,
    }
    for key, depth in {
        "band_depth": sd.BandDepth(),
        "modified_band_depth": sd.ModifiedBandDepth(),
        "extremal_depth": sd.ExtremalDepth(),
        "linfinity_depth": sd.LInfinityDepth(),
        "total_variation_depth": sd.TotalVariationDepth(),
        "half_region_depth": sd.HalfRegionDepth(),
        "modified_half_region_depth": sd.HalfRegionDepth(True),
        "integrated_fraiman_muniz": sd.IntegratedDepth(),
        "integrated_halfspace": sd.IntegratedDepth("halfspace"),
        "integrated_mahalanobis": sd.IntegratedDepth("mahalanobis"),
    }.items():
        found[key] = depth.fit_transform(X)[:, 0]
    shared = found.keys() & expected.keys()
    assert len(shared) >= 10
    for key in shared:
        np.testing.assert_allclose(found[key], expected[key], 1e-10, 1e-10, err_msg=key)
