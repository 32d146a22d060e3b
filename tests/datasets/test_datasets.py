import numpy as np
import pytest
from scipy.special import kv

from skdepth import datasets
from tests.helpers import assert_close

GENERATORS = [getattr(datasets, name) for name in datasets.__all__ if name.startswith("make_")]


def test_el_nino_is_the_table_that_statsmodels_ships():
    from statsmodels.datasets import elnino

    ours, theirs = datasets.load_el_nino(as_frame=True), elnino.load().data.set_index("YEAR")
    assert_close(ours.data, theirs)
    assert_close(ours.data.index, theirs.index)
    assert "Public domain" in ours.DESCR


@pytest.mark.parametrize("make", GENERATORS)
def test_seeds_and_bad_sizes(make):
    first, again, other = (make(8, 5, random_state=seed)[0] for seed in (0, 0, 1))
    assert (first == again).all() and (first != other).any()
    with pytest.raises(ValueError, match="n_samples"):
        make(0)


def test_gaussian_covariance():
    t = np.linspace(0, 1, 6)
    X = datasets.make_gaussian_curves(40_000, 6, variance=2, rate=3, exponent=0.5, random_state=0)
    assert_close(np.cov(X.T), 2 * np.exp(-3 * abs(t[:, None] - t) ** 0.5), 0.04)


def test_matern_covariance():
    X = datasets.make_matern_curves(40_000, 5, random_state=0) / 0.01
    assert_close(np.cov(X[:, 0].T), [[1, 0.6], [0.6, 1]], 0.02)
    for channel, alpha in enumerate([0.2, 0.1]):
        h = 0.8 * alpha
        assert np.var(X[:, 4, channel] - X[:, 0, channel]) == pytest.approx(
            2 - h**2 * kv(2, h), rel=0.1
        )


@pytest.mark.parametrize(
    ("model", "points_moved", "both_signs"),
    [
        ("asymmetric", 30, False),
        ("symmetric", 30, True),
        ("partial", 15.5, True),
        ("peak", 2, True),
        ("spikes", 4, True),
    ],
)
@pytest.mark.parametrize(("paper", "variance"), [(2006, 0.5), (2007, 1)])
def test_contamination_models(model, points_moved, both_signs, paper, variance):
    X, y = datasets.make_contaminated_curves(8000, model=model, paper=paper, random_state=0)
    noise = X - 4 * np.arange(1, 31) / 30
    moved = np.abs(noise) > 12
    np.testing.assert_array_equal(moved.any(axis=1), y)
    assert y.mean() == pytest.approx(0.1, abs=0.01)
    assert moved[y == 1].sum(axis=1).mean() == pytest.approx(points_moved, rel=0.05)
    assert (noise.min() < -12) == both_signs
    assert noise[y == 0].var() == pytest.approx(variance, rel=0.05)


def test_shape_contamination_is_rough_and_none_is_clean():
    X, y = datasets.make_contaminated_curves(500, model="shape", random_state=0)
    np.testing.assert_array_equal(np.diff(X, 2).std(axis=1) > 0.1, y)
    assert not datasets.make_contaminated_curves(model="none", random_state=0)[1].any()


T = np.linspace(0, 1, 50)


@pytest.mark.parametrize(
    ("model", "inlier_mean", "outlier_mean", "outlier_variance"),
    [
        (1, 4 * T, 4 * T, 65),
        (2, 4 * T, 4 * T, 1 + 64 * 0.049),
        (3, 4 * T, 4 * T, 19),
        (4, 30 * T * (1 - T) ** 1.5, 30 * (1 - T) * T**1.5, 0.3),
        (5, 4 * T, 4 * T, 5),
        (6, 4 * T, 4 * T, 3.49),
        (7, 4 * T, 4 * T, 3),
        (8, 2 * np.sin(15 * np.pi * T), 2 * np.sin(15 * np.pi * T + 2), 1),
        (
            9,
            5.5 * np.sqrt(2) * np.sin(2 * np.pi * T + np.pi / 4),
            5.875 * np.sqrt(2) * np.sin(2 * np.pi * T + np.pi / 4),
            16.15,
        ),
    ],
)
def test_the_nine_models(model, inlier_mean, outlier_mean, outlier_variance):
    X, y = datasets.make_outlier_curves(20_000, model=model, contamination=0.5, random_state=0)
    assert y.sum() == 10_000
    assert_close(X[y == 0].mean(axis=0), inlier_mean, 0.06)
    assert np.abs(X[y == 1].mean(axis=0) - outlier_mean).max() < 0.25
    assert X[y == 1].var(axis=0).mean() == pytest.approx(outlier_variance, rel=0.05)


def test_class_means():
    t = np.arange(1, 51) / 50

    def wave(turns):
        return np.column_stack([np.sin(2 * np.pi * turns * t), np.cos(2 * np.pi * turns * t)])

    gaps = {1: wave(1) @ [0.35, 0.35], 2: wave(10)[:, 0], 3: -0.75 * wave(1)[:, 0]}
    gaps |= {"1C": wave(1) @ [0.315, 0.35], 4: wave(10) / 10, 5: wave(2)}
    gaps[6] = np.column_stack([gaps[1], gaps[2], gaps[3]])
    for model, gap in gaps.items():
        X, y = datasets.make_curve_classes(40_000, model=model, random_state=0)
        assert np.abs(X[y == 1].mean(axis=0) - X[y == 0].mean(axis=0) - gap).max() < 0.025, model
