"""The documented attributes are the numbers that the estimators decide by."""

import numpy as np
import pytest
from sklearn.exceptions import NotFittedError

import skdepth as sd
from tests.helpers import assert_close, walks


def test_rmd_scores_follow_from_its_locations_and_covariances():
    X, y = walks(90, 9, 2), np.arange(90) % 3
    model = sd.RMDClassifier().fit(X, y)
    assert model.locations_.shape == (3, 3) and model.covariances_.shape == (3, 3, 3)
    for k, depth in enumerate(model.depths_):
        steps = depth.transform(X) - model.locations_[k]
        squares = (steps @ np.linalg.inv(model.covariances_[k]) * steps).sum(axis=1)
        np.testing.assert_allclose(model.decision_function(X)[:, k], -np.log(squares) / 2, 1e-6)


def test_the_screens_location_and_scale():
    X = np.random.default_rng(0).normal(5, 2, (300, 9, 2))
    screen = sd.OutlierScreen().fit(X)
    assert_close(screen.location_, np.median(X, axis=0))
    np.testing.assert_allclose(screen.scale_, np.full((9, 2), 2), rtol=0.3)


@pytest.mark.parametrize("contamination", ["auto", 0.2])
def test_limits_and_fences_divide_new_curves_as_predict_does(contamination):
    X, new = walks(160, 9, 2)[:60], 1.5 * walks(160, 9, 2)[60:]
    muod = sd.MUODOutlierDetector(contamination).fit(X)
    found = muod.indices(new)
    indices = np.stack([found.shape, found.amplitude, found.magnitude], axis=1)
    assert ((indices > muod.limits_).any(axis=(1, 2)) == (muod.predict(new) == -1)).all()

    detector = sd.TVDMSSOutlierDetector(contamination, factor=1.2, shape_factor=2).fit(X)
    found, (lower, upper) = detector.indices(new), detector.fences_
    odd_shape = (found.mss < detector.mss_limits_).any(axis=1)
    outside = ((new < lower) | (new > upper)).any(axis=(1, 2))
    assert outside.any() and (odd_shape == found.shape_outlier).all()
    assert ((odd_shape | outside) == (detector.predict(new) == -1)).all()


def test_they_need_a_fit():
    with pytest.raises(NotFittedError):
        _ = sd.RMDClassifier().locations_
