"""Conformal p-values, and screening before training."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import false_discovery_control
from sklearn import config_context
from sklearn.ensemble import IsolationForest
from sklearn.exceptions import UnsetMetadataPassedError
from sklearn.linear_model import LogisticRegression, Ridge
from sklearn.metrics import get_scorer
from sklearn.model_selection import GridSearchCV, cross_validate
from sklearn.pipeline import make_pipeline

import skdepth as sd
from skdepth.datasets import make_curve_classes
from tests.helpers import assert_close, on_grid, walks

pytestmark = pytest.mark.filterwarnings("ignore:.*cannot rank")


@pytest.mark.parametrize(
    "detector", [None, sd.DepthOutlierDetector(sd.BandDepth()), sd.ModifiedBandDepth()], ids=repr
)
def test_p_values_hold_their_level(detector):
    samples = (walks(100, 10, seed=seed) for seed in range(150))
    p = np.array(
        [sd.ConformalOutlierDetector(detector).fit(X[:40]).p_values(X[40:]) for X in samples]
    )
    for level in (0.05, 0.1, 0.3):
        rates = (p <= level).mean(axis=1)
        assert rates.mean() <= level + 3 * rates.std() / np.sqrt(len(rates))
    assert (p <= 0.3).mean() > 0.1


@pytest.mark.parametrize("alpha", [0.02, 0.1, 0.29, 0.999])
def test_predict_is_the_p_value_at_alpha(alpha):
    X = walks(600, 4)
    model = sd.ConformalOutlierDetector(sd.BandDepth(), alpha).fit(X[:198])
    np.testing.assert_array_equal(model.predict(X) == -1, model.p_values(X) <= alpha)


def test_any_detector_and_any_input():
    X = walks(80, 8)
    forest = sd.ConformalOutlierDetector(IsolationForest(random_state=0)).fit(pd.DataFrame(X))
    assert forest.predict(X[:1] + 50) == -1
    ragged = [row[: 6 + k % 3] for k, row in enumerate(X)]
    pipeline = sd.ConformalOutlierDetector(make_pipeline(sd.GridInterpolator(), sd.OutlierScreen()))
    assert pipeline.fit(ragged).p_values([ragged[0] + 50]) == 1 / 41


def test_selection_controls_the_false_discovery_rate():
    shares, found = [], []
    for seed in range(40):
        X = walks(500, 10, seed=seed)
        X[480:] += 6
        picked = (
            sd.ConformalOutlierDetector(sd.IntegratedDepth("mahalanobis"))
            .fit(X[:400])
            .select_outliers(X[400:], 0.2)
        )
        shares.append(picked[:80].sum() / max(1, picked.sum()))
        found.append(picked[80:].mean())
    assert np.mean(shares) <= 0.2 and np.mean(found) > 0.9


def test_too_few_curves_for_the_level():
    with pytest.raises(ValueError, match=r"alpha=0.01 needs at least 99 .* 198 training curves"):
        sd.ConformalOutlierDetector(alpha=0.01).fit(walks(197))
    with pytest.raises(ValueError, match=r"fdr=0.01 needs"):
        sd.ConformalOutlierDetector().fit(walks(40)).select_outliers(walks(), 0.01)


def test_a_classifier_is_screened_within_each_class():
    X, y = walks(110, 12), np.array(["many"] * 95 + ["few"] * 15)
    X[95:] += 40
    X[0] += 40
    weights = np.arange(1.0, 111)
    model = sd.ScreenedEstimator(sd.OutlierScreen(), LogisticRegression()).fit(
        X, y, sample_weight=weights
    )
    kept = model.inlier_mask_
    assert not kept[0] and kept[95:].all() and kept.sum() >= 107
    direct = LogisticRegression().fit(X[kept], y[kept], sample_weight=weights[kept])
    assert_close(model.predict_proba(X), direct.predict_proba(X))
    assert model.classes_.tolist() == ["few", "many"]


def test_a_screened_classifier_gives_its_p_values_and_sets():
    X, y = sd.datasets.make_curve_classes(50, 12, model=2, random_state=0)
    X[0] += 100
    model = sd.ScreenedEstimator(sd.OutlierScreen(), sd.CurveClassifier()).fit(X[:40], y[:40])
    kept, new = model.inlier_mask_, X[40:]
    expected = sd.CurveClassifier().fit(X[:40][kept], y[:40][kept]).p_values(new)
    assert not kept[0]
    np.testing.assert_array_equal(model.p_values(new), expected)
    np.testing.assert_array_equal(model.predict_set(new, alpha=0.5), expected > 0.5)
    plain = sd.ScreenedEstimator(sd.OutlierScreen(), sd.VOMClassifier())
    assert not hasattr(plain, "p_values") and not hasattr(plain, "predict_set")


def test_a_regressor_is_screened_as_a_whole():
    X = walks(80, 12)
    y = X.mean(axis=1)
    X[3] += 99
    model = sd.ScreenedEstimator(sd.OutlierScreen(), Ridge()).fit(X, y)
    assert len(model.detectors_) == 1 and not hasattr(model, "predict_proba")
    assert model.score(X[4:], y[4:]) > 0.99


def test_screening_can_be_tuned():
    X, y = make_curve_classes(240, model=1, random_state=0)
    X[:16] += 20 * np.random.default_rng(0).normal(size=(16, 50))
    model = sd.ScreenedEstimator(sd.OutlierScreen(), sd.VOMClassifier())
    search = GridSearchCV(model, {"detector__contamination": [0.001, 0.12]}, cv=3).fit(
        on_grid(X), y
    )
    assert search.best_params_ == {"detector__contamination": 0.12}


def test_selection_is_benjamini_and_hochbergs_rule():
    X = walks(300, 10)
    X[200:] += np.linspace(0, 5, 100)[:, None]
    model = sd.ConformalOutlierDetector(sd.IntegratedDepth("mahalanobis")).fit(X[:200])
    adjusted = false_discovery_control(model.p_values(X[200:]))
    for fdr in (0.05, 0.1, 0.3):
        np.testing.assert_array_equal(model.select_outliers(X[200:], fdr), adjusted <= fdr)


def test_metadata_is_routed_and_screened():
    X, y, weights = walks(60, 8), np.arange(60) % 2, np.linspace(0.1, 3, 60)
    X[3] += 99
    with config_context(enable_metadata_routing=True):
        final = LogisticRegression().set_fit_request(sample_weight=True)
        model = sd.ScreenedEstimator(
            sd.OutlierScreen(), final.set_score_request(sample_weight=True)
        )
        found = cross_validate(
            make_pipeline(model), X, y, cv=2, params={"sample_weight": weights},
            scoring=get_scorer("accuracy").set_score_request(sample_weight=True),
            return_estimator=True, return_indices=True, error_score="raise",
        )  # fmt: skip
        whole = found["estimator"][1].score(X, y, sample_weight=weights)
        unasked = LogisticRegression().set_fit_request(sample_weight=None)
        with pytest.raises(UnsetMetadataPassedError):
            model.set_params(estimator=unasked).fit(X, y, sample_weight=weights)
    train, test = (found["indices"][part][1] for part in ("train", "test"))
    kept = train[found["estimator"][1][0].inlier_mask_]
    direct = LogisticRegression().fit(X[kept], y[kept], weights[kept])
    assert 3 in train and 3 not in kept
    assert_close(found["estimator"][1][0].estimator_.coef_, direct.coef_)
    assert_close(found["test_score"][1], direct.score(X[test], y[test], weights[test]))
    assert_close(whole, direct.score(X, y, weights))


def test_a_fit_parameter_that_is_not_per_curve_is_passed_whole():
    class Boosted(Ridge):
        def fit(self, X, y, eval_set=None):
            self.n_evaluated_ = len(eval_set[0][0])
            return super().fit(X, y)

    X, y = walks(60, 8), np.arange(60.0)
    model = sd.ScreenedEstimator(sd.OutlierScreen(0.1), Boosted()).fit(X, y, eval_set=[(X, y)])
    assert model.estimator_.n_evaluated_ == 60
