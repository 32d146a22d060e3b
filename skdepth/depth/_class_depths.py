"""The depth of a curve in each class, as columns for any downstream model."""

from typing import Any, Self

import numpy as np
from sklearn.base import TransformerMixin
from sklearn.utils import Tags

from .._core.params import NONE, ORDERING
from .._core.typing import Array, CurvesLike
from .._input.classes import by_class, encode_classes
from .._input.curves import Curves
from .._input.estimator import CurveEstimator
from ._shared.held_out import HeldOut
from ._shared.wrapping import as_depth, fresh_depth, least_reference


class ClassDepths(TransformerMixin, CurveEstimator):
    """Fits a depth to each class, and puts their columns side by side.

    Parameters
    ----------
    depth : depth or Extremality, default=None
        None is :class:`ModifiedBandDepth`. Every column of its ``transform`` is kept.
    n_jobs : int, default=None
        Threads to use; -1 is all cores. None leaves the depth's own setting.
    verbose : bool, default=False
        Show a progress bar.

    Attributes
    ----------
    classes_ : ndarray
        The labels, in the order of the columns.
    depths_ : list
        The depth, fitted on each class.

    Notes
    -----
    A training curve would look deeper in its own class than new curves do, and a model
    trained on such columns would trust them too much. So a training curve is **scored
    against its class with itself left out**: exactly where the depth has a formula for
    that, and by 10-fold cross-fitting, as in ``TargetEncoder``, for the projection depths
    and for sampled simplices. Unlike ``TargetEncoder``, ``transform`` recognises training
    curves too, so ``fit(X, y).transform(X)`` equals ``fit_transform(X, y)``. For the plain
    depths of training curves, use ``depths_``.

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

    _rules = {"depth": ORDERING | NONE}
    # A splitter's ``groups`` reach ``fit`` only after ``set_fit_request(groups=True)``.
    __metadata_request__fit = {"groups": False}

    def __init__(
        self, depth: Any = None, *, n_jobs: int | None = None, verbose: bool = False
    ) -> None:
        self.depth = depth
        self.n_jobs = n_jobs
        self.verbose = verbose

    def fit(self, X: CurvesLike, y: Any, *, groups: Any = None) -> Self:
        """Fit the depth to the curves of each class.

        ``groups`` has a label for each curve. Curves with the same label, such as repeated scans
        of one sample, are left out together when the training curves are scored.
        """
        with self._fitting_on(X, groups) as curves:
            least = least_reference(self.depth, curves) + 1
            self.classes_, codes = encode_classes(y, len(curves), least, self._name)
            self._held_out = [
                HeldOut(fresh_depth(self.depth, self), own) for own in by_class(curves, codes)
            ]
            self.depths_ = [held.depth for held in self._held_out]
        return self

    def transform(self, X: CurvesLike) -> Array:
        """The depth's columns for the first class, then for the second, and so on."""
        return self._keep_index(self.columns(self.read_curves(X)), X)

    def get_feature_names_out(self, input_features: Any = None) -> Array:
        """The depth's column names, each followed by a class."""
        self._check_fitted()
        columns = as_depth(self.depths_[0]).get_feature_names_out()
        names = [f"{column}_{label}" for label in self.classes_ for column in columns]
        return self._names_out(names, input_features)

    def columns(self, curves: Curves) -> Array:
        """As ``transform``, for validated curves, and an array whatever ``set_output`` says."""
        return np.hstack([held.columns(curves) for held in self._held_out])

    def score_classes(self, X: CurvesLike) -> Array:
        """One depth for each class, however many columns the depth has."""
        curves = self.read_curves(X)
        return np.column_stack([held.depths(curves) for held in self._held_out])

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.target_tags.required = True
        return tags
