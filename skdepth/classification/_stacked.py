"""The base of classifiers that hand features to a final classifier."""

from typing import Any, Self

import numpy as np
from sklearn.base import clone
from sklearn.utils.metaestimators import available_if

from .._core.typing import Array, CurvesLike
from .._input.curves import Curves
from ._base import BaseClassifier
from ._final import from_arrays, to_arrays


def _final_has(*methods: str) -> Any:
    def check(self: "StackedClassifier") -> bool:
        final = getattr(self, "classifier_", self.classifier)
        return final is None or any(hasattr(final, method) for method in methods)

    return available_if(check)


class StackedClassifier(BaseClassifier):
    """A subclass writes ``_fit_features``, ``_features`` and ``_default_classifier``."""

    classifier: Any
    # A splitter's ``groups`` reach ``fit`` only after ``set_fit_request(groups=True)``.
    __metadata_request__fit = {"groups": False}

    def fit(self, X: CurvesLike, y: Any, *, groups: Any = None) -> Self:
        """Learn each class from its curves.

        ``groups`` has a label for each curve. Curves with the same label, such as repeated scans
        of one sample, are left out together when the training curves are scored.
        """
        return self._fit_classes(X, y, groups)

    def predict(self, X: CurvesLike) -> Array:
        """The class of each curve."""
        features = self._features(self.read_curves(X))
        return self.classifier_.predict(features)

    @_final_has("predict_proba")
    def predict_proba(self, X: CurvesLike) -> Array:
        """The final classifier's probability of each class in ``classes_``."""
        features = self._features(self.read_curves(X))
        return self.classifier_.predict_proba(features)

    @_final_has("decision_function", "predict_proba")
    def decision_function(self, X: CurvesLike) -> Array:
        """The final classifier's scores, or else its probabilities; 1-D for two classes."""
        features = self._features(self.read_curves(X))
        scores = self._class_scores(features)
        # A final classifier such as SVC can predict another class than it scores highest.
        winners = self.classes_.searchsorted(self.classifier_.predict(features))
        rows = np.flatnonzero(scores.argmax(axis=1) != winners)
        highest = scores[rows].max(axis=1)
        scores[rows, winners[rows]] = highest + 1e-9 * (1 + abs(highest))
        return scores[:, 1] - scores[:, 0] if len(self.classes_) == 2 else scores

    def _class_scores(self, features: Array) -> Array:
        if not hasattr(self.classifier_, "decision_function"):
            return self.classifier_.predict_proba(features)
        scores = self.classifier_.decision_function(features)
        if scores.ndim == 2 and scores.shape[1] != len(self.classes_):
            raise ValueError("The final classifier must give one score a class, as with 'ovr'.")
        return np.column_stack([-scores, scores]) / 2 if scores.ndim == 1 else scores

    def _fit(self, curves: Curves, codes: Array) -> None:
        labels = self.classes_[codes]
        final = self._default_classifier() if self.classifier is None else clone(self.classifier)
        self.classifier_ = final.fit(self._fit_features(curves, labels), labels)
        self._final_is_default = self.classifier is None

    def __getstate__(self) -> dict[str, Any]:
        state = super().__getstate__()
        if state.get("_final_is_default"):
            state["_final_arrays"] = to_arrays(state.pop("classifier_"))
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        if "_final_arrays" in state:
            self.classifier_ = from_arrays(self._default_classifier(), state["_final_arrays"])
            del self._final_arrays

    def _fit_features(self, curves: Curves, labels: Array) -> Array:
        raise NotImplementedError

    def _features(self, curves: Curves) -> Array:
        raise NotImplementedError

    def _default_classifier(self) -> Any:
        raise NotImplementedError
