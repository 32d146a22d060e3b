"""A ``FrozenEstimator`` is used as it is, or refused with the reason."""

import dask.array as da
import numpy as np
import pytest
from sklearn.base import clone
from sklearn.frozen import FrozenEstimator
from sklearn.pipeline import make_pipeline

import skdepth as sd
from skdepth.distributed import fit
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


def test_a_fit_on_dask_leaves_a_frozen_threshold_alone():
    detector, new = sd.DepthOutlierDetector().fit(X), da.from_array(NEW + 5, chunks=20)
    offset = detector.offset_
    with pytest.raises(ValueError, match="FrozenEstimator cannot"):
        fit(FrozenEstimator(detector), new)
    fit(make_pipeline(sd.GridInterpolator(), FrozenEstimator(detector)), new)
    assert detector.offset_ == offset
