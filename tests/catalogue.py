"""Every public estimator and function, found by discovery so that new ones are covered."""

import inspect

import numpy as np
import pytest
from sklearn.base import BaseEstimator, clone, is_classifier, is_outlier_detector

import skdepth as sd

PUBLIC = [getattr(sd, name) for name in sd.__all__]
CLASSES = [item for item in PUBLIC if inspect.isclass(item) and issubclass(item, BaseEstimator)]
FUNCTIONS = [f for f in PUBLIC if inspect.isfunction(f) and not f.__name__.startswith("curves_")]

# Where the defaults will not do: a required argument, or more curves than a test has.
_ARGUMENTS = {
    sd.ScreenedEstimator: {"detector": sd.OutlierScreen(), "estimator": sd.VOMClassifier()},
    sd.ConformalOutlierDetector: {"alpha": 0.25},
    sd.PatternShares: {"n_features": 96},
    sd.SimplicialDepth: {"n_simplices": 60},
}
DEFAULTS = [cls(**_ARGUMENTS.get(cls, {})) for cls in CLASSES]

# Settings that take another path through the code.
VARIANTS = [
    sd.BandDepth(3),
    sd.HalfRegionDepth(modified=True),
    sd.Extremality(modified=True),
    sd.IntegratedDepth("halfspace"),
    sd.IntegratedDepth("mahalanobis"),
    sd.IntegratedDepth("projection"),
    sd.RandomProjectionDepth("mahalanobis"),
    sd.DirectionalOutlyingness("projection", "spread"),
    sd.DepthOutlierDetector(sd.DirectionalOutlyingness("projection")),
    sd.DepthOutlierDetector(sd.ExtremalDepth()),
    sd.BoxplotOutlierDetector(contamination=0.1),
    sd.RMDClassifier("projection"),
    sd.DirectionalOutlyingness("skewed"),
    sd.OutlierMapDetector(contamination=0.1),
    sd.BoxplotOutlierDetector(factor="adjusted"),
]
ESTIMATORS = DEFAULTS + VARIANTS
# Settings do not change how input is read, so the suites on reading take each in a quick form.
_QUICK = {sd.OutlyingnessClassifier: sd.OutlyingnessClassifier(views=["curve"])}
READERS = [_QUICK.get(type(e), e) for e in DEFAULTS] + FUNCTIONS
DETECTORS = [e for e in ESTIMATORS if is_outlier_detector(e)]
CLASSIFIERS = [e for e in ESTIMATORS if is_classifier(e)]


def name_of(subject):
    return getattr(subject, "__name__", None) or "".join(repr(subject).split())


def each(subjects, but=lambda subject: False):
    chosen = [subject for subject in subjects if not but(subject)]
    return pytest.mark.parametrize("subject", chosen, ids=name_of)


def labels_for(X):
    return np.arange(len(X)) % 2


def fitted(estimator, X, y=None):
    return clone(estimator).fit(X, labels_for(X) if y is None else y)


def output(model, X):
    """The finest numbers that a fitted estimator gives."""
    for method in ("decision_function", "transform"):
        if hasattr(model, method):
            return as_numbers(getattr(model, method)(X))
    raise AssertionError(f"{model} has no method that this suite knows")


def run(subject, X, y=None):
    """Use an estimator or a function on a sample."""
    if subject is sd.rank_test:
        return np.array(sd.rank_test(X, X, random_state=0))
    if subject is sd.envelope_test:  # the mean of the deepest tenth, against the sample
        result = sd.envelope_test(sd.trimmed_mean(X, 0.9), X, alpha=0.1)
        return np.r_[tuple(result), result.lower.ravel(), result.upper.ravel()]
    if subject in (sd.group_test, sd.regression_test):
        result = subject(X, labels_for(X) if y is None else y, n_permutations=39, random_state=0)
        return np.r_[tuple(result), result.lower.ravel(), result.upper.ravel()]
    if inspect.isfunction(subject):
        return as_numbers(subject(X))
    return output(fitted(subject, X, y), X)


def as_numbers(result):
    return np.squeeze(getattr(result, "data_matrix", result))
