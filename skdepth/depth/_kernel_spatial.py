"""The kernelised functional spatial depth (Sguera, Galeano and Lillo, 2014)."""

import numpy as np

from .._core.typing import Array
from .._core.work import check_work
from .._input.curves import Curves
from .._kernels.distances import squared_distances, to_tiles
from .._kernels.quadratic import sums_over_pairs
from .._stats.bandwidth import distance_quantile
from ._shared.pairwise import BandwidthDepth, L2Coordinates

# Curves within a thousandth of the bandwidth count as equal. Otherwise the rounding errors of a
# reference curve's copy would give it a direction from that curve.
_LEAST_GAP = 1e-3**2


class KernelSpatialDepth(BandwidthDepth):
    r"""A spatial depth in which the nearby reference curves count most.

    It is :class:`SpatialDepth` in the feature space of a Gaussian kernel, so it follows a sample
    with several modes or a skewed one. With :math:`K(x, y) = \exp(-\|x - y\|^2 / h^2)`,
    :math:`k_j = K(x, R_j)` and :math:`a_j = 1 / \sqrt{2 - 2 k_j}`,

    .. math:: D(x) = 1 - \frac1n \sqrt{\sum_{j,l} a_j a_l (1 + K(R_j, R_l) - k_j - k_l)}

    A reference curve equal to :math:`x` has :math:`a_j = 0`. The norm is weighted by the grid,
    and channels are added as they are. Curves that are many bandwidths from every reference
    curve all get the same, lowest depth.

    Parameters
    ----------
    {bandwidth}

    Attributes
    ----------
    bandwidth_ : float
        The bandwidth in use.
    {depth_attributes}

    See Also
    --------
    SpatialDepth : The global version, which is far quicker on a large reference.
    ModalDepth : Another local depth with the same rule for its bandwidth.

    Notes
    -----
    {notation}

    References
    ----------
    {sguera_2014}

    Examples
    --------
    >>> from skdepth import KernelSpatialDepth
    >>> depth = KernelSpatialDepth().fit([[0, 0], [1, 1], [10, 10], [11, 11]])
    >>> depth.score_samples([[0.5, 0.5], [5, 5]]).round(2)  # in a mode, and between the two
    array([0.37, 0.18])
    """

    def _fit(self, curves: Curves) -> None:
        # The fitted state has a number for each pair of curves, so this check also bounds memory.
        check_work(self, self._cost(curves) * len(curves))
        self._coordinates = L2Coordinates(curves, self._workers, pool_channels=True)
        points = self._coordinates.joined(curves.values)
        self._tiles = to_tiles(points)
        if self.bandwidth is None:
            found = distance_quantile(points, self._tiles, self.quantile, self._workers)
            self.bandwidth_ = float(self._coordinates.unit[0] * (found or 1.0))
        else:
            self.bandwidth_ = float(self.bandwidth)

        def below_diagonal(rows: slice) -> Array:
            earlier = np.arange(len(points)) < np.arange(rows.start, rows.stop)[:, None]
            return self._gaps(points[rows])[earlier]

        blocks = self._workers.map(
            below_diagonal, len(points), cost=points.size / 5, size=len(points)
        )
        self._reference_gaps = np.concatenate(list(blocks))

    def _gaps(self, points: Array) -> Array:
        """1 - K to each reference curve. Unlike K, it keeps its digits for close curves."""
        exponents = squared_distances(points, self._tiles)
        with np.errstate(over="ignore"):
            exponents *= -min((self._coordinates.unit[0] / self.bandwidth_) ** 2, 1e300)
        return -np.expm1(exponents, out=exponents)[:, : self.n_samples_fit_]

    def _sums(self, values: Array) -> Array:
        gaps = self._gaps(self._coordinates.joined(values))
        a = (gaps > _LEAST_GAP) / np.sqrt(2 * np.maximum(gaps, _LEAST_GAP))
        half = a.sum(axis=1) * (a * gaps).sum(axis=1) - sums_over_pairs(a, self._reference_gaps)
        return np.sqrt(2 * half.clip(0))[:, None]

    def _depths(self, curves: Curves, own: int) -> Array:
        sums = self._in_blocks(self._sums, curves, self._cost(curves))
        return (1 - sums / (self.n_samples_fit_ - own)).clip(0)

    def _cost(self, curves: Curves) -> float:
        return 0.1 * self.n_samples_fit_ * (self.n_samples_fit_ + curves.table.shape[1] + 100)
