"""The plumbing that all classifiers share."""

from typing import Any, Self

import numpy as np
from sklearn.base import ClassifierMixin

from .._core.typing import Array, CurvesLike
from .._input.classes import encode_classes
from .._input.curves import Curves
from .._input.estimator import CurveEstimator


class BaseClassifier(ClassifierMixin, CurveEstimator):
    """A subclass writes ``_fit``, and ``_scores`` with a column for each class."""

    def fit(self, X: CurvesLike, y: Any) -> Self:
        """Learn each class from its curves.

        {returns_fitted}
        """
        return self._fit_classes(X, y)

    def _fit_classes(self, X: CurvesLike, y: Any, groups: Any = None) -> Self:
        with self._fitting_on(X, groups) as curves:
            least = self._least_in_class(curves)
            self.classes_, codes = encode_classes(y, len(curves), least, self._name)
            self._fit(curves, codes)
        return self

    def decision_function(self, X: CurvesLike) -> Array:
        """Score each curve for each class.

        Returns
        -------
        {class_scores}
        """
        scores = self._finite(self._scores(self.read_curves(X)))
        return scores[:, 1] - scores[:, 0] if scores.shape[1] == 2 else scores

    def predict(self, X: CurvesLike) -> Array:
        """Predict the class of each curve.

        Returns
        -------
        {predictions}
        """
        scores = self._finite(self._scores(self.read_curves(X)))
        return self.classes_[scores.argmax(axis=1)]

    def _least_in_class(self, curves: Curves) -> int:
        return 2

    def _fit(self, curves: Curves, codes: Array) -> None:
        raise NotImplementedError

    def _scores(self, curves: Curves) -> Array:
        raise NotImplementedError


def closeness(distances: list[Array]) -> Array:
    """Minus the logarithm of each distance, so that the nearest class has the largest score."""
    return -np.log(np.maximum(np.column_stack(distances), np.finfo(float).tiny))
