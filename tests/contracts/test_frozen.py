"""A ``FrozenEstimator`` is used as it is, or refused with the reason."""

import numpy as np
import pytest
from sklearn.base import clone
from sklearn.frozen import FrozenEstimator

import skdepth as sd
from tests.catalogue import DEFAULTS, each, labels_for
from tests.helpers import walks

X, NEW = walks(60), walks(60, seed=1)


@each(DEFAULTS, but=lambda e: "depth" not in e.get_params())
def test_a_frozen_depth_is_refused(subject):
    model = clone(subject).set_params(depth=FrozenEstimator(sd.ModifiedBandDepth().fit(X)))
    with pytest.raises(ValueError, match="FrozenEstimator cannot be used here, because"):
        model.fit(NEW, labels_for(NEW))


def test_functions_refuse_a_frozen_depth():
    depth = FrozenEstimator(sd.ModifiedBandDepth().fit(X))
    for function in (sd.depth_median, sd.trimmed_mean):
        with pytest.raises(ValueError, match="FrozenEstimator cannot"):
            function(NEW, depth=depth)
    with pytest.raises(ValueError, match="FrozenEstimator cannot"):
        sd.rank_test(X, NEW, ordering=depth)


def test_a_frozen_detector_screens_but_cannot_stand_for_each_group():
    screen, shifted = sd.OutlierScreen().fit(X), NEW + 30 * (np.arange(60) < 40)[:, None]
    model = sd.ScreenedEstimator(FrozenEstimator(screen), sd.VOMClassifier())
    kept = model.fit(shifted, labels_for(NEW)).inlier_mask_
    assert not kept[:40].any() and (kept == (screen.predict(shifted) == 1)).all()
    with pytest.raises(ValueError, match=r"FrozenEstimator cannot.*each group"):
        sd.GroupwiseDetector(FrozenEstimator(screen)).fit(NEW)
