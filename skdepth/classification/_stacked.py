"""The base of classifiers that hand features to a final classifier."""

from typing import Any, Self

import numpy as np
from scipy.special import softmax
from sklearn.base import clone
from sklearn.utils.metaestimators import available_if

from .._core.blas import one_blas_thread
from .._core.typing import Array, CurvesLike
from .._input.curves import Curves
from .._stats.left_out import LeftOut, RecallMixin
from .._stats.members import members_of
from ._base import BaseClassifier
from ._final import class_scores, from_arrays, temper, to_arrays

# Each fold costs one more fit of every depth and of the final classifier.
N_FOLDS = 5
# With more curves than this the final classifier overfits too little to be worth five more fits.
_MAY_OVERFIT = 1000


def _final_has(*methods: str) -> Any:
    def check(self: "StackedClassifier") -> bool:
        final = getattr(self, "classifier_", self.classifier)
        return final is None or any(hasattr(final, method) for method in methods)

    return available_if(check)


class StackedClassifier(RecallMixin, BaseClassifier):
    """A subclass gets its features from ``_unseen``, and ends its ``_fit`` with ``_fit_final``."""

    classifier: Any

    def fit(self, X: CurvesLike, y: Any, *, groups: Any = None) -> Self:
        """Learn each class from its curves.

        {returns_fitted}
        """
        return self._fit_classes(X, y, groups)

    def predict(self, X: CurvesLike) -> Array:
        curves = self.read_curves(X)
        if self._validated is None:
            return self.classifier_.predict(self._recall(curves))
        return self.classes_[self._scores(curves).argmax(axis=1)]

    @_final_has("predict_proba")
    def predict_proba(self, X: CurvesLike) -> Array:
        """Estimate the probability of each class, by the final classifier.

        Returns
        -------
        {probabilities}
        """
        curves = self.read_curves(X)
        if self._validated is None:
            return self.classifier_.predict_proba(self._recall(curves))
        return softmax(self._scores(curves), axis=1)

    @_final_has("decision_function", "predict_proba")
    def decision_function(self, X: CurvesLike) -> Array:
        """Score each curve for each class.

        The scores are those of the final classifier, or its probabilities if it has no scores.

        Returns
        -------
        {class_scores}
        """
        scores = self._scores(self.read_curves(X))
        return scores[:, 1] - scores[:, 0] if len(self.classes_) == 2 else scores

    def _scores(self, curves: Curves) -> Array:
        """A score for each class. Those of training curves are cross-validated, if they were."""
        if self._validated is None:
            return self._final_scores(curves)
        return self._validated.recall(curves, self._final_scores)

    def _final_scores(self, curves: Curves) -> Array:
        features = self._recall(curves)
        scores = class_scores(self.classifier_, features)
        # A final classifier such as SVC can predict another class than it scores highest.
        winners = self.classes_.searchsorted(self.classifier_.predict(features))
        rows = np.flatnonzero(scores.argmax(axis=1) != winners)
        highest = scores[rows].max(axis=1)
        scores[rows, winners[rows]] = highest + 1e-9 * (1 + abs(highest))
        return scores

    def _fit_final(self, curves: Curves, codes: Array, features: Array, folds: Array) -> None:
        self._final_is_default, labels = self.classifier is None, self.classes_[codes]
        final = self._default_classifier() if self.classifier is None else clone(self.classifier)
        self.classifier_ = final.fit(features, labels)
        self._validated: LeftOut | None = None
        if self.classifier is None and len(curves) <= _MAY_OVERFIT:
            with one_blas_thread():
                scores = temper(self.classifier_, features, labels, folds)
            self._validated = LeftOut(members_of(curves), scores)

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

    def _default_classifier(self) -> Any:
        raise NotImplementedError
