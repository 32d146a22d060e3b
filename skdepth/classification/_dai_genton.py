"""The two classifiers of Dai and Genton (2018)."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from sklearn.utils import Tags, check_random_state

from .._core.typing import Array, Seed
from .._input.curves import Curves
from .._stats.mcd import RobustDistance
from ..depth import DirectionalOutlyingness
from ..depth._directional import POINTWISE, WEIGHTS
from ..depth._shared.wrapping import fresh_depth
from ._base import BaseClassifier, closeness


class _LeastOutlying(BaseClassifier):
    _rules = {"pointwise": POINTWISE, "weights": WEIGHTS}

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

    def _distance(self, curves: Curves, k: int) -> Array:
        """How outlying each curve is in class k."""
        raise NotImplementedError

    def _scores(self, curves: Curves) -> Array:
        distance, cost = partial(self._distance, curves), self._steps * curves.values.size
        return closeness(self._workers.each(distance, range(len(self.classes_)), cost=cost))

    def _each_class(
        self, work: Callable[[Curves], Any], curves: Curves, codes: Array, steps: float
    ) -> list[Any]:
        """``work`` on the curves of each class, at about ``steps`` a value."""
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
        tags.classifier_tags.poor_score = True  # the checks' two points carry no shape
        return tags


class VOMClassifier(_LeastOutlying):
    r"""Picks the class in which a curve's shape is least outlying.

    .. math:: \arg\min_k \|VOM(x, \text{class } k)\|_F

    VOM is the covariance over the grid of the pointwise directional outlyingness; see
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
    n_jobs : int, default=None
        Threads to use; -1 is all cores.
    verbose : bool, default=False
        Show a progress bar.

    Attributes
    ----------
    classes_ : ndarray
        The labels.
    depths_ : list of DirectionalOutlyingness
        One fitted on each class.

    See Also
    --------
    RMDClassifier : Uses the magnitude of the outlyingness as well as its shape.

    References
    ----------
    Dai and Genton (2018), An outlyingness matrix for multivariate functional data
    classification.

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

    def _distance(self, curves: Curves, k: int) -> Array:
        return np.linalg.norm(self.depths_[k].moments(curves)[:, 1:], axis=(1, 2))


class RMDClassifier(_LeastOutlying):
    r"""Picks the class in which a curve's (MO, VO) is nearest the usual, robustly.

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
    n_jobs : int, default=None
        Threads to use; -1 is all cores.
    verbose : bool, default=False
        Show a progress bar.

    Attributes
    ----------
    classes_ : ndarray
        The labels.
    depths_ : list of DirectionalOutlyingness
        One fitted on each class.

    See Also
    --------
    VOMClassifier : Uses the shape of the outlyingness alone.

    References
    ----------
    Dai and Genton (2018), An outlyingness matrix for multivariate functional data
    classification.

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

    def _fit(self, curves: Curves, codes: Array) -> None:
        seed = check_random_state(self.random_state).randint(2**31 - 1)

        def fit(own: Curves) -> tuple[DirectionalOutlyingness, RobustDistance]:
            depth = self._new_model().fit(own)
            return depth, RobustDistance(depth.columns(own), self.support_fraction, seed)

        fitted = self._each_class(fit, curves, codes, 2 * self._steps)
        self.depths_, self._mcds = map(list, zip(*fitted, strict=True))

    def _distance(self, curves: Curves, k: int) -> Array:
        return np.sqrt(self._mcds[k].squared(self.depths_[k].columns(curves)))
