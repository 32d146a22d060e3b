"""The contract that all detectors share with IsolationForest."""

from typing import Self

import numpy as np
from sklearn.base import OutlierMixin

from .._base import CurveEstimator
from .._curves import Curves
from .._typing import Array, CurvesLike


class ThresholdMixin(OutlierMixin):
    """Labels from ``score_samples`` and ``offset_``."""

    offset_: float

    def decision_function(self, X: CurvesLike) -> Array:
        """``score_samples`` less ``offset_``: negative for an outlier."""
        return self.score_samples(X) - self.offset_

    def predict(self, X: CurvesLike) -> Array:
        """-1 for an outlier, +1 for any other curve."""
        return np.where(self.decision_function(X) < 0, -1, 1)


class BaseDetector(ThresholdMixin, CurveEstimator):
    """A subclass writes ``_fit``, ``_score`` and ``_own_offset``."""

    contamination: float | str

    def fit(self, X: CurvesLike, y: object = None) -> Self:
        """Learn what ordinary curves look like. ``X`` may hold outliers; ``y`` is ignored."""
        self.fit_predict(X)
        return self

    def fit_predict(self, X: CurvesLike, y: object = None) -> Array:
        """The same as ``fit(X).predict(X)``, and faster. ``y`` is ignored."""
        with self._fitting_on(X) as curves:
            scores = self._finite(self._fit(curves))
            self.offset_ = float(self._offset(scores))
        return np.where(scores < self.offset_, -1, 1)

    def score_samples(self, X: CurvesLike) -> Array:
        """A score for each curve. The lower, the more abnormal."""
        return self._finite(self._score(self._read(X)))

    def _least_curves(self, curves: Curves) -> int:
        return 3

    def _offset(self, scores: Array) -> float:
        if isinstance(self.contamination, str):
            return self._own_offset(scores)
        return float(np.quantile(scores, self.contamination))

    def _fit(self, curves: Curves) -> Array:
        """Fit, and return exactly what ``_score`` gives these curves."""
        raise NotImplementedError

    def _score(self, curves: Curves) -> Array:
        raise NotImplementedError

    def _own_offset(self, scores: Array) -> float:
        """The method's own rule, for ``contamination="auto"``."""
        raise NotImplementedError


class Fences:
    """Measures indices in interquartile ranges above their third quartile."""

    def __init__(self, indices: Array, least_range: Array | float) -> None:
        first, self.third = np.quantile(indices, [0.25, 0.75], axis=0)
        self.range = np.maximum(self.third - first, least_range)

    def scores(self, indices: Array) -> Array:
        """Minus the largest excess of each curve."""
        return -((indices - self.third) / self.range).reshape(len(indices), -1).max(axis=1)

    def limits(self, offset: float) -> Array:
        """The indices at which a curve's score reaches ``offset``."""
        return self.third - offset * self.range
