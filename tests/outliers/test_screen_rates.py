"""The screen's p-values, and its rate of false alarms."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm
from sklearn.frozen import FrozenEstimator
from sklearn.pipeline import make_pipeline

import skdepth as sd
from skdepth._stats.calibration import Calibration
from tests.benchmarks import screening_tasks as tasks
from tests.helpers import assert_close


def G(n, seed=0):
    return sd.datasets.make_gaussian_curves(n, random_state=seed)


@pytest.mark.parametrize("alpha", [0.01, 0.05, 0.2])
def test_alpha_is_the_share_of_new_curves_whose_p_value_is_flagged(alpha):
    screen, new = sd.OutlierScreen(alpha=alpha).fit(G(400)), G(2000, 1)
    p, table = screen.p_values(new), screen.explain(new[:50])
    np.testing.assert_array_equal(screen.predict(new) == -1, p <= alpha)
    assert abs(np.mean(p <= alpha) - alpha) < 3 * np.sqrt(alpha / 400)  # a quantile's error
    assert_close(table["p_value"], p[:50])


def test_twenty_curves_are_enough_for_one_alarm_in_a_hundred():
    assert tasks.gaussian_rates(sd.OutlierScreen(), 20, [0.01], n_runs=15)[0] <= 0.02


def test_outliers_among_the_training_curves_do_not_blind_alpha():
    X, wave = G(200), 2 * np.sin(np.arange(50) / 2)
    X[:10] += wave
    assert (sd.OutlierScreen(alpha=0.01).fit(X).predict(G(50, 1) + wave) == -1).mean() > 0.9


def test_alpha_and_contamination_exclude_each_other():
    with pytest.raises(ValueError, match="alpha or contamination, but not both"):
        sd.OutlierScreen(0.1, alpha=0.05).fit(G(30))


def test_replicates_outside_a_large_sample_do_not_flatter_the_p_values():
    rng = np.random.default_rng(0)
    scans, new = (X + 0.02 * rng.normal(size=X.shape) for X in (G(100).repeat(25, 0), G(600, 1)))
    screen = sd.OutlierScreen(alpha=0.05).fit(scans, groups=np.arange(2500) // 25)
    assert (screen.predict(new) == -1).mean() < 0.08


def test_the_default_cut_widens_where_ordinary_curves_differ_more():
    sizes = np.exp(0.5 * np.random.default_rng(0).standard_t(3, (900, 1)))
    X, new = np.split(G(900) * sizes + np.sin(np.arange(50) / 5), [300])
    varied, even = sd.OutlierScreen().fit(X), sd.OutlierScreen().fit(G(300))
    assert varied.offset_ < even.offset_ == pytest.approx(-4)
    assert (varied.predict(new) == -1).mean() < (varied.score_samples(new) < -4).mean()


def test_outliers_among_the_training_curves_do_not_widen_the_default_cut():
    X = G(200)
    X[:30] += 2 * np.sin(np.arange(50) / np.linspace(1, 3, 30)[:, None])
    assert sd.OutlierScreen().fit(X).offset_ == pytest.approx(-4)


def test_each_group_gives_its_own_p_values():
    X = pd.DataFrame(G(120) + 20 * (np.arange(120) % 2)[:, None], ["a", "b"] * 60)
    model = sd.GroupwiseDetector(sd.OutlierScreen(alpha=0.1)).fit(X)
    p = model.p_values(X)
    assert_close(p[1::2], model.detectors_["b"].p_values(X[1::2]))
    assert_close(model.explain(X)["p_value"], p)
    np.testing.assert_array_equal(model.predict(X) == -1, p <= 0.1)
    assert model.p_values(X[:2].set_axis(["b", "a"])).max() < 1e-3
    assert not hasattr(sd.GroupwiseDetector(sd.MSPlotOutlierDetector()), "p_values")


@pytest.mark.parametrize("model", [sd.OutlierScreen(), sd.ModifiedBandDepth()], ids=repr)
def test_a_frozen_model_is_calibrated_on_the_whole_sample(model):
    frozen, X, new = FrozenEstimator(model.fit(G(60))), G(99, 1), G(20, 2)
    conformal = sd.ConformalOutlierDetector(frozen, alpha=0.01).fit(X)
    lower = model.score_samples(X) <= model.score_samples(new)[:, None]
    assert_close(conformal.p_values(new), (1 + lower.sum(axis=1)) / 100)
    with pytest.raises(ValueError, match=r"so 99 training curves.*raise alpha\.$"):
        conformal.fit(X[:98])


def test_the_conformal_detector_hands_groups_to_a_pipeline():
    X, groups = G(120), np.arange(120) // 3
    bare, piped = (
        sd.ConformalOutlierDetector(detector).fit(X, groups=groups).calibration_scores_
        for detector in (sd.OutlierScreen(), make_pipeline(sd.OutlierScreen()))
    )
    assert_close(piped, bare)


def test_the_default_cut_follows_the_calibration_within_its_bounds():
    rule, shares = sd.OutlierScreen().fit(G(20))._rule, np.arange(1, 500) / 500

    def cut(scores):
        return rule.cut(scores, Calibration(scores))

    narrow, wide = -0.5 * norm.ppf(shares), -2.5 * norm.ppf(shares)
    assert_close(cut(narrow), -4)
    assert 0.02 < np.mean(wide < cut(wide)) < 0.03
    trailing = np.r_[narrow, np.linspace(-12, -2, 50)]  # a tenth of mild outliers
    assert cut(trailing) > -4.5
    scattered = np.r_[narrow, np.linspace(-12, -2, 300)]
    assert 0.18 < np.mean(scattered < cut(scattered)) <= 0.2
