"""Each detector computes its method, and its threshold holds for new curves."""

import numpy as np
import pytest
from sklearn.base import clone
from sklearn.metrics import f1_score

import skdepth as sd
from skdepth._stats.mcd import RobustDistance
from skdepth._stats.mcd_cutoff import hardin_rocke_cutoff, mcd_cutoff
from skdepth.datasets import make_gaussian_curves, make_outlier_curves
from tests import naive
from tests.catalogue import DETECTORS, each
from tests.helpers import (
    WITH_EXPECTED,
    assert_close,
    expected_values,
    no_warning,
    on_grid,
    uneven,
    walks,
)
from tests.simulations.mcd_cutoff import simulate

pytestmark = pytest.mark.filterwarnings("ignore:.*cannot rank")

WITH_A_SHARE = [e for e in DETECTORS if hasattr(e, "contamination")]


@each(
    [
        *WITH_A_SHARE,
        sd.DepthOutlierDetector(sd.BandDepth()),
        sd.DepthOutlierDetector(sd.ModalDepth()),
    ]
)
@pytest.mark.parametrize("exponent", [0.1, 1, 2])
def test_the_share_holds_for_new_curves(subject, exponent):
    # On rough curves most band depths are 0, and curves that tie at the cut are not flagged.
    rates, least = [], 0 if isinstance(getattr(subject, "depth", None), sd.BandDepth) else 0.09
    for seed in range(4):
        X = make_gaussian_curves(700, exponent=exponent, random_state=seed)
        detector = clone(subject).set_params(contamination=0.1).fit(X[:200])
        assert least <= (detector.predict(X[:200]) == -1).mean() <= 0.1
        rates.append((detector.predict(X[200:]) == -1).mean())
    assert 0.6 * least <= np.mean(rates) <= 0.15


def test_depth_detector_leaves_a_training_curve_out():
    X, w = walks(14, 6), np.full(6, 1 / 6)
    expected = [
        naive.modified_band_depth(x, np.delete(X[:12], i, axis=0), w) for i, x in enumerate(X[:12])
    ]
    expected += [naive.modified_band_depth(x, X[:12], w) for x in X[12:]]
    assert_close(sd.DepthOutlierDetector().fit(X[:12]).score_samples(X), expected)


@pytest.mark.parametrize("modified", [False, True])
def test_extremality_detector_trims_each_side(modified):
    X = walks(40, 9) / 9 + np.arange(40)[:, None] ** 2
    detector = sd.ExtremalityOutlierDetector("auto", modified=modified).fit(X)
    assert np.flatnonzero(detector.predict(X) == -1).tolist() == [0, 1, 2, 3, 36, 37, 38, 39]
    assert detector.predict([X[0] - 5, X[20] + 1, X[39] + 5]).tolist() == [-1, 1, -1]


def test_strict_extremality_says_when_it_cannot_rank():
    with pytest.warns(UserWarning, match="modified=True"):
        sd.ExtremalityOutlierDetector(modified=False).fit(
            np.random.default_rng(0).normal(size=(40, 30))
        )


@pytest.mark.parametrize("n", [14, 15])
@pytest.mark.parametrize("decimals", [1, 9])
def test_boxplot_and_muod_equal_naive(n, decimals):
    X, grid = walks(n + 5, 8).round(decimals), uneven(8)
    R, w = X[:n], naive.grid_weights(grid)
    boxplot = sd.BoxplotOutlierDetector().fit(on_grid(R, grid))
    assert_close(-boxplot.score_samples(X), [naive.boxplot_factor(x, R, w) for x in X])
    found = sd.MUODOutlierDetector().fit(on_grid(R, grid)).indices(X)
    assert_close(np.hstack(list(found.values())), [naive.muod_indices(x, R, w) for x in X])


@pytest.mark.parametrize("scale", [1, 0.1, 1e-8])
def test_to_touch_a_fence_is_not_to_pass_it(scale):
    detector = sd.BoxplotOutlierDetector().fit(np.arange(5)[:, None] * [scale, scale])
    assert_close(detector.fences_[:, 0, 0] / scale, [-2, 6])
    assert detector.predict(np.array([[6, -2], [6.001, 0], [0, -2.001]]) * scale).tolist() == [
        1,
        -1,
        -1,
    ]


@pytest.mark.parametrize("round_to", [4, 2**30])
def test_outliergram_equals_naive(round_to):
    X, grid = (walks(20, 8) * round_to).round(), uneven(8)
    X[[2, 17]] += 3 * round_to
    R, w = X[:15], naive.grid_weights(grid)
    detector = sd.OutliergramOutlierDetector().fit(on_grid(R, grid))
    others = [np.delete(R, i, axis=0) for i in range(15)] + [R] * 5
    plain = [
        naive.outliergram_distance(x, np.vstack([o, x]), w) for x, o in zip(X, others, strict=True)
    ]
    shifted = [naive.shifted_outliergram_distance(x, o, w) for x, o in zip(X, others, strict=True)]
    found = detector.indices(X)
    assert_close(found.distance[:, 0], plain)
    assert_close(found.shifted_distance[:, 0], shifted)
    assert_close(found.mbd[:15], sd.ModifiedBandDepth().fit_transform(on_grid(R, grid)))
    first, third = np.quantile(plain[:15], [0.25, 0.75])
    assert_close(detector.limits_, [third + 1.5 * (third - first)])


@pytest.mark.parametrize("name", WITH_EXPECTED)
@pytest.mark.filterwarnings("ignore:.*does not suit")
def test_expected_values(name):
    X, expected = expected_values(name)
    muod = sd.MUODOutlierDetector().fit(X)
    beyond = np.zeros(len(X), bool)
    for kind, found in muod.indices(X).items():
        assert_close(found[:, 0], expected[f"muod_{kind}"])
        first, third = np.quantile(expected[f"muod_{kind}"], [0.25, 0.75])
        beyond |= found[:, 0] > third + 1.5 * (third - first)
    np.testing.assert_array_equal(muod.predict(X) == -1, beyond)
    if "boxplot_outliers" in expected:
        flagged = np.flatnonzero(sd.BoxplotOutlierDetector().fit_predict(X) == -1)
        assert flagged.tolist() == expected["boxplot_outliers"]
    if "outliergram_distance" in expected:
        detector = sd.OutliergramOutlierDetector(shift=False).fit(X)
        assert_close(detector.indices(X).distance[:, 0], expected["outliergram_distance"])
        flagged = np.flatnonzero(detector.predict(X) == -1)
        assert flagged.tolist() == expected["outliergram_outliers_before_shift"]


@pytest.mark.parametrize("q", [2, 4])
def test_hardin_and_rockes_cutoff_has_its_false_alarm_rate(q):
    """It is derived for raw distances. Reweighted ones, which the detector uses, flag fewer."""
    samples, cutoff = (
        np.random.default_rng(0).normal(size=(60, 300, q)),
        hardin_rocke_cutoff(300, q, 0.993),
    )
    raw, reweighted = (
        np.mean([RobustDistance(s, None, 0, reweight=again).squared(s) > cutoff for s in samples])
        for again in (False, True)
    )
    assert reweighted < 0.002 < raw < 0.014


def test_ms_plot_scores_are_distances_in_its_plane():
    X, y = make_outlier_curves(model=6, random_state=0)
    detector = sd.MSPlotOutlierDetector().fit(X)
    steps = sd.DirectionalOutlyingness("projection").fit_transform(X) - detector.location_
    squared = np.einsum("ip,pq,iq->i", steps, np.linalg.inv(detector.covariance_), steps)
    assert_close(-detector.score_samples(X), squared, 1e-8)
    assert f1_score(y, detector.predict(X) == -1) > 0.8


@each(DETECTORS, but=lambda e: getattr(e, "contamination", None) != "auto")
@pytest.mark.filterwarnings("ignore:.*does not suit")
def test_an_outlier_in_one_of_several_channels_is_found(subject):
    X = walks(100, 20, 3) * [1, 1e3, 1e-3]
    X[7, :, 2] += 0.02 * np.cos(np.arange(20) * 2)
    assert clone(subject).fit_predict(X)[7] == -1


@pytest.mark.parametrize(
    "depth", [None, sd.ExtremalDepth(), sd.SpatialDepth(), sd.IntegratedDepth()], ids=repr
)
def test_the_automatic_depth_threshold_can_be_reached(depth):
    X = make_gaussian_curves(100, exponent=0.7, random_state=0)
    assert sd.DepthOutlierDetector(depth, "auto").fit(X).predict(X[:1] + 1000) == -1


def test_extremality_detector_flags_in_a_small_sample():
    X = walks(9)
    X[4] += 1000
    assert sd.ExtremalityOutlierDetector().fit_predict(X)[4] == -1


@pytest.mark.parametrize(("n", "recall"), [(20, 0.8), (30, 0.89)])
@pytest.mark.filterwarnings("ignore:.*does not suit")
def test_the_ms_plot_on_small_samples(n, recall):
    detector = sd.MSPlotOutlierDetector()
    samples = (
        make_outlier_curves(n, model=m, random_state=1000 * m + r)
        for m in range(1, 10)
        for r in range(30)
    )
    assert np.mean([detector.fit_predict(X)[y == 1] == -1 for X, y in samples]) >= recall
    clean = (make_outlier_curves(n, contamination=0, random_state=r)[0] for r in range(400))
    assert 0.01 < np.mean([detector.fit_predict(X) == -1 for X in clean]) <= 0.025


@pytest.mark.parametrize("q", [2, 3, 5, 9])
def test_the_mcd_cutoff_falls_smoothly_and_has_its_rate(q):
    steps = np.diff(np.log([mcd_cutoff(n, q, 0.993) for n in range(q + 10, 200)]))
    assert (steps <= 0).all() and np.abs(np.diff(steps)).max() < 0.05
    assert 0.003 < np.mean(simulate(24, q, 150, seed=1) > mcd_cutoff(24, q, 0.993)) < 0.014


@pytest.mark.parametrize(
    "detector", [sd.MSPlotOutlierDetector(), sd.BoxplotOutlierDetector()], ids=repr
)
def test_a_rule_that_flags_over_a_fifth_says_so(detector):
    skewed = (make_gaussian_curves(1000, exponent=2, random_state=0) + np.linspace(0, 4, 50)).clip(
        1, 3
    )
    with pytest.warns(sd.InputWarning, match=r"flags \d+ of 1000 .* OutlierScreen"):
        detector.fit(skewed)
    with no_warning():
        clone(detector).set_params(contamination=0.3).fit(skewed)
        detector.fit(make_outlier_curves(random_state=0)[0])
