"""ResampledDepth, ClassDepths and the limit on work."""

import pickle

import numpy as np
import pytest
from scipy.stats import spearmanr
from sklearn.base import clone

import skdepth as sd
from tests import naive
from tests.catalogue import ESTIMATORS, each
from tests.helpers import assert_close, walks

pytestmark = pytest.mark.filterwarnings("ignore:.*cannot rank")


def test_resampled_depth_is_the_mean_over_a_partition():
    X = walks(34, 6).round(1)
    depth = sd.ResampledDepth(sd.BandDepth(3), 4).fit(X[:30])
    assert sorted(np.concatenate(depth.parts_)) == list(range(30))
    assert sorted(map(len, depth.parts_)) == [7, 7, 8, 8]
    parts = [[naive.band_depth(x, X[rows], None, 3) for x in X] for rows in depth.parts_]
    assert_close(depth.score_samples(X), np.mean(parts, axis=0))


def test_resampled_ranks_follow_the_full_ones():
    X, depth = walks(150, 30), sd.CorrectedModifiedBandDepth()
    assert spearmanr(sd.ResampledDepth(depth).fit_transform(X), depth.fit_transform(X))[0] > 0.98


def test_hopeless_work_is_refused_with_the_way_out():
    X = walks(10_000, 20)
    with pytest.raises(ValueError, match=r"max_work.*ResampledDepth.*lower order"):
        sd.BandDepth(5).fit(X)
    with pytest.raises(ValueError, match="max_work"):
        sd.BandDepth(3).fit_transform(X)
    with pytest.raises(ValueError, match="max_work"):
        sd.ResampledDepth(sd.BandDepth(5), 100).fit_transform(X)
    assert sd.ResampledDepth(sd.BandDepth(5), 500).fit(X).transform(X[:3]).min() > 0


@each(ESTIMATORS, but=lambda e: not hasattr(e, "max_work") or getattr(e, "modified", False))
def test_the_limit_can_be_moved(subject):
    X = walks(30, 6)
    with pytest.raises(ValueError, match="raise max_work"):
        clone(subject).set_params(max_work=10).fit_transform(X)
    assert len(clone(subject).set_params(max_work=np.inf).fit_transform(X)) == 30


def test_class_depths_of_new_curves_are_the_plain_ones():
    X, y, new = walks(30, 6, 2), np.array(["b", "a", "c"] * 10), walks(5, 6, 2, seed=1)
    columns = sd.ClassDepths(sd.DirectionalOutlyingness()).fit(X, y)
    expected = [sd.DirectionalOutlyingness().fit(X[y == k]).transform(new) for k in "abc"]
    assert_close(columns.transform(new), np.hstack(expected))
    assert list(columns.get_feature_names_out()[:4]) == ["mo0_a", "mo1_a", "vo_a", "mo0_b"]


@each(ESTIMATORS, but=lambda e: not hasattr(e, "to_depth") or isinstance(e, sd.SimplicialDepth))
def test_training_curves_look_no_deeper_than_new_ones(subject):
    """Both classes come from one population, so each depth should be alike in either."""
    y, gaps = np.arange(40) % 2, []
    for seed in range(12):
        X = walks(40, 12, seed=seed)
        depths = sd.ClassDepths(subject).fit(X, y).score_classes(X)
        gaps.append(np.sign(depths[np.arange(40), y] - depths[np.arange(40), 1 - y]).mean())
    assert np.mean(gaps) < 0.12


@pytest.mark.parametrize(
    ("depth", "bound"),
    [
        (sd.ModifiedBandDepth(), 2),
        (sd.ModifiedBandDepth(3), 2 + 3),
        (sd.TotalVariationDepth(), 1),
        (sd.IntegratedDepth(), 1),
        (sd.IntegratedDepth("halfspace"), 1),
        (sd.Extremality(True), 1),
        (sd.HalfRegionDepth(True), 1),
    ],
    ids=repr,
)
@pytest.mark.parametrize("size", [2, 7, 100, 999])
def test_a_bounded_reference_is_small_and_errs_within_its_bound(depth, bound, size):
    bounded = clone(depth).set_params(max_reference=size)
    for X in (walks(3000, 1), walks(3000, 1).round(1), walks(3000, 5).clip(0)):
        errors = bounded.fit(X[:1000]).transform(X) - depth.fit(X[:1000]).transform(X)
        assert np.abs(errors).max() < bound / size
        np.testing.assert_array_equal(bounded.fit_transform(X), bounded.transform(X))
    assert len(pickle.dumps(bounded)) < 1500 + 80 * size


@pytest.mark.parametrize("depth", [sd.SpatialDepth(), sd.DirectionalOutlyingness()], ids=repr)
def test_a_training_curve_is_left_out_of_every_class_with_its_fold(depth):
    """With ten curves a class, each fold holds one curve of each."""
    X, y = walks(20, 6), np.arange(20) % 2
    ordered = [own[np.argsort(own[:, 0])] for own in (X[::2], X[1::2])]
    model = sd.ClassDepths(depth).fit(X, y)
    for fold in range(10):
        new = np.array([own[fold] for own in ordered])
        expected = [depth.fit(np.delete(own, fold, axis=0)).transform(new) for own in ordered]
        assert_close(model.transform(new), np.hstack(expected))


def test_resampled_depth_leaves_a_curve_out_of_its_own_part():
    X, depth = walks(12, 6), sd.ResampledDepth(n_parts=2)
    found, w = depth.fit_columns(X, leave_out=True)[:, 0], np.full(6, 1 / 6)
    expected = [
        np.mean([naive.modified_band_depth(x, X[rows[rows != i]], w) for rows in depth.parts_])
        for i, x in enumerate(X)
    ]
    assert_close(found, expected)
