"""Depths that look only at the reference curves nearby, and so follow several modes."""

import numpy as np

from .._core.params import whole
from .._core.typing import Array
from .._core.work import check_work
from .._input.curves import Curves
from .._kernels.distances import nearest, squared_distances, to_rough_tiles, to_tiles
from .._stats.bandwidth import distance_quantile
from ._shared.costly import CostlyDepth
from ._shared.pairwise import BandwidthDepth, L2Coordinates, pair_cost


class ModalDepth(BandwidthDepth):
    r"""How densely the reference curves surround a curve.

    .. math:: D(x) = \frac1n \sum_j \exp\left(-\frac{\|x - R_j\|^2}{2 h^2}\right),
              \qquad \|f\|^2 = \operatorname{avg}_t f(t)^2

    It is local, so it suits samples with several modes.

    Parameters
    ----------
    {bandwidth}

    Attributes
    ----------
    bandwidth_ : ndarray of shape (n_channels,)
        The bandwidths in use.
    {depth_attributes}

    See Also
    --------
    NeighborDepth : A local depth that needs no bandwidth.
    KernelSpatialDepth : A local depth that also uses the directions to the other curves.

    Notes
    -----
    {notation}
    {average}

    References
    ----------
    {cuevas_2006}

    Examples
    --------
    >>> from skdepth import ModalDepth
    >>> depth = ModalDepth().fit([[0, 0], [1, 1], [10, 10], [11, 11]])
    >>> depth.score_samples([[0, 0], [5, 5]]).round(2)  # in a mode, and between the two
    array([0.4, 0. ])
    """

    def _fit(self, curves: Curves) -> None:
        self._coordinates = L2Coordinates(curves, self._workers, pool_channels=False)
        channels = self._coordinates(curves.values)
        self._tiles = [to_tiles(rows) for rows in channels]
        if self.bandwidth is not None:
            self.bandwidth_ = np.full(curves.n_channels, float(self.bandwidth))
            return
        check_work(self, pair_cost(len(curves), curves) * len(curves))
        self.bandwidth_ = self._coordinates.unit * [
            distance_quantile(rows, tiles, self.quantile, self._workers) or 1.0
            for rows, tiles in zip(channels, self._tiles, strict=True)
        ]

    def _sums(self, values: Array) -> Array:
        rates = -0.5 * (self._coordinates.unit / self.bandwidth_) ** 2
        sums = []
        for rows, tiles, rate in zip(self._coordinates(values), self._tiles, rates, strict=True):
            exponents = squared_distances(rows, tiles)
            exponents *= rate
            sums.append(np.exp(exponents, out=exponents)[:, : self.n_samples_fit_].sum(axis=1))
        return np.column_stack(sums)

    def _depths(self, curves: Curves, own: int) -> Array:
        n = self.n_samples_fit_
        sums = self._in_blocks(self._sums, curves, pair_cost(n, curves))
        return ((sums - own) / (n - own)).mean(axis=1, keepdims=True)  # its own kernel is 1


class NeighborDepth(CostlyDepth):
    r"""A depth that falls as the distance to the nearest reference curves grows.

    .. math:: D(x) = 1 \Big/ \Big(1 + \frac1k \sum_{j \le k} \|x - R_{(j)}\|\Big),
              \qquad \|f\|^2 = \operatorname{avg}_t \sum_c f_c(t)^2

    It needs no bandwidth. The values depend on the units, and channels are added as they
    are, so bring them to like scales first.

    Parameters
    ----------
    n_neighbors : int, default=3
        The number of nearest curves, k, or all there are if fewer.

    Attributes
    ----------
    {depth_attributes}

    See Also
    --------
    ModalDepth : A local depth in which every reference curve has a weight.
    sklearn.neighbors.NearestNeighbors : Finds the neighbours themselves.

    Notes
    -----
    {notation}
    {average}

    Examples
    --------
    >>> from skdepth import NeighborDepth
    >>> NeighborDepth(1).fit([[0, 0], [10, 10]]).score_samples([[1, 1], [6, 6]])
    array([0.5, 0.2])
    """

    _constraints = {"n_neighbors": whole(1)}

    def __init__(
        self,
        n_neighbors: int = 3,
        *,
        max_work: float = 1e12,
        n_jobs: int | None = None,
        verbose: bool = False,
    ) -> None:
        super().__init__(max_work=max_work, n_jobs=n_jobs, verbose=verbose)
        self.n_neighbors = n_neighbors

    def _fit(self, curves: Curves) -> None:
        self._coordinates = L2Coordinates(curves, self._workers, pool_channels=True)
        self._rows = self._coordinates.joined(curves.values)
        self._rough_tiles = to_rough_tiles(self._rows)

    def _depths(self, curves: Curves, own: int) -> Array:
        n = self.n_samples_fit_

        def mean_distance(values: Array) -> Array:
            rows, k = self._coordinates.joined(values), min(self.n_neighbors + own, n)
            distances = nearest(rows, self._rows, self._rough_tiles, k)
            return distances[:, own:].mean(axis=1, keepdims=True)

        means = self._in_blocks(mean_distance, curves, pair_cost(n, curves))
        return 1 / (1 + self._coordinates.unit[0] * means)
