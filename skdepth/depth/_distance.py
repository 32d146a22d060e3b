"""Depths from the mean distance, or the mean direction, to the reference curves."""

import numpy as np

from .._core.typing import Array
from .._input.curves import Curves
from .._kernels.distances import largest_gaps, to_tiles, unit_vector_sums
from ._shared.costly import CostlyDepth
from ._shared.pairwise import L2Coordinates, pair_cost


class LInfinityDepth(CostlyDepth):
    r"""A depth that falls as a curve's largest gaps from the reference curves grow.

    .. math:: D(x) = 1 \Big/ \Big(1 + \frac1n \sum_j \max_t |x(t) - R_j(t)|\Big)

    The values depend on the units; with one channel their order does not.

    Attributes
    ----------
    {depth_attributes}

    See Also
    --------
    ExtremalDepth : Also sees a brief spike, by ranks instead of distances.
    NeighborDepth : Uses the distances to the nearest curves only.

    Notes
    -----
    {notation}

    References
    ----------
    {long_2015}

    Examples
    --------
    >>> from skdepth import LInfinityDepth
    >>> LInfinityDepth().fit([[0, 0], [2, 2]]).score_samples([[1, 1], [1, 5]])
    array([0.5, 0.2])
    """

    def _fit(self, curves: Curves) -> None:
        self._tiles = [to_tiles(channel) for channel in curves.values.transpose(2, 0, 1)]

    def _sums(self, values: Array) -> Array:
        channels = zip(values.transpose(2, 0, 1).copy(), self._tiles, strict=True)
        gaps = (largest_gaps(*channel)[:, : self.n_samples_fit_] for channel in channels)
        return np.column_stack([gap.sum(axis=1) for gap in gaps])

    def _depths(self, curves: Curves, own: int) -> Array:
        n = self.n_samples_fit_
        means = self._in_blocks(self._sums, curves, pair_cost(n, curves)) / (n - own)
        return (1 / (1 + means)).mean(axis=1, keepdims=True)


class SpatialDepth(CostlyDepth):
    r"""Measures how evenly the reference curves surround a curve; also called the L1 depth.

    It is 1 where the directions to the reference curves cancel out, and 0 far outside them.

    .. math:: D(x) = 1 - \Big\| \frac1n \sum_j \frac{R_j - x}{\|R_j - x\|} \Big\|

    Each row, with all its channels, is one point, and the norm is weighted by the grid.
    A reference point equal to :math:`x` adds nothing to the sum.

    Attributes
    ----------
    {depth_attributes}

    See Also
    --------
    KernelSpatialDepth : A local version, for samples with several modes.

    Notes
    -----
    {notation}

    References
    ----------
    {vardi_2000}
    {lopez_pintado_2007}

    Examples
    --------
    >>> from skdepth import SpatialDepth
    >>> SpatialDepth().fit([[0, 0], [2, 0]]).score_samples([[1, 0], [5, 0]])
    array([1., 0.])
    """

    def _fit(self, curves: Curves) -> None:
        self._coordinates = L2Coordinates(curves, self._workers, pool_channels=True)
        self._points = self._coordinates.joined(curves.values)

    def _depths(self, curves: Curves, own: int) -> Array:
        def sums(values: Array) -> Array:
            return unit_vector_sums(self._coordinates.joined(values), self._points)[:, None]

        n = self.n_samples_fit_
        return (1 - self._in_blocks(sums, curves, 2 * pair_cost(n, curves)) / (n - own)).clip(0)
