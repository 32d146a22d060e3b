"""The two classifiers of Dai and Genton (2018)."""

import copy
from collections.abc import Callable
from typing import Any, Self

import numpy as np
from sklearn.utils import Tags, check_random_state
from sklearn.utils.multiclass import unique_labels

from .._core.params import check_params, estimator_with
from .._core.typing import Array, CurvesLike, Seed
from .._input.classes import read_labels
from .._input.curves import Curves
from .._stats.mcd import RobustDistance
from ..depth import DirectionalOutlyingness
from ..depth._directional import POINTWISE, WEIGHTS
from ..depth._shared.incremental import when_mahalanobis
from ..depth._shared.wrapping import fresh_depth
from ._base import BaseClassifier, closeness


class _LeastOutlying(BaseClassifier):
    _constraints = {"pointwise": POINTWISE, "weights": WEIGHTS}

    def __init__(
        self,
        pointwise: str = "mahalanobis",
        *,
        weights: Any = None,
        random_state: Seed = 0,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.pointwise = pointwise
        self.weights = weights
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.verbose = verbose

    @property
    def _steps(self) -> float:
        return 5 if self.pointwise == "mahalanobis" else 500

    def _closeness(self, distance: Callable[[int], Array], curves: Curves) -> Array:
        """The scores, given how outlying the curves are in class k."""
        cost = self._steps * curves.values.size
        return closeness(self._workers.each(distance, range(len(self.classes_)), cost=cost))

    def _each_class(
        self, work: Callable[[Curves], Any], curves: Curves, codes: Array, steps: float
    ) -> list[Any]:
        """Call ``work`` on the curves of each class. It costs about ``steps`` for each reading."""
        cost = steps * curves.values[0].size * np.bincount(codes).max()
        classes = range(len(self.classes_))
        return self._workers.each(lambda k: work(curves.take(codes == k)), classes, cost=cost)

    def _new_model(self) -> DirectionalOutlyingness:
        # A clone has its own copy of the seed, so every class gets the same directions.
        depth = DirectionalOutlyingness(
            self.pointwise, self.weights, random_state=self.random_state
        )
        return fresh_depth(depth, self)

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.classifier_tags.poor_score = True  # scikit-learn's test data have no shape
        return tags


class VOMClassifier(_LeastOutlying):
    r"""Picks the class in which a curve's shape is least outlying.

    .. math:: \arg\min_k \|VOM(x, \text{class } k)\|_F

    VOM, the variation of outlyingness matrix, is the covariance over the grid of the pointwise
    directional outlyingness; see
    :class:`DirectionalOutlyingness`. ``decision_function`` is built on minus the logarithm
    of the norm. The training curves are not kept.

    Parameters
    ----------
    pointwise : {"mahalanobis", "projection", "skewed"}, default="mahalanobis"
        The depth at a point; see :class:`DirectionalOutlyingness`.
    weights : array of shape (n_points,), "spread" or None, default=None
        Multiplies the grid's weights.
    random_state : int, RandomState or None, default=0
        Seeds the directions of "projection" and "skewed" with several channels.

    Attributes
    ----------
    {classes_}
    depths_ : list of DirectionalOutlyingness
        One fitted on each class.
    {input_attributes}

    See Also
    --------
    RMDClassifier : Uses the magnitude of the outlyingness as well as its shape.
    CurveClassifier : The classifier to pick when in doubt.

    References
    ----------
    {dai_2018_matrix}

    Examples
    --------
    >>> from skdepth import VOMClassifier
    >>> from skdepth.datasets import make_curve_classes
    >>> X, y = make_curve_classes(model=2, random_state=0)
    >>> VOMClassifier().fit(X[:200], y[:200]).score(X[200:], y[200:])
    1.0
    """

    def _fit(self, curves: Curves, codes: Array) -> None:
        self.depths_ = self._each_class(
            lambda own: self._new_model().fit(own), curves, codes, self._steps
        )

    @when_mahalanobis
    def partial_fit(self, X: CurvesLike, y: Any, classes: Any = None) -> Self:
        """Add labelled curves to what has been learned.

        Chunks of any size, in any order, give the same model as one ``fit`` on all of them. A class
        is not predicted until it has two curves.

        Parameters
        ----------
        classes : array-like of shape (n_classes,), default=None
            All labels, including those that are still to come, so that ``classes_`` does not
            change later.

        {returns_fitted}
        """
        if self.__sklearn_is_fitted__():
            self._add_chunk(self.read_curves(X), y, classes)
            return self
        with self._fitting_on(X) as curves:
            self.classes_, self.depths_ = np.empty(0), []
            self._add_chunk(curves, y, classes)
        return self

    @when_mahalanobis
    def merge(self, other: Self) -> Self:
        """Add what another classifier has learned from other curves.

        Parameters
        ----------
        other : VOMClassifier
            Fitted on the same grid and channels. It is left unchanged.

        {returns_fitted}
        """
        check_params(
            "merge", {"other": estimator_with("_add_depths", "a VOMClassifier")}, other=other
        )
        self._check_mergeable(other)
        alike = other.pointwise == self.pointwise and np.array_equal(other.weights, self.weights)
        if not alike and not np.isin(other.classes_, self.classes_).all():
            raise ValueError(
                "The two classifiers measure their classes differently. Fit both with the same "
                "'pointwise' and 'weights'."
            )
        self._add_depths(other.classes_, copy.deepcopy(other.depths_))
        return self

    def _add_chunk(self, curves: Curves, y: Any, classes: Any) -> None:
        labels = read_labels(y, len(curves), self._name)
        named = np.unique(labels if classes is None else classes)
        if not np.isin(labels, named).all():
            raise ValueError(
                f"y holds {np.setdiff1d(labels, named).tolist()}, which 'classes' lacks."
            )
        depths = [self._new_model() for _ in named]
        for depth, label in zip(depths, named, strict=True):
            if (labels == label).any():
                depth.partial_fit(curves.take(labels == label))
        self._add_depths(named, depths)

    def _add_depths(self, labels: Array, depths: list[DirectionalOutlyingness]) -> None:
        classes = unique_labels(self.classes_, labels) if len(self.classes_) else labels
        known = dict(zip(self.classes_.tolist(), self.depths_, strict=True))
        for label, depth in zip(labels.tolist(), depths, strict=True):
            if not _n_curves(known.get(label)):
                known[label] = depth
            elif _n_curves(depth):
                known[label].merge(depth)
        self.classes_, self.depths_ = classes, [known[label] for label in classes.tolist()]

    def _scores(self, curves: Curves) -> Array:
        if max(map(_n_curves, self.depths_)) < 2 or len(self.classes_) < 2:
            raise ValueError(
                f"{self._name} needs two classes, and at least 2 curves in one. Add more."
            )

        def distance(k: int) -> Array:
            if _n_curves(self.depths_[k]) < 2:
                return np.full(len(curves), np.finfo(float).max)
            return np.linalg.norm(self.depths_[k].moments(curves)[:, 1:], axis=(1, 2))

        return self._closeness(distance, curves)


def _n_curves(depth: DirectionalOutlyingness | None) -> int:
    return getattr(depth, "n_samples_fit_", 0)


class RMDClassifier(_LeastOutlying):
    r"""Picks the class in which a curve's magnitude and shape outlyingness are most ordinary.

    RMD stands for robust Mahalanobis distance.

    .. math:: \arg\min_k\, (Y_k - \mu_k)^T S_k^{-1} (Y_k - \mu_k), \qquad Y_k = (MO, VO)

    Here :math:`Y_k` is the :class:`DirectionalOutlyingness` of the curve in class k, and
    :math:`\mu_k, S_k` are the raw minimum covariance determinant (MCD) estimates from that
    class's own curves. ``decision_function`` is built on minus the logarithm of the
    distance. The training curves are not kept.

    Parameters
    ----------
    pointwise : {"mahalanobis", "projection", "skewed"}, default="mahalanobis"
        The depth at a point; see :class:`DirectionalOutlyingness`.
    support_fraction : float, default=None
        The share of a class in the MCD's subset. None is the most robust, about half.
    weights : array of shape (n_points,), "spread" or None, default=None
        Multiplies the grid's weights.
    random_state : int, RandomState or None, default=0
        Seeds FastMCD, and the directions of "projection" and "skewed" with several channels.

    Attributes
    ----------
    {classes_}
    depths_ : list of DirectionalOutlyingness
        One fitted on each class.
    locations_ : ndarray of shape (n_classes, n_channels + 1)
        The robust centre of each class: MO for each channel, and then VO.
    covariances_ : ndarray of shape (n_classes, n_channels + 1, n_channels + 1)
        The raw MCD covariance of each class, in the same coordinates.
    {input_attributes}

    See Also
    --------
    VOMClassifier : Uses the shape of the outlyingness alone.
    sklearn.covariance.MinCovDet : The MCD of ordinary points.
    CurveClassifier : The classifier to pick when in doubt.

    References
    ----------
    {dai_2018_matrix}

    Examples
    --------
    >>> from skdepth import RMDClassifier
    >>> from skdepth.datasets import make_curve_classes
    >>> X, y = make_curve_classes(model=5, random_state=0)
    >>> RMDClassifier().fit(X[:200], y[:200]).score(X[200:], y[200:])
    1.0
    """

    def __init__(
        self,
        pointwise: str = "mahalanobis",
        support_fraction: float | None = None,
        *,
        weights: Any = None,
        random_state: Seed = 0,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        super().__init__(
            pointwise, weights=weights, random_state=random_state, n_jobs=n_jobs, verbose=verbose
        )
        self.support_fraction = support_fraction

    @property
    def locations_(self) -> Array:
        self._check_fitted()
        return np.array([mcd.location for mcd in self._mcds])

    @property
    def covariances_(self) -> Array:
        self._check_fitted()
        return np.array([mcd.covariance for mcd in self._mcds])

    def _fit(self, curves: Curves, codes: Array) -> None:
        seed = check_random_state(self.random_state).randint(2**31 - 1)

        def fit(own: Curves) -> tuple[DirectionalOutlyingness, RobustDistance]:
            depth = self._new_model().fit(own)
            return depth, RobustDistance(depth.columns(own), self.support_fraction, seed)

        fitted = self._each_class(fit, curves, codes, 2 * self._steps)
        self.depths_, self._mcds = map(list, zip(*fitted, strict=True))

    def _scores(self, curves: Curves) -> Array:
        return self._closeness(
            lambda k: np.sqrt(self._mcds[k].squared(self.depths_[k].columns(curves))), curves
        )
