"""The depths for skewed, multimodal, misaligned and incomplete curves."""

from functools import partial

import numpy as np
import pytest
from scipy.spatial.distance import pdist
from scipy.stats import spearmanr

import skdepth as sd
from skdepth.depth._shared.wrapping import as_depth
from tests import naive
from tests.helpers import assert_close, on_grid, uneven, walks
from tests.peers import peer

pytestmark = pytest.mark.kernels

each_sample = pytest.mark.parametrize(
    ("grid", "decimals"), [(np.arange(6.0), 9), (uneven(6), 9), (uneven(6), 1)]
)


def with_gaps(X, share=0.3):
    gaps = np.random.default_rng(0).random(X.shape) < share
    gaps[np.arange(len(X)), np.arange(len(X)) % X.shape[1]] = False
    return np.where(gaps, np.nan, X)


@each_sample
@pytest.mark.parametrize("n_channels", [1, 2])
@pytest.mark.parametrize("n", [20, 21])
def test_skewed_outlyingness_is_its_definition(grid, decimals, n_channels, n):
    X = np.exp(walks(n + 3, 6, n_channels)).round(decimals + 1)
    R, w = X[:n], naive.grid_weights(grid)
    depth = sd.DirectionalOutlyingness("skewed", n_projections=3).fit(on_grid(R, grid))
    found, mads = depth.decompose(X[-5:]), depth.scale_
    for x, lengths, mo in zip(X[-5:], depth.pointwise_outlyingness(X[-5:]), found.mo, strict=True):
        pairs = [naive.skewed(x[t], R[:, t], depth._model.directions / mads[t]) for t in range(6)]
        assert_close(lengths, [size for size, _ in pairs])
        assert_close(mo, w @ [size * step / (np.linalg.norm(step) or 1) for size, step in pairs])


@pytest.mark.parametrize("classifier", [sd.RMDClassifier, sd.VOMClassifier])
def test_the_classifiers_take_the_skewed_outlyingness(classifier):
    X, y = sd.datasets.make_curve_classes(200, model=2, random_state=0)
    X = np.exp(X / 2)
    model = classifier("skewed").fit(X[:120], y[:120])
    assert model.depths_[0].pointwise == "skewed"
    assert model.score(X[120:], y[120:]) > 0.9


@each_sample
def test_kernel_spatial_depth_is_its_definition(grid, decimals):
    X, w = walks(14, 6).round(decimals), naive.grid_weights(grid)
    X[1] = X[0]
    depth = sd.KernelSpatialDepth().fit(on_grid(X[:11], grid))
    assert_close(depth.score_samples(X), [naive.kernel_spatial_depth(x, X[:11], w) for x in X])
    assert_close(depth.score_samples(X.astype("f4")), depth.score_samples(X), 1e-6)


def test_kernel_spatial_depth_agrees_with_fda_usc():
    given, expected = peer("kernel_spatial_depth")
    # fda.usc has trapezoid weights, and counts each pair twice for its quantile.
    roots = np.sqrt(np.r_[0.5, np.ones(18), 0.5])
    X, Z = given["X"] * roots, given["Z"] * roots
    bandwidth = np.quantile(np.tile(pdist(X), 2), 0.15) / np.sqrt(20)
    depth = sd.KernelSpatialDepth(bandwidth=bandwidth).fit(X)
    assert_close(depth.score_samples(X), expected["depth"])
    assert_close(depth.score_samples(Z), expected["depth_new"])
    assert spearmanr(sd.KernelSpatialDepth().fit_transform(given["X"]), expected["depth"])[0] > 0.99


@pytest.mark.parametrize(
    ("grid", "size", "decimals", "n_channels", "max_shift"),
    [
        (np.arange(8.0), 8, 9, 1, 1),
        (np.arange(7.0), 7, 1, 2, 0.2),
        (np.array([0.0, 1, 3, 4, 6]), 7, 1, 1, 0.4),
    ],
)
def test_elastic_depth_takes_the_best_of_all_warps(grid, size, decimals, n_channels, max_shift):
    X = walks(6, len(grid), n_channels).round(decimals)
    depth = sd.ElasticDepth(max_shift=max_shift).fit(on_grid(X[:5], grid))
    q, band = [naive.root_slopes(x, grid, size) for x in X], int(max_shift * (size - 1))
    distances = [[naive.elastic_distances(one, other, band) for other in q[:5]] for one in q[4:]]
    assert_close(depth.transform(X[4:]), 1 / (1 + np.median(distances, axis=1)), 1e-7)


def test_elastic_depths_agree_in_rank_with_fdasrsf():
    given, expected = peer("elastic_depth")
    amplitude, phase = sd.ElasticDepth().fit_transform(given["X"]).T
    assert spearmanr(amplitude, expected["amplitude"])[0] > 0.98
    assert spearmanr(phase, expected["phase"])[0] > 0.9
    # fdasrsf adds the distances of the two directions, where we take their mean.
    assert_close(1 / (2 / amplitude - 1), expected["amplitude"], 0.01)


@pytest.mark.parametrize("grid", [np.linspace(0, 1, 80), np.linspace(0, 1, 50) ** 1.3])
def test_a_warped_copy_is_near_in_amplitude_and_far_in_phase(grid):
    def curve(t):
        return np.sin(2 * np.pi * t) + np.sin(5 * np.pi * t) / 2

    warped, other = curve(np.expm1(1.5 * grid) / np.expm1(1.5)), np.sin(2 * np.pi * grid)
    depth = sd.ElasticDepth().fit(on_grid([curve(grid)], grid))
    distances = 1 / depth.transform([warped, other, curve(grid) + 7, 2 * curve(grid)]) - 1
    assert distances[0, 0] < 0.2 * distances[1, 0]
    true_phase = np.arccos(np.expm1(0.75) / 0.75 * np.sqrt(1.5 / np.expm1(1.5)))
    assert_close(distances[0, 1], true_phase, 0.03)
    assert_close([*distances[2], distances[3, 1]], 0, 1e-6)


def test_elastic_phase_ignores_units_on_curves_with_flat_stretches():
    X, depth = walks(12, 30).clip(-0.5, 0.5).round(1), sd.ElasticDepth()
    assert_close(depth.fit_transform(7.3 * X + 100)[:, 1], depth.fit_transform(X)[:, 1], 1e-6)


@pytest.mark.parametrize("n_points", [2, 3, 4, 40])
def test_elastic_depth_is_the_same_in_any_batch(n_points):
    X = walks(11, n_points)
    depth = sd.ElasticDepth().fit(on_grid(X[:5], uneven(n_points)))
    assert_close(np.vstack([depth.transform([x]) for x in X]), depth.transform(X), 0)


def test_curves_too_long_to_align_are_refused():
    with pytest.raises(ValueError, match="coarser grid"):
        sd.ElasticDepth().fit(walks(2, 20_000))


@pytest.mark.parametrize("depth", [sd.ElasticDepth, sd.KernelSpatialDepth])
def test_too_much_work_is_refused(depth):
    with pytest.raises(ValueError, match="raise max_work"):
        depth(max_work=1e6).fit_transform(walks(300, 20))


@each_sample
@pytest.mark.parametrize("pointwise", ["modified_band", "fraiman_muniz"])
def test_partially_observed_depth_is_its_definition(grid, decimals, pointwise):
    X, w = with_gaps(walks(20, 6, 2).round(decimals)), np.repeat(naive.grid_weights(grid), 2)
    X[:15, 2, 1] = np.nan
    found = sd.PartiallyObservedDepth(pointwise).fit(on_grid(X[:15], grid)).score_samples(X)
    X = X.reshape(20, -1)
    assert_close(found, [naive.partially_observed_depth(x, X[:15], w, pointwise) for x in X])


@pytest.mark.parametrize(("pointwise", "key"), [("modified_band", "MBD"), ("fraiman_muniz", "FMD")])
def test_partially_observed_depth_agrees_with_fdapoifd(pointwise, key):
    given, expected = peer("partially_observed")
    assert_close(sd.PartiallyObservedDepth(pointwise).fit_transform(given["X"]).T[0], expected[key])


def test_a_curve_without_readings_is_refused():
    X = walks(8, 4)
    X[3] = np.nan
    with pytest.raises(ValueError, match="Curve 3 has nothing observed"):
        sd.PartiallyObservedDepth().fit_transform(X)
    reference, new = walks(8, 4), walks(8, 4)
    reference[:, :2] = new[5, 2:] = np.nan
    with pytest.warns(sd.InputWarning, match="Column 0 is empty"):
        depth = sd.PartiallyObservedDepth().fit(reference)
    with pytest.raises(ValueError, match=r"cannot rank 1 curve.* shared with the reference"):
        depth.transform(new)


@pytest.mark.parametrize(
    ("depth", "X"),
    [
        (sd.ElasticDepth, walks(8, 7)),
        (partial(sd.KernelSpatialDepth, bandwidth=1.0), walks(8, 7)),
        (sd.PartiallyObservedDepth, with_gaps(walks(8, 7).round(1))),
    ],
)
def test_the_leave_one_out_formulas_equal_refitting(depth, X):
    expected = [depth().fit(np.delete(X, i, axis=0)).transform(X[[i]])[0] for i in range(len(X))]
    assert_close(as_depth(depth()).fit_columns(X, leave_out=True), expected)


def test_summaries_leave_gaps_unfilled():
    X = np.array([[0, 0, 0], [1, np.nan, 1], [2, 2, np.nan], [3, 4, np.nan], [9, 9, 9]])
    depth = sd.PartiallyObservedDepth("fraiman_muniz")
    assert_close(sd.depth_median(X, depth), [2, 2, np.nan])
    assert_close(sd.trimmed_mean(X, 0.2, depth), [1.5, 2, 0.5])
    assert_close(sd.central_region(X, 0.8, depth), [[0, 0, 0], [3, 4, 1]])


@pytest.mark.parametrize("detector", [sd.DepthOutlierDetector, sd.BoxplotOutlierDetector])
def test_detectors_take_gaps_if_their_depth_does(detector):
    X = with_gaps(walks(900, 10))
    model = detector(sd.PartiallyObservedDepth(), contamination=0.1).fit(X[:300])
    assert 0.06 < (model.predict(X[300:]) == -1).mean() < 0.14
    assert (model.predict(X[:20] + 9) == -1).all()
    scores = model.score_samples(X)
    assert_close([model.score_samples(X[[i]])[0] for i in (0, 400)], scores[[0, 400]], 0)
    assert_close(model.score_samples(X[:300].astype("f4")), scores[:300], 1e-5)
    assert_close(model.fit(X[299::-1]).score_samples(X), scores)
    assert_close(model.fit(X[:300] + 1e6).score_samples(X + 1e6), scores, 1e-6)
    with pytest.raises(ValueError, match="NaN"):
        detector().fit(X)


def test_the_boxplot_has_no_fences_where_few_curves_are_seen():
    X = walks(40, 5)
    X[3:, 2] = np.nan
    boxplot = sd.BoxplotOutlierDetector(sd.PartiallyObservedDepth()).fit(X)
    assert np.isnan(boxplot.fences_[0, :, 0]).tolist() == [False, False, True, False, False]
    assert boxplot.predict([[0, 0, 99, 0, 0], [np.nan, 99, 0, 0, 0]]).tolist() == [1, -1]
