"""Base classes for writing your own depth or detector.

A subclass writes two methods, and gets input validation, scikit-learn's conventions and a
place in every skdepth tool that takes a depth or a detector. The names of those methods begin
with an underscore because only the base class calls them. They are as stable as any public name.
"""

from dataclasses import replace
from typing import Any, Self

import numpy as np
from sklearn.base import OutlierMixin, TransformerMixin, clone

from ._core.docstrings import documented
from ._core.estimator import as_columns, is_customised, is_overridden, require_curves
from ._core.typing import Array, CurvesLike
from ._input.curves import Curves
from ._input.estimator import CurveEstimator
from ._input.warning import warn
from ._stats.folds import cross_fit, deal_folds, leave_out_together
from ._stats.left_out import RecallMixin
from ._stats.replicates import names_replicates, warn_if_one_bundle
from ._stats.ties import warn_cannot_rank

__all__ = ["BaseDepth", "BaseDetector", "Curves"]

# A batch smaller than this may well get equal values by chance.
_ENOUGH_TO_RANK = 20
# If more than this share of a sample is flagged, they are part of the population, not outliers.
_MOST_OUTLIERS = 0.2


class CurveTransformer(TransformerMixin, CurveEstimator):
    """Columns that describe a curve's place in a fitted reference sample.

    It is the base of the depths and of ``Extremality``. ``docs/extending.md`` lists the hooks.
    """

    def __init__(self, *, n_jobs: int | None = None, verbose: bool = False) -> None:
        self.n_jobs = n_jobs
        self.verbose = verbose

    def fit(self, X: CurvesLike, y: object = None) -> Self:
        """Take the curves as the reference sample, in which others will be ranked.

        {returns_fitted}
        """
        with self._fitting_on(X) as curves:
            self.n_samples_fit_ = len(curves)
            self._fit(curves)
        return self

    def transform(self, X: CurvesLike) -> Array:
        """Score curves against the reference, and return the scores as a table.

        Returns
        -------
        {columns}
        """
        if self._has_only_score_samples():
            return self._keep_index(np.reshape(self.score_samples(X), (-1, 1)), X)
        return self._keep_index(self._checked_columns(X), X)

    def fit_transform(self, X: CurvesLike, y: object = None) -> Array:
        """Score curves against their own sample.

        It equals ``fit(X).transform(X)``, and is often faster.

        Returns
        -------
        {columns}
        """
        if is_customised(self):
            return self.fit(X).transform(X)
        return self._keep_index(self.fit_columns(X), X)

    def get_feature_names_out(self, input_features: Any = None) -> Array:
        """Name the columns that ``transform`` returns.

        Returns
        -------
        {feature_names}
        """
        self._check_fitted()
        return self._names_out(self._column_names(), input_features)

    # Detectors, classifiers and summaries use a depth through the next three methods.

    def columns(self, curves: Curves) -> Array:
        """Score validated curves as ``transform`` does, but ignore ``set_output``.

        Returns
        -------
        {columns}
        """
        return self._as_columns(self._transform(curves), curves)

    def fit_columns(self, X: CurvesLike, *, leave_out: bool = False) -> Array:
        """Fit, and return the ``columns`` of the same curves.

        Parameters
        ----------
        leave_out : bool, default=False
            Score each curve against the other curves alone.

        Returns
        -------
        {columns}
        """
        with self._fitting_on(X) as curves:
            self.n_samples_fit_ = len(curves)
            if leave_out:
                require_curves(len(curves), self._least_curves(curves) + 1, self._name)
                return self._as_columns(self._hold_out(curves), curves)
            columns = self._as_columns(self._fit_transform(curves), curves)
            return self._warn_if_all_equal(columns, curves)

    def unseen_columns(self, curves: Curves) -> Array:
        """Score unseen curves on the same scale as the leave-one-out scores.

        For nearly every depth this is just ``columns``.

        Returns
        -------
        {columns}
        """
        return self.columns(curves)

    def _fit(self, curves: Curves) -> None:
        raise NotImplementedError(f"{self._name} must define _fit(self, curves).")

    def _transform(self, curves: Curves) -> Array:
        raise NotImplementedError(f"{self._name} must define _transform(self, curves).")

    def _fit_transform(self, curves: Curves) -> Array:
        self._fit(curves)
        return self._transform(curves)

    def _hold_out(self, curves: Curves) -> Array:
        self._fit(curves)
        folds = deal_folds(curves, self._least_curves(curves))
        return cross_fit(lambda others, own: clone(self).fit(others).columns(own), curves, folds)

    def _column_names(self) -> list[str]:
        return [self._name.lower()]

    def _has_only_score_samples(self) -> bool:
        """Whether a subclass wrote ``score_samples`` in place of ``_transform``."""
        writers = [cls for cls in type(self).__mro__ if "_transform" in vars(cls)]
        return writers == [CurveTransformer] and is_overridden(self, "score_samples")

    def _as_columns(self, result: Array, curves: Curves) -> Array:
        return as_columns(result, len(curves), self._name)

    def _checked_columns(self, X: CurvesLike) -> Array:
        curves = self.read_curves(X)
        return self._warn_if_all_equal(self.columns(curves), curves)

    def _warn_if_all_equal(self, columns: Array, curves: Curves) -> Array:
        many = len(curves) >= max(3, min(self.n_samples_fit_, _ENOUGH_TO_RANK))
        if many and (columns == columns[0]).all() and (curves.values != curves.values[0]).any():
            warn_cannot_rank(self, f"all {len(curves)} of them get the same value")
        return columns


class BaseDepth(CurveTransformer):
    """The base class of depths, which order curves from the centre of a sample outward.

    A subclass writes two methods, each of which receives validated :class:`Curves`:

    ``_fit(self, curves)``
        Learn the reference sample.
    ``_transform(self, curves)``
        Return a depth for each curve. Larger is deeper.

    The other hooks are optional, and :doc:`/extending` has them all in one table.

    A subclass may instead override ``fit`` and ``score_samples``, as in scikit-learn. They
    then receive the caller's input as it is, and skdepth never bypasses them.

    Attributes
    ----------
    {depth_attributes}

    See Also
    --------
    BaseDetector : The base class of detectors.
    Curves : What the two methods receive.

    Examples
    --------
    >>> import numpy as np
    >>> from skdepth.base import BaseDepth
    >>> class MedianGapDepth(BaseDepth):
    ...     def _fit(self, curves):
    ...         self.median_ = np.median(curves.values, axis=0)
    ...
    ...     def _transform(self, curves):
    ...         gaps = np.abs(curves.values - self.median_).mean(axis=2)
    ...         return 1 / (1 + gaps @ curves.weights)
    >>> MedianGapDepth().fit([[0, 0], [1, 1], [5, 5]]).score_samples([[1, 1], [2, 2]])
    array([1. , 0.5])
    """

    def score_samples(self, X: CurvesLike) -> Array:
        """Compute the depth of each curve in the reference.

        Returns
        -------
        ndarray of shape (n_curves,)
            The larger, the more central.
        """
        return self.to_depth(self._checked_columns(X))

    def to_depth(self, columns: Array) -> Array:
        """Reduce the columns of ``transform`` to the one depth of ``score_samples``.

        Parameters
        ----------
        columns : ndarray of shape (n_curves, n_columns)
            What ``transform`` returned.

        Returns
        -------
        ndarray of shape (n_curves,)
            The depths.
        """
        return columns[:, 0]


@documented
class ThresholdMixin(OutlierMixin):
    """Labels from ``score_samples`` and ``offset_``."""

    offset_: float

    def decision_function(self, X: CurvesLike) -> Array:
        """Measure how far each curve is from being flagged.

        Returns
        -------
        ndarray of shape (n_curves,)
            ``score_samples`` minus ``offset_``, which is negative for an outlier.
        """
        return self.score_samples(X) - self.offset_

    def predict(self, X: CurvesLike) -> Array:
        """Flag the outliers.

        Returns
        -------
        {outlier_labels}
        """
        return np.where(self.decision_function(X) < 0, -1, 1)


class BaseDetector(ThresholdMixin, RecallMixin, CurveEstimator):
    """The base class of detectors, which behave like scikit-learn's ``IsolationForest``.

    A subclass writes two methods, each of which receives validated :class:`Curves`:

    ``_fit(self, curves)``
        Learn what ordinary curves look like. To save time it may return their scores, which
        must then be exactly what ``_score`` gives them.
    ``_score(self, curves)``
        Return a score for each curve. The lower, the more abnormal.

    The other hooks are optional, and :doc:`/extending` has them all in one table.

    If a subclass overrides ``score_samples``, the threshold is learned from those scores.

    Parameters
    ----------
    contamination : float in (0, 0.5] or "auto", default="auto"
        The share of training curves to flag, or "auto" for the method's own rule.

    Attributes
    ----------
    {offset_}
    {input_attributes}

    See Also
    --------
    BaseDepth : The base class of depths.
    skdepth.DepthOutlierDetector : Makes a detector of any depth, with no subclass.

    Examples
    --------
    >>> import numpy as np
    >>> from skdepth.base import BaseDetector
    >>> class PeakDetector(BaseDetector):
    ...     def _fit(self, curves):
    ...         self.median_ = np.median(curves.values, axis=0)
    ...
    ...     def _score(self, curves):
    ...         return -np.abs(curves.values - self.median_).max(axis=(1, 2))
    >>> PeakDetector().fit_predict([[0, 1], [1, 0], [1, 2], [2, 1], [1, 9]])
    array([ 1,  1,  1,  1, -1])
    """

    def __init__(self, contamination: float | str = "auto") -> None:
        self.contamination = contamination

    def fit(self, X: CurvesLike, y: object = None, *, groups: Any = None) -> Self:
        """Learn what ordinary curves look like, from a sample that may hold outliers.

        {returns_fitted}
        """
        self._fit_scores(X, groups)
        return self

    def fit_predict(self, X: CurvesLike, y: object = None, *, groups: Any = None) -> Array:
        """Flag the outliers within a sample.

        It equals ``fit(X).predict(X)``, and is faster.

        Returns
        -------
        {outlier_labels}
        """
        if any(is_overridden(self, name) for name in ("fit", "decision_function", "predict")):
            return self.fit(X, **({} if groups is None else {"groups": groups})).predict(X)
        return np.where(self._fit_scores(X, groups) < self.offset_, -1, 1)

    def score_samples(self, X: CurvesLike) -> Array:
        """Score how ordinary each curve is.

        Returns
        -------
        {outlier_scores}
        """
        curves = self.read_curves(X)
        return as_columns(self._score(curves), len(curves), self._name)[:, 0]

    def fit_threshold(self, scores: Array) -> Self:
        """Set ``offset_`` again, from the scores of another sample.

        Use it after fitting on part of a large sample and scoring all of it.

        Parameters
        ----------
        scores : array-like of shape (n_curves,)
            What ``score_samples`` gave for that sample.

        {returns_fitted}
        """
        self._check_fitted()
        self.offset_ = float(self._offset(np.asarray(scores, dtype=float)))
        return self

    def _fit_scores(self, X: CurvesLike, groups: Any) -> Array:
        with self._fitting_on(X, groups) as curves:
            scores = self._fit(curves)
            warn_if_one_bundle(curves, self._least_curves(curves), self._name)
            if is_overridden(self, "score_samples"):
                scores = self._as_if_fitted().score_samples(X)
            elif not isinstance(scores, np.ndarray):
                scores = self._score(curves)
            scores = as_columns(scores, len(curves), self._name)[:, 0]
            self.offset_ = float(self._offset(scores))
            self._warn_if_many_flagged(scores)
        return scores

    def _without_replicates(self, curves: Curves, singly: Array) -> Array:
        """Correct the rows of replicates, by ``_unseen`` of detectors fitted without them."""

        def measure(others: Curves, own: Curves) -> Array:
            detector = clone(self)
            with detector._fitting_on(replace(others, groups=None)) as sample:  # noqa: SLF001
                detector._fit(sample)  # noqa: SLF001
            return detector._unseen(own)  # noqa: SLF001

        if not names_replicates(curves):
            return singly
        return leave_out_together(singly, measure, curves, self._least_curves(curves))

    def _warn_if_many_flagged(self, scores: Array) -> None:
        n_flagged = int((scores < self.offset_).sum())
        own_rule = isinstance(getattr(self, "contamination", "auto"), str)
        if self._advice() and own_rule and n_flagged > max(_MOST_OUTLIERS * len(scores), 3):
            warn(
                f"{self._name} flags {n_flagged} of {len(scores)} curves, so its rule does not "
                "suit them. They may be skewed, clipped or of several kinds. "
                f"{self._advice()}, or set contamination to the share that you want flagged."
            )

    def _advice(self) -> str:
        """What to try if the method's own rule flags too many curves, or "" to say nothing."""
        return "Try OutlierScreen"

    def _offset(self, scores: Array) -> float:
        contamination = getattr(self, "contamination", "auto")
        if isinstance(contamination, str):
            return self._own_offset(scores)
        return float(np.quantile(scores, contamination))

    def _fit(self, curves: Curves) -> Array | None:
        raise NotImplementedError(f"{self._name} must define _fit(self, curves).")

    def _score(self, curves: Curves) -> Array:
        raise NotImplementedError(f"{self._name} must define _score(self, curves).")

    def _own_offset(self, scores: Array) -> float:
        first, third = np.quantile(scores, [0.25, 0.75])
        return first - 1.5 * (third - first)

    def _least_curves(self, curves: Curves) -> int:
        return 3
