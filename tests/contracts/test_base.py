"""A depth or a detector that a user writes works wherever ours do."""

import re

import matplotlib.pyplot as plt
import numpy as np
import pytest
from sklearn.exceptions import NotFittedError
from sklearn.neighbors import KernelDensity
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer
from sklearn.utils.estimator_checks import check_estimator

import skdepth as sd
from skdepth import plotting
from skdepth.base import BaseDepth, BaseDetector
from tests import naive
from tests.catalogue import CLASSES
from tests.documents import ROOT
from tests.helpers import assert_close, on_grid, uneven, walks


def gap_depth(X, R):
    return 1 / (1 + np.abs(X - R.mean(axis=0)).max(axis=1))


class WithHooks(BaseDepth):
    def _fit(self, curves):
        self.reference_ = curves.table.copy()

    def _transform(self, curves):
        return gap_depth(curves.table, self.reference_)


class Plain:
    def fit(self, X, y=None):
        self.reference_ = X
        return self

    def score_samples(self, X):
        return gap_depth(X, self.reference_)


class WithPublicMethods(Plain, BaseDepth):
    pass


class Overriding(sd.ModifiedBandDepth):
    def _fit(self, curves):
        super()._fit(curves)
        self.reference_ = curves.table.copy()

    def score_samples(self, X):
        return gap_depth(np.asarray(X), self.reference_)


each_depth = pytest.mark.parametrize(
    "depth",
    [
        *(WithHooks(), Plain(), WithPublicMethods(), Overriding()),
        make_pipeline(FunctionTransformer(np.negative), WithHooks()),
    ],
    ids=lambda depth: type(depth).__name__,
)
X, NEW, Y = walks(40, 6), walks(9, 6, seed=1), np.arange(40) % 2
DEPTHS = gap_depth(X, X)
BY_CLASS = np.column_stack([gap_depth(NEW, X[k::2]) for k in (0, 1)])


@each_depth
def test_detectors(depth):
    detector = sd.DepthOutlierDetector(depth).fit(X[:10])
    assert type(detector.depth_) is type(depth)
    assert_close(detector.score_samples(NEW), gap_depth(NEW, X[:10]))
    left_out = [gap_depth(X[[i]], np.delete(X[:10], i, axis=0))[0] for i in range(10)]
    assert_close(detector.score_samples(X[:10]), left_out)
    central = X[np.argsort(DEPTHS)[20:]]
    envelope = sd.BoxplotOutlierDetector(depth).fit(X).envelope_[:, :, 0]
    assert_close(envelope, [central.min(axis=0), central.max(axis=0)])
    assert sd.ConformalOutlierDetector(depth).fit(X).p_values(NEW[:1] + 9) == 1 / 21


@each_depth
def test_classifiers(depth):
    assert_close(sd.ClassDepths(depth).fit(X, Y).transform(NEW), BY_CLASS)
    assert len(sd.ClassDepths(depth).fit(X, Y).get_feature_names_out()) == 2
    deepest = sd.MaximumDepthClassifier(depth).fit(X, Y)
    assert_close(deepest.decision_function(NEW), BY_CLASS[:, 1] - BY_CLASS[:, 0])
    dd = sd.DDClassifier(depth).fit(X, Y)
    assert_close(dd.predict_proba(NEW), dd.classifier_.predict_proba(BY_CLASS))
    kept = X[::2][np.argsort(gap_depth(X[::2], X[::2]))[4:]]
    assert_close(sd.TrimmedMeanClassifier(depth).fit(X, Y).means_[0, :, 0], kept.mean(axis=0))


@each_depth
def test_summaries_tests_and_wrappers(depth):
    ordered = X[np.argsort(DEPTHS)]
    assert_close(sd.depth_median(X, depth), ordered[-1])
    assert_close(sd.trimmed_mean(X, 0.25, depth), ordered[10:].mean(axis=0))
    assert_close(sd.central_region(X, 0.5, depth)[1], ordered[20:].max(axis=0))
    assert sd.rank_test(X, 9 * NEW, ordering=depth, random_state=0).pvalue < 0.01
    resampled = sd.ResampledDepth(depth, 2).fit(X)
    expected = np.mean([gap_depth(NEW, X[rows]) for rows in resampled.parts_], axis=0)
    assert_close(resampled.score_samples(NEW), expected)


@each_depth
def test_displays(depth):
    boxplot = sd.BoxplotOutlierDetector(depth).fit(X)
    assert_close(plotting.DepthDisplay.from_estimator(boxplot.depth_, X).depths, DEPTHS)
    assert_close(plotting.FunctionalBoxplotDisplay.from_estimator(boxplot, X).depths, DEPTHS)
    dd = sd.DDClassifier(depth).fit(X, Y)
    assert_close(plotting.DDPlotDisplay.from_estimator(dd, NEW, Y[:9]).depths, BY_CLASS)
    plt.close("all")


@pytest.mark.parametrize("depth", [WithHooks(), WithPublicMethods()], ids=repr)
def test_transform_follows_from_either_pair_of_methods(depth):
    with pytest.raises((NotFittedError, AttributeError)):
        depth.transform(X)
    assert_close(depth.fit_transform(X), DEPTHS[:, None])


def test_a_pipeline_of_ours_keeps_the_grid_and_a_foreign_estimator_gets_an_array():
    fd = on_grid(X, uneven(6))
    pipeline = make_pipeline(sd.AddDerivatives([0]), sd.ModifiedBandDepth())
    depths = [naive.modified_band_depth(x, X, naive.grid_weights(uneven(6))) for x in NEW]
    new = on_grid(NEW, uneven(6))
    assert_close(sd.DepthOutlierDetector(pipeline).fit(fd).score_samples(new), depths)
    assert_close(sd.DepthOutlierDetector(pipeline).fit(fd).score_samples(NEW), depths)
    found = sd.DepthOutlierDetector(KernelDensity()).fit(fd).score_samples(new)
    assert_close(found, KernelDensity().fit(X).score_samples(NEW))


def test_a_wrong_shape_or_a_nan_is_reported():
    class Wrong(WithHooks):
        def _transform(self, curves):
            return curves.table.mean(axis=0) if len(curves) > 1 else [np.nan]

    with pytest.raises(ValueError, match=r"Wrong must give one score for each of the 40 curves"):
        Wrong().fit_transform(X)
    with pytest.raises(ValueError, match=r"Wrong overflowed .* or divided by zero"):
        Wrong().fit(X).score_samples(X[:1])


class Peaks(BaseDetector):
    def _fit(self, curves):
        self.median_ = np.median(curves.table, axis=0)

    def _score(self, curves):
        return -np.abs(curves.table - self.median_).max(axis=1)


def test_a_detector_of_two_methods():
    scores = -np.abs(X - np.median(X, axis=0)).max(axis=1)
    first, third = np.quantile(scores, [0.25, 0.75])
    assert_close(Peaks().fit(X).offset_, first - 1.5 * (third - first))
    assert np.flatnonzero(Peaks(0.1).fit_predict(X) < 0).tolist() == sorted(scores.argsort()[:4])
    assert plotting.ScreeningDisplay.from_estimator(Peaks(0.1).fit(X), X).outliers.sum() == 4
    plt.close("all")


def test_a_detectors_own_score_samples_sets_its_threshold():
    class Reversed(sd.DepthOutlierDetector):
        def score_samples(self, X):
            return -super().score_samples(X)

    deepest = sd.DepthOutlierDetector().fit(X).score_samples(X).argsort()[-4:]
    for labels in (Reversed().fit_predict(X), Reversed().fit(X).predict(X)):
        assert np.flatnonzero(labels < 0).tolist() == sorted(deepest)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("estimator", [WithHooks(), Peaks(0.1)], ids=repr)
def test_subclasses_pass_scikit_learns_checks(estimator):
    check_estimator(estimator)


def test_the_private_paths_that_the_first_release_documented():
    from skdepth.depth._base import BaseDepth as OldBase  # isort: skip
    from skdepth.depth._rank_average import RankAverage  # isort: skip

    class TieDepth(RankAverage, OldBase):
        def _terms(self, count, n):
            return [(n - count, -count)]

    assert_close(TieDepth().fit_transform([[0, 0], [0, 1]]).ravel(), [0.75, 0.75])


def test_the_manuals_table_has_every_private_hook_and_no_other():
    """A hook is a name that one of our classes writes although a base class of ours has it."""
    ours = {
        base for cls in CLASSES for base in cls.__mro__ if base.__module__.startswith("skdepth")
    }
    hooks = {
        name
        for cls in ours
        for base in ours.intersection(cls.__mro__[1:])
        for name in vars(cls).keys() & vars(base).keys()
        if re.fullmatch(r"_(?!sklearn)[a-z]+(_[a-z]+)*", name)
    }
    rows = re.findall(r"^\| (`.*?) \|", (ROOT / "docs/extending.md").read_text(), re.MULTILINE)
    assert set(re.findall(r"`(_\w+)", "".join(rows))) == hooks
