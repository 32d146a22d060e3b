"""Screening as part of fitting."""

from typing import Any, Self

import numpy as np
from sklearn import get_config
from sklearn.base import MetaEstimatorMixin, clone, is_classifier
from sklearn.utils import Tags, get_tags
from sklearn.utils.metadata_routing import MetadataRouter, MethodMapping, process_routing
from sklearn.utils.metaestimators import available_if

from .._core.estimator import Estimator, TooFewCurvesError
from .._core.params import Constraint, estimator_with
from .._core.typing import Array, CurvesLike
from .._core.wrapped import groups_for, is_frozen, is_search
from .._input.classes import encode_classes, warn_if_reordered
from .._input.containers import in_memory
from .._input.foreign import (
    check_whole,
    copy_input_attributes,
    count_rows,
    take_per_curve,
    take_rows,
)
from .._stats.replicates import warn_groups_unused

_ROUTED = ("fit", "predict", "predict_proba", "decision_function", "score", "transform")


def _estimator_has(method: str) -> Any:
    return available_if(lambda self: hasattr(getattr(self, "estimator_", self.estimator), method))


class ScreenedEstimator(MetaEstimatorMixin, Estimator):
    """Drops the training curves that a detector flags, then fits an estimator on the rest.

    For a classifier each class is screened on its own, so a rare class is not taken for
    outliers. New curves are never dropped. As the screening happens inside ``fit``,
    ``GridSearchCV`` can tune it without leaking.

    Parameters
    ----------
    detector : detector
        Anything with ``fit_predict`` that gives -1 for an outlier. A ``FrozenEstimator`` is
        not fitted again, and screens every class by its ``predict``.
    estimator : estimator
        A classifier, regressor, transformer or pipeline, whose methods this one takes on.

    Attributes
    ----------
    inlier_mask_ : ndarray of bool, of shape (n_curves,)
        True for the training curves that were kept.
    detectors_ : list
        The fitted detectors: one for each class in ``classes_``, or else just one.
    estimator_ : estimator
        The fitted estimator.
    classes_ : ndarray of shape (n_classes,)
        The class labels, if the estimator is a classifier.
    offset_ : float
        The threshold, if the estimator is a detector.
    {table_attributes}

    See Also
    --------
    OutlierScreen : The detector to pick when the kind of outlier is unknown.
    sklearn.pipeline.Pipeline : Chains steps too, but cannot drop rows.

    Examples
    --------
    >>> from skdepth import OutlierScreen, ScreenedEstimator, VOMClassifier
    >>> from skdepth.datasets import make_curve_classes
    >>> X, y = make_curve_classes(model=2, random_state=0)
    >>> X[0] += 100
    >>> model = ScreenedEstimator(OutlierScreen(), VOMClassifier()).fit(X, y)
    >>> model.inlier_mask_[:3]
    array([False,  True,  True])
    """

    _constraints = {
        "detector": estimator_with("fit_predict", "a detector such as OutlierScreen()")
        | Constraint(lambda v: is_frozen(v) and hasattr(v, "predict"), "a frozen one"),
        "estimator": estimator_with("fit", "an estimator"),
    }

    def __init__(self, detector: Any, estimator: Any) -> None:
        self.detector = detector
        self.estimator = estimator

    def fit(self, X: CurvesLike, y: Any = None, **params: Any) -> Self:
        """Screen the curves, and fit the estimator on those that pass.

        Parameters
        ----------
        {y_optional}
        **params : dict
            Passed to the estimator's ``fit``, or with scikit-learn's metadata routing to
            whichever of the two asks for them. Those with a value for each curve, such as
            ``sample_weight``, are screened too. ``groups`` goes to each of the two that can take
            it, except that a search, such as ``GridSearchCV``, keeps it for its splitter.

        {returns_fitted}
        """
        with self._fitting():
            X = in_memory(X)
            check_whole(self.detector, X)
            if is_classifier(self.estimator):  # whose detectors see only parts of the two
                warn_if_reordered(params.get("groups"), getattr(X, "index", None), "groups")
            for_detector = self._route("fit", params, "detector", "fit_predict")
            n = count_rows(X)
            if y is not None and count_rows(y) != n:
                raise ValueError(f"X has {n} curves but y has {count_rows(y)}. Give one for each.")
            self.inlier_mask_ = np.ones(n, bool)
            self.detectors_: list[Any] = []
            if is_classifier(self.estimator):
                classes, codes = encode_classes(y, n, 1, self._name)
                y = classes[codes]
                for k, label in enumerate(classes.tolist()):
                    try:
                        self._screen(X, np.flatnonzero(codes == k), for_detector)
                    except TooFewCurvesError as error:
                        problem = f"Class {label!r} is too small to screen: {error}"
                        raise ValueError(problem) from None
            else:
                self._screen(X, np.arange(n), for_detector)
            kept = np.flatnonzero(self.inlier_mask_)
            params = take_per_curve(self._route("fit", params), kept, n)
            targets = y if y is None else take_rows(y, kept)
            self.estimator_ = clone(self.estimator).fit(take_rows(X, kept), targets, **params)
            copy_input_attributes(self.estimator_, self)
        return self

    def get_metadata_routing(self) -> MetadataRouter:
        """Tell scikit-learn which methods pass metadata on to the estimator and the detector.

        Returns
        -------
        MetadataRouter
            The routes.
        """
        to_estimator = MethodMapping()
        for method in _ROUTED:
            to_estimator.add(caller=method, callee=method)
        to_detector = MethodMapping().add(caller="fit", callee="fit_predict")
        router = MetadataRouter(owner=self._name)
        router.add(estimator=self.estimator, method_mapping=to_estimator)
        return router.add(detector=self.detector, method_mapping=to_detector)

    def _route(
        self, method: str, params: dict[str, Any], to: str = "estimator", callee: str = ""
    ) -> dict[str, Any]:
        """The parameters of a call of ``method`` that are meant for one of the two."""
        if get_config()["enable_metadata_routing"] and params:
            return process_routing(self, method, **params)[to][callee or method]
        # Without routing, everything but the ``groups`` of ``fit`` is the estimator's.
        own = dict(params) if to == "estimator" else {}
        if method != "fit" or "groups" not in params:
            return own
        own.pop("groups", None)
        for_estimator = groups_for(self.estimator, params["groups"])
        if to == "estimator":
            return own | for_estimator
        if is_search(self.estimator):
            return {}
        for_detector = groups_for(self.detector, params["groups"])
        if params["groups"] is not None and not (for_estimator or for_detector):
            warn_groups_unused(self.detector)
        return for_detector

    def _screen(self, X: CurvesLike, rows: Array, params: dict[str, Any]) -> None:
        detector, own = clone(self.detector), take_per_curve(params, rows, len(self.inlier_mask_))
        flag = detector.predict if is_frozen(detector) else detector.fit_predict
        self.inlier_mask_[rows] = flag(take_rows(X, rows), **own) != -1
        self.detectors_.append(detector)

    @property
    def classes_(self) -> Array:
        return self.estimator_.classes_

    @property
    def offset_(self) -> float:
        return self.estimator_.offset_

    def _fitted(self) -> Any:
        self._check_fitted()
        return self.estimator_

    @_estimator_has("predict")
    def predict(self, X: CurvesLike, **params: Any) -> Array:
        """Predict with the fitted estimator.

        Returns
        -------
        ndarray of shape (n_curves,)
            Its predictions.
        """
        return self._fitted().predict(X, **self._route("predict", params))

    @_estimator_has("fit_predict")
    def fit_predict(self, X: CurvesLike, y: Any = None, **params: Any) -> Array:
        """Fit on the curves that pass, and predict them all.

        Parameters
        ----------
        {y_optional}

        Returns
        -------
        ndarray of shape (n_curves,)
            The predictions, also for the curves that were flagged.
        """
        return self.fit(X, y, **params).predict(X)

    @_estimator_has("predict_proba")
    def predict_proba(self, X: CurvesLike, **params: Any) -> Array:
        """Estimate the probability of each class, by the fitted estimator.

        Returns
        -------
        {probabilities}
        """
        return self._fitted().predict_proba(X, **self._route("predict_proba", params))

    @_estimator_has("decision_function")
    def decision_function(self, X: CurvesLike, **params: Any) -> Array:
        """Call the fitted estimator's ``decision_function``.

        Returns
        -------
        ndarray of shape (n_curves,) or (n_curves, n_classes)
            Its scores.
        """
        return self._fitted().decision_function(X, **self._route("decision_function", params))

    @_estimator_has("score_samples")
    def score_samples(self, X: CurvesLike) -> Array:
        """Call the fitted estimator's ``score_samples``.

        Returns
        -------
        ndarray of shape (n_curves,)
            Its scores.
        """
        return self._fitted().score_samples(X)

    @_estimator_has("p_values")
    def p_values(self, X: CurvesLike) -> Array:
        """Call the fitted estimator's ``p_values``, which compare with the curves that passed.

        Returns
        -------
        ndarray of shape (n_curves,) or (n_curves, n_classes)
            Its p-values. Screening drops some ordinary curves too, which makes them smaller.
        """
        return self._fitted().p_values(X)

    @_estimator_has("predict_set")
    def predict_set(self, X: CurvesLike, alpha: float = 0.05) -> Array:
        """Find the classes that each curve could belong to, by the fitted estimator.

        Parameters
        ----------
        alpha : float, default=0.05
            The share of the curves like those that passed whose set may lack their class.

        Returns
        -------
        ndarray of shape (n_curves, n_classes)
            True where the p-value is above ``alpha``.
        """
        return self._fitted().predict_set(X, alpha)

    @_estimator_has("score")
    def score(self, X: CurvesLike, y: Any = None, **params: Any) -> float:
        """Score the fitted estimator on all of the curves, without screening them.

        Parameters
        ----------
        {y_optional}

        Returns
        -------
        float
            The estimator's own measure, such as accuracy.
        """
        return self._fitted().score(X, y, **self._route("score", params))

    @_estimator_has("transform")
    def transform(self, X: CurvesLike, **params: Any) -> Any:
        """Transform curves with the fitted estimator.

        Returns
        -------
        ndarray of shape (n_curves, n_columns)
            Its output.
        """
        return self._fitted().transform(X, **self._route("transform", params))

    @_estimator_has("transform")
    def fit_transform(self, X: CurvesLike, y: Any = None, **params: Any) -> Any:
        """Fit on the curves that pass, and transform them all.

        Parameters
        ----------
        {y_optional}

        Returns
        -------
        ndarray of shape (n_curves, n_columns)
            The output, also for the curves that were flagged.
        """
        return self.fit(X, y, **params).transform(X)

    @_estimator_has("get_feature_names_out")
    def get_feature_names_out(self, input_features: Any = None) -> Array:
        """Name the columns that ``transform`` returns.

        Returns
        -------
        {feature_names}
        """
        return self._fitted().get_feature_names_out(input_features)

    @_estimator_has("set_output")
    def set_output(self, *, transform: str | None = None) -> Self:
        """Choose the container that the estimator's ``transform`` returns.

        {set_output}
        """
        for estimator in (self.estimator, getattr(self, "estimator_", self.estimator)):
            estimator.set_output(transform=transform)
        return self

    def __sklearn_tags__(self) -> Tags:
        tags, inner = super().__sklearn_tags__(), get_tags(self.estimator)
        for name in ("estimator_type", "classifier_tags", "regressor_tags", "transformer_tags"):
            setattr(tags, name, getattr(inner, name))
        tags.target_tags.required = inner.target_tags.required
        if tags.classifier_tags is not None:
            tags.classifier_tags.multi_label = False
        else:
            tags.target_tags.multi_output = inner.target_tags.multi_output
        inputs = inner.input_tags, get_tags(self.detector).input_tags
        tags.input_tags.allow_nan = all(each.allow_nan for each in inputs)
        tags.input_tags.sparse = all(each.sparse for each in inputs)
        return tags
