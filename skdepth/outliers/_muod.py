"""Massive unsupervised outlier detection (Azcorra et al., 2018)."""

from collections.abc import Iterator

import numpy as np
from sklearn.utils import Bunch

from .._core.typing import Array, CurvesLike
from .._input.curves import Curves
from .._kernels.pointwise import LARGE
from .._kernels.regressions import means_and_sds, regression_indices, sum_regressors
from .._stats.fences import Fences
from ..base import BaseDetector

# An interquartile range smaller than this, relative to its index, is rounding error.
_ROUNDING = 1e-9


class MUODOutlierDetector(BaseDetector):
    """Flags curves of unusual shape, amplitude or magnitude, in any channel.

    MUOD stands for massive unsupervised outlier detection.
    A curve is regressed on each training curve. Its shape index is
    ``|mean correlation - 1|``, its amplitude index ``|mean slope - 1|`` and its magnitude
    index ``|mean intercept|``. The means are linear in the standardised training curves,
    so a curve takes O(points). Flat training curves give no regression and are left out.

    ``score_samples`` is minus the distance of the worst index above its third quartile, in
    interquartile ranges. A training curve's regression on itself is left out.

    Parameters
    ----------
    contamination : float in (0, 0.5] or "auto", default="auto"
        The share of training curves to flag, or "auto", which flags
        an index above ``Q3 + factor * IQR``.
    factor : float, default=1.5
        How many interquartile ranges (IQR) above the third quartile (Q3) "auto" cuts.
    {n_jobs}
    {verbose}

    Attributes
    ----------
    limits_ : ndarray of shape (3, n_channels)
        The shape, amplitude and magnitude index above which a new curve is flagged.
    {offset_}
    {input_attributes}

    See Also
    --------
    SequentialOutlierDetector : Also tells shifts, amplitudes and shapes apart.
    OutlierScreen : The detector to pick when the kind of outlier is unknown.

    References
    ----------
    {azcorra_2018}

    Examples
    --------
    >>> from skdepth import MUODOutlierDetector
    >>> detector = MUODOutlierDetector().fit([[0, 1, 2], [1, 2, 3], [2, 3, 4]])
    >>> indices = detector.indices([[3, 6, 9]])  # three times the mean curve
    >>> indices.shape.round(6), indices.amplitude.round(6), indices.magnitude.round(6)
    (array([[0.]]), array([[2.]]), array([[0.]]))
    """

    def __init__(
        self,
        contamination: float | str = "auto",
        *,
        factor: float = 1.5,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        self.contamination = contamination
        self.factor = factor
        self.n_jobs = n_jobs
        self.verbose = verbose

    @property
    def limits_(self) -> Array:
        self._check_fitted()
        return self._fences.limits(self.offset_)

    def indices(self, X: CurvesLike) -> Bunch:
        """Compute the three indices of each curve.

        Parameters
        ----------
        {X}

        Returns
        -------
        Bunch
            ``shape``, ``amplitude`` and ``magnitude``, each of shape (n_curves, n_channels).
        """
        curves = self.read_curves(X)
        indices = self._unseen(curves)
        shape, amplitude, magnitude = indices.swapaxes(0, 1)
        return Bunch(shape=shape, amplitude=amplitude, magnitude=magnitude)

    def _fit(self, curves: Curves) -> Array:
        weights, own = curves.weights, []
        self._n_regressors = np.empty(curves.n_channels, int)
        self._directions = np.empty((curves.n_channels, 3, curves.n_points))
        for c, rows in enumerate(_channels(curves.values)):
            moments = means_and_sds(rows, weights)
            self._n_regressors[c] = n = np.count_nonzero(moments[:, 1])
            self._directions[c] = np.array(sum_regressors(rows, moments)) / max(n, 1) * weights
            own.append(self._channel_indices(c, rows, moments, True))
        indices = self._remember(curves, self._without_replicates(curves, np.dstack(own)))
        sizes = np.abs(curves.values[:, curves.n_points // 2]) + indices[:, 2]
        level = np.sort(sizes, axis=0)[(len(sizes) - 1) // 2]  # faster than ``np.median``
        least = np.array([np.ones_like(level), np.ones_like(level), level]) * _ROUNDING
        self._fences = Fences(indices, np.maximum(least, 1e-300))
        return self._bounded_scores(indices)

    def _score(self, curves: Curves) -> Array:
        return self._bounded_scores(self._recall(curves))

    def _unseen(self, curves: Curves) -> Array:
        return self._measure(curves, np.zeros(len(curves), bool))

    def _own_offset(self, scores: Array) -> float:
        return -self.factor

    def _bounded_scores(self, indices: Array) -> Array:
        with np.errstate(over="ignore"):
            return self._fences.scores(indices).clip(-LARGE)

    def _measure(self, curves: Curves, is_member: Array) -> Array:
        """The three indices, as (curves, 3, channels)."""
        weights = curves.weights

        def work(block: slice) -> Array:
            own = [
                self._channel_indices(c, rows, means_and_sds(rows, weights), is_member[block])
                for c, rows in enumerate(_channels(curves.values[block]))
            ]
            return np.dstack(own)

        size = curves.table.shape[1]
        return self._workers.rows(work, len(curves), cost=size, size=size * (curves.n_channels > 1))

    def _channel_indices(
        self, channel: int, rows: Array, moments: Array, is_member: Array | bool
    ) -> Array:
        # On itself a curve has correlation 1, slope 1 and intercept 0, which dilutes each index.
        n = max(self._n_regressors[channel], 2)
        stretch = np.where(is_member & (moments[:, 1] > 0), n / (n - 1), 1.0)
        return regression_indices(rows, moments, self._directions[channel], stretch)


def _channels(values: Array) -> Iterator[Array]:
    return (np.ascontiguousarray(channel) for channel in values.transpose(2, 0, 1))
