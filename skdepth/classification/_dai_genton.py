"""The two classifiers of Dai and Genton (2018)."""

from typing import Any

from sklearn.utils import Tags

from .._curves import Curves
from .._mcd import RobustDistance
from .._typing import Array, Seed
from ..depth import DirectionalOutlyingness
from ..depth._directional import WEIGHTS
from ._base import BaseClassifier, closeness


class _LeastOutlying(BaseClassifier):
    _rules = {"weights": WEIGHTS}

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

    def _new_model(self) -> DirectionalOutlyingness:
        return DirectionalOutlyingness(
            self.pointwise,
            self.weights,
            random_state=self.random_state,
            n_jobs=self.n_jobs,
            verbose=self.verbose,
        )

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
    pointwise : {"mahalanobis", "projection"}, default="mahalanobis"
        The depth at a point.
    weights : array of shape (n_points,), "spread" or None, default=None
        Multiplies the grid's weights.
    random_state : int, RandomState or None, default=0
        Seeds the directions of "projection" with several channels.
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
        self.depths_ = [self._new_model().fit(own) for own in self._each_class(curves, codes)]

    def _scores(self, curves: Curves) -> Array:
        return closeness([depth._vom_norms(curves) for depth in self.depths_])


class RMDClassifier(_LeastOutlying):
    r"""Picks the class in which a curve's (MO, VO) is nearest the usual, robustly.

    .. math:: \arg\min_k\, (Y_k - \mu_k)^T S_k^{-1} (Y_k - \mu_k), \qquad Y_k = (MO, VO)

    Here :math:`Y_k` is the :class:`DirectionalOutlyingness` of the curve in class k, and
    :math:`\mu_k, S_k` are the raw minimum covariance determinant (MCD) estimates from that
    class's own curves. ``decision_function`` is built on minus the logarithm of the
    distance. The training curves are not kept.

    Parameters
    ----------
    pointwise : {"mahalanobis", "projection"}, default="mahalanobis"
        The depth at a point.
    support_fraction : float, default=None
        The share of a class in the MCD's subset. None is the most robust, about half.
    weights : array of shape (n_points,), "spread" or None, default=None
        Multiplies the grid's weights.
    random_state : int, RandomState or None, default=0
        Seeds FastMCD, and the directions of "projection" with several channels.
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
        self.depths_, self._distances = [], []
        for own in self._each_class(curves, codes):
            depth = self._new_model().fit(own)
            points = depth._transform(own)
            self.depths_.append(depth)
            self._distances.append(RobustDistance(points, self.support_fraction, self.random_state))

    def _scores(self, curves: Curves) -> Array:
        classes = zip(self.depths_, self._distances, strict=True)
        return closeness([mcd.squared(depth._transform(curves)) for depth, mcd in classes]) / 2
