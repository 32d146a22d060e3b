"""The outlier map, TVDMSS, sequential transformations and the adjusted boxplot."""

import numpy as np
import pytest
from scipy.stats import rankdata

import skdepth as sd
from skdepth._stats.ogk import ogk_root
from skdepth.datasets import make_gaussian_curves
from tests import naive
from tests.helpers import assert_close, on_grid, reference_data, uneven, walks
from tests.peers import peer, rows

pytestmark = pytest.mark.kernels

each_sample = pytest.mark.parametrize(
    ("grid", "decimals"), [(np.arange(7.0), 9), (uneven(7), 9), (uneven(7), 1)]
)


@each_sample
def test_the_outlier_map_is_its_definition(grid, decimals):
    X, w = np.exp(walks(30, 7)).round(decimals + 1), naive.grid_weights(grid)
    detector = sd.OutlierMapDetector().fit(on_grid(X[:25], grid))
    indices = np.array([naive.outlier_map_indices(x, X[:25], w) for x in X])
    assert_close(list(detector.indices(X).values()), indices.T)
    logs = np.log(0.1 + np.hypot(*(indices / np.median(indices[:25], axis=0)).T))
    steps = logs - np.median(logs[:25])
    assert_close(detector.score_samples(X), -steps / np.median(abs(steps[:25])) / 1.4826, 1e-5)


def test_the_outlier_map_agrees_with_mrfdepth():
    given, expected = peer("fdo_outlier_map")
    X, detector = given["X"], sd.OutlierMapDetector(weights=expected["weights"]).fit(given["X"])
    assert_close(detector.depth_.pointwise_outlyingness(X), expected["pointwise"], 1e-5)
    assert_close(detector.indices(X).fdo, expected["fDO"], 1e-5)
    assert_close(detector.indices(X).vdo, expected["vDO"], 1e-5)
    assert_close(detector.indices(given["Z"]).fdo, expected["fDO_new"], 1e-5)
    margins = detector.decision_function(X) * detector._spread
    assert_close(margins, expected["fence"] - np.array(expected["log_cfo"]), 1e-5)
    assert rows(detector.predict(X) < 0) == expected["outliers"]
    assert rows(sd.OutlierMapDetector().fit_predict(X) < 0) == expected["outliers"]


def test_the_outlier_map_flags_the_six_of_octane():
    data, _ = reference_data("octane")
    assert rows(sd.OutlierMapDetector().fit_predict(data["X"]) < 0) == [24, 25, 35, 36, 37, 38]


def flagged_shares(detector, n, bend=np.asarray, n_samples=10):
    """The mean shares flagged of n clean training curves, and of new ones."""
    shares = []
    for seed in range(n_samples):
        X = bend(make_gaussian_curves(n + 400, 30, random_state=seed))
        flagged = detector.fit(X[:n]).predict(X) < 0
        shares.append([flagged[:n].mean(), flagged[n:].mean()])
    return np.mean(shares, axis=0)


def test_the_outlier_map_spares_a_long_tail():
    assert flagged_shares(sd.OutlierMapDetector(), 100, np.exp, 20).max() < 0.1


@pytest.mark.parametrize(
    "detector", [sd.OutlierMapDetector, sd.TVDMSSOutlierDetector, sd.SequentialOutlierDetector]
)
def test_a_share_holds_for_new_curves(detector):
    assert 0.08 < flagged_shares(detector(contamination=0.1), 150, n_samples=20)[1] < 0.13


@each_sample
@pytest.mark.parametrize("n", [20, 21])
def test_shape_similarity_is_its_definition(grid, decimals, n):
    X = walks(n + 5, 7, 2).round(decimals)
    detector = sd.TVDMSSOutlierDetector().fit(on_grid(X[:n], grid))
    for c, channel in enumerate(X.transpose(2, 0, 1)):
        R = channel[:n]
        expected = [
            naive.shape_similarity(x, R[np.arange(n) != i], np.sort(R, axis=0)[n // 2])
            for i, x in enumerate(channel)
        ]
        assert_close(detector.indices(X).mss[:, c], expected)
    assert_close(detector.score_samples(X[:n].astype("f4")), detector.score_samples(X[:n]), 1e-5)


def test_tvdmss_agrees_with_fdaoutlier():
    given, expected = peer("tvdmss")
    detector = sd.TVDMSSOutlierDetector().fit(given["X"])
    found = detector.indices(given["X"])
    assert_close([found.tvd, found.mss[:, 0]], [expected["tvd"], expected["mss"]])
    assert rows(found.shape_outlier) == expected["shape"]
    assert rows(found.magnitude_outlier) == expected["magnitude"]
    assert rows(detector.predict(given["X"]) < 0) == sorted(
        expected["shape"] + expected["magnitude"]
    )


@each_sample
def test_sequential_transformations_are_their_definition(grid, decimals):
    X = walks(15, 7).round(decimals)
    detector = sd.SequentialOutlierDetector(["raw", "center", "normalize", "difference"])
    found = detector.fit(on_grid(X[:13], grid)).indices(X[11:]).factors
    assert_close(found, [naive.sequential_factors(x, X[:13], grid) for x in X[11:]], 1e-6)


class RightRankLength:
    """The one-sided extreme rank length, in which only high readings are extreme."""

    def fit(self, X):
        return self

    def score_samples(self, X):
        return np.lexsort(np.sort(rankdata(-X, axis=0)).T[::-1]).argsort() + 1.0


@pytest.mark.parametrize(
    ("key", "transformations", "depth"),
    [
        ("T0_T1_T2_mbd", ["raw", "center", "normalize"], None),
        ("T0_T1_T2_linfinity", ["raw", "center", "normalize"], sd.LInfinityDepth()),
        ("D0_D1_D2_linfinity", ["raw", "difference", "difference"], sd.LInfinityDepth()),
        ("O_erld_one_sided_right", ["outlyingness"], RightRankLength()),
    ],
)
@pytest.mark.filterwarnings("ignore:.*does not suit")
def test_sequential_transformations_agree_with_fdaoutlier(key, transformations, depth):
    given, expected = peer("sequential_transformations")
    found = sd.SequentialOutlierDetector(transformations, depth).fit(given["X"]).indices(given["X"])
    assert [rows(step) for step in found.flagged.T] == list(expected[key].values())


@pytest.mark.parametrize("detector", [sd.SequentialOutlierDetector, sd.TVDMSSOutlierDetector])
def test_parallel_curves_have_one_shape(detector):
    X = np.sin(np.arange(20)) + np.linspace(0, 300, 80)[:, None] ** 1.01
    assert (detector().fit(X[::2]).predict(X) == 1).all()


def test_a_difference_needs_two_points():
    with pytest.raises(ValueError, match="at least two points"):
        sd.SequentialOutlierDetector(["difference"] * 2).fit(walks(10, 2))


@pytest.mark.filterwarnings("ignore:.*does not suit")
def test_the_adjusted_boxplot_agrees_with_roahd():
    given, expected = peer("adjusted_boxplot")
    X, root = given["X"], ogk_root(given["X"])
    # robustbase has a newer small-sample correction of Qn, which scales the whole matrix.
    assert_close(root.T @ root / expected["ogk_covariance"], 0.9968, 1e-4)
    detector = sd.BoxplotOutlierDetector(factor="adjusted", simulation_size=8 * len(X)).fit(X)
    assert_close(-detector.offset_, np.mean(expected["factor"]), 0.03)
    assert rows(detector.predict(X) < 0) in expected["outliers"]


def test_the_adjusted_boxplot_flags_few_new_curves():
    detector = sd.BoxplotOutlierDetector(factor="adjusted")
    assert 0.003 < flagged_shares(detector, 100, n_samples=6)[1] < 0.015


def test_the_adjusted_factor_follows_the_correlation_and_resists_outliers():
    def factor(X):
        return -sd.BoxplotOutlierDetector(factor="adjusted").fit(X).offset_

    rng = np.random.default_rng(0)
    noise = rng.normal(size=(60, 210))  # more points than the estimate keeps dimensions
    smooth = rng.normal(size=(60, 1)) + noise / 20
    spoilt = np.vstack([smooth, 50 * noise[:3]])
    assert factor(smooth) > 1.3 * factor(noise)
    assert_close(factor(spoilt), factor(smooth), 0.15)


def test_the_adjusted_boxplot_refuses_gaps():
    X = walks(20, 5)
    X[3, 2] = np.nan
    with pytest.raises(ValueError, match="Give factor a number"):
        sd.BoxplotOutlierDetector(sd.PartiallyObservedDepth(), factor="adjusted").fit(X)
