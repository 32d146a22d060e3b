"""The depth of a curve in each class, as columns for any downstream model."""

from typing import Any, Self

import numpy as np
from sklearn.base import TransformerMixin
from sklearn.utils import Tags

from .._core.params import NONE, ORDERING
from .._core.typing import Array, CurvesLike
from .._input.classes import encode_classes, rows_by_class
from .._input.curves import Curves
from .._input.estimator import CurveEstimator
from .._stats.folds import bundle_folds
from .._stats.left_out import RecallMixin
from ._shared.by_class import ByClass
from ._shared.wrapping import as_depth, fresh_depth, least_reference


class ClassDepths(TransformerMixin, RecallMixin, CurveEstimator):
    """Fits a depth to each class, and puts their columns side by side.

    Parameters
    ----------
    depth : depth or Extremality, default=None
        None is :class:`ModifiedBandDepth`. Every column of its ``transform`` is kept.
    {n_jobs_of_depth}

    Attributes
    ----------
    classes_ : ndarray of shape (n_classes,)
        The labels, in the order of the columns.
    depths_ : list
        The depth, fitted on each class.
    {input_attributes}

    See Also
    --------
    DDClassifier : These columns with a classifier after them.
    sklearn.preprocessing.TargetEncoder : Cross-fits its training rows in the same way.

    Notes
    -----
    A training curve would look deeper in its own class than new curves do, and a model
    trained on such columns would trust them too much. So the training curves are
    **cross-fitted**, as in ``TargetEncoder``: each tenth of them is scored against the other nine
    tenths of every class. Unlike ``TargetEncoder``, ``transform`` recognises training curves too,
    so ``fit(X, y).transform(X)`` equals ``fit_transform(X, y)``. For the plain depths of training
    curves, use ``depths_``.

    References
    ----------
    {li_2012}

    Examples
    --------
    >>> from skdepth import ClassDepths
    >>> X = [[0, 0], [1, 1], [2, 2], [10, 10], [11, 11], [12, 12]]
    >>> columns = ClassDepths().fit(X, ["low"] * 3 + ["high"] * 3)
    >>> columns.get_feature_names_out().tolist()
    ['modifiedbanddepth_high', 'modifiedbanddepth_low']
    >>> columns.transform([[0.5, 1.5]]).round(2)
    array([[0.  , 0.67]])
    """

    _constraints = {"depth": ORDERING | NONE}

    def __init__(
        self, depth: Any = None, *, n_jobs: int | None = None, verbose: bool = False
    ) -> None:
        self.depth = depth
        self.n_jobs = n_jobs
        self.verbose = verbose

    def fit(self, X: CurvesLike, y: Any, *, groups: Any = None) -> Self:
        """Fit the depth to the curves of each class.

        {returns_fitted}
        """
        with self._fitting_on(X, groups) as curves:
            least = least_reference(self.depth, curves)
            self.classes_, codes = encode_classes(y, len(curves), least, self._name)
            self._by_class, folds = ByClass(), bundle_folds(curves, classes=codes)
            depth, rows = fresh_depth(self.depth, self), rows_by_class(codes)
            self._remember(curves, self._by_class.fit_columns(depth, curves, rows, folds))
            self.depths_ = self._by_class.depths_
        return self

    def transform(self, X: CurvesLike) -> Array:
        """Score curves against every class.

        Returns
        -------
        ndarray of shape (n_curves, n_classes * n_columns)
            The depth's columns for the first class, then for the second, and so on.
        """
        return self._keep_index(self.columns(self.read_curves(X)), X)

    def get_feature_names_out(self, input_features: Any = None) -> Array:
        """Name each column by the depth's own name for it, followed by the class.

        Returns
        -------
        {feature_names}
        """
        self._check_fitted()
        columns = as_depth(self.depths_[0]).get_feature_names_out()
        names = [f"{column}_{label}" for label in self.classes_ for column in columns]
        return self._names_out(names, input_features)

    def columns(self, curves: Curves) -> Array:
        """Score validated curves as ``transform`` does, but ignore ``set_output``.

        Returns
        -------
        ndarray of shape (n_curves, n_classes * n_columns)
            The columns, class after class.
        """
        return self._recall(curves)

    def score_classes(self, X: CurvesLike) -> Array:
        """Compute one depth in each class, however many columns the depth has.

        Returns
        -------
        ndarray of shape (n_curves, n_classes)
            The larger, the more central in that class.
        """
        blocks = np.hsplit(self.columns(self.read_curves(X)), len(self.classes_))
        return np.column_stack([as_depth(self.depths_[0]).to_depth(block) for block in blocks])

    def _unseen(self, curves: Curves) -> Array:
        return self._by_class.columns(curves)

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.target_tags.required = True
        return tags
