"""The functional outlier map (Rousseeuw, Raymaekers and Hubert, 2018)."""

from typing import Any

import numpy as np
from scipy.special import ndtri
from sklearn.utils import Bunch

from .._core.params import number
from .._core.typing import Array, CurvesLike, Seed
from .._input.curves import Curves
from .._kernels.pointwise import moments
from .._kernels.skewed import NORMAL_MAD
from .._stats.folds import bundle_folds, cross_fit
from .._stats.replicates import names_replicates
from ..base import BaseDetector
from ..depth import DirectionalOutlyingness
from ..depth._directional import WEIGHTS
from ..depth._shared.wrapping import fresh_depth

# The paper adds this before it takes logarithms, so that a very central curve is no outlier.
_LOG_SHIFT = 0.1
# The indices have no units and are usually near 1, so anything smaller than this is rounding.
_NEGLIGIBLE = 1e-6


class OutlierMapDetector(BaseDetector):
    """Flags outliers among skewed curves, without flagging their long tail.

    At each point, a reading's directional outlyingness (DO) is its distance from the median,
    divided by a scale that is measured on its own side of the median. The map places each
    curve by fDO, its mean DO, and vDO, the standard deviation of its DO over ``1 + fDO``. A
    shifted curve has a large fDO, and one that departs briefly has a large vDO.

    Each index is divided by its training median, and the two are combined as a distance from
    the origin. ``score_samples`` is minus the robust z-score of that distance's logarithm.

    Parameters
    ----------
    contamination : float in (0, 0.5] or "auto", default="auto"
        "auto" uses ``quantile``. A number is the share of training curves to flag. Each is then
        measured by a model that has not seen it, so that the share holds for new curves too.
    quantile : float, default=0.995
        The quantile of the normal distribution at which the z-score is cut.
    weights : array of shape (n_points,), "spread" or None, default=None
        Multiplies the grid's weights; see :class:`DirectionalOutlyingness`.
    n_projections : int, default=50
        With several channels, DO is the largest over their axes and this many random directions.
    random_state : int, RandomState or None, default=0
        Seeds the directions.

    Attributes
    ----------
    depth_ : DirectionalOutlyingness
        Its ``pointwise_outlyingness`` gives the DO of each curve at each point.
    limits_ : ndarray of shape (2,)
        The fDO and the vDO at which the boundary, a quarter of an ellipse, meets the axes.
    {offset_}
    {input_attributes}

    See Also
    --------
    MSPlotOutlierDetector : A similar method for curves that vary symmetrically.
    skdepth.plotting.OutlierMapDisplay : Draws the map.
    skdepth.plotting.HeatMapDisplay : Shows where each curve is outlying.

    References
    ----------
    {rousseeuw_2018}

    Examples
    --------
    >>> import numpy as np
    >>> from skdepth import OutlierMapDetector
    >>> from skdepth.datasets import make_gaussian_curves
    >>> X = np.exp(make_gaussian_curves(200, random_state=0))
    >>> middle = np.median(X, axis=0)
    >>> OutlierMapDetector().fit(X).predict([2 * middle, -2 * middle])  # the tail is upward
    array([ 1, -1])
    """

    _constraints = {"quantile": number(0, 1), "weights": WEIGHTS}

    def __init__(
        self,
        contamination: float | str = "auto",
        *,
        quantile: float = 0.995,
        weights: Any = None,
        n_projections: int = 50,
        random_state: Seed = 0,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.contamination = contamination
        self.quantile = quantile
        self.weights = weights
        self.n_projections = n_projections
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.verbose = verbose

    @property
    def limits_(self) -> Array:
        self._check_fitted()
        return self._units * (np.exp(self._centre - self.offset_ * self._spread) - _LOG_SHIFT)

    def indices(self, X: CurvesLike) -> Bunch:
        """The coordinates of each curve on the map.

        Returns
        -------
        Bunch
            ``fdo`` and ``vdo``, each of shape (n_curves,).
        """
        fdo, vdo = self._recall(self.read_curves(X)).T
        return Bunch(fdo=fdo, vdo=vdo)

    def _fit(self, curves: Curves) -> Array:
        self.depth_ = self._fitted_depth(curves)
        self._left_out = None
        if not isinstance(self.contamination, str) or names_replicates(curves):
            self._hold_out(curves)
        indices = self._recall(curves).T
        self._units = np.array([_typical(index) for index in indices])
        logs = self._logs(indices)
        self._centre = float(np.median(logs))
        self._spread = NORMAL_MAD * _typical(np.abs(logs - self._centre))
        return (self._centre - logs) / self._spread

    def _score(self, curves: Curves) -> Array:
        return (self._centre - self._logs(self._recall(curves).T)) / self._spread

    def _unseen(self, curves: Curves) -> Array:
        return _measure(self.depth_, curves)

    def _fitted_depth(self, curves: Curves) -> DirectionalOutlyingness:
        depth = DirectionalOutlyingness(
            "skewed", self.weights, n_projections=self.n_projections, random_state=self.random_state
        )
        return fresh_depth(depth, self).fit(curves)

    def _hold_out(self, curves: Curves) -> None:
        """A far curve widens the scale on its own side, so it looks milder than a new one would."""
        folds = bundle_folds(curves)
        if len(curves) - np.bincount(folds).max() >= self.depth_.least_curves(curves):
            left_out = cross_fit(
                lambda others, own: _measure(self._fitted_depth(others), own), curves, folds
            )
            self._remember(curves, left_out)

    def _logs(self, indices: Array) -> Array:
        return np.log(_LOG_SHIFT + np.hypot(*(indices / self._units[:, None])))

    def _own_offset(self, scores: Array) -> float:
        return -ndtri(self.quantile)


def _measure(depth: DirectionalOutlyingness, curves: Curves) -> Array:
    """fDO and vDO, as (curves, 2)."""
    lengths = depth.pointwise_outlyingness(curves)
    mean, variance = map(np.ravel, moments(lengths[:, None], depth.weights_))
    correction = curves.n_points / max(curves.n_points - 1, 1)
    return np.column_stack([mean, np.sqrt(correction * variance) / (1 + mean)])


def _typical(sizes: Array) -> float:
    """The median. If most sizes are 0, as when most curves are equal, that of the others."""
    if np.median(sizes) <= _NEGLIGIBLE:
        sizes = sizes[sizes > _NEGLIGIBLE]
    return float(np.median(sizes)) if len(sizes) else 1.0
