"""Classifiers that pick the deepest class, or the nearest robust centre."""

from typing import Any

import numpy as np

from .._core.typing import Array
from .._input.classes import by_class
from .._input.curves import Curves
from .._stats.left_out import RecallMixin
from .._stats.trimming import weighted_mean
from ..depth._shared.trimming import trimming_weights
from ..depth._shared.wrapping import as_depth, depths_of, fresh_depth, least_reference
from ._base import BaseClassifier, closeness


class MaximumDepthClassifier(RecallMixin, BaseClassifier):
    """Picks the class in which a curve is deepest.

    With :class:`IntegratedDepth` or :class:`RandomProjectionDepth`, on "halfspace" or
    "mahalanobis", these are FM1, FM2, RP1 and RP2 of Dai and Genton. Where classes tie,
    as when a curve lies outside them all, the nearest class mean decides.

    Parameters
    ----------
    depth : depth, default=None
        None is :class:`ModifiedBandDepth`.
    {n_jobs_of_depth}

    Attributes
    ----------
    {classes_}
    depths_ : list
        The depth, fitted on each class.
    {input_attributes}

    See Also
    --------
    DDClassifier : Learns how the depths in different classes compare.
    CurveClassifier : The classifier to pick when in doubt.

    References
    ----------
    {cuevas_2007}
    {dai_2018_matrix}

    Examples
    --------
    >>> from skdepth import MaximumDepthClassifier
    >>> X, y = [[0, 0], [2, 2], [10, 10], [12, 12]], ["low", "low", "high", "high"]
    >>> MaximumDepthClassifier().fit(X, y).predict([[1, 1], [4, 4], [11, 11]]).tolist()
    ['low', 'low', 'high']
    """

    def __init__(
        self, depth: Any = None, *, n_jobs: int | None = None, verbose: bool = False
    ) -> None:
        self.depth = depth
        self.n_jobs = n_jobs
        self.verbose = verbose

    def _least_in_class(self, curves: Curves) -> int:
        return least_reference(self.depth, curves)

    def _fit(self, curves: Curves, codes: Array) -> None:
        self.depths_, self._means = [], []
        # A rounded copy would not tie with its original, so the original is put in its place.
        self._remember(curves, curves.values.copy())
        for own in by_class(curves, codes):
            self.depths_.append(fresh_depth(self.depth, self))
            as_depth(self.depths_[-1]).fit(own)
            self._means.append(own.values.mean(axis=0))

    def _scores(self, curves: Curves) -> Array:
        curves = curves.with_values(self._recall(curves))
        scores = np.column_stack([depths_of(depth, curves) for depth in self.depths_])
        best = scores == scores.max(axis=1, keepdims=True)
        rows = np.flatnonzero(best.sum(axis=1) > 1)
        if len(rows):
            near = closeness([_distances(curves.take(rows), mean) for mean in self._means])
            winners = rows, np.where(best[rows], near, -np.inf).argmax(axis=1)
            scores[winners] += np.spacing(np.maximum(np.abs(scores[winners]), 1))
        return scores

    def _unseen(self, curves: Curves) -> Array:
        return curves.values


class TrimmedMeanClassifier(BaseClassifier):
    """Picks the class whose depth-trimmed mean is nearest, in the grid's L2 norm.

    ``decision_function`` is built on minus the logarithm of the distance. Channels are
    added as they are, so bring them to like scales first.

    Parameters
    ----------
    depth : depth, default=None
        Orders each class for trimming. None is :class:`ModifiedBandDepth`.
    trim : float in [0, 1), default=0.2
        The share of each class to leave out of its mean. A class that is too small for the depth
        is not trimmed.
    {n_jobs_of_depth}

    Attributes
    ----------
    {classes_}
    means_ : ndarray of shape (n_classes, n_points, n_channels)
        The trimmed means.
    {input_attributes}

    See Also
    --------
    trimmed_mean : The centre that stands for each class.
    CurveClassifier : The classifier to pick when in doubt.

    References
    ----------
    {lopez_pintado_2006_classes}

    Examples
    --------
    >>> from skdepth import TrimmedMeanClassifier
    >>> X = [[0, 0], [1, 1], [2, 2], [99, 99], [9, 9], [10, 10], [11, 11], [12, 12]]
    >>> TrimmedMeanClassifier(trim=0.5).fit(X, [0] * 4 + [1] * 4).predict([[3, 3]])
    array([0])
    """

    def __init__(
        self,
        depth: Any = None,
        trim: float = 0.2,
        *,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.depth = depth
        self.trim = trim
        self.n_jobs = n_jobs
        self.verbose = verbose

    def _least_in_class(self, curves: Curves) -> int:
        return 1

    def _fit(self, curves: Curves, codes: Array) -> None:
        depth = fresh_depth(self.depth, self)
        least, means = least_reference(depth, curves), []
        for own in by_class(curves, codes):
            trim = self.trim if len(own) >= least else 0
            means.append(weighted_mean(own, trimming_weights(own, trim, depth)))
        self.means_ = np.array(means)

    def _scores(self, curves: Curves) -> Array:
        return closeness([_distances(curves, mean) for mean in self.means_])


def _distances(curves: Curves, centre: Array) -> Array:
    steps = (curves.values - centre).reshape(len(curves), -1)
    steps *= np.repeat(np.sqrt(curves.weights), curves.n_channels)
    largest = np.abs(steps).max(axis=1, initial=np.finfo(float).tiny)  # so no square overflows
    return largest * np.linalg.norm(steps / largest[:, None], axis=1)
